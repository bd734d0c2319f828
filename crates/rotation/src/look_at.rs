//! The rotation that aims a body's front at a direction, and keeps its top up.

use glam::{DMat3, DVec3};

use super::matrix::to_rows;
use super::{Direction, Rotation, RotationError};

/// A direction counts as parallel to the up vector if the sine of the angle between them is below this.
const PARALLEL_SINE: f64 = 1e-12;

impl Rotation {
    /// The rotation that takes the body axis `front` to `direction`, and the body axis `top` as near to `up` as it then
    /// can be. `front` and `top` must be perpendicular. The result is the same in either handedness.
    ///
    /// Straight up or down, no roll is better than another, so the shortest rotation is returned.
    ///
    /// ```
    /// use trackball_rotation::{Axis, Direction, Rotation};
    /// let [front, top] = [Axis::Z, Axis::Y].map(Direction::Plus);
    /// let aimed = Rotation::look_at(front, top, [2.0, 0.0, 0.0], [0.0, 1.0, 0.0])?;
    /// assert!((aimed.apply([0.0, 0.0, 1.0])[0] - 1.0).abs() < 1e-12);
    /// # Ok::<(), trackball_rotation::RotationError>(())
    /// ```
    pub fn look_at(front: Direction, top: Direction, direction: [f64; 3], up: [f64; 3]) -> Result<Self, RotationError> {
        let shortest = Self::from_to(front.vector(), direction)?;
        let forward = DVec3::from(shortest.apply(front.vector()));
        let up = DVec3::from(Self::from_to(top.vector(), up)?.apply(top.vector()));
        let side = forward.cross(up);
        if side.length() < PARALLEL_SINE || front.axis() == top.axis() {
            return Ok(shortest);
        }
        let side = side.normalize();
        let in_world = DMat3::from_cols(forward, side.cross(forward), side);
        let [front, top] = [front, top].map(|axis| DVec3::from(axis.vector()));
        let in_body = DMat3::from_cols(front, top, front.cross(top));
        Self::from_matrix(to_rows(in_world * in_body.transpose()))
    }
}
