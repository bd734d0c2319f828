//! The turn that saving a model applies to its vertices.

use glam::{DMat3, DVec3};
use trackball_viewer::rotation::{Convention, Direction, Frame, LengthUnit, Rotation};

use super::placement::rotation;
use super::{Basis, Placement, opengl_from};
use crate::mesh::Model;
use crate::mesh::write::{Pivot, Turned};
use crate::state::matrix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportTurn {
    /// The turn and the ground's up are in the file's own axes.
    in_file: DMat3,
    up: DVec3,
    frame_after: Option<Frame>,
    /// After the turn, the file may get other axes and another unit. Neither changes how the model looks.
    saved_from_turned: DMat3,
    scale: f64,
    unit_after: Option<LengthUnit>,
}

impl ExportTurn {
    /// An export applies the panel's matrix if the model's axes are the convention's, and otherwise the same turn in the
    /// model's own axes.
    pub fn new(placement: Placement, orientation: Rotation, convention: Convention) -> Self {
        let model_from_world = (matrix(placement.unturned) * placement.body_from_model).transpose();
        let in_file = if placement.body_from_model == opengl_from(convention.body()) {
            matrix(Convention::OpenGl.convert(orientation, convention))
        } else {
            model_from_world * (matrix(orientation) * placement.body_from_model)
        };
        let up = (model_from_world * placement.world_up()).round();
        let is_stood_up = placement.stands_at(orientation) && !placement.stands_at(placement.unturned);
        let nose = model_from_world * (matrix(orientation) * placement.nose());
        let frame_after = if is_stood_up { Frame::right_handed(nearest(up), nearest(nose)) } else { None };
        Self { in_file, up, frame_after, saved_from_turned: DMat3::IDENTITY, scale: 1.0, unit_after: None }
    }

    /// The direction of the file that points away from the ground.
    pub fn up(self) -> Direction {
        nearest(self.up)
    }

    /// Whether the model's own up ends up pointing elsewhere in the file.
    pub(super) fn tips(self, own_up: Direction) -> bool {
        let own_up = DVec3::from(own_up.vector());
        !(self.saved_from_turned * self.in_file * own_up).abs_diff_eq(own_up, f32::EPSILON.into())
    }

    #[must_use]
    pub fn on_ground_under(self, up: Direction) -> Self {
        Self { up: up.vector().into(), frame_after: None, ..self }
    }

    /// The turn that lays a model flat and square on this one's ground, with a direction of its own underneath.
    #[must_use]
    pub fn levelling(self, model: &Model, down: DVec3) -> Self {
        Self { in_file: matrix(model.laying(down, DMat3::IDENTITY, self.up)), frame_after: None, ..self }
    }

    /// The same turn, for a file that is to have another up. `frame` is that of the model's own file.
    #[must_use]
    pub(super) fn standing_along(self, new_up: Direction, frame: Frame) -> Self {
        if new_up == self.up() {
            return self;
        }
        let to = DVec3::from(new_up.vector());
        let axis = self.up.cross(to).normalize_or(DVec3::new(to.y, to.z, to.x));
        let turn = DMat3::from_axis_angle(axis, self.up.dot(to).acos());
        // Adding zero turns −0 into 0.
        let saved_from_turned = DMat3::from_cols_array(&turn.to_cols_array().map(|entry| entry.round() + 0.0));
        let carried = |direction: Direction| nearest(saved_from_turned * DVec3::from(direction.vector()));
        let frame = self.frame_after.unwrap_or(frame);
        Self {
            saved_from_turned,
            frame_after: Frame::right_handed(carried(frame.up()), carried(frame.forward())),
            ..self
        }
    }

    #[must_use]
    pub(super) fn converting(self, scale: f64, to: LengthUnit) -> Self {
        if scale == 1.0 { self } else { Self { scale, unit_after: Some(to), ..self } }
    }

    /// The saved file's unit, if its numbers are converted.
    pub fn unit_after(self) -> Option<LengthUnit> {
        self.unit_after
    }

    /// The saved file's up and front, if they are not those of the model's own.
    pub fn frame_after(self) -> Option<Frame> {
        self.frame_after
    }

    pub fn apply(self, model: &Model, pivot: Pivot) -> Turned<'_> {
        let mut turned = Turned::new(model, self.in_file, pivot, self.up);
        if self.saved_from_turned != DMat3::IDENTITY || self.unit_after.is_some() {
            turned = turned.restated(self.saved_from_turned, self.scale);
        }
        turned
    }

    /// The orientation at which the saved file looks as the original does at `orientation`.
    pub(in crate::state) fn take_out_of(self, orientation: Rotation, placement: Placement) -> Rotation {
        let body_from_model = placement.body_from_model;
        let mut rest = orientation * rotation(body_from_model * self.in_file.transpose() * body_from_model.transpose());
        if placement.basis == Basis::NoEngine {
            // The world's axes are then the file's, and change with them.
            let new_from_old = rotation(self.saved_from_turned);
            rest = new_from_old * rest * new_from_old.inverse();
        }
        // Of the very pose that was saved, only rounding is left.
        if placement.is_unturned(rest) { placement.unturned } else { rest }
    }
}

fn nearest(vector: DVec3) -> Direction {
    let along = |direction: &Direction| vector.dot(direction.vector().into());
    Direction::ALL.into_iter().max_by(|a, b| along(a).total_cmp(&along(b))).unwrap_or(Direction::ALL[0])
}
