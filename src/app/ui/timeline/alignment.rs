//! Comparing two logs: the error statistics beside the plot, and the card that aligns them.

use egui::{RichText, Ui};
use trackball_io::text::figures::{fixed, grouped};
use trackball_io::text::sentence_case;
use trackball_log::{Comparison, ErrorStats, FrameKind, Part, describe_offset, describe_rotation, heading_warning};
use trackball_rotation::{AngleUnit, Rotation};

use super::card_widgets::{caution, value};
use super::open_card::LogCard;
use crate::open::log_messages;
use crate::state::{Action, LogAction, Playback, SecondLog, TimelineAction};
use crate::ui::Context;
use crate::ui::style::{aside, row};
use crate::ui::widgets::{Segmented, switch};

/// Shows the Align button, which opens the card of alignment options. If nothing is fitted yet, a click also fits the
/// rotation between the two logs' world frames.
pub fn button(ui: &mut Ui, context: &mut Context<'_>, second_log: &SecondLog) {
    let tooltip = "Fit a constant rotation between the two logs’ world frames, and choose what else to fit";
    if !ui.button("Align").on_hover_text(tooltip).clicked() {
        return;
    }
    if second_log.wanted().parts.is_empty() {
        align(context, vec![Part::World]);
    }
    context.memory.log_card = Some(LogCard::Alignment);
}

fn align(context: &mut Context<'_>, parts: Vec<Part>) {
    context.act(Action::Log(LogAction::Align(parts)));
}

pub fn summary(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback, second_log: &SecondLog) {
    let comparison = &second_log.comparison;
    let degrees = |value: f64| format!("{}°", fixed(value, 3, 0));
    if let Some(advice) = &comparison.advice {
        caution(ui, context, &advice.in_words());
        if advice.needs_only_alignment()
            && ui.button("Align them").on_hover_text("Apply the suggested alignment, and show the result").clicked()
        {
            align(context, advice.parts.clone());
            context.memory.log_card = Some(LogCard::Alignment);
        }
    }
    if let Some(ErrorStats { row_count, rms_deg, median_deg, max_deg, worst_row, axes_rms_deg }) = comparison.figures {
        ui.label(
            RichText::new(format!("RMS {}, median {}", degrees(rms_deg), degrees(median_deg)))
                .color(context.palette.ghost),
        )
        .on_hover_text(format!(
            "The angle between this log and {}, over {} samples",
            second_log.name,
            grouped(row_count)
        ));
        ui.label(aside(format!("{}.", sentence_case(&comparison.alignment.in_words()))));
        let worst_s = playback.log().times_s[worst_row];
        let worst = ui.button(format!("Worst: {} at {} s", degrees(max_deg), fixed(worst_s, 3, 0)));
        if worst.on_hover_text("Go to the time of the largest error").clicked() {
            context.act(Action::Timeline(TimelineAction::Seek(worst_s)));
        }
        let [x, y, z] = axes_rms_deg.map(degrees);
        ui.label(aside(format!("About x {x}, y {y}, z {z}")))
            .on_hover_text("The RMS error about each local axis of the solid model");
    } else {
        caution(ui, context, "no sample could be compared");
    }
    if let Some(left_out) = comparison.left_out.in_words() {
        ui.label(aside(format!("Not compared: {left_out}.")));
    }
    // The card shows these remarks too, but it may be closed.
    for remark in comparison.alignment.remarks() {
        caution(ui, context, remark);
    }
    if comparison.alignment.is_aligned_at_starts {
        caution(ui, context, "the logs’ timestamps do not overlap, so both are compared from their first sample");
    }
    if let Some(doubt) = heading_warning(playback.convention(), comparison.other_convention)
        && !second_log.wanted().fits_world()
    {
        caution(ui, context, doubt);
    }
    for warning in log_messages::warnings(&second_log.file.log.about) {
        caution(ui, context, &format!("in the second log, {warning}"));
    }
}

pub fn card(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback, second_log: &SecondLog) {
    let wanted = second_log.wanted();
    let Comparison { alignment, .. } = &*second_log.comparison;
    let mut world = [Part::World, Part::Heading].into_iter().find(|&part| wanted.fits(part));
    let [mut fits_mount, mut fits_clock] = [Part::Mount, Part::Clock].map(|part| wanted.fits(part));
    let is_fitting = context.state.pending_log_edits().next().is_some();
    let result = |ui: &mut Ui, show: &dyn Fn(&mut Ui)| {
        if is_fitting {
            ui.horizontal(|ui| ui.label(aside("Fitting…")));
        } else {
            show(ui);
        }
    };
    let up = playback.convention().world().up();
    let worlds = Segmented::new(world)
        .segment(None, "No fit", "Do not rotate the world frame")
        .segment(
            Some(Part::Heading),
            "Heading",
            format!("Fit only a rotation about the up axis ({up}), for estimators that sense gravity"),
        )
        .segment(Some(Part::World), "Any rotation", "Fit any constant rotation between the world frames");
    row(ui, "World", |ui| worlds.named("World").filling().edit(ui, &mut world));
    if world.is_some() || wanted.world.is_some() {
        result(ui, &|ui| turn(ui, playback, alignment.world(), FrameKind::World));
    }
    row(ui, "Mount", |ui| {
        switch(ui, &mut fits_mount, "Fit the mount").on_hover_text("A constant rotation between the two body frames")
    });
    if wanted.fits(Part::Mount) {
        result(ui, &|ui| turn(ui, playback, alignment.mount(), FrameKind::Body));
    }
    row(ui, "Clock", |ui| {
        switch(ui, &mut fits_clock, "Fit the offset")
            .on_hover_text("Estimate the time offset between the two logs, even if their clocks are unrelated")
    });
    if wanted.fits(Part::Clock) || wanted.offset_s.is_some() {
        let texts = |offset_s: f64| (sentence_case(&describe_offset(offset_s)), offset_s.to_string());
        result(ui, &|ui| value(ui, "the offset", alignment.offset_s().map(texts)));
    }
    for remark in alignment.remarks() {
        caution(ui, context, remark);
    }
    let options = second_log.options_line(playback.mount().unwrap_or_default());
    if !options.is_empty()
        && ui.add_enabled(!is_fitting, egui::Button::new("Copy as options")).on_hover_text(&options).clicked()
    {
        ui.ctx().copy_text(options);
    }
    let parts: Vec<Part> =
        [world, fits_mount.then_some(Part::Mount), fits_clock.then_some(Part::Clock)].into_iter().flatten().collect();
    if parts != wanted.parts {
        align(context, parts);
    }
}

fn turn(ui: &mut Ui, playback: &Playback, turn: Option<Rotation>, whose: FrameKind) {
    let convention = playback.convention();
    let texts = |turn| {
        Some((
            describe_rotation(turn, whose, convention),
            convention.quaternion_form().text(turn, convention, AngleUnit::Degrees)?,
        ))
    };
    value(ui, if whose == FrameKind::World { "the world" } else { "the mount" }, turn.and_then(texts));
}
