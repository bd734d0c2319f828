//! A rough likeness of a large binary STL, to show while the file is read.

use std::fs::File;

use glam::Vec3;

use super::record::{self, PositionKey};
use crate::read::sample::LargeFile;
use crate::strays::spread_indices;
use crate::{Format, Mesh, Model};

/// A file with fewer triangles than this is read too soon to need a likeness.
const LARGE_FROM_TRIANGLES: usize = 300_000;

/// This many patches show the shape, and take a few milliseconds to read.
const PATCH_COUNT: usize = 7000;

/// Patches land at random, so they need this many times the surface's area to cover most of it.
const OVERLAP: f32 = 2.2;

/// An equilateral triangle's area is this many times the square of the distance from its centre to a corner.
const AREA_PER_SQUARED_REACH: f32 = 1.3;

/// A patch reaches no farther than this share of the model's radius, or one large triangle would hide the shape.
const MAX_REACH_IN_RADII: f32 = 0.08;

const SIN_60: f32 = 0.866;
const COS_60: f32 = 0.5;

/// A triangle of the file, as much of it as a patch needs.
struct Facet {
    corner: Vec3,
    /// This vector is perpendicular to the triangle, and twice as long as its area.
    area_normal: Vec3,
}

/// Takes some of a large binary STL's triangles, and grows each into a patch that stands for those around it.
/// Other files give `None`.
pub fn sample(large: &mut LargeFile<'_>) -> Option<Model> {
    let &mut LargeFile { path, start, ref mut file, length, .. } = large;
    let count = record::declared_count(start)? as usize;
    if count < LARGE_FROM_TRIANGLES || !record::is_exact(start, length) {
        return None;
    }
    let facets = read_facets(file, count)?;
    let cloud = Mesh { positions: facets.iter().map(|facet| facet.corner).collect(), ..Mesh::default() };
    let centres = Model::new(cloud, Format::BinaryStl, Vec::new()).ok()?;

    let triangles_per_patch = (count as f64 / PATCH_COUNT as f64) as f32;
    let scale = centres.scale as f32;
    let max_reach = MAX_REACH_IN_RADII * centres.fit.radius as f32;
    let mut mesh = Mesh::default();
    for (index, facet) in facets.iter().enumerate() {
        if centres.stray(index).is_some() {
            continue;
        }
        // Dividing by the scale in two steps keeps the numbers within an `f32`'s range.
        let area = OVERLAP * triangles_per_patch * (facet.area_normal / scale).length() / 2.0 / scale;
        let reach = (area / AREA_PER_SQUARED_REACH).sqrt().min(max_reach);
        add_patch(&mut mesh, centres.mesh.positions[index], facet.area_normal, reach);
    }
    Some(Model { mesh, strays: Vec::new(), warnings: Vec::new(), sources: vec![path.to_owned()], ..centres })
}

/// Reads triangles from all over a file that has `count` of them.
fn read_facets(file: &mut File, count: usize) -> Option<Vec<Facet>> {
    let mut facets = Vec::new();
    for index in spread_indices(count, PATCH_COUNT) {
        let record = record::read_one(file, index).ok()?;
        let [a, b, c] = record::corners(&record).map(PositionKey::position);
        if (a + b + c).is_finite() {
            facets.push(Facet { corner: a, area_normal: (b - a).cross(c - a) });
        }
    }
    Some(facets)
}

/// Adds an equilateral triangle whose corners are `reach` from its centre.
fn add_patch(mesh: &mut Mesh, centre: Vec3, normal: Vec3, reach: f32) {
    let (u, v) = normal.normalize_or(Vec3::Z).any_orthonormal_pair();
    let directions = [u, SIN_60 * v - COS_60 * u, -SIN_60 * v - COS_60 * u];
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(directions.map(|direction| centre + direction * reach));
    mesh.triangles.push([first, first + 1, first + 2]);
}
