//! Binary PLY, with colours on vertices and textures as MeshLab writes them.

use std::io;

use super::{Output, Turned};

pub fn write(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = turned.mesh();
    let (texture_names, texture_of) = output.textures(mesh)?;
    let is_textured = turned.has_textures() && !mesh.uvs.is_none();
    if is_textured && mesh.material_of.iter().any(|&material| texture_of[material as usize].is_none()) {
        output.losses.push("PLY cannot mix textured and plain faces, so readers may texture them all".into());
    }
    let (is_painted, in_doubles) = (mesh.is_painted(), turned.needs_doubles());
    let (vertices, triangles) =
        turned.unified(0..mesh.triangles.len(), |corner| (mesh.normals.at(corner), mesh.colour(corner)));

    let mut header = String::from("ply\nformat binary_little_endian 1.0\n");
    texture_names.iter().for_each(|name| header += &format!("comment TextureFile {name}\n"));
    header += &format!("element vertex {}\n", vertices.len());
    let mut declare =
        |kind: &str, names: &[&str]| names.iter().for_each(|name| header += &format!("property {kind} {name}\n"));
    declare(if in_doubles { "double" } else { "float" }, &["x", "y", "z"]);
    declare("float", if mesh.normals.is_none() { &[] } else { &["nx", "ny", "nz"] });
    declare("uchar", if is_painted { &["red", "green", "blue", "alpha"] } else { &[] });
    if !mesh.is_cloud() {
        header += &format!("element face {}\nproperty list uchar int vertex_indices\n", triangles.len());
    }
    header += if is_textured { "property list uchar float texcoord\n" } else { "" };
    header +=
        if is_textured && texture_names.len() > 1 { "property int texnumber\nend_header\n" } else { "end_header\n" };

    output.write(output.path, |out| {
        out.write_all(header.as_bytes())?;
        let mut row = Vec::new();
        for &corner in &vertices {
            let position = turned.position(corner.vertex).to_array();
            if in_doubles {
                row.extend(position.map(f64::to_le_bytes).as_flattened());
            } else {
                row.extend(position.map(|each| (each as f32).to_le_bytes()).as_flattened());
            }
            row.extend(turned.normal(corner).iter().flat_map(|normal| normal.to_array()).flat_map(f32::to_le_bytes));
            row.extend(is_painted.then(|| mesh.colour(corner)).iter().flatten());
            out.write_all(&row)?;
            row.clear();
        }
        for (index, triangle) in triangles.iter().enumerate() {
            row.push(3);
            row.extend(triangle.map(u32::to_le_bytes).as_flattened());
            if is_textured {
                row.push(6);
                row.extend(
                    (0..3)
                        .filter_map(|place| turned.upward_uv(mesh.corner(index, place)))
                        .flatten()
                        .flat_map(f32::to_le_bytes),
                );
                let number = texture_of[mesh.material_of[index] as usize].unwrap_or(0) as u32;
                row.extend((texture_names.len() > 1).then_some(number.to_le_bytes()).iter().flatten());
            }
            out.write_all(&row)?;
            row.clear();
        }
        Ok(())
    })
}
