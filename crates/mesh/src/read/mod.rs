//! Opens a model file: detects its format from its content, and calls that format's reader.
//!
//! Most readers are our own because the crates for these formats reject or misread real exporters' files: stl_io
//! accepts text only after a lower-case `solid `, tobj fan-triangulates concave polygons and stops at continued lines,
//! and gltf's reader rejects compressed and quantised files.

mod batches;
pub(super) mod clues;
pub(super) mod collada;
pub(super) mod cursor;
pub(super) mod detect;
mod faces;
pub(super) mod fbx;
mod foreign;
pub(super) mod gltf;
mod graph;
pub(super) mod las;
pub(super) mod locator;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod pcd;
pub(super) mod ply;
mod rows;
pub(super) mod sample;
pub(super) mod scalar;
pub(super) mod source;
pub(super) mod stl;
mod sweep;
#[cfg(test)]
pub(super) mod tests;
pub(super) mod threemf;
pub(super) mod tracks;
mod unpacking;
pub(super) mod xyz;

use std::path::Path;

use glam::DVec3;
use trackball_io::files::{self, Stamp};
use trackball_io::job::Progress;

use self::clues::{Clues, FileStart};
use self::source::ModelInput;
use super::model::FilePosition;
use super::{BuiltIn, Extra, Format, LoadError, Mesh, Model, ModelError, references};

type ReadFn = fn(&[u8], &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError>;

/// A format's reader. The variants differ in their input.
#[derive(Clone, Copy)]
pub(super) enum Reader {
    Bytes(ReadFn),
    /// A reader that receives the whole file as plain text, with Unicode spaces replaced by ASCII ones.
    Text(ReadFn),
    /// A reader that receives only the first bytes, and streams the rest itself, because the file is several times the
    /// size of its mesh.
    Streaming(fn(&[u8], &mut ModelInput<'_>) -> Result<FileMesh, ModelError>),
}

/// A mesh whose positions have the file's own precision.
pub(super) enum FileMesh {
    Single(Mesh),
    Double(Mesh<DVec3>),
}

/// Reads a model, and the local files that it refers to.
pub fn load(path: &Path, progress: &Progress) -> Result<Model, LoadError> {
    read_file(path, progress).map_err(|cause| LoadError { path: path.to_owned(), cause })
}

/// Whether a file's content identifies it as a model, whatever its extension.
pub fn is_model(path: &Path) -> bool {
    FileStart::read(path).is_ok_and(|start| start.format_by_content().is_some())
}

/// Whether neither a file's name nor its content belongs to any 3D format, supported or not.
pub fn is_unknown_format(path: &Path) -> bool {
    let extension = files::extension_of(path);
    let is_unknown = |start: FileStart| {
        foreign::refusal(&Clues::of(&start, &extension)).is_none() && Format::detect(&start, &extension).is_err()
    };
    Format::of_extension(&extension).is_none() && FileStart::read(path).is_ok_and(is_unknown)
}

pub fn load_built_in(model: BuiltIn) -> Result<Model, ModelError> {
    let progress = Progress::default();
    let mut source = ModelInput::new(Path::new(""), &progress);
    let mesh = obj::read(model.as_obj(), &mut source)?;
    Model::new(mesh, Format::Obj, source.into_notes().warnings)
}

fn read_file(path: &Path, progress: &Progress) -> Result<Model, ModelError> {
    // Record the file's metadata first, so that a change made during reading is detected later.
    let stamp = Stamp::of(path).ok();
    let start = FileStart::read(path)?;
    let format = Format::detect(&start, &files::extension_of(path))?;
    (format.definition().check_start)(&start.bytes)?;
    progress.begin(start.file_length);
    let mut source = ModelInput::new(path, progress);
    source.note_file(path);
    // Each arm frees the file's bytes before the model is built, which lowers peak memory.
    let mesh = match format.definition().reader {
        Reader::Bytes(read) => FileMesh::Double(read(&files::read(path)?, &mut source)?),
        Reader::Text(read) => FileMesh::Double(read(&cursor::clean(&files::read(path)?), &mut source)?),
        Reader::Streaming(read) => read(&start.bytes, &mut source)?,
    };
    let model = match mesh {
        FileMesh::Single(mesh) => finish(mesh, format, source)?,
        FileMesh::Double(mesh) => finish(mesh, format, source)?,
    };
    Ok(Model { stamp, ..model })
}

fn finish<P: FilePosition>(mesh: Mesh<P>, format: Format, source: ModelInput<'_>) -> Result<Model, ModelError> {
    let mut notes = source.into_notes();
    let vertex_count = mesh.positions.len();
    let mut model = Model::new(mesh, format, notes.warnings)?;
    if !model.mesh.is_cloud() && model.mesh.positions.len() < vertex_count {
        notes.extras.push(Extra::LoosePoints);
    }
    model.caveats = notes.caveats;
    model.custom_unit_metres = notes.custom_unit_metres;
    model.outside_files = references::outside_files(&notes.files);
    model.geometry_files = notes.geometry_files;
    model.sources = notes.files;
    model.has_rotation_tracks = notes.has_rotation_tracks;
    model.length_unit = notes.length_unit.or(format.default_axes().length_unit);
    model.stated_axes = notes.stated_axes;
    model.extras = notes.extras;
    Ok(model)
}
