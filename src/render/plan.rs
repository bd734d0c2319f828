//! A picture as draw calls, which can be issued all at once or a few at a time.

use std::ops::Range;
use std::sync::Arc;

use egui::{Color32, Pos2, Rect};
use wgpu::{BufferUsages, LoadOp, StoreOp};

use super::lines::LineVertex;
use super::meshes::GpuBatch;
use super::pipelines::{InstanceUniform, Pass, Pipelines};
use super::{Attachments, Edges, Gpu, TargetSize, target};

/// Every adapter can bind uniforms at multiples of this many bytes.
pub(super) const UNIFORM_STRIDE: usize = 256;

/// Depth runs from 0 at the nearest that is drawn to this at the furthest.
const FURTHEST_DEPTH: f32 = 1.0;

/// This depth is beyond all that is solid, and still before the background.
pub(super) const BACK_DEPTH: f32 = 0.9999;

/// A view's part of the target, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Viewport {
    /// `rect` is in points. There is no viewport if less than a pixel of it lies on the target.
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

/// One draw call.
pub(super) struct Call {
    pub viewport: Viewport,
    pub pass: Pass,
    pub geometry: Geometry,
    /// The indices to draw, or the vertices where there are no indices.
    pub range: Range<u32>,
    /// The triangles or dots that it draws.
    pub cost: usize,
}

/// Where a call's vertices are.
pub(super) enum Geometry {
    /// They are among the plan's own line vertices.
    Lines,
    Batch {
        batch: Arc<GpuBatch>,
        /// Where its instance's uniform lies, in bytes.
        uniform_offset: u32,
        /// A wide dot is drawn once for each of its pixels, and anything else once.
        repeats: u32,
    },
}

/// A plan whose data is still in main memory.
#[derive(Default)]
pub(super) struct Draft {
    pub calls: Vec<Call>,
    /// Each instance has an [`InstanceUniform`] here, at a multiple of [`UNIFORM_STRIDE`].
    pub uniforms: Vec<u8>,
    pub line_vertices: Vec<LineVertex>,
    pub is_reduced: bool,
}

/// A call with the pipeline for its pass.
struct ReadyCall {
    pipeline: wgpu::RenderPipeline,
    call: Call,
}

/// All that the GPU needs to draw one picture.
pub struct Plan {
    background: Color32,
    calls: Vec<ReadyCall>,
    uniforms: wgpu::BindGroup,
    line_vertices: wgpu::Buffer,
    /// Whether any instance of the model is drawn with fewer than all its triangles.
    pub is_reduced: bool,
}

impl Plan {
    pub(super) fn new(gpu: &Gpu, pipelines: &mut Pipelines, draft: Draft, background: Color32, edges: Edges) -> Self {
        let Draft { calls, uniforms, line_vertices, is_reduced } = draft;
        Self {
            background,
            uniforms: bind_uniforms(gpu, &pipelines.instance_layout, uniforms),
            line_vertices: gpu.buffer(bytemuck::cast_slice(&line_vertices), BufferUsages::VERTEX),
            calls: calls
                .into_iter()
                .map(|call| ReadyCall { pipeline: pipelines.get(call.pass, edges), call })
                .collect(),
            is_reduced,
        }
    }

    /// The triangles and dots that it draws in all.
    pub fn cost(&self) -> usize {
        self.calls.iter().map(|ready| ready.call.cost).sum()
    }

    pub fn call_count(&self) -> usize {
        self.calls.len()
    }

    /// Draws from the call `first` until about `budget` triangles are spent, and gives the call to go on from.
    pub fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Attachments<'_>,
        first: usize,
        budget: usize,
    ) -> usize {
        let end = self.end_of_slice(first, budget);
        let mut render_pass = self.begin_slice(encoder, target, first..end);
        for ready in &self.calls[first..end] {
            self.issue(&mut render_pass, ready);
        }
        end
    }

    /// A slice ends with the call that uses up its budget. So it always has one, if any is left.
    fn end_of_slice(&self, first: usize, budget: usize) -> usize {
        let mut end = first;
        let mut spent = 0;
        while end < self.calls.len() && spent < budget.max(1) {
            spent += self.calls[end].call.cost;
            end += 1;
        }
        end
    }

    /// The first slice clears the target. The last resolves its samples, and has no more use for the depth.
    fn begin_slice<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        target: &Attachments<'_>,
        slice: Range<usize>,
    ) -> wgpu::RenderPass<'e> {
        let is_first = slice.start == 0;
        let is_last = slice.end == self.calls.len();
        let colour = wgpu::RenderPassColorAttachment {
            view: target.colour,
            depth_slice: None,
            resolve_target: if is_last { target.resolve } else { None },
            ops: wgpu::Operations {
                load: if is_first { target::clear_to(self.background) } else { LoadOp::Load },
                store: StoreOp::Store,
            },
        };
        let depth = wgpu::RenderPassDepthStencilAttachment {
            view: target.depth,
            depth_ops: Some(wgpu::Operations {
                load: if is_first { LoadOp::Clear(FURTHEST_DEPTH) } else { LoadOp::Load },
                store: if is_last { StoreOp::Discard } else { StoreOp::Store },
            }),
            stencil_ops: None,
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            depth_stencil_attachment: Some(depth),
            ..Default::default()
        })
    }

    fn issue(&self, render_pass: &mut wgpu::RenderPass<'_>, ready: &ReadyCall) {
        let ReadyCall { pipeline, call } = ready;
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

/// Uploads the instances' uniforms. The binding shows one of them, at the offset that each call gives.
fn bind_uniforms(gpu: &Gpu, layout: &wgpu::BindGroupLayout, mut uniforms: Vec<u8>) -> wgpu::BindGroup {
    // A binding must not be empty, even if nothing is drawn.
    if uniforms.is_empty() {
        uniforms.resize(UNIFORM_STRIDE, 0);
    }
    let buffer = gpu.buffer(&uniforms, BufferUsages::UNIFORM);
    let size = wgpu::BufferSize::new(size_of::<InstanceUniform>() as u64);
    let resource = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &buffer, offset: 0, size });
    let entries = [wgpu::BindGroupEntry { binding: 0, resource }];
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
