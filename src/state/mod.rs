//! What the viewer knows, and how each action changes it. There is no I/O, clock or GPU here.

mod action;
mod camera;
mod drag;
mod examples;
mod gimbal;
mod history;
mod levelling;
mod notice;
mod operations;
mod paste;
mod pose;
mod replay;
mod settings;
mod subject;
#[cfg(test)]
mod tests;
mod timeline;
mod tracks;

use std::sync::Arc;

pub use action::{Action, Face, Step};
pub use camera::{Camera, CameraAction, Lens};
pub use drag::{AxisLock, DragAction, DragKeys, Grip, Space};
pub use examples::Example;
pub use gimbal::Ring;
pub use levelling::{LevelAction, LevelStep, Levelling};
pub use notice::{Notice, Offer, Severity};
pub use operations::{Operation, PointTool};
pub use paste::{Choices, PasteAction, PasteTarget};
pub use pose::{Pose, Scheme, matrix};
pub use replay::{Feed, Replay, ReplayAction};
pub use settings::{Control, Projection, Settings, Shown, Theme, by_name};
pub use subject::{Subject, model_frame};
pub use timeline::{KeyAction, Layout, MAX_KEYS, Plot, Timeline, TimelineAction, TimelineSettings};
use trackball_viewer::rotation::{Convention, Key, Rotation};
pub use tracks::{Track, TrackSample};

use self::drag::{Drag, Spin};
use self::history::History;

/// What undo takes back. All its rotations are in the view's axes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    pub pose: Pose,
    /// Stays as a ghost, to measure from.
    pub reference: Option<Rotation>,
    /// In rising order of time.
    pub keys: Arc<Vec<Key>>,
}

#[derive(Default)]
pub struct State {
    pub document: Document,
    history: History,
    pub settings: Settings,
    pub camera: Camera,
    pub subject: Subject,
    pub drag: Option<Drag>,
    /// The points of the last drag on the ball, in the view's frame.
    pub ball_path: Vec<glam::DVec3>,
    spin: Option<Spin>,
    /// The ring under the pointer, by its angle's place in the readout.
    pub hovered_ring: Option<usize>,
    /// Text that has several readings, waiting for a choice.
    pub choices: Option<Choices>,
    pub point_tool: Option<PointTool>,
    pub levelling: Option<Levelling>,
    /// The height of the model's lowest point, for the grid, and the placement that it was measured in.
    ground: Option<(glam::DMat3, f64)>,
    pub timeline: Timeline,
    pub example: Option<Example>,
    pub replay: Option<Replay>,
    pub notice: Option<Notice>,
    /// Seconds, from any start.
    now: f64,
}

impl State {
    /// The orientation `R`, in the view's axes.
    pub fn orientation(&self) -> Rotation {
        self.document.pose.rotation()
    }

    /// The orientation in the chosen convention's numbers.
    pub fn readout(&self) -> Rotation {
        self.to_convention(self.orientation())
    }

    pub fn convention(&self) -> Convention {
        self.settings.convention.unwrap_or_default()
    }

    pub fn to_convention(&self, in_view: Rotation) -> Rotation {
        Convention::OpenGl.convert(in_view, self.convention())
    }

