//! What the session does when one of its jobs has something to say.

use std::time::Instant;

use trackball_io::files;
use trackball_io::job::Job;

use super::Session;
use crate::open::{self, Opened, Opening};
use crate::state::{Arrival, ModelSource, Notice, Offer};
use crate::store::preferences::Change;
use crate::ui::{FileTask, Interface, Objection, Prompt, Replacing, SaveTask};
use crate::window::dialogs::{Answer, Dialog};
use crate::window::display::{Display, Redraw};
use crate::window::loading::{Live, News};
use crate::window::saving::{Contents, Saved};

impl Session {
    /// Takes the messages that have come from all the jobs, and asks for a frame if they call for one.
    pub fn poll(&mut self, interface: &mut Interface, display: &mut Display) {
        let mut needs_frame = false;
        while let Some(done) = self.recovery_tasks.next_outcome() {
            let outcome = done.map_err(anyhow::Error::from).flatten();
            needs_frame |= outcome.is_err();
            self.note_recovery_outcome(outcome);
        }
        self.preference_writer.poll();
        while let Some(outcome) = self.saving.next_outcome() {
            match outcome {
                Ok(saved) => self.note_saved(saved),
                Err(error) => self.tell_error(&error),
            }
            needs_frame = true;
        }
        // A change on disk may be our own, and only the finished save can tell.
        if self.saving.is_idle() {
            self.loading.reload_if_due(display);
        }
        for news in self.loading.poll(display) {
            match news {
                News::Previewed => {}
                News::Opened(opening, opened) => self.take_opened(&opening, *opened),
                News::Failed(opening, error) => self.take_failure(&opening, &error),
                News::Unfinished(error) => self.tell(Notice::warning(format_args!("{error:#}"))),
            }
            needs_frame = true;
        }
        if let Some(answer) = self.dialog.as_ref().and_then(Dialog::answer)
            && let Some(Dialog { task, .. }) = self.dialog.take()
        {
            let is_from_prompt = matches!(task, FileTask::Save(SaveTask::Model(_)));
            match answer {
                // The name may ask for another format, whose choices and losses must be seen first.
                Answer::Chosen(path) if is_from_prompt => {
                    interface.show_prompt(Prompt::new(task, path.display().to_string(), None));
                }
                Answer::NoDialog if is_from_prompt => interface.object(Objection::NoDialog),
                Answer::Chosen(path) => self.use_file(task, path, Replacing::Agreed, interface, display),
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
            self.tell(Notice::error(format_args!("Standard input is no longer read: {error}")));
        }
        if let Some(error) = self.live.as_ref().and_then(Live::take_recording_error) {
            self.tell(Notice::error(error));
            needs_frame = true;
        }
        if needs_frame || self.live.as_ref().is_some_and(Live::has_news) {
            display.request(Redraw::IfChanged);
        }
    }

    /// When to poll again, even if no job wakes the loop.
    pub fn next_poll(&self) -> Option<Instant> {
        if self.saving.is_idle() { self.loading.next_reload() } else { None }
    }

    fn take_opened(&mut self, opening: &Opening, opened: Opened) {
        let Opened { action, warnings, next } = opened;
        // What starts to play must start now, and not at the last frame. And keys that a scene replaces need their copy.
        self.tick();
        self.copy_unsaved_keys();
        self.state.update(action);
        open::report(opening.path(), &warnings);

        let mut is_recent = true;
        match opening {
            Opening::Model { source: ModelSource::File(path), arrival: Arrival::Changed } => {
                self.tell(Notice::info(format_args!("Reloaded {}.", files::name_of(path))));
                is_recent = false;
            }
            Opening::Model { arrival: Arrival::Exported(_), .. } => self.warn_of_outdated_scene(),
            Opening::Model { arrival, .. } => {
                if let Arrival::Opened(_) = arrival {
                    self.scene_path = None;
                }
                self.mention(&warnings);
            }
            Opening::Scene { path } => {
                self.mention(&warnings);
                if let Some(recovery) = &mut self.recovery {
                    is_recent = !recovery.holds(path);
                    recovery.note_opened(path, &self.state);
                }
                self.scene_path = is_recent.then(|| path.clone());
                self.undo_steps_at_scene = self.state.own_history().undo_step_count();
            }
            // A log's warnings stand in its summary.
            Opening::Log(_) => {}
            Opening::SecondLog(_) => is_recent = false,
        }
        if is_recent && let Some(path) = opening.path() {
            self.preference_writer.note(Change::RecentFile(path.to_owned()));
        }
        if let Some(next) = next {
            self.loading.start(next);
        }
    }

    /// Puts a file's first warning in line, so that it hides no other message.
    fn mention(&mut self, warnings: &[String]) {
        let Some(first) = warnings.first() else { return };
        let others = if warnings.len() > 1 { " The Model section of the panel has the other warnings." } else { "" };
        self.waiting_notices.push_back(Notice::info(format_args!("Opened with a warning: {first}.{others}")));
    }

    fn warn_of_outdated_scene(&mut self) {
        let Some(name) = self.scene_path.as_deref().map(files::name_of) else { return };
        let text = format!(
            "The model’s file now holds the turn, but the scene {name} would add it again. Save the scene too."
        );
        self.waiting_notices.push_back(Notice::warning(text));
    }

    fn take_failure(&mut self, opening: &Opening, error: &anyhow::Error) {
        if let Some(first_reading) = opening.first_reading(error) {
            self.loading.start(first_reading);
            return;
        }
        let is_of_scene = self.state.loaded_model().unshown_scene_path().is_some();
        match opening {
            Opening::Model { arrival: Arrival::Changed, .. } => {
                self.tell(Notice::info(format_args!("The file changed, but cannot be read yet: {error:#}.")));
            }
            // A scene must not seem to be about the model that happened to be there.
            Opening::Model { source: ModelSource::File(_), arrival: Arrival::Awaited } if is_of_scene => {
                let sequel = "The aircraft stands in until you open a file of that name. The scene keeps its path.";
                self.tell(Notice::error(format_args!("{error:#}. {sequel}")));
                self.loading.start(Opening::placeholder());
            }
            Opening::Model { source: ModelSource::File(_), .. } if self.loading.has_no_model() => {
                self.tell_error(error);
                self.loading.start(Opening::placeholder());
            }
            _ => self.tell_error(error),
        }
    }

    pub(super) fn note_saved(&mut self, saved: Saved) {
        let is_shown = self.state.loaded_model().path().is_some_and(|shown| files::is_same_file(shown, &saved.path));
        let is_other_model = matches!(saved.contents, Contents::Model(_)) && !is_shown;
        self.tell(if is_other_model { saved.notice().offering(Offer::OpenSaved) } else { saved.notice() });
        match saved.contents {
            Contents::Scene(keys) => {
                if let Some(recovery) = &mut self.recovery {
                    recovery.note_saved(&keys);
                }
                self.start_recovery_tasks();
                self.scene_path = Some(saved.path.clone());
                self.preference_writer.note(Change::RecentFile(saved.path));
            }
            Contents::Model(exported) => {
                self.loading.note_saved_model(&saved.path, exported);
                self.saved_model = Some((saved.path, exported.axes));
            }
            Contents::Other => {}
        }
    }
}
