//! Render pipelines, each compiled when it is first needed: on a software driver that takes tens of milliseconds.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingType, CompareFunction, Face, ShaderStages, VertexAttribute, VertexBufferLayout, vertex_attr_array};

use super::Edges;
use super::lines::LineVertex;
use super::target::DEPTH_FORMAT;
use crate::lod::{Paint, Primitive, Shading, Vertex};

pub const MESH_SHADER: &str = include_str!("../../shaders/mesh.wgsl");
pub const LINE_SHADER: &str = include_str!("../../shaders/line.wgsl");

const VERTEX_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<Vertex>(&vertex_attr_array![0 => Float32x3, 1 => Snorm8x4]);
const PAINT_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<Paint>(&vertex_attr_array![2 => Unorm8x4, 3 => Float32x2]);
const LINE_BUFFER: Option<VertexBufferLayout<'static>> =
    buffer_of::<LineVertex>(&vertex_attr_array![0 => Float32x3, 1 => Unorm8x4, 2 => Float32x2]);

const fn buffer_of<T>(attributes: &'static [VertexAttribute]) -> Option<VertexBufferLayout<'static>> {
    Some(VertexBufferLayout {
        array_stride: size_of::<T>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes,
    })
}

/// This is `Instance` in `mesh.wgsl`, which explains the fields. Matrices are stored by columns of four numbers.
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

/// One way of drawing. Each has a pipeline of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Mesh(MeshPass),
    Lines(LinePass),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MeshPass {
    pub primitive: Primitive,
    pub colouring: Colouring,
    pub coverage: Coverage,
    pub shading: Shading,
    /// The side of the triangles that is not drawn.
    pub cull: Option<Face>,
}

/// Where a mesh's colour comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colouring {
    /// It is the instance's tint.
    Plain,
    /// Each vertex has a colour.
    Painted,
    /// Each vertex has a colour, and a texture multiplies it.
    Textured,
}

/// Which fragments of a surface a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coverage {
    /// It draws them all, and they hide what is behind them.
    Opaque,
    /// It draws those that reach the surface's cutoff, as opaque.
    Cutout,
    /// It draws the nearly opaque parts of a see-through surface, as opaque.
    NearlyOpaque,
    /// It blends the rest of a see-through surface.
    SeeThrough,
    /// It blends them all, at the instance's opacity.
    Ghost,
}

/// Which parts of the lines a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LinePass {
    /// It draws the parts that something hides.
    Behind,
    InFront,
}

/// What differs between one pipeline and another.
struct Recipe<'a> {
    shader: &'a wgpu::ShaderModule,
    program: Program,
    bind_group_layouts: Vec<Option<&'a wgpu::BindGroupLayout>>,
    buffers: &'static [Option<VertexBufferLayout<'static>>],
    primitive: wgpu::PrimitiveState,
    depth_compare: CompareFunction,
    /// What blends does not hide what is drawn after it, and so writes no depth.
    blends: bool,
}

/// The functions of a shader that a pipeline runs.
struct Program {
    vertex: &'static str,
    fragment: &'static str,
    /// The values of the fragment function's `override` constants, by name.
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
        // These are the numbers of the constants with the same names in `mesh.wgsl`.
        let coverage = match self.coverage {
            Coverage::Opaque => 0.0,
            Coverage::Cutout => 1.0,
            Coverage::NearlyOpaque => 2.0,
            Coverage::SeeThrough => 3.0,
            Coverage::Ghost => return Program::new("plain_vertex", "ghost_fragment"),
        };
        let is_flat = self.shading == Shading::Flat;
        let vertex = match self.colouring {
            // Only the painted fragment function can shade flat.
            Colouring::Plain if is_flat => "unpainted_vertex",
            Colouring::Plain => return Program::new("plain_vertex", "plain_fragment"),
            Colouring::Painted | Colouring::Textured => "painted_vertex",
        };
        let overrides = vec![
            ("textured", f64::from(self.colouring == Colouring::Textured)),
            ("flat_shaded", f64::from(is_flat)),
            ("coverage", coverage),
        ];
        Program { vertex, fragment: "painted_fragment", overrides }
    }

    fn primitive_state(self) -> wgpu::PrimitiveState {
        let mut state = wgpu::PrimitiveState { cull_mode: self.cull, ..Default::default() };
        if self.primitive == Primitive::Dots {
            state.topology = wgpu::PrimitiveTopology::PointList;
        } else if self.shading == Shading::Wireframe {
            state.polygon_mode = wgpu::PolygonMode::Line;
        }
        state
    }
}

