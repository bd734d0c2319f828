//! The flat things over the picture: marks, and in the window the panel. egui draws both.

use egui::{Align2, Color32, FontDefinitions, FontFamily, FontId, Painter, Pos2, Rect, Stroke, vec2};

use super::{Gpu, Mark, Renderer, TargetSize, flat_pass};

/// The size of the type of [`Mark::Figures`], in points.
const FIGURES_SIZE: f32 = 13.0;

/// A halo reaches so many points beyond its text on either side, and its corners have this radius.
const HALO_MARGIN: f32 = 3.0;
const HALO_CORNER_RADIUS: f32 = 5.0;

/// The width of the outline of a [`Mark::Circle`], in points.
const CIRCLE_WIDTH: f32 = 1.0;

/// Gives egui's two fonts, each standing in for the other: one has the arrows, and one the subscripts.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    add_fallback(&mut fonts, FontFamily::Proportional, &FontFamily::Monospace);
    add_fallback(&mut fonts, FontFamily::Monospace, &FontFamily::Proportional);
    fonts
}

/// Lets `family` take the glyphs that it lacks from the first font of `other`.
fn add_fallback(fonts: &mut FontDefinitions, family: FontFamily, other: &FontFamily) {
    if let Some(fallback) = fonts.families.get(other).and_then(|names| names.first()).cloned() {
        fonts.families.entry(family).or_default().push(fallback);
    }
}

pub fn paint_marks(painter: &Painter, marks: &[Mark]) {
    for mark in marks {
        match *mark {
            Mark::Label { at, anchor, ref text, size, colour, halo } => {
                paint_text(painter, at, anchor, text, FontId::proportional(size), colour, halo);
            }
            Mark::Figures { at, anchor, ref text, colour, halo } => {
                paint_text(painter, at, anchor, text, FontId::monospace(FIGURES_SIZE), colour, halo);
            }
            Mark::Segment { ends, width, colour } => {
                painter.line_segment(ends, Stroke::new(width, colour));
            }
            Mark::Curve { ref points, width, colour } => {
                painter.line(points.clone(), Stroke::new(width, colour));
            }
            Mark::Circle { centre, radius, colour } => {
                painter.circle_stroke(centre, radius, Stroke::new(CIRCLE_WIDTH, colour));
            }
            Mark::Disc { centre, radius, colour } => {
                painter.circle_filled(centre, radius, colour);
            }
        }
    }
}

fn paint_text(painter: &Painter, at: Pos2, anchor: Align2, text: &str, font: FontId, colour: Color32, halo: Color32) {
    let galley = painter.layout_no_wrap(text.to_owned(), font, colour);
    let corner = anchor.anchor_size(at, galley.size()).min;
    let patch = Rect::from_min_size(corner, galley.size()).expand2(vec2(HALO_MARGIN, 0.0));
    painter.rect_filled(patch, HALO_CORNER_RADIUS, halo);
    painter.galley(corner, galley, colour);
}

/// Draws egui's shapes.
pub struct Overlay {
    gpu: Gpu,
    renderer: egui_wgpu::Renderer,
    /// This small buffer is written before each frame, only to see whether the device still takes writes.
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
            for delta in &deltas {
                self.renderer.update_texture(&self.gpu.device, &self.gpu.queue, id, delta);
            }
        }
        for id in changes.free.drain() {
            self.renderer.free_texture(&id);
        }
    }

    /// Draws the shapes over the colour `clear`, or else over what the target holds.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        clear: Option<Color32>,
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
        self.renderer.render(&mut flat_pass(encoder, target, clear), shapes, &screen);
    }
}
