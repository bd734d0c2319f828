//! Tracks the progress of the picture at rest, and when to continue it. The caller passes in the current time.

use std::time::{Duration, Instant};

/// Why the picture is out of date. The cause sets the delay before refinement starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    NewModel,
    /// A single change, such as a key press or a wheel step. More may follow at once.
    Change,
    /// A drag or an animation is in progress, and may only have paused.
    Motion,
}

impl Cause {
    fn delay(self) -> Duration {
        match self {
            Self::NewModel => Duration::ZERO,
            Self::Change => Duration::from_millis(60),
            Self::Motion => Duration::from_millis(250),
        }
    }
}

/// How complete the picture at rest is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    Blank,
    /// It is partly drawn, and cannot be shown.
    InSlices,
    Whole,
}

pub struct Refinement {
    pub completeness: Completeness,
    rests_at: Instant,
}

impl Refinement {
    pub fn new(now: Instant) -> Self {
        Self { completeness: Completeness::Blank, rests_at: now }
    }

    pub fn restart(&mut self, cause: Cause, now: Instant) {
        *self = Self::new(now + cause.delay());
    }

    pub fn is_resting(&self, now: Instant) -> bool {
        self.rests_at <= now
    }

    /// When to draw the next slice, or `None` if the full-detail picture is complete.
    pub fn due_at(&self) -> Option<Instant> {
        if self.completeness == Completeness::Whole { None } else { Some(self.rests_at) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_model_is_refined_at_once_and_a_drag_only_after_a_pause() {
        let now = Instant::now();
        let mut refinement = Refinement::new(now);
        refinement.restart(Cause::NewModel, now);
        assert_eq!(refinement.due_at(), Some(now));
        refinement.restart(Cause::Motion, now);
        assert!(!refinement.is_resting(now + Duration::from_millis(200)));
        assert!(refinement.is_resting(now + Duration::from_millis(300)));
    }
}
