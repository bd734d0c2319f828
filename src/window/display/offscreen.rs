//! The fine picture, which is drawn off screen and then copied to the surface.

use std::time::{Duration, Instant};

use egui::Color32;

use super::surface::Surface;
use super::{Content, Target};
use crate::render::{self, Detail, GpuModel, ProgressiveFrame, Renderer, TargetSize, Work};

pub struct Offscreen {
    /// It is made when it is first needed at a size.
    still: Option<ProgressiveFrame>,
    /// The picture for a surface that cannot be copied to must be as large as that. Otherwise only the viewport is drawn.
    fills_window: bool,
}

impl Offscreen {
    pub fn new(surface: &Surface) -> Self {
        Self { still: None, fills_window: !surface.can_be_copied_to() }
    }

    /// Starts on a new picture, for a window of this size.
    pub fn begin(
        &mut self,
        renderer: &mut Renderer,
        content: &Content,
        model: &GpuModel,
        window_size: TargetSize,
        detail: Detail,
    ) -> Work {
        let mut size = window_size;
        if !self.fills_window {
            size.pixels = content.viewport_pixels(window_size).map(|side| side.max(1));
        }
        self.still.take_if(|still| still.size != size);
        let still = self.still.get_or_insert_with(|| ProgressiveFrame::new(renderer, size));
        still.begin(renderer, &content.list, model, detail)
    }

    /// Goes on with the picture, and gives the time that this took.
    pub fn timed(&mut self, draw: impl FnOnce(&mut ProgressiveFrame)) -> Duration {
        let began = Instant::now();
        if let Some(still) = &mut self.still {
            draw(still);
        }
        began.elapsed()
    }

    pub fn is_done(&self) -> bool {
        self.still.as_ref().is_some_and(ProgressiveFrame::is_done)
    }

    /// Fills the target with the picture, and what that does not cover with the background.
    pub fn copy_to(&self, target: &mut Target<'_>, renderer: &mut Renderer, background: Color32) {
        let Some(still) = &self.still else { return };
        if !self.fills_window {
            render::flat_pass(target.encoder, target.view, Some(background));
        }
        renderer.copy(target.encoder, &still.picture, target.view);
    }
}
