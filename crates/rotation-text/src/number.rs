//! One number, as people and programs write it: `−1.5e-3f`, `30°`, `3*pi/4`, `sqrt(2)/2`, `np.radians(30)`.

use std::f64::consts::PI;

use trackball_rotation::{Angle, AngleUnit, RotationError};

use super::reading::ReadError;
use super::words::{is_one_of, unit_word};

/// Maximum depth of nested function calls, which bounds the stack.
const MAX_NESTING: u8 = 4;

/// Maximum number of segments in a constant's or function's path. `std::f64::consts::PI`, for example, has four.
const MAX_PATH_PARTS: usize = 6;

// Lookahead limits. The scanner is tried at many offsets in a text, so these keep the total time linear.
const MAX_NAME_BYTES: usize = 32;
const MAX_SUFFIX_BYTES: usize = 16;
const MAX_FRACTION_CHARS: usize = 400;

/// The value that an expression has when it is run, and the angle unit that its text shows, if any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quantity {
    pub value: f64,
    pub unit: Option<AngleUnit>,
    pub clue: UnitClue,
}

/// What shows a number's unit, from the weakest clue to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum UnitClue {
    None,
    /// The expression has π in it.
    Pi,
    /// The expression converts to the unit, as `radians(30)` does.
    Conversion,
    /// The unit is written beside the number, as in `30°`. Only this clue overrides the unit that a function takes.
    Written,
}

impl Quantity {
    pub fn plain(value: f64) -> Self {
        Self { value, unit: None, clue: UnitClue::None }
    }

    fn written(value: f64, unit: AngleUnit) -> Self {
        Self { value, unit: Some(unit), clue: UnitClue::Written }
    }

    fn multiple_of_pi(value: f64) -> Self {
        Self { value, unit: Some(AngleUnit::Radians), clue: UnitClue::Pi }
    }

    /// The result of a function that converts this number from the other unit to `unit`.
    pub fn converted_to(self, unit: AngleUnit) -> Self {
        let value = match unit {
            AngleUnit::Degrees => self.value.to_degrees(),
            AngleUnit::Radians => self.value.to_radians(),
        };
        Self { value, unit: Some(unit), clue: UnitClue::Conversion }
    }
}

pub(super) fn other_unit(unit: AngleUnit) -> AngleUnit {
    match unit {
        AngleUnit::Degrees => AngleUnit::Radians,
        AngleUnit::Radians => AngleUnit::Degrees,
    }
}

/// The angle that an expression gives. A computed one loses its rounding noise, so that `radians(30)` is exactly 30°.
pub(super) fn angle_of(value: f64, unit: AngleUnit, clue: UnitClue) -> Angle {
    let angle = Angle::new(value, unit);
    let round_degrees = (angle.degrees() * 1e9).round() / 1e9;
    let is_noise = (angle.degrees() - round_degrees).abs() <= 2.0 * f64::EPSILON * round_degrees.abs();
    if is_noise && matches!(clue, UnitClue::Pi | UnitClue::Conversion) {
        Angle::from_degrees(round_degrees)
    } else {
        angle
    }
}

/// Something found in a text, and the byte offset at which it ends.
pub(super) struct Scanned<T> {
    pub found: T,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Multiply,
    Divide,
}

impl Operator {
    pub fn apply(self, left: Quantity, right: Quantity) -> Quantity {
        let (value, right_unit) = match self {
            Self::Multiply => (left.value * right.value, right.unit),
            // Dividing by π or by `Deg2Rad` makes degrees.
            Self::Divide => (left.value / right.value, right.unit.map(other_unit)),
        };
        if right.clue >= left.clue {
            Quantity { value, unit: right_unit, clue: right.clue }
        } else {
            Quantity { value, ..left }
        }
    }
}

/// Scans numbers in a text. Each method takes a byte offset, and returns what starts there.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    /// Whether a comma between digits is a decimal separator.
    pub decimal_commas: bool,
    /// Whether slashes separate numbers, as in `10/20/30`, and do not divide.
    pub slashes_separate: bool,
}

