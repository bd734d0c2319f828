//! Splits a line of a table into cells, and reads numbers as any locale or spreadsheet writes them.
//!
//! The csv crate is not used: it cannot split at runs of blanks, as the TUM and KITTI formats need, and a stray quote
//! in one bad row makes it swallow the following rows.

use trackball_io::text;

use crate::time::{self, DateOrder};
use crate::units::TimeUnit;

/// Cell separators, in tie-breaking order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Delimiter {
    Semicolons,
    Commas,
    Tabs,
    Bars,
    /// Any run of spaces and tabs.
    #[strum(to_string = "spaces")]
    Blanks,
}

impl Delimiter {
    /// A line's cells, trimmed and without their quotes.
    pub fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    /// Like [`cells`](Self::cells), but reuses the caller's vector.
    #[inline]
    pub fn split<'a>(self, line: &'a [u8], cells: &mut Vec<&'a [u8]>) {
        cells.clear();
        let has_quotes = memchr::memchr(b'"', line).is_some();
        let mut start = 0;
        let mut end_cell_at = |end: usize| {
            let cell = line[start..end].trim_ascii();
            if self != Self::Blanks || !cell.is_empty() {
                cells.push(if has_quotes { unquoted(cell) } else { cell });
            }
            start = end + 1;
        };
        if has_quotes {
            self.visit_offsets_outside_quotes(line, &mut end_cell_at);
        } else {
            visit_offsets(line, self.bytes(), &mut end_cell_at);
        }
        end_cell_at(line.len());
    }

    /// The two bytes that separate cells. A single-byte delimiter is repeated.
    #[inline]
    pub fn bytes(self) -> [u8; 2] {
        match self {
            Self::Semicolons => *b";;",
            Self::Commas => *b",,",
            Self::Tabs => *b"\t\t",
            Self::Bars => *b"||",
            Self::Blanks => *b" \t",
        }
    }

    fn visit_offsets_outside_quotes(self, line: &[u8], mut visit: impl FnMut(usize)) {
        let [delimiter, _] = self.bytes();
        let mut is_quoted = false;
        for (at, &byte) in line.iter().enumerate() {
            let separates = if self == Self::Blanks { byte.is_ascii_whitespace() } else { byte == delimiter };
            if byte == b'"' {
                is_quoted = !is_quoted;
            } else if separates && !is_quoted {
                visit(at);
            }
        }
    }
}

/// Visits the offset of each `wanted` byte, scanning eight bytes at a time. Cells are so short that calling memchr for
/// each one took an eighth of the time to read a log.
#[inline]
fn visit_offsets(line: &[u8], wanted: [u8; 2], mut visit: impl FnMut(usize)) {
    let [one, other] = wanted;
    let (words, rest) = line.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let mut found = top_bits_where(word, one) | top_bits_where(word, other);
        while found != 0 {
            let byte_in_word = found.trailing_zeros() as usize / 8;
            visit(8 * index + byte_in_word);
            // Clear the lowest set bit.
            found &= found - 1;
        }
    }
    for (offset, &byte) in rest.iter().enumerate() {
        if byte == one || byte == other {
            visit(8 * words.len() + offset);
        }
    }
}

/// A word with the top bit set in just those bytes that are equal to `wanted`.
#[inline]
fn top_bits_where(word: [u8; 8], wanted: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
    let difference = u64::from_le_bytes(word) ^ u64::from_le_bytes([wanted; 8]);
    // The sum carries into a byte's top bit if any of its low seven is set, and never into the next byte.
    let top_bits_of_unequal = ((difference & LOW_BITS) + LOW_BITS) | difference;
    !(top_bits_of_unequal | LOW_BITS)
}

/// Strips `"…"`, or the `="…"` that spreadsheets use to keep every digit.
fn unquoted(cell: &[u8]) -> &[u8] {
    match cell {
        [b'"', inner @ .., b'"'] | [b'=', b'"', inner @ .., b'"'] => inner.trim_ascii(),
        _ => cell,
    }
}

