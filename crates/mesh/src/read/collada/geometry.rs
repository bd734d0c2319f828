//! Reads one `<geometry>` as a mesh. Each corner of a face has a separate index for each `<input>`.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DVec3, Vec2};

use super::tree::Element;
use crate::material::{OPAQUE, to_byte};
use crate::read::faces::{Closed, Faces, Origins, Triangulation, strip_triangles};
use crate::read::source::ModelInput;
use crate::{Attribute, Mesh, ModelError, Normal, Renumbering, Rgba, WHITE};

/// Limit on the number of indices per corner.
const MAX_INPUTS: usize = 256;

pub struct Geometry {
    /// The mesh. Its `material_of` holds material slots, which each instance of the geometry binds to actual materials.
    pub mesh: Mesh<DVec3>,
    /// The slot of each material symbol.
    pub slots: HashMap<String, u32>,
}

/// Cache of parsed `<float_array>` and `<source>` elements, by element index. Many primitives may share one.
#[derive(Default)]
pub struct SourceCache {
    arrays: HashMap<usize, Rc<[f64]>>,
    sources: HashMap<usize, SourceArray>,
}

/// A `<source>`: an array of numbers, with its accessor's offset and stride.
#[derive(Clone)]
struct SourceArray {
    numbers: Rc<[f64]>,
    first: usize,
    stride: usize,
}

impl SourceCache {
    fn get(&mut self, input: Element<'_>) -> Result<SourceArray, ModelError> {
        let source = input.follow("source", &["source"])?;
        if let Some(list) = self.sources.get(&source.index) {
            return Ok(list.clone());
        }
        let accessor = source.descendants_named("accessor").next();
        let array = match (source.child("float_array"), accessor) {
            (Some(array), _) => array,
            (None, Some(accessor)) => accessor.follow("source", &["float_array"])?,
            (None, None) => return Err(source.error("it holds no numbers")),
        };
        let numbers = match self.arrays.get(&array.index) {
            Some(numbers) => numbers.clone(),
            None => array.numbers()?.into(),
        };
        self.arrays.insert(array.index, numbers.clone());
        let list = match accessor {
            Some(accessor) => {
                SourceArray { numbers, first: accessor.count("offset", 0)?, stride: accessor.count("stride", 1)? }
            }
            None => SourceArray { numbers, first: 0, stride: 3 },
        };
        self.sources.insert(source.index, list.clone());
        Ok(list)
    }
}

impl SourceArray {
    fn get<const N: usize>(&self, index: u32) -> Option<[f64; N]> {
        let start = (index as usize).checked_mul(self.stride)?.checked_add(self.first)?;
        self.numbers.get(start..)?.get(..self.stride)?.first_chunk().copied()
    }
}

/// An `<input>`: a source, and the offset of its index among a corner's indices.
#[derive(Clone)]
struct Input {
    list: SourceArray,
    offset: usize,
}

#[derive(Clone, Default)]
struct Inputs {
    position: Option<Input>,
    normal: Option<Input>,
    uv: Option<Input>,
    colour: Option<Input>,
}

