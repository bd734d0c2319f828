//! The notification message and the progress bar that are shown over the viewport.

use egui::{Align2, Rect, RichText, Ui, vec2};

use super::style::Card;
use super::{Busy, Chrome, Context, Request, Work};
use crate::state::{Action, Notice, Offer, Severity};

pub fn show(ui: &mut Ui, context: &mut Context<'_>, viewport: Rect) {
    let notice = context.state.notice();
    let busy = context.status.busy.as_ref();
    let takes_clicks = context.chrome == Chrome::Full;
    if notice.is_some() || busy.is_some() {
        let card = Card {
            name: "messages",
            anchor: Align2::CENTER_BOTTOM,
            offset: vec2(0.0, -12.0),
            max_width: 620.0,
            takes_clicks,
        };
        card.show(ui, viewport, |ui| {
            if let Some(notice) = notice {
                show_notice(ui, context, notice);
            }
            if let Some(busy) = busy {
                progress(ui, context, busy);
            }
        });
    }
}

fn show_notice(ui: &mut Ui, context: &mut Context<'_>, notice: &Notice) {
    let colour = match notice.severity {
        Severity::Info => context.palette.text,
        Severity::Warning => context.palette.warning,
        Severity::Error => context.palette.error,
    };
    ui.add(egui::Label::new(RichText::new(&notice.text).color(colour)).wrap());
    if !notice.is_passing() && context.chrome == Chrome::Full {
        ui.horizontal(|ui| answers(ui, context, notice.offer));
    }
}

/// Shows the notice's buttons. Each also closes the notice.
fn answers(ui: &mut Ui, context: &mut Context<'_>, offer: Option<Offer>) {
    match offer {
        Some(Offer::SwitchTo(convention)) => {
            let button = ui.button(format!("Switch to {}", convention.title()));
            if button.on_hover_text("Use that engine’s axes and numbers").clicked() {
                context.act(Action::ClearNotice);
                context.choose_engine(Some(convention));
            }
        }
        Some(Offer::OpenSaved) => {
            let button = ui.button("Open it").on_hover_text("Open the saved model instead of this one");
            if button.clicked() {
                context.request(Request::OpenSaved);
            }
        }
        Some(Offer::Recover) => {
            if ui.button("Restore").on_hover_text("Restore the recovered keyframes").clicked() {
                context.request(Request::Recover);
                context.act(Action::ClearNotice);
            }
            if ui.button("Discard").on_hover_text("Delete the recovered keyframes").clicked() {
                context.request(Request::DiscardRecovery);
                context.act(Action::ClearNotice);
            }
        }
        None => {}
    }
    if ui.button("Dismiss").on_hover_text("Close this message (Esc)").clicked() {
        context.act(Action::ClearNotice);
    }
}

fn progress(ui: &mut Ui, context: &mut Context<'_>, busy: &Busy) {
    ui.horizontal(|ui| {
        let bar = egui::ProgressBar::new(busy.fraction).desired_width(120.0).desired_height(6.0);
        ui.add(bar).accessible_name("Progress");
        let tooltip = match busy.work {
            Work::Opening => "Stop opening the file, and keep the current scene (Esc)",
            Work::Computing => "Stop, and leave things as they were (Esc)",
            Work::Drawing => "Stop drawing, and save nothing",
        };
        if ui.button("Cancel").on_hover_text(tooltip).clicked() {
            context.request(Request::Cancel(busy.work));
        }
        ui.add(egui::Label::new(&busy.doing).truncate());
    });
}
