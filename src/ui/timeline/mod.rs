//! The timeline's bar under the viewport: the transport, the ruler, and the plot with its table.

mod key_bar;
mod log_bar;
mod plot;
mod ruler;
mod scale;

use egui::{Frame, Margin, Ui, vec2};

use super::Context;
use super::commands::Command;
use crate::state::{Action, Source, Stroke, TimelineSettings};
use crate::text::figures::fixed;

/// The plot is this high, unless that is more than this share of the window.
const PLOT_HEIGHT: f32 = 172.0;
const MOST_PLOT_SHARE: f32 = 0.27;

/// The table beside the plot needs this much room, with its gap.
const TABLE_WIDTH: f32 = 278.0;

/// A plot or a table that is narrower than this is of no use, and is left out.
const LEAST_PLOT_WIDTH: f32 = 220.0;
const LEAST_TABLE_WIDTH: f32 = 100.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let timeline = context.state.timeline();
    if !timeline.is_shown() {
        return;
    }
    let plot_height = PLOT_HEIGHT.min(MOST_PLOT_SHARE * ui.available_height());
    let frame = Frame::NONE.inner_margin(Margin::symmetric(12, 8));
    egui::Panel::bottom("timeline").resizable(false).frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            transport(ui, context);
            ui.separator();
            match timeline.playback() {
                Some(playback) => log_bar::controls(ui, context, playback),
                None if timeline.shows_keys() => key_bar::controls(ui, context),
                None => {}
            }
            close_button(ui, context);
        });
        ruler::show(ui, context);
        if timeline.settings().show_plot {
            ui.horizontal_top(|ui| plot_and_table(ui, context, plot_height));
        }
    });
}

fn transport(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let timeline = state.timeline();
    let is_live = timeline.source().is_live();
    let is_log = timeline.playback().is_some();
    let label = if state.is_playing() {
        "Pause"
    } else if is_live {
        "Follow"
    } else {
        "Play"
    };
    let button = ui.add_enabled(state.can_play(), egui::Button::new(label).min_size(vec2(58.0, 0.0)));
    if button
        .on_hover_text(Command::Play.tooltip("Play or pause"))
        .on_disabled_hover_text("It needs two keys")
        .clicked()
    {
        Command::Play.run(context, Stroke::First);
    }
    let time = if is_log { fixed(timeline.cursor_s(), 3, 8) } else { fixed(timeline.cursor_s(), 2, 5) };
    ui.monospace(format!("{time} s"));
    context.edit_timeline(|settings| {
        if !is_live {
            speed(ui, &mut settings.speed);
            ui.toggle_value(&mut settings.looping, "Loop").on_hover_text("Start again at the end");
        }
        if is_log {
            ui.toggle_value(&mut settings.show_plot, "Plots").on_hover_text("Show the plots and the marks");
        } else if timeline.shows_keys() {
            ui.toggle_value(&mut settings.show_plot, "Compare").on_hover_text("Show the methods and their plots");
        }
    });
}

fn speed(ui: &mut Ui, speed: &mut f64) {
    // A drag changes the speed by a share of itself, so that its whole range is in reach.
    let per_point = *speed * 0.01;
    let field =
        egui::DragValue::new(speed).range(TimelineSettings::SPEEDS).speed(per_point).suffix("×").max_decimals(2);
    ui.add(field).accessible_name("Speed").on_hover_text("The speed of playing: drag or type it");
}

fn close_button(ui: &mut Ui, context: &mut Context<'_>) {
    let tooltip = match context.state.timeline().source() {
        Source::Keys => "Hide the timeline. The keys stay (T)",
        Source::Recording(_) => "Close the log. T only hides it",
        Source::Live(_) => "Set the stream aside. The File menu brings it back",
        Source::Lesson(_) => "End the example, and go back to what you had (Esc)",
    };
    if ui.button("Close").on_hover_text(tooltip).clicked() {
        context.act(Action::CloseSource);
    }
}

/// Where only one of the two fits, a log keeps its plot. Keys keep their table, without whose choices the plot is of no use.
fn plot_and_table(ui: &mut Ui, context: &mut Context<'_>, height: f32) {
    let playback = context.state.timeline().playback();
    let column = egui::Layout::top_down(egui::Align::Min);
    let beside_table = ui.available_width() - TABLE_WIDTH;
    if beside_table > LEAST_PLOT_WIDTH {
        ui.allocate_ui_with_layout(vec2(beside_table, height), column, |ui| plot::show(ui, context));
    } else if playback.is_some() {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), height), column, |ui| plot::show(ui, context));
    }
    if ui.available_width() > LEAST_TABLE_WIDTH {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), height), column, |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| match playback {
                Some(playback) => log_bar::summary(ui, context, playback),
                None => key_bar::methods(ui, context),
            });
        });
    }
}
