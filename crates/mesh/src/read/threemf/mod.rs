//! 3MF: objects and components, with colours and textures. Objects may be in separate model parts, as slicers write.

mod modifiers;
pub mod package;
pub mod part;
mod properties;
mod read_ahead;
mod thinning;
pub mod xml;

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};
use trackball_io::files;

use self::modifiers::Modifiers;
use self::package::Package;
use self::part::{Component, Object, Part};
use super::clues::Clues;
use super::graph::{self, Child, Node, PLAIN_MATERIAL, Placement};
use super::sample::{LargeFile, POINT_COUNT};
use super::source::ModelInput;
use crate::{Extra, Material, Mesh, Model, ModelError};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// Index of the root node, which represents the 3MF `<build>` element.
const BUILD_NODE: usize = 0;

/// A package that decompresses to fewer bytes than this loads too quickly to need a preview.
const LARGE_FROM_BYTES: u64 = 24 << 20;

/// Whether to read the objects in full, or only a sample of their vertices for a preview.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Extent {
    #[default]
    Whole,
    /// Roughly this number of vertices, as a point cloud.
    Vertices(usize),
}

pub fn has_signature(clues: &Clues<'_>) -> bool {
    clues.bytes.starts_with(ZIP_MAGIC)
}

pub fn read(bytes: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    assemble(Package::open(bytes, Extent::Whole)?, source)
}

/// Makes a preview from some of the package's vertices, with the build's transforms applied.
pub fn sample(large: &mut LargeFile<'_>) -> Option<Model> {
    let bytes = files::read(large.path).ok()?;
    let package = Package::open(&bytes, Extent::Vertices(POINT_COUNT)).ok()?;
    if package.unpacked_bytes() < LARGE_FROM_BYTES {
        return None;
    }
    let positions = assemble(package, &mut ModelInput::new(large.path, large.progress)).ok()?.positions;
    let stride = (positions.len() / POINT_COUNT).max(1);
    large.preview(Mesh { positions: positions.into_iter().step_by(stride).collect(), ..Mesh::default() })
}

fn assemble(mut package: Package<'_>, source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let root_name = package.root_model(source.progress)?;
    let modifiers = Modifiers::read(&mut package, source)?;
    let mut assembly = Assembly::new(&root_name);
    while let Some(name) = assembly.unread_parts.pop() {
        let mut part = Part::new(package.extent);
        package.visit(&name, source.progress, |tag| part.read(tag))?;
        if name == root_name {
            modifiers.remove_from(&mut part.objects, source);
            note_unit(&part, source);
            let build = take_build(&mut part, source);
            assembly.add_references(BUILD_NODE, &name, build);
        }
        let earlier_textures = assembly.texture_count();
        for image in &part.properties.texture_parts {
            let encoded = package.bytes(&image.name).map_err(|error| error.to_string());
            let texture = source.texture(&image.name, encoded.and_then(|encoded| image.over_backdrop(encoded)));
            assembly.materials.push(Material {
                texture,
                wrap: image.wrap,
                filter: image.filter,
                ..Material::default()
            });
        }
        for object in part.objects {
            assembly.add_object(&name, object, earlier_textures);
        }
    }
    if assembly.meshes.iter().filter(|mesh| !mesh.triangles.is_empty()).count() > 1 {
        source.note_extra(Extra::Parts);
    }
    assembly.into_mesh(source)
}

fn note_unit(root: &Part, source: &mut ModelInput<'_>) {
    match root.unit.as_deref().map(|name| name.trim().parse()) {
        Some(Ok(unit)) => source.note_length_unit(unit),
        Some(Err(error)) => source.warn(format!("millimetres are assumed, since {error}")),
        None => {}
    }
}

/// Takes the root part's build items. If there are none, returns every object that has no components.
fn take_build(root: &mut Part, source: &mut ModelInput<'_>) -> Vec<Component> {
    if !root.build.is_empty() {
        return std::mem::take(&mut root.build);
    }
    source.warn("its build is empty, so every object is shown");
    let simple_objects = root.objects.iter().filter(|object| object.components.is_empty());
    simple_objects
        .map(|object| Component { part: None, object_id: object.id, parent_from_object: DAffine3::IDENTITY })
        .collect()
}

/// Identifies an object in the whole package. An id is unique only within its part.
#[derive(PartialEq, Eq, Hash)]
struct ObjectKey {
    part: String,
    id: u32,
}

/// A node's reference to an object, which may be in a part that has not been read yet.
struct Reference {
    parent_node: usize,
    object: ObjectKey,
    parent_from_object: DAffine3,
}

/// The objects of all the parts read so far, as nodes that are not yet linked.
struct Assembly {
    nodes: Vec<Node<'static>>,
    meshes: Vec<Mesh<DVec3>>,
    /// The default material, followed by one for each texture.
    materials: Vec<Material>,
    node_of_object: HashMap<ObjectKey, usize>,
    references: Vec<Reference>,
    known_parts: HashSet<String>,
    unread_parts: Vec<String>,
}

impl Assembly {
    fn new(root_name: &str) -> Self {
        Self {
            nodes: vec![Node { name: "the build".into(), ..Node::default() }],
            meshes: Vec::new(),
            materials: vec![Material::default()],
            node_of_object: HashMap::new(),
            references: Vec::new(),
            known_parts: HashSet::from([root_name.to_owned()]),
            unread_parts: vec![root_name.to_owned()],
        }
    }

    fn texture_count(&self) -> u32 {
        self.materials.len() as u32 - 1
    }

    /// Adds an object as a node. `earlier_textures` is the number of textures in the parts read before this one.
    fn add_object(&mut self, part: &str, mut object: Object, earlier_textures: u32) {
        for material in &mut object.mesh.material_of {
            if *material != PLAIN_MATERIAL {
                *material += earlier_textures;
            }
        }
        let node = self.nodes.len();
        let name = format!("object {}", object.id);
        self.nodes.push(Node { name, meshes: vec![self.meshes.len()], children: Vec::new() });
        self.meshes.push(object.mesh);
        self.node_of_object.insert(ObjectKey { part: part.to_owned(), id: object.id }, node);
        self.add_references(node, part, object.components);
    }

    /// Records a node's references, and queues any new parts that they refer to.
    fn add_references(&mut self, parent_node: usize, current_part: &str, components: Vec<Component>) {
        for Component { part, object_id, parent_from_object } in components {
            let part = part.unwrap_or_else(|| current_part.to_owned());
            if !self.known_parts.contains(&part) {
                self.known_parts.insert(part.clone());
                self.unread_parts.push(part.clone());
            }
            self.references.push(Reference {
                parent_node,
                object: ObjectKey { part, id: object_id },
                parent_from_object,
            });
        }
    }

    fn into_mesh(mut self, source: &ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
        for Reference { parent_node, object, parent_from_object } in &self.references {
            let parent = &mut self.nodes[*parent_node];
            let Some(&node) = self.node_of_object.get(object) else {
                return Err(ModelError::at(
                    &parent.name,
                    format!("it uses object {}, which does not exist", object.id),
                ));
            };
            parent.children.push(Child { node, placement: Placement::Once(*parent_from_object) });
        }
        let mut merged = graph::flatten(&self.nodes, BUILD_NODE, std::mem::take(&mut self.meshes), source.progress)?;
        if self.texture_count() > 0 {
            merged.materials = self.materials;
        } else {
            merged.material_of = Vec::new();
        }
        Ok(merged)
    }
}
