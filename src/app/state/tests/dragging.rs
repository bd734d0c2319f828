//! Tests of drags, keyboard steps and the camera.

use trackball_rotation::{Axis, BallMapping, EulerOrder, Form};

use super::*;

#[test]
fn undo_takes_back_one_gesture_at_a_time() {
    let mut state = State::default();
    drag(&mut state, &[[0.0, 0.0], [0.2, 0.0], [0.5, 0.0]]);
    drag(&mut state, &[[0.3, 0.3]]);
    drag_with(&mut state, Grip::Pan, DragModifiers::default(), &[[0.0, 0.0], [0.5, 0.0]]);
    let step = Step { about: Axis::Y, angle: Angle::from_degrees(5.0) };
    apply(&mut state, [Stroke::First, Stroke::Repeat, Stroke::Repeat].map(|stroke| Action::Step(step, stroke)));
    for (action, head_deg) in
        [(Action::Dismiss, 45.0), (Action::Undo, 30.0), (Action::Undo, 0.0), (Action::Redo, 30.0), (Action::Redo, 45.0)]
    {
        state.update(action);
        assert_eq!(degrees(&state), [head_deg, 0.0, 0.0]);
    }
}

#[test]
fn escape_puts_a_drag_back() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[0.0, 0.0], [0.5, 0.0]]);
    state.update(Action::Dismiss);
    assert_eq!(state.orientation(), Rotation::IDENTITY);
    assert!(!state.workspace().history.can_undo());
}

#[test]
fn a_drag_goes_on_from_a_pose_that_a_key_sets_meanwhile() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[-0.5, 0.0], [0.0, 0.0]]);
    state.update(Action::Face(Face::Left));
    state.update(Action::Drag(DragAction::Move { to: DVec2::new(0.5, 0.0), modifiers: DragModifiers::default() }));
    assert_same(state.orientation(), head(120.0));
}

#[test]
fn under_euler_control_pitch_passes_through_the_pole_and_the_rim_rolls() {
    let mut state = with([EULER]);
    drag(&mut state, &[[0.0, 0.75], [0.1, -0.25], [0.25, -0.75]]);
    drag(&mut state, &[[1.2, 0.0], [1.2, 1.2]]);
    assert_eq!(degrees(&state), [22.5, 135.0, 45.0]);
}

#[test]
fn switching_control_order_or_convention_moves_nothing_and_keeps_the_sign() {
    let start = -hpr([20.0, 90.0, -130.0]);
    let mut state = after([Action::SetReadout(start)]);
    let orders = EulerOrder::all().map(|order| Setting::Euler(Form::Ordered(order)));
    let conventions = Convention::all().flat_map(Setting::for_convention);
    for setting in [EULER].into_iter().chain(orders).chain(conventions).chain(Settings::default().each()) {
        state.update(Action::Prefer(setting));
        assert!(state.orientation().dot(start) > 0.0, "{setting:?}");
        assert!(state.orientation().angle_to(start).radians() < 1e-11, "{setting:?}");
    }
}

#[test]
fn in_every_convention_an_euler_drag_follows_the_hand() {
    for convention in Convention::all().filter(|&each| each != Convention::Enu) {
        for (path, wanted) in [
            ([[0.0, 0.0], [0.5, 0.0]], [45.0, 0.0, 0.0]),
            ([[0.0, 0.0], [0.0, -0.5]], [0.0, 45.0, 0.0]),
            ([[2.0, 0.0], [2.0, 2.0]], [0.0, 0.0, 45.0]),
        ] {
            let mut state = with([EULER, Setting::Convention(Some(convention))]);
            drag(&mut state, &path);
            assert_same(state.orientation(), hpr(wanted));
        }
    }
}

