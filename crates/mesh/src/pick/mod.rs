//! What lies under the pointer, and the plane that the surface makes there. Both use every triangle.
//!
//! Everything here is in the space where the model fits the unit sphere.

mod edge;
mod face;
pub(super) mod plane;
mod surface;

pub use edge::edge_near;
pub use face::{Face, face_at};
use glam::DVec3;
use rayon::prelude::*;
pub use surface::PATCH_RADIUS;

use super::Model;

/// A ray may miss a triangle by this share of its sides, so that it cannot slip between two that share an edge.
const EDGE_SLACK: f64 = 1e-9;

/// A half-line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub origin: DVec3,
    /// The direction has a length of 1.
    pub direction: DVec3,
}

/// A place on the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub point: DVec3,
    /// The normal of the plane that the surface makes around the point, on the side that the ray came from.
    pub normal: DVec3,
    /// The triangle that it is on, unless the model is a cloud.
    triangle: Option<usize>,
}

/// The least and the greatest distance that a model reaches along a direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub least: f64,
    pub most: f64,
}

impl Extent {
    const EMPTY: Self = Self { least: f64::MAX, most: f64::MIN };

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// A triangle or a cloud's point that a ray meets.
struct Meeting {
    element: usize,
    /// The distance along the ray.
    distance: f64,
}

/// The nearest place where a ray meets the model. It meets a cloud's points if it passes within `reach` of them.
pub fn pick(model: &Model, ray: Ray, reach: f64) -> Option<Hit> {
    if model.mesh.is_cloud() { pick_point(model, ray, reach) } else { pick_triangle(model, ray) }
}

/// How far the model reaches along a unit direction. Its stray vertices do not count.
pub fn extent(model: &Model, direction: DVec3) -> Extent {
    let heights = model.bulk_positions().map(|position| model.fit.fitted(position).dot(direction));
    heights.map(|height| Extent { least: height, most: height }).reduce(|| Extent::EMPTY, Extent::union)
}

fn pick_point(model: &Model, ray: Ray, reach: f64) -> Option<Hit> {
    let positions = &model.mesh.positions;
    let meetings = positions.par_iter().enumerate().filter_map(|(element, &position)| {
        let offset = model.fit.fitted(position) - ray.origin;
        let missed_by = offset.reject_from_normalized(ray.direction).length();
        if missed_by <= reach { Some(Meeting { element, distance: offset.dot(ray.direction) }) } else { None }
    });
    let point = model.fit.fitted(positions[nearest(meetings)?.element]);
    Some(hit_facing(ray, point, surface::cloud_normal(model, point)))
}

fn pick_triangle(model: &Model, ray: Ray) -> Option<Hit> {
    let meetings = (0..model.mesh.triangles.len()).into_par_iter().filter_map(|element| {
        let distance = intersect(ray, model.fitted_corners(element))?;
        Some(Meeting { element, distance })
    });
    let meeting = nearest(meetings)?;
    let point = ray.origin + ray.direction * meeting.distance;
    let hit = hit_facing(ray, point, surface::mesh_normal(model, meeting.element, point));
    Some(Hit { triangle: Some(meeting.element), ..hit })
}

fn nearest(meetings: impl ParallelIterator<Item = Meeting>) -> Option<Meeting> {
    meetings.min_by(|a, b| a.distance.total_cmp(&b.distance))
}

/// Makes a hit whose normal faces the ray. Where the surface has no normal, it points straight back along the ray.
fn hit_facing(ray: Ray, point: DVec3, normal: Option<DVec3>) -> Hit {
    let normal = normal.unwrap_or(-ray.direction);
    Hit { point, normal: if normal.dot(ray.direction) > 0.0 { -normal } else { normal }, triangle: None }
}

/// The distance along a ray to a triangle, from either side.
///
/// The method is Möller and Trumbore's, in "Fast, minimum storage ray-triangle intersection" (1997).
/// The ray meets the triangle's plane at `a + u·ab + v·ac`.
fn intersect(ray: Ray, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let ab = b - a;
    let ac = c - a;
    let from_a = ray.origin - a;
    let across = ray.direction.cross(ac);
    let determinant = ab.dot(across);
    let u = from_a.dot(across) / determinant;
    if !(-EDGE_SLACK..=1.0 + EDGE_SLACK).contains(&u) {
        return None;
    }
    let up = from_a.cross(ab);
    let v = ray.direction.dot(up) / determinant;
    let distance = ac.dot(up) / determinant;
    let is_inside = v >= -EDGE_SLACK && u + v <= 1.0 + EDGE_SLACK;
    if is_inside && distance > 0.0 { Some(distance) } else { None }
}
