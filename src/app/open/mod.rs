//! Opens a path, for both the window and the commands: detects the file's kind, reads it, builds the action that
//! applies it to the state, and names any file to open next.
//!
//! The window runs each [`Opening`] as a job, and a command runs them one after another.

pub mod log_messages;
mod model_list;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use trackball_io::files::PrintablePath;
use trackball_io::job::Progress;
use trackball_io::{files, text};
use trackball_log::{self as log, Choice, Log, LogError, LogErrorKind};
use trackball_mesh::{self as mesh, Format, Model};

use self::log_messages::WithFlags;
pub use self::model_list::ModelList;
use crate::state::{Action, Arrival, ColumnAction, ColumnPicker, LogAction, LogFile, ModelFile, ModelSource};
use crate::store::scene;

/// Maximum number of unreadable rows in a log that get a warning of their own. Any others are only counted.
const LISTED_BAD_ROWS: usize = 5;

/// The extensions of all the files that can be opened.
pub fn extensions() -> impl Iterator<Item = &'static str> {
    Format::named_by_extensions().flat_map(Format::extensions).copied().chain(log::EXTENSIONS).chain(["json"])
}

/// A request to read a file, with its purpose and the options that apply only to it.
#[derive(Clone, Debug)]
pub enum Opening {
    Model {
        source: ModelSource,
        arrival: Arrival,
    },
    Scene {
        path: PathBuf,
    },
    Log(LogOpening),
    /// A second log, to compare with the log that is already on the timeline.
    SecondLog(LogOpening),
    /// The first rows of a text log, for the user to pick its columns from. `cause` is why it could not be read.
    FirstRows {
        path: PathBuf,
        cause: Option<String>,
    },
}

#[derive(Clone, Debug)]
pub struct LogOpening {
    pub path: PathBuf,
    pub options: log::Options,
    /// The possible interpretations, if the file is known to be ambiguous. In that case `options` holds the options of
    /// one of these interpretations.
    pub choices: Vec<Choice>,
    /// The path of a second log to open after this log and compare with it.
    pub against: Option<PathBuf>,
}

/// The result of reading a file.
#[derive(Debug)]
pub struct Opened {
    /// The action that applies the file's contents to the state.
    pub action: Action,
    /// Warnings about what the reader assumed or skipped.
    pub warnings: Vec<String>,
    /// The file to open next: a scene's model, or the second log of a comparison.
    pub next: Option<Opening>,
}

impl Opening {
    /// Detects whether a file is a scene, a log or a model.
    pub fn of(path: PathBuf) -> Self {
        if scene::is_scene(&path) {
            Self::Scene { path }
        } else if is_log(&path) {
            Self::Log(LogOpening::new(path, log::Options::default()))
        } else {
            let format = Format::likely(&path);
            Self::opened_model(ModelFile::new(path, format))
        }
    }

    /// Removes up to two log files from `paths`, and returns a request to open them. Two logs are opened as a
    /// comparison. A log whose file name suggests ground truth becomes the second log.
    pub fn of_logs_among(paths: &mut Vec<PathBuf>) -> Option<Self> {
        const TRUTH_WORDS: [&str; 5] = ["gt", "ref", "reference", "mocap", "vicon"];
        let is_truth = |path: &PathBuf| {
            let name = files::name_of(path).to_lowercase();
            name.contains("truth")
                || name.split(|letter: char| !letter.is_alphabetic()).any(|word| TRUTH_WORDS.contains(&word))
        };
        let mut logs: Vec<PathBuf> =
            paths.extract_if(.., |path| matches!(Self::of(path.clone()), Self::Log(_))).collect();
        paths.extend(logs.drain(logs.len().min(2)..));
        logs.sort_by_key(is_truth);
        let mut logs = logs.into_iter();
        let first = LogOpening::new(logs.next()?, log::Options::default());
        Some(Self::Log(LogOpening { against: logs.next(), ..first }))
    }

