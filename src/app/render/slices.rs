//! Sizes the slices in which a full-detail picture is drawn, so that each keeps the GPU busy only for a moment.

use std::time::{Duration, Instant};

use super::{Gpu, ProgressiveFrame, Renderer};

/// Input is handled only between slices, so this is how long it may be delayed. Much shorter slices would spend most of
/// their time on overhead.
const SLICE_TIME: Duration = Duration::from_millis(30);

const MIN_PRIMITIVES: usize = 20_000;
const FIRST_PRIMITIVES_ON_A_CARD: usize = 4_000_000;

/// A software driver holds all of a slice's triangles in memory, at some hundreds of bytes each. Larger slices
/// would finish 10 million triangles a fifth sooner, in 75 MB more.
const MAX_PRIMITIVES_IN_SOFTWARE: usize = 80_000;

/// Parts of a model differ in cost, so one quick slice makes the next at most this many times as large.
const MAX_GROWTH: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Slicer {
    primitives: usize,
    max_primitives: usize,
}

impl Slicer {
    pub fn new(gpu: &Gpu) -> Self {
        let max_primitives = if gpu.is_software() { MAX_PRIMITIVES_IN_SOFTWARE } else { usize::MAX };
        Self { primitives: FIRST_PRIMITIVES_ON_A_CARD.min(max_primitives), max_primitives }
    }

    /// Draws the frame's next slice, and waits for it.
    pub fn advance(&mut self, frame: &mut ProgressiveFrame, renderer: &mut Renderer) {
        let began = Instant::now();
        let drawn = frame.advance(renderer, self.primitives);
        // The time of a small slice is mostly overhead.
        if 2 * drawn >= self.primitives {
            let fitting = drawn as f64 * SLICE_TIME.div_duration_f64(began.elapsed());
            let next = fitting.min(self.primitives as f64 * MAX_GROWTH) as usize;
            self.primitives = next.clamp(MIN_PRIMITIVES, self.max_primitives);
        }
    }
}
