//! The coordinate axes, with and without a sign.

use std::fmt;
use std::str::FromStr;

use super::UnknownName;

/// One of the three coordinate axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// The first axis.
    X,
    /// The second axis.
    Y,
    /// The third axis.
    Z,
}

impl Axis {
    /// x, y and z.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// Its place in a vector: 0, 1 or 2.
    pub const fn index(self) -> usize {
        self as usize
    }

    /// `"x"`, `"y"` or `"z"`.
    pub const fn name(self) -> &'static str {
        ["x", "y", "z"][self.index()]
    }

    /// The unit vector along it.
    pub const fn vector(self) -> [f64; 3] {
        Direction::Plus(self).vector()
    }

    pub(super) fn from_letter(letter: u8) -> Option<Self> {
        Self::ALL.get(usize::from(letter.to_ascii_lowercase().wrapping_sub(b'x'))).copied()
    }
}

/// One way along an axis, written `+x` or `-z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards greater values.
    Plus(Axis),
    /// Towards smaller values.
    Minus(Axis),
}

impl Direction {
    /// All six.
    pub const ALL: [Self; 6] = [
        Self::Plus(Axis::X),
        Self::Minus(Axis::X),
        Self::Plus(Axis::Y),
        Self::Minus(Axis::Y),
        Self::Plus(Axis::Z),
        Self::Minus(Axis::Z),
    ];

    /// The axis that it runs along.
    pub const fn axis(self) -> Axis {
        match self {
            Self::Plus(axis) | Self::Minus(axis) => axis,
        }
    }

    /// The unit vector along it.
    pub const fn vector(self) -> [f64; 3] {
        let mut vector = [0.0; 3];
        vector[self.axis().index()] = if matches!(self, Self::Plus(_)) { 1.0 } else { -1.0 };
        vector
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if matches!(self, Self::Plus(_)) { '+' } else { '-' }, self.axis().name())
    }
}

impl FromStr for Direction {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let (direction, letter): (fn(Axis) -> Self, _) = match text.strip_prefix(['-', '−']) {
            Some(letter) => (Self::Minus, letter),
            None => (Self::Plus, text.strip_prefix('+').unwrap_or(text)),
        };
        let axis = Axis::ALL.into_iter().find(|axis| axis.name().eq_ignore_ascii_case(letter));
        axis.map(direction).ok_or_else(|| UnknownName::new("direction", text, Self::ALL))
    }
}
