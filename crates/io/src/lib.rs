//! System helpers for the other crates: safe reads, atomic writes, text decoding and background jobs.

pub mod files;
pub mod job;
pub mod text;
