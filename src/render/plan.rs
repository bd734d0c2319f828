//! Turns a draw list into draw calls, which can be issued all at once or a few at a time.

use std::ops::Range;
use std::sync::Arc;

use egui::Color32;
use glam::{DMat3, DMat4};
use wgpu::{BufferUsages, CompareFunction, Face};

use super::lines::{self, LineVertex};
use super::meshes::GpuBatch;
use super::pipelines::{Colouring, Coverage, InstanceUniform, Kind};
use super::{
    DrawList, Edges, GpuModel, Instance, MeshId, Occlusion, Renderer, Shading, TargetSize, Tint, View, visible,
};
use crate::lod::{Level, Primitive, Rank};
use crate::mesh::{Alpha, PLAIN_COLOUR};

/// Every adapter can bind uniforms at multiples of this.
const UNIFORM_STRIDE: usize = 256;

/// The opacity of the parts of an [`Occlusion::Faint`] line that are behind something.
const FAINT: f32 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Whole,
    /// About this many triangles, shared between all the model's instances.
    Budget(usize),
}

struct Call {
    /// Left, top, width and height in pixels.
    viewport: [f32; 4],
    kind: Kind,
    /// Lines have no batch and no uniform.
    batch: Option<Arc<GpuBatch>>,
    uniform_offset: u32,
    range: Range<u32>,
    repeats: u32,
    cost: usize,
}

pub struct Plan {
    background: wgpu::Color,
    calls: Vec<(wgpu::RenderPipeline, Call)>,
    uniforms: wgpu::BindGroup,
    line_vertices: wgpu::Buffer,
    /// Whether any instance of the model is drawn with fewer than all its triangles.
    pub is_reduced: bool,
}

#[derive(Default)]
struct Planner {
    calls: Vec<Call>,
    uniforms: Vec<u8>,
    line_vertices: Vec<LineVertex>,
    is_reduced: bool,
}

impl Renderer {
    pub fn plan(&mut self, list: &DrawList, model: &GpuModel, size: TargetSize, detail: Detail, edges: Edges) -> Plan {
        let instances = || list.views.iter().flat_map(|view| &view.instances);
        for id in instances().map(|instance| instance.mesh).filter(|&id| id != MeshId::Model) {
            if self.shapes.get(id).is_none() {
                self.shapes.add(id, self.new_model());
            }
        }
        let budget = match detail {
            Detail::Whole => usize::MAX,
            Detail::Budget(total) => {
                total / instances().filter(|instance| instance.mesh == MeshId::Model).count().max(1)
            }
        };
        let can_shade = list.shading != Shading::Wireframe || self.gpu.can_draw_wireframe();
        let mut planner = Planner::default();
        for view in &list.views {
            let Some(viewport) = viewport_pixels(view, size) else { continue };
            let first = planner.calls.len();
            for instance in &view.instances {
                let shape = self.shapes.get(instance.mesh);
                let shading = if shape.is_none() && can_shade { list.shading } else { Shading::Smooth };
                let placed = Placed { view, viewport, instance, shading, pixels_per_point: size.pixels_per_point };
                planner.add_instance(&placed, shape.unwrap_or(model), budget);
            }
            planner.add_lines(view, viewport, size.pixels_per_point);
            planner.calls[first..].sort_by_key(|call| stage(call.kind));
        }

        // A binding must not be empty, even if nothing is drawn.
        planner.uniforms.resize(planner.uniforms.len().max(UNIFORM_STRIDE), 0);
        let buffer = self.gpu.buffer(&planner.uniforms, BufferUsages::UNIFORM);
        let binding = wgpu::BufferBinding {
            buffer: &buffer,
            offset: 0,
            size: wgpu::BufferSize::new(size_of::<InstanceUniform>() as u64),
        };

        Plan {
            background: super::clear_colour(list.background),
            uniforms: self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.pipelines.instance_layout,
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(binding) }],
            }),
            line_vertices: self.gpu.buffer(bytemuck::cast_slice(&planner.line_vertices), BufferUsages::VERTEX),
            calls: planner.calls.into_iter().map(|call| (self.pipelines.get(call.kind, edges), call)).collect(),
            is_reduced: planner.is_reduced,
        }
    }
}

