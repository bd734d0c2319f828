//! A model's levels of detail (LODs) on the GPU.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
use trackball_mesh::Alpha;
use trackball_mesh::lod::{Batch, Cluster, Level, Mipmaps, Paint, Piece, Primitive, Rank, Surface};
use wgpu::BufferUsages;

use super::textures::{NEARLY_OPAQUE, Textures};
use super::{Gpu, Renderer};

/// A model's GPU buffers and textures. It is uploaded in pieces, and can be drawn as soon as one level of detail (LOD)
/// is complete.
pub struct GpuModel {
    gpu: Gpu,
    textures: Textures,
    /// The complete LODs, sorted from finest to coarsest.
    pub(super) levels: Vec<GpuLevel>,
    /// Batches of the LOD that is still being uploaded.
    pending_batches: Vec<Arc<GpuBatch>>,
}

impl GpuModel {
    pub(super) fn new(gpu: Gpu, surface_layout: wgpu::BindGroupLayout) -> Self {
        Self {
            textures: Textures::new(gpu.clone(), surface_layout),
            gpu,
            levels: Vec::new(),
            pending_batches: Vec::new(),
        }
    }

    /// Uploads the textures. Call this before adding any geometry. A texture that could not be decoded is `None`, and
    /// is replaced by a neutral fallback (white for a base colour).
    pub fn set_textures(&mut self, textures: Vec<Option<Mipmaps>>) {
        self.textures.set(textures);
    }

    pub fn add(&mut self, piece: Piece) {
        match piece {
            Piece::Batches(batches) => self.add_batches(batches),
            Piece::Done(info) => self.finish_level(info),
        }
    }

    /// Removes the stand-in (the rough placeholder LOD) if there are simplified LODs to replace it. Call this once all
    /// simplified LODs have been added.
    pub fn drop_stand_in(&mut self) {
        if self.has(Rank::Reduced) {
            self.remove(Rank::StandIn);
        }
    }

    /// Adds another model's LODs to this one, sharing their buffers, to be drawn until this model's own are uploaded.
    pub fn adopt_stand_in(&mut self, other: &Self) {
        self.levels.extend(other.levels.iter().cloned());
    }

    /// Returns a model that draws the same LODs from the same buffers, for another thread.
    pub fn share(&self, renderer: &Renderer) -> Self {
        Self { levels: self.levels.clone(), ..renderer.new_model() }
    }

    /// Number of triangles or single-pixel points in the coarsest LOD.
    pub fn coarsest_cost(&self) -> usize {
        self.levels.last().map_or(0, GpuLevel::cost)
    }

    /// Number of triangles or single-pixel points in the finest LOD.
    pub(super) fn finest_cost(&self) -> usize {
        self.levels.first().map_or(0, GpuLevel::cost)
    }

    /// Whether the finest LOD is a point cloud drawn as dots (GPU point primitives), rather than as round splats.
    pub(super) fn has_dots(&self) -> bool {
        self.levels
            .first()
            .and_then(|level| level.batches.first())
            .is_some_and(|batch| batch.primitive == Primitive::Dots)
    }

    /// Whether the full-resolution LOD has been uploaded.
    pub fn is_whole(&self) -> bool {
        self.has(Rank::Whole)
    }

    fn has(&self, rank: Rank) -> bool {
        self.levels.iter().any(|level| level.info.rank == rank)
    }

    fn remove(&mut self, rank: Rank) {
        self.levels.retain(|level| level.info.rank != rank);
    }

    fn add_batches(&mut self, batches: Vec<Batch>) {
        // A device that is out of memory is about to be replaced, so stop allocating on it.
        for batch in batches.into_iter().take_while(|_| !self.gpu.health.has_failed()) {
            let surface_bindings = self.textures.bindings(batch.surface);
            self.pending_batches.push(Arc::new(GpuBatch::upload(&self.gpu, batch, surface_bindings)));
        }
        // Staging buffers are freed only after a submit.
        self.gpu.queue.submit([]);
    }

    fn finish_level(&mut self, info: Level) {
        // A new placeholder LOD is always more accurate than the previous one, so it replaces it.
        if info.rank == Rank::StandIn {
            self.remove(Rank::StandIn);
        }
        self.levels.push(GpuLevel { info, batches: std::mem::take(&mut self.pending_batches) });
        self.levels.sort_by(|a, b| a.info.error.total_cmp(&b.info.error));
    }
}

