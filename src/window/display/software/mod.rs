//! The shortcuts that keep a drag quick on a software driver. A graphics card takes them only if it proves as slow.

mod backdrop;

use std::time::Duration;

use egui::epaint::ClippedShape;

use self::backdrop::Backdrop;
use super::{Content, Target, Tuning};
use crate::render::{Background, Overlay, Plan, Quality, Renderer};

pub const TUNING: Tuning = Tuning {
    usual_quality: Quality::Quick,
    // It needs most of a frame for the pixels.
    motion_time: Duration::from_millis(3),
    first_triangle_time_s: 2e-7,
};

/// Their buffers are made when they are first needed, and are for one size of window.
#[derive(Default)]
pub struct Shortcuts {
    depth: Option<wgpu::TextureView>,
    backdrop: Option<Backdrop>,
}

impl Shortcuts {
    /// Draws straight onto the surface, with jagged edges and no copy.
    pub fn draw_directly(
        &mut self,
        target: &mut Target<'_>,
        renderer: &mut Renderer,
        plan: &Plan,
        background: Background,
    ) {
        let depth = self.depth.get_or_insert_with(|| renderer.depth_buffer(target.size.pixels));
        let mut clear = Some(background.colour);
        if background.glow.is_some() {
            renderer.fill_background(target.encoder, target.view, background, target.size.pixels_per_point);
            clear = None;
        }
        plan.draw(target.encoder, target.view, depth, clear);
    }

    /// Copies the parts of the panel that stay the same in this motion, and gives the shapes that are left to draw.
    pub fn copy_steady_shapes(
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

    /// The next motion starts afresh, so that its backdrop holds all that is steady in that one.
    pub fn end_motion(&mut self) {
        self.backdrop = None;
    }
}
