//! Render pipelines, each compiled when it is first needed: on a software driver that takes tens of milliseconds.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingType, CompareFunction, Face, ShaderStages, vertex_attr_array};

use super::lines::LineVertex;
use super::{DEPTH_FORMAT, Edges, Shading};
use crate::lod::{Paint, Primitive, Vertex};

pub const MESH_SHADER: &str = include_str!("../../shaders/mesh.wgsl");
pub const LINE_SHADER: &str = include_str!("../../shaders/line.wgsl");

const VERTEX_ATTRIBUTES: &[wgpu::VertexAttribute] = &vertex_attr_array![0 => Float32x3, 1 => Snorm8x4];
const PAINT_ATTRIBUTES: &[wgpu::VertexAttribute] = &vertex_attr_array![2 => Unorm8x4, 3 => Float32x2];
const LINE_ATTRIBUTES: &[wgpu::VertexAttribute] = &vertex_attr_array![0 => Float32x3, 1 => Unorm8x4, 2 => Float32x2];

/// `Instance` in `mesh.wgsl`. Matrices are stored by columns, each padded to four numbers.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct InstanceUniform {
    pub clip_from_mesh: [[f32; 4]; 4],
    pub view_from_mesh: [[f32; 4]; 3],
    pub view_from_normal: [[f32; 4]; 3],
    pub tint: [f32; 4],
    pub point_size: [f32; 2],
    pub dot_side: u32,
    pub ghost_opacity: f32,
}

/// Which fragments of a surface a pass draws. The numbers are those of `coverage` in `mesh.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coverage {
    Opaque = 0,
    Cutout = 1,
    NearlyOpaque = 2,
    SeeThrough = 3,
    Ghost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colouring {
    Plain,
    Painted,
    Textured,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Mesh {
        primitive: Primitive,
        colouring: Colouring,
        coverage: Coverage,
        shading: Shading,
        cull: Option<Face>,
    },
    /// Lines, where their depth compares like this with what is drawn.
    Lines(CompareFunction),
}

pub struct Pipelines {
    device: wgpu::Device,
    format: wgpu::TextureFormat,
    mesh_shader: wgpu::ShaderModule,
    line_shader: wgpu::ShaderModule,
    pub instance_layout: wgpu::BindGroupLayout,
    pub surface_layout: wgpu::BindGroupLayout,
    compiled: HashMap<(Kind, Edges), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let shader = |source: &'static str| {
            device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(source.into()),
            })
        };
        let layout = |visibility: ShaderStages, types: &[BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let uniform = |has_dynamic_offset| BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            device: device.clone(),
            format,
            mesh_shader: shader(MESH_SHADER),
            line_shader: shader(LINE_SHADER),
            instance_layout: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(true)]),
            surface_layout: layout(ShaderStages::FRAGMENT, &[texture, sampler, uniform(false)]),
            compiled: HashMap::new(),
        }
    }

    pub fn get(&mut self, kind: Kind, edges: Edges) -> wgpu::RenderPipeline {
        if !self.compiled.contains_key(&(kind, edges)) {
            self.compiled.insert((kind, edges), self.compile(kind, edges));
        }
        self.compiled[&(kind, edges)].clone()
    }

    fn compile(&self, kind: Kind, edges: Edges) -> wgpu::RenderPipeline {
        let buffer = |stride: usize, attributes| {
            Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode: Default::default(), attributes })
        };
        let mesh_buffers =
            [buffer(size_of::<Vertex>(), VERTEX_ATTRIBUTES), buffer(size_of::<Paint>(), PAINT_ATTRIBUTES)];
        let line_buffers = [buffer(size_of::<LineVertex>(), LINE_ATTRIBUTES)];
        let mesh_groups = [Some(&self.instance_layout), Some(&self.surface_layout)];
        let mut primitive_state = wgpu::PrimitiveState::default();
        let mut constants = Vec::new();

        let (module, groups, buffers, [vertex, fragment], compare, blends) = match kind {
            Kind::Lines(compare) => {
                (&self.line_shader, &[][..], &line_buffers[..], ["line_vertex", "line_fragment"], compare, true)
            }
            Kind::Mesh { primitive, colouring, coverage, shading, cull } => {
                let entries = match (primitive, colouring, coverage) {
                    (Primitive::Splats, ..) => ["splat_vertex", "point_fragment"],
                    (Primitive::Dots, ..) => ["dot_vertex", "point_fragment"],
                    (_, _, Coverage::Ghost) => ["plain_vertex", "ghost_fragment"],
                    (_, Colouring::Plain, _) if shading == Shading::Flat => ["unpainted_vertex", "painted_fragment"],
                    (_, Colouring::Plain, _) => ["plain_vertex", "plain_fragment"],
                    _ => ["painted_vertex", "painted_fragment"],
                };
                if entries[1] == "painted_fragment" {
                    constants.push(("textured", f64::from(colouring == Colouring::Textured)));
                    constants.push(("flat_shaded", f64::from(shading == Shading::Flat)));
                    constants.push(("coverage", f64::from(coverage as u8)));
                }
                primitive_state.cull_mode = cull;
                if primitive == Primitive::Dots {
                    primitive_state.topology = wgpu::PrimitiveTopology::PointList;
                } else if shading == Shading::Wireframe {
                    primitive_state.polygon_mode = wgpu::PolygonMode::Line;
                }
                let buffers = &mesh_buffers[..if colouring == Colouring::Plain { 1 } else { 2 }];
                let blends = matches!(coverage, Coverage::SeeThrough | Coverage::Ghost);
                (&self.mesh_shader, &mesh_groups[..], buffers, entries, CompareFunction::Less, blends)
            }
        };
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: groups,
            ..Default::default()
        });
        let blend = blends.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers,
            },
            primitive: primitive_state,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!blends),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: edges.samples(), ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
                targets: &[Some(wgpu::ColorTargetState {
                    format: self.format,
                    blend,
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
