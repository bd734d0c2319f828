//! Render pipelines, each compiled when it is first needed: on a software driver that takes tens of milliseconds.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use trackball_mesh::lod::{Paint, Primitive, Vertex};
use wgpu::{CompareFunction, ShaderStages, VertexAttribute, VertexBufferLayout, vertex_attr_array};

use super::lines::LineVertex;
use super::passes::{Colouring, Coverage, Facets, LinePass, MaterialFeatures, MeshPass, Pass};
use super::target::DEPTH_FORMAT;
use super::{Quality, layouts};

pub const MESH_SHADER: &str =
    concat!(include_str!("../../../shaders/light.wgsl"), include_str!("../../../shaders/mesh.wgsl"));
pub const LINE_SHADER: &str = include_str!("../../../shaders/line.wgsl");

const VERTEX_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<Vertex>(&vertex_attr_array![0 => Float32x3, 1 => Snorm8x4]);
const PAINT_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<Paint>(&vertex_attr_array![2 => Unorm8x4, 3 => Float32x2]);
const SECOND_UV_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<[f32; 2]>(&vertex_attr_array![4 => Float32x2]);
const LINE_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<LineVertex>(&vertex_attr_array![0 => Float32x3, 1 => Unorm8x4, 2 => Float32x2]);

const fn buffer_of<T>(attributes: &'static [VertexAttribute]) -> Option<VertexBufferLayout<'static>> {
    Some(VertexBufferLayout {
        array_stride: size_of::<T>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes,
    })
}

/// Mirrors `Instance` in `mesh.wgsl`, which documents the fields. Matrices are column-major, padded to four rows.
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
    pub wire_depth_bias: f32,
    pub wire_opacity: f32,
    pub padding: [f32; 2],
}

/// The parameters that differ between render pipelines.
struct PipelineSpec<'a> {
    shader: &'a wgpu::ShaderModule,
    program: Program,
    bind_group_layouts: Vec<Option<&'a wgpu::BindGroupLayout>>,
    buffers: &'static [Option<VertexBufferLayout<'static>>],
    primitive: wgpu::PrimitiveState,
    depth_compare: CompareFunction,
    output: Output,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Solid,
    /// Blended output writes no depth, so it does not hide later draws.
    Blended(wgpu::BlendState),
    DepthOnly,
}

const BLENDED: Output = Output::Blended(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);

/// A pipeline's shader entry points and constants.
struct Program {
    vertex: &'static str,
    fragment: &'static str,
    /// The values of the shader's `override` constants, by name.
    overrides: Vec<(&'static str, f64)>,
}

impl Program {
    fn new(vertex: &'static str, fragment: &'static str) -> Self {
        Self { vertex, fragment, overrides: Vec::new() }
    }
}

impl MeshPass {
    fn program(self) -> Program {
        match self.primitive {
            Primitive::Splats => Program::new("splat_vertex", "point_fragment"),
            Primitive::Dots => Program::new("dot_vertex", "point_fragment"),
            Primitive::Triangles => self.triangle_program(),
        }
    }

    fn triangle_program(self) -> Program {
        // The values of `OPAQUE`, `CUTOUT`, `NEARLY_OPAQUE` and `TRANSPARENT` in `mesh.wgsl`.
        let coverage = match self.coverage {
            Coverage::Opaque | Coverage::Ghost | Coverage::Darkening => 0.0,
            Coverage::Cutout => 1.0,
            Coverage::NearlyOpaque => 2.0,
            Coverage::Transparent | Coverage::LayerDepth | Coverage::Layer | Coverage::BeyondLayers => 3.0,
        };
        let features = match self.colouring {
            Colouring::Plain => MaterialFeatures::default(),
            Colouring::Painted(features) => features,
        };
        let painted_vertex = if features.has_second_uvs { "two_uv_vertex" } else { "painted_vertex" };
        let (vertex, fragment) = match (self.coverage, self.colouring) {
            (Coverage::Ghost, _) => ("plain_vertex", "ghost_fragment"),
            (Coverage::Darkening, _) => ("wire_vertex", "wire_fragment"),
            (Coverage::Transparent, _) if self.facets == Facets::Gouraud => ("glass_vertex", "glass_fragment"),
            (Coverage::BeyondLayers, _) if self.facets == Facets::Gouraud => {
                ("glass_vertex", "glass_beyond_layers_fragment")
            }
            (_, Colouring::Plain) if self.facets == Facets::Gouraud => ("plain_gouraud_vertex", "gouraud_fragment"),
            _ if self.facets == Facets::Gouraud => ("painted_gouraud_vertex", "gouraud_fragment"),
            // Only `painted_fragment` supports flat shading.
            (_, Colouring::Plain) if self.facets == Facets::Flat => ("unpainted_vertex", "painted_fragment"),
            (_, Colouring::Plain) => ("plain_vertex", "plain_fragment"),
            (Coverage::LayerDepth, _) => (painted_vertex, "layer_depth_fragment"),
            (Coverage::BeyondLayers, _) => (painted_vertex, "beyond_layers_fragment"),
            _ => (painted_vertex, "painted_fragment"),
        };
        let overrides = vec![
            ("coverage", coverage),
            ("is_quick", f64::from(self.quality == Quality::Quick)),
            ("is_flat", f64::from(self.facets == Facets::Flat)),
            ("is_wire", f64::from(self.facets == Facets::Edges)),
            ("is_one_sided", f64::from(self.cull == Some(wgpu::Face::Back))),
            ("is_unlit", f64::from(features.is_unlit)),
            ("has_base_texture", f64::from(features.has_base_texture)),
            ("has_metal_roughness_map", f64::from(features.has_metal_roughness_map)),
            ("has_normal_map", f64::from(features.has_normal_map)),
            ("has_occlusion_map", f64::from(features.has_occlusion_map)),
            ("has_packed_occlusion", f64::from(features.has_packed_occlusion)),
            ("has_emissive_map", f64::from(features.has_emissive_map)),
        ];
        Program { vertex, fragment, overrides }
    }

