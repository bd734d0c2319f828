//! Ways to move between keyframes.
//!
//! Slerp and the spherical Bézier spline are from Shoemake, "Animating rotation with quaternion curves" (1985).

use std::f64::consts::PI;
use std::str::FromStr;

use glam::{DQuat, DVec3};

use super::matrix::{from_rows, to_rows};
use super::{Angle, EulerAngles, EulerOrder, Rotation, UnknownName};

/// A step whose vector part is shorter than this has no axis of its own, only rounding noise.
const NO_AXIS_BELOW: f64 = 1e-14;

/// A way to fill in the orientations between keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "kebab-case")]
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
    #[strum(to_string = "rotvec")]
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

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("method", name, Self::all)
    }
}

/// An orientation at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    /// The time, in seconds or any other unit.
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
/// use trackball_rotation::{Angle, Axis, Curve, Key, Method, Rotation};
/// let turned = Rotation::about(Axis::Y, Angle::from_degrees(90.0));
/// let keys = [Key { time: 0.0, rotation: Rotation::IDENTITY }, Key { time: 3.0, rotation: turned }];
/// let after_a_third = Curve::new(&keys, Method::Slerp)?.sample(1.0).rotation.unwrap();
/// assert!((after_a_third.angle().degrees() - 30.0).abs() < 1e-12);
/// # Ok::<(), trackball_rotation::CurveError>(())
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
            let rises = index == 0 || time > keys[index - 1].time;
            if !rises || !(time - first.time).is_finite() {
                return Err(CurveError::Time { index, time });
            }
            if index > 0 {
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
        let start = self.keys[index];
        let end = self.keys[index + 1];
        let t = if time > start.time { ((time - start.time) / (end.time - start.time)).min(1.0) } else { 0.0 };
        if t == 0.0 {
            return start.rotation.into();
        }
        if t == 1.0 {
            return end.rotation.into();
        }
        match self.method {
            Method::Slerp | Method::SlerpLong => arc(start.rotation, end.rotation, t).into(),
            Method::Nlerp => nlerp(start.rotation, end.rotation, t).into(),
            Method::Euler => along_euler_angles(start.rotation, end.rotation, t, self.euler_order).into(),
            Method::RotationVector => along_rotation_vectors(start.rotation, end.rotation, t).into(),
            Method::Matrix => along_matrices(start.rotation, end.rotation, t),
            Method::Bezier => self.along_spline(index, t).into(),
        }
    }

    /// The spline a fraction `t` of the way from key `index` to the next, by de Casteljau's construction.
    fn along_spline(&self, index: usize, t: f64) -> Rotation {
        let start = self.keys[index];
        let end = self.keys[index + 1];
        // A cubic's handles lie a third of the way along its tangents.
        let third = (end.time - start.time) / 3.0;
        let leaving = exp(self.angular_velocity(index) * third) * start.rotation;
        let arriving = exp(self.angular_velocity(index + 1) * -third) * end.rotation;

        let early = arc(start.rotation, leaving, t);
        let middle = arc(leaving, arriving, t);
        let late = arc(arriving, end.rotation, t);
        arc(arc(early, middle, t), arc(middle, late, t), t)
    }

    /// The spline's angular velocity at a key, in the world: the whole turn of the segments on both sides,
    /// over their whole time. It is slowed where a long segment's handle would pass 60°.
    fn angular_velocity(&self, index: usize) -> DVec3 {
        let around = &self.keys[index.saturating_sub(1)..self.keys.len().min(index + 2)];
        let mut turn = DVec3::ZERO;
        let mut longest_segment = 0.0_f64;
        for [start, end] in around.array_windows() {
            turn += DVec3::from((end.rotation * start.rotation.inverse()).rotation_vector());
            longest_segment = longest_segment.max(end.time - start.time);
        }
        let whole_time = around[around.len() - 1].time - around[0].time;
        (turn / whole_time).clamp_length_max(PI / longest_segment)
    }
}

fn nlerp(start: Rotation, end: Rotation, t: f64) -> Rotation {
    let between = start.0 * (1.0 - t) + end.0 * t;
    Rotation::from_xyzw(between.to_array()).unwrap_or(start)
}

fn along_euler_angles(start: Rotation, end: Rotation, t: f64, order: EulerOrder) -> Rotation {
    let from = EulerAngles::of(start, order);
    let to = EulerAngles::of(end, order);
    let angles = [0, 1, 2].map(|i| from.angles[i] + (to.angles[i] - from.angles[i]).wrapped() * t);
    // Angles do not keep the quaternion's sign, so the start's is given back.
    with_sign(EulerAngles { order, angles }.rotation(), from.rotation().dot(start))
}

fn along_rotation_vectors(start: Rotation, end: Rotation, t: f64) -> Rotation {
    let from = DVec3::from(start.rotation_vector());
    let to = DVec3::from(end.rotation_vector());
    // A rotation vector gives a positive w, so the start's sign is given back.
    with_sign(exp(from.lerp(to, t)), start.dot(Rotation::IDENTITY))
}

fn along_matrices(start: Rotation, end: Rotation, t: f64) -> Sample {
    let matrix = to_rows(from_rows(start.matrix()) * (1.0 - t) + from_rows(end.matrix()) * t);
    let nearest = Rotation::from_matrix(matrix).ok();
    Sample { matrix, rotation: nearest.map(|nearest| nearest.aligned_with(nlerp(start, end, t))) }
}

fn with_sign(rotation: Rotation, sign: f64) -> Rotation {
    if sign < 0.0 { -rotation } else { rotation }
}

/// The exponential map.
fn exp(rotation_vector: DVec3) -> Rotation {
    Rotation::from_rotation_vector(rotation_vector.to_array()).unwrap_or_default()
}

/// `(end·start⁻¹)ᵗ·start` with the signs as they are. From `q` to `−q` it is a full turn about y.
fn arc(start: Rotation, end: Rotation, t: f64) -> Rotation {
    let step: DQuat = (end * start.inverse()).0;
    let sine = step.xyz().length();
    let is_full_turn = step.w < 0.0 && sine < NO_AXIS_BELOW;
    let axis = if is_full_turn { DVec3::Y } else { step.xyz().normalize_or(DVec3::Y) };
    Rotation::about_unit(axis, Angle::from_radians(2.0 * t * sine.atan2(step.w))) * start
}

impl Rotation {
    /// The orientation a fraction `t` of the short way from this one to `end`, at constant speed.
    #[must_use]
    pub fn slerp(self, end: Self, t: f64) -> Self {
        arc(self, end.aligned_with(self), t)
    }
}
