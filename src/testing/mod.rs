//! Models and helpers that the tests of several layers share.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use trackball_viewer::rotation::{Angle, Convention, Rotation};

use crate::mesh::{Format, Mesh, Model};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn hpr(degrees: [f64; 3]) -> Rotation {
    Convention::OpenGl.euler().read(degrees.map(Angle::from_degrees)).rotation()
}

#[track_caller]
pub fn assert_same(a: Rotation, b: Rotation) {
    assert!(a.angle_to(b).degrees() < 1e-4, "{a:?} and {b:?} are {}° apart", a.angle_to(b).degrees());
}

/// Each is a place, how many bytes to take out there, and what to put in.
pub type Mutation = (prop::sample::Index, usize, Vec<u8>);

pub fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let scraps =
        ["", "\n", " ", "-1", "0", "9", "4294967295", "1e308", "-1e308", "nan", "/", "\"", "\\", ",", ";", "[", "é"];
    let insert = prop_oneof![
        prop::sample::select(scraps.to_vec()).prop_map(Vec::from),
        prop::collection::vec(any::<u8>(), 1..3)
    ];
    prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![8 => 0..3_usize, 1 => 0..400_usize], insert), 1..4)
}

pub fn mutated(bytes: &[u8], mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (place, count, insert) in mutations {
        let at = place.index(bytes.len() + 1);
        bytes.splice(at..bytes.len().min(at + count), insert.iter().copied());
    }
    bytes
}

pub fn png(width: u32, height: u32) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(width, height, [200, 30, 30, 255].into())
        .write_to(&mut bytes, image::ImageFormat::Png)
        .unwrap();
    bytes.into_inner()
}

pub fn model(mesh: Mesh<DVec3>) -> Model {
    Model::new(mesh, Format::Obj, Vec::new()).unwrap()
}

/// A closed surface: a profile of `rings` points, each giving a place for a share of a turn.
fn closed(around: u32, rings: u32, place: impl Fn(f64, u32) -> DVec3) -> Model {
    let cells = || (0..around).flat_map(|i| (0..rings).map(move |j| (i, j)));
    let vertex = |i: u32, j: u32| i % around * rings + j % rings;
    let quad = |(i, j)| {
        [[vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)], [vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)]]
    };
    let positions = cells().map(|(i, j)| place(TAU * f64::from(i) / f64::from(around), j)).collect();
    model(Mesh { positions, triangles: cells().flat_map(quad).collect(), ..Mesh::default() })
}

/// Like a scan: even triangles over a rough surface.
pub fn bumpy_torus(triangles: u32) -> Model {
    let rings = (triangles / 8).isqrt();
    closed(triangles / (2 * rings), rings, |u, j| {
        let v = TAU * f64::from(j) / f64::from(rings);
        let tube = 0.4 + 0.03 * (9.0 * u).sin() * (4.0 * v).sin() + 0.003 * (131.0 * u + 57.0 * v).sin();
        DQuat::from_rotation_z(u) * DVec3::new(1.0 + tube * v.cos(), 0.0, tube * v.sin())
    })
}

/// Like a part from CAD: a profile of radii and heights, turned in so many slivers.
pub fn lathed(around: u32, profile: &[(f64, f64)]) -> Model {
    closed(around, profile.len() as u32, |u, j| {
        DQuat::from_rotation_z(u) * DVec3::new(profile[j as usize].0, 0.0, profile[j as usize].1)
    })
}

/// A box from `-half` to `half`, turned.
pub fn brick(half: DVec3, turn: Rotation) -> Model {
    let corner = |i: u8| {
        DVec3::from(turn.apply((half * DVec3::from([1, 2, 4].map(|bit| if i & bit == 0 { -1.0 } else { 1.0 }))).into()))
    };
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    model(Mesh { positions: (0..8).map(corner).collect(), triangles, ..Mesh::default() })
}
