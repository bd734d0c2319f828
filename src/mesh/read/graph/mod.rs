//! Turns a hierarchy of placed, shared meshes, as glTF and 3MF have, into one mesh.

mod join;
mod node;
mod weight;

use glam::{DAffine3, DVec3};

pub use self::node::{Child, Node, Placement};
pub use self::weight::{Weight, weigh};
use crate::job::Progress;
use crate::mesh::{Mesh, ModelError};

/// Places every instance below `root`, once they have been counted and found to be within the limits.
///
/// The meshes share one list of materials, which the caller adds, and their attributes of one kind are all per vertex
/// or all per corner. All indices must be in range, and all vertices in use.
pub fn flatten(
    nodes: &[Node<'_>],
    root: usize,
    meshes: &[Mesh<DVec3>],
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let meshes_of = |node: usize| nodes[node].meshes.iter().map(|&mesh| &meshes[mesh]);
    let own_weight = |node: usize| meshes_of(node).map(Weight::of_mesh).fold(Weight::default(), Weight::plus);
    let weights = weigh(nodes, root, own_weight)?;
    let is_cloud = weights[root].triangles == 0;

    let mut whole = Mesh::default();
    let mut place_meshes = |node: usize, whole_from_node: DAffine3| {
        for mesh in meshes_of(node) {
            // Points beside triangles are left out: a model is one or the other.
            if mesh.is_cloud() == is_cloud {
                join::append(&mut whole, mesh, whole_from_node);
            }
        }
    };
    place_meshes(root, DAffine3::IDENTITY);
    // A hierarchy may be too deep for recursion.
    let mut path = vec![Step::new(root, DAffine3::IDENTITY)];
    while let Some(step) = path.last_mut() {
        progress.check()?;
        let Some(child) = nodes[step.node].children.get(step.next_child) else {
            path.pop();
            continue;
        };
        if weights[child.node].is_empty() || step.next_instance == child.placement.instance_count() {
            step.next_child += 1;
            step.next_instance = 0;
            continue;
        }
        let whole_from_child = step.whole_from_node * child.placement.parent_from_child(step.next_instance);
        step.next_instance += 1;
        place_meshes(child.node, whole_from_child);
        path.push(Step::new(child.node, whole_from_child));
    }
    Ok(whole)
}

/// A node on the path from the root, and how far its children have been placed.
struct Step {
    node: usize,
    whole_from_node: DAffine3,
    next_child: usize,
    next_instance: usize,
}

impl Step {
    fn new(node: usize, whole_from_node: DAffine3) -> Self {
        Self { node, whole_from_node, next_child: 0, next_instance: 0 }
    }
}
