use std::io::Write;

use base64::Engine;
use glam::DVec3;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::mesh::{Alpha, Attribute};
use crate::testing::{self, seeded};

const TETRAHEDRON_OBJ: &str = "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 -4.5\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";
const CORNERS: [[f32; 3]; 4] = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, -4.5]];
const FACES: [[u16; 3]; 4] = [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]];

/// Writes the files into one folder, and opens the first.
fn open(files: &[(&str, &[u8])]) -> Result<Model, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    load(&folder.path().join(files[0].0), &Progress::default()).map_err(|error| error.to_string())
}

fn open_one(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model, String> {
    open(&[(name, bytes.as_ref())])
}

#[track_caller]
fn assert_tetrahedron(model: Result<Model, String>) -> Model {
    let model = model.unwrap();
    assert_eq!(
        (model.mesh.triangles.len(), model.bounds.min, model.bounds.max),
        (4, DVec3::new(0.0, 0.0, -4.5), DVec3::new(2.0, 3.0, 0.0))
    );
    model
}

fn binary_stl(header: &str, count: u32) -> Vec<u8> {
    let record = |face: &[u16; 3]| {
        let numbers = [[0.0; 3]].into_iter().chain(face.map(|i| CORNERS[usize::from(i)])).flatten();
        numbers.flat_map(f32::to_le_bytes).chain([0; 2])
    };
    format!("{header:80}").bytes().chain(count.to_le_bytes()).chain(FACES.iter().flat_map(record)).collect()
}

fn text_stl() -> String {
    let vertex = |i: u16| {
        format!(
            "vertex {:e} {} {}\n",
            CORNERS[usize::from(i)][0],
            CORNERS[usize::from(i)][1],
            CORNERS[usize::from(i)][2]
        )
    };
    let facets =
        FACES.map(|face| format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat()));
    format!("solid one vertex\n{}endsolid\nsolid\n{}endsolid two\n", facets[..2].concat(), facets[2..].concat())
}

fn ply(encoding: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {encoding} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nproperty uchar odd\n\
         element face 4\nproperty list uchar ushort vertex_index\nend_header\n"
    )
    .into_bytes();
    let ordered = |mut little: Vec<u8>| (encoding.contains("big").then(|| little.reverse()), little).1;
    for [x, y, z] in CORNERS {
        let binary = [x, y, z].into_iter().flat_map(|each| ordered(each.to_le_bytes().into())).chain([9]).collect();
        bytes.extend(if encoding == "ascii" { format!("{x} {y} {z} 9\n").into_bytes() } else { binary });
    }
    for [a, b, c] in FACES {
        let binary =
            [3].into_iter().chain([a, b, c].into_iter().flat_map(|each| ordered(each.to_le_bytes().into()))).collect();
        bytes.extend(if encoding == "ascii" { format!("3 {a} {b} {c}\n").into_bytes() } else { binary });
    }
    bytes
}

fn off() -> String {
    "OFF\n# four corners\n4 4 0\n0 0 0\n2 0 0\n0 3 0\n0 0 -4.5\n3 0 1 2 255 0 0\n3 0 3 1\n3 0 2 3\n3 1 3 2\n".into()
}

fn gltf(nodes: Value) -> Value {
    let bytes = [bytemuck::cast_slice::<_, u8>(&CORNERS), bytemuck::cast_slice(&FACES)].concat();
    json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5123, "type": "SCALAR", "count": 12},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"uri": format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))}],
    })
}

fn glb() -> Vec<u8> {
    let json = gltf(json!([{"mesh": 0}])).to_string().into_bytes();
    [b"glTF\x02\0\0\0", &(json.len() as u32 + 20).to_le_bytes()[..], &(json.len() as u32).to_le_bytes(), b"JSON", &json]
        .concat()
}

fn zipped(parts: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn threemf_part() -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("<vertex x='{}' y='{y}' z='{z}'/>", x - 7.0)).concat();
    let triangles = FACES.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>")).concat();
    format!(
        "<model><resources><basematerials id='5'><base displaycolor='#FF8000'/></basematerials><object id='1' pid='5' pindex='0'>\
         <mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object></resources></model>"
    )
}

