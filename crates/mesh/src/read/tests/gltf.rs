//! How glTF's nodes, instances and skins transform a mesh.

use glam::DVec3;
use serde_json::json;

use super::open_one;
use crate::gltf_codes::component;
use crate::samples::files::{add, add_buffer_view, gltf, instanced_node};

#[test]
fn a_mirrored_instance_still_faces_outwards() {
    let nodes = json!([{"children": [1, 2], "translation": [0, 1, 0]}, {"mesh": 0}, {"mesh": 0, "scale": [-2, 1, 1]}]);
    let model = open_one("a.gltf", gltf(nodes).to_string()).unwrap();
    assert_eq!(model.bounds.min, DVec3::new(-4.0, 1.0, -4.5));
    assert_eq!(model.bounds.max, DVec3::new(2.0, 4.0, 0.0));
    for top_face in [0, 4] {
        let normal = model.mesh.area_normal(model.mesh.triangles[top_face]);
        assert!(normal.z > 0.0, "triangle {top_face} faces {normal}");
    }
}

#[test]
fn gpu_instances_are_placed_in_order_within_their_node() {
    let mut node = instanced_node(json!({"TRANSLATION": 2, "SCALE": 3}));
    node["translation"] = json!([0, 0, 100]);
    let mut document = gltf(json!([node]));
    let translations: [[f32; 3]; 3] = [[0.0; 3], [10.0, 0.0, 0.0], [0.0, 20.0, 0.0]];
    let scales: [[f32; 3]; 3] = [[1.0; 3], [2.0; 3], [3.0; 3]];
    for vectors in [translations, scales] {
        let buffer_view = add_buffer_view(&mut document, bytemuck::cast_slice(&vectors));
        let accessor =
            json!({"bufferView": buffer_view, "componentType": component::FLOAT, "type": "VEC3", "count": 3});
        add(&mut document, "accessors", accessor);
    }
    let model = open_one("a.gltf", document.to_string()).unwrap();
    assert_eq!(model.mesh.triangles.len(), 12);
    let second_corners = [1, 5, 9].map(|vertex| model.vertex_in_file(vertex).to_array());
    assert_eq!(second_corners, [[2.0, 0.0, 100.0], [14.0, 0.0, 100.0], [6.0, 20.0, 100.0]]);
}

#[test]
fn a_skinned_mesh_stands_where_its_joints_put_it() {
    let mut document =
        gltf(json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0], "children": [1]}, {"translation": [-50, 7, 0]}]));
    document["skins"] = json!([{"joints": [1]}]);
    let zeros = json!({"componentType": component::UNSIGNED_BYTE, "type": "VEC4", "count": 4});
    // Any positive weights work, since all four refer to the same joint. These reuse the bytes of the indices.
    let mut bytes_of_indices = zeros.clone();
    bytes_of_indices["bufferView"] = 0.into();
    bytes_of_indices["byteOffset"] = 50.into();
    let joints = add(&mut document, "accessors", zeros);
    let weights = add(&mut document, "accessors", bytes_of_indices);
    document["meshes"][0]["primitives"][0]["attributes"] =
        json!({"POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights});
    let model = open_one("a.gltf", document.to_string()).unwrap();
    assert_eq!(model.bounds.max, DVec3::new(2.0, 10.0, 0.0));
}

#[test]
fn whole_numbers_in_gltf_may_have_a_point() {
    let text = gltf(json!([{"mesh": 0.0, "translation": [0.5, 0, 0]}])).to_string().replace("5126", "5.126e3");
    let model = open_one("a.gltf", text).unwrap();
    assert_eq!(model.mesh.triangles.len(), 4);
    assert_eq!(model.bounds.min.x, 0.5);
}

#[test]
fn a_node_s_morph_weights_override_those_of_its_mesh() {
    let mut document = gltf(json!([{"mesh": 0, "weights": [2.0]}]));
    // The target is the positions themselves, so a weight of 2 makes the mesh three times its size.
    let primitive = &mut document["meshes"][0]["primitives"][0];
    primitive["targets"] = json!([{"POSITION": primitive["attributes"]["POSITION"]}]);
    document["meshes"][0]["weights"] = json!([1.0]);
    assert_eq!(open_one("a.gltf", document.to_string()).unwrap().bounds.max, DVec3::new(6.0, 9.0, 0.0));
}
