//! A document's scene as one mesh: its nodes, and the geometries that they place.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};
use trackball_io::text;

use super::geometry::{self, Geometry, Lists};
use super::materials::Materials;
use super::tree::{Element, Tree};
use crate::read::graph::{self, Child, MaterialBinding, Node, Placement};
use crate::read::source::ModelInput;
use crate::stated_axes::common_rotation;
use crate::{Extra, Mesh, ModelError};

const ROOT: usize = 0;

/// A skin may lie over a morph, and that over the geometry. A longer chain is a cycle.
const MAX_CONTROLLERS: usize = 8;

/// The scene that a document shows.
pub fn shown<'a>(tree: &'a Tree<'a>) -> Option<Element<'a>> {
    let instance = tree.root().child("scene").and_then(|scene| scene.child("instance_visual_scene"));
    let named = instance.and_then(|instance| instance.follow("url", &["visual_scene"]).ok());
    named.or_else(|| tree.all("visual_scene").next())
}

pub fn read(tree: &Tree<'_>, source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut assembly = Assembly::new();
    if let Some(scene) = shown(tree) {
        assembly.node_of(scene);
    } else {
        source.warn("it has no scene, so every geometry is shown");
        assembly.nodes.push(Node::default());
        for geometry in tree.all("geometry") {
            let material_binding = assembly.dress(geometry, None, source)?;
            assembly.nodes[ROOT].meshes.push(material_binding);
        }
    }
    while let Some((node, element)) = assembly.unread.pop() {
        assembly.read_node(node, element, source)?;
    }
    if assembly.material_bindings.len() > 1 {
        source.note_extra(Extra::Parts);
    }
    let Assembly { nodes, shapes, material_bindings, materials, .. } = assembly;
    let mut whole = graph::flatten_dressed(&nodes, ROOT, &shapes, &material_bindings, source.progress)?;
    graph::give_materials(&mut whole, materials.list);
    let top_level = graph::top_level_with_meshes(&nodes, ROOT)?;
    source.note_root_rotation(common_rotation(top_level.iter().map(|top| top.placement.parent_from_child(0).matrix3)));
    Ok(whole)
}

struct Assembly<'a> {
    nodes: Vec<Node<'static>>,
    /// The nodes whose children have yet to be read.
    unread: Vec<(usize, Element<'a>)>,
    shapes: Vec<Mesh<DVec3>>,
    /// Each shape's places in its own `material_of`, by their names.
    slots: Vec<HashMap<String, u32>>,
    material_bindings: Vec<MaterialBinding>,
    /// The place of each node, and of each shape, by its element.
    places: HashMap<usize, usize>,
    /// What each node's own transforms come to, by its element.
    transforms: HashMap<usize, DAffine3>,
    lists: Lists,
    materials: Materials,
}

impl<'a> Assembly<'a> {
    fn new() -> Self {
        Self {
            nodes: Vec::new(),
            unread: Vec::new(),
            shapes: Vec::new(),
            slots: Vec::new(),
            material_bindings: Vec::new(),
            places: HashMap::new(),
            transforms: HashMap::new(),
            lists: Lists::default(),
            materials: Materials::new(),
        }
    }

    fn node_of(&mut self, element: Element<'a>) -> usize {
        *self.places.entry(element.index).or_insert_with(|| {
            let name = format!("node {}", text::excerpt(element.attribute("id").unwrap_or_default().as_bytes()));
            self.unread.push((self.nodes.len(), element));
            self.nodes.push(Node { name, ..Node::default() });
            self.nodes.len() - 1
        })
    }

    fn read_node(&mut self, node: usize, element: Element<'a>, source: &mut ModelInput<'_>) -> Result<(), ModelError> {
        for child in element.children() {
            let is_elsewhere = child.attribute("url").is_some_and(|url| url.find('#').is_some_and(|at| at > 0));
            match child.name() {
                "instance_node" | "instance_geometry" | "instance_controller" if is_elsewhere => {
                    source.warn("parts that are in other files are left out");
                }
                "node" => self.add_child(node, child)?,
                "instance_node" => self.add_child(node, child.follow("url", &["node"])?)?,
                "instance_geometry" => {
                    let material_binding = self.dress(child.follow("url", &["geometry"])?, Some(child), source)?;
                    self.nodes[node].meshes.push(material_binding);
                }
                "instance_controller" => self.add_controlled(node, child, source)?,
                "instance_camera" | "instance_light" => source.note_extra(Extra::CamerasAndLights),
                "skew" => source.warn("a node’s skew is left out"),
                _ => {}
            }
        }
        Ok(())
    }

