//! The timeline's controls and summary for a log.

use egui::{RichText, Ui};
use trackball_io::files;
use trackball_io::text::figures::grouped;
use trackball_io::text::sentence_case;
use trackball_log::{Log, MarkKind};

use super::alignment;
use super::card_widgets::caution;
use super::open_card::LogCard;
use super::ruler::mark_colour;
use crate::open::log_messages;
use crate::picture::time_axis::{self, NARROWEST_S};
use crate::state::{Action, LogAction, Playback, Source, Span, TimelineAction};
use crate::ui::commands::Command;
use crate::ui::style::{aside, warning_text};
use crate::ui::widgets::{Icon, Latch, icon_button, switch};
use crate::ui::{Context, FileTask, Request, SaveTask, convention, pickers};

/// Each click of a zoom button scales the plotted time span by this factor.
const ZOOM_STEP: f64 = 2.5;

/// The maximum number of a log's skipped rows that the tooltip lists.
const LISTED_BAD_ROWS: usize = 12;

pub fn controls(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback) {
    context.edit_timeline(|settings| {
        switch(ui, &mut settings.show_plot, "Plot").on_hover_text("Show the plot, and how the log was read");
    });
    for (icon, name, factor) in [(Icon::ZoomOut, "Zoom out", ZOOM_STEP), (Icon::ZoomIn, "Zoom in", ZOOM_STEP.recip())] {
        if icon_button(ui, icon, name, Latch::None).on_hover_text(format!("{name} (or scroll on the plot)")).clicked() {
            zoom_about_cursor(context, factor);
        }
    }
    Command::Zero.button(
        ui,
        context,
        "Zero here",
        "Show rotations relative to the current sample. To correct for how the sensor is mounted, use Mount",
    );
    convention::log_axes_menu(ui, context, playback, "The log’s axes");
    if ui
        .button("Mount…")
        .on_hover_text("Set how the sensor is rotated on the body, or measure that from two poses")
        .clicked()
    {
        context.memory.log_card = Some(LogCard::Mount(Default::default()));
    }
    if let Some(second_log) = playback.second_log() {
        let tooltip = "The axis convention of the second log’s numbers";
        let pending = context.state.pending_log_edits().rev().find_map(|action| match action {
            LogAction::SetSecondConvention(convention) => Some(*convention),
            _ => None,
        });
        let second_convention = pending.unwrap_or(second_log.comparison.other_convention);
        let label = match second_log.file.log.about.convention {
            None if second_convention == playback.convention() => RichText::new("Second: same axes"),
            _ => RichText::new(format!("Second: {}", second_convention.title())),
        };
        if let Some(convention) = convention::menu(ui, "The second log’s axes", label, Some(second_convention), tooltip)
        {
            context.act(Action::Log(LogAction::SetSecondConvention(convention)));
        }
        alignment::button(ui, context, second_log);
        if ui.button("Remove").accessible_name("Remove the second log").on_hover_text("Stop comparing").clicked() {
            context.act(Action::Log(LogAction::StopComparing));
        }
    } else if let Source::Recording(_) = context.state.timeline().source() {
        pickers::columns_button(ui, context);
        let tooltip = "Play another log as a ghost, and plot the angle between the two";
        if ui.button("Second log…").on_hover_text(tooltip).clicked() {
            context.request(Request::Browse(FileTask::CompareLog));
        }
    } else {
        record_button(ui, context);
    }
    // Unzero comes last, so that no other button moves when it appears.
    if playback.is_zeroed() && ui.button("Unzero").on_hover_text("Show the original logged attitude").clicked() {
        context.act(Action::Log(LogAction::Unzero));
    }
}

fn zoom_about_cursor(context: &mut Context<'_>, factor: f64) {
    let cursor_s = context.state.timeline().cursor_s();
    let reach_s = (factor * time_axis::visible_span(context.state).seconds() / 2.0).max(NARROWEST_S);
    context.act(Action::Log(LogAction::ZoomTo(Span { start_s: cursor_s - reach_s, end_s: cursor_s + reach_s })));
}

