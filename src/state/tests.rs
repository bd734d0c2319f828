use clap::ValueEnum;
use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis, BallMapping, EulerOrder, Form, Method};

use super::*;
use crate::testing::{self, assert_same, hpr};

fn with(settings: Settings) -> State {
    let mut state = State::default();
    state.update(Action::SetSettings(settings));
    state
}

fn euler() -> Settings {
    Settings { control: Control::Euler, ..Settings::default() }
}

fn press_and_move(state: &mut State, grip: Grip, keys: DragKeys, path: &[[f64; 2]]) {
    state.update(Action::Drag(DragAction::Begin { at: path[0].into(), grip }));
    path[1..].iter().for_each(|&to| state.update(Action::Drag(DragAction::Move { to: to.into(), keys })));
}

fn drag_with(state: &mut State, grip: Grip, keys: DragKeys, path: &[[f64; 2]]) {
    press_and_move(state, grip, keys, path);
    state.update(Action::Drag(DragAction::End));
}

fn drag(state: &mut State, path: &[[f64; 2]]) {
    drag_with(state, Grip::Model, DragKeys::default(), path);
}

fn degrees(state: &State) -> [f64; 3] {
    state.angles().map(|angle| (angle.degrees() * 1e6).round() / 1e6)
}

#[test]
fn undo_takes_back_one_gesture_at_a_time() {
    let mut state = State::default();
    drag(&mut state, &[[0.0, 0.0], [0.2, 0.0], [0.5, 0.0]]);
    drag(&mut state, &[[0.3, 0.3]]);
    drag_with(&mut state, Grip::Pan, DragKeys::default(), &[[0.0, 0.0], [0.5, 0.0]]);
    let step = Step { about: Axis::Y, angle: Angle::from_degrees(5.0) };
    [false, true, true].into_iter().for_each(|is_repeat| state.update(Action::Step { step, is_repeat }));
    for (action, head) in
        [(Action::Dismiss, 45.0), (Action::Undo, 30.0), (Action::Undo, 0.0), (Action::Redo, 30.0), (Action::Redo, 45.0)]
    {
        state.update(action);
        assert_eq!(degrees(&state), [head, 0.0, 0.0]);
    }
}

#[test]
fn escape_puts_a_drag_back() {
    let mut state = State::default();
    press_and_move(&mut state, Grip::Model, DragKeys::default(), &[[0.0, 0.0], [0.5, 0.0]]);
    state.update(Action::Dismiss);
    assert_eq!((state.orientation(), state.can_undo()), (Rotation::IDENTITY, false));
}

#[test]
fn under_euler_control_pitch_passes_through_the_pole_and_the_rim_rolls() {
    let mut state = with(euler());
    drag(&mut state, &[[0.0, 0.75], [0.1, -0.25], [0.25, -0.75]]);
    drag(&mut state, &[[1.2, 0.0], [1.2, 1.2]]);
    assert_eq!(degrees(&state), [22.5, 135.0, 45.0]);
}

#[test]
fn switching_control_order_or_convention_moves_nothing_and_keeps_the_sign() {
    let start = -hpr([20.0, 90.0, -130.0]);
    let mut state = State::default();
    state.update(Action::SetReadout(start));
    let orders = EulerOrder::all().map(|order| Settings { euler: Form::Ordered(order), ..euler() });
    for settings in
        orders.chain(Convention::all().map(|each| euler().with_convention(each))).chain([Settings::default()])
    {
        state.update(Action::SetSettings(settings));
        assert!(state.orientation().dot(start) > 0.0 && state.orientation().angle_to(start).radians() < 1e-11);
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
            let mut state = with(euler().with_convention(convention));
            drag(&mut state, &path);
            assert_same(state.orientation(), hpr(wanted));
        }
    }
}

