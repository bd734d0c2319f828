//! ASCII STL, in any letter case and with any number of solids.

use std::ops::Range;

use glam::DVec3;
use hashbrown::HashMap;
use rayon::prelude::*;
use trackball_io::files::{self, OpenFile};
use trackball_io::job::Progress;
use trackball_io::text;

use crate::read::FileMesh;
use crate::read::batches::{self, BATCH_BYTES};
use crate::read::clues::Clues;
use crate::read::cursor::{self, Cursor};
use crate::read::faces::Faces;
use crate::read::source::ModelInput;
use crate::{Extra, Interner, Mesh, ModelError};

/// The size of the text per welded vertex. A facet takes 180 to 260 bytes, and there are two facets per vertex.
const TYPICAL_BYTES_PER_VERTEX: usize = 360;

/// Number of pieces in each parallel batch, which limits how many are in memory at once.
const PIECES_PER_BATCH: usize = 64;

/// How far from the end of the file to look for the last `endsolid`. It leaves room for a name.
const TAIL_BYTES: usize = 1024;

/// A word followed by fewer bytes than this is the last in the file, since there is room only for a line ending.
const LAST_WORD_WITHIN_BYTES: usize = 3;

/// A line with more bytes than this holds more than one vertex or normal, as in a file that is all on one line.
const MAX_PLAIN_LINE_BYTES: usize = 100;

/// The tokens that affect the mesh.
enum Item {
    /// A corner, as an index into its piece's positions.
    Vertex(u32),
    /// The end of a loop or a facet, with its offset from the start of the piece.
    End(u32),
}

/// The contents of one piece of the text.
struct Parsed {
    start: usize,
    /// A position is listed once for each way in which the piece spells it.
    positions: Vec<DVec3>,
    items: Vec<Item>,
    ended_solids: usize,
}

pub fn has_signature(clues: &Clues<'_>) -> bool {
    clues.is_text && (clues.first_word.starts_with(b"solid") || clues.first_word == b"facet")
}

pub fn read(text: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut facets = Facets::new(text.len());
    facets.add_text(text, source.progress)?;
    facets.into_mesh(text, source)
}

/// Like [`read`], but does not keep a large file in memory: its text is ten times the size of its mesh.
pub(crate) fn read_file(_start: &[u8], source: &mut ModelInput<'_>) -> Result<FileMesh, ModelError> {
    let OpenFile { file, length } = files::open(source.path)?;
    if length > BATCH_BYTES as u64 {
        let mut facets = Facets::new(length as usize);
        let mut tail = Vec::new();
        let streamed = batches::for_each(file, BATCH_BYTES, |text| {
            tail.drain(..tail.len().saturating_sub(TAIL_BYTES));
            tail.extend(&text[text.len().saturating_sub(2 * TAIL_BYTES)..]);
            facets.add_text(text, source.progress).ok()
        });
        if let Some(Ok(mesh)) = streamed.map(|()| facets.into_mesh(&tail, source)) {
            return Ok(FileMesh::Double(mesh));
        }
        source.progress.check()?;
    }
    Ok(FileMesh::Double(read(&cursor::clean(&files::read(source.path)?), source)?))
}

/// The facets read so far, with their vertices welded.
struct Facets {
    /// The distinct vertices, keyed by the bits of their positions.
    vertices: Interner<[u64; 3]>,
    faces: Faces,
    /// The number of corners in the current facet.
    open_corners: usize,
    ended_solids: usize,
}

impl Facets {
    fn new(text_bytes: usize) -> Self {
        let vertices = Interner::with_capacity(text_bytes / TYPICAL_BYTES_PER_VERTEX);
        Self { vertices, faces: Faces::default(), open_corners: 0, ended_solids: 0 }
    }

    fn add_text(&mut self, text: &[u8], progress: &Progress) -> Result<(), ModelError> {
        for batch in cursor::pieces(text).chunks(PIECES_PER_BATCH) {
            let parsed: Vec<_> = batch.par_iter().map(|piece| parse(text, piece.clone(), progress)).collect();
            for piece in parsed {
                self.add(piece?, text)?;
            }
        }
        Ok(())
    }

    /// `text` is the file, or at least its end.
    fn into_mesh(self, text: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
        self.check_ending(text, source)?;
        if self.ended_solids > 1 {
            source.note_extra(Extra::Parts);
        }
        let keys = self.vertices.into_keys();
        let positions: Vec<DVec3> = keys.into_iter().map(|bits| bits.map(f64::from_bits).into()).collect();
        let triangles = self.faces.triangulate(&positions)?.triangles;
        Ok(Mesh { positions, triangles, ..Mesh::default() })
    }

    fn add(&mut self, Parsed { start, positions, items, ended_solids }: Parsed, text: &[u8]) -> Result<(), ModelError> {
        self.ended_solids += ended_solids;
        // Adding zero turns −0 into 0.
        let weld = |position: DVec3| self.vertices.number((position + 0.0).to_array().map(f64::to_bits));
        let vertices: Vec<u32> = positions.into_iter().map(weld).collect();
        for item in items {
            match item {
                Item::Vertex(index) => {
                    self.faces.corners.push(vertices[index as usize]);
                    self.open_corners += 1;
                }
                Item::End(offset) => {
                    let offset = start + offset as usize;
                    if matches!(self.open_corners, 1 | 2) {
                        return Err(error_at(text, offset, "a facet has fewer than three vertices"));
                    }
                    self.faces.close().map_err(|cause| error_at(text, offset, &cause))?;
                    self.open_corners = 0;
                }
            }
        }
        Ok(())
    }