#[test]
fn each_ring_swings_about_its_angles_axis_and_carries_the_pivots_of_the_next() {
    let angles = [25.0, -40.0, 110.0].map(Angle::from_degrees);
    let change = Angle::from_degrees(10.0);
    for convention in Convention::all() {
        for form in EulerOrder::all().map(Form::Ordered).chain([Form::Euler]) {
            let mut state = with([EULER, Setting::Convention(Some(convention)), Setting::Euler(form)]);
            state.update(Action::SetAngles(angles));
            let Gimbal { rings, listed, .. } = state.gimbal();
            for (ring, listed) in rings.into_iter().zip(listed) {
                assert!(ring.axis.dot(ring.normal).abs() < 1e-12, "{convention} {form}");
                assert!(ring.normal.is_normalized(), "{convention} {form}");
                let mut raised = angles;
                raised[listed] = raised[listed] + change;
                let turn = Rotation::from_axis_angle(ring.axis.into(), change).unwrap();
                assert_same(state.settings().scheme().rotation(raised), turn * state.orientation());
            }
            for [outer, inner] in rings.array_windows() {
                assert!(inner.axis.dot(outer.normal).abs() < 1e-12, "{convention} {form}");
            }
        }
    }
}

#[test]
fn dragging_a_ring_changes_its_angle_alone_and_keeps_it_under_the_pointer() {
    let mut state = with([EULER]);
    state.update(Action::Camera(CameraAction::SetViewpoint(Camera::oblique())));
    state.update(Action::SetAngles([10.0, 20.0, 30.0].map(Angle::from_degrees)));
    let ring = state.gimbal().rings[1];
    let held = ring.points().nth(50).unwrap();
    let path = [0.0, 10.0, 25.0].map(|degrees: f64| {
        state.view_projection().project(DMat3::from_axis_angle(ring.axis, degrees.to_radians()) * held).to_array()
    });
    assert_eq!(state.ring_at(path[0].into()), Some(Constraint::EulerAngle(1)));
    drag_with(&mut state, Grip::Ring, DragModifiers::default(), &path);
    assert_eq!(degrees(&state), [10.0, 45.0, 30.0]);
}

#[test]
fn drags_stay_true_to_the_screen_from_any_viewpoint() {
    let mut state = State::default();
    drag_with(&mut state, Grip::Orbit, DragModifiers::default(), &[[0.0, 0.0], [0.4, 0.3]]);
    assert_eq!(state.orientation(), Rotation::IDENTITY);
    drag(&mut state, &[[0.0, 0.0], [0.5, 0.0]]);
    assert_same(state.camera().orbit * state.orientation(), head(30.0) * state.camera().orbit);
}

#[test]
fn the_arcball_depends_only_on_where_a_drag_began_and_ended() {
    let mut state = with([Setting::Mapping(BallMapping::Arcball)]);
    drag(&mut state, &[[0.0, 0.0], [0.3, 0.6], [-0.4, 0.2], [0.5, 0.0]]);
    assert_same(state.orientation(), head(60.0));
}

#[test]
fn a_flick_spins_at_the_same_speed_at_any_frame_rate() {
    for frames_per_second in [20, 200] {
        let mut state = with([Setting::Spin(true)]);
        state.update(Action::Drag(DragAction::Begin { at: DVec2::ZERO, grip: Grip::Model }));
        for frame in 1..=frames_per_second * 2 {
            let now_s = f64::from(frame) / f64::from(frames_per_second);
            state.update(Action::Tick { now_s });
            let to = DVec2::new((60.0 * now_s).to_radians().sin(), 0.0);
            state.update(Action::Drag(DragAction::Move { to, modifiers: DragModifiers::default() }));
            if frame == frames_per_second / 2 {
                state.update(Action::Drag(DragAction::End));
            }
        }
        assert_same(state.orientation(), head(120.0));
    }
}

#[test]
fn zooming_keeps_what_is_under_the_pointer() {
    let mut state = State::default();
    let point = DVec3::new(0.3, -0.5, 0.6);
    let towards = state.view_projection().project(point);
    state.update(Action::Camera(CameraAction::Zoom { factor: 7.0, towards }));
    assert!(state.view_projection().project(point).distance(towards) < 1e-12);
}

#[test]
fn a_double_click_centres_the_point_and_changes_no_number() {
    let cube = Arc::new(trackball_mesh::samples::brick(DVec3::ONE, Rotation::IDENTITY));
    let mut state = after([open_model(cube, file("cube.stl"))]);
    let point = DVec3::new(0.3, -0.2, 1.0 / 3_f64.sqrt());
    state.update(Action::Camera(CameraAction::Focus(state.view_projection().project(point))));
    assert!(state.view_projection().project(point).length() < 1e-6);
    assert_eq!(state.orientation(), Rotation::IDENTITY);
}
