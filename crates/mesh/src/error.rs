//! Why a file could not be read, and where.

use std::fmt::Display;
use std::path::PathBuf;

use trackball_io::job::Cancelled;

/// An error, and the file that has it.
#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct LoadError {
    pub path: PathBuf,
    pub cause: ModelError,
}

/// What is wrong with a model's file.
#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    /// The error belongs to no one place in the file.
    #[error("{0}")]
    Whole(String),
    /// The error is at a place, such as a line, a byte or a node.
    #[error("{place}: {cause}")]
    At { place: String, cause: String },
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Cancelled(#[from] Cancelled),
}

impl ModelError {
    pub fn whole(cause: impl Display) -> Self {
        Self::Whole(cause.to_string())
    }

    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::At { place: place.to_string(), cause: cause.to_string() }
    }

    pub fn at_byte(offset: usize, cause: impl Display) -> Self {
        Self::at(format_args!("byte {offset}"), cause)
    }

    /// Says that the error was found inside `outer`.
    pub fn within(self, outer: impl Display) -> Self {
        match self {
            Self::At { place, cause } => Self::At { place: format!("{outer}, {place}"), cause },
            Self::Cancelled(_) => self,
            other => Self::at(outer, other),
        }
    }

    /// The error for a model that has more than [`super::MAX_ELEMENTS`] of something.
    pub(super) fn too_many(count: impl Display, what: &str) -> Self {
        Self::whole(format_args!("it has {count} {what}, and the limit is {} million", super::MAX_ELEMENTS / 1_000_000))
    }
}
