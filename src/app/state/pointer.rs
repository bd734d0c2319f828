//! The state of the pointer over the viewport, from press to release. Positions are in ball coordinates: the origin is
//! the viewport's centre, and the trackball's rim is at distance 1.

use glam::{DVec2, DVec3};
use trackball_rotation::BallMapping;

use super::{Constraint, DragKey, DragModifiers};

const MAX_PATH_POINTS: usize = 2000;

/// What a drag controls. This is decided when the pointer is pressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    Model,
    /// The ring of the gimbal or the gizmo that is under the pointer.
    Ring,
    /// The point that the model's front is aimed at.
    LookAt,
    Pan,
    Orbit,
}

impl Grip {
    pub(super) fn turns_model(self) -> bool {
        matches!(self, Self::Model | Self::Ring | Self::LookAt)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DragAction {
    Begin {
        at: DVec2,
        grip: Grip,
    },
    Move {
        to: DVec2,
        modifiers: DragModifiers,
    },
    Key(DragKey),
    End,
    /// Cancels the drag, and restores the pose from before it.
    Cancel,
    HoverRing(Option<Constraint>),
}

#[derive(Clone, Default)]
pub struct Pointer {
    press: Option<Press>,
    hovered_ring: Option<Constraint>,
    ball_path: Vec<DVec3>,
}

#[derive(Clone)]
struct Press {
    grip: Grip,
    at: DVec2,
    has_moved: bool,
    has_turned_model: bool,
}

/// One movement of the pointer during a drag.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub grip: Grip,
    pub from: DVec2,
    pub to: DVec2,
}

impl Pointer {
    /// Returns what is being dragged, or `None` if the pointer is not pressed.
    pub fn grip(&self) -> Option<Grip> {
        self.press.as_ref().map(|press| press.grip)
    }

    /// Returns the axis of the ring under the pointer.
    pub fn hovered_ring(&self) -> Option<Constraint> {
        self.hovered_ring
    }

    /// Returns the path of the last drag, as points on the trackball's surface in view space.
    pub fn ball_path(&self) -> &[DVec3] {
        &self.ball_path
    }

    /// Whether the current press has rotated the model. A click without movement has not, so it does not stop playback.
    pub(super) fn has_turned_model(&self) -> bool {
        self.press.as_ref().is_some_and(|press| press.has_turned_model)
    }

    pub(super) fn note_model_turned(&mut self) {
        if let Some(press) = &mut self.press {
            press.has_turned_model = true;
        }
    }

    /// Returns the pointer's position while it is pressed.
    pub(super) fn position(&self) -> Option<DVec2> {
        self.press.as_ref().map(|press| press.at)
    }

    pub(super) fn hover(&mut self, ring: Option<Constraint>) {
        self.hovered_ring = ring;
    }

    pub(super) fn press(&mut self, at: DVec2, grip: Grip) {
        self.press = Some(Press { grip, at, has_moved: false, has_turned_model: false });
    }

    pub(super) fn release(&mut self) {
        self.press = None;
    }

    /// Records the pointer's new position, and returns the movement. Returns `None` if the pointer is not pressed or
    /// has not moved.
    pub(super) fn move_to(&mut self, to: DVec2, mapping: BallMapping) -> Option<Motion> {
        let press = self.press.as_mut().filter(|press| press.at != to)?;
        let motion = Motion { grip: press.grip, from: press.at, to };
        if press.grip == Grip::Model {
            if !press.has_moved {
                self.ball_path = vec![mapping.lift(motion.from.into()).into()];
            } else if self.ball_path.len() == MAX_PATH_POINTS {
                // Keep the first point, because the arcball mapping measures the rotation from it.
                self.ball_path.remove(1);
            }
            self.ball_path.push(mapping.lift(to.into()).into());
        }
        press.at = to;
        press.has_moved = true;
        Some(motion)
    }
}
