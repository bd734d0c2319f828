//! Mathematical operations on the pose. Their transforms and vectors are in the current convention's axes.

use serde::{Deserialize, Serialize};
use trackball_rotation::{Convention, RigidTransform, Rotation, RotationError};

use super::Transform;

/// Whether a rotation is about the fixed world axes or about the model's own body axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Space {
    #[default]
    World,
    #[serde(rename = "local")]
    Body,
}

impl Space {
    pub fn other(self) -> Self {
        match self {
            Self::World => Self::Body,
            Self::Body => Self::World,
        }
    }

    /// Applies `b` after `q`. The result is `b·q` in world space, and `q·b` in body space.
    pub(super) fn compose(self, q: Transform, b: Transform) -> Transform {
        let [q, b] = q.matched_with(b);
        q.with_numbers(match self {
            Self::World => b.rigid() * q.rigid(),
            Self::Body => q.rigid() * b.rigid(),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Compose(Transform, Space),
    Invert,
    Negate,
    Power(f64),
    /// Rotates the model by the shortest arc that aligns a body direction with a world direction.
    Aim(Aim),
}

impl Operation {
    pub fn apply(self, q: Transform) -> Result<Transform, RotationError> {
        let result = match self {
            Self::Compose(b, space) => space.compose(q, b),
            Self::Invert => q.inverse(),
            Self::Negate => Transform { rotation: -q.rotation, ..q },
            Self::Power(exponent) => q.with_numbers(q.rigid().pow(exponent)?),
            Self::Aim(Aim { body, world }) => {
                Transform { rotation: Rotation::from_to(q.rotation.apply(body), world)? * q.rotation, ..q }
            }
        };
        let RigidTransform { translation, .. } = result.rigid();
        match translation.into_iter().find(|length| !length.is_finite()) {
            Some(overflowed) => Err(RotationError::NotFinite(overflowed)),
            None => Ok(result),
        }
    }
}

/// The overlays that are drawn in the viewport while certain sections of the panel are open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guides {
    /// Whether the pose's axis and angle are drawn.
    pub shows_axis: bool,
    pub aim: Option<Aim>,
}

/// A direction in the body frame, and the world direction to align it with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    pub body: [f64; 3],
    pub world: [f64; 3],
}

/// A point that is rotated by the model's rotation, about an axis through `pivot`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TurnedPoint {
    pub point: [f64; 3],
    pub pivot: [f64; 3],
    /// The convention in whose world axes `point` and `pivot` are given.
    pub convention: Convention,
}

impl TurnedPoint {
    /// Returns the point and the pivot converted to another convention's axes.
    #[must_use]
    pub fn converted(self, target: Convention) -> Self {
        let convert = |vector: [f64; 3]| self.convention.world().convert_vector(vector, target.world());
        Self { point: convert(self.point), pivot: convert(self.pivot), convention: target }
    }
}
