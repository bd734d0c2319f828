//! Stanford PLY, as text and in both byte orders: meshes and point clouds.

mod body;
mod header;

use glam::{DVec3, Vec2};

use self::body::{Body, Row};
use self::header::{Element, Encoding, Header, Scalar};
use super::faces::Faces;
use super::{Source, cursor};
use crate::mesh::material::to_byte;
use crate::mesh::{Attribute, Material, Mesh, ModelError, Normal, PLAIN_COLOUR, Rgba};

#[derive(Default)]
struct Gathered {
    positions: Vec<DVec3>,
    normals: Vec<Normal>,
    vertex_colours: Vec<Rgba>,
    vertex_uvs: Vec<Vec2>,
    faces: Faces,
    face_colours: Vec<Rgba>,
    corner_uvs: Vec<Vec2>,
    texture_of: Vec<u32>,
    has_short_faces: bool,
}

pub fn read(bytes: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let header = Header::parse(bytes)?;
    let bytes = if header.encoding == Encoding::Text { cursor::clean(bytes) } else { bytes.into() };
    let mut body = Body::new(&bytes, header.body_offset, header.encoding);
    let is_vertex = |element: &&Element| element.name == "vertex";
    let vertex_element =
        header.elements.iter().find(is_vertex).ok_or_else(|| ModelError::at("header", "there is no vertex element"))?;
    let mut all = Gathered::default();
    for element in &header.elements {
        match (element.name.as_str(), element.find(&["vertex_indices", "vertex_index"])) {
            _ if std::ptr::eq(element, vertex_element) => all.read_vertices(element, &mut body, source)?,
            ("face", Some(corners)) if all.faces.count() == 0 => {
                all.read_faces(element, corners, vertex_element.count, &mut body, source)?;
            }
            ("face", None) if element.count > 0 => {
                return Err(ModelError::at("header", "faces have no vertex_indices"));
            }
            ("tristrips", Some(corners)) => {
                body.rows(element, source.progress, |row| all.add_strips(row.list(corners), vertex_element.count))?;
            }
            _ => body.rows(element, source.progress, |_| Ok(()))?,
        }
    }
    all.into_mesh(&header.texture_files, source)
}

fn find_all<const N: usize>(element: &Element, names: [&[&str]; N]) -> Option<[usize; N]> {
    names.iter().map(|names| element.find(names)).collect::<Option<Vec<usize>>>()?.try_into().ok()
}

/// Reads a row's colour, if the element has one.
fn colour_reader(element: &Element) -> Option<impl Fn(&Row) -> Rgba> {
    let names: [&[&str]; 3] =
        [&["red", "r", "diffuse_red"], &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]];
    let [red, green, blue] = find_all(element, names)?;
    let channels = [Some(red), Some(green), Some(blue), element.find(&["alpha", "a", "diffuse_alpha"])];
    let channels = channels.map(|property| property.map(|property| (property, element.properties[property].scalar)));
    Some(move |row: &Row| {
        let is_in_bytes = channels.iter().flatten().take(3).any(|&(property, _)| row.value(property) > 1.5);
        channels.map(|channel| match channel {
            None => 255,
            Some((property, Scalar::F32 | Scalar::F64)) if !is_in_bytes => to_byte(row.value(property)),
            Some((property, Scalar::U16)) => (row.value(property) / 257.0).round() as u8,
            Some((property, _)) => row.value(property) as u8,
        })
    })
}

fn checked(index: f64, vertex_count: usize) -> Result<u32, String> {
    let is_in_range = index >= 0.0 && index < vertex_count as f64;
    is_in_range
        .then_some(index as u32)
        .ok_or_else(|| format!("a face uses vertex {index}, but there are {vertex_count}, counted from 0"))
}

fn uv(u: f64, v: f64) -> Vec2 {
    Vec2::new(u as f32, 1.0 - v as f32)
}

