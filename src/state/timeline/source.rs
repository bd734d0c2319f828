//! What the timeline holds. It is one thing at a time, and what belongs to that thing lives and goes with it.

use std::path::PathBuf;

use super::{Deck, Feed, Lesson, Playback, Span};
use crate::log::Options;
use crate::state::settings::Overlay;
use crate::state::{Keys, Settings};

#[derive(Default)]
pub enum Source {
    /// The keys themselves are in the document, so that undo covers them.
    #[default]
    Keys,
    Recording(Box<Recording>),
    Live(Box<Feed>),
    Lesson(Box<Lesson>),
}

/// A log from a file.
pub struct Recording {
    pub path: PathBuf,
    /// The columns, the mount and the units that it was read with. They hold for no other file.
    pub options: Options,
    pub playback: Playback,
}

impl Source {
    /// The first and the last time that there is something to show at.
    pub(in crate::state) fn span(&self, keys: &Keys) -> Option<Span> {
        match self {
            Self::Keys => keys.span(),
            Self::Recording(recording) => recording.playback.span(),
            Self::Live(feed) => feed.playback.span(),
            Self::Lesson(lesson) => lesson.example().script_span().or(keys.span()),
        }
    }

    /// Whether it is a stream from which samples may still come.
    pub fn is_live(&self) -> bool {
        matches!(self, Self::Live(feed) if !feed.has_ended())
    }

    pub(super) fn playback(&self) -> Option<&Playback> {
        match self {
            Self::Recording(recording) => Some(&recording.playback),
            Self::Live(feed) => Some(&feed.playback),
            Self::Keys | Self::Lesson(_) => None,
        }
    }

    pub(super) fn playback_mut(&mut self) -> Option<&mut Playback> {
        match self {
            Self::Recording(recording) => Some(&mut recording.playback),
            Self::Live(feed) => Some(&mut feed.playback),
            Self::Keys | Self::Lesson(_) => None,
        }
    }

    /// The deck and the settings that it brings along. Keys bring none.
    pub(super) fn belongings(&self) -> Option<&Belongings> {
        match self {
            Self::Lesson(lesson) => Some(&lesson.belongings),
            _ => self.playback().map(|playback| &playback.belongings),
        }
    }

    pub(super) fn belongings_mut(&mut self) -> Option<&mut Belongings> {
        match self {
            Self::Lesson(lesson) => Some(&mut lesson.belongings),
            _ => self.playback_mut().map(|playback| &mut playback.belongings),
        }
    }

    pub(in crate::state) fn lay_over(&self, beneath: Settings) -> Settings {
        match self.belongings() {
            Some(belongings) => belongings.overlay.lay_over(beneath),
            None => beneath,
        }
    }
}

/// What a log, a stream or a lesson puts in place of the user's own, for as long as it is open.
pub(super) struct Belongings {
    pub deck: Deck,
    pub overlay: Overlay,
}
