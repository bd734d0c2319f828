//! The choices for the trackball and the gimbal.

use egui::Ui;
use trackball_viewer::rotation::{BallMapping, Rotation};

use super::Context;
use super::commands::Command;
use super::style::{aside, choices, row};
use crate::state::Shown;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let mappings = [
        (BallMapping::Hemisphere, "Hemisphere", "The point under the pointer follows it; outside the rim a drag rolls"),
        (BallMapping::Bell, "Bell", "The sphere runs out into a hyperbolic sheet, so the rim has no edge"),
        (
            BallMapping::Arcball,
            "Arcball",
            "Shoemake’s: twice the angle, from the press point, so a closed drag leaves no twist",
        ),
    ];
    let tooltip = Command::SwitchGimbal.tooltip("When the three rings are drawn");
    let rings = [
        (Shown::Auto, "With Euler", tooltip.as_str()),
        (Shown::Always, "Always", &tooltip),
        (Shown::Never, "Never", &tooltip),
    ];
    context.edit_settings(|settings| {
        row(ui, "Mapping", |ui| choices(ui, &mut settings.mapping, &mappings));
        ui.checkbox(&mut settings.show_ball, "Show the ball, P₁, P₂ and n")
            .on_hover_text(Command::SwitchBall.tooltip("Draw the geometry of a drag"));
        ui.checkbox(&mut settings.spin, "Spin on after a flick")
            .on_hover_text("Under quaternion control. A click stops it");
        row(ui, "Gimbal", |ui| choices(ui, &mut settings.gimbal, &rings));
    });
    let label =
        if context.state.camera.orbit == Rotation::IDENTITY { "View from the side" } else { "View straight on" };
    row(ui, "Viewpoint", |ui| {
        context.button(
            ui,
            label,
            "Moves the eye, not the model. Shift + right drag orbits freely",
            Command::SwitchViewpoint,
        )
    });
    ui.label(aside("While dragging, hold X, Y or Z to turn about that axis, and Ctrl to snap to 15°."));
}
