//! Draws a list of instances, lines and labels into a given target. It knows nothing of windows, panels or state.

mod gpu;
mod lines;
mod list;
mod meshes;
mod overlay;
mod pipelines;
mod plan;
mod shapes;
mod smoothing;
mod snapshot;
mod still;
#[cfg(test)]
mod tests;
mod visible;

pub use gpu::Gpu;
pub use list::{DrawList, Instance, Line, Mark, MeshId, Occlusion, Tint, View};
pub use meshes::GpuModel;
pub use overlay::{Overlay, fonts, paint_marks};
pub use plan::{Attachments, Detail, Plan};
pub use snapshot::{MAX_PICTURE_SIDE, Snapshots};
pub use still::{Smoothing, Still};

use self::pipelines::Pipelines;
use self::shapes::Shapes;
use crate::lod::Shading;

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// The size of what is drawn into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TargetSize {
    pub pixels: [u32; 2],
    pub pixels_per_point: f32,
}

/// Only 1× and 4× multisampling are sure to exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edges {
    Jagged,
    Smooth,
}

impl Edges {
    fn samples(self) -> u32 {
        if self == Self::Smooth { 4 } else { 1 }
    }
}

/// The pipelines and built-in shapes, for targets of one format.
pub struct Renderer {
    pub gpu: Gpu,
    format: wgpu::TextureFormat,
    pipelines: Pipelines,
    shapes: Shapes,
}

impl Renderer {
    /// `format` must not be sRGB: the shaders encode for themselves, as egui's do.
    pub fn new(gpu: Gpu, format: wgpu::TextureFormat) -> Self {
        Self { pipelines: Pipelines::new(&gpu.device, format), shapes: Shapes::default(), format, gpu }
    }

    pub fn new_model(&self) -> GpuModel {
        GpuModel::new(self.gpu.clone(), self.pipelines.surface_layout.clone())
    }

    fn texture(
        &self,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        edges: Edges,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: edges.samples(),
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
            view_formats: &[],
        };
        self.gpu.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// One that can be drawn into, and then copied or sampled.
    pub fn colour_buffer(&self, size: [u32; 2]) -> wgpu::TextureView {
        self.texture(
            size,
            self.format,
            Edges::Jagged,
            wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::TEXTURE_BINDING,
        )
    }

    pub fn depth_buffer(&self, size: [u32; 2], edges: Edges) -> wgpu::TextureView {
        self.texture(size, DEPTH_FORMAT, edges, wgpu::TextureUsages::empty())
    }
}

fn clear_colour(colour: egui::Color32) -> wgpu::Color {
    let [r, g, b, a] = colour.to_normalized_gamma_f32().map(f64::from);
    wgpu::Color { r, g, b, a }
}

/// A pass without depth, over what the target holds or over a plain colour.
pub fn flat_pass(
    encoder: &mut wgpu::CommandEncoder,
    target: &wgpu::TextureView,
    clear: Option<egui::Color32>,
) -> wgpu::RenderPass<'static> {
    let ops = wgpu::Operations {
        load: clear.map(clear_colour).map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
        store: wgpu::StoreOp::Store,
    };
    let attachment = wgpu::RenderPassColorAttachment { view: target, depth_slice: None, resolve_target: None, ops };
    encoder
        .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() })
        .forget_lifetime()
}
