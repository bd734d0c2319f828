//! What a file holds beside its mesh. Saving in its own format keeps these things, and any other format loses them.

use std::fmt;

use crate::text;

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
    /// The index of a cloud-optimised LAZ says where each point lies, so no turn can keep it.
    SpatialIndex,
    /// Splats have sizes, turns and opacities, though they are shown as points.
    SplatShapes,
    /// Its splats are rounded to a few bits each.
    SplatPacking,
    /// Its vertices or faces have further values, of these names.
    Properties(Vec<String>),
}

impl fmt::Display for Extra {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Animations => "animations",
            Self::Skins => "skins",
            Self::MorphTargets => "morph targets",
            Self::Parts => "named parts",
            Self::MaterialNames => "material names",
            Self::MaterialDetails => "further maps and settings of materials",
            Self::Polygons => "polygons (they become triangles)",
            Self::Lines => "lines and curves",
            Self::CamerasAndLights => "cameras and lights",
            Self::SlicerSettings => "slicer settings and modifiers",
            Self::CoordinateSystem => "coordinate system",
            Self::SpatialIndex => "COPC index",
            Self::SplatShapes => "splat shapes",
            Self::SplatPacking => "packing",
            Self::Properties(names) => {
                let shown: Vec<String> =
                    names.iter().take(MAX_NAMED_PROPERTIES).map(|name| text::short_name(name)).collect();
                let rest = if names.len() > shown.len() { ", …" } else { "" };
                return write!(f, "further values ({}{rest})", shown.join(", "));
            }
        })
    }
}
