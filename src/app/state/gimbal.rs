//! The gimbal that shows the Euler angles, built like a real one (a Cardan suspension). Each ring swings on two pivots,
//! which lie on the axis of its angle and are held by the next ring out.

use glam::{DVec2, DVec3};
use trackball_rotation::Angle;

use super::{Constraint, Ring, RingHit, Scheme, ViewProjection};

/// The rings' radii in model radii, from the outermost.
const RADII: [f64; 3] = [1.1, 1.055, 1.01];

/// Distance from gimbal lock at which the panel starts to warn.
const WARN_WITHIN_DEG: f64 = 15.0;

/// A pose within this angle of gimbal lock is reported as locked, because it looks the same as an exact lock.
const LOCKED_WITHIN_DEG: f64 = 0.05;

/// A ring that is seen edge-on cannot be picked within this fraction of the model's radius from the centre, because a
/// press there is meant for the model.
const OVER_MODEL_SHARE: f64 = 0.8;

#[derive(Clone, Copy, Debug)]
pub struct Gimbal {
    /// The rings, ordered from outermost to innermost.
    pub rings: [Ring; 3],
    /// The index in the panel of each ring's Euler angle.
    pub listed: [usize; 3],
    pub distance_from_lock: Angle,
}

impl Gimbal {
    pub fn new(scheme: Scheme, angles: [Angle; 3]) -> Self {
        let listing = scheme.listing;
        let euler = listing.read(angles);
        // The indices follow the letters of the Euler order, which may differ from the readout's order.
        let letters = euler.order.outermost_first();
        let axes = euler.order.axes();
        let orientations = euler.ring_orientations();
        let listed = letters.map(|letter| listing.places().iter().position(|&each| each == letter).unwrap_or(letter));
        let rings = std::array::from_fn(|depth| {
            let letter = letters[depth];
            // A ring's plane holds its own axis and the next ring's. The innermost holds the remaining axis, so that at
            // zero angles no two rings share a plane.
            let held = match letters.get(depth + 1) {
                Some(&inner) => axes[inner].vector(),
                None => DVec3::from(axes[letter].vector()).cross(axes[letters[1]].vector().into()).abs().into(),
            };
            let in_world = |vector: [f64; 3]| scheme.axis_in_opengl(orientations[letter].apply(vector));
            let axis = in_world(listing.directions()[listed[depth]].vector());
            Ring {
                constraint: Constraint::EulerAngle(listed[depth]),
                centre: DVec3::ZERO,
                axis,
                normal: axis.cross(in_world(held)),
                radius: RADII[depth],
            }
        });
        Self { rings, listed, distance_from_lock: euler.distance_from_lock() }
    }

    /// Closeness to gimbal lock: 0 until the warning begins, and 1 at the lock.
    pub fn nearness(self) -> f64 {
        (1.0 - self.distance_from_lock.degrees() / WARN_WITHIN_DEG).max(0.0)
    }

    pub fn looks_locked(self) -> bool {
        self.distance_from_lock.degrees() < LOCKED_WITHIN_DEG
    }

    /// Returns the axis about which no Euler angle can rotate the model at gimbal lock: the lost degree of freedom.
    pub fn lost_axis(self) -> DVec3 {
        let [outer, middle, _] = self.rings;
        outer.axis.cross(middle.axis)
    }

    /// The ring nearest to a screen position.
    pub(super) fn nearest(self, view_projection: ViewProjection, at: DVec2) -> Option<RingHit> {
        let is_over_model =
            at.distance(view_projection.project(DVec3::ZERO)) < OVER_MODEL_SHARE * view_projection.scale;
        // A ring seen edge-on is a line across the model. Skip it there, so that it does not capture drags that are
        // meant for the model.
        let is_offered = |ring: Ring, _| !(is_over_model && ring.is_edge_on(view_projection));
        RingHit::nearest(&self.rings, view_projection, at, is_offered)
    }
}
