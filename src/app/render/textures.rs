//! A model's textures on the GPU, and the bind group of each surface.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use image::RgbaImage;
use trackball_mesh::lod::{Encoding, Mipmaps, Surface};
use trackball_mesh::{Alpha, Filter, Map, Rgba, UvSet, WHITE, Wrap, to_linear};
use wgpu::{BindingResource, FilterMode, MipmapFilterMode, TextureView};

use super::{Gpu, layouts};

/// A transparent surface is drawn as opaque where its alpha is at least this.
pub(super) const NEARLY_OPAQUE: f32 = 0.98;

/// The texel that replaces a normal map that could not be decoded. It leaves the surface's normal unchanged.
const FLAT_NORMAL: Rgba = [128, 128, 255, 255];

/// The texel that replaces an emissive map that could not be decoded. It emits no light.
const BLACK: Rgba = [0, 0, 0, 255];

/// Mirrors `Surface` in `mesh.wgsl`, which documents the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SurfaceUniform {
    emissive: [f32; 3],
    metal: f32,
    roughness: f32,
    cutout: f32,
    nearly_opaque: f32,
    padding: f32,
    maps: [MapTransform; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MapTransform {
    u_row: [f32; 4],
    v_row: [f32; 4],
    offset: [f32; 2],
    strength: f32,
    padding: f32,
}

impl SurfaceUniform {
    fn new(surface: &Surface) -> Self {
        let unorm = |byte: u8| f32::from(byte) / 255.0;
        let [red, green, blue] = surface.pbr.emissive;
        let [red, green, blue, _] = to_linear([red, green, blue, 0]);
        let maps = &surface.maps;
        Self {
            emissive: [red, green, blue],
            metal: unorm(surface.pbr.metal),
            roughness: unorm(surface.pbr.roughness),
            cutout: match surface.alpha {
                Alpha::Cutout(threshold) => unorm(threshold),
                Alpha::Opaque | Alpha::Blend => 0.0,
            },
            nearly_opaque: NEARLY_OPAQUE,
            padding: 0.0,
            maps: [maps.metal_roughness, maps.normal, maps.occlusion, maps.emissive].map(MapTransform::new),
        }
    }
}

impl MapTransform {
    fn new(map: Option<Map<usize>>) -> Self {
        let Some(Map { transform, .. }) = map else { return Self::zeroed() };
        let image_from_uv = transform.image_from_uv();
        let row = |index: usize| match (transform.set, image_from_uv.matrix2.row(index).to_array()) {
            (UvSet::First, [u, v]) => [u, v, 0.0, 0.0],
            (UvSet::Second, [u, v]) => [0.0, 0.0, u, v],
        };
        let offset = image_from_uv.translation.to_array();
        Self { u_row: row(0), v_row: row(1), offset, strength: transform.strength(), padding: 0.0 }
    }
}

pub struct Textures {
    gpu: Gpu,
    surface_layout: wgpu::BindGroupLayout,
    /// The model's textures, which surfaces refer to by index. A texture that could not be decoded is `None`.
    uploaded: Vec<Option<TextureView>>,
    /// Cache of samplers, since a device allows only a few thousand.
    samplers: HashMap<([Wrap; 2], Filter), wgpu::Sampler>,
    /// Cache of the 1 × 1 fallback textures, by colour.
    fallbacks: HashMap<Rgba, TextureView>,
    bindings: HashMap<Surface, wgpu::BindGroup>,
}

impl Textures {
    pub fn new(gpu: Gpu, surface_layout: wgpu::BindGroupLayout) -> Self {
        let (samplers, fallbacks, bindings) = Default::default();
        Self { gpu, surface_layout, uploaded: Vec::new(), samplers, fallbacks, bindings }
    }

    pub fn set(&mut self, textures: Vec<Option<Mipmaps>>) {
        self.uploaded = textures
            .into_iter()
            .map(|texture| texture.map(|mipmaps| upload(&self.gpu, "model texture", &mipmaps)))
            .collect();
    }

    /// A surface's bind group, created on first use.
    pub fn bindings(&mut self, surface: Surface) -> wgpu::BindGroup {
        if let Some(bindings) = self.bindings.get(&surface) {
            return bindings.clone();
        }
        let bindings = self.bind(&surface);
        self.bindings.insert(surface, bindings.clone());
        bindings
    }

    fn bind(&mut self, surface: &Surface) -> wgpu::BindGroup {
        let maps = &surface.maps;
        let mut pairs = vec![(self.texture(surface.texture, WHITE), self.sampler(surface.wrap, surface.filter))];
        for (map, fallback) in
            [(maps.metal_roughness, WHITE), (maps.normal, FLAT_NORMAL), (maps.occlusion, WHITE), (maps.emissive, BLACK)]
        {
            let (wrap, filter) = map.map(|map| (map.transform.wrap, map.transform.filter)).unwrap_or_default();
            pairs.push((self.texture(map.map(|map| map.image), fallback), self.sampler(wrap, filter)));
        }
        let uniform = self.gpu.buffer(
            "surface uniform",
            bytemuck::bytes_of(&SurfaceUniform::new(surface)),
            wgpu::BufferUsages::UNIFORM,
        );
        let mut resources = vec![uniform.as_entire_binding()];
        for (texture, sampler) in &pairs {
            resources.extend([BindingResource::TextureView(texture), BindingResource::Sampler(sampler)]);
        }
        layouts::bind(&self.gpu.device, "surface material", &self.surface_layout, resources)
    }

    fn texture(&mut self, index: Option<usize>, fallback: Rgba) -> TextureView {
        if let Some(Some(texture)) = index.and_then(|index| self.uploaded.get(index)) {
            return texture.clone();
        }
        let one_pixel =
            || Mipmaps { encoding: Encoding::Linear, images: vec![RgbaImage::from_pixel(1, 1, fallback.into())] };
        self.fallbacks.entry(fallback).or_insert_with(|| upload(&self.gpu, "fallback texture", &one_pixel())).clone()
    }

    fn sampler(&mut self, wrap: [Wrap; 2], filter: Filter) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = wrap.map(address_mode);
        let descriptor = wgpu::SamplerDescriptor {
            label: Some("surface sampler"),
            address_mode_u,
            address_mode_v,
            mag_filter: match filter {
                Filter::Smooth => FilterMode::Linear,
                Filter::Nearest => FilterMode::Nearest,
            },
            min_filter: FilterMode::Linear,
            // Trilinear filtering doubles a software driver's work.
            mipmap_filter: if self.gpu.is_software() { MipmapFilterMode::Nearest } else { MipmapFilterMode::Linear },
            ..Default::default()
        };
        self.samplers.entry((wrap, filter)).or_insert_with(|| self.gpu.device.create_sampler(&descriptor)).clone()
    }
}

/// Creates a texture from its mipmaps, skipping the levels that exceed the device's size limit.
fn upload(gpu: &Gpu, label: &str, mipmaps: &Mipmaps) -> TextureView {
    let longest_side = gpu.device.limits().max_texture_dimension_2d;
    let too_large = mipmaps.images.iter().take_while(|image| image.width().max(image.height()) > longest_side).count();
    let kept = &mipmaps.images[too_large..];
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: kept[0].width(), height: kept[0].height(), depth_or_array_layers: 1 },
        mip_level_count: kept.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: match mipmaps.encoding {
            Encoding::Srgb => wgpu::TextureFormat::Rgba8UnormSrgb,
            Encoding::Linear => wgpu::TextureFormat::Rgba8Unorm,
        },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for (mip_level, image) in (0..).zip(kept) {
        gpu.write_pixels(&texture, mip_level, image);
    }
    // Wait, so that a large texture's staging buffer is freed before the next is allocated.
    if kept.len() > 1 {
        gpu.finish(gpu.encoder("texture upload"));
    }
    texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() })
}

fn address_mode(wrap: Wrap) -> wgpu::AddressMode {
    match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    }
}