pub fn summary(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback) {
    let timeline = context.state.timeline();
    let log = playback.log();
    ui.spacing_mut().item_spacing.y = 3.0;
    let condition = match timeline.source() {
        Source::Live(feed) if feed.has_ended() => ", ended",
        Source::Live(_) => ", live",
        _ => "",
    };
    ui.add(egui::Label::new(RichText::new(format!("{}{condition}", playback.name())).strong()).truncate());
    if let Some(second_log) = playback.second_log() {
        alignment::summary(ui, context, playback, second_log);
    }
    if let (Some((path, count)), Source::Live(_)) = (&context.status.recording, timeline.source()) {
        ui.label(aside(format!("{} samples recorded to {}", grouped(*count), files::name_of(path))));
    }
    if playback.is_zeroed() {
        caution(ui, context, "Zero here does not change the axes. If pitch shows as roll, use Mount");
    }
    super::streams::menu(ui, context, &log.about);
    ui.label(aside(match log.lines.get(log.row_at(timeline.cursor_s())) {
        Some(_) if !context.state.workspace().is_on_timeline() => {
            "You moved the model. Press Play to return to the log.".to_owned()
        }
        Some(&line) => format!(
            "{} samples; the current one is from {} {}",
            grouped(log.len()),
            log.about.numbering,
            grouped(line as usize)
        ),
        None => "Waiting for the first sample.".to_owned(),
    }));
    if let Some(sensor) = log.about.sensor
        && sensor.mount(playback.convention()).is_some()
    {
        ui.label(RichText::new(format!("{}.", sentence_case(sensor.description()))).small());
        let mut is_taken_out = playback.is_sensor_mount_corrected();
        let mount = switch(ui, &mut is_taken_out, RichText::new("Correct for this mount").small());
        if mount.on_hover_text("Show the attitude of the body that carries the sensor, nose forward").changed() {
            context.act(Action::Log(LogAction::SwitchMount));
        }
    }
    ui.horizontal_wrapped(|ui| {
        for kind in MarkKind::ALL {
            mark_button(ui, context, log, kind);
        }
    });
    if log.bad_rows.count > 0 {
        bad_rows(ui, context, log);
    }
    if !log.about.description.is_empty() {
        ui.label(aside(format!("Read as: {}.", log.about.description)));
    }
    for warning in &log_messages::warnings(&log.about) {
        ui.label(warning_text(context.palette, warning));
    }
}

fn record_button(ui: &mut Ui, context: &mut Context<'_>) {
    if context.status.recording.is_some() {
        let stop = ui.button(RichText::new("Stop recording").color(context.palette.error));
        if stop.on_hover_text("Every sample so far is already in the file").clicked() {
            context.request(Request::StopRecording);
        }
    } else if context.state.timeline().source().is_live() {
        let tooltip = "Write every sample from now on to a file, as the sensor sends it, with its time";
        if ui.button("Record…").on_hover_text(tooltip).clicked() {
            context.request(Request::Browse(FileTask::Save(SaveTask::Recording)));
        }
    }
}

/// Shows a button with the number of events of one kind in a log, such as gaps or quaternion sign flips. A click seeks
/// to the next such event.
fn mark_button(ui: &mut Ui, context: &mut Context<'_>, log: &Log, kind: MarkKind) {
    let marks = log.marks.of(kind);
    let Some(first) = marks.first() else { return };
    let label = RichText::new(format!("{} × {}", grouped(marks.len()), kind.name()));
    if ui
        .small_button(label.small().color(mark_colour(context.palette, kind)))
        .on_hover_text("Go to the next occurrence in the log")
        .clicked()
    {
        let cursor_s = context.state.timeline().cursor_s();
        let next = marks.get(marks.partition_point(|mark| log.times_s[mark.first_row()] <= cursor_s)).unwrap_or(first);
        context.act(Action::Timeline(TimelineAction::Seek(log.times_s[next.first_row()])));
    }
}

fn bad_rows(ui: &mut Ui, context: &Context<'_>, log: &Log) {
    let what = match context.state.timeline().source() {
        Source::Live(_) => "lines without a sample",
        _ => "bad rows",
    };
    let first_rows = log.bad_rows.first.iter().take(LISTED_BAD_ROWS);
    let row_noun = sentence_case(&log.about.numbering.to_string());
    let listed: Vec<String> = first_rows.map(|row| format!("{row_noun} {}: {}", row.line, row.cause)).collect();
    let mut text = format!("Skipped: {} {what}", grouped(log.bad_rows.count));
    if let Some(first) = listed.first() {
        text += &format!(". {first}");
    }
    let label = ui.label(warning_text(context.palette, text));
    if listed.len() > 1 {
        label.on_hover_text(listed.join("\n"));
    }
}
