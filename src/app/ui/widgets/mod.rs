//! The controls that egui lacks: segmented choices, switches, and buttons with icons.

mod icons;
mod remembered;
mod segmented;

use egui::accesskit::Role;
use egui::{Color32, Rect, Response, Sense, Stroke, StrokeKind, TextStyle, TextWrapMode, Ui, Vec2, WidgetInfo, vec2};
pub use icons::Icon;
pub use remembered::Remembered;
pub use segmented::Segmented;

const CORNER_RADIUS: f32 = 4.0;
const ICON_BUTTON_SIZE: Vec2 = vec2(26.0, 22.0);
const SWITCH_SIZE: Vec2 = vec2(26.0, 14.0);

/// Whether a button is a toggle and, if so, whether it is on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Latch {
    /// A plain button, with no on or off state.
    None,
    Off,
    On,
}

impl From<bool> for Latch {
    fn from(is_on: bool) -> Self {
        if is_on { Self::On } else { Self::Off }
    }
}

/// A button that shows only an icon. `name` is for screen readers.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str, latch: Latch) -> Response {
    let (response, text_colour) = blank_button(ui, ICON_BUTTON_SIZE, name, latch);
    icon.paint(ui.painter(), response.rect.center(), text_colour);
    response
}

/// Paints a button's background, and returns the colour for its contents. A toggle that is off is an empty outline.
fn blank_button(ui: &mut Ui, size: Vec2, name: &str, latch: Latch) -> (Response, Color32) {
    let response = allocate_button(ui, size, name, latch);
    let text_colour = paint_button(ui, &response, latch);
    (response, text_colour)
}

/// Like `blank_button`, but with no background unless it is on or hovered.
pub fn flat_button(ui: &mut Ui, size: Vec2, name: &str, latch: Latch) -> (Response, Color32) {
    let response = allocate_button(ui, size, name, latch);
    let is_lit = latch == Latch::On || response.hovered() || response.has_focus();
    let text_colour = if is_lit { paint_button(ui, &response, latch) } else { ui.visuals().weak_text_color() };
    (response, text_colour)
}

fn allocate_button(ui: &mut Ui, size: Vec2, name: &str, latch: Latch) -> Response {
    let response = ui.allocate_exact_size(size, Sense::click()).1;
    response.widget_info(|| match latch {
        Latch::None => WidgetInfo::labeled(Role::Button, ui.is_enabled(), name),
        Latch::Off | Latch::On => WidgetInfo::selected(Role::Switch, ui.is_enabled(), latch == Latch::On, name),
    });
    response
}

fn paint_button(ui: &Ui, response: &Response, latch: Latch) -> Color32 {
    let visuals = ui.visuals();
    let widget = ui.style().interact(response);
    let accent = visuals.selection.bg_fill;
    let is_hovered_or_focused = response.hovered() || response.has_focus();
    let (fill, outline, text_colour) = match latch {
        Latch::On => (widget.bg_fill.lerp_to_gamma(accent, 0.3), Stroke::new(1.0, accent), visuals.text_color()),
        Latch::Off if !is_hovered_or_focused => (visuals.panel_fill, visuals.window_stroke, visuals.weak_text_color()),
        Latch::None | Latch::Off => (widget.bg_fill, widget.bg_stroke, visuals.text_color()),
    };
    ui.painter().rect(response.rect, CORNER_RADIUS, fill, outline, StrokeKind::Inside);
    text_colour
}

/// A button with an icon before its name.
pub fn labelled_button(ui: &mut Ui, icon: Icon, label: &str, latch: Latch) -> Response {
    const ICON_ROOM: f32 = 24.0;
    let text =
        ui.painter().layout_no_wrap(label.to_owned(), TextStyle::Small.resolve(ui.style()), Color32::PLACEHOLDER);
    let size = vec2(ICON_ROOM + text.size().x + 7.0, ICON_BUTTON_SIZE.y);
    let (response, text_colour) = blank_button(ui, size, label, latch);
    let left = response.rect.left_center();
    icon.paint(ui.painter(), left + vec2(ICON_ROOM / 2.0 + 1.0, 0.0), text_colour);
    ui.painter().galley(left + vec2(ICON_ROOM, -text.size().y / 2.0), text, text_colour);
    response
}

/// A sliding switch, with its name after it.
pub fn switch(ui: &mut Ui, is_on: &mut bool, label: impl Into<egui::WidgetText>) -> Response {
    const GAP: f32 = 6.0;
    let text = label.into().into_galley(ui, Some(TextWrapMode::Extend), f32::INFINITY, TextStyle::Button);
    let size = vec2(SWITCH_SIZE.x + GAP + text.size().x, ui.spacing().interact_size.y);
    let (rect, mut response) = ui.allocate_exact_size(size, Sense::click());
    if response.clicked() {
        *is_on = !*is_on;
        response.mark_changed();
    }
    response.widget_info(|| WidgetInfo::selected(Role::Switch, ui.is_enabled(), *is_on, text.text()));

    let visuals = ui.visuals();
    let track = Rect::from_min_size(rect.left_center() - vec2(0.0, SWITCH_SIZE.y / 2.0), SWITCH_SIZE);
    let radius = SWITCH_SIZE.y / 2.0;
    let is_hovered_or_focused = response.hovered() || response.has_focus();
    let faint = visuals.weak_text_color();
    let outline =
        Stroke::new(1.0, if is_hovered_or_focused { visuals.text_color() } else { faint.gamma_multiply(0.6) });
    if *is_on {
        let outline = if is_hovered_or_focused { outline } else { Stroke::NONE };
        ui.painter().rect(track, radius, visuals.selection.bg_fill, outline, StrokeKind::Inside);
        ui.painter().circle_filled(track.right_center() - vec2(radius, 0.0), radius - 2.0, Color32::WHITE);
    } else {
        ui.painter().rect(track, radius, visuals.extreme_bg_color, outline, StrokeKind::Inside);
        ui.painter().circle_filled(track.left_center() + vec2(radius, 0.0), radius - 3.0, faint);
    }
    ui.painter().galley(track.right_center() + vec2(GAP, -text.size().y / 2.0), text, visuals.text_color());
    response
}
