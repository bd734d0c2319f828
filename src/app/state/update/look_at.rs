//! **Look at**: aims the model's front in a direction or at a clicked point, and keeps its top up.

use glam::{DVec2, DVec3};

use crate::state::driver::Driver;
use crate::state::{LookAtAction, Notice, Pose, State, Tool};

/// A click is taken to be on a sphere round the model, whose outline has this radius in trackball radii.
const TARGET_SPHERE_RADIUS: f64 = 0.92;

impl State {
    pub(super) fn look_at(&mut self, action: LookAtAction) {
        match action {
            LookAtAction::Begin => {
                self.workspace_mut().driver = Driver::Nobody;
                self.workspace_mut().end_build_up();
                self.tool = Tool::LookAt { target: None };
            }
            LookAtAction::Stop => self.tool.stop_picking(),
            LookAtAction::Direction(in_convention) => {
                let direction = self.convention().world().vector_to_opengl(in_convention).into();
                self.edit_numbers(|state| state.aim_front(direction));
            }
        }
    }

    pub(super) fn look_at_screen_position(&mut self, at: DVec2) {
        let target = self.point_to_look_at(at);
        self.aim_front(target);
        self.tool = Tool::LookAt { target: Some(target) };
    }

    /// The point that a click stands for: on the near side of a sphere round the pivot or, outside that sphere, beside
    /// the pivot. Either way the front points at the pointer on the screen.
    fn point_to_look_at(&self, at: DVec2) -> DVec3 {
        let view_projection = self.view_projection();
        let ray = view_projection.ray(at);
        let nearest = ray.origin.reject_from_normalized(ray.direction);
        let radius = view_projection.sphere_radius(TARGET_SPHERE_RADIUS);
        nearest - ray.direction * (radius * radius - nearest.length_squared()).max(0.0).sqrt()
    }

    fn aim_front(&mut self, direction: DVec3) {
        let placement = self.placement();
        match placement.looking_along(direction, placement.world_up()) {
            Ok(aimed) => self.set_pose(Pose::Quaternion(aimed.aligned_with(self.orientation()))),
            Err(error) => self.notice = Some(Notice::error(format_args!("{error}."))),
        }
    }
}
