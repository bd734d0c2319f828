//! Stanford PLY, as text and in both byte orders: meshes and point clouds.

pub mod body;
mod colour;
pub mod header;
pub mod packed_splats;
mod sample;

use glam::{DVec3, Vec2};
use trackball_io::job::Progress;
use trackball_io::text;

use self::body::{Body, Record};
use self::colour::ColourProperties;
use self::header::{Element, Encoding, Header, TextureFile};
pub use self::sample::sample;
use super::cursor;
use super::faces::{Closed, Faces, Triangulation, strip_triangles};
use super::source::ModelInput;
use crate::{Attribute, Caveat, Extra, MAX_ELEMENTS, Material, Mesh, ModelError, Normal, PLAIN_COLOUR, Rgba};

pub const POSITION: [&[&str]; 3] = [&["x"], &["y"], &["z"]];
pub const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const UV: [&[&str]; 2] = [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]];
const CORNER_LIST: &[&str] = &["vertex_indices", "vertex_index"];

/// A Gaussian splat's rotation quaternion, with w first.
pub const SPLAT_ROTATION: [&[&str]; 4] = [&["rot_0"], &["rot_1"], &["rot_2"], &["rot_3"]];

/// The index that ends one triangle strip and starts the next.
const STRIP_BREAK: f64 = -1.0;

pub fn read(bytes: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let bytes = &*text::apply_bom(bytes);
    let header = Header::parse(bytes)?;
    let bytes = if header.encoding == Encoding::Text { cursor::clean(bytes) } else { bytes.into() };
    if packed_splats::are_in(&header) {
        source.note_extra(Extra::SplatShapes);
        source.note_caveat(Caveat::PackedSplats);
        return packed_splats::read(&bytes, &header, source.progress);
    }
    note_unshown(&header, source);
    let Some(vertex_element) = header.elements.iter().position(|element| element.name == "vertex") else {
        return Err(ModelError::at("header", "there is no vertex element"));
    };
    let mut reader = Reader {
        body: Body::new(&bytes, header.body_offset, header.encoding),
        progress: source.progress,
        vertex_count: header.elements[vertex_element].count,
        contents: Contents::default(),
    };
    for (index, element) in header.elements.iter().enumerate() {
        let corner_list = element.find(CORNER_LIST);
        let has_faces = reader.contents.faces.count() > 0;
        match (element.name.as_str(), corner_list) {
            ("vertex", _) if index == vertex_element => reader.read_vertices(element)?,
            ("face", Some(corner_list)) if !has_faces => reader.read_faces(element, corner_list)?,
            ("face", None) if element.count > 0 => {
                return Err(ModelError::at("header", "faces have no vertex_indices"));
            }
            ("tristrips", Some(corner_list)) => reader.read_strips(element, corner_list)?,
            _ => reader.skip(element)?,
        }
    }
    reader.contents.into_mesh(&header.texture_files, source)
}

pub fn check_start(start: &[u8]) -> Result<(), ModelError> {
    // The header may be longer than the start. Any error in it is reported when the file is read.
    let Ok(header) = Header::parse(&text::apply_bom(start)) else { return Ok(()) };
    let count_of =
        |name| header.elements.iter().find(|element| element.name == name).map_or(0, |element| element.count);
    let (count, kind) = match count_of("face") {
        0 if count_of("tristrips") == 0 => (count_of("vertex"), "points"),
        faces => (faces, "faces"),
    };
    if count > MAX_ELEMENTS { Err(ModelError::too_many(count, kind)) } else { Ok(()) }
}

/// Records the properties and elements that are not loaded into the mesh.
fn note_unshown(header: &Header, source: &mut ModelInput<'_>) {
    let mut names = Vec::new();
    for element in header.elements.iter().filter(|element| element.count > 0) {
        if element.find_all(SPLAT_ROTATION).is_some() {
            source.note_extra(Extra::SplatShapes);
        } else if ["vertex", "face", "tristrips"].contains(&element.name.as_str()) {
            let colour: Vec<usize> =
                ColourProperties::find(element).iter().flat_map(ColourProperties::properties).collect();
            let shown = [&POSITION[..], &NORMAL, &UV, &[CORNER_LIST, &["texcoord", "texnumber"]]].concat().concat();
            let properties = element.properties.iter().enumerate().filter(|(index, _)| !colour.contains(index));
            names.extend(properties.map(|(_, property)| property.name.as_str()).filter(|name| !shown.contains(name)));
        } else {
            names.push(&element.name);
        }
    }
    source.note_properties(names);
}

