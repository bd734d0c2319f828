//! Wavefront OBJ: polygons, with vertex colours, texture coordinates, normals and materials.

pub mod mtl;
mod piece;
mod streaming;

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;
use trackball_io::job::Progress;
use trackball_io::{files, text};
use trackball_rotation::Axis;

use self::mtl::UvTransform;
use self::piece::{ABSENT, Counts, Piece, VertexColour};
use super::FileMesh;
use super::batches::BATCH_BYTES;
use super::cursor::{self, Cursor};
use super::faces::{Origins, Triangulation};
use super::source::ModelInput;
use crate::material::{BYTE_CHANNEL_THRESHOLD, OPAQUE, to_byte};
use crate::stated_axes::frame_with_up;
use crate::{Attribute, Extra, Mesh, ModelError, Rgba, WHITE};

/// Number of pieces per core in each parallel batch. Batching avoids holding all of the file's numbers twice.
const PIECES_PER_CORE: usize = 8;

pub fn read(text: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    into_mesh(parse(text, source.progress)?, source)
}

pub(crate) fn read_file(start: &[u8], source: &mut ModelInput<'_>) -> Result<FileMesh, ModelError> {
    // Tinkercad names itself on the first line, and unlike most exporters it keeps z up.
    if memchr::memmem::find(text::first_line(start).0, b"Tinkercad").is_some() {
        source.note_frame(frame_with_up(Axis::Z));
    }
    Ok(FileMesh::Double(match read_large(source)? {
        Some(mesh) => mesh,
        None => read(&cursor::clean(&files::read(source.path)?), source)?,
    }))
}

/// Parses a large file without keeping all its text in memory. Returns `None` if the file is small or has an error, and
/// [`read`] then parses it in the ordinary way.
fn read_large(source: &mut ModelInput<'_>) -> Result<Option<Mesh<DVec3>>, ModelError> {
    let files::OpenFile { file, length } = files::open(source.path)?;
    if length < BATCH_BYTES as u64 {
        return Ok(None);
    }
    let Some(parsed) = streaming::parse(file, BATCH_BYTES, source.progress) else {
        source.progress.check()?;
        source.progress.begin(length);
        return Ok(None);
    };
    into_mesh(parsed, source).map(Some)
}

/// Parses all the pieces of the text, and joins them into one.
fn parse(text: &[u8], progress: &Progress) -> Result<Piece, ModelError> {
    let (pieces, in_file) = split_and_count(text, Counts::default());
    let mut whole = Piece::default();
    parse_into(&mut whole, text, &pieces, in_file, progress)?;
    Ok(whole)
}

/// A piece of the file that is not yet parsed, with the numbers of positions, UVs and normals before it. Those are
/// needed to resolve negative (relative) indices.
struct Unparsed {
    range: Range<usize>,
    before: Counts,
}

/// Splits a text into pieces for parallel parsing. Also returns the numbers of positions, UVs and normals up to its
/// end.
fn split_and_count(text: &[u8], mut before: Counts) -> (Vec<Unparsed>, Counts) {
    let ranges = cursor::pieces(text);
    let counts: Vec<Counts> =
        ranges.par_iter().map(|range| Counts::of_piece(Cursor::new(text, range.clone()))).collect();
    let mut pieces = Vec::new();
    for (range, of_piece) in ranges.into_iter().zip(counts) {
        pieces.push(Unparsed { range, before });
        before = before.plus(of_piece);
    }
    (pieces, before)
}

fn parse_into(
    whole: &mut Piece,
    text: &[u8],
    pieces: &[Unparsed],
    in_file: Counts,
    progress: &Progress,
) -> Result<(), ModelError> {
    for batch in pieces.chunks(PIECES_PER_CORE * rayon::current_num_threads()) {
        let parsed = batch.par_iter().map(|Unparsed { range, before }| {
            progress.advance(range.len())?;
            Piece::parse(Cursor::new(text, range.clone()), *before, in_file)
        });
        // Take the results in order, so that the first error in the file is the one reported.
        for piece in parsed.collect::<Vec<Result<Piece, ModelError>>>() {
            whole.append(piece?);
        }
    }
    Ok(())
}

fn into_mesh(file: Piece, source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    if file.has_lines_or_curves {
        source.warn_of_lines();
    }
    if file.part_count > 1 {
        source.note_extra(Extra::Parts);
    }
    if !file.material_changes.is_empty() {
        source.note_extra(Extra::MaterialNames);
    }
    if file.has_missing_attributes {
        source.warn("some faces use normals or texture coordinates that the file does not have");
    }
    let colours = vertex_colours(file.colours, file.positions.len());
    let face_count = file.faces.count();
    let corner_count = file.faces.corners.len();
    let Triangulation { triangles, origins } = file.faces.triangulate(&file.positions)?;
    origins.note(source);
    let mut mesh = Mesh { positions: file.positions, triangles, colours, ..Mesh::default() };
    if mesh.is_cloud() {
        // With no faces to index them, normals pair with vertices in order.
        if file.normals.len() == mesh.positions.len() {
            mesh.normals = Attribute::per_vertex(file.normals);
        }
        return Ok(mesh);
    }
    let assigned = mtl::assign(&file.libraries, &file.material_changes, face_count, source);
    mesh.materials = assigned.materials;
    mesh.material_of = origins.per_triangle(assigned.material_of_face);
    mesh.uvs = corner_attribute(&file.uvs, file.uv_indices, corner_count, &origins);
    transform_uvs(&mut mesh, &assigned.uv_transforms);
    mesh.normals = corner_attribute(&file.normals, file.normal_indices, corner_count, &origins);
    Ok(mesh)
}

/// Applies each material's scale and offset to the texture coordinates of its triangles.
fn transform_uvs(mesh: &mut Mesh<DVec3>, uv_transforms: &[UvTransform]) {
    let Attribute::PerCorner(uvs) = &mut mesh.uvs else { return };
    for (corners, &material) in uvs.iter_mut().zip(&mesh.material_of) {
        let uv_transform = uv_transforms[material as usize];
        if uv_transform != UvTransform::default() {
            *corners = corners.map(|uv| uv_transform.apply(uv));
        }
    }
}

/// Gives every vertex a colour, if any has one.
fn vertex_colours(written: Vec<VertexColour>, vertex_count: usize) -> Attribute<Rgba> {
    if written.is_empty() {
        return Attribute::None;
    }
    let is_in_bytes =
        written.iter().flat_map(|colour| colour.channels).any(|value| f64::from(value) > BYTE_CHANNEL_THRESHOLD);
    let full_scale = if is_in_bytes { 255.0 } else { 1.0 };
    let mut colours = vec![WHITE; vertex_count];
    for VertexColour { vertex, channels } in written {
        let [red, green, blue] = channels.map(|value| to_byte(f64::from(value) / full_scale));
        colours[vertex as usize] = [red, green, blue, OPAQUE];
    }
    Attribute::PerVertex(colours)
}

/// Looks up each corner's value by its index. A corner without an index gets zero.
fn corner_attribute<T: Copy + Default>(
    values: &[T],
    mut indices: Vec<u32>,
    corner_count: usize,
    origins: &Origins,
) -> Attribute<T> {
    if indices.is_empty() {
        return Attribute::None;
    }
    indices.resize(corner_count, ABSENT);
    let of_triangles = origins.per_corner(&indices);
    // Freeing the indices first lowers peak memory.
    drop(indices);
    let value_at = |index: u32| values.get(index as usize).copied().unwrap_or_default();
    Attribute::PerCorner(of_triangles.into_iter().map(|corners| corners.map(value_at)).collect())
}
