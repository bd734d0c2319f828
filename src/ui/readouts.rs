//! The orientation in each of its forms, to read, copy, type and scrub.

use egui::{Align, Color32, Layout, RichText, Ui, vec2};
use trackball_viewer::rotation::{Angle, AngleUnit, Axis, Convention, EulerOrder, Form, Reader, write_numbers};

use super::Context;
use super::numbers::{CELL_HEIGHT, Cell, Edit, Group};
use super::style::aside;
use crate::state::{Action, Control, Notice, PasteAction, State};
use crate::text::figures::fixed;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    quaternion(ui, context);
    matrix(ui, context);
    euler(ui, context);
    lock_notice(ui, context);
}

pub fn xyz_columns(context: &Context<'_>) -> [(&'static str, Color32); 3] {
    Axis::ALL.map(|axis| (axis.name(), context.palette.axis(axis)))
}

/// A readout's title, with its copy button.
fn heading(
    ui: &mut Ui,
    context: &mut Context<'_>,
    name: &str,
    text: impl FnOnce() -> String,
    title: impl FnOnce(&mut Ui, &mut Context<'_>),
) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        title(ui, context);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let key = if name == "quaternion" { " (Ctrl+C)" } else { "" };
            let button = ui
                .add(egui::Button::new(aside("Copy")).frame_when_inactive(false))
                .accessible_name(format!("Copy {name}"));
            if button.on_hover_text(format!("Copy the {name}, with all its digits{key}")).clicked() {
                ui.ctx().copy_text(text());
                context.act(Action::Notify(Notice::info(format_args!("Copied the {name}."))));
            }
        });
    });
    ui.add_space(-4.0);
}

fn form_heading(ui: &mut Ui, context: &mut Context<'_>, form: Form, title: &str, tooltip: &str) {
    let state = context.state;
    let text = || form.text(state.readout(), state.convention(), state.settings.unit).unwrap_or_default();
    heading(ui, context, &title.to_lowercase(), text, |ui, _| {
        ui.strong(title).on_hover_text(tooltip);
        if let Some(convention) = state.settings.convention.filter(|_| form == Form::Quaternion) {
            ui.label(aside(format!("as in {}", convention.title())));
        }
    });
}

/// The action for a form's edited numbers. Typed ones that had to be repaired say so.
fn set_from(state: &State, form: Form, edit: &Edit) -> Action {
    let mut text = format!("{form}: ");
    write_numbers(&mut text, edit.values(), " ");
    let unit = Some(state.settings.unit).filter(|_| form.has_angles());
    match (Reader::new().convention(Some(state.convention())).unit(unit).read(&text), edit) {
        (Ok(reading), Edit::Typed(_)) => Action::Paste(PasteAction::Enter(reading)),
        (Ok(reading), Edit::Scrubbed(..)) => Action::SetReadout(reading.rotation),
        (Err(error), _) => Action::Notify(Notice::error(format_args!("{error}."))),
    }
}

fn numbers(state: &State, form: Form) -> Vec<f64> {
    form.numbers(state.readout(), state.convention(), state.settings.unit).unwrap_or_default()
}

fn quaternion(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    form_heading(ui, context, Form::Quaternion, "Quaternion", "q = w + xi + yj + zk turns a vector v to q v q*");
    let form = state.convention().quaternion_form();
    let mut columns = xyz_columns(context).to_vec();
    columns.insert(if form == Form::Wxyz { 0 } else { 3 }, ("w", context.palette.faint_text));
    let cells = columns
        .iter()
        .zip(numbers(state, form))
        .map(|((name, _), value)| Cell::plain(format!("quaternion {name}"), value));
    Group { id: "quaternion", cells: cells.collect(), columns: &columns }.show(ui, context, |mut edit| {
        if let Edit::Scrubbed(index, values) = &mut edit {
            hold_component(values, *index);
        }
        set_from(state, form, &edit)
    });
}

/// Makes a quaternion of length 1 by scaling all its components but one, so that the scrubbed one follows the pointer.
fn hold_component(values: &mut [f64], index: usize) {
    let held = std::mem::take(&mut values[index]).clamp(-1.0, 1.0);
    if values.iter().all(|&value| value == 0.0) {
        values[(index + 1) % values.len()] = 1.0;
    }
    let scale = ((1.0 - held * held) / values.iter().map(|value| value * value).sum::<f64>()).sqrt();
    values.iter_mut().for_each(|value| *value *= scale);
    values[index] = held;
}

