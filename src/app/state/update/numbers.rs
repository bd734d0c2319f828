//! The actions that set the pose from numbers: pasting, typing and mathematical operations. They also record whether
//! the convention of those numbers is known.

use trackball_io::text::sentence_case;
use trackball_rotation::{AngleUnit, Convention, Form, RotationError};
use trackball_rotation_text::{Reader, Reading};

use crate::state::model::{opengl_from, rotation};
use crate::state::readings::{self, Pasted};
use crate::state::tool::Waiting;
use crate::state::{
    Axes, CameraBody, Inquiry, InquiryAction, KeyAction, KeyPose, Meaning, Notice, Offer, Operation, Pairs,
    PasteAction, PasteTarget, Pose, Setting, Severity, Space, State, Tool, Transform, Translation,
};

impl State {
    pub(super) fn operate(&mut self, operation: Operation) {
        if self.waits_for_axes(Waiting::Operate(operation, self.convention())) {
            return;
        }
        match operation.apply(self.numbers().shown()) {
            Ok(result) => self.edit(|state| state.set_numbers(state.settings().convention, result)),
            Err(error) => self.notice = Some(Notice::error(error)),
        }
    }

    /// Sets the pose from numbers that are expressed in `engine`'s convention.
    pub(super) fn set_numbers(&mut self, engine: Option<Convention>, numbers: Transform) {
        self.set_stored_pose(self.numbers().placement_for(engine).stored_pose(numbers));
    }

    pub(super) fn set_translation(&mut self, in_convention: Option<Translation>) {
        if let Some(overflowed) =
            in_convention.unwrap_or_default().vector.into_iter().find(|length| !length.is_finite())
        {
            self.notice = Some(Notice::error(RotationError::NotFinite(overflowed)));
            return;
        }
        let numbers = Transform { translation: in_convention, ..self.numbers().shown() };
        let translation = self.intended_placement().stored_pose(numbers).translation;
        if self.timeline().playback().is_some() {
            // Stop playback, because the log's next sample would remove the translation again.
            self.stop_driver();
        }
        self.edit_numbers(|state| {
            state.workspace_mut().history.present_mut().parent_from_model.translation = translation;
            if translation.is_some_and(|translation| translation.vector != [0.0; 3]) {
                state.note_bare_numbers();
            }
        });
    }

    /// Applies the user's answer about which convention the pose's numbers are in, and then runs any pending operation.
    pub(super) fn mean(&mut self, meaning: Meaning) {
        let Some(question) = self.numbers().open_question() else { return };
        let waiting = self.tool.take_waiting();
        self.edit(|state| {
            if let (Meaning::SameNumbers, Some(numbers)) = (meaning, question.same_numbers) {
                state.set_numbers(state.numbers().as_choice(question.engine), numbers);
            }
            state.workspace_mut().history.present_mut().axes = Axes::Named;
        });
        match waiting {
            Some(Waiting::Compose(reading, space)) => self.accept(&reading, PasteTarget::Compose(space)),
            Some(Waiting::Operate(operation, _)) => self.operate(operation),
            Some(Waiting::RotateBy { axis, space, angle, .. }) => self.rotate_by(axis, space, angle),
            Some(Waiting::ChangeCameraBody(body)) => self.change_camera_body(body),
            None => {}
        }
    }

    /// Converts the pose between a camera's link frame and its optical frame. ROS defines both in REP 103, so the
    /// conversion uses ROS's numbers. The built-in camera model stays still while its axes rotate.
    pub(super) fn change_camera_body(&mut self, body: CameraBody) {
        if self.waits_for_axes(Waiting::ChangeCameraBody(body)) {
            return;
        }
        let link_from_optical =
            rotation(opengl_from(Convention::Ros.body()).transpose() * opengl_from(Convention::OpenCv.body()));
        let turn = match body {
            CameraBody::Optical => link_from_optical,
            CameraBody::Usual => link_from_optical.inverse(),
        };
        let ros = Some(Convention::Ros.read_beside(self.convention()));
        let numbers = Space::Body.compose(self.numbers().numbers_for(ros), turn.into());
        self.edit(|state| {
            state.workspace_mut().history.present_mut().camera_body = body;
            state.set_numbers(ros, numbers);
        });
    }

