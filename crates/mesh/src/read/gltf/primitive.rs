//! Reads one primitive as a mesh, in its rest pose.

use std::borrow::Cow;

use glam::{DMat3, DMat4, DVec2, DVec3, Vec2};
use rayon::prelude::*;

use super::accessors::{Accessors, MIN_NUMBERS_PER_TASK};
use super::draco;
use super::schema::{Primitive, entry};
use super::table::Table;
use super::uv_sets::{UvSets, UvSource};
use crate::gltf_codes::mode;
use crate::material::from_linear;
use crate::read::faces::{into_triangles, strip_triangles};
use crate::{Attribute, Mesh, ModelError, Normal, Renumbering};

/// Limit on the `JOINTS_n` attributes that are read, which allows 64 joints for a vertex.
const MAX_JOINT_SETS: usize = 16;

/// The primitive modes that we draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topology {
    Points,
    Triangles,
    Strip,
    Fan,
}

impl Topology {
    /// Returns `None` for lines, which we do not draw.
    pub fn of(primitive: &Primitive) -> Option<Self> {
        let is_draco = primitive.extensions.draco.is_some();
        match primitive.mode.unwrap_or(mode::TRIANGLES) {
            mode::POINTS => Some(Self::Points),
            mode::TRIANGLES => Some(Self::Triangles),
            // Draco decodes to a triangle list, whatever the original mode.
            mode::TRIANGLE_STRIP | mode::TRIANGLE_FAN if is_draco => Some(Self::Triangles),
            mode::TRIANGLE_STRIP => Some(Self::Strip),
            mode::TRIANGLE_FAN => Some(Self::Fan),
            _ => None,
        }
    }
}

/// The morph weights and the skin, which apply before the node's transform.
pub struct Deformation<'a> {
    pub morph_weights: &'a [f64],
    /// `world_from_mesh` for each joint of the skin. Empty if there is no skin.
    pub joints: &'a [DMat4],
}

/// Reads a primitive. Lines, and a primitive without positions, give `None`.
pub fn read(
    primitive: &Primitive,
    deformation: &Deformation<'_>,
    accessors: &Accessors<'_>,
) -> Result<Option<Mesh<DVec3>>, ModelError> {
    let Some(topology) = Topology::of(primitive) else { return Ok(None) };
    let tables = Tables::new(primitive, accessors)?;
    let Some(position_table) = tables.attribute("POSITION")? else { return Ok(None) };
    let Connected { vertices, mut triangles } = connect(topology, tables.indices()?, position_table.count())?;

    let materials = &accessors.document.materials;
    let uv_sets = match primitive.material {
        Some(index) => UvSets::of(entry(materials, index, "material")?),
        None => UvSets::default(),
    };
    // The default material comes after the document's own.
    let material_of = vec![primitive.material.unwrap_or(materials.len()) as u32; triangles.len()];

    let mut shape =
        Shape { positions: gather(position_table, &vertices).map(DVec3::from).collect(), normals: Vec::new() };
    if let Some(normals) = tables.attribute("NORMAL")? {
        shape.normals = gather(normals, &vertices).map(DVec3::from).collect();
    }
    for (target, &weight) in primitive.targets.iter().zip(deformation.morph_weights) {
        for (name, values) in [("POSITION", &mut shape.positions), ("NORMAL", &mut shape.normals)] {
            if weight != 0.0
                && let Some(offsets) = accessors.attribute(target, name)?
            {
                morph(values, gather(offsets, &vertices), weight);
            }
        }
    }
    let influences = tables.influences()?;
    if !influences.is_empty() && !deformation.joints.is_empty() {
        let transforms = vertices.iter().map(|&vertex| blend(deformation.joints, &influences, vertex as usize));
        shape.skin(transforms, &mut triangles);
    }

    let mut mesh = Mesh { positions: shape.positions, triangles, material_of, ..Mesh::default() };
    mesh.normals = Attribute::per_vertex(shape.normals.iter().map(|normal| Normal::new(normal.as_vec3())).collect());
    if let Some(colours) = tables.attribute("COLOR_0")? {
        // An RGB colour gets an alpha of 1.
        let colour_at = |&vertex: &u32| from_linear(colours.get(vertex as usize, 1.0));
        mesh.colours = Attribute::per_vertex(vertices.iter().map(colour_at).collect());
    }
    mesh.uvs = read_uvs(uv_sets.first, &tables, &vertices)?;
    mesh.second_uvs = read_uvs(uv_sets.second, &tables, &vertices)?;
    Ok(Some(mesh))
}

/// A primitive's tables, which come from its Draco data if it has any, and otherwise from its accessors.
struct Tables<'a> {
    primitive: &'a Primitive,
    accessors: &'a Accessors<'a>,
    unpacked: Option<draco::Unpacked>,
}

impl<'a> Tables<'a> {
    fn new(primitive: &'a Primitive, accessors: &'a Accessors<'a>) -> Result<Self, ModelError> {
        let unpacked = match &primitive.extensions.draco {
            Some(draco) => Some(draco::unpack(draco, primitive, accessors)?),
            None => None,
        };
        Ok(Self { primitive, accessors, unpacked })
    }

    fn attribute(&self, name: &str) -> Result<Option<&Table>, ModelError> {
        match self.unpacked.as_ref().and_then(|unpacked| unpacked.attributes.get(name)) {
            Some(table) => Ok(Some(table)),
            None => self.accessors.attribute(&self.primitive.attributes, name),
        }
    }

