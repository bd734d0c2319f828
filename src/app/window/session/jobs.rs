//! Handles the results of the session's background jobs.

use std::time::Instant;

use trackball_io::files;
use trackball_io::job::{Job, JobError};

use super::Session;
use super::errands::{Errands, Sequel};
use crate::open::{self, Opened, Opening};
use crate::render::{Fault, SnapshotError};
use crate::state::{Arrival, ModelSource, Notice, Offer};
use crate::store::preferences::Change;
use crate::ui::{FileTask, Interface, PathRejection, Prompt, Replacing, SaveTask};
use crate::window::dialogs::{Answer, Dialog};
use crate::window::display::{Display, Redraw};
use crate::window::loading::{Live, LoadEvent};
use crate::window::saving::{Contents, Saved};

impl Session {
    fn next_sequel(&mut self) -> Option<Result<Sequel, JobError>> {
        [&mut self.open_errands, &mut self.save_errands, &mut self.recording_errands, &mut self.autosave.errands]
            .into_iter()
            .find_map(Errands::next_sequel)
    }

    /// Handles pending messages from all jobs, and requests a frame if any of them needs one.
    pub fn poll(&mut self, interface: &mut Interface, display: &mut Display) {
        let mut needs_frame = false;
        while let Some(sequel) = self.next_sequel() {
            match sequel {
                Ok(sequel) => sequel(self, interface, display),
                Err(error) => self.notify_error(&error.into()),
            }
            needs_frame = true;
        }
        self.preference_writer.poll();
        while let Some(outcome) = self.saving.next_outcome() {
            match outcome {
                Ok(saved) => self.on_saved(saved),
                Err(error) => {
                    self.is_picture_too_large |=
                        matches!(error.downcast_ref(), Some(SnapshotError::Failed(Fault::OutOfMemory)));
                    self.notify_error(&error);
                }
            }
            needs_frame = true;
        }
        // A change to the model's file may come from a save in progress, so reload only once all saves have finished.
        if self.saving.is_idle() {
            self.loading.reload_if_due(display);
        }
        for event in self.loading.poll(display) {
            match event {
                LoadEvent::Previewed => {}
                LoadEvent::Opened(opening, opened) => self.on_opened(&opening, *opened),
                LoadEvent::Failed(opening, error) => self.on_failure(&opening, &error),
                LoadEvent::LodsFailed(error) => self.notify(Notice::warning(format_args!("{error:#}"))),
            }
            needs_frame = true;
        }
        needs_frame |= self.poll_browsing();
        needs_frame |= self.computing.sync(&mut self.state);
        if let Some(answer) = self.dialog.as_ref().and_then(Dialog::answer)
            && let Some(Dialog { task, .. }) = self.dialog.take()
        {
            let is_from_prompt = matches!(task, FileTask::Save(SaveTask::Model(_)));
            match answer {
                // The chosen name may imply another format, so show that format's options and losses first.
                Answer::Chosen(path) if is_from_prompt => {
                    interface.show_prompt(Prompt::new(task, path.display().to_string(), None));
                }
                Answer::NoDialog if is_from_prompt => interface.object(PathRejection::NoDialog),
                Answer::Chosen(path) => self.use_file(task, path, Replacing::Agreed, interface),
                Answer::NoDialog => self.prompt(task, interface),
                Answer::Cancelled => {}
            }
            needs_frame = true;
        }
        if let Some(outcome) = self.listing.as_ref().and_then(Job::outcome) {
            self.listing = None;
            if let Ok(listing) = outcome {
                interface.take_listing(listing);
                needs_frame = true;
            }
        }
        if let Some(error) = self.live.as_ref().and_then(Live::poll) {
            self.notify(Notice::error(format_args!("Reading standard input has stopped: {error}")));
        }
        if let Some(error) = self.live.as_ref().and_then(Live::take_recording_error) {
            self.notify(Notice::error(error));
            needs_frame = true;
        }
        if needs_frame || self.live.as_ref().is_some_and(Live::has_update) {
            display.request(Redraw::IfChanged);
        }
    }

    /// When to poll again, even if no job wakes the loop.
    pub fn next_poll(&self) -> Option<Instant> {
        if self.saving.is_idle() { self.loading.next_reload() } else { None }
    }

