//! Draws a list of instances, lines and labels into a given target. It knows nothing of windows, panels or state.
//!
//! A [`DrawList`] reaches the pixels in these steps:
//!
//! 1. `planner` goes through its instances and lines. For each instance, `visible` chooses a level of detail and the
//!    parts of it that the camera sees, and `placed` works out what the shader needs. `lines` widens the lines.
//! 2. The result is a [`Plan`]: draw calls, each with one of the `pipelines`.
//! 3. [`Plan::draw`] issues them. In motion that may be straight into the window. At rest and for files it is into a
//!    [`Still`], a slice at a time, and with smooth edges.
//! 4. The [`Overlay`] draws the marks and the panel on top.

mod gpu;
mod lines;
mod list;
mod meshes;
mod overlay;
mod pipelines;
mod placed;
mod plan;
mod planner;
mod shapes;
mod smoothing;
mod snapshot;
mod still;
mod target;
#[cfg(test)]
mod tests;
mod textures;
mod visible;

pub use gpu::Gpu;
pub use list::{DrawList, Instance, Line, Mark, MeshId, Occlusion, Tint, View};
pub use meshes::GpuModel;
pub use overlay::{Backing, Overlay, fonts, paint_marks};
pub use plan::Plan;
pub use planner::Detail;
pub use snapshot::{MAX_PICTURE_SIDE, Snapshots};
pub use still::{Smoothing, Still};
pub use target::{Attachments, Edges, TargetSize, flat_pass};

use wgpu::{TextureFormat, TextureUsages, TextureView};

use self::pipelines::Pipelines;
use self::planner::Planner;
use self::shapes::Shapes;
use self::target::DEPTH_FORMAT;

/// The pipelines and built-in shapes, for targets of one format.
pub struct Renderer {
    pub gpu: Gpu,
    format: TextureFormat,
    pipelines: Pipelines,
    shapes: Shapes,
}

impl Renderer {
    /// `format` must not be sRGB: the shaders encode for themselves, as egui's do.
    pub fn new(gpu: Gpu, format: TextureFormat) -> Self {
        Self { pipelines: Pipelines::new(&gpu.device, format), shapes: Shapes::default(), format, gpu }
    }

    /// Makes a model that has no levels yet, and so draws as nothing.
    pub fn new_model(&self) -> GpuModel {
        GpuModel::new(self.gpu.clone(), self.pipelines.surface_layout.clone())
    }

    /// Turns a list into draw calls, for a target of this size and with these edges.
    pub fn plan(&mut self, list: &DrawList, model: &GpuModel, size: TargetSize, detail: Detail, edges: Edges) -> Plan {
        for instance in list.instances() {
            if instance.mesh != MeshId::Model && self.shapes.get(instance.mesh).is_none() {
                self.shapes.add(instance.mesh, self.new_model());
            }
        }
        let mut planner = Planner::new(&self.gpu, &self.shapes, model, list, size, detail);
        for view in &list.views {
            planner.add_view(view);
        }
        Plan::new(&self.gpu, &mut self.pipelines, planner.finish(), list.background, edges)
    }

    /// Makes a texture that can be drawn into, and then copied or sampled.
    pub fn colour_buffer(&self, size: [u32; 2]) -> TextureView {
        let usage = TextureUsages::COPY_SRC | TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
        self.attachment(size, self.format, Edges::Jagged, usage)
    }

    pub fn depth_buffer(&self, size: [u32; 2], edges: Edges) -> TextureView {
        self.attachment(size, DEPTH_FORMAT, edges, TextureUsages::empty())
    }

    /// Makes a texture that can be drawn into, and used in these other ways.
    fn attachment(&self, size: [u32; 2], format: TextureFormat, edges: Edges, usage: TextureUsages) -> TextureView {
        let [width, height] = size;
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: edges.sample_count(),
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | usage,
            view_formats: &[],
        };
        self.gpu.device.create_texture(&descriptor).create_view(&Default::default())
    }
}