fn threemf(part: &[u8]) -> Vec<u8> {
    let root = "<model><resources><object id='1'><components><component p:path='/3D/Objects/A.model' objectid='1' \
                transform='1 0 0 0 1 0 0 0 1 3 0 0'/></components></object></resources>\
                <build><item objectid='1' transform='1 0 0 0 1 0 0 0 1 4 0 0'/></build></model>";
    zipped(&[("3D/3dmodel.model", root.as_bytes()), ("3D/Objects/a.model", part)], zip::CompressionMethod::Stored)
}

fn every_format() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("a.stl", binary_stl("solid but binary", 4)),
        ("a.stl", text_stl().into()),
        ("a.obj", TETRAHEDRON_OBJ.into()),
        ("a.ply", ply("ascii")),
        ("a.ply", ply("binary_little_endian")),
        ("a.ply", ply("binary_big_endian")),
        ("a.off", off().into()),
        ("a.gltf", gltf(json!([{"mesh": 0}])).to_string().into()),
        ("a.glb", glb()),
        ("a.3mf", threemf(threemf_part().as_bytes())),
    ]
}

#[test]
fn every_format_is_known_by_its_content() {
    for (name, bytes) in every_format() {
        for name in [name, "bare", "wrong.OBJ", "wrong.stl"] {
            assert_eq!(assert_tetrahedron(open_one(name, &bytes)).mesh.positions.len(), 4);
        }
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for text in [text_stl(), TETRAHEDRON_OBJ.into(), off(), String::from_utf8(ply("ascii")).unwrap()] {
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let edits = [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t "), ("4.5", "4,5"), ("-4", "−4")];
        let variants = edits.map(|(from, to)| text.replace(from, to)).into_iter().chain([
            text.to_uppercase(),
            format!("\u{feff}{text}"),
            text.trim().into(),
        ]);
        variants
            .map(String::into_bytes)
            .chain([utf16])
            .for_each(|bytes| drop(assert_tetrahedron(open_one("model", bytes))));
    }
}

#[test]
fn a_miscounted_or_padded_binary_stl_opens_with_a_warning() {
    for bytes in [binary_stl("", 0), binary_stl("", 3), binary_stl("", 12), [binary_stl("", 4), vec![0; 100]].concat()]
    {
        assert_eq!(assert_tetrahedron(open_one("a.stl", bytes)).warnings.len(), 1);
    }
}

#[test]
fn a_large_binary_stl_is_welded_across_its_blocks() {
    let (folder, torus) = (tempfile::tempdir().unwrap(), testing::bumpy_torus(80_000));
    let path = folder.path().join("torus.stl");
    let turned = crate::mesh::write::Turned::new(&torus, glam::DMat3::IDENTITY, Default::default(), DVec3::Y);
    crate::mesh::write::export(&turned, &path).unwrap();
    let read = load(&path, &Progress::default()).unwrap();
    assert_eq!(
        (read.mesh.positions.len(), read.mesh.triangles.len()),
        (torus.mesh.positions.len(), torus.mesh.triangles.len())
    );
}

#[test]
fn obj_takes_negative_indices_continued_lines_and_latin_1() {
    assert_tetrahedron(open_one("a.obj", b"# Gr\xf6\xdfe\nv 0 0 0\nv 2 0 \\\r\n 0\nv 0 3 0\nf -3 -2 -1\nv 0 0 -4.5 # tip\nv 99 99 99\nf 1//1 4// 2\nf 1 3\\\n4\nf 2 4 3"));
}

#[test]
fn a_concave_polygon_is_filled_and_no_more() {
    let model =
        open_one("l.obj", "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3 4 5 6 7").unwrap();
    let areas: Vec<f64> = model
        .mesh
        .triangles
        .iter()
        .map(|&each| f64::from(model.mesh.area_normal(each).z) * model.scale.powi(2) / 2.0)
        .collect();
    assert!(areas.len() == 5 && areas.iter().all(|&area| area >= 0.0) && areas.iter().sum::<f64>() == 3.0, "{areas:?}");
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let model =
        open_one("a.obj", "v 4500000.001 5000000 0\nv 4500000.002 5000000 0\nv 4500000 5000001 0\nf 1 2 3").unwrap();
    assert!((model.in_file(model.mesh.positions[1]).x - 4_500_000.002).abs() < 1e-8);
}

#[test]
fn a_texture_is_found_under_backslashes_and_another_case() {
    let obj =
        format!("mtllib My Lib.mtl\nvt 0 0.25\nusemtl skin\n{}", TETRAHEDRON_OBJ.replace("f 1 2 3", "f 1/1 2/1 3/1"));
    let mtl = b"newmtl skin\nd 0.5\nmap_Kd -s 1 1 1 C:\\art\\Maps\\Skin 1.PNG\n";
    let model = assert_tetrahedron(open(&[
        ("a.obj", obj.as_bytes()),
        ("my lib.mtl", mtl),
        ("maps/skin 1.png", &testing::png(2, 2)),
    ]));
    let material = model.mesh.material(3).unwrap();
    assert_eq!((material.texture.is_some(), material.alpha, model.warnings.len()), (true, Alpha::Blend, 0));
    assert_eq!(model.mesh.uvs.values()[0].to_array(), [0.0, 0.75]);
}

#[test]
fn what_is_missing_or_not_finite_is_a_warning_and_the_rest_shows() {
    let obj =
        format!("mtllib a.mtl\nmtllib gone.mtl\nusemtl a\n{TETRAHEDRON_OBJ}v nan 0 0\nf 1 2 5\nusemtl b\nusemtl c\n");
    let mtl = b"newmtl a\nmap_Kd https://example.invalid/a.png\nnewmtl b\nmap_Kd folder\nnewmtl c\nmap_Kd wide.png";
    let files: [(&str, &[u8]); 4] =
        [("a.obj", obj.as_bytes()), ("a.mtl", mtl), ("folder/x", b""), ("wide.png", &testing::png(20_000, 1))];
    let warnings = assert_tetrahedron(open(&files)).warnings.join("\n");
    for cause in ["only local files", "it is a folder", "the limit is 16384", "not finite"] {
        assert!(warnings.contains(cause), "{warnings}");
    }
    assert!(open_one("b.obj", obj).unwrap().warnings[1].contains("\"gone.mtl\" is left out"));
}

#[test]
fn colours_come_from_faces_and_from_materials() {
    assert!(
        matches!(open_one("a.off", off()).unwrap().mesh.colours, Attribute::PerTriangle(colours) if colours[0] == [255, 0, 0, 255])
    );
    let mesh = open_one("a.3mf", threemf(threemf_part().as_bytes())).unwrap().mesh;
    assert_eq!(mesh.colour(mesh.corner(2, 1)), [255, 128, 0, 255]);
}

#[test]
fn a_mirrored_instance_still_faces_outwards() {
    let nodes = json!([{"children": [1, 2], "translation": [0, 1, 0]}, {"mesh": 0}, {"mesh": 0, "scale": [-2, 1, 1]}]);
    let model = open_one("a.gltf", gltf(nodes).to_string()).unwrap();
    assert_eq!((model.bounds.min, model.bounds.max), (DVec3::new(-4.0, 1.0, -4.5), DVec3::new(2.0, 4.0, 0.0)));
    assert!([0, 4].iter().all(|&first| model.mesh.area_normal(model.mesh.triangles[first]).z > 0.0));
}

#[test]
fn a_skinned_mesh_stands_where_its_joints_put_it() {
    let mut document =
        gltf(json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0], "children": [1]}, {"translation": [-50, 7, 0]}]));
    document["skins"] = json!([{"joints": [1]}]);
    let accessors = document["accessors"].as_array_mut().unwrap();
    accessors.push(json!({"componentType": 5121, "type": "VEC4", "count": 4}));
    // Any weights above zero do, since all four name the one joint: these are bytes of the indices.
    accessors.push(json!({"bufferView": 0, "byteOffset": 50, "componentType": 5121, "type": "VEC4", "count": 4}));
    document["meshes"][0]["primitives"][0]["attributes"] = json!({"POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3});
    assert_eq!(open_one("a.gltf", document.to_string()).unwrap().bounds.max, DVec3::new(2.0, 10.0, 0.0));
}

#[test]
fn a_bad_file_is_refused_with_its_place_and_cause() {
    let edited = |pointer: &str, value: Value| {
        let mut document = gltf(json!([{"mesh": 0}]));
        document["extensionsRequired"] = json!([]);
        *document.pointer_mut(pointer).unwrap() = value;
        document.to_string().into_bytes()
    };
    let doubling: Vec<Value> =
        (1..=40).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]).collect();
    let bomb = zipped(&[("3D/3dmodel.model", &vec![b' '; 100 << 20])], zip::CompressionMethod::Deflated);
    let cases: [(&str, Vec<u8>, &str); 15] = [
        ("a.stl", vec![], "the file is empty"),
        ("a.stl", binary_stl("", 4)[..200].into(), "byte 200: the file is cut short"),
        ("a.stl", binary_stl("", u32::MAX), "counts 4294967295 triangles, but it holds 4"),
        ("a.stl", text_stl()[..70].into(), "line 5: the file is cut short"),
        ("a.obj", "v 0 0 0\n\nf 1 1 2".into(), "line 3: a face uses vertex 2, but there are 1"),
        ("a.obj", "v 0 zero 0".into(), "line 1: \"zero\" is not a number"),
        (
            "a.ply",
            String::from_utf8(ply("ascii")).unwrap().replace("face 4", "face 4000000000").into(),
            "more than the file can hold",
        ),
        ("a.off", off().replace("3 1 3 2", "3 1 3 4").into(), "line 11: a face uses vertex 4"),
        ("a.gltf", edited("/nodes", json!([{"children": [1]}, {"children": [0]}])), "node 0: it contains itself"),
        ("a.gltf", edited("/nodes", doubling.into()), "counting every instance"),
        ("a.gltf", edited("/accessors/0/count", json!(3)), "is vertex 3, but there are 3"),
        (
            "a.gltf",
            edited("/accessors/0/count", json!(1_u64 << 60)),
            "accessor 0: its 1152921504606846976 elements need",
        ),
        ("a.gltf", edited("/extensionsRequired", json!(["EXT_unheard_of"])), "\"EXT_unheard_of\""),
        ("a.3mf", bomb, "times its packed size"),
        ("a.txt", "Dear reader".into(), "not an STL, OBJ"),
    ];
    for (name, bytes, cause) in cases {
        let message = open_one(name, bytes).unwrap_err();
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_cancelled_load_stops() {
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(
        read_bytes(TETRAHEDRON_OBJ.as_bytes(), Format::Obj, Source::new(Path::new(""), &progress)),
        Err(ModelError::Cancelled(_))
    ));
}

#[test]
fn whole_numbers_in_gltf_may_have_a_point() {
    let text = gltf(json!([{"mesh": 0.0, "translation": [0.5, 0, 0]}])).to_string().replace("5126", "5.126e3");
    let model = open_one("a.gltf", text).unwrap();
    assert_eq!((model.mesh.triangles.len(), model.bounds.min.x), (4, 0.5));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_mutation_makes_a_reader_panic_or_gives_a_model_that_cannot_be_drawn(mutations in testing::mutations()) {
        let mutated = every_format().into_iter().map(|(name, bytes)| (name, testing::mutated(&bytes, &mutations)));
        // An archive's checksum would hide changes to the XML inside it.
        for (name, bytes) in mutated.chain([("a.3mf", threemf(&testing::mutated(threemf_part().as_bytes(), &mutations)))]) {
            if let Ok(model) = open_one(name, bytes) {
                prop_assert!(model.fit.radius.is_finite() && model.mesh.positions.iter().all(|position| position.is_finite()));
                crate::lod::Levels::new(&model.mesh, model.fit, &Progress::default()).whole(&mut drop).unwrap();
            }
        }
    }
}
