//! Builds a reduced mesh whose corners keep the paint of the corners that they stand for.

use glam::Vec3;

use crate::mesh::{Attribute, Corner, Mesh};

/// A corner of a mesh in four bytes: three times its triangle, plus its place.
#[derive(Clone, Copy, Debug)]
pub struct CornerId(u32);

impl CornerId {
    pub fn new(triangle: usize, place: usize) -> Self {
        Self((3 * triangle + place) as u32)
    }

    pub fn of(self, mesh: &Mesh) -> Corner {
        mesh.corner(self.0 as usize / 3, self.0 as usize % 3)
    }
}

/// `origins` has, for each new triangle, the corners of `source` that its own take their paint from.
/// Normals are not kept: those of fine detail would speckle a coarse surface.
pub fn assemble(source: &Mesh, positions: Vec<Vec3>, triangles: Vec<[u32; 3]>, origins: &[[CornerId; 3]]) -> Mesh {
    fn carried<T: Copy + Default>(attribute: &Attribute<T>, source: &Mesh, origins: &[[CornerId; 3]]) -> Attribute<T> {
        if attribute.is_none() {
            return Attribute::None;
        }
        Attribute::PerCorner(
            origins.iter().map(|ids| ids.map(|id| attribute.at(id.of(source)).unwrap_or_default())).collect(),
        )
    }
    Mesh {
        positions,
        triangles,
        normals: Attribute::None,
        colours: carried(&source.colours, source, origins),
        uvs: carried(&source.uvs, source, origins),
        materials: source.materials.clone(),
        material_of: origins
            .iter()
            .map_while(|ids| source.material_of.get(ids[0].of(source).triangle).copied())
            .collect(),
    }
}
