//! Opens a model file: tells its format from its content, and hands it to that format's reader.
//!
//! The readers are our own because the crates for these formats refuse or misread files that exporters
//! really write: stl_io takes text only after a lower-case `solid `, tobj makes fans of concave polygons
//! and stops at continued lines, and gltf's reader rejects compressed and quantised files.

mod cursor;
mod faces;
mod gltf;
mod graph;
mod mtl;
mod obj;
mod off;
mod ply;
mod source;
mod stl_binary;
mod stl_text;
#[cfg(test)]
mod tests;
mod threemf;

use std::io::Read;
use std::path::Path;

use source::Source;
pub use stl_binary::sample_large_stl;

use super::{LoadError, Model, ModelError};
use crate::files;
use crate::job::Progress;
use crate::text;

/// The extensions of the files that [`load`] reads.
pub const EXTENSIONS: [&str; 7] = ["stl", "obj", "ply", "gltf", "glb", "off", "3mf"];

/// Enough of a file's start to get past its opening comments.
const SNIFFED_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    BinaryStl,
    TextStl,
    Obj,
    Ply,
    Gltf,
    Glb,
    Off,
    ThreeMf,
}

impl Format {
    pub fn name(self) -> &'static str {
        ["binary STL", "text STL", "OBJ", "PLY", "glTF", "GLB", "OFF", "3MF"][self as usize]
    }

    /// By content, and by extension only where the content shows nothing.
    fn detect(start: &[u8], length: u64, extension: &str) -> Result<Self, ModelError> {
        let text = text::plain_text(start);
        let is_text = !text.iter().take(1024).any(|&byte| byte < 9 || (14..26).contains(&byte));
        let first_words = || {
            let lines = text.split(|&byte| byte == b'\n' || byte == b'\r');
            let words = lines.filter_map(|line| line.trim_ascii().split(u8::is_ascii_whitespace).next());
            words.filter(|word| !word.is_empty() && !word.starts_with(b"#")).map(<[u8]>::to_ascii_lowercase)
        };
        let first = first_words().next().unwrap_or_default();
        Ok(match extension {
            _ if length == 0 => return Err(ModelError::whole("the file is empty")),
            _ if stl_binary::is_exact(start, length) => Self::BinaryStl,
            _ if start.starts_with(b"glTF") => Self::Glb,
            _ if start.starts_with(b"PK\x03\x04") => Self::ThreeMf,
            _ if first == b"ply" => Self::Ply,
            _ if off::is_keyword(&first) && extension != "stl" || is_text && off::is_keyword(&first) => Self::Off,
            _ if is_text && first.starts_with(b"{") => Self::Gltf,
            _ if is_text && (first.starts_with(b"solid") || first == b"facet") => Self::TextStl,
            _ if is_text && first_words().any(|word| word == b"v") => Self::Obj,
            _ if start.starts_with(b"version https://git-lfs") => {
                return Err(ModelError::whole(
                    "it is a Git LFS pointer, not the model: fetch the file with git lfs pull",
                ));
            }
            "stl" if is_text => Self::TextStl,
            "stl" => Self::BinaryStl,
            "obj" if is_text => Self::Obj,
            "off" if is_text => Self::Off,
            _ if !is_text && stl_binary::is_plausible(start, length) => Self::BinaryStl,
            known if EXTENSIONS.contains(&known) => {
                let start = text::excerpt(&start[..start.len().min(16)]);
                return Err(ModelError::at_byte(
                    0,
                    format_args!("no {} file begins with {start}", known.to_uppercase()),
                ));
            }
            _ => return Err(ModelError::whole("it is not an STL, OBJ, PLY, glTF, GLB, OFF or 3MF file")),
        })
    }
}

/// Reads a model, and the local files that it refers to.
pub fn load(path: &Path, progress: &Progress) -> Result<Model, LoadError> {
    read_file(path, progress).map_err(|cause| LoadError { path: path.to_owned(), cause })
}

/// Whether a file's content alone shows it to be a model.
pub fn is_model(path: &Path) -> bool {
    let is_json_of_a_model = |start: &[u8]| {
        ["\"asset\"", "\"accessors\"", "\"meshes\""]
            .iter()
            .any(|key| memchr::memmem::find(start, key.as_bytes()).is_some())
    };
    sniff(path).is_ok_and(|(start, length)| match Format::detect(&start, length, "") {
        Ok(Format::Gltf) => is_json_of_a_model(&text::plain_text(&start)),
        format => format.is_ok(),
    })
}

/// A file's first bytes, and its length.
fn sniff(path: &Path) -> std::io::Result<(Vec<u8>, u64)> {
    let files::OpenFile { file, length } = files::open(path)?;
    let mut start = Vec::new();
    file.take(SNIFFED_BYTES).read_to_end(&mut start)?;
    Ok((start, length))
}

/// The built-in model.
pub fn aircraft() -> Result<Model, ModelError> {
    read_bytes(
        include_bytes!("../../../assets/aircraft.obj"),
        Format::Obj,
        Source::new(Path::new(""), &Progress::default()),
    )
}

fn read_file(path: &Path, progress: &Progress) -> Result<Model, ModelError> {
    let (start, length) = sniff(path)?;
    let format = Format::detect(&start, length, &files::extension_of(path))?;
    progress.begin(length);
    let source = Source::new(path, progress);
    if format == Format::BinaryStl {
        // It streams from the disk, because the file is three times the size of its mesh.
        read_bytes(&start, format, source)
    } else {
        read_bytes(&files::read(path)?, format, source)
    }
}

fn read_bytes(bytes: &[u8], format: Format, mut source: Source<'_>) -> Result<Model, ModelError> {
    let mesh = match format {
        Format::BinaryStl => {
            let mesh = stl_binary::read(bytes, &mut source)?;
            return Model::new(mesh, format, source.into_warnings());
        }
        Format::TextStl => stl_text::read(&cursor::clean(bytes), &mut source),
        Format::Obj => obj::read(&cursor::clean(bytes), &mut source),
        Format::Ply => ply::read(&text::plain_text(bytes), &mut source),
        Format::Off => off::read(&cursor::clean(bytes), &mut source),
        Format::Gltf => gltf::read_text(&text::plain_text(bytes), &mut source),
        Format::Glb => gltf::read_binary(bytes, &mut source),
        Format::ThreeMf => threemf::read(bytes, &mut source),
    }?;
    Model::new(mesh, format, source.into_warnings())
}
