//! Keeps a picture of the parts of the panel and the timeline that stay the same while the model moves.
//!
//! On a software driver, drawing the panel's text takes as long as drawing the model. Copying it takes no time.

use egui::epaint::ClippedShape;
use egui::{Color32, Rect};

use crate::render::{Overlay, Renderer, TargetSize};

/// More shapes than this, as a timeline of hundreds of keys has, are not worth comparing in pairs.
const MOST_SHAPES: usize = 1500;

pub struct Backdrop {
    picture: wgpu::TextureView,
    /// The last frame's, and for each whether it is in the picture.
    shapes: Vec<ClippedShape>,
    is_kept: Vec<bool>,
    background: Color32,
}

impl Backdrop {
    pub fn new(renderer: &Renderer, size: TargetSize) -> Self {
        Self {
            picture: renderer.colour_buffer(size.pixels),
            shapes: Vec::new(),
            is_kept: Vec::new(),
            background: Color32::TRANSPARENT,
        }
    }

    /// Sorts a frame's shapes. It gives those to draw over the copy and, if the picture must be drawn again, those for that.
    fn sort(
        &mut self,
        shapes: &[ClippedShape],
        view: Rect,
        background: Color32,
    ) -> (Vec<ClippedShape>, Option<Vec<ClippedShape>>) {
        let is_comparable = shapes.len() == self.shapes.len() && background == self.background;
        let mut changing: Vec<Rect> = Vec::new();
        let is_kept = |(index, shape): (usize, &ClippedShape)| {
            let bounds = shape.shape.visual_bounding_rect().intersect(shape.clip_rect);
            // What has changed once will again, and what lies over a changing shape must be drawn after it.
            let is_steady = !is_comparable || (self.is_kept[index] && self.shapes[index] == *shape);
            let is_kept = is_steady
                && shapes.len() <= MOST_SHAPES
                && !bounds.intersects(view)
                && !changing.iter().any(|other| other.intersects(bounds));
            changing.extend((!is_kept && !view.contains_rect(bounds) && shapes.len() <= MOST_SHAPES).then_some(bounds));
            is_kept
        };
        let is_kept: Vec<bool> = shapes.iter().enumerate().map(is_kept).collect();
        let those = |wanted: bool| {
            shapes
                .iter()
                .zip(&is_kept)
                .filter(|(_, is_kept)| **is_kept == wanted)
                .map(|(shape, _)| shape.clone())
                .collect()
        };
        let sorted = (those(false), (!is_comparable || is_kept != self.is_kept).then(|| those(true)));
        (self.shapes, self.is_kept, self.background) = (shapes.to_vec(), is_kept, background);
        sorted
    }

    /// Copies the steady shapes to all of `target` that lies right of `view` and below it, and gives the other shapes.
    pub fn draw(
        &mut self,
        frame: Frame<'_>,
        shapes: &[ClippedShape],
        view: Rect,
        background: Color32,
    ) -> Vec<ClippedShape> {
        let Frame { renderer, overlay, context, encoder, target, size } = frame;
        let (changing, steady) = self.sort(shapes, view, background);
        if let Some(steady) = steady {
            // The overlay has one set of buffers, so this must be on its way before the frame's shapes go into them.
            let mut own_encoder = renderer.gpu.encoder();
            overlay.draw(
                &mut own_encoder,
                &self.picture,
                Some(background),
                size,
                &context.tessellate(steady, size.pixels_per_point),
            );
            renderer.gpu.queue.submit([own_encoder.finish()]);
        }
        let [width, height] = size.pixels;
        let [right, bottom] = [(view.right(), width), (view.bottom(), height)]
            .map(|(edge, most)| ((edge * size.pixels_per_point).round() as u32).min(most));
        for ([x, y], [width, height]) in
            [([right, 0], [width - right, height]), ([0, bottom], [right, height - bottom])]
        {
            let origin = wgpu::Origin3d { x, y, z: 0 };
            let [from, to] = [self.picture.texture(), target]
                .map(|texture| wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() });
            encoder.copy_texture_to_texture(from, to, wgpu::Extent3d { width, height, depth_or_array_layers: 1 });
        }
        changing
    }
}

/// The frame that is being drawn.
pub struct Frame<'a> {
    pub renderer: &'a Renderer,
    pub overlay: &'a mut Overlay,
    pub context: &'a egui::Context,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub target: &'a wgpu::Texture,
    pub size: TargetSize,
}
