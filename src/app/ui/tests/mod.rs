//! Tests of the user interface, which run it with the same per-frame function as the real window.

mod axes;
mod copying;
mod exporting;
mod fields;
mod keys;
mod logs;
mod paths;
mod pickers;
mod pointer;
mod saving;
mod teaching;
mod transforms;

use egui::{Event, Key, Modifiers, MouseWheelSource, OutputCommand, PointerButton, Pos2, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use strum::VariantArray;
use trackball_rotation::{Convention, Rotation};
use trackball_testing::{assert_same, hpr};

use super::commands::{BINDINGS, Command};
use super::*;
use crate::state::{Action, Arrival, Control, Example, FeedAction, Setting};
use crate::window::frame;

struct Viewer {
    interface: Interface,
    state: State,
    requests: Vec<Request>,
}

type Window = Harness<'static, Viewer>;

/// Returns a test window of this size, with the built-in model. The harness also fails the test on any widget without
/// an accessible name, and on any character that the fonts lack.
fn window_of(size: [f32; 2]) -> Window {
    let mut state = State::default();
    state.update(Action::ShowModel {
        model: trackball_mesh::load_built_in(Default::default()).unwrap().into(),
        arrival: Arrival::Placeholder,
    });
    window_on(state, size)
}

fn window_on(state: State, size: [f32; 2]) -> Window {
    let viewer = Viewer { interface: Interface::new(Chrome::Full), state, requests: Vec::new() };
    let frame = |ui: &mut Ui, viewer: &mut Viewer| {
        viewer.state.update(Action::Tick { now_s: ui.input(|input| input.time) });
        let outcome = frame::run(&mut viewer.interface, ui, &mut viewer.state, &Status::default());
        viewer.requests.extend(outcome.requests);
    };
    Harness::builder().with_size(size).with_step_dt(0.01).with_context_setup(prepare).build_ui_state(frame, viewer)
}

fn window() -> Window {
    window_of([1280.0, 720.0])
}

fn state(window: &Window) -> &State {
    &window.state().state
}

fn act(window: &mut Window, action: Action) {
    window.state_mut().state.update(action);
    window.run_steps(3);
}

fn click(window: &mut Window, label: &str) {
    window.get_by_label(label).click();
    window.run_steps(3);
}

fn choose_engine(window: &mut Window, engine: Convention) {
    click(window, "Engine");
    let name = format!("{} ", convention::full_title(engine));
    window
        .get_by(|node| node.label().is_some_and(|label| label.starts_with(&name) && label.ends_with("handed")))
        .click();
    window.run_steps(3);
}

fn send(window: &mut Window, event: Event) {
    window.event(event);
    window.run_steps(3);
}

fn press(window: &mut Window, key: Key) {
    window.key_press(key);
    window.run_steps(3);
}

fn shown(window: &Window, label: &str) -> String {
    window.get_by_label(label).value().unwrap()
}

fn button_event(button: PointerButton, pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }
}

fn wheel_event(notches: f32, source: MouseWheelSource, modifiers: Modifiers) -> Event {
    let delta = egui::vec2(0.0, notches);
    Event::MouseWheel { unit: egui::MouseWheelUnit::Line, delta, phase: egui::TouchPhase::Move, source, modifiers }
}

fn drag(window: &mut Window, path: &[Pos2]) {
    let button = |pos, pressed| button_event(PointerButton::Primary, pos, pressed);
    send(window, Event::PointerMoved(path[0]));
    send(window, button(path[0], true));
    for &at in &path[1..] {
        send(window, Event::PointerMoved(at));
    }
    send(window, button(path[path.len() - 1], false));
}

fn copied_by(window: &mut Window, label: &str) -> String {
    window.get_by_label(label).click();
    window.step();
    let copied = window
        .output()
        .platform_output
        .commands
        .iter()
        .find_map(|command| if let OutputCommand::CopyText(text) = command { Some(text.clone()) } else { None });
    copied.unwrap()
}

#[test]
fn the_three_readouts_show_the_orientation_without_scrolling() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([-90.0, -1e-9, 0.0])));
    let labels = [
        "quaternion w",
        "quaternion x",
        "quaternion y",
        "matrix row 1, column 3",
        "matrix row 3, column 1",
        "head",
        "pitch",
    ];
    assert_eq!(
        labels.map(|label| shown(&window, label)),
        ["0.7071", "0.0000", "-0.7071", "-1.0000", "1.0000", "-90.00", "0.00"]
    );
    click(&mut window, "Euler control");
    assert!(window.get_by_label("Model").rect().bottom() < 720.0);
}

