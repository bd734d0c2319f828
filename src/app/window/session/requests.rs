//! Passes each of the user's requests to the part of the session that handles it.

use trackball_io::files;
use trackball_io::job::{Job, Load};
use trackball_log as log;
use trackball_mesh::Format;

use super::Session;
use crate::open::{LogOpening, Opening};
use crate::state::{Action, ModelFile, Notice, Source, TaskAction};
use crate::store::preferences::Change;
use crate::ui::{FileTask, Interface, Listing, Request, SaveTask, Work};
use crate::window::dialogs::{self, Dialog};
use crate::window::display::Display;

impl Session {
    pub fn handle(&mut self, request: Request, interface: &mut Interface, display: &mut Display) {
        match request {
            Request::Browse(task) if self.dialog.is_none() => {
                self.dialog = Some(Dialog::open(task, &self.suggestion(task), display.window(), &self.waker));
            }
            Request::BrowseFrom { task, text } if self.dialog.is_none() => {
                let typed = dialogs::typed_path(&text, &self.suggestion(task));
                self.dialog = Some(Dialog::open(task, &typed, display.window(), &self.waker));
            }
            Request::SaveScene => match (self.scene_path.clone(), self.state.timeline().source()) {
                // Save without a dialog only if the timeline shows the user's keyframes. While it shows a lesson or a
                // log, saving could overwrite the keyframes in the scene file.
                (Some(path), Source::Keys) => self.write_file(SaveTask::Scene, path, display),
                _ => self.handle(Request::Browse(FileTask::Save(SaveTask::Scene)), interface, display),
            },
            Request::Prompt(task) => self.prompt(task, interface),
            Request::Typed { task, text, replacing } if !text.trim().is_empty() => {
                self.use_typed(task, text, replacing)
            }
            Request::List { task, folder } => {
                let path = dialogs::typed_path(if folder.is_empty() { "." } else { &folder }, &self.suggestion(task));
                let list = move |_: &_| Listing {
                    folder,
                    entries: files::list(&path).map_err(|error| error.kind().to_string()),
                };
                self.listing = Some(Job::start(Load::Waiting, &self.waker, list));
            }
            Request::Open(path) => self.open_paths(vec![path]),
            Request::OtherModel(skip) => self.open_other_model(skip),
            Request::OpenSaved => {
                if let Some((path, _)) = &self.saved_model {
                    self.open_paths(vec![path.clone()]);
                }
            }
            Request::ShowBuiltIn(model) => {
                self.waiting_notices.clear();
                self.loading.start(Opening::opened_model(ModelFile::built_in(model)));
            }
            Request::ReadLogAs(choice) => self.read_log_as(choice),
            Request::ReadSecondLogAs(choice) => self.read_second_log_as(choice),
            Request::PickColumns(path) => self.loading.start(Opening::FirstRows { path, cause: None }),
            Request::ReadColumns { path, options } => self.loading.start(Opening::Log(LogOpening::new(path, *options))),
            Request::OpenAsPoints(path) => self.loading.start(Opening::opened_model(ModelFile::new(path, Format::Xyz))),
            Request::StopRecording => self.stop_recording(),
            Request::PlayStream(name) => self.play_stream(name),
            Request::CompareStream(name) => self.compare_with(None, Some(name)),
            Request::PlayAnimation => {
                if let Some(path) = self.state.loaded_model().path() {
                    self.loading.start(Opening::Log(LogOpening::new(path.to_owned(), log::Options::default())));
                }
            }
            Request::Remember(setting) => self.preference_writer.note(Change::Setting(setting)),
            Request::CopyPicture(framing) => {
                if let Err(error) = self.saving.copy_picture(framing, &self.state, display) {
                    self.notify_error(&error);
                }
            }
            Request::Cancel(Work::Drawing) => {
                self.saving.cancel_drawing();
                self.notify(Notice::info("Cancelled. Nothing was saved."));
            }
            Request::Cancel(Work::Opening) => {
                self.loading.cancel();
                // Load the placeholder model, since the user would mistake the previous model for the scene's.
                if self.loading.has_no_model() || self.state.loaded_model().unshown_scene_path().is_some() {
                    self.loading.start(Opening::placeholder());
                }
            }
            Request::Cancel(Work::Computing) => {
                if let Some(task) = self.computing.awaited_task() {
                    self.state.update(Action::Task(TaskAction::Cancel(task)));
                    self.notify(Notice::info("Cancelled. Nothing was changed."));
                }
            }
            Request::Recover => self.recover(),
            Request::DiscardRecovery => self.discard_recovery(),
            Request::Browse(_) | Request::BrowseFrom { .. } | Request::Typed { .. } => {}
            // `App::draw_frame` handles these.
            Request::Quit | Request::SwitchFullScreen => {}
        }
    }
}
