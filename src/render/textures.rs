//! A model's textures on the GPU, and the bindings through which the shader reads each surface.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use image::RgbaImage;
use wgpu::util::DeviceExt;
use wgpu::{BindGroupEntry, BindingResource, MipmapFilterMode, TextureView};

use super::Gpu;
use crate::lod::{Mipmaps, Surface};
use crate::mesh::{Alpha, WHITE, Wrap};

/// A see-through surface hides what is behind it where it is at least this opaque.
const NEARLY_OPAQUE: f32 = 0.98;

/// This is `Cutoff` in `mesh.wgsl`, which explains the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CutoffUniform {
    cutout: f32,
    nearly_opaque: f32,
    padding: [f32; 2],
}

impl CutoffUniform {
    fn new(alpha: Alpha) -> Self {
        let cutout = match alpha {
            Alpha::Cutout(least) => f32::from(least) / 255.0,
            Alpha::Opaque | Alpha::Blend => 0.0,
        };
        Self { cutout, nearly_opaque: NEARLY_OPAQUE, padding: [0.0; 2] }
    }
}

pub struct Textures {
    gpu: Gpu,
    surface_layout: wgpu::BindGroupLayout,
    /// [`Surface::texture`] is a place in this list. A texture that could not be unpacked is `None`.
    uploaded: Vec<Option<TextureView>>,
    bindings: HashMap<Surface, wgpu::BindGroup>,
}

impl Textures {
    pub fn new(gpu: Gpu, surface_layout: wgpu::BindGroupLayout) -> Self {
        Self { gpu, surface_layout, uploaded: Vec::new(), bindings: HashMap::new() }
    }

    pub fn set(&mut self, textures: Vec<Option<Mipmaps>>) {
        self.uploaded = textures.into_iter().map(|texture| texture.map(|mipmaps| self.upload(&mipmaps))).collect();
    }

    /// A surface's bindings are made when they are first asked for.
    pub fn bindings(&mut self, surface: Surface) -> wgpu::BindGroup {
        if let Some(bindings) = self.bindings.get(&surface) {
            return bindings.clone();
        }
        let bindings = self.bind(surface);
        self.bindings.insert(surface, bindings.clone());
        bindings
    }

    fn bind(&self, surface: Surface) -> wgpu::BindGroup {
        let texture = self.texture_or_white(surface);
        let sampler = self.sampler(surface.wrap);
        let cutoff =
            self.gpu.buffer(bytemuck::bytes_of(&CutoffUniform::new(surface.alpha)), wgpu::BufferUsages::UNIFORM);
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.surface_layout,
            entries: &[
                BindGroupEntry { binding: 0, resource: BindingResource::TextureView(&texture) },
                BindGroupEntry { binding: 1, resource: BindingResource::Sampler(&sampler) },
                BindGroupEntry { binding: 2, resource: cutoff.as_entire_binding() },
            ],
        })
    }

    fn texture_or_white(&self, surface: Surface) -> TextureView {
        if let Some(place) = surface.texture
            && let Some(Some(texture)) = self.uploaded.get(place)
        {
            return texture.clone();
        }
        self.upload(&[RgbaImage::from_pixel(1, 1, WHITE.into())])
    }

    fn sampler(&self, wrap: [Wrap; 2]) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = wrap.map(address_mode);
        self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            // Blending two mipmaps doubles a software driver's work.
            mipmap_filter: if self.gpu.is_software() { MipmapFilterMode::Nearest } else { MipmapFilterMode::Linear },
            ..Default::default()
        })
    }

    /// Leaves out the mipmaps that are too large for the adapter.
    fn upload(&self, mipmaps: &[RgbaImage]) -> TextureView {
        let longest_side = self.gpu.device.limits().max_texture_dimension_2d;
        let too_large = mipmaps.iter().take_while(|image| image.width().max(image.height()) > longest_side).count();
        let kept = &mipmaps[too_large..];
        let descriptor = wgpu::TextureDescriptor {
            label: Some("base colour"),
            size: wgpu::Extent3d { width: kept[0].width(), height: kept[0].height(), depth_or_array_layers: 1 },
            mip_level_count: kept.len() as u32,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let bytes_of_each: Vec<&[u8]> = kept.iter().map(|image| image.as_raw().as_slice()).collect();
        let bytes = bytes_of_each.concat();
        let texture =
            self.gpu.device.create_texture_with_data(&self.gpu.queue, &descriptor, Default::default(), &bytes);
        texture.create_view(&Default::default())
    }
}

fn address_mode(wrap: Wrap) -> wgpu::AddressMode {
    match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    }
}
