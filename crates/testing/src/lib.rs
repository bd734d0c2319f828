//! Helpers that the tests of several crates share.

#![allow(clippy::unwrap_used)]

mod mutation;
mod seeds;

pub use mutation::{mutated, mutations};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;
pub use seeds::keep_as_seed;
use trackball_rotation::{Angle, Convention, Rotation};

/// Two rotations count as the same within this angle, which allows for numbers that went through single precision.
const TOLERANCE_DEG: f64 = 1e-4;

/// A property test configuration with a fixed seed, so that every run tries the same cases.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// The rotation with this head, pitch and roll.
pub fn hpr(degrees: [f64; 3]) -> Rotation {
    Convention::OpenGl.euler().read(degrees.map(Angle::from_degrees)).rotation()
}

#[track_caller]
pub fn assert_same(a: Rotation, b: Rotation) {
    let apart_deg = a.angle_to(b).degrees();
    assert!(apart_deg < TOLERANCE_DEG, "{a:?} and {b:?} are {apart_deg}° apart");
}

/// The bytes of a red PNG file.
pub fn png(width: u32, height: u32) -> Vec<u8> {
    let image = image::RgbaImage::from_pixel(width, height, [200, 30, 30, 255].into());
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}