    /// The tables of joints and of their weights. Each pair has four joints for every vertex.
    fn influences(&self) -> Result<Vec<[&Table; 2]>, ModelError> {
        let mut pairs = Vec::new();
        while pairs.len() < MAX_JOINT_SETS
            && let Some(joints) = self.attribute(&format!("JOINTS_{}", pairs.len()))?
            && let Some(weights) = self.attribute(&format!("WEIGHTS_{}", pairs.len()))?
        {
            pairs.push([joints, weights]);
        }
        Ok(pairs)
    }

    fn indices(&self) -> Result<Option<Vec<u32>>, ModelError> {
        let table = match (&self.unpacked, self.primitive.indices) {
            (Some(unpacked), _) => Cow::Borrowed(&unpacked.indices),
            (None, Some(index)) => self.accessors.index_table(index)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(Table::into_indices(table)))
    }
}

/// A table's elements for these vertices. Missing components are zero.
fn gather<const N: usize>(table: &Table, vertices: &[u32]) -> impl IndexedParallelIterator<Item = [f64; N]> {
    vertices.par_iter().with_min_len(MIN_NUMBERS_PER_TASK).map(|&vertex| table.get(vertex as usize, 0.0))
}

/// The triangles of a primitive, and only the vertices that they use. Primitives often share one long accessor, of
/// which each uses a part.
struct Connected {
    /// The index of each vertex in the primitive's tables.
    vertices: Vec<u32>,
    /// The triangles' corners are indices into `vertices`.
    triangles: Vec<[u32; 3]>,
}

fn connect(topology: Topology, indices: Option<Vec<u32>>, vertex_count: usize) -> Result<Connected, ModelError> {
    // A non-indexed primitive uses its vertices in order.
    let mut corners = indices.unwrap_or_else(|| (0..vertex_count as u32).collect());
    let index_count = corners.len();
    let used_count = match topology {
        Topology::Triangles => index_count - index_count % 3,
        Topology::Strip | Topology::Fan if index_count < 3 => 0,
        Topology::Strip | Topology::Fan | Topology::Points => index_count,
    };
    let mut renumbering = Renumbering::new(vertex_count, used_count);
    corners.truncate(used_count);
    for (i, corner) in corners.iter_mut().enumerate() {
        let (true, Some(number)) = ((*corner as usize) < vertex_count, renumbering.number(*corner)) else {
            let cause = format!("index {i} refers to vertex {corner}, but there are {vertex_count}, counted from 0");
            return Err(ModelError::whole(cause));
        };
        *corner = number;
    }
    let triangles = match topology {
        Topology::Points => Vec::new(),
        Topology::Triangles => into_triangles(corners),
        Topology::Strip => strip_triangles(&corners).collect(),
        Topology::Fan => corners.array_windows().map(|&[_, b, c]| [corners[0], b, c]).collect(),
    };
    Ok(Connected { vertices: renumbering.into_indices(), triangles })
}

/// The attributes that a deformation changes.
struct Shape {
    positions: Vec<DVec3>,
    /// Empty if the primitive has no normals.
    normals: Vec<DVec3>,
}

fn morph(values: &mut [DVec3], offsets: impl IndexedParallelIterator<Item = [f64; 3]>, weight: f64) {
    values.par_iter_mut().zip(offsets).for_each(|(value, offset)| *value += DVec3::from(offset) * weight);
}

impl Shape {
    /// Moves each vertex by its own `world_from_mesh`, and reverses the triangles that this mirrors.
    fn skin(&mut self, transforms: impl Iterator<Item = DMat4>, triangles: &mut [[u32; 3]]) {
        let mut is_mirrored = Vec::with_capacity(self.positions.len());
        for (vertex, world_from_mesh) in transforms.enumerate() {
            let linear = DMat3::from_mat4(world_from_mesh);
            is_mirrored.push(linear.determinant() < 0.0);
            self.positions[vertex] = (world_from_mesh * self.positions[vertex].extend(1.0)).truncate();
            if let Some(normal) = self.normals.get_mut(vertex) {
                // Under non-uniform scale, only the inverse transpose keeps a normal perpendicular to its surface.
                *normal = (linear.inverse().transpose() * *normal).normalize_or_zero();
            }
        }
        for triangle in
            triangles.iter_mut().filter(|triangle| triangle.iter().all(|&vertex| is_mirrored[vertex as usize]))
        {
            triangle.swap(1, 2);
        }
    }
}

/// Linear blend skinning: the weighted mean of the transforms of a vertex's joints.
fn blend(transforms: &[DMat4], influences: &[[&Table; 2]], vertex: usize) -> DMat4 {
    let mut sum = DMat4::ZERO;
    for tables in influences {
        let [joints, weights]: [[f64; 4]; 2] = tables.map(|table| table.get(vertex, 0.0));
        for (joint, weight) in joints.into_iter().zip(weights) {
            if let Some(&transform) = transforms.get(joint as usize) {
                sum += transform * weight;
            }
        }
    }
    // Each transform has 1 in its bottom-right element, so that element sums the weights.
    let total_weight = sum.w_axis.w;
    if total_weight > 0.0 { sum / total_weight } else { DMat4::IDENTITY }
}

fn read_uvs(source: Option<UvSource>, tables: &Tables<'_>, vertices: &[u32]) -> Result<Attribute<Vec2>, ModelError> {
    let Some(UvSource { number, stored_from_file }) = source else { return Ok(Attribute::None) };
    let Some(table) = tables.attribute(&format!("TEXCOORD_{number}"))? else { return Ok(Attribute::None) };
    let uvs = gather(table, vertices).map(|uv| stored_from_file.transform_point2(DVec2::from(uv).as_vec2()));
    Ok(Attribute::per_vertex(uvs.collect()))
}
