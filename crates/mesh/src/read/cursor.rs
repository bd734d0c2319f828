//! A tokeniser for the text formats. It accepts any line ending, and unusual ways of writing numbers.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use glam::DVec3;
use trackball_io::text::{self, number};

use crate::ModelError;

/// Size of the pieces that a file is split into for parsing in parallel.
const PIECE_BYTES: usize = 1 << 20;

/// How far back from the end of a line to look for a continuation backslash, past any trailing whitespace.
const CONTINUATION_SEARCH_BYTES: usize = 64;

/// Characters that text editors may insert in place of a space: the no-break spaces, the zero-width space and the
/// byte-order mark.
const UNICODE_SPACES: [&str; 4] = ["\u{a0}", "\u{202f}", "\u{200b}", "\u{feff}"];

/// Converts a file to plain text, with Unicode spaces replaced by ASCII ones.
pub fn clean(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut text = text::apply_bom(bytes);
    if !text.is_ascii() {
        for space in UNICODE_SPACES {
            let offsets: Vec<usize> = memchr::memmem::find_iter(&text, space).collect();
            for at in offsets {
                text.to_mut()[at..at + space.len()].fill(b' ');
            }
        }
    }
    text
}

/// Splits text into pieces of whole lines. A line that ends in a backslash stays with the next.
pub fn pieces(text: &[u8]) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let from = text.len().min(start + PIECE_BYTES);
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', &text[from..]).map(|offset| from + offset);
        let end = ends.find(|&end| !is_continued(text, end)).unwrap_or(text.len());
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// The offset just past the last complete line, if there is one.
pub fn end_of_whole_lines(text: &[u8]) -> Option<usize> {
    let mut ends = memchr::memchr2_iter(b'\n', b'\r', text).rev();
    ends.find(|&end| !is_continued(text, end)).map(|end| end + 1)
}

/// Whether the line that ends at this offset ends in a backslash.
fn is_continued(text: &[u8], end: usize) -> bool {
    let tail = &text[end.saturating_sub(CONTINUATION_SEARCH_BYTES)..end];
    tail.trim_ascii_end().ends_with(b"\\")
}

