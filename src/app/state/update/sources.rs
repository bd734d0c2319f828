//! The actions that edit keyframes, and that open, update or close the timeline's source: a log, a stream or a lesson.

use crate::state::driver::Driver;
use crate::state::{Example, FeedAction, KeyAction, LogAction, Notice, Source, State, Task, Tool, Workspace};

impl State {
    pub(super) fn edit_keys(&mut self, action: KeyAction) {
        if self.timeline().playback().is_some() {
            self.notice = Some(Notice::info("A log is open. Close the log to edit keyframes."));
            return;
        }
        if matches!(self.work.timeline.source(), Source::Recording(_)) {
            self.notice = Some(Notice::info("A log is also open. Close the lesson and the log to edit keyframes."));
            return;
        }
        self.tool.stop_picking();
        let was_in_gesture = self.workspace().history.is_in_gesture();
        self.adopt_lesson();
        self.workspace_mut().history.begin_gesture();

        let pose = self.key_pose();
        self.workspace_mut().timeline.show();
        let cursor_s = self.timeline().cursor_s();
        match self.workspace_mut().history.present_mut().keys.edit(action, pose, cursor_s) {
            Ok(Some(index)) => self.workspace_mut().select_key(index),
            Ok(None) => {
                self.workspace_mut().timeline.select(None);
                self.workspace_mut().driver = Driver::Nobody;
            }
            Err(refusal) => self.notice = Some(Notice::error(refusal)),
        }
        self.settle();
        if !was_in_gesture {
            self.workspace_mut().history.end_gesture();
        }
    }

    pub(super) fn use_log(&mut self, action: LogAction) {
        match action {
            LogAction::Open(file) => {
                let tool = std::mem::take(&mut self.tool);
                self.end_interaction();
                // The column picker stays open, so that the user can try another form.
                if matches!(&tool, Tool::PickColumns(picker) if picker.path == file.path) {
                    self.tool = tool;
                }
                let pending_edits = self.tasks.log_edits().map_or(&[][..], |(_, edits)| edits);
                let second = self.work.timeline.open_log(*file, pending_edits);
                self.workspace_mut().driver = Driver::Paused;
                self.workspace_mut().play();
                self.tasks.waiting.retain(|task| !matches!(**task, Task::EditLog { .. }));
                if let Some(second) = second {
                    self.edit_log(LogAction::KeepComparing(Box::new(second)));
                }
            }
            // A live stream's clock cannot be aligned with another log's.
            LogAction::Compare(_) if !matches!(self.work.timeline.source(), Source::Recording(_)) => {}
            LogAction::Compare(_) => self.edit_log(action),
            _ if self.lesson.is_some() => {}
            LogAction::ZoomTo(span) => self.work.timeline.zoom_to(span),
            action => {
                // If the user has moved the model away from the log's pose, zeroing returns it to the sample at the
                // cursor.
                if matches!(action, LogAction::Zero)
                    && self.timeline().playback().is_some()
                    && !self.work.is_on_timeline()
                {
                    self.work.driver = Driver::Paused;
                }
                self.edit_log(action);
            }
        }
    }

    pub(super) fn use_feed(&mut self, action: FeedAction) {
        match action {
            FeedAction::Follow => {
                self.end_interaction();
                self.workspace_mut().timeline.open_feed();
                self.workspace_mut().play();
            }
            FeedAction::Receive(news) => {
                let was_following = self.workspace().driver.is_playing() && self.timeline().source().is_live();
                self.work.timeline.receive(*news);
                if was_following {
                    self.workspace_mut().timeline.seek_end();
                    if !self.timeline().source().is_live() {
                        self.workspace_mut().driver = Driver::Paused;
                    }
                }
            }
        }
    }

    pub(super) fn open_lesson(&mut self, example: Example) {
        self.end_interaction();
        self.notice = None;
        self.lesson = Some(Box::new(Workspace::for_lesson(example, &self.work)));
        self.workspace_mut().play();
    }

    /// Ends the open lesson, if there is one, and copies its document into the user's. This happens when the user edits
    /// keyframes during a lesson.
    fn adopt_lesson(&mut self) {
        if let Some(lesson) = self.lesson.take() {
            self.work.adopt(*lesson);
            self.workspace_mut().driver = Driver::Nobody;
        }
    }

    /// Closes the timeline's source. Closing a lesson restores the user's workspace. Closing a log or a stream returns
    /// to the keyframes.
    pub(super) fn close_source(&mut self) {
        let was_lesson = self.lesson.is_some();
        self.end_interaction();
        if !was_lesson {
            self.workspace_mut().timeline.close();
        } else if self.timeline().source().is_live() {
            self.workspace_mut().play();
        }
    }

    /// Ends everything that depends on the timeline's current source: a drag, playback or a spin, the active tool, a
    /// build-up animation and the lesson.
    pub(super) fn end_interaction(&mut self) {
        self.release_pointer();
        self.workspace_mut().history.end_gesture();
        self.workspace_mut().driver = Driver::Nobody;
        self.tool = Tool::None;
        self.workspace_mut().end_build_up();
        self.lesson = None;
    }
}
