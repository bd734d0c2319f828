//! Raw pointer and key events, turned into actions one by one.
//!
//! egui's drag responses are not used here: they report one position per frame, and only after a threshold.

mod drag_keys;

use egui::{CursorIcon, Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, Rect, Ui};
use glam::{DAffine3, DVec2};
use trackball_rotation::Axis;

use self::drag_keys::{axis_of, character_on, drag_key_of};
use super::commands::Command;
use super::{Chrome, Context, FileTask, Replacing, Request, readouts};
use crate::open;
use crate::picture::{ball_position, canvas_area};
use crate::state::{
    Action, AngleKey, CameraAction, Constraint, DragAction, DragKey, DragModifiers, Grip, LevelAction, LevelStep,
    PasteAction, PasteTarget, State, Stroke,
};

/// A press and its release within this many points of each other are a click.
const CLICK_POINTS: f32 = 3.0;
const DOUBLE_CLICK_SECONDS: f64 = 0.4;

/// Picking the hovered face tests every triangle. Above this count, picking waits until the pointer is still.
const MAX_ELEMENTS_FOR_INSTANT_HOVER: usize = 300_000;
const REST_SECONDS: f32 = 0.1;

const ZOOM_PER_NOTCH: f64 = 1.15;
const POINTS_PER_NOTCH: f32 = 40.0;

#[derive(Default)]
pub struct Input {
    keyboard_focus: KeyboardFocus,
    /// Whether a menu was open at the end of the last frame.
    has_menu: bool,
    modifiers: Modifiers,
    /// The axis whose key is down. A drag that begins meanwhile starts constrained to it.
    held_axis: Option<Axis>,
    /// The key that was pressed last, by its position on the keyboard.
    last_key: Option<Key>,
    pointer: Option<Pos2>,
    /// The pointer position, levelling step and model-view transform for which the hover highlight was last computed.
    /// Picking runs again only when one of them changes.
    last_hover: Option<(Pos2, LevelStep, DAffine3)>,
    press: Option<HeldButton>,
    last_click: Option<Click>,
}

/// What had keyboard focus at the end of the last frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum KeyboardFocus {
    #[default]
    Viewport,
    /// A button or a slider has focus. It consumes Space, Escape and the arrow keys, and other keys still work as
    /// shortcuts.
    Widget,
    TextField,
}

struct HeldButton {
    button: PointerButton,
    at: Pos2,
    is_past_click: bool,
}

#[derive(Clone, Copy)]
struct Click {
    at: Pos2,
    time_s: f64,
}

/// The viewport, for hit-testing the pointer.
#[derive(Clone, Copy)]
struct PointerArea<'a> {
    ui: &'a Ui,
    state: &'a State,
    rect: Rect,
}

impl PointerArea<'_> {
    /// Whether a position is in the viewport, with no popup over it.
    fn is_under(self, at: Pos2) -> bool {
        let is_uncovered = self.ui.ctx().layer_id_at(at).is_none_or(|layer| layer.order == egui::Order::Background);
        self.rect.contains(at) && is_uncovered && self.ui.memory(|memory| memory.top_modal_layer().is_none())
    }

    fn on_ball(self, at: Pos2) -> DVec2 {
        ball_position(canvas_area(self.state, self.rect), at)
    }

    /// Returns the axis of the ring at a screen position. Rings cannot be dragged under `Chrome::Bare`.
    fn ring_at(self, at: Pos2, chrome: Chrome) -> Option<Constraint> {
        if chrome == Chrome::Bare || !self.is_under(at) {
            return None;
        }
        self.state.ring_at(self.on_ball(at))
    }

    fn zoom(self, factor: f64, at: Pos2) -> Action {
        // With views side by side, zoom about each view's own centre instead of the pointer.
        let towards = if self.state.workspace().is_side_by_side() { DVec2::ZERO } else { self.on_ball(at) };
        Action::Camera(CameraAction::Zoom { factor, towards })
    }
}

impl Input {
    pub fn is_typing(&self) -> bool {
        self.keyboard_focus == KeyboardFocus::TextField
    }

    /// Whether key presses act as shortcuts. They do not while typing, nor during a drag, where they constrain it
    /// or type its angle.
    fn takes_shortcuts(&self, state: &State) -> bool {
        !self.is_typing() && self.press.is_none() && !state.workspace().history.is_in_gesture()
    }

