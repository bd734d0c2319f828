//! OBJ, with its material library and textures beside it.

use std::io::{self, Write};

use super::{Output, Turned};
use crate::mesh::{Alpha, Corner, Numbering, PLAIN_COLOUR, WHITE, Wrap};

pub fn write(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = turned.mesh();
    if mesh.colours.values().iter().any(|colour| colour[3] < 255) {
        output.losses.push("OBJ's vertex colours have no opacity, so they are opaque".into());
    }
    if mesh.materials.iter().any(|material| material.texture.is_some() && material.wrap != [Wrap::Repeat; 2]) {
        output.losses.push("OBJ's textures always repeat; clamped and mirrored edges are left out".into());
    }
    let has_library = mesh.is_painted() && !mesh.material_of.is_empty();
    let library = has_library.then(|| library(turned, output)).transpose()?;
    let (vertices, triangles) = turned.unified(0..mesh.triangles.len(), |corner| mesh.colours.at(corner));
    let in_doubles = turned.needs_doubles();

    output.write(output.path, |out| {
        library.iter().try_for_each(|name| writeln!(out, "mtllib {name}"))?;
        for &corner in &vertices {
            let position = turned.position(corner.vertex);
            if in_doubles {
                numbers(out, "v", position.to_array())?;
            } else {
                numbers(out, "v", position.as_vec3().to_array())?;
            }
            for channel in mesh.colours.at(corner).iter().flat_map(|colour| &colour[..3]) {
                write!(out, " {:.4}", f32::from(*channel) / 255.0)?;
            }
            writeln!(out)?;
        }
        if mesh.is_cloud() {
            let mut normals = vertices.iter().filter_map(|&corner| turned.normal(corner));
            return normals.try_for_each(|normal| numbers(out, "vn", normal.to_array()).and_then(|()| writeln!(out)));
        }
        let uvs = list(turned, out, "vt", |corner| turned.upward_uv(corner))?;
        let normals = list(turned, out, "vn", |corner| turned.normal(corner).map(|normal| normal.to_array()))?;
        for (index, triangle) in triangles.iter().enumerate() {
            if has_library && (index == 0 || mesh.material_of[index] != mesh.material_of[index - 1]) {
                writeln!(out, "usemtl material{}", mesh.material_of[index])?;
            }
            out.write_all(b"f")?;
            for (place, vertex) in triangle.iter().enumerate() {
                write!(out, " {}", vertex + 1)?;
                match (uvs.get(3 * index + place), normals.get(3 * index + place)) {
                    (Some(uv), Some(normal)) => write!(out, "/{}/{}", uv + 1, normal + 1)?,
                    (Some(uv), None) => write!(out, "/{}", uv + 1)?,
                    (None, Some(normal)) => write!(out, "//{}", normal + 1)?,
                    (None, None) => {}
                }
            }
            writeln!(out)?;
        }
        Ok(())
    })
}

fn numbers<T: zmij::Float, const N: usize>(out: &mut dyn Write, keyword: &str, values: [T; N]) -> io::Result<()> {
    out.write_all(keyword.as_bytes())?;
    values.into_iter().try_for_each(|value| write!(out, " {}", zmij::Buffer::new().format(value)))
}

/// Writes each distinct value once, and gives every corner's index. Without values that is empty.
fn list<const N: usize>(
    turned: &Turned<'_>,
    out: &mut dyn Write,
    keyword: &str,
    value: impl Fn(Corner) -> Option<[f32; N]>,
) -> io::Result<Vec<u32>> {
    let mesh = turned.mesh();
    let mut numbering = Numbering::with_capacity(0);
    let corners = (0..3 * mesh.triangles.len()).map(|i| mesh.corner(i / 3, i % 3));
    let indices = corners.map_while(value).map(|value| numbering.number(value.map(f32::to_bits))).collect();
    for bits in numbering.into_keys() {
        numbers(out, keyword, bits.map(f32::from_bits))?;
        writeln!(out)?;
    }
    Ok(indices)
}

fn library(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<String> {
    let mesh = turned.mesh();
    let (texture_names, texture_of) = output.textures(mesh)?;
    let mut text = Vec::new();
    for (index, (material, texture)) in mesh.materials.iter().zip(texture_of).enumerate() {
        let is_bare = texture.is_none() && mesh.colours.is_none();
        let colour = material.colour.unwrap_or(if is_bare { PLAIN_COLOUR } else { WHITE });
        let [red, green, blue, opacity] = colour.map(|channel| f32::from(channel) / 255.0);
        writeln!(text, "newmtl material{index}\nKd {red:.4} {green:.4} {blue:.4}")?;
        if material.alpha == Alpha::Blend {
            writeln!(text, "d {opacity:.4}")?;
        }
        if let Some(name) = texture.map(|place| &texture_names[place]) {
            writeln!(text, "map_Kd {name}")?;
            if material.alpha != Alpha::Opaque {
                writeln!(text, "map_d {name}")?;
            }
        }
        writeln!(text)?;
    }
    output.companion("", "mtl", &text)
}
