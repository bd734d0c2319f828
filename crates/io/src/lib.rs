//! What every other layer needs of the system: safe reads and atomic writes, text decoding, and background jobs.

pub mod files;
pub mod job;
pub mod text;
