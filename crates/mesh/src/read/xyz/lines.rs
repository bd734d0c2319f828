//! Splits the lines of a point table into numbers.

use std::ops::Range;

use trackball_io::text;

use crate::ModelError;
use crate::read::cursor::{self, Cursor};

/// Whether commas separate fields, as whitespace and semicolons do, or are decimal marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commas {
    Separate,
    AreDecimal,
}

impl Commas {
    /// Commas are decimal if other separators already give three fields, and each comma is inside a number with no
    /// other comma or point.
    pub fn in_line(line: &[u8]) -> Self {
        let words: Vec<&[u8]> = Self::AreDecimal.words(line).map(|word| &line[word]).collect();
        let is_number = |word: &&[u8]| {
            let commas = memchr::memchr_iter(b',', word).count();
            commas == 0 || (commas == 1 && !word.starts_with(b",") && !word.ends_with(b",") && !word.contains(&b'.'))
        };
        if words.len() >= 3 && words.iter().all(is_number) { Self::AreDecimal } else { Self::Separate }
    }

    /// The byte range of each field. An empty field before the last word counts, so that columns do not shift.
    #[inline]
    pub fn words(self, line: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let ends_field = move |byte: u8| byte == b';' || (byte == b',' && self == Self::Separate);
        let is_blank = |byte: u8| byte <= b' ' || byte == b'"';
        let end_of_words =
            line.iter().rposition(|&byte| !is_blank(byte) && !ends_field(byte)).map_or(0, |last| last + 1);
        let line = &line[..end_of_words];
        let after_blanks = move |from: usize| Some(from + line.get(from..)?.iter().position(|&byte| !is_blank(byte))?);
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = after_blanks(at)?;
            let length = line[start..].iter().position(|&byte| is_blank(byte) || ends_field(byte));
            let end = length.map_or(line.len(), |length| start + length);
            at = match after_blanks(end) {
                Some(next) if ends_field(line[next]) => next + 1,
                _ => end,
            };
            if line[start] == b'#' { None } else { Some(start..end) }
        })
    }
}

/// One line that is not blank.
pub struct Line<'a> {
    pub start: usize,
    pub text: &'a [u8],
}

impl Line<'_> {
    pub fn is_comment(&self) -> bool {
        matches!(self.text.trim_ascii_start(), [b'#' | b'%', ..] | [b'/', b'/', ..])
    }

    /// Parses the line into `numbers`. Stops at the first word that is not a number, and returns that word.
    #[inline]
    pub fn read(&self, commas: Commas, numbers: &mut Vec<f64>) -> Option<&[u8]> {
        numbers.clear();
        for word in commas.words(self.text) {
            let word = &self.text[word];
            match cursor::number_in(word) {
                Some(number) => numbers.push(number),
                None if word.is_empty() => numbers.push(f64::NAN),
                None => return Some(word),
            }
        }
        None
    }

    pub fn error(&self, file: &[u8], cause: impl std::fmt::Display) -> ModelError {
        Cursor::new(file, self.start..file.len()).error(cause)
    }

    pub fn not_a_number(&self, file: &[u8], word: &[u8]) -> ModelError {
        self.error(file, format_args!("{} is not a number", text::excerpt(word)))
    }
}

pub fn lines(file: &[u8], piece: Range<usize>) -> impl Iterator<Item = Line<'_>> {
    let mut start = piece.start;
    let ends = memchr::memchr2_iter(b'\n', b'\r', &file[piece.clone()]).map(move |end| piece.start + end);
    ends.chain([piece.end]).filter_map(move |end| {
        let line = Line { start, text: &file[start..end] };
        start = end + 1;
        if line.text.iter().all(|&byte| byte <= b' ') { None } else { Some(line) }
    })
}
