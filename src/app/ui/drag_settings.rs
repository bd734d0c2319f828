//! The menu of settings for how a drag rotates the model.

use egui::Ui;
use trackball_rotation::BallMapping;

use super::Context;
use super::commands::spelt;
use super::style::row;
use super::widgets::{Segmented, switch};
use crate::state::Snap;

const WIDTH: f32 = 300.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    ui.set_width(WIDTH);
    // The menu style has no fills, and the segmented controls need them.
    ui.reset_style();
    context.edit_settings(|settings| {
        row(ui, "Trackball", |ui| mappings(settings.mapping).edit(ui, &mut settings.mapping));
        let snaps = Segmented::new(settings.snap)
            .segment(Snap::Turn, "Drag angle", spelt("Ctrl + drag rotates from the starting pose in whole steps"))
            .segment(Snap::Pose, "Euler angles", spelt("Ctrl + drag keeps each Euler angle at a multiple of the step"));
        row(ui, &spelt("Ctrl snaps"), |ui| snaps.filling().edit(ui, &mut settings.snap));
        switch(ui, &mut settings.spin, "Keep spinning after a flick")
            .on_hover_text("Only under quaternion control. Click the model to stop it");
    });
}

fn mappings(current: BallMapping) -> Segmented<BallMapping> {
    let hemisphere = "The grabbed point follows the pointer. Dragging outside the circle rolls the model";
    let bell = "The sphere blends into a hyperbolic sheet, so there is no jump at the rim";
    let arcball =
        "Shoemake’s arcball: rotates by twice the arc from the drag’s start, so a closed loop leaves no rotation";
    Segmented::new(current)
        .segment(BallMapping::Hemisphere, "Hemisphere", hemisphere)
        .segment(BallMapping::Bell, "Bell", bell)
        .segment(BallMapping::Arcball, "Arcball", arcball)
        .filling()
}
