//! Turns a model inside its own file, and leaves everything else in that file as it is.

pub mod collada;
pub mod gltf;
mod gltf_files;
mod harmonics;
pub mod las;
pub mod obj;
pub mod pcd;
pub mod ply;
pub(super) mod splice;
pub mod stl;
pub mod threemf;
pub mod xyz;

use super::turned::Precision;
use super::{Losses, TransformedModel};
use crate::{Caveat, Extra};

/// Lists the few things that a turn makes untrue, or less exact.
pub(super) fn note_losses(turned: &TransformedModel<'_>, losses: &mut Losses) {
    let moves = turned.moves_anything();
    if moves && turned.model().extras.contains(&Extra::CoordinateSystem) {
        losses.note("it still names its coordinate system, though the turned points no longer lie in that");
    }
    for caveat in &turned.model().caveats {
        match caveat {
            Caveat::SingleFloats if moves && turned.precision() == Precision::Double => {
                losses.note_rounding(turned.model().format.title())
            }
            Caveat::WholeNormals if moves => {
                losses.note("the normals in its extra bytes are whole numbers, and are not turned")
            }
            Caveat::SpatialIndex => losses.note("its COPC index is left out, since that says where each point lay"),
            Caveat::PackedSplats => {
                losses.note("its splats are saved unpacked, since packing them again would round them")
            }
            Caveat::SingleFloats | Caveat::WholeNormals => {}
        }
    }
}
