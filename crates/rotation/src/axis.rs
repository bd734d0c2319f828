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

    /// The axis's index in a vector: 0, 1 or 2.
    pub const fn index(self) -> usize {
        match self {
            Self::X => 0,
            Self::Y => 1,
            Self::Z => 2,
        }
    }

    /// `"x"`, `"y"` or `"z"`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
        }
    }

    /// The unit vector along the axis.
    pub const fn vector(self) -> [f64; 3] {
        Direction::Plus(self).vector()
    }

    /// Parses an axis from an ASCII letter of either case.
    #[doc(hidden)]
    pub fn from_letter(letter: u8) -> Option<Self> {
        match letter {
            b'x' | b'X' => Some(Self::X),
            b'y' | b'Y' => Some(Self::Y),
            b'z' | b'Z' => Some(Self::Z),
            _ => None,
        }
    }

    /// Parses a three-letter sequence of axes, such as `zyx`.
    #[doc(hidden)]
    pub fn from_three_letters(word: &str) -> Option<[Self; 3]> {
        let &[first, second, third] = word.as_bytes() else { return None };
        Some([Self::from_letter(first)?, Self::from_letter(second)?, Self::from_letter(third)?])
    }
}

/// A signed axis, written `+x` or `-z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards greater values.
    Plus(Axis),
    /// Towards smaller values.
    Minus(Axis),
}

impl Direction {
    /// All six directions.
    pub const ALL: [Self; 6] = [
        Self::Plus(Axis::X),
        Self::Minus(Axis::X),
        Self::Plus(Axis::Y),
        Self::Minus(Axis::Y),
        Self::Plus(Axis::Z),
        Self::Minus(Axis::Z),
    ];

    /// The axis, without the sign.
    pub const fn axis(self) -> Axis {
        match self {
            Self::Plus(axis) | Self::Minus(axis) => axis,
        }
    }

    /// The unit vector in this direction.
    pub const fn vector(self) -> [f64; 3] {
        let mut vector = [0.0; 3];
        vector[self.axis().index()] = match self {
            Self::Plus(_) => 1.0,
            Self::Minus(_) => -1.0,
        };
        vector
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plus(axis) => write!(f, "+{}", axis.name()),
            Self::Minus(axis) => write!(f, "-{}", axis.name()),
        }
    }
}

impl FromStr for Direction {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let axis_named = |letter: &str| Axis::ALL.into_iter().find(|axis| axis.name().eq_ignore_ascii_case(letter));
        let direction = match text.strip_prefix(['-', '−']) {
            Some(letter) => axis_named(letter).map(Self::Minus),
            None => axis_named(text.strip_prefix('+').unwrap_or(text)).map(Self::Plus),
        };
        direction.ok_or_else(|| UnknownName::new("direction", text, Self::ALL))
    }
}
