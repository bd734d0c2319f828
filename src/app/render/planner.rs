//! Turns a draw list into draw calls, and puts them in the order in which they must be drawn.

use std::sync::Arc;

use glam::DMat4;
use trackball_mesh::lod::{Primitive, Rank, Shading};

use super::lines::{self, LineVertex};
use super::passes::{Facets, LinePass, Pass, Stage};
use super::pipelines::InstanceUniform;
use super::placed::PlacedInstance;
use super::plan::{Draft, DrawCall, Geometry, UNIFORM_STRIDE, Viewport};
use super::shapes::Shapes;
use super::ssao::SsaoView;
use super::visible::{self, VisiblePart};
use super::{DrawList, GpuModel, Instance, MeshId, Occlusion, Quality, TargetSize, View};

/// Wireframe edges are one pixel wide, so on a supersampled canvas each is drawn this many times, a pixel apart.
const FINE_WIRE_REPEATS: u32 = 3;

/// Opacity of the occluded parts of an [`Occlusion::Faint`] line.
const FAINT_OPACITY: f32 = 0.3;

/// How much of the model to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Whole,
    /// An approximate triangle count, shared between all the model's instances.
    Budget(usize),
}

/// Index of the LOD at which all the model's instances are drawn.
#[derive(Clone, Copy, Debug)]
pub struct LevelChoice(usize);

impl LevelChoice {
    /// Divides the triangle budget equally between the model's instances, picks a LOD for each, and returns the
    /// coarsest of those.
    pub fn new(list: &DrawList, model: &GpuModel, detail: Detail) -> Self {
        let Detail::Budget(total) = detail else { return Self(0) };
        let is_model = |instance: &&Instance| instance.mesh == MeshId::Model;
        let budget = total / list.instances().filter(is_model).count().max(1);
        let mut index = 0;
        for view in &list.views {
            for instance in view.instances.iter().filter(is_model) {
                let clip_from_mesh = view.clip_from_world * DMat4::from(instance.world_from_mesh);
                index = index.max(visible::choose(&model.levels, clip_from_mesh, view.points_per_unit, budget));
            }
        }
        Self(index)
    }
}

pub struct Planner<'a> {
    /// The built-in meshes, such as arrowheads. They must include every shape that the views use.
    pub shapes: &'a Shapes,
    pub model: &'a GpuModel,
    pub model_shading: Shading,
    pub level: LevelChoice,
    pub size: TargetSize,
    pub quality: Quality,
    pub draft: Draft,
}

impl Planner<'_> {
    pub fn add_view(&mut self, view: &View) {
        let Some(viewport) = Viewport::of(view.rect, self.size) else { return };
        for instance in &view.instances {
            self.add_instance(view, viewport, instance);
        }
        self.add_lines(view, viewport, LinePass::Behind);
        self.add_lines(view, viewport, LinePass::InFront);
    }

    pub fn finish(mut self) -> Draft {
        self.draft.calls.sort_by_key(|call| call.stage);
        self.draft
    }

    fn add_instance(&mut self, view: &View, viewport: Viewport, instance: &Instance) {
        let (level, shading) = match self.shapes.get(instance.mesh) {
            Some(shape) => (shape.levels.first(), Shading::Smooth),
            None => (self.model.levels.get(self.level.0), self.model_shading),
        };
        let Some(level) = level else { return };
        let pixels_per_point = self.size.pixels_per_point;
        let placed = PlacedInstance { view, viewport, instance, shading, pixels_per_point, quality: self.quality };
        let VisiblePart { level, runs } = VisiblePart::new(level, placed.clip_from_mesh());
        if level.rank != Rank::Whole {
            self.draft.is_reduced = true;
        }
        // All the batches of a level have the same primitive.
        let Some(first_run) = runs.first() else { return };
        let primitive = first_run.batch.primitive;

        let uniform = placed.uniform(level, primitive);
        let uniform_offset = self.add_uniform(&uniform);
        for run in runs {
            for (stage, pass) in placed.passes(run.batch, level) {
                let repeats = match (primitive, pass.facets, self.quality) {
                    (Primitive::Dots, ..) => uniform.dot_side.pow(2),
                    (_, Facets::Edges, Quality::Fine) => FINE_WIRE_REPEATS,
                    _ => 1,
                };
                if stage == Stage::Lit {
                    self.draft.ssao_view = Some(SsaoView { primitive, level });
                }
                self.draft.calls.push(DrawCall {
                    viewport,
                    stage,
                    pass: Pass::Mesh(pass),
                    geometry: Geometry::Batch { batch: Arc::clone(run.batch), uniform_offset, repeats },
                    range: run.range.clone(),
                    cost: run.cost() * repeats as usize,
                });
            }
        }
    }

    /// Appends an instance's uniform data to the uniform buffer, and returns its byte offset there.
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
        if let (Some(shadow), LinePass::InFront) = (&view.shadow, pass) {
            lines::fill(shadow, view, vertices);
        }
        for line in &view.lines {
            let opacity = match (pass, line.occlusion) {
                (LinePass::InFront, _) => 1.0,
                (LinePass::Behind, Occlusion::Faint) => FAINT_OPACITY,
                (LinePass::Behind, Occlusion::Hidden) => continue,
            };
            lines::widen(line, opacity, view, self.size.pixels_per_point, vertices);
        }
        let range = start..vertices.len() as u32;
        if !range.is_empty() {
            let cost = range.len() / 3;
            self.draft.calls.push(DrawCall {
                viewport,
                stage: Stage::Lines,
                pass: Pass::Lines(pass),
                geometry: Geometry::Lines,
                range,
                cost,
            });
        }
    }
}