#[derive(Clone)]
pub(super) struct GpuLevel {
    pub info: Level,
    pub batches: Vec<Arc<GpuBatch>>,
}

impl GpuLevel {
    fn cost(&self) -> usize {
        self.batches.iter().map(|batch| batch.cost(batch.whole_range())).sum()
    }
}

/// The GPU buffers of a [`Batch`]. The bounds of its clusters stay in main memory, for frustum culling on the CPU.
pub(super) struct GpuBatch {
    pub primitive: Primitive,
    pub surface: Surface,
    pub clusters: Vec<Cluster>,
    pub transparency: Transparency,
    pub paints: Option<wgpu::Buffer>,
    second_uvs: Option<wgpu::Buffer>,
    vertices: wgpu::Buffer,
    indices: Option<wgpu::Buffer>,
    surface_bindings: wgpu::BindGroup,
}

/// What decides the cost of a transparent batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Transparency {
    /// Whether any part of it may be opaque enough to be drawn as such.
    pub has_opaque_parts: bool,
    /// Roughly how many of its layers lie behind one another, on average over the model's bounding circle.
    pub depth: f32,
}

impl Transparency {
    fn of(batch: &Batch) -> Self {
        if batch.surface.alpha != Alpha::Blend || batch.primitive != Primitive::Triangles {
            return Self { has_opaque_parts: true, depth: 0.0 };
        }
        let position = |index: u16| Vec3::from(batch.vertices[usize::from(index)].position);
        let area_of =
            |&[a, b, c]: &[u16; 3]| (position(b) - position(a)).cross(position(c) - position(a)).length() / 2.0;
        let area: f32 = batch.indices.as_chunks().0.iter().map(area_of).sum();
        // A texture's alpha can only lower a vertex's.
        let is_opaque = |paint: &Paint| f32::from(paint.colour[3]) / 255.0 >= NEARLY_OPAQUE;
        Self { has_opaque_parts: batch.paints.iter().any(is_opaque), depth: area / std::f32::consts::PI }
    }
}

impl GpuBatch {
    fn upload(gpu: &Gpu, batch: Batch, surface_bindings: wgpu::BindGroup) -> Self {
        let unless_empty =
            |label, bytes: &[u8], usage| if bytes.is_empty() { None } else { Some(gpu.buffer(label, bytes, usage)) };
        Self {
            transparency: Transparency::of(&batch),
            primitive: batch.primitive,
            surface: batch.surface,
            vertices: gpu.buffer("mesh vertices", bytemuck::cast_slice(&batch.vertices), BufferUsages::VERTEX),
            paints: unless_empty("mesh colours and UVs", bytemuck::cast_slice(&batch.paints), BufferUsages::VERTEX),
            second_uvs: unless_empty("mesh second UVs", bytemuck::cast_slice(&batch.second_uvs), BufferUsages::VERTEX),
            indices: unless_empty("mesh indices", bytemuck::cast_slice(&batch.indices), BufferUsages::INDEX),
            clusters: batch.clusters,
            surface_bindings,
        }
    }

    /// Number of triangles or single-pixel points in this range of indices or vertices.
    pub fn cost(&self, range: Range<u32>) -> usize {
        match self.primitive {
            Primitive::Triangles | Primitive::Splats => range.len() / 3,
            Primitive::Dots => range.len(),
        }
    }

    fn whole_range(&self) -> Range<u32> {
        0..self.clusters.last().map_or(0, |last| last.range.end)
    }

    /// Draws `range` with `repeats` GPU instances. The pipeline and the instance uniform must already be set.
    pub fn draw(&self, render_pass: &mut wgpu::RenderPass<'_>, range: Range<u32>, repeats: u32) {
        render_pass.set_bind_group(1, &self.surface_bindings, &[]);
        render_pass.set_vertex_buffer(0, self.vertices.slice(..));
        if let Some(paints) = &self.paints {
            render_pass.set_vertex_buffer(1, paints.slice(..));
        }
        if let Some(second_uvs) = &self.second_uvs {
            render_pass.set_vertex_buffer(2, second_uvs.slice(..));
        }
        if let Some(indices) = &self.indices {
            render_pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
            render_pass.draw_indexed(range, 0, 0..repeats);
        } else {
            render_pass.draw(range, 0..repeats);
        }
    }
}
