//! Geomview's OFF, with normals, colours and texture coordinates on vertices, and colours on faces.

use std::ops::Range;

use glam::DVec3;
use trackball_io::job::Progress;

use super::clues::Clues;
use super::cursor::Cursor;
use super::faces::{Closed, Faces, Triangulation};
use super::source::ModelInput;
use crate::material::to_byte;
use crate::{Attribute, Mesh, ModelError, Normal, PLAIN_COLOUR, Rgba};

const KEYWORD: &[u8] = b"off";

/// These letters may come before the keyword: for texture coordinates, colours, normals and a fourth dimension.
const OPTION_LETTERS: &[u8] = b"stcn4";

/// Assumed length of a line, for the progress bar. It need only be rough.
const TYPICAL_LINE_BYTES: usize = 24;

/// RGBA as written in the file, in the range 0 to 1 or 0 to 255.
type WrittenColour = [f32; 4];

/// Placeholder for a missing opacity. It means opaque in either range.
const UNSTATED_OPACITY: f32 = f32::INFINITY;

pub fn has_signature(clues: &Clues<'_>) -> bool {
    // The header of a binary STL is free text, and may begin with a word such as "off".
    (clues.is_text || clues.extension != "stl") && option_letters(&clues.first_word).is_some()
}

/// Returns the option letters before `off` in a file's first word, or `None` if the word is not an OFF keyword. Some
/// exporters append the vertex count to that word without a space.
fn option_letters(lower_case_word: &[u8]) -> Option<&[u8]> {
    let at = memchr::memmem::find(lower_case_word, KEYWORD)?;
    let letters = &lower_case_word[..at];
    let count = &lower_case_word[at + KEYWORD.len()..];
    let is_keyword =
        letters.iter().all(|letter| OPTION_LETTERS.contains(letter)) && count.iter().all(u8::is_ascii_digit);
    if is_keyword { Some(letters) } else { None }
}

pub fn read(text: &[u8], source: &mut ModelInput<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let mut reader = Reader::after_header(text, source.progress)?;
    let vertices = reader.read_vertices()?;
    let ColouredFaces { faces, colours: face_colours } = reader.read_faces()?;
    if faces.count() < reader.face_count {
        source.warn("faces of fewer than three corners are left out");
    }
    let Triangulation { triangles, origins } = faces.triangulate(&vertices.positions)?;
    origins.note(source);
    let colours = match to_rgba(&face_colours) {
        Some(colours) => Attribute::PerTriangle(origins.per_triangle(colours)),
        None => Attribute::per_vertex(to_rgba(&vertices.colours).unwrap_or_default()),
    };
    let normals = Attribute::per_vertex(vertices.normals);
    Ok(Mesh { positions: vertices.positions, triangles, normals, colours, ..Mesh::default() })
}

#[derive(Default)]
struct Vertices {
    positions: Vec<DVec3>,
    normals: Vec<Normal>,
    colours: Vec<Option<WrittenColour>>,
}

#[derive(Default)]
struct ColouredFaces {
    faces: Faces,
    colours: Vec<Option<WrittenColour>>,
}

/// A position in the file, with the options and counts from its header.
struct Reader<'a> {
    cursor: Cursor<'a>,
    progress: &'a Progress,
    has_normals: bool,
    has_colours: bool,
    has_texture_coordinates: bool,
    vertex_count: usize,
    face_count: usize,
}

impl<'a> Reader<'a> {
    /// Reads the keyword, which may be missing, and the counts.
    fn after_header(text: &'a [u8], progress: &'a Progress) -> Result<Self, ModelError> {
        let mut cursor = Cursor::new(text, 0..text.len());
        cursor.seek_word();
        let first_word = cursor.peek_word().unwrap_or_default().to_ascii_lowercase();
        let mut options: &[u8] = b"";
        if let Some(letters) = option_letters(&first_word) {
            options = letters;
            let after_keyword = cursor.offset() + letters.len() + KEYWORD.len();
            cursor = Cursor::new(text, after_keyword..text.len());
        }
        cursor.seek_word();
        let is_binary = cursor.peek_word().is_some_and(|word| word.eq_ignore_ascii_case(b"binary"));
        if is_binary || options.contains(&b'4') {
            return Err(cursor.error("binary and four-dimensional OFF files are not read"));
        }
        let vertex_count = cursor.count("the vertex count")?;
        let face_count = cursor.count("the face count")?;
        if vertex_count.saturating_add(face_count) > cursor.remaining() {
            let cause =
                format!("it declares {vertex_count} vertices and {face_count} faces, more than the file can hold");
            return Err(cursor.error(cause));
        }
        Ok(Self {
            cursor,
            progress,
            has_normals: options.contains(&b'n'),
            has_colours: options.contains(&b'c'),
            has_texture_coordinates: options.contains(&b't'),
            vertex_count,
            face_count,
        })
    }