impl<'a> Scanner<'a> {
    pub fn rest(&self, at: usize) -> &'a str {
        self.text.get(at..).unwrap_or("")
    }

    pub fn skip_blanks(&self, at: usize) -> usize {
        at + self.rest(at).bytes().take_while(|&byte| byte == b' ').count()
    }

    /// A sign, as 1 or −1. Without a sign, returns 1 and consumes nothing.
    pub fn sign(&self, at: usize) -> Scanned<f64> {
        match self.rest(at).chars().next() {
            Some('+') => Scanned { found: 1.0, end: at + 1 },
            Some(minus @ ('-' | '−' | '–' | '‐' | '‑' | '‒' | '－')) => {
                Scanned { found: -1.0, end: at + minus.len_utf8() }
            }
            _ => Scanned { found: 1.0, end: at },
        }
    }

    /// A product or quotient without a sign.
    pub fn unsigned(&self, at: usize) -> Option<Scanned<Quantity>> {
        self.product(at, 0)
    }

    /// A product or quotient, with or without a sign. `nesting` is the number of enclosing calls.
    fn signed(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        let sign = self.sign(at);
        let mut product = self.product(sign.end, nesting)?;
        product.found.value *= sign.found;
        Some(product)
    }

    fn product(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        let mut product = self.factor(at, nesting)?;
        while let Some(operator) = self.operator(product.end) {
            let sign = self.sign(operator.end);
            let Some(operand) = self.factor(sign.end, nesting) else { break };
            product.found = operator.found.apply(product.found, operand.found);
            product.found.value *= sign.found;
            product.end = operand.end;
        }
        Some(product)
    }

    /// An operator, with the blanks around it.
    pub fn operator(&self, at: usize) -> Option<Scanned<Operator>> {
        let symbol_at = self.skip_blanks(at);
        let symbol = self.rest(symbol_at).chars().next()?;
        let operator = match symbol {
            '/' if !self.slashes_separate => Operator::Divide,
            '*' | '·' | '×' => Operator::Multiply,
            // Implicit multiplication, as in `2pi` and `2√2`.
            'p' | 'P' | 'π' | '\\' | '√' if symbol_at == at => {
                return Some(Scanned { found: Operator::Multiply, end: at });
            }
            _ => return None,
        };
        Some(Scanned { found: operator, end: self.skip_blanks(symbol_at + symbol.len_utf8()) })
    }

    /// A decimal number, a constant, or a call of a function.
    pub fn factor(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        if let Some(decimal) = self.decimal(at) {
            return Some(self.with_unit(decimal.found, self.skip_type_suffix(decimal.end)));
        }
        if self.rest(at).starts_with('π') {
            return Some(Scanned { found: Quantity::multiple_of_pi(PI), end: at + 'π'.len_utf8() });
        }
        let name = self.name(at)?;
        if let Some(constant) = constant(name.found) {
            return Some(Scanned { found: constant, end: name.end });
        }
        // Without an argument, as in `90 * Mathf.Deg2Rad`, a unit conversion is a constant factor.
        if !self.rest(self.skip_blanks(name.end)).starts_with('(')
            && let Some(factor) = unit_factor(name.found)
        {
            return Some(Scanned { found: factor, end: name.end });
        }
        if nesting >= MAX_NESTING {
            return None;
        }
        let argument = self.argument(name.end, nesting + 1)?;
        Some(Scanned { found: call(name.found, argument.found)?, end: argument.end })
    }

    /// A function's argument: anything in brackets, or a bare decimal number as in `√2`.
    fn argument(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        if !self.rest(at).starts_with(['(', '{']) {
            let decimal = self.decimal(at)?;
            return Some(Scanned { found: Quantity::plain(decimal.found), end: decimal.end });
        }
        let inner = self.signed(self.skip_blanks(at + 1), nesting)?;
        let close_at = self.skip_blanks(inner.end);
        if !self.rest(close_at).starts_with([')', '}']) {
            return None;
        }
        Some(Scanned { found: inner.found, end: close_at + 1 })
    }

    /// The name of a constant or a function. For a path such as `np.pi` or `glm::radians`, returns the last segment.
    fn name(&self, at: usize) -> Option<Scanned<&'a str>> {
        if self.rest(at).starts_with('√') {
            return Some(Scanned { found: "sqrt", end: at + '√'.len_utf8() });
        }
        // LaTeX puts a backslash before its names.
        let mut start = if self.rest(at).starts_with('\\') { at + 1 } else { at };
        for _ in 0..MAX_PATH_PARTS {
            if !self.rest(start).starts_with(|first: char| first.is_ascii_alphabetic()) {
                return None;
            }
            let part = self.identifier(start, MAX_NAME_BYTES);
            let end = start + part.len();
            match self.rest(end).as_bytes() {
                [b'.', next, ..] if next.is_ascii_alphabetic() => start = end + ".".len(),
                [b':', b':', ..] => start = end + "::".len(),
                _ => return Some(Scanned { found: part, end }),
            }
        }
        None
    }

    /// A run of ASCII letters, digits and underscores, which may be empty.
    fn identifier(&self, at: usize, max_bytes: usize) -> &'a str {
        let rest = self.rest(at);
        let length =
            rest.bytes().take(max_bytes).take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
        &rest[..length]
    }

    /// Digits, with any fraction and exponent.
    fn decimal(&self, at: usize) -> Option<Scanned<f64>> {
        let rest = self.rest(at);
        if !matches!(rest.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            return None;
        }
        let (value, length) = fast_float2::parse_partial::<f64, _>(rest).ok()?;
        let continues = match rest.as_bytes()[length..] {
            [b',', b'0'..=b'9', ..] => self.decimal_commas,
            // These three bytes are a Unicode minus, in the exponent.
            [b'e' | b'E', 0xE2, 0x88, 0x92, b'0'..=b'9', ..] => true,
            _ => false,
        };
        if continues { self.respelled_decimal(at, length) } else { Some(Scanned { found: value, end: at + length }) }
    }

    /// Parses a number again from a copy with a decimal point and an ASCII minus. The float parser stopped after
    /// `parsed` bytes, at a comma or before a Unicode minus.
    fn respelled_decimal(&self, at: usize, parsed: usize) -> Option<Scanned<f64>> {
        let rest = self.rest(at);
        let (head, after) = rest.split_at(parsed + 1);
        let belongs = |letter: &char| letter.is_ascii_digit() || "eE+-−".contains(*letter);
        let tail: String = after.chars().take(MAX_FRACTION_CHARS).take_while(belongs).collect();
        let respelled = format!("{head}{tail}").replace(',', ".").replace('−', "-");
        // Each byte of the copy corresponds to one character of the text.
        let (value, letters) = fast_float2::parse_partial::<f64, _>(&respelled).ok()?;
        let length = rest.char_indices().nth(letters).map_or(rest.len(), |(offset, _)| offset);
        Some(Scanned { found: value, end: at + length })
    }

    /// Skips a literal's type suffix, as in `1.5f`.
    fn skip_type_suffix(&self, at: usize) -> usize {
        let suffix = self.identifier(at, MAX_SUFFIX_BYTES);
        if is_one_of(suffix, &["f", "d", "f32", "f64", "_f32", "_f64"]) { at + suffix.len() } else { at }
    }

    /// A value that ends at `end`, with the unit after it if there is one.
    fn with_unit(&self, value: f64, end: usize) -> Scanned<Quantity> {
        let unit_at = self.skip_blanks(end);
        // Fast path: most numbers are followed by none of these characters.
        if self.rest(end).starts_with(['°', 'º', '˚', '.', '^', ' ']) {
            for mark in ["°", "º", "˚", "^\\circ", "^{\\circ}"] {
                if self.rest(unit_at).starts_with(mark) {
                    return Scanned { found: Quantity::written(value, AngleUnit::Degrees), end: unit_at + mark.len() };
                }
            }
            for (method, unit) in [(".to_radians()", AngleUnit::Radians), (".to_degrees()", AngleUnit::Degrees)] {
                if self.rest(unit_at).starts_with(method) {
                    return Scanned { found: Quantity::plain(value).converted_to(unit), end: unit_at + method.len() };
                }
            }
        }
        let without_unit = Scanned { found: Quantity::plain(value), end };
        let word = self.identifier(unit_at, MAX_SUFFIX_BYTES);
        if word.is_empty() {
            return without_unit;
        }
        let word_end = unit_at + word.len();
        // In `30 radians(40)` and `30 degrees=True` the word belongs to what follows.
        if unit_at > end && self.rest(word_end).starts_with(['(', '=', ':']) {
            without_unit
        } else if let Some(unit) = unit_word(word) {
            Scanned { found: Quantity::written(value, unit), end: word_end }
        } else if is_one_of(word, &["turn", "turns"]) {
            Scanned { found: Quantity::written(value * 360.0, AngleUnit::Degrees), end: word_end }
        } else {
            without_unit
        }
    }
}

