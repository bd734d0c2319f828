//! A rough likeness of a large file, to show while it is read. It is made of a few thousand places from all over the file.
//!
//! Compressed data has no places to jump to. A 3MF is unpacked and skimmed. A glTF that uses Draco or meshopt has no
//! likeness, since unpacking is most of its reading.

mod lines;
mod normals;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use self::lines::VertexLine;
use super::format::FileStart;
use super::{Format, ModelInput, gltf, ply, stl, threemf};
use crate::files;
use crate::job::Progress;
use crate::mesh::{Attribute, Model};

/// This many points show the shape, and take a few milliseconds to read.
pub(super) const POINT_COUNT: usize = 7000;

/// Fewer points than this show nothing.
const LEAST_POINTS: usize = 500;

/// A file with fewer vertices than this, or a text of fewer bytes, is read too soon to need a likeness.
pub(super) const LARGE_FROM_VERTICES: usize = 150_000;
const LARGE_FROM_BYTES: u64 = 6 << 20;

/// A small file gives `None`. So does any trouble, which reading the file will then report.
pub fn sample_large(path: &Path, progress: &Progress) -> Option<Model> {
    let start = FileStart::read(path).ok()?;
    let format = Format::detect(&start, &files::extension_of(path)).ok()?;
    let mut file = files::open(path).ok()?.file;
    let length = start.file_length;
    let cloud = match format {
        Format::BinaryStl => return stl::preview::sample_large_stl(path, &start.bytes, &mut file, length),
        Format::Ply => match ply::sample(&start.bytes, &mut file)? {
            ply::Sample::Cloud(cloud) => *cloud,
            ply::Sample::InColumns(columns) => lines::sample(&mut file, length, VertexLine::Columns(columns))?,
        },
        Format::Obj => lines::sample(&mut file, length, VertexLine::After("v"))?,
        Format::TextStl => lines::sample(&mut file, length, VertexLine::After("vertex"))?,
        Format::Off => lines::sample(&mut file, length, VertexLine::Columns([0, 1, 2]))?,
        Format::Gltf | Format::Glb => gltf::sample(path, &start.bytes, &mut file, length)?,
        Format::ThreeMf => {
            threemf::sample(&files::read(path).ok()?, POINT_COUNT, &mut ModelInput::new(path, progress))?
        }
    };
    if cloud.positions.len() < LEAST_POINTS {
        return None;
    }
    let mut model = Model::new(cloud, format, Vec::new()).ok()?;
    model.mesh.normals = Attribute::per_vertex(normals::estimated(&model.mesh.positions));
    Some(Model { warnings: Vec::new(), sources: vec![path.to_owned()], ..model })
}

/// Fills `bytes` from this offset of a file.
pub(super) fn read_at(file: &mut File, offset: u64, bytes: &mut [u8]) -> Option<()> {
    file.seek(SeekFrom::Start(offset)).ok()?;
    file.read_exact(bytes).ok()
}
