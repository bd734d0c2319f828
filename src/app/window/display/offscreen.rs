//! The full-quality pictures, which are drawn off screen and then copied to the surface.

use crate::render::{ProgressiveFrame, Renderer, TargetSize};

/// A frame whose textures are created on first use, and again when the window's size changes.
#[derive(Default)]
pub struct Offscreen(Option<ProgressiveFrame>);

impl Offscreen {
    pub fn sized(&mut self, renderer: &Renderer, size: TargetSize) -> &mut ProgressiveFrame {
        self.0.take_if(|frame| frame.size != size);
        self.0.get_or_insert_with(|| ProgressiveFrame::new(renderer, size))
    }
}
