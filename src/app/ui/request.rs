//! Requests from the interface to the window, for work that needs files or the desktop.

use std::path::PathBuf;

use trackball_mesh::BuiltIn;

use super::Work;
use crate::headless::{FigureFormat, Framing};
use crate::state::{ExportOptions, Setting, Skip};

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Asks the user for a path with the system's file dialog.
    Browse(FileTask),
    /// Like `Browse`, starting from a typed path.
    BrowseFrom {
        task: FileTask,
        text: String,
    },
    /// Saves the scene to its current file, or asks for a name if it has none.
    SaveScene,
    /// Asks the user for a path with the built-in file prompt.
    Prompt(FileTask),
    /// Carries out `task` on the path `text`, which is exactly as the user typed or pasted it.
    Typed {
        task: FileTask,
        text: String,
        replacing: Replacing,
    },
    /// Lists a folder's contents for the file prompt. `folder` is the path as the user typed it.
    List {
        task: FileTask,
        folder: String,
    },
    Open(PathBuf),
    /// Opens the previous or the next model of the list, or else of the shown model's folder.
    OtherModel(Skip),
    /// Opens the model file that was last exported.
    OpenSaved,
    ShowBuiltIn(BuiltIn),
    /// Reads an ambiguous log again, using the interpretation at this index in its list of choices.
    ReadLogAs(usize),
    /// Like `ReadLogAs`, for the second of two compared logs.
    ReadSecondLogAs(usize),
    /// Shows the first rows of this text log, for the user to pick its columns.
    PickColumns(PathBuf),
    /// Reads a text log from the columns that the user picked.
    ReadColumns {
        path: PathBuf,
        options: Box<trackball_log::Options>,
    },
    /// Opens a table of numbers as a point cloud, although its name suggests a log.
    OpenAsPoints(PathBuf),
    StopRecording,
    /// Plays the stream with this name from the open log file, which has several streams of rotations.
    PlayStream(String),
    /// Compares the current stream with the stream of this name in the same log file, which is drawn as a translucent
    /// ghost.
    CompareStream(String),
    /// Opens the animation in the model's own file as a log, and plays it.
    PlayAnimation,
    /// Stores a setting that the user chose, for the next run.
    Remember(Setting),
    CopyPicture(Framing),
    SwitchFullScreen,
    Cancel(Work),
    Recover,
    DiscardRecovery,
    Quit,
}

/// Whether the user has agreed to replace a file that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replacing {
    AskFirst,
    Agreed,
}

/// The purpose for which the user is asked for a file path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileTask {
    /// Opens a model, a scene or a log.
    Open,
    CompareLog,
    Save(SaveTask),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SaveTask {
    Scene,
    Model(ExportOptions),
    Animation,
    Picture(Framing),
    Gif(Framing),
    Figure(FigureFormat),
    /// The rotation error between two compared logs, as CSV.
    Errors,
    /// A live stream's samples, written as CSV from now until recording stops.
    Recording,
}

impl FileTask {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model, a scene or a log",
            Self::CompareLog => "Compare with a second log",
            Self::Save(SaveTask::Scene) => "Save the scene",
            Self::Save(SaveTask::Model(_)) => "Export the model",
            Self::Save(SaveTask::Animation) => "Save the keyframes’ motion as CSV",
            Self::Save(SaveTask::Picture(_)) => "Save the picture as PNG",
            Self::Save(SaveTask::Gif(_)) => "Save the animation as GIF",
            Self::Save(SaveTask::Figure(_)) => "Save the plot, as .png or .svg",
            Self::Save(SaveTask::Errors) => "Save the error as CSV",
            Self::Save(SaveTask::Recording) => "Record the stream as CSV",
        }
    }
}
