//! The fast path that keeps dragging responsive on a software driver. A GPU uses it only if its measured frame times
//! are too long.

mod backdrop;

use egui::epaint::ClippedShape;

use self::backdrop::Backdrop;
use super::{Content, Target};
use crate::render::{Background, Overlay, Plan, Renderer, TargetSize};

/// Buffers for drawing quickly, at lower quality, while the model moves. They are created on first use, and are valid
/// for one window size.
#[derive(Default)]
pub struct FastPath {
    depth: Option<wgpu::TextureView>,
    backdrop: Option<Backdrop>,
}

impl FastPath {
    /// Draws straight to the surface, with no anti-aliasing and no copy. Submits the background, and returns the
    /// model's commands, so that their time leaves out the wait for the surface.
    pub fn draw_directly(
        &mut self,
        view: &wgpu::TextureView,
        size: TargetSize,
        renderer: &mut Renderer,
        plan: &Plan,
        background: Background,
    ) -> wgpu::CommandEncoder {
        let mut encoder = renderer.gpu.encoder("quick frame background");
        renderer.fill_background(&mut encoder, view, background, size.pixels_per_point);
        renderer.gpu.queue.submit([encoder.finish()]);
        let mut encoder = renderer.gpu.encoder("quick frame");
        plan.draw(&mut encoder, view, self.depth.get_or_insert_with(|| renderer.depth_buffer(size.pixels)));
        encoder
    }

    /// Copies the cached, unchanged parts of the panel to the target, and returns the shapes that remain to be drawn.
    pub fn copy_cached_shapes(
        &mut self,
        target: &mut Target<'_>,
        renderer: &Renderer,
        overlay: &mut Overlay,
        context: &egui::Context,
        shapes: &[ClippedShape],
        content: &Content,
    ) -> Vec<ClippedShape> {
        let backdrop = self.backdrop.get_or_insert_with(|| Backdrop::new(renderer, target.size));
        let sorted = backdrop.sorter.sort(shapes, content.viewport, content.list.background.colour);
        if let Some(steady) = sorted.steady {
            let meshes = context.tessellate(steady, target.size.pixels_per_point);
            backdrop.repaint(renderer, overlay, &meshes, content.list.background.colour);
        }
        backdrop.copy_around(target, content.top_pixels(target.size), content.viewport_pixels(target.size));
        sorted.changing
    }

    /// Drops the cached panel texture, so that the next motion determines again which shapes are unchanged.
    pub fn end_motion(&mut self) {
        self.backdrop = None;
    }
}
