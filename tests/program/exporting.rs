//! How an export orients a model, which files it copies, and how engines import a file.

use serde_json::{Value, json};

use crate::{Desk, assert_near};

const SECRET: &str = "a private note that no export may carry away";
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n";

fn applied(desk: &Desk, arguments: &[&str]) -> Value {
    desk.json(&[&["export", "--json"], arguments].concat())
}

#[test]
fn a_named_up_and_front_are_turned_to_the_targets_and_the_origin_stays() {
    let desk = Desk::new();
    // glTF's front is +z.
    let as_gltf = applied(&desk, &["part.obj", "--model-forward", "+x", "-o", "a.glb"]);
    assert_near(&as_gltf["matrix"], &[0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0], 0.0);
    assert_near(&as_gltf["translation"], &[0.0; 3], 0.0);
    let for_ros = applied(
        &desk,
        &["part.obj", "--convention", "ros", "--model-up", "+y", "--model-forward", "+z", "-o", "a.stl"],
    );
    assert_near(&for_ros["matrix"], &[0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], 0.0);
    assert!(desk.run(&["export", "a.glb", "-o", "b.glb"]).err.contains("changes nothing"));
}

#[test]
fn a_converted_model_stands_in_its_new_format_under_any_engine() {
    let desk = Desk::new();
    desk.text(&["export", "part.obj", "--up", "y", "-o", "a.stl"]);
    let column = |arguments: &[&str], axis: usize| {
        let matrix = applied(&desk, arguments)["matrix"].clone();
        json!([matrix[0][axis], matrix[1][axis], matrix[2][axis]])
    };
    assert_near(&column(&["part.obj", "--convention", "godot", "-o", "b.3mf"], 1), &[0.0, 0.0, 1.0], 0.0);
    assert_near(
        &column(&["a.stl", "--orientation", "<origin rpy='0 0 1'/>", "-o", "b.glb"], 2),
        &[0.0, 1.0, 0.0],
        1e-12,
    );
    assert_near(&column(&["part.obj", "--model-up", "-y", "-o", "b.ply"], 1), &[0.0, -1.0, 0.0], 0.0);
}

#[test]
fn a_visual_stands_a_y_up_stl_on_the_ground_facing_x_in_metres() {
    let desk = Desk::new();
    desk.text(&["export", "part.obj", "--up", "y", "-o", "a&b.stl"]);
    let command = ["info", "a&b.stl", "--visual", "--model-up", "+y", "--model-forward", "+z"];
    assert!(desk.run(&command).err.contains("--model-unit"));
    let visual = desk.text(&[&command[..], &["--model-unit", "mm"]].concat());
    assert!(visual.contains(r#"<mesh filename="a&amp;b.stl" scale="0.001 0.001 0.001"/>"#), "{visual}");
    let origin = desk.json(&["convert", &visual, "--json"]);
    assert_near(&origin["matrix"], &[0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], 1e-12);
}

#[test]
fn info_says_what_an_importer_leaves_on_the_object() {
    let desk = Desk::new();
    let in_blender = desk.json(&["info", "part.obj", "--convention", "blender", "--json"]);
    assert_near(&in_blender["engine_from_file"], &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], 0.0);
    assert_near(&in_blender["imported_wxyz"], &[0.5_f64.sqrt(), 0.5_f64.sqrt(), 0.0, 0.0], 1e-12);
    desk.text(&["export", "part.obj", "-o", "a.3mf"]);
    assert_eq!(desk.json(&["info", "a.3mf", "--convention", "mujoco", "--json"])["engine_from_file"], Value::Null);
}

/// A desk with a downloaded model's folder, a private folder beside it, and an empty output folder.
fn desk_with_download() -> Desk {
    let desk = Desk::new();
    for folder in ["download", "private", "out"] {
        std::fs::create_dir(desk.path().join(folder)).unwrap();
    }
    desk.write("private/notes.txt", SECRET);
    desk.write("download/beside.txt", SECRET);
    desk.write("download/a.obj", format!("mtllib a.mtl\n{TRIANGLE}"));
    desk
}

fn exported_files_hold(desk: &Desk, expected: &[u8]) -> bool {
    let mut files =
        desk.path().join("out").read_dir().unwrap().map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
    files.any(|bytes| bytes.windows(expected.len()).any(|part| part == expected))
}

#[test]
fn a_file_that_is_no_image_or_buffer_of_the_model_is_never_copied() {
    let desk = desk_with_download();
    desk.write("download/a.mtl", "newmtl a\nmap_Kd ../private/notes.txt\nmap_Bump beside.txt\n");
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0_f32];
    // Bytes beyond a buffer's declared length must not be exported.
    desk.write(
        "download/a.bin",
        corners.iter().flat_map(|number| number.to_le_bytes()).chain(SECRET.bytes()).collect::<Vec<u8>>(),
    );
    let gltf = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 36, "uri": "a.bin"}, {"byteLength": SECRET.len(), "uri": "beside.txt"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}, {"buffer": 1, "byteLength": 12}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "images": [{"uri": "../private/notes.txt"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
    });
    desk.write("download/a.gltf", gltf.to_string());
    for [model, output] in [["a.obj", "1.obj"], ["a.obj", "2.glb"], ["a.gltf", "3.gltf"], ["a.gltf", "4.glb"]] {
        desk.text(&["export", &format!("download/{model}"), "--include", "private", "-o", &format!("out/{output}")]);
    }
    assert!(!exported_files_hold(&desk, &SECRET.as_bytes()[..12]));
    for output in ["out/3.gltf", "out/4.glb"] {
        assert_eq!(desk.json(&["info", output, "--json"])["triangles"], 1);
    }
}

#[test]
fn an_image_outside_the_models_folder_is_copied_only_once_it_is_approved() {
    for output in ["out/a.obj", "out/a.glb"] {
        let desk = desk_with_download();
        image::RgbImage::from_pixel(3, 3, image::Rgb([9, 99, 199]))
            .save(desk.path().join("private/photo.png"))
            .unwrap();
        let photo = desk.read("private/photo.png");
        desk.write("download/a.mtl", "newmtl a\nmap_Kd ../private/photo.png\n");

        let stderr = desk.run(&["export", "download/a.obj", "-o", output]).err;
        assert!(stderr.contains("photo.png was left out"), "{stderr}");
        assert!(!exported_files_hold(&desk, &photo));
        desk.text(&["export", "download/a.obj", "--include", "private/photo.png", "-o", output]);
        assert!(exported_files_hold(&desk, &photo), "{output}");
    }
}
