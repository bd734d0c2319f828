//! An example while it is shown. It lies over the user's own work, and gives all of that back when it is closed.

use super::source::SourceSettings;
use super::{Example, Source, Transport};
use crate::state::settings::Layer;
use crate::state::{Camera, History, TurnedPoint};

#[derive(Clone)]
pub struct Lesson {
    example: Example,
    pub(super) source_settings: SourceSettings,
    beneath: Beneath,
}

/// What the user had when the lesson was opened.
#[derive(Clone)]
pub struct Beneath {
    pub source: Source,
    pub history: History,
    pub camera: Camera,
    pub turned_point: Option<TurnedPoint>,
}

impl Lesson {
    pub(in crate::state) fn new(example: Example, beneath: Beneath) -> Self {
        let transport = Transport { is_shown: true, settings: example.timeline_settings(), ..Transport::default() };
        Self { example, source_settings: SourceSettings { transport, layer: Layer::new(example.settings()) }, beneath }
    }

    pub fn example(&self) -> Example {
        self.example
    }

    pub(in crate::state) fn beneath(&self) -> &Beneath {
        &self.beneath
    }

    pub(super) fn beneath_mut(&mut self) -> &mut Beneath {
        &mut self.beneath
    }

    pub(in crate::state) fn into_beneath(self) -> Beneath {
        self.beneath
    }
}
