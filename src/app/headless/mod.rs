//! Rendering to files without a window: single images, GIFs, and the plot alone.

mod figure;
mod film;

use anyhow::Context;
use egui::{Color32, Pos2, Rect, Vec2};
pub use figure::{Figure, FigureFormat};
pub use film::{DEFAULT_FRAME_RATE, Film, write_gif};
use image::RgbaImage;
use trackball_io::job::Progress;
use trackball_io::text::terminal;
use trackball_mesh::Model;
use trackball_mesh::lod::{self, GpuBudget, Levels};

use crate::picture::{self, ImageOptions, Picture, Purpose};
use crate::render::{Adapters, Gpu, GpuModel, ProvenLevel, Renderer, SnapshotError, Snapshots, TargetSize};
use crate::state::State;

/// The settings for a saved image: its size, its background, and which extras it includes, such as a caption.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Framing {
    pub size: TargetSize,
    pub look: ImageOptions,
}

impl Framing {
    /// Chooses the pixel density for an image of this size. If the shorter side exceeds `plain_side_pixels`, lines and
    /// labels are scaled up in proportion, as on a high-DPI screen.
    pub fn new(pixels: [u32; 2], plain_side_pixels: f32, look: ImageOptions) -> Self {
        let [width, height] = pixels;
        let pixels_per_point = (width.min(height) as f32 / plain_side_pixels).max(1.0);
        Self { size: TargetSize { pixels, pixels_per_point }, look }
    }

    pub fn compose(self, state: &State) -> Picture {
        let size_points = Vec2::from(self.size.pixels.map(|side| side as f32)) / self.size.pixels_per_point;
        picture::compose(state, Rect::from_min_size(Pos2::ZERO, size_points), Purpose::File(self.look))
    }
}

/// Renders images of one model without a window, on its own GPU device. If the device fails, rendering is retried on a
/// new device.
pub struct HeadlessRenderer<'a> {
    adapters: Adapters,
    /// The device and the uploaded model. Created when the first image is rendered, and again after a device failure.
    stage: Option<Stage>,
    framing: Framing,
    progress: &'a Progress,
}

impl<'a> HeadlessRenderer<'a> {
    pub fn new(adapters: Adapters, framing: Framing, progress: &'a Progress) -> Self {
        Self { adapters, stage: None, framing, progress }
    }

    /// Renders an image for a GIF. GIF has only 1-bit transparency, so partly transparent pixels are blended onto the
    /// palette's background colour.
    pub fn render_gif_frame(&mut self, state: &State) -> anyhow::Result<RgbaImage> {
        const CLEAR_BELOW: u8 = 24;
        let mut image = self.render_image(state)?;
        let page = self.framing.look.paper.palette(state.settings().theme).background;
        for pixel in image.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let [red, green, blue, opacity] = pixel.0;
            let on_page = page.blend(Color32::from_rgba_unmultiplied(red, green, blue, opacity));
            pixel.0 = if opacity < CLEAR_BELOW { [0; 4] } else { on_page.to_opaque().to_array() };
        }
        Ok(image)
    }

    pub fn render_image(&mut self, state: &State) -> anyhow::Result<RgbaImage> {
        loop {
            let gpu = match &self.stage {
                Some(stage) => stage.renderer.gpu.clone(),
                None => Gpu::headless(&mut self.adapters)?,
            };
            let fault = match self.render_image_on(&gpu, state) {
                Ok(image) => return Ok(image),
                Err(error) => match error.downcast()? {
                    SnapshotError::Failed(fault) => fault,
                    error => return Err(error.into()),
                },
            };
            self.stage = None;
            self.adapters.note_failure(&gpu.identity, fault.clone(), gpu.health.proof());
            if self.adapters.is_passed_over(&gpu.identity) {
                terminal::note(format_args!("{}: {fault}", gpu.identity));
            }
        }
    }

    fn render_image_on(&mut self, gpu: &Gpu, state: &State) -> anyhow::Result<RgbaImage> {
        let stage = match &mut self.stage {
            Some(stage) => stage,
            None => self.stage.insert(Stage::new(gpu.clone(), state, self.framing, self.progress)?),
        };
        Ok(stage.render_image(state, self.framing)?)
    }
}

/// Uploads a model at full detail.
pub fn uploaded(renderer: &Renderer, source: &Model, progress: &Progress) -> anyhow::Result<GpuModel> {
    let mut model = renderer.new_model();
    let unpacked = lod::mipmaps(&source.mesh, GpuBudget::FULL);
    unpacked.warnings.into_iter().for_each(terminal::warn);
    model.set_textures(unpacked.textures);
    Levels::new(&source.mesh, source.fit, progress).whole(&mut |piece| model.add(piece))?;
    Ok(model)
}

/// A device with one model uploaded, ready to render images of one size.
pub struct Stage {
    renderer: Renderer,
    model: GpuModel,
    snapshots: Snapshots,
}

impl Stage {
    pub fn new(gpu: Gpu, state: &State, framing: Framing, progress: &Progress) -> anyhow::Result<Self> {
        let renderer = Renderer::new(gpu, wgpu::TextureFormat::Rgba8Unorm);
        let source = state.loaded_model().model().context("there is no model")?;
        let model = uploaded(&renderer, source, progress)?;
        let snapshots = Snapshots::new(&renderer, framing.size)?;
        Ok(Self { renderer, model, snapshots })
    }

    pub fn render_image(&mut self, state: &State, framing: Framing) -> Result<RgbaImage, SnapshotError> {
        let Picture { list, marks, backing, .. } = framing.compose(state);
        let image =
            self.snapshots.take(&mut self.renderer, &list, &marks, backing, &self.model, &Progress::default())?;
        self.renderer.gpu.health.prove(ProvenLevel::Model);
        Ok(image)
    }
}
