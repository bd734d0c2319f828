//! One instance in one view: its shader uniform, and the passes that draw it.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use egui::Color32;
use glam::{DMat3, DMat4};
use trackball_mesh::lod::{FINE_SCAN_CREASE_DEG, Level, Primitive, Rank, Shading};
use trackball_mesh::{Alpha, Lighting, PLAIN_COLOUR, Sides, to_linear};
use wgpu::Face;

use super::list::BACK_DEPTH;
use super::meshes::{GpuBatch, GpuLevel};
use super::passes::{Colouring, Coverage, Facets, LAYERS, MaterialFeatures, MeshPass, Stage};
use super::pipelines::InstanceUniform;
use super::plan::Viewport;
use super::visible::VisiblePart;
use super::{Instance, MeshId, Quality, Tint, View};

/// The rule for the drawn width of a point cloud's points, which should be wide enough to merge into a surface.
struct PointWidth {
    /// Width as a multiple of the point spacing. Above 1, because the points are unevenly spread.
    spacings: f32,
    /// Minimum and maximum width, in screen points.
    limits: RangeInclusive<f32>,
}

/// Width of a dot (a square point made of one-pixel primitives). It is drawn once for each of its pixels, so it must
/// stay small.
const DOT_WIDTH: PointWidth = PointWidth { spacings: 1.3, limits: 1.0..=3.0 };

/// Splat width for a full-resolution cloud. The upper limit is low, so that zooming in separates the points.
const WHOLE_SPLAT_WIDTH: PointWidth = PointWidth { spacings: 1.4, limits: 2.5..=6.0 };

/// Splat width for a downsampled cloud. Each point must be wide enough to cover the grid cell that it represents.
const THINNED_SPLAT_WIDTH: PointWidth = PointWidth { spacings: 1.8, limits: 2.5..=24.0 };

/// Lower limit on the divisor that scales the normal matrix. The divisor is the largest cofactor, which is zero if a
/// transform collapses space to a line.
const MIN_DIVISOR: f64 = 1e-30;

/// Depth bias towards the eye, in screen points, so that a surface does not hide its wireframe.
const WIRE_BIAS_POINTS: f64 = 2.5;

/// Wireframe edges are one pixel wide, so at full quality each is drawn this many times, a pixel apart.
const FINE_WIRE_REPEATS: u32 = 3;

/// With more transparent layers than this, those that are not sorted are lit per vertex. No highlight shows through them.
const DEEP_LAYERS: f32 = 12.0;

const WIRE_OPACITY: f32 = 0.3;

/// Edge spacing, in screen points, below which the wireframe overlay fades out. Denser edges would turn the surface
/// black.
const OPEN_MESH_POINTS: f32 = 14.0;

pub struct PlacedInstance<'a> {
    pub view: &'a View,
    pub instance: &'a Instance,
    pub shading: Shading,
    pub pixels_per_point: f32,
    pub quality: Quality,
}

