//! Wavefront OBJ: polygons, with vertex colours, texture coordinates, normals and materials.

use std::ops::Range;

use glam::{DVec3, Vec2};
use rayon::prelude::*;

use super::cursor::{self, Cursor};
use super::faces::Faces;
use super::{Source, mtl};
use crate::mesh::material::to_byte;
use crate::mesh::{Attribute, Mesh, ModelError, Normal, WHITE};
use crate::text;

/// In place of a texture coordinate or a normal that a corner does not have.
const ABSENT: u32 = u32::MAX;

/// Of `v`, `vt` and `vn` lines.
type Counts = [usize; 3];

/// What one piece of the file holds. Its indices count from the start of the file.
#[derive(Default)]
struct Piece<'a> {
    positions: Vec<DVec3>,
    /// Each with the vertex that it belongs to.
    colours: Vec<(u32, [f32; 3])>,
    uvs: Vec<Vec2>,
    normals: Vec<Normal>,
    faces: Faces,
    /// For each corner up to the last that has one: its texture coordinate, and its normal.
    corner_indices: [Vec<u32>; 2],
    /// Each `usemtl`, with the face that follows it.
    material_changes: Vec<(usize, &'a [u8])>,
    libraries: Vec<&'a [u8]>,
    has_lines_or_curves: bool,
    has_lost_attributes: bool,
}

pub fn read(text: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let ranges = cursor::pieces(text);
    let mut totals = [0; 3];
    let counts: Vec<Counts> = ranges.par_iter().map(|range| count(Cursor::new(text, range.clone()))).collect();
    let advance = |counts: Counts| {
        let before = totals;
        totals = [0, 1, 2].map(|i| before[i] + counts[i]);
        before
    };
    let befores: Vec<Counts> = counts.into_iter().map(advance).collect();
    let parse = |(range, before): (Range<usize>, Counts)| {
        source.progress.advance(range.len())?;
        Piece::parse(Cursor::new(text, range), before, totals)
    };
    let pieces: Vec<Result<Piece<'_>, ModelError>> = ranges.into_par_iter().zip(befores).map(parse).collect();
    let mut whole = Piece::default();
    for piece in pieces {
        whole.append(piece?);
    }
    whole.into_mesh(source)
}

/// Which of `v`, `vt` and `vn` a keyword is.
fn list_of(keyword: &[u8]) -> Option<usize> {
    match keyword {
        [b'v' | b'V'] => Some(0),
        [b'v' | b'V', b't' | b'T'] => Some(1),
        [b'v' | b'V', b'n' | b'N'] => Some(2),
        _ => None,
    }
}

fn count(mut cursor: Cursor<'_>) -> Counts {
    let mut counts = [0; 3];
    while cursor.seek_word() {
        if let Some(list) = cursor.word().and_then(list_of) {
            counts[list] += 1;
        }
        cursor.skip_line();
    }
    counts
}

impl<'a> Piece<'a> {
    fn parse(mut cursor: Cursor<'a>, before: Counts, totals: Counts) -> Result<Self, ModelError> {
        let mut piece = Self::default();
        while cursor.seek_word() {
            let keyword = cursor.word().unwrap_or_default();
            let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
            match list_of(keyword) {
                Some(0) => {
                    let vertex = (before[0] + piece.positions.len()) as u32;
                    piece.positions.push(cursor.vector()?);
                    if let [red, green, blue, ..] = *cursor.numbers(&mut [0.0; 4])? {
                        piece.colours.push((vertex, [red, green, blue].map(|channel| channel as f32)));
                    }
                }
                Some(1) => {
                    let (u, v) = (cursor.number("the u")?, cursor.optional_number()?.unwrap_or(0.0));
                    piece.uvs.push(Vec2::new(u as f32, 1.0 - v as f32));
                }
                Some(_) => piece.normals.push(Normal::new(cursor.vector()?.as_vec3())),
                None if is("f") => {
                    let own = [piece.positions.len(), piece.uvs.len(), piece.normals.len()];
                    piece.face(&mut cursor, [0, 1, 2].map(|i| before[i] + own[i]), totals)?;
                }
                None if is("usemtl") => piece.material_changes.push((piece.faces.count(), cursor.rest_of_line())),
                None if is("mtllib") => piece.libraries.push(cursor.rest_of_line()),
                None => piece.has_lines_or_curves |= is("l") || is("curv") || is("surf"),
            }
            cursor.skip_line();
        }
        Ok(piece)
    }

