//! Operations on the orientation. Their rotations and vectors are in the chosen convention's numbers.

use glam::DVec3;
use trackball_viewer::rotation::{Axis, Convention, Rotation};

use super::{Notice, Space, State};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `b·q` in the world, `q·b` in the body.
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

/// A point that is turned with the model, about a line through a pivot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointTool {
    pub point: [f64; 3],
    pub pivot: [f64; 3],
}

impl PointTool {
    /// Keeps both where they are in the view.
    pub(super) fn convert(&mut self, from: Convention, to: Convention) {
        for vector in [&mut self.point, &mut self.pivot] {
            let in_view = DVec3::from(from.world().vector_to_opengl(*vector));
            *vector = Axis::ALL.map(|axis| in_view.dot(to.world().vector_to_opengl(axis.vector()).into()) + 0.0);
        }
    }
}

impl State {
    pub(super) fn operate(&mut self, operation: Operation) {
        let q = self.readout();
        let result = match operation {
            Operation::Compose(b, Space::World) => Ok(b * q),
            Operation::Compose(b, Space::Body) => Ok(q * b),
            Operation::Invert => Ok(q.inverse()),
            Operation::Negate => Ok(-q),
            Operation::Power(exponent) => q.pow(exponent),
            Operation::Aim { body, world } => Rotation::from_to(q.apply(body), world).map(|turn| turn * q),
        };
        match result {
            Ok(rotation) => self.place(self.to_view(rotation)),
            Err(error) => self.notify(Notice::error(error)),
        }
    }
}
