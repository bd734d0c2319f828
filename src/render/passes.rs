//! The ways of drawing, and the order in which they come.

use std::cmp::Reverse;

use trackball_mesh::lod::{Primitive, Surface};
use trackball_mesh::{Lighting, UvSet};
use wgpu::Face;

use super::Quality;

/// So many see-through layers are put in their true order at each pixel. Any behind those blend in the file's order.
pub const LAYERS: usize = 4;

/// Calls are drawn in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The model's lit and opaque surfaces come first, so that its relief is found from their depths alone.
    Lit,
    /// Next is all else that hides things, so that the rest is tested against its depth.
    Opaque,
    Wires,
    Lines,
    /// It finds the depth of a see-through layer, counted from the eye. This is Everitt's depth peeling (2001).
    LayerDepth(usize),
    BeyondLayers,
    Layer(Reverse<usize>),
    /// A quick picture has no layers, and only draws the far sides before the near ones.
    FarSides,
    NearSides,
}

/// One way of drawing. Each has a pipeline of its own.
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
    /// The side of the triangles that is not drawn.
    pub cull: Option<Face>,
    pub quality: Quality,
}

/// Where a mesh's colour comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colouring {
    /// It is the instance's tint.
    Plain,
    /// Each vertex has a colour, and the surface has a material.
    Painted(Reads),
}

/// What the shader must read of a surface. These are the constants with the same names in `mesh.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reads {
    pub is_unlit: bool,
    pub has_base_texture: bool,
    pub has_metal_roughness_map: bool,
    pub has_normal_map: bool,
    pub has_occlusion_map: bool,
    pub has_packed_occlusion: bool,
    pub has_emissive_map: bool,
    pub has_second_uvs: bool,
}

impl Reads {
    /// A quick picture does without the normal map, which on anything but metal changes only the detail.
    pub fn of(surface: &Surface, quality: Quality) -> Self {
        let maps = &surface.maps;
        let has_packed_occlusion = maps.occlusion.zip(maps.metal_roughness).is_some_and(|(occlusion, other)| {
            occlusion.image == other.image && occlusion.laying.coincides_with(other.laying)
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

/// What is shown of each triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Facets {
    Smooth,
    /// It is smooth, but lit only at its corners.
    Prelit,
    Flat,
    Edges,
}

/// Which fragments of a surface a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coverage {
    /// It draws them all, and they hide what is behind them.
    Opaque,
    /// It draws those that reach the surface's cutoff, as opaque.
    Cutout,
    /// It draws the nearly opaque parts of a see-through surface, as opaque.
    NearlyOpaque,
    /// It blends the rest of a see-through surface.
    SeeThrough,
    /// Of that rest, it leaves the depth of the next layer, and no colour.
    LayerDepth,
    /// Of that rest, it blends what has a layer's depth.
    Layer,
    /// Of that rest, it blends what is behind the last layer.
    BeyondLayers,
    /// It blends them all, at the instance's opacity.
    Ghost,
    /// It darkens what has been drawn at nearly the same depth.
    Darkening,
}

/// Which parts of the lines a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LinePass {
    /// It draws the parts that something hides.
    Behind,
    InFront,
}
