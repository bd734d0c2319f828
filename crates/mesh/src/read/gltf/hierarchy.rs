//! A document's default scene as one mesh. Its nodes are linked and counted first, and only then are meshes read.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};
use trackball_io::job::Progress;

use super::accessors::Accessors;
use super::census::Census;
use super::primitive::{self, Deformation};
use super::schema::{self, Document, entry};
use super::transform;
use crate::read::graph::{self, Child, Node, Placement, Weight};
use crate::read::source::ModelInput;
use crate::stated_axes::common_rotation;
use crate::{Extra, Mesh, ModelError};

/// Reads the default scene, without its materials.
pub fn read(accessors: &Accessors<'_>, source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut hierarchy = Hierarchy::link(accessors)?;
    hierarchy.attach_meshes()?;
    hierarchy.check_stated_counts()?;
    let primitives = hierarchy.read_primitives(source.progress)?;
    let whole = graph::flatten(&hierarchy.nodes, hierarchy.root, &primitives.meshes, source.progress)?;
    let top_level = graph::top_level_with_meshes(&hierarchy.nodes, hierarchy.root)?;
    let top_level = top_level.iter().filter_map(|child| accessors.document.nodes.get(child.node));
    source.note_root_rotation(common_rotation(top_level.map(transform::without_own_scale)));
    let has_points_beside_triangles = !whole.is_cloud() && primitives.meshes.iter().any(Mesh::is_cloud);
    if primitives.has_lines || has_points_beside_triangles {
        source.warn("lines, and points beside triangles, are left out");
        source.note_extra(Extra::Lines);
    }
    Ok(whole)
}

/// The nodes of the scene: first the document's own, then the root, and then one for each [`Holder`].
struct Hierarchy<'a> {
    accessors: &'a Accessors<'a>,
    nodes: Vec<Node<'a>>,
    root: usize,
    /// The list has `world_from_node` for each of the document's nodes that the scene reaches.
    rest_poses: Vec<Option<DAffine3>>,
    holders: Vec<Holder>,
    node_of_mesh: HashMap<PosedMesh, usize>,
    /// The first node to have each list of morph weights, by the weights' bits.
    node_of_weights: HashMap<Vec<u64>, usize>,
    census: Census<'a>,
}

/// A mesh with what deforms it. Each of these is read once, however many nodes use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PosedMesh {
    mesh: usize,
    skin: Option<usize>,
    /// The node whose morph weights take the place of the mesh's own.
    morphing_node: Option<usize>,
}

