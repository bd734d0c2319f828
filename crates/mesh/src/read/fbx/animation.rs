//! Rotation tracks of FBX nodes. ufbx bakes their Euler curves, pivots and animation layers into quaternions.

use trackball_rotation::{Axis, Convention};

use super::{Content, allocator, frame, load, to_model_error};
use crate::read::source::ModelInput;
use crate::read::tracks::{Easing, Track, Visitor, name_or};
use crate::stated_axes::frame_with_up;
use crate::{Format, ModelError};

const ROTATION_PROPERTY: &str = "Lcl Rotation";

pub fn has_rotation_tracks(scene: &ufbx::Scene) -> bool {
    let properties = (&scene.anim_layers).into_iter().flat_map(|layer| &layer.anim_props);
    let rotations = properties.filter(|property| &*property.prop_name == ROTATION_PROPERTY);
    rotations
        .flat_map(|rotation| rotation.anim_value.curves.iter().flatten())
        .any(|curve| curve.min_value != curve.max_value)
}

pub fn visit_rotation_tracks(bytes: &[u8], source: &mut ModelInput<'_>, visit: Visitor<'_>) -> Result<(), ModelError> {
    let scene = load(bytes, Content::Tracks, source.progress)?;
    let convention = match frame(&scene) {
        Some(frame) if frame == frame_with_up(Axis::Y) => Some(Convention::OpenGl),
        Some(frame) if frame == frame_with_up(Axis::Z) => Some(Convention::Blender),
        _ => None,
    };
    for (animation_index, stack) in (&scene.anim_stacks).into_iter().enumerate() {
        source.progress.check()?;
        let options = ufbx::BakeOpts {
            temp_allocator: allocator(bytes),
            result_allocator: allocator(bytes),
            ..Default::default()
        };
        let baked = ufbx::bake_anim(&scene, &stack.anim, options).map_err(|error| to_model_error(&error))?;
        for baked_node in baked.nodes.iter().filter(|node| !node.constant_rotation) {
            let node_index = baked_node.typed_id as usize;
            let key = |key: usize| {
                let ufbx::BakedQuat { time, value, .. } = &baked_node.rotation_keys[key];
                (*time, [value.x, value.y, value.z, value.w])
            };
            let track = Track {
                format: Format::Fbx,
                convention,
                animation: name_or(&stack.element.name, "animation", animation_index),
                animation_index,
                node: name_or(&scene.nodes[node_index].element.name, "node", node_index),
                node_index,
                easing: Easing::Slerp,
                key_count: baked_node.rotation_keys.count,
                key: &key,
            };
            if visit(&track).is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}
