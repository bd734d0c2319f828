//! The table of key bindings. The help and the tooltips are generated from it, so they always match the real keys.

use egui::{Key, Modifiers};
use trackball_rotation::Axis;

use super::Command;
use crate::ui::Dialog;

pub struct Chapter {
    pub heading: &'static str,
    pub bindings: &'static [Binding],
}

/// One line of the keyboard help, with the shortcuts that it describes.
pub struct Binding {
    /// The keys as the help shows them.
    pub shown: &'static str,
    pub help: &'static str,
    pub shortcuts: &'static [Shortcut],
}

pub struct Shortcut {
    pub modifiers: Modifiers,
    pub key: Key,
    pub command: Command,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
const ALT: Modifiers = Modifiers::ALT;

const fn chapter(heading: &'static str, bindings: &'static [Binding]) -> Chapter {
    Chapter { heading, bindings }
}

const fn bind(shown: &'static str, help: &'static str, shortcuts: &'static [Shortcut]) -> Binding {
    Binding { shown, help, shortcuts }
}

const fn key(modifiers: Modifiers, key: Key, command: Command) -> Shortcut {
    Shortcut { modifiers, key, command }
}

/// All the bindings, grouped as in the help. A binding with no shortcuts is only listed here and is handled elsewhere,
/// such as a mouse gesture or a key that is held.
#[rustfmt::skip]
pub const BINDINGS: [Chapter; 5] = {
    use {Axis::{X, Y, Z}, Command::*, Key::{ArrowDown as DOWN, ArrowLeft as LEFT, ArrowRight as RIGHT, ArrowUp as UP}};
    use crate::state::{Face::*, Skip as Towards};
    [
        chapter("Turn the model", &[
            bind("Drag", "Rotate; outside the circle, roll", &[]),
            bind("Drag a ring", "Rotate about that axis alone", &[]),
            bind("Q, Shift+Q", "Show the gizmo; world or local axes", &[key(PLAIN, Key::Q, SwitchGizmo), key(SHIFT, Key::Q, SwitchSpace)]),
            bind("X, Y, Z in a drag", "About that world axis; again: local", &[]),
            bind("Digits in a drag", "Type the angle", &[]),
            bind("Ctrl + drag", "Snap to the step", &[]),
            bind("Shift + drag", "Ten times finer; a free Euler drag rolls", &[]),
            bind("Arrows", "Rotate by 5°", &[key(PLAIN, LEFT, Step(Y, -5.0)), key(PLAIN, RIGHT, Step(Y, 5.0)), key(PLAIN, UP, Step(X, -5.0)), key(PLAIN, DOWN, Step(X, 5.0))]),
            bind("Page Up, Down", "Roll 5°", &[key(PLAIN, Key::PageUp, Step(Z, 5.0)), key(PLAIN, Key::PageDown, Step(Z, -5.0))]),
            bind("Shift + those keys", "Rotate by 1°", &[
                key(SHIFT, LEFT, Step(Y, -1.0)), key(SHIFT, RIGHT, Step(Y, 1.0)), key(SHIFT, UP, Step(X, -1.0)), key(SHIFT, DOWN, Step(X, 1.0)),
                key(SHIFT, Key::PageUp, Step(Z, 1.0)), key(SHIFT, Key::PageDown, Step(Z, -1.0)),
            ]),
            bind("E", "Switch quaternion and Euler control", &[key(PLAIN, Key::E, SwitchControl)]),
            bind("R", "Reset to the identity", &[key(PLAIN, Key::R, Reset)]),
            bind("Ctrl + 1 to 6", "Turn the model to show a side", &[
                key(CTRL, Key::Num1, Face(Front)), key(CTRL, Key::Num2, Face(Back)), key(CTRL, Key::Num3, Face(Left)),
                key(CTRL, Key::Num4, Face(Right)), key(CTRL, Key::Num5, Face(Top)), key(CTRL, Key::Num6, Face(Bottom)),
            ]),
            bind("S", "Snap the angles to the step", &[key(PLAIN, Key::S, Snap)]),
            bind("I, N", "Invert; negate the quaternion", &[key(PLAIN, Key::I, Invert), key(PLAIN, Key::N, Negate)]),
            bind("P", "Pin a reference, or unpin it", &[key(PLAIN, Key::P, Pin)]),
            bind("M", "Look at a clicked point", &[key(PLAIN, Key::M, LookAtPoint)]),
            bind("L", "Level the model on a face", &[key(PLAIN, Key::L, Level)]),
            bind("Shift+L, Shift+S", "Lay it flat; square it up", &[key(SHIFT, Key::L, LayFlat), key(SHIFT, Key::S, SquareUp)]),
            bind("Ctrl+Z, Ctrl+Y", "Undo, redo", &[key(CTRL, Key::Z, Undo), key(CTRL, Key::Y, Redo), key(CTRL_SHIFT, Key::Z, Redo)]),
        ]),
        chapter("Keyframes and logs", &[
            bind("T", "Show or hide the timeline", &[key(PLAIN, Key::T, SwitchTimeline)]),
            // The key labelled Delete on a Mac sends Backspace, so both are bound.
            bind("K, Delete", "Add a keyframe; delete the selected one", &[key(PLAIN, Key::K, AddKey), key(PLAIN, Key::Delete, DeleteKey), key(PLAIN, Key::Backspace, DeleteKey)]),
            bind("Space, Home", "Play or pause; replay", &[key(PLAIN, Key::Space, Play), key(PLAIN, Key::Home, Replay)]),
            bind("Comma, period", "Previous or next keyframe, sample or step", &[key(PLAIN, Key::Comma, Skip(Towards::Back)), key(PLAIN, Key::Period, Skip(Towards::Forward))]),
            bind("0", "Make the log’s current sample the identity", &[key(PLAIN, Key::Num0, Zero)]),
            bind("Wheel on a plot", "Zoom in time; right drag pans", &[]),
        ]),
        chapter("Teach and present", &[
            bind("U", "Play the three Euler rotations in order", &[key(PLAIN, Key::U, BuildUp)]),
            bind("J", "Play as one axis-angle rotation", &[key(PLAIN, Key::J, OneTurn)]),
            bind("[ and ]", "Previous or next lesson, or model", &[key(PLAIN, Key::OpenBracket, Lesson(Towards::Back)), key(PLAIN, Key::CloseBracket, Lesson(Towards::Forward))]),
            bind("F9, F11", "Hide the panel; full screen", &[key(PLAIN, Key::F9, SwitchPanel), key(PLAIN, Key::F11, FullScreen)]),
            bind("Ctrl + +, −, 0", "Larger, smaller or default text size", &[
                key(CTRL, Key::Plus, TextSize(Some(Towards::Forward))), key(CTRL, Key::Equals, TextSize(Some(Towards::Forward))),
                key(CTRL, Key::Minus, TextSize(Some(Towards::Back))), key(CTRL, Key::Num0, TextSize(None)),
            ]),
        ]),
        chapter("Move the camera", &[
            bind("1 to 6", "From front, back, left, right, top, bottom", &[
                key(PLAIN, Key::Num1, LookAt(Front)), key(PLAIN, Key::Num2, LookAt(Back)), key(PLAIN, Key::Num3, LookAt(Left)),
                key(PLAIN, Key::Num4, LookAt(Right)), key(PLAIN, Key::Num5, LookAt(Top)), key(PLAIN, Key::Num6, LookAt(Bottom)),
            ]),
            bind("Wheel, pinch, + −", "Zoom", &[key(PLAIN, Key::Plus, Zoom(1.25)), key(PLAIN, Key::Equals, Zoom(1.25)), key(PLAIN, Key::Minus, Zoom(0.8))]),
            bind("Right drag", "Pan; also Shift + middle drag", &[]),
            bind("Ctrl + arrows", "Pan", &[key(CTRL, LEFT, Pan(-0.1, 0.0)), key(CTRL, RIGHT, Pan(0.1, 0.0)), key(CTRL, UP, Pan(0.0, 0.1)), key(CTRL, DOWN, Pan(0.0, -0.1))]),
            bind("Middle drag", "Orbit; also Alt + drag, or Shift + right drag", &[]),
            bind("Alt + arrows", "Orbit", &[key(ALT, LEFT, Orbit(Y, -5.0)), key(ALT, RIGHT, Orbit(Y, 5.0)), key(ALT, UP, Orbit(X, -5.0)), key(ALT, DOWN, Orbit(X, 5.0))]),
            bind("V", "Three-quarter or straight-on view", &[key(PLAIN, Key::V, SwitchViewpoint)]),
            bind("Double click", "Centre on that point", &[]),
            bind("C", "Pick the point at the view’s centre", &[key(PLAIN, Key::C, PickCentre)]),
            bind("F", "Reset zoom and pan", &[key(PLAIN, Key::F, Fit)]),
            bind("A, B, G, D", "Show the axes, ball, gimbal, grid", &[
                key(PLAIN, Key::A, SwitchAxes), key(PLAIN, Key::B, SwitchBall), key(PLAIN, Key::G, SwitchGimbal), key(PLAIN, Key::D, SwitchGrid),
            ]),
            bind("W, O", "Next shading; orthographic", &[key(PLAIN, Key::W, NextShading), key(PLAIN, Key::O, SwitchProjection)]),
        ]),
        chapter("Text and files", &[
            bind("Ctrl+C, Ctrl+V", "Copy; paste a rotation or a path", &[]),
            bind("Click, drag a number", "Type a value or a sum; adjust it", &[]),
            bind("Wheel, ↑ ↓ on a number", "Step it; Shift: finer", &[]),
            bind("Ctrl+O, Ctrl+L", "Open a file; type its path", &[key(CTRL, Key::O, Open), key(CTRL, Key::L, OpenTyped)]),
            bind("Ctrl + Page Up, Down", "Previous or next model in the folder", &[
                key(CTRL, Key::PageUp, OtherModel(Towards::Back)), key(CTRL, Key::PageDown, OtherModel(Towards::Forward)),
            ]),
            bind("Ctrl+S", "Save the scene; with Shift, under a new name", &[key(CTRL, Key::S, SaveScene), key(CTRL_SHIFT, Key::S, SaveSceneAs)]),
            bind("Ctrl+E", "Export the model", &[key(CTRL, Key::E, ExportModel)]),
            bind("Ctrl+P", "Save a picture; with Shift, show options", &[key(CTRL, Key::P, Screenshot), key(CTRL_SHIFT, Key::P, Show(Dialog::Picture))]),
            bind("Tab, Enter", "Next control; activate it", &[]),
            bind("F1, H, ?", "This help", &[
                key(PLAIN, Key::F1, Show(Dialog::Shortcuts)), key(PLAIN, Key::H, Show(Dialog::Shortcuts)), key(PLAIN, Key::Questionmark, Show(Dialog::Shortcuts)),
            ]),
            bind("F2", "The manual", &[key(PLAIN, Key::F2, Show(Dialog::Manual))]),
            bind("Esc", "Cancel or close", &[key(PLAIN, Key::Escape, Dismiss)]),
            bind("Ctrl+Q", "Quit", &[key(CTRL, Key::Q, Quit)]),
        ]),
    ]
};

pub fn shortcuts() -> impl Iterator<Item = &'static Shortcut> {
    BINDINGS.iter().flat_map(|chapter| chapter.bindings).flat_map(|binding| binding.shortcuts)
}
