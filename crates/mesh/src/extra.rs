//! What a file holds beside its mesh. Saving in its own format keeps these things, and any other format loses them.

use std::fmt;

use trackball_io::text;

/// A list of a file's properties names no more than this.
const MAX_NAMED_PROPERTIES: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extra {
    Animations,
    Skins,
    MorphTargets,
    /// The model is divided into nodes, objects, groups or solids.
    Parts,
    MaterialNames,
    /// Its materials have maps or settings that are not shown.
    MaterialDetails,
    Polygons,
    Lines,
    CamerasAndLights,
    SlicerSettings,
    CoordinateSystem,
    /// Splats have sizes, turns and opacities, though they are shown as points.
    SplatShapes,
    /// It has vertices that no face uses.
    LoosePoints,
    /// Its vertices or faces have further values, of these names.
    Properties(Vec<String>),
}

/// What keeps a file from holding a turn and changing nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// Its positions are 32-bit floats, and must stay so.
    SingleFloats,
    /// The index of a cloud-optimised LAZ says where each point lies.
    SpatialIndex,
    /// Its splats are rounded to a few bits each.
    PackedSplats,
    /// It has normals that are stored as whole numbers.
    WholeNormals,
}

impl fmt::Display for Extra {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Animations => "animations",
            Self::Skins => "skins",
            Self::MorphTargets => "morph targets",
            Self::Parts => "named parts",
            Self::MaterialNames => "material names",
            Self::MaterialDetails => "details of materials",
            Self::Polygons => "polygons (they become triangles)",
            Self::Lines => "lines",
            Self::CamerasAndLights => "cameras or lights",
            Self::SlicerSettings => "slicer settings",
            Self::CoordinateSystem => "coordinate system",
            Self::SplatShapes => "splat shapes",
            Self::LoosePoints => "points that no face uses",
            Self::Properties(names) => {
                let shown: Vec<String> =
                    names.iter().take(MAX_NAMED_PROPERTIES).map(|name| text::short_name(name)).collect();
                let rest = if names.len() > shown.len() { ", …" } else { "" };
                return write!(f, "further values ({}{rest})", shown.join(", "));
            }
        })
    }
}
