//! Flattens a document's default scene into one mesh. The nodes are linked and counted before any mesh is read.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};
use trackball_io::job::Progress;

use super::accessors::Accessors;
use super::census::Census;
use super::primitive::{self, Deformation};
use super::schema::{self, Document, entry};
use super::transform;
use crate::read::graph::{self, Child, Node, Placement, Totals};
use crate::read::source::ModelInput;
use crate::stated_axes::common_rotation;
use crate::{Extra, Mesh, ModelError};

/// Reads the default scene, without its materials.
pub fn read(accessors: &Accessors<'_>, source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut hierarchy = Hierarchy::link(accessors)?;
    hierarchy.attach_meshes()?;
    hierarchy.check_declared_counts()?;
    let primitives = hierarchy.read_primitives(source.progress)?;
    let has_points = primitives.meshes.iter().any(Mesh::is_cloud);
    let merged = graph::flatten(&hierarchy.nodes, hierarchy.root, primitives.meshes, source.progress)?;
    let top_level = graph::top_level_with_meshes(&hierarchy.nodes, hierarchy.root)?;
    let top_level = top_level.iter().filter_map(|child| accessors.document.nodes.get(child.node));
    source.note_root_rotation(common_rotation(top_level.map(transform::linear_without_scale)));
    let has_points_beside_triangles = has_points && !merged.is_cloud();
    if primitives.has_lines || has_points_beside_triangles {
        source.warn("lines are left out, and so are points if the model also has triangles");
        source.note_extra(Extra::Lines);
    }
    Ok(merged)
}

/// The scene graph. `nodes` holds the document's nodes, then the root, then one node for each [`MeshNode`].
struct Hierarchy<'a> {
    accessors: &'a Accessors<'a>,
    nodes: Vec<Node<'a>>,
    root: usize,
    /// `world_from_node` for each node, or `None` if the node is not in the scene.
    rest_poses: Vec<Option<DAffine3>>,
    mesh_nodes: Vec<MeshNode>,
    node_of_mesh: HashMap<PosedMesh, usize>,
    /// The first node that has each list of morph weights, keyed by the weights' bits.
    node_of_weights: HashMap<Vec<u64>, usize>,
    census: Census<'a>,
}

/// A mesh with its skin and morph weights. Each combination is read once, however many nodes use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PosedMesh {
    mesh: usize,
    skin: Option<usize>,
    /// The node whose morph weights override the mesh's defaults.
    morphing_node: Option<usize>,
}

/// An extra node that we add to hold a mesh's primitives. It is a child of every node that uses the mesh.
struct MeshNode {
    node: usize,
    contents: PosedMesh,
    declared_totals: Totals,
    /// The first of the document's nodes to use the mesh, for error messages.
    first_user: Option<usize>,
}

/// The primitives that have been read, apart from empty ones.
#[derive(Default)]
struct Primitives {
    meshes: Vec<Mesh<DVec3>>,
    has_lines: bool,
}

impl<'a> Hierarchy<'a> {
    /// Links the document's nodes to their children, and puts a root above them.
    fn link(accessors: &'a Accessors<'a>) -> Result<Self, ModelError> {
        let document = accessors.document;
        let mut nodes = Vec::new();
        for (index, node) in document.nodes.iter().enumerate() {
            let name = format!("node {index}");
            let children = as_children(&node.children, document).map_err(|error| error.within(&name))?;
            nodes.push(Node { name, children, meshes: Vec::new() });
        }
        let root = nodes.len();
        let children = as_children(&top_nodes(document)?, document).map_err(|error| error.within("the scene"))?;
        nodes.push(Node { children, ..Node::default() });
        Ok(Self {
            accessors,
            rest_poses: rest_poses(&nodes, root),
            nodes,
            root,
            mesh_nodes: Vec::new(),
            node_of_mesh: HashMap::new(),
            node_of_weights: HashMap::new(),
            census: Census::new(document, accessors.budget),
        })
    }

    /// Adds a [`MeshNode`] as a child of each node in the scene that has a mesh.
    fn attach_meshes(&mut self) -> Result<(), ModelError> {
        let document = self.accessors.document;
        for (index, node) in document.nodes.iter().enumerate() {
            let is_in_scene = self.rest_poses[index].is_some();
            if is_in_scene {
                self.attach_mesh_of(index, node).map_err(|error| error.within(&self.nodes[index].name))?;
            }
        }
        // A document without nodes is a library of meshes, so show them all.
        if document.nodes.is_empty() {
            for mesh in 0..document.meshes.len() {
                let mesh_node = self.mesh_node_of(PosedMesh { mesh, skin: None, morphing_node: None }, None)?;
                self.nodes[self.root]
                    .children
                    .push(Child { node: mesh_node, placement: Placement::Once(DAffine3::IDENTITY) });
            }
        }
        Ok(())
    }

