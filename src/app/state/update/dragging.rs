//! Applies the pointer's presses, moves and releases, and the keys that are pressed meanwhile.

use glam::{DVec2, DVec3};
use trackball_rotation::{Angle, Axis};

use crate::state::drag::{Drag, DragContext};
use crate::state::driver::Driver;
use crate::state::tool::Waiting;
use crate::state::{DragAction, DragModifiers, Grip, Space, State};

impl State {
    pub(super) fn drag(&mut self, action: DragAction) {
        match action {
            DragAction::Begin { at, grip } => {
                self.release_pointer();
                self.pointer.press(at, grip);
                if grip.turns_model() && matches!(self.workspace().driver, Driver::Spin(_)) {
                    self.workspace_mut().driver = Driver::Nobody;
                }
                if grip == Grip::LookAt {
                    self.begin_turning();
                    self.look_at_screen_position(at);
                }
            }
            DragAction::Move { to, modifiers } => self.move_pointer(to, modifiers),
            DragAction::Key(key) => {
                if let (Some(Grip::Model | Grip::Ring), Some(at)) = (self.pointer.grip(), self.pointer.position()) {
                    self.change_drag(at, |drag| drag.press(key));
                }
            }
            DragAction::End => {
                let spin = match &self.workspace().driver {
                    Driver::Drag(drag) => drag.spin_after(self.now_s),
                    _ => None,
                };
                self.release_pointer();
                if let Some(spin) = spin {
                    self.workspace_mut().driver = Driver::Spin(spin);
                }
            }
            DragAction::Cancel => {
                if self.pointer.has_turned_model() {
                    self.workspace_mut().history.cancel_gesture();
                    self.workspace_mut().driver = Driver::Nobody;
                }
                self.release_pointer();
            }
            DragAction::HoverRing(ring) => self.pointer.hover(ring),
        }
    }

    fn move_pointer(&mut self, to: DVec2, modifiers: DragModifiers) {
        let Some(motion) = self.pointer.move_to(to, self.settings().mapping) else { return };
        match motion.grip {
            Grip::Pan => self.workspace_mut().camera.pan += motion.to - motion.from,
            Grip::Orbit => {
                let world_up = self.placement().world_up();
                self.workspace_mut().camera.orbit_by_drag(motion.to - motion.from, world_up);
            }
            Grip::LookAt => self.look_at_screen_position(to),
            Grip::Model | Grip::Ring => {
                let now_s = self.now_s;
                self.change_drag(motion.from, |drag| drag.follow(to, modifiers, now_s));
            }
        }
    }

    fn begin_turning(&mut self) {
        self.pointer.note_model_turned();
        self.workspace_mut().finish_build_up();
        self.workspace_mut().history.begin_gesture();
    }

    /// Changes the drag, and sets the pose from it. A new drag begins at `at` if there is none yet, or if something
    /// else has set the pose since the last move.
    fn change_drag(&mut self, at: DVec2, change: impl FnOnce(&mut Drag)) {
        self.begin_turning();
        let mut drag = match std::mem::take(&mut self.workspace_mut().driver) {
            Driver::Drag(drag) => drag,
            _ => Box::new(Drag::begin(self.drag_context(at))),
        };
        change(&mut drag);
        self.store_pose(drag.pose());
        self.workspace_mut().driver = Driver::Drag(drag);
    }

    fn drag_context(&self, began_at: DVec2) -> DragContext {
        let world = self.convention().world();
        let is_along = |axis: Axis, up: DVec3| DVec3::from(world.vector_to_opengl(axis.vector())).dot(up) != 0.0;
        DragContext {
            start: self.pose(),
            settings: self.settings(),
            camera: self.camera(),
            view_projection: self.view_projection(),
            began_at,
            held_ring: if self.pointer.grip() == Some(Grip::Ring) { self.nearest_ring(began_at) } else { None },
            resting_up: self.resting_up().and_then(|up| Axis::ALL.into_iter().find(|&axis| is_along(axis, up))),
        }
    }

    /// Ends the current press, if there is one, and records any rotation from it as an undo step.
    pub(super) fn release_pointer(&mut self) {
        if self.pointer.has_turned_model() {
            self.workspace_mut().history.end_gesture();
        }
        if matches!(self.workspace().driver, Driver::Drag(_)) {
            self.workspace_mut().driver = Driver::Nobody;
        }
        self.pointer.release();
    }

    /// Rotates by an exact angle about one axis, as a drag on that ring of the gizmo would. Like a drag, it leaves any
    /// translation as it is.
    pub(super) fn rotate_by(&mut self, axis: Axis, space: Space, angle: Angle) {
        if self.waits_for_axes(Waiting::RotateBy { axis, space, angle, convention: self.convention() }) {
            return;
        }
        let direction = self.gizmo().axis_ring(axis, space).axis;
        self.edit(|state| state.set_pose(state.pose().turned(direction, angle, state.settings())));
    }
}
