//! Converts between a rotation and its numbers in each form.

use super::error::require_finite;
use super::listed_matrix::ListedMatrix;
use super::{Angle, AngleUnit, Convention, EulerAngles, EulerListing, Form, Rotation, RotationError};

impl Form {
    /// A rotation's numbers in this form, or `None` for an input-only form.
    ///
    /// `convention` says how [`Quaternion`](Self::Quaternion) and [`Euler`](Self::Euler) are listed.
    /// The axes are not changed: [`Convention::convert`] does that.
    pub fn numbers(self, rotation: Rotation, convention: Convention, unit: AngleUnit) -> Option<Vec<f64>> {
        let in_unit = |angles: [Angle; 3]| angles.map(|angle| angle.in_unit(unit)).to_vec();
        let numbers = match self {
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
                let theta = Angle::atan2(y, x);
                let psi = Angle::atan2(x.hypot(y), z);
                in_unit([theta, psi, angle])
            }
            Self::RotationVector => rotation.rotation_vector().to_vec(),
        };
        Some(numbers)
    }

    /// The rotation that numbers in this form describe: the inverse of [`numbers`](Self::numbers).
    ///
    /// A quaternion is normalised, and a matrix gives the rotation nearest to it.
    pub fn rotation(self, numbers: &[f64], convention: Convention, unit: AngleUnit) -> Result<Rotation, RotationError> {
        require_finite(numbers)?;
        let angle = |value: f64| {
            let angle = Angle::new(value, unit);
            require_finite(&[angle.degrees()]).map(|()| angle)
        };
        let form = self.resolved_for(convention);
        match (form, numbers, form.euler_listing(convention)) {
            (Self::Identity, [], _) => Ok(Rotation::IDENTITY),
            (Self::Wxyz, &[w, x, y, z], _) | (Self::Xyzw, &[x, y, z, w], _) => Rotation::from_wxyz([w, x, y, z]),
            (Self::Matrix | Self::MatrixColumns, _, _) if form.fits(numbers.len()) => {
                Rotation::from_matrix(ListedMatrix { values: numbers, form }.with_affine_last_row()?.rows())
            }
            (Self::AxisAngle, &[x, y, z, amount], _) => Rotation::from_axis_angle([x, y, z], angle(amount)?),
            (Self::Spherical, &[theta, psi, amount], _) => {
                Rotation::from_spherical([angle(theta)?, angle(psi)?, angle(amount)?])
            }
            (Self::RotationVector, &[x, y, z], _) => Rotation::from_rotation_vector([x, y, z]),
            (Self::FromTo, &[a, b, c, x, y, z], _) => Rotation::from_to([a, b, c], [x, y, z]),
            (_, &[a, b, c], Some(listing)) => Ok(listing.read([angle(a)?, angle(b)?, angle(c)?]).rotation()),
            _ => Err(RotationError::Count { form, found: numbers.len() }),
        }
    }

    /// How this form lists its Euler angles, or `None` if it is not an Euler form.
    pub fn euler_listing(self, convention: Convention) -> Option<EulerListing> {
        match self {
            Self::Hpr => Some(Convention::OpenGl.euler()),
            Self::Ordered(order) => Some(EulerListing::plain(order)),
            Self::Euler => Some(convention.euler()),
            _ => None,
        }
    }

    /// The same form, with [`Quaternion`](Self::Quaternion) replaced by the convention's own order.
    #[doc(hidden)]
    pub fn resolved_for(self, convention: Convention) -> Self {
        if self == Self::Quaternion { convention.quaternion_form() } else { self }
    }
}

impl Rotation {
    /// The rotation for the numbers of [`Form::Spherical`].
    #[doc(hidden)]
    pub fn from_spherical([theta, psi, angle]: [Angle; 3]) -> Result<Self, RotationError> {
        let (sin_theta, cos_theta) = theta.sin_cos();
        let (sin_psi, cos_psi) = psi.sin_cos();
        Self::from_axis_angle([cos_theta * sin_psi, sin_theta * sin_psi, cos_psi], angle)
    }
}
