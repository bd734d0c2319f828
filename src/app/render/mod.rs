//! Draws a list of instances, lines and labels into a given target. It is independent of the window and the state.
//!
//! A [`DrawList`] is rendered in these steps:
//!
//! 1. `planner` walks the instances and lines. For each instance, `visible` chooses a level of detail (LOD) and
//!    frustum-culls it, and `placed` computes the shader's uniform. `lines` widens the lines into triangles.
//! 2. The result is a [`Plan`]: draw calls in the order of their `passes`, each with one of the `pipelines`.
//! 3. During motion on a slow driver, [`Plan::draw`] issues the calls straight into the window. Otherwise a
//!    [`ProgressiveFrame`] makes a plan for each of its `tiles`, draws that on a `canvas`, applies
//!    `ssao`, and composites the result over the `background`.
//! 4. The [`Overlay`] draws the marks and the panel on top.

mod background;
mod canvas;
mod filters;
mod fonts;
mod gpu;
mod layouts;
mod lines;
mod list;
mod meshes;
mod overlay;
mod passes;
mod pipelines;
mod placed;
mod plan;
mod planner;
mod progressive;
mod shapes;
mod slices;
mod snapshot;
mod ssao;
mod target;
#[cfg(test)]
mod tests;
mod textures;
mod tiles;
mod visible;

pub use background::{Background, Glow};
pub use fonts::{fonts, semibold};
pub use gpu::{
    Adapters, Candidate, Fault, Gpu, GpuTimer, Identity, NoAdapter, ProvenLevel, catching, interfaces_without,
};
pub use list::{DrawList, Instance, Line, Mark, MeshId, Occlusion, Shadow, Tint, View};
pub use meshes::GpuModel;
pub use overlay::{Backing, Overlay, paint_marks};
pub use plan::{Plan, Work};
pub use planner::Detail;
pub use progressive::{ProgressiveFrame, Sampling};
pub use slices::Slicer;
pub use snapshot::{MAX_PICTURE_SIDE, SnapshotError, Snapshots};
pub use target::{Quality, TargetSize, colour_pass};
use trackball_mesh::lod::Shading;
use wgpu::util::TextureBlitter;
use wgpu::{TextureFormat, TextureUsages, TextureView};

use self::background::PaintedBackground;
use self::filters::Filters;
use self::pipelines::Pipelines;
use self::plan::Draft;
use self::planner::{LevelChoice, Look, Planner};
use self::shapes::Shapes;
use self::target::DEPTH_FORMAT;

/// Draws into targets of one texture format, and owns the pipelines and built-in shapes for that format.
pub struct Renderer {
    pub gpu: Gpu,
    format: TextureFormat,
    pipelines: Pipelines,
    filters: Filters,
    shapes: Shapes,
    /// Cache of the most recent gradient background.
    painted: Option<PaintedBackground>,
    /// Copies by drawing, for surfaces that cannot be the destination of a texture copy. Created on first use.
    blitter: Option<TextureBlitter>,
}

impl Renderer {
    /// Creates a renderer for targets in `format`, which must not be sRGB: the shaders do the sRGB encoding, as egui's
    /// do.
    pub fn new(gpu: Gpu, format: TextureFormat) -> Self {
        let pipelines = Pipelines::new(&gpu.device, format);
        let filters = Filters::new(gpu.clone(), format);
        Self { pipelines, filters, shapes: Shapes::default(), painted: None, blitter: None, format, gpu }
    }

    /// Creates a renderer on the same device, which starts with the pipelines that this one has compiled.
    pub fn for_another_thread(&self) -> Self {
        let Self { gpu, format, pipelines, filters, .. } = self;
        let (gpu, pipelines, filters) = (gpu.clone(), pipelines.clone(), filters.clone());
        Self { gpu, format: *format, pipelines, filters, shapes: Shapes::default(), painted: None, blitter: None }
    }

    /// Creates a model with no LODs yet, which draws nothing.
    pub fn new_model(&self) -> GpuModel {
        GpuModel::new(self.gpu.clone(), self.pipelines.surface_layout.clone())
    }

    /// Turns a list into draw calls at [`Quality::Quick`].
    pub fn quick_plan(&mut self, list: &DrawList, model: &GpuModel, size: TargetSize, detail: Detail) -> Plan {
        let look = self.look(list, size, Quality::Quick);
        self.plan(list, model, size, LevelChoice::new(list, model, detail, look), look)
    }

    fn look(&self, list: &DrawList, size: TargetSize, quality: Quality) -> Look {
        let shading = match list.shading {
            Shading::Wireframe | Shading::Overlay if !self.gpu.can_draw_wireframe() => Shading::Smooth,
            shading => shading,
        };
        Look { shading, quality, pixels_per_point: size.pixels_per_point }
    }

    fn plan(&mut self, list: &DrawList, model: &GpuModel, size: TargetSize, level: LevelChoice, look: Look) -> Plan {
        for instance in list.instances() {
            if instance.mesh != MeshId::Model && self.shapes.get(instance.mesh).is_none() {
                self.shapes.add(instance.mesh, self.new_model());
            }
        }
        let mut planner = Planner { shapes: &self.shapes, model, look, level, size, draft: Draft::default() };
        for view in &list.views {
            planner.add_view(view);
        }
        Plan::new(&self.gpu, &mut self.pipelines, planner.finish())
    }

    /// Fills the whole target with the background.
    pub fn fill_background(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &TextureView,
        background: Background,
        pixels_per_point: f32,
    ) {
        let Some(glow) = background.glow else {
            colour_pass(encoder, "clear background", target, Some(background.colour));
            return;
        };
        let extent = target.texture().size();
        let size = TargetSize { pixels: [extent.width, extent.height], pixels_per_point };
        let painted =
            self.painted.take().filter(|painted| painted.is_reusable_for(background, size)).unwrap_or_else(|| {
                let texture = self.attachment("background gradient", size.pixels, self.format);
                let image = background::painted(background.colour, glow, size, self.format);
                self.gpu.write_pixels(texture.texture(), 0, &image);
                PaintedBackground { background, size, texture }
            });
        self.copy(encoder, &painted.texture, target);
        self.painted = Some(painted);
    }

    /// Copies as much of `picture` as fits `target`. If the target does not allow copies, the picture is stretched over
    /// it with a blit.
    pub fn copy(&mut self, encoder: &mut wgpu::CommandEncoder, picture: &TextureView, target: &TextureView) {
        let (from, to) = (picture.texture(), target.texture());
        if to.usage().contains(TextureUsages::COPY_DST) {
            let (width, height) = (from.width().min(to.width()), from.height().min(to.height()));
            let extent = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
            encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), extent);
        } else {
            let blitter = self.blitter.get_or_insert_with(|| TextureBlitter::new(&self.gpu.device, self.format));
            blitter.copy(&self.gpu.device, encoder, picture, target);
        }
    }

    pub fn colour_buffer(&self, size: [u32; 2]) -> TextureView {
        self.attachment("colour buffer", size, self.format)
    }

    pub fn depth_buffer(&self, size: [u32; 2]) -> TextureView {
        self.attachment("depth buffer", size, DEPTH_FORMAT)
    }

    /// Creates a texture that can be rendered to and sampled. If `format` is the renderer's colour format, the texture
    /// can also be the source or destination of a copy.
    fn attachment(&self, label: &str, size: [u32; 2], format: TextureFormat) -> TextureView {
        let [width, height] = size;
        let mut usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        if format == self.format {
            usage |= TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        }
        let descriptor = wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        };
        let view_descriptor = wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() };
        self.gpu.device.create_texture(&descriptor).create_view(&view_descriptor)
    }
}
