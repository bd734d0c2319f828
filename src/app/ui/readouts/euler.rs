//! The Euler angle readout: the three numbers and, under Euler control, a slider for each.

use std::ops::RangeInclusive;

use egui::{RichText, Ui, vec2};
use trackball_rotation::{Angle, AngleUnit};

use super::copy::{self, Copied};
use super::{orders, title_row};
use crate::state::{Action, Control, Route};
use crate::ui::Context;
use crate::ui::commands::Command;
use crate::ui::numbers::{Cell, Edit, Group, Heading};
use crate::ui::style::title;
use crate::ui::widgets::{Icon, labelled_button};

/// The range of an angle's slider. It excludes −180°, which would wrap to 180° and make the handle jump to the other
/// end.
const SLIDER_DEG: RangeInclusive<f64> = -179.99..=180.0;
const SLIDER_HEIGHT: f32 = 17.0;
const SLIDER_LABEL_WIDTH: f32 = 40.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let settings = context.settings;
    let is_lesson = state.timeline().example().is_some();
    let angles = state.angles();
    title_row(ui, |ui| {
        ui.label(title("Euler angles"));
        if is_lesson {
            ui.label(orders::product_text(context, settings.scheme().listing.order()));
        } else {
            ui.scope(|ui| orders::menu(ui, context));
        }
        let numbers = angles.map(|angle| angle.in_unit(settings.unit));
        copy::button(ui, context, "angles", None, || Copied::of(settings.euler, &numbers, settings));
    });

    let headings = Heading::angles(context);
    let cell = |(heading, angle): (&Heading, Angle)| Cell::angle(heading.name, angle, settings.unit);
    Group { id: "angles", cells: headings.iter().zip(angles).map(cell).collect(), headings: &headings }.show(
        ui,
        context,
        |edit| Some(Action::SetAngles(edited(angles, &edit, settings.unit))),
    );
}

/// Shows the switch to a pilot's angles, and the button that plays the three rotations.
pub fn options(ui: &mut Ui, context: &mut Context<'_>) {
    ui.horizontal(|ui| {
        orders::pilot_switch(ui, context);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| build_up_button(ui, context));
    });
}

fn build_up_button(ui: &mut Ui, context: &mut Context<'_>) {
    let is_on = context.state.workspace().build_up.is_some_and(|build_up| build_up.route != Route::OneTurn);
    let button = labelled_button(ui, Icon::Play, "Build up", is_on.into());
    Command::BuildUp.run_on_click(button, context, "Play the three Euler rotations that make this pose, one by one");
}

pub fn sliders(ui: &mut Ui, context: &mut Context<'_>) {
    if context.settings.control != Control::Euler {
        return;
    }
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = SLIDER_HEIGHT;
        ui.spacing_mut().item_spacing.y = 3.0;
        for (listed, heading) in Heading::angles(context).into_iter().enumerate() {
            ui.horizontal(|ui| slider(ui, context, listed, heading));
        }
    });
}

/// Returns the angles after an edit. Unedited angles stay exact, with no round trip through the display unit.
fn edited(mut angles: [Angle; 3], edit: &Edit, unit: AngleUnit) -> [Angle; 3] {
    for (angle, &value) in angles.iter_mut().zip(&edit.values) {
        if value != angle.in_unit(unit) {
            *angle = Angle::new(value, unit);
        }
    }
    angles
}

fn slider(ui: &mut Ui, context: &mut Context<'_>, listed: usize, heading: Heading) {
    let Heading { name, colour } = heading;
    let label_size = vec2(SLIDER_LABEL_WIDTH, SLIDER_HEIGHT);
    ui.allocate_ui_with_layout(label_size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_size(label_size);
        ui.label(RichText::new(name).color(colour));
    });
    ui.spacing_mut().slider_width = ui.available_width();
    let mut angles = context.state.angles();
    let mut degrees = angles[listed].wrapped().degrees();
    let whole_turns_deg = ((angles[listed].degrees() - degrees) / 360.0).round() * 360.0;
    let slider = egui::Slider::new(&mut degrees, SLIDER_DEG).show_value(false).clamping(egui::SliderClamping::Edits);
    let response = ui
        .add(slider)
        .accessible_name(format!("{name} slider"))
        .on_hover_text(format!("Change {name} alone (arrows, Page Up and Down)"));
    angles[listed] = Angle::from_degrees(whole_turns_deg + degrees);
    context.as_gesture(&response, response.changed().then_some(Action::SetAngles(angles)));
}
