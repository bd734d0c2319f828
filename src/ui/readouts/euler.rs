//! The Euler angles: the menu of orders, the three numbers, and under Euler control their sliders.

use std::ops::RangeInclusive;

use egui::{RichText, Ui, vec2};
use trackball_viewer::rotation::{Angle, AngleUnit, Convention, EulerOrder, Form, write_numbers};

use super::{copy_button, title_row};
use crate::state::{Action, Control, State};
use crate::ui::Context;
use crate::ui::numbers::{CELL_HEIGHT, Cell, Edit, Group, Heading};

/// An angle of −180° would wrap to 180°, and throw the handle to the other end.
const SLIDER_DEG: RangeInclusive<f64> = -179.99..=180.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    title_row(ui, |ui| {
        order_menu(ui, context);
        copy_button(ui, context, "angles", || copied_text(state));
    });
    ui.add_space(2.0);

    let unit = context.settings.unit;
    let angles = state.angles();
    let headings = Heading::angles(context);
    let cells = headings.iter().zip(angles).map(|(heading, angle)| Cell::angle(heading.name, angle, unit)).collect();
    Group { id: "angles", cells, headings: &headings }
        .show(ui, context, |edit| Some(Action::SetAngles(edited(angles, &edit, unit))));
    if context.settings.control == Control::Euler {
        for (listed, heading) in headings.into_iter().enumerate() {
            ui.horizontal(|ui| slider(ui, context, listed, heading));
        }
    }
}

/// An angle that was not touched stays exactly as it was, and does not go through the unit and back.
fn edited(mut angles: [Angle; 3], edit: &Edit, unit: AngleUnit) -> [Angle; 3] {
    for (angle, &value) in angles.iter_mut().zip(&edit.values) {
        if value != angle.in_unit(unit) {
            *angle = Angle::new(value, unit);
        }
    }
    angles
}

/// The angles as they stand, which under Euler control need not be canonical.
fn copied_text(state: &State) -> String {
    let settings = state.settings();
    let convention = state.convention();
    let is_hpr = convention == Convention::OpenGl && settings.euler == Form::Euler;
    let mut text = format!("{}: ", if is_hpr { Form::Hpr } else { settings.euler });
    write_numbers(&mut text, &state.angles().map(|angle| angle.in_unit(settings.unit)), " ");
    if settings.unit == AngleUnit::Radians {
        text += " rad";
    }
    if convention != Convention::OpenGl {
        text += &format!(" (convention: {convention})");
    }
    text
}

fn order_menu(ui: &mut Ui, context: &mut Context<'_>) {
    let convention = context.state.convention();
    let menu = egui::ComboBox::from_id_salt("order").selected_text(order_name(context.settings.euler, convention));
    let menu = menu.height(420.0).show_ui(ui, |ui| {
        context.edit_settings(|settings| {
            ui.selectable_value(&mut settings.euler, Form::Euler, order_name(Form::Euler, convention));
            if convention.body() == Convention::OpenGl.body() {
                ui.selectable_value(
                    &mut settings.euler,
                    Form::Ordered(EulerOrder::PILOT),
                    "A pilot’s yaw, pitch, bank",
                );
            }
            ui.separator();
            for order in EulerOrder::all() {
                ui.selectable_value(&mut settings.euler, Form::Ordered(order), order.to_string());
            }
        });
    });
    menu.response.accessible_name("Euler order").on_hover_text(order_tooltip(context));
}

fn order_name(form: Form, convention: Convention) -> String {
    match form.euler_listing(convention).map(|listing| listing.names()) {
        Some(["head", ..]) => "Head, pitch, roll".to_owned(),
        Some(names) if form == Form::Euler => format!("{} {}", convention.title(), names.join(", ")),
        _ => form.to_string(),
    }
}

fn order_tooltip(context: &Context<'_>) -> String {
    let listing = context.settings.scheme().listing;
    let order = listing.order();
    let product = order.outermost_first().map(|place| format!("R{}", order.axes()[place].name())).join("·");
    let mut tooltip = format!("{order}: R = {product}. Click for another order.");
    if order == EulerOrder::HPR {
        tooltip += "\nThese turn about the screen’s fixed axes, head first, so with the nose sideways pitch looks like a bank. \
                    A pilot’s yaw, pitch and bank are intrinsic-yxz.";
    }
    let text = |angle: Angle| Cell::angle("", angle, context.settings.unit).text(context.settings.digits);
    let other_solution = listing.list(context.state.euler().other_solution()).map(text).join(", ");
    format!("{tooltip}\n\nThe other solution: {other_solution}")
}

fn slider(ui: &mut Ui, context: &mut Context<'_>, listed: usize, heading: Heading) {
    let Heading { name, colour } = heading;
    ui.add_sized(vec2(38.0, CELL_HEIGHT - 4.0), egui::Label::new(RichText::new(name).color(colour)));
    ui.spacing_mut().slider_width = ui.available_width();
    let mut angles = context.state.angles();
    let mut degrees = angles[listed].degrees();
    let slider = egui::Slider::new(&mut degrees, SLIDER_DEG).show_value(false).clamping(egui::SliderClamping::Edits);
    let response = ui
        .add(slider)
        .accessible_name(format!("{name} slider"))
        .on_hover_text(format!("Change {name} alone (arrows, Page Up and Down)"));
    angles[listed] = Angle::from_degrees(degrees);
    context.as_gesture(&response, response.changed().then_some(Action::SetAngles(angles)));
}
