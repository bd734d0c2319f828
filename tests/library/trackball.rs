//! Mapping pointer positions to rotations.

use trackball_viewer::rotation::{Axis, BallMapping, Rotation, ball_coordinates};

use crate::{about, assert_near, assert_same};

fn drag(mapping: BallMapping, path: impl IntoIterator<Item = [f64; 2]>) -> Rotation {
    let points: Vec<[f64; 3]> = path.into_iter().map(|at| mapping.lift(at)).collect();
    let mut rotation = Rotation::IDENTITY;
    for &[from, to] in points.array_windows() {
        rotation = mapping.turn(from, to) * rotation;
    }
    rotation
}

#[test]
fn the_mappings_keep_their_names() {
    let names: Vec<String> = BallMapping::all().map(|mapping| mapping.to_string()).collect();
    assert_eq!(names, ["hemisphere", "bell", "arcball"]);
}

#[test]
fn the_ball_is_round_in_any_window() {
    assert_eq!(ball_coordinates([900.0, 0.0], [1200.0, 600.0]), [1.0, 1.0]);
    assert_eq!(ball_coordinates([0.0, 900.0], [600.0, 1200.0]), [-1.0, -1.0]);
}

#[test]
fn outside_the_rim_a_drag_rolls() {
    assert_same(drag(BallMapping::Hemisphere, [[2.0, 0.0], [0.0, 3.0]]), about(Axis::Z, 90.0), 1e-15);
}

#[test]
fn equal_and_opposite_points_give_no_nan() {
    assert_eq!(drag(BallMapping::Hemisphere, [[0.3, 0.3], [0.3, 0.3]]), Rotation::IDENTITY);
    assert_same(drag(BallMapping::Hemisphere, [[1.0, 0.0], [-1.0, 0.0]]), about(Axis::Z, 180.0), 1e-15);
}

#[test]
fn a_closed_drag_leaves_the_enclosed_area_as_a_twist_except_on_the_arcball() {
    let octant = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]];
    assert_same(drag(BallMapping::Hemisphere, octant), about(Axis::Z, 90.0), 1e-15);
    assert_same(drag(BallMapping::Arcball, octant), Rotation::IDENTITY, 1e-15);
    assert_same(drag(BallMapping::Arcball, [[0.0, 0.0], [0.5, 0.0]]), about(Axis::Y, 60.0), 1e-15);
}

#[test]
fn bells_sheet_meets_the_sphere() {
    let edge = 0.5_f64.sqrt();
    assert_near(BallMapping::Bell.lift([edge + 1e-9, 0.0]), [edge, 0.0, edge], 1e-8);
    assert_near(BallMapping::Bell.lift([1.0, 0.0]), [2.0, 0.0, 1.0].map(|each| each / 5_f64.sqrt()), 1e-15);
}

#[test]
fn a_million_steps_leave_the_length_at_one() {
    let path = (0..=1_000_000).map(f64::from).map(|i| [1.2 * (0.013 * i).sin(), 0.9 * (0.0171 * i).cos()]);
    let length = drag(BallMapping::Hemisphere, path).wxyz().iter().map(|each| each * each).sum::<f64>().sqrt();
    assert!((length - 1.0).abs() < 1e-12, "{length}");
}
