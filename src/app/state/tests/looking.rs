//! Tests of the viewpoint, the easing animation and the build-up animation. None of them may change the readouts.

use strum::VariantArray;
use trackball_rotation::{Axis, EulerFrame};

use super::*;

const FIXED: Route = Route::ThreeTurns(EulerFrame::Extrinsic);

fn wait(state: &mut State, seconds: f64) {
    state.update(Action::Tick { now_s: state.now_s + seconds });
}

#[test]
fn each_side_is_looked_at_from_the_viewpoint_alone() {
    for model in [open_model(brick(), ModelFile::AIRCRAFT), open_as(Format::BinaryStl), open_as(Format::Glb)] {
        let mut state = after([model, Action::SetReadout(head(25.0))]);
        let placement = state.placement();
        let [nose, top] = [placement.nose(), placement.top()];
        let outwards = [nose, -nose, top.cross(nose), nose.cross(top), top, -top];
        for (&face, outward) in Face::VARIANTS.iter().zip(outwards) {
            state.update(Action::Camera(CameraAction::LookAt(face)));
            assert_eq!(state.orientation(), head(25.0));
            assert!((matrix(state.camera().orbit) * outward).abs_diff_eq(DVec3::Z, 1e-12), "{face:?}");
        }
    }
}

#[test]
fn a_click_on_the_triad_looks_from_that_axis_and_a_second_from_behind() {
    for convention in Convention::all() {
        let mut state = after([engine(convention), Action::Camera(CameraAction::SwitchViewpoint)]);
        for axis in Axis::ALL {
            for towards_viewer in [DVec3::Z, DVec3::NEG_Z] {
                state.update(Action::Camera(CameraAction::LookAlong(axis)));
                let in_view = state.camera().orbit.apply(convention.world().vector_to_opengl(axis.vector()));
                assert!(DVec3::from(in_view).abs_diff_eq(towards_viewer, 1e-12), "{axis:?} in {convention}");
            }
        }
    }
}

#[test]
fn an_orbit_keeps_the_horizon_level() {
    let mut state = State::default();
    drag_with(&mut state, Grip::Orbit, DragModifiers::default(), &[[0.0, 0.0], [0.4, -0.3], [-0.5, -0.6], [0.1, 0.2]]);
    assert!(!state.camera().is_straight_on());
    assert!((matrix(state.camera().orbit) * DVec3::Y).x.abs() < 1e-12);
}

#[test]
fn the_picture_eases_after_a_jump_while_the_numbers_are_exact_at_once() {
    for (jump, end_deg) in [(Action::Reset, 0.0), (paste("hpr: 20 0 0", PasteTarget::Pose), 20.0)] {
        for settings in [vec![], vec![EULER]] {
            let mut state = after([Action::Override(settings), Action::SetReadout(head(80.0)), jump.clone()]);
            assert_same(state.orientation(), head(end_deg));
            assert_same(state.shown().orientation, head(80.0));
            wait(&mut state, 0.14);
            assert_same(state.shown().orientation, head((80.0 + end_deg) / 2.0));
            assert!(state.is_animating());
            wait(&mut state, 0.2);
            assert_eq!(state.shown().orientation, state.orientation());
            assert!(!state.is_animating());
        }
    }
}

#[test]
fn a_press_ends_the_easing_so_that_it_takes_hold_of_what_is_seen() {
    let mut state = after([Action::Camera(CameraAction::LookAt(Face::Top))]);
    assert_same(state.shown().camera.orbit, Rotation::IDENTITY);
    state.update(Action::Drag(DragAction::Begin { at: DVec2::ZERO, grip: Grip::Model }));
    assert_eq!(state.shown().camera, state.camera());
}

