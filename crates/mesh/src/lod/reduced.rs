//! Builds a reduced mesh whose corners keep the paint of the corners that they stand for.

use glam::Vec3;

use crate::{Attribute, Corner, Mesh, Normal};

/// A mesh that keeps fewer than one in so many triangles does not keep its file's normals, whose detail would speckle it.
const MOST_REDUCTION_WITH_NORMALS: usize = 20;

/// A normal that is further from its new triangle's than this cosine, 37°, belongs to the other side of a crease.
const LEAST_AGREEMENT: f32 = 0.8;

/// A corner of a mesh in four bytes: three times its triangle, plus its place.
#[derive(Clone, Copy, Debug)]
pub struct CornerId(u32);

impl CornerId {
    /// The three corners of a triangle.
    #[inline]
    pub fn all_of(triangle: usize) -> [Self; 3] {
        [0, 1, 2].map(|place| Self((3 * triangle + place) as u32))
    }

    #[inline]
    pub fn corner(self, mesh: &Mesh) -> Corner {
        let Self(id) = self;
        mesh.corner(id as usize / 3, id as usize % 3)
    }
}

/// A mesh with fewer triangles than its source, but at least one.
pub struct Reduced {
    pub mesh: Mesh,
    /// How far it may lie from its source, as a share of the model's radius.
    pub error: f32,
}

impl Reduced {
    /// `origins` has, for each new triangle, the corners of `source` that its own take their paint from.
    ///
    /// With no triangles there is no result, because such a mesh would pass for a cloud of its vertices.
    pub fn assemble(
        source: &Mesh,
        positions: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
        origins: &[[CornerId; 3]],
        error: f32,
    ) -> Option<Self> {
        if triangles.is_empty() {
            return None;
        }
        let mesh = Mesh {
            normals: carried_normals(source, &positions, &triangles, origins),
            colours: carried_attribute(&source.colours, source, origins),
            uvs: carried_attribute(&source.uvs, source, origins),
            second_uvs: carried_attribute(&source.second_uvs, source, origins),
            materials: source.materials.clone(),
            material_of: carried_materials(source, origins),
            positions,
            triangles,
        };
        Some(Self { mesh, error })
    }
}

/// A corner whose normal does not suit its new triangle is given none, and so gets one that is worked out.
fn carried_normals(
    source: &Mesh,
    positions: &[Vec3],
    triangles: &[[u32; 3]],
    origins: &[[CornerId; 3]],
) -> Attribute<Normal> {
    if source.normals.is_none() || triangles.len() * MOST_REDUCTION_WITH_NORMALS < source.triangles.len() {
        return Attribute::None;
    }
    let of_triangle = |(triangle, corners): (&[u32; 3], &[CornerId; 3])| {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        let facing = (b - a).normalize_or_zero().cross((c - a).normalize_or_zero()).normalize_or_zero();
        let suits = |normal: &Normal| normal.vector().normalize_or_zero().dot(facing).abs() >= LEAST_AGREEMENT;
        corners.map(|origin| source.normals.at(origin.corner(source)).filter(suits).unwrap_or_default())
    };
    Attribute::PerCorner(triangles.iter().zip(origins).map(of_triangle).collect())
}

fn carried_attribute<T: Copy + Default>(
    attribute: &Attribute<T>,
    source: &Mesh,
    origins: &[[CornerId; 3]],
) -> Attribute<T> {
    if attribute.is_none() {
        return Attribute::None;
    }
    let value_at = |origin: CornerId| attribute.at(origin.corner(source)).unwrap_or_default();
    Attribute::PerCorner(origins.iter().map(|corners| corners.map(value_at)).collect())
}

/// Each triangle takes the material at its first corner.
fn carried_materials(source: &Mesh, origins: &[[CornerId; 3]]) -> Vec<u32> {
    if source.material_of.is_empty() {
        return Vec::new();
    }
    origins.iter().map(|[first, _, _]| source.material_of[first.corner(source).triangle]).collect()
}
