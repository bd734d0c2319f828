//! The tool in hand, which says what a click means. Taking one up puts the other down.

use super::{Keys, Levelling, Readings};

#[derive(Default)]
pub enum Tool {
    #[default]
    None,
    /// Clicks on the model stand it on the ground.
    Level(Levelling),
    /// A click picks one reading of an ambiguous text.
    Choose(Readings),
}

impl Tool {
    pub fn levelling(&self) -> Option<&Levelling> {
        match self {
            Self::Level(levelling) => Some(levelling),
            _ => None,
        }
    }

    pub fn readings(&self) -> Option<&Readings> {
        match self {
            Self::Choose(readings) => Some(readings),
            _ => None,
        }
    }

    pub(super) fn stop_levelling(&mut self) {
        if let Self::Level(_) = self {
            *self = Self::None;
        }
    }

    /// Closes the list of readings, if that is the tool, and gives it.
    pub(super) fn drop_readings(&mut self) -> Option<Readings> {
        match std::mem::take(self) {
            Self::Choose(readings) => Some(readings),
            other => {
                *self = other;
                None
            }
        }
    }

    /// Closes readings that are meant for a key once the keys have changed, since its place may then be another's.
    pub(super) fn forget_stale_key(&mut self, keys: &Keys) {
        if self.readings().is_some_and(|readings| readings.is_stale(keys)) {
            *self = Self::None;
        }
    }
}