#[test]
fn a_build_up_steps_both_ways_and_gives_back_the_straight_view() {
    let mut state = after([Action::SetReadout(hpr([10.0, 20.0, 30.0])), Action::ForgetHistory]);
    apply(&mut state, [BuildUpAction::Begin(FIXED), BuildUpAction::TogglePlay].map(Action::BuildUp));
    assert!(!state.camera().is_straight_on());
    for (skip, angles) in [
        (Skip::Forward, [10.0, 0.0, 0.0]),
        (Skip::Forward, [10.0, 20.0, 0.0]),
        (Skip::Back, [10.0, 0.0, 0.0]),
        (Skip::Back, [0.0; 3]),
        (Skip::Back, [0.0; 3]),
    ] {
        state.update(Action::BuildUp(BuildUpAction::Skip(skip)));
        wait(&mut state, 10.0);
        assert_same(state.build_ups()[0].orientation(), hpr(angles));
        assert!(!state.is_animating());
    }
    state.update(Action::Dismiss);
    assert_eq!(state.workspace().build_up, None);
    assert!(state.camera().is_straight_on());
    assert_eq!(state.orientation(), hpr([10.0, 20.0, 30.0]));
    assert!(!state.workspace().history.can_undo());
}

#[test]
fn a_drag_takes_a_build_up_to_its_end_so_that_the_model_follows_the_pointer() {
    let mut state = after([Action::SetReadout(head(40.0)), Action::BuildUp(BuildUpAction::Begin(Route::OneTurn))]);
    drag(&mut state, &[[0.0, 0.0], [0.5, 0.0]]);
    assert_same(state.build_ups()[0].orientation(), head(70.0));
}

#[test]
fn a_build_up_holds_a_log_still_and_playing_ends_it() {
    let mut state = after([open_log(None), Action::BuildUp(BuildUpAction::Begin(FIXED))]);
    wait(&mut state, 1.0);
    assert_same(state.readout(), head(10.0));
    state.update(Action::Timeline(TimelineAction::TogglePlay));
    assert_eq!(state.workspace().build_up, None);
}

#[test]
fn a_step_of_a_lesson_plays_one_turn_and_both_ways_arrive_together() {
    let mut state = after([Action::OpenLesson(Example::IntrinsicExtrinsic)]);
    for turns_done in 1..=3 {
        state.update(Action::Timeline(TimelineAction::Skip(Skip::Forward)));
        wait(&mut state, 10.0);
        wait(&mut state, 10.0);
        assert!(!state.workspace().is_playing());
        let [fixed, moving] = &state.build_ups()[..] else { panic!("there are not two build-ups") };
        assert_eq!(fixed.present + 1, turns_done);
        assert_eq!(fixed.orientation().angle_to(moving.orientation()).degrees() < 1e-9, turns_done == 3);
    }
}

#[test]
fn snapping_the_pose_rounds_its_angles_and_snapping_the_turn_does_not() {
    let snap = DragModifiers { snap: true, ..DragModifiers::default() };
    for (setting, wanted) in [(Snap::Turn, [37.0, 0.0, 0.0]), (Snap::Pose, [30.0, 0.0, 0.0])] {
        let mut state = after([Action::Prefer(Setting::Snap(setting)), Action::SetReadout(head(7.0))]);
        drag_with(&mut state, Grip::Model, snap, &[[0.0, 0.0], [0.48, 0.0]]);
        assert_eq!(degrees(&state), wanted);
    }
    let start = hpr([30.0, 45.0, 60.0]);
    let mut locked = after([Action::Prefer(Setting::Snap(Snap::Pose)), Action::SetReadout(start)]);
    press_and_move(&mut locked, Grip::Model, snap, &[[0.0, 0.0], [0.5, 0.0]]);
    press_axis(&mut locked, Axis::Y);
    assert_same(locked.orientation(), head(30.0) * start);

    let state = after([Action::SetReadout(hpr([-52.0, 33.0, 98.0])), Action::SnapPose]);
    assert_eq!(degrees(&state), [-45.0, 30.0, 105.0]);
}
