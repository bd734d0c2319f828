//! The forms that a rotation is written in, and a rotation's numbers in each.

use std::fmt;
use std::str::FromStr;

use super::{Angle, AngleUnit, Convention, EulerAngles, EulerListing, EulerOrder, Rotation, UnknownName};

/// A way to write a rotation as a list of numbers.
///
/// ```
/// use trackball_viewer::rotation::{Angle, AngleUnit, Axis, Convention, Form, Rotation};
/// let turn = Rotation::about(Axis::Z, Angle::from_degrees(90.0));
/// let form: Form = "intrinsic-zyx".parse()?;
/// assert_eq!(form.numbers(turn, Convention::OpenGl, AngleUnit::Degrees), Some(vec![90.0, 0.0, 0.0]));
/// # Ok::<(), trackball_viewer::rotation::UnknownName>(())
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
    /// The shortest turn from one vector to another. For input only.
    FromTo,
}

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

    /// A rotation's numbers in this form, or `None` for a form that is only read.
    ///
    /// `convention` says how [`Quaternion`](Self::Quaternion) and [`Euler`](Self::Euler) are listed.
    /// It does not change the axes: [`Convention::convert`] does that.
    pub fn numbers(self, rotation: Rotation, convention: Convention, unit: AngleUnit) -> Option<Vec<f64>> {
        let in_unit = |angles: [Angle; 3]| angles.map(|angle| angle.in_unit(unit)).to_vec();
        Some(match self {
            Self::Identity | Self::FromTo => return None,
            Self::Wxyz => rotation.wxyz().to_vec(),
            Self::Xyzw => rotation.xyzw().to_vec(),
            Self::Quaternion => return convention.quaternion_form().numbers(rotation, convention, unit),
            Self::Matrix => rotation.matrix().as_flattened().to_vec(),
            Self::MatrixColumns => rotation.inverse().matrix().as_flattened().to_vec(),
            Self::Hpr | Self::Ordered(_) | Self::Euler => {
                let listing = self.euler_listing(convention)?;
                in_unit(listing.list(EulerAngles::of(rotation, listing.order())))
            }
            Self::AxisAngle => {
                let ([x, y, z], angle) = rotation.axis_angle();
                vec![x, y, z, angle.in_unit(unit)]
            }
            Self::Spherical => {
                let ([x, y, z], angle) = rotation.axis_angle();
                in_unit([Angle::atan2(y, x), Angle::atan2(x.hypot(y), z), angle])
            }
            Self::RotationVector => rotation.rotation_vector().to_vec(),
        })
    }

    /// How this form lists its Euler angles, if that is what it holds.
    pub fn euler_listing(self, convention: Convention) -> Option<EulerListing> {
        match self {
            Self::Hpr => Some(Convention::OpenGl.euler()),
            Self::Ordered(order) => Some(EulerListing::plain(order)),
            Self::Euler => Some(convention.euler()),
            _ => None,
        }
    }

    /// Whether its numbers depend on the choice of degrees or radians.
    pub fn has_angles(self) -> bool {
        matches!(self, Self::Hpr | Self::Ordered(_) | Self::Euler | Self::AxisAngle | Self::Spherical)
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        let same = |known: &str| {
            let alike =
                |(known, given): (u8, u8)| known == given.to_ascii_lowercase() || (known, given) == (b'-', b'_');
            known.len() == name.len() && known.bytes().zip(name.bytes()).all(alike)
        };
        let named = NAMES.iter().find(|(known, _)| same(known)).map(|&(_, form)| form);
        named.or_else(|| EulerOrder::from_name(name).map(Self::Ordered))
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ordered(order) => order.fmt(f),
            _ => f.write_str(NAMES.iter().find(|(_, form)| form == self).map_or("", |(name, _)| name)),
        }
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