    pub fn to_view(&self, in_convention: Rotation) -> Rotation {
        self.convention().convert(in_convention, Convention::OpenGl)
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn is_in_gesture(&self) -> bool {
        self.history.is_in_gesture()
    }

    /// Whether the picture changes with time alone.
    pub fn is_animating(&self) -> bool {
        self.spin.is_some() || (self.timeline.is_playing && !self.replay.as_ref().is_some_and(Replay::is_live))
    }

    /// Makes the present state the one that undo stops at.
    pub fn forget_history(&mut self) {
        self.history = History::default();
    }

    pub fn update(&mut self, action: Action) {
        let before = action.is_edit().then(|| self.document.clone());
        self.apply(action);
        if let Some(before) = before {
            self.history.record(before, &self.document);
        }
        self.refresh_tracks();
        self.refresh_series();
        self.refresh_ground();
    }

    fn apply(&mut self, action: Action) {
        match action {
            Action::Tick { now } => {
                let elapsed = now - std::mem::replace(&mut self.now, now);
                self.notice.take_if(|notice| notice.expires_at.is_some_and(|time| time <= now));
                self.advance_spin();
                self.advance_timeline(elapsed);
            }
            Action::Drag(action) => self.apply_drag(action),
            Action::BeginGesture => self.history.begin(&self.document),
            Action::EndGesture => self.history.end(&self.document),
            Action::Undo | Action::Redo if self.drag.is_some() => {}
            Action::Undo => self.travel(History::undo),
            Action::Redo => self.travel(History::redo),
            Action::SetReadout(in_convention) => self.place(self.to_view(in_convention)),
            Action::SetAngles(angles) => self.place_angles(angles),
            Action::Step { step, .. } => self.step(step),
            Action::Face(face) => self.place(face.orientation()),
            Action::Operate(operation) => self.operate(operation),
            Action::SetReference(reference) => self.document.reference = reference,
            Action::SetPointTool(tool) => self.point_tool = tool,
            Action::SetSettings(settings) => self.set_settings(settings),
            Action::Camera(action) => self.apply_camera(action),
            Action::Paste(action) => self.apply_paste(action),
            Action::Key(action) => self.apply_key(action),
            Action::Timeline(action) => self.apply_timeline(action),
            Action::Replay(action) => self.apply_replay(action),
            Action::Example(example) => self.set_example(example),
            Action::Level(action) => self.apply_level(action),
            Action::SetModelAxes(frame) => self.subject.chosen_axes = Some(frame),
            Action::ShowModel { model, path } => self.show_model(model, path),
            Action::Restore(scene) => self.restore(*scene),
            Action::Notify(notice) => self.notify(notice),
            Action::ClearNotice => self.notice = None,
            Action::Dismiss => self.dismiss(),
        }
    }

    fn travel(&mut self, step: fn(&mut History, &mut Document)) {
        self.take_control();
        step(&mut self.history, &mut self.document);
        self.timeline.selected.take_if(|key| *key >= self.document.keys.len());
        self.conform_pose();
    }

    fn set_settings(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, settings.sanitised());
        if old.control != settings.control {
            self.spin = None;
        }
        self.spin.take_if(|_| !settings.spin);
        if let Some(tool) = &mut self.point_tool {
            tool.convert(old.convention.unwrap_or_default(), settings.convention.unwrap_or_default());
        }
        self.conform_pose();
        self.regrip();
    }

    fn dismiss(&mut self) {
        if self.drag.is_some() {
            self.apply_drag(DragAction::Cancel);
        } else if self.choices.take().is_none() && self.levelling.take().is_none() && self.notice.take().is_none() {
            self.spin = None;
            self.set_example(None);
        }
    }

    /// What a scene file holds.
    pub fn scene(&self) -> Scene {
        Scene {
            document: self.document.clone(),
            settings: self.settings,
            timeline: self.timeline.settings.clone(),
            viewpoint: self.camera.orbit,
            model_axes: self.subject.axes(),
        }
    }

    fn restore(&mut self, scene: Scene) {
        self.take_control();
        (self.example, self.replay, self.timeline.selected) = (None, None, None);
        self.timeline.is_open = !scene.document.keys.is_empty();
        self.timeline.settings = scene.timeline.sanitised();
        self.timeline.generation += 1;
        self.camera = Camera { orbit: scene.viewpoint, ..Camera::default() };
        self.subject.chosen_axes = Some(scene.model_axes);
        self.document = scene.document;
        self.set_settings(Settings { theme: self.settings.theme, ..scene.settings });
    }
}

/// Everything that is saved with a scene, but for the model's path.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub document: Document,
    pub settings: Settings,
    pub timeline: TimelineSettings,
    pub viewpoint: Rotation,
    pub model_axes: trackball_viewer::rotation::Frame,
}
