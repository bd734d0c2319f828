//! Chooses how much to draw in a frame, from how long drawing has taken.

use std::time::Duration;

use trackball_mesh::lod::COARSEST_TRIANGLES;

use super::Tuning;
use crate::render::{Detail, Quality};

/// A whole picture that takes no longer than this is drawn on every frame.
const FLUENT: Duration = Duration::from_millis(14);

/// A fine frame in motion that takes longer than this is too slow.
const SLUGGISH: Duration = Duration::from_millis(30);

/// Input waits no longer than this for a slice of the picture at rest. Slices of fewer triangles are all overhead.
const SLICE: Duration = Duration::from_millis(40);
const LEAST_SLICE_TRIANGLES: usize = 50_000;

/// A frame may always spend this much, so that the coarsest level fits.
const LEAST_BUDGET: usize = COARSEST_TRIANGLES * 3 / 2;

pub struct Pacer {
    tuning: Tuning,
    /// The time of one triangle in a fine picture.
    triangle_time_s: f64,
    /// The time of the last whole picture of this model.
    whole_time: Option<Duration>,
    quality: Quality,
}

impl Pacer {
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, triangle_time_s: tuning.first_triangle_time_s, whole_time: None, quality: tuning.usual_quality }
    }

    pub fn forget_model(&mut self) {
        self.whole_time = None;
    }

    /// Takes the time that a whole picture took, in all its slices.
    pub fn record_whole(&mut self, triangles: usize, time: Duration) {
        self.whole_time = Some(time);
        self.record(triangles, time);
    }

    /// Takes the time of a fine, reduced frame. A short one says little, since most of it is overhead.
    pub fn record_reduced(&mut self, triangles: usize, time: Duration) {
        if time > SLUGGISH {
            self.record(triangles, time);
        }
    }

    fn record(&mut self, triangles: usize, time: Duration) {
        self.triangle_time_s = time.as_secs_f64() / triangles.max(1) as f64;
        // A slow frame sheds triangles first. Only one that has few left becomes a quick picture.
        let can_shed_triangles = triangles > 2 * LEAST_BUDGET;
        self.quality = if time <= FLUENT {
            Quality::Fine
        } else if time <= SLUGGISH || can_shed_triangles {
            self.tuning.usual_quality
        } else {
            Quality::Quick
        };
    }

    /// How much to draw in a frame that must not wait for the picture at rest.
    pub fn detail(&self) -> Detail {
        match self.whole_time {
            Some(time) if time <= FLUENT => Detail::Whole,
            _ => Detail::Budget(self.triangles_in(self.tuning.motion_time)),
        }
    }

    /// The quality of such a frame.
    pub fn quality(&self) -> Quality {
        self.quality
    }

    pub fn slice_triangles(&self) -> usize {
        self.triangles_in(SLICE).max(LEAST_SLICE_TRIANGLES)
    }

    fn triangles_in(&self, time: Duration) -> usize {
        ((time.as_secs_f64() / self.triangle_time_s) as usize).max(LEAST_BUDGET)
    }
}

#[cfg(test)]
mod tests {
    use super::super::software;
    use super::super::tuning::GRAPHICS_CARD;
    use super::*;

    #[test]
    fn a_fast_adapter_draws_everything_smoothly() {
        for tuning in [GRAPHICS_CARD, software::TUNING] {
            let mut pacer = Pacer::new(tuning);
            pacer.record_whole(10_000_000, Duration::from_millis(6));
            assert_eq!((pacer.detail(), pacer.quality()), (Detail::Whole, Quality::Fine));
        }
    }

    #[test]
    fn a_slow_card_sheds_triangles_first_and_smooth_edges_last() {
        let mut pacer = Pacer::new(GRAPHICS_CARD);
        pacer.record_whole(50_000_000, Duration::from_millis(125));
        assert!(matches!(pacer.detail(), Detail::Budget(3_999_999..=4_000_000)), "{:?}", pacer.detail());
        assert_eq!(pacer.quality(), Quality::Fine);

        pacer.record_reduced(LEAST_BUDGET, Duration::from_millis(60));
        assert_eq!((pacer.detail(), pacer.quality()), (Detail::Budget(LEAST_BUDGET), Quality::Quick));
    }

    #[test]
    fn a_software_driver_keeps_smooth_edges_for_the_picture_at_rest() {
        let mut pacer = Pacer::new(software::TUNING);
        pacer.record_whole(1_000_000, Duration::from_millis(100));
        assert_eq!(pacer.quality(), Quality::Quick);
    }
}
