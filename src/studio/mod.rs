//! Pictures for files, drawn with no window: one at a time, as the frames of a GIF, or the plot alone.

mod figure;
mod film;

use anyhow::Context;
use egui::{Color32, Pos2, Rect, Vec2};
pub use figure::{Figure, FigureFormat};
pub use film::{Film, USUAL_FRAME_RATE, write_gif};
use image::RgbaImage;

use crate::job::Progress;
use crate::lod::{self, Levels};
use crate::picture::{self, FileLook, Picture, Purpose};
use crate::render::{Gpu, GpuModel, Renderer, Snapshots, TargetSize};
use crate::state::State;
use crate::text::terminal;

/// The size of a saved picture, and what it shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Framing {
    pub size: TargetSize,
    pub look: FileLook,
}

impl Framing {
    /// In a picture whose shorter side is longer than `plain_side_pixels`, lines and labels grow, as on a dense screen.
    pub fn new(pixels: [u32; 2], plain_side_pixels: f32, look: FileLook) -> Self {
        let [width, height] = pixels;
        let pixels_per_point = (width.min(height) as f32 / plain_side_pixels).max(1.0);
        Self { size: TargetSize { pixels, pixels_per_point }, look }
    }

    pub fn compose(self, state: &State) -> Picture {
        let size_points = Vec2::from(self.size.pixels.map(|side| side as f32)) / self.size.pixels_per_point;
        picture::compose(state, Rect::from_min_size(Pos2::ZERO, size_points), Purpose::File(self.look))
    }
}

/// A device of its own, with one model on it.
pub struct Studio {
    renderer: Renderer,
    model: GpuModel,
    snapshots: Snapshots,
    framing: Framing,
}

impl Studio {
    pub fn new(state: &State, framing: Framing, progress: &Progress) -> anyhow::Result<Self> {
        let renderer = Renderer::new(Gpu::headless()?, wgpu::TextureFormat::Rgba8Unorm);
        let source = state.subject().model().context("there is no model")?;
        let mut model = renderer.new_model();
        let unpacked = lod::mipmaps(&source.mesh);
        unpacked.warnings.into_iter().for_each(terminal::warn);
        model.set_textures(unpacked.textures);
        Levels::new(&source.mesh, source.fit, progress).whole(&mut |piece| model.add(piece))?;
        let snapshots = Snapshots::new(&renderer, framing.size)?;
        Ok(Self { renderer, model, snapshots, framing })
    }

    /// A GIF's pixels are either clear or solid, so those between are laid on the colour of the page.
    pub fn shoot_for_gif(&mut self, state: &State) -> anyhow::Result<RgbaImage> {
        const CLEAR_BELOW: u8 = 24;
        let mut image = self.shoot(state)?;
        let page = self.framing.look.paper.palette(state.settings().theme).background;
        for pixel in image.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let [red, green, blue, opacity] = pixel.0;
            let on_page = page.blend(Color32::from_rgba_unmultiplied(red, green, blue, opacity));
            pixel.0 = if opacity < CLEAR_BELOW { [0; 4] } else { on_page.to_opaque().to_array() };
        }
        Ok(image)
    }

    pub fn shoot(&mut self, state: &State) -> anyhow::Result<RgbaImage> {
        let picture = self.framing.compose(state);
        Ok(self.snapshots.take(&mut self.renderer, &picture.list, &picture.marks, picture.backing, &self.model)?)
    }
}