    pub(super) fn paste(&mut self, action: PasteAction) {
        match action {
            PasteAction::Read { text, target } => {
                self.tool.take_waiting();
                self.tool.drop_readings();
                self.tool.end_inquiry();
                match readings::read(&text, target, self.settings(), &self.document().keys) {
                    Pasted::Clear(reading) => self.accept(&reading, target),
                    Pasted::Ambiguous(readings) => {
                        self.notice = None;
                        self.tool = Tool::Choose(readings);
                    }
                    Pasted::Refused(notice) => self.notice = Some(notice),
                }
            }
            PasteAction::Take(reading) => self.take_in_own_axes(&self.numbers().with_model_aimed(&reading)),
            PasteAction::Enter(reading) => {
                self.edit_numbers(|state| {
                    state.set_pose(Pose::of_reading(&reading, reading.in_opengl(), state.settings()));
                    state.note_bare_numbers();
                });
                self.notice.take_if(|notice| notice.severity == Severity::Error);
                if let Some(notice) = readings::repair_notice(&reading) {
                    self.notice = Some(notice);
                }
            }
            PasteAction::Preview(index) => {
                if let Tool::Choose(readings) = &mut self.tool {
                    readings.set_previewed(index);
                }
            }
            PasteAction::ClickNumber(click) => {
                if let Tool::Choose(readings) = &mut self.tool {
                    readings.repick(|picker| picker.selection.click(click));
                }
            }
            PasteAction::SetOrder(order) => {
                if let Tool::Choose(readings) = &mut self.tool {
                    readings.repick(|picker| picker.order = order);
                }
            }
            PasteAction::Pick(index) => {
                if let Some(readings) = self.tool.drop_readings()
                    && let Some(reading) = readings.all().get(index)
                {
                    self.accept(reading, readings.target());
                }
            }
        }
    }

    pub(super) fn inquire(&mut self, action: InquiryAction) {
        match action {
            InquiryAction::Ask { expected, text, pairs } => self.ask_why(&expected, &text, pairs),
            InquiryAction::Approach { explanation, fraction } => {
                if let Tool::Explain(inquiry) = &mut self.tool {
                    inquiry.set_approach(explanation, fraction);
                }
            }
        }
    }

    /// Starts or extends a **Why do these differ?** comparison. The model is set to the expected rotation, so that the
    /// readouts match what is shown.
    fn ask_why(&mut self, expected: &str, text: &str, pairs: Pairs) {
        let is_pose = expected.trim().is_empty();
        let pose = Form::Quaternion.text(self.readout(), self.convention(), AngleUnit::Degrees).unwrap_or_default();
        let earlier = match (pairs, self.tool.inquiry()) {
            (Pairs::Keep, Some(inquiry)) => inquiry.pairs(),
            _ => &[],
        };
        let reader = Reader::new().convention(self.settings().convention);
        match Inquiry::new(earlier, reader, if is_pose { &pose } else { expected }, text) {
            Ok(inquiry) => {
                self.notice = None;
                if !is_pose {
                    self.take(inquiry.expected());
                    self.notice = readings::repair_notice(inquiry.expected());
                }
                self.tool = Tool::Explain(Box::new(inquiry));
            }
            Err(refusal) => {
                // Keep the earlier pairs if the user was adding to them. If they were being replaced, their diagnosis
                // is out of date.
                if pairs == Pairs::Replace {
                    self.tool.end_inquiry();
                }
                self.notice = Some(Notice::error(refusal));
            }
        }
    }