    fn attach_mesh_of(&mut self, index: usize, node: &schema::Node) -> Result<(), ModelError> {
        let Some(mesh) = node.mesh else { return Ok(()) };
        let bits: Vec<u64> = node.weights.iter().map(|weight| weight.to_bits()).collect();
        let morphing_node = (!bits.is_empty()).then(|| *self.node_of_weights.entry(bits).or_insert(index));
        let mesh_node = self.mesh_node_of(PosedMesh { mesh, skin: node.skin, morphing_node }, Some(index))?;
        if let Some(instancing) = &node.extensions.instancing {
            self.census.add_instances(instancing)?;
        }
        let placement = transform::mesh_placement(node, self.accessors)?;
        // glTF ignores the transform of a skinned mesh's node: only the joints position it.
        let parent = if node.skin.is_some() { self.root } else { index };
        self.nodes[parent].children.push(Child { node: mesh_node, placement });
        Ok(())
    }

    /// The index of a mesh's [`MeshNode`]. On first use, this creates the node and counts the mesh.
    fn mesh_node_of(&mut self, contents: PosedMesh, user: Option<usize>) -> Result<usize, ModelError> {
        if let Some(&node) = self.node_of_mesh.get(&contents) {
            return Ok(node);
        }
        let mesh = entry(&self.accessors.document.meshes, contents.mesh, "mesh")?;
        let declared_totals = self.census.add_mesh(mesh)?;
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        self.mesh_nodes.push(MeshNode { node, contents, declared_totals, first_user: user });
        self.node_of_mesh.insert(contents, node);
        Ok(node)
    }

    /// Fails if the accessors' declared counts exceed a limit, with every instance counted.
    fn check_declared_counts(&self) -> Result<(), ModelError> {
        let mut node_totals = vec![Totals::default(); self.nodes.len()];
        for mesh_node in &self.mesh_nodes {
            node_totals[mesh_node.node] = mesh_node.declared_totals;
        }
        graph::subtree_totals(&self.nodes, self.root, |node| node_totals[node])?;
        Ok(())
    }

    /// Reads the primitives of every [`MeshNode`], and attaches them to it.
    fn read_primitives(&mut self, progress: &Progress) -> Result<Primitives, ModelError> {
        let mut primitives = Primitives::default();
        for mesh_node in &self.mesh_nodes {
            let first = primitives.meshes.len();
            self.read_mesh(mesh_node.contents, &mut primitives, progress).map_err(|error| {
                match mesh_node.first_user {
                    Some(user) => error.within(&self.nodes[user].name),
                    None => error,
                }
            })?;
            self.nodes[mesh_node.node].meshes = (first..primitives.meshes.len()).collect();
        }
        Ok(primitives)
    }

    fn read_mesh(&self, posed: PosedMesh, into: &mut Primitives, progress: &Progress) -> Result<(), ModelError> {
        let document = self.accessors.document;
        let mesh = &document.meshes[posed.mesh];
        let joints = match posed.skin {
            Some(skin) => transform::joints(entry(&document.skins, skin, "skin")?, &self.rest_poses, self.accessors)?,
            None => Vec::new(),
        };
        let morph_weights = posed.morphing_node.map_or(&mesh.weights, |node| &document.nodes[node].weights);
        let deformation = Deformation { morph_weights, joints: &joints };
        for (index, primitive) in mesh.primitives.iter().enumerate() {
            progress.check()?;
            let read = primitive::read(primitive, &deformation, self.accessors)
                .map_err(|error| error.within(format_args!("mesh {}, primitive {index}", posed.mesh)))?;
            match read {
                Some(part) if part.positions.is_empty() => {}
                Some(part) => into.meshes.push(part),
                None => into.has_lines = true,
            }
        }
        Ok(())
    }
}

/// The root nodes of the default scene. Without a scene, these are the nodes that have no parent.
pub fn top_nodes(document: &Document) -> Result<Vec<usize>, ModelError> {
    if !document.scenes.is_empty() {
        let scene = entry(&document.scenes, document.scene.unwrap_or(0), "scene")?;
        return Ok(scene.nodes.clone());
    }
    let children: HashSet<usize> = document.nodes.iter().flat_map(|node| &node.children).copied().collect();
    let mut top: Vec<usize> = (0..document.nodes.len()).filter(|node| !children.contains(node)).collect();
    // If every node has a parent, there is a cycle. Start from node 0, so that the cycle can be found and reported.
    if top.is_empty() && !document.nodes.is_empty() {
        top.push(0);
    }
    Ok(top)
}

fn as_children(indices: &[usize], document: &Document) -> Result<Vec<Child<'static>>, ModelError> {
    let mut children = Vec::with_capacity(indices.len());
    for &index in indices {
        let node = entry(&document.nodes, index, "node")?;
        children.push(Child { node: index, placement: Placement::Once(transform::parent_from_node(node)) });
    }
    Ok(children)
}

/// Computes `world_from_node` for each node reachable from the root, along the first path found.
fn rest_poses(nodes: &[Node<'_>], root: usize) -> Vec<Option<DAffine3>> {
    let mut poses = vec![None; nodes.len()];
    let mut stack = vec![(root, DAffine3::IDENTITY)];
    while let Some((node, world_from_node)) = stack.pop() {
        if poses[node].is_some() {
            continue;
        }
        poses[node] = Some(world_from_node);
        for child in &nodes[node].children {
            stack.push((child.node, world_from_node * child.placement.parent_from_child(0)));
        }
    }
    poses
}