pub struct Pipelines {
    device: wgpu::Device,
    format: wgpu::TextureFormat,
    mesh_shader: wgpu::ShaderModule,
    line_shader: wgpu::ShaderModule,
    /// This describes group 0 of `mesh.wgsl`.
    pub instance_layout: wgpu::BindGroupLayout,
    /// This describes group 1 of `mesh.wgsl`.
    pub surface_layout: wgpu::BindGroupLayout,
    compiled: HashMap<(Pass, Edges), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        Self {
            device: device.clone(),
            format,
            mesh_shader: shader_module(device, MESH_SHADER),
            line_shader: shader_module(device, LINE_SHADER),
            instance_layout: instance_layout(device),
            surface_layout: surface_layout(device),
            compiled: HashMap::new(),
        }
    }

    pub fn get(&mut self, pass: Pass, edges: Edges) -> wgpu::RenderPipeline {
        if let Some(pipeline) = self.compiled.get(&(pass, edges)) {
            return pipeline.clone();
        }
        let recipe = match pass {
            Pass::Mesh(pass) => self.mesh_recipe(pass),
            Pass::Lines(pass) => self.line_recipe(pass),
        };
        let pipeline = self.compile(&recipe, edges);
        self.compiled.insert((pass, edges), pipeline.clone());
        pipeline
    }

    fn mesh_recipe(&self, pass: MeshPass) -> Recipe<'_> {
        Recipe {
            shader: &self.mesh_shader,
            program: pass.program(),
            bind_group_layouts: vec![Some(&self.instance_layout), Some(&self.surface_layout)],
            buffers: match pass.colouring {
                Colouring::Plain => &[VERTEX_BUFFER],
                Colouring::Painted | Colouring::Textured => &[VERTEX_BUFFER, PAINT_BUFFER],
            },
            primitive: pass.primitive_state(),
            depth_compare: CompareFunction::Less,
            blends: matches!(pass.coverage, Coverage::SeeThrough | Coverage::Ghost),
        }
    }

    fn line_recipe(&self, pass: LinePass) -> Recipe<'_> {
        Recipe {
            shader: &self.line_shader,
            program: Program::new("line_vertex", "line_fragment"),
            bind_group_layouts: Vec::new(),
            buffers: &[LINE_BUFFER],
            primitive: wgpu::PrimitiveState::default(),
            depth_compare: match pass {
                LinePass::Behind => CompareFunction::Greater,
                LinePass::InFront => CompareFunction::LessEqual,
            },
            blends: true,
        }
    }

    fn compile(&self, recipe: &Recipe<'_>, edges: Edges) -> wgpu::RenderPipeline {
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &recipe.bind_group_layouts,
            ..Default::default()
        });
        let colour_target = wgpu::ColorTargetState {
            format: self.format,
            blend: if recipe.blends { Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING) } else { None },
            write_mask: wgpu::ColorWrites::ALL,
        };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(recipe.program.vertex),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: recipe.shader,
                entry_point: Some(recipe.program.vertex),
                compilation_options: Default::default(),
                buffers: recipe.buffers,
            },
            primitive: recipe.primitive,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!recipe.blends),
                depth_compare: Some(recipe.depth_compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: edges.sample_count(), ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: recipe.shader,
                entry_point: Some(recipe.program.fragment),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &recipe.program.overrides,
                    ..Default::default()
                },
                targets: &[Some(colour_target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn shader_module(device: &wgpu::Device, source: &'static str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

fn instance_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let instance =
        BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: true, min_binding_size: None };
    bind_group_layout(device, ShaderStages::VERTEX_FRAGMENT, &[instance])
}

fn surface_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let texture = BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: true },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let cutoff =
        BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None };
    bind_group_layout(device, ShaderStages::FRAGMENT, &[texture, sampler, cutoff])
}

/// The bindings are numbered from 0, in the order given.
fn bind_group_layout(device: &wgpu::Device, visibility: ShaderStages, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let mut entries = Vec::new();
    for (binding, &ty) in (0..).zip(types) {
        entries.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
    }
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}
