//! The timeline's controls and summary for a log.

use egui::{RichText, Ui};

use super::commands::Command;
use super::ruler::{mark_colour, visible_span};
use super::style::aside;
use super::{Context, FileTask, Request, convention};
use crate::log::MarkKind;
use crate::state::{Action, Feed, ReplayAction, TimelineAction};
use crate::text::figures::{fixed, grouped};

pub fn controls(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(replay) = &context.state.replay else { return };
    context.button(ui, "‹", "The sample before", Command::Skip(-1)).accessible_name("Previous sample");
    context.button(ui, "›", "The next sample", Command::Skip(1)).accessible_name("Next sample");
    for (label, tooltip, factor) in
        [("−", "Show more time (wheel on the plot)", 2.5), ("+", "Zoom in on the cursor (wheel on the plot)", 0.4)]
    {
        if ui.button(label).on_hover_text(tooltip).clicked() {
            let ((from, to), cursor) = (visible_span(context), context.state.timeline.cursor);
            let reach = (factor * (to - from) / 2.0).max(1e-4);
            context.memory.zoomed_span = Some((cursor - reach, cursor + reach));
        }
    }
    context.button(ui, "Zero here", "Take the present attitude as the reference", Command::Zero);
    if replay.zero.is_some() && ui.button("Unzero").on_hover_text("Show the log’s own attitude again").clicked() {
        context.act(Action::Replay(ReplayAction::Zero(false)));
    }
    ui.weak("Axes");
    let chosen =
        convention::menu(ui, "The log’s axes", replay.convention, "The convention that the log’s numbers are in");
    context.actions.extend(chosen.map(|convention| Action::Replay(ReplayAction::SetConvention(convention))));
    if replay.rival.is_some() {
        context.actions.extend(
            ui.button("Drop second log")
                .on_hover_text("Stop comparing")
                .clicked()
                .then_some(Action::Replay(ReplayAction::StopComparing)),
        );
    } else if replay.feed == Feed::File
        && ui
            .button("Second log…")
            .on_hover_text("Play another log as a ghost, and plot the angle between the two")
            .clicked()
    {
        context.requests.push(Request::Browse(FileTask::CompareLog));
    }
}

pub fn summary(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, palette) = (context.state, context.palette);
    let Some(replay) = &state.replay else { return };
    let (log, cursor) = (&replay.log, state.timeline.cursor);
    ui.spacing_mut().item_spacing.y = 3.0;
    let feed = ["", ", live", ", ended"][replay.feed as usize];
    ui.add(egui::Label::new(RichText::new(format!("{}{feed}", replay.name)).strong()).truncate());
    match log.lines.get(log.row_at(cursor)) {
        Some(line) => {
            ui.label(aside(format!("{} samples; this one is on line {}", grouped(log.len()), grouped(*line as usize))))
        }
        None => ui.label(aside("Waiting for the first sample.")),
    };
    if let Some(rival) = &replay.rival {
        let [rms, max] = [rival.comparison.rms, rival.comparison.max].map(|angle| fixed(angle.degrees(), 3, 0));
        let aligned = if rival.comparison.shares_clock {
            "by their time stamps"
        } else {
            "from their starts: their clocks do not overlap"
        };
        let label = ui.label(
            RichText::new(format!("Against {}: RMS {rms}°, maximum {max}°", rival.name)).color(palette.track(1)),
        );
        label.on_hover_text(format!("Over {} samples, lined up {aligned}", grouped(rival.comparison.rows_compared)));
    }
    ui.horizontal_wrapped(|ui| {
        for kind in MarkKind::ALL {
            let times = || log.marks.iter().filter(|mark| mark.kind == kind).map(|mark| log.times_s[mark.first_row]);
            let Some(first) = times().next() else { continue };
            let label = RichText::new(format!("{} × {}", grouped(times().count()), kind.name()))
                .small()
                .color(mark_colour(palette, kind));
            if ui.small_button(label).on_hover_text("Go to the next one").clicked() {
                context
                    .act(Action::Timeline(TimelineAction::Seek(times().find(|&time| time > cursor).unwrap_or(first))));
            }
        }
    });
    if log.bad_rows.count > 0 {
        let what = if replay.feed == Feed::File { "bad rows" } else { "lines without a sample" };
        let listed: Vec<String> =
            log.bad_rows.first.iter().take(12).map(|crate::log::BadRow { line, cause }| format!("Line {line}: {cause}")).collect();
        let first = listed.first().map_or(String::new(), |first| format!(". {first}"));
        let label = ui.label(
            RichText::new(format!("Left out: {} {what}{first}", grouped(log.bad_rows.count)))
                .small()
                .color(palette.warning),
        );
        if listed.len() > 1 {
            label.on_hover_text(listed.join("\n"));
        }
    }
    if !log.about.description.is_empty() {
        ui.label(aside(format!("Read as: {}.", log.about.description)));
    }
    log.about.warnings.iter().for_each(|warning| drop(ui.label(RichText::new(warning).small().color(palette.warning))));
}
