//! The rotation type, and the operations on it.

use std::ops::{Mul, Neg};

use glam::{DQuat, DVec3};

use super::error::require_finite;
use super::vector::{is_ordinary, length, normalised, unit_along, without_negative_zero};
use super::{Angle, Axis, RigidTransform, RotationError};

/// A nose whose level part is shorter than this points straight up or down, and its azimuth would be rounding noise.
const VERTICAL_WITHIN: f64 = 1e-12;

/// A rotation in three dimensions, held as a quaternion of length 1.
///
/// `q` and `−q` are one rotation, but the sign is kept, and `==` tells them apart. To compare
/// rotations, use [`angle_to`](Self::angle_to). `b * a` is `a` first, then `b`.
///
/// ```
/// use trackball_rotation::{Angle, Rotation};
/// let turn = Rotation::from_axis_angle([1.0, 1.0, 1.0], Angle::from_degrees(120.0))?;
/// let [x, y, z] = turn.apply([1.0, 0.0, 0.0]);
/// assert!(x.abs() + (y - 1.0).abs() + z.abs() < 1e-15);
/// # Ok::<(), trackball_rotation::RotationError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rotation(pub(super) DQuat);

impl Rotation {
    /// No turn.
    pub const IDENTITY: Self = Self(DQuat::IDENTITY);

    /// The rotation of a quaternion of any length but zero, scalar first.
    #[inline]
    pub fn from_wxyz(wxyz: [f64; 4]) -> Result<Self, RotationError> {
        // Logs come through here by the million, so the usual case calls nothing.
        let [w, x, y, z] =
            if is_ordinary(wxyz) { normalised(wxyz) } else { unit(wxyz, RotationError::ZeroQuaternion)? };
        Ok(Self(DQuat::from_xyzw(x, y, z, w)))
    }

    /// The rotation of a quaternion of any length but zero, scalar last.
    pub fn from_xyzw([x, y, z, w]: [f64; 4]) -> Result<Self, RotationError> {
        Self::from_wxyz([w, x, y, z])
    }

    /// A turn about an axis of any length but zero, counter-clockwise seen from the axis's tip.
    pub fn from_axis_angle(axis: [f64; 3], angle: Angle) -> Result<Self, RotationError> {
        require_finite(&[angle.degrees()])?;
        match unit(axis, RotationError::ZeroVector) {
            Ok(axis) => Ok(Self::about_unit(axis.into(), angle)),
            // No turn needs no axis.
            Err(RotationError::ZeroVector) if angle == Angle::ZERO => Ok(Self::IDENTITY),
            Err(error) => Err(error),
        }
    }

    /// A turn about a coordinate axis. The angle must be finite.
    pub fn about(axis: Axis, angle: Angle) -> Self {
        Self::about_unit(axis.vector().into(), angle)
    }

    /// The turn about a vector by its length in radians: the exponential map.
    pub fn from_rotation_vector(radians: [f64; 3]) -> Result<Self, RotationError> {
        require_finite(&radians)?;
        Self::from_axis_angle(radians, Angle::from_radians(length(radians)))
    }

    /// The shortest turn that takes the direction of `from` to that of `to`.
    ///
    /// Between opposite vectors it is a half turn about some perpendicular axis.
    pub fn from_to(from: [f64; 3], to: [f64; 3]) -> Result<Self, RotationError> {
        let from = DVec3::from(unit(from, RotationError::ZeroVector)?);
        let to = DVec3::from(unit(to, RotationError::ZeroVector)?);
        let sum = from + to;
        let difference = from - to;
        // from × to loses its digits when the two are nearly opposite; this equal product does not.
        let normal = from.cross(if from.dot(to) < 0.0 { sum } else { -difference });
        let axis = match unit_along(normal.reject_from_normalized(from).to_array()) {
            Some(axis) => DVec3::from(axis),
            None => from.any_orthonormal_vector(),
        };
        // The lengths of the sum and the difference are twice the cosine and the sine of half the angle.
        let [x, y, z] = (axis * difference.length()).to_array();
        Self::from_wxyz([sum.length(), x, y, z])
    }

    /// The quaternion, scalar first.
    pub fn wxyz(self) -> [f64; 4] {
        let [x, y, z, w] = self.xyzw();
        [w, x, y, z]
    }

    /// The quaternion, scalar last.
    #[inline]
    pub fn xyzw(self) -> [f64; 4] {
        self.0.to_array().map(without_negative_zero)
    }

