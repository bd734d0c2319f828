//! Tests of the pointer in the viewport: the gizmo, keys during a drag, the other buttons, the wheel and pinching.

use egui::{TouchDeviceId, TouchId, TouchPhase, vec2};
use glam::{DMat3, DVec3};
use trackball_rotation::{Angle, Axis};

use super::*;
use crate::state::{CameraAction, Constraint, Space};

fn centre(window: &Window) -> Pos2 {
    window.state().interface.viewport().unwrap().center()
}

fn on_screen(window: &Window, world: DVec3) -> Pos2 {
    let on_ball = state(window).view_projection().project(world);
    let radius = window.state().interface.viewport().unwrap().size().min_elem() / 2.0;
    centre(window) + vec2(on_ball.x as f32, -on_ball.y as f32) * radius
}

fn key(key: Key, pressed: bool, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }
}

#[test]
fn each_gizmo_ring_lights_up_and_follows_the_pointer_in_world_and_local_axes_and_either_handedness() {
    let start = hpr([25.0, -15.0, 10.0]);
    let mut window = window();
    press(&mut window, Key::Q);
    act(&mut window, Action::Camera(CameraAction::SetViewpoint(hpr([-40.0, 35.0, 0.0]))));
    for convention in [Convention::OpenGl, Convention::Unity, Convention::Unreal, Convention::Enu] {
        act(&mut window, Action::Prefer(Setting::Convention(Some(convention))));
        for (label, space) in [("Gizmo World", Space::World), ("Gizmo Local", Space::Body)] {
            click(&mut window, label);
            for index in 0..4 {
                let before = state(&window).to_convention(start);
                act(&mut window, Action::SetReadout(before));
                let ring = state(&window).gizmo().rings(space)[index];
                let view_projection = state(&window).view_projection();
                let is_offered = |&point: &DVec3| {
                    ring.is_in_front(point, view_projection)
                        && state(&window).ring_at(view_projection.project(point)) == Some(ring.constraint)
                };
                let offered = Vec::from_iter(ring.points().filter(is_offered));
                let held = offered[offered.len() / 3];
                let path = Vec::from_iter((0..=5).map(|step| {
                    on_screen(&window, DMat3::from_axis_angle(ring.axis, f64::from(40 * step).to_radians()) * held)
                }));
                send(&mut window, Event::PointerMoved(path[0]));
                assert_eq!(state(&window).pointer().hovered_ring(), Some(ring.constraint));
                drag(&mut window, &path);

                let angle = Angle::from_degrees(200.0);
                let wanted = match ring.constraint {
                    Constraint::Axis(axis, Space::World) => Rotation::about(axis, angle) * before,
                    Constraint::Axis(axis, Space::Body) => before * Rotation::about(axis, angle),
                    _ => {
                        let roll = state(&window).camera().in_world(Rotation::about(Axis::Z, angle));
                        state(&window).to_convention(roll * start)
                    }
                };
                let error_deg = state(&window).readout().angle_to(wanted).degrees();
                assert!(error_deg < 1e-3, "{convention} {:?}: off by {error_deg}°", ring.constraint);
            }
        }
    }
}

#[test]
fn ctrl_then_x_constrains_once_however_long_it_repeats_and_enter_confirms_a_typed_angle() {
    let mut window = window();
    act(&mut window, Action::SetReadout(hpr([90.0, 0.0, 0.0])));
    let at = centre(&window);
    send(&mut window, Event::PointerMoved(at));
    send(&mut window, button_event(PointerButton::Primary, at, true));
    for event in [Event::ModifiersChanged(Modifiers::COMMAND), Event::Cut, Event::Cut] {
        send(&mut window, event);
    }
    assert_eq!(state(&window).workspace().sweep().unwrap().ring.constraint, Constraint::Axis(Axis::X, Space::World));
    for typed in [Key::Num3, Key::Num0, Key::Enter] {
        send(&mut window, key(typed, true, Modifiers::COMMAND));
    }
    send(&mut window, Event::PointerMoved(at + vec2(80.0, 50.0)));
    assert_same(state(&window).orientation(), hpr([90.0, 30.0, 0.0]));
    assert!(state(&window).camera().is_straight_on(), "a digit was taken for a shortcut");
}

#[test]
fn an_axis_key_that_is_already_down_constrains_the_drag() {
    let mut window = window();
    let at = centre(&window);
    send(&mut window, key(Key::Y, true, Modifiers::NONE));
    drag(&mut window, &[at, at + vec2(100.0, 120.0)]);
    let (axis, angle) = state(&window).orientation().axis_angle();
    assert_eq!(axis, [0.0, 1.0, 0.0]);
    assert!(angle.degrees() > 10.0, "{angle:?}");
}

#[test]
fn the_middle_button_orbits_and_the_right_one_pans() {
    for (button, orbits) in [(PointerButton::Middle, true), (PointerButton::Secondary, false)] {
        let mut window = window();
        let at = centre(&window);
        for event in
            [Event::PointerMoved(at), button_event(button, at, true), Event::PointerMoved(at + vec2(60.0, 0.0))]
        {
            send(&mut window, event);
        }
        assert_eq!(state(&window).camera().is_straight_on(), !orbits);
        assert_eq!(state(&window).camera().pan.x > 0.0, !orbits);
        assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
    }
}

#[test]
fn the_wheel_zooms_over_the_viewport_only_and_momentum_does_not() {
    let mut window = window();
    let over_viewport = centre(&window);
    for (at, source, notches_zoomed) in [
        (pos2(1100.0, 710.0), MouseWheelSource::Wheel, 0),
        (over_viewport, MouseWheelSource::Wheel, 2),
        (over_viewport, MouseWheelSource::Trackpad, 4),
        (over_viewport, MouseWheelSource::Momentum, 4),
    ] {
        send(&mut window, Event::PointerMoved(at));
        send(&mut window, wheel_event(2.0, source, Modifiers::NONE));
        let zoom = state(&window).camera().zoom;
        assert!((zoom - 1.15_f64.powi(notches_zoomed)).abs() < 1e-9, "{source:?}: {zoom}");
    }
}

#[test]
fn a_pinch_zooms_and_takes_back_the_drag_of_its_first_finger() {
    let mut window = window();
    let at = centre(&window);
    let touch = |id, phase, x: f32| Event::Touch {
        device_id: TouchDeviceId(0),
        id: TouchId(id),
        phase,
        pos: at + vec2(x, 0.0),
        force: None,
    };
    let first_finger =
        [touch(0, TouchPhase::Start, -50.0), Event::PointerMoved(at), button_event(PointerButton::Primary, at, true)];
    for event in first_finger.into_iter().chain([Event::PointerMoved(at + vec2(9.0, 0.0))]) {
        send(&mut window, event);
    }
    for event in [touch(1, TouchPhase::Start, 50.0), touch(1, TouchPhase::Move, 150.0)] {
        send(&mut window, event);
    }
    assert!((state(&window).camera().zoom - 2.0).abs() < 1e-6, "{}", state(&window).camera().zoom);
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
    send(&mut window, Event::Zoom(1.5));
    assert!((state(&window).camera().zoom - 3.0).abs() < 1e-6, "{}", state(&window).camera().zoom);
}

#[test]
fn gimbal_lock_is_two_clicks_from_the_start() {
    let mut window = window();
    click(&mut window, "Euler control");
    click(&mut window, "Lock it");
    window.get_by_label_contains("one degree of freedom is lost");
}
