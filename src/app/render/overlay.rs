//! The 2D layer over the scene: labels and other [`Mark`]s and, in the window, the panel. egui draws both.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Shape, Stroke, Vec2};

use super::target::colour_pass;
use super::{Gpu, Mark, Renderer, TargetSize};

/// A text outline is the same text drawn again at these offsets, in points.
const HALO_SHIFTS: [[f32; 2]; 8] =
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [0.0, -1.0], [1.0, -1.0]];

/// The width of the outline of a [`Mark::Circle`], in points.
const CIRCLE_WIDTH: f32 = 1.0;

/// What is drawn behind a label to make it legible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backing {
    /// An outline around the glyphs. It hides little of the model, and is enough if the background colour is known.
    Outline,
    /// A filled rectangle. An image with a transparent background may be placed on any colour, and only this backing
    /// keeps a label legible on all of them.
    Patch,
}

pub fn paint_marks(painter: &Painter, marks: &[Mark]) {
    paint_marks_with(painter, marks, Backing::Outline);
}

pub(super) fn paint_marks_with(painter: &Painter, marks: &[Mark], backing: Backing) {
    let paint_text = |at: Pos2, anchor: Align2, text: &str, font: FontId, colour: Color32, halo: Color32| {
        let galley = painter.layout_no_wrap(text.to_owned(), font, colour);
        painter.add(backed_text(anchor.anchor_size(at, galley.size()), galley, halo, backing));
    };
    for mark in marks {
        match *mark {
            Mark::Label { at, anchor, ref text, size, colour, halo } => {
                paint_text(at, anchor, text, FontId::proportional(size), colour, halo);
            }
            Mark::Monospace { at, anchor, ref text, size, colour, halo } => {
                paint_text(at, anchor, text, FontId::monospace(size), colour, halo);
            }
            Mark::Segment { ends, width, colour } => {
                painter.line_segment(ends, Stroke::new(width, colour));
            }
            Mark::Curve { ref points, width, colour } => {
                painter.line(points.clone(), Stroke::new(width, colour));
            }
            Mark::Trace { ref points, width, colour } => {
                painter.add(trace(points, width, colour, painter.pixels_per_point()));
            }
            Mark::Fan { hub, ref rim, colour } => {
                let mut mesh = egui::Mesh::default();
                for &corner in [hub].iter().chain(rim) {
                    mesh.colored_vertex(corner, colour);
                }
                for index in 1..rim.len() as u32 {
                    mesh.add_triangle(0, index, index + 1);
                }
                painter.add(mesh);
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

fn backed_text(rect: Rect, galley: Arc<Galley>, halo: Color32, backing: Backing) -> Shape {
    let text = Shape::galley(rect.min, galley.clone(), Color32::PLACEHOLDER);
    if halo == Color32::TRANSPARENT {
        return text;
    }
    let mut shapes = match backing {
        Backing::Outline => {
            let shifted =
                |shift| Shape::galley_with_override_text_color(rect.min + Vec2::from(shift), galley.clone(), halo);
            HALO_SHIFTS.map(shifted).into()
        }
        // The halo colour is translucent, because an outline is made of overlapping copies. The rectangle is drawn
        // three times to reach a similar opacity.
        Backing::Patch => vec![Shape::rect_filled(rect.expand2(Vec2::new(3.0, 0.5)), 4.0, halo); 3],
    };
    shapes.push(text);
    Shape::Vec(shapes)
}

/// Splits the curve at each sharp corner, and draws the smooth runs as ordinary polylines.
fn trace(points: &[Pos2], width: f32, colour: Color32, pixels_per_point: f32) -> Shape {
    const GENTLE_COSINE: f32 = 0.7;
    let stroke = Stroke::new(width, colour);
    let mut shapes = Vec::new();
    let mut run: Vec<Pos2> = Vec::new();
    for &point in points {
        match run[..] {
            // Skip a point that is very close to the last one, since the direction between them is only noise.
            [.., last] if last.distance(point) * pixels_per_point < 0.25 => continue,
            [.., before, last] if (last - before).normalized().dot((point - last).normalized()) < GENTLE_COSINE => {
                shapes.push(Shape::line(std::mem::replace(&mut run, vec![last]), stroke));
            }
            _ => {}
        }
        run.push(point);
    }
    shapes.push(Shape::line(run, stroke));
    Shape::Vec(shapes)
}

/// Draws egui's shapes. egui-wgpu panics on a failed device, so create and use this only inside `Health::guard`.
pub struct Overlay {
    gpu: Gpu,
    renderer: egui_wgpu::Renderer,
}

impl Overlay {
    pub fn new(renderer: &Renderer) -> Self {
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Self {
            gpu: renderer.gpu.clone(),
            renderer: egui_wgpu::Renderer::new(&renderer.gpu.device, renderer.format, options),
        }
    }

    /// Applies egui's texture changes. Call this for every egui pass, even if its frame is skipped, since later frames
    /// rely on the changes.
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

    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        size: TargetSize,
        shapes: &[egui::ClippedPrimitive],
    ) {
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: size.pixels, pixels_per_point: size.pixels_per_point };
        // `update_buffers` returns commands only for paint callbacks, and we have none.
        self.renderer.update_buffers(&self.gpu.device, &self.gpu.queue, encoder, shapes, &screen);
        self.renderer.render(&mut colour_pass(encoder, "egui overlay", target, None), shapes, &screen);
    }
}
