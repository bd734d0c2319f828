//! Shapes whose materials are bound separately by each instance, as in COLLADA and FBX.

use std::collections::HashMap;

use glam::DVec3;
use trackball_io::job::Progress;

use super::{Node, merge_instances};
use crate::{Material, Mesh, ModelError};

/// Index of the default material, for faces that have none.
pub const PLAIN_MATERIAL: u32 = 0;

/// A shape, with the materials that one instance binds to it.
pub struct MaterialBinding {
    pub shape: usize,
    /// The material for each slot in the shape's `material_of`. Unbound slots get [`PLAIN_MATERIAL`].
    pub materials: HashMap<u32, u32>,
}

/// Like [`super::flatten`], but each node's `meshes` are indices into `material_bindings`.
pub fn flatten_with_bindings(
    nodes: &[Node<'_>],
    root: usize,
    shapes: &[Mesh<DVec3>],
    material_bindings: &[MaterialBinding],
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let shape_of = |material_binding: usize| &shapes[material_bindings[material_binding].shape];
    let bind_materials = |material_binding: usize, slots: &mut [u32]| {
        for run in slots.chunk_by_mut(|a, b| a == b) {
            run.fill(material_bindings[material_binding].materials.get(&run[0]).copied().unwrap_or(PLAIN_MATERIAL));
        }
    };
    merge_instances(nodes, root, shape_of, bind_materials, progress)
}

/// Sets a mesh's materials, unless it uses only the default one.
pub fn set_materials(mesh: &mut Mesh<DVec3>, materials: Vec<Material>) {
    if mesh.material_of.iter().all(|&material| material == PLAIN_MATERIAL) {
        mesh.material_of = Vec::new();
    } else {
        mesh.materials = materials;
    }
}