    fn primitive_state(self) -> wgpu::PrimitiveState {
        let mut state = wgpu::PrimitiveState { cull_mode: self.cull, ..Default::default() };
        if self.primitive == Primitive::Dots {
            state.topology = wgpu::PrimitiveTopology::PointList;
        } else if self.facets == Facets::Edges {
            state.polygon_mode = wgpu::PolygonMode::Line;
        }
        state
    }
}

#[derive(Clone)]
pub struct Pipelines {
    device: wgpu::Device,
    format: wgpu::TextureFormat,
    mesh_shader: wgpu::ShaderModule,
    line_shader: wgpu::ShaderModule,
    /// Bind group 0 of `mesh.wgsl`.
    pub instance_layout: wgpu::BindGroupLayout,
    /// Bind group 1 of `mesh.wgsl`.
    pub surface_layout: wgpu::BindGroupLayout,
    /// Bind group 2 of `mesh.wgsl`.
    pub peel_limits_layout: wgpu::BindGroupLayout,
    compiled: HashMap<Pass, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let surface_types = [&[layouts::UNIFORM], [[layouts::IMAGE, layouts::SAMPLER]; 5].as_flattened()].concat();
        Self {
            device: device.clone(),
            format,
            mesh_shader: layouts::shader_module(device, "mesh shader", MESH_SHADER),
            line_shader: layouts::shader_module(device, "line shader", LINE_SHADER),
            instance_layout: layouts::layout(
                device,
                "instance uniforms",
                ShaderStages::VERTEX_FRAGMENT,
                &[layouts::UNIFORM_AT_OFFSET],
            ),
            surface_layout: layouts::layout(device, "surface material", ShaderStages::VERTEX_FRAGMENT, &surface_types),
            peel_limits_layout: layouts::layout(
                device,
                "depth-peeling limits",
                ShaderStages::FRAGMENT,
                &[layouts::DEPTHS; 2],
            ),
            compiled: HashMap::new(),
        }
    }

    pub fn get(&mut self, pass: Pass) -> wgpu::RenderPipeline {
        if let Some(pipeline) = self.compiled.get(&pass) {
            return pipeline.clone();
        }
        let spec = match pass {
            Pass::Mesh(pass) => self.mesh_spec(pass),
            Pass::Lines(pass) => self.line_spec(pass),
        };
        let pipeline = self.compile(&spec);
        self.compiled.insert(pass, pipeline.clone());
        pipeline
    }

    fn mesh_spec(&self, pass: MeshPass) -> PipelineSpec<'_> {
        let mut bind_group_layouts = vec![Some(&self.instance_layout), Some(&self.surface_layout)];
        if matches!(pass.coverage, Coverage::LayerDepth | Coverage::BeyondLayers) {
            bind_group_layouts.push(Some(&self.peel_limits_layout));
        }
        PipelineSpec {
            shader: &self.mesh_shader,
            program: pass.program(),
            bind_group_layouts,
            buffers: match pass.colouring {
                Colouring::Plain => &[VERTEX_BUFFER],
                Colouring::Painted(features) if features.has_second_uvs => {
                    &[VERTEX_BUFFER, PAINT_BUFFER, SECOND_UV_BUFFER]
                }
                Colouring::Painted(_) => &[VERTEX_BUFFER, PAINT_BUFFER],
            },
            primitive: pass.primitive_state(),
            depth_compare: if pass.coverage == Coverage::Layer {
                CompareFunction::Equal
            } else {
                CompareFunction::Less
            },
            output: match pass.coverage {
                Coverage::Opaque | Coverage::Cutout | Coverage::NearlyOpaque => Output::Solid,
                Coverage::Transparent | Coverage::Layer | Coverage::BeyondLayers | Coverage::Ghost => BLENDED,
                Coverage::Darkening => Output::Blended(layouts::DARKENING),
                Coverage::LayerDepth => Output::DepthOnly,
            },
        }
    }

    fn line_spec(&self, pass: LinePass) -> PipelineSpec<'_> {
        PipelineSpec {
            shader: &self.line_shader,
            program: Program::new("line_vertex", "line_fragment"),
            bind_group_layouts: Vec::new(),
            buffers: &[LINE_BUFFER],
            primitive: wgpu::PrimitiveState::default(),
            depth_compare: match pass {
                LinePass::Behind => CompareFunction::Greater,
                LinePass::InFront => CompareFunction::LessEqual,
            },
            output: BLENDED,
        }
    }

    fn compile(&self, spec: &PipelineSpec<'_>) -> wgpu::RenderPipeline {
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(spec.program.vertex),
            bind_group_layouts: &spec.bind_group_layouts,
            ..Default::default()
        });
        let blend = if let Output::Blended(blend) = spec.output { Some(blend) } else { None };
        let targets = [Some(wgpu::ColorTargetState { format: self.format, blend, write_mask: wgpu::ColorWrites::ALL })];
        let options = wgpu::PipelineCompilationOptions { constants: &spec.program.overrides, ..Default::default() };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(spec.program.vertex),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: spec.shader,
                entry_point: Some(spec.program.vertex),
                compilation_options: options.clone(),
                buffers: spec.buffers,
            },
            primitive: spec.primitive,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(blend.is_none()),
                depth_compare: Some(spec.depth_compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module: spec.shader,
                entry_point: Some(spec.program.fragment),
                compilation_options: options,
                targets: if spec.output == Output::DepthOnly { &[] } else { &targets },
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
