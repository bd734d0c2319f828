//! A document's node hierarchy, with its instances and skins.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::data::Data;
use super::primitive::{self, Deformation};
use super::schema::{self, entry};
use crate::mesh::read::Source;
use crate::mesh::read::graph::{self, Node};
use crate::mesh::{MAX_ELEMENTS, Mesh, ModelError};

/// The default scene as one mesh, without its materials.
pub fn read(data: &Data<'_>, source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let document = data.document;
    let mut nodes = Vec::new();
    for (index, node) in document.nodes.iter().enumerate() {
        let name = format!("node {index}");
        let children = placed(&node.children, data).map_err(|fault| fault.within(&name))?;
        nodes.push(Node { name, children, ..Node::default() });
    }
    let root = nodes.len();
    nodes.push(Node {
        children: placed(&roots(document)?, data).map_err(|fault| fault.within("the scene"))?,
        ..Node::default()
    });
    let world_from_node = rest_pose(&nodes, root);

    let mut library = Library { data, meshes: Vec::new(), known: HashMap::new(), size: 0, has_lines: false };
    for (index, node) in document.nodes.iter().enumerate().filter(|&(index, _)| world_from_node[index].is_some()) {
        let Some(mesh) = node.mesh else { continue };
        let mut attach = || {
            let holder = nodes.len();
            nodes.push(Node {
                meshes: library.primitives(mesh, node.skin, &world_from_node, source)?,
                ..Node::default()
            });
            // A skin's joints place its mesh; the mesh's own node does not.
            let parent = if node.skin.is_some() { root } else { index };
            nodes[parent].children.extend(instances(node, data)?.into_iter().map(|placement| (holder, placement)));
            Ok(())
        };
        attach().map_err(|fault: ModelError| fault.within(format_args!("node {index}")))?;
    }
    if document.nodes.is_empty() {
        for mesh in 0..document.meshes.len() {
            nodes[root].meshes.extend(library.primitives(mesh, None, &[], source)?);
        }
    }
    let whole = graph::flatten(&nodes, root, &library.meshes, source.progress)?;
    if library.has_lines
        || (!whole.is_cloud() && library.meshes.iter().any(|mesh| mesh.is_cloud() && !mesh.positions.is_empty()))
    {
        source.warn("lines, and points beside triangles, are left out");
    }
    Ok(whole)
}

