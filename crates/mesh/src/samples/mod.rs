//! Models and model files for tests, here and in the viewer.

#![allow(clippy::unwrap_used)]

pub mod clouds;
pub mod files;
pub mod scenes;
mod shapes;

pub use clouds::every_cloud;
pub use files::every_format;
pub use shapes::{Magnitude, brick, bumpy_torus, lathed, model, with_stray};