    /// A unit axis, and the angle about it in [0°, 180°]. The identity's axis is +x.
    pub fn axis_angle(self) -> ([f64; 3], Angle) {
        let vector = self.with_positive_w().0.xyz().to_array().map(without_negative_zero);
        let axis = unit(vector, RotationError::ZeroVector).unwrap_or(Axis::X.vector());
        (axis, self.angle())
    }

    /// The axis times the angle in radians, no longer than π: the logarithm.
    pub fn rotation_vector(self) -> [f64; 3] {
        let (axis, angle) = self.axis_angle();
        axis.map(|component| component * angle.radians())
    }

    /// How far it turns, in [0°, 180°].
    pub fn angle(self) -> Angle {
        Angle::atan2(length(self.0.xyz().to_array()), self.0.w.abs()) * 2.0
    }

    /// The angle of the shortest turn from this orientation to `other`.
    pub fn angle_to(self, other: Self) -> Angle {
        (other * self.inverse()).angle()
    }

    /// The dot product of the two quaternions. It is negative where they lie on opposite halves of the sphere.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.0.dot(other.0)
    }

    /// The turn that undoes this one, which is also its passive reading.
    #[must_use]
    pub fn inverse(self) -> Self {
        Self(self.0.conjugate())
    }

    /// The turn about the same axis by `exponent` times the [`angle`](Self::angle).
    ///
    /// Fails only where that product is not finite.
    pub fn pow(self, exponent: f64) -> Result<Self, RotationError> {
        require_finite(&[exponent])?;
        let (axis, angle) = self.axis_angle();
        Self::from_axis_angle(axis, angle * exponent)
    }

    /// The same rotation, with the quaternion's sign chosen to lie nearer to `other`.
    #[must_use]
    pub fn aligned_with(self, other: Self) -> Self {
        if self.dot(other) < 0.0 { -self } else { self }
    }

    /// Where a vector goes.
    pub fn apply(self, vector: [f64; 3]) -> [f64; 3] {
        self.matrix().map(|row| without_negative_zero(DVec3::from(row).dot(vector.into())))
    }

    /// Where a point goes when the axis passes through `pivot`.
    pub fn apply_about(self, point: [f64; 3], pivot: [f64; 3]) -> [f64; 3] {
        let pivot = DVec3::from(pivot);
        let from_pivot = DVec3::from(point) - pivot;
        let turned = DVec3::from(self.apply(from_pivot.to_array()));
        (turned + pivot).to_array()
    }

    /// The rows of the 4 × 4 matrix `T(pivot)·R·T(−pivot)`, which does what [`apply_about`](Self::apply_about) does.
    pub fn transform_about(self, pivot: [f64; 3]) -> [[f64; 4]; 4] {
        RigidTransform::new(self, self.apply_about([0.0; 3], pivot)).matrix()
    }

    /// Where the nose (−z) points: its azimuth to the right of −z, and its elevation towards +y.
    ///
    /// Straight up or down the azimuth is 0.
    pub fn nose_azimuth_elevation(self) -> (Angle, Angle) {
        let [x, y, z] = self.apply([0.0, 0.0, -1.0]);
        let level = x.hypot(z);
        let azimuth = if level < VERTICAL_WITHIN { Angle::ZERO } else { Angle::atan2(x, -z) };
        let elevation = Angle::atan2(y, level);
        (azimuth, elevation)
    }

    /// A turn about an axis that is known to be of length 1.
    pub(super) fn about_unit(axis: DVec3, angle: Angle) -> Self {
        let (sin, cos) = (angle * 0.5).sin_cos();
        Self(DQuat::from_vec4((axis * sin).extend(cos)))
    }

    pub(super) fn with_positive_w(self) -> Self {
        self.aligned_with(Self::IDENTITY)
    }
}

impl Mul for Rotation {
    type Output = Self;

    /// Hamilton's product, normalised so that rounding never accumulates in the length.
    fn mul(self, first: Self) -> Self {
        Self(DQuat::from_array(normalised((self.0 * first.0).to_array())))
    }
}

impl Neg for Rotation {
    type Output = Self;

    /// The other quaternion of the same rotation.
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// The unit vector along some numbers, which must be finite and not all zero.
fn unit<const N: usize>(vector: [f64; N], error_if_zero: RotationError) -> Result<[f64; N], RotationError> {
    require_finite(&vector)?;
    unit_along(vector).ok_or(error_if_zero)
}