impl Inputs {
    /// Adds an input, unless there is already one with the same semantic.
    fn add(&mut self, input: Element<'_>, offset: usize, cache: &mut SourceCache) -> Result<(), ModelError> {
        let semantic = input.attribute("semantic").unwrap_or_default();
        let slot = match &*semantic {
            "POSITION" => &mut self.position,
            "NORMAL" => &mut self.normal,
            "TEXCOORD" => &mut self.uv,
            "COLOR" => &mut self.colour,
            _ => return Ok(()),
        };
        if slot.is_none() {
            match cache.get(input) {
                Ok(list) => *slot = Some(Input { list, offset }),
                Err(error) if semantic == "POSITION" => return Err(error),
                // Some exporters refer to sources that they do not write. Only the positions are essential.
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// Fills in missing inputs from those of `<vertices>`, which all use the `VERTEX` input's offset.
    fn add_vertex_inputs(&mut self, vertices: &Self, offset: usize) {
        let by_vertex = |input: &Option<Input>| input.clone().map(|input| Input { offset, ..input });
        self.position = by_vertex(&vertices.position);
        self.normal = self.normal.take().or_else(|| by_vertex(&vertices.normal));
        self.uv = self.uv.take().or_else(|| by_vertex(&vertices.uv));
        self.colour = self.colour.take().or_else(|| by_vertex(&vertices.colour));
    }
}

pub fn read(
    geometry: Element<'_>,
    cache: &mut SourceCache,
    source: &mut ModelInput<'_>,
) -> Result<Geometry, ModelError> {
    let mut builder = Builder::new();
    let Some(mesh) = geometry.child("mesh") else {
        source.warn_of_lines();
        return builder.finish(source);
    };
    let mut vertex_inputs = Inputs::default();
    for input in mesh.child("vertices").into_iter().flat_map(|vertices| vertices.children_named("input")) {
        vertex_inputs.add(input, 0, cache)?;
    }
    for primitive in mesh.children() {
        source.progress.check()?;
        match primitive.name() {
            "triangles" | "polylist" | "polygons" | "tristrips" | "trifans" => {
                builder.add_primitive(primitive, &vertex_inputs, cache, source)?;
            }
            "lines" | "linestrips" => source.warn_of_lines(),
            _ => {}
        }
    }
    builder.finish(source)
}

struct Builder {
    /// The vertices that faces use. All the faces take them from one `<source>`.
    vertices: Option<Renumbering>,
    positions: Vec<DVec3>,
    faces: Faces,
    slots: HashMap<String, u32>,
    slot_of_face: Vec<u32>,
    /// `normals`, `uvs` and `colours` are indexed by face corner. Each list ends at the last corner that has that
    /// attribute.
    normals: Vec<Normal>,
    uvs: Vec<Vec2>,
    colours: Vec<Rgba>,
}

impl Builder {
    fn new() -> Self {
        Self {
            vertices: None,
            positions: Vec::new(),
            faces: Faces::default(),
            slots: HashMap::new(),
            slot_of_face: Vec::new(),
            normals: Vec::new(),
            uvs: Vec::new(),
            colours: Vec::new(),
        }
    }

    fn add_primitive(
        &mut self,
        primitive: Element<'_>,
        vertex_inputs: &Inputs,
        cache: &mut SourceCache,
        source: &mut ModelInput<'_>,
    ) -> Result<(), ModelError> {
        let mut inputs = Inputs::default();
        let mut width = 1;
        let mut vertex_offset = 0;
        for input in primitive.children_named("input") {
            let offset = input.count("offset", 0)?;
            if offset >= MAX_INPUTS {
                return Err(input.error(format_args!("its offset is {offset}, and the limit is {MAX_INPUTS}")));
            }
            width = width.max(offset + 1);
            if input.attribute("semantic").as_deref() == Some("VERTEX") {
                vertex_offset = offset;
            }
            inputs.add(input, offset, cache)?;
        }
        inputs.add_vertex_inputs(vertex_inputs, vertex_offset);
        let new_slot = self.slots.len() as u32;
        let slot =
            *self.slots.entry(primitive.attribute("material").unwrap_or_default().into_owned()).or_insert(new_slot);
        if primitive.child("ph").is_some() {
            source.warn("holes in polygons are filled");
        }
        let mut sizes = match primitive.child("vcount") {
            Some(sizes) => sizes.indices()?.into_iter(),
            None => Vec::new().into_iter(),
        };
        for list in primitive.descendants_named("p") {
            let indices = list.indices()?;
            if let (None, Some(position)) = (&self.vertices, &inputs.position) {
                // Without a stride there are no valid vertices.
                let vertex_count =
                    position.list.numbers.len().checked_div(position.list.stride).map_or(0, |count| count + 1);
                self.vertices = Some(Renumbering::new(vertex_count, indices.len() / width));
            }
            let mut corners = indices.chunks_exact(width);
            let mut add = |face: &[&[u32]]| self.add_face(face, &inputs, slot).map_err(|cause| list.error(cause));
            match primitive.name() {
                "polygons" => add(&Vec::from_iter(corners))?,
                "tristrips" => strip_triangles(&Vec::from_iter(corners)).try_for_each(|triangle| add(&triangle))?,
                "trifans" => {
                    let corners = Vec::from_iter(corners);
                    (2..corners.len()).try_for_each(|last| add(&[corners[0], corners[last - 1], corners[last]]))?
                }
                _ => {
                    let mut face = Vec::new();
                    while corners.len() > 0 {
                        let size = sizes.next().unwrap_or(3) as usize;
                        if size > corners.len() {
                            return Err(list.error("its last face is cut short"));
                        }
                        face.clear();
                        face.extend(corners.by_ref().take(size));
                        add(&face)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_face(&mut self, corners: &[&[u32]], inputs: &Inputs, slot: u32) -> Result<(), String> {
        let (position, vertices) =
            inputs.position.as_ref().zip(self.vertices.as_mut()).ok_or("its vertices have no positions")?;
        if corners.len() < 3 {
            return Ok(());
        }
        for corner in corners {
            let index = corner[position.offset];
            let missing = || format!("a face uses vertex {index}, which does not exist");
            let vertex = vertices.number(index).ok_or_else(missing)?;
            if vertex as usize == self.positions.len() {
                self.positions.push(position.list.get(index).ok_or_else(missing)?.into());
            }
            let corners_before = self.faces.corners.len();
            self.faces.corners.push(vertex);
            if let Some(normal) = value_at(&inputs.normal, corner) {
                self.normals.resize(corners_before, Normal::default());
                self.normals.push(Normal::new(DVec3::from(normal).as_vec3()));
            }
            if let Some([u, upward_v]) = value_at(&inputs.uv, corner) {
                self.uvs.resize(corners_before, Vec2::ZERO);
                self.uvs.push(Vec2::new(u as f32, 1.0 - upward_v as f32));
            }
            if let Some(channels) = value_at(&inputs.colour, corner) {
                let [red, green, blue] = channels.map(to_byte);
                self.colours.resize(corners_before, WHITE);
                self.colours.push([red, green, blue, OPAQUE]);
            }
        }
        if self.faces.close()? == Closed::Kept {
            self.slot_of_face.push(slot);
        }
        Ok(())
    }

    fn finish(self, source: &mut ModelInput<'_>) -> Result<Geometry, ModelError> {
        let corner_count = self.faces.corners.len();
        let Triangulation { triangles, origins } = self.faces.triangulate(&self.positions)?;
        origins.note(source);
        let mesh = Mesh {
            positions: self.positions,
            triangles,
            normals: per_corner(self.normals, Normal::default(), corner_count, &origins),
            uvs: per_corner(self.uvs, Vec2::ZERO, corner_count, &origins),
            colours: per_corner(self.colours, WHITE, corner_count, &origins),
            material_of: origins.per_triangle(self.slot_of_face),
            ..Mesh::default()
        };
        Ok(Geometry { mesh, slots: self.slots })
    }
}

fn value_at<const N: usize>(input: &Option<Input>, corner: &[u32]) -> Option<[f64; N]> {
    let input = input.as_ref()?;
    input.list.get(corner[input.offset])
}

fn per_corner<T: Copy>(mut values: Vec<T>, absent: T, corner_count: usize, origins: &Origins) -> Attribute<T> {
    if values.is_empty() {
        return Attribute::None;
    }
    values.resize(corner_count, absent);
    Attribute::PerCorner(origins.per_corner(&values))
}
