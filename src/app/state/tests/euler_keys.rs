//! Tests of keyframes that keep their Euler angles.

use trackball_rotation::Method;

use super::*;

/// Adds a keyframe for each typed head angle, two seconds apart, and plays them with `method`.
fn keyed(heads_deg: &[f64], method: Method) -> State {
    let mut state = State::default();
    for &head_deg in heads_deg {
        apply(
            &mut state,
            [Action::SetAngles([head_deg, 0.0, 0.0].map(Angle::from_degrees)), Action::Key(KeyAction::Add)],
        );
    }
    let settings = TimelineSettings { methods: vec![method], ..TimelineSettings::default() };
    state.update(Action::Timeline(TimelineAction::SetSettings(settings)));
    state
}

fn seek(state: &mut State, time_s: f64) {
    state.update(Action::Timeline(TimelineAction::Seek(time_s)));
}

#[test]
fn euler_interpolation_goes_the_typed_way_and_slerp_the_short_way() {
    for (end_deg, method, midway_deg, total_deg) in [
        (270.0, Method::Euler, 135.0, 270.0),
        (360.0, Method::Euler, 180.0, 360.0),
        (-720.0, Method::Euler, -360.0, 720.0),
        (270.0, Method::Slerp, -45.0, 90.0),
    ] {
        let mut state = keyed(&[0.0, end_deg], method);
        seek(&mut state, 1.0);
        assert_eq!(degrees(&state), [midway_deg, 0.0, 0.0]);
        assert!((state.timeline().tracks()[0].total_angle.degrees() - total_deg).abs() < 1e-6);
        state.update(Action::Timeline(TimelineAction::Select(1)));
        assert_eq!(degrees(&state), [end_deg, 0.0, 0.0]);
    }
}

#[test]
fn dragged_angles_and_pasted_ones_are_kept_too() {
    let mut state = keyed(&[0.0], Method::Euler);
    state.update(Action::Prefer(EULER));
    drag(&mut state, &[[-0.9, 0.0], [2.1, 0.0]]);
    apply(
        &mut state,
        [Action::Key(KeyAction::Add), Action::Key(KeyAction::Add), paste("hpr: 630 0 0", PasteTarget::Key(2))],
    );
    for (time_s, head_deg) in [(1.0, 135.0), (3.0, 450.0)] {
        seek(&mut state, time_s);
        assert_eq!(degrees(&state), [head_deg, 0.0, 0.0]);
    }
}

#[test]
fn a_full_turn_survives_a_change_of_engine() {
    let mut state = keyed(&[0.0, 360.0], Method::Euler);
    state.update(engine(Convention::Unity));
    seek(&mut state, 0.5);
    assert_eq!(degrees(&state), [0.0, -90.0, 0.0]);
}

#[test]
fn a_keyframe_that_was_not_set_as_angles_is_reached_the_short_way() {
    let mut state = keyed(&[530.0], Method::Euler);
    add_keys(&mut state, &[-170.0]);
    seek(&mut state, 1.0);
    assert_eq!(degrees(&state), [540.0, 0.0, 0.0]);
}

#[test]
fn angles_that_were_only_extracted_under_euler_control_are_not_kept() {
    let mut state = keyed(&[], Method::Euler);
    state.update(Action::Prefer(EULER));
    for text in ["axis-angle: 0 1 0 170 deg", "axis-angle: 0 1 0 190 deg"] {
        apply(&mut state, [paste(text, PasteTarget::Pose), Action::Key(KeyAction::Add)]);
    }
    assert!((state.timeline().tracks()[0].total_angle.degrees() - 20.0).abs() < 1e-6);
}

#[test]
fn a_small_turn_about_another_axis_changes_typed_angles_only_a_little() {
    for typed_deg in [[350.0, 0.0, 20.0], [10.0, 120.0, 20.0]] {
        let mut state = State::default();
        let turn = Action::RotateBy { axis: Axis::X, space: Space::World, angle: Angle::from_degrees(1.0) };
        apply(&mut state, [Action::SetAngles(typed_deg.map(Angle::from_degrees)), turn]);
        for (now_deg, typed_deg) in degrees(&state).into_iter().zip(typed_deg) {
            assert!((now_deg - typed_deg).abs() < 2.0, "{now_deg} from {typed_deg}");
        }
    }
}

#[test]
fn no_two_rings_share_a_plane_at_zero_angles_in_any_engine() {
    for convention in Convention::all() {
        let mut state = State::default();
        apply(&mut state, [engine(convention), Action::SetAngles([Angle::ZERO; 3])]);
        let [outer, middle, inner] = state.gimbal().rings.map(|ring| ring.normal);
        assert!((outer.cross(middle).dot(inner).abs() - 1.0).abs() < 1e-9, "{convention}");
    }
}
