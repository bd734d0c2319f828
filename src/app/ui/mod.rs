//! The user interface: the panel, the timeline and the viewport's input. It reads `&State`, and returns actions and
//! requests. It changes no state itself, reads and writes no file, and does not depend on winit.

mod build_up;
mod commands;
mod context;
mod convention;
mod dialog;
mod drag_settings;
mod help;
mod hints;
mod input;
mod inquiry;
mod lesson;
mod lesson_buttons;
mod levelling;
mod menus;
mod messages;
mod model;
mod model_axes;
mod model_size;
mod numbers;
mod panel;
mod pickers;
mod picture_dialog;
mod prompt;
mod questions;
mod readouts;
mod request;
mod save_choices;
mod style;
#[cfg(test)]
mod tests;
mod text_forms;
mod timeline;
mod toolbar;
mod view_size;
mod widgets;

pub use context::{Busy, Output, Status, Work};
use egui::{Rect, Ui, Vec2, vec2};
pub use prompt::{Listing, PathRejection, Prompt};
pub use request::{FileTask, Replacing, Request, SaveTask};

use self::context::{Context, Memory};
use self::dialog::Dialog;
use self::input::Input;
use self::view_size::ViewSize;
use crate::picture::{self, Picture, Purpose};
use crate::render::paint_marks;
use crate::state::{Action, State, Theme};

/// The smallest window that fits every control. The text size is limited so that the window, measured in scaled points,
/// is at least this large.
pub const MIN_WINDOW_POINTS: Vec2 = vec2(640.0, 480.0);

/// What the window shows besides the viewport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chrome {
    /// The menus and the toolbar, and the panel and the timeline unless they are hidden.
    Full,
    /// Only the viewport. Gimbal rings and messages do not capture the pointer, so they never intercept a drag.
    Bare,
}

pub struct Interface {
    chrome: Chrome,
    memory: Memory,
    input: Input,
    viewport: Option<Rect>,
    styled_as: Option<Theme>,
}

/// Sets our fonts and options on a new egui context.
pub fn prepare(context: &egui::Context) {
    context.set_fonts(crate::render::fonts());
    context.options_mut(|options| {
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
        // Disable egui's own zoom shortcuts, because text size is one of our settings and has our own shortcuts.
        options.zoom_with_keyboard = false;
    });
}

fn max_text_percent(context: &egui::Context) -> u16 {
    let window_points = context.content_rect().size() * context.zoom_factor();
    // Whole percents and a small margin keep rounding errors from changing the result every frame.
    (100.0 * (window_points / MIN_WINDOW_POINTS).min_elem() + 0.3).max(100.0) as u16
}

impl Interface {
    pub fn new(chrome: Chrome) -> Self {
        Self { chrome, memory: Memory::default(), input: Input::default(), viewport: None, styled_as: None }
    }

    pub fn chrome(&self) -> Chrome {
        self.chrome
    }

    /// The viewport as the last frame laid it out, in points.
    #[cfg(test)]
    pub fn viewport(&self) -> Option<Rect> {
        self.viewport
    }

    /// Whether a text field had keyboard focus at the end of the last frame.
    pub fn is_typing(&self) -> bool {
        self.input.is_typing()
    }

    /// Shows in the file prompt, if one is open, why the entered path was rejected.
    pub fn object(&mut self, rejection: PathRejection) {
        if let Some(prompt) = &mut self.memory.prompt {
            prompt.rejection = Some(rejection);
        }
    }

    pub fn show_prompt(&mut self, prompt: Prompt) {
        self.memory.prompt = Some(prompt);
    }

    /// Passes the contents of a folder to the file prompt that requested them.
    pub fn take_listing(&mut self, listing: Listing) {
        if let Some(prompt) = &mut self.memory.prompt {
            prompt.take_listing(listing);
        }
    }

    fn view_size(&self, ui: &Ui) -> ViewSize {
        let rect = self.viewport.unwrap_or(ui.max_rect());
        ViewSize {
            rect,
            pixels_per_point: ui.pixels_per_point(),
            text_scale: ui.ctx().zoom_factor(),
            max_text_percent: max_text_percent(ui.ctx()),
        }
    }

    /// Translates one pointer or key event into actions and requests.
    pub fn react(&mut self, event: &egui::Event, ui: &Ui, state: &State, status: &Status) -> Output {
        let view = self.view_size(ui);
        let mut context = Context::new(state, status, self.chrome, &mut self.memory, view);
        self.input.react(event, ui, view.rect, &mut context);
        context.output
    }

    /// Draws the widgets, and returns the user's actions and requests.
    pub fn widgets(&mut self, ui: &mut Ui, state: &State, status: &Status) -> Output {
        let theme = state.settings().theme;
        if self.styled_as != Some(theme) {
            style::apply(ui, theme);
            self.styled_as = Some(theme);
        }
        let view = self.view_size(ui);
        ui.ctx().set_zoom_factor(f32::from(state.settings().text_percent.min(view.max_text_percent)) / 100.0);
        let mut context = Context::new(state, status, self.chrome, &mut self.memory, view);
        context.memory.controls.clear();
        if self.chrome == Chrome::Full {
            menus::show(ui, &mut context);
            if !context.memory.is_panel_hidden {
                panel::show(ui, &mut context);
            }
            timeline::show(ui, &mut context);
        }
        let viewport = ui.available_rect_before_wrap();
        if self.viewport.replace(viewport) != Some(viewport) {
            // The panel was laid out with the previous frame's viewport size, so draw another frame.
            ui.ctx().request_repaint();
        }
        if self.chrome == Chrome::Full {
            toolbar::show(ui, &mut context, viewport);
            lesson::show_corner_close_button(ui, &mut context, viewport);
            model_axes::show_line(ui, &mut context, viewport);
            timeline::show_log_card(ui, &mut context, viewport);
            hints::show(ui, &mut context, viewport);
        }
        messages::show(ui, &mut context, viewport);
        questions::show(ui, &mut context, viewport);
        prompt::show(ui, &mut context);
        dialog::show(ui, &mut context);
        self.input.hover(ui, &mut context);
        // End the undo gesture here if no button is down, since a widget that was hidden during a drag cannot end it.
        let is_held = state.pointer().grip().is_some() || ui.input(|input| input.pointer.any_down());
        if state.workspace().history.is_in_gesture() && !is_held {
            context.act(Action::EndGesture);
        }
        context.output
    }

    /// Ends a frame: paints the picture's 2D marks, and returns the picture for the renderer to draw the rest.
    pub fn finish(&mut self, ui: &Ui, state: &State) -> Picture {
        let viewport = self.viewport.unwrap_or(ui.max_rect());
        self.input.end_frame(ui, state, viewport);
        let picture = picture::compose(state, viewport, Purpose::Window { controls: &self.memory.controls });
        paint_marks(&ui.painter().with_clip_rect(viewport), &picture.marks);
        picture
    }
}
