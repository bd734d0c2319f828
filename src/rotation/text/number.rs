//! One number, as people and programs write it: `−1.5e-3f`, `30°`, `3*pi/4`, `sqrt(2)/2`, `np.radians(30)`.

use std::f64::consts::PI;

use super::ReadError;
use super::vocabulary::{is_one_of, unit_word};
use crate::rotation::{Angle, AngleUnit, RotationError};

/// Deeper calls than this are not evaluated, which bounds the stack.
const MAX_NESTING: u8 = 4;

/// A value, with the unit that its text showed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quantity {
    pub value: f64,
    pub unit: Option<AngleUnit>,
}

impl Quantity {
    fn plain(value: f64) -> Self {
        Self { value, unit: None }
    }
}

/// Reads numbers out of a text. Each method takes a byte offset, and gives what starts there and where it ends.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub decimal_commas: bool,
    /// Slashes separate numbers, as in `10/20/30`, and do not divide.
    pub slashes_separate: bool,
}

impl<'a> Scanner<'a> {
    pub fn rest(&self, at: usize) -> &'a str {
        self.text.get(at..).unwrap_or("")
    }

    pub fn skip_blanks(&self, at: usize) -> usize {
        at + self.rest(at).bytes().take_while(|&byte| byte == b' ').count()
    }

    pub fn sign(&self, at: usize) -> Option<(f64, usize)> {
        let first = self.rest(at).chars().next()?;
        match first {
            '+' => Some((1.0, at + 1)),
            '-' | '−' | '–' | '‐' | '‑' | '‒' | '－' => Some((-1.0, at + first.len_utf8())),
            _ => None,
        }
    }

    /// A product or quotient without a sign.
    pub fn unsigned(&self, at: usize) -> Option<(Quantity, usize)> {
        self.product(at, 0)
    }

    fn signed(&self, at: usize, nesting: u8) -> Option<(Quantity, usize)> {
        let (sign, at) = self.sign(at).unwrap_or((1.0, at));
        let (quantity, end) = self.product(at, nesting)?;
        Some((Quantity { value: sign * quantity.value, ..quantity }, end))
    }

    fn product(&self, at: usize, nesting: u8) -> Option<(Quantity, usize)> {
        let (mut product, mut end) = self.factor(at, nesting)?;
        loop {
            let operator_at = self.skip_blanks(end);
            let (divides, operand_at) = match self.rest(operator_at).chars().next() {
                Some('/') if !self.slashes_separate => (true, self.skip_blanks(operator_at + 1)),
                Some(times @ ('*' | '·' | '×')) => (false, self.skip_blanks(operator_at + times.len_utf8())),
                Some('p' | 'P' | 'π' | '\\' | '√') if operator_at == end => (false, end),
                _ => return Some((product, end)),
            };
            let (sign, operand_at) = self.sign(operand_at).unwrap_or((1.0, operand_at));
            let Some((operand, operand_end)) = self.factor(operand_at, nesting) else { return Some((product, end)) };
            let value = sign * if divides { product.value / operand.value } else { product.value * operand.value };
            // Dividing by π, as in 0.5*180/pi, makes degrees.
            let unit = if divides && operand.unit.is_some() { Some(AngleUnit::Degrees) } else { operand.unit };
            (product, end) = (Quantity { value, unit: unit.or(product.unit) }, operand_end);
        }
    }

    fn factor(&self, at: usize, nesting: u8) -> Option<(Quantity, usize)> {
        if let Some((value, end)) = self.decimal(at) {
            return Some(self.with_suffix(value, end));
        } else if self.rest(at).starts_with('π') {
            return Some((Quantity { value: PI, unit: Some(AngleUnit::Radians) }, at + 'π'.len_utf8()));
        }
        let (name, end) =
            if self.rest(at).starts_with('√') { ("sqrt", at + '√'.len_utf8()) } else { self.path(at)? };
        if let Some(constant) = constant(name) {
            return Some((constant, end));
        } else if nesting >= MAX_NESTING {
            return None;
        }
        let (argument, end) = if self.rest(end).starts_with(['(', '{']) {
            let (argument, end) = self.signed(self.skip_blanks(end + 1), nesting + 1)?;
            let close = self.skip_blanks(end);
            self.rest(close).starts_with([')', '}']).then_some((argument, close + 1))?
        } else {
            self.decimal(end).map(|(value, end)| (Quantity::plain(value), end))?
        };
        Some((call(name, argument)?, end))
    }

    /// The last part of a name such as `np.pi` or `glm::radians`.
    fn path(&self, at: usize) -> Option<(&'a str, usize)> {
        let mut start = at + usize::from(self.rest(at).starts_with('\\'));
        // The longest in use, std::f64::consts::PI, has four parts.
        for _ in 0..6 {
            let rest = self.rest(start);
            let length = rest.bytes().take(32).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
            if !rest.starts_with(|first: char| first.is_ascii_alphabetic()) {
                return None;
            }
            match rest.as_bytes()[length..] {
                [b'.', next, ..] if next.is_ascii_alphabetic() => start += length + 1,
                [b':', b':', ..] => start += length + 2,
                _ => return Some((&rest[..length], start + length)),
            }
        }
        None
    }

    fn decimal(&self, at: usize) -> Option<(f64, usize)> {
        let rest = self.rest(at);
        if !matches!(rest.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            return None;
        }
        let (value, length) = fast_float2::parse_partial::<f64, _>(rest).ok()?;
        let mark = match rest.as_bytes()[length..] {
            [b',', b'0'..=b'9', ..] if self.decimal_commas => length,
            // A Unicode minus in the exponent.
            [b'e' | b'E', 0xE2, 0x88, 0x92, b'0'..=b'9', ..] => length,
            _ => return Some((value, at + length)),
        };
        let tail = rest[mark + 1..].chars().take(400).take_while(|c| c.is_ascii_digit() || "eE+-−".contains(*c));
        let tail: String = tail.collect();
        let plain = format!("{}{tail}", &rest[..=mark]).replace(',', ".").replace('−', "-");
        let (value, length) = fast_float2::parse_partial::<f64, _>(&plain).ok()?;
        Some((value, at + rest.char_indices().nth(length).map_or(rest.len(), |(offset, _)| offset)))
    }

    /// Takes in what directly follows a number: a type's suffix, then a unit.
    fn with_suffix(&self, value: f64, mut end: usize) -> (Quantity, usize) {
        let word_at = |at: usize| {
            let rest = self.rest(at);
            &rest[..rest.bytes().take(16).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()]
        };
        if is_one_of(word_at(end), &["f", "d", "f32", "f64", "_f32", "_f64"]) {
            end += word_at(end).len();
        }
        let degrees = |value, end| (Quantity { value, unit: Some(AngleUnit::Degrees) }, end);
        let unit_at = self.skip_blanks(end);
        if self.rest(end).starts_with(['°', 'º', '˚', '.', '^', ' ']) {
            for mark in ["°", "º", "˚", ".to_radians()", "^\\circ", "^{\\circ}"] {
                if self.rest(unit_at).starts_with(mark) {
                    return degrees(value, unit_at + mark.len());
                }
            }
        }
        let word = word_at(unit_at);
        let word_end = unit_at + word.len();
        // In `30 radians(40)` and `30 degrees=True` the word belongs to what follows.
        if word.is_empty() || (unit_at > end && self.rest(word_end).starts_with(['(', '=', ':'])) {
            (Quantity::plain(value), end)
        } else if let Some(unit) = unit_word(word) {
            (Quantity { value, unit: Some(unit) }, word_end)
        } else if is_one_of(word, &["turn", "turns"]) {
            degrees(value * 360.0, word_end)
        } else {
            (Quantity::plain(value), end)
        }
    }
}