/// A position in a text. It only moves forwards.
#[derive(Clone)]
pub struct Cursor<'a> {
    /// The text from the start of the file, so that lines can be counted, to the end of this piece.
    text: &'a [u8],
    at: usize,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8], piece: Range<usize>) -> Self {
        Self { text: &text[..piece.end], at: piece.start }
    }

    /// The text from the start of the file to the end of this piece.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// Skips this many bytes, which the caller has looked at.
    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
    }

    pub fn remaining(&self) -> usize {
        self.text.len() - self.at
    }

    /// The number of the line that the cursor is on, counted from 1.
    pub fn line(&self) -> usize {
        let before = &self.text[..self.at];
        let ends = memchr::memchr2_iter(b'\n', b'\r', before);
        // CRLF counts as one line ending.
        let line_count = ends.filter(|&at| !self.text[at..].starts_with(b"\r\n")).count();
        line_count + 1
    }

    /// Makes an error at the cursor's line.
    pub fn error(&self, cause: impl Display) -> ModelError {
        ModelError::at(format_args!("line {}", self.line()), cause)
    }

    /// Moves to the next word, on this line or a later one. Returns `false` at the end of the text.
    pub fn seek_word(&mut self) -> bool {
        while self.at_line_end() {
            if self.at >= self.text.len() {
                return false;
            }
            self.skip_line();
        }
        true
    }

    /// Whether this line has no more words. A `#` starts a comment, and a trailing backslash continues the line.
    #[inline]
    pub fn at_line_end(&mut self) -> bool {
        loop {
            match self.text.get(self.at) {
                None | Some(b'\n' | b'\r' | b'#') => return true,
                Some(0..=b' ') => self.at += 1,
                Some(b'\\') if self.is_continuation(self.at) => self.skip_line(),
                Some(_) => return false,
            }
        }
    }

    /// Whether the backslash at this offset is the last thing on its line, apart from whitespace.
    fn is_continuation(&self, backslash: usize) -> bool {
        let next = self.text[backslash + 1..].iter().find(|&&byte| byte != b' ' && byte != b'\t');
        next.is_none_or(|&byte| is_line_end(byte))
    }

    /// Moves to the start of the next line.
    #[inline]
    pub fn skip_line(&mut self) {
        if self.text.get(self.at) != Some(&b'\n') {
            self.rest_of_line();
        }
        self.at += match self.text[self.at..] {
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
    }

    /// Consumes the rest of this line, such as a name with spaces.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let line = &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        self.at += line.len();
        line.trim_ascii()
    }

    /// Consumes the next word of this line.
    #[inline]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        if self.at_line_end() {
            return None;
        }
        let rest = &self.text[self.at..];
        let mut length = rest.iter().position(|&byte| byte <= b' ').unwrap_or(rest.len());
        if length > 1 && rest[length - 1] == b'\\' && self.is_continuation(self.at + length - 1) {
            length -= 1;
        }
        self.at += length;
        Some(&rest[..length])
    }

    /// Consumes the next word of this line, and returns it in lower case. It is empty at the end of the line.
    pub fn lower_case_word(&mut self) -> String {
        text::decode(self.word().unwrap_or_default()).to_lowercase()
    }

    /// Fast path for the usual form of an index: one space and then only digits. Consumes nothing otherwise.
    #[inline]
    pub fn plain_index(&mut self) -> Option<u32> {
        const MAX_DIGITS: usize = 9;
        let rest = self.text[self.at..].strip_prefix(b" ")?;
        let mut index = 0;
        let mut length = 0;
        while let Some(digit @ b'0'..=b'9') = rest.get(length)
            && length < MAX_DIGITS
        {
            index = 10 * index + u32::from(digit - b'0');
            length += 1;
        }
        if length == 0 || rest.get(length).is_some_and(|&byte| byte > b' ') {
            return None;
        }
        self.at += 1 + length;
        Some(index)
    }

    /// The next word of this line, without consuming it.
    #[inline]
    pub fn peek_word(&self) -> Option<&'a [u8]> {
        self.clone().word()
    }

    /// Consumes the next word of this line, and returns whether it is `keyword`, ignoring case.
    pub fn word_is(&mut self, keyword: &str) -> bool {
        self.word().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    /// Consumes the next number of this line. Returns `None` at the end of the line.
    #[inline]
    pub fn optional_number(&mut self) -> Result<Option<f64>, ModelError> {
        if self.at_line_end() {
            return Ok(None);
        }
        let rest = &self.text[self.at..];
        if let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(rest)
            && rest.get(length).is_none_or(|&byte| byte <= b' ' || byte == b'#')
        {
            self.at += length;
            return Ok(Some(value));
        }
        let word = self.word().unwrap_or_default();
        // Some exporters put a separator after each number.
        match number::parse(word.strip_suffix(b",").or(word.strip_suffix(b";")).unwrap_or(word)) {
            Some(value) => Ok(Some(value)),
            None => Err(self.error(format_args!("{} is not a number", text::excerpt(word)))),
        }
    }

    /// Consumes a required number, and returns it with its byte range.
    pub fn number_with_range(&mut self) -> Result<(f64, Range<usize>), ModelError> {
        self.at_line_end();
        let start = self.at;
        Ok((self.number("a number")?, start..self.at))
    }

    /// Consumes a required number. `what` names it in the error.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<f64, ModelError> {
        self.optional_number()?.ok_or_else(|| self.missing(what))
    }

    /// Makes the error for a line or a file that ends too soon.
    pub fn missing(&self, what: &str) -> ModelError {
        if self.text[self.at..].trim_ascii().is_empty() {
            self.error(format_args!("the file is cut short: it ends before {what}"))
        } else {
            self.error(format_args!("the line ends before {what}"))
        }
    }

    #[inline]
    pub fn vector(&mut self) -> Result<DVec3, ModelError> {
        Ok(DVec3::new(self.number("the x")?, self.number("the y")?, self.number("the z")?))
    }

    /// Consumes a non-negative integer.
    pub fn count(&mut self, what: &str) -> Result<usize, ModelError> {
        let value = self.number(what)?;
        let is_whole = value >= 0.0 && value.fract() == 0.0;
        if is_whole {
            Ok(value as usize)
        } else {
            Err(self.error(format_args!("{what} is {value}, which is not a valid count or index")))
        }
    }

    /// Consumes the remaining numbers on this line, or as many as fit in `into`.
    pub fn numbers<'b>(&mut self, into: &'b mut [f64]) -> Result<&'b [f64], ModelError> {
        let mut count = 0;
        while count < into.len()
            && let Some(value) = self.optional_number()?
        {
            into[count] = value;
            count += 1;
        }
        Ok(&into[..count])
    }
}

/// The offset of the body after a text header whose last line ends at `line_end`.
pub fn after_header_line(bytes: &[u8], line_end: usize) -> usize {
    // A binary body may begin with 0x0A, so the header's other lines decide whether this ending is CRLF.
    let has_line_feeds = bytes[..line_end].contains(&b'\n');
    let ending_bytes = if has_line_feeds && bytes[line_end..].starts_with(b"\r\n") { 2 } else { 1 };
    bytes.len().min(line_end + ending_bytes)
}
