//! Applies each action to the state. Each part of the state implements its own changes, and this module coordinates
//! their effects on the other parts.

mod arriving;
mod dragging;
mod levelling;
mod look_at;
mod model_axes;
mod numbers;
mod sources;
mod tasks;
mod viewing;

use glam::DVec3;
use trackball_rotation::{Axis, Rotation};

use super::driver::Driver;
use super::easing::{Easing, Transition};
use super::model::NamedBy;
use super::{
    Action, Axes, BuildUpAction, DragAction, History, Meaning, Notice, PendingNumbers, Pose, Setting, State, Stroke,
    Tool, Transform,
};

impl State {
    /// Applies an action. This is the only way to change the state. Each change made through [`edit`](Self::edit)
    /// becomes an undo step.
    pub fn update(&mut self, action: Action) {
        log::trace!("action: {}", <&str>::from(&action));
        match action.transition() {
            Transition::Continue => self.apply(action),
            Transition::Cut => {
                self.easing = None;
                self.apply(action);
            }
            Transition::Glide => {
                let before = self.shown();
                let placement = self.placement();
                let example = self.timeline().example();
                self.easing = None;
                self.apply(action);
                // Animate only if the placement and the lesson are unchanged. Otherwise the poses before and after are
                // not comparable, and there is nothing meaningful to interpolate.
                if self.placement() == placement && self.timeline().example() == example {
                    self.easing = Easing::between(before, self.shown(), self.now_s);
                }
            }
        }
    }

    fn apply(&mut self, action: Action) {
        let placement = self.intended_placement();
        let engine = self.settings().convention;
        let is_inquiry = matches!(action, Action::Inquire(_));
        match action {
            Action::Tick { now_s } => self.tick(now_s),
            Action::Drag(action) => self.drag(action),
            Action::BeginGesture => self.workspace_mut().history.begin_gesture(),
            Action::EndGesture => self.workspace_mut().history.end_gesture(),
            Action::Undo | Action::Redo if self.pointer.grip().is_some() => {}
            Action::Undo => self.travel(History::undo),
            Action::Redo => self.travel(History::redo),
            Action::ForgetHistory => self.workspace_mut().history.forget(),

            Action::Reset => {
                self.edit(|state| state.reset_pose_to(state.settings().scheme().to_opengl(Rotation::IDENTITY)));
            }
            Action::SetReadout(readout) => {
                self.edit_numbers(|state| state.set_orientation(state.settings().scheme().to_opengl(readout)));
            }
            Action::SetAngles(angles) | Action::EaseToAngles(angles) => {
                self.edit_numbers(|state| state.set_pose(state.pose().with_angles(angles, state.settings())));
            }
            Action::SetTranslation(translation) => self.set_translation(translation),
            Action::Mean(meaning) => self.mean(meaning),
            Action::ChangeCameraBody(body) => self.change_camera_body(body),
            Action::Step(step, stroke) => {
                let pose = self.pose();
                let stepped = match self.resting_up() {
                    Some(up) if step.about == Axis::Y => pose.spun(up, step.angle, self.camera()),
                    _ => pose.stepped(step, self.settings(), self.camera()),
                };
                match stroke {
                    Stroke::First => self.edit(|state| state.set_pose(stepped)),
                    Stroke::Repeat => self.set_pose(stepped),
                }
            }
            Action::Face(face) => self.show_face(face),
            Action::SnapPose => {
                self.edit(|state| state.set_pose(state.pose().snapped(state.settings().snap_step(), state.settings())))
            }
            Action::RotateBy { axis, space, angle } => self.rotate_by(axis, space, angle),
            Action::LookAt(action) => self.look_at(action),
            Action::Operate(operation) => self.operate(operation),
            Action::SetReference(reference) => {
                self.edit(|state| state.workspace_mut().history.present_mut().reference = reference)
            }
            Action::SetTurnedPoint(point) => self.workspace_mut().turned_point = point,
            Action::SetGuides(guides) => self.guides = guides,
            Action::BuildUp(BuildUpAction::Begin(route)) => self.begin_build_up(route),
            Action::BuildUp(action) => self.workspace_mut().use_build_up(action),
            Action::Paste(action) => self.paste(action),
            Action::PickColumns(action) => self.tool.pick_columns(action),
            Action::Inquire(action) => self.inquire(action),
            Action::Level(action) => self.level(action),

            Action::Prefer(setting) => {
                self.layers.choose(setting);
                self.stop_overriding(setting);
                if let Setting::Pivot(_) = setting {
                    self.workspace_mut().camera.focus_on(DVec3::ZERO);
                }
            }
            Action::Override(settings) => self.override_settings(settings),
            Action::Camera(action) => self.move_camera(action),

            Action::Key(action) => self.edit_keys(action),
            Action::Timeline(action) => self.workspace_mut().use_timeline(action),
            Action::Log(action) => self.use_log(action),
            Action::Feed(action) => self.use_feed(action),
            Action::OpenLesson(example) => self.open_lesson(example),
            Action::CloseSource => self.close_source(),

            Action::Model(action) => self.use_model(action),
            Action::AwaitModel(file) => {
                self.loaded_model.wait_for(file, NamedBy::CommandLine, Some(PendingNumbers::CommandLine));
            }
            Action::ShowModel { model, arrival } => self.show_model(model, arrival),
            Action::Restore(scene) => self.restore(*scene),

            Action::Task(action) => self.use_task(action),

            Action::Notify(notice) => {
                log::info!("notice: {}", notice.text);
                self.notice = Some(notice);
            }
            Action::NoticeSeen => {
                if let Some(notice) = &mut self.notice {
                    notice.mark_seen(self.now_s);
                }
            }
            Action::ClearNotice => self.notice = None,
            Action::Dismiss => self.dismiss(),
        }
        // A drag or a spin stores orientations, which are invalid after the placement changes, so stop it.
        if matches!(self.workspace().driver, Driver::Drag(_) | Driver::Spin(_))
            && self.intended_placement() != placement
        {
            self.workspace_mut().driver = Driver::Nobody;
        }
        // The texts in "Why do these differ?" were parsed for one engine, so close that tool when the engine changes.
        if self.settings().convention != engine && !is_inquiry {
            self.tool.end_inquiry();
        }
        self.settle();
    }

