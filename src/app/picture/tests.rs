//! Tests of the picture, which inspect its draw list and 2D marks without rendering them.

use egui::{Pos2, vec2};
use glam::DVec3;
use trackball_rotation::{Angle, Axis, Convention, EulerFrame, EulerOrder, Form, Key, Method, Rotation};
use trackball_testing::hpr;

use super::chart::{self, Chart};
use super::time_axis::{Scale, visible_span};
use super::*;
use crate::render::{Line, MeshId};
use crate::state::{
    Action, AngleKey, BuildUpAction, CameraAction, Control, DragAction, DragKey, Guides, KeyAction, Keys, Plot, Ring,
    Route, Setting, TimelineAction, TimelineSettings,
};

const VIEWPORT: Rect = Rect::from_min_max(Pos2::ZERO, Pos2::new(900.0, 700.0));
const WINDOW: Purpose<'_> = Purpose::Window { controls: &[] };

fn after(actions: impl IntoIterator<Item = Action>) -> State {
    let mut state = State::default();
    for action in actions {
        state.update(action);
    }
    state
}

/// Each model instance's rotation in the convention's coordinates: the solid one first, then the ghosts.
fn drawn_rotations(state: &State) -> Vec<DMat3> {
    let picture = compose(state, VIEWPORT, WINDOW);
    let from_opengl = |frame: trackball_rotation::Frame| {
        DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| frame.vector_to_opengl(axis.vector()))).transpose()
    };
    let [world, body] = [state.convention().world(), state.convention().body()].map(from_opengl);
    let model_from_body = state.placement().body_from_model.inverse();
    let models = picture.list.views[0].instances.iter().filter(|instance| instance.mesh == MeshId::Model);
    models.map(|instance| world * instance.world_from_mesh.matrix3 * model_from_body * body.transpose()).collect()
}

/// The textbook rotation matrix, independent of our quaternion code.
fn factor(axis: Axis, angle: Angle) -> DMat3 {
    match axis {
        Axis::X => DMat3::from_rotation_x(angle.radians()),
        Axis::Y => DMat3::from_rotation_y(angle.radians()),
        Axis::Z => DMat3::from_rotation_z(angle.radians()),
    }
}

fn labels(picture: &Picture) -> Vec<&str> {
    let mut labels = Vec::new();
    for mark in &picture.marks {
        if let Mark::Label { text, .. } | Mark::Monospace { text, .. } = mark {
            labels.push(text.as_str());
        }
    }
    labels
}

/// The current rotation's axis and arc, which are the two widest lines.
fn axis_and_arc(state: &State) -> [Line; 2] {
    let lines = compose(state, VIEWPORT, WINDOW).list.views.remove(0).lines;
    Vec::from_iter(lines.into_iter().filter(|line| line.width == 3.0)).try_into().unwrap()
}

#[test]
fn in_all_24_orders_the_drawn_steps_are_the_factors_and_end_on_the_pose() {
    let pose = hpr([-70.0, 25.0, 130.0]);
    let orders = EulerOrder::all().map(Form::Ordered).chain([Form::Euler]);
    for (form, convention) in orders.flat_map(|form| Convention::all().map(move |convention| (form, convention))) {
        let settings = vec![Setting::Convention(Some(convention)), Setting::Euler(form)];
        let mut state = after([Action::Override(settings), Action::SetReadout(pose)]);
        let euler = state.euler();
        let [left, middle, right] =
            euler.order.outermost_first().map(|index| factor(euler.order.axes()[index], euler.angles[index]));
        for (frame, steps) in [
            (EulerFrame::Intrinsic, [DMat3::IDENTITY, left, left * middle, left * middle * right]),
            (EulerFrame::Extrinsic, [DMat3::IDENTITY, right, middle * right, left * middle * right]),
        ] {
            let route = Route::ThreeTurns(frame);
            state.update(Action::BuildUp(BuildUpAction::Begin(route)));
            for (done, time_s) in route.stops_s().into_iter().enumerate() {
                state.update(Action::BuildUp(BuildUpAction::Seek(time_s)));
                let drawn = drawn_rotations(&state);
                assert_eq!(drawn.len(), done + 1, "{form} in {convention}: each turn leaves a ghost");
                for (drawn, expected) in drawn.into_iter().zip(steps[..=done].iter().rev()) {
                    assert!(drawn.abs_diff_eq(*expected, 1e-12), "{form} in {convention}, {frame:?}, turn {done}");
                }
            }
            assert!(drawn_rotations(&state)[0].abs_diff_eq(matrix(pose), 1e-12), "{form} in {convention}");
            assert!(state.readout().angle_to(pose).degrees() < 1e-12);
        }
    }
}

