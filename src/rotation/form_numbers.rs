//! A rotation's numbers in each form. The way back, from numbers to a rotation, is in `text/values.rs`.

use super::{Angle, AngleUnit, Convention, EulerAngles, EulerListing, Form, Rotation};

impl Form {
    /// A rotation's numbers in this form, or `None` for a form that is only read.
    ///
    /// `convention` says how [`Quaternion`](Self::Quaternion) and [`Euler`](Self::Euler) are listed.
    /// It does not change the axes: [`Convention::convert`] does that.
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

    /// How this form lists its Euler angles, if that is what it holds.
    pub fn euler_listing(self, convention: Convention) -> Option<EulerListing> {
        match self {
            Self::Hpr => Some(Convention::OpenGl.euler()),
            Self::Ordered(order) => Some(EulerListing::plain(order)),
            Self::Euler => Some(convention.euler()),
            _ => None,
        }
    }

    /// The same form, with [`Quaternion`](Self::Quaternion) replaced by the convention's own order.
    pub(super) fn settled_by(self, convention: Convention) -> Self {
        if self == Self::Quaternion { convention.quaternion_form() } else { self }
    }
}
