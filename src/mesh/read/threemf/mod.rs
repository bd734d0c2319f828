//! 3MF: objects and their components, with colours and textures, also from separate parts as slicers write them.

mod package;
mod part;

use std::collections::{HashMap, HashSet};

use glam::DVec3;

use self::package::Package;
use self::part::{Part, Use};
use super::Source;
use super::graph::{self, Node};
use crate::mesh::{Material, Mesh, ModelError};

pub fn read(bytes: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut package = Package::open(bytes)?;
    let root_name = package.root_model(source.progress)?;
    let mut materials = vec![Material::default()];
    let mut meshes = Vec::new();
    // Node 0 is the build. Each has the part that it is in, and what it uses.
    let mut nodes = vec![Node { name: "the build".into(), ..Node::default() }];
    let mut uses: Vec<(String, Vec<Use>)> = vec![(root_name.clone(), Vec::new())];
    let mut node_of = HashMap::new();

    let mut seen = HashSet::from([root_name.clone()]);
    let mut waiting = vec![root_name.clone()];
    while let Some(name) = waiting.pop() {
        let mut part = Part::default();
        package.visit(&name, source.progress, |tag| part.take(tag))?;
        if name == root_name && part.build.is_empty() {
            source.warn("its build is empty, so every object is shown");
            let all = part.objects.iter().filter(|object| object.components.is_empty());
            uses[0].1 =
                all.map(|object| Use { part: None, object: object.id, placement: Default::default() }).collect();
        } else if name == root_name {
            uses[0].1 = std::mem::take(&mut part.build);
        }
        let first_new = if name == root_name { 0 } else { uses.len() };
        let materials_before = materials.len() as u32 - 1;
        for path in &part.texture_paths {
            let texture = source.texture(path, package.bytes(path).map_err(|fault| fault.to_string()));
            materials.push(Material { texture, ..Material::default() });
        }
        for mut object in part.objects {
            object
                .mesh
                .material_of
                .iter_mut()
                .filter(|material| **material > 0)
                .for_each(|material| *material += materials_before);
            node_of.insert((name.clone(), object.id), nodes.len());
            nodes.push(Node {
                name: format!("object {}", object.id),
                meshes: vec![meshes.len()],
                children: Vec::new(),
            });
            uses.push((name.clone(), object.components));
            meshes.push(object.mesh);
        }
        let named_parts = uses[first_new..].iter().flat_map(|(_, uses)| uses).filter_map(|each| each.part.clone());
        waiting.extend(named_parts.filter(|part| seen.insert(part.clone())));
    }
    for (node, (own_part, uses)) in nodes.iter_mut().zip(uses) {
        for Use { part, object, placement } in uses {
            let child = node_of.get(&(part.unwrap_or_else(|| own_part.clone()), object));
            let child = child.ok_or_else(|| {
                ModelError::at(&node.name, format_args!("it uses object {object}, which does not exist"))
            })?;
            node.children.push((*child, placement));
        }
    }
    let whole = graph::flatten(&nodes, 0, &meshes, source.progress)?;
    Ok(if materials.len() > 1 { Mesh { materials, ..whole } } else { Mesh { material_of: Vec::new(), ..whole } })
}