fn constant(name: &str) -> Option<Quantity> {
    let radians = |value| Some(Quantity { value, unit: Some(AngleUnit::Radians) });
    if is_one_of(name, &["pi", "m_pi", "ue_pi"]) {
        radians(PI)
    } else if let Some(divisor) = name.strip_prefix("M_PI_").or(name.strip_prefix("FRAC_PI_")) {
        radians(PI / f64::from(divisor.parse::<u8>().ok()?))
    } else if is_one_of(name, &["nan"]) {
        Some(Quantity::plain(f64::NAN))
    } else if is_one_of(name, &["inf", "infinity"]) {
        Some(Quantity::plain(f64::INFINITY))
    } else {
        None
    }
}

/// The value of a function of one number. Changes of unit keep the number, and record the unit that it was in.
fn call(name: &str, argument: Quantity) -> Option<Quantity> {
    let angle = Angle::new(argument.value, argument.unit.unwrap_or(AngleUnit::Radians));
    if is_one_of(name, &["radians", "deg2rad", "degtorad", "deg_to_rad", "toradians", "degreestoradians"]) {
        Some(Quantity { unit: Some(AngleUnit::Degrees), ..argument })
    } else if is_one_of(name, &["degrees", "rad2deg", "radtodeg", "rad_to_deg", "todegrees", "radianstodegrees"]) {
        Some(Quantity { unit: Some(AngleUnit::Radians), ..argument })
    } else if is_one_of(name, &["float", "float16", "float32", "float64", "double", "tensor", "number"]) {
        Some(argument)
    } else if is_one_of(name, &["sqrt"]) {
        Some(Quantity::plain(argument.value.sqrt()))
    } else if is_one_of(name, &["sin"]) {
        Some(Quantity::plain(angle.sin_cos().0))
    } else if is_one_of(name, &["cos"]) {
        Some(Quantity::plain(angle.sin_cos().1))
    } else {
        None
    }
}

/// Reads one finite number as it may stand in a rotation, with the unit if the text shows one.
///
/// ```
/// use trackball_viewer::rotation::{AngleUnit, read_number};
/// assert_eq!(read_number("−0,25")?, (-0.25, None));
/// assert_eq!(read_number("pi/2")?, (std::f64::consts::FRAC_PI_2, Some(AngleUnit::Radians)));
/// # Ok::<(), trackball_viewer::rotation::ReadError>(())
/// ```
pub fn read_number(text: &str) -> Result<(f64, Option<AngleUnit>), ReadError> {
    let text = text.trim();
    let scanner = Scanner { text, decimal_commas: !text.contains('.'), slashes_separate: false };
    match scanner.signed(0, 0) {
        Some((Quantity { value, .. }, _)) if !value.is_finite() => Err(RotationError::NotFinite(value).into()),
        Some((Quantity { value, unit }, end)) if end == text.len() => Ok((value, unit)),
        _ => Err(ReadError::Malformed(format!("\"{}\" is not a number", text.chars().take(40).collect::<String>()))),
    }
}

/// Appends numbers with just the digits needed to read them back exactly, and never `-0`.
pub fn write_numbers(out: &mut String, numbers: &[f64], separator: &str) {
    let mut buffer = zmij::Buffer::new();
    for (i, number) in numbers.iter().enumerate() {
        if i > 0 {
            out.push_str(separator);
        }
        let digits = buffer.format(number + 0.0);
        out.push_str(digits.strip_suffix(".0").unwrap_or(digits));
    }
}
