//! Curves through keys.

use proptest::prelude::*;
use trackball_viewer::rotation::Axis::{X, Y, Z};
use trackball_viewer::rotation::{Curve, CurveError, Key, Method, Rotation};

use crate::{about, any_rotation, assert_near, assert_same, hpr, seeded};

fn curve(method: Method, keys: &[(f64, Rotation)]) -> Curve {
    let keys: Vec<Key> = keys.iter().map(|&(time, rotation)| Key { time, rotation }).collect();
    Curve::new(&keys, method).unwrap()
}

fn at(curve: &Curve, time: f64) -> Rotation {
    curve.sample(time).rotation.unwrap()
}

fn velocity(curve: &Curve, from: f64, to: f64) -> [f64; 3] {
    (at(curve, to) * at(curve, from).inverse()).rotation_vector().map(|each| each / (to - from))
}

#[test]
fn each_method_takes_its_own_path() {
    let quarter = |method, end| at(&curve(method, &[(0.0, Rotation::IDENTITY), (1.0, end)]), 0.25);
    assert_same(quarter(Method::Slerp, -about(Z, 120.0)), about(Z, 30.0), 1e-15);
    assert_same(quarter(Method::SlerpLong, about(Z, 120.0)), about(Z, -60.0), 1e-15);
    assert_same(quarter(Method::Nlerp, about(Z, 120.0)), about(Z, 2.0 * 3_f64.sqrt().atan2(7.0).to_degrees()), 1e-15);
    assert_same(quarter(Method::Euler, hpr([80.0, 40.0, -120.0])), hpr([20.0, 10.0, -30.0]), 1e-15);

    let across_the_seam = |method| at(&curve(method, &[(0.0, about(Y, 170.0)), (1.0, about(Y, -170.0))]), 0.5);
    assert_same(across_the_seam(Method::Euler), about(Y, 180.0), 1e-15);
    assert_same(across_the_seam(Method::RotationVector), about(Y, 0.0), 1e-15);
}

#[test]
fn the_methods_keep_their_names() {
    let names: Vec<String> = Method::all().map(|method| method.to_string()).collect();
    assert_eq!(names, ["slerp", "nlerp", "euler", "rotvec", "matrix", "bezier", "slerp-long"]);
    assert_eq!(format!("{:>7}", Method::Slerp), "  slerp");
    assert_eq!("ROTVEC".parse(), Ok(Method::RotationVector));
}

#[test]
fn the_matrix_method_collapses_half_way_through_a_half_turn() {
    let middle = curve(Method::Matrix, &[(0.0, Rotation::IDENTITY), (1.0, about(X, 180.0))]).sample(0.5);
    assert_eq!(middle.matrix, [[1.0, 0.0, 0.0], [0.0; 3], [0.0; 3]]);
    assert_eq!(middle.determinant(), 0.0);
    assert_eq!(middle.rotation, None);
}

#[test]
fn times_must_rise() {
    let keys = [1.0, 1.0].map(|time| Key { time, rotation: Rotation::IDENTITY });
    assert_eq!(Curve::new(&keys, Method::Slerp), Err(CurveError::Time { index: 1, time: 1.0 }));
    assert_eq!(Curve::new(&[], Method::Slerp), Err(CurveError::NoKeys));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn slerp_has_a_constant_speed(a in any_rotation(), b in any_rotation()) {
        let slerp = curve(Method::Slerp, &[(0.0, a), (10.0, b)]);
        for step in (0..10).map(f64::from) {
            let turned = at(&slerp, step).angle_to(at(&slerp, step + 1.0));
            assert_near([turned.radians()], [a.angle_to(b).radians() / 10.0], 1e-12);
        }
    }

    #[test]
    fn the_spline_passes_through_its_keys_smoothly_at_uneven_times(
        gaps_and_rotations in prop::collection::vec((0.2..4.0, any_rotation()), 3..7),
    ) {
        let mut keys = Vec::new();
        let mut next_time = 0.0;
        for (gap, rotation) in gaps_and_rotations {
            keys.push((next_time, rotation));
            next_time += gap;
        }
        let spline = curve(Method::Bezier, &keys);
        for &(time, key) in &keys[1..keys.len() - 1] {
            assert_same(at(&spline, time - 1e-9), key, 1e-7);
            assert_near(velocity(&spline, time - 1e-7, time), velocity(&spline, time, time + 1e-7), 1e-3);
        }
    }

    #[test]
    fn equal_opposite_and_half_turn_keys_give_no_nan(q in any_rotation(), t in 0.0..3.0) {
        for method in Method::all() {
            let sample = curve(method, &[(0.0, q), (1.0, q), (2.0, -q), (3.0, about(Y, 180.0) * q)]).sample(t);
            prop_assert!(sample.matrix.as_flattened().iter().all(|each| each.is_finite()), "{method}: {sample:?}");
            let wxyz = sample.rotation.unwrap_or_default().wxyz();
            prop_assert!(wxyz.iter().all(|each| each.is_finite()), "{method}: {sample:?}");
        }
    }
}
