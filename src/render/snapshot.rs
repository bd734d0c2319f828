//! Pictures in memory, for files. They always use every triangle.

use image::RgbaImage;

use super::{Detail, DrawList, GpuModel, Mark, Overlay, Renderer, Smoothing, Still, TargetSize, fonts, paint_marks};

/// With four samples of colour and depth, a square of this side takes 2 GiB.
pub const MAX_PICTURE_SIDE: u32 = 8192;

/// A driver may give up on a device that is busy for seconds at a stretch.
const SLICE_TRIANGLES: usize = 4_000_000;

#[derive(Debug, thiserror::Error)]
pub enum SnapshotError {
    #[error("the graphics driver draws at most {0} pixels on a side")]
    TooLarge(u32),
    #[error("the graphics device failed while drawing")]
    Failed,
}

/// Takes any number of pictures of one size.
pub struct Snapshots {
    still: Still,
    context: egui::Context,
    overlay: Overlay,
}

impl Snapshots {
    pub fn new(renderer: &Renderer, size: TargetSize) -> Result<Self, SnapshotError> {
        let most = renderer.gpu.device.limits().max_texture_dimension_2d;
        if size.pixels.iter().any(|&side| side > most) {
            return Err(SnapshotError::TooLarge(most));
        }
        let context = egui::Context::default();
        context.set_fonts(fonts());
        Ok(Self {
            still: Still::new(renderer, size, Smoothing::Multisampling),
            context,
            overlay: Overlay::new(renderer),
        })
    }

    pub fn take(
        &mut self,
        renderer: &mut Renderer,
        list: &DrawList,
        marks: &[Mark],
        model: &GpuModel,
    ) -> Result<RgbaImage, SnapshotError> {
        self.still.begin(renderer, list, model, Detail::Whole);
        while !self.still.is_done() {
            self.still.advance(renderer, SLICE_TRIANGLES);
        }
        let mut encoder = renderer.gpu.encoder();
        self.draw_marks(&mut encoder, marks);
        renderer.gpu.finish(encoder);
        self.read_back(renderer).filter(|_| !renderer.gpu.is_lost()).ok_or(SnapshotError::Failed)
    }

    fn draw_marks(&mut self, encoder: &mut wgpu::CommandEncoder, marks: &[Mark]) {
        let size = self.still.size;
        let screen = egui::Rect::from_min_size(
            egui::Pos2::ZERO,
            size.pixels.map(|side| side as f32 / size.pixels_per_point).into(),
        );
        let mut input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(size.pixels_per_point);
        let mut output = self.context.run_ui(input, |ui| paint_marks(ui.painter(), marks));
        self.overlay.update_textures(&mut output.textures_delta);
        self.overlay.draw(
            encoder,
            &self.still.picture,
            None,
            size,
            &self.context.tessellate(output.shapes, size.pixels_per_point),
        );
    }

    fn read_back(&self, renderer: &Renderer) -> Option<RgbaImage> {
        let mut image = renderer.gpu.read_pixels(self.still.picture.texture())?;
        for image::Rgba([red, green, blue, alpha]) in image.pixels_mut() {
            if renderer.format == wgpu::TextureFormat::Bgra8Unorm {
                std::mem::swap(red, blue);
            }
            // Blending left the colours multiplied by their opacity, and image files do not.
            if let opacity @ 1..255 = u16::from(*alpha) {
                [red, green, blue]
                    .into_iter()
                    .for_each(|channel| *channel = (u16::from(*channel) * 255 / opacity).min(255) as u8);
            }
        }
        Some(image)
    }
}
