//! Turns a draw list into draw calls, and puts them in the order in which they must be drawn.

use std::sync::Arc;

use trackball_mesh::lod::{Rank, Shading};

use super::lines::{self, LineVertex};
use super::passes::{LinePass, Pass, Stage};
use super::pipelines::InstanceUniform;
use super::placed::PlacedInstance;
use super::plan::{Draft, DrawCall, Geometry, UNIFORM_STRIDE, Viewport};
use super::shapes::Shapes;
use super::ssao::SsaoView;
use super::visible::{self, VisiblePart};
use super::{DrawList, GpuModel, Instance, MeshId, Occlusion, Quality, TargetSize, View};

/// A transparent surface that may fill more pixels than this is drawn in several calls, so that slices stay short.
const MAX_PIXELS_PER_CALL: f32 = 6e6;
const MAX_PIECES: f32 = 64.0;

/// Opacity of the occluded parts of an [`Occlusion::Faint`] line.
const FAINT_OPACITY: f32 = 0.3;

/// How much of the model to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Whole,
    /// An approximate count of primitives in all passes, shared between all the model's instances.
    Budget(usize),
}

/// Index of the LOD at which all the model's instances are drawn.
#[derive(Clone, Copy, Debug)]
pub struct LevelChoice(usize);

/// How the model is drawn, apart from its level of detail.
#[derive(Clone, Copy)]
pub struct Look {
    pub shading: Shading,
    pub quality: Quality,
    pub pixels_per_point: f32,
}

impl Look {
    fn of<'a>(self, view: &'a View, instance: &'a Instance) -> PlacedInstance<'a> {
        let shading = if instance.mesh == MeshId::Model { self.shading } else { Shading::Smooth };
        PlacedInstance { view, instance, shading, pixels_per_point: self.pixels_per_point, quality: self.quality }
    }
}

impl LevelChoice {
    /// Divides the budget equally between the model's instances, picks a LOD for each, and returns the coarsest of those.
    pub fn new(list: &DrawList, model: &GpuModel, detail: Detail, look: Look) -> Self {
        let Detail::Budget(total) = detail else { return Self(0) };
        let is_model = |instance: &&Instance| instance.mesh == MeshId::Model;
        let budget = total / list.instances().filter(is_model).count().max(1);
        let mut index = 0;
        for view in &list.views {
            for instance in view.instances.iter().filter(is_model) {
                let placed = look.of(view, instance);
                index =
                    index.max(visible::choose(&model.levels, |level| placed.cost(level), view.points_per_unit, budget));
            }
        }
        Self(index)
    }
}

pub struct Planner<'a> {
    /// The built-in meshes, such as arrowheads. They must include every shape that the views use.
    pub shapes: &'a Shapes,
    pub model: &'a GpuModel,
    pub look: Look,
    pub level: LevelChoice,
    pub size: TargetSize,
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
        let level = match self.shapes.get(instance.mesh) {
            Some(shape) => shape.levels.first(),
            None => self.model.levels.get(self.level.0),
        };
        let Some(level) = level else { return };
        let placed = self.look.of(view, instance);
        let VisiblePart { level, runs } = VisiblePart::new(level, placed.clip_from_mesh());
        if level.rank != Rank::Whole {
            self.draft.is_reduced = true;
        }
        // All the batches of a level have the same primitive.
        let Some(first_run) = runs.first() else { return };
        let primitive = first_run.batch.primitive;

        let uniform = placed.uniform(level, primitive, viewport);
        let uniform_offset = self.add_uniform(&uniform);
        for run in runs {
            for (stage, pass) in placed.passes(run.batch, level) {
                let repeats = placed.repeats(pass, level);
                if stage == Stage::Lit {
                    self.draft.ssao_view = Some(SsaoView { primitive, level });
                }
                // A few large transparent triangles can take longer than a million small ones.
                let filled_pixels = run.batch.transparency.depth * viewport.width * viewport.height;
                let piece_count = (filled_pixels / MAX_PIXELS_PER_CALL).ceil().clamp(1.0, MAX_PIECES) as usize;
                let piece_length =
                    if piece_count == 1 { run.range.len() } else { 3 * run.cost().div_ceil(piece_count) };
                for start in run.range.clone().step_by(piece_length.max(1)) {
                    let range = start..run.range.end.min(start + piece_length as u32);
                    self.draft.calls.push(DrawCall {
                        viewport,
                        stage,
                        pass: Pass::Mesh(pass),
                        geometry: Geometry::Batch { batch: Arc::clone(run.batch), uniform_offset, repeats },
                        cost: run.batch.cost(range.clone()) * repeats as usize,
                        range,
                        fills_slice: piece_count > 1,
                    });
                }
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
                fills_slice: false,
            });
        }
    }
}
