//! Everything that can happen to the state.

use std::path::PathBuf;
use std::sync::Arc;

use trackball_viewer::rotation::{Angle, Axis, Frame, Rotation};

use super::{
    CameraAction, DragAction, Example, KeyAction, LevelAction, Notice, Operation, PasteAction, PointTool, ReplayAction,
    Scene, Settings, TimelineAction,
};
use crate::mesh::Model;

#[derive(Clone, Debug)]
pub enum Action {
    /// The clock, in seconds. It comes first in every frame.
    Tick {
        now: f64,
    },
    Drag(DragAction),
    /// The edits from here to [`EndGesture`](Self::EndGesture) are undone as one.
    BeginGesture,
    EndGesture,
    Undo,
    Redo,
    /// An orientation in the chosen convention's numbers.
    SetReadout(Rotation),
    /// The Euler angles, as the panel lists them.
    SetAngles([Angle; 3]),
    /// A held key's repeats are undone with its first press.
    Step {
        step: Step,
        is_repeat: bool,
    },
    Face(Face),
    Operate(Operation),
    /// In the view's axes.
    SetReference(Option<Rotation>),
    SetPointTool(Option<PointTool>),
    SetSettings(Settings),
    Camera(CameraAction),
    Paste(PasteAction),
    Key(KeyAction),
    Timeline(TimelineAction),
    Replay(ReplayAction),
    Example(Option<Example>),
    Level(LevelAction),
    SetModelAxes(Frame),
    /// With no path, it is the built-in model.
    ShowModel {
        model: Arc<Model>,
        path: Option<PathBuf>,
    },
    Restore(Box<Scene>),
    Notify(Notice),
    ClearNotice,
    /// Closes whatever is uppermost.
    Dismiss,
}

impl Action {
    /// Whether a change that it makes to the document is a step of its own for undo.
    pub(super) fn is_edit(&self) -> bool {
        use Action::*;
        !matches!(
            self,
            Tick { .. }
                | Drag(_)
                | Undo
                | Redo
                | SetSettings(_)
                | Timeline(_)
                | Replay(_)
                | Dismiss
                | Step { is_repeat: true, .. }
        )
    }
}

/// A turn about one of the screen's axes, or under Euler control a change of the angle that a drag that way changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub about: Axis,
    pub angle: Angle,
}

/// The side of the model that faces the viewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Front,
    /// The identity.
    Back,
    Left,
    Right,
    Top,
    Bottom,
}

impl Face {
    pub fn orientation(self) -> Rotation {
        let (axis, degrees) = match self {
            Self::Front => (Axis::Y, 180.0),
            Self::Back => (Axis::Y, 0.0),
            Self::Left => (Axis::Y, 90.0),
            Self::Right => (Axis::Y, -90.0),
            Self::Top => (Axis::X, 90.0),
            Self::Bottom => (Axis::X, -90.0),
        };
        Rotation::about(axis, Angle::from_degrees(degrees))
    }
}
