//! Raw pointer and key events, turned into actions one by one.
//!
//! egui's own drag responses are not used here: they give one position a frame, and only after a threshold.

use egui::{CursorIcon, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Ui};
use glam::{DAffine3, DVec2};
use trackball_viewer::rotation::{Axis, Form};

use super::commands::Command;
use super::{Chrome, Context, FileTask, Replacing, Request};
use crate::open;
use crate::picture::{ball_place, canvas_area};
use crate::state::{
    Action, AxisLock, CameraAction, DragAction, DragModifiers, Grip, LevelAction, LevelStep, Notice, PasteAction,
    PasteTarget, Space, State, Stroke,
};

/// A press and its release within this many points of each other are a click.
const CLICK_POINTS: f32 = 3.0;
const DOUBLE_CLICK_SECONDS: f64 = 0.4;

/// Finding the face under the pointer takes every triangle. With more than this many, it waits for the pointer to rest.
const LIT_AT_ONCE_UP_TO: usize = 300_000;
const REST_SECONDS: f32 = 0.1;

const ZOOM_PER_NOTCH: f64 = 1.15;
const POINTS_PER_NOTCH: f32 = 40.0;

#[derive(Default)]
pub struct Input {
    keyboard_user: KeyboardUser,
    /// Whether a menu was open at the end of the last frame.
    has_menu: bool,
    modifiers: Modifiers,
    held_axis: Option<Axis>,
    pointer: Option<Pos2>,
    /// The place that levelling has last lit, with the step and the picture that it did so for.
    lit_for: Option<(Pos2, LevelStep, DAffine3)>,
    press: Option<HeldButton>,
    last_click: Option<Click>,
}

/// Who had the keyboard at the end of the last frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum KeyboardUser {
    #[default]
    Viewport,
    /// A button or a slider takes Space, Escape and the arrows, and leaves the other keys.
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

/// The viewport, as a place for the pointer.
#[derive(Clone, Copy)]
struct PointerArea<'a> {
    ui: &'a Ui,
    state: &'a State,
    rect: Rect,
}

impl PointerArea<'_> {
    /// Whether a place is in the viewport, with no popup over it.
    fn is_under(self, at: Pos2) -> bool {
        let is_uncovered = self.ui.ctx().layer_id_at(at).is_none_or(|layer| layer.order == egui::Order::Background);
        self.rect.contains(at) && is_uncovered && self.ui.memory(|memory| memory.top_modal_layer().is_none())
    }

    fn on_ball(self, at: Pos2) -> DVec2 {
        ball_place(canvas_area(self.state, self.rect), at)
    }

    /// The ring at a place, by its angle's place in the readout. In a bare window every drag is the model's.
    fn ring_at(self, at: Pos2, chrome: Chrome) -> Option<usize> {
        if chrome == Chrome::Bare || !self.is_under(at) {
            return None;
        }
        self.state.ring_at(self.on_ball(at)).map(|ring| ring.listed)
    }

    fn zoom(self, factor: f64, at: Pos2) -> Action {
        // Side by side, each view has its own centre.
        let towards = if self.state.is_side_by_side() { DVec2::ZERO } else { self.on_ball(at) };
        Action::Camera(CameraAction::Zoom { factor, towards })
    }
}

impl Input {
    pub fn is_typing(&self) -> bool {
        self.keyboard_user == KeyboardUser::TextField
    }

    /// During a drag, Ctrl snaps and letters choose an axis, so no key is a shortcut.
    fn takes_shortcuts(&self, state: &State) -> bool {
        !self.is_typing() && self.press.is_none() && !state.history().is_in_gesture()
    }

