//! Models as plain data, and the files that they are read from and written to.

mod attribute;
mod bounds;
mod built_in;
mod cleaning;
mod error;
mod extra;
mod format;
mod gltf_codes;
mod interner;
pub mod lod;
mod material;
mod model;
mod pbr;
pub mod pick;
mod read;
mod references;
pub mod resting;
#[cfg(any(test, feature = "samples"))]
pub mod samples;
mod scatter;
mod stated_axes;
mod strays;
pub mod write;

use std::sync::Arc;

pub use attribute::{Attribute, Normal};
pub use bounds::{Bounds, Fit};
pub use built_in::BuiltIn;
pub use error::{LoadError, ModelError};
pub use extra::{Caveat, Extra};
pub use format::{Certainty, Format};
use glam::{Vec2, Vec3};
pub use interner::{Interner, Renumbering};
pub use material::{Alpha, Filter, Material, PLAIN_COLOUR, Rgba, Sides, Texture, WHITE, Wrap, to_linear};
pub use model::Model;
pub use pbr::{Lighting, Map, Maps, PbrFactors, TextureTransform, UvSet};
pub use read::sample::load_preview;
pub use read::tracks::{Easing, Track, may_have_tracks, visit_rotation_tracks};
pub use read::{is_model, is_unknown_format, load, load_built_in};
pub use stated_axes::{StatedAxes, frame_with_up};

/// A model with more triangles or points than this, instances included, is refused.
pub const MAX_ELEMENTS: usize = 100_000_000;

/// An indexed triangle mesh. With no triangles it is a point cloud.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh<Position = Vec3> {
    pub positions: Vec<Position>,
    /// Each triangle's vertices run counter-clockwise, seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// A zero normal marks one that is missing from the file.
    pub normals: Attribute<Normal>,
    /// The mesh's own colours, which are multiplied by the material's colour.
    pub colours: Attribute<Rgba>,
    /// Texture coordinates start at the image's top-left corner, and v runs downwards.
    pub uvs: Attribute<Vec2>,
    /// A second UV set, for material maps that do not use the same UVs as the base colour texture.
    pub second_uvs: Attribute<Vec2>,
    pub materials: Vec<Material>,
    /// Each triangle's index in `materials`. The list is empty if there are no materials.
    pub material_of: Vec<u32>,
}

impl<Position> Mesh<Position> {
    pub fn is_cloud(&self) -> bool {
        self.triangles.is_empty()
    }

    /// The number of triangles, or of points in a point cloud.
    pub fn element_count(&self) -> usize {
        if self.is_cloud() { self.positions.len() } else { self.triangles.len() }
    }

    pub fn material(&self, triangle: usize) -> Option<&Material> {
        let index = *self.material_of.get(triangle)?;
        self.materials.get(index as usize)
    }

    #[inline]
    pub fn corner(&self, triangle: usize, corner_index: usize) -> Corner {
        Corner { triangle, corner_index, vertex: self.triangles[triangle][corner_index] as usize }
    }

    pub fn uvs_of(&self, set: UvSet) -> &Attribute<Vec2> {
        match set {
            UvSet::First => &self.uvs,
            UvSet::Second => &self.second_uvs,
        }
    }

    /// Whether the mesh has any colours or materials, and is not just [`PLAIN_COLOUR`].
    pub fn is_painted(&self) -> bool {
        !self.colours.is_none() || self.materials.iter().any(|material| *material != Material::default())
    }

    /// A corner's own colour times its material's, before any texture.
    pub fn colour(&self, corner: Corner) -> Rgba {
        let material = self.material(corner.triangle);
        match (self.colours.at(corner), material.and_then(|material| material.colour)) {
            (Some(own), Some(base)) => material::multiply(own, base),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) if material.is_some_and(|material| material.texture.is_some()) => WHITE,
            (None, None) => PLAIN_COLOUR,
        }
    }

    /// The distinct base colour textures, and each material's index among them.
    pub fn distinct_textures(&self) -> DistinctTextures<'_> {
        self.distinct_textures_where(|_| true)
    }

    /// [`Self::distinct_textures`], filtered by `is_kept`. A material whose texture is rejected counts as untextured.
    fn distinct_textures_where(&self, mut is_kept: impl FnMut(&Texture) -> bool) -> DistinctTextures<'_> {
        let mut textures = Vec::new();
        let mut interner = Interner::with_capacity(0);
        let mut texture_of_material = Vec::new();
        for material in &self.materials {
            let Some(texture) = material.texture.as_ref().filter(|texture| is_kept(texture)) else {
                texture_of_material.push(None);
                continue;
            };
            let index = interner.number(Arc::as_ptr(texture)) as usize;
            let is_new = index == textures.len();
            if is_new {
                textures.push(texture);
            }
            texture_of_material.push(Some(index));
        }
        DistinctTextures { textures, texture_of_material }
    }

    /// Converts the positions to another type, and keeps everything else.
    fn with_positions<Other>(self, convert: impl FnOnce(Vec<Position>) -> Vec<Other>) -> Mesh<Other> {
        let Self { positions, triangles, normals, colours, uvs, second_uvs, materials, material_of } = self;
        Mesh { positions: convert(positions), triangles, normals, colours, uvs, second_uvs, materials, material_of }
    }
}

impl Mesh {
    #[inline]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// A triangle's unnormalised normal, whose length is twice its area.
    #[inline]
    pub fn area_normal(&self, triangle: [u32; 3]) -> Vec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }
}

/// A mesh's base colour textures, without duplicates.
pub struct DistinctTextures<'a> {
    pub textures: Vec<&'a Arc<Texture>>,
    /// For each material, the index of its texture in `textures`.
    pub texture_of_material: Vec<Option<usize>>,
}

/// One corner of one triangle.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub triangle: usize,
    /// The corner's index in its triangle: 0, 1 or 2.
    pub corner_index: usize,
    pub vertex: usize,
}

impl Corner {
    /// The corner that represents one point of a point cloud, whose attributes are all per vertex.
    pub fn point(vertex: usize) -> Self {
        Self { triangle: 0, corner_index: 0, vertex }
    }
}