    fn accept(&mut self, reading: &Reading, target: PasteTarget) {
        let reading = &self.numbers().with_model_aimed(reading);
        let notice = readings::read_as_notice(reading);
        self.notice = Some(notice.clone());
        match target {
            PasteTarget::Pose => {
                let engine_before = self.settings().convention;
                self.take_in_own_axes(reading);
                if let Some(before) = engine_before.filter(|&before| before != self.convention()) {
                    self.notice = Some(notice.offering(Offer::SwitchTo(before)));
                }
            }
            PasteTarget::Key(index) => {
                let attitude = self.numbers().stored_pose_of(reading).rotation;
                let pose = Pose::of_reading(reading, self.orientation_of(attitude), self.settings());
                self.edit_keys(KeyAction::Set(index, KeyPose { attitude, angles: pose.held_angles() }));
            }
            PasteTarget::Compose(space) => self.compose(reading, space),
        }
    }

    /// Sets the pose from a parsed text. If the text names a convention, also switches the readouts to that convention.
    fn take_in_own_axes(&mut self, reading: &Reading) {
        if let Some(own) = self.numbers().engine_of(reading).filter(|&own| own != self.convention()) {
            self.layers.follow_text(own);
            for setting in Setting::for_convention(own) {
                self.stop_overriding(setting);
            }
        }
        self.take(reading);
    }

    /// Sets the pose from a parsed text. The whole transform is replaced, so no translation remains from an earlier
    /// pose.
    fn take(&mut self, reading: &Reading) {
        let stored = self.numbers().stored_pose_of(reading);
        let pose = Pose::of_reading(reading, self.orientation_of(stored.rotation), self.settings());
        self.edit(|state| {
            state.set_stored_pose(stored);
            let document = state.workspace_mut().history.present_mut();
            document.held_angles = pose.held_angles();
            document.axes = Axes::Named;
            if is_bare(reading) {
                state.note_bare_numbers();
            }
        });
    }

    fn compose(&mut self, reading: &Reading, space: Space) {
        if self.waits_for_axes(Waiting::Compose(reading.clone(), space)) {
            return;
        }
        let lengths_note = self.numbers().shown().matching_note(self.numbers().numbers_of(reading));
        match self.numbers().composed_with(reading, space) {
            Ok(result) => self.edit(|state| {
                state.set_stored_pose(result);
                if reading.named_axes().is_some() {
                    state.workspace_mut().history.present_mut().axes = Axes::Named;
                } else if is_bare(reading) {
                    state.note_bare_numbers();
                }
            }),
            Err(error) => self.notice = Some(Notice::error(error)),
        }
        if let (Some(note), Some(notice)) = (lengths_note, &mut self.notice) {
            notice.text += &format!("\n{}.", sentence_case(&note));
        }
    }

    /// If the pose's convention is ambiguous for this operation's engine, asks the user about it, keeps the operation
    /// pending and returns `true`. Computing the result first would hide the ambiguity.
    pub(super) fn waits_for_axes(&mut self, waiting: Waiting) -> bool {
        let must_ask = self.numbers().is_in_doubt_for(waiting.engine().read_beside(self.convention()));
        if must_ask {
            self.notice = None;
            self.tool = Tool::AskAxes(waiting);
        }
        must_ask
    }

    /// Runs an edit of the displayed numbers. By editing them the user accepts them as the pose, which resolves any
    /// open question about their convention.
    pub(super) fn edit_numbers(&mut self, change: impl FnOnce(&mut Self)) {
        let is_converted = self.numbers().is_in_doubt_for(self.convention());
        self.edit(|state| {
            if is_converted {
                state.workspace_mut().history.present_mut().axes = Axes::Named;
            }
            change(state);
        });
    }

    fn note_bare_numbers(&mut self) {
        if !self.numbers().is_engine_sure && self.document().axes == Axes::Named {
            self.workspace_mut().history.present_mut().axes = Axes::Unnamed { shown_as: self.settings().convention };
        }
    }
}

/// Whether a parsed text has numbers but names no convention. The identity is excluded, because it has no numbers that
/// could be misread.
fn is_bare(reading: &Reading) -> bool {
    reading.named_axes().is_none() && reading.form != Form::Identity
}
