//! A full-quality frame, with SSAO and order-independent transparency.
//!
//! The frame is drawn off screen: in motion all at once, and at rest a tile at a time, in slices whose size the caller
//! chooses.

use std::collections::VecDeque;
use std::ops::Range;

use wgpu::{CommandEncoder, TextureView};

use super::canvas::Canvas;
use super::filters::Filter;
use super::passes::Stage;
use super::planner::LevelChoice;
use super::ssao::{self, SsaoUniform};
use super::tiles::{Tile, Tiling};
use super::{Background, Detail, DrawList, GpuModel, Plan, Quality, Renderer, TargetSize, Work};

/// Preferred tile side on a software driver, in pixels. One drawing step on such a tile takes some tens of
/// milliseconds.
const SOFTWARE_TILE_SIDE: u32 = 520;
const HARDWARE_TILE_SIDE: u32 = 2048;

/// On a software driver, tiles are twice as wide and high for a model with at least this many triangles. A triangle
/// that crosses a tile boundary is drawn once per tile, so larger tiles save work.
const HEAVY_TRIANGLES: usize = 500_000;

/// Canvas pixels per output pixel, along each axis.
const SUPERSAMPLING: u32 = 2;

pub struct ProgressiveFrame {
    pub size: TargetSize,
    /// The result, once the frame [`is_done`](Self::is_done).
    pub picture: TextureView,
    canvas: Option<Canvas>,
    /// One plan for each tile. [`Step::Draw`] holds an index into this list.
    plans: Vec<Plan>,
    steps: VecDeque<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    /// One sample for each pixel.
    Native,
    Supersampled,
    /// The same picture as `Supersampled`, in less memory and shorter steps. It takes longer in all, because each tile
    /// has margins, and draws every triangle that touches it.
    SupersampledInTiles,
}

enum Step {
    Background(Background),
    /// Issues a range of one plan's draw calls in one render pass.
    Draw {
        plan: usize,
        calls: Range<usize>,
    },
    Filter(Filter, SsaoUniform),
    Resolve(Tile),
}

impl ProgressiveFrame {
    pub fn new(renderer: &Renderer, size: TargetSize) -> Self {
        let picture = renderer.attachment("progressive frame", size.pixels, renderer.format);
        Self { size, picture, canvas: None, plans: Vec::new(), steps: VecDeque::new() }
    }

    /// Discards any unfinished frame, and queues the steps that draw `list`.
    pub fn begin(
        &mut self,
        renderer: &mut Renderer,
        list: &DrawList,
        model: &GpuModel,
        detail: Detail,
        sampling: Sampling,
    ) -> Work {
        self.plans.clear();
        self.steps = VecDeque::from([Step::Background(list.background)]);
        let Some(view) = list.views.first() else { return Work::default() };

        // A dot is drawn once for each of its pixels, so supersampling would take four times as long.
        let supersampling = if model.has_dots() || sampling == Sampling::Native { 1 } else { SUPERSAMPLING };
        let preferred_side = if sampling != Sampling::SupersampledInTiles {
            u32::MAX
        } else if !renderer.gpu.is_software() {
            HARDWARE_TILE_SIDE
        } else if model.finest_cost() < HEAVY_TRIANGLES {
            SOFTWARE_TILE_SIDE
        } else {
            2 * SOFTWARE_TILE_SIDE
        };
        let longest_side = renderer.gpu.device.limits().max_texture_dimension_2d / supersampling;
        let area = self.area_of(list);
        let tiling = Tiling::new(area.pixels, ssao::radius_pixels(view, area), preferred_side, longest_side);
        self.canvas.take_if(|canvas| (canvas.size, canvas.supersampling) != (tiling.canvas(), supersampling));
        let canvas = self.canvas.get_or_insert_with(|| Canvas::new(renderer, tiling.canvas(), supersampling));
        let pixels_per_point = self.size.pixels_per_point * supersampling as f32;
        let canvas_size = TargetSize { pixels: canvas.pixels(), pixels_per_point };

        // The level of detail is chosen for the whole picture, so that it does not differ from tile to tile.
        let look = renderer.look(list, canvas_size, Quality::Fine);
        let level = LevelChoice::new(list, model, detail, look);
        let mut work = Work::default();
        for tile in tiling.tiles() {
            let cropped = tiling.crop(list, tile, self.size.pixels_per_point);
            let plan = renderer.plan(&cropped, model, canvas_size, level, look);
            work.primitives += plan.work().primitives;
            work.is_reduced |= plan.work().is_reduced;
            let ssao = plan.ssao_view.map(|model| (model.filter(), model.uniform(view, area, supersampling)));
            self.add_tile(tile, plan, ssao);
        }
        work
    }

