//! Measures how far a pointer move turns the model about one axis.

use glam::{DVec2, DVec3};
use trackball_rotation::Angle;

use crate::state::{Ring, RingHit, ViewProjection};

/// A held point follows the pointer round its circle if the cosine between the axis and the line of sight is above
/// this. A flatter circle would make the angle jump where the pointer crosses it.
const HELD_FACING_COSINE: f64 = 0.25;

/// With no point held, the pointer circles the axis only if the cosine between it and the line of sight is above this.
const UNHELD_FACING_COSINE: f64 = 0.85;

/// A slide along a circle is measured as if its radius were at least this, in trackball radii. A point next to a pivot
/// would otherwise turn the model wildly.
const MIN_SLIDING_RADIUS: f64 = 0.5;

/// A held point counts as behind the axis if the cosine between its arm and the direction to the eye is below this.
const BEHIND_COSINE: f64 = -0.3;

#[derive(Clone, Copy)]
pub(super) struct Lever {
    /// The centre of the circle that the held point follows.
    hub: DVec3,
    axis: DVec3,
    /// The unit vector from the hub to the held point, before the drag.
    pub arm: DVec3,
    tracking: Tracking,
}

#[derive(Clone, Copy)]
enum Tracking {
    /// The angle is the one that the pointer sweeps round the hub, in the circle's plane.
    Around,
    /// The angle, in radians, is the dot product of the pointer's move and this vector.
    Along(DVec2),
}

impl Lever {
    /// The lever for a point of a ring that the pointer holds.
    pub fn holding(hit: RingHit, view_projection: ViewProjection) -> Self {
        let Ring { centre, axis, .. } = hit.ring;
        let hub = centre + (hit.point - centre).project_onto_normalized(axis);
        let (arm, radius) = (hit.point - hub).normalize_and_length();
        let arm = if radius > 0.0 { arm } else { axis.any_orthonormal_vector() };
        let mut lever = Self { hub, axis, arm, tracking: Tracking::Around };
        if lever.facing(view_projection).abs() < HELD_FACING_COSINE {
            let side = if arm.dot(view_projection.towards_eye()) < BEHIND_COSINE { -1.0 } else { 1.0 };
            let radius_on_screen = (radius * view_projection.scale).max(MIN_SLIDING_RADIUS);
            lever.tracking = Tracking::Along(lever.across(view_projection) * side / radius_on_screen);
        }
        lever
    }

    /// The lever for a drag that began at `at`, and is constrained to a ring's axis without holding the ring.
    pub fn about(ring: Ring, at: DVec2, view_projection: ViewProjection) -> Self {
        let any_arm = ring.axis.any_orthonormal_vector();
        let mut lever = Self { hub: ring.centre, axis: ring.axis, arm: any_arm, tracking: Tracking::Around };
        if lever.facing(view_projection).abs() > UNHELD_FACING_COSINE {
            lever.arm = lever.towards(at, view_projection).normalize_or(any_arm);
        } else {
            lever.arm = view_projection.towards_eye().reject_from_normalized(ring.axis).normalize_or(any_arm);
            lever.tracking = Tracking::Along(lever.across(view_projection));
        }
        lever
    }

    pub fn angle(self, from: DVec2, to: DVec2, view_projection: ViewProjection) -> Angle {
        match self.tracking {
            Tracking::Around => {
                angle_about(self.axis, self.towards(from, view_projection), self.towards(to, view_projection))
            }
            Tracking::Along(radians_per_radius) => Angle::from_radians((to - from).dot(radians_per_radius)),
        }
    }

    /// The cosine between the axis and the line of sight through the hub.
    fn facing(self, view_projection: ViewProjection) -> f64 {
        view_projection.ray(view_projection.project(self.hub)).direction.dot(self.axis)
    }

    /// The unit direction on the screen in which a positive angle moves the circle's near side.
    fn across(self, view_projection: ViewProjection) -> DVec2 {
        -view_projection.view_from_world.transform_vector3(self.axis).truncate().normalize_or_zero().perp()
    }

    /// The direction from the hub to where the ray through a screen position meets the circle's plane. Its length is
    /// arbitrary: leaving out a division keeps it continuous when the pointer passes the plane's horizon.
    fn towards(self, at: DVec2, view_projection: ViewProjection) -> DVec3 {
        let ray = view_projection.ray(at);
        let origin = ray.origin - self.hub;
        let scaled = origin * ray.direction.dot(self.axis) - ray.direction * origin.dot(self.axis);
        scaled * self.facing(view_projection).signum()
    }
}

/// The angle about a unit axis from one vector to another.
pub(super) fn angle_about(axis: DVec3, from: DVec3, to: DVec3) -> Angle {
    let from = from.reject_from_normalized(axis);
    let to = to.reject_from_normalized(axis);
    // Adding zero converts −0 to 0. Otherwise atan2 would return 180° for a zero vector.
    Angle::from_radians(from.cross(to).dot(axis).atan2(from.dot(to) + 0.0))
}
