//! The user's work.

use trackball_viewer::rotation::Rotation;

use super::{Keys, Pose};

/// What undo takes back.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    pub pose: Pose,
    /// A pinned orientation stays as a ghost, to measure from.
    pub reference: Option<Rotation>,
    pub keys: Keys,
}