#[test]
fn each_ring_lies_across_the_axis_that_its_angle_turns_about() {
    let forms = || EulerOrder::all().map(Form::Ordered).chain([Form::Euler]);
    for (convention, euler_form) in Convention::all().flat_map(|convention| forms().map(move |form| (convention, form)))
    {
        let mut state = with(Settings { convention: Some(convention), euler: euler_form, ..euler() });
        let angles = [25.0, -40.0, 110.0].map(Angle::from_degrees);
        state.update(Action::SetAngles(angles));
        let (before, rings) = (state.orientation(), state.gimbal().rings);
        for (depth, ring) in rings.into_iter().enumerate() {
            let mut raised = angles;
            raised[ring.listed] = raised[ring.listed] + Angle::from_degrees(10.0);
            assert_same(
                state.settings.scheme().rotation(raised),
                Rotation::from_axis_angle(ring.axis.into(), Angle::from_degrees(10.0)).unwrap() * before,
            );
            assert!(rings.get(depth + 1).is_none_or(|inner| inner.axis.cross(ring.spoke).length() < 1e-12));
        }
    }
}

#[test]
fn dragging_a_ring_changes_its_angle_alone_and_keeps_it_under_the_pointer() {
    let mut state = with(euler());
    state.update(Action::Camera(CameraAction::SetViewpoint(Camera::oblique())));
    state.update(Action::SetAngles([10.0, 20.0, 30.0].map(Angle::from_degrees)));
    let (ring, lens) = (state.gimbal().rings[1], state.lens());
    let path = [0.5, 0.7, 0.5 + 25_f64.to_radians()].map(|around| lens.project(ring.point(around)).to_array());
    assert_eq!(state.ring_at(path[0].into()).map(|ring| ring.name), Some("pitch"));
    drag_with(&mut state, Grip::Ring(ring.listed), DragKeys::default(), &path);
    assert_eq!(degrees(&state), [10.0, 45.0, 30.0]);
}

#[test]
fn drags_stay_true_to_the_screen_from_any_viewpoint() {
    let mut state = State::default();
    drag_with(&mut state, Grip::Orbit, DragKeys::default(), &[[0.0, 0.0], [0.4, 0.3]]);
    assert_eq!(state.orientation(), Rotation::IDENTITY);
    drag(&mut state, &[[0.0, 0.0], [0.5, 0.0]]);
    assert_same(state.camera.orbit * state.orientation(), hpr([30.0, 0.0, 0.0]) * state.camera.orbit);
}

#[test]
fn a_locked_drag_keeps_to_its_axis_and_snaps() {
    let start = hpr([0.0, 0.0, 30.0]);
    for (space, wanted) in [(Space::World, hpr([30.0, 0.0, 0.0]) * start), (Space::Body, start * hpr([30.0, 0.0, 0.0]))]
    {
        let mut state = State::default();
        state.update(Action::SetReadout(start));
        let keys = DragKeys { snap: true, lock: Some(AxisLock { axis: Axis::Y, space }), ..DragKeys::default() };
        drag_with(&mut state, Grip::Model, keys, &[[0.0, 0.0], [0.2, 0.3], [0.5, 0.1]]);
        assert_same(state.orientation(), wanted);
    }
}

#[test]
fn the_arcball_depends_only_on_where_a_drag_began_and_ended() {
    let mut state = with(Settings { mapping: BallMapping::Arcball, ..Settings::default() });
    drag(&mut state, &[[0.0, 0.0], [0.3, 0.6], [-0.4, 0.2], [0.5, 0.0]]);
    assert_same(state.orientation(), hpr([60.0, 0.0, 0.0]));
}

