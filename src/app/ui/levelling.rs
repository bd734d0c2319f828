//! The card that guides the user through levelling: resting the model on a face, and then setting its heading.

use egui::Ui;

use super::Context;
use super::commands::Command;
use super::style::{aside, title};
use crate::state::{Action, LevelAction, LevelStep, Levelling};

pub const LAY_FLAT: &str =
    "Rest the model on its most likely face, or a scan on its floor, then align it with the axes";
pub const SQUARE_UP: &str = "Rotate about the vertical to get the smallest bounding box";

pub fn show(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    match levelling.step() {
        LevelStep::Face | LevelStep::ThreePoints => resting(ui, context, levelling),
        LevelStep::Edge | LevelStep::TwoPoints => heading(ui, context, levelling),
    }
}

fn resting(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    ui.label(title("Level the model"));
    ui.label(match levelling.step() {
        LevelStep::ThreePoints => {
            format!("Click three points that should lie on the ground: {} of 3.", levelling.points().len())
        }
        _ => "Press Lay flat, or click the face or flat area to rest the model on.".to_owned(),
    });
    ui.horizontal_wrapped(|ui| {
        Command::LayFlat.button(ui, context, "Lay flat", LAY_FLAT);
        method_switch(ui, context, levelling);
        done(ui, context);
    });
}

fn heading(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    if context.state.is_tipped() {
        ui.label(title("The model is tilted"));
        ui.label("It no longer rests on a face. Undo puts it back.");
        ui.horizontal_wrapped(|ui| {
            Command::LayFlat.button(ui, context, "Lay flat", LAY_FLAT);
            done(ui, context);
        });
        return;
    }
    if let Some((index, count)) = levelling.offered(context.state.down_in_model()) {
        let is_scan = context.state.loaded_model().model().is_some_and(|model| model.resting_poses().are_planes());
        ui.label(title("Lay it flat"));
        ui.horizontal_wrapped(|ui| {
            if count > 1 {
                Command::LayFlat.button(ui, context, "Next face", "Try the next most likely face");
            }
            ui.label(aside(format!("{} {} of {count}", if is_scan { "Plane" } else { "Stable face" }, index + 1)));
        });
        ui.separator();
    } else {
        ui.label(title("Set the heading"));
    }
    ui.label(match levelling.step() {
        LevelStep::TwoPoints => {
            format!("Click the left point, then the right point: {} of 2.", levelling.points().len())
        }
        _ => "Click an edge that should run from left to right, or drag sideways to spin it.".to_owned(),
    });
    ui.horizontal_wrapped(|ui| {
        Command::SquareUp.button(ui, context, "Square up", SQUARE_UP);
        method_switch(ui, context, levelling);
    });
    ui.horizontal_wrapped(|ui| {
        Command::ExportModel.button(ui, context, "Export…", "Export the model in its current orientation");
        done(ui, context);
    });
    super::model::size(ui, context);
}

fn method_switch(ui: &mut Ui, context: &mut Context<'_>, levelling: &Levelling) {
    let (step, label) = match levelling.step() {
        LevelStep::Face => (LevelStep::ThreePoints, "Use three points"),
        LevelStep::ThreePoints => (LevelStep::Face, "Use a face"),
        LevelStep::Edge => (LevelStep::TwoPoints, "Use two points"),
        LevelStep::TwoPoints => (LevelStep::Edge, "Use an edge"),
    };
    if ui.button(label).on_hover_text("Switch to the other method for this step").clicked() {
        context.act(Action::Level(LevelAction::Begin(step)));
    }
}

fn done(ui: &mut Ui, context: &mut Context<'_>) {
    if ui.button("Done").on_hover_text("Stop levelling (Esc)").clicked() {
        context.act(Action::Level(LevelAction::Stop));
    }
}