    /// Removes the models and the folders from `paths` and returns them, unless there is only a single model.
    pub fn take_model_list(paths: &mut Vec<PathBuf>) -> Option<Vec<PathBuf>> {
        // The extension is enough here. Opening each of thousands of files would take seconds.
        let is_model =
            |path: &PathBuf| has_model_extension(path) || matches!(Self::of(path.clone()), Self::Model { .. });
        let (models, others): (Vec<PathBuf>, Vec<PathBuf>) = paths.iter().cloned().partition(is_model);
        if models.len() < 2 && !models.iter().any(|path| path.is_dir()) {
            return None;
        }
        *paths = others;
        Some(models)
    }

    pub fn opened_model(file: ModelFile) -> Self {
        Self::Model { source: file.source.clone(), arrival: Arrival::Opened(file) }
    }

    pub fn awaited_model(file: &ModelFile) -> Self {
        Self::Model { source: file.source.clone(), arrival: Arrival::Awaited }
    }

    /// Returns a request for the built-in aircraft model, which is shown when the requested model cannot be read.
    pub fn placeholder() -> Self {
        Self::Model { source: ModelFile::AIRCRAFT.source, arrival: Arrival::Placeholder }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Model { source, .. } => source.path(),
            Self::Scene { path }
            | Self::FirstRows { path, .. }
            | Self::Log(LogOpening { path, .. })
            | Self::SecondLog(LogOpening { path, .. }) => Some(path),
        }
    }

    /// Reads the file without changing any state. This blocks, and is slow for a large file.
    pub fn read(&self, progress: &Progress) -> anyhow::Result<Opened> {
        ::log::info!("reading {self:?}");
        match self {
            Self::Model { source, arrival } => {
                let model = Arc::new(read_model(source, progress)?);
                let warnings = model.warnings.clone();
                Ok(Opened { action: Action::ShowModel { model, arrival: arrival.clone() }, warnings, next: None })
            }
            Self::Scene { path } => {
                let scene::Loaded { scene, warning } = scene::load(path)?;
                let next = Some(Self::awaited_model(&scene.model));
                Ok(Opened { action: Action::Restore(Box::new(scene)), warnings: Vec::from_iter(warning), next })
            }
            Self::Log(opening) => opening.read(progress, LogAction::Open),
            Self::SecondLog(opening) => opening.read(progress, LogAction::Compare),
            Self::FirstRows { path, cause } => {
                let first_rows =
                    log::read_first_rows(path, progress).map_err(|kind| LogError { path: path.clone(), kind })?;
                let picker = Box::new(ColumnPicker::new(path.clone(), first_rows, cause.clone()));
                Ok(Opened {
                    action: Action::PickColumns(ColumnAction::Begin(picker)),
                    warnings: Vec::new(),
                    next: None,
                })
            }
        }
    }

    /// The request with which to ask the user, if reading a log failed for want of an answer. An ambiguous log is read
    /// in its first interpretation, and keeps the others to choose from. If no rotation was found, its first rows are
    /// shown.
    pub fn question_after(&self, error: &anyhow::Error) -> Option<Self> {
        let (Self::Log(opening) | Self::SecondLog(opening)) = self else { return None };
        match &error.downcast_ref::<WithFlags>()?.0.kind {
            // Resolving one ambiguity may reveal another.
            LogErrorKind::Ambiguous(choices) if choices.iter().all(|choice| choice.options != opening.options) => {
                let options = choices.first()?.options.clone();
                let opening = LogOpening { options, choices: choices.clone(), ..opening.clone() };
                Some(if let Self::Log(_) = self { Self::Log(opening) } else { Self::SecondLog(opening) })
            }
            LogErrorKind::NeedsColumns(cause) if matches!(self, Self::Log(_)) && opening.options.columns.is_empty() => {
                Some(Self::FirstRows { path: opening.path.clone(), cause: Some(cause.clone()) })
            }
            _ => None,
        }
    }
}