    fn read_vertices(&mut self) -> Result<Vertices, ModelError> {
        let numbers_after_colour = if self.has_texture_coordinates { 2 } else { 0 };
        let mut vertices = Vertices::default();
        let (count, progress) = (self.vertex_count, self.progress);
        let parse_position = || |line: &mut Cursor<'_>| line.vector().ok();
        if !self.has_normals
            && !self.has_colours
            && let Some(positions) = self.try_rows(|cursor| cursor.rows(count, progress, parse_position))
        {
            return Ok(Vertices { positions, ..vertices });
        }
        for index in 0..self.vertex_count {
            self.next_line("vertex", index, self.vertex_count)?;
            vertices.positions.push(self.cursor.vector()?);
            if self.has_normals {
                vertices.normals.push(Normal::new(self.cursor.vector()?.as_vec3()));
            }
            if self.has_colours {
                vertices.colours.push(self.read_colour(numbers_after_colour)?);
            }
        }
        Ok(vertices)
    }

    fn read_faces(&mut self) -> Result<ColouredFaces, ModelError> {
        let mut read = ColouredFaces::default();
        let (count, vertex_count, progress) = (self.face_count, self.vertex_count, self.progress);
        if let Some(triangles) = self.try_rows(|cursor| cursor.triangle_rows(count, vertex_count, progress)) {
            return Ok(ColouredFaces { faces: Faces::of_triangles(triangles), ..read });
        }
        for index in 0..self.face_count {
            self.next_line("face", index, self.face_count)?;
            for _ in 0..self.cursor.count("the corner count")? {
                read.faces.corners.push(self.read_corner()?);
            }
            let closed = read.faces.close().map_err(|cause| self.cursor.error(cause))?;
            if closed == Closed::Kept {
                read.colours.push(self.read_colour(0)?);
            }
        }
        Ok(read)
    }

    /// Runs a fast path on the lines after this one. If it succeeds, the cursor moves to the end of the last it read.
    fn try_rows<Rows>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> Option<Rows>) -> Option<Rows> {
        let mut ahead = self.cursor.clone();
        ahead.skip_line();
        ahead.seek_word();
        let rows = read(&mut ahead)?;
        self.cursor = Cursor::new(ahead.text(), ahead.offset() - 1..ahead.text().len());
        Some(rows)
    }

    #[inline]
    fn read_corner(&mut self) -> Result<u32, ModelError> {
        let vertex = self.cursor.count("a corner")?;
        if vertex >= self.vertex_count {
            let cause = format!("a face uses vertex {vertex}, but there are {}, counted from 0", self.vertex_count);
            return Err(self.cursor.error(cause));
        }
        Ok(vertex as u32)
    }

    /// Reads the colour from the rest of a line, apart from its last `numbers_after` numbers. A single number is a
    /// colormap index, and is ignored.
    fn read_colour(&mut self, numbers_after: usize) -> Result<Option<WrittenColour>, ModelError> {
        // There is room for four channels and two texture coordinates.
        let mut buffer = [0.0; 6];
        let numbers = self.cursor.numbers(&mut buffer)?;
        Ok(match numbers[..numbers.len().saturating_sub(numbers_after)] {
            [red, green, blue] => Some([red as f32, green as f32, blue as f32, UNSTATED_OPACITY]),
            [red, green, blue, opacity, ..] => Some([red as f32, green as f32, blue as f32, opacity as f32]),
            _ => None,
        })
    }

    /// Moves to the line of the next vertex or face. The arguments identify that element in the error, if the file ends
    /// first.
    fn next_line(&mut self, what: &str, index: usize, count: usize) -> Result<(), ModelError> {
        let before = self.cursor.offset();
        self.cursor.skip_line();
        self.progress.advance(self.cursor.offset() - before + TYPICAL_LINE_BYTES)?;
        if !self.cursor.seek_word() {
            return Err(self.cursor.missing(&format!("{what} {} of {count}", index + 1)));
        }
        Ok(())
    }
}

/// Converts the colours to bytes. Returns `None` if the file has none.
fn to_rgba(colours: &[Option<WrittenColour>]) -> Option<Vec<Rgba>> {
    if colours.iter().all(Option::is_none) {
        return None;
    }
    let full_colour = full_scale(colours, 0..3);
    let full_opacity = full_scale(colours, 3..4);
    let convert = |colour: WrittenColour| {
        let [red, green, blue, opacity] = colour.map(f64::from);
        [red / full_colour, green / full_colour, blue / full_colour, opacity / full_opacity].map(to_byte)
    };
    Some(colours.iter().map(|colour| colour.map_or(PLAIN_COLOUR, convert)).collect())
}

/// The full-scale value of these channels: 1 or 255. Only a scan of the whole file shows which.
fn full_scale(colours: &[Option<WrittenColour>], channels: Range<usize>) -> f64 {
    let mut values = colours.iter().flatten().flat_map(|colour| &colour[channels.clone()]);
    if values.any(|&value| value > 1.0 && value.is_finite()) { 255.0 } else { 1.0 }
}
