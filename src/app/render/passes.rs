//! The pipeline variants, and the order in which they are drawn.

use std::cmp::Reverse;

use trackball_mesh::lod::{Primitive, Surface};
use trackball_mesh::{Lighting, UvSet};
use wgpu::Face;

use super::Quality;

/// Number of transparent layers sorted exactly per pixel, by depth peeling. Any behind them blend in file order.
pub const LAYERS: usize = 4;

/// The stages of rendering a picture. Draw calls are sorted in the order of these variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The model's lit, opaque surfaces come first, so that SSAO sees only their depths.
    Lit,
    /// All other opaque geometry, so that later stages are depth-tested against it.
    Opaque,
    Wires,
    Lines,
    /// Renders only the depth of the transparent layer with this index, where 0 is nearest to the camera. This is
    /// Everitt's depth peeling (2001).
    LayerDepth(usize),
    BeyondLayers,
    Layer(Reverse<usize>),
    /// The back faces of transparent surfaces. [`Quality::Quick`] has no depth peeling, and approximates sorting by
    /// drawing these before the front faces.
    BackFaces,
    FrontFaces,
}

impl Stage {
    /// Whether one render pass can draw both stages. The others have attachments of their own, or SSAO between them.
    pub fn shares_pass_with(self, other: Self) -> bool {
        let is_plain =
            |stage| matches!(stage, Self::Opaque | Self::Wires | Self::Lines | Self::BackFaces | Self::FrontFaces);
        self == other || (is_plain(self) && is_plain(other))
    }
}

/// Identifies a render pipeline variant, and is its key in the pipeline cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Mesh(MeshPass),
    Lines(LinePass),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MeshPass {
    pub primitive: Primitive,
    pub colouring: Colouring,
    pub coverage: Coverage,
    pub facets: Facets,
    pub cull: Option<Face>,
    pub quality: Quality,
}

/// Where a mesh's colour comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colouring {
    /// The instance's tint.
    Plain,
    /// Vertex colours and a material.
    Painted(MaterialFeatures),
}

/// The material inputs that the shader reads. Most set the `override` constant of the same name in `mesh.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MaterialFeatures {
    pub is_unlit: bool,
    pub has_base_texture: bool,
    pub has_metal_roughness_map: bool,
    pub has_normal_map: bool,
    pub has_occlusion_map: bool,
    pub has_packed_occlusion: bool,
    pub has_emissive_map: bool,
    pub has_second_uvs: bool,
}

impl MaterialFeatures {
    /// The features that `surface` needs at this quality. [`Quality::Quick`] skips the normal map except on metal,
    /// since elsewhere it changes only fine detail.
    pub fn of(surface: &Surface, quality: Quality) -> Self {
        let maps = &surface.maps;
        let has_packed_occlusion = maps.occlusion.zip(maps.metal_roughness).is_some_and(|(occlusion, other)| {
            occlusion.image == other.image && occlusion.transform.coincides_with(other.transform)
        });
        Self {
            is_unlit: surface.pbr.lighting == Lighting::Unlit,
            has_base_texture: surface.texture.is_some(),
            has_metal_roughness_map: maps.metal_roughness.is_some(),
            has_normal_map: maps.normal.is_some() && (quality == Quality::Fine || surface.pbr.metal > 0),
            has_occlusion_map: maps.occlusion.is_some() && !has_packed_occlusion,
            has_packed_occlusion,
            has_emissive_map: maps.emissive.is_some(),
            has_second_uvs: surface.reads(UvSet::Second),
        }
    }
}

/// How triangles are shaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Facets {
    Smooth,
    /// Smooth shading, with the lighting computed per vertex rather than per pixel.
    Gouraud,
    Flat,
    Edges,
}

/// Which fragments of a surface a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coverage {
    /// All fragments, as opaque.
    Opaque,
    /// Fragments that pass the alpha test, as opaque.
    Cutout,
    /// The nearly opaque fragments of a transparent surface, as opaque.
    NearlyOpaque,
    /// The fragments of a transparent surface that are not nearly opaque, drawn with blending.
    Transparent,
    /// Writes only the depth of the next depth-peeling layer: the nearest `Transparent` fragments not yet in a layer.
    LayerDepth,
    /// The `Transparent` fragments at one layer's depth, blended.
    Layer,
    /// The `Transparent` fragments behind the last layer, blended.
    BeyondLayers,
    /// All fragments, blended at the instance's opacity.
    Ghost,
    /// Darkens what is already drawn at nearly the same depth, for the wireframe overlay.
    Darkening,
}

/// Which parts of the lines a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LinePass {
    /// The occluded parts.
    Behind,
    InFront,
}
