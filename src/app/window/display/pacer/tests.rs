//! Tests of the pacer against simulated cards, whose costs are known.

use super::*;

const FOUR_K: TargetSize = TargetSize { pixels: [3840, 2160], pixels_per_point: 2.0 };
const FULL_HD: TargetSize = TargetSize { pixels: [1920, 1080], pixels_per_point: 1.0 };
const REFRESH: Duration = Duration::from_micros(16_667);

/// A drag of a model with levels of detail, on a card with these costs.
struct Drag {
    pacer: Pacer,
    now: Instant,
    triangles: usize,
    screen_ms: f64,
    triangle_ns: f64,
}

impl Drag {
    fn new(size: TargetSize, triangles: usize, screen_ms: f64, triangle_ns: f64) -> Self {
        Self { pacer: Pacer::new(Tuning::GRAPHICS_CARD, size), now: Instant::now(), triangles, screen_ms, triangle_ns }
    }

    fn frame(&mut self, hiccup_s: f64) -> Sample {
        let Detail::Budget(budget) = self.pacer.detail() else { unreachable!() };
        let reduced =
            (0..6).map(|level| COARSEST_TRIANGLES * 5_usize.pow(level)).filter(|size| 4 * size < self.triangles);
        let primitives = reduced.chain([self.triangles]).filter(|&size| size <= budget).max().unwrap_or(self.triangles);
        let tier = self.pacer.tier();
        let time_s = tier.screens() * self.screen_ms * 1e-3 + primitives as f64 * self.triangle_ns * 1e-9 + hiccup_s;
        let sample = Sample { tier, work: Work { primitives, is_reduced: primitives < self.triangles }, time_s };
        if self.pacer.wants_sample(self.now) {
            self.pacer.record(sample, self.now);
        }
        self.now += REFRESH.max(Duration::from_secs_f64(time_s));
        sample
    }

    fn frames(&mut self, seconds: u64) -> Vec<Sample> {
        let end = self.now + Duration::from_secs(seconds);
        std::iter::from_fn(|| (self.now < end).then(|| self.frame(0.0))).collect()
    }

    /// The tier and the triangles of the frame after some seconds.
    fn after(&mut self, seconds: u64) -> (Tier, usize) {
        let last = *self.frames(seconds).last().unwrap();
        (last.tier, last.work.primitives)
    }
}

#[test]
fn a_fast_card_draws_everything_and_supersamples_only_where_pixels_are_large() {
    assert_eq!(Drag::new(FULL_HD, 10_000_000, 0.1, 0.2).after(1), (Tier::Supersampled, 10_000_000));
    assert_eq!(Drag::new(FOUR_K, 10_000_000, 0.4, 0.2).after(1), (Tier::Native, 10_000_000));
}

#[test]
fn a_card_that_is_short_of_fill_rate_keeps_its_triangles() {
    assert_eq!(Drag::new(FOUR_K, 400_000, 5.0, 2.0).after(1), (Tier::Quick, 400_000));
    assert_eq!(Drag::new(FULL_HD, 400_000, 2.0, 2.0).after(1), (Tier::Native, 400_000));
}

#[test]
fn a_card_that_is_short_of_triangles_keeps_its_shading_and_counts_as_too_slow() {
    let mut drag = Drag::new(FOUR_K, 20_000_000, 0.5, 4.0);
    assert_eq!(drag.after(1), (Tier::Native, 1_125_000));
    assert!(!drag.pacer.is_too_slow());
    drag.frames(3);
    assert!(drag.pacer.is_too_slow());
}

#[test]
fn one_slow_frame_changes_nothing() {
    let mut drag = Drag::new(FULL_HD, 400_000, 0.1, 2.0);
    drag.frame(0.2);
    assert!(drag.frames(2).iter().all(|frame| frame.tier == Tier::Supersampled && !frame.work.is_reduced));
}

#[test]
fn the_best_picture_returns_after_a_slow_spell() {
    for (screen_ms, triangle_ns) in [(8.0, 1.0), (0.1, 100.0), (8.0, 100.0)] {
        let mut drag = Drag::new(FULL_HD, 2_000_000, screen_ms, triangle_ns);
        assert_ne!(drag.after(1), (Tier::Supersampled, 2_000_000));
        (drag.screen_ms, drag.triangle_ns) = (0.1, 1.0);
        assert_eq!(drag.after(16), (Tier::Supersampled, 2_000_000), "{screen_ms} {triangle_ns}");
    }
}

#[test]
fn every_card_that_can_keep_up_soon_does_and_seldom_drops_a_frame() {
    for size in [FULL_HD, FOUR_K] {
        for triangles in [5_000, 400_000, 10_000_000] {
            for screen_ms in [0.05, 0.5, 1.0, 2.0, 3.0, 6.0] {
                for triangle_ns in [0.1, 1.0, 5.0, 30.0] {
                    let mut drag = Drag::new(size, triangles, screen_ms, triangle_ns);
                    drag.frames(2);
                    let frames = drag.frames(30);
                    let dropped = frames.iter().filter(|frame| frame.time_s > REFRESH.as_secs_f64()).count();
                    assert!(dropped <= 12, "{dropped} dropped: {size:?} {triangles} {screen_ms} {triangle_ns}");
                }
            }
        }
    }
}

#[test]
fn a_model_that_cannot_be_simplified_gives_up_quality() {
    let mut pacer = Pacer::new(Tuning::GRAPHICS_CARD, FOUR_K);
    let work = Work { primitives: 5_000_000, is_reduced: false };
    for _ in 0..4 {
        pacer.record(Sample { tier: Tier::Native, work, time_s: 0.05 }, Instant::now());
    }
    assert_eq!(pacer.tier(), Tier::Quick);
}
