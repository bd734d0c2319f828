//! Raw pointer and key events, turned into actions one by one.
//!
//! egui's own drag responses are not used here: they give one position a frame, and only after a threshold.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Ui};
use trackball_viewer::rotation::{Axis, Form};

use super::commands::Command;
use super::{Context, FileTask, Request};
use crate::picture::{ball_place, stage_area};
use crate::state::{
    Action, AxisLock, CameraAction, DragAction, DragKeys, Grip, LevelAction, Notice, PasteAction, PasteTarget, Space,
    State,
};

/// A press and its release within this many points of each other are a click.
const CLICK_POINTS: f32 = 3.0;
const DOUBLE_CLICK_SECONDS: f64 = 0.4;

const ZOOM_PER_NOTCH: f64 = 1.15;
const POINTS_PER_NOTCH: f32 = 40.0;

struct Press {
    button: PointerButton,
    at: Pos2,
    has_moved: bool,
}

#[derive(Default)]
pub struct Input {
    /// A text field had the keyboard at the end of the last frame.
    pub is_typing: bool,
    /// So had any widget, or a menu was open.
    has_focus: bool,
    has_menu: bool,
    modifiers: Modifiers,
    held_axis: Option<Axis>,
    pointer: Option<Pos2>,
    press: Option<Press>,
    last_click: Option<(Pos2, f64)>,
}

