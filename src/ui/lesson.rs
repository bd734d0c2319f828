//! What a lesson has in place of the usual controls: the way to its neighbours, and its own part of the panel.

use egui::{Align2, Id, Rect, RichText, Ui, vec2};
use strum::VariantArray;
use trackball_viewer::rotation::Method;

use super::commands::Command;
use super::numbers::{Cell, Group};
use super::style::aside;
use super::widgets::{Icon, Latch, icon_button};
use super::{Context, timeline};
use crate::picture;
use crate::state::{Action, Example, Skip};

/// Previous, the lesson's number, and Next. They are added from right to left.
pub fn neighbours(ui: &mut Ui, context: &mut Context<'_>, example: Example) {
    let mut neighbour = |ui: &mut Ui, skip: Skip, label: &str| {
        let title = example.neighbour(skip).map_or("There is no further lesson this way", Example::title);
        Command::Lesson(skip).button(ui, context, label, title);
    };
    neighbour(ui, Skip::Forward, "Next");
    ui.label(RichText::new(format!("{:>2}/{}", example.number(), Example::VARIANTS.len())).monospace().weak());
    neighbour(ui, Skip::Back, "Previous");
}

pub fn close_button(ui: &mut Ui, context: &mut Context<'_>) {
    let button = icon_button(ui, Icon::Close, "Close the lesson", Latch::None);
    if button.on_hover_text("End the lesson, and go back to what you had (Esc)").clicked() {
        context.act(Action::CloseSource);
    }
}

/// The timeline has the way out. While that is hidden, it lies in the view's corner.
pub fn show_way_out(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    let timeline = context.state.timeline();
    if timeline.example().is_some() && !timeline.is_shown() {
        let area = egui::Area::new(Id::unique("lesson")).pivot(Align2::RIGHT_TOP).fade_in(false);
        area.fixed_pos(viewport.right_top() + vec2(-8.0, 8.0)).show(ui.ctx(), |ui| close_button(ui, context));
    }
}

/// Says which model the readouts are of. It stands where the control switch does, and is as high.
pub fn readouts_line(ui: &mut Ui, context: &Context<'_>, example: Example, height: f32) {
    let state = context.state;
    let palette = context.palette;
    let (text, colour) = match state.timeline().tracks() {
        [first, _, ..] if state.is_on_timeline() => {
            (format!("The readouts follow: {}", first.label), palette.track(first.colour))
        }
        _ if example.routes().len() > 1 => ("The readouts hold where both arrive".to_owned(), palette.text),
        _ if !example.routes().is_empty() => ("The readouts hold where it arrives".to_owned(), palette.text),
        _ if state.document().reference.is_some() => ("The readouts follow the solid model".to_owned(), palette.text),
        _ => ("The readouts follow the model".to_owned(), palette.text),
    };
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), height), layout, |ui| {
        ui.set_height(height);
        ui.label(RichText::new(text).color(colour));
    });
}

/// The lesson's text, where the view has no room for it, and the figures of the methods that it compares.
pub fn panel_part(ui: &mut Ui, context: &Context<'_>, example: Example) {
    if !picture::has_room_for_text(context.state, context.view.rect) {
        ui.label(example.what_to_watch());
    }
    if context.state.timeline().shows_plot() && context.state.timeline().tracks().len() > 1 {
        timeline::method_figures(ui, context);
    }
    if let Some(blend) = context.state.timeline().tracks().iter().find(|track| track.method == Method::Matrix) {
        let colour = context.palette.track(blend.colour);
        ui.label(RichText::new("The blended matrix").color(colour));
        let cells = Cell::matrix("blended matrix", &blend.sample(context.state.timeline().cursor_s()).matrix);
        Group { id: "blend", cells, headings: &[] }.show_as_matrix(ui, context, colour);
    }
    if !context.state.is_on_timeline() {
        ui.label(aside("You have moved the model. Play brings the lesson back."));
    }
}
