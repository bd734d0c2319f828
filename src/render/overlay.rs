//! The flat things over the picture: marks, and in the window the panel. egui draws both.

use egui::{FontDefinitions, FontFamily, FontId, Painter, Stroke, vec2};

use super::{Gpu, Mark, Renderer, TargetSize};

/// egui's two fonts, each standing in for the other: one has the arrows, and one the subscripts.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let first_of = |family: &FontFamily| fonts.families.get(family).and_then(|names| names.first()).cloned();
    let fallbacks = [
        (FontFamily::Proportional, first_of(&FontFamily::Monospace)),
        (FontFamily::Monospace, first_of(&FontFamily::Proportional)),
    ];
    for (family, fallback) in fallbacks {
        fonts.families.entry(family).or_default().extend(fallback);
    }
    fonts
}

pub fn paint_marks(painter: &Painter, marks: &[Mark]) {
    let backed = |at, anchor: egui::Align2, text: &str, font: FontId, colour, halo| {
        let galley = painter.layout_no_wrap(text.to_owned(), font, colour);
        let corner = anchor.anchor_size(at, galley.size()).min;
        painter.rect_filled(egui::Rect::from_min_size(corner, galley.size()).expand2(vec2(3.0, 0.0)), 5.0, halo);
        painter.galley(corner, galley, colour);
    };
    for mark in marks {
        match *mark {
            Mark::Label { at, anchor, ref text, size, colour, halo } => {
                backed(at, anchor, text, FontId::proportional(size), colour, halo)
            }
            Mark::Figures { at, anchor, ref text, colour, halo } => {
                backed(at, anchor, text, FontId::monospace(13.0), colour, halo)
            }
            Mark::Segment { ends, width, colour } => _ = painter.line_segment(ends, Stroke::new(width, colour)),
            Mark::Curve { ref points, width, colour } => _ = painter.line(points.clone(), Stroke::new(width, colour)),
            Mark::Circle { centre, radius, colour } => {
                _ = painter.circle_stroke(centre, radius, Stroke::new(1.0, colour))
            }
            Mark::Disc { centre, radius, colour } => _ = painter.circle_filled(centre, radius, colour),
        }
    }
}

/// Draws egui's shapes.
pub struct Overlay {
    gpu: Gpu,
    renderer: egui_wgpu::Renderer,
    probe: wgpu::Buffer,
}

impl Overlay {
    pub fn new(renderer: &Renderer) -> Self {
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Self {
            gpu: renderer.gpu.clone(),
            probe: renderer.gpu.buffer(&[0; 4], wgpu::BufferUsages::COPY_DST),
            renderer: egui_wgpu::Renderer::new(&renderer.gpu.device, renderer.format, options),
        }
    }

    /// Call it for every pass of egui, also one whose frame is skipped: later frames rely on these changes.
    pub fn update_textures(&mut self, changes: &mut egui::TexturesDelta) {
        for (id, deltas) in changes.set.drain() {
            deltas.iter().for_each(|delta| self.renderer.update_texture(&self.gpu.device, &self.gpu.queue, id, delta));
        }
        changes.free.drain().for_each(|id| self.renderer.free_texture(&id));
    }

    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        clear: Option<egui::Color32>,
        size: TargetSize,
        shapes: &[egui::ClippedPrimitive],
    ) {
        // egui-wgpu panics if it cannot stage its vertices, so see first that staging still works.
        if !self.gpu.can_stage(&self.probe) {
            return;
        }
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: size.pixels, pixels_per_point: size.pixels_per_point };
        // It returns commands only for paint callbacks, and we have none.
        self.renderer.update_buffers(&self.gpu.device, &self.gpu.queue, encoder, shapes, &screen);
        self.renderer.render(&mut super::flat_pass(encoder, target, clear), shapes, &screen);
    }
}
