//! The card over the viewport in which the user aligns two logs, or sets a sensor's mount (its rotation on the body).

use egui::{Align2, Rect, Ui, vec2};

use super::open_card::LogCard;
use super::{alignment, mount};
use crate::ui::style::{self, Card};
use crate::ui::widgets::{Icon, Latch, icon_button};
use crate::ui::{Context, questions};

/// The card's position and size. The offset leaves room above it for the legend that names the two logs.
const CARD: Card =
    Card { name: "log card", anchor: Align2::LEFT_TOP, offset: vec2(10.0, 52.0), max_width: 290.0, takes_clicks: true };

pub fn show(ui: &mut Ui, context: &mut Context<'_>, viewport: Rect) {
    let timeline = context.state.timeline();
    let Some((mut card, playback)) = context.memory.log_card.take().zip(timeline.playback()) else { return };
    let title = match (&card, playback.second_log()) {
        (LogCard::Alignment, None) => return,
        (LogCard::Alignment, Some(_)) => "Align the two logs",
        (LogCard::Mount(_), _) => "The sensor’s mount",
    };
    let mut is_closed = false;
    if timeline.is_shown() && !questions::is_card_shown(context.state) {
        CARD.show(ui, viewport, |ui| {
            ui.horizontal(|ui| {
                ui.label(style::title(title));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    is_closed = icon_button(ui, Icon::Close, "Close the card", Latch::None)
                        .on_hover_text("Close (Esc)")
                        .clicked();
                });
            });
            let max_height = (viewport.height() - 110.0).max(40.0);
            egui::ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height).show(ui, |ui| {
                match (&mut card, playback.second_log()) {
                    (LogCard::Alignment, Some(second_log)) => alignment::card(ui, context, playback, second_log),
                    (LogCard::Mount(calibration), _) => mount::card(ui, context, playback, calibration),
                    (LogCard::Alignment, None) => {}
                }
            });
        });
    }
    if !is_closed {
        context.memory.log_card = Some(card);
    }
}
