//! Parses a run of text lines in parallel, where each line is one vertex or one face.
//!
//! These are fast paths. They give up on anything unusual, such as a comment or an error, and the format's own reader
//! then goes through the same lines one by one.

use rayon::prelude::*;
use trackball_io::job::Progress;

use super::cursor::{self, Cursor};

impl<'a> Cursor<'a> {
    /// Consumes `count` lines, if `parse` accepts every one. `make_parser` is called once for each piece of the text.
    pub fn rows<Row: Send, Parser: FnMut(&mut Cursor<'a>) -> Option<Row>>(
        &mut self,
        count: usize,
        progress: &Progress,
        make_parser: impl Fn() -> Parser + Sync,
    ) -> Option<Vec<Row>> {
        let (text, start) = (self.text(), self.offset());
        let end = start + length_of_lines(&text[start..], count)?;
        let parse_piece = |piece: std::ops::Range<usize>| {
            progress.advance(piece.len()).ok()?;
            let mut cursor = Cursor::new(text, start + piece.start..start + piece.end);
            let mut parse = make_parser();
            let mut rows = Vec::new();
            while cursor.seek_word() {
                rows.push(parse(&mut cursor)?);
                cursor.skip_line();
            }
            Some(rows)
        };
        let pieces: Vec<Vec<Row>> =
            cursor::pieces(&text[start..end]).into_par_iter().map(parse_piece).collect::<Option<_>>()?;
        if pieces.iter().map(Vec::len).sum::<usize>() != count {
            return None;
        }
        let mut rows = Vec::with_capacity(count);
        for piece in pieces {
            rows.extend(piece);
        }
        *self = Cursor::new(text, end..text.len());
        Some(rows)
    }

    /// Consumes `count` lines, if each is exactly `3 a b c` with valid indices.
    pub fn triangle_rows(&mut self, count: usize, vertex_count: usize, progress: &Progress) -> Option<Vec<[u32; 3]>> {
        self.rows(count, progress, || {
            |line: &mut Cursor<'_>| {
                let is_triangle = line.word()? == b"3";
                let triangle = [line.plain_index()?, line.plain_index()?, line.plain_index()?];
                let is_valid = triangle.iter().all(|&vertex| (vertex as usize) < vertex_count);
                (is_triangle && is_valid && line.at_line_end()).then_some(triangle)
            }
        })
    }
}

/// The number of bytes in a text's first `count` lines, each of which must end in a line feed.
fn length_of_lines(text: &[u8], count: usize) -> Option<usize> {
    const BLOCK_BYTES: usize = 1 << 16;
    let mut lines_left = count;
    for (index, block) in text.chunks(BLOCK_BYTES).enumerate() {
        // Counting is much faster than finding each line's end.
        let in_block = memchr::memchr_iter(b'\n', block).count();
        if in_block >= lines_left {
            return Some(index * BLOCK_BYTES + memchr::memchr_iter(b'\n', block).nth(lines_left.checked_sub(1)?)? + 1);
        }
        lines_left -= in_block;
    }
    None
}
