//! The parts of the interface that are specific to a lesson: the corner close button, the line above the readouts, and
//! the lesson's part of the panel.

use egui::{Align2, Id, Rect, RichText, Ui, vec2};
use trackball_rotation::Method;

use super::lesson_buttons::close_button;
use super::numbers::{Cell, Group};
use super::style::aside;
use super::{Context, timeline};
use crate::picture;
use crate::state::Example;

/// Shows the lesson's close button in the viewport's corner while the timeline, which normally has that button, is
/// hidden.
pub fn show_corner_close_button(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    let timeline = context.state.timeline();
    if timeline.example().is_some() && !timeline.is_shown() {
        let area = egui::Area::new(Id::unique("lesson")).pivot(Align2::RIGHT_TOP).fade_in(false);
        area.fixed_pos(viewport.right_top() + vec2(-8.0, 8.0)).show(ui.ctx(), |ui| close_button(ui, context));
    }
}

/// In a lesson, shows a line of text that says which model the panel's numbers describe. It takes the place of the
/// switch between quaternion and Euler dragging, and has the same height.
pub fn readouts_line(ui: &mut Ui, context: &Context<'_>, example: Example, height: f32) {
    let state = context.state;
    let palette = context.palette;
    let (text, colour) = match state.timeline().tracks() {
        [first, _, ..] if state.workspace().is_on_timeline() => {
            (format!("The readouts show: {}", first.label), palette.track(first.colour))
        }
        _ if example.routes().len() > 1 => ("The readouts show both models’ final pose".to_owned(), palette.text),
        _ if !example.routes().is_empty() => ("The readouts show the final pose".to_owned(), palette.text),
        _ if state.document().reference.is_some() => ("The readouts show the solid model".to_owned(), palette.text),
        _ => ("The readouts show the model’s pose".to_owned(), palette.text),
    };
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), height), layout, |ui| {
        ui.set_height(height);
        ui.label(RichText::new(text).color(colour));
    });
}

/// Shows the lesson's text if the viewport has no room for it, and the statistics of the compared methods.
pub fn panel_part(ui: &mut Ui, context: &Context<'_>, example: Example) {
    if !picture::has_room_for_text(context.state, context.view.rect) {
        ui.label(example.what_to_watch());
    }
    if context.state.timeline().shows_plot() && context.state.timeline().tracks().len() > 1 {
        timeline::method_statistics(ui, context);
    }
    if let Some(blend) = context.state.timeline().tracks().iter().find(|track| track.method == Method::Matrix) {
        let colour = context.palette.track(blend.colour);
        ui.label(RichText::new("The interpolated matrix").color(colour));
        let cells = Cell::matrix("blended matrix", &blend.sample(context.state.timeline().cursor_s()).matrix);
        Group { id: "blend", cells, headings: &[] }.show_as_matrix(ui, context, colour);
    }
    if !context.state.workspace().is_on_timeline() {
        ui.label(aside("You moved the model. Press Play to resume the lesson."));
    }
}