#[test]
fn typed_components_are_a_draft_until_enter() {
    let mut window = window();
    click(&mut window, "quaternion w");
    for (text, key) in [("1", Key::Tab), ("2", Key::Tab), ("−2", Key::Tab)] {
        send(&mut window, Event::Text(text.into()));
        press(&mut window, key);
    }
    assert_eq!((state(&window).orientation(), shown(&window, "quaternion x")), (Rotation::IDENTITY, "2".into()));
    send(&mut window, Event::Text("4".into()));
    press(&mut window, Key::Enter);
    assert_same(state(&window).orientation(), Rotation::from_wxyz([1.0, 2.0, -2.0, 4.0]).unwrap());
}

#[test]
fn leaving_the_group_takes_the_draft_and_escape_or_nonsense_does_not() {
    let mut window = window();
    for (text, head) in [("pi/6", 30.0), ("ten", 30.0)] {
        click(&mut window, "head");
        send(&mut window, Event::Text(text.into()));
        drag(&mut window, &[pos2(300.0, 300.0)]);
        assert_same(state(&window).orientation(), hpr([head, 0.0, 0.0]));
    }
    window.get_by_label_contains("\"ten\" is not a number");
    click(&mut window, "head");
    send(&mut window, Event::Text("5".into()));
    press(&mut window, Key::Escape);
    assert_eq!(shown(&window, "head"), "30.00");
}

#[test]
fn scrubbing_a_number_is_one_gesture_and_never_drags_the_ball() {
    let mut window = window();
    let start = window.get_by_label("pitch").rect().center();
    drag(&mut window, &[start, start - egui::vec2(20.0, 0.0), start - egui::vec2(300.0, 90.0)]);
    assert_same(state(&window).orientation(), hpr([0.0, -150.0, 0.0]));
    click(&mut window, "Undo");
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
}

#[test]
fn a_drag_goes_on_across_the_panel_but_cannot_begin_on_it() {
    let mut window = window();
    let centre = window.state().interface.viewport().unwrap().center();
    drag(&mut window, &[pos2(1100.0, 690.0), centre]);
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
    drag(&mut window, &[centre, pos2(1100.0, centre.y)]);
    assert_same(state(&window).orientation(), hpr([90.0, 0.0, 0.0]));
}

#[test]
fn near_the_pole_the_panel_says_what_is_lost() {
    let mut window = window();
    press(&mut window, Key::E);
    act(&mut window, Action::SetReadout(hpr([0.0, 60.0, 0.0])));
    assert!(window.query_by_label_contains("degree of freedom").is_none());
    act(&mut window, Action::SetReadout(hpr([0.0, -90.0, 0.0])));
    window.get_by_label_contains("Only head − roll matters");
}

#[test]
fn every_readout_that_is_copied_pastes_back() {
    let (mut window, pose) = (window_of([1280.0, 1400.0]), hpr([33.0, -21.0, 140.0]));
    click(&mut window, "Convert");
    click(&mut window, "Show the axis");
    for convention in Convention::all() {
        act(&mut window, Action::Prefer(Setting::Convention(Some(convention))));
        for name in ["quaternion", "matrix", "angles", "axis and angle", "spherical axis", "rotation vector"] {
            let in_convention = state(&window).to_convention(pose);
            act(&mut window, Action::SetReadout(in_convention));
            let text = copied_by(&mut window, &format!("Copy {name}"));
            press(&mut window, Key::R);
            send(&mut window, Event::Paste(text));
            assert_same(state(&window).orientation(), pose);
        }
    }
}

#[test]
fn ambiguous_text_is_previewed_and_then_picked() {
    let mut window = window();
    send(&mut window, Event::Paste("0 0.6 0 0.8".into()));
    let as_xyzw = Rotation::from_xyzw([0.0, 0.6, 0.0, 0.8]).unwrap();
    window.get_by_label("xyzw").hover();
    window.run_steps(3);
    assert_eq!(
        (state(&window).previewed_orientation(), state(&window).orientation()),
        (Some(as_xyzw), Rotation::IDENTITY)
    );
    click(&mut window, "xyzw");
    assert_eq!(state(&window).orientation(), as_xyzw);
}