    fn on_opened(&mut self, opening: &Opening, opened: Opened) {
        let Opened { action, warnings, next } = opened;
        // Advance the clock, so that playback starts from now and not from the last frame. Autosave the keyframes,
        // since an opened scene replaces them.
        self.tick();
        self.autosave_keys();
        self.state.update(action);
        self.note_opened_while_browsing(opening);
        open::report(opening.path(), &warnings);

        let mut is_recent = true;
        match opening {
            Opening::Model { source: ModelSource::File(path), arrival: Arrival::Changed } => {
                self.notify(Notice::info(format_args!("Reloaded {}.", files::name_of(path))));
                is_recent = false;
            }
            Opening::Model { arrival: Arrival::Exported(_), .. } => self.warn_of_outdated_scene(),
            Opening::Model { arrival, .. } => {
                if let Arrival::Opened(_) = arrival {
                    self.scene_path = None;
                }
                self.queue_warning_notice(&warnings);
            }
            Opening::Scene { path } => {
                self.queue_warning_notice(&warnings);
                self.note_scene_opened(path.clone());
                is_recent = false;
                self.undo_steps_at_scene = self.state.own_work().history.undo_step_count();
            }
            // A log's warnings appear in its summary.
            Opening::Log(_) => {}
            Opening::SecondLog(_) | Opening::FirstRows { .. } => is_recent = false,
        }
        if is_recent && let Some(path) = opening.path() {
            self.preference_writer.note(Change::RecentFile(path.to_owned()));
        }
        if let Some(next) = next {
            self.loading.start(next);
        }
    }

    /// Queues a notice with a file's first warning, so that it does not replace another message.
    fn queue_warning_notice(&mut self, warnings: &[String]) {
        let Some(first) = warnings.first() else { return };
        let others = if warnings.len() > 1 { " The Model group in the panel has the other warnings." } else { "" };
        self.waiting_notices.push_back(Notice::info(format_args!("Opened with a warning: {first}.{others}")));
    }

    fn warn_of_outdated_scene(&mut self) {
        let Some(name) = self.scene_path.as_deref().map(files::name_of) else { return };
        let text = format!(
            "The rotation is now baked into the model’s file, but the scene {name} would apply it again. Save the scene too."
        );
        self.waiting_notices.push_back(Notice::warning(text));
    }

    fn on_failure(&mut self, opening: &Opening, error: &anyhow::Error) {
        if let Some(question) = opening.question_after(error) {
            self.loading.start(question);
            return;
        }
        if self.skip_failed_model(opening, error) {
            return;
        }
        let belongs_to_scene = self.state.loaded_model().unshown_scene_path().is_some();
        match opening {
            Opening::Model { arrival: Arrival::Changed, .. } => {
                self.notify(Notice::info(format_args!("The file changed, but cannot be read yet: {error:#}.")));
            }
            // Load the placeholder model, since the user would mistake the previous model for the scene's.
            Opening::Model { source: ModelSource::File(_), arrival: Arrival::Awaited } if belongs_to_scene => {
                let advice =
                    "The aircraft stands in until you open a file of that name. The scene still refers to the file.";
                self.notify(Notice::error(format_args!("{error:#}. {advice}")));
                self.loading.start(Opening::placeholder());
            }
            Opening::Model { source: ModelSource::File(_), .. } if self.loading.has_no_model() => {
                self.notify_error(error);
                self.loading.start(Opening::placeholder());
            }
            _ => self.notify_error(error),
        }
    }

    pub(super) fn on_saved(&mut self, saved: Saved) {
        let is_other_model = matches!(saved.contents, Contents::Model { overwritten: None, .. });
        self.notify(if is_other_model { saved.notice().offering(Offer::OpenSaved) } else { saved.notice() });
        match saved.contents {
            Contents::Scene(keys) => {
                self.note_scene_saved(keys);
                self.scene_path = Some(saved.path.clone());
                self.preference_writer.note(Change::RecentFile(saved.path));
            }
            Contents::Lesson => self.preference_writer.note(Change::RecentFile(saved.path)),
            Contents::Model { exported, overwritten } => {
                if let Some((shown, version)) = overwritten {
                    self.loading.on_model_overwritten(&shown, exported, version);
                }
                self.saved_model = Some((saved.path, exported.axes));
            }
            Contents::Clipboard(_) | Contents::Other => {}
        }
    }
}
