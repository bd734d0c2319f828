//! The Pose group: exact rotations, snapping, the pivot, and aiming the model's front.

use egui::{Button, Id, RichText, Ui};
use strum::VariantArray;
use trackball_rotation::{Angle, Axis, Frame};

use super::spaces;
use crate::state::{Action, Face, LookAtAction, Pivot, PivotFit, Setting, matrix};
use crate::ui::Context;
use crate::ui::commands::{Command, spelt};
use crate::ui::numbers::{Cell, Group};
use crate::ui::style::{aside, menu_button, row, shared_size, subheading};
use crate::ui::widgets::{Icon, Segmented, labelled_button};

const FIRST_ANGLE: Angle = Angle::from_degrees(90.0);

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    context.edit_settings(|settings| {
        row(ui, "Space", |ui| spaces(settings.space).filling().edit(ui, &mut settings.space))
    });
    rotate_by(ui, context);
    snap_step(ui, context);
    pivot(ui, context);
    look_at(ui, context);
}

/// Shows one editable angle, as wide as a third of the row. `interpret` converts an edit into an action.
fn angle_cell(
    ui: &mut Ui,
    context: &mut Context<'_>,
    name: &str,
    angle: Angle,
    mut interpret: impl FnMut(Angle) -> Option<Action>,
) {
    let unit = context.settings.unit;
    ui.allocate_ui(shared_size(ui, 3), |ui| {
        Group { id: name, cells: vec![Cell::angle(name, angle, unit)], headings: &[] }
            .show(ui, context, |edit| interpret(Angle::new(*edit.values.first()?, unit)));
    });
}

fn rotate_by(ui: &mut Ui, context: &mut Context<'_>) {
    let id = Id::unique("rotate by");
    let mut angle = ui.data(|data| data.get_temp(id)).unwrap_or(FIRST_ANGLE);
    row(ui, "Rotate by", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        angle_cell(ui, context, "angle to rotate by", angle, |edited| {
            angle = edited;
            None
        });
        ui.add_space(3.0);
        ui.label(aside("about one of these:"));
    });
    ui.data_mut(|data| data.insert_temp(id, angle));
    row(ui, "", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let size = shared_size(ui, 6);
        for axis in Axis::ALL {
            for (sign, angle) in [('+', angle), ('−', -angle)] {
                let label = RichText::new(format!("{sign}{}", axis.name())).color(context.palette.axis(axis));
                let amount = Cell::angle("", angle, context.settings.unit).text_with_sign(context.settings.digits);
                let tooltip = format!("Rotate by {amount} about {}, with the current convention’s sign", axis.name());
                if ui.add_sized(size, Button::new(label)).on_hover_text(tooltip).clicked() {
                    context.act(Action::RotateBy { axis, space: context.settings.space, angle });
                }
            }
        }
    });
}

fn snap_step(ui: &mut Ui, context: &mut Context<'_>) {
    row(ui, "Snap step", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let step = context.settings.snap_step();
        angle_cell(ui, context, "snap step", step, |step| Some(Action::Prefer(Setting::SnapStepDeg(step.degrees()))));
        let button = ui.add_sized(shared_size(ui, 1), Button::new("Snap the angles now"));
        let description = spelt("Round each Euler angle to a multiple of the step. Ctrl snaps a drag to it too");
        Command::Snap.run_on_click(button, context, &description);
    });
}

/// Shows the choice of pivot, for a model from a file. A built-in model's origin is its centre.
fn pivot(ui: &mut Ui, context: &mut Context<'_>) {
    let loaded_model = context.state.loaded_model();
    let (Some(model), Some(_)) = (loaded_model.model(), loaded_model.path()) else { return };
    if PivotFit::about_origin(model).is_none() {
        row(ui, "Pivot", |ui| ui.label(aside("The centre. The origin is too far away.")));
        return;
    }
    context.edit_settings(|settings| {
        let pivots = Segmented::new(settings.pivot)
            .segment(Pivot::Centre, "Centre", "Turn the model about the centre of its bounds. The numbers are the same")
            .segment(Pivot::Origin, "Origin", "Turn the model about its file’s origin, as an engine does");
        row(ui, "Pivot", |ui| pivots.filling().edit(ui, &mut settings.pivot));
    });
}

fn look_at(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    subheading(ui, "Look at").on_hover_text("Aim the model’s front, and keep its top up");
    let front = matrix(state.orientation()) * state.placement().nose();
    let direction = Frame::OPENGL.convert_vector(front.into(), state.convention().world());
    row(ui, "Direction", |ui| {
        Group { id: "look at", cells: Cell::vector("look at", direction), headings: &[] }
            .show(ui, context, |edit| Some(Action::LookAt(LookAtAction::Direction(edit.values.try_into().ok()?))));
    });
    let (azimuth, elevation) = state.nose_azimuth_elevation();
    let text = |angle: Angle| Cell::angle("", angle, context.settings.unit).text_with_sign(context.settings.digits);
    row(ui, "", |ui| ui.label(aside(format!("azimuth {}, elevation {}", text(azimuth), text(elevation)))))
        .on_hover_text("Where the front points: to the right of straight ahead, and above level");
    row(ui, "", |ui| {
        let button = labelled_button(ui, Icon::Target, "Click a point", state.tool().is_look_at().into());
        Command::LookAtPoint.run_on_click(button, context, "Click in the view where the model’s front should point");
        let button = menu_button(ui, RichText::new("Face me").small());
        egui::Popup::menu(&button).show(|ui| side_items(ui, context));
        button.on_hover_text(spelt("Turn the model until one of its sides faces you squarely (Ctrl+1 to Ctrl+6)"));
    });
}

pub fn side_items(ui: &mut Ui, context: &mut Context<'_>) {
    for &face in Face::VARIANTS {
        Command::Face(face).item(ui, context, face.into());
    }
}