#[test]
fn a_tools_text_is_shown_in_that_tools_axes() {
    let mut window = window();
    send(&mut window, Event::Paste("P=0 Y=30 R=0".into()));
    assert_same(state(&window).orientation(), hpr([-30.0, 0.0, 0.0]));
    assert_eq!([shown(&window, "yaw"), shown(&window, "quaternion z")], ["30.00", "0.2588"]);
}

#[test]
fn a_pasted_path_is_opened() {
    let mut window = window();
    send(&mut window, Event::Paste("parts/Bracket 2.STL".into()));
    assert!(matches!(&window.state().requests[..], [Request::Typed { task: FileTask::Open, .. }]));
}

#[test]
fn a_key_is_typed_as_angles() {
    let mut window = window();
    press(&mut window, Key::K);
    click(&mut window, "The keyframe’s rotation");
    send(&mut window, Event::Text("10, 20, 30".into()));
    press(&mut window, Key::Enter);
    assert_same(state(&window).document().keys[0].rotation, hpr([10.0, 20.0, 30.0]));
}

#[test]
fn no_key_is_bound_twice_and_the_help_lists_them_all() {
    let mut window = window();
    press(&mut window, Key::F1);
    for binding in BINDINGS.iter().flat_map(|chapter| chapter.bindings) {
        assert!(window.query_all_by_label(binding.help).next().is_some());
        for shortcut in binding.shortcuts {
            assert_eq!(Command::of(shortcut.key, shortcut.modifiers), Some(shortcut.command));
        }
    }
}

#[test]
fn every_section_and_example_has_its_glyphs_and_stays_inside_the_panel() {
    let mut window = window_of([1280.0, 2600.0]);
    let panel_left = window.state().interface.viewport().unwrap().right();
    for section in ["Pose", "Convert", "Measure", "Calculate", "Model"] {
        click(&mut window, section);
    }
    for control in [
        "Add a translation",
        "4 × 4",
        "Pin a reference",
        "Rotate a point",
        "Align one direction with another",
        "Show the axis",
        "Gizmo",
        "Ball",
        "Level on a face…",
    ] {
        click(&mut window, control);
    }
    assert_eq!(window.state().interface.viewport().unwrap().right(), panel_left);
    assert!(window.get_by_label("matrix row 1, column 3").rect().right() < 1280.0);
    for &example in Example::VARIANTS {
        act(&mut window, Action::OpenLesson(example));
        window.get_by_label("Close the lesson");
    }
}

#[test]
fn a_key_in_a_lesson_asks_to_remember_its_own_setting_and_no_other() {
    let mut window = window();
    act(&mut window, Action::OpenLesson(Example::Complex));
    press(&mut window, Key::E);
    press(&mut window, Key::A);
    let chosen = [Setting::Control(Control::Euler), Setting::ShowAxes(false)];
    assert_eq!(window.state().requests, chosen.map(Request::Remember));
}

#[test]
fn t_hides_a_live_stream_and_the_file_menu_brings_a_closed_one_back() {
    let mut window = window();
    act(&mut window, Action::Feed(FeedAction::Follow));
    press(&mut window, Key::T);
    assert!(window.query_by_label("standard input, live").is_none());
    assert!(state(&window).workspace().is_playing());
    press(&mut window, Key::T);
    for label in ["Close", "File", "Back to the live stream"] {
        click(&mut window, label);
    }
    window.get_by_label("standard input, live");
}

#[test]
fn a_gesture_ends_once_no_button_is_held_even_if_its_widget_has_gone() {
    let mut window = window();
    act(&mut window, Action::BeginGesture);
    assert!(!state(&window).workspace().history.is_in_gesture());
}

#[test]
fn every_pointer_event_of_one_frame_counts() {
    let mut window = window();
    let centre = window.state().interface.viewport().unwrap().center();
    let button = |pressed| Event::PointerButton {
        pos: centre,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    // The drag goes round an octant of the ball, which leaves a roll equal to the octant's solid angle: π/2, or 90°.
    let moves =
        [egui::vec2(400.0, 0.0), egui::vec2(0.0, -360.0), egui::Vec2::ZERO].map(|by| Event::PointerMoved(centre + by));
    window.input_mut().events.extend([button(true)].into_iter().chain(moves).chain([button(false)]));
    window.step();
    assert_same(state(&window).orientation(), hpr([0.0, 0.0, 90.0]));
}