/// What hides comes first, then lines, then what is see-through: its far side before its near side.
fn stage(kind: Kind) -> u8 {
    match kind {
        Kind::Lines(_) => 1,
        Kind::Mesh { coverage: Coverage::SeeThrough, cull: Some(Face::Front), .. } => 2,
        Kind::Mesh { coverage: Coverage::SeeThrough | Coverage::Ghost, .. } => 3,
        Kind::Mesh { .. } => 0,
    }
}

fn viewport_pixels(view: &View, size: TargetSize) -> Option<[f32; 4]> {
    let target = egui::Rect::from_min_size(egui::Pos2::ZERO, size.pixels.map(|side| side as f32).into());
    let rect = (view.rect * size.pixels_per_point).intersect(target);
    (rect.width() >= 1.0 && rect.height() >= 1.0).then(|| [rect.left(), rect.top(), rect.width(), rect.height()])
}

/// An instance in its view.
struct Placed<'a> {
    view: &'a View,
    viewport: [f32; 4],
    instance: &'a Instance,
    shading: Shading,
    pixels_per_point: f32,
}

impl Placed<'_> {
    fn clip_from_mesh(&self) -> DMat4 {
        self.view.clip_from_world * DMat4::from(self.instance.world_from_mesh)
    }

    /// Points are wide enough to close up into a surface, within reason.
    fn point_width_pixels(&self, level: Level, primitive: Primitive) -> f32 {
        let spacing = level.point_spacing * self.view.points_per_unit as f32;
        let points = match (primitive, level.rank) {
            (Primitive::Dots, _) => (1.3 * spacing).clamp(1.0, 3.0),
            (_, Rank::Whole) => (1.4 * spacing).clamp(2.5, 6.0),
            _ => (1.8 * spacing).clamp(2.5, 24.0),
        };
        points * self.pixels_per_point
    }

    fn uniform(&self, level: Level, primitive: Primitive) -> InstanceUniform {
        let columns = |matrix: DMat3| {
            [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|column| column.as_vec3().extend(0.0).to_array())
        };
        let view_from_mesh = self.view.view_from_world * self.instance.world_from_mesh.matrix3;
        // Cofactors carry normals as the inverse transpose does, and exist for a singular matrix too.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = view_from_mesh;
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let largest = cofactors.to_cols_array().iter().fold(1e-30, |most, entry| entry.abs().max(most));
        let (colour, replaces, ghost_opacity) = match self.instance.tint {
            Tint::Own => (Color32::from_rgb(PLAIN_COLOUR[0], PLAIN_COLOUR[1], PLAIN_COLOUR[2]), 0.0, 0.0),
            Tint::Solid(colour) => (colour, 1.0, 0.0),
            Tint::Ghost(colour, opacity) => (colour, 1.0, opacity),
        };
        let [red, green, blue, _] = colour.to_normalized_gamma_f32();
        let width = self.point_width_pixels(level, primitive);
        let step = if primitive == Primitive::Dots { 2.0 } else { width };
        InstanceUniform {
            clip_from_mesh: self.clip_from_mesh().as_mat4().to_cols_array_2d(),
            view_from_mesh: columns(view_from_mesh),
            view_from_normal: columns(cofactors / largest),
            tint: [red, green, blue, replaces],
            point_size: [step / self.viewport[2], step / self.viewport[3]],
            dot_side: width.round() as u32,
            ghost_opacity,
        }
    }

    /// Each pass that a batch needs.
    fn kinds(&self, batch: &GpuBatch, level: Level) -> Vec<Kind> {
        let primitive = batch.primitive;
        let is_triangles = primitive == Primitive::Triangles;
        let is_ghost = matches!(self.instance.tint, Tint::Ghost(..));
        let colouring = match (&batch.paints, batch.surface.texture) {
            (None, _) => Colouring::Plain,
            _ if is_ghost && is_triangles => Colouring::Plain,
            (_, None) => Colouring::Painted,
            (_, Some(_)) => Colouring::Textured,
        };
        let shading = if is_triangles && !is_ghost { self.shading } else { Shading::Smooth };
        let hidden_side = level.is_solid.then_some(Face::Back);
        let passes: &[_] = match batch.surface.alpha {
            _ if is_ghost => &[(Coverage::Ghost, hidden_side)],
            Alpha::Opaque => &[(Coverage::Opaque, hidden_side)],
            Alpha::Cutout(_) => &[(Coverage::Cutout, None)],
            Alpha::Blend => &[
                (Coverage::NearlyOpaque, None),
                (Coverage::SeeThrough, Some(Face::Front)),
                (Coverage::SeeThrough, Some(Face::Back)),
            ],
        };
        passes.iter().map(|&(coverage, cull)| Kind::Mesh { primitive, colouring, coverage, shading, cull }).collect()
    }
}

