//! The driver: whatever currently controls the model's pose. Only one driver is active at a time.

use super::drag::Drag;
use super::spin::Spin;
use super::timeline::Playhead;

#[derive(Clone, Default)]
pub enum Driver {
    #[default]
    Nobody,
    Drag(Box<Drag>),
    Spin(Spin),
    /// The timeline is playing, and the pose follows its cursor. The cursor advances with time or, for a live stream,
    /// stays on the newest sample.
    Playing(Playhead),
    /// The timeline is paused, and the pose is the one at its cursor.
    Paused,
}

impl Driver {
    pub fn is_playing(&self) -> bool {
        matches!(self, Self::Playing(_))
    }

    pub fn is_timeline(&self) -> bool {
        matches!(self, Self::Playing(_) | Self::Paused)
    }
}