#[test]
fn each_turn_keeps_to_its_drawn_axis_and_its_arc_goes_the_way_that_the_model_does() {
    let routes = [Route::ThreeTurns(EulerFrame::Intrinsic), Route::ThreeTurns(EulerFrame::Extrinsic), Route::OneTurn];
    for (route, convention) in routes.into_iter().flat_map(|route| Convention::all().map(move |each| (route, each))) {
        let mut state = after([
            Action::Override(Setting::for_convention(convention).into()),
            Action::SetReadout(hpr([-70.0, 25.0, 130.0])),
            Action::BuildUp(BuildUpAction::Begin(route)),
        ]);
        let mut before = None;
        for time_s in route.stops_s() {
            state.update(Action::BuildUp(BuildUpAction::Seek(time_s)));
            let now = compose(&state, VIEWPORT, WINDOW).list.views[0].instances[0].world_from_mesh.matrix3;
            let Some(before) = before.replace(now) else { continue };
            let turn: DMat3 = now * before.inverse();
            let [axis, arc] = axis_and_arc(&state);
            assert!((turn * axis.points[0]).abs_diff_eq(axis.points[0], 1e-9), "{route:?} in {convention}");
            // The arc's line ends at the base of its arrowhead, a little short of the exact end point.
            let gap = (turn * arc.points[0]).distance(*arc.points.last().unwrap());
            assert!(gap < 0.06, "{route:?} in {convention}: the arc ends {gap} from where its start goes");
        }
    }
}

#[test]
fn an_arc_is_labelled_as_the_panel_lists_its_angle() {
    let mut state = after([Action::Override(Setting::for_convention(Convention::Unreal).into())]);
    state.update(Action::SetAngles([20.0, 30.0, 40.0].map(Angle::from_degrees)));
    state.update(Action::BuildUp(BuildUpAction::Begin(Route::ThreeTurns(EulerFrame::Intrinsic))));
    state.update(Action::Tick { now_s: 60.0 });
    let picture = compose(&state, VIEWPORT, WINDOW);
    let labels = labels(&picture);
    // Unreal measures pitch and roll about negative axes, so their matrix factors have the opposite sign.
    for expected in ["yaw 30.0°", "pitch 20.0°", "roll 40.0°", "2 Ry(-20.0°) −pitch", "its own x"] {
        assert!(labels.contains(&expected), "{expected} is not among {labels:?}");
    }
}

#[test]
fn the_axis_points_where_its_numbers_say_and_the_identity_has_none() {
    let turn = Rotation::from_axis_angle([1.0; 3], Angle::from_degrees(80.0)).unwrap();
    for convention in Convention::all() {
        let mut state = after([
            Action::Override(Setting::for_convention(convention).into()),
            Action::SetGuides(Guides { shows_axis: true, aim: None }),
            Action::SetReadout(turn),
        ]);
        let [axis, _] = axis_and_arc(&state);
        let expected = DVec3::from(convention.world().vector_to_opengl([1.0; 3])).normalize();
        assert!((axis.points[1] - axis.points[0]).normalize().abs_diff_eq(expected, 1e-12), "{convention}");
        assert!(labels(&compose(&state, VIEWPORT, WINDOW)).contains(&"θ = 80.0°"));
        state.update(Action::SetReadout(Rotation::IDENTITY));
        assert!(!labels(&compose(&state, VIEWPORT, WINDOW)).contains(&"n"));
    }
}

/// Returns a state and its plot, with three keyframes: the model rotates by 10° from 0 to 1 s, and by 90° from 1 to 2
/// s.
fn plotted(methods: Vec<Method>, plot: Plot) -> (State, Chart) {
    let keys =
        [(0.0, 0.0), (1.0, 10.0), (2.0, 100.0)].map(|(time, head)| Key { time, rotation: hpr([head, 0.0, 0.0]) });
    let settings = TimelineSettings { methods, plot, show_plot: true, ..TimelineSettings::default() };
    let state = after([
        Action::Key(KeyAction::Replace(Keys::new(keys.into()).unwrap())),
        Action::Timeline(TimelineAction::SetSettings(settings)),
    ]);
    let scale =
        Scale { rect: Rect::from_min_size(Pos2::new(50.0, 0.0), vec2(400.0, 150.0)), span: visible_span(&state) };
    let chart = Chart::new(&state, scale, 1.0, Palette::of(Theme::Dark));
    (state, chart)
}

