//! The actions: every event that can change the state.

use std::sync::Arc;

use strum::{IntoStaticStr, VariantArray};
use trackball_mesh::Model;
use trackball_rotation::{Angle, Axis, Rotation};

use super::easing::Transition;
use super::tasks::{Pick, Task, TaskAction};
use super::{
    Arrival, BuildUpAction, CameraAction, CameraBody, ColumnAction, DragAction, Example, FeedAction, Guides,
    InquiryAction, KeyAction, LevelAction, LogAction, Meaning, ModelAction, ModelFile, Notice, Operation, PasteAction,
    Scene, Setting, Space, TimelineAction, Translation, TurnedPoint,
};

#[derive(Clone, Debug, strum::IntoStaticStr)]
pub enum Action {
    /// Advances the clock to `now_s`. This is the first action of every frame.
    Tick {
        now_s: f64,
    },
    Drag(DragAction),
    /// Starts a gesture: all edits until [`EndGesture`](Self::EndGesture) form a single undo step.
    BeginGesture,
    EndGesture,
    Undo,
    Redo,
    /// Clears the undo history.
    ForgetHistory,

    /// Sets the rotation to the identity of the current convention, and removes the translation.
    Reset,
    /// Sets the orientation from a rotation that is expressed in the current convention's axes.
    SetReadout(Rotation),
    /// Sets the Euler angles, given in the order in which the panel lists them.
    SetAngles([Angle; 3]),
    /// Like [`SetAngles`](Self::SetAngles), but the picture animates to the new pose.
    EaseToAngles([Angle; 3]),
    /// Sets or removes the translation, which is expressed in the current convention's axes.
    SetTranslation(Option<Translation>),
    /// Answers the question that is asked when an engine is selected after numbers were entered without a convention:
    /// whether to keep the numbers (the model rotates) or the model's attitude (the numbers are converted).
    Mean(Meaning),
    /// Converts a camera's pose between ROS's link frame (x forward, z up) and optical frame (z forward, y down). The
    /// value is the frame to convert to.
    ChangeCameraBody(CameraBody),
    Step(Step, Stroke),
    /// Rotates the model so that the given side faces the viewer.
    Face(Face),
    /// Rounds each of the Euler angles to a multiple of the snapping step.
    SnapPose,
    /// Rotates by an angle about one of the current convention's world or local axes.
    RotateBy {
        axis: Axis,
        space: Space,
        angle: Angle,
    },
    LookAt(LookAtAction),
    Operate(Operation),
    /// Sets or removes the reference: a pinned attitude that the current pose is measured against.
    SetReference(Option<Rotation>),
    SetTurnedPoint(Option<TurnedPoint>),
    SetGuides(Guides),
    BuildUp(BuildUpAction),
    Paste(PasteAction),
    PickColumns(ColumnAction),
    Inquire(InquiryAction),
    Level(LevelAction),

    /// Changes a setting at the user's request. This is the only action that changes the stored preferences.
    Prefer(Setting),
    /// Changes settings for this run only, as command-line options do.
    Override(Vec<Setting>),
    Camera(CameraAction),

    Key(KeyAction),
    Timeline(TimelineAction),
    Log(LogAction),
    Feed(FeedAction),
    OpenLesson(Example),
    /// Closes the lesson, log or live stream on the timeline. If the timeline shows the user's keyframes, hides it.
    CloseSource,

    Model(ModelAction),
    /// Records which model the command line named, before that model has been read.
    AwaitModel(ModelFile),
    ShowModel {
        model: Arc<Model>,
        arrival: Arrival,
    },
    Restore(Box<Scene>),
    Task(TaskAction),

    Notify(Notice),
    /// Reports that the notice has been drawn, which starts its timeout.
    NoticeSeen,
    ClearNotice,
    /// Handles `Escape`: cancels a drag, or else closes the topmost open item, such as a tool, a notice or a lesson.
    Dismiss,
}

impl Action {
    pub(super) fn transition(&self) -> Transition {
        match self {
            Self::Task(TaskAction::Finish(task, _)) => match **task {
                Task::Pick { pick: Pick::Focus(_), .. } => Transition::Glide,
                Task::Pick { .. } | Task::EditLog { .. } => Transition::Cut,
                Task::Plot(_) | Task::Hover { .. } | Task::Ground { .. } => Transition::Continue,
            },
            Self::Reset
            | Self::Face(_)
            | Self::SnapPose
            | Self::EaseToAngles(_)
            | Self::RotateBy { .. }
            | Self::LookAt(_)
            | Self::Operate(_)
            | Self::Paste(PasteAction::Read { .. })
            | Self::Model(ModelAction::StandUp)
            | Self::BuildUp(BuildUpAction::Begin(_) | BuildUpAction::End)
            | Self::Dismiss
            | Self::Camera(
                CameraAction::SwitchViewpoint
                | CameraAction::LookStraightOn
                | CameraAction::LookFromThreeQuarters
                | CameraAction::LookAt(_)
                | CameraAction::LookAlong(_)
                | CameraAction::Focus(_)
                | CameraAction::Fit,
            ) => Transition::Glide,
            Self::Tick { .. }
            | Self::PickColumns(_)
            | Self::Drag(DragAction::HoverRing(_) | DragAction::End)
            | Self::SetGuides(_)
            | Self::Feed(_)
            | Self::Task(_)
            | Self::Notify(_)
            | Self::NoticeSeen
            | Self::ClearNotice => Transition::Continue,
            Self::Drag(_)
            | Self::BeginGesture
            | Self::EndGesture
            | Self::Undo
            | Self::Redo
            | Self::ForgetHistory
            | Self::SetReadout(_)
            | Self::SetAngles(_)
            | Self::SetTranslation(_)
            | Self::Mean(_)
            | Self::ChangeCameraBody(_)
            | Self::Step(..)
            | Self::SetReference(_)
            | Self::SetTurnedPoint(_)
            | Self::BuildUp(_)
            | Self::Paste(_)
            | Self::Inquire(_)
            | Self::Level(_)
            | Self::Prefer(_)
            | Self::Override(_)
            | Self::Camera(_)
            | Self::Key(_)
            | Self::Timeline(_)
            | Self::Log(_)
            | Self::OpenLesson(_)
            | Self::CloseSource
            | Self::Model(_)
            | Self::AwaitModel(_)
            | Self::ShowModel { .. }
            | Self::Restore(_) => Transition::Cut,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LookAtAction {
    /// Opens the tool in which a click aims the model's front.
    Begin,
    Stop,
    /// Aims the model's front in a direction, given in the current convention's world axes.
    Direction([f64; 3]),
}

/// Whether a key press is new or an auto-repeat. Repeats share the first press's undo step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    First,
    Repeat,
}

/// One rotation step from the keyboard: a rotation about a screen axis or, under Euler control, a change of the Euler
/// angle that corresponds to that axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub about: Axis,
    pub angle: Angle,
}

/// A side of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, IntoStaticStr)]
pub enum Face {
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
}

impl Face {
    /// The rotation that makes this side of the upright model face a camera that looks along −z.
    pub(super) fn orientation(self) -> Rotation {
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
