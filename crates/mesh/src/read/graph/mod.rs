//! Turns a hierarchy of placed, shared meshes, as most scene formats have, into one mesh.

mod join;
mod material_binding;
mod node;
mod weight;

use glam::{DAffine3, DVec3};
use trackball_io::job::Progress;

pub use self::material_binding::{MaterialBinding, PLAIN_MATERIAL, flatten_dressed, give_materials};
pub use self::node::{Child, Node, Placement};
pub use self::weight::{Weight, weigh};
use crate::{Mesh, ModelError};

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
    place_all(nodes, root, |mesh| &meshes[mesh], |_, _| {}, progress)
}

/// The children of the root that have a mesh somewhere below them. Cameras and lights are left out.
pub fn top_level_with_meshes<'a, 'p>(nodes: &'a [Node<'p>], root: usize) -> Result<Vec<&'a Child<'p>>, ModelError> {
    let own_weight = |node: usize| Weight { triangles: nodes[node].meshes.len() as u64, ..Weight::default() };
    let weights = weigh(nodes, root, own_weight)?;
    Ok(nodes[root].children.iter().filter(|child| weights[child.node].triangles > 0).collect())
}

/// `dress` may change the materials of each instance's triangles, once that has been placed.
fn place_all<'a>(
    nodes: &[Node<'_>],
    root: usize,
    mesh_at: impl Fn(usize) -> &'a Mesh<DVec3>,
    dress: impl Fn(usize, &mut [u32]),
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let meshes_of = |node: usize| nodes[node].meshes.iter().map(|&mesh| mesh_at(mesh));
    let own_weight = |node: usize| meshes_of(node).map(Weight::of_mesh).fold(Weight::default(), Weight::plus);
    let weights = weigh(nodes, root, own_weight)?;
    let is_cloud = weights[root].triangles == 0;

    let mut whole = Mesh::default();
    let mut place_meshes = |node: usize, whole_from_node: DAffine3| {
        for &index in &nodes[node].meshes {
            let mesh = mesh_at(index);
            // Points beside triangles are left out: a model is one or the other.
            if mesh.is_cloud() == is_cloud {
                let triangles_before = whole.material_of.len();
                join::append(&mut whole, mesh, whole_from_node);
                dress(index, &mut whole.material_of[triangles_before..]);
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