/// The decimal separator. The other mark may be a thousands separator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    #[inline]
    pub fn number(self, cell: &[u8]) -> Option<f64> {
        // Most cells are plain already, and need no copy.
        if self == Self::Point
            && let Ok(number) = fast_float2::parse(cell)
        {
            return Some(number);
        }
        fast_float2::parse(self.plain(cell)?).ok()
    }

    /// Reads a number of `unit`s, a clock time or date, or a number with a unit of its own.
    #[inline]
    pub fn stamp_ns(self, cell: &[u8], unit: TimeUnit, order: DateOrder) -> Option<i64> {
        if self == Self::Point
            && let Some(stamp_ns) = time::decimal_ns(cell, unit)
        {
            return Some(stamp_ns);
        }
        self.respelled_stamp_ns(cell, unit)
            .or_else(|| clock_or_date_ns(&text::decode(cell), unit, order))
            .or_else(|| self.stamp_with_own_unit_ns(cell))
    }

    fn respelled_stamp_ns(self, number: &[u8], unit: TimeUnit) -> Option<i64> {
        time::decimal_ns(self.plain(number)?.as_bytes(), unit)
    }

    /// Reads a cell such as `12.5 ms`.
    fn stamp_with_own_unit_ns(self, cell: &[u8]) -> Option<i64> {
        let text = text::decode(cell);
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = TimeUnit::from_word(&text[number.len()..].to_lowercase())?;
        self.respelled_stamp_ns(number.as_bytes(), unit)
    }

    /// Normalises a number to a decimal point, an ASCII minus and no grouping. `None` if its separators are misplaced.
    fn plain(self, cell: &[u8]) -> Option<String> {
        let [decimal_mark, group_mark] = match self {
            Self::Point => ['.', ','],
            Self::Comma => [',', '.'],
        };
        let text = text::decode(cell);
        let mut number = text.trim_matches(is_padding);
        let mut plain = String::with_capacity(number.len());
        if let Some(size) = without_accountants_minus(number) {
            plain.push('-');
            number = size;
        }

        let (whole, fraction) = number.split_once(decimal_mark).unwrap_or((number, ""));
        let mut groups = whole.split([group_mark, ' ', '\u{a0}', '\u{202f}', '\'', '’']);
        plain.push_str(groups.next()?);
        for group in groups {
            // Thousands come in threes, and never after a leading zero: `0,125` is a fraction.
            let follows_zero = plain.trim_start_matches(['-', '−', '+']).starts_with('0');
            if group.len() != 3 || follows_zero {
                return None;
            }
            plain.push_str(group);
        }
        if number.contains(decimal_mark) {
            plain.push('.');
            plain.push_str(fraction);
        }
        Some(plain.replace(['−', '–'], "-"))
    }
}

/// `unit` says what the last field of a time such as `14:03` is. Only a column of days may hold a date alone.
fn clock_or_date_ns(text: &str, unit: TimeUnit, order: DateOrder) -> Option<i64> {
    match unit {
        TimeUnit::Minutes | TimeUnit::Hours if time::has_two_whole_parts(text) => {
            time::clock_ns(&format!("{text}:00"), order)
        }
        TimeUnit::Days if !text.contains(':') => time::date_ns(text, order),
        _ => time::clock_ns(text, order),
    }
}

/// Whether a character may surround a number: a space of any width, a degree sign, or a spreadsheet's apostrophe.
fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\'' | '°' | '\u{200b}' | '\u{feff}')
}

/// The magnitude of a negative number in accounting style: in brackets, or with a trailing minus.
fn without_accountants_minus(number: &str) -> Option<&str> {
    let in_brackets = number.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    in_brackets.or(number.strip_suffix('-'))
}

/// A cell's bytes, trimmed and without quotes.
pub type Cell = Vec<u8>;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delimiters_are_found_among_any_other_bytes() {
        for other in 0..=255 {
            for shift in 0..9 {
                let mut line = vec![other; shift];
                line.extend([b' ', other, b'\t', b' ', other, other, b'!', b' ', other, b' ']);
                let mut found = Vec::new();
                visit_offsets(&line, *b" \t", |at| found.push(at));
                let wanted: Vec<usize> = (0..line.len()).filter(|&at| b" \t".contains(&line[at])).collect();
                assert_eq!(found, wanted);
            }
        }
    }
}