impl Planner {
    fn add_instance(&mut self, placed: &Placed<'_>, model: &GpuModel, budget: usize) {
        let Some((level, runs)) =
            visible::choose(&model.levels, placed.clip_from_mesh(), placed.view.points_per_unit, budget)
        else {
            return;
        };
        self.is_reduced |= level.about.rank != Rank::Whole;
        let Some(primitive) = runs.first().map(|run| run.batch.primitive) else { return };
        let uniform = placed.uniform(level.about, primitive);
        let uniform_offset = self.uniforms.len() as u32;
        self.uniforms.extend(bytemuck::bytes_of(&uniform));
        self.uniforms.resize(uniform_offset as usize + UNIFORM_STRIDE, 0);
        let repeats = if primitive == Primitive::Dots { uniform.dot_side.pow(2) } else { 1 };
        for run in runs {
            self.calls.extend(placed.kinds(run.batch, level.about).into_iter().map(|kind| Call {
                viewport: placed.viewport,
                kind,
                batch: Some(run.batch.clone()),
                uniform_offset,
                range: run.range.clone(),
                repeats,
                cost: run.cost() * repeats as usize,
            }));
        }
    }

    fn add_lines(&mut self, view: &View, viewport: [f32; 4], pixels_per_point: f32) {
        for (compare, opacity) in [(CompareFunction::Greater, FAINT), (CompareFunction::LessEqual, 1.0)] {
            let start = self.line_vertices.len() as u32;
            for line in view
                .lines
                .iter()
                .filter(|line| compare == CompareFunction::LessEqual || line.occlusion == Occlusion::Faint)
            {
                lines::widen(line, opacity, view, pixels_per_point, &mut self.line_vertices);
            }
            let range = start..self.line_vertices.len() as u32;
            if !range.is_empty() {
                self.calls.push(Call {
                    viewport,
                    kind: Kind::Lines(compare),
                    batch: None,
                    uniform_offset: 0,
                    cost: range.len() / 3,
                    range,
                    repeats: 1,
                });
            }
        }
    }
}

/// What one render pass draws into.
pub struct Attachments<'a> {
    pub colour: &'a wgpu::TextureView,
    pub depth: &'a wgpu::TextureView,
    /// Where multisampled colour goes once the last call is drawn.
    pub resolve: Option<&'a wgpu::TextureView>,
}

impl Plan {
    /// In triangles.
    pub fn cost(&self) -> usize {
        self.calls.iter().map(|(_, call)| call.cost).sum()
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
        let mut spent = 0;
        let affordable = |(_, call): &&(_, Call)| {
            spent += call.cost;
            spent - call.cost < budget.max(1)
        };
        let end = first + self.calls[first..].iter().take_while(affordable).count();
        let is_last = end == self.calls.len();
        fn operations<T>(clear: Option<T>, is_kept: bool) -> wgpu::Operations<T> {
            let store = if is_kept { wgpu::StoreOp::Store } else { wgpu::StoreOp::Discard };
            wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store }
        }
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target.colour,
                depth_slice: None,
                resolve_target: target.resolve.filter(|_| is_last),
                ops: operations((first == 0).then_some(self.background), true),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: target.depth,
                depth_ops: Some(operations((first == 0).then_some(1.0), !is_last)),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        for (pipeline, call) in &self.calls[first..end] {
            let [left, top, width, height] = call.viewport;
            pass.set_viewport(left, top, width, height, 0.0, 1.0);
            pass.set_pipeline(pipeline);
            let Some(batch) = &call.batch else {
                pass.set_vertex_buffer(0, self.line_vertices.slice(..));
                pass.draw(call.range.clone(), 0..1);
                continue;
            };
            pass.set_bind_group(0, &self.uniforms, &[call.uniform_offset]);
            pass.set_bind_group(1, &batch.surface_bindings, &[]);
            pass.set_vertex_buffer(0, batch.vertices.slice(..));
            if let Some(paints) = &batch.paints {
                pass.set_vertex_buffer(1, paints.slice(..));
            }
            match &batch.indices {
                Some(indices) => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
                    pass.draw_indexed(call.range.clone(), 0, 0..1);
                }
                None => pass.draw(call.range.clone(), 0..call.repeats),
            }
        }
        end
    }
}
