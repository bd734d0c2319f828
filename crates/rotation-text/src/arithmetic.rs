//! Arithmetic that is typed into one field, such as `30+0.1` or `(90 − 12.5) / 2`.

use trackball_rotation::{AngleUnit, RotationError};

use super::ReadError;
use super::number::{Quantity, Scanned, Scanner, angle_of};

/// Maximum depth of nested brackets, which bounds the stack.
const MAX_NESTING: u8 = 16;

/// Evaluates sums, products and brackets of the numbers that [`read_number`](super::read_number) accepts.
///
/// If the field holds an angle, `unit` is its unit. A term in another unit, such as `pi/2`, is converted to it.
pub fn evaluate(text: &str, unit: Option<AngleUnit>) -> Result<f64, ReadError> {
    let text = text.trim();
    let scanner = Scanner { text, decimal_commas: !text.contains('.'), slashes_separate: false };
    let parser = Parser { scanner, unit };
    match parser.sum(0, 0) {
        Some(sum) if sum.end == text.len() => match parser.in_field_unit(sum.found) {
            value if value.is_finite() => Ok(value),
            value => Err(RotationError::NotFinite(value).into()),
        },
        _ => Err(ReadError::not_a_number(text)),
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    unit: Option<AngleUnit>,
}

impl Parser<'_> {
    fn in_field_unit(&self, quantity: Quantity) -> f64 {
        match (quantity.unit, self.unit) {
            (Some(own), Some(unit)) => angle_of(quantity.value, own, quantity.clue).in_unit(unit),
            _ => quantity.value,
        }
    }

    fn sum(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        let mut sum = self.product(at, nesting)?;
        loop {
            let sign_at = self.scanner.skip_blanks(sum.end);
            let sign = self.scanner.sign(sign_at);
            if sign.end == sign_at {
                return Some(sum);
            }
            let term = self.product(sign.end, nesting)?;
            let value = self.in_field_unit(sum.found) + sign.found * self.in_field_unit(term.found);
            sum = Scanned { found: Quantity::plain(value), end: term.end };
        }
    }

    fn product(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        let mut product = self.factor(at, nesting)?;
        while let Some(operator) = self.scanner.operator(product.end) {
            let operand = self.factor(operator.end, nesting)?;
            product = Scanned { found: operator.found.apply(product.found, operand.found), end: operand.end };
        }
        Some(product)
    }

    /// A number or a bracketed sum, with or without a sign.
    fn factor(&self, at: usize, nesting: u8) -> Option<Scanned<Quantity>> {
        let sign = self.scanner.sign(self.scanner.skip_blanks(at));
        let start = self.scanner.skip_blanks(sign.end);
        let mut factor = if self.scanner.rest(start).starts_with('(') && nesting < MAX_NESTING {
            let inner = self.sum(start + 1, nesting + 1)?;
            let close_at = self.scanner.skip_blanks(inner.end);
            if !self.scanner.rest(close_at).starts_with(')') {
                return None;
            }
            Scanned { found: inner.found, end: close_at + 1 }
        } else {
            self.scanner.factor(start, 0)?
        };
        factor.found.value *= sign.found;
        Some(factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_have_their_usual_precedence_and_units_are_converted() {
        for (text, degrees) in [
            ("30+0.1", 30.1),
            ("30,5 − 0,25", 30.25),
            ("-10 - -5", -5.0),
            ("2+3*4", 14.0),
            ("(90 - 12.5) / 2", 38.75),
            ("8/(2)/2*3", 6.0),
            ("pi/2 + 1", 91.0),
            ("(1+1)*pi/4", 90.0),
            ("1e-1+1", 1.1),
        ] {
            assert_eq!(evaluate(text, Some(AngleUnit::Degrees)), Ok(degrees), "{text}");
        }
        assert_eq!(evaluate("180° + 1", Some(AngleUnit::Radians)), Ok(std::f64::consts::PI + 1.0));
        assert_eq!(evaluate("pi - 3", None), Ok(std::f64::consts::PI - 3.0));
    }

    #[test]
    fn unfinished_or_infinite_arithmetic_is_refused() {
        let nested = "(".repeat(100_000) + "1";
        for text in ["", "30+", "(30", "30)", "1 2", "1/0", "ten", &nested] {
            assert!(evaluate(text, None).is_err(), "{text}");
        }
    }
}