impl PlacedInstance<'_> {
    pub fn clip_from_mesh(&self) -> DMat4 {
        self.view.clip_from_world * DMat4::from(self.instance.world_from_mesh)
    }

    /// The matrix that the shader uses. For a [`Tint::Afterimage`], it keeps each vertex's screen position but sets its
    /// depth to [`BACK_DEPTH`].
    fn drawn_clip_from_mesh(&self) -> DMat4 {
        let mut rows = self.clip_from_mesh().transpose();
        if let Tint::Afterimage(..) = self.instance.tint {
            rows.z_axis = rows.w_axis * f64::from(BACK_DEPTH);
        }
        rows.transpose()
    }

    pub fn uniform(&self, level: Level, primitive: Primitive, viewport: Viewport) -> InstanceUniform {
        let view_from_mesh = self.view.view_from_world * self.instance.world_from_mesh.matrix3;
        let width_pixels = self.point_width_pixels(level, primitive);
        // Clip space is 2 units wide. Divided by the viewport's size, this value becomes half a splat's width, or one
        // pixel for a dot or a wireframe edge.
        let point_size = if primitive == Primitive::Splats { width_pixels } else { 2.0 };
        InstanceUniform {
            clip_from_mesh: self.drawn_clip_from_mesh().as_mat4().to_cols_array_2d(),
            view_from_mesh: padded_columns(view_from_mesh),
            view_from_normal: padded_columns(normal_matrix(view_from_mesh)),
            tint: tint_rgba(self.instance.tint),
            point_size: [point_size / viewport.width, point_size / viewport.height],
            dot_side: width_pixels.round() as u32,
            ghost_opacity: match self.instance.tint {
                Tint::Ghost(_, opacity) | Tint::Afterimage(_, opacity) => opacity,
                Tint::Own | Tint::Solid(_) => 0.0,
            },
            wire_depth_bias: (WIRE_BIAS_POINTS / self.view.points_per_unit * self.view.depth_per_unit) as f32,
            wire_opacity: WIRE_OPACITY * (self.spacing_on_screen(level) / OPEN_MESH_POINTS).min(1.0),
            padding: [0.0; 2],
        }
    }

    /// The distance between neighbouring vertices, in screen points. A model that turns about its origin is scaled down.
    fn spacing_on_screen(&self, level: Level) -> f32 {
        let DMat3 { x_axis, y_axis, z_axis } = self.instance.world_from_mesh.matrix3;
        let scale = x_axis.length().max(y_axis.length()).max(z_axis.length());
        level.point_spacing * (scale * self.view.points_per_unit) as f32
    }

    fn point_width_pixels(&self, level: Level, primitive: Primitive) -> f32 {
        let PointWidth { spacings, limits } = match (primitive, level.rank) {
            (Primitive::Dots, _) => DOT_WIDTH,
            (_, Rank::Whole) => WHOLE_SPLAT_WIDTH,
            (_, Rank::Reduced | Rank::StandIn) => THINNED_SPLAT_WIDTH,
        };
        (spacings * self.spacing_on_screen(level)).clamp(*limits.start(), *limits.end()) * self.pixels_per_point
    }

    /// How many times a pass draws each primitive, to widen it.
    pub fn repeats(&self, pass: MeshPass, level: Level) -> u32 {
        match (pass.primitive, pass.facets, self.quality) {
            (Primitive::Dots, ..) => (self.point_width_pixels(level, Primitive::Dots).round() as u32).pow(2),
            (_, Facets::Edges, Quality::Fine) if self.pixels_per_point >= 2.0 => FINE_WIRE_REPEATS,
            _ => 1,
        }
    }

    /// The number of primitives that all the passes would draw of a level's visible part.
    pub fn cost(&self, level: &GpuLevel) -> usize {
        let mut cost = 0;
        for run in VisiblePart::new(level, self.clip_from_mesh()).runs {
            for (_, pass) in self.passes(run.batch, level.info) {
                cost += run.cost() * self.repeats(pass, level.info) as usize;
            }
        }
        cost
    }

    /// The passes that a batch needs, each with its stage.
    pub fn passes(&self, batch: &GpuBatch, level: Level) -> Vec<(Stage, MeshPass)> {
        // A reflection reverses the winding order.
        let is_mirrored = self.instance.world_from_mesh.matrix3.determinant() < 0.0;
        let (back_face, front_face) = if is_mirrored { (Face::Front, Face::Back) } else { (Face::Back, Face::Front) };
        // A closed mesh's back faces are visible only through alpha cut-outs and transparency.
        let hides_inside = level.is_solid && (batch.surface.alpha == Alpha::Opaque || self.is_ghost());
        let cull = (hides_inside || batch.surface.sides == Sides::Front).then_some(back_face);
        let (primitive, quality) = (batch.primitive, self.quality);
        let facets = self.facets(batch, level);
        let base =
            MeshPass { primitive, colouring: self.colouring(batch), coverage: Coverage::Opaque, facets, cull, quality };
        let with = |coverage| MeshPass { coverage, ..base };
        if self.is_ghost() {
            return vec![(Stage::FrontFaces, MeshPass { quality: Quality::Quick, ..with(Coverage::Ghost) })];
        }
        // Arrowheads and rings are too thin to show a difference in quality, so they share one pipeline.
        if self.instance.mesh != MeshId::Model {
            return vec![(Stage::Opaque, MeshPass { quality: Quality::Quick, ..base })];
        }

        let has_ssao = batch.surface.pbr.lighting == Lighting::Lit && facets != Facets::Edges;
        let opaque_stage = if has_ssao { Stage::Lit } else { Stage::Opaque };
        let mut passes = Vec::from_iter(match batch.surface.alpha {
            Alpha::Opaque => Some((opaque_stage, base)),
            Alpha::Cutout(_) => Some((opaque_stage, with(Coverage::Cutout))),
            Alpha::Blend => batch.transparency.has_opaque_parts.then_some((opaque_stage, with(Coverage::NearlyOpaque))),
        });
        let is_deep = batch.transparency.depth > DEEP_LAYERS && batch.surface.is_plain() && facets == Facets::Smooth;
        let unsorted = |coverage| MeshPass { facets: if is_deep { Facets::Gouraud } else { facets }, ..with(coverage) };
        if batch.surface.alpha == Alpha::Blend && quality == Quality::Fine {
            for layer in 0..LAYERS {
                passes.push((Stage::LayerDepth(layer), with(Coverage::LayerDepth)));
                passes.push((Stage::Layer(Reverse(layer)), with(Coverage::Layer)));
            }
            passes.push((Stage::BeyondLayers, unsorted(Coverage::BeyondLayers)));
        } else if batch.surface.alpha == Alpha::Blend {
            if cull.is_none() {
                passes.push((Stage::BackFaces, MeshPass { cull: Some(front_face), ..unsorted(Coverage::Transparent) }));
            }
            passes.push((Stage::FrontFaces, MeshPass { cull: Some(back_face), ..unsorted(Coverage::Transparent) }));
        }
        if self.shading == Shading::Overlay && primitive == Primitive::Triangles {
            let wires = MeshPass { colouring: Colouring::Plain, facets: Facets::Edges, ..with(Coverage::Darkening) };
            passes.push((Stage::Wires, wires));
        }
        passes
    }

    fn facets(&self, batch: &GpuBatch, level: Level) -> Facets {
        // A dense scan's triangles are no larger than a pixel, so per-vertex lighting loses nothing.
        let can_light_per_vertex = self.quality == Quality::Quick || level.crease_angle_deg >= FINE_SCAN_CREASE_DEG;
        match self.shading {
            _ if batch.primitive != Primitive::Triangles || self.is_ghost() => Facets::Smooth,
            _ if self.instance.mesh != MeshId::Model => Facets::Gouraud,
            Shading::Smooth | Shading::Overlay if can_light_per_vertex && batch.surface.is_satin() => Facets::Gouraud,
            Shading::Smooth | Shading::Overlay => Facets::Smooth,
            Shading::Flat => Facets::Flat,
            Shading::Wireframe => Facets::Edges,
        }
    }

    fn colouring(&self, batch: &GpuBatch) -> Colouring {
        // A ghost (a translucent instance) draws its triangles in one colour. The point shaders always need vertex
        // colours.
        let ignores_paint = self.is_ghost() && batch.primitive == Primitive::Triangles;
        if batch.paints.is_none() || ignores_paint {
            Colouring::Plain
        } else {
            Colouring::Painted(MaterialFeatures::of(&batch.surface, self.quality))
        }
    }

    fn is_ghost(&self) -> bool {
        matches!(self.instance.tint, Tint::Ghost(..) | Tint::Afterimage(..))
    }
}

