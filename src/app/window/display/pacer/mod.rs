//! Chooses the quality and the level of detail of frames in motion, from the GPU's measured times.
//!
//! A frame's time is modelled as a cost for its pixels, which depends on the quality, plus a cost for each primitive. Two
//! frames that differ only in their level of detail tell the two apart. A card that is short of fill rate then gets a
//! lower quality and keeps its triangles, and one that is short of triangles keeps its quality.

mod sampler;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use trackball_mesh::lod::COARSEST_TRIANGLES;

use self::sampler::Sampler;
use crate::render::{Detail, TargetSize, Work};

/// The GPU time that a frame may take, which leaves a margin at 60 frames a second.
const FRAME_BUDGET_S: f64 = 0.014;

/// The smallest budget of primitives, chosen so that the coarsest LOD always fits.
const MIN_PRIMITIVES: usize = COARSEST_TRIANGLES * 3 / 2;

/// No GPU draws a primitive faster. This keeps a noisy measurement from giving a cost of zero.
const MIN_PRIMITIVE_S: f64 = 1e-11;

/// Motion is not supersampled at this scale factor or above, where pixels are too small for it to show.
const DENSE_PIXELS_PER_POINT: f32 = 1.5;

/// Nor is it supersampled in a window of more pixels than this, whose canvas would take too much memory.
const MAX_SUPERSAMPLED_PIXELS: f64 = 4e6;

/// A better quality or more detail is tried again after this long. The delay doubles with each try, so that a GPU that
/// really is too slow seldom drops a frame for it.
const FIRST_RETRY_DELAY: Duration = Duration::from_secs(2);
const MAX_RETRY_DELAY: Duration = Duration::from_secs(64);

/// A try goes ahead if it is expected to take at most this many budgets. A lightly loaded GPU lowers its clock, and so
/// looks slower than it is.
const RETRY_OPTIMISM: f64 = 2.0;

/// The GPU counts as too slow after this many measurements in a row of a lowered quality or detail.
const TOO_SLOW_AFTER: u32 = 8;

/// The quality of a frame in motion, from the cheapest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// One pass, straight into the window.
    Quick,
    /// Full shading, with one sample for each pixel.
    Native,
    Supersampled,
}

impl Tier {
    /// Roughly how many times the model's passes fill the window. The panel fills it once more.
    fn screens(self) -> f64 {
        match self {
            Self::Quick => 1.0,
            Self::Native => 4.0,
            Self::Supersampled => 12.0,
        }
    }

    fn lower(self) -> Self {
        if self == Self::Supersampled { Self::Native } else { Self::Quick }
    }

    fn higher(self) -> Self {
        if self == Self::Quick { Self::Native } else { Self::Supersampled }
    }
}

/// What differs between a graphics card and a software driver.
#[derive(Clone, Copy)]
pub struct Tuning {
    best_tier: Tier,
    /// The most time that primitives may take in a frame.
    primitive_budget_s: f64,
    /// The cost of a primitive until one has been measured.
    first_primitive_s: f64,
}

impl Tuning {
    pub const GRAPHICS_CARD: Self =
        Self { best_tier: Tier::Supersampled, primitive_budget_s: FRAME_BUDGET_S, first_primitive_s: 1e-9 };

    /// A software driver does not draw while the next frame is prepared, so all its time adds to the pointer's lag.
    pub const SOFTWARE: Self = Self { best_tier: Tier::Quick, primitive_budget_s: 0.002, first_primitive_s: 2e-7 };
}

/// A frame that has been drawn, and its time on the GPU.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub tier: Tier,
    pub work: Work,
    pub time_s: f64,
}

impl Sample {
    fn is_like(self, other: Self) -> bool {
        let counts = [self.work.primitives, other.work.primitives];
        self.tier == other.tier && counts[0].max(counts[1]) < 2 * counts[0].min(counts[1]).max(1)
    }
}

/// The pacing of one model in a window of one size.
pub struct Pacer {
    tuning: Tuning,
    tier: Tier,
    /// The time that the model's passes take at `tier`, apart from their primitives.
    pixel_s: f64,
    primitive_s: f64,
    /// Whether the two costs have been told apart. Until then, all the time is put down to one of them.
    is_split: bool,
    sampler: Sampler,
    last: Option<Sample>,
    retry_at: Option<Instant>,
    retry_delay: Duration,
    lowered_count: u32,
}

impl Pacer {
    pub fn new(mut tuning: Tuning, size: TargetSize) -> Self {
        let pixels = size.pixels.map(f64::from).iter().product::<f64>();
        if size.pixels_per_point >= DENSE_PIXELS_PER_POINT || pixels > MAX_SUPERSAMPLED_PIXELS {
            tuning.best_tier = tuning.best_tier.min(Tier::Native);
        }
        Self {
            tuning,
            tier: tuning.best_tier,
            pixel_s: 0.0,
            primitive_s: tuning.first_primitive_s,
            is_split: false,
            sampler: Sampler::default(),
            last: None,
            retry_at: None,
            retry_delay: FIRST_RETRY_DELAY,
            lowered_count: 0,
        }
    }

