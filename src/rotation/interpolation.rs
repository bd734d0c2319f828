//! Ways to move between keyframes.
//!
//! Slerp and the spherical Bézier spline are from Shoemake, "Animating rotation with quaternion curves" (1985).

use std::fmt;
use std::str::FromStr;

use glam::{DQuat, DVec3};

use super::matrix::{from_rows, to_rows};
use super::{Angle, EulerAngles, EulerOrder, Rotation, UnknownName};

/// A way to fill in the orientations between keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// About a fixed axis at constant speed, the short way.
    #[default]
    Slerp,
    /// Slerp's path, by a normalised straight line: faster in the middle.
    Nlerp,
    /// Each Euler angle along its own difference, wrapped to ±180°.
    Euler,
    /// A straight line between rotation vectors.
    RotationVector,
    /// A straight line between matrices, which leaves the rotations.
    Matrix,
    /// A spline through every key, with continuous angular velocity.
    Bezier,
    /// Slerp the long way round.
    SlerpLong,
}

impl Method {
    /// Every method.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Slerp, Self::Nlerp, Self::Euler, Self::RotationVector, Self::Matrix, Self::Bezier, Self::SlerpLong]
            .into_iter()
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["slerp", "nlerp", "euler", "rotvec", "matrix", "bezier", "slerp-long"][*self as usize])
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("method", name, Self::all)
    }
}

/// An orientation at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    /// In seconds, or any other unit.
    pub time: f64,
    /// The orientation then.
    pub rotation: Rotation,
}

/// Why keys make no [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// There are none.
    #[error("there are no keys")]
    NoKeys,
    /// A time is not finite, or not later than the one before it.
    #[error("key times must be finite and rise, but key {} is at {time}", .index + 1)]
    Time {
        /// The key's place, from 0.
        index: usize,
        /// Its time.
        time: f64,
    },
}

/// A point on a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The rows of the matrix. For [`Method::Matrix`] it is not repaired, and is seldom a rotation.
    pub matrix: [[f64; 3]; 3],
    /// The rotation, or the one nearest to the matrix. It is `None` where the matrix has collapsed.
    pub rotation: Option<Rotation>,
}

impl Sample {
    /// The factor by which the matrix changes volumes: 1 for a rotation, 0 where it has collapsed.
    pub fn determinant(&self) -> f64 {
        from_rows(self.matrix).determinant()
    }
}

impl From<Rotation> for Sample {
    fn from(rotation: Rotation) -> Self {
        Self { matrix: rotation.matrix(), rotation: Some(rotation) }
    }
}

/// Keys, and a method for the times between them.
///
/// ```
/// use trackball_viewer::rotation::{Angle, Axis, Curve, Key, Method, Rotation};
/// let turned = Rotation::about(Axis::Y, Angle::from_degrees(90.0));
/// let keys = [Key { time: 0.0, rotation: Rotation::IDENTITY }, Key { time: 3.0, rotation: turned }];
/// let after_a_third = Curve::new(&keys, Method::Slerp)?.sample(1.0).rotation.unwrap();
/// assert!((after_a_third.angle().degrees() - 30.0).abs() < 1e-12);
/// # Ok::<(), trackball_viewer::rotation::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Each key's sign is chosen once, against the key before it.
    keys: Vec<Key>,
    method: Method,
    euler_order: EulerOrder,
}

impl Curve {
    /// The curve through one or more keys, whose times must rise.
    pub fn new(keys: &[Key], method: Method) -> Result<Self, CurveError> {
        let mut keys = keys.to_vec();
        let first = *keys.first().ok_or(CurveError::NoKeys)?;
        for index in 0..keys.len() {
            let Key { time, rotation } = keys[index];
            if !(time - first.time).is_finite() || (index > 0 && time <= keys[index - 1].time) {
                return Err(CurveError::Time { index, time });
            } else if index > 0 {
                let near = rotation.aligned_with(keys[index - 1].rotation);
                keys[index].rotation = if method == Method::SlerpLong { -near } else { near };
            }
        }
        Ok(Self { keys, method, euler_order: EulerOrder::HPR })
    }

    /// Sets the angles that [`Method::Euler`] moves. They are head, pitch and roll unless set.
    #[must_use]
    pub fn with_euler_order(self, euler_order: EulerOrder) -> Self {
        Self { euler_order, ..self }
    }

