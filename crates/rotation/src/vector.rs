//! Vector length and normalisation, safe even where the squares would overflow or underflow.

use std::ops::Range;

/// Squares stay far from overflow and underflow for magnitudes in this range.
const SAFE_MAGNITUDES: Range<f64> = 1e-100..1e100;

/// A length this close to 1 differs from 1 only by rounding.
const UNIT_TOLERANCE: f64 = 2.0 * f64::EPSILON;

/// Turns −0 into 0, so that it is never printed, and leaves every other number as it is.
#[inline]
pub fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}

#[doc(hidden)]
pub fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The Euclidean length of a vector of any magnitude.
pub fn length<const N: usize>(vector: [f64; N]) -> f64 {
    let largest = largest_magnitude(&vector);
    if largest == 0.0 || SAFE_MAGNITUDES.contains(&largest) {
        plain_length(vector)
    } else {
        largest * plain_length(vector.map(|component| component / largest))
    }
}

/// Whether a vector is finite, and can be normalised directly without overflow or underflow.
#[inline]
pub(super) fn has_safe_magnitude<const N: usize>(vector: [f64; N]) -> bool {
    SAFE_MAGNITUDES.contains(&vector.iter().map(|component| component * component).sum())
}

/// Normalises a finite vector of any magnitude. Returns `None` for the zero vector.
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

/// Normalises a vector whose magnitude is in the safe range.
///
/// A vector that already has unit length is returned unchanged, so that text round-trips exactly.
#[inline]
pub(super) fn normalised<const N: usize>(vector: [f64; N]) -> [f64; N] {
    let length = plain_length(vector);
    if (length - 1.0).abs() <= UNIT_TOLERANCE { vector } else { vector.map(|component| component / length) }
}

#[inline]
fn plain_length<const N: usize>(vector: [f64; N]) -> f64 {
    vector.iter().map(|component| component * component).sum::<f64>().sqrt()
}
