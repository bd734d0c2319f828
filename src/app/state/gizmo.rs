//! The rotate gizmo: a ring across each of the x, y and z axes, and one across the view's axis.

use glam::{DVec2, DVec3};
use trackball_rotation::{Axis, Rotation};

use super::{Constraint, Ring, RingHit, Scheme, Space, ViewProjection};

/// The radius of the x, y and z rings, in trackball radii. The gizmo keeps its size on the screen at any zoom.
const AXIS_RADIUS: f64 = 0.8;

/// The radius of the view's ring, in trackball radii.
const VIEW_RADIUS: f64 = 0.9;

#[derive(Clone, Copy)]
pub struct Gizmo {
    pub scheme: Scheme,
    pub orientation: Rotation,
    pub view_projection: ViewProjection,
}

impl Gizmo {
    /// The x, y and z rings in `space`, and then the view's ring.
    pub fn rings(self, space: Space) -> [Ring; 4] {
        let [x, y, z] = Axis::ALL.map(|axis| self.axis_ring(axis, space));
        [x, y, z, self.view_ring()]
    }

    pub fn axis_ring(self, axis: Axis, space: Space) -> Ring {
        let in_convention = match space {
            Space::World => axis.vector(),
            Space::Body => self.scheme.to_convention(self.orientation).apply(axis.vector()),
        };
        self.ring(Constraint::Axis(axis, space), self.scheme.axis_in_opengl(in_convention), AXIS_RADIUS)
    }

    pub fn view_ring(self) -> Ring {
        self.ring(Constraint::View, self.view_projection.towards_eye(), VIEW_RADIUS)
    }

    fn ring(self, constraint: Constraint, axis: DVec3, radius_on_screen: f64) -> Ring {
        let radius = self.view_projection.sphere_radius(radius_on_screen);
        Ring { constraint, centre: self.view_projection.focus(), axis, normal: axis, radius }
    }

    /// The ring nearest to a screen position. Only the rings' front halves are drawn, so only they count.
    pub(super) fn nearest(self, space: Space, at: DVec2) -> Option<RingHit> {
        let is_visible = |ring: Ring, point| ring.is_in_front(point, self.view_projection);
        RingHit::nearest(&self.rings(space), self.view_projection, at, is_visible)
    }
}
