//! The fine picture, which is drawn off screen and then copied to the surface.

use std::time::{Duration, Instant};

use egui::Color32;
use wgpu::util::TextureBlitter;

use super::surface::Surface;
use super::{Content, Target};
use crate::render::{self, Detail, GpuModel, Renderer, Still, TargetSize, Work};

pub struct Offscreen {
    /// It is made when it is first needed at a size.
    still: Option<Still>,
    /// This draws the picture onto a surface that cannot be copied to.
    blitter: Option<TextureBlitter>,
}

impl Offscreen {
    pub fn new(renderer: &Renderer, surface: &Surface) -> Self {
        let blitter = if surface.can_be_copied_to() {
            None
        } else {
            Some(TextureBlitter::new(&renderer.gpu.device, surface.format()))
        };
        Self { still: None, blitter }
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
        // A blit fills its target. A copy need not, so then only the viewport is drawn.
        let mut size = window_size;
        if self.blitter.is_none() {
            size.pixels = content.viewport_pixels(window_size).map(|side| side.max(1));
        }
        self.still.take_if(|still| still.size != size);
        let still = self.still.get_or_insert_with(|| Still::new(renderer, size));
        still.begin(renderer, &content.list, model, detail)
    }

    /// Goes on with the picture, and gives the time that this took.
    pub fn timed(&mut self, draw: impl FnOnce(&mut Still)) -> Duration {
        let began = Instant::now();
        if let Some(still) = &mut self.still {
            draw(still);
        }
        began.elapsed()
    }

    pub fn is_done(&self) -> bool {
        self.still.as_ref().is_some_and(Still::is_done)
    }

    /// Fills the target with the picture, and what that does not cover with the background.
    pub fn copy_to(&self, target: &mut Target<'_>, renderer: &Renderer, background: Color32) {
        let Some(still) = &self.still else { return };
        if let Some(blitter) = &self.blitter {
            blitter.copy(&renderer.gpu.device, target.encoder, &still.picture, target.view);
            return;
        }
        render::flat_pass(target.encoder, target.view, Some(background));
        let picture = still.picture.texture();
        target.encoder.copy_texture_to_texture(
            picture.as_image_copy(),
            target.view.texture().as_image_copy(),
            picture.size(),
        );
    }
}
