//! Splits a mesh's vertices for the formats that have attributes only on vertices.

use std::hash::Hash;

use crate::{Corner, Interner, Mesh};

/// Triangles over vertices that each have one value of every attribute.
pub struct SplitVertices {
    /// Each vertex is given by a corner of the mesh that has its position and attributes.
    pub vertices: Vec<Corner>,
    pub triangles: Vec<[u32; 3]>,
}

impl SplitVertices {
    /// Takes some of a mesh's triangles, or all of a cloud's points. Corners stay one vertex only if `attributes`
    /// gives the same for them.
    pub fn new<Key: Copy + Eq + Hash>(
        mesh: &Mesh,
        chosen_triangles: impl ExactSizeIterator<Item = usize>,
        attributes: impl Fn(Corner) -> Key,
    ) -> Self {
        if mesh.is_cloud() {
            return Self { vertices: (0..mesh.positions.len()).map(Corner::point).collect(), triangles: Vec::new() };
        }
        let mut interner = Interner::with_capacity(0);
        let mut vertices = Vec::new();
        let mut triangles = Vec::with_capacity(chosen_triangles.len());
        for triangle in chosen_triangles {
            let mut numbers = [0; 3];
            for (place, number) in numbers.iter_mut().enumerate() {
                let corner = mesh.corner(triangle, place);
                *number = interner.number((corner.vertex as u32, attributes(corner)));
                let is_new = *number as usize == vertices.len();
                if is_new {
                    vertices.push(corner);
                }
            }
            triangles.push(numbers);
        }
        Self { vertices, triangles }
    }
}
