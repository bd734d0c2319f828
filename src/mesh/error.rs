//! Why a file could not be read, and where.

use std::fmt::Display;
use std::path::PathBuf;

use crate::job::Cancelled;

/// A fault, and the file that has it.
#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct LoadError {
    pub path: PathBuf,
    pub cause: ModelError,
}

#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    #[error("{0}")]
    Whole(String),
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

    /// The same fault, found inside `outer`.
    pub fn within(self, outer: impl Display) -> Self {
        match self {
            Self::At { place, cause } => Self::At { place: format!("{outer}, {place}"), cause },
            Self::Cancelled(_) => self,
            other => Self::at(outer, other),
        }
    }

    pub(super) fn too_many(count: impl Display, what: &str) -> Self {
        Self::whole(format_args!("it has {count} {what}, and the limit is {} million", super::MAX_ELEMENTS / 1_000_000))
    }
}
