//! A picture as draw calls, which can be issued all at once or a few at a time.

use std::ops::Range;
use std::sync::Arc;

use egui::{Pos2, Rect};
use wgpu::{BufferUsages, CommandEncoder, TextureView};

use super::lines::LineVertex;
use super::meshes::GpuBatch;
use super::passes::{Pass, Stage};
use super::pipelines::{InstanceUniform, Pipelines};
use super::ssao::SsaoView;
use super::target::{self, Attachments, DepthEnd, DepthStart, FURTHEST_DEPTH};
use super::{Gpu, TargetSize, layouts};

/// Spacing of the instance uniforms in their buffer, in bytes. Every adapter accepts dynamic offsets that are multiples
/// of this.
pub(super) const UNIFORM_STRIDE: usize = 256;

/// A view's part of the target, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Viewport {
    /// Converts `rect` from points to pixels, and clips it to the target. Returns `None` if the result is less than one
    /// pixel wide or high.
    pub fn of(rect: Rect, size: TargetSize) -> Option<Self> {
        let target = Rect::from_min_size(Pos2::ZERO, size.pixels.map(|side| side as f32).into());
        let shown = (rect * size.pixels_per_point).intersect(target);
        if shown.width() >= 1.0 && shown.height() >= 1.0 {
            Some(Self { left: shown.left(), top: shown.top(), width: shown.width(), height: shown.height() })
        } else {
            None
        }
    }
}

pub(super) struct DrawCall {
    pub viewport: Viewport,
    pub stage: Stage,
    pub pass: Pass,
    pub geometry: Geometry,
    /// The index range, or the vertex range for non-indexed geometry.
    pub range: Range<u32>,
    /// Number of triangles or dots drawn.
    pub cost: usize,
    /// Whether it fills so many pixels that it is a slice by itself, whatever its cost.
    pub fills_slice: bool,
}

/// The source of a draw call's vertices.
pub(super) enum Geometry {
    /// The plan's line vertex buffer.
    Lines,
    Batch {
        batch: Arc<GpuBatch>,
        /// Byte offset of the instance's uniform.
        uniform_offset: u32,
        /// GPU instance count. Dots and wireframe edges are widened by drawing them several times, a pixel apart. For
        /// anything else the count is 1.
        repeats: u32,
    },
}

/// The contents of a [`Plan`], before its uniforms and line vertices are uploaded to the GPU.
#[derive(Default)]
pub(super) struct Draft {
    pub calls: Vec<DrawCall>,
    /// Each instance has an [`InstanceUniform`] here, at a multiple of [`UNIFORM_STRIDE`].
    pub uniforms: Vec<u8>,
    pub line_vertices: Vec<LineVertex>,
    pub ssao_view: Option<SsaoView>,
    pub is_reduced: bool,
}

/// A draw call with its compiled pipeline.
struct ReadyCall {
    pipeline: wgpu::RenderPipeline,
    call: DrawCall,
}

/// The draw calls and GPU buffers for one picture, or for one tile of it.
pub struct Plan {
    /// The draw calls, sorted by stage.
    calls: Vec<ReadyCall>,
    uniforms: wgpu::BindGroup,
    line_vertices: wgpu::Buffer,
    pub(super) ssao_view: Option<SsaoView>,
    is_reduced: bool,
}

/// How much geometry a frame draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Triangles and dots, counted once for each pass that draws them.
    pub primitives: usize,
    /// Whether the model is drawn with fewer than all its triangles.
    pub is_reduced: bool,
}

impl Plan {
    pub(super) fn new(gpu: &Gpu, pipelines: &mut Pipelines, draft: Draft) -> Self {
        let Draft { calls, uniforms, line_vertices, ssao_view, is_reduced } = draft;
        Self {
            uniforms: bind_uniforms(gpu, &pipelines.instance_layout, uniforms),
            line_vertices: gpu.buffer("line vertices", bytemuck::cast_slice(&line_vertices), BufferUsages::VERTEX),
            calls: calls.into_iter().map(|call| ReadyCall { pipeline: pipelines.get(call.pass), call }).collect(),
            ssao_view,
            is_reduced,
        }
    }

    pub fn work(&self) -> Work {
        Work { primitives: self.cost_of(0..self.calls.len()), is_reduced: self.is_reduced }
    }

    pub(super) fn cost_of(&self, calls: Range<usize>) -> usize {
        self.calls[calls].iter().map(|ready| ready.call.cost).sum()
    }

    pub(super) fn call_count(&self) -> usize {
        self.calls.len()
    }

    /// Draws a [`Quality::Quick`] plan in one render pass, over what the target holds.
    pub fn draw(&self, encoder: &mut CommandEncoder, colour: &TextureView, depth: &TextureView) {
        let attachments = Attachments { colour: Some(colour), depth };
        let mut pass =
            target::begin_pass(encoder, "quick frame", &attachments, None, (DepthStart::Cleared, DepthEnd::Discarded));
        self.issue(&mut pass, 0..self.calls.len());
    }

    pub(super) fn stage(&self, call: usize) -> Stage {
        self.calls[call].call.stage
    }

    /// The range of calls for each render pass.
    pub(super) fn render_passes(&self) -> Vec<Range<usize>> {
        let mut passes = Vec::new();
        let mut start = 0;
        for calls in self.calls.chunk_by(|a, b| a.call.stage.shares_pass_with(b.call.stage)) {
            passes.push(start..start + calls.len());
            start += calls.len();
        }
        passes
    }

    /// Takes draw calls from the start of `calls` until they total at least `budget` triangles or none is left, and
    /// returns the index after the last one taken. Takes at least one call, unless `calls` is empty, and all of them if
    /// `budget` is `usize::MAX`.
    pub(super) fn end_of_slice(&self, calls: Range<usize>, budget: usize) -> usize {
        let mut end = calls.start;
        let mut spent = 0;
        while end < calls.end && spent < budget.max(1) {
            let call = &self.calls[end].call;
            spent = if call.fills_slice && budget < usize::MAX { budget } else { spent + call.cost };
            end += 1;
        }
        end
    }

    pub(super) fn issue(&self, render_pass: &mut wgpu::RenderPass<'_>, calls: Range<usize>) {
        for ReadyCall { pipeline, call } in &self.calls[calls] {
            let Viewport { left, top, width, height } = call.viewport;
            render_pass.set_viewport(left, top, width, height, 0.0, FURTHEST_DEPTH);
            render_pass.set_pipeline(pipeline);
            match &call.geometry {
                Geometry::Lines => {
                    render_pass.set_vertex_buffer(0, self.line_vertices.slice(..));
                    render_pass.draw(call.range.clone(), 0..1);
                }
                Geometry::Batch { batch, uniform_offset, repeats } => {
                    render_pass.set_bind_group(0, &self.uniforms, &[*uniform_offset]);
                    batch.draw(render_pass, call.range.clone(), *repeats);
                }
            }
        }
    }
}

/// Uploads the instance uniforms. Each draw call selects one with a dynamic offset.
fn bind_uniforms(gpu: &Gpu, layout: &wgpu::BindGroupLayout, mut uniforms: Vec<u8>) -> wgpu::BindGroup {
    // A binding must not be empty, even if nothing is drawn.
    if uniforms.is_empty() {
        uniforms.resize(UNIFORM_STRIDE, 0);
    }
    let buffer = gpu.buffer("instance uniforms", &uniforms, BufferUsages::UNIFORM);
    let size = wgpu::BufferSize::new(size_of::<InstanceUniform>() as u64);
    let resource = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &buffer, offset: 0, size });
    layouts::bind(&gpu.device, "instance uniforms", layout, [resource])
}
