//! Parses a run of text lines in parallel, where each line is one vertex or one face.
//!
//! These are fast paths. They give up on anything unusual, such as a comment or an error, and the format's own reader
//! then goes through the same lines one by one.

use rayon::prelude::*;
use trackball_io::job::Progress;

use super::cursor::{self, Cursor};

impl<'a> Cursor<'a> {
    /// Consumes `count` lines, if `parse` accepts every one. `make_parser` is called once for each piece of the text.
    pub fn rows<Row: Default + Send, Parser: FnMut(&mut Cursor<'a>) -> Option<Row>>(
        &mut self,
        count: usize,
        progress: &Progress,
        make_parser: impl Fn() -> Parser + Sync,
    ) -> Option<Vec<Row>> {
        let (text, start) = (self.text(), self.offset());
        let end = start + length_of_lines(&text[start..], count)?;
        let pieces = cursor::pieces(&text[start..end]);
        let line_counts = pieces.par_iter().map(|piece| {
            let bytes = text[start + piece.start..start + piece.end].trim_ascii();
            memchr::memchr_iter(b'\n', bytes).count() + usize::from(!bytes.is_empty())
        });
        let line_counts: Vec<usize> = line_counts.collect();
        if line_counts.iter().sum::<usize>() != count {
            return None;
        }
        let mut rows: Vec<Row> = (0..count).into_par_iter().map(|_| Row::default()).collect();
        let mut rest = rows.as_mut_slice();
        let slots: Vec<&mut [Row]> =
            line_counts.into_iter().map(|lines| rest.split_off_mut(..lines)).collect::<Option<_>>()?;
        pieces.into_par_iter().zip(slots).try_for_each(|(piece, slots)| {
            progress.advance(piece.len()).ok()?;
            let mut cursor = Cursor::new(text, start + piece.start..start + piece.end);
            let mut parse = make_parser();
            for slot in slots {
                *slot = if cursor.seek_word() { parse(&mut cursor)? } else { return None };
                cursor.skip_line();
            }
            (!cursor.seek_word()).then_some(())
        })?;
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
