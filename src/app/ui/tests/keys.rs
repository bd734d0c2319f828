//! Tests of the situations in which keyboard shortcuts must not fire.

use super::*;

fn with_three_steps_to_undo() -> Window {
    let mut window = window();
    for head_deg in [10.0, 20.0, 30.0] {
        act(&mut window, Action::SetReadout(hpr([head_deg, 0.0, 0.0])));
    }
    window
}

fn control_z(pressed: bool) -> Event {
    Event::Key { key: Key::Z, physical_key: None, pressed, repeat: false, modifiers: Modifiers::COMMAND }
}

#[test]
fn undo_does_not_repeat_while_its_keys_are_held() {
    let mut window = with_three_steps_to_undo();
    for _ in 0..3 {
        send(&mut window, control_z(true));
    }
    assert_same(state(&window).orientation(), hpr([20.0, 0.0, 0.0]));
}

#[test]
fn no_shortcut_fires_during_a_drag_nor_from_keys_that_are_still_held_after_it() {
    let mut window = with_three_steps_to_undo();
    let at = pos2(400.0, 400.0);
    let button =
        |pressed| Event::PointerButton { pos: at, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
    send(&mut window, Event::PointerMoved(at));
    send(&mut window, button(true));
    send(&mut window, Event::PointerMoved(pos2(460.0, 400.0)));
    let dragged = state(&window).orientation();
    press(&mut window, Key::K);
    press(&mut window, Key::R);
    assert_same(state(&window).orientation(), dragged);
    assert!(state(&window).document().keys.is_empty());
    send(&mut window, control_z(true));
    assert!(state(&window).workspace().sweep().is_some(), "Ctrl+Z did not constrain the drag");
    assert!(!state(&window).workspace().history.can_redo());

    send(&mut window, button(false));
    let released = state(&window).orientation();
    send(&mut window, control_z(true));
    assert_same(state(&window).orientation(), released);
}