    pub fn react(&mut self, event: &Event, ui: &Ui, rect: Rect, context: &mut Context<'_>) {
        let viewport = PointerArea { ui, state: context.state, rect };
        match *event {
            Event::PointerMoved(at) => self.move_pointer(at, viewport, context),
            Event::PointerGone => self.pointer = None,
            Event::PointerButton { pos, button, pressed: true, modifiers } => {
                self.modifiers = modifiers;
                self.press(button, pos, viewport, context);
            }
            Event::PointerButton { button, pressed: false, .. } => self.release(button, viewport, context),
            Event::MouseWheel { unit, delta, .. } => {
                let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_NOTCH } else { delta.y };
                self.zoom_at_pointer(ZOOM_PER_NOTCH.powf(notches.into()), viewport, context);
            }
            Event::Zoom(factor) => self.zoom_at_pointer(factor.into(), viewport, context),
            Event::Touch { .. } => self.pinch(event, viewport, context),

            Event::Key { key, pressed: true, repeat, modifiers, .. } => {
                self.press_key(key, modifiers, if repeat { Stroke::Repeat } else { Stroke::First }, context);
            }
            Event::Key { key, pressed: false, .. } if axis_of(key) == self.held_axis => self.held_axis = None,
            Event::ModifiersChanged(modifiers) => self.modifiers = modifiers,
            Event::WindowFocused(false) => {
                // The keys' releases will go to another window.
                self.modifiers = Modifiers::NONE;
                self.held_axis = None;
            }
            Event::Copy if self.takes_shortcuts(context.state) => copy_quaternion(ui, context),
            Event::Paste(ref text) if self.takes_shortcuts(context.state) => paste(text.clone(), context),
            _ => {}
        }
    }

    /// Has levelling light what a click would take. That is done once a frame, however often the pointer has moved.
    pub fn hover(&mut self, ui: &Ui, context: &mut Context<'_>) {
        let state = context.state;
        let (Some(levelling), Some(model)) = (state.tool().levelling(), state.loaded_model().model()) else {
            self.lit_for = None;
            return;
        };
        let viewport = PointerArea { ui, state, rect: context.view.rect };
        let is_dragging = self.press.as_ref().is_some_and(|press| press.is_past_click) || state.is_animating();
        let is_resting = ui.input(|input| input.pointer.time_since_last_movement()) >= REST_SECONDS;
        let is_due = model.mesh.element_count() <= LIT_AT_ONCE_UP_TO || is_resting;
        if !is_due {
            ui.ctx().request_repaint_after_secs(REST_SECONDS);
        }
        let place = self.pointer.filter(|&at| viewport.is_under(at) && is_due && !is_dragging);
        let view_from_model = state.view_projection().view_from_world * DAffine3::from_mat3(state.world_from_model());
        let lit_for = place.map(|at| (at, levelling.step(), view_from_model));
        if lit_for != self.lit_for {
            self.lit_for = lit_for;
            context.act(Action::Level(LevelAction::Hover(place.map(|at| viewport.on_ball(at)))));
        }
    }

    /// Notes who has the keyboard for the next frame's events, and shapes the cursor.
    pub fn end_frame(&mut self, ui: &Ui, state: &State, rect: Rect) {
        self.has_menu = egui::Popup::is_any_open(ui.ctx());
        self.keyboard_user = if ui.ctx().text_edit_focused() {
            KeyboardUser::TextField
        } else if ui.memory(|memory| memory.focused().is_some()) {
            KeyboardUser::Widget
        } else {
            KeyboardUser::Viewport
        };
        if !self.pointer.is_some_and(|at| PointerArea { ui, state, rect }.is_under(at)) {
            return;
        }
        match state.pointer().grip() {
            Some(Grip::Pan) => ui.ctx().set_cursor_icon(CursorIcon::Move),
            None if state.tool().levelling().is_some() => ui.ctx().set_cursor_icon(CursorIcon::Crosshair),
            _ if state.pointer().hovered_ring().is_some() => ui.ctx().set_cursor_icon(CursorIcon::Grab),
            _ => {}
        }
    }

    fn press(&mut self, button: PointerButton, at: Pos2, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        // The release of the same button may have been lost with the focus.
        if self.press.take_if(|press| press.button == button).is_some() {
            context.act(Action::Drag(DragAction::End));
        }
        if self.press.is_some() || self.has_menu || !viewport.is_under(at) {
            return;
        }
        let grip = match button {
            PointerButton::Primary if self.modifiers.alt || orbits(context.state) => Grip::Orbit,
            PointerButton::Primary if self.held_axis.is_some() => Grip::Model,
            PointerButton::Primary => viewport.ring_at(at, context.chrome).map_or(Grip::Model, Grip::Ring),
            _ if self.modifiers.shift => Grip::Orbit,
            _ => Grip::Pan,
        };
        self.press = Some(HeldButton { button, at, is_past_click: false });
        viewport.ui.memory_mut(|memory| memory.stop_text_input());
        context.act(Action::Drag(DragAction::Begin { at: viewport.on_ball(at), grip }));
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
        // While levelling, the tremor of a click must not turn the model.
        if press.is_past_click || context.state.tool().levelling().is_none() {
            context.act(Action::Drag(DragAction::Move { to: viewport.on_ball(at), modifiers: self.drag_modifiers() }));
        }
    }

    fn release(&mut self, button: PointerButton, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        let Some(press) = self.press.take_if(|press| press.button == button) else { return };
        context.act(Action::Drag(DragAction::End));
        let earlier_click = self.last_click.take();
        if button != PointerButton::Primary || press.is_past_click || context.state.is_side_by_side() {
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

    /// egui sums up a frame's touches, so only the last of them zooms.
    fn pinch(&mut self, touch: &Event, viewport: PointerArea<'_>, context: &mut Context<'_>) {
        let Some(pinch) = viewport.ui.input(egui::InputState::multi_touch) else { return };
        let is_touch = |event: &&Event| matches!(event, Event::Touch { .. });
        if viewport.ui.input(|input| input.events.iter().rfind(is_touch) != Some(touch)) {
            return;
        }
        // The first of the two fingers must not also turn the model.
        if self.press.take().is_some() {
            context.act(Action::Drag(DragAction::Cancel));
        }
        context.act(viewport.zoom(pinch.zoom_delta.into(), pinch.center_pos));
    }

    fn drag_modifiers(&self) -> DragModifiers {
        let space = if self.modifiers.shift { Space::Body } else { Space::World };
        DragModifiers {
            roll: self.modifiers.shift,
            snap: self.modifiers.command,
            lock: self.held_axis.map(|axis| AxisLock { axis, space }),
        }
    }

    fn press_key(&mut self, key: Key, modifiers: Modifiers, stroke: Stroke, context: &mut Context<'_>) {
        if self.is_typing() {
            return;
        }
        let takes_shortcuts = self.takes_shortcuts(context.state);
        // Ctrl+Z is undo, except in a drag, where Ctrl snaps and Z locks.
        if let Some(axis) = axis_of(key)
            && (!modifiers.command || !takes_shortcuts || self.held_axis == Some(axis))
        {
            self.held_axis = Some(axis);
            return;
        }
        // Escape cancels the drag.
        if !takes_shortcuts && key != Key::Escape {
            return;
        }
        let is_for_widget = self.keyboard_user == KeyboardUser::Widget
            && matches!(
                key,
                Key::Space | Key::Escape | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
            );
        if is_for_widget || self.has_menu || context.memory.prompt.is_some() {
            return;
        }
        // Under a dialog nothing should move unseen, so only the keys that close or change it count.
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

/// Levelling works on a log's model too, and then needs its drags.
fn orbits(state: &State) -> bool {
    state.drag_orbits() && state.tool().levelling().is_none()
}

fn axis_of(key: Key) -> Option<Axis> {
    match key {
        Key::X => Some(Axis::X),
        Key::Y => Some(Axis::Y),
        Key::Z => Some(Axis::Z),
        _ => None,
    }
}

fn copy_quaternion(ui: &Ui, context: &mut Context<'_>) {
    let text = Form::Quaternion.text(context.state.readout(), context.state.convention(), context.settings.unit);
    ui.ctx().copy_text(text.unwrap_or_default());
    context.act(Action::Notify(Notice::info("Copied the quaternion.")));
}

fn paste(text: String, context: &mut Context<'_>) {
    if is_path(&text) {
        context.request(Request::Typed { task: FileTask::Open, text, replacing: Replacing::AskFirst });
    } else {
        context.act(Action::Paste(PasteAction::Read { text, target: PasteTarget::Pose }));
    }
}

/// Whether pasted text names a file, as a file manager's Copy gives it.
fn is_path(text: &str) -> bool {
    let text = text.trim().trim_matches(['"', '\'']);
    if text.starts_with("file://") {
        return true;
    }
    let is_known = |extension: &str| open::extensions().any(|known| known.eq_ignore_ascii_case(extension));
    let has_known_extension = text.rsplit_once('.').is_some_and(|(_, extension)| is_known(extension));
    !text.contains('\n') && (text.starts_with(['/', '~']) || has_known_extension)
}