    /// Updates all derived state. `apply` calls this after every action.
    pub(super) fn settle(&mut self) {
        let settings = self.settings();
        let placement = self.intended_placement();
        let keys = self.document().keys.clone();
        self.workspace_mut().timeline.refresh(&keys, settings.scheme(), placement);
        self.tool.forget_stale_key(&keys);
        // Stop the tools that pose the model by a click, because playback would replace that pose.
        if self.workspace().is_playing() {
            self.tool.stop_picking();
        }
        if self.workspace().driver.is_timeline()
            && let Some(pose) = self.timeline().pose_at_cursor(self.pose(), settings)
        {
            let attitude = placement.attitude(pose.rotation());
            match self.timeline().playback() {
                Some(_) => self.workspace_mut().history.play_logged_pose(attitude),
                None => self.workspace_mut().history.play_pose(attitude, pose.held_angles()),
            }
        }
        if self.numbers().open_question().is_none() {
            self.tool.take_waiting();
        }
        self.workspace_mut().camera.follow_parent(placement.world_from_parent());
        self.refresh_tasks();
    }

    /// Runs `change`, and records its effect on the document as one undo step.
    fn edit(&mut self, change: impl FnOnce(&mut Self)) {
        let before = self.document().clone();
        change(self);
        self.settle();
        self.workspace_mut().history.record(before);
    }

    /// Sets the pose on the user's behalf, and stops any playback or spin. A drag in progress continues from the new
    /// pose.
    fn set_pose(&mut self, pose: Pose) {
        self.stop_driver();
        self.store_pose(pose);
    }

    fn set_orientation(&mut self, orientation: Rotation) {
        self.set_pose(Pose::Quaternion(orientation));
    }

