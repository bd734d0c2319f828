//! Flattens a scene graph with instanced meshes, as most scene formats have, into one mesh.

mod join;
mod material_binding;
mod node;
mod totals;

use glam::{DAffine3, DVec3};
use trackball_io::job::Progress;

pub use self::material_binding::{MaterialBinding, PLAIN_MATERIAL, flatten_with_bindings, set_materials};
pub use self::node::{Child, Node, Placement};
pub use self::totals::{Totals, subtree_totals};
use crate::{Mesh, ModelError};

/// Merges every instance under `root` into one mesh, after checking their totals against the limits.
///
/// The meshes must share one list of materials, which the caller adds. Each kind of attribute must be per vertex in all
/// the meshes, or per corner in all of them. All indices must be in range, and all vertices in use.
pub fn flatten(
    nodes: &[Node<'_>],
    root: usize,
    mut meshes: Vec<Mesh<DVec3>>,
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    // Most large files have one instance of one mesh, which can be transformed where it is.
    if let [mesh] = meshes.as_mut_slice()
        && let Some(merged_from_mesh) = only_instance(nodes, root, mesh)?
    {
        return Ok(join::transformed(std::mem::take(mesh), merged_from_mesh));
    }
    merge_instances(nodes, root, |mesh| &meshes[mesh], |_, _| {}, progress)
}

/// The transform of a scene's only mesh, if that has exactly one instance.
fn only_instance(nodes: &[Node<'_>], root: usize, mesh: &Mesh<DVec3>) -> Result<Option<DAffine3>, ModelError> {
    let node_totals =
        |node: usize| nodes[node].meshes.iter().fold(Totals::default(), |sum, _| sum.plus(Totals::of_mesh(mesh)));
    let totals = subtree_totals(nodes, root, node_totals)?;
    if totals[root].triangles + totals[root].points != mesh.element_count() as u64 {
        return Ok(None);
    }
    let (mut node, mut merged_from_node) = (root, DAffine3::IDENTITY);
    while nodes[node].meshes.is_empty() {
        let has_mesh = |child: &&Child<'_>| !totals[child.node].is_empty() && child.placement.instance_count() > 0;
        let Some(child) = nodes[node].children.iter().find(has_mesh) else { return Ok(None) };
        (node, merged_from_node) = (child.node, merged_from_node * child.placement.parent_from_child(0));
    }
    Ok(Some(merged_from_node))
}

/// The children of the root that have a mesh somewhere below them. Cameras and lights are left out.
pub fn top_level_with_meshes<'a, 'p>(nodes: &'a [Node<'p>], root: usize) -> Result<Vec<&'a Child<'p>>, ModelError> {
    let node_totals = |node: usize| Totals { triangles: nodes[node].meshes.len() as u64, ..Totals::default() };
    let totals = subtree_totals(nodes, root, node_totals)?;
    Ok(nodes[root].children.iter().filter(|child| totals[child.node].triangles > 0).collect())
}

/// Appends every mesh instance to one mesh. `bind_materials` may change the material indices of each instance's
/// triangles, after they are appended.
fn merge_instances<'a>(
    nodes: &[Node<'_>],
    root: usize,
    mesh_at: impl Fn(usize) -> &'a Mesh<DVec3>,
    bind_materials: impl Fn(usize, &mut [u32]),
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let meshes_of = |node: usize| nodes[node].meshes.iter().map(|&mesh| mesh_at(mesh));
    let node_totals = |node: usize| meshes_of(node).map(Totals::of_mesh).fold(Totals::default(), Totals::plus);
    let totals = subtree_totals(nodes, root, node_totals)?;
    let is_cloud = totals[root].triangles == 0;

    let mut merged = Mesh::default();
    let mut append_meshes = |node: usize, merged_from_node: DAffine3| {
        for &index in &nodes[node].meshes {
            let mesh = mesh_at(index);
            // Points are dropped if there are triangles: a model is either a mesh or a point cloud.
            if mesh.is_cloud() == is_cloud {
                let triangles_before = merged.material_of.len();
                join::append(&mut merged, mesh, merged_from_node);
                bind_materials(index, &mut merged.material_of[triangles_before..]);
            }
        }
    };
    append_meshes(root, DAffine3::IDENTITY);
    // Use an explicit stack, because a hierarchy may be too deep for recursion.
    let mut path = vec![Step::new(root, DAffine3::IDENTITY)];
    while let Some(step) = path.last_mut() {
        progress.check()?;
        let Some(child) = nodes[step.node].children.get(step.next_child) else {
            path.pop();
            continue;
        };
        if totals[child.node].is_empty() || step.next_instance == child.placement.instance_count() {
            step.next_child += 1;
            step.next_instance = 0;
            continue;
        }
        let merged_from_child = step.merged_from_node * child.placement.parent_from_child(step.next_instance);
        step.next_instance += 1;
        append_meshes(child.node, merged_from_child);
        path.push(Step::new(child.node, merged_from_child));
    }
    Ok(merged)
}

/// A node on the path from the root, with the next child and instance to visit.
struct Step {
    node: usize,
    merged_from_node: DAffine3,
    next_child: usize,
    next_instance: usize,
}

impl Step {
    fn new(node: usize, merged_from_node: DAffine3) -> Self {
        Self { node, merged_from_node, next_child: 0, next_instance: 0 }
    }
}
