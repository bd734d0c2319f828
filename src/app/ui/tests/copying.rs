//! Tests of what the readouts' Copy buttons give.

use super::*;

fn type_into(window: &mut Window, label: &str, text: &str) {
    click(window, label);
    send(window, Event::Text(text.into()));
    press(window, Key::Enter);
}

#[test]
fn with_an_engine_chosen_copy_gives_its_code_with_the_angle_as_typed() {
    let mut window = window();
    choose_engine(&mut window, Convention::Unity);
    type_into(&mut window, "x", "30+0.1");
    assert_eq!(copied_by(&mut window, "Copy angles"), "Quaternion.Euler(30.1f, 0.0f, 0.0f)");
    assert!(copied_by(&mut window, "Copy quaternion").starts_with("new UnityEngine.Quaternion(0.2596"));
    for (convention, code) in [
        (Convention::Godot, "rotation_degrees = Vector3(-30.1, 0.0, 0.0)"),
        (Convention::ThreeJs, "new THREE.Euler(THREE.MathUtils.degToRad(-30.1), 0.0, 0.0, 'XYZ')"),
    ] {
        act(&mut window, Action::Prefer(Setting::Convention(Some(convention))));
        assert_eq!(copied_by(&mut window, "Copy angles"), code);
    }
}

#[test]
fn with_no_engine_copy_gives_labelled_numbers_without_rounding_noise() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([30.0, 30.0, 60.0])));
    assert_eq!(copied_by(&mut window, "Copy angles"), "hpr: 30 30 60");
}

#[test]
fn the_difference_from_a_reference_has_the_engines_order_and_code() {
    let mut window = window_of([1280.0, 1200.0]);
    act(&mut window, Action::Prefer(Setting::Convention(Some(Convention::Unity))));
    type_into(&mut window, "y", "90");
    click(&mut window, "Measure");
    click(&mut window, "Pin a reference");
    type_into(&mut window, "x", "30");
    assert_eq!(copied_by(&mut window, "Copy difference angles"), "Quaternion.Euler(0.0f, 0.0f, -30.0f)");
    click(&mut window, "Local: a⁻¹·q");
    assert_eq!(copied_by(&mut window, "Copy difference angles"), "Quaternion.Euler(30.0f, 0.0f, 0.0f)");
    let left_of = |name: &str| window.get_by_label_contains(&format!("difference quaternion {name}:")).rect().left();
    assert!(left_of("z") < left_of("w"));
}
