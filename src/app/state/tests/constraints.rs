//! Tests of drags that are constrained, snapped, slowed or typed.

use super::*;

const SNAP: DragModifiers = DragModifiers { fine: false, snap: true };
const FINE: DragModifiers = DragModifiers { fine: true, snap: false };

fn about(axis: Axis, degrees: f64) -> Rotation {
    Rotation::about(axis, Angle::from_degrees(degrees))
}

fn type_angle(state: &mut State, text: &str) {
    for letter in text.chars() {
        let key = match letter {
            '<' => AngleKey::Backspace,
            character => AngleKey::Character(character),
        };
        state.update(Action::Drag(DragAction::Key(DragKey::Angle(key))));
    }
}

/// A path round the viewport's centre, counter-clockwise from the right.
fn circle(degrees: u16) -> Vec<[f64; 2]> {
    (0..=degrees / 10).map(|step| (DVec2::from_angle(f64::from(10 * step).to_radians()) * 0.5).to_array()).collect()
}

#[test]
fn an_axis_key_constrains_the_whole_drag_to_world_then_local_then_neither() {
    let start = hpr([0.0, 0.0, 30.0]);
    let path = [[0.0, 0.0], [0.2, 0.3], [0.5, 0.1]];
    let mut state = after([Action::SetReadout(start)]);
    press_and_move(&mut state, Grip::Model, SNAP, &path);
    let free = state.orientation();
    for wanted in [head(30.0) * start, start * head(30.0), free] {
        press_axis(&mut state, Axis::Y);
        assert_same(state.orientation(), wanted);
    }
    apply(&mut state, [Action::Drag(DragAction::End), Action::Undo]);
    assert_same(state.orientation(), start);
}

#[test]
fn a_typed_angle_has_the_conventions_sign_about_its_world_or_local_axis() {
    let start = hpr([20.0, -35.0, 50.0]);
    for convention in Convention::all() {
        for axis in Axis::ALL {
            let mut state = after([engine(convention), Action::SetReadout(start)]);
            press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[0.0, 0.0], [0.3, 0.2]]);
            press_axis(&mut state, axis);
            type_angle(&mut state, "39<0.1");
            assert_same(state.readout(), about(axis, 30.1) * start);
            press_axis(&mut state, axis);
            type_angle(&mut state, "-");
            assert_same(state.readout(), start * about(axis, -30.1));
        }
    }
}

#[test]
fn a_typed_angle_may_be_a_sum() {
    for (text, degrees) in [("90/2", 45.0), ("90-5", 85.0), ("-3*10+", -30.0), (".5", 0.5), ("1..5", 1.5), ("-", 0.0)] {
        let mut state = after([Action::Reset]);
        press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[0.0, 0.0], [0.3, 0.2]]);
        press_axis(&mut state, Axis::Y);
        type_angle(&mut state, text);
        assert_same(state.readout(), about(Axis::Y, degrees));
    }
}

#[test]
fn an_angle_typed_with_no_axis_turns_about_the_view_and_escape_takes_it_back() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[0.2, 0.0]]);
    type_angle(&mut state, "45");
    assert_eq!(degrees(&state), [0.0, 0.0, 45.0]);
    state.update(Action::Dismiss);
    assert_eq!(state.orientation(), Rotation::IDENTITY);
}

#[test]
fn the_live_angle_and_its_euler_angle_count_beyond_a_full_turn() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &circle(400));
    press_axis(&mut state, Axis::Z);
    let swept = state.workspace().sweep().unwrap().angle;
    assert!((swept.degrees() - 400.0).abs() < 1e-9, "{swept:?}");
    assert_eq!(degrees(&state), [0.0, 0.0, 400.0]);
}

#[test]
fn shift_slows_only_the_moves_that_are_made_with_it() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[-0.5, 0.0], [0.0, 0.0]]);
    state.update(Action::Drag(DragAction::Move { to: DVec2::new(0.5, 0.0), modifiers: FINE }));
    assert_same(state.orientation(), head(33.0));

    let mut state = with([Setting::ShowGizmo(true)]);
    drag_with(&mut state, Grip::Ring, FINE, &[[0.9, 0.0], [0.0, 0.9]]);
    assert_eq!(degrees(&state), [0.0, 0.0, 9.0]);
}

#[test]
fn snapping_uses_the_chosen_step_and_starts_as_soon_as_ctrl_is_pressed() {
    let mut state = with([Setting::SnapStepDeg(22.5)]);
    press_and_move(&mut state, Grip::Model, DragModifiers::default(), &[[0.0, 0.0], [0.5, 0.0]]);
    state.update(Action::Drag(DragAction::Key(DragKey::Snap)));
    assert_eq!(degrees(&state), [22.5, 0.0, 0.0]);
}

#[test]
fn the_near_side_of_a_ring_seen_edge_on_follows_the_pointer() {
    let mut state = with([Setting::ShowGizmo(true)]);
    assert_eq!(state.ring_at(DVec2::new(0.3, 0.0)), Some(Constraint::Axis(Axis::Y, Space::World)));
    drag_with(&mut state, Grip::Ring, SNAP, &[[0.3, 0.0], [0.7, 0.05]]);
    assert_eq!(degrees(&state), [30.0, 0.0, 0.0]);
}