    /// Like [`Self::set_pose`], but takes the pose in the form that the document stores, with its translation.
    fn set_stored_pose(&mut self, parent_from_model: Transform) {
        self.stop_driver();
        let document = self.workspace_mut().history.present_mut();
        document.parent_from_model = parent_from_model;
        document.held_angles = None;
    }

    fn stop_driver(&mut self) {
        self.workspace_mut().driver = Driver::Nobody;
        self.workspace_mut().finish_build_up();
        self.loaded_model.set_starts_as_imported(false);
    }

    fn store_pose(&mut self, pose: Pose) {
        let attitude = self.attitude_of(pose.rotation());
        let document = self.workspace_mut().history.present_mut();
        document.parent_from_model.rotation = attitude;
        document.held_angles = pose.held_angles();
    }

    /// Sets the orientation, and clears the previous pose's translation, stored Euler angles and assumed convention.
    fn reset_pose_to(&mut self, orientation: Rotation) {
        self.set_stored_pose(self.attitude_of(orientation).into());
        self.workspace_mut().history.present_mut().axes = Axes::Named;
    }

    fn travel(&mut self, step: fn(&mut History)) {
        self.workspace_mut().driver = Driver::Nobody;
        let keys_before = self.document().keys.clone();
        step(&mut self.workspace_mut().history);
        if self.timeline().playback().is_some() && self.document().keys != keys_before {
            self.notice = Some(Notice::warning(
                "That changed your keyframes, which are hidden while a log is open. Use Undo or Redo to reverse it.",
            ));
        }
    }

    fn tick(&mut self, now_s: f64) {
        let elapsed_s = now_s - self.now_s;
        self.now_s = now_s;
        self.notice.take_if(|notice| notice.has_expired(now_s));
        self.easing.take_if(|easing| easing.is_over(now_s));
        if let Some(build_up) = &mut self.workspace_mut().build_up {
            build_up.advance(elapsed_s);
        }
        let span = self.workspace().span();
        match &self.workspace().driver {
            Driver::Spin(spin) => {
                let orientation = spin.orientation_at(now_s);
                self.store_pose(Pose::Quaternion(orientation));
            }
            &Driver::Playing(playhead) => {
                self.workspace_mut().driver = match self.workspace_mut().timeline.advance(playhead, span, elapsed_s) {
                    Some(playhead) => Driver::Playing(playhead),
                    None => Driver::Paused,
                };
            }
            Driver::Nobody | Driver::Drag(_) | Driver::Paused => {}
        }
    }

    fn override_settings(&mut self, settings: impl IntoIterator<Item = Setting>) {
        for setting in settings {
            self.layers.lay_over(setting);
            self.stop_overriding(setting);
        }
    }

    /// Makes a newly changed setting take effect. Removes any override of it by the open lesson or log, restarts a drag
    /// in progress, and stops a spin that the settings no longer allow.
    fn stop_overriding(&mut self, setting: Setting) {
        self.workspace_mut().timeline.uncover(setting);
        let is_outdated = match self.workspace().driver {
            Driver::Drag(_) => true,
            Driver::Spin(_) => !self.settings().spins_after_flick(),
            Driver::Nobody | Driver::Playing(_) | Driver::Paused => false,
        };
        if is_outdated {
            self.workspace_mut().driver = Driver::Nobody;
        }
    }

    /// Handles `Escape`: cancels or closes the first active item in the order below.
    fn dismiss(&mut self) {
        if self.pointer.grip().is_some() {
            self.drag(DragAction::Cancel);
        } else if !matches!(self.tool, Tool::None) {
            self.tool = Tool::None;
        } else if self.notice.is_some() {
            self.notice = None;
        } else if self.numbers().open_question().is_some() {
            self.mean(Meaning::SameAttitude);
        } else if self.workspace().build_up.is_some() {
            self.workspace_mut().end_build_up();
        } else if self.timeline().example().is_some() {
            self.close_source();
        } else if matches!(self.workspace().driver, Driver::Spin(_)) {
            self.workspace_mut().driver = Driver::Nobody;
        }
    }
}
