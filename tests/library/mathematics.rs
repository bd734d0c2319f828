//! Quaternions, matrices and Euler angles.

use proptest::prelude::*;
use trackball_viewer::rotation::Axis::{X, Y, Z};
use trackball_viewer::rotation::*;

use crate::{about, any_order, any_rotation, assert_near, assert_same, deg, hpr, seeded};

#[test]
fn a_third_of_a_turn_about_the_diagonal_sends_x_to_y() {
    let q = Rotation::from_axis_angle([1.0; 3], deg(120.0)).unwrap();
    assert_near(q.wxyz(), [0.5; 4], 1e-15);
    assert_near(q.apply(X.vector()), Y.vector(), 1e-15);
    assert_near(q.inverse().apply(X.vector()), Z.vector(), 1e-15);
}

#[test]
fn quarter_turns_are_exact_and_ry_sends_x_to_minus_z() {
    assert_eq!(about(Y, 90.0).matrix(), [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]]);
    let turned = |count| (0..count).fold(Rotation::IDENTITY, |q, _| about(X, 90.0) * q).wxyz();
    assert_near(turned(4), [-1.0, 0.0, 0.0, 0.0], 1e-15);
    assert_near(turned(8), [1.0, 0.0, 0.0, 0.0], 1e-15);
}

#[test]
fn head_pitch_roll_is_rz_rx_ry() {
    assert_same(hpr([10.0, 20.0, 30.0]), about(Z, 30.0) * about(X, 20.0) * about(Y, 10.0), 1e-15);
}

#[test]
fn a_power_scales_the_angle_of_the_shorter_rotation() {
    assert_same(about(X, 30.0).pow(8.0).unwrap(), about(X, -120.0), 1e-15);
    assert_same((-about(X, 30.0)).pow(0.5).unwrap(), about(X, 15.0), 1e-15);
}

#[test]
fn the_lock_is_reported_within_a_picoradian_and_no_further() {
    let of = |pitch| EulerAngles::of(hpr([20.0, pitch, 30.0]), EulerOrder::HPR);
    assert!(of(90.0).is_locked());
    assert!(of(90.0 - 4e-11).is_locked());
    assert!(!of(90.0 - 1e-10).is_locked());
    assert_near(of(90.0).angles.map(Angle::degrees), [50.0, 90.0, 0.0], 1e-12);
    assert_near(of(-90.0).angles.map(Angle::degrees), [-10.0, -90.0, 0.0], 1e-12);
}

#[test]
fn quaternions_of_any_length_are_taken_and_non_rotations_refused() {
    for scale in [5e-324, 1e-200, 1e200, f64::MAX] {
        assert_near(Rotation::from_wxyz([scale; 4]).unwrap().wxyz(), [0.5; 4], 1e-15);
    }
    assert_eq!(Rotation::from_wxyz([0.0; 4]), Err(RotationError::ZeroQuaternion));
    assert_eq!(Rotation::from_axis_angle([0.0; 3], deg(1.0)), Err(RotationError::ZeroVector));
    assert_eq!(Rotation::from_matrix([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]]), Err(RotationError::Singular));
    let mirror = Rotation::from_matrix([[-2.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    assert_eq!(mirror, Err(RotationError::Mirror { determinant: -2.0 }));
}

#[test]
fn the_nose_is_measured_right_and_up() {
    let (azimuth, elevation) = (about(Y, -30.0) * about(X, 20.0)).nose_azimuth_elevation();
    assert_near([azimuth.degrees(), elevation.degrees()], [30.0, 20.0], 1e-12);
}

#[test]
fn a_turn_about_a_line_leaves_that_line_in_place() {
    let q = about(Z, 90.0);
    let pivot = [1.0, 1.0, 5.0];
    assert_eq!(q.apply_about([2.0, 1.0, 0.0], pivot), [1.0, 2.0, 0.0]);
    assert_eq!(
        q.transform_about(pivot),
        [[0.0, -1.0, 0.0, 2.0], [1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_form_reads_back(q in any_rotation()) {
        for form in Form::all() {
            for unit in [AngleUnit::Degrees, AngleUnit::Radians] {
                if let Some(numbers) = form.numbers(q, Convention::Unreal, unit) {
                    assert_same(form.rotation(&numbers, Convention::Unreal, unit).unwrap(), q, 1e-11);
                }
            }
        }
    }

    #[test]
    fn angles_are_canonical_and_have_a_second_solution(q in any_rotation(), order in any_order()) {
        let euler = EulerAngles::of(q, order);
        let [first, second, third] = euler.angles.map(Angle::degrees);
        for outer in [first, third] {
            prop_assert!(outer > -180.0, "{euler:?}");
            prop_assert!(outer <= 180.0, "{euler:?}");
        }
        let middle = if order.is_proper() { 0.0..=180.0 } else { -90.0..=90.0 };
        prop_assert!(middle.contains(&second), "{euler:?}");
        if euler.is_locked() {
            prop_assert_eq!(third, 0.0);
        }
        assert_same(euler.other_solution().rotation(), q, 1e-11);
    }

    #[test]
    fn the_product_applies_its_right_factor_first(
        a in any_rotation(),
        b in any_rotation(),
        v in prop::array::uniform3(-1.0..1.0),
    ) {
        assert_near((b * a).apply(v), b.apply(a.apply(v)), 1e-14);
    }

    #[test]
    fn stretching_a_matrix_does_not_change_its_nearest_rotation(
        q in any_rotation(),
        scale in prop::array::uniform3(0.01..100.0),
    ) {
        let stretched = q.matrix().map(|row| [0, 1, 2].map(|i| row[i] * scale[i]));
        assert_same(Rotation::from_matrix(stretched).unwrap(), q, 1e-11);
    }

    #[test]
    fn one_vector_is_turned_onto_another_even_if_opposite(q in any_rotation(), frame in any_rotation()) {
        let from = frame.apply(X.vector());
        let to = (frame * q).apply(X.vector());
        for to in [to, to.map(|each| -each), from.map(|each| -each)] {
            assert_near(Rotation::from_to(from, to).unwrap().apply(from), to, 1e-14);
        }
    }
}
