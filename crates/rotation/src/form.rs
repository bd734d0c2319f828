//! The forms that a rotation is written in, and their names.

use std::fmt;
use std::str::FromStr;

use super::{EulerOrder, UnknownName};

/// A way to write a rotation as a list of numbers.
///
/// ```
/// use trackball_rotation::{Angle, AngleUnit, Axis, Convention, Form, Rotation};
/// let rotation = Rotation::about(Axis::Z, Angle::from_degrees(90.0));
/// let form: Form = "intrinsic-zyx".parse()?;
/// assert_eq!(form.numbers(rotation, Convention::OpenGl, AngleUnit::Degrees), Some(vec![90.0, 0.0, 0.0]));
/// # Ok::<(), trackball_rotation::UnknownName>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// No numbers. For input only.
    Identity,
    /// A quaternion, scalar first.
    Wxyz,
    /// A quaternion, scalar last.
    Xyzw,
    /// A quaternion, as the convention lists it.
    Quaternion,
    /// A matrix, row by row.
    Matrix,
    /// A matrix, column by column.
    MatrixColumns,
    /// Head, pitch and roll.
    Hpr,
    /// Three angles in the sequence of the order's letters.
    Ordered(EulerOrder),
    /// Three angles, as the convention lists them.
    Euler,
    /// The axis's x, y and z, then the angle.
    AxisAngle,
    /// The axis's θ from +x and ψ from +z, then the angle.
    Spherical,
    /// The axis times the angle, always in radians.
    RotationVector,
    /// The shortest rotation from one vector to another. For input only.
    FromTo,
}

/// The names of all forms except the Euler orders, whose names are generated.
const NAMES: [(&str, Form); 12] = [
    ("identity", Form::Identity),
    ("wxyz", Form::Wxyz),
    ("xyzw", Form::Xyzw),
    ("quaternion", Form::Quaternion),
    ("matrix", Form::Matrix),
    ("matrix-columns", Form::MatrixColumns),
    ("hpr", Form::Hpr),
    ("euler", Form::Euler),
    ("axis-angle", Form::AxisAngle),
    ("spherical", Form::Spherical),
    ("rotvec", Form::RotationVector),
    ("from-to", Form::FromTo),
];

impl Form {
    /// Every form, the 24 Euler orders last.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(_, form)| form).chain(EulerOrder::all().map(Self::Ordered))
    }

    /// Whether the form's numbers depend on the choice of degrees or radians.
    pub fn has_angles(self) -> bool {
        matches!(self, Self::Hpr | Self::Ordered(_) | Self::Euler | Self::AxisAngle | Self::Spherical)
    }

    /// Whether the form accepts `count` numbers.
    #[doc(hidden)]
    pub fn fits(self, count: usize) -> bool {
        match self {
            Self::Identity => count == 0,
            Self::Wxyz | Self::Xyzw | Self::Quaternion | Self::AxisAngle => count == 4,
            Self::Matrix | Self::MatrixColumns => matches!(count, 9 | 12 | 16),
            Self::FromTo => count == 6,
            Self::Hpr | Self::Ordered(_) | Self::Euler | Self::Spherical | Self::RotationVector => count == 3,
        }
    }

    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        for &(known, form) in &NAMES {
            if is_spelling_of(name, known) {
                return Some(form);
            }
        }
        EulerOrder::from_name(name).map(Self::Ordered)
    }
}

/// Whether `given` is the lower-case name `known`, in any letter case and with `_` allowed for `-`.
fn is_spelling_of(given: &str, known: &str) -> bool {
    let is_alike = |(given, known): (u8, u8)| given.to_ascii_lowercase() == known || (given == b'_' && known == b'-');
    given.len() == known.len() && given.bytes().zip(known.bytes()).all(is_alike)
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Ordered(order) = self {
            return order.fmt(f);
        }
        let name = NAMES.iter().find(|(_, form)| form == self).map_or("", |(name, _)| name);
        f.write_str(name)
    }
}

impl FromStr for Form {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let choices =
            NAMES.iter().map(|&(name, _)| name).chain(["intrinsic-zyx", "extrinsic-zxz and the other Euler orders"]);
        Self::from_name(name).ok_or_else(|| UnknownName::new("form", name, choices))
    }
}
