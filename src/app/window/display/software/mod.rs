//! The fast path that keeps dragging responsive on a software driver. A GPU uses it only if its measured frame times
//! are too long.
//!
//! On a software driver, drawing the panel takes longer than drawing the model, and copying it is nearly free. So in
//! motion, the background and every shape that stays the same are drawn once, into a backdrop.

mod steady;

use egui::epaint::ClippedShape;

use self::steady::{Area, Sorter};
use crate::render::{Background, DrawList, Overlay, Plan, Renderer, TargetSize};

/// Buffers for drawing quickly, at lower quality, while the model moves. They are created on first use, and are valid
/// for one window size.
#[derive(Default)]
pub struct FastPath {
    depth: Option<wgpu::TextureView>,
    backdrop: Option<Backdrop>,
}

struct Backdrop {
    picture: wgpu::TextureView,
    background: Background,
    sorter: Sorter,
}

/// The window's image, and what draws on it.
pub struct Target<'a> {
    pub view: &'a wgpu::TextureView,
    pub size: TargetSize,
    pub renderer: &'a mut Renderer,
    pub overlay: &'a mut Overlay,
    pub context: &'a egui::Context,
}

impl FastPath {
    /// Fills the target with the backdrop, and returns the shapes that are not in it.
    pub fn lay_backdrop(
        &mut self,
        target: &mut Target<'_>,
        list: &DrawList,
        shapes: &[ClippedShape],
    ) -> Vec<ClippedShape> {
        let Target { view, size, renderer, overlay, context } = target;
        self.backdrop.take_if(|backdrop| backdrop.background != list.background);
        let backdrop = self.backdrop.get_or_insert_with(|| Backdrop {
            picture: renderer.colour_buffer(size.pixels),
            background: list.background,
            sorter: Sorter::default(),
        });
        let sorted = backdrop.sorter.sort(shapes, Area::of_views(list));
        let mut encoder = renderer.gpu.encoder("window backdrop");
        if sorted.is_backdrop_outdated {
            renderer.fill_background(&mut encoder, &backdrop.picture, list.background, size.pixels_per_point);
            let meshes = context.tessellate(backdrop.sorter.steady.clone(), size.pixels_per_point);
            overlay.draw(&mut encoder, &backdrop.picture, *size, &meshes);
        }
        renderer.copy(&mut encoder, &backdrop.picture, view);
        // The overlay has one set of buffers, so this must be submitted before the frame's shapes overwrite them.
        renderer.gpu.queue.submit([encoder.finish()]);
        sorted.changing
    }

    /// Fills the target with the background alone. The next motion finds out again which shapes are steady.
    pub fn lay_background(&mut self, target: &mut Target<'_>, background: Background) {
        self.backdrop = None;
        let mut encoder = target.renderer.gpu.encoder("window background");
        target.renderer.fill_background(&mut encoder, target.view, background, target.size.pixels_per_point);
        target.renderer.gpu.queue.submit([encoder.finish()]);
    }

    /// Returns the commands that draw the model straight to the target, with no anti-aliasing. They are apart from the
    /// background's, so that their time leaves out the wait for the surface.
    pub fn draw_model(&mut self, target: &Target<'_>, plan: &Plan) -> wgpu::CommandEncoder {
        let mut encoder = target.renderer.gpu.encoder("quick frame");
        let depth = self.depth.get_or_insert_with(|| target.renderer.depth_buffer(target.size.pixels));
        plan.draw(&mut encoder, target.view, depth);
        encoder
    }
}
