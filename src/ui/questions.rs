//! What floats over the viewport to ask the user something: which reading is meant, or where to click for levelling.

use egui::{Align2, Rect, Ui, vec2};

use super::style::{Card, aside};
use super::{Context, Request};
use crate::state::{Action, LevelAction, LevelStep, Levelling, LogAction, PasteAction, Playback, Readings, Tool};

const CARD: Card = Card {
    name: "questions",
    anchor: Align2::LEFT_TOP,
    offset: vec2(10.0, 10.0),
    most_width: 330.0,
    takes_clicks: true,
};

pub fn show(ui: &mut Ui, context: &mut Context<'_>, viewport: Rect) {
    let tool = context.state.tool();
    let ambiguous_log = context.state.timeline().playback().filter(|playback| !playback.choices().is_empty());
    if matches!(tool, Tool::None) && ambiguous_log.is_none() {
        return;
    }
    CARD.show(ui, viewport, |ui| {
        let most_height = viewport.height() - 50.0;
        egui::ScrollArea::vertical().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
            match tool {
                Tool::Choose(readings) => text_readings(ui, context, readings),
                Tool::Level(levelling) => levelling_step(ui, context, levelling),
                Tool::None => {}
            }
            if let Some(playback) = ambiguous_log {
                log_readings(ui, context, playback);
            }
        });
    });
}

fn text_readings(ui: &mut Ui, context: &mut Context<'_>, readings: &Readings) {
    ui.strong("That text has several readings");
    ui.label(aside("Point at one to see it on the model, and click to take it."));
    let mut previewed = None;
    ui.vertical_centered_justified(|ui| {
        for (index, reading) in readings.all().iter().enumerate() {
            let response = ui.button(reading.to_string());
            if previewed.is_none() && (response.hovered() || response.has_focus()) {
                previewed = Some(index);
            }
            if response.clicked() {
                context.act(Action::Paste(PasteAction::Pick(index)));
            }
        }
    });
    if previewed != readings.previewed() {
        context.act(Action::Paste(PasteAction::Preview(previewed)));
    }
    if ui.button("Cancel").on_hover_text("Take none of them (Esc)").clicked() {
        context.act(Action::Dismiss);
    }
}

fn log_readings(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback) {
    ui.strong("This log can be read in several ways");
    ui.label(aside("Try each, and keep the one under which the model moves as the real thing did."));
    for (index, choice) in playback.choices().iter().enumerate() {
        let radio = ui.radio(playback.chosen() == Some(index), &choice.description);
        if radio.on_hover_text(format!("On the command line: {}", choice.flags)).clicked() {
            context.request(Request::ReadLogAs(index));
        }
    }
    if playback.chosen().is_some() && ui.button("Keep this one").on_hover_text("Close this list").clicked() {
        context.act(Action::Log(LogAction::KeepReading));
    }
}

fn levelling_step(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    let clicked = levelling.points().len();
    ui.strong(match levelling.step() {
        LevelStep::Face | LevelStep::ThreePoints => "Level the model",
        LevelStep::Edge | LevelStep::TwoPoints => "Set its heading",
    });
    ui.label(match levelling.step() {
        LevelStep::Face => "Click the face or flat patch that it should rest on.".to_owned(),
        LevelStep::ThreePoints => format!("Click three points that should lie on the ground: {clicked} of 3."),
        LevelStep::Edge => "Click an edge that should run from left to right.".to_owned(),
        LevelStep::TwoPoints => format!("Click a point for the left, then one for the right: {clicked} of 2."),
    });
    let (other_way, label) = match levelling.step() {
        LevelStep::Face => (LevelStep::ThreePoints, "Use three points"),
        LevelStep::ThreePoints => (LevelStep::Face, "Use a face"),
        LevelStep::Edge => (LevelStep::TwoPoints, "Use two points"),
        LevelStep::TwoPoints => (LevelStep::Edge, "Use an edge"),
    };
    ui.horizontal(|ui| {
        if ui.button(label).on_hover_text("The other way to do this step").clicked() {
            context.act(Action::Level(LevelAction::Begin(other_way)));
        }
        if ui.button("Done").on_hover_text("Stop levelling (Esc)").clicked() {
            context.act(Action::Level(LevelAction::Stop));
        }
    });
}
