//! The angle that is typed during a drag.

use std::fmt;

use trackball_rotation::{Angle, AngleUnit};
use trackball_rotation_text::arithmetic;

/// Characters beyond this count are ignored.
const MAX_CHARS: usize = 32;

const OPERATORS: [char; 4] = ['+', '-', '*', '/'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AngleKey {
    /// A digit, a decimal point or an operator.
    Character(char),
    Backspace,
}

impl AngleKey {
    /// Returns `None` for a character that is no part of a sum.
    pub fn of(character: char) -> Option<Self> {
        let character = if character == ',' { '.' } else { character };
        let is_part = character.is_ascii_digit() || character == '.' || OPERATORS.contains(&character);
        is_part.then_some(Self::Character(character))
    }
}

/// A number or a sum, such as `90/4`.
#[derive(Clone, Default)]
pub struct TypedAngle(String);

impl TypedAngle {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Ignores a character after which the text could not become a valid sum.
    pub(super) fn press(&mut self, key: AngleKey) {
        match key {
            AngleKey::Character(character) => {
                let longer = format!("{}{character}", self.0);
                if longer.len() <= MAX_CHARS && arithmetic::evaluate(&format!("{longer}1"), None).is_ok() {
                    self.0 = longer;
                }
            }
            AngleKey::Backspace => drop(self.0.pop()),
        }
    }

    /// Returns `None` if nothing has been typed. An unfinished sum counts as far as it goes, and a final minus changes
    /// the sign, as in Blender.
    pub(super) fn angle(&self, unit: AngleUnit) -> Option<Angle> {
        if self.is_empty() {
            return None;
        }
        let mut beginnings = (1..=self.0.len()).rev().map(|length| &self.0[..length]);
        let value = beginnings.find_map(|text| arithmetic::evaluate(text, None).ok()).unwrap_or_default();
        Some(Angle::new(if self.0.ends_with('-') { -value } else { value }, unit))
    }
}

impl fmt::Display for TypedAngle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.replace('-', "−"))
    }
}
