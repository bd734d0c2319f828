//! One tetrahedron, written in every format.

use std::io::Write;

use base64::Engine;
use serde_json::{Value, json};

use crate::gltf_codes::component;

pub const TETRAHEDRON_OBJ: &str = "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 -4.5\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";
pub const TETRAHEDRON_OFF: &str =
    "OFF\n# four corners\n4 4 0\n0 0 0\n2 0 0\n0 3 0\n0 0 -4.5\n3 0 1 2 255 0 0\n3 0 3 1\n3 0 2 3\n3 1 3 2\n";
pub const CORNERS: [[f32; 3]; 4] = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, -4.5]];
pub const FACES: [[u16; 3]; 4] = [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]];

/// A file's name and its contents for each format.
pub fn every_format() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("a.stl", binary_stl("solid but binary", 4)),
        ("a.stl", text_stl().into()),
        ("a.obj", TETRAHEDRON_OBJ.into()),
        ("a.ply", text_ply().into()),
        ("a.ply", binary_ply("binary_little_endian", f32::to_le_bytes, u16::to_le_bytes)),
        ("a.ply", binary_ply("binary_big_endian", f32::to_be_bytes, u16::to_be_bytes)),
        ("a.off", TETRAHEDRON_OFF.into()),
        ("a.gltf", gltf(json!([{"mesh": 0}])).to_string().into()),
        ("a.glb", glb()),
        ("a.3mf", threemf(threemf_part().as_bytes())),
        ("a.dae", super::scenes::collada("", super::scenes::PLAIN_NODE).into()),
        ("a.fbx", super::scenes::fbx("", "").into()),
    ]
}

pub fn binary_stl(header: &str, declared_count: u32) -> Vec<u8> {
    let mut bytes = format!("{header:80}").into_bytes();
    bytes.extend(declared_count.to_le_bytes());
    for face in FACES {
        let [a, b, c] = face.map(|vertex| CORNERS[usize::from(vertex)]);
        let normal = [0.0; 3];
        bytes.extend([normal, a, b, c].into_iter().flatten().flat_map(f32::to_le_bytes));
        bytes.extend([0; 2]);
    }
    bytes
}

pub fn text_stl() -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("vertex {x:e} {y} {z}\n"));
    let facets = FACES.map(|face| {
        let corners = face.map(|vertex| vertices[usize::from(vertex)].as_str()).concat();
        format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n")
    });
    format!("solid one vertex\n{}endsolid\nsolid\n{}endsolid two\n", facets[..2].concat(), facets[2..].concat())
}

fn ply_header(encoding: &str) -> String {
    format!(
        "ply\nformat {encoding} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         property uchar odd\nelement face 4\nproperty list uchar ushort vertex_index\nend_header\n"
    )
}

pub fn text_ply() -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("{x} {y} {z} 9\n")).concat();
    let faces = FACES.map(|[a, b, c]| format!("3 {a} {b} {c}\n")).concat();
    format!("{}{vertices}{faces}", ply_header("ascii"))
}

fn binary_ply(encoding: &str, float_bytes: fn(f32) -> [u8; 4], index_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let mut bytes = ply_header(encoding).into_bytes();
    for corner in CORNERS {
        bytes.extend(corner.into_iter().flat_map(float_bytes));
        bytes.push(9);
    }
    for face in FACES {
        bytes.push(3);
        bytes.extend(face.into_iter().flat_map(index_bytes));
    }
    bytes
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// The buffer of [`gltf`]: the corners, and then the faces.
pub fn gltf_buffer() -> Vec<u8> {
    [bytemuck::cast_slice::<_, u8>(&CORNERS), bytemuck::cast_slice(&FACES)].concat()
}

/// A document whose mesh 0 is the tetrahedron, and whose scene is node 0.
pub fn gltf(nodes: Value) -> Value {
    let bytes = gltf_buffer();
    json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": component::FLOAT, "type": "VEC3", "count": 4},
            {
                "bufferView": 0, "byteOffset": 48,
                "componentType": component::UNSIGNED_SHORT, "type": "SCALAR", "count": 12,
            },
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"uri": data_uri(&bytes)}],
    })
}

/// Adds an entry to one of a document's lists, and returns its index.
pub fn add(document: &mut Value, list: &str, entry: Value) -> usize {
    let list = document[list].as_array_mut().unwrap();
    list.push(entry);
    list.len() - 1
}

/// Adds a buffer and a buffer view of all of it, and returns the buffer view's index.
pub fn add_buffer_view(document: &mut Value, bytes: &[u8]) -> usize {
    let buffer = add(document, "buffers", json!({"uri": data_uri(bytes)}));
    add(document, "bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}))
}

/// Adds a buffer view whose bytes are a meshopt stream with these settings, and returns its index.
pub fn add_meshopt_buffer_view(document: &mut Value, packed: &[u8], mut stream: Value) -> usize {
    stream["buffer"] = add(document, "buffers", json!({"uri": data_uri(packed)})).into();
    stream["byteLength"] = packed.len().into();
    let fallback = add(document, "buffers", json!({}));
    add(document, "bufferViews", json!({"buffer": fallback, "extensions": {"EXT_meshopt_compression": stream}}))
}

/// A node that instances mesh 0 with these per-instance attributes.
pub fn instanced_node(attributes: Value) -> Value {
    json!({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}})
}

fn glb() -> Vec<u8> {
    let json = gltf(json!([{"mesh": 0}])).to_string().into_bytes();
    let json_length = json.len() as u32;
    let file_length = json_length + 20;
    [b"glTF\x02\0\0\0", &file_length.to_le_bytes()[..], &json_length.to_le_bytes(), b"JSON", &json].concat()
}

pub fn zipped(parts: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An orange tetrahedron at x = −7, which the transforms in [`threemf`] cancel.
pub fn threemf_part() -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("<vertex x='{}' y='{y}' z='{z}'/>", x - 7.0)).concat();
    let triangles = FACES.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>")).concat();
    format!(
        "<model><resources><basematerials id='5'><base displaycolor='#FF8000'/></basematerials>\
         <object id='1' pid='5' pindex='0'><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles>\
         </mesh></object></resources></model>"
    )
}

/// A package whose root translates an object in another part by 3 and then by 4 along x.
pub fn threemf(part: &[u8]) -> Vec<u8> {
    let root = "<model><resources><object id='1'><components><component p:path='/3D/Objects/A.model' objectid='1' \
                transform='1 0 0 0 1 0 0 0 1 3 0 0'/></components></object></resources>\
                <build><item objectid='1' transform='1 0 0 0 1 0 0 0 1 4 0 0'/></build></model>";
    zipped(&[("3D/3dmodel.model", root.as_bytes()), ("3D/Objects/a.model", part)], zip::CompressionMethod::Stored)
}
