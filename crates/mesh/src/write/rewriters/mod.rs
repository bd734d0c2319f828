//! Rewrites a model's own file with its geometry transformed, and everything else kept as it is.

pub mod collada;
pub mod gltf;
mod gltf_files;
pub mod gltf_json;
mod harmonics;
pub mod las;
pub mod obj;
pub mod pcd;
pub mod ply;
pub(super) mod splice;
pub mod stl;
pub mod threemf;
pub mod xyz;

use super::transformed::Precision;
use super::{Losses, TransformedModel};
use crate::{Caveat, Extra};

/// Lists the few things that the transform invalidates or makes less exact.
pub(super) fn note_losses(transformed: &TransformedModel<'_>, losses: &mut Losses) {
    let moves = transformed.moves_anything();
    if moves && transformed.model().extras.contains(&Extra::CoordinateSystem) {
        losses.note("the file still declares its coordinate system, which no longer matches the moved points");
    }
    for caveat in &transformed.model().caveats {
        match caveat {
            Caveat::SingleFloats if moves && transformed.precision() == Precision::Double => {
                losses.note_rounding(transformed.model().format.title())
            }
            Caveat::IntegerNormals if moves => {
                losses.note("the normals in its extra bytes are integers, and are not rotated")
            }
            Caveat::SpatialIndex => losses.note("its COPC index is left out, since it refers to the old positions"),
            Caveat::PackedSplats => {
                losses.note("its splats are saved unpacked, since packing them again would round them")
            }
            Caveat::SingleFloats | Caveat::IntegerNormals => {}
        }
    }
}
