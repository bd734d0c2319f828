//! Serialisation of the state: scenes, preferences and unsaved keyframes on disk, and the pose as a line of JSON.

pub mod animation;
mod paths;
pub mod preferences;
pub mod readout;
mod recovery;
pub mod scene;
#[cfg(test)]
mod tests;

pub use paths::from_file_url;
pub use recovery::{KeyWatch, Recovery};
