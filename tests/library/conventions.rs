//! Each engine's axes and angles.

use proptest::prelude::*;
use trackball_viewer::rotation::Convention::*;
use trackball_viewer::rotation::{AngleUnit, Axis, Convention, Form};

use crate::{about, any_rotation, assert_near, assert_same, seeded};

#[test]
fn angles_give_the_quaternions_that_the_tools_themselves_give() {
    use AngleUnit::{Degrees, Radians};
    for (convention, unit, angles, quaternion) in [
        (Unity, Degrees, [50.0, -30.0, 0.0], [0.40821788, -0.23456968, 0.10938163, 0.8754261]),
        (Unreal, Degrees, [0.0, 0.0, 170.0], [-0.996195, 0.0, 0.0, 0.087156]),
        (Godot, Degrees, [31.41, -49.16, 12.34], [0.2016913, -0.4245716, 0.206033, 0.8582598]),
        (ThreeJs, Radians, [0.1, 0.2, 0.3], [0.06407135, 0.09115755, 0.15343930, 0.98185617]),
        (Blender, Degrees, [20.0559, -20.5632, 30.3091], [0.927091, 0.211322, -0.124857, 0.283295]),
        (Ros, Radians, [-3.12293846, 0.12599536, 1.56997085], [0.70637963, 0.70496671, -0.05111242, 0.03791152]),
        (Ned, Radians, [0.1, 0.2, 0.3], [0.98334744, 0.0342708, 0.10602051, 0.14357218]),
        (MuJoCo, Degrees, [90.0; 3], [0.0, 1.0, 0.0, 1.0]),
    ] {
        let read = |form: Form, numbers: &[f64]| form.rotation(numbers, convention, unit).unwrap();
        assert_same(read(Form::Euler, &angles), read(Form::Quaternion, &quaternion), 1e-5);
    }
}

#[test]
fn a_turn_to_the_right_has_each_tools_own_sign() {
    let to_the_right = about(Axis::Y, -30.0);
    for (convention, expected) in [
        (Unity, [0.0, 30.0, 0.0]),
        (Unreal, [0.0, 30.0, 0.0]),
        (Ros, [0.0, 0.0, -30.0]),
        (Ned, [0.0, 0.0, 30.0]),
        (Enu, [0.0, 0.0, 60.0]),
    ] {
        let angles = Form::Euler.numbers(OpenGl.convert(to_the_right, convention), convention, AngleUnit::Degrees);
        assert_near(angles.unwrap().try_into().unwrap(), expected, 1e-12);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_convention_points_the_body_the_same_way(q in any_rotation()) {
        for convention in Convention::all() {
            prop_assert_eq!(convention.to_string().parse(), Ok(convention));
            let there = OpenGl.convert(q, convention);
            for axis in Axis::ALL.map(Axis::vector) {
                let turned_there = convention.world().vector_to_opengl(there.apply(axis));
                let turned_in_opengl = q.apply(convention.body().vector_to_opengl(axis));
                assert_near(turned_there, turned_in_opengl, 1e-14);
            }
            assert_near(convention.convert(there, OpenGl).wxyz(), q.wxyz(), 1e-14);
        }
    }
}
