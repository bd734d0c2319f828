//! Scenes, preferences and unsaved keys, to and from disk.

mod preferences;
pub mod readout;
mod recovery;
mod scene;
#[cfg(test)]
mod tests;

pub use preferences::Preferences;
pub use recovery::Recovery;
pub use scene::{SceneFile, is_scene};
