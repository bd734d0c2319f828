//! The axis-angle readouts in their several forms, and the derivation of the quaternion from them.

use egui::{RichText, Ui, vec2};
use trackball_io::text::figures::fixed;
use trackball_rotation::{Angle, Form};

use super::{row_of_numbers, title};
use crate::picture::angle_text;
use crate::state::Route;
use crate::ui::Context;
use crate::ui::commands::Command;
use crate::ui::numbers::Heading;
use crate::ui::style::{aside, fixed_height_text};
use crate::ui::widgets::{Icon, Remembered, labelled_button, switch};

const SHOWS_AXIS: Remembered<bool> = Remembered::named("shows the axis");

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let [x, y, z] = Heading::xyz(context.palette);
    let angle = Heading::faint("angle θ", context.palette);
    let hand = if context.state.convention().world().is_right_handed() { "counter-clockwise" } else { "clockwise" };
    let tooltip = format!("A single rotation, {hand} when seen from the tip of the axis");
    title(ui, context, Form::AxisAngle, "Axis and angle", &tooltip);
    row_of_numbers(ui, context, Form::AxisAngle, &[x, y, z], &[angle]);
    let mut shows_axis = SHOWS_AXIS.get(ui);
    ui.horizontal(|ui| {
        switch(ui, &mut shows_axis, aside("Show the axis"))
            .on_hover_text("Draw the axis on the model, derive the quaternion from it, and give its spherical angles");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| play_button(ui, context));
    });
    SHOWS_AXIS.set(ui, shows_axis);
    if shows_axis {
        details(ui, context, angle);
    }
    title(ui, context, Form::RotationVector, "Rotation vector", "The axis times the angle, always in radians");
    row_of_numbers(ui, context, Form::RotationVector, &[x, y, z], &[]);
}

/// Shows what goes with the axis while it is drawn on the model.
fn details(ui: &mut Ui, context: &mut Context<'_>, angle: Heading) {
    context.guides.shows_axis = true;
    let readout = context.state.readout();
    // While the axis-angle animation is open, the build-up section shows this derivation instead.
    if context.state.workspace().build_up.is_none_or(|build_up| build_up.route != Route::OneTurn) {
        let (axis, angle) = readout.axis_angle();
        quaternion_of(ui, context, axis, angle);
        let [w, ..] = readout.wxyz();
        let remark = if angle == Angle::ZERO {
            "At an angle of zero, the axis is arbitrary."
        } else if w < 0.0 {
            "The readout shows −q, which is the same rotation."
        } else {
            ""
        };
        fixed_height_text(ui, 1, aside(remark));
    }

    let tooltip = "The axis as a longitude from +x and a polar angle from +z, then the rotation angle";
    title(ui, context, Form::Spherical, "Spherical axis", tooltip);
    let [longitude, polar] = ["longitude", "polar angle"].map(|name| Heading::faint(name, context.palette));
    row_of_numbers(ui, context, Form::Spherical, &[], &[longitude, polar, angle]);
}

fn play_button(ui: &mut Ui, context: &mut Context<'_>) {
    let is_on = context.state.workspace().build_up.is_some_and(|build_up| build_up.route == Route::OneTurn);
    let button = labelled_button(ui, Icon::Play, "Play the turn", is_on.into());
    Command::OneTurn.run_on_click(
        button,
        context,
        "Animate the rotation from the identity to the pose, about this axis",
    );
}

/// Shows step by step how the quaternion `(cos θ/2, n sin θ/2)` follows from the axis n and the angle θ.
pub fn quaternion_of(ui: &mut Ui, context: &Context<'_>, axis: [f64; 3], angle: Angle) {
    let half = angle_text(angle * 0.5, context.settings.unit);
    let (sin, cos) = (angle * 0.5).sin_cos();
    let number = |value: f64| fixed(value, 3, 6);
    let vector = |scale: f64| axis.map(|component| number(component * scale)).join(",");
    let [text, colour] = [context.palette.text, context.palette.track(0)];
    let monospace = |line: String| RichText::new(line).monospace().size(12.5);
    // In the monospaced font θ looks like a zero, so the symbols use the proportional font.
    let lines = [
        ("n", monospace(format!("({})", vector(1.0))), colour),
        ("θ", monospace(angle_text(angle, context.settings.unit)), colour),
        ("q", RichText::new("(cos θ/2,  n sin θ/2)").size(14.5), text),
        ("", monospace(format!("(cos {half}, n sin {half})")), text),
        ("", monospace(format!("({},{})", fixed(cos, 3, 0), vector(sin))), text),
    ];
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 1.0);
        ui.spacing_mut().interact_size.y = 17.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (symbol, value, colour) in lines {
            ui.horizontal(|ui| {
                ui.add_sized(vec2(10.0, 17.0), egui::Label::new(RichText::new(symbol).size(14.5).color(colour)));
                ui.label(RichText::new("=").color(colour));
                ui.label(value.color(colour));
            });
        }
    });
}
