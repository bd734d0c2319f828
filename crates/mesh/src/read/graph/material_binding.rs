//! Shapes whose materials are chosen by each node that shows them, as in COLLADA and FBX.

use std::collections::HashMap;

use glam::DVec3;
use trackball_io::job::Progress;

use super::{Node, place_all};
use crate::{Material, Mesh, ModelError};

/// The first material is the plain one, for faces that have none.
pub const PLAIN_MATERIAL: u32 = 0;

/// A shape, with the materials that one use of it has.
pub struct MaterialBinding {
    pub shape: usize,
    /// The material for each slot that the shape's `material_of` names. The other slots are plain.
    pub materials: HashMap<u32, u32>,
}

/// Does what [`super::flatten`] does, for nodes whose meshes are dressings.
pub fn flatten_dressed(
    nodes: &[Node<'_>],
    root: usize,
    shapes: &[Mesh<DVec3>],
    material_bindings: &[MaterialBinding],
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let shape_of = |material_binding: usize| &shapes[material_bindings[material_binding].shape];
    let dress = |material_binding: usize, slots: &mut [u32]| {
        for slot in slots {
            *slot = material_bindings[material_binding].materials.get(slot).copied().unwrap_or(PLAIN_MATERIAL);
        }
    };
    place_all(nodes, root, shape_of, dress, progress)
}

/// Gives a mesh its materials, unless it uses only the plain one.
pub fn give_materials(mesh: &mut Mesh<DVec3>, materials: Vec<Material>) {
    if mesh.material_of.iter().all(|&material| material == PLAIN_MATERIAL) {
        mesh.material_of = Vec::new();
    } else {
        mesh.materials = materials;
    }
}
