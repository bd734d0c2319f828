//! Handles the user's requests that involve files.

use std::path::{Path, PathBuf};

use trackball_io::files;
use trackball_io::job::{Job, Load};
use trackball_log as log;
use trackball_mesh::Format;
use trackball_mesh::write::Target;

use super::Session;
use crate::open::{LogOpening, Opening};
use crate::state::{Action, Arrival, ModelFile, ModelSource, Notice, Source};
use crate::store::Recovery;
use crate::store::preferences::Change;
use crate::ui::{FileTask, Interface, Listing, PathRejection, Prompt, Replacing, Request, SaveTask, Work};
use crate::window::dialogs::{self, Dialog};
use crate::window::display::Display;
use crate::window::saving;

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
                let path = dialogs::typed_path(&text, &self.suggestion(task));
                match retry_prompt(task, &text, &path) {
                    Some(prompt) => interface.show_prompt(prompt),
                    None => self.use_file(task, path, replacing, interface, display),
                }
            }
            Request::List { task, folder } => {
                let path = dialogs::typed_path(if folder.is_empty() { "." } else { &folder }, &self.suggestion(task));
                let list = move |_: &_| Listing {
                    folder,
                    entries: files::list(&path).map_err(|error| error.kind().to_string()),
                };
                self.listing = Some(Job::start(Load::Waiting, &self.waker, list));
            }
            Request::Open(path) => self.open_path(path),
            Request::OtherModel(skip) => self.open_other_model(skip),
            Request::OpenSaved => {
                if let Some((path, _)) = &self.saved_model {
                    self.open_path(path.clone());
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
            Request::Recover => {
                if let Some(copy) = self.recovery.as_mut().and_then(Recovery::offer) {
                    self.loading.start(Opening::Scene { path: copy.to_owned() });
                }
            }
            Request::DiscardRecovery => {
                if let Some(recovery) = &mut self.recovery {
                    recovery.discard_offered();
                }
                self.offer_recovery();
            }
            Request::Browse(_) | Request::BrowseFrom { .. } | Request::Typed { .. } => {}
            // `App::draw_frame` handles these.
            Request::Quit | Request::SwitchFullScreen => {}
        }
    }

    /// Opens files that were dropped together. Several models, or a folder of them, become a list to step through.
    pub fn open_paths(&mut self, mut paths: Vec<PathBuf>) {
        if let Some(models) = Opening::take_model_list(&mut paths) {
            self.open_model_list(models);
        }
        let logs = Opening::of_logs_among(&mut paths);
        let further_logs = paths.extract_if(.., |path| matches!(Opening::of(path.clone()), Opening::Log(_))).count();
        self.state.update(Action::ClearNotice);
        for path in paths {
            self.open_path(path);
        }
        if let Some(logs) = logs {
            self.loading.start(logs);
        }
        if further_logs > 0 {
            self.notify(Notice::warning("Only two logs can be open at once, so the others were ignored."));
        }
    }

    /// Opens files from the Finder. The launch file arrives just after start-up, and must not clear start-up notices.
    pub fn open_paths_keeping_notices(&mut self, paths: Vec<PathBuf>) {
        let mut kept = Vec::new();
        if self.state.loaded_model().path().is_none() {
            kept.extend(self.state.notice().cloned().into_iter().chain(self.waiting_notices.drain(..)));
        }
        self.open_paths(paths);
        self.waiting_notices.extend(kept);
    }

    /// Opens a model, a scene or a log.
    pub fn open_path(&mut self, path: PathBuf) {
        self.state.update(Action::ClearNotice);
        self.waiting_notices.clear();
        let loaded_model = self.state.loaded_model();
        if loaded_model.is_sought_by_scene(&path) {
            self.loading
                .start(Opening::Model { source: ModelSource::File(path.clone()), arrival: Arrival::Found(path) });
            return;
        }
        // If this is the displayed file or the last exported one, reuse the axes that are already known for it.
        let shown = loaded_model.path().map(|shown| (shown, loaded_model.file().axes));
        let saved = self.saved_model.as_ref().map(|(saved, axes)| (saved.as_path(), *axes));
        let known = shown.into_iter().chain(saved).find(|(known, _)| files::is_same_file(known, &path));
        let opening = match (Opening::of(path), known) {
            (Opening::Model { arrival: Arrival::Opened(file), .. }, Some((_, axes))) => {
                Opening::opened_model(ModelFile { axes, ..file })
            }
            (opening, _) => opening,
        };
        self.loading.start(opening);
    }

    /// The path that a file dialog or prompt starts with. For opening a file, only the path's folder matters.
    fn suggestion(&self, task: FileTask) -> PathBuf {
        if let (FileTask::Save(SaveTask::Scene), Some(scene)) = (task, &self.scene_path)
            && self.state.timeline().example().is_none()
        {
            return std::path::absolute(scene).unwrap_or_else(|_| scene.clone());
        }
        let loaded_model = self.state.loaded_model();
        let log_path = match self.state.timeline().source() {
            Source::Recording(recording) => Some(recording.path.as_path()),
            _ => None,
        };
        let model = match task {
            FileTask::Save(SaveTask::Figure(_) | SaveTask::Errors) | FileTask::CompareLog if log_path.is_some() => {
                log_path
            }
            FileTask::Save(SaveTask::Model(_)) => loaded_model.path(),
            _ => loaded_model
                .unshown_scene_path()
                .filter(|path| path.parent().is_some_and(Path::is_dir))
                .or(loaded_model.path()),
        };
        let built_in = match loaded_model.file().source {
            ModelSource::BuiltIn(model) => format!("{}.obj", model.name()),
            ModelSource::File(_) => String::new(),
        };
        // The Finder starts programs in the root folder, which is not writable.
        let is_in_root = std::env::current_dir().is_ok_and(|folder| folder.parent().is_none());
        let built_in = if is_in_root { dirs::home_dir().unwrap_or_default().join(built_in) } else { built_in.into() };
        let model = model.unwrap_or(&built_in);
        let model = std::path::absolute(model).unwrap_or_else(|_| model.to_owned());
        match task {
            FileTask::Save(task) => saving::suggestion(task, &model, &self.state),
            FileTask::Open | FileTask::CompareLog => model,
        }
    }

    pub(super) fn prompt(&self, task: FileTask, interface: &mut Interface) {
        let mut path = self.suggestion(task);
        if !matches!(task, FileTask::Save(_)) {
            // With an empty name, the path ends in a separator.
            path.set_file_name("");
        }
        interface.show_prompt(Prompt::new(task, path.display().to_string(), None));
    }

    pub(super) fn use_file(
        &mut self,
        task: FileTask,
        path: PathBuf,
        replacing: Replacing,
        interface: &mut Interface,
        display: &mut Display,
    ) {
        match task {
            FileTask::Open => self.open_path(path),
            FileTask::CompareLog => {
                self.compare_with(Some(path), None);
            }
            FileTask::Save(task) => self.save(task, path, replacing, interface, display),
        }
    }

    /// Saves a file, or prompts again if it would overwrite one without the user's consent.
    fn save(
        &mut self,
        task: SaveTask,
        named: PathBuf,
        replacing: Replacing,
        interface: &mut Interface,
        display: &mut Display,
    ) {
        let mut path = named.clone();
        if path.extension().is_none() {
            path.set_extension(self.suggestion(FileTask::Save(task)).extension().unwrap_or_default());
        }
        if let (SaveTask::Model(_), Some(model)) = (task, self.state.loaded_model().model())
            && Target::named_by(&path, model).is_err()
        {
            let text = path.display().to_string();
            interface.show_prompt(Prompt::new(FileTask::Save(task), text, Some(PathRejection::Format)));
            return;
        }
        let may_replace = replacing == Replacing::Agreed && path == named;
        if path.exists() && !may_replace {
            let text = path.display().to_string();
            interface.show_prompt(Prompt::new(FileTask::Save(task), text, Some(PathRejection::Exists)));
            return;
        }
        if task == SaveTask::Recording {
            return self.start_recording(&path);
        }
        self.write_file(task, path, display);
    }

    fn write_file(&mut self, task: SaveTask, path: PathBuf, display: &mut Display) {
        self.loading.postpone_reload();
        // Drawing shows a progress bar instead of this notice.
        if !matches!(task, SaveTask::Gif(_) | SaveTask::Picture(_)) {
            self.notify(Notice::info(format_args!("Saving {}…", path.display())));
        }
        if let Err(error) = self.saving.start(task, path, &self.state, display) {
            self.notify_error(&error);
        }
    }
}

/// Returns the prompt to show again if a typed path cannot be used. If the path is a folder, the prompt moves into it,
/// unless the folder is a ROS bag to open.
fn retry_prompt(task: FileTask, text: &str, path: &Path) -> Option<Prompt> {
    let is_bag = || matches!(task, FileTask::Open | FileTask::CompareLog) && path.join("metadata.yaml").exists();
    if path.is_dir() && !is_bag() {
        return Some(Prompt::new(task, path.join("").display().to_string(), None));
    }
    let has_folder = path.parent().is_none_or(|folder| folder.as_os_str().is_empty() || folder.is_dir());
    let rejection = match task {
        _ if !has_folder => PathRejection::NoFolder,
        FileTask::Open | FileTask::CompareLog if matches!(path.try_exists(), Ok(false)) => PathRejection::Missing,
        _ => return None,
    };
    Some(Prompt::new(task, text.trim().to_owned(), Some(rejection)))
}
