//! Puts triangles and points into an order in which neighbours in space are neighbours in the list.

use glam::{UVec3, Vec3};
use rayon::prelude::*;

use super::Fitting;
use crate::mesh::Mesh;

/// A stable counting sort. It gives the items, and where each key's run of them ends.
pub fn by_key(
    items: impl Iterator<Item = u32> + Clone,
    key_count: usize,
    key: impl Fn(u32) -> usize,
) -> (Vec<u32>, Vec<u32>) {
    let mut places = vec![0_u32; key_count];
    items.clone().for_each(|item| places[key(item)] += 1);
    let total = places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
    let mut sorted = vec![0; total as usize];
    for item in items {
        let place = &mut places[key(item)];
        sorted[*place as usize] = item;
        *place += 1;
    }
    (sorted, places)
}

/// The cell that a point of the unit sphere lies in, when its bounding cube has `side` cells along each edge.
#[inline]
pub fn cell(position: Vec3, side: u32) -> UVec3 {
    ((position + 1.0) * (side as f32 / 2.0)).as_uvec3().min(UVec3::splat(side - 1))
}

/// The triangles, or a cloud's points, along a Z-order curve. Within one cell they keep the file's order.
pub fn spatial(mesh: &Mesh, fitting: Fitting) -> Vec<u32> {
    // A surface meets about 4·side² cells, and each should hold some hundreds of elements.
    let bits = ((mesh.element_count() / 2000).max(1).ilog2().div_ceil(2)).min(7);
    let spread: Vec<u32> =
        (0..1_u32 << bits).map(|value| (0..bits).map(|bit| (value >> bit & 1) << (3 * bit)).sum()).collect();
    let code = |&position: &Vec3| {
        let [x, y, z] = cell(fitting.apply(position), 1 << bits).to_array().map(|each| spread[each as usize]);
        x | y << 1 | z << 2
    };
    let codes: Vec<u32> = mesh.positions.par_iter().map(code).collect();
    let vertex = |element: u32| mesh.triangles.get(element as usize).map_or(element, |triangle| triangle[0]);
    by_key(0..mesh.element_count() as u32, 1 << (3 * bits), |element| codes[vertex(element) as usize] as usize).0
}
