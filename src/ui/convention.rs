//! Whose numbers are shown, and how they are written.

use egui::Ui;
use trackball_viewer::rotation::{AngleUnit, Convention};

use super::Context;
use super::style::{aside, choices, row};
use crate::state::Settings;

/// A menu of the conventions. It gives the one that was just chosen.
pub fn menu(ui: &mut Ui, name: &str, current: Convention, tooltip: &str) -> Option<Convention> {
    let list = |ui: &mut Ui| {
        let is_clicked = |convention: &Convention| {
            ui.selectable_label(*convention == current, convention.title())
                .on_hover_text(describe(*convention))
                .clicked()
        };
        Convention::all().filter(is_clicked).last()
    };
    let shown = egui::ComboBox::from_id_salt(name).selected_text(current.title()).height(400.0).show_ui(ui, list);
    shown.response.accessible_name(name).on_hover_text(tooltip);
    shown.inner.flatten()
}

fn describe(convention: Convention) -> String {
    let (body, world) = (convention.body(), convention.world());
    let hand = if body.is_right_handed() { "Right" } else { "Left" };
    let north = if body == world { String::new() } else { format!(" The world’s forward is {}.", world.forward()) };
    format!("{hand}-handed: right is {}, up is {}, forward is {}.{north}", body.right(), body.up(), body.forward())
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let convention = context.state.convention();
    context.edit_settings(|settings| {
        let tooltip = "The model stays still; the axes and numbers become what that engine would show";
        if let Some(chosen) = row(ui, "Engine", |ui| menu(ui, "Convention", convention, tooltip)) {
            *settings = settings.with_convention(chosen);
        }
        ui.label(aside(describe(convention)));
        let units = [
            (AngleUnit::Degrees, "Degrees", "Show angles in degrees"),
            (AngleUnit::Radians, "Radians", "Show angles in radians"),
        ];
        row(ui, "Angles", |ui| choices(ui, &mut settings.unit, &units));
        // Buttons, and no slider: the panel widens with the digits, and would move one under the pointer.
        row(ui, "Digits", |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for digits in Settings::DIGITS {
                ui.selectable_value(&mut settings.digits, digits, digits.to_string())
                    .on_hover_text("Decimals shown. Copies always have every digit");
            }
        });
    });
}
