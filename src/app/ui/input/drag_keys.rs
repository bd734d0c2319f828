//! The keys that act during a drag.

use egui::Key;
use trackball_rotation::Axis;

use crate::state::{AngleKey, DragKey};

pub fn axis_of(key: Key) -> Option<Axis> {
    match key {
        Key::X => Some(Axis::X),
        Key::Y => Some(Axis::Y),
        Key::Z => Some(Axis::Z),
        _ => None,
    }
}

/// Angles are read from key events, because egui sends no text while Ctrl is held.
pub fn drag_key_of(key: Key) -> Option<DragKey> {
    if let Some(axis) = axis_of(key) {
        return Some(DragKey::Axis(axis));
    }
    Some(DragKey::Angle(match key {
        Key::Period | Key::Comma => AngleKey::DecimalPoint,
        Key::Minus => AngleKey::Minus,
        Key::Backspace => AngleKey::Backspace,
        _ => AngleKey::Digit(key.name().parse().ok().filter(char::is_ascii_digit)?),
    }))
}
