//! A model's positions and normals, as they are after a turn.

use std::ops::Range;

use glam::{DMat3, DVec3, Vec3};
use rayon::prelude::*;

use crate::mesh::strays::Stray;
use crate::mesh::{Bounds, Corner, Mesh, Model};

/// A model this many times its own size from the origin loses two of an `f32`'s seven digits.
const MAX_FLOAT_REACH_IN_SIZES: f64 = 100.0;

/// Coordinates in this range are well inside what an `f32` holds.
const FLOAT_RANGE: Range<f64> = 1e-30..1e30;

/// What stays in place when the model is turned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr, strum::EnumMessage)]
#[strum(serialize_all = "lowercase")]
pub enum Pivot {
    /// Turn about the centre of the model's bounds, as the viewer does
    #[default]
    #[strum(to_string = "centre", serialize = "center")]
    Centre,
    /// Turn about the file's origin
    Origin,
    /// Centre the turned model over the origin, resting on the ground
    Ground,
}

/// The floats that a model's positions need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Single,
    /// The model lies so far from the origin, for its size, that 32-bit floats would visibly round it.
    Double,
}

/// A model with a rigid motion applied: a point `p` of the file goes to `rotation·p + translation`.
pub struct Turned<'a> {
    model: &'a Model,
    pub rotation: DMat3,
    pub translation: DVec3,
}

impl<'a> Turned<'a> {
    /// `rotation` and `up` are in the file's own axes.
    pub fn new(model: &'a Model, rotation: DMat3, pivot: Pivot, up: DVec3) -> Self {
        let about_origin = Self { model, rotation, translation: DVec3::ZERO };
        let translation = match pivot {
            Pivot::Centre => model.bulk_bounds.centre() - rotation * model.bulk_bounds.centre(),
            Pivot::Origin => DVec3::ZERO,
            Pivot::Ground => {
                let bounds = about_origin.bulk_bounds();
                up * bounds.size() / 2.0 - bounds.centre()
            }
        };
        Self { translation, ..about_origin }
    }

    pub(super) fn mesh(&self) -> &'a Mesh {
        &self.model.mesh
    }

    pub(super) fn position(&self, vertex: usize) -> DVec3 {
        // Adding zero turns −0 into 0.
        self.rotation * self.model.vertex_in_file(vertex) + self.translation + 0.0
    }

    /// Strays decide neither where the model goes nor how many digits it needs, or the rest would be rounded away.
    pub(super) fn bulk_bounds(&self) -> Bounds {
        let vertices = (0..self.mesh().positions.len()).into_par_iter();
        let bulk = vertices.filter(|&vertex| self.model.stray(vertex).is_none());
        Bounds::of(bulk.map(|vertex| self.position(vertex)))
    }

    pub(super) fn precision(&self) -> Precision {
        let bounds = self.bulk_bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        let is_far = reach > MAX_FLOAT_REACH_IN_SIZES * bounds.size().max_element();
        let overflows = |stray: &Stray| self.position(stray.vertex).abs().max_element() >= FLOAT_RANGE.end;
        if is_far || !FLOAT_RANGE.contains(&reach) || self.model.strays.iter().any(overflows) {
            Precision::Double
        } else {
            Precision::Single
        }
    }

    /// A corner's normal, turned. Where the file gave normals for other corners only, it is the triangle's.
    pub(super) fn normal(&self, corner: Corner) -> Option<Vec3> {
        let given = self.mesh().normals.at(corner)?.vector();
        let normal = given.try_normalize().or_else(|| self.flat_normal(corner.triangle)).unwrap_or(Vec3::Z);
        Some((self.rotation * normal.as_dvec3()).as_vec3())
    }

    /// A triangle's own normal before the turn, if there is such a triangle and it has an area.
    fn flat_normal(&self, triangle: usize) -> Option<Vec3> {
        let triangle = *self.mesh().triangles.get(triangle)?;
        self.mesh().area_normal(triangle).try_normalize()
    }

    /// A corner's texture coordinates, with v upwards as OBJ and PLY have it.
    pub(super) fn upward_uv(&self, corner: Corner) -> Option<[f32; 2]> {
        self.mesh().uvs.at(corner).map(|uv| [uv.x, 1.0 - uv.y])
    }
}