#[test]
fn a_flick_spins_at_the_same_speed_at_any_frame_rate() {
    for frames_per_second in [20, 200] {
        let mut state = with(Settings { spin: true, ..Settings::default() });
        state.update(Action::Drag(DragAction::Begin { at: DVec2::ZERO, grip: Grip::Model }));
        for frame in 1..=frames_per_second * 2 {
            let now = f64::from(frame) / f64::from(frames_per_second);
            state.update(Action::Tick { now });
            let to = DVec2::new((60.0 * now).to_radians().sin(), 0.0);
            state.update(Action::Drag(DragAction::Move { to, keys: DragKeys::default() }));
            if frame == frames_per_second / 2 {
                state.update(Action::Drag(DragAction::End));
            }
        }
        assert_same(state.orientation(), hpr([120.0, 0.0, 0.0]));
    }
}

#[test]
fn zooming_keeps_what_is_under_the_pointer() {
    let (mut state, point) = (State::default(), DVec3::new(0.3, -0.5, 0.6));
    let towards = state.lens().project(point);
    state.update(Action::Camera(CameraAction::Zoom { factor: 7.0, towards }));
    assert!(state.lens().project(point).distance(towards) < 1e-12);
}

#[test]
fn keys_are_added_retimed_played_and_undone() {
    let mut state = State::default();
    for head in [0.0, 80.0, 40.0] {
        state.update(Action::SetReadout(hpr([head, 0.0, 0.0])));
        state.update(Action::Key(KeyAction::Add));
    }
    let times = |state: &State| state.document.keys.iter().map(|key| key.time).collect::<Vec<f64>>();
    state.update(Action::Key(KeyAction::Retime(2, 1.0)));
    assert_eq!((times(&state), state.timeline.selected), (vec![0.0, 1.0, 2.0], Some(1)));
    state.update(Action::Undo);
    assert_eq!(times(&state), [0.0, 2.0, 4.0]);

    [TimelineAction::Seek(0.0), TimelineAction::TogglePlay]
        .into_iter()
        .for_each(|action| state.update(Action::Timeline(action)));
    state.update(Action::Tick { now: 0.5 });
    assert_eq!(degrees(&state), [20.0, 0.0, 0.0]);
    assert!(
        (state.tracks()[0].total_angle.degrees() - 120.0).abs() < 1e-9
            && (state.tracks()[0].peak_per_s.degrees() - 40.0).abs() < 1e-9
    );
}

#[test]
fn the_examples_do_what_their_texts_say() {
    let at_end = |example| {
        let mut state = State::default();
        state.update(Action::Example(Some(example)));
        state.update(Action::Tick { now: 100.0 });
        state
    };
    for &example in Example::value_variants() {
        assert!(at_end(example).span().is_some_and(|(start, end)| (start..=end).contains(&example.telling_time())));
    }
    let ends = |state: &State| [0, 1].map(|track| state.tracks()[track].rotation_at(100.0).unwrap());
    assert!(at_end(Example::GimbalLock).euler().is_locked());
    let [a, b] = ends(&at_end(Example::OrderMatters));
    assert!((a.angle_to(b).degrees() - 120.0).abs() < 1e-9);
    assert_eq!(
        ends(&at_end(Example::ActivePassive)).map(|q| q.apply(Axis::X.vector())),
        [Axis::Y.vector(), Axis::Z.vector()]
    );
    let detour = at_end(Example::EulerDetour);
    assert!(
        detour.tracks()[1].method == Method::Euler
            && detour.tracks()[1].total_angle > detour.tracks()[0].total_angle * 3.0
    );
    let twist = at_end(Example::Twist);
    let cap_area = std::f64::consts::TAU * (1.0 - (1.0 - 0.55_f64.powi(2)).sqrt());
    assert!((twist.document.reference.unwrap().angle_to(twist.orientation()).radians() - cap_area).abs() < 0.002);
}

fn showing(model: crate::mesh::Model) -> State {
    let mut state = State::default();
    state.update(Action::ShowModel { model: Arc::new(model), path: Some("part.stl".into()) });
    state
}

fn click_on(state: &mut State, fitted: DVec3) {
    let at = state.lens().project(state.world_from_model() * fitted);
    state.update(Action::Level(LevelAction::Click(at)));
}