    pub fn react(&mut self, event: &Event, ui: &Ui, rect: Rect, context: &mut Context<'_>) {
        let viewport = PointerArea { ui, state: context.state, rect };
        match *event {
            Event::PointerMoved(at) => self.move_pointer(at, viewport, context),
            Event::PointerGone => {
                self.pointer = None;
                context.act(Action::Drag(DragAction::HoverRing(None)));
            }
            Event::PointerButton { pos, button, pressed: true, modifiers } => {
                self.modifiers = modifiers;
                self.press(button, pos, viewport, context);
            }
            Event::PointerButton { button, pressed: false, .. } => self.release(button, viewport, context),
            // A touchpad goes on scrolling after the fingers lift, which would zoom far past where they stopped.
            Event::MouseWheel { unit, delta, source, .. } if source != MouseWheelSource::Momentum => {
                let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_NOTCH } else { delta.y };
                self.zoom_at_pointer(ZOOM_PER_NOTCH.powf(notches.into()), viewport, context);
            }
            Event::Zoom(factor) => self.zoom_at_pointer(factor.into(), viewport, context),
            Event::Touch { .. } => self.pinch(event, viewport, context),

            Event::Key { key, physical_key, pressed: true, repeat, modifiers, .. } => {
                self.last_key = physical_key.or(Some(key));
                self.press_key(key, modifiers, if repeat { Stroke::Repeat } else { Stroke::First }, context);
            }
            // Shift may still be held for a fine drag, so a symbol such as `!` stands for the digit on its key.
            Event::Text(ref text) if !self.is_typing() => {
                let typed = text.parse().ok().and_then(AngleKey::of);
                if let Some(key) = typed.or(self.last_key.and_then(character_on)) {
                    self.send_drag_key(DragKey::Angle(key), context);
                }
            }
            Event::Key { key, pressed: false, .. } if axis_of(key) == self.held_axis => self.held_axis = None,
            // egui reports Ctrl+X only as this event, and does not mark its repeats.
            Event::Cut if self.press.is_some() && self.modifiers.command && self.held_axis != Some(Axis::X) => {
                self.press_key(Key::X, self.modifiers, Stroke::First, context);
            }
            Event::ModifiersChanged(modifiers) => {
                // Releasing Ctrl waits for the next move, so that letting go of it just before the button keeps the snap.
                if modifiers.command
                    && !self.modifiers.command
                    && self.press.as_ref().is_some_and(|press| press.is_past_click)
                {
                    context.act(Action::Drag(DragAction::Key(DragKey::Snap)));
                }
                self.modifiers = modifiers;
            }
            Event::WindowFocused(false) => {
                // The key release events will go to another window, so treat all keys as released.
                self.modifiers = Modifiers::NONE;
                self.held_axis = None;
            }
            Event::Copy if self.takes_shortcuts(context.state) => readouts::copy_quaternion(ui, context),
            Event::Paste(ref text) if self.takes_shortcuts(context.state) => paste(text.clone(), context),
            _ => {}
        }
    }

    /// While the levelling tool is active, highlights the face, edge or point that a click would pick. Runs once per
    /// frame, however often the pointer moved.
    pub fn hover(&mut self, ui: &Ui, context: &mut Context<'_>) {
        let state = context.state;
        let (Some(levelling), Some(model)) = (state.tool().levelling(), state.loaded_model().model()) else {
            self.last_hover = None;
            return;
        };
        let viewport = PointerArea { ui, state, rect: context.view.rect };
        let is_dragging = self.press.as_ref().is_some_and(|press| press.is_past_click) || state.is_animating();
        let is_resting = ui.input(|input| input.pointer.time_since_last_movement()) >= REST_SECONDS;
        let is_due = model.mesh.element_count() <= MAX_ELEMENTS_FOR_INSTANT_HOVER || is_resting;
        if !is_due {
            ui.ctx().request_repaint_after_secs(REST_SECONDS);
        }
        let position = self.pointer.filter(|&at| viewport.is_under(at) && is_due && !is_dragging);
        let view_from_model = state.view_projection().view_from_world * state.drawn_from_model();
        let last_hover = position.map(|at| (at, levelling.step(), view_from_model));
        if last_hover != self.last_hover {
            self.last_hover = last_hover;
            context.act(Action::Level(LevelAction::Hover(position.map(|at| viewport.on_ball(at)))));
        }
    }

    /// Records what has keyboard focus, for the next frame's events, and sets the cursor icon.
    pub fn end_frame(&mut self, ui: &Ui, state: &State, rect: Rect) {
        self.has_menu = egui::Popup::is_any_open(ui.ctx());
        self.keyboard_focus = if ui.ctx().text_edit_focused() {
            KeyboardFocus::TextField
        } else if ui.memory(|memory| memory.focused().is_some()) {
            KeyboardFocus::Widget
        } else {
            KeyboardFocus::Viewport
        };
        if !self.pointer.is_some_and(|at| PointerArea { ui, state, rect }.is_under(at)) {
            return;
        }
        match state.pointer().grip() {
            Some(Grip::Pan) => ui.ctx().set_cursor_icon(CursorIcon::Move),
            Some(Grip::Ring) => ui.ctx().set_cursor_icon(CursorIcon::Grabbing),
            Some(Grip::LookAt) => ui.ctx().set_cursor_icon(CursorIcon::Crosshair),
            None if is_picking(state) => ui.ctx().set_cursor_icon(CursorIcon::Crosshair),
            _ if state.pointer().hovered_ring().is_some() => ui.ctx().set_cursor_icon(CursorIcon::Grab),
            _ => {}
        }
    }

    fn press(&mut self, button: PointerButton, at: Pos2, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        // The previous release of this button may have been lost when the window lost focus.
        if self.press.take_if(|press| press.button == button).is_some() {
            context.act(Action::Drag(DragAction::End));
        }
        let cancels =
            |press: &mut HeldButton| (press.button, button) == (PointerButton::Primary, PointerButton::Secondary);
        if self.press.take_if(cancels).is_some() {
            return context.act(Action::Drag(DragAction::Cancel));
        }
        if self.press.is_some() || self.has_menu || !viewport.is_under(at) {
            return;
        }
        let grip = match button {
            PointerButton::Primary if self.modifiers.alt || orbits(context.state) => Grip::Orbit,
            PointerButton::Primary if context.state.tool().is_look_at() => Grip::LookAt,
            PointerButton::Primary if viewport.ring_at(at, context.chrome).is_some() => Grip::Ring,
            PointerButton::Primary => Grip::Model,
            PointerButton::Middle if self.modifiers.shift => Grip::Pan,
            PointerButton::Middle => Grip::Orbit,
            _ if self.modifiers.shift => Grip::Orbit,
            _ => Grip::Pan,
        };
        self.press = Some(HeldButton { button, at, is_past_click: grip == Grip::LookAt });
        viewport.ui.memory_mut(|memory| memory.stop_text_input());
        context.act(Action::Drag(DragAction::Begin { at: viewport.on_ball(at), grip }));
        if let Some(axis) = self.held_axis {
            self.send_drag_key(DragKey::Axis(axis), context);
        }
    }

    fn send_drag_key(&mut self, key: DragKey, context: &mut Context<'_>) {
        if let Some(press) = &mut self.press {
            press.is_past_click = true;
            context.act(Action::Drag(DragAction::Key(key)));
        }
    }

    fn move_pointer(&mut self, at: Pos2, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        self.pointer = Some(at);
        let Some(press) = &mut self.press else {
            let ring = viewport.ring_at(at, context.chrome);
            if ring != context.state.pointer().hovered_ring() {
                context.act(Action::Drag(DragAction::HoverRing(ring)));
            }
            return;
        };
        press.is_past_click |= press.at.distance(at) > CLICK_POINTS;
        context.memory.has_dragged |= press.is_past_click;
        // While levelling, slight movement during a click must not rotate the model.
        if press.is_past_click || context.state.tool().levelling().is_none() {
            context.act(Action::Drag(DragAction::Move { to: viewport.on_ball(at), modifiers: self.drag_modifiers() }));
        }
    }

    fn release(&mut self, button: PointerButton, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        let Some(press) = self.press.take_if(|press| press.button == button) else { return };
        context.act(Action::Drag(DragAction::End));
        let earlier_click = self.last_click.take();
        if button != PointerButton::Primary || press.is_past_click || context.state.workspace().is_side_by_side() {
            return;
        }
        let click = Click { at: press.at, time_s: viewport.ui.input(|input| input.time) };
        self.last_click = Some(click);
        if context.state.tool().levelling().is_some() {
            context.act(Action::Level(LevelAction::Click(viewport.on_ball(click.at))));
        } else if earlier_click.is_some_and(|earlier| click.doubles(earlier)) {
            context.act(Action::Camera(CameraAction::Focus(viewport.on_ball(click.at))));
        }
    }

    fn zoom_at_pointer(&self, factor: f64, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        if let Some(at) = self.pointer
            && viewport.is_under(at)
        {
            context.act(viewport.zoom(factor, at));
        }
    }

    /// Zooms for a two-finger pinch. egui combines all of a frame's touches into one zoom, so it is applied only for
    /// the frame's last touch event.
    fn pinch(&mut self, touch: &Event, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        let Some(pinch) = viewport.ui.input(egui::InputState::multi_touch) else { return };
        let is_touch = |event: &&Event| matches!(event, Event::Touch { .. });
        if viewport.ui.input(|input| input.events.iter().rfind(is_touch) != Some(touch)) {
            return;
        }
        // Cancel the drag that the first finger began, so that a pinch does not also rotate the model.
        if self.press.take().is_some() {
            context.act(Action::Drag(DragAction::Cancel));
        }
        context.act(viewport.zoom(pinch.zoom_delta.into(), pinch.center_pos));
    }

    fn drag_modifiers(&self) -> DragModifiers {
        DragModifiers { fine: self.modifiers.shift, snap: self.modifiers.command }
    }

    fn press_key(&mut self, key: Key, modifiers: Modifiers, stroke: Stroke, context: &mut Context<'_>) {
        if self.is_typing() {
            return;
        }
        let takes_shortcuts = self.takes_shortcuts(context.state);
        // With Ctrl, Y and Z are shortcuts, except during a drag, where Ctrl means snapping.
        if let Some(axis) = axis_of(key)
            && (!modifiers.command || !takes_shortcuts)
        {
            self.held_axis = Some(axis);
        }
        if self.press.is_some() && stroke == Stroke::First {
            if let Some(drag_key) = drag_key_of(key) {
                self.send_drag_key(drag_key, context);
            } else if let Some(character) = character_on(key)
                && modifiers.command
            {
                // egui sends no text while Ctrl is held.
                self.send_drag_key(DragKey::Angle(character), context);
            } else if key == Key::Enter {
                self.press = None;
                context.act(Action::Drag(DragAction::End));
            }
        }
        // Escape is the only shortcut that works during a drag, which it cancels.
        if !takes_shortcuts && key != Key::Escape {
            return;
        }
        let is_for_widget = self.keyboard_focus == KeyboardFocus::Widget
            && matches!(
                key,
                Key::Space | Key::Escape | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
            );
        if is_for_widget || self.has_menu || context.memory.prompt.is_some() {
            return;
        }
        // While a dialog is open, only keys that close it, switch dialogs or quit work, so that nothing changes unseen
        // behind it.
        let reaches = |command: Command| {
            context.memory.dialog.is_none() || matches!(command, Command::Show(_) | Command::Dismiss | Command::Quit)
        };
        if let Some(command) = Command::of(key, modifiers)
            && reaches(command)
            && (stroke == Stroke::First || command.repeats())
        {
            command.run(context, stroke);
        }
    }
}

