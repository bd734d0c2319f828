//! The card that leads through levelling.

use egui::Ui;

use super::Context;
use super::commands::Command;
use super::style::aside;
use crate::state::{Action, LevelAction, LevelStep, Levelling};

pub const LAY_FLAT: &str = "Rest it on its likeliest face, or a scan on its floor, and square it up";
pub const SQUARE_UP: &str = "Spin it to the heading that gives the tightest box";

pub fn show(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    match levelling.step() {
        LevelStep::Face | LevelStep::ThreePoints => resting(ui, context, levelling),
        LevelStep::Edge | LevelStep::TwoPoints => heading(ui, context, levelling),
    }
}

fn resting(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    ui.strong("Level the model");
    ui.label(match levelling.step() {
        LevelStep::ThreePoints => {
            format!("Click three points that should lie on the ground: {} of 3.", levelling.points().len())
        }
        _ => "Lay it flat, or click the face or flat patch that it should rest on.".to_owned(),
    });
    ui.horizontal_wrapped(|ui| {
        Command::LayFlat.button(ui, context, "Lay flat", LAY_FLAT);
        other_way(ui, context, levelling);
        done(ui, context);
    });
}

fn heading(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    if context.state.is_tipped() {
        ui.strong("It is tipped");
        ui.label("It no longer rests on a face. Undo takes the turn back.");
        ui.horizontal_wrapped(|ui| {
            Command::LayFlat.button(ui, context, "Lay flat", LAY_FLAT);
            done(ui, context);
        });
        return;
    }
    if let Some((place, count)) = levelling.offered(context.state.down_in_model()) {
        let is_scan = context.state.loaded_model().model().is_some_and(|model| model.resting_poses().are_planes());
        ui.strong("Lay it flat");
        ui.horizontal_wrapped(|ui| {
            if count > 1 {
                Command::LayFlat.button(ui, context, "Next face", "Rest it on the next likeliest");
            }
            ui.label(aside(format!("{} {} of {count}", if is_scan { "Plane" } else { "Stable face" }, place + 1)));
        });
        ui.separator();
    } else {
        ui.strong("Set its heading");
    }
    ui.label(match levelling.step() {
        LevelStep::TwoPoints => {
            format!("Click a point for the left, then one for the right: {} of 2.", levelling.points().len())
        }
        _ => "Click an edge that should run from left to right, or drag sideways to spin it.".to_owned(),
    });
    ui.horizontal_wrapped(|ui| {
        Command::SquareUp.button(ui, context, "Square up", SQUARE_UP);
        other_way(ui, context, levelling);
    });
    ui.horizontal_wrapped(|ui| {
        Command::ExportModel.button(ui, context, "Export…", "Save the model as it now stands");
        done(ui, context);
    });
    super::model::size(ui, context);
}

fn other_way(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    let (step, label) = match levelling.step() {
        LevelStep::Face => (LevelStep::ThreePoints, "Use three points"),
        LevelStep::ThreePoints => (LevelStep::Face, "Use a face"),
        LevelStep::Edge => (LevelStep::TwoPoints, "Use two points"),
        LevelStep::TwoPoints => (LevelStep::Edge, "Use an edge"),
    };
    if ui.button(label).on_hover_text("The other way to do this step").clicked() {
        context.act(Action::Level(LevelAction::Begin(step)));
    }
}

fn done(ui: &mut Ui, context: &mut Context<'_>) {
    if ui.button("Done").on_hover_text("Stop levelling (Esc)").clicked() {
        context.act(Action::Level(LevelAction::Stop));
    }
}
