//! Full-screen passes: SSAO, eye-dome lighting and the resolve of a supersampled canvas.

use std::collections::HashMap;

use wgpu::{BindingResource, BlendState, ShaderStages, TextureFormat, TextureView};

use super::Gpu;
use super::layouts::{self, DARKENING};
use super::target::{DEPTH_FORMAT, colour_pass, depth_tested_pass};

pub const SSAO_SHADER: &str = include_str!("../../../shaders/ssao.wgsl");
pub const RESOLVE_SHADER: &str = include_str!("../../../shaders/resolve.wgsl");

/// Ambient occlusion is a single value from 0 to 1 per pixel.
pub const OCCLUSION_FORMAT: TextureFormat = TextureFormat::R8Unorm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Occlusion,
    Blur,
    Surface,
    Cloud,
    Resolve,
}

impl Filter {
    /// Whether a depth test skips the background. A card's shader can branch past it, but a software driver's cannot.
    /// On OpenGL, a texture cannot be both attached and sampled.
    fn tests_depth(self, gpu: &Gpu) -> bool {
        matches!(self, Self::Surface | Self::Cloud) && gpu.is_software() && !gpu.identity.is_opengl()
    }

    fn label(self) -> &'static str {
        match self {
            Self::Occlusion => "SSAO",
            Self::Blur => "SSAO blur",
            Self::Surface => "SSAO composite and crease lines",
            Self::Cloud => "eye-dome lighting",
            Self::Resolve => "supersampling resolve",
        }
    }
}

/// A filter's inputs, in binding order. Their meaning depends on the shader.
pub struct Inputs<'a> {
    pub uniform: &'a [u8],
    pub first: &'a TextureView,
    pub second: &'a TextureView,
}

#[derive(Clone)]
pub struct Filters {
    gpu: Gpu,
    format: TextureFormat,
    sampler: wgpu::Sampler,
    compiled: HashMap<Filter, wgpu::RenderPipeline>,
}

impl Filters {
    pub fn new(gpu: Gpu, format: TextureFormat) -> Self {
        let descriptor = wgpu::SamplerDescriptor {
            label: Some("filter bilinear sampler"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        };
        Self { sampler: gpu.device.create_sampler(&descriptor), gpu, format, compiled: HashMap::new() }
    }

    /// Runs a filter over the scissor rectangle (left, top, width, height), or over the whole target if there is none.
    pub fn run(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        filter: Filter,
        inputs: &Inputs<'_>,
        target: &TextureView,
        scissor: Option<[u32; 4]>,
    ) {
        let pipeline = self.compiled.entry(filter).or_insert_with(|| compile(&self.gpu, filter, self.format));
        let uniform = self.gpu.buffer(filter.label(), inputs.uniform, wgpu::BufferUsages::UNIFORM);
        let resources = [
            uniform.as_entire_binding(),
            BindingResource::TextureView(inputs.first),
            BindingResource::TextureView(inputs.second),
            BindingResource::Sampler(&self.sampler),
        ];
        let bindings = layouts::bind(&self.gpu.device, filter.label(), &pipeline.get_bind_group_layout(0), resources);
        let mut pass = if filter.tests_depth(&self.gpu) {
            depth_tested_pass(encoder, filter.label(), target, inputs.first)
        } else {
            colour_pass(encoder, filter.label(), target, None)
        };
        if let Some([left, top, width, height]) = scissor {
            pass.set_scissor_rect(left, top, width, height);
        }
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}

fn compile(gpu: &Gpu, filter: Filter, colour_format: TextureFormat) -> wgpu::RenderPipeline {
    let device = &gpu.device;
    let (entry, format, blend) = match filter {
        Filter::Occlusion => ("occlusion_fragment", OCCLUSION_FORMAT, None),
        Filter::Blur => ("blur_fragment", OCCLUSION_FORMAT, None),
        Filter::Surface => ("surface_fragment", colour_format, Some(DARKENING)),
        Filter::Cloud => ("cloud_fragment", colour_format, Some(DARKENING)),
        Filter::Resolve => ("resolve_fragment", colour_format, Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING)),
    };
    let (source, first_input) =
        if filter == Filter::Resolve { (RESOLVE_SHADER, layouts::IMAGE) } else { (SSAO_SHADER, layouts::DEPTHS) };
    let label = filter.label();
    let module = layouts::shader_module(device, label, source);
    let types = [layouts::UNIFORM, first_input, layouts::IMAGE, layouts::SAMPLER];
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some(label),
        bind_group_layouts: &[Some(&layouts::layout(device, label, ShaderStages::FRAGMENT, &types))],
        ..Default::default()
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(entry),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some("cover_vertex"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: filter.tests_depth(gpu).then(|| wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(false),
            depth_compare: Some(wgpu::CompareFunction::Greater),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