#[test]
fn a_plot_has_its_step_at_the_keys_time_and_no_value_beyond_its_data() {
    let (state, chart) = plotted(vec![Method::Slerp], Plot::Speed);
    let mut marks = Vec::new();
    chart.draw(Palette::of(Theme::Dark), &mut marks);
    let points = marks.iter().find_map(|mark| if let Mark::Trace { points, .. } = mark { Some(points) } else { None });
    let first_high = points.unwrap().iter().find(|point| point.y < 75.0).unwrap();
    assert!((first_high.x - chart.scale.x(1.0)).abs() < 1.0, "the step is at {first_high:?}");
    assert!(points.unwrap().iter().all(|&point| chart.scale.rect.contains(point)));
    let picture = Picture { marks, ..compose(&state, VIEWPORT, WINDOW) };
    assert_eq!(labels(&picture), ["0", "20", "40", "60", "80"]);

    let values = chart::values_at(&state, &chart.lanes[0], 1.5).unwrap();
    assert_eq!(values.time_s, 1.5);
    assert!((values.values[0].1 - 90.0).abs() < 1e-9);
}

#[test]
fn several_methods_keep_their_colours_with_a_lane_for_each_component() {
    let (state, chart) = plotted(vec![Method::Slerp, Method::Bezier], Plot::Angles);
    let components = Vec::from_iter(chart.lanes.iter().map(|lane| lane.component.as_ref().unwrap().name.as_str()));
    assert_eq!(components, ["head", "pitch", "roll"]);
    let legend = chart::legend(&state, Palette::of(Theme::Dark));
    assert_ne!(legend[0].colour, legend[1].colour);
    for lane in &chart.lanes {
        assert_eq!(Vec::from_iter(lane.curves.iter().map(|curve| curve.key.clone())), legend);
    }
}

#[test]
fn a_file_has_just_the_parts_that_were_chosen() {
    let state = after([Action::OpenLesson(Example::Spline), Action::Timeline(TimelineAction::Seek(0.0))]);
    let head = format!("{:.2}°", state.angles()[0].degrees());
    for choice in 0..8 {
        let [has_caption, has_numbers, has_plot] = [1, 2, 4].map(|bit| choice & bit != 0);
        let look = ImageOptions { paper: Paper::White, has_caption, has_numbers, has_plot };
        let picture = compose(&state, VIEWPORT, Purpose::File(look));
        let labels = labels(&picture);
        assert_eq!(picture.list.background, crate::render::Background::plain(Color32::WHITE));
        assert_eq!(labels.contains(&Example::Spline.title()), has_caption);
        assert_eq!(labels.contains(&head.as_str()), has_numbers);
        assert_eq!(labels.contains(&"Angular speed, in °/s"), has_plot);
    }
}

#[test]
fn no_label_lies_over_the_gimbal_or_over_another_label() {
    for pose in [[0.0; 3], [40.0, 90.0, -20.0], [-130.0, 80.0, 65.0], [10.0, -35.0, 170.0]] {
        let state = after([
            Action::Prefer(Setting::Control(Control::Euler)),
            Action::Camera(CameraAction::LookFromThreeQuarters),
            Action::SetAngles(pose.map(Angle::from_degrees)),
        ]);
        let picture = compose(&state, VIEWPORT, WINDOW);
        let mut bounds: Vec<Rect> = Vec::new();
        for mark in &picture.marks {
            let Mark::Label { at, text, .. } = mark else { continue };
            let rect = Rect::from_center_size(*at, vec2(7.0 * text.chars().count() as f32, 13.0));
            assert!(VIEWPORT.contains_rect(rect), "{text} is cut off at {pose:?}");
            assert!(bounds.iter().all(|other| !other.intersects(rect)), "{text} is on a label at {pose:?}");
            let mut ring_points = state.gimbal().rings.into_iter().flat_map(Ring::points);
            assert!(
                ring_points.all(|point| !rect.contains(picture.list.views[0].project(point))),
                "{text} at {pose:?}"
            );
            bounds.push(rect);
        }
        assert_eq!(labels(&picture).iter().filter(|label| label.ends_with('°')).count(), 3);
    }
}

#[test]
fn a_constrained_drag_shows_its_wedge_and_its_angle_beyond_half_a_turn() {
    let keys = [DragKey::Axis(Axis::Y), DragKey::Axis(Axis::Y)].into_iter();
    let keys = keys.chain("270".chars().map(|digit| DragKey::Angle(AngleKey::Character(digit))));
    let press = DragAction::Begin { at: glam::DVec2::ZERO, grip: Grip::Model };
    let state = after([press].into_iter().chain(keys.map(DragAction::Key)).map(Action::Drag));
    let picture = compose(&state, VIEWPORT, WINDOW);
    assert!(labels(&picture).contains(&"local y 270_°"), "{:?}", labels(&picture));
    let rim = picture.marks.iter().find_map(|mark| if let Mark::Fan { rim, .. } = mark { Some(rim) } else { None });
    // The wedge starts on the side nearest the viewer, and three quarters of a turn about y end on the left.
    assert!(rim.unwrap().last().unwrap().x < VIEWPORT.center().x - 200.0);
}
