use trackball_viewer::rotation::Axis;

use super::*;
use crate::mesh::Mesh;

fn levelling(model: Model) -> State {
    after([open_model(Arc::new(model), file("part.stl")), Action::Level(LevelAction::Begin(LevelStep::Face))])
}

fn click_on(state: &mut State, fitted: DVec3) {
    let at = state.lens().project(state.world_from_model() * fitted);
    state.update(Action::Level(LevelAction::Click(at)));
}

#[test]
fn a_tilted_part_is_levelled_by_a_face_and_an_edge() {
    let half = DVec3::new(3.0, 2.0, 1.0);
    let tilt = hpr([20.0, 25.0, 12.0]);
    let fitted = |point: [f64; 3]| DVec3::from(tilt.apply(point)) / half.length();
    let mut state = levelling(testing::brick(half, tilt));
    click_on(&mut state, fitted([0.5, 0.3, 1.0]));
    assert!((state.world_from_model() * fitted([0.0, 0.0, 1.0])).normalize().distance(DVec3::NEG_Y) < 1e-6);
    assert!((state.ground_height().unwrap() + 1.0 / half.length()).abs() < 1e-6);

    click_on(&mut state, fitted([0.4, 1.97, -1.0]));
    assert!((state.world_from_model() * fitted([1.0, 0.0, 0.0])).normalize().distance(DVec3::X) < 1e-6);
    assert!(state.tool().levelling().is_none());
}

#[test]
fn a_noisy_patch_is_levelled_by_its_plane() {
    const SIDE: u32 = 200;
    let tilt = hpr([0.0, -30.0, 15.0]);
    let noise =
        |i: u32| f64::from(i.wrapping_mul(2_654_435_761).rotate_left(9).wrapping_mul(40_503) >> 16 & 255) / 255.0;
    let position = |i: u32| DVec3::from(tilt.apply([f64::from(i % SIDE), f64::from(i / SIDE), 0.4 * noise(i)]));
    let cells = (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE != SIDE - 1);
    let surface = cells.flat_map(|i| [[i, i + 1, i + SIDE], [i + 1, i + SIDE + 1, i + SIDE]]).collect();
    let cloud = Vec::new();
    for triangles in [surface, cloud] {
        let positions = (0..SIDE * SIDE).map(position).collect();
        let mut state = levelling(testing::model(Mesh { positions, triangles, ..Mesh::default() }));
        click_on(&mut state, DVec3::ZERO);
        let normal = state.world_from_model() * DVec3::from(tilt.apply(Axis::Z.vector()));
        assert!(normal.y.abs() > 0.3_f64.to_radians().cos(), "{normal}");
    }
}