    pub fn tier(&self) -> Tier {
        self.tier
    }

    pub fn detail(&self) -> Detail {
        let pixel_s = self.all_pixels_s(self.tier);
        // Where pixels take the whole budget, dropping the last triangles would not help.
        let left_s = (FRAME_BUDGET_S - pixel_s).max(pixel_s / 4.0).min(self.tuning.primitive_budget_s);
        Detail::Budget(((left_s / self.primitive_s) as usize).max(MIN_PRIMITIVES))
    }

    /// Whether the next frame should be timed.
    pub fn wants_sample(&self, now: Instant) -> bool {
        self.sampler.is_due(now)
    }

    /// Whether the GPU has been unable for a while to draw the whole model with full shading.
    pub fn is_too_slow(&self) -> bool {
        self.lowered_count >= TOO_SLOW_AFTER
    }

    pub fn record(&mut self, sample: Sample, now: Instant) {
        // The time of a frame from before the last change of tier says nothing about this one.
        if sample.tier != self.tier {
            return;
        }
        let Some(sample) = self.sampler.confirmed(sample, now) else { return };
        let last = self.last.replace(sample);
        self.learn(sample, last);
        let is_lowered = sample.work.is_reduced || sample.tier == Tier::Quick;
        self.lowered_count = if is_lowered { self.lowered_count + 1 } else { 0 };

        let is_slow = |sample: Sample| sample.time_s > FRAME_BUDGET_S;
        let cannot_shed = is_slow(sample) && last.is_some_and(|last| is_slow(last) && last.is_like(sample));
        // Supersampling is not worth a simplified model.
        let pixel_share = if sample.work.is_reduced && self.tier == Tier::Supersampled { 0.5 } else { 0.9 };
        if self.tier > Tier::Quick && (cannot_shed || self.all_pixels_s(self.tier) > pixel_share * FRAME_BUDGET_S) {
            self.change_tier(self.tier.lower());
        } else if is_slow(sample) && self.tuning.best_tier > Tier::Quick && !self.is_split {
            self.sampler.hurry();
        } else if !is_lowered && self.tier == self.tuning.best_tier {
            self.retry_at = None;
        } else if *self.retry_at.get_or_insert(now + self.retry_delay) <= now {
            self.retry(sample);
        }
    }

    fn learn(&mut self, sample: Sample, last: Option<Sample>) {
        let primitives = sample.work.primitives.max(1) as f64;
        let most_per_primitive_s = (sample.time_s / primitives).max(MIN_PRIMITIVE_S);
        match last.filter(|last| last.tier == sample.tier) {
            Some(last) if !last.is_like(sample) => {
                let slope = (sample.time_s - last.time_s) / (primitives - last.work.primitives as f64);
                self.primitive_s = slope.clamp(MIN_PRIMITIVE_S, most_per_primitive_s);
                self.is_split = true;
            }
            // The same frame has become faster or slower, as when another program stops or starts using the GPU.
            Some(_) if self.is_split => {
                self.primitive_s *= sample.time_s / (self.pixel_s + self.primitive_s * primitives);
            }
            // Blame the primitives first. If that is wrong, the coarser frame that follows shows it.
            _ if !self.is_split && sample.work.primitives > 2 * MIN_PRIMITIVES => {
                self.primitive_s = most_per_primitive_s
            }
            _ => {}
        }
        self.primitive_s = self.primitive_s.clamp(MIN_PRIMITIVE_S, most_per_primitive_s);
        self.pixel_s = (sample.time_s - self.primitive_s * primitives).max(0.0);
    }

    /// Tries more detail or, once the model is whole, a better tier.
    fn retry(&mut self, sample: Sample) {
        self.retry_at = None;
        self.retry_delay = (2 * self.retry_delay).min(MAX_RETRY_DELAY);
        let higher = self.tier.higher().min(self.tuning.best_tier);
        let expected_s = self.all_pixels_s(higher) + self.primitive_s * sample.work.primitives as f64;
        let has_room = expected_s < RETRY_OPTIMISM * FRAME_BUDGET_S;
        if higher > self.tier && has_room && (higher == Tier::Native || !sample.work.is_reduced) {
            self.change_tier(higher);
        } else if sample.work.is_reduced {
            // Each level of detail has five times the triangles of the one before.
            self.primitive_s = (self.primitive_s / 5.0).max(MIN_PRIMITIVE_S);
            self.sampler.hurry();
        }
    }

    fn change_tier(&mut self, tier: Tier) {
        self.pixel_s *= tier.screens() / self.tier.screens();
        self.tier = tier;
        self.sampler.hurry();
    }

    /// The expected time for all the pixels of a frame at some tier, with the panel's.
    fn all_pixels_s(&self, tier: Tier) -> f64 {
        self.pixel_s * (tier.screens() + 1.0) / self.tier.screens()
    }
}
