//! Opens and saves the paths that the user gives, and suggests paths. Each question to the file system is an errand.

use std::path::{Path, PathBuf};

use trackball_io::files;
use trackball_mesh::write::Target;

use super::Session;
use crate::open::Opening;
use crate::state::{Action, Arrival, ModelAxes, ModelFile, ModelSource, Notice, Source};
use crate::ui::{FileTask, Interface, PathRejection, Prompt, Replacing, SaveTask};
use crate::window::display::Display;
use crate::window::{dialogs, saving};

/// Files that were given together, sorted by what they hold.
struct Sorted {
    /// Several models, or a folder of them, to step through.
    model_list: Option<Vec<PathBuf>>,
    others: Vec<Opening>,
    logs: Option<Opening>,
    has_further_logs: bool,
}

impl Sorted {
    fn of(mut paths: Vec<PathBuf>, known_axes: &[(PathBuf, ModelAxes)]) -> Self {
        let model_list = Opening::take_model_list(&mut paths);
        let logs = Opening::of_logs_among(&mut paths);
        let mut others = Vec::from_iter(paths.into_iter().map(|path| opening_of(path, known_axes)));
        let has_further_logs = others.extract_if(.., |opening| matches!(opening, Opening::Log(_))).count() > 0;
        Self { model_list, others, logs, has_further_logs }
    }
}

/// Like [`Opening::of`], but a model whose axes are already known gets them.
fn opening_of(path: PathBuf, known_axes: &[(PathBuf, ModelAxes)]) -> Opening {
    let known = known_axes.iter().find(|(known, _)| files::is_same_file(known, &path));
    match (Opening::of(path), known) {
        (Opening::Model { arrival: Arrival::Opened(file), .. }, Some(&(_, axes))) => {
            Opening::opened_model(ModelFile { axes, ..file })
        }
        (opening, _) => opening,
    }
}

impl Session {
    /// Opens models, folders of models, scenes and logs.
    pub fn open_paths(&mut self, paths: Vec<PathBuf>) {
        self.state.update(Action::ClearNotice);
        self.waiting_notices.clear();
        let loaded_model = self.state.loaded_model();
        let shown = loaded_model.path().map(|shown| (shown.to_owned(), loaded_model.file().axes));
        let known_axes = Vec::from_iter(shown.into_iter().chain(self.saved_model.clone()));
        self.open_errands
            .run(move || Sorted::of(paths, &known_axes), |sorted, session, _, _| session.open_sorted(sorted));
    }

    fn open_sorted(&mut self, Sorted { model_list, others, logs, has_further_logs }: Sorted) {
        if let Some(models) = model_list {
            self.open_model_list(models);
        }
        for opening in others.into_iter().chain(logs) {
            match opening.path().map(Path::to_owned) {
                Some(path) if self.state.loaded_model().is_sought_by_scene(&path) => {
                    let source = ModelSource::File(path.clone());
                    self.loading.start(Opening::Model { source, arrival: Arrival::Found(path) });
                }
                _ => self.loading.start(opening),
            }
        }
        if has_further_logs {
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

    /// The path that a file dialog or prompt starts with. For opening a file, only the path's folder matters.
    pub(super) fn suggestion(&self, task: FileTask) -> PathBuf {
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
        // A scene's missing model may name a folder that does not exist here, so start beside the scene.
        let beside_scene = loaded_model.unshown_scene_path().zip(self.scene_path.as_deref());
        let beside_scene =
            beside_scene.map(|(model, scene)| scene.with_file_name(model.file_name().unwrap_or_default()));
        let model = match task {
            FileTask::Save(SaveTask::Figure(_) | SaveTask::Errors) | FileTask::CompareLog if log_path.is_some() => {
                log_path
            }
            FileTask::Save(SaveTask::Model(_)) => loaded_model.path(),
            _ => beside_scene.as_deref().or(loaded_model.path()),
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

    /// Uses a path that was typed into the prompt, or shows the prompt again if it cannot be used.
    pub(super) fn use_typed(&mut self, task: FileTask, text: String, replacing: Replacing) {
        let path = dialogs::typed_path(&text, &self.suggestion(task));
        let errands = if matches!(task, FileTask::Save(_)) { &mut self.save_errands } else { &mut self.open_errands };
        errands.run(
            move || (retry_prompt(task, &text, &path), path),
            move |(retry, path), session, interface, _| match retry {
                Some(prompt) => interface.show_prompt(prompt),
                None => session.use_file(task, path, replacing, interface),
            },
        );
    }

    pub(super) fn use_file(&mut self, task: FileTask, path: PathBuf, replacing: Replacing, interface: &mut Interface) {
        match task {
            FileTask::Open => self.open_paths(vec![path]),
            FileTask::CompareLog => self.compare_with(Some(path), None),
            FileTask::Save(task) => self.save(task, path, replacing, interface),
        }
    }

    /// Saves a file, or prompts again if it would overwrite one without the user's consent.
    fn save(&mut self, task: SaveTask, named: PathBuf, replacing: Replacing, interface: &mut Interface) {
        let mut path = named.clone();
        if path.extension().is_none() {
            path.set_extension(self.suggestion(FileTask::Save(task)).extension().unwrap_or_default());
        }
        let rejected =
            move |path: &Path, cause| Prompt::new(FileTask::Save(task), path.display().to_string(), Some(cause));
        if let (SaveTask::Model(_), Some(model)) = (task, self.state.loaded_model().model())
            && Target::named_by(&path, model).is_err()
        {
            return interface.show_prompt(rejected(&path, PathRejection::Format));
        }
        let may_replace = replacing == Replacing::Agreed && path == named;
        self.save_errands.run(
            move || (path.exists(), path),
            move |(exists, path), session, interface, display| match task {
                _ if exists && !may_replace => interface.show_prompt(rejected(&path, PathRejection::Exists)),
                SaveTask::Recording => session.start_recording(path),
                _ => session.write_file(task, path, display),
            },
        );
    }

    pub(super) fn write_file(&mut self, task: SaveTask, path: PathBuf, display: &Display) {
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
