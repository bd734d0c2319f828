//! Opens a model file: tells its format from its content, and hands it to that format's reader.
//!
//! The readers are our own because the crates for these formats refuse or misread files that exporters
//! really write: stl_io takes text only after a lower-case `solid `, tobj makes fans of concave polygons
//! and stops at continued lines, and gltf's reader rejects compressed and quantised files.

mod cursor;
mod faces;
mod format;
mod gltf;
mod graph;
mod obj;
mod off;
mod ply;
mod sample;
mod source;
mod stl;
#[cfg(test)]
pub(super) mod tests;
mod threemf;
mod unpacking;

use std::path::Path;

use format::FileStart;
pub use format::{EXTENSIONS, Format, UsualAxes};
pub use gltf::{Easing, Track, visit_rotation_tracks};
pub use sample::sample_large;
use source::ModelInput;

use super::model::FilePosition;
use super::{BuiltIn, LoadError, Mesh, Model, ModelError};
use crate::files;
use crate::job::Progress;
use crate::text;

/// Reads a model, and the local files that it refers to.
pub fn load(path: &Path, progress: &Progress) -> Result<Model, LoadError> {
    read_file(path, progress).map_err(|cause| LoadError { path: path.to_owned(), cause })
}

/// Whether a file's content alone shows it to be a model.
pub fn is_model(path: &Path) -> bool {
    FileStart::read(path).is_ok_and(|start| start.is_model())
}

pub fn is_gltf(path: &Path) -> bool {
    let is_gltf =
        |start: FileStart| start.is_model() && matches!(Format::detect(&start, ""), Ok(Format::Gltf | Format::Glb));
    files::extension_of(path) == "gltf" || FileStart::read(path).is_ok_and(is_gltf)
}

pub fn load_built_in(model: BuiltIn) -> Result<Model, ModelError> {
    read_bytes(model.as_obj(), Format::Obj, ModelInput::new(Path::new(""), &Progress::default()))
}

fn read_file(path: &Path, progress: &Progress) -> Result<Model, ModelError> {
    let start = FileStart::read(path)?;
    let format = Format::detect(&start, &files::extension_of(path))?;
    progress.begin(start.file_length);
    let mut source = ModelInput::new(path, progress);
    source.note_file(path);
    if format == Format::Obj
        && let Some(mesh) = obj::read_large(&mut source)?
    {
        return finish(mesh, format, source);
    }
    if format == Format::BinaryStl {
        // Its reader streams the rest from the disk, because the file is three times the size of its mesh.
        read_bytes(&start.bytes, format, source)
    } else {
        read_bytes(files::read(path)?, format, source)
    }
}

fn read_bytes(file: impl AsRef<[u8]>, format: Format, mut source: ModelInput<'_>) -> Result<Model, ModelError> {
    let bytes = file.as_ref();
    let mesh = match format {
        Format::BinaryStl => {
            // Only this reader gives positions in `f32`.
            let mesh = stl::binary::read(bytes, &mut source)?;
            return finish(mesh, format, source);
        }
        Format::TextStl => stl::text::read(&cursor::clean(bytes), &mut source)?,
        Format::Obj => obj::read(&cursor::clean(bytes), &mut source)?,
        Format::Ply => ply::read(&text::plain_text(bytes), &mut source)?,
        Format::Off => off::read(&cursor::clean(bytes), &mut source)?,
        Format::Gltf => gltf::read_text(&text::plain_text(bytes), &mut source)?,
        Format::Glb => gltf::read_binary(bytes, &mut source)?,
        Format::ThreeMf => threemf::read(bytes, &mut source)?,
    };
    // Freeing the file first lowers the peak of memory.
    drop(file);
    finish(mesh, format, source)
}

fn finish<P: FilePosition>(mesh: Mesh<P>, format: Format, source: ModelInput<'_>) -> Result<Model, ModelError> {
    let notes = source.into_notes();
    let mut model = Model::new(mesh, format, notes.warnings)?;
    model.sources = notes.files;
    model.has_rotation_tracks = notes.has_rotation_tracks;
    model.length_unit = notes.length_unit.or(format.usual_axes().length_unit);
    Ok(model)
}