fn matrix(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    form_heading(
        ui,
        context,
        Form::Matrix,
        "Matrix",
        "R turns a column vector v to R v. Each column is where that axis of the body points",
    );
    let cell = |(i, value): (usize, f64)| Cell::plain(format!("matrix row {}, column {}", i / 3 + 1, i % 3 + 1), value);
    let cells = numbers(state, Form::Matrix).into_iter().enumerate().map(cell).collect();
    Group { id: "matrix", cells, columns: &xyz_columns(context) }
        .show(ui, context, |edit| set_from(state, Form::Matrix, &edit));
}

fn order_name(form: Form, convention: Convention) -> String {
    match form.euler_listing(convention).map(|listing| listing.names()) {
        Some(["head", ..]) => "Head, pitch, roll".to_owned(),
        Some(names) if form == Form::Euler => format!("{} {}", convention.title(), names.join(", ")),
        _ => form.to_string(),
    }
}

fn order_menu(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, convention) = (context.state, context.state.convention());
    let order = state.settings.scheme().listing.order();
    let product = order.outermost_first().map(|place| format!("R{}", order.axes()[place].name())).join("·");
    let mut tooltip = format!("{order}: R = {product}. Click for another order.");
    if order == EulerOrder::HPR {
        tooltip += "\nThese turn about the screen’s fixed axes, head first, so with the nose sideways pitch looks like a bank. \
                    A pilot’s yaw, pitch and bank are intrinsic-yxz.";
    }
    let menu =
        egui::ComboBox::from_id_salt("order").selected_text(order_name(state.settings.euler, convention)).height(420.0);
    let shown = menu.show_ui(ui, |ui| {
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
            EulerOrder::all().for_each(|order| {
                drop(ui.selectable_value(&mut settings.euler, Form::Ordered(order), order.to_string()))
            });
        });
    });
    let other = state.settings.scheme().listing.list(state.euler().other_solution());
    let other = other.map(|angle| Cell::angle("", angle, state.settings.unit).text(state.settings.digits)).join(", ");
    shown.response.accessible_name("Euler order").on_hover_text(format!("{tooltip}\n\nThe other solution: {other}"));
}

fn euler(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let (listing, unit, angles) = (state.settings.scheme().listing, state.settings.unit, state.angles());
    let text = || {
        // The angles as they stand, which under Euler control need not be canonical.
        let is_hpr = state.convention() == Convention::OpenGl && state.settings.euler == Form::Euler;
        let mut text = format!("{}: ", if is_hpr { Form::Hpr } else { state.settings.euler });
        write_numbers(&mut text, &angles.map(|angle| angle.in_unit(unit)), " ");
        text += if unit == AngleUnit::Radians { " rad" } else { "" };
        if state.convention() != Convention::OpenGl {
            format!("{text} (convention: {})", state.convention())
        } else {
            text
        }
    };
    heading(ui, context, "angles", text, order_menu);

    let colours = listing.directions().map(|direction| context.palette.axis(direction.axis()));
    let columns = [0, 1, 2].map(|i| (listing.names()[i], colours[i]));
    let cells = (0..3).map(|i| Cell::angle(listing.names()[i], angles[i], unit)).collect();
    let set = |edit: Edit| {
        Action::SetAngles([0, 1, 2].map(|i| {
            if edit.values()[i] == angles[i].in_unit(unit) { angles[i] } else { Angle::new(edit.values()[i], unit) }
        }))
    };
    ui.add_space(2.0);
    Group { id: "angles", cells, columns: &columns }.show(ui, context, set);
    if state.settings.control == Control::Euler {
        for (listed, (name, colour)) in columns.into_iter().enumerate() {
            ui.horizontal(|ui| slider(ui, context, listed, name, colour));
        }
    }
}

fn slider(ui: &mut Ui, context: &mut Context<'_>, listed: usize, name: &str, colour: Color32) {
    let mut angles = context.state.angles();
    ui.add_sized(vec2(38.0, CELL_HEIGHT - 4.0), egui::Label::new(RichText::new(name).color(colour)));
    ui.spacing_mut().slider_width = ui.available_width();
    let mut degrees = angles[listed].degrees();
    // −180° would wrap to 180°, and throw the handle to the other end.
    let slider =
        egui::Slider::new(&mut degrees, -179.99..=180.0).show_value(false).clamping(egui::SliderClamping::Edits);
    let response = ui
        .add(slider)
        .accessible_name(format!("{name} slider"))
        .on_hover_text(format!("Change {name} alone (arrows, Page Up and Down)"));
    angles[listed] = Angle::from_degrees(degrees);
    context.as_gesture(&response, response.changed().then_some(Action::SetAngles(angles)));
}

