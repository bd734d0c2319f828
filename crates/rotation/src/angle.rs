//! Plane angles and their units.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::{Add, Mul, Neg, Sub};

use super::vector::without_negative_zero;

/// The unit in which angles are read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AngleUnit {
    /// A full turn is 360.
    #[default]
    Degrees,
    /// A full turn is 2π.
    Radians,
}

/// A plane angle, of any size and sign.
///
/// The value is stored in degrees, so that right angles are exact and give matrices of exact zeros and ones.
///
/// ```
/// use trackball_rotation::Angle;
/// assert_eq!(Angle::from_degrees(270.0).wrapped().degrees(), -90.0);
/// assert_eq!(Angle::from_degrees(180.0).sin_cos(), (0.0, -1.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Angle {
    degrees: f64,
}

impl Angle {
    /// The zero angle.
    pub const ZERO: Self = Self::from_degrees(0.0);

    /// An angle given in degrees.
    pub const fn from_degrees(degrees: f64) -> Self {
        Self { degrees }
    }

    /// An angle given in radians.
    pub const fn from_radians(radians: f64) -> Self {
        Self { degrees: radians.to_degrees() }
    }

    /// An angle given in `unit`.
    pub const fn new(value: f64, unit: AngleUnit) -> Self {
        match unit {
            AngleUnit::Degrees => Self::from_degrees(value),
            AngleUnit::Radians => Self::from_radians(value),
        }
    }

    /// The angle in degrees.
    pub const fn degrees(self) -> f64 {
        self.degrees
    }

    /// The angle in radians.
    pub const fn radians(self) -> f64 {
        self.degrees.to_radians()
    }

    /// The angle in `unit`.
    pub const fn in_unit(self, unit: AngleUnit) -> f64 {
        match unit {
            AngleUnit::Degrees => self.degrees(),
            AngleUnit::Radians => self.radians(),
        }
    }

    /// The equivalent angle in (−180°, 180°].
    #[must_use]
    pub fn wrapped(self) -> Self {
        let within_a_turn = self.degrees % 360.0;
        let degrees = if within_a_turn > 180.0 {
            within_a_turn - 360.0
        } else if within_a_turn <= -180.0 {
            within_a_turn + 360.0
        } else {
            without_negative_zero(within_a_turn)
        };
        Self::from_degrees(degrees)
    }

    /// The sine and cosine, correctly rounded at multiples of 30° and 45°.
    pub fn sin_cos(self) -> (f64, f64) {
        // Multiples of 90° only swap sine and cosine and change their signs, so they are subtracted first.
        let degrees = self.wrapped().degrees;
        let quarter_turns = (degrees / 90.0).round();
        let rest = degrees - 90.0 * quarter_turns;
        let (sin, cos) = match rest.abs() {
            45.0 => (FRAC_1_SQRT_2.copysign(rest), FRAC_1_SQRT_2),
            30.0 => (0.5_f64.copysign(rest), 0.75_f64.sqrt()),
            _ => rest.to_radians().sin_cos(),
        };
        match quarter_turns as i32 {
            0 => (sin, cos),
            1 => (cos, -sin),
            -1 => (-cos, sin),
            _ => (-sin, -cos),
        }
    }

    /// The direction of the point (x, y), in (−180°, 180°].
    pub(super) fn atan2(y: f64, x: f64) -> Self {
        Self::from_radians(y.atan2(x)).wrapped()
    }
}

impl Add for Angle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_degrees(self.degrees + other.degrees)
    }
}

impl Sub for Angle {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_degrees(self.degrees - other.degrees)
    }
}

impl Mul<f64> for Angle {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::from_degrees(self.degrees * factor)
    }
}

impl Neg for Angle {
    type Output = Self;
    fn neg(self) -> Self {
        Self::from_degrees(-self.degrees)
    }
}