    fn add_child(&mut self, parent: usize, element: Element<'a>) -> Result<(), ModelError> {
        let parent_from_child = match self.transforms.get(&element.index) {
            Some(&known) => known,
            None => parent_from_node(element)?,
        };
        self.transforms.insert(element.index, parent_from_child);
        let node = self.node_of(element);
        self.nodes[parent].children.push(Child { node, placement: Placement::Once(parent_from_child) });
        Ok(())
    }

    /// A skin is shown as it was bound, and a morph as its base.
    fn add_controlled(
        &mut self,
        node: usize,
        instance: Element<'a>,
        source: &mut ModelInput<'_>,
    ) -> Result<(), ModelError> {
        let mut node_from_shape = DAffine3::IDENTITY;
        let mut target = instance.follow("url", &["controller"])?;
        for _ in 0..MAX_CONTROLLERS {
            let skin = target.child("skin");
            let control = skin.or(target.child("morph")).ok_or_else(|| target.error("it is no skin and no morph"))?;
            source.note_extra(if skin.is_some() { Extra::Skins } else { Extra::MorphTargets });
            if let Some(bind_shape) = control.child("bind_shape_matrix") {
                node_from_shape *= matrix(bind_shape)?;
            }
            target = control.follow("source", &["geometry", "controller"])?;
            if target.name() == "geometry" {
                let meshes = vec![self.dress(target, Some(instance), source)?];
                let holder = Child { node: self.nodes.len(), placement: Placement::Once(node_from_shape) };
                self.nodes.push(Node { meshes, ..Node::default() });
                self.nodes[node].children.push(holder);
                return Ok(());
            }
        }
        Err(target.error("it controls itself"))
    }

    /// Gives a geometry the materials that an instance of it binds.
    fn dress(
        &mut self,
        geometry: Element<'a>,
        instance: Option<Element<'a>>,
        source: &mut ModelInput<'_>,
    ) -> Result<usize, ModelError> {
        let shape = self.shape_of(geometry, source)?;
        let mut material_binding = MaterialBinding { shape, materials: HashMap::new() };
        for binding in instance.into_iter().flat_map(|instance| instance.descendants_named("instance_material")) {
            let symbol = binding.attribute("symbol").unwrap_or_default();
            if let (Some(&slot), Ok(material)) =
                (self.slots[shape].get(&*symbol), binding.follow("target", &["material"]))
            {
                material_binding.materials.insert(slot, self.materials.place_of(material, source));
            }
        }
        self.material_bindings.push(material_binding);
        Ok(self.material_bindings.len() - 1)
    }

    fn shape_of(&mut self, element: Element<'a>, source: &mut ModelInput<'_>) -> Result<usize, ModelError> {
        if let Some(&shape) = self.places.get(&element.index) {
            return Ok(shape);
        }
        let Geometry { mesh, slots } = geometry::read(element, &mut self.lists, source)?;
        self.places.insert(element.index, self.shapes.len());
        self.shapes.push(mesh);
        self.slots.push(slots);
        Ok(self.shapes.len() - 1)
    }
}

/// A node's transforms act from the last to the first.
fn parent_from_node(node: Element<'_>) -> Result<DAffine3, ModelError> {
    let mut whole = DAffine3::IDENTITY;
    for step in node.children() {
        whole *= match step.name() {
            "matrix" => matrix(step)?,
            "translate" => DAffine3::from_translation(step.exactly()?.into()),
            "scale" => DAffine3::from_scale(step.exactly()?.into()),
            "rotate" => {
                let [x, y, z, degrees] = step.exactly()?;
                let Some(axis) = DVec3::new(x, y, z).try_normalize() else { continue };
                DAffine3::from_axis_angle(axis, f64::to_radians(degrees))
            }
            "lookat" => {
                let [eye, target, up] = bytemuck::cast::<[f64; 9], [[f64; 3]; 3]>(step.exactly()?).map(DVec3::from);
                let back = (eye - target).normalize_or(DVec3::Z);
                let right = up.cross(back).normalize_or(DVec3::X);
                DAffine3::from_cols(right, back.cross(right), back, eye)
            }
            _ => continue,
        };
    }
    Ok(whole)
}

/// A matrix is written row by row.
fn matrix(element: Element<'_>) -> Result<DAffine3, ModelError> {
    Ok(DAffine3::from_mat4(DMat4::from_cols_array(&element.exactly()?).transpose()))
}
