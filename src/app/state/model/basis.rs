//! Changes of basis between frames, as matrices and as rotations.

use glam::{DMat3, DVec3};
use trackball_rotation::{Axis, Direction, Frame, Rotation};

/// Converts a matrix to a `Rotation`. The caller must ensure that it is a rotation matrix.
pub fn rotation(matrix: DMat3) -> Rotation {
    Rotation::from_orthonormal(matrix.transpose().to_cols_array_2d())
}

/// Rounds each entry to an integer, which removes the rounding errors from a product of 90° rotations.
pub(super) fn rounded(matrix: DMat3) -> DMat3 {
    // Adding zero converts −0 to 0.
    DMat3::from_cols_array(&matrix.to_cols_array().map(|entry| entry.round() + 0.0))
}

pub fn nearest_direction(vector: DVec3) -> Direction {
    let along = |direction: &Direction| vector.dot(direction.vector().into());
    Direction::ALL.into_iter().max_by(|a, b| along(a).total_cmp(&along(b))).unwrap_or(Direction::ALL[0])
}

/// Returns the matrix that converts coordinates from `frame` to OpenGL's axes.
pub fn opengl_from(frame: Frame) -> DMat3 {
    DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| frame.vector_to_opengl(axis.vector())))
}