impl LogOpening {
    pub fn new(path: PathBuf, options: log::Options) -> Self {
        Self { path, options, choices: Vec::new(), against: None }
    }

    fn read(&self, progress: &Progress, action: fn(Box<LogFile>) -> LogAction) -> anyhow::Result<Opened> {
        let Self { path, options, choices, against } = self.clone();
        let log = Arc::new(log::read(&path, &options, progress).map_err(WithFlags)?);
        Ok(Opened {
            warnings: log_warnings(&log),
            next: against.map(|path| Opening::SecondLog(Self::new(path, options.for_second_log(&log.about)))),
            action: Action::Log(action(Box::new(LogFile { path, options, log, choices }))),
        })
    }
}

impl Opened {
    pub fn model(&self) -> Option<&Arc<Model>> {
        match &self.action {
            Action::ShowModel { model, .. } => Some(model),
            _ => None,
        }
    }
}

fn has_model_extension(path: &Path) -> bool {
    let extension = files::extension_of(path);
    Format::named_by_extensions().any(|format| format.extensions().contains(&extension.as_str()))
}

/// Whether a file is a log: a binary recording, or text that is not a 3D model and has a log's extension or rows of
/// numbers.
fn is_log(path: &Path) -> bool {
    let extension = files::extension_of(path);
    let is_named_as_log = log::EXTENSIONS.contains(&extension.as_str()) || extension == "json";
    let is_other_table = || mesh::is_unknown_format(path) && log::read_first_rows(path, &Progress::default()).is_ok();
    (is_named_as_log && !mesh::is_model(path)) || log::is_binary_recording(path) || is_other_table()
}

fn read_model(source: &ModelSource, progress: &Progress) -> anyhow::Result<Model> {
    Ok(match source {
        ModelSource::File(path) => mesh::load(path, progress)?,
        ModelSource::BuiltIn(model) => mesh::load_built_in(*model)?,
    })
}

fn log_warnings(log: &Log) -> Vec<String> {
    let mut warnings = log_messages::warnings(&log.about);
    for bad_row in log.bad_rows.first.iter().take(LISTED_BAD_ROWS) {
        warnings.push(format!("{} {} is left out: {}", log.about.numbering, bad_row.line, bad_row.cause));
    }
    if log.bad_rows.count > LISTED_BAD_ROWS {
        warnings.push(format!("{} rows in total are left out", log.bad_rows.count));
    }
    warnings
}

/// Prints a file's warnings to standard error.
pub fn report(path: Option<&Path>, warnings: &[String]) {
    for warning in warnings {
        match path {
            Some(path) => text::terminal::warn(format_args!("{}: {warning}", path.printable())),
            None => text::terminal::warn(warning),
        }
    }
}

/// Reads a model and prints its warnings, for commands that do not use the viewer's state.
pub fn model(path: &Path) -> anyhow::Result<Model> {
    let model = mesh::load(path, &Progress::default())?;
    report(Some(path), &model.warnings);
    Ok(model)
}

/// Reads a log and prints its warnings, for commands that do not use the viewer's state. The path `-` reads from
/// `piped`.
pub fn log(path: &Path, options: &log::Options, piped: Option<&log::StandardInput>) -> anyhow::Result<Log> {
    let log = match piped {
        Some(piped) if path == Path::new("-") => piped.read(options, &Progress::default()),
        _ => log::read(path, options, &Progress::default()),
    };
    let log = log.map_err(WithFlags)?;
    report(Some(path), &log_warnings(&log));
    let named = if options.role == log::Role::First { &options.stream } else { &options.second_stream };
    let flag = log_messages::stream_flag(options.role);
    if let (None, Some(name), Some(others)) = (named, log.about.stream_name(), log.about.other_streams()) {
        text::terminal::note(format_args!(
            "{}: reading the stream {name}; use {flag} to choose another: {others}",
            path.printable()
        ));
    }
    Ok(log)
}