fn constant(name: &str) -> Option<Quantity> {
    if is_one_of(name, &["pi", "m_pi", "ue_pi"]) {
        Some(Quantity::multiple_of_pi(PI))
    } else if let Some(divisor) = name.strip_prefix("M_PI_").or(name.strip_prefix("FRAC_PI_")) {
        let divisor: u8 = divisor.parse().ok()?;
        Some(Quantity::multiple_of_pi(PI / f64::from(divisor)))
    } else if is_one_of(name, &["nan"]) {
        Some(Quantity::plain(f64::NAN))
    } else if is_one_of(name, &["inf", "infinity"]) {
        Some(Quantity::plain(f64::INFINITY))
    } else {
        None
    }
}

fn unit_factor(name: &str) -> Option<Quantity> {
    if is_one_of(name, &["deg2rad", "deg_to_rad", "degtorad"]) {
        Some(Quantity::plain(1.0).converted_to(AngleUnit::Radians))
    } else if is_one_of(name, &["rad2deg", "rad_to_deg", "radtodeg"]) {
        Some(Quantity::plain(1.0).converted_to(AngleUnit::Degrees))
    } else {
        None
    }
}

/// Evaluates a function of one number.
pub(super) fn call(name: &str, argument: Quantity) -> Option<Quantity> {
    if is_one_of(
        name,
        &["radians", "deg2rad", "xmconverttoradians", "degtorad", "deg_to_rad", "toradians", "degreestoradians"],
    ) {
        Some(argument.converted_to(AngleUnit::Radians))
    } else if is_one_of(name, &["degrees", "rad2deg", "radtodeg", "rad_to_deg", "todegrees", "radianstodegrees"]) {
        Some(argument.converted_to(AngleUnit::Degrees))
    } else if is_one_of(name, &["float", "float16", "float32", "float64", "double", "tensor", "number"]) {
        Some(argument)
    } else if is_one_of(name, &["sqrt"]) {
        Some(Quantity::plain(argument.value.sqrt()))
    } else if is_one_of(name, &["sind", "cosd"]) {
        call(&name[.."sin".len()], Quantity::written(argument.value, AngleUnit::Degrees))
    } else if is_one_of(name, &["sin", "cos"]) {
        let unit = argument.unit.filter(|_| argument.clue == UnitClue::Written).unwrap_or(AngleUnit::Radians);
        let (sin, cos) = angle_of(argument.value, unit, argument.clue).sin_cos();
        Some(Quantity::plain(if is_one_of(name, &["sin"]) { sin } else { cos }))
    } else {
        None
    }
}

/// Reads one finite number in any notation that a rotation's text allows, with its angle unit if it has one.
///
/// ```
/// use trackball_rotation::AngleUnit;
/// use trackball_rotation_text::read_number;
/// assert_eq!(read_number("−0,25")?, (-0.25, None));
/// assert_eq!(read_number("pi/2")?, (std::f64::consts::FRAC_PI_2, Some(AngleUnit::Radians)));
/// # Ok::<(), trackball_rotation_text::ReadError>(())
/// ```
pub fn read_number(text: &str) -> Result<(f64, Option<AngleUnit>), ReadError> {
    let text = text.trim();
    let scanner = Scanner { text, decimal_commas: !text.contains('.'), slashes_separate: false };
    let Some(Scanned { found: Quantity { value, unit, .. }, end }) = scanner.signed(0, 0) else {
        return Err(ReadError::not_a_number(text));
    };
    if !value.is_finite() {
        return Err(RotationError::NotFinite(value).into());
    }
    if end != text.len() {
        return Err(ReadError::not_a_number(text));
    }
    Ok((value, unit))
}
