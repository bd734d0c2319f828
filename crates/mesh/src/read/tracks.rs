//! Rotation tracks from a model's animations, which can be played as logs.

use std::ops::ControlFlow;
use std::path::Path;

use trackball_io::job::Progress;
use trackball_io::{files, text};
use trackball_rotation::Convention;

use super::clues::FileStart;
use super::source::ModelInput;
use crate::{Format, ModelError};

/// Passes each of a file's tracks to a visitor, until the visitor returns `Break`.
pub type TrackReader = fn(&[u8], &mut ModelInput<'_>, Visitor<'_>) -> Result<(), ModelError>;

pub type Visitor<'a> = &'a mut dyn FnMut(&Track<'_>) -> ControlFlow<()>;

/// The interpolation between a track's keyframes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Easing {
    Slerp,
    Steps,
    /// Cubic spline. Each keyframe's value is stored between its in-tangent and its out-tangent.
    Spline,
}

pub struct Track<'a> {
    pub format: Format,
    /// The convention that has the same axes as the file, if there is one.
    pub convention: Option<Convention>,
    pub animation: String,
    pub animation_index: usize,
    pub node: String,
    pub node_index: usize,
    pub easing: Easing,
    pub key_count: usize,
    /// Returns a keyframe's time in seconds, and its quaternion as x, y, z, w.
    pub key: &'a dyn Fn(usize) -> (f64, [f64; 4]),
}

/// The name of a node or an animation. An unnamed one gets its kind and index, such as `node3`.
pub fn name_or(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() { format!("{kind}{index}") } else { text::short_name(name) }
}

/// Whether a file is of a format that can hold tracks.
pub fn may_have_tracks(path: &Path) -> bool {
    track_reader(path).is_some()
}

fn track_reader(path: &Path) -> Option<TrackReader> {
    let by_content = FileStart::read(path).ok().and_then(|start| start.format_by_content());
    by_content.or_else(|| Format::of_extension(&files::extension_of(path)))?.definition().track_reader
}

pub fn visit_rotation_tracks<E: From<ModelError>>(
    path: &Path,
    progress: &Progress,
    mut visit: impl FnMut(&Track<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let Some(read) = track_reader(path) else { return Ok(()) };
    let bytes = files::read(path).map_err(ModelError::from)?;
    let mut outcome = Ok(());
    read(&bytes, &mut ModelInput::new(path, progress), &mut |track| {
        outcome = visit(track);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    outcome
}