#[test]
fn a_tilted_part_is_levelled_by_a_face_and_an_edge() {
    let (half, tilt) = (DVec3::new(3.0, 2.0, 1.0), hpr([20.0, 25.0, 12.0]));
    let fitted = |point: [f64; 3]| DVec3::from(tilt.apply(point)) / half.length();
    let mut state = showing(testing::brick(half, tilt));
    state.update(Action::Level(LevelAction::Choose(Some(LevelStep::Face))));
    click_on(&mut state, fitted([0.5, 0.3, 1.0]));
    assert!((state.world_from_model() * fitted([0.0, 0.0, 1.0])).normalize().distance(DVec3::NEG_Y) < 1e-6);
    assert!((state.ground_height().unwrap() + 1.0 / half.length()).abs() < 1e-6);

    click_on(&mut state, fitted([0.4, 1.97, -1.0]));
    assert!(
        (state.world_from_model() * fitted([1.0, 0.0, 0.0])).normalize().distance(DVec3::X) < 1e-6
            && state.levelling.is_none()
    );
}

#[test]
fn a_noisy_patch_is_levelled_by_its_plane() {
    let (tilt, side) = (hpr([0.0, -30.0, 15.0]), 200_u32);
    let height =
        |i: u32| f64::from(i.wrapping_mul(2_654_435_761).rotate_left(9).wrapping_mul(40_503) >> 16 & 255) / 255.0 * 0.4;
    let positions: Vec<DVec3> =
        (0..side * side).map(|i| tilt.apply([f64::from(i % side), f64::from(i / side), height(i)]).into()).collect();
    let cells = (0..side * (side - 1)).filter(|i| i % side != side - 1);
    for triangles in [cells.flat_map(|i| [[i, i + 1, i + side], [i + 1, i + side + 1, i + side]]).collect(), Vec::new()]
    {
        let mut state = showing(testing::model(crate::mesh::Mesh {
            positions: positions.clone(),
            triangles,
            ..Default::default()
        }));
        state.update(Action::Level(LevelAction::Choose(Some(LevelStep::Face))));
        click_on(&mut state, DVec3::ZERO);
        let normal = state.world_from_model() * DVec3::from(tilt.apply(Axis::Z.vector()));
        assert!(normal.y.abs() > 0.3_f64.to_radians().cos(), "{normal}");
    }
}

#[test]
fn a_double_click_centres_the_point_and_changes_no_number() {
    let mut state = showing(testing::brick(DVec3::ONE, Rotation::IDENTITY));
    let point = DVec3::new(0.3, -0.2, 1.0 / 3_f64.sqrt());
    state.update(Action::Camera(CameraAction::Focus(state.lens().project(point))));
    assert!(state.lens().project(point).length() < 1e-6 && state.orientation() == Rotation::IDENTITY);
}

#[test]
fn a_live_stream_shows_its_newest_sample_and_keeps_a_bounded_history() {
    let mut state = State::default();
    state.update(Action::Replay(ReplayAction::BeginLive));
    for burst in 0..10_u32 {
        let row = |line: u32| crate::log::Row {
            line,
            stamp_ns: Some(i64::from(line) * 1_000_000),
            rotation: hpr([f64::from(burst), 0.0, 0.0]),
            is_off_unit: false,
        };
        let rows = (burst * 10_000..(burst + 1) * 10_000).map(row).collect();
        state.update(Action::Replay(ReplayAction::Arrive { rows, about: None, skipped: 0, choices: Vec::new() }));
        assert_eq!(degrees(&state), [f64::from(burst), 0.0, 0.0]);
        let replay = state.replay.as_ref().unwrap();
        assert!(replay.log.len() <= 60_000 && replay.series[0].len() == replay.log.len());
    }
    state.update(Action::Replay(ReplayAction::Zero(true)));
    assert_same(state.orientation(), Rotation::IDENTITY);
}
