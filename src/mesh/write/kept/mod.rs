//! Turns a model inside its own file, and leaves everything else in that file as it is.

pub mod collada;
pub mod gltf;
mod harmonics;
pub mod las;
pub mod obj;
pub mod pcd;
pub mod ply;
pub(super) mod splice;
pub mod stl;
pub mod threemf;
pub mod xyz;

use super::{Losses, Turned};
use crate::mesh::Extra;

/// Lists the few things that a turn makes untrue.
pub(super) fn note_losses(turned: &Turned<'_>, losses: &mut Losses) {
    for extra in &turned.model().extras {
        match extra {
            Extra::CoordinateSystem if turned.moves_anything() => {
                losses.note("it still names its coordinate system, though the turned points no longer lie in that");
            }
            Extra::SpatialIndex => losses.note("its COPC index is left out, since that says where each point lay"),
            Extra::SplatPacking => {
                losses.note("its splats are saved unpacked, since packing them again would round them")
            }
            _ => {}
        }
    }
}