    /// The top-left part of the picture that holds all the views. The rest is only background.
    fn area_of(&self, list: &DrawList) -> TargetSize {
        let corner = list.views.iter().fold(egui::Pos2::ZERO, |corner, view| corner.max(view.rect.max));
        let corner = (corner * self.size.pixels_per_point).round();
        TargetSize { pixels: [0, 1].map(|axis| (corner[axis] as u32).clamp(1, self.size.pixels[axis])), ..self.size }
    }

    fn add_tile(&mut self, tile: Tile, plan: Plan, ssao: Option<(Filter, SsaoUniform)>) {
        if plan.call_count() == 0 {
            return;
        }
        for calls in plan.render_passes() {
            let stage = plan.stage(calls.start);
            self.steps.push_back(Step::Draw { plan: self.plans.len(), calls });
            if let (Stage::Lit, Some((filter, uniform))) = (stage, ssao) {
                if filter == Filter::Surface {
                    self.steps.extend([Filter::Occlusion, Filter::Blur].map(|filter| Step::Filter(filter, uniform)));
                }
                self.steps.push_back(Step::Filter(filter, uniform));
            }
        }
        self.steps.push_back(Step::Resolve(tile));
        self.plans.push(plan);
    }

    /// Draws one step, of at most about `budget` primitives, and waits for it. Returns the number that it drew.
    pub fn advance(&mut self, renderer: &mut Renderer, budget: usize) -> usize {
        let mut encoder = renderer.gpu.encoder("progressive frame step");
        let primitives = self.record_step(&mut encoder, renderer, budget);
        renderer.gpu.finish(encoder);
        // Frames are seldom drawn step by step, so free the canvas's memory instead of keeping it for the next one.
        if self.is_done() {
            self.canvas = None;
        }
        primitives
    }

    /// Records all the remaining steps, for the caller to submit.
    pub fn record(&mut self, renderer: &mut Renderer) -> CommandEncoder {
        let mut encoder = renderer.gpu.encoder("progressive frame");
        while !self.is_done() {
            self.record_step(&mut encoder, renderer, usize::MAX);
        }
        encoder
    }

    pub fn is_done(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn steps_left(&self) -> usize {
        self.steps.len()
    }

    fn record_step(&mut self, encoder: &mut CommandEncoder, renderer: &mut Renderer, budget: usize) -> usize {
        let mut primitives = 0;
        match (self.steps.pop_front(), &mut self.canvas) {
            (Some(Step::Background(background)), _) => {
                renderer.fill_background(encoder, &self.picture, background, self.size.pixels_per_point);
            }
            (Some(Step::Draw { plan, calls }), Some(canvas)) => {
                let end = self.plans[plan].end_of_slice(calls.clone(), budget);
                canvas.draw(encoder, renderer, &self.plans[plan], calls.start..end);
                primitives = self.plans[plan].cost_of(calls.start..end);
                if end < calls.end {
                    self.steps.push_front(Step::Draw { plan, calls: end..calls.end });
                }
            }
            (Some(Step::Filter(filter, uniform)), Some(canvas)) => canvas.filter(encoder, renderer, filter, uniform),
            (Some(Step::Resolve(tile)), Some(canvas)) => canvas.resolve(encoder, renderer, tile, &self.picture),
            (None, _) | (_, None) => {}
        }
        // Drop the plans, since they hold references that keep the model's buffers allocated.
        if self.is_done() {
            self.plans.clear();
        }
        primitives
    }
}
