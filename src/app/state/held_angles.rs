//! Euler angles as they were typed or dragged.

use trackball_rotation::{Angle, Rotation};
use trackball_rotation_text::Reading;

use super::Scheme;

/// Stored angles are used only if they give the orientation to within this angle.
const TOLERANCE_DEG: f64 = 1e-9;

/// The Euler angles from which a pose or a keyframe was set, in the order that the panel lists them.
///
/// Many angle triples give the same attitude. This one is used for as long as it matches the attitude, so that pitch
/// passes smoothly through 90°, and Euler keyframes at 0° and 360° make a full turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeldAngles {
    pub scheme: Scheme,
    pub angles: [Angle; 3],
}

impl HeldAngles {
    /// Returns a parsed text's angles as they were written, if they are in the convention and order of `scheme`.
    pub fn of_reading(reading: &Reading, scheme: Scheme) -> Option<Self> {
        let euler = reading.euler?;
        let is_in_scheme = reading.convention == scheme.convention && euler.order == scheme.listing.order();
        is_in_scheme.then(|| Self { scheme, angles: scheme.listing.list_unwrapped(euler) })
    }

    pub(super) fn gives(self, orientation: Rotation) -> bool {
        self.scheme.rotation(self.angles).angle_to(orientation).degrees() < TOLERANCE_DEG
    }

    /// Returns the angles in `scheme`, if they still give `orientation` there. For another scheme, each angle goes to
    /// the one about the same physical axis, so a full turn about the vertical survives a change of engine.
    pub(super) fn in_scheme(self, scheme: Scheme, orientation: Rotation) -> Option<[Angle; 3]> {
        let mut angles = self.angles;
        if scheme != self.scheme {
            let axes = |scheme: Scheme| scheme.listing.directions().map(|axis| scheme.axis_in_opengl(axis.vector()));
            angles = axes(scheme).map(|new_axis| {
                let parts = axes(self.scheme).into_iter().zip(self.angles);
                parts.fold(Angle::ZERO, |sum, (old_axis, angle)| sum + angle * old_axis.dot(new_axis))
            });
        }
        Self { scheme, angles }.gives(orientation).then_some(angles)
    }
}
