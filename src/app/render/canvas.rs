//! The buffers that one tile is drawn into, and the passes that work on them.

use std::cmp::Reverse;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use egui::Color32;
use glam::UVec2;
use wgpu::{BindingResource, CommandEncoder, TextureFormat, TextureView};

use super::filters::{Filter, Inputs, OCCLUSION_FORMAT};
use super::passes::{LAYERS, Stage};
use super::ssao::{OCCLUSION_TEXEL, SsaoUniform};
use super::target::{self, Attachments, DEPTH_FORMAT, DepthEnd, DepthStart};
use super::tiles::Tile;
use super::{Plan, Renderer, layouts};

/// Mirrors `Resolve` in `resolve.wgsl`, which documents the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct ResolveUniform {
    canvas_corner: [i32; 2],
    supersampling: u32,
    padding: u32,
}

pub struct Canvas {
    /// Size in output pixels, before supersampling.
    pub size: UVec2,
    pub supersampling: u32,
    colour: TextureView,
    depth: TextureView,
    /// The ambient occlusion (SSAO) buffer. It and its blurred copy have half the canvas's resolution.
    occlusion: TextureView,
    blurred_occlusion: TextureView,
    /// One depth buffer for each depth-peeling layer. Allocated when a transparent surface is first drawn.
    layers: Vec<TextureView>,
}

impl Canvas {
    pub fn new(renderer: &Renderer, size: UVec2, supersampling: u32) -> Self {
        let pixels = (size * supersampling).to_array();
        let occlusion_pixels = pixels.map(|side| side.div_ceil(OCCLUSION_TEXEL));
        Self {
            size,
            supersampling,
            colour: renderer.attachment("canvas colour", pixels, renderer.format),
            depth: renderer.attachment("canvas depth", pixels, DEPTH_FORMAT),
            occlusion: renderer.attachment("SSAO", occlusion_pixels, OCCLUSION_FORMAT),
            blurred_occlusion: renderer.attachment("blurred SSAO", occlusion_pixels, OCCLUSION_FORMAT),
            layers: Vec::new(),
        }
    }

    pub fn pixels(&self) -> [u32; 2] {
        (self.size * self.supersampling).to_array()
    }

    /// Issues a range of the plan's draw calls in one render pass. The plan's first call clears the canvas.
    pub fn draw(&mut self, encoder: &mut CommandEncoder, renderer: &Renderer, plan: &Plan, calls: Range<usize>) {
        let stage = plan.stage(calls.start);
        if matches!(stage, Stage::LayerDepth(_)) && self.layers.is_empty() {
            let layer_depth = |_| renderer.attachment("depth-peeling layer", self.pixels(), DEPTH_FORMAT);
            self.layers = (0..LAYERS).map(layer_depth).collect();
        }
        let is_stage_new = calls.start == 0 || plan.stage(calls.start - 1) != stage;
        let mut clear = (calls.start == 0).then_some(Color32::TRANSPARENT);
        // This stage has attachments of its own, so the canvas needs a pass just to be cleared.
        if let (Stage::LayerDepth(_), Some(_)) = (stage, clear) {
            let canvas = Attachments { colour: Some(&self.colour), depth: &self.depth };
            target::begin_pass(encoder, "clear canvas", &canvas, clear.take(), (DepthStart::Cleared, DepthEnd::Stored));
        }
        let mut depth_start = if clear.is_some() { DepthStart::Cleared } else { DepthStart::Kept };
        // SSAO reads the depths of the lit stage.
        let is_last = calls.end == plan.call_count() && stage != Stage::Lit;
        let depth_end = if is_last { DepthEnd::Discarded } else { DepthEnd::Stored };
        let mut attachments = Attachments { colour: Some(&self.colour), depth: &self.depth };
        let mut limits = None;
        match stage {
            Stage::LayerDepth(layer) => {
                attachments = Attachments { colour: None, depth: &self.layers[layer] };
                depth_start = if is_stage_new { DepthStart::Cleared } else { DepthStart::Kept };
                // The first layer has no near limit: a new texture holds zero, which is nearer than any depth.
                let nearer = match layer.checked_sub(1) {
                    Some(previous) => self.layers[previous].clone(),
                    None => renderer.attachment("depth-peeling zero limit", [1, 1], TextureFormat::R8Unorm),
                };
                limits = Some(bind_peel_limits(renderer, &nearer, &self.depth));
            }
            Stage::BeyondLayers => limits = Some(bind_peel_limits(renderer, &self.layers[LAYERS - 1], &self.layers[0])),
            Stage::Layer(Reverse(layer)) => attachments.depth = &self.layers[layer],
            _ => {}
        }
        let mut pass = target::begin_pass(encoder, "draw canvas stage", &attachments, clear, (depth_start, depth_end));
        if let Some(limits) = &limits {
            pass.set_bind_group(2, limits, &[]);
        }
        plan.issue(&mut pass, calls);
    }

    /// Runs one SSAO pass. [`Filter::Surface`] must come after [`Filter::Occlusion`] and [`Filter::Blur`].
    pub fn filter(&self, encoder: &mut CommandEncoder, renderer: &mut Renderer, filter: Filter, ssao: SsaoUniform) {
        let (second, target) = match filter {
            Filter::Occlusion => (&self.blurred_occlusion, &self.occlusion),
            Filter::Blur => (&self.occlusion, &self.blurred_occlusion),
            _ => (&self.blurred_occlusion, &self.colour),
        };
        let inputs = Inputs { uniform: bytemuck::bytes_of(&ssao), first: &self.depth, second };
        renderer.filters.run(encoder, filter, &inputs, target, None);
    }

    pub fn resolve(&self, encoder: &mut CommandEncoder, renderer: &mut Renderer, tile: Tile, picture: &TextureView) {
        let uniform =
            ResolveUniform { canvas_corner: tile.canvas_corner.into(), supersampling: self.supersampling, padding: 0 };
        let inputs = Inputs { uniform: bytemuck::bytes_of(&uniform), first: &self.colour, second: &self.colour };
        renderer.filters.run(encoder, Filter::Resolve, &inputs, picture, Some(tile.rect));
    }
}

fn bind_peel_limits(renderer: &Renderer, nearer: &TextureView, further: &TextureView) -> wgpu::BindGroup {
    let resources = [nearer, further].map(BindingResource::TextureView);
    layouts::bind(&renderer.gpu.device, "depth-peeling limits", &renderer.pipelines.peel_limits_layout, resources)
}
