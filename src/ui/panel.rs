//! The side panel: the control switch and three readouts first, and the rest folded away under them.

use egui::{Frame, Margin, Ui, vec2};

use super::commands::Command;
use super::style::aside;
use super::{Context, convention, menus, model, operations, readouts, text_forms, trackball};
use crate::state::Control;

type Section = fn(&mut Ui, &mut Context<'_>);

const FOLDS: [(&str, &str, Section); 6] = [
    (
        "Axis, angle and other forms",
        "Axis and angle, the rotation vector, and where the nose points",
        readouts::other_forms,
    ),
    (
        "Convention and units",
        "Whose axes and numbers are shown, degrees or radians, and how many digits",
        convention::show,
    ),
    ("Paste, or copy as code", "Read any tool’s rotation (Ctrl+V), or write code for one", text_forms::show),
    ("Operations", "Compose, invert, raise to a power, compare, and turn a point", operations::show),
    ("Trackball and gimbal", "See how a drag becomes a turn, and the rings of the Euler angles", trackball::show),
    ("Model", "Its size, its axes and its shading; level it and save it turned", model::show),
];

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    // Wide enough for four components with all their digits.
    let width = (4.0 * (8.2 * (context.state.settings.digits + 3) as f32 + 18.0) + 24.0).max(324.0);
    // The window's clear colour is the panel's: a fill of its own would halve a software driver's frame rate.
    let frame = Frame::NONE.inner_margin(Margin { left: 14, right: 4, top: 8, bottom: 6 });
    egui::Panel::right("panel").resizable(false).exact_size(width).frame(frame).show(ui, |ui| {
        menus::show(ui, context);
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.set_width(ui.available_width() - 10.0);
            control_switch(ui, context);
            readouts::show(ui, context);
            ui.horizontal(|ui| {
                context.button(ui, "Reset", "Back to the identity", Command::Reset);
                context.button(ui, "Fit", "Undo zoom and pan", Command::Fit);
                context.button(ui, "Undo", "Take back the last gesture", Command::Undo);
                context.button(ui, "Redo", "Do it again", Command::Redo);
                context.button(ui, "Keys", "Show or hide the keyframe timeline", Command::SwitchTimeline);
            });
            ui.separator();
            for (title, tooltip, section) in FOLDS {
                let warning_count = context
                    .state
                    .subject
                    .model
                    .as_ref()
                    .filter(|_| title == "Model")
                    .map_or(0, |model| model.warnings.len());
                let heading = if warning_count > 0 { format!("{title} (has warnings)") } else { title.to_owned() };
                let fold = egui::CollapsingHeader::new(heading).id_salt(title).show_unindented(ui, |ui| {
                    section(ui, context);
                    ui.separator();
                });
                if fold.header_response.on_hover_text(tooltip).clicked() && fold.openness > 0.0 {
                    fold.body_response
                        .inspect(|body| body.scroll_to_me_animation(None, egui::style::ScrollAnimation::none()));
                }
            }
            if context.status.is_detail_reduced {
                ui.label(aside("Detail is reduced while the model moves."));
            }
        });
    });
}

fn control_switch(ui: &mut Ui, context: &mut Context<'_>) {
    let sides = [
        (Control::Quaternion, "Quaternion control", "A drag turns one quaternion, like a trackball, and never locks"),
        (Control::Euler, "Euler control", "A drag changes three angles directly, so that gimbal lock can be felt"),
    ];
    let size = vec2((ui.available_width() - 2.0) / 2.0, 30.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (control, label, description) in sides {
            let button = egui::Button::new(label).selected(context.state.settings.control == control);
            if ui.add_sized(size, button).on_hover_text(Command::SwitchControl.tooltip(description)).clicked() {
                context.edit_settings(|settings| settings.control = control);
            }
        }
    });
}
