//! Operations on the orientation. Their rotations and vectors are in the convention's numbers.

use glam::DVec3;
use trackball_viewer::rotation::{Axis, Convention, Rotation, RotationError};

/// Whose axes a turn is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    World,
    Body,
}

impl Space {
    /// Follows `q` by the turn `b`: that is `b·q` in the world, and `q·b` in the body.
    pub(super) fn compose(self, q: Rotation, b: Rotation) -> Rotation {
        match self {
            Self::World => b * q,
            Self::Body => q * b,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Compose(Rotation, Space),
    Invert,
    Negate,
    Power(f64),
    /// Turns the model the shortest way, so that a direction of its body points along one of the world.
    Aim {
        body: [f64; 3],
        world: [f64; 3],
    },
}

impl Operation {
    pub(super) fn apply(self, q: Rotation) -> Result<Rotation, RotationError> {
        Ok(match self {
            Self::Compose(b, space) => space.compose(q, b),
            Self::Invert => q.inverse(),
            Self::Negate => -q,
            Self::Power(exponent) => q.pow(exponent)?,
            Self::Aim { body, world } => Rotation::from_to(q.apply(body), world)? * q,
        })
    }
}

/// A point that is turned with the model, about a line through a pivot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TurnedPoint {
    pub point: [f64; 3],
    pub pivot: [f64; 3],
    /// The convention whose world the two are given in.
    pub convention: Convention,
}

impl TurnedPoint {
    /// The same two places, in another convention's numbers.
    #[must_use]
    pub fn converted(self, target: Convention) -> Self {
        let convert = |vector: [f64; 3]| {
            let in_opengl = DVec3::from(self.convention.world().vector_to_opengl(vector));
            // Adding zero turns −0 into 0.
            Axis::ALL.map(|axis| in_opengl.dot(target.world().vector_to_opengl(axis.vector()).into()) + 0.0)
        };
        Self { point: convert(self.point), pivot: convert(self.pivot), convention: target }
    }
}