    /// The times of the first and the last key.
    pub fn span(&self) -> (f64, f64) {
        (self.keys[0].time, self.keys[self.keys.len() - 1].time)
    }

    /// The orientation at a time. Before the first key and after the last, it stands still.
    pub fn sample(&self, time: f64) -> Sample {
        if self.keys.len() == 1 {
            return self.keys[0].rotation.into();
        }
        let index = self.keys.partition_point(|key| key.time <= time).clamp(1, self.keys.len() - 1) - 1;
        let (start, end) = (self.keys[index], self.keys[index + 1]);
        let t = if time > start.time { ((time - start.time) / (end.time - start.time)).min(1.0) } else { 0.0 };
        let (a, b) = (start.rotation, end.rotation);
        let straight = Rotation::from_xyzw((a.0 * (1.0 - t) + b.0 * t).to_array()).unwrap_or(a);
        Sample::from(match self.method {
            _ if t == 0.0 => a,
            _ if t == 1.0 => b,
            Method::Slerp | Method::SlerpLong => arc(a, b, t),
            Method::Nlerp => straight,
            Method::Euler => self.along_euler_angles(a, b, t),
            Method::RotationVector => {
                let [from, to] = [a, b].map(|key| DVec3::from(key.rotation_vector()));
                let sign = a.dot(Rotation::IDENTITY);
                with_sign(exp(from.lerp(to, t)), sign)
            }
            Method::Matrix => {
                let matrix = to_rows(from_rows(a.matrix()) * (1.0 - t) + from_rows(b.matrix()) * t);
                return Sample {
                    matrix,
                    rotation: Rotation::from_matrix(matrix).ok().map(|q| q.aligned_with(straight)),
                };
            }
            Method::Bezier => {
                let third = (end.time - start.time) / 3.0;
                let leaving = exp(self.angular_velocity(index) * third) * a;
                let arriving = exp(self.angular_velocity(index + 1) * -third) * b;
                let [p, q, r] = [arc(a, leaving, t), arc(leaving, arriving, t), arc(arriving, b, t)];
                arc(arc(p, q, t), arc(q, r, t), t)
            }
        })
    }

    fn along_euler_angles(&self, a: Rotation, b: Rotation, t: f64) -> Rotation {
        let [from, to] = [a, b].map(|key| EulerAngles::of(key, self.euler_order));
        let angles = [0, 1, 2].map(|i| from.angles[i] + (to.angles[i] - from.angles[i]).wrapped() * t);
        with_sign(EulerAngles { angles, ..from }.rotation(), from.rotation().dot(a))
    }

    /// The spline's angular velocity at a key, in the world: the whole turn of the segments on both sides,
    /// over their whole time. It is slowed where a long segment's handle would pass 60°.
    fn angular_velocity(&self, index: usize) -> DVec3 {
        let around = &self.keys[index.saturating_sub(1)..self.keys.len().min(index + 2)];
        let segments = || around.windows(2).map(|pair| (pair[0], pair[1]));
        let turn: DVec3 =
            segments().map(|(a, b)| DVec3::from((b.rotation * a.rotation.inverse()).rotation_vector())).sum();
        let longest = segments().map(|(a, b)| b.time - a.time).fold(0.0, f64::max);
        (turn / (around[around.len() - 1].time - around[0].time)).clamp_length_max(std::f64::consts::PI / longest)
    }
}

fn with_sign(rotation: Rotation, sign: f64) -> Rotation {
    if sign < 0.0 { -rotation } else { rotation }
}

fn exp(rotation_vector: DVec3) -> Rotation {
    Rotation::from_rotation_vector(rotation_vector.to_array()).unwrap_or_default()
}

/// `(b·a⁻¹)ᵗ·a` with the signs as they are. From `q` to `−q` it is a full turn about y.
fn arc(a: Rotation, b: Rotation, t: f64) -> Rotation {
    let step: DQuat = (b * a.inverse()).0;
    let sine = step.xyz().length();
    let axis = if step.w < 0.0 && sine < 1e-14 { DVec3::Y } else { step.xyz().normalize_or(DVec3::Y) };
    Rotation::about_unit(axis, Angle::from_radians(2.0 * t * sine.atan2(step.w))) * a
}

impl Rotation {
    /// The orientation a fraction `t` of the short way from this one to `end`, at constant speed.
    #[must_use]
    pub fn slerp(self, end: Self, t: f64) -> Self {
        arc(self, end.aligned_with(self), t)
    }
}
