//! Copies a file with some of its numbers replaced.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::ops::Range;

use glam::DVec3;

use crate::ModelError;
use crate::read::cursor::Cursor;
use crate::read::scalar::ByteOrder;
use crate::write::TransformedModel;

/// A unit vector is written with at least so many decimals.
pub const NORMAL_DECIMALS: i32 = 6;

/// A position is written to at least so many digits of the model's size.
const POSITION_DIGITS: i32 = 8;

const MATRIX_DECIMALS: i32 = 15;

/// Every power of ten up to this is exact in an `f64`.
const MAX_EXACT_POWER: i32 = 22;

/// Every whole number below this is exact in an `f64`.
const EXACT_BELOW: f64 = 9e15;

pub struct Splice<'a> {
    original: &'a [u8],
    out: &'a mut dyn Write,
    /// So much of the original has been dealt with.
    done: usize,
    pub decimal_mark: u8,
    /// The numbers that wait to be written, each with its place and its decimals.
    planned: Vec<(Range<usize>, f64, i32)>,
}

impl<'a> Splice<'a> {
    pub fn new(original: &'a [u8], out: &'a mut dyn Write) -> Self {
        Self { original, out, done: 0, decimal_mark: b'.', planned: Vec::new() }
    }

    /// Each place must lie after the one before.
    #[inline]
    pub fn replace(&mut self, place: Range<usize>, bytes: &[u8]) -> io::Result<()> {
        let between = self.original.get(self.done..place.start);
        self.out.write_all(between.ok_or_else(|| io::Error::other("one of its values is declared for two things"))?)?;
        self.done = place.end;
        self.out.write_all(bytes)
    }

    /// Writes a number as text, rounded to so many decimals.
    fn replace_number(&mut self, place: Range<usize>, value: f64, decimals: i32) -> io::Result<()> {
        let mut buffer = zmij::Buffer::new();
        let digits = if value.is_finite() { buffer.format(rounded(value, decimals)) } else { "nan" };
        if self.decimal_mark == b'.' {
            return self.replace(place, digits.as_bytes());
        }
        let marked: Vec<u8> = digits.bytes().map(|byte| if byte == b'.' { self.decimal_mark } else { byte }).collect();
        self.replace(place, &marked)
    }

    /// Takes three numbers from a line of text, and writes what `change` makes of them in their places.
    pub fn change_vector(
        &mut self,
        cursor: &mut Cursor<'_>,
        least_decimals: i32,
        change: impl Fn(DVec3) -> DVec3,
    ) -> Result<(), ModelError> {
        let [x, y, z] = [cursor.placed_number()?, cursor.placed_number()?, cursor.placed_number()?];
        let changed = change(DVec3::new(x.0, y.0, z.0));
        self.plan([x.1, y.1, z.1], &changed.to_array(), least_decimals);
        Ok(self.write_planned()?)
    }

    /// Notes new values for some numbers of a text, which get the most decimals that any of those has.
    pub fn plan(&mut self, places: impl IntoIterator<Item = Range<usize>>, values: &[f64], least_decimals: i32) {
        let first = self.planned.len();
        let mut decimals = least_decimals;
        for (place, &value) in places.into_iter().zip(values) {
            decimals = decimals.max(decimals_of(&self.original[place.clone()]));
            self.planned.push((place, value, 0));
        }
        for (.., own_decimals) in &mut self.planned[first..] {
            *own_decimals = decimals;
        }
    }

    /// Writes the numbers that were planned, in whatever order that was.
    pub fn write_planned(&mut self) -> io::Result<()> {
        self.planned.sort_unstable_by_key(|(place, ..)| Reverse(place.start));
        while let Some((place, value, decimals)) = self.planned.pop() {
            self.replace_number(place, value, decimals)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.replace(self.original.len()..self.original.len(), &[])
    }
}

/// The decimals that the model's positions need after the turn, however few its file gives them.
pub fn position_decimals(turned: &TransformedModel<'_>) -> i32 {
    let size = turned.model().bulk_bounds.size().max_element() * turned.scale;
    let whole_digits = if size.is_normal() { size.log10().ceil() as i32 } else { 0 };
    (POSITION_DIGITS - whole_digits).max(0)
}

/// An entry of a transform as text. What is left of a zero after a quarter turn is written as zero.
pub fn matrix_entry(value: f64) -> String {
    rounded(value, MATRIX_DECIMALS).to_string()
}

/// Fills four bytes, or eight, with a float of that size.
#[inline]
pub fn put_float(value: f64, bytes: &mut [u8], order: ByteOrder) {
    if bytes.len() == size_of::<f32>() {
        bytes.copy_from_slice(&(value as f32).to_le_bytes());
    } else {
        bytes.copy_from_slice(&value.to_le_bytes());
    }
    if order == ByteOrder::BigEndian {
        bytes.reverse();
    }
}

/// The place of a number's last digit, after the point.
fn decimals_of(word: &[u8]) -> i32 {
    let exponent_at = word.iter().position(|byte| b"eEdD".contains(byte)).unwrap_or(word.len());
    let exponent =
        str::from_utf8(word.get(exponent_at + 1..).unwrap_or_default()).ok().and_then(|text| text.parse().ok());
    let fraction_digits = word[..exponent_at].iter().rev().position(|byte| b".,".contains(byte)).unwrap_or(0);
    (fraction_digits as i32).saturating_sub(exponent.unwrap_or(0))
}

/// The float nearest to the value's decimal rounding, whose shortest spelling then has no more decimals than that.
fn rounded(value: f64, decimals: i32) -> f64 {
    let power = 10_f64.powi(decimals.min(MAX_EXACT_POWER));
    let is_exact = decimals <= MAX_EXACT_POWER && (value * power).abs() < EXACT_BELOW;
    // Adding zero turns −0 into 0.
    (if is_exact { (value * power).round() / power } else { value }) + 0.0
}
