//! Turns a draw list into draw calls, and puts them in the order in which they must be drawn.

use std::sync::Arc;

use wgpu::Face;

use super::lines::{self, LineVertex};
use super::pipelines::{Coverage, InstanceUniform, LinePass, MeshPass, Pass};
use super::placed::Placed;
use super::plan::{Call, Draft, Geometry, UNIFORM_STRIDE, Viewport};
use super::shapes::Shapes;
use super::{DrawList, Gpu, GpuModel, Instance, MeshId, Occlusion, TargetSize, View, visible};
use crate::lod::{Primitive, Rank, Shading};

/// The opacity of the parts of an [`Occlusion::Faint`] line that are behind something.
const FAINT_OPACITY: f32 = 0.3;

/// The opacity of the parts of an [`Occlusion::Veiled`] line that are before something.
const VEILED_OPACITY: f32 = 0.42;

/// How much of the model to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Whole,
    /// About this many triangles are shared between all the model's instances.
    Budget(usize),
}

/// The calls of one view are drawn in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum DrawOrder {
    /// What hides other things comes first, so that all the rest is tested against its depth.
    Opaque,
    Lines,
    SeeThroughFarSide,
    SeeThroughNearSide,
}

impl DrawOrder {
    fn of(pass: Pass) -> Self {
        let Pass::Mesh(MeshPass { coverage, cull, .. }) = pass else { return Self::Lines };
        match coverage {
            Coverage::Opaque | Coverage::Cutout | Coverage::NearlyOpaque => Self::Opaque,
            Coverage::SeeThrough if cull == Some(Face::Front) => Self::SeeThroughFarSide,
            Coverage::SeeThrough | Coverage::Ghost => Self::SeeThroughNearSide,
        }
    }
}

pub struct Planner<'a> {
    shapes: &'a Shapes,
    model: &'a GpuModel,
    model_shading: Shading,
    size: TargetSize,
    /// The triangles that one instance may spend.
    budget: usize,
    draft: Draft,
}

impl<'a> Planner<'a> {
    /// `shapes` must have every shape that the list names.
    pub fn new(
        gpu: &Gpu,
        shapes: &'a Shapes,
        model: &'a GpuModel,
        list: &DrawList,
        size: TargetSize,
        detail: Detail,
    ) -> Self {
        let model_count = list.instances().filter(|instance| instance.mesh == MeshId::Model).count();
        let budget = match detail {
            Detail::Whole => usize::MAX,
            Detail::Budget(total) => total / model_count.max(1),
        };
        let model_shading = match list.shading {
            Shading::Wireframe if !gpu.can_draw_wireframe() => Shading::Smooth,
            shading => shading,
        };
        Self { shapes, model, model_shading, size, budget, draft: Draft::default() }
    }

    pub fn add_view(&mut self, view: &View) {
        let Some(viewport) = Viewport::of(view.rect, self.size) else { return };
        let first_call = self.draft.calls.len();
        for instance in &view.instances {
            self.add_instance(view, viewport, instance);
        }
        self.add_lines(view, viewport, LinePass::Behind);
        self.add_lines(view, viewport, LinePass::InFront);
        self.draft.calls[first_call..].sort_by_key(|call| DrawOrder::of(call.pass));
    }

    pub fn finish(self) -> Draft {
        self.draft
    }

    fn add_instance(&mut self, view: &View, viewport: Viewport, instance: &Instance) {
        let model = self.shapes.get(instance.mesh).unwrap_or(self.model);
        let shading = if instance.mesh == MeshId::Model { self.model_shading } else { Shading::Smooth };
        let placed = Placed { view, viewport, instance, shading, pixels_per_point: self.size.pixels_per_point };

        let choice = visible::choose(&model.levels, placed.clip_from_mesh(), view.points_per_unit, self.budget);
        let Some(visible::VisiblePart { level, runs }) = choice else { return };
        if level.rank != Rank::Whole {
            self.draft.is_reduced = true;
        }
        // All the batches of a level have the same primitive.
        let Some(first_run) = runs.first() else { return };
        let primitive = first_run.batch.primitive;

        let uniform = placed.uniform(level, primitive);
        let uniform_offset = self.add_uniform(&uniform);
        let repeats = if primitive == Primitive::Dots { uniform.dot_side.pow(2) } else { 1 };
        for run in runs {
            for pass in placed.passes(run.batch, level) {
                self.draft.calls.push(Call {
                    viewport,
                    pass: Pass::Mesh(pass),
                    geometry: Geometry::Batch { batch: Arc::clone(run.batch), uniform_offset, repeats },
                    range: run.range.clone(),
                    cost: run.cost() * repeats as usize,
                });
            }
        }
    }

    /// Gives the offset at which the uniform will lie in the plan's buffer.
    fn add_uniform(&mut self, uniform: &InstanceUniform) -> u32 {
        let uniforms = &mut self.draft.uniforms;
        let offset = uniforms.len();
        uniforms.extend(bytemuck::bytes_of(uniform));
        uniforms.resize(offset + UNIFORM_STRIDE, 0);
        offset as u32
    }

    /// Adds one call for all the view's lines that show in this pass.
    fn add_lines(&mut self, view: &View, viewport: Viewport, pass: LinePass) {
        let vertices: &mut Vec<LineVertex> = &mut self.draft.line_vertices;
        let start = vertices.len() as u32;
        for line in &view.lines {
            let opacity = match (pass, line.occlusion) {
                (LinePass::InFront, Occlusion::Veiled) => {
                    // It is drawn whole where nothing else is, and then see-through wherever it is the nearest.
                    let first = vertices.len();
                    lines::widen(line, 1.0, view, self.size.pixels_per_point, vertices);
                    vertices[first..].iter_mut().for_each(LineVertex::send_to_back);
                    VEILED_OPACITY
                }
                (LinePass::InFront, _) => 1.0,
                (LinePass::Behind, Occlusion::Faint) => FAINT_OPACITY,
                (LinePass::Behind, Occlusion::Hidden | Occlusion::Veiled) => continue,
            };
            lines::widen(line, opacity, view, self.size.pixels_per_point, vertices);
        }
        let range = start..vertices.len() as u32;
        if !range.is_empty() {
            let cost = range.len() / 3;
            self.draft.calls.push(Call { viewport, pass: Pass::Lines(pass), geometry: Geometry::Lines, range, cost });
        }
    }
}
