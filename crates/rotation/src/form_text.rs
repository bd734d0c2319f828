//! Writes numbers, and rotations, as text that reads back exactly.

use crate::vector::without_negative_zero;
use crate::{AngleUnit, Convention, Form, Rotation};

/// Appends numbers with just the digits needed to read them back exactly, and never `-0`.
pub fn write_numbers(out: &mut String, numbers: &[f64], separator: &str) {
    let mut buffer = zmij::Buffer::new();
    for (i, &number) in numbers.iter().enumerate() {
        if i > 0 {
            out.push_str(separator);
        }
        let digits = buffer.format(without_negative_zero(number));
        out.push_str(digits.strip_suffix(".0").unwrap_or(digits));
    }
}

impl Form {
    /// A rotation as text that a `Reader` reads back without loss, such as `hpr: 30 0 0`.
    ///
    /// Returns `None` for an input-only form. The arguments are those of [`numbers`](Self::numbers).
    pub fn text(self, rotation: Rotation, convention: Convention, unit: AngleUnit) -> Option<String> {
        let form = self.resolved_for(convention);
        let mut text = format!("{form}: ");
        write_numbers(&mut text, &form.numbers(rotation, convention, unit)?, " ");
        if form.has_angles() {
            text.push_str(match unit {
                AngleUnit::Degrees => " deg",
                AngleUnit::Radians => " rad",
            });
        }
        if form == Self::Euler {
            text.push_str(&format!(" (convention: {convention})"));
        }
        Some(text)
    }
}