    /// Checks for truncation. A file that stops inside a facet is an error, and one that stops between facets gets a
    /// warning.
    fn check_ending(&self, text: &[u8], source: &mut ModelInput<'_>) -> Result<(), ModelError> {
        let body = text.trim_ascii_end();
        let tail = body[body.len().saturating_sub(TAIL_BYTES)..].to_ascii_lowercase();
        let last_offset_of = |word: &str| memchr::memmem::rfind(&tail, word.as_bytes());
        let end_of_solid = last_offset_of("endsolid").max(last_offset_of("end solid"));
        let is_ended = end_of_solid > last_offset_of("endfacet");
        let stops_between_facets = self.faces.count() == 0 || tail.ends_with(b"endfacet");
        if self.open_corners > 0 || !(is_ended || stops_between_facets) {
            return Err(error_at(text, body.len(), "the file is cut short inside a facet"));
        }
        if !is_ended {
            source.warn("there is no \"endsolid\" after the last facet, so the file may be cut short");
        }
        Ok(())
    }
}

fn error_at(text: &[u8], offset: usize, cause: &str) -> ModelError {
    Cursor::new(text, offset..text.len()).error(cause)
}

fn parse(text: &[u8], piece: Range<usize>, progress: &Progress) -> Result<Parsed, ModelError> {
    progress.advance(piece.len())?;
    let mut parsed = Parsed { start: piece.start, positions: Vec::new(), items: Vec::new(), ended_solids: 0 };
    // Each vertex is written about six times, and looking up its line is faster than parsing it again.
    let mut known_lines: HashMap<&[u8], u32> = HashMap::new();
    let mut cursor = Cursor::new(text, piece);
    while cursor.seek_word() {
        let word = cursor.word().unwrap_or_default();
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            let line = short_rest_of_line(&cursor);
            let index = match line.and_then(|line| Some((line, *known_lines.get(line)?))) {
                Some((line, index)) => {
                    cursor.advance(line.len());
                    index
                }
                None => {
                    let (index, start) = (parsed.positions.len() as u32, cursor.offset());
                    parsed.positions.push(cursor.vector()?);
                    if let Some(line) = line
                        && cursor.at_line_end()
                        && cursor.offset() == start + line.len()
                    {
                        known_lines.insert(line, index);
                    }
                    index
                }
            };
            parsed.items.push(Item::Vertex(index));
        } else if is("endloop") || is("endfacet") || is("end") {
            parsed.items.push(Item::End((cursor.offset() - parsed.start).try_into().unwrap_or(u32::MAX)));
        } else if is("normal") || is("color") {
            // Normals are computed from the corners, so these values are skipped unchecked.
            let is_in_number =
                |byte: &u8| byte.is_ascii_digit() | matches!(byte, b' ' | b'.' | b'-' | b'+' | b'e' | b'E');
            match short_rest_of_line(&cursor) {
                Some(line) if line.iter().fold(true, |all, byte| all & is_in_number(byte)) => {
                    cursor.advance(line.len())
                }
                _ => {
                    while cursor.peek_word().is_some_and(looks_like_number) {
                        cursor.word();
                    }
                }
            }
        } else if begins_with(word, "solid") || begins_with(word, "endsolid") {
            parsed.ended_solids += usize::from(begins_with(word, "end"));
            skip_name(&mut cursor);
        } else if !(is("facet") || is("outer") || is("loop") || is("outerloop")) {
            let is_last_word = text.len() - cursor.offset() < LAST_WORD_WITHIN_BYTES;
            let cause = if is_last_word { "is cut short" } else { "is not an STL keyword" };
            return Err(cursor.error(format_args!("{} {cause}", text::excerpt(word))));
        }
    }
    Ok(parsed)
}

/// The rest of the cursor's line, unless that is long.
#[inline]
fn short_rest_of_line<'a>(cursor: &Cursor<'a>) -> Option<&'a [u8]> {
    let rest = &cursor.text()[cursor.offset()..];
    Some(&rest[..memchr::memchr2(b'\n', b'\r', &rest[..rest.len().min(MAX_PLAIN_LINE_BYTES)])?])
}

#[inline]
pub fn begins_with(word: &[u8], keyword: &str) -> bool {
    word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
}

/// Whether a word looks like a number. `nan` and `inf` count, because exporters print them for the normal of a
/// degenerate triangle.
#[inline]
fn looks_like_number(word: &[u8]) -> bool {
    !word[0].is_ascii_alphabetic() || begins_with(word, "nan") || begins_with(word, "inf")
}

/// Skips a solid's name, which runs to the end of the line or, in a single-line file, to the first facet.
pub fn skip_name(cursor: &mut Cursor<'_>) {
    while !cursor.at_line_end() {
        let mut ahead = cursor.clone();
        if ahead.word_is("facet") && ahead.word_is("normal") {
            return;
        }
        cursor.word();
    }
}
