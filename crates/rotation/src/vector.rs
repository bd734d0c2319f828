//! Lengths and directions of short vectors, also of those whose squares do not fit a float.

use std::ops::Range;

/// Squares stay far from overflow and underflow for magnitudes in this range.
const SAFE_MAGNITUDES: Range<f64> = 1e-100..1e100;

/// A length this near to 1 differs from it by rounding alone.
const UNIT_WITHIN: f64 = 2.0 * f64::EPSILON;

/// Turns −0 into 0, so that it is never printed, and leaves every other number as it is.
#[inline]
pub fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}

#[doc(hidden)]
pub fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The Euclidean length of a vector of any size.
pub fn length<const N: usize>(vector: [f64; N]) -> f64 {
    let largest = largest_magnitude(&vector);
    if largest == 0.0 || SAFE_MAGNITUDES.contains(&largest) {
        plain_length(vector)
    } else {
        largest * plain_length(vector.map(|component| component / largest))
    }
}

/// Whether a vector is finite, and neither so large nor so small that it needs any care.
#[inline]
pub(super) fn is_ordinary<const N: usize>(vector: [f64; N]) -> bool {
    SAFE_MAGNITUDES.contains(&vector.iter().map(|component| component * component).sum())
}

/// The unit vector along a finite vector of any size, or `None` for a vector of zeros.
pub(super) fn unit_along<const N: usize>(vector: [f64; N]) -> Option<[f64; N]> {
    let largest = largest_magnitude(&vector);
    if largest == 0.0 {
        None
    } else if SAFE_MAGNITUDES.contains(&largest) {
        Some(normalised(vector))
    } else {
        Some(normalised(vector.map(|component| component / largest)))
    }
}

/// Scales a vector of ordinary size to length 1.
///
/// One that has that length already keeps its digits, so that text reads back exactly.
#[inline]
pub(super) fn normalised<const N: usize>(vector: [f64; N]) -> [f64; N] {
    let length = plain_length(vector);
    if (length - 1.0).abs() <= UNIT_WITHIN { vector } else { vector.map(|component| component / length) }
}

#[inline]
fn plain_length<const N: usize>(vector: [f64; N]) -> f64 {
    vector.iter().map(|component| component * component).sum::<f64>().sqrt()
}
