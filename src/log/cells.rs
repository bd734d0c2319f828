//! Splits a line of a table into cells, and reads numbers as any locale or spreadsheet writes them.
//!
//! The csv crate is not used: it cannot split at runs of blanks, as the TUM and KITTI formats need, and it
//! takes a stray quote in one bad row as the start of a cell that swallows the rows after it.

use std::borrow::Cow;

use super::time::{self, TimeUnit};
use crate::files;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Delimiter {
    /// In the order in which they win a tie.
    pub const ALL: [Self; 5] = [Self::Byte(b';'), Self::Byte(b','), Self::Byte(b'\t'), Self::Byte(b'|'), Self::Blanks];

    /// Replaces `cells` with a line's, trimmed and without their quotes.
    #[inline]
    pub fn split<'a>(self, line: &'a [u8], cells: &mut Vec<&'a [u8]>) {
        cells.clear();
        let has_quotes = memchr::memchr(b'"', line).is_some();
        let mut start = 0;
        let mut cut = |end: usize| {
            let cell = line[start..end].trim_ascii();
            if self != Self::Blanks || !cell.is_empty() {
                cells.push(if has_quotes { unquoted(cell) } else { cell });
            }
            start = end + 1;
        };
        match self {
            Self::Byte(delimiter) if !has_quotes => memchr::memchr_iter(delimiter, line).for_each(&mut cut),
            Self::Blanks if !has_quotes => memchr::memchr2_iter(b' ', b'\t', line).for_each(&mut cut),
            _ => {
                let mut is_quoted = false;
                for (at, &byte) in line.iter().enumerate() {
                    is_quoted ^= byte == b'"';
                    if !is_quoted && (self == Self::Byte(byte) || self == Self::Blanks && byte.is_ascii_whitespace()) {
                        cut(at);
                    }
                }
            }
        }
        cut(line.len());
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    match cell {
        [b'"', inner @ .., b'"'] | [b'=', b'"', inner @ .., b'"'] => inner.trim_ascii(),
        _ => cell,
    }
}

/// The mark between a number's whole part and its fraction. The other one may group its thousands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    #[inline]
    pub fn number(self, cell: &[u8]) -> Option<f64> {
        let quick = fast_float2::parse(cell).ok().filter(|_| self == Self::Point);
        quick.or_else(|| fast_float2::parse(self.plain(cell)?.as_bytes()).ok())
    }

    #[inline]
    pub fn stamp_ns(self, cell: &[u8], unit: TimeUnit) -> Option<i64> {
        let quick = time::decimal_ns(cell, unit).filter(|_| self == Self::Point);
        quick
            .or_else(|| time::decimal_ns(self.plain(cell)?.as_bytes(), unit))
            .or_else(|| time::clock_ns(&files::to_string(cell)))
    }

    /// A number with a decimal point, an ASCII minus and no groups, or `None` if its marks are out of place.
    fn plain(self, cell: &[u8]) -> Option<Cow<'_, str>> {
        let (decimal, group) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text = files::to_string(cell);
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\'' | '°' | '\u{200b}' | '\u{feff}'));
        // Spreadsheets bracket negative numbers, or put the minus last.
        let negated = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).or(text.strip_suffix('-'));
        let (sign, text) = negated.map_or(("", text), |size| ("-", size));
        let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
        let mut groups = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\'', '’']);
        let mut plain = format!("{sign}{}", groups.next()?);
        for digits in groups {
            let follows_zero = plain.trim_start_matches(['-', '−', '+']).starts_with('0');
            (digits.len() == 3 && !follows_zero).then(|| plain.push_str(digits))?;
        }
        if text.contains(decimal) {
            plain = format!("{plain}.{fraction}");
        }
        Some(plain.replace(['−', '–'], "-").into())
    }
}
