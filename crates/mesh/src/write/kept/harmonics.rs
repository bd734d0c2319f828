//! Turns the spherical harmonics that give a Gaussian splat its colour from each side.
//!
//! The harmonics are orthonormal, so the turned weight of one is the integral of that one times the turned colour. For
//! degrees up to three, four Gauss–Legendre heights with eight places round each give such integrals exactly.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3};

/// Degrees one to three have so many harmonics together.
pub const MAX_COUNT: usize = 15;

/// Each height has its weight, and is taken below the equator too.
const HEIGHTS: [(f64, f64); 2] =
    [(0.339_981_043_584_856_3, 0.652_145_154_862_546_1), (0.861_136_311_594_052_6, 0.347_854_845_137_453_9)];
const PLACES_ROUND: u32 = 8;

pub struct HarmonicTurn([[f64; MAX_COUNT]; MAX_COUNT]);

impl HarmonicTurn {
    pub fn new(rotation: DMat3) -> Self {
        let mut matrix = [[0.0; MAX_COUNT]; MAX_COUNT];
        for (height, weight) in HEIGHTS.into_iter().flat_map(|(height, weight)| [(height, weight), (-height, weight)]) {
            for place in 0..PLACES_ROUND {
                let (sine, cosine) = (TAU * f64::from(place) / f64::from(PLACES_ROUND)).sin_cos();
                let radius = (1.0 - height * height).sqrt();
                let direction = DVec3::new(radius * cosine, radius * sine, height);
                let before = harmonics(rotation.transpose() * direction);
                for (row, after) in matrix.iter_mut().zip(harmonics(direction)) {
                    for (entry, before) in row.iter_mut().zip(before) {
                        *entry += after * before * weight * TAU / f64::from(PLACES_ROUND);
                    }
                }
            }
        }
        Self(matrix)
    }

    /// Takes one colour channel's weights, for whole degrees from the first up.
    pub fn apply(&self, weights: &[f64]) -> Vec<f64> {
        let turned = |row: &[f64; MAX_COUNT]| row.iter().zip(weights).map(|(entry, weight)| entry * weight).sum();
        self.0.iter().take(weights.len()).map(turned).collect()
    }
}

/// The real harmonics in the order and with the signs of Kerbl and others' "3D Gaussian Splatting" (2023).
fn harmonics(DVec3 { x, y, z }: DVec3) -> [f64; MAX_COUNT] {
    let norm = |share: f64| (share / PI).sqrt();
    let [xx, yy, zz] = [x * x, y * y, z * z];
    [
        -norm(3.0 / 4.0) * y,
        norm(3.0 / 4.0) * z,
        -norm(3.0 / 4.0) * x,
        norm(15.0 / 4.0) * x * y,
        -norm(15.0 / 4.0) * y * z,
        norm(5.0 / 16.0) * (2.0 * zz - xx - yy),
        -norm(15.0 / 4.0) * x * z,
        norm(15.0 / 16.0) * (xx - yy),
        -norm(35.0 / 32.0) * y * (3.0 * xx - yy),
        norm(105.0 / 4.0) * x * y * z,
        -norm(21.0 / 32.0) * y * (4.0 * zz - xx - yy),
        norm(7.0 / 16.0) * z * (2.0 * zz - 3.0 * xx - 3.0 * yy),
        -norm(21.0 / 32.0) * x * (4.0 * zz - xx - yy),
        norm(105.0 / 16.0) * z * (xx - yy),
        -norm(35.0 / 32.0) * x * (xx - 3.0 * yy),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_splat_has_from_the_turned_side_the_colour_that_it_had() {
        let rotation = DMat3::from_axis_angle(DVec3::new(1.0, -2.0, 0.5).normalize(), 1.1);
        let side = DVec3::new(0.3, 0.5, -0.8).normalize();
        let colour = |weights: &[f64], side| weights.iter().zip(harmonics(side)).map(|(a, b)| a * b).sum::<f64>();
        for count in [3, 8, MAX_COUNT] {
            let weights: Vec<f64> = (1..=count).map(|index| (index as f64).sin()).collect();
            let turned = HarmonicTurn::new(rotation).apply(&weights);
            let error = colour(&turned, rotation * side) - colour(&weights, side);
            assert!(error.abs() < 1e-12, "{count}: {error}");
        }
    }
}
