//! A drag about one axis: that of a ring, or one that a key chose.

use glam::DVec3;
use trackball_rotation::Angle;

use super::lever::Lever;
use super::{DragContext, PointerMove, TypedAngle};
use crate::state::pose::snapped;
use crate::state::{Constraint, Pose, Ring, RingHit, ViewProjection};

#[derive(Clone, Copy)]
pub(super) struct Constrained {
    ring: Ring,
    lever: Lever,
    /// The accumulated angle, which can exceed a full turn.
    angle: Angle,
    /// The value of a gimbal ring's Euler angle before the drag, and zero for any other ring. Snapping rounds the sum
    /// of this and `angle`.
    start_angle: Angle,
}

/// What a constrained drag has done so far, for drawing its wedge.
#[derive(Clone, Copy)]
pub struct Sweep<'a> {
    pub ring: Ring,
    /// The unit vector from the ring's centre at which the wedge starts.
    pub arm: DVec3,
    pub angle: Angle,
    /// The angle from `arm` at which snapping counts from zero.
    pub first_tick: Angle,
    pub snap_step: Angle,
    pub typed: &'a TypedAngle,
}

impl Constrained {
    pub fn holding(hit: RingHit, context: DragContext) -> Self {
        let start_angle = match hit.ring.constraint {
            Constraint::EulerAngle(listed) => context.start.angles(context.settings.scheme())[listed],
            Constraint::Axis(..) | Constraint::View => Angle::ZERO,
        };
        Self { ring: hit.ring, lever: Lever::holding(hit, context.view_projection), angle: Angle::ZERO, start_angle }
    }

    pub fn about(ring: Ring, context: DragContext) -> Self {
        let lever = Lever::about(ring, context.began_at, context.view_projection);
        Self { ring, lever, angle: Angle::ZERO, start_angle: Angle::ZERO }
    }

    pub fn follow(&mut self, pointer_move: PointerMove, view_projection: ViewProjection) {
        let angle = self.lever.angle(pointer_move.from, pointer_move.to, view_projection);
        self.angle = self.angle + angle * pointer_move.gain();
    }

    pub fn dragged_angle(self) -> Angle {
        self.angle
    }

    pub fn snapped_angle(self, step: Angle) -> Angle {
        snapped(self.start_angle + self.angle, step) - self.start_angle
    }

    pub fn pose(self, angle: Angle, context: DragContext) -> Pose {
        match self.ring.constraint {
            Constraint::EulerAngle(listed) => context.start.with_angle_added(listed, angle, context.settings),
            Constraint::Axis(..) | Constraint::View => context.start.turned(self.ring.axis, angle, context.settings),
        }
    }

    pub fn sweep(self, angle: Angle, snap_step: Angle, typed: &TypedAngle) -> Sweep<'_> {
        Sweep { ring: self.ring, arm: self.lever.arm, angle, first_tick: -self.start_angle, snap_step, typed }
    }
}