/// The tint in linear RGB. The fourth component is its strength: 0 keeps the mesh's colour, and 1 replaces it.
fn tint_rgba(tint: Tint) -> [f32; 4] {
    let rgba = |colour: Color32, replaced_fraction: f32| {
        let [red, green, blue, _] = to_linear(colour.to_array());
        [red, green, blue, replaced_fraction]
    };
    match tint {
        // A mesh without vertex colours is drawn in the tint's colour, whatever the fraction.
        Tint::Own => rgba(Color32::from_rgb(PLAIN_COLOUR[0], PLAIN_COLOUR[1], PLAIN_COLOUR[2]), 0.0),
        Tint::Solid(colour) | Tint::Ghost(colour, _) | Tint::Afterimage(colour, _) => rgba(colour, 1.0),
    }
}

/// The normal matrix for `matrix`, scaled so that its largest entry is 1.
///
/// The cofactor matrix transforms normals as the inverse transpose does, and exists for a singular matrix too.
fn normal_matrix(matrix: DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let largest = cofactors.to_cols_array().map(f64::abs).into_iter().fold(MIN_DIVISOR, f64::max);
    cofactors / largest
}

/// Pads each column to four floats, which is the layout of a `mat3x3` in a uniform buffer.
fn padded_columns(matrix: DMat3) -> [[f32; 4]; 3] {
    [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|column| column.as_vec3().extend(0.0).to_array())
}
