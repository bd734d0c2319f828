//! The transforms of nodes, GPU instances and skin joints.

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec4};

use super::accessors::Accessors;
use super::schema::{self, Instancing, Skin, entry};
use crate::ModelError;
use crate::read::graph::Placement;

/// The attributes of `EXT_mesh_gpu_instancing`. The first one present gives the instance count.
const INSTANCE_ATTRIBUTES: [&str; 3] = ["TRANSLATION", "ROTATION", "SCALE"];

const NO_TRANSLATION: [f64; 3] = [0.0; 3];
const NO_ROTATION: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
const NO_SCALE: [f64; 3] = [1.0; 3];

pub fn parent_from_node(node: &schema::Node) -> DAffine3 {
    match node.matrix {
        Some(columns) => DAffine3::from_mat4(DMat4::from_cols_array(&columns)),
        None => compose(node.translation, node.rotation.unwrap_or(NO_ROTATION), node.scale.unwrap_or(NO_SCALE)),
    }
}

/// The linear part of a node's transform. The scale is left out if the node uses TRS properties, not a matrix.
pub fn linear_without_scale(node: &schema::Node) -> DMat3 {
    match node.matrix {
        Some(_) => parent_from_node(node).matrix3,
        None => compose(NO_TRANSLATION, node.rotation.unwrap_or(NO_ROTATION), NO_SCALE).matrix3,
    }
}

/// The accessor that gives the instance count.
pub fn counting_accessor(instancing: &Instancing) -> Option<usize> {
    INSTANCE_ATTRIBUTES.iter().find_map(|&name| instancing.attributes.get(name).copied())
}

/// The transforms of a node's mesh relative to the node: the identity, or one for each GPU instance.
pub fn mesh_placement<'a>(node: &schema::Node, accessors: &'a Accessors<'_>) -> Result<Placement<'a>, ModelError> {
    let Some(instancing) = &node.extensions.instancing else { return Ok(Placement::Once(DAffine3::IDENTITY)) };
    let translations = accessors.attribute(&instancing.attributes, "TRANSLATION")?;
    let rotations = accessors.attribute(&instancing.attributes, "ROTATION")?;
    let scales = accessors.attribute(&instancing.attributes, "SCALE")?;
    let count = accessors.optional_table(counting_accessor(instancing))?.map_or(1, |table| table.count());
    let node_from_instance = move |instance: usize| {
        let translation = translations.map_or(NO_TRANSLATION, |table| table.get(instance, 0.0));
        let rotation = rotations.map_or(NO_ROTATION, |table| table.get(instance, 0.0));
        let scale = scales.map_or(NO_SCALE, |table| table.get(instance, 1.0));
        compose(translation, rotation, scale)
    };
    Ok(Placement::Many { count, parent_from_instance: Box::new(node_from_instance) })
}

/// Returns `world_from_mesh` for each joint of a skin. `rest_poses` has `world_from_node` for each node in the scene.
pub fn joints(
    skin: &Skin,
    rest_poses: &[Option<DAffine3>],
    accessors: &Accessors<'_>,
) -> Result<Vec<DMat4>, ModelError> {
    let inverse_binds = accessors.optional_table(skin.inverse_bind_matrices)?;
    let mut joints = Vec::with_capacity(skin.joints.len());
    for (joint, &node) in skin.joints.iter().enumerate() {
        let world_from_joint = entry(rest_poses, node, "node")?.unwrap_or(DAffine3::IDENTITY);
        let joint_from_mesh = match inverse_binds {
            Some(table) => DMat4::from_cols_array(&table.get(joint, 0.0)),
            None => DMat4::IDENTITY,
        };
        joints.push(DMat4::from(world_from_joint) * joint_from_mesh);
    }
    Ok(joints)
}

/// Composes TRS properties. The quaternion is normalised, and a zero one means no rotation.
fn compose(translation: [f64; 3], rotation: [f64; 4], scale: [f64; 3]) -> DAffine3 {
    let rotation = DQuat::from_vec4(DVec4::from(rotation).normalize_or(NO_ROTATION.into()));
    DAffine3::from_scale_rotation_translation(scale.into(), rotation, translation.into())
}
