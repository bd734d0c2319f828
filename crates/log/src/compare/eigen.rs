//! The eigenvalues of a symmetric 4 × 4 matrix, by Jacobi's method. glam has none, and nalgebra would be built for this alone.

use glam::{DMat4, DVec4};

/// Each sweep doubles the correct digits, once there are any.
const SWEEPS: usize = 8;

/// Gives the eigenvalues, the greatest first, and a unit eigenvector of that one.
pub fn decompose(symmetric: DMat4) -> ([f64; 4], DVec4) {
    let mut matrix = symmetric;
    let mut vectors = DMat4::IDENTITY;
    for _ in 0..SWEEPS {
        for (p, q) in [(0, 1), (2, 3), (0, 2), (1, 3), (0, 3), (1, 2)] {
            let [diagonal_p, diagonal_q, between] = [matrix.col(p)[p], matrix.col(q)[q], matrix.col(q)[p]];
            if between.abs() <= f64::EPSILON * (diagonal_p.abs() + diagonal_q.abs()) {
                continue;
            }
            let (sine, cosine) = (0.5 * (2.0 * between / (diagonal_q - diagonal_p)).atan()).sin_cos();
            let mut turn = DMat4::IDENTITY.to_cols_array_2d();
            turn[p][p] = cosine;
            turn[q][q] = cosine;
            turn[q][p] = sine;
            turn[p][q] = -sine;
            let turn = DMat4::from_cols_array_2d(&turn);
            matrix = turn.transpose() * matrix * turn;
            vectors *= turn;
        }
    }
    let mut order = [0, 1, 2, 3];
    order.sort_by(|&one, &other| matrix.col(other)[other].total_cmp(&matrix.col(one)[one]));
    (order.map(|place| matrix.col(place)[place]), vectors.col(order[0]))
}
