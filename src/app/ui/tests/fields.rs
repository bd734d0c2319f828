//! Tests of arithmetic and stepping in the number fields.

use egui::vec2;
use trackball_rotation::Angle;

use super::*;

fn head_deg(window: &Window) -> f64 {
    (state(window).angles()[0].degrees() * 1e9).round() / 1e9
}

fn wheel(window: &mut Window, notches: f32, modifiers: Modifiers) {
    send(window, wheel_event(notches, MouseWheelSource::Wheel, modifiers));
}

#[test]
fn a_field_takes_arithmetic_and_goes_on_from_the_digits_that_it_does_not_show() {
    let mut window = window();
    for (text, wanted) in [("30+0.1", 30.1), ("100/3", 33.333333333), ("33.33+1", 34.333333333), ("*=1+2", 103.0)] {
        click(&mut window, "head");
        send(&mut window, Event::Text(text.into()));
        press(&mut window, Key::Enter);
        assert_eq!(head_deg(&window), wanted, "{text}");
    }
}

#[test]
fn the_wheel_and_the_arrows_step_a_number_and_shift_is_ten_times_finer() {
    let mut window = window();
    window.get_by_label("head").hover();
    window.run_steps(3);
    wheel(&mut window, 2.0, Modifiers::NONE);
    wheel(&mut window, -1.0, Modifiers::SHIFT);
    assert_eq!(head_deg(&window), 1.9);

    click(&mut window, "head");
    send(&mut window, Event::Text("30".into()));
    press(&mut window, Key::ArrowUp);
    window.key_press_modifiers(Modifiers::SHIFT, Key::ArrowDown);
    window.run_steps(3);
    assert_eq!(head_deg(&window), 30.9);
    assert_eq!(shown(&window, "head"), "30.90");
    assert_eq!(state(&window).angles()[1], Angle::ZERO);
}

#[test]
fn scrolling_the_panel_does_not_change_the_numbers_that_pass_under_the_pointer() {
    let mut window = window();
    click(&mut window, "Pose");
    window.get_by_label("look at x").hover();
    window.run_steps(3);
    wheel(&mut window, -1.0, Modifiers::NONE);
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
}

#[test]
fn shift_slows_the_rest_of_a_scrub() {
    let mut window = window();
    let at = window.get_by_label("head").rect().center();
    for event in [
        Event::PointerMoved(at),
        button_event(PointerButton::Primary, at, true),
        Event::PointerMoved(at + vec2(20.0, 0.0)),
        Event::ModifiersChanged(Modifiers::SHIFT),
        Event::PointerMoved(at + vec2(40.0, 0.0)),
    ] {
        send(&mut window, event);
    }
    assert_eq!(head_deg(&window), 11.0);
}

#[test]
fn the_pilots_angles_are_one_click_away() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([90.0, 0.0, 20.0])));
    click(&mut window, "Pilot’s yaw, pitch, roll");
    assert_eq!(["yaw", "pitch", "roll"].map(|name| shown(&window, name)), ["90.00", "-20.00", "0.00"]);
}
