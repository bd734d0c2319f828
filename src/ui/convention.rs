//! Whose numbers are shown, and how they are written.

use egui::Ui;
use trackball_viewer::rotation::{AngleUnit, Convention};

use super::Context;
use super::style::{aside, row};
use crate::state::Settings;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let convention = context.state.convention();
    let tooltip = "The model stays still; the axes and numbers become what that engine would show";
    if let Some(chosen) = row(ui, "Engine", |ui| menu(ui, "Convention", convention, tooltip)) {
        context.choose_convention(chosen);
    }
    ui.label(aside(describe(convention)));
    context.edit_settings(|settings| {
        row(ui, "Angles", |ui| {
            ui.selectable_value(&mut settings.unit, AngleUnit::Degrees, "Degrees")
                .on_hover_text("Show angles in degrees");
            ui.selectable_value(&mut settings.unit, AngleUnit::Radians, "Radians")
                .on_hover_text("Show angles in radians");
        });
        // The digits have buttons and no slider: the panel widens with them, and would move a slider under the pointer.
        row(ui, "Digits", |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for digits in Settings::DIGITS {
                ui.selectable_value(&mut settings.digits, digits, digits.to_string())
                    .on_hover_text("Decimals shown. Copies always have every digit");
            }
        });
    });
}

/// A menu of the conventions. It gives the one that was just chosen.
pub fn menu(ui: &mut Ui, name: &str, current: Convention, tooltip: &str) -> Option<Convention> {
    let mut chosen = None;
    let menu = egui::ComboBox::from_id_salt(name).selected_text(current.title()).height(400.0).show_ui(ui, |ui| {
        for convention in Convention::all() {
            let item = ui.selectable_label(convention == current, convention.title());
            if item.on_hover_text(describe(convention)).clicked() {
                chosen = Some(convention);
            }
        }
    });
    menu.response.accessible_name(name).on_hover_text(tooltip);
    chosen
}

fn describe(convention: Convention) -> String {
    let body = convention.body();
    let hand = if body.is_right_handed() { "Right" } else { "Left" };
    let mut text =
        format!("{hand}-handed: right is {}, up is {}, forward is {}.", body.right(), body.up(), body.forward());
    if convention.world() != body {
        text += &format!(" The world’s forward is {}.", convention.world().forward());
    }
    text
}
