//! Previews of large files, and the readers' fast paths.

use std::fmt::Write;

use glam::Vec3;

use super::*;
use crate::samples::{clouds, files};
use crate::{Corner, Mesh, load_preview};

fn as_binary_ply(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = ply_header(mesh, "binary_little_endian").into_bytes();
    bytes.extend(mesh.positions.iter().flat_map(|position| position.to_array()).flat_map(f32::to_le_bytes));
    for triangle in &mesh.triangles {
        bytes.push(3);
        bytes.extend(triangle.iter().flat_map(|vertex| vertex.to_le_bytes()));
    }
    bytes
}

fn ply_header(mesh: &Mesh, encoding: &str) -> String {
    format!(
        "ply\nformat {encoding} 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        mesh.positions.len(),
        mesh.triangles.len()
    )
}

fn as_text(mesh: &Mesh, mut text: String, vertex_word: &str, face_word: &str, first_index: u32) -> Vec<u8> {
    for Vec3 { x, y, z } in &mesh.positions {
        writeln!(text, "{vertex_word}{x:.6} {y:.6} {z:.6}").unwrap();
    }
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first_index)) {
        writeln!(text, "{face_word} {a} {b} {c}").unwrap();
    }
    text.into_bytes()
}

fn as_text_stl(mesh: &Mesh) -> Vec<u8> {
    let mut text = "solid\n".to_owned();
    for &triangle in mesh.triangles.iter().step_by(5) {
        let corners = mesh.corners(triangle).map(|Vec3 { x, y, z }| format!("vertex {x} {y} {z}\n")).concat();
        write!(text, "facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n").unwrap();
    }
    (text + "endsolid\n").into_bytes()
}

fn as_glb(mut document: serde_json::Value, buffer: &[u8]) -> Vec<u8> {
    document["buffers"] = serde_json::json!([{"byteLength": buffer.len()}]);
    let json = format!("{:1000}", document.to_string());
    let chunk = |kind: &[u8], bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), kind, bytes].concat();
    let chunks = [chunk(b"JSON", json.as_bytes()), chunk(b"BIN\0", buffer)].concat();
    [b"glTF\x02\0\0\0", &(chunks.len() as u32 + 12).to_le_bytes()[..], &chunks].concat()
}

fn as_transformed_3mf(mesh: &Mesh) -> Vec<u8> {
    let mut xml = "<model><resources><object id='1'><mesh><vertices>".to_owned();
    for Vec3 { x, y, z } in &mesh.positions {
        writeln!(xml, "     <vertex x='{x}' y='{y}' z='{z}' />").unwrap();
    }
    xml += "</vertices><triangles>";
    for [a, b, c] in &mesh.triangles {
        writeln!(xml, "     <triangle v1='{a}' v2='{b}' v3='{c}' />").unwrap();
    }
    xml += "</triangles></mesh></object></resources><build>";
    xml += "<item objectid='1' transform='1 0 0 0 0 2 0 -1 0 0 0 0'/></build></model>";
    files::zipped(&[("3D/3dmodel.model", xml.as_bytes())], zip::CompressionMethod::Stored)
}

fn as_las(mesh: &Mesh) -> Vec<u8> {
    const POINT_BYTES: usize = 34;
    let mut bytes = clouds::las(3, false);
    bytes.truncate(bytes.len() - files::CORNERS.len() * POINT_BYTES);
    bytes[107..111].copy_from_slice(&(mesh.positions.len() as u32).to_le_bytes());
    for position in &mesh.positions {
        let steps = position.to_array().map(|value| ((value * 1e4) as i32).to_le_bytes());
        bytes.extend([steps.as_flattened(), &[0; POINT_BYTES - 12]].concat());
    }
    bytes
}

fn as_pcd(mesh: &Mesh) -> Vec<u8> {
    let header = format!("VERSION .7\nFIELDS x y z\nPOINTS {}\nDATA binary\n", mesh.positions.len());
    [header.as_bytes(), bytemuck::cast_slice(&mesh.positions)].concat()
}

fn as_xyz(mesh: &Mesh) -> Vec<u8> {
    mesh.positions.iter().map(|Vec3 { x, y, z }| format!("{x:.12},{y:.12},{z:.12}\n")).collect::<String>().into_bytes()
}

#[test]
fn a_large_file_of_any_format_has_a_preview_of_the_same_size_and_shape() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = crate::samples::bumpy_torus(320_000).mesh;
    let off_header = format!("OFF\n{} {} 0\n", mesh.positions.len(), mesh.triangles.len());
    let gltf = serde_json::json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0, "scale": [2, 1, 3]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": mesh.positions.len(), "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 12 * mesh.positions.len()}], "buffers": [{"uri": "a.bin"}],
    });
    std::fs::write(folder.path().join("a.bin"), bytemuck::cast_slice(&mesh.positions)).unwrap();
    for (name, bytes) in [
        ("binary.ply", as_binary_ply(&mesh)),
        ("text.ply", as_text(&mesh, ply_header(&mesh, "ascii"), "", "3", 0)),
        ("a.off", as_text(&mesh, off_header, "", "3", 0)),
        ("a.obj", as_text(&mesh, String::new(), "v ", "f", 1)),
        ("a.stl", as_text_stl(&mesh)),
        ("a.gltf", gltf.to_string().into_bytes()),
        ("a.glb", as_glb(gltf, bytemuck::cast_slice(&mesh.positions))),
        ("a.3mf", as_transformed_3mf(&mesh)),
        ("a.las", as_las(&mesh)),
        ("a.pcd", as_pcd(&mesh)),
        ("a.xyz", as_xyz(&mesh)),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let whole = crate::load(&path, &Progress::default()).unwrap();
        assert!(whole.mesh.is_cloud() || whole.mesh.triangles == mesh.triangles || name == "a.stl", "{name}");
        let preview = load_preview(&path, &Progress::default()).expect(name);
        let error = (preview.bounds.size() - whole.bounds.size()).length() / whole.bounds.size().length();
        assert!(error < 0.03, "{name}: its size is off by {error}");
        // The normal at a torus's outermost point is radial, with either sign.
        let points = &preview.mesh.positions;
        let outermost = (0..points.len()).max_by(|&a, &b| points[a].x.total_cmp(&points[b].x)).unwrap();
        assert!(preview.mesh.normals.at(Corner::point(outermost)).unwrap().vector().x.abs() > 0.8, "{name}");
    }
}

#[test]
fn a_wrong_index_among_plain_binary_triangles_is_still_named() {
    let mesh = Mesh { positions: vec![Vec3::X, Vec3::Y, Vec3::Z], triangles: vec![[0, 1, 3]], ..Mesh::default() };
    let error = open_one("a.ply", as_binary_ply(&mesh)).unwrap_err().to_string();
    assert!(error.contains("vertex 3, but there are 3"), "{error}");
}
