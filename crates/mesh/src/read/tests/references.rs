//! The other files that a model refers to.

use serde_json::json;
use trackball_io::files;
use trackball_testing as testing;

use super::{assert_tetrahedron, open, open_one};
use crate::samples::files::{TETRAHEDRON_OBJ, every_format, gltf, gltf_buffer, text_ply};
use crate::{Alpha, BuiltIn, Model, load_built_in};

fn source_names(model: &Model) -> Vec<String> {
    model.sources.iter().map(|path| files::name_of(path)).collect()
}

#[test]
fn a_texture_is_found_under_backslashes_and_another_case() {
    let faces = TETRAHEDRON_OBJ.replace("f 1 2 3", "f 1/1 2/1 3/1");
    let obj = format!("mtllib My Lib.mtl\nvt 0 0.25\nusemtl skin\n{faces}");
    let mtl = b"newmtl skin\nd 0.5\nmap_Kd -s 1 1 1 C:\\art\\Maps\\Skin 1.PNG\n";
    let png = testing::png(2, 2);
    let model = assert_tetrahedron(open(&[("a.obj", obj.as_bytes()), ("my lib.mtl", mtl), ("maps/skin 1.png", &png)]));
    let material = model.mesh.material(3).unwrap();
    assert!(material.texture.is_some());
    assert_eq!(material.alpha, Alpha::Blend);
    assert_eq!(model.warnings, Vec::<String>::new());
    assert_eq!(model.mesh.uvs.values()[0].to_array(), [0.0, 0.75]);
    // Windows and macOS find a file under the case that was asked for.
    if cfg!(target_os = "linux") {
        assert_eq!(source_names(&model), ["a.obj", "my lib.mtl", "skin 1.png"]);
    } else {
        assert_eq!(source_names(&model).join(", ").to_lowercase(), "a.obj, my lib.mtl, skin 1.png");
    }
}

#[test]
fn what_is_missing_or_not_finite_is_a_warning_and_the_rest_shows() {
    let obj =
        format!("mtllib a.mtl\nmtllib gone.mtl\nusemtl a\n{TETRAHEDRON_OBJ}v nan 0 0\nf 1 2 5\nusemtl b\nusemtl c\n");
    let mtl = b"newmtl a\nmap_Kd https://example.invalid/a.png\nnewmtl b\nmap_Kd folder\nnewmtl c\nmap_Kd wide.png";
    let wide = testing::png(20_000, 1);
    let model =
        assert_tetrahedron(open(&[("a.obj", obj.as_bytes()), ("a.mtl", mtl), ("folder/x", b""), ("wide.png", &wide)]));
    let warnings = model.warnings.join("\n");
    for cause in ["only local files", "it is a folder", "the limit is 16384", "not finite"] {
        assert!(warnings.contains(cause), "{warnings}");
    }
    // A texture that was read and then left out is still an input.
    assert_eq!(source_names(&model), ["a.obj", "a.mtl", "wide.png"]);

    let alone = open_one("b.obj", obj).unwrap();
    assert!(alone.warnings[1].contains("\"gone.mtl\" is left out"), "{:?}", alone.warnings);
}

#[test]
fn a_model_of_one_file_has_that_source_and_the_aircraft_has_none() {
    for (name, bytes) in every_format() {
        assert_eq!(source_names(&open_one(name, bytes).unwrap()), [name]);
    }
    assert_eq!(source_names(&load_built_in(BuiltIn::Aircraft).unwrap()), Vec::<String>::new());
}

#[test]
fn the_buffers_and_images_of_a_gltf_are_sources() {
    let mut document = gltf(json!([{"mesh": 0}]));
    document["buffers"][0]["uri"] = "the%20data.bin".into();
    document["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
    document["textures"] = json!([{"source": 0}]);
    document["images"] = json!([{"uri": "maps/skin.png"}]);
    let model = assert_tetrahedron(open(&[
        ("a.gltf", document.to_string().as_bytes()),
        ("the data.bin", &gltf_buffer()),
        ("maps/skin.png", &testing::png(2, 2)),
    ]));
    assert_eq!(source_names(&model), ["a.gltf", "the data.bin", "skin.png"]);
}

#[test]
fn the_texture_of_a_ply_is_a_source() {
    let ply = text_ply()
        .replace("element vertex", "comment TextureFile skin.png\nelement vertex")
        .replace("property uchar odd", "property float s\nproperty float t")
        .replace(" 9\n", " 0 1\n");
    let model = assert_tetrahedron(open(&[("a.ply", ply.as_bytes()), ("skin.png", &testing::png(2, 2))]));
    assert_eq!(source_names(&model), ["a.ply", "skin.png"]);
}
