//! The "Why do these differ?" tool, which explains why a rotation differs from the expected one: its two input fields
//! in the panel, and the card that shows the explanations.

use egui::{Color32, Frame, Id, RichText, Ui};
use trackball_io::text::shell_line;
use trackball_rotation_text::{Explanation, Verdict};

use super::Context;
use super::style::{aside, row, text_field, title, warning_text};
use crate::state::{Action, Inquiry, InquiryAction, Notice, Pairs};

/// Duration in seconds of the animation that previews a fix for a wrong rotation. In it, a translucent model turns from
/// the wrong rotation to the expected one, slowly enough to follow by eye.
const APPROACH_S: f32 = 0.5;

/// The maximum number of explanations shown for why a rotation differs from the expected one. More would cover the
/// model. The user can narrow them down by entering another pair of expected and actual rotations.
const MAX_SHOWN: usize = 3;

pub fn fields(ui: &mut Ui, context: &mut Context<'_>) {
    let expected =
        row(ui, "Expected", |ui| text_field(ui, "The expected rotation", "Empty: the current pose", f32::INFINITY));
    let got = row(ui, "Got", |ui| text_field(ui, "The actual rotation", "Paste your program’s output", f32::INFINITY));
    let has_text = !got.text.trim().is_empty();
    let ask =
        |pairs| Action::Inquire(InquiryAction::Ask { expected: expected.text.clone(), text: got.text.clone(), pairs });
    row(ui, "", |ui| {
        let explain = ui.add_enabled(has_text, egui::Button::new("Explain"));
        let explain = explain
            .on_hover_text("Find the likely mistake (Enter)")
            .on_disabled_hover_text("First paste your program’s output into Got");
        if explain.clicked() || (has_text && (got.is_entered || expected.is_entered)) {
            context.act(ask(Pairs::Replace));
        }
        if context.state.tool().inquiry().is_some() {
            let add = ui.add_enabled(has_text, egui::Button::new("Add as another pair"));
            if add.on_hover_text("Keep only the explanations that also fit these two rotations").clicked() {
                context.act(ask(Pairs::Keep));
            }
        }
    });
}

pub fn answer(ui: &mut Ui, context: &mut Context<'_>, inquiry: &Inquiry) {
    let diagnosis = inquiry.diagnosis();
    ui.label(title(match inquiry.pairs().len() {
        1 => "Why these differ".to_owned(),
        count => format!("Why these {count} pairs differ"),
    }));
    let ghost = format!("The translucent model is the rotation that you got, read as {}.", diagnosis.at_face_value);
    ui.label(RichText::new(ghost).small().color(context.palette.track(1)));
    if diagnosis.verdict != Verdict::Decided {
        ui.label(warning_text(context.palette, diagnosis.to_string()));
    }
    let (approached, fraction) = inquiry.approach();
    let mut hovered = None;
    for (index, explanation) in diagnosis.explanations.iter().enumerate().take(MAX_SHOWN) {
        if entry(ui, context, explanation, index == approached && fraction > 0.0) {
            hovered = Some(index);
        }
    }
    let now = f64::from(ui.ctx().animate_bool_with_time(Id::unique("approach"), hovered.is_some(), APPROACH_S));
    let explanation = hovered.unwrap_or(approached);
    if (explanation, now) != (approached, fraction) {
        context.act(Action::Inquire(InquiryAction::Approach { explanation, fraction: now }));
    }
    ui.horizontal(|ui| {
        if ui.button("Done").on_hover_text("Close, and hide the ghost (Esc)").clicked() {
            context.act(Action::Dismiss);
        }
        if !diagnosis.explanations.is_empty() {
            ui.label(aside("Hover over an answer to preview its fix."));
        }
    });
}

/// Shows one explanation of why a rotation differs from the expected one. Returns whether the explanation is hovered or
/// has keyboard focus.
fn entry(ui: &mut Ui, context: &mut Context<'_>, explanation: &Explanation, is_highlighted: bool) -> bool {
    let fill = if is_highlighted { ui.visuals().widgets.hovered.weak_bg_fill } else { Color32::TRANSPARENT };
    let stroke = ui.visuals().window_stroke;
    let mut has_focus = false;
    let frame = Frame::NONE.fill(fill).stroke(stroke).corner_radius(3).inner_margin(6).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label(&explanation.says);
        if explanation.options.is_empty() {
            return;
        }
        ui.horizontal(|ui| {
            for (label, text) in
                [("Copy options", shell_line(&explanation.options)), ("Copy SciPy", explanation.code.clone())]
            {
                let button = ui.small_button(label).on_hover_text(RichText::new(&text).monospace());
                has_focus |= button.has_focus();
                if button.clicked() {
                    context.act(Action::Notify(Notice::info(format_args!("Copied {text}"))));
                    ui.ctx().copy_text(text);
                }
            }
            ui.label(aside(format!("within {:.3}°", explanation.error.degrees())));
        });
    });
    has_focus || frame.response.contains_pointer()
}
