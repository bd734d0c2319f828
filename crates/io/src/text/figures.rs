//! Number formatting for display.

/// Magnitudes outside this range are written with an exponent.
const PLAIN_MAGNITUDES: std::ops::Range<f64> = 1e-4..1e12;

/// Formats a number with `decimals` decimal places, padded on the left to `width`, and never as `-0.000`.
pub fn fixed(value: f64, decimals: usize, width: usize) -> String {
    let text = format!("{value:.decimals$}");
    let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
    let text = if is_zero { text.trim_start_matches('-') } else { &text };
    format!("{text:>width$}")
}

/// Formats a number of any magnitude to about six significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        "0".to_owned()
    } else if PLAIN_MAGNITUDES.contains(&size) {
        let decimals = (5 - size.log10().floor() as i32).clamp(3, 9) as usize;
        fixed(value, decimals, 0).trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        format!("{value:.3e}")
    }
}

/// Formats a count with thousands separators.
pub fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_rounds_to_zero_has_no_sign() {
        assert_eq!(fixed(-0.000_4, 3, 6), " 0.000");
        assert_eq!(fixed(-0.000_6, 3, 6), "-0.001");
    }

    #[test]
    fn sizes_and_counts_are_short() {
        assert_eq!([203.199_996_9, 4_500_000.25, 1e-9, 100.0].map(rounded), ["203.2", "4500000.25", "1.000e-9", "100"]);
        assert_eq!([999, 1000, 12_345_678].map(grouped), ["999", "1,000", "12,345,678"]);
    }
}