impl Input {
    pub fn end_frame(&mut self, ui: &Ui, state: &State, viewport: Rect) {
        self.is_typing = ui.ctx().text_edit_focused();
        self.has_focus = ui.memory(|memory| memory.focused().is_some());
        self.has_menu = egui::Popup::is_any_open(ui.ctx());
        if self.pointer.is_some_and(|at| is_in_view(ui, viewport, at)) {
            match (&state.drag, state.hovered_ring, &state.levelling) {
                (Some(drag), ..) if drag.grip == Grip::Pan => ui.ctx().set_cursor_icon(egui::CursorIcon::Move),
                (None, _, Some(_)) => ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair),
                (_, Some(_), _) => ui.ctx().set_cursor_icon(egui::CursorIcon::Grab),
                _ => {}
            }
        }
    }

    pub fn take(&mut self, event: &Event, ui: &Ui, context: &mut Context<'_>, viewport: Rect, can_grab_rings: bool) {
        let state = context.state;
        let area = stage_area(state, viewport);
        let place = |at: Pos2| ball_place(area, at);
        let pointer_in_view = self.pointer.filter(|&at| is_in_view(ui, viewport, at));
        // Side by side, each view has its own centre.
        let zoom = |factor: f64, at: Pos2| {
            Action::Camera(CameraAction::Zoom {
                factor,
                towards: if state.is_side_by_side() { glam::DVec2::ZERO } else { place(at) },
            })
        };
        let ring_at = |at: Pos2| {
            state.ring_at(place(at)).filter(|_| can_grab_rings && is_in_view(ui, viewport, at)).map(|ring| ring.listed)
        };

        match *event {
            Event::ModifiersChanged(modifiers) => self.modifiers = modifiers,
            Event::WindowFocused(false) => (self.modifiers, self.held_axis) = (Modifiers::NONE, None),
            Event::PointerMoved(at) => {
                self.pointer = Some(at);
                match &mut self.press {
                    Some(press) => {
                        press.has_moved |= press.at.distance(at) > CLICK_POINTS;
                        // While levelling, the tremor of a click must not turn the model.
                        if press.has_moved || state.levelling.is_none() {
                            context.act(Action::Drag(DragAction::Move { to: place(at), keys: self.drag_keys() }));
                        }
                    }
                    None if ring_at(at) != state.hovered_ring => {
                        context.act(Action::Drag(DragAction::HoverRing(ring_at(at))))
                    }
                    None => {}
                }
            }
            Event::PointerButton { pos, button, pressed: true, modifiers } => {
                self.modifiers = modifiers;
                // The release of the same button may have been lost with the focus.
                if self.press.take_if(|press| press.button == button).is_some() {
                    context.act(Action::Drag(DragAction::End));
                }
                if self.press.is_none() && !self.has_menu && is_in_view(ui, viewport, pos) {
                    let grip = match button {
                        PointerButton::Primary if modifiers.alt || state.is_side_by_side() => Grip::Orbit,
                        PointerButton::Primary => {
                            ring_at(pos).filter(|_| self.held_axis.is_none()).map_or(Grip::Model, Grip::Ring)
                        }
                        _ if modifiers.shift => Grip::Orbit,
                        _ => Grip::Pan,
                    };
                    self.press = Some(Press { button, at: pos, has_moved: false });
                    ui.memory_mut(|memory| memory.stop_text_input());
                    context.act(Action::Drag(DragAction::Begin { at: place(pos), grip }));
                }
            }
            Event::PointerButton { button, pressed: false, .. } => {
                let Some(press) = self.press.take_if(|press| press.button == button) else { return };
                context.act(Action::Drag(DragAction::End));
                let now = ui.input(|input| input.time);
                let is_click = button == PointerButton::Primary && !press.has_moved && !state.is_side_by_side();
                let before = std::mem::replace(&mut self.last_click, is_click.then_some((press.at, now)));
                if is_click && state.levelling.is_some() {
                    context.act(Action::Level(LevelAction::Click(place(press.at))));
                } else if is_click
                    && before.is_some_and(|(at, time)| {
                        now - time < DOUBLE_CLICK_SECONDS && at.distance(press.at) <= CLICK_POINTS
                    })
                {
                    context.act(Action::Camera(CameraAction::Focus(place(press.at))));
                }
            }
            Event::MouseWheel { unit, delta, .. } => {
                let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_NOTCH } else { delta.y };
                context.actions.extend(pointer_in_view.map(|at| zoom(ZOOM_PER_NOTCH.powf(notches.into()), at)));
            }
            Event::Zoom(factor) => context.actions.extend(pointer_in_view.map(|at| zoom(factor.into(), at))),
            Event::Touch { .. } => {
                // Two fingers on a screen pinch; the first of them must not also turn the model.
                if let Some(touch) = ui.input(egui::InputState::multi_touch).filter(|_| {
                    ui.input(|input| {
                        input.events.iter().rfind(|each| matches!(each, Event::Touch { .. })) == Some(event)
                    })
                }) {
                    context.actions.extend(self.press.take().map(|_| Action::Drag(DragAction::Cancel)));
                    context.act(zoom(touch.zoom_delta.into(), touch.center_pos));
                }
            }
            Event::Key { key, pressed, repeat, modifiers, .. } => self.key(context, key, pressed, repeat, modifiers),
            Event::Copy if !self.is_typing => {
                ui.ctx().copy_text(
                    Form::Quaternion.text(state.readout(), state.convention(), state.settings.unit).unwrap_or_default(),
                );
                context.act(Action::Notify(Notice::info("Copied the quaternion.")));
            }
            Event::Paste(ref text) if !self.is_typing && is_path(text) => {
                context.requests.push(Request::Typed { task: FileTask::Open, text: text.clone(), may_replace: false });
            }
            Event::Paste(ref text) if !self.is_typing => {
                context.act(Action::Paste(PasteAction::Read { text: text.clone(), target: PasteTarget::Pose }))
            }
            _ => {}
        }
    }

    fn drag_keys(&self) -> DragKeys {
        let space = if self.modifiers.shift { Space::Body } else { Space::World };
        DragKeys {
            roll: self.modifiers.shift,
            snap: self.modifiers.command,
            lock: self.held_axis.map(|axis| AxisLock { axis, space }),
        }
    }

    fn key(&mut self, context: &mut Context<'_>, key: Key, is_down: bool, is_repeat: bool, modifiers: Modifiers) {
        if let Some(axis) =
            [Key::X, Key::Y, Key::Z].into_iter().position(|each| each == key).map(|index| Axis::ALL[index])
        {
            if is_down && !self.is_typing && (!modifiers.command || self.press.is_some()) {
                return self.held_axis = Some(axis);
            }
            self.held_axis.take_if(|held| *held == axis);
        }
        let is_for_widget = self.has_focus
            && matches!(
                key,
                Key::Space | Key::Escape | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
            );
        let is_covered = self.has_menu || context.memory.prompt.is_some();
        if !is_down || self.is_typing || is_for_widget || is_covered {
            return;
        }
        match Command::of(key, modifiers) {
            Some(Command::Dismiss) if context.memory.is_help_open => context.memory.is_help_open = false,
            Some(command) if !is_repeat || command.repeats() => context.run(command, is_repeat),
            _ => {}
        }
    }
}

/// Whether a place is in the viewport, with no popup over it.
fn is_in_view(ui: &Ui, viewport: Rect, at: Pos2) -> bool {
    let is_free = ui.ctx().layer_id_at(at).is_none_or(|layer| layer.order == egui::Order::Background);
    viewport.contains(at) && is_free && ui.memory(|memory| memory.top_modal_layer().is_none())
}

/// Whether pasted text names a file, as a file manager's Copy gives it.
fn is_path(text: &str) -> bool {
    let text = text.trim().trim_matches(['"', '\'']);
    let extension = text.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
    let mut known = crate::mesh::EXTENSIONS.iter().chain(&crate::log::EXTENSIONS).chain(&["json"]);
    text.starts_with("file://")
        || (!text.contains('\n') && (text.starts_with(['/', '~']) || known.any(|known| *known == extension)))
}