fn roots(document: &schema::Document) -> Result<Vec<usize>, ModelError> {
    if !document.scenes.is_empty() {
        return Ok(entry(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes.clone());
    }
    let children: hashbrown::HashSet<usize> = document.nodes.iter().flat_map(|node| &node.children).copied().collect();
    let roots: Vec<usize> = (0..document.nodes.len()).filter(|node| !children.contains(node)).collect();
    // If every node is a child, there is a cycle, which is then found and named.
    Ok(if roots.is_empty() { (0..document.nodes.len()).take(1).collect() } else { roots })
}

fn transform(translation: [f64; 3], rotation: [f64; 4], scale: [f64; 3]) -> DAffine3 {
    let rotation = DQuat::from_vec4(glam::DVec4::from(rotation).normalize_or(glam::DVec4::W));
    DAffine3::from_scale_rotation_translation(scale.into(), rotation, translation.into())
}

fn placed(children: &[usize], data: &Data<'_>) -> Result<Vec<(usize, DAffine3)>, ModelError> {
    let place = |&child: &usize| {
        let node = entry(&data.document.nodes, child, "node")?;
        let parent_from_child = match node.matrix {
            Some(columns) => DAffine3::from_mat4(DMat4::from_cols_array(&columns)),
            None => transform(node.translation, node.rotation.unwrap_or_default(), node.scale.unwrap_or([1.0; 3])),
        };
        Ok((child, parent_from_child))
    };
    children.iter().map(place).collect()
}

/// `world_from_node` for each node that the scene reaches, by the first way that it does.
fn rest_pose(nodes: &[Node], root: usize) -> Vec<Option<DAffine3>> {
    let mut poses = vec![None; nodes.len()];
    let mut waiting = vec![(root, DAffine3::IDENTITY)];
    while let Some((node, pose)) = waiting.pop() {
        if poses[node].is_none() {
            poses[node] = Some(pose);
            waiting.extend(nodes[node].children.iter().map(|&(child, placement)| (child, pose * placement)));
        }
    }
    poses
}

fn instances(node: &schema::Node, data: &Data<'_>) -> Result<Vec<DAffine3>, ModelError> {
    let Some(instancing) = &node.extensions.instancing else { return Ok(vec![DAffine3::IDENTITY]) };
    let table = |name: &str| instancing.attributes.get(name).map(|&index| data.table(index)).transpose();
    let (translations, rotations, scales) = (table("TRANSLATION")?, table("ROTATION")?, table("SCALE")?);
    let instance = |i: usize| {
        let translation = translations.map_or([0.0; 3], |all| all.get(i, 0.0));
        transform(
            translation,
            rotations.map_or([0.0; 4], |all| all.get(i, 0.0)),
            scales.map_or([1.0; 3], |all| all.get(i, 1.0)),
        )
    };
    Ok((0..translations.or(rotations).or(scales).map_or(1, |table| table.count())).map(instance).collect())
}

/// The primitives read so far.
struct Library<'a, 'file> {
    data: &'a Data<'file>,
    meshes: Vec<Mesh<DVec3>>,
    /// For a mesh with a skin or none, its primitives' places in `meshes`.
    known: HashMap<(usize, Option<usize>), Vec<usize>>,
    size: u64,
    has_lines: bool,
}

impl Library<'_, '_> {
    fn primitives(
        &mut self,
        index: usize,
        skin: Option<usize>,
        world_from_node: &[Option<DAffine3>],
        source: &Source<'_>,
    ) -> Result<Vec<usize>, ModelError> {
        if let Some(known) = self.known.get(&(index, skin)) {
            return Ok(known.clone());
        }
        let mesh = entry(&self.data.document.meshes, index, "mesh")?;
        let sizes = mesh.primitives.iter().map(|each| primitive::stated_size(each, self.data));
        self.size = sizes.fold(self.size, u64::saturating_add);
        if self.size > MAX_ELEMENTS as u64 {
            return Err(ModelError::too_many(self.size, "triangles or points by its accessors' counts"));
        }
        let joints = skin.map_or(Ok(Vec::new()), |skin| self.joints(skin, world_from_node))?;
        let deformation = Deformation { morph_weights: &mesh.weights, joints: &joints };
        let first = self.meshes.len();
        for (place, each) in mesh.primitives.iter().enumerate() {
            source.progress.check()?;
            let read = primitive::read(each, &deformation, self.data);
            let read = read.map_err(|fault| fault.within(format_args!("mesh {index}, primitive {place}")))?;
            self.has_lines |= read.is_none();
            self.meshes.extend(read);
        }
        Ok(self.known.entry((index, skin)).or_insert((first..self.meshes.len()).collect()).clone())
    }

    fn joints(&self, skin: usize, world_from_node: &[Option<DAffine3>]) -> Result<Vec<DMat4>, ModelError> {
        let skin = entry(&self.data.document.skins, skin, "skin")?;
        let binds = skin.inverse_bind_matrices.map(|index| self.data.table(index)).transpose()?;
        let joint = |(i, &node): (usize, &usize)| {
            let world_from_joint = DMat4::from(entry(world_from_node, node, "node")?.unwrap_or_default());
            Ok(world_from_joint * binds.map_or(DMat4::IDENTITY, |binds| DMat4::from_cols_array(&binds.get(i, 0.0))))
        };
        skin.joints.iter().enumerate().map(joint).collect()
    }
}
