//! Geomview's OFF, with normals, colours and texture coordinates on vertices, and colours on faces.

use glam::DVec3;

use super::Source;
use super::cursor::Cursor;
use super::faces::Faces;
use crate::mesh::material::to_byte;
use crate::mesh::{Attribute, Mesh, ModelError, Normal, PLAIN_COLOUR, Rgba};

/// The letters before `OFF` in a lower-case first word, which some writers join to the vertex count.
fn prefix(word: &[u8]) -> Option<&[u8]> {
    let at = memchr::memmem::find(word, b"off")?;
    let (prefix, count) = (&word[..at], &word[at + 3..]);
    (prefix.iter().all(|letter| b"stcn4".contains(letter)) && count.iter().all(u8::is_ascii_digit)).then_some(prefix)
}

pub fn is_keyword(lower_case_word: &[u8]) -> bool {
    prefix(lower_case_word).is_some()
}

pub fn read(text: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut cursor = Cursor::new(text, 0..text.len());
    cursor.seek_word();
    let first = cursor.clone().word().unwrap_or_default().to_ascii_lowercase();
    let options = prefix(&first);
    if let Some(options) = options {
        cursor = Cursor::new(text, cursor.offset() + options.len() + 3..text.len());
    }
    let has = |letter: u8| options.is_some_and(|options| options.contains(&letter));
    cursor.seek_word();
    if has(b'4') || cursor.clone().word().is_some_and(|word| word.eq_ignore_ascii_case(b"binary")) {
        return Err(cursor.fault("binary and four-dimensional OFF files are not read"));
    }
    let (vertex_count, face_count) = (cursor.count("the vertex count")?, cursor.count("the face count")?);
    if vertex_count.saturating_add(face_count) > cursor.remaining() {
        let cause = format!("it counts {vertex_count} vertices and {face_count} faces, more than the file can hold");
        return Err(cursor.fault(cause));
    }
    let next_line = |cursor: &mut Cursor<'_>, what: &str, index: usize, count: usize| {
        let before = cursor.offset();
        cursor.skip_line();
        source.progress.advance(cursor.offset() - before + 24)?;
        if cursor.seek_word() { Ok(()) } else { Err(cursor.missing(&format!("{what} {} of {count}", index + 1))) }
    };

    let (mut positions, mut normals, mut vertex_colours) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..vertex_count {
        next_line(&mut cursor, "vertex", index, vertex_count)?;
        positions.push(cursor.vector()?);
        if has(b'n') {
            normals.push(Normal::new(cursor.vector()?.as_vec3()));
        }
        if has(b'c') {
            vertex_colours.push(colour(&mut cursor, if has(b't') { 2 } else { 0 })?);
        }
    }
    let (mut faces, mut face_colours) = (Faces::default(), Vec::new());
    for index in 0..face_count {
        next_line(&mut cursor, "face", index, face_count)?;
        for _ in 0..cursor.count("the corner count")? {
            let vertex = cursor.count("a corner")?;
            if vertex >= vertex_count {
                return Err(cursor
                    .fault(format_args!("a face uses vertex {vertex}, but there are {vertex_count}, counted from 0")));
            }
            faces.corners.push(vertex as u32);
        }
        if faces.close().map_err(|cause| cursor.fault(cause))? {
            face_colours.push(colour(&mut cursor, 0)?);
        }
    }
    if faces.count() < face_count {
        source.warn("faces of fewer than three corners are left out");
    }
    let (triangles, split) = faces.triangulate(&positions)?;
    let colours = match (settled(&face_colours), settled(&vertex_colours)) {
        (Some(colours), _) => Attribute::PerTriangle(split.per_triangle(colours)),
        (None, colours) => Attribute::per_vertex(colours.unwrap_or_default()),
    };
    Ok(Mesh { positions, triangles, normals: Attribute::per_vertex(normals), colours, ..Mesh::default() })
}

/// Red, green, blue and perhaps opacity, before `trailing` other numbers. One number is a place in a palette that we lack.
fn colour(cursor: &mut Cursor<'_>, trailing: usize) -> Result<Option<[f32; 4]>, ModelError> {
    let mut room = [0.0; 6];
    let numbers = cursor.numbers(&mut room)?;
    Ok(match numbers[..numbers.len().saturating_sub(trailing)] {
        [red, green, blue] => Some([red, green, blue, f64::INFINITY]),
        [red, green, blue, alpha, ..] => Some([red, green, blue, alpha]),
        _ => None,
    }
    .map(|colour| colour.map(|channel| channel as f32)))
}

/// Channels run to 1 or to 255, and only the whole file shows which.
fn settled(colours: &[Option<[f32; 4]>]) -> Option<Vec<Rgba>> {
    colours.iter().flatten().next()?;
    let full = [0..3, 3..4].map(|channels| {
        let is_large =
            |colour: &[f32; 4]| colour[channels.clone()].iter().any(|&value| value > 1.0 && value.is_finite());
        if colours.iter().flatten().any(is_large) { 255.0 } else { 1.0 }
    });
    let bytes = |colour: [f32; 4]| [0, 1, 2, 3].map(|i| to_byte(f64::from(colour[i]) / full[i / 3]));
    Some(colours.iter().map(|colour| colour.map_or(PLAIN_COLOUR, bytes)).collect())
}
