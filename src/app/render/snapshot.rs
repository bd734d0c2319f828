//! Renders to an image in memory, for saving. Always draws the full-resolution model.

use image::{Rgba, RgbaImage};
use trackball_io::job::{Cancelled, Progress};

use super::overlay::{Backing, paint_marks_with};
use super::{
    Detail, DrawList, Fault, Gpu, GpuModel, Mark, Overlay, ProgressiveFrame, Renderer, Sampling, Slicer, TargetSize,
    fonts,
};

/// Maximum width and height of a saved image, in pixels. A square image of this size takes 256 MiB, and three copies
/// exist while it is saved.
pub const MAX_PICTURE_SIDE: u32 = 8192;

#[derive(Debug, thiserror::Error)]
pub enum SnapshotError {
    #[error("the graphics driver limits a picture's width and height to {0} pixels")]
    TooLarge(u32),
    #[error("the picture could not be drawn: {0}")]
    Failed(#[from] Fault),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Renders any number of images of one size.
pub struct Snapshots {
    frame: ProgressiveFrame,
    /// Keeps each submission short, since a driver may reset a device that is busy for seconds.
    slicer: Slicer,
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
        Ok(Self { frame: ProgressiveFrame::new(renderer, size), slicer: Slicer::new(&renderer.gpu), context, overlay })
    }

    pub fn take(
        &mut self,
        renderer: &mut Renderer,
        list: &DrawList,
        marks: &[Mark],
        backing: Backing,
        model: &GpuModel,
        progress: &Progress,
    ) -> Result<RgbaImage, SnapshotError> {
        let health = renderer.gpu.health.clone();
        let image = health.guard(|| {
            self.frame.begin(renderer, list, model, Detail::Whole, Sampling::SupersampledInTiles);
            progress.begin(self.frame.steps_left() as u64);
            while !self.frame.is_done() && !health.has_failed() {
                let steps_before = self.frame.steps_left();
                self.slicer.advance(&mut self.frame, renderer);
                progress.advance(steps_before - self.frame.steps_left())?;
            }
            self.draw_marks(&renderer.gpu, marks, backing);
            Ok::<_, Cancelled>(renderer.gpu.read_pixels(self.frame.picture.texture()))
        })??;
        if let Some(fault) = health.failure().or_else(|| health.take_recoverable_fault()) {
            return Err(SnapshotError::Failed(fault));
        }
        let mut image = image.ok_or(SnapshotError::Failed(Fault::Lost))?;
        for pixel in image.pixels_mut() {
            *pixel = to_straight_rgba(*pixel, renderer.format);
        }
        Ok(image)
    }

    /// Draws the 2D marks over the picture, by running one egui pass on a screen of the picture's size.
    fn draw_marks(&mut self, gpu: &Gpu, marks: &[Mark], backing: Backing) {
        let size = self.frame.size;
        let size_in_points = size.pixels.map(|side| side as f32 / size.pixels_per_point);
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, size_in_points.into());
        let mut input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(size.pixels_per_point);
        let mut output = self.context.run_ui(input, |ui| paint_marks_with(ui.painter(), marks, backing));
        let shapes = self.context.tessellate(output.shapes, size.pixels_per_point);

        let mut encoder = gpu.encoder("snapshot marks");
        self.overlay.update_textures(&mut output.textures_delta);
        self.overlay.draw(&mut encoder, &self.frame.picture, size, &shapes);
        gpu.finish(encoder);
    }
}

/// Converts a pixel in `format` to what image files store: RGBA order, with straight (not premultiplied) alpha.
#[inline]
fn to_straight_rgba(pixel: Rgba<u8>, format: wgpu::TextureFormat) -> Rgba<u8> {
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
