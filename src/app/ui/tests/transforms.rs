//! Tests of transforms with a translation in the panel, and of copying them as code.

use super::*;

const YAW_WITH_TRANSLATION: &str = "[[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]";

#[test]
fn the_translation_has_a_row_only_while_there_is_one_and_can_be_typed() {
    let mut window = window();
    assert!(window.query_by_label("translation x").is_none());
    send(&mut window, Event::Paste(YAW_WITH_TRANSLATION.into()));
    click(&mut window, "translation y");
    send(&mut window, Event::Text("-1234.5678".into()));
    press(&mut window, Key::Enter);
    assert_eq!(shown(&window, "translation y"), "-1234.6");
    assert_eq!(copied_by(&mut window, "Copy matrix"), "matrix: 0 -1 0 1 1 0 0 -1234.5678 0 0 1 3 0 0 0 1");
    click(&mut window, "Remove the translation");
    assert!(window.query_by_label("translation x").is_none());
}

#[test]
fn bare_numbers_are_copied_for_an_engine_in_either_meaning() {
    let mut window = window_of([1280.0, 1200.0]);
    send(&mut window, Event::Paste(YAW_WITH_TRANSLATION.into()));
    assert_eq!(shown(&window, "Engine"), "No engine: OpenGL’s axes, assumed");
    for label in ["Convert", "Code for", "URDF"] {
        click(&mut window, label);
    }
    assert!(window.query_by_label("Copy the code").is_none());
    let as_given = copied_by(&mut window, "Copy: These numbers are ROS’s");
    assert_eq!(as_given, r#"<origin xyz="1 2 3" rpy="0.0 0.0 1.5707963267948966"/>"#);
    let converted = copied_by(&mut window, "Copy: The same attitude, converted");
    assert_eq!(converted, r#"<origin xyz="-3 -1 2" rpy="-1.5707963267948966 0.0 0.0"/>"#);
}

#[test]
fn choosing_an_engine_asks_what_bare_numbers_mean() {
    let mut window = window();
    send(&mut window, Event::Paste(YAW_WITH_TRANSLATION.into()));
    choose_engine(&mut window, Convention::Ros);
    click(&mut window, "These numbers are ROS’s");
    assert_eq!([shown(&window, "yaw"), shown(&window, "translation x")], ["90.00", "1.0000"]);
    assert_eq!(shown(&window, "Engine"), "ROS: z up, right-handed");
}

#[test]
fn pointing_at_an_explanation_brings_the_ghost_to_the_model() {
    let mut window = window_of([1280.0, 1200.0]);
    click(&mut window, "Measure");
    for (field, text) in [
        ("The expected rotation", "wxyz: 0.8048 0.3654 -0.0412 0.4659"),
        ("The actual rotation", "-0.3654 0.0412 -0.4659 0.8048"),
    ] {
        click(&mut window, field);
        send(&mut window, Event::Text(text.into()));
    }
    click(&mut window, "Explain");
    let apart_deg = |window: &Window| {
        state(window).differing_orientation().unwrap().angle_to(state(window).orientation()).degrees()
    };
    assert!(apart_deg(&window) > 90.0);
    window.get_by_label("The components are in xyzw order, and the rotation is the inverse.").hover();
    window.run_steps(80);
    assert!(apart_deg(&window) < 0.02, "{}", apart_deg(&window));
    assert_eq!(copied_by(&mut window, "Copy options"), "--from xyzw --inverse");
    click(&mut window, "Done");
    assert_eq!(state(&window).differing_orientation(), None);
}
