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

/// The key's effect on a drag, unless that is to type a character.
pub fn drag_key_of(key: Key) -> Option<DragKey> {
    match key {
        Key::Backspace => Some(DragKey::Angle(AngleKey::Backspace)),
        _ => axis_of(key).map(DragKey::Axis),
    }
}

/// The character of an angle that is printed on a key, with no modifier.
pub fn character_on(key: Key) -> Option<AngleKey> {
    AngleKey::of(if key == Key::Minus { '-' } else { key.symbol_or_name().parse().ok()? })
}
