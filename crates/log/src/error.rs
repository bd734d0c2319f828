//! Why a log could not be read.

use std::path::PathBuf;
use std::{fmt, io};

use trackball_io::job::Cancelled;
use trackball_mesh::ModelError;

use super::options::Choice;

/// Maximum number of choices in an error message.
const MAX_CHOICES_LISTED: usize = 200;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {kind}", path.display())]
pub struct LogError {
    pub path: PathBuf,
    pub kind: LogErrorKind,
}

#[derive(Debug)]
pub enum LogErrorKind {
    /// Holds the reason.
    Unreadable(String),
    /// The log has several valid interpretations, and the user must pick one.
    Ambiguous(Vec<Choice>),
    Cancelled,
}

impl fmt::Display for LogErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(cause) => f.write_str(cause),
            Self::Cancelled => Cancelled.fmt(f),
            Self::Ambiguous(choices) => {
                f.write_str("it can be read in several ways; add the options for the right one:")?;
                let (choices, more) = choices.split_at(choices.len().min(MAX_CHOICES_LISTED));
                let width = choices.iter().map(|choice| choice.flags.len()).max().unwrap_or(0);
                for choice in choices {
                    write!(f, "\n  {:width$}   {}", choice.flags, choice.description)?;
                }
                if more.is_empty() { Ok(()) } else { write!(f, "\nand {} more", more.len()) }
            }
        }
    }
}

impl From<io::Error> for LogErrorKind {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<String> for LogErrorKind {
    fn from(cause: String) -> Self {
        Self::Unreadable(cause)
    }
}

impl From<ModelError> for LogErrorKind {
    fn from(error: ModelError) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<Cancelled> for LogErrorKind {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
