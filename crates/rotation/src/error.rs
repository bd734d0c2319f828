//! Errors for invalid numbers and unknown names.

use std::fmt::Display;

use crate::Form;

/// Maximum number of characters that a message quotes from its input.
const MAX_QUOTED_CHARS: usize = 40;

/// The start of a text, short enough to quote in a message.
pub fn truncated(text: &str) -> String {
    text.chars().take(MAX_QUOTED_CHARS).collect()
}

/// Why some numbers are not a valid rotation.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RotationError {
    /// A NaN or an infinity.
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    /// All four components are zero.
    #[error("a quaternion of length zero is not a rotation")]
    ZeroQuaternion,
    /// An axis or a vector has zero length.
    #[error("an axis or vector of length zero has no direction")]
    ZeroVector,
    /// The matrix is a reflection: its determinant is negative.
    #[error("the matrix is a mirror, not a rotation: its determinant is {determinant:.4}")]
    Mirror {
        /// The determinant of the matrix as it was given.
        determinant: f64,
    },
    /// The matrix is singular, so it has no unique nearest rotation.
    #[error("the matrix is singular (its determinant is zero), so it has no unique nearest rotation")]
    Singular,
    /// A 4 × 4 matrix is not affine.
    #[error("the 4 × 4 matrix is a projection: neither its last row nor its last column is 0 0 0 1")]
    Projection,
    /// The form needs a different number of values.
    #[error("{form} cannot be read from {found} numbers")]
    #[non_exhaustive]
    Count {
        /// The form that was asked for.
        form: Form,
        /// How many numbers were given.
        found: usize,
    },
}

#[doc(hidden)]
pub fn require_finite(values: &[f64]) -> Result<(), RotationError> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(&value) => Err(RotationError::NotFinite(value)),
        None => Ok(()),
    }
}

/// A name that is not one of a fixed set. Its message lists the set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} \"{name}\"; choose from {choices}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    choices: String,
}

impl UnknownName {
    /// Finds the choice whose `Display` text is `name`, ignoring case.
    pub(super) fn find<T: Display, All: Iterator<Item = T>>(
        kind: &'static str,
        name: &str,
        all: fn() -> All,
    ) -> Result<T, Self> {
        all().find(|choice| choice.to_string().eq_ignore_ascii_case(name)).ok_or_else(|| Self::new(kind, name, all()))
    }

    #[doc(hidden)]
    pub fn new(kind: &'static str, name: &str, choices: impl IntoIterator<Item = impl Display>) -> Self {
        let choices: Vec<String> = choices.into_iter().map(|choice| choice.to_string()).collect();
        Self { kind, name: truncated(name), choices: choices.join(", ") }
    }
}
