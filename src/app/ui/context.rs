//! The context passed to every widget: the state to read, and the output for its actions and requests.

use std::path::PathBuf;

use trackball_rotation::{Convention, Form};

use super::help::manual::Page;
use super::picture_dialog::PictureOptions;
use super::timeline::LogCard;
use super::view_size::ViewSize;
use super::{Chrome, Dialog, Prompt, Request};
use crate::picture::Palette;
use crate::state::{Action, Guides, Setting, Settings, State, TimelineAction, TimelineSettings};

/// Information from the window layer that is not part of `State`, such as file progress and the graphics adapter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub busy: Option<Busy>,
    pub is_detail_reduced: bool,
    /// Whether the model was simplified to fit in GPU memory. If so, detail is reduced even while the model is not
    /// moving.
    pub is_memory_limited: bool,
    pub can_draw_wireframe: bool,
    pub is_full_screen: bool,
    /// The name of the graphics adapter and of its graphics API.
    pub adapter: String,
    pub driver: String,
    /// The name of each adapter that was skipped, with the reason.
    pub failed_adapters: Vec<String>,
    pub recent_files: Vec<PathBuf>,
    /// The file that a live stream is being recorded to, and the number of samples written.
    pub recording: Option<(PathBuf, usize)>,
}

/// A slow operation that is in progress, and that the user can cancel.
#[derive(Clone, Debug, PartialEq)]
pub struct Busy {
    /// A description of the work, such as "Opening part.stl".
    pub doing: String,
    pub work: Work,
    /// Progress, from 0 to 1.
    pub fraction: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Opening,
    /// One of the state's large computations, such as aligning two logs.
    Computing,
    /// Drawing a picture or a GIF. This runs in the background, so `Esc` does not cancel it.
    Drawing,
}

/// The result of the user's input. Actions change the `State`, and requests ask the window layer for I/O.
#[derive(Default)]
pub struct Output {
    pub actions: Vec<Action>,
    pub requests: Vec<Request>,
}

/// UI state that several widgets share. State that only one widget needs is a `Remembered` constant in that widget's
/// module.
#[derive(Default)]
pub struct Memory {
    pub prompt: Option<Prompt>,
    pub dialog: Option<Dialog>,
    pub manual_page: Page,
    pub picture: PictureOptions,
    pub is_panel_hidden: bool,
    /// The rectangles of the controls that lie over the viewport in this frame. Labels in the picture avoid them.
    pub controls: Vec<egui::Rect>,
    /// Whether the user has dragged in the viewport, and so needs no hint to do that.
    pub has_dragged: bool,
    pub log_card: Option<LogCard>,
}

/// What the wheel does over a number that is not being typed into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wheel {
    StepsNumbers,
    /// The number is in a part of the panel that scrolls. It must not change as it passes under the pointer.
    Scrolls,
}

pub struct Context<'a> {
    pub state: &'a State,
    /// A copy of `state.settings()`, computed once.
    pub settings: Settings,
    pub status: &'a Status,
    pub chrome: Chrome,
    pub palette: &'static Palette,
    pub memory: &'a mut Memory,
    pub view: ViewSize,
    /// The visual aids to draw in the 3D view, such as the rotation axis. Each open panel section sets the ones it
    /// needs.
    pub guides: Guides,
    pub wheel: Wheel,
    pub output: Output,
}

impl<'a> Context<'a> {
    pub fn new(state: &'a State, status: &'a Status, chrome: Chrome, memory: &'a mut Memory, view: ViewSize) -> Self {
        let settings = state.settings();
        let palette = Palette::of(settings.theme);
        Self {
            state,
            settings,
            status,
            chrome,
            palette,
            memory,
            view,
            guides: Guides::default(),
            wheel: Wheel::StepsNumbers,
            output: Output::default(),
        }
    }

    pub fn act(&mut self, action: Action) {
        self.output.actions.push(action);
    }

    pub fn request(&mut self, request: Request) {
        self.output.requests.push(request);
    }

    /// Selects an engine's axis convention, or none, and switches the Euler angles to that engine's own order.
    pub fn choose_engine(&mut self, engine: Option<Convention>) {
        self.act(Action::Prefer(Setting::Convention(engine)));
        self.act(Action::Prefer(Setting::Euler(Form::Euler)));
    }

    /// Calls `edit` on a copy of the settings. Only the fields that it changes are stored as preferences.
    pub fn edit_settings(&mut self, edit: impl FnOnce(&mut Settings)) {
        let mut edited = self.settings;
        edit(&mut edited);
        for (before, after) in self.settings.each().into_iter().zip(edited.each()) {
            if after != before {
                self.act(Action::Prefer(after));
            }
        }
    }

    /// Calls `edit` on a copy of the timeline's settings, and emits an action if they changed.
    pub fn edit_timeline(&mut self, edit: impl FnOnce(&mut TimelineSettings)) {
        let mut edited = self.state.timeline().settings().clone();
        edit(&mut edited);
        if edited != *self.state.timeline().settings() {
            self.act(Action::Timeline(TimelineAction::SetSettings(edited)));
        }
    }

    /// Emits `action`, if any. All the actions that a widget emits between press and release become one undo step.
    pub fn as_gesture(&mut self, response: &egui::Response, action: Option<Action>) {
        let id = response.id.with("held");
        let was_held = response.ctx.data(|data| data.get_temp(id)).unwrap_or(false);
        let is_held = response.is_pointer_button_down_on();
        response.ctx.data_mut(|data| data.insert_temp(id, is_held));
        if is_held && !was_held {
            self.act(Action::BeginGesture);
        }
        if let Some(action) = action {
            self.act(action);
        }
        if was_held && !is_held {
            self.act(Action::EndGesture);
        }
    }
}
