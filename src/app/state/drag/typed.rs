//! The angle that is typed during a drag.

use std::fmt;

use trackball_rotation::{Angle, AngleUnit};

/// Digits beyond this count are ignored. An `f64` holds no more.
const MAX_CHARS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AngleKey {
    Digit(char),
    DecimalPoint,
    /// Changes the sign, before or after the digits.
    Minus,
    Backspace,
}

#[derive(Clone, Default)]
pub struct TypedAngle {
    digits: String,
    is_negative: bool,
}

impl TypedAngle {
    pub fn is_empty(&self) -> bool {
        self.digits.is_empty() && !self.is_negative
    }

    pub(super) fn press(&mut self, key: AngleKey) {
        match key {
            AngleKey::Digit(digit) if self.digits.len() < MAX_CHARS => self.digits.push(digit),
            AngleKey::DecimalPoint if !self.digits.contains('.') => self.digits.push('.'),
            AngleKey::Digit(_) | AngleKey::DecimalPoint => {}
            AngleKey::Minus => self.is_negative = !self.is_negative,
            AngleKey::Backspace if self.digits.is_empty() => self.is_negative = false,
            AngleKey::Backspace => self.digits.truncate(self.digits.len() - 1),
        }
    }

    /// Returns `None` if nothing has been typed. A lone sign or decimal point is zero.
    pub(super) fn angle(&self, unit: AngleUnit) -> Option<Angle> {
        if self.is_empty() {
            return None;
        }
        let size: f64 = format!("0{}", self.digits).parse().ok()?;
        Some(Angle::new(if self.is_negative { -size } else { size }, unit))
    }
}

impl fmt::Display for TypedAngle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_negative { "−" } else { "" }, self.digits)
    }
}
