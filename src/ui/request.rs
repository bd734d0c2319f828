//! What the interface asks the window to do for it, because it needs files.

use std::path::PathBuf;

use crate::log::Options;
use crate::mesh::write::Pivot;
use crate::state::Settings;

/// Something to do with a file that the user names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileTask {
    /// A model, a scene or a log.
    Open,
    CompareLog,
    SaveScene,
    ExportModel(Pivot),
    ExportAnimation,
    Screenshot {
        is_transparent: bool,
    },
}

impl FileTask {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model, a scene or a log",
            Self::CompareLog => "Compare with a second log",
            Self::SaveScene => "Save the scene",
            Self::ExportModel(_) => "Save the model turned, as .stl, .obj, .ply or .glb",
            Self::ExportAnimation => "Export the animation as CSV",
            Self::Screenshot { .. } => "Save a screenshot",
        }
    }

    pub fn writes(self) -> bool {
        !matches!(self, Self::Open | Self::CompareLog)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Ask for the file with the desktop's dialog.
    Browse(FileTask),
    /// Ask for it with a [`Prompt`].
    Prompt(FileTask),
    /// `text` is a path as it was typed or pasted. Unless `may_replace`, an existing file is asked about first.
    Typed {
        task: FileTask,
        text: String,
        may_replace: bool,
    },
    Open(PathBuf),
    ShowAircraft,
    /// Read the ambiguous log again, by the choice at this place.
    ReadLogAs(usize, Options),
    /// The user changed the settings, and may want them so next time.
    Remember(Settings),
    CancelWork,
    Recover,
    DiscardRecovery,
    Quit,
}

/// A field for a path, for desktops that have no dialog service and for people who would rather type.
#[derive(Clone, Debug, PartialEq)]
pub struct Prompt {
    pub task: FileTask,
    pub text: String,
    /// The file that `text` names exists, and the user is asked whether to replace it.
    pub asks_to_replace: bool,
}