impl Click {
    fn doubles(self, earlier: Self) -> bool {
        self.time_s - earlier.time_s < DOUBLE_CLICK_SECONDS && self.at.distance(earlier.at) <= CLICK_POINTS
    }
}

/// Whether a tool is waiting for a click in the viewport.
fn is_picking(state: &State) -> bool {
    state.tool().levelling().is_some() || state.tool().is_look_at()
}

/// Whether dragging with the left button orbits the camera instead of rotating the model. It never does while a tool is
/// waiting for a click, even when a log is open.
fn orbits(state: &State) -> bool {
    state.workspace().drag_orbits() && !is_picking(state)
}

fn paste(text: String, context: &mut Context<'_>) {
    if is_path(&text) {
        context.request(Request::Typed { task: FileTask::Open, text, replacing: Replacing::AskFirst });
    } else {
        context.act(Action::Paste(PasteAction::Read { text, target: PasteTarget::Pose }));
    }
}

/// Whether pasted text is a file path, such as a file manager copies.
fn is_path(text: &str) -> bool {
    let text = text.trim().trim_matches(['"', '\'']);
    if text.starts_with("file://") {
        return true;
    }
    let is_known = |extension: &str| open::extensions().any(|known| known.eq_ignore_ascii_case(extension));
    let has_known_extension = text.rsplit_once('.').is_some_and(|(_, extension)| is_known(extension));
    !text.contains('\n') && (text.starts_with(['/', '~']) || has_known_extension)
}
