//! Euler angles in all 24 orders.
//!
//! Angles are computed directly from the quaternion, after Bernardes and Viollet, "Quaternion to Euler angles
//! conversion: a direct, general and computationally efficient method" (2022). Unlike `asin` of a matrix entry, which
//! glam uses, this keeps full precision near gimbal lock.

use std::fmt;
use std::str::FromStr;

use super::{Angle, Axis, Rotation, UnknownName};

/// Within this many radians of gimbal lock, the third angle is reported as 0.
const LOCK_RAD: f64 = 1e-12;

/// Whether each of the three rotations moves the axes of the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EulerFrame {
    /// About moving axes: `intrinsic-abc` is `Ra·Rb·Rc`.
    Intrinsic,
    /// About fixed axes: `extrinsic-abc` is `Rc·Rb·Ra`.
    Extrinsic,
}

/// One of the 24 Euler angle orders, named like `intrinsic-zyx`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EulerOrder {
    pub(super) frame: EulerFrame,
    pub(super) axes: [Axis; 3],
}

impl EulerOrder {
    /// Head, pitch and roll: `Rz(roll)·Rx(pitch)·Ry(head)`, which is `extrinsic-yxz`.
    pub const HPR: Self = Self { frame: EulerFrame::Extrinsic, axes: [Axis::Y, Axis::X, Axis::Z] };

    /// A pilot's yaw, pitch and bank for a nose along −z: `intrinsic-yxz`.
    pub const PILOT: Self = Self { frame: EulerFrame::Intrinsic, ..Self::HPR };

    /// The order with these axes, or `None` if two consecutive axes are equal.
    pub const fn new(frame: EulerFrame, axes: [Axis; 3]) -> Option<Self> {
        let [first, second, third] = axes;
        let has_repeat = first as u8 == second as u8 || second as u8 == third as u8;
        if has_repeat { None } else { Some(Self { frame, axes }) }
    }

    /// The same axes in another frame, intrinsic or extrinsic.
    #[must_use]
    pub fn with_frame(self, frame: EulerFrame) -> Self {
        Self { frame, ..self }
    }

    /// All 24 orders: the intrinsic ones first, and in each half the Tait-Bryan orders before the proper ones.
    pub fn all() -> impl Iterator<Item = Self> {
        const LETTERS: [&str; 12] =
            ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx", "xyx", "xzx", "yxy", "yzy", "zxz", "zyz"];
        [EulerFrame::Intrinsic, EulerFrame::Extrinsic]
            .into_iter()
            .flat_map(|frame| LETTERS.into_iter().filter_map(move |letters| Self::from_letters(frame, letters)))
    }

    /// Whether the order is intrinsic or extrinsic.
    pub fn frame(self) -> EulerFrame {
        self.frame
    }

    /// The axis of each angle, in the order of the name's letters.
    pub fn axes(self) -> [Axis; 3] {
        self.axes
    }

    /// Whether the first and third axes are the same, as in `zxz`.
    pub fn is_proper(self) -> bool {
        self.axes[0] == self.axes[2]
    }

    /// The indices of the three angles, from the gimbal's outer ring (the product's left factor) inwards.
    pub fn outermost_first(self) -> [usize; 3] {
        match self.frame {
            EulerFrame::Intrinsic => [0, 1, 2],
            EulerFrame::Extrinsic => [2, 1, 0],
        }
    }

    fn from_letters(frame: EulerFrame, letters: &str) -> Option<Self> {
        Self::new(frame, Axis::from_three_letters(letters)?)
    }

    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        let (frame, letters) = name.split_once(['-', '_', ' '])?;
        if frame.eq_ignore_ascii_case("intrinsic") {
            Self::from_letters(EulerFrame::Intrinsic, letters)
        } else if frame.eq_ignore_ascii_case("extrinsic") {
            Self::from_letters(EulerFrame::Extrinsic, letters)
        } else {
            None
        }
    }
}

impl fmt::Display for EulerOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c] = self.axes.map(Axis::name);
        match self.frame {
            EulerFrame::Intrinsic => write!(f, "intrinsic-{a}{b}{c}"),
            EulerFrame::Extrinsic => write!(f, "extrinsic-{a}{b}{c}"),
        }
    }
}

impl FromStr for EulerOrder {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        Self::from_name(name).ok_or_else(|| UnknownName::new("Euler order", name, Self::all()))
    }
}