/// It always takes the same room, so that nothing under it jumps.
fn lock_notice(ui: &mut Ui, context: &Context<'_>) {
    let (state, gimbal) = (context.state, context.state.gimbal());
    let [third, _, first] = gimbal.rings;
    let (a, b, middle) = (first.name, third.name, gimbal.rings[1].name);
    let distance = fixed(gimbal.distance_from_lock.degrees(), 1, 0);
    let joint = format!("{a} {} {b}", if first.axis.dot(third.axis) > 0.0 { '+' } else { '−' });
    let text = match state.settings.control {
        _ if gimbal.nearness() == 0.0 => String::new(),
        Control::Euler if gimbal.looks_locked() => {
            format!("Gimbal lock: {a} and {b} turn about one line. Only {joint} counts, and one way to turn is lost.")
        }
        Control::Euler => format!(
            "{distance}° from gimbal lock: {a} and {b} turn about almost one line, and one way to turn is being lost."
        ),
        Control::Quaternion if gimbal.looks_locked() => {
            format!("The angles are at gimbal lock: only {joint} is known. The quaternion is not affected.")
        }
        Control::Quaternion => {
            format!("{distance}° from gimbal lock: {a} and {b} swing wildly here. The quaternion is not affected.")
        }
    };
    if state.settings.shows_gimbal() {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 5.0), egui::Sense::hover());
        let share = 1.0 - gimbal.distance_from_lock.degrees() as f32 / 90.0;
        ui.painter().rect_filled(rect, 2.0, context.palette.raised);
        let colour =
            if text.is_empty() { context.palette.faint_text.gamma_multiply(0.6) } else { context.palette.warning };
        ui.painter().rect_filled(rect.with_max_x(rect.left() + share * rect.width()), 2.0, colour);
        response.on_hover_text("How near the gimbal is to its lock");
    }
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 30.0), Layout::top_down(Align::Min), |ui| {
        ui.set_height(30.0);
        match (text.is_empty(), state.settings.shows_gimbal()) {
            (false, _) => drop(ui.label(RichText::new(text).small().color(context.palette.warning))),
            (true, true) => drop(ui.label(aside(format!("{middle} is {distance}° from gimbal lock.")))),
            (true, false) => {}
        }
    });
}

pub fn other_forms(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, [x, y, z], faint) = (context.state, xyz_columns(context), context.palette.faint_text);
    let forms: [(_, _, _, &[_], _); 3] = [
        (
            Form::AxisAngle,
            "Axis and angle",
            "One turn, counter-clockwise seen from the tip of the axis",
            &[x, y, z, ("angle", faint)],
            3,
        ),
        (
            Form::Spherical,
            "Spherical axis",
            "The axis as θ from +x and ψ from +z, and the angle about it",
            &[("θ", faint), ("ψ", faint), ("angle", faint)],
            0,
        ),
        (Form::RotationVector, "Rotation vector", "The axis times the angle, always in radians", &[x, y, z], 3),
    ];
    for (form, title, tooltip, columns, first_angle) in forms {
        form_heading(ui, context, form, title, tooltip);
        let cell = |(i, value): (usize, f64)| Cell {
            name: format!("{form} {}", columns[i].0),
            value,
            unit: Some(state.settings.unit).filter(|_| i >= first_angle),
        };
        let cells = numbers(state, form).into_iter().enumerate().map(cell).collect();
        Group { id: title, cells, columns }.show(ui, context, |edit| set_from(state, form, &edit));
    }
    let (azimuth, elevation) = state.orientation().nose_azimuth_elevation();
    ui.add_space(3.0);
    ui.strong("Nose").on_hover_text(
        "Where the model’s forward direction points: right of straight ahead, and above level. It leaves out the roll",
    );
    let cells = vec![
        Cell::angle("azimuth", azimuth, state.settings.unit),
        Cell::angle("elevation", elevation, state.settings.unit),
    ];
    Group { id: "nose", cells, columns: &[("azimuth", faint), ("elevation", faint)] }.show_fixed(ui, context);
}
