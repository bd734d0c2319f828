//! Splits a line of a table into cells, and reads numbers as any locale or spreadsheet writes them.
//!
//! The csv crate is not used: it cannot split at runs of blanks, as the TUM and KITTI formats need, and it
//! takes a stray quote in one bad row as the start of a cell that swallows the rows after it.

use std::borrow::Cow;

use super::time::{self, TimeUnit};
use crate::text;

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
            Self::Byte(delimiter) if !has_quotes => each_place(line, [delimiter; 2], &mut cut),
            Self::Blanks if !has_quotes => each_place(line, *b" \t", &mut cut),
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

/// Visits the places of either byte, eight bytes at a time. Cells are so short that with memchr, which starts anew
/// for each, finding them took an eighth of the time to read a log.
#[inline]
fn each_place(line: &[u8], wanted: [u8; 2], mut visit: impl FnMut(usize)) {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
    let top_bits_of_zero_bytes = |word: u64| !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS);
    let (words, rest) = line.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        let matching = |byte: u8| top_bits_of_zero_bytes(u64::from_le_bytes(word) ^ u64::from_le_bytes([byte; 8]));
        let mut found = matching(wanted[0]) | matching(wanted[1]);
        while found != 0 {
            visit(8 * index + found.trailing_zeros() as usize / 8);
            found &= found - 1;
        }
    }
    (line.len() - rest.len()..line.len()).filter(|&at| line[at] == wanted[0] || line[at] == wanted[1]).for_each(visit);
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
            .or_else(|| time::clock_ns(&text::decode(cell)))
            .or_else(|| self.stamp_with_own_unit_ns(cell))
    }

    /// As in `12.5 ms`.
    fn stamp_with_own_unit_ns(self, cell: &[u8]) -> Option<i64> {
        let text = text::decode(cell);
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = TimeUnit::from_word(&text[number.len()..].to_lowercase())?;
        time::decimal_ns(self.plain(number.as_bytes())?.as_bytes(), unit)
    }

    /// A number with a decimal point, an ASCII minus and no groups, or `None` if its marks are out of place.
    fn plain(self, cell: &[u8]) -> Option<Cow<'_, str>> {
        let (decimal, group) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text = text::decode(cell);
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

#[cfg(test)]
mod tests {
    #[test]
    fn delimiters_are_found_among_any_other_bytes() {
        for (other, shift) in (0..=255).flat_map(|other| (0..9).map(move |shift| (other, shift))) {
            let line =
                [&[other; 8][..shift], &[b' ', other, b'\t', b' ', other, other, b'!', b' ', other, b' ']].concat();
            let mut found = Vec::new();
            super::each_place(&line, *b" \t", |at| found.push(at));
            assert_eq!(found, (0..line.len()).filter(|&at| b" \t".contains(&line[at])).collect::<Vec<_>>());
        }
    }
}
