//! Words and numbers out of the text formats, however their lines end and their numbers are spelt.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use glam::DVec3;

use crate::mesh::ModelError;
use crate::text;

/// The share of a file that one core parses at a time.
const PIECE_BYTES: usize = 1 << 20;

/// Plain text in which every blank is ASCII.
pub fn clean(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut text = text::plain_text(bytes);
    if !text.is_ascii() {
        for blank in ["\u{a0}", "\u{202f}", "\u{200b}", "\u{feff}"] {
            let places: Vec<usize> = memchr::memmem::find_iter(&text, blank).collect();
            places.into_iter().for_each(|at| text.to_mut()[at..at + blank.len()].fill(b' '));
        }
    }
    text
}

/// Cuts text into pieces of whole lines. A line that ends in a backslash stays with the next.
pub fn pieces(text: &[u8]) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let from = text.len().min(start + PIECE_BYTES);
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', &text[from..]).map(|offset| from + offset);
        let is_continued = |end: usize| text[end.saturating_sub(64)..end].trim_ascii_end().ends_with(b"\\");
        let end = ends.find(|&end| !is_continued(end)).unwrap_or(text.len());
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// A place in a text, moving forwards.
#[derive(Clone)]
pub struct Cursor<'a> {
    /// From the file's start, so that lines can be counted, to the end of this piece.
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

    pub fn offset(&self) -> usize {
        self.at
    }

    pub fn remaining(&self) -> usize {
        self.text.len() - self.at
    }

    /// The number of the line that it is on, from 1.
    pub fn line(&self) -> usize {
        let before = &self.text[..self.at];
        let ends = memchr::memchr2_iter(b'\n', b'\r', before);
        1 + ends.filter(|&at| before[at] == b'\n' || self.text.get(at + 1) != Some(&b'\n')).count()
    }

    pub fn fault(&self, cause: impl Display) -> ModelError {
        ModelError::at(format_args!("line {}", self.line()), cause)
    }

    /// Moves to the next word, on this line or a later one. At the end of the text it gives `false`.
    pub fn seek_word(&mut self) -> bool {
        while self.at_line_end() {
            if self.at >= self.text.len() {
                return false;
            }
            self.skip_line();
        }
        true
    }

    /// Whether this line has no more words. A `#` starts a comment, and a last backslash joins the next line on.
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

    fn is_continuation(&self, backslash: usize) -> bool {
        self.text[backslash + 1..]
            .iter()
            .find(|&&byte| byte != b' ' && byte != b'\t')
            .is_none_or(|&byte| is_line_end(byte))
    }

    /// Moves to the start of the next line.
    pub fn skip_line(&mut self) {
        self.rest_of_line();
        self.at += if self.text[self.at..].starts_with(b"\r\n") { 2 } else { usize::from(self.at < self.text.len()) };
    }

    /// All that is left of this line, such as a name with spaces.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let line = &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        self.at += line.len();
        line.trim_ascii()
    }

    /// The next word of this line.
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

    /// The next number of this line, or `None` at its end.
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
        unusual_number(word)
            .map(Some)
            .ok_or_else(|| self.fault(format_args!("{} is not a number", text::excerpt(word))))
    }

    #[inline]
    pub fn number(&mut self, what: &str) -> Result<f64, ModelError> {
        self.optional_number()?.ok_or_else(|| self.missing(what))
    }

    pub fn missing(&self, what: &str) -> ModelError {
        let cause = if self.text[self.at..].trim_ascii().is_empty() { "the file is cut short: it" } else { "the line" };
        self.fault(format_args!("{cause} ends before {what}"))
    }

    #[inline]
    pub fn vector(&mut self) -> Result<DVec3, ModelError> {
        Ok(DVec3::new(self.number("the x")?, self.number("the y")?, self.number("the z")?))
    }

    /// A whole number that is not negative.
    pub fn count(&mut self, what: &str) -> Result<usize, ModelError> {
        let value = self.number(what)?;
        let is_whole = value >= 0.0 && value.fract() == 0.0;
        is_whole.then_some(value as usize).ok_or_else(|| self.fault(format_args!("{what} is {value}")))
    }

    /// All the numbers left on this line, or as many as `into` holds.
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

/// Decimal commas, a trailing comma, Fortran's `D`, a Unicode minus, and the ways that Windows prints NaN.
#[cold]
fn unusual_number(word: &[u8]) -> Option<f64> {
    let word = text::decode(word).to_lowercase();
    let word = word.trim_end_matches([',', ';']);
    if word.contains("nan") && word.len() < 12 || word.contains(".#") {
        return Some(f64::NAN);
    }
    let word = if word.contains('.') { word.to_owned() } else { word.replacen(',', ".", 1) };
    word.replace('−', "-").replace('d', "e").trim_end_matches('f').parse().ok()
}
