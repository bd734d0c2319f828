//! OBJ, with its material library and textures beside it.

use std::io::{self, Write};

use super::output::Output;
use super::transformed::{Precision, TransformedModel};
use super::vertices::SplitVertices;
use super::{Losses, Writer};
use crate::material::{OPACITY, OPAQUE};
use crate::{Alpha, Corner, Interner, Mesh, PLAIN_COLOUR, WHITE, Wrap};

pub(crate) const WRITER: Writer = Writer { write, note_losses, holds_clouds: true };

fn note_losses(transformed: &TransformedModel<'_>, losses: &mut Losses) {
    let mesh = transformed.mesh();
    losses.note_maps(mesh);
    losses.note_pbr_factors(mesh);
    if mesh.colours.values().iter().any(|colour| colour[OPACITY] < OPAQUE) {
        losses.note("OBJ's vertex colours have no opacity, so they are opaque");
    }
    let is_writable = |wrap: [Wrap; 2]| wrap == [Wrap::Repeat; 2] || wrap == [Wrap::Clamp; 2];
    if mesh.materials.iter().any(|material| material.texture.is_some() && !is_writable(material.wrap)) {
        losses.note("OBJ's textures repeat or clamp on both axes, so mirrored and mixed wrap modes are left out");
    }
}

fn write(transformed: &TransformedModel<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = transformed.mesh();
    let needs_library = mesh.is_painted() && !mesh.material_of.is_empty();
    let library_name = if needs_library { Some(write_library(mesh, output)?) } else { None };
    let split = SplitVertices::new(mesh, 0..mesh.triangles.len(), |corner| mesh.colours.at(corner));
    let file = ObjFile { transformed, split, library_name };
    output.write_model(|out| file.write(out))
}

/// The contents of the `.obj` file itself.
struct ObjFile<'a> {
    transformed: &'a TransformedModel<'a>,
    split: SplitVertices,
    library_name: Option<String>,
}

impl ObjFile<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(name) = &self.library_name {
            writeln!(out, "mtllib {name}")?;
        }
        self.write_vertices(out)?;
        if self.transformed.mesh().is_cloud() { self.write_point_normals(out) } else { self.write_faces(out) }
    }

    fn write_vertices(&self, out: &mut dyn Write) -> io::Result<()> {
        let precision = self.transformed.precision();
        for &corner in &self.split.vertices {
            let position = self.transformed.position(corner.vertex);
            match precision {
                Precision::Single => write_numbers(out, "v", position.as_vec3().to_array())?,
                Precision::Double => write_numbers(out, "v", position.to_array())?,
            }
            if let Some([red, green, blue, _]) = self.transformed.mesh().colours.at(corner) {
                for channel in [red, green, blue] {
                    write!(out, " {:.4}", f32::from(channel) / 255.0)?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_point_normals(&self, out: &mut dyn Write) -> io::Result<()> {
        for &point in &self.split.vertices {
            if let Some(normal) = self.transformed.normal(point) {
                write_numbers(out, "vn", normal.to_array())?;
                writeln!(out)?;
            }
        }
        Ok(())
    }

    /// Writes the texture coordinates and normals, and then the faces that refer to them. OBJ counts from 1.
    fn write_faces(&self, out: &mut dyn Write) -> io::Result<()> {
        let mesh = self.transformed.mesh();
        let normal_at = |corner| self.transformed.normal(corner).map(|normal| normal.to_array());
        let uv_indices = write_distinct(mesh, out, "vt", |corner| self.transformed.upward_uv(corner))?;
        let normal_indices = write_distinct(mesh, out, "vn", normal_at)?;
        let mut current_material = None;
        for (index, triangle) in self.split.triangles.iter().enumerate() {
            if self.library_name.is_some() && current_material != Some(mesh.material_of[index]) {
                current_material = Some(mesh.material_of[index]);
                writeln!(out, "usemtl material{}", mesh.material_of[index])?;
            }
            out.write_all(b"f")?;
            for (corner_index, vertex) in triangle.iter().enumerate() {
                write!(out, " {}", vertex + 1)?;
                let corner = 3 * index + corner_index;
                match (uv_indices.get(corner), normal_indices.get(corner)) {
                    (Some(uv), Some(normal)) => write!(out, "/{}/{}", uv + 1, normal + 1)?,
                    (Some(uv), None) => write!(out, "/{}", uv + 1)?,
                    (None, Some(normal)) => write!(out, "//{}", normal + 1)?,
                    (None, None) => {}
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Writes a keyword and numbers, each with the fewest digits that keep it exact, and does not end the line.
fn write_numbers<T: zmij::Float, const N: usize>(out: &mut dyn Write, keyword: &str, values: [T; N]) -> io::Result<()> {
    out.write_all(keyword.as_bytes())?;
    for value in values {
        write!(out, " {}", zmij::Buffer::new().format(value))?;
    }
    Ok(())
}

/// Writes each distinct value of an attribute once, and returns every corner's index among them. The list is empty if
/// the mesh lacks the attribute.
fn write_distinct<const N: usize>(
    mesh: &Mesh,
    out: &mut dyn Write,
    keyword: &str,
    value_at: impl Fn(Corner) -> Option<[f32; N]>,
) -> io::Result<Vec<u32>> {
    let mut interner = Interner::with_capacity(0);
    let mut indices = Vec::new();
    for triangle in 0..mesh.triangles.len() {
        for corner_index in 0..3 {
            let Some(value) = value_at(mesh.corner(triangle, corner_index)) else { return Ok(Vec::new()) };
            indices.push(interner.number(value.map(f32::to_bits)));
        }
    }
    for bits in interner.into_keys() {
        write_numbers(out, keyword, bits.map(f32::from_bits))?;
        writeln!(out)?;
    }
    Ok(indices)
}

/// Writes the material library and its textures, and returns the library's name.
fn write_library(mesh: &Mesh, output: &mut Output<'_>) -> io::Result<String> {
    let textures = output.write_textures(mesh)?;
    let mut text = Vec::new();
    for (index, material) in mesh.materials.iter().enumerate() {
        let texture_name = textures.texture_of_material[index].map(|texture| &textures.names[texture]);
        let is_bare = texture_name.is_none() && mesh.colours.is_none();
        let colour = material.colour.unwrap_or(if is_bare { PLAIN_COLOUR } else { WHITE });
        let [red, green, blue, opacity] = colour.map(|channel| f32::from(channel) / 255.0);
        writeln!(text, "newmtl material{index}")?;
        writeln!(text, "Kd {red:.4} {green:.4} {blue:.4}")?;
        if material.alpha == Alpha::Blend {
            writeln!(text, "d {opacity:.4}")?;
        }
        if let Some(name) = texture_name {
            let options = if material.wrap == [Wrap::Clamp; 2] { "-clamp on " } else { "" };
            writeln!(text, "map_Kd {options}{name}")?;
            if material.alpha != Alpha::Opaque {
                writeln!(text, "map_d {name}")?;
            }
        }
        writeln!(text)?;
    }
    output.write_companion("", "mtl", &text)
}
