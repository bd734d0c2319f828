//! The active tool, which decides what a click does. There is only one at a time.

use glam::DVec3;
use trackball_rotation::{Angle, Axis, Convention};
use trackball_rotation_text::Reading;

use super::{CameraBody, ColumnAction, ColumnPicker, Inquiry, Keys, Levelling, Operation, Readings, Space};

#[derive(Clone, Default)]
pub enum Tool {
    #[default]
    None,
    /// Levelling: the user clicks the model to choose the face that rests on the ground.
    Level(Levelling),
    /// A click aims the model's front. `target` is the last point that was clicked, in world coordinates.
    LookAt { target: Option<DVec3> },
    /// The user is choosing one interpretation of a rotation text that is ambiguous, or could not be read.
    Choose(Readings),
    /// The user is picking a log's columns from a table of its first rows.
    PickColumns(Box<ColumnPicker>),
    /// The user is being asked which convention the pose's numbers are in, before a pending operation can run.
    AskAxes(Waiting),
    /// The **Why do these differ?** tool is open. It lists possible reasons why two rotations differ. Hovering over a
    /// reason rotates a translucent copy of the model to the corrected rotation.
    Explain(Box<Inquiry>),
}

/// An operation that is pending until the user says which convention the pose's numbers were entered in.
#[derive(Clone)]
pub enum Waiting {
    Compose(Reading, Space),
    /// An operation on the pose's numbers in the given convention.
    Operate(Operation, Convention),
    RotateBy {
        axis: Axis,
        space: Space,
        angle: Angle,
        convention: Convention,
    },
    ChangeCameraBody(CameraBody),
}

impl Waiting {
    pub fn engine(&self) -> Convention {
        match self {
            Self::Compose(reading, _) => reading.convention,
            Self::Operate(_, convention) | Self::RotateBy { convention, .. } => *convention,
            Self::ChangeCameraBody(_) => Convention::Ros,
        }
    }
}

impl Tool {
    pub fn levelling(&self) -> Option<&Levelling> {
        match self {
            Self::Level(levelling) => Some(levelling),
            _ => None,
        }
    }

    pub fn readings(&self) -> Option<&Readings> {
        match self {
            Self::Choose(readings) => Some(readings),
            _ => None,
        }
    }

    pub fn inquiry(&self) -> Option<&Inquiry> {
        match self {
            Self::Explain(inquiry) => Some(inquiry),
            _ => None,
        }
    }

    pub(super) fn pick_columns(&mut self, action: ColumnAction) {
        match (action, &mut *self) {
            (ColumnAction::Begin(picker), _) => *self = Self::PickColumns(picker),
            (action, Self::PickColumns(picker)) => picker.apply(action),
            _ => {}
        }
    }

    pub(super) fn end_inquiry(&mut self) {
        if let Self::Explain(_) = self {
            *self = Self::None;
        }
    }

    pub fn is_look_at(&self) -> bool {
        matches!(self, Self::LookAt { .. })
    }

    /// Closes any tool that poses the model by a click.
    pub(super) fn stop_picking(&mut self) {
        if let Self::Level(_) | Self::LookAt { .. } = self {
            *self = Self::None;
        }
    }

    /// If the list of interpretations of an ambiguous text is open, closes it and returns it.
    pub(super) fn drop_readings(&mut self) -> Option<Readings> {
        match std::mem::take(self) {
            Self::Choose(readings) => Some(readings),
            other => {
                *self = other;
                None
            }
        }
    }

    /// If the question about the pose's convention is open, closes it and returns the pending operation.
    pub(super) fn take_waiting(&mut self) -> Option<Waiting> {
        match std::mem::take(self) {
            Self::AskAxes(waiting) => Some(waiting),
            other => {
                *self = other;
                None
            }
        }
    }

    /// Closes the list of interpretations if its target is a keyframe and the keyframes have changed, because the
    /// stored index may now refer to a different keyframe.
    pub(super) fn forget_stale_key(&mut self, keys: &Keys) {
        if self.readings().is_some_and(|readings| readings.is_stale(keys)) {
            *self = Self::None;
        }
    }
}
