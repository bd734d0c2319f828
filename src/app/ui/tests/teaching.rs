//! Tests of the controls for teaching and presenting.

use egui::accesskit::Role;
use egui_kittest::kittest::NodeT;
use trackball_rotation::{Angle, EulerOrder, Form, Method};

use super::*;
use crate::picture::Paper;
use crate::state::{Face, Route};

const SECTIONS: [&str; 5] = ["Pose", "Convert", "Measure", "Calculate", "Model"];

fn open_section(window: &mut Window, title: &str) {
    window.get_by_label(title).scroll_to_me();
    window.run_steps(60);
    click(window, title);
}

/// Asserts that no widget extends past the window's left or right edge. Scrolling content may be above or below it.
#[track_caller]
fn assert_nothing_sticks_out(window: &Window, width: f32) {
    for role in [Role::Button, Role::RadioButton, Role::Switch, Role::SpinButton, Role::TextInput, Role::Label] {
        for node in window.query_all_by_role(role) {
            let name = node.accesskit_node().label().or(node.value());
            assert!(node.rect().left() >= 0.0 && node.rect().right() <= width, "{name:?} is at {:?}", node.rect());
        }
    }
}

#[test]
fn the_readouts_stay_in_place_whatever_is_opened_in_the_smallest_window() {
    let mut window = window_of([640.0, 480.0]);
    let rects =
        |window: &Window| ["Euler control", "quaternion w", "roll"].map(|label| window.get_by_label(label).rect());
    let first = rects(&window);
    let viewport = window.state().interface.viewport();
    for title in SECTIONS {
        open_section(&mut window, title);
        assert_eq!(rects(&window), first, "{title}");
        assert_eq!(window.state().interface.viewport(), viewport, "{title}");
        assert_nothing_sticks_out(&window, 640.0);
    }
}

#[test]
fn every_lesson_fits_the_smallest_window_and_leads_to_the_next() {
    let mut window = window_of([640.0, 480.0]);
    act(&mut window, Action::OpenLesson(Example::VARIANTS[0]));
    for &example in Example::VARIANTS {
        assert_eq!(state(&window).timeline().example(), Some(example));
        assert_nothing_sticks_out(&window, 640.0);
        // The viewport has no room for the lesson's text, so the panel shows it.
        window.get_by_label(example.what_to_watch());
        assert!(window.query_by_label("Calculate").is_none());
        assert!(window.query_by_label("Add keyframe").is_none());
        click(&mut window, "Pause");
        assert!(!state(&window).workspace().is_playing());
        click(&mut window, "Replay");
        assert!(state(&window).workspace().is_playing());
        click(&mut window, "Next");
    }
    click(&mut window, "Previous");
    assert_eq!(state(&window).timeline().example(), Some(Example::MatrixBlend));
    window.get_by_label("The readouts show: slerp");
}

#[test]
fn every_menu_and_every_page_of_the_manual_has_its_glyphs() {
    let mut window = window_of([640.0, 480.0]);
    for menu in ["File", "Rotation", "View", "Lessons", "Help"] {
        click(&mut window, menu);
        assert_nothing_sticks_out(&window, 640.0);
        press(&mut window, Key::Escape);
    }
    for key in [Key::F1, Key::F2] {
        press(&mut window, key);
        assert_nothing_sticks_out(&window, 640.0);
    }
    for &page in help::manual::Page::VARIANTS {
        click(&mut window, &format!("Page {}", <&str>::from(page)));
        assert_eq!(window.state().interface.memory.manual_page, page);
    }
}

#[test]
fn the_build_up_lights_each_factor_with_its_numbers_and_switches_to_moving_axes() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([30.0, -20.0, 50.0])));
    click(&mut window, "Build up");
    window.get_by_label("Turn 1: head 30.0°, about the world’s fixed y");
    window.get_by_label("Ry row 1, column 3: 0.5000");
    click(&mut window, "Rx(-20.0°)");
    window.get_by_label("Rx row 3, column 2: -0.3420");
    click(&mut window, "Moving axes");
    window.get_by_label("Turn 1: roll 50.0°, about the model’s own z");
    assert_eq!(shown(&window, "head"), "30.00");
}

#[test]
fn the_axis_is_drawn_on_request_and_makes_the_quaternion() {
    let mut window = window();
    send(&mut window, Event::Paste("80° about (1, 1, 1)".into()));
    assert!(!state(&window).guides().shows_axis);
    open_section(&mut window, "Convert");
    assert!(window.query_by_label("Spherical axis").is_none());
    open_section(&mut window, "Show the axis");
    window.get_by_label("Spherical axis");
    assert!(state(&window).guides().shows_axis);
    window.get_by_label("(cos 40.0°, n sin 40.0°)");
    window.get_by_label("(0.766, 0.371, 0.371, 0.371)");
    open_section(&mut window, "Play the turn");
    assert_eq!(state(&window).workspace().build_up.map(|build_up| build_up.route), Some(Route::OneTurn));
    press(&mut window, Key::Escape);
    press(&mut window, Key::Escape);
    open_section(&mut window, "Convert");
    assert!(!state(&window).guides().shows_axis);
}

