//! The gimbal that the Euler angles stand for. Each ring lies across the axis that its angle turns about, and
//! carries the pivots of the next.

use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis};

use super::{Lens, Scheme, State};

/// In model radii, from the outermost.
const RADII: [f64; 3] = [1.2, 1.115, 1.03];

/// The panel warns from this far away.
const WARN_WITHIN: Angle = Angle::from_degrees(15.0);

#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// Its angle's place in the readout.
    pub listed: usize,
    pub name: &'static str,
    /// The convention's axis that it has when all angles are zero.
    pub colour: Axis,
    /// In the world. Raising its angle turns the model counter-clockwise about this.
    pub axis: DVec3,
    /// A direction in its plane that turns with it: the next ring's axis, if there is one.
    pub spoke: DVec3,
    pub radius: f64,
}

impl Ring {
    pub fn point(self, around_rad: f64) -> DVec3 {
        (self.spoke * around_rad.cos() + self.axis.cross(self.spoke) * around_rad.sin()) * self.radius
    }

    /// Whether it is seen too nearly edge-on for the pointer to circle it.
    pub(super) fn is_edge_on(self, lens: Lens) -> bool {
        lens.view_from_world.transform_vector3(self.axis).z.abs() < 0.25
    }

    /// How near it comes to a place on the screen. The half that faces the viewer is preferred.
    fn distance(self, lens: Lens, at: DVec2) -> f64 {
        let is_far = |point: DVec3| lens.view_from_world.transform_vector3(point).z < -0.5;
        let distance = |point: DVec3| lens.project(point).distance(at) + if is_far(point) { 0.008 } else { 0.0 };
        let points = (0..720).map(|i| self.point(f64::from(i) * std::f64::consts::TAU / 720.0));
        points.map(distance).fold(f64::MAX, f64::min)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Gimbal {
    /// From the outermost.
    pub rings: [Ring; 3],
    pub distance_from_lock: Angle,
}

impl Gimbal {
    pub fn new(scheme: Scheme, angles: [Angle; 3]) -> Self {
        let (listing, euler) = (scheme.listing, scheme.listing.read(angles));
        let (places, axes) = (euler.order.outermost_first(), euler.order.axes());
        let orientations = euler.ring_orientations();
        let rings = [0, 1, 2].map(|depth| {
            let place = places[depth];
            let listed = listing.places().iter().position(|&each| each == place).unwrap_or(place);
            let forward = scheme.convention.body().forward();
            let spoke = match places.get(depth + 1) {
                Some(&inner) => axes[inner].vector(),
                None if forward.axis() != axes[place] => forward.vector(),
                None => scheme.convention.body().up().vector(),
            };
            Ring {
                listed,
                name: listing.names()[listed],
                colour: axes[place],
                axis: scheme.axis_in_view(orientations[place].apply(listing.directions()[listed].vector())),
                spoke: scheme.convention.world().vector_to_opengl(orientations[place].apply(spoke)).into(),
                radius: RADII[depth],
            }
        });
        Self { rings, distance_from_lock: euler.distance_from_lock() }
    }

    /// 0 until the warning begins, and 1 at the lock.
    pub fn nearness(self) -> f64 {
        (1.0 - self.distance_from_lock.degrees() / WARN_WITHIN.degrees()).max(0.0)
    }

    /// Locked as far as the eye and the panel's digits can tell.
    pub fn looks_locked(self) -> bool {
        self.distance_from_lock.degrees() < 0.05
    }

    /// The axis that, at the lock, no angle turns about.
    pub fn lost_axis(self) -> DVec3 {
        self.rings[0].axis.cross(self.rings[1].axis)
    }
}

impl State {
    pub fn gimbal(&self) -> Gimbal {
        Gimbal::new(self.settings.scheme(), self.angles())
    }

    /// The ring that a press at this place takes hold of.
    pub fn ring_at(&self, at: DVec2) -> Option<Ring> {
        const REACH: f64 = 0.028;
        if !self.settings.shows_gimbal() || self.is_side_by_side() {
            return None;
        }
        let lens = self.lens();
        // A ring seen edge-on runs across the model, and must not take the drags meant for that.
        let is_over_model = at.distance(lens.project(DVec3::ZERO)) < 0.8 * lens.scale;
        let rings = self.gimbal().rings.into_iter().filter(|ring| !(is_over_model && ring.is_edge_on(lens)));
        let reached = rings.map(|ring| (ring, ring.distance(lens, at))).filter(|(_, distance)| *distance < REACH);
        reached.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(ring, _)| ring)
    }
}
