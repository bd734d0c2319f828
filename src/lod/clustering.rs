//! Vertex clustering, after Rossignac and Borrel, "Multi-resolution 3D approximations for rendering
//! complex scenes" (1993): all the vertices in one cell of a grid become their mean.
//!
//! It is rough, but a single pass; meshopt's `simplify_sloppy` makes several, in search of its grid.

use glam::Vec3;
use rayon::prelude::*;

use super::reduced::{CornerId, assemble};
use super::{Fitting, order};
use crate::mesh::{Fit, Mesh};

/// A mesh of about `count` triangles, and the size of a cell as a share of the model's radius.
pub fn cluster(mesh: &Mesh, fit: Fit, count: usize) -> (Mesh, f32) {
    const SAMPLES: usize = 20_000;
    let fitting = Fitting::new(fit);
    let stride = (mesh.triangles.len() / SAMPLES) | 1;
    let sampled: f32 =
        mesh.triangles.iter().step_by(stride).map(|&triangle| mesh.area_normal(triangle).length() / 2.0).sum();
    let area = sampled * stride as f32 * fitting.scale.powi(2);
    // A surface meets about 1.5 cells for each cell-sized square of it, and has two triangles for each vertex.
    let side = ((2.0 * (count as f32 / (3.0 * area)).sqrt()) as u32).clamp(48, 160);

    let cell =
        |&position: &Vec3| order::cell(fitting.apply(position), side).dot(glam::UVec3::new(1, side, side * side));
    let mut merged: Vec<u32> = mesh.positions.par_iter().map(cell).collect();
    let mut number_of_cell = vec![0_u32; side.pow(3) as usize];
    let mut sums: Vec<glam::DVec4> = Vec::new();
    for (slot, position) in merged.iter_mut().zip(&mesh.positions) {
        let number = &mut number_of_cell[*slot as usize];
        if *number == 0 {
            sums.push(glam::DVec4::ZERO);
            *number = sums.len() as u32;
        }
        *slot = *number - 1;
        sums[*slot as usize] += position.as_dvec3().extend(1.0);
    }
    let survivor = |(index, triangle): (usize, &[u32; 3])| {
        let [a, b, c] = triangle.map(|vertex| merged[vertex as usize]);
        (a != b && b != c && c != a).then(|| ([a, b, c], [0, 1, 2].map(|place| CornerId::new(index, place))))
    };
    let (triangles, origins): (Vec<_>, Vec<_>) = mesh.triangles.par_iter().enumerate().filter_map(survivor).unzip();
    let positions = sums.iter().map(|sum| (sum.truncate() / sum.w).as_vec3()).collect();
    (assemble(mesh, positions, triangles, &origins), 2.0 / side as f32)
}
