//! The panel, the timeline and the viewport's input: `&State` in, actions out. It knows nothing of files or winit.

mod commands;
mod convention;
mod help;
mod input;
mod log_bar;
mod menus;
mod model;
mod numbers;
mod operations;
mod panel;
mod plot;
mod popups;
mod readouts;
mod request;
mod ruler;
mod style;
#[cfg(test)]
mod tests;
mod text_forms;
mod timeline;
mod trackball;

use std::path::PathBuf;

use egui::{Rect, Ui};
pub use request::{FileTask, Prompt, Request};

use self::input::Input;
use crate::picture::{self, Palette, Picture, Purpose};
use crate::render::paint_marks;
use crate::state::{Action, Settings, State, Theme};

/// What the window knows and the state does not.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    /// The name of what is being read or written, and the share that is done.
    pub busy: Option<(String, f32)>,
    pub is_detail_reduced: bool,
    pub can_draw_wireframe: bool,
    pub recent_files: Vec<PathBuf>,
}

/// What the interface remembers that is no part of the state.
#[derive(Default)]
pub struct Memory {
    pub prompt: Option<Prompt>,
    is_help_open: bool,
    /// The stretch of a log that is plotted, if it is not the whole.
    zoomed_span: Option<(f64, f64)>,
    pivot: crate::mesh::write::Pivot,
}

/// What every widget is given.
struct Context<'a> {
    state: &'a State,
    status: &'a Status,
    palette: &'static Palette,
    memory: &'a mut Memory,
    actions: Vec<Action>,
    requests: &'a mut Vec<Request>,
}

impl Context<'_> {
    fn act(&mut self, action: Action) {
        if let Action::SetSettings(settings) = action {
            self.requests.push(Request::Remember(settings));
        }
        self.actions.push(action);
    }

    /// Lets widgets edit a copy of the settings.
    fn edit_settings<R>(&mut self, edit: impl FnOnce(&mut Settings) -> R) -> R {
        let mut settings = self.state.settings;
        let result = edit(&mut settings);
        if settings != self.state.settings {
            self.act(Action::SetSettings(settings));
        }
        result
    }

    /// Makes all that a widget does between a press and its release one step for undo.
    fn as_gesture(&mut self, response: &egui::Response, action: Option<Action>) {
        let is_held = response.is_pointer_button_down_on();
        let was_held = response
            .ctx
            .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(response.id.with("held")), is_held));
        self.actions.extend((is_held && !was_held).then_some(Action::BeginGesture));
        self.actions.extend(action);
        self.actions.extend((was_held && !is_held).then_some(Action::EndGesture));
    }
}

pub struct Interface {
    has_panel: bool,
    pub memory: Memory,
    input: Input,
    /// As the last frame laid it out.
    pub viewport: Option<Rect>,
    styled_as: Option<Theme>,
}

/// Gives a new egui context our fonts and habits.
pub fn prepare(context: &egui::Context) {
    context.set_fonts(crate::render::fonts());
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
}

impl Interface {
    pub fn new(has_panel: bool) -> Self {
        Self { has_panel, memory: Memory::default(), input: Input::default(), viewport: None, styled_as: None }
    }

    /// Call it when the egui context has been replaced.
    pub fn restyle(&mut self) {
        self.styled_as = None;
    }

    /// One pass: input, then widgets, then the picture. Each sees the state that the one before left,
    /// so the numbers and the model are never a frame apart.
    pub fn frame(&mut self, ui: &mut Ui, state: &mut State, status: &Status, requests: &mut Vec<Request>) -> Picture {
        if self.styled_as.replace(state.settings.theme) != Some(state.settings.theme) {
            style::apply(ui, state.settings.theme);
        }
        state.update(Action::Tick { now: ui.input(|input| input.time) });
        // A draft must be taken before the press that ends it moves the model.
        let is_typing = self.input.is_typing;
        if !is_typing {
            self.take_input(ui, state, status, requests);
        }
        let (has_panel, mut viewport) = (self.has_panel, ui.max_rect());
        let has_acted = run(state, status, &mut self.memory, requests, |context| {
            if has_panel {
                panel::show(ui, context);
                timeline::show(ui, context);
            }
            viewport = ui.available_rect_before_wrap();
            popups::show(ui, context, viewport, has_panel);
            help::show(ui, context);
        });
        self.viewport = Some(viewport);
        if is_typing {
            self.take_input(ui, state, status, requests);
        }
        self.input.end_frame(ui, state, viewport);
        if has_acted || is_typing && ui.input(|input| !input.events.is_empty()) {
            ui.ctx().request_repaint();
        }
        if let Some(expiry) = state.notice.as_ref().and_then(|notice| notice.expires_at) {
            ui.ctx().request_repaint_after_secs((expiry - ui.input(|input| input.time)) as f32 + 0.05);
        }
        let picture = picture::compose(state, viewport, Purpose::Window);
        paint_marks(&ui.painter().with_clip_rect(viewport), &picture.marks);
        picture
    }

    fn take_input(&mut self, ui: &Ui, state: &mut State, status: &Status, requests: &mut Vec<Request>) {
        let viewport = self.viewport.unwrap_or(ui.max_rect());
        // Every event counts, in its order, however many came since the last frame.
        for event in ui.input(|input| input.events.clone()) {
            run(state, status, &mut self.memory, requests, |context| {
                self.input.take(&event, ui, context, viewport, self.has_panel)
            });
        }
    }
}

/// Lets widgets look at the state, and then applies their actions. Gives whether there were any.
fn run(
    state: &mut State,
    status: &Status,
    memory: &mut Memory,
    requests: &mut Vec<Request>,
    widgets: impl FnOnce(&mut Context<'_>),
) -> bool {
    let mut context =
        Context { state, status, palette: Palette::of(state.settings.theme), memory, actions: Vec::new(), requests };
    widgets(&mut context);
    let actions = context.actions;
    let has_acted = !actions.is_empty();
    actions.into_iter().for_each(|action| state.update(action));
    has_acted
}