    fn face(&mut self, cursor: &mut Cursor<'_>, so_far: Counts, totals: Counts) -> Result<(), ModelError> {
        let start = self.faces.corners.len();
        while let Some(word) = cursor.word() {
            let mut parts = word.split(|&byte| byte == b'/');
            for list in 0..3 {
                let part = parts.next().unwrap_or_default();
                if list > 0 && part.is_empty() {
                    continue;
                }
                let written =
                    integer(part).ok_or_else(|| cursor.fault(format_args!("{} is no index", text::excerpt(word))))?;
                let index = if written < 0 { so_far[list] as i64 + written } else { written - 1 };
                match (list, (0..totals[list] as i64).contains(&index)) {
                    (0, true) => self.faces.corners.push(index as u32),
                    (0, false) => {
                        let count = if written < 0 { so_far[0] } else { totals[0] };
                        return Err(cursor.fault(format_args!(
                            "a face uses vertex {written}, but there are {count}, counted from 1"
                        )));
                    }
                    (_, true) => {
                        let indices = &mut self.corner_indices[list - 1];
                        indices.resize(self.faces.corners.len() - 1, ABSENT);
                        indices.push(index as u32);
                    }
                    (_, false) => self.has_lost_attributes = true,
                }
            }
        }
        if !self.faces.close().map_err(|cause| cursor.fault(cause))? {
            if cursor.remaining() == 0 {
                return Err(cursor.missing("the face's third corner"));
            }
            self.corner_indices.iter_mut().for_each(|indices| indices.truncate(start));
            self.has_lines_or_curves = true;
        }
        Ok(())
    }

    fn append(&mut self, other: Self) {
        for (mine, theirs) in self.corner_indices.iter_mut().zip(other.corner_indices) {
            if !theirs.is_empty() {
                mine.resize(self.faces.corners.len(), ABSENT);
                mine.extend(theirs);
            }
        }
        let faces_before = self.faces.count();
        self.material_changes
            .extend(other.material_changes.into_iter().map(|(face, name)| (faces_before + face, name)));
        self.faces.append(other.faces);
        self.positions.extend(other.positions);
        self.colours.extend(other.colours);
        self.uvs.extend(other.uvs);
        self.normals.extend(other.normals);
        self.libraries.extend(other.libraries);
        self.has_lines_or_curves |= other.has_lines_or_curves;
        self.has_lost_attributes |= other.has_lost_attributes;
    }

    fn into_mesh(mut self, source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
        if self.has_lines_or_curves {
            source.warn("lines, curves and faces of fewer than three corners are left out");
        }
        if self.has_lost_attributes {
            source.warn("some faces use normals or texture coordinates that the file does not have");
        }
        let mut mesh = Mesh::default();
        if !self.colours.is_empty() {
            let in_bytes = self.colours.iter().any(|(_, colour)| colour.iter().any(|&channel| channel > 1.5));
            let mut colours = vec![WHITE; self.positions.len()];
            for (vertex, colour) in self.colours {
                let [red, green, blue] =
                    colour.map(|channel| to_byte(f64::from(channel) / if in_bytes { 255.0 } else { 1.0 }));
                colours[vertex as usize] = [red, green, blue, 255];
            }
            mesh.colours = Attribute::PerVertex(colours);
        }
        let (face_count, corner_count) = (self.faces.count(), self.faces.corners.len());
        let (triangles, split) = self.faces.triangulate(&self.positions)?;
        if face_count > 0 {
            let (materials, material_of) = mtl::assign(&self.libraries, &self.material_changes, face_count, source);
            (mesh.materials, mesh.material_of) = (materials, split.per_triangle(material_of));
        } else if self.normals.len() == self.positions.len() {
            mesh.normals = Attribute::per_vertex(std::mem::take(&mut self.normals));
        }
        let [uv_indices, normal_indices] = self.corner_indices.map(|mut indices| {
            (!indices.is_empty()).then(|| {
                indices.resize(corner_count, ABSENT);
                split.per_corner(&indices)
            })
        });
        if let Some(indices) = uv_indices {
            mesh.uvs = looked_up(indices, &self.uvs);
        }
        if let Some(indices) = normal_indices {
            mesh.normals = looked_up(indices, &self.normals);
        }
        Ok(Mesh { positions: self.positions, triangles, ..mesh })
    }
}

fn looked_up<T: Copy + Default>(indices: Vec<[u32; 3]>, values: &[T]) -> Attribute<T> {
    let value = |index: u32| values.get(index as usize).copied().unwrap_or_default();
    Attribute::PerCorner(indices.into_iter().map(|corners| corners.map(value)).collect())
}

#[inline]
fn integer(text: &[u8]) -> Option<i64> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [0xE2, 0x88, 0x92, digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let add = |sum: i64, &digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
    (1..=18).contains(&digits.len()).then(|| digits.iter().try_fold(0, add))?.map(|size| sign * size)
}
