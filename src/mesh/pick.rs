//! What lies under the pointer, and the plane that the surface makes there. Both use every triangle.

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::Model;

/// A half-line, in the space where the model fits the unit sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub origin: DVec3,
    /// Of length 1.
    pub direction: DVec3,
}

/// A place on the model, in the space where it fits the unit sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub point: DVec3,
    /// Of the plane that the surface makes around the point, on the side that the ray came from.
    pub normal: DVec3,
}

/// How far around a hit the surface counts towards its plane, as a share of the model's radius.
const PATCH_RADIUS: f64 = 0.08;

/// The nearest place where a ray meets the model. It meets a cloud's points if it passes within `reach` of them.
pub fn pick(model: &Model, ray: Ray, reach: f64) -> Option<Hit> {
    let mesh = &model.mesh;
    let nearest = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
    let (point, normal) = if mesh.is_cloud() {
        let passed = mesh.positions.par_iter().enumerate().filter_map(|(i, &position)| {
            let offset = model.fit.fitted(position) - ray.origin;
            (offset.reject_from_normalized(ray.direction).length() <= reach).then_some((offset.dot(ray.direction), i))
        });
        let point = model.fit.fitted(mesh.positions[passed.min_by(nearest)?.1]);
        let around = mesh.positions.par_iter().map(|&position| (model.fit.fitted(position), 1.0));
        (point, fit_plane(around.filter(|(other, _)| other.distance(point) < PATCH_RADIUS).collect()))
    } else {
        let met =
            (0..mesh.triangles.len()).into_par_iter().filter_map(|i| Some((intersect(ray, corners(model, i))?, i)));
        let (distance, triangle) = met.min_by(nearest)?;
        let point = ray.origin + ray.direction * distance;
        (point, surface_normal(model, triangle, point))
    };
    let normal = normal.unwrap_or(-ray.direction);
    Some(Hit { point, normal: if normal.dot(ray.direction) > 0.0 { -normal } else { normal } })
}

/// The direction of the sharp edge nearest to a point of the surface, if one lies within `reach`.
pub fn edge_near(model: &Model, point: DVec3, reach: f64) -> Option<DVec3> {
    const SHARP_FROM_RAD: f64 = 0.35;
    let sides = (0..model.mesh.triangles.len()).into_par_iter().flat_map_iter(|triangle| {
        let [a, b, c] = corners(model, triangle);
        [(a, b), (b, c), (c, a)].into_iter().filter_map(move |(from, to)| {
            let along = to - from;
            let distance =
                point.distance(from + along * ((point - from).dot(along) / along.length_squared()).clamp(0.0, 1.0));
            let mut ends = [from, to].map(|end| end.to_array().map(f64::to_bits));
            ends.sort_unstable();
            Some((ends, distance, along, (distance <= reach).then(|| (b - a).cross(c - a).try_normalize())??))
        })
    });
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable_by_key(|side| side.0);
    let edges = sides.chunk_by(|a, b| a.0 == b.0);
    let sharp = edges.filter(|sides| sides.len() != 2 || sides[0].3.dot(sides[1].3).abs() < SHARP_FROM_RAD.cos());
    sharp.map(|sides| sides[0]).min_by(|a, b| a.1.total_cmp(&b.1))?.2.try_normalize()
}