#[test]
fn an_axis_that_is_typed_with_enter_after_each_number_is_the_one_that_was_typed() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([-52.0, 33.0, 0.0])));
    open_section(&mut window, "Convert");
    let enter = |window: &mut Window, cell: &str, text: &str| {
        click(window, &format!("axis-angle {cell}"));
        send(window, Event::Text(text.into()));
        press(window, Key::Enter);
    };
    for (cell, text) in [("x", "1"), ("y", "1"), ("z", "1"), ("angle θ", "80")] {
        enter(&mut window, cell, text);
    }
    let about = |axis| Rotation::from_axis_angle(axis, Angle::from_degrees(80.0)).unwrap();
    assert_same(state(&window).orientation(), about([1.0; 3]));
    // Once all four are typed, the next number combines with the displayed values.
    enter(&mut window, "x", "2");
    assert_same(state(&window).orientation(), about([2.0, 3.0_f64.sqrt().recip(), 3.0_f64.sqrt().recip()]));
}

#[test]
fn the_orders_sit_behind_a_switch_and_a_pilots_angles_keep_their_names() {
    let mut window = window();
    click(&mut window, "Euler order");
    click(&mut window, "Order about Moving axes");
    assert_eq!(state(&window).settings().euler, Form::Ordered(EulerOrder::PILOT));
    window.get_by_label("yaw");
    click(&mut window, "zxz");
    assert_eq!(state(&window).settings().euler.to_string(), "intrinsic-zxz");
}

#[test]
fn digits_move_the_viewpoint_and_with_ctrl_the_model() {
    let mut window = window();
    press(&mut window, Key::Num3);
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
    assert_same(state(&window).camera().orbit, state(&window).placement().view_of(Face::Left));
    window.run_steps(40);
    click(&mut window, "Look along z");
    assert!(state(&window).camera().is_straight_on());
    window.key_press_modifiers(Modifiers::COMMAND, Key::Num3);
    window.run_steps(3);
    assert_same(state(&window).orientation(), hpr([90.0, 0.0, 0.0]));
}

#[test]
fn a_quarter_turn_is_about_the_worlds_axis_or_the_bodys() {
    let mut window = window_of([1280.0, 1000.0]);
    click(&mut window, "Pose");
    click(&mut window, "+y");
    click(&mut window, "+x");
    assert_same(state(&window).orientation(), hpr([0.0, 90.0, 0.0]) * hpr([90.0, 0.0, 0.0]));
    click(&mut window, "Local");
    click(&mut window, "−y");
    assert_same(state(&window).orientation(), hpr([0.0, 90.0, 0.0]));
}

#[test]
fn optical_frames_are_offered_only_where_ros_or_a_camera_is_involved() {
    let mut window = window_of([1280.0, 1200.0]);
    click(&mut window, "Convert");
    assert!(window.query_by_label("To optical").is_none());
    choose_engine(&mut window, Convention::Ros);
    window.get_by_label("To optical");
}

#[test]
fn while_a_stream_is_shown_a_drag_orbits() {
    let mut window = window();
    act(&mut window, Action::Feed(FeedAction::Follow));
    drag(&mut window, &[pos2(400.0, 200.0), pos2(500.0, 240.0)]);
    assert!(!state(&window).camera().is_straight_on());
    assert!(state(&window).workspace().is_playing());
}

#[test]
fn compare_starts_with_two_methods_and_the_plot_shares_the_rulers_axis() {
    let mut window = window();
    for head in [0.0, 50.0] {
        act(&mut window, Action::SetReadout(hpr([head, 0.0, 0.0])));
        press(&mut window, Key::K);
    }
    click(&mut window, "Compare");
    assert_eq!(state(&window).timeline().settings().methods, [Method::Slerp, Method::Euler]);

    let plot = window.get_by_label("The plot").rect();
    let [first_x, second_x] = ["Keyframe 1", "Keyframe 2"].map(|label| window.get_by_label(label).rect().center().x);
    drag(&mut window, &[pos2(first_x.midpoint(second_x), plot.center().y)]);
    assert!((state(&window).timeline().cursor_s() - 1.0).abs() < 1e-3);
    window.get_by_label_contains("slerp    25.00°/s");

    let edge = window.get_by_label("Height of the plot").rect().center();
    drag(&mut window, &[edge, edge - egui::vec2(0.0, 30.0), edge - egui::vec2(0.0, 100.0)]);
    assert_eq!(window.get_by_label("The plot").rect().height(), plot.height() + 100.0);
    assert_same(state(&window).orientation(), hpr([25.0, 0.0, 0.0]));
}

#[test]
fn larger_text_is_remembered_and_held_back_where_it_would_not_fit() {
    let mut window = window();
    for _ in 0..4 {
        window.key_press_modifiers(Modifiers::COMMAND, Key::Plus);
        window.run_steps(3);
    }
    assert_eq!(window.state().requests.last(), Some(&Request::Remember(Setting::TextPercent(175))));
    assert_eq!(window.ctx.zoom_factor(), 1.5);
    window.get_by_label("This window has room for text at 150%.");
    act(&mut window, Action::OpenLesson(Example::Twist));
    assert_eq!(state(&window).settings().text_percent, 175);
}

#[test]
fn the_panel_can_be_hidden_and_brought_back() {
    let mut window = window();
    press(&mut window, Key::F9);
    assert!(window.state().interface.viewport().unwrap().width() > 1200.0);
    click(&mut window, "Show the panel");
    window.get_by_label("quaternion w");
}

#[test]
fn a_picture_is_asked_for_as_it_was_chosen() {
    let mut window = window();
    window.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::P);
    window.run_steps(3);
    for label in ["1080p", "White", "Numbers", "Copy the picture"] {
        click(&mut window, label);
    }
    let [Request::CopyPicture(framing)] = window.state().requests[..] else { panic!("no picture was copied") };
    assert_eq!(framing.size.pixels, [1920, 1080]);
    assert_eq!(framing.look.paper, Paper::White);
    assert!(framing.look.has_numbers);
}
