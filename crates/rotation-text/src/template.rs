//! Fills in a template of source code with a rotation's numbers.
//!
//! `$` stands for the rotation's next number, `~` for its next angle where the code takes radians, and `%` for the
//! translation's next number.

use trackball_rotation::internal::{largest_magnitude, without_negative_zero};
use trackball_rotation::{Angle, AngleUnit, Convention, Form, write_numbers};

/// Significant digits, after the first, to which `tidy` tries rounding, counted at the magnitude of its `size`.
const TIDY_DIGITS: i32 = 11;

/// Largest change that `tidy` treats as rounding noise, as a fraction of its `size`.
const NOISE: f64 = 4e-15;

/// How numbers are spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// Every digit, and `.0` after a whole number, because Rust and ROS messages reject an integer for a float.
    Float,
    /// Like `Float`, but with no `.0` after a whole length.
    PlainLengths,
    /// Like `Float`, but with no exponents, which Unreal's Details panel never has.
    NoExponents,
    /// Rounded for people to read.
    SixDecimals,
}

pub(super) struct Values {
    pub numbers: Vec<f64>,
    pub form: Form,
    /// The unit of the angles among `numbers`.
    pub unit: AngleUnit,
    pub translation: [f64; 3],
}

pub(super) fn fill(template: &str, values: &Values, engine: Convention, notation: Notation) -> String {
    let mut numbers = tidied(&values.numbers, values.form, values.unit).into_iter();
    let longest = largest_magnitude(&values.translation);
    let mut lengths = values.translation.into_iter().map(|length| tidy(length, longest));
    let mut code = String::new();
    for letter in template.chars() {
        match letter {
            '$' => code += &spell(numbers.next().unwrap_or_default(), notation),
            '~' => code += &as_radians(numbers.next().unwrap_or_default(), values.unit, engine),
            '%' if notation == Notation::PlainLengths => write_numbers(&mut code, lengths.next().as_slice(), ""),
            '%' => code += &spell(lengths.next().unwrap_or_default(), notation),
            _ => code.push(letter),
        }
    }
    code
}

/// An expression for an angle in radians. Degrees stay readable, inside the engine's own conversion.
fn as_radians(angle: f64, unit: AngleUnit, engine: Convention) -> String {
    let number = spell(angle, Notation::Float);
    if unit == AngleUnit::Radians || angle == 0.0 {
        return number;
    }
    match engine {
        Convention::ThreeJs => format!("THREE.MathUtils.degToRad({number})"),
        Convention::Godot => format!("deg_to_rad({number})"),
        Convention::Unreal => format!("FMath::DegreesToRadians({number})"),
        Convention::Blender => format!("math.radians({number})"),
        _ => format!("{number} * M_PI / 180"),
    }
}

fn spell(number: f64, notation: Notation) -> String {
    if notation == Notation::SixDecimals {
        without_negative_zero(format!("{number:.6}").parse().unwrap_or(number)).to_string()
    } else if number.fract() == 0.0 {
        format!("{:.1}", without_negative_zero(number))
    } else if notation == Notation::NoExponents {
        number.to_string()
    } else {
        let mut text = String::new();
        write_numbers(&mut text, &[number], "");
        text
    }
}

/// A form's numbers without their rounding noise, so that 29.999999999999996 is 30 again.
pub fn tidied(numbers: &[f64], form: Form, unit: AngleUnit) -> Vec<f64> {
    let size = if form.has_angles() { Angle::from_degrees(180.0).in_unit(unit) } else { 1.0 };
    numbers.iter().map(|&number| tidy(number, size)).collect()
}

/// Snaps a number to a shorter one, if the difference is rounding noise relative to `size`.
fn tidy(number: f64, size: f64) -> f64 {
    if !size.is_normal() {
        return number;
    }
    let decimals = (TIDY_DIGITS - size.log10().floor() as i32).max(0) as usize;
    match format!("{number:.decimals$}").parse::<f64>() {
        Ok(short) if (short - number).abs() <= NOISE * size => short,
        _ => number,
    }
}