/// Reads the body's elements into [`Contents`].
struct Reader<'a> {
    body: Body<'a>,
    progress: &'a Progress,
    /// The number of vertices. It is taken from the header, because faces may come before their vertices.
    vertex_count: usize,
    contents: Contents,
}

impl Reader<'_> {
    fn read_vertices(&mut self, element: &Element) -> Result<(), ModelError> {
        let Some(position) = element.find_all(POSITION) else {
            return Err(ModelError::at("header", "vertices have no x, y and z"));
        };
        let normal = element.find_all(NORMAL);
        let uv = element.find_all(UV);
        let colour = ColourProperties::find(element);
        let vector =
            |record: &Record, properties: [usize; 3]| DVec3::from(properties.map(|property| record.value(property)));
        if let (None, None, None) = (normal, uv, &colour)
            && let Some(positions) = self.body.read_text_rows(element, self.progress, |record| vector(record, position))
        {
            self.contents.positions = positions;
            return Ok(());
        }
        let convert = |record: &Record| Vertex {
            position: vector(record, position),
            normal: normal.map(|normal| Normal::new(vector(record, normal).as_vec3())),
            uv: uv.map(|[u, v]| downward_uv(record.value(u), record.value(v))),
            colour: colour.as_ref().map(|colour| colour.read(record)),
        };
        let contents = &mut self.contents;
        if let Some(vertices) = self.body.read_text_rows(element, self.progress, convert) {
            vertices.into_iter().for_each(|vertex| contents.add_vertex(vertex));
            return Ok(());
        }
        self.body.read_element(element, self.progress, |record| {
            contents.add_vertex(convert(record));
            Ok(())
        })
    }

    /// Reads the face element. `corner_list` is the index of the property that lists a face's vertices.
    fn read_faces(&mut self, element: &Element, corner_list: usize) -> Result<(), ModelError> {
        if let Some(triangles) = self.body.read_plain_triangles(element, self.vertex_count, self.progress) {
            self.contents.faces = Faces::of_triangles(triangles);
            return Ok(());
        }
        let colour = ColourProperties::find(element);
        let uv_list = element.find(&["texcoord"]);
        let texture_number = element.find(&["texnumber"]);
        let contents = &mut self.contents;
        self.body.read_element(element, self.progress, |record| {
            if contents.add_face(record.list(corner_list), self.vertex_count)? == Closed::Dropped {
                contents.has_short_faces = true;
                return Ok(());
            }
            if let Some(colour) = &colour {
                contents.face_colours.push(colour.read(record));
            }
            if let Some(texture_number) = texture_number {
                contents.texture_of_face.push(record.value(texture_number) as u32);
            }
            if let Some(uv_list) = uv_list {
                let (pairs, _) = record.list(uv_list).as_chunks();
                contents.corner_uvs.extend(pairs.iter().map(|&[u, v]| downward_uv(u, v)));
                // The list may be too short or too long for the face.
                contents.corner_uvs.resize(contents.faces.corners.len(), Vec2::ZERO);
            }
            Ok(())
        })
    }

    fn read_strips(&mut self, element: &Element, corner_list: usize) -> Result<(), ModelError> {
        self.body.read_element(element, self.progress, |record| {
            for strip in record.list(corner_list).split(|&index| index == STRIP_BREAK) {
                for triangle in strip_triangles(strip) {
                    self.contents.add_face(&triangle, self.vertex_count)?;
                }
            }
            Ok(())
        })
    }

    fn skip(&mut self, element: &Element) -> Result<(), ModelError> {
        self.body.read_element(element, self.progress, |_| Ok(()))
    }
}

