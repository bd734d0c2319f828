//! A model's levels and textures, on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::BufferUsages;
use wgpu::util::DeviceExt;

use super::Gpu;
use crate::lod::{Batch, Cluster, Level, Mipmaps, Piece, Primitive, Rank, Surface};
use crate::mesh::{Alpha, WHITE, Wrap};

/// A see-through surface hides what is behind it where it is at least this opaque.
const NEARLY_OPAQUE: f32 = 0.98;

pub(super) struct GpuBatch {
    pub primitive: Primitive,
    pub surface: Surface,
    pub surface_bindings: wgpu::BindGroup,
    pub vertices: wgpu::Buffer,
    pub paints: Option<wgpu::Buffer>,
    pub indices: Option<wgpu::Buffer>,
    pub clusters: Vec<Cluster>,
}

impl GpuBatch {
    /// What a part of it costs to draw, in triangles or dots.
    pub fn cost(&self, range: std::ops::Range<u32>) -> usize {
        range.len() / if self.primitive == Primitive::Dots { 1 } else { 3 }
    }
}

#[derive(Clone)]
pub(super) struct GpuLevel {
    pub about: Level,
    pub batches: Vec<Arc<GpuBatch>>,
}

pub struct GpuModel {
    gpu: Gpu,
    surface_layout: wgpu::BindGroupLayout,
    /// The finest first.
    pub(super) levels: Vec<GpuLevel>,
    arriving: Vec<Arc<GpuBatch>>,
    textures: Vec<Option<wgpu::TextureView>>,
    surfaces: HashMap<Surface, wgpu::BindGroup>,
}

impl GpuModel {
    pub(super) fn new(gpu: Gpu, surface_layout: wgpu::BindGroupLayout) -> Self {
        Self {
            gpu,
            surface_layout,
            levels: Vec::new(),
            arriving: Vec::new(),
            textures: Vec::new(),
            surfaces: HashMap::new(),
        }
    }

    /// Call it before adding any piece. A texture that could not be unpacked is `None`, and shows as white.
    pub fn set_textures(&mut self, textures: Vec<Option<Mipmaps>>) {
        self.textures = textures.into_iter().map(|mipmaps| Some(self.texture(&mipmaps?))).collect();
    }

    pub fn add(&mut self, piece: Piece) {
        match piece {
            Piece::Batches(batches) => {
                for batch in batches {
                    let uploaded = self.upload(batch);
                    self.arriving.push(Arc::new(uploaded));
                }
                // Staging copies are freed only once they have been submitted.
                self.gpu.queue.submit([]);
            }
            Piece::Done(about) => {
                // Each stand-in is better than the one before.
                self.levels.retain(|level| about.rank != Rank::StandIn || level.about.rank != Rank::StandIn);
                self.levels.push(GpuLevel { about, batches: std::mem::take(&mut self.arriving) });
                self.levels.sort_by(|a, b| a.about.error.total_cmp(&b.about.error));
            }
        }
    }

    /// Call it once the reduced levels are all there.
    pub fn drop_stand_in(&mut self) {
        if self.levels.iter().any(|level| level.about.rank == Rank::Reduced) {
            self.levels.retain(|level| level.about.rank != Rank::StandIn);
        }
    }

    /// What its coarsest level costs to draw, in triangles or dots.
    pub fn least_cost(&self) -> usize {
        let cost = |level: &GpuLevel| {
            level
                .batches
                .iter()
                .map(|batch| batch.cost(0..batch.clusters.last().map_or(0, |last| last.range.end)))
                .sum()
        };
        self.levels.last().map_or(0, cost)
    }

    /// Takes over another's levels, to show until it has better ones.
    pub fn adopt_stand_in(&mut self, other: &Self) {
        self.levels.extend(other.levels.iter().cloned());
    }

    pub fn is_whole(&self) -> bool {
        self.levels.iter().any(|level| level.about.rank == Rank::Whole)
    }

    fn upload(&mut self, batch: Batch) -> GpuBatch {
        let Batch { primitive, surface, vertices, paints, indices, clusters } = batch;
        if !self.surfaces.contains_key(&surface) {
            self.surfaces.insert(surface, self.bindings(surface));
        }
        let optional = |bytes: &[u8], usage| (!bytes.is_empty()).then(|| self.gpu.buffer(bytes, usage));
        GpuBatch {
            primitive,
            surface,
            surface_bindings: self.surfaces[&surface].clone(),
            vertices: self.gpu.buffer(bytemuck::cast_slice(&vertices), BufferUsages::VERTEX),
            paints: optional(bytemuck::cast_slice(&paints), BufferUsages::VERTEX),
            indices: optional(bytemuck::cast_slice(&indices), BufferUsages::INDEX),
            clusters,
        }
    }

    fn texture(&self, mipmaps: &[image::RgbaImage]) -> wgpu::TextureView {
        let most = self.gpu.device.limits().max_texture_dimension_2d;
        let fitting = &mipmaps[mipmaps.iter().take_while(|image| image.width().max(image.height()) > most).count()..];
        let descriptor = wgpu::TextureDescriptor {
            label: Some("base colour"),
            size: wgpu::Extent3d { width: fitting[0].width(), height: fitting[0].height(), depth_or_array_layers: 1 },
            mip_level_count: fitting.len() as u32,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let bytes = fitting.iter().map(|image| image.as_raw().as_slice()).collect::<Vec<_>>().concat();
        let texture =
            self.gpu.device.create_texture_with_data(&self.gpu.queue, &descriptor, Default::default(), &bytes);
        texture.create_view(&Default::default())
    }

    fn bindings(&self, surface: Surface) -> wgpu::BindGroup {
        let texture = surface.texture.and_then(|place| self.textures.get(place)?.clone());
        let texture = texture.unwrap_or_else(|| self.texture(&[image::RgbaImage::from_pixel(1, 1, WHITE.into())]));
        let [address_mode_u, address_mode_v] = surface.wrap.map(|wrap| match wrap {
            Wrap::Repeat => wgpu::AddressMode::Repeat,
            Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
            Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        });
        let sampler = self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            // Blending two mipmaps doubles a software driver's work.
            mipmap_filter: if self.gpu.is_software() {
                wgpu::MipmapFilterMode::Nearest
            } else {
                wgpu::MipmapFilterMode::Linear
            },
            ..Default::default()
        });
        let least = if let Alpha::Cutout(below) = surface.alpha { f32::from(below) / 255.0 } else { 0.0 };
        let cutoff = self.gpu.buffer(bytemuck::cast_slice(&[least, NEARLY_OPAQUE, 0.0, 0.0]), BufferUsages::UNIFORM);
        let resources = [
            wgpu::BindingResource::TextureView(&texture),
            wgpu::BindingResource::Sampler(&sampler),
            cutoff.as_entire_binding(),
        ];
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.surface_layout,
            entries: &entries,
        })
    }
}
