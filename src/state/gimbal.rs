//! The gimbal that the Euler angles stand for. Each ring lies across the axis that its angle turns about, and
//! carries the pivots of the next.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis};

use super::{Scheme, ViewProjection};

/// The rings' radii in model radii, from the outermost.
const RADII: [f64; 3] = [1.125, 1.07, 1.015];

/// The panel warns from this far away.
const WARN_WITHIN_DEG: f64 = 15.0;

/// Neither the eye nor the panel's digits can tell this from the lock.
const LOCKED_WITHIN_DEG: f64 = 0.05;

/// A ring whose axis points at the viewer by less than this cosine is too flat on the screen to be circled.
const EDGE_ON_COSINE: f64 = 0.25;

/// A press this near to a ring, in ball radii, takes hold of it.
const REACH: f64 = 0.028;

/// Where rings cross, a part that lies this many model radii behind the centre counts as that much further off.
const FAR_SIDE_DEPTH: f64 = 0.5;
const FAR_SIDE_HANDICAP: f64 = 0.008;

/// Within this share of the model's radius, a press is meant for the model.
const OVER_MODEL_SHARE: f64 = 0.8;

/// A ring's distance from the pointer is measured at so many points.
const MEASURED_POINTS: u32 = 720;

#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// The place of its angle in the readout.
    pub listed: usize,
    pub name: &'static str,
    /// It has the colour of the convention's axis that it lies across when all angles are zero.
    pub colour: Axis,
    /// Raising its angle turns the model counter-clockwise about this direction of the world.
    pub axis: DVec3,
    /// This direction lies in its plane and turns with it. It is the next ring's axis, if there is one.
    pub spoke: DVec3,
    pub radius: f64,
}

impl Ring {
    pub fn point(self, around_rad: f64) -> DVec3 {
        (self.spoke * around_rad.cos() + self.axis.cross(self.spoke) * around_rad.sin()) * self.radius
    }

    pub(super) fn is_edge_on(self, view_projection: ViewProjection) -> bool {
        view_projection.view_from_world.transform_vector3(self.axis).z.abs() < EDGE_ON_COSINE
    }

    /// How near it comes to a place on the screen. The half that faces the viewer is preferred.
    fn distance(self, view_projection: ViewProjection, at: DVec2) -> f64 {
        let mut least = f64::MAX;
        for step in 0..MEASURED_POINTS {
            let point = self.point(TAU * f64::from(step) / f64::from(MEASURED_POINTS));
            let is_far = view_projection.view_from_world.transform_vector3(point).z < -FAR_SIDE_DEPTH;
            let handicap = if is_far { FAR_SIDE_HANDICAP } else { 0.0 };
            least = least.min(view_projection.project(point).distance(at) + handicap);
        }
        least
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Gimbal {
    /// The outermost comes first.
    pub rings: [Ring; 3],
    pub distance_from_lock: Angle,
}

impl Gimbal {
    pub fn new(scheme: Scheme, angles: [Angle; 3]) -> Self {
        let Scheme { convention, listing } = scheme;
        let euler = listing.read(angles);
        // A place counts along the letters of the order, which need not be how the readout lists the angles.
        let places = euler.order.outermost_first();
        let axes = euler.order.axes();
        let orientations = euler.ring_orientations();
        let rings = std::array::from_fn(|depth| {
            let place = places[depth];
            let listed = listing.places().iter().position(|&each| each == place).unwrap_or(place);
            let forward = convention.body().forward();
            let spoke = match places.get(depth + 1) {
                Some(&inner) => axes[inner].vector(),
                None if forward.axis() != axes[place] => forward.vector(),
                None => convention.body().up().vector(),
            };
            Ring {
                listed,
                name: scheme.names()[listed],
                colour: axes[place],
                axis: scheme.axis_in_opengl(orientations[place].apply(listing.directions()[listed].vector())),
                spoke: convention.world().vector_to_opengl(orientations[place].apply(spoke)).into(),
                radius: RADII[depth],
            }
        });
        Self { rings, distance_from_lock: euler.distance_from_lock() }
    }

    /// This is 0 until the warning begins, and 1 at the lock.
    pub fn nearness(self) -> f64 {
        (1.0 - self.distance_from_lock.degrees() / WARN_WITHIN_DEG).max(0.0)
    }

    pub fn looks_locked(self) -> bool {
        self.distance_from_lock.degrees() < LOCKED_WITHIN_DEG
    }

    /// The axis that, at the lock, no angle turns about.
    pub fn lost_axis(self) -> DVec3 {
        let [outer, middle, _] = self.rings;
        outer.axis.cross(middle.axis)
    }

    /// The nearest ring within reach of a place on the screen.
    pub(super) fn ring_at(self, view_projection: ViewProjection, at: DVec2) -> Option<Ring> {
        let is_over_model =
            at.distance(view_projection.project(DVec3::ZERO)) < OVER_MODEL_SHARE * view_projection.scale;
        let mut nearest = None;
        let mut least_distance = REACH;
        for ring in self.rings {
            // A ring seen edge-on runs across the model, and must not take the drags meant for that.
            if is_over_model && ring.is_edge_on(view_projection) {
                continue;
            }
            let distance = ring.distance(view_projection, at);
            if distance < least_distance {
                nearest = Some(ring);
                least_distance = distance;
            }
        }
        nearest
    }
}