impl Gathered {
    fn read_vertices(&mut self, element: &Element, body: &mut Body<'_>, source: &Source<'_>) -> Result<(), ModelError> {
        let position = find_all(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| ModelError::at("header", "vertices have no x, y and z"))?;
        let normal = find_all(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let texture = find_all(element, [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let colour = colour_reader(element);
        body.rows(element, source.progress, |row| {
            let vector = |properties: [usize; 3]| DVec3::from(properties.map(|property| row.value(property)));
            self.positions.push(vector(position));
            self.normals.extend(normal.map(|normal| Normal::new(vector(normal).as_vec3())));
            self.vertex_uvs.extend(texture.map(|[u, v]| uv(row.value(u), row.value(v))));
            self.vertex_colours.extend(colour.as_ref().map(|colour| colour(row)));
            Ok(())
        })
    }

    fn read_faces(
        &mut self,
        element: &Element,
        corners: usize,
        vertex_count: usize,
        body: &mut Body<'_>,
        source: &Source<'_>,
    ) -> Result<(), ModelError> {
        let (colour, uvs, texture) =
            (colour_reader(element), element.find(&["texcoord"]), element.find(&["texnumber"]));
        body.rows(element, source.progress, |row| {
            for &index in row.list(corners) {
                self.faces.corners.push(checked(index, vertex_count)?);
            }
            if !self.faces.close()? {
                self.has_short_faces = true;
                return Ok(());
            }
            self.face_colours.extend(colour.as_ref().map(|colour| colour(row)));
            self.texture_of.extend(texture.map(|texture| row.value(texture) as u32));
            if let Some(uvs) = uvs {
                self.corner_uvs.extend(row.list(uvs).as_chunks().0.iter().map(|&[u, v]| uv(u, v)));
                self.corner_uvs.resize(self.faces.corners.len(), Vec2::ZERO);
            }
            Ok(())
        })
    }

    /// Strips of triangles, with −1 between them.
    fn add_strips(&mut self, indices: &[f64], vertex_count: usize) -> Result<(), String> {
        for strip in indices.split(|&index| index == -1.0) {
            for (i, corners) in strip.windows(3).enumerate() {
                for place in [i % 2, 1 - i % 2, 2] {
                    self.faces.corners.push(checked(corners[place], vertex_count)?);
                }
                self.faces.close()?;
            }
        }
        Ok(())
    }

    fn into_mesh(mut self, texture_files: &[String], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
        if self.has_short_faces {
            source.warn("faces of fewer than three corners are left out");
        }
        let (face_count, corner_count) = (self.faces.count(), self.faces.corners.len());
        let (triangles, split) = self.faces.triangulate(&self.positions)?;
        let mut mesh = Mesh { positions: self.positions, triangles, ..Mesh::default() };
        mesh.normals = Attribute::per_vertex(self.normals);
        mesh.uvs = if self.corner_uvs.is_empty() {
            Attribute::per_vertex(self.vertex_uvs)
        } else {
            self.corner_uvs.resize(corner_count, Vec2::ZERO);
            Attribute::PerCorner(split.per_corner(&self.corner_uvs))
        };
        let varies = |colours: &[Rgba]| colours.iter().any(|colour| *colour != colours[0]);
        mesh.colours = if self.face_colours.is_empty() || varies(&self.vertex_colours) {
            Attribute::per_vertex(self.vertex_colours)
        } else {
            self.face_colours.resize(face_count, PLAIN_COLOUR);
            Attribute::PerTriangle(split.per_triangle(self.face_colours))
        };
        if !mesh.uvs.is_none() && face_count > 0 {
            let textures: Vec<_> =
                texture_files.iter().map(|name| source.texture_file(source.folder(), name)).collect();
            if textures.iter().any(Option::is_some) {
                mesh.materials =
                    textures.into_iter().map(|texture| Material { texture, ..Material::default() }).collect();
                self.texture_of.resize(face_count, 0);
                self.texture_of.iter_mut().for_each(|index| *index = (*index).min(texture_files.len() as u32 - 1));
                // Colours beside a texture are that texture, sampled coarsely.
                (mesh.material_of, mesh.colours) = (split.per_triangle(self.texture_of), Attribute::None);
            }
        }
        Ok(mesh)
    }
}
