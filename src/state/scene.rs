//! The part of the state that is saved in a file.

use trackball_viewer::rotation::Rotation;

use super::{Document, ModelFile, Settings, TimelineSettings};

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub model: ModelFile,
    pub document: Document,
    pub settings: Settings,
    pub timeline: TimelineSettings,
    /// The rotation `view_from_world`.
    pub viewpoint: Rotation,
}