/// A node of our own that holds a mesh's primitives. It is a child of every node that uses the mesh.
struct Holder {
    node: usize,
    contents: PosedMesh,
    stated_weight: Weight,
    /// The first of the document's nodes to use the mesh, which messages name.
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
            holders: Vec::new(),
            node_of_mesh: HashMap::new(),
            node_of_weights: HashMap::new(),
            census: Census::new(document, accessors.budget),
        })
    }

    /// Gives each node of the scene the holder of its mesh as a child.
    fn attach_meshes(&mut self) -> Result<(), ModelError> {
        let document = self.accessors.document;
        for (index, node) in document.nodes.iter().enumerate() {
            let is_in_scene = self.rest_poses[index].is_some();
            if is_in_scene {
                self.attach_mesh_of(index, node).map_err(|error| error.within(&self.nodes[index].name))?;
            }
        }
        // A document without nodes is only a library, and all its meshes are shown.
        if document.nodes.is_empty() {
            for mesh in 0..document.meshes.len() {
                let holder = self.holder_of(PosedMesh { mesh, skin: None, morphing_node: None }, None)?;
                self.nodes[self.root]
                    .children
                    .push(Child { node: holder, placement: Placement::Once(DAffine3::IDENTITY) });
            }
        }
        Ok(())
    }

    fn attach_mesh_of(&mut self, index: usize, node: &schema::Node) -> Result<(), ModelError> {
        let Some(mesh) = node.mesh else { return Ok(()) };
        let bits: Vec<u64> = node.weights.iter().map(|weight| weight.to_bits()).collect();
        let morphing_node = (!bits.is_empty()).then(|| *self.node_of_weights.entry(bits).or_insert(index));
        let holder = self.holder_of(PosedMesh { mesh, skin: node.skin, morphing_node }, Some(index))?;
        if let Some(instancing) = &node.extensions.instancing {
            self.census.add_instances(instancing)?;
        }
        let placement = transform::mesh_placement(node, self.accessors)?;
        // A skin's joints place its mesh; the mesh's own node does not.
        let parent = if node.skin.is_some() { self.root } else { index };
        self.nodes[parent].children.push(Child { node: holder, placement });
        Ok(())
    }

    /// The node that holds a mesh. It is made, and the mesh is counted, on the first use.
    fn holder_of(&mut self, contents: PosedMesh, user: Option<usize>) -> Result<usize, ModelError> {
        if let Some(&node) = self.node_of_mesh.get(&contents) {
            return Ok(node);
        }
        let mesh = entry(&self.accessors.document.meshes, contents.mesh, "mesh")?;
        let stated_weight = self.census.add_mesh(mesh)?;
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        self.holders.push(Holder { node, contents, stated_weight, first_user: user });
        self.node_of_mesh.insert(contents, node);
        Ok(node)
    }

    /// Fails if the scene would pass a limit by what its accessors state, with every instance counted.
    fn check_stated_counts(&self) -> Result<(), ModelError> {
        let mut own_weights = vec![Weight::default(); self.nodes.len()];
        for holder in &self.holders {
            own_weights[holder.node] = holder.stated_weight;
        }
        graph::weigh(&self.nodes, self.root, |node| own_weights[node])?;
        Ok(())
    }

    /// Reads the primitives of every holder, and gives them to its node.
    fn read_primitives(&mut self, progress: &Progress) -> Result<Primitives, ModelError> {
        let mut primitives = Primitives::default();
        for holder in &self.holders {
            let first = primitives.meshes.len();
            self.read_mesh(holder.contents, &mut primitives, progress).map_err(|error| match holder.first_user {
                Some(user) => error.within(&self.nodes[user].name),
                None => error,
            })?;
            self.nodes[holder.node].meshes = (first..primitives.meshes.len()).collect();
        }
        Ok(primitives)
    }

    fn read_mesh(&self, which: PosedMesh, into: &mut Primitives, progress: &Progress) -> Result<(), ModelError> {
        let document = self.accessors.document;
        let mesh = &document.meshes[which.mesh];
        let joints = match which.skin {
            Some(skin) => transform::joints(entry(&document.skins, skin, "skin")?, &self.rest_poses, self.accessors)?,
            None => Vec::new(),
        };
        let morph_weights = which.morphing_node.map_or(&mesh.weights, |node| &document.nodes[node].weights);
        let deformation = Deformation { morph_weights, joints: &joints };
        for (place, primitive) in mesh.primitives.iter().enumerate() {
            progress.check()?;
            let read = primitive::read(primitive, &deformation, self.accessors)
                .map_err(|error| error.within(format_args!("mesh {}, primitive {place}", which.mesh)))?;
            match read {
                Some(part) if part.positions.is_empty() => {}
                Some(part) => into.meshes.push(part),
                None => into.has_lines = true,
            }
        }
        Ok(())
    }
}

/// The nodes at the top of the default scene. Without a scene, they are those that are nobody's child.
pub fn top_nodes(document: &Document) -> Result<Vec<usize>, ModelError> {
    if !document.scenes.is_empty() {
        let scene = entry(&document.scenes, document.scene.unwrap_or(0), "scene")?;
        return Ok(scene.nodes.clone());
    }
    let children: HashSet<usize> = document.nodes.iter().flat_map(|node| &node.children).copied().collect();
    let mut top: Vec<usize> = (0..document.nodes.len()).filter(|node| !children.contains(node)).collect();
    // If every node is a child, there is a cycle. Starting from any node lets it be found and named.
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

/// Gives `world_from_node` for each node that the root reaches, by the first way that it does.
fn rest_poses(nodes: &[Node<'_>], root: usize) -> Vec<Option<DAffine3>> {
    let mut poses = vec![None; nodes.len()];
    let mut waiting = vec![(root, DAffine3::IDENTITY)];
    while let Some((node, world_from_node)) = waiting.pop() {
        if poses[node].is_some() {
            continue;
        }
        poses[node] = Some(world_from_node);
        for child in &nodes[node].children {
            waiting.push((child.node, world_from_node * child.placement.parent_from_child(0)));
        }
    }
    poses
}
