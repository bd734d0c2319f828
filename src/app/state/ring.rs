//! A ring that is dragged to rotate the model about one axis. The gimbal and the rotate gizmo are both made of rings.
//!
//! Lengths are in model radii, in world coordinates.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use trackball_rotation::Axis;

use super::{Space, ViewProjection};

/// Picking tolerance, in trackball radii.
const REACH: f64 = 0.03;

/// Picking adds this to the distance of a point for each ring radius that it lies behind the ring's centre, so that the
/// nearer ring is picked where two cross. In trackball radii.
const DEPTH_HANDICAP: f64 = 0.008;

/// Below this cosine between its normal and the view direction, a ring counts as edge-on.
const EDGE_ON_COSINE: f64 = 0.12;

/// A point is on a ring's front half unless it is more than this many radii behind the centre. The margin shows a ring
/// that faces the viewer whole.
const FRONT_MARGIN: f64 = 0.08;

/// Number of points at which a ring is sampled.
const POINT_COUNT: u32 = 360;

/// The single axis that a drag is restricted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// The axis of an Euler angle, given by its index in the panel.
    EulerAngle(usize),
    /// One of the current convention's world or local axes.
    Axis(Axis, Space),
    /// The axis that points at the viewer.
    View,
}

#[derive(Clone, Copy, Debug)]
pub struct Ring {
    pub constraint: Constraint,
    pub centre: DVec3,
    /// The rotation axis. A positive angle, in the current convention, is counter-clockwise about this direction.
    pub axis: DVec3,
    /// The normal of the ring's plane. A gizmo ring lies across its axis, and a gimbal ring swings about a diameter.
    pub normal: DVec3,
    pub radius: f64,
}

impl Ring {
    /// Points round the ring, in order. The last is the same as the first.
    pub fn points(self) -> impl Iterator<Item = DVec3> {
        let (x, y) = self.normal.any_orthonormal_pair();
        (0..=POINT_COUNT).map(move |step| {
            let (sin, cos) = (TAU * f64::from(step) / f64::from(POINT_COUNT)).sin_cos();
            self.centre + (x * cos + y * sin) * self.radius
        })
    }

    /// How far a point of the ring is behind its centre, in the ring's radii.
    fn depth(self, point: DVec3, view_projection: ViewProjection) -> f64 {
        -(point - self.centre).dot(view_projection.towards_eye()) / self.radius
    }

    pub fn is_in_front(self, point: DVec3, view_projection: ViewProjection) -> bool {
        self.depth(point, view_projection) <= FRONT_MARGIN
    }

    pub(super) fn is_edge_on(self, view_projection: ViewProjection) -> bool {
        self.normal.dot(view_projection.towards_eye()).abs() < EDGE_ON_COSINE
    }
}

/// The point of a ring that the pointer is on.
#[derive(Clone, Copy, Debug)]
pub struct RingHit {
    pub ring: Ring,
    pub point: DVec3,
    /// The distance from the pointer, in trackball radii.
    distance: f64,
}

impl RingHit {
    /// Finds the point nearest to a screen position, among those of `rings` that `is_visible` accepts.
    pub(super) fn nearest(
        rings: &[Ring],
        view_projection: ViewProjection,
        at: DVec2,
        is_visible: impl Fn(Ring, DVec3) -> bool,
    ) -> Option<Self> {
        let mut nearest: Option<Self> = None;
        for &ring in rings {
            for point in ring.points().filter(|&point| is_visible(ring, point)) {
                let handicap = DEPTH_HANDICAP * ring.depth(point, view_projection).max(0.0);
                let distance = view_projection.project(point).distance(at) + handicap;
                if nearest.is_none_or(|nearest| distance < nearest.distance) {
                    nearest = Some(Self { ring, point, distance });
                }
            }
        }
        nearest
    }

    pub(super) fn is_within_reach(&self) -> bool {
        self.distance < REACH
    }
}