/// Three angles and their order.
///
/// ```
/// use trackball_rotation::{Angle, EulerAngles, EulerOrder, Rotation};
/// let rotation = Rotation::from_axis_angle([1.0, 1.0, 1.0], Angle::from_degrees(80.0))?;
/// let [head, pitch, roll] = EulerAngles::of(rotation, EulerOrder::HPR).angles.map(Angle::degrees);
/// assert_eq!(format!("{head:.4} {pitch:.4} {roll:.4}"), "33.1326 57.5681 33.1326");
/// # Ok::<(), trackball_rotation::RotationError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EulerAngles {
    /// The axes that the angles rotate about.
    pub order: EulerOrder,
    /// The angles, in the sequence of the order's letters. They must be finite, but need not be canonical.
    pub angles: [Angle; 3],
}

impl EulerAngles {
    /// The canonical angles of a rotation.
    ///
    /// The first and third are in (−180°, 180°]. The second is in [−90°, 90°], or in [0°, 180°] for
    /// a proper order. At gimbal lock the third is 0.
    pub fn of(rotation: Rotation, order: EulerOrder) -> Self {
        // The method is for extrinsic orders; an intrinsic order is the same rotations in reverse.
        // The names are the paper's: the first rotation is about axis i, the second about j, and k is the other axis.
        let [outer, _, inner] = order.outermost_first();
        let i = order.axes[inner].index();
        let j = order.axes[1].index();
        let k = 3 - i - j;
        let parity = if (i + 1) % 3 == j { 1.0 } else { -1.0 };
        let q = rotation.xyzw();
        let [w, qi, qj, qk] = [q[3], q[i], q[j], q[k] * parity];

        // The argument of a + ib is half the sum of the outer angles, that of c + id half their difference.
        let [a, b, c, d] = if order.is_proper() { [w, qi, qj, qk] } else { [w - qj, qi + qk, w + qj, qk - qi] };
        let sum_size = (a * a + b * b).sqrt();
        let difference_size = (c * c + d * d).sqrt();
        let middle = if order.is_proper() {
            Angle::atan2(difference_size, sum_size) * 2.0
        } else {
            Angle::atan2(2.0 * (w * qj - qi * qk), sum_size * difference_size)
        };
        let outer_sign = if order.is_proper() { 1.0 } else { parity };

        let mut euler = Self { order, angles: [Angle::ZERO, middle, Angle::ZERO] };
        if euler.is_locked() {
            // Only the sum or only the difference is defined, and all of it goes to the first angle.
            let has_sum = sum_size > difference_size;
            let [re, im] = if has_sum { [a, b] } else { [c, d] };
            let inner_sign = if has_sum { 1.0 } else { -1.0 };
            let sign = if inner == 0 { inner_sign } else { outer_sign };
            euler.angles[0] = Angle::atan2(sign * 2.0 * re * im, (re - im) * (re + im));
        } else {
            euler.angles[inner] = Angle::atan2(b * c - a * d, a * c + b * d);
            euler.angles[outer] = Angle::atan2(outer_sign * (b * c + a * d), a * c - b * d);
        }
        euler
    }

    /// The product of the three rotations.
    pub fn rotation(self) -> Rotation {
        let [outer, middle, inner] =
            self.order.outermost_first().map(|index| Rotation::about(self.order.axes[index], self.angles[index]));
        outer * middle * inner
    }

    /// The other three angles, each in (−180°, 180°], that make the same rotation.
    #[must_use]
    pub fn other_solution(self) -> Self {
        let half_turn = Angle::from_degrees(180.0);
        let [first, second, third] = self.angles;
        let second = if self.order.is_proper() { -second } else { half_turn - second };
        Self { angles: [first + half_turn, second, third + half_turn].map(Angle::wrapped), ..self }
    }

    /// How far the second angle is from gimbal lock, in [0°, 90°].
    pub fn distance_from_lock(self) -> Angle {
        let from_right_angle = (self.angles[1].wrapped().degrees().abs() - 90.0).abs();
        Angle::from_degrees(if self.order.is_proper() { 90.0 - from_right_angle } else { from_right_angle })
    }

    /// Whether the angles are at gimbal lock, to within 1e-12 rad: the first and third axes then coincide.
    pub fn is_locked(self) -> bool {
        self.distance_from_lock().radians() <= LOCK_RAD
    }

    /// The orientation of each angle's gimbal ring: that angle's rotation composed with those of the outer rings.
    pub fn ring_orientations(self) -> [Rotation; 3] {
        let mut orientations = [Rotation::IDENTITY; 3];
        let mut product = Rotation::IDENTITY;
        for index in self.order.outermost_first() {
            product = product * Rotation::about(self.order.axes[index], self.angles[index]);
            orientations[index] = product;
        }
        orientations
    }
}
