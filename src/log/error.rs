//! Why a log could not be read.

use std::path::PathBuf;
use std::{fmt, io};

use super::options::Choice;
use crate::job::Cancelled;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {kind}", path.display())]
pub struct LogError {
    pub path: PathBuf,
    pub kind: LogErrorKind,
}

#[derive(Debug)]
pub enum LogErrorKind {
    /// The message says why.
    Unreadable(String),
    /// It can be read in each of these ways.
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
                let width = choices.iter().map(|choice| choice.flags.len()).max().unwrap_or(0);
                for choice in choices {
                    write!(f, "\n  {:width$}   {}", choice.flags, choice.description)?;
                }
                Ok(())
            }
        }
    }
}

impl From<io::Error> for LogErrorKind {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<Cancelled> for LogErrorKind {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
