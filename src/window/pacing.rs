//! Chooses how much to draw in a frame, from how long drawing has taken.

use std::time::Duration;

use crate::lod::COARSEST_TRIANGLES;
use crate::render::{Detail, Edges};

/// A whole picture that takes no longer than this is drawn on every frame.
const FLUENT: Duration = Duration::from_millis(14);

/// The longest that input waits for a slice of the picture at rest.
const SLICE: Duration = Duration::from_millis(40);

/// A smooth frame in motion that takes longer than this is too slow.
const SLUGGISH: Duration = Duration::from_millis(30);

const LEAST_BUDGET: usize = COARSEST_TRIANGLES * 3 / 2;

pub struct Pacer {
    is_software: bool,
    /// The time that a frame in motion may spend on triangles. A software driver needs most of the frame for its pixels.
    motion_share: Duration,
    /// With smooth edges. Until something is measured it is a cautious guess.
    triangle_time_s: f64,
    /// Of the last whole picture of this model.
    whole_time: Option<Duration>,
    smooths_in_motion: bool,
}

impl Pacer {
    pub fn new(is_software: bool) -> Self {
        Self {
            is_software,
            motion_share: Duration::from_millis(if is_software { 3 } else { 10 }),
            triangle_time_s: if is_software { 2e-7 } else { 4e-9 },
            whole_time: None,
            smooths_in_motion: !is_software,
        }
    }

    pub fn forget_model(&mut self) {
        self.whole_time = None;
    }

    /// Takes the time that a whole picture took, in all its slices.
    pub fn record_whole(&mut self, triangles: usize, time: Duration) {
        self.whole_time = Some(time);
        self.record(triangles, time);
        self.smooths_in_motion =
            time <= FLUENT || (!self.is_software && (time <= SLUGGISH || triangles > 2 * LEAST_BUDGET));
    }

    /// Takes the time of a smooth, reduced frame.
    pub fn record_reduced(&mut self, triangles: usize, time: Duration) {
        if time > SLUGGISH {
            self.smooths_in_motion = !self.is_software && triangles > 2 * LEAST_BUDGET;
            self.record(triangles, time);
        }
    }

    fn record(&mut self, triangles: usize, time: Duration) {
        self.triangle_time_s = time.as_secs_f64() / triangles.max(1) as f64;
    }

    /// How to draw a frame that must not wait for the picture at rest.
    pub fn for_motion(&self, wants_full_detail: bool) -> (Detail, Edges) {
        let is_fluent = self.whole_time.is_some_and(|time| time <= FLUENT);
        let detail = if is_fluent || wants_full_detail {
            Detail::Whole
        } else {
            Detail::Budget(self.triangles_in(self.motion_share))
        };
        (detail, if self.smooths_in_motion { Edges::Smooth } else { Edges::Jagged })
    }

    pub fn slice_triangles(&self) -> usize {
        self.triangles_in(SLICE).max(50_000)
    }

    fn triangles_in(&self, time: Duration) -> usize {
        ((time.as_secs_f64() / self.triangle_time_s) as usize).max(LEAST_BUDGET)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_adapter_draws_everything_smoothly() {
        for is_software in [false, true] {
            let mut pacer = Pacer::new(is_software);
            pacer.record_whole(10_000_000, Duration::from_millis(6));
            assert_eq!(pacer.for_motion(false), (Detail::Whole, Edges::Smooth));
        }
    }

    #[test]
    fn a_slow_adapter_draws_what_it_has_time_for_unless_told_otherwise() {
        let mut pacer = Pacer::new(false);
        pacer.record_whole(50_000_000, Duration::from_millis(125));
        assert!(matches!(pacer.for_motion(false), (Detail::Budget(3_999_999..=4_000_000), Edges::Smooth)));
        assert_eq!(pacer.for_motion(true).0, Detail::Whole);

        pacer.record_reduced(LEAST_BUDGET, Duration::from_millis(60));
        assert_eq!(pacer.for_motion(false), (Detail::Budget(LEAST_BUDGET), Edges::Jagged));
    }
}