/// The least and the greatest distance that the model reaches along a unit direction.
pub fn extent(model: &Model, direction: DVec3) -> (f64, f64) {
    let heights = model.mesh.positions.par_iter().map(|&position| model.fit.fitted(position).dot(direction));
    heights.map(|height| (height, height)).reduce(|| (f64::MAX, f64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn corners(model: &Model, triangle: usize) -> [DVec3; 3] {
    model.mesh.corners(model.mesh.triangles[triangle]).map(|corner| model.fit.fitted(corner))
}

/// Möller and Trumbore, "Fast, minimum storage ray-triangle intersection" (1997), from either side.
fn intersect(ray: Ray, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    // A ray through an edge must not slip between the two triangles.
    const SLACK: f64 = 1e-9;
    let (ab, ac, from_a) = (b - a, c - a, ray.origin - a);
    let across = ray.direction.cross(ac);
    let determinant = ab.dot(across);
    let u = from_a.dot(across) / determinant;
    if !(-SLACK..=1.0 + SLACK).contains(&u) {
        return None;
    }
    let up = from_a.cross(ab);
    let (v, distance) = (ray.direction.dot(up) / determinant, ac.dot(up) / determinant);
    (v >= -SLACK && u + v <= 1.0 + SLACK && distance > 0.0).then_some(distance)
}

/// A CAD part's face is exactly flat, and gives its own normal. A scan's is noisy, and gives a fitted plane's.
fn surface_normal(model: &Model, triangle: usize, point: DVec3) -> Option<DVec3> {
    const FLAT_WITHIN_RAD: f64 = 1e-3;
    const SAME_SIDE_WITHIN_RAD: f64 = 1.0;
    let facet = |triangle: usize| {
        let [a, b, c] = corners(model, triangle);
        ((a + b + c) / 3.0, (b - a).cross(c - a) / 2.0)
    };
    let own = facet(triangle).1;
    let own_normal = own.try_normalize()?;
    let all = (0..model.mesh.triangles.len()).into_par_iter().map(facet);
    let near: Vec<(DVec3, DVec3)> = all.filter(|(centre, _)| centre.distance(point) < PATCH_RADIUS).collect();
    let like = |normal: DVec3, within: f64| {
        near.iter().filter(move |(_, area)| area.dot(normal) > area.length() * within.cos())
    };

    let flat: DVec3 = like(own_normal, FLAT_WITHIN_RAD).map(|(_, area)| *area).sum();
    let flat_count = like(own_normal, FLAT_WITHIN_RAD).count();
    if near.len() < 12
        || own.length() > 0.25 * PATCH_RADIUS.powi(2)
        || flat.length() > 0.3 * near.iter().map(|(_, area)| area.length()).sum::<f64>()
    {
        return Some(if flat_count > 1 { flat.normalize() } else { own_normal });
    }
    // The clicked triangle may itself be noise, so the side is settled by its neighbours first.
    let side = like(own_normal, 1.5).map(|(_, area)| *area).sum::<DVec3>().try_normalize()?;
    fit_plane(like(side, SAME_SIDE_WITHIN_RAD).map(|&(centre, area)| (centre, area.length())).collect()).or(Some(side))
}

/// The normal of the least-squares plane through weighted points, fitted again without those far off it.
fn fit_plane(mut points: Vec<(DVec3, f64)>) -> Option<DVec3> {
    let mut normal = None;
    for _ in 0..4 {
        let weight: f64 = points.iter().map(|(_, weight)| weight).sum();
        let centre = points.iter().map(|&(point, weight)| point * weight).sum::<DVec3>() / weight;
        let spread = |&(point, weight): &(DVec3, f64)| {
            let offset = point - centre;
            DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z) * weight
        };
        let Some(fitted) = least_spread(points.iter().map(spread).sum()).filter(|_| points.len() >= 3) else { break };
        let off = |point: DVec3| (point - centre).dot(fitted);
        let deviation =
            (points.iter().map(|&(point, weight)| weight * off(point).powi(2)).sum::<f64>() / weight).sqrt();
        points.retain(|&(point, _)| off(point).abs() <= 2.0 * deviation);
        normal = Some(fitted);
    }
    normal
}

/// The eigenvector of a covariance's least eigenvalue, which is its adjugate's greatest: found by repeated squaring.
fn least_spread(covariance: DMat3) -> Option<DVec3> {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = covariance;
    let mut power = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    for _ in 0..12 {
        power /= power.x_axis.x + power.y_axis.y + power.z_axis.z;
        power *= power;
    }
    [power.x_axis, power.y_axis, power.z_axis]
        .into_iter()
        .max_by(|a, b| a.length().total_cmp(&b.length()))?
        .try_normalize()
}
