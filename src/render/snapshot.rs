//! Pictures in memory, for files. They always use every triangle.

use image::{Rgba, RgbaImage};

use super::overlay::{Backing, paint_marks_with};
use super::{Detail, DrawList, Fault, Gpu, GpuModel, Mark, Overlay, ProgressiveFrame, Renderer, TargetSize, fonts};

/// A square of this side takes 256 MiB, and is held three times on its way to a file.
pub const MAX_PICTURE_SIDE: u32 = 8192;

/// So many triangles are drawn at a time, because a driver may give up on a device that is busy for seconds.
const SLICE_TRIANGLES: usize = 4_000_000;

#[derive(Debug, thiserror::Error)]
pub enum SnapshotError {
    #[error("the graphics driver draws at most {0} pixels on a side")]
    TooLarge(u32),
    #[error("the picture could not be drawn: {0}")]
    Failed(#[from] Fault),
}

/// Takes any number of pictures of one size.
pub struct Snapshots {
    still: ProgressiveFrame,
    context: egui::Context,
    overlay: Overlay,
}

impl Snapshots {
    pub fn new(renderer: &Renderer, size: TargetSize) -> Result<Self, SnapshotError> {
        let longest_side = renderer.gpu.device.limits().max_texture_dimension_2d;
        if size.pixels.iter().any(|&side| side > longest_side) {
            return Err(SnapshotError::TooLarge(longest_side));
        }
        let context = egui::Context::default();
        context.set_fonts(fonts());
        let overlay = renderer.gpu.health.guard(|| Overlay::new(renderer))?;
        Ok(Self { still: ProgressiveFrame::new(renderer, size), context, overlay })
    }

    pub fn take(
        &mut self,
        renderer: &mut Renderer,
        list: &DrawList,
        marks: &[Mark],
        backing: Backing,
        model: &GpuModel,
    ) -> Result<RgbaImage, SnapshotError> {
        let health = renderer.gpu.health.clone();
        let image = health.guard(|| {
            self.still.begin(renderer, list, model, Detail::Whole);
            while !self.still.is_done() && !health.has_failed() {
                self.still.advance(renderer, SLICE_TRIANGLES);
            }
            self.draw_marks(&renderer.gpu, marks, backing);
            renderer.gpu.read_pixels(self.still.picture.texture())
        })?;
        if let Some(fault) = health.failure().or_else(|| health.take_mistake()) {
            return Err(SnapshotError::Failed(fault));
        }
        let mut image = image.ok_or(SnapshotError::Failed(Fault::Lost))?;
        for pixel in image.pixels_mut() {
            *pixel = as_in_a_file(*pixel, renderer.format);
        }
        Ok(image)
    }

    /// Runs egui once, on a screen of the picture's size that has only the marks.
    fn draw_marks(&mut self, gpu: &Gpu, marks: &[Mark], backing: Backing) {
        let size = self.still.size;
        let size_in_points = size.pixels.map(|side| side as f32 / size.pixels_per_point);
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, size_in_points.into());
        let mut input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(size.pixels_per_point);
        let mut output = self.context.run_ui(input, |ui| paint_marks_with(ui.painter(), marks, backing));
        let shapes = self.context.tessellate(output.shapes, size.pixels_per_point);

        let mut encoder = gpu.encoder();
        self.overlay.update_textures(&mut output.textures_delta);
        self.overlay.draw(&mut encoder, &self.still.picture, None, size, &shapes);
        gpu.finish(encoder);
    }
}

/// A pixel of a texture of this format, as image files have it: red first, and not multiplied by its opacity.
#[inline]
fn as_in_a_file(pixel: Rgba<u8>, format: wgpu::TextureFormat) -> Rgba<u8> {
    let Rgba([mut red, green, mut blue, alpha]) = pixel;
    if format == wgpu::TextureFormat::Bgra8Unorm {
        std::mem::swap(&mut red, &mut blue);
    }
    if alpha == 0 || alpha == u8::MAX {
        return Rgba([red, green, blue, alpha]);
    }
    let unmultiplied = |channel: u8| (u16::from(channel) * 255 / u16::from(alpha)).min(255) as u8;
    Rgba([unmultiplied(red), unmultiplied(green), unmultiplied(blue), alpha])
}