/// Flips v, which points up in PLY and down in a mesh.
fn downward_uv(u: f64, v: f64) -> Vec2 {
    Vec2::new(u as f32, 1.0 - v as f32)
}

/// What the body holds. A list is empty if the file does not have that property.
#[derive(Default)]
struct Contents {
    positions: Vec<DVec3>,
    normals: Vec<Normal>,
    vertex_colours: Vec<Rgba>,
    vertex_uvs: Vec<Vec2>,
    faces: Faces,
    face_colours: Vec<Rgba>,
    corner_uvs: Vec<Vec2>,
    texture_of_face: Vec<u32>,
    has_short_faces: bool,
}

#[derive(Default)]
struct Vertex {
    position: DVec3,
    normal: Option<Normal>,
    uv: Option<Vec2>,
    colour: Option<Rgba>,
}

impl Contents {
    #[inline]
    fn add_vertex(&mut self, Vertex { position, normal, uv, colour }: Vertex) {
        self.positions.push(position);
        self.normals.extend(normal);
        self.vertex_uvs.extend(uv);
        self.vertex_colours.extend(colour);
    }

    #[inline]
    fn add_face(&mut self, vertices: &[f64], vertex_count: usize) -> Result<Closed, String> {
        for &vertex in vertices {
            if !(0.0..vertex_count as f64).contains(&vertex) {
                return Err(format!("a face uses vertex {vertex}, but there are {vertex_count}, counted from 0"));
            }
            self.faces.corners.push(vertex as u32);
        }
        self.faces.close()
    }

    fn into_mesh(
        mut self,
        texture_files: &[TextureFile],
        source: &mut ModelInput<'_>,
    ) -> Result<Mesh<DVec3>, ModelError> {
        if self.has_short_faces {
            source.warn("faces of fewer than three corners are left out");
        }
        let face_count = self.faces.count();
        let corner_count = self.faces.corners.len();
        let Triangulation { triangles, origins } = self.faces.triangulate(&self.positions)?;
        origins.note(source);
        let mut mesh = Mesh { positions: self.positions, triangles, ..Mesh::default() };
        mesh.normals = Attribute::per_vertex(self.normals);
        mesh.uvs = if self.corner_uvs.is_empty() {
            Attribute::per_vertex(self.vertex_uvs)
        } else {
            self.corner_uvs.resize(corner_count, Vec2::ZERO);
            Attribute::PerCorner(origins.per_corner(&self.corner_uvs))
        };
        // If the faces have colours, a uniform vertex colour is only the writer's default.
        mesh.colours = if self.face_colours.is_empty() || varies(&self.vertex_colours) {
            Attribute::per_vertex(self.vertex_colours)
        } else {
            self.face_colours.resize(face_count, PLAIN_COLOUR);
            Attribute::PerTriangle(origins.per_triangle(self.face_colours))
        };

        if !mesh.uvs.is_none() && !mesh.is_cloud() {
            mesh.materials = textured_materials(texture_files, source);
        }
        if !mesh.materials.is_empty() {
            let last_material = mesh.materials.len() as u32 - 1;
            self.texture_of_face.resize(face_count, 0);
            for texture in &mut self.texture_of_face {
                *texture = last_material.min(*texture);
            }
            mesh.material_of = origins.per_triangle(self.texture_of_face);
            // The colours of a textured mesh are only a coarse sampling of its texture.
            mesh.colours = Attribute::None;
        }
        Ok(mesh)
    }
}

fn varies(colours: &[Rgba]) -> bool {
    colours.iter().any(|colour| *colour != colours[0])
}

/// Makes a material for each texture file. The list is empty if none of them loads.
fn textured_materials(texture_files: &[TextureFile], source: &mut ModelInput<'_>) -> Vec<Material> {
    let mut materials = Vec::new();
    for TextureFile { name, .. } in texture_files {
        materials.push(Material { texture: source.texture_file(source.folder(), name), ..Material::default() });
    }
    if materials.iter().any(|material| material.texture.is_some()) { materials } else { Vec::new() }
}
