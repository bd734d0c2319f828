//! The readouts: the panel's displays of the orientation as a quaternion, a matrix, Euler angles and other forms. The
//! user can copy them, type into them, or drag a number sideways to change it.

pub mod axis;
mod copy;
pub mod difference;
mod euler;
mod lock;
mod orders;
mod translation;

use egui::Ui;
pub use euler::options as euler_options;
pub use lock::quiet_note as lock_note;
use trackball_rotation::{Form, write_numbers};
use trackball_rotation_text::Reader;

use self::copy::Copied;
use super::numbers::{Cell, Edit, Group, Heading};
use super::{Context, style};
use crate::state::{Action, Notice, PasteAction, State};

/// The room above each readout's title, in screen points.
const GAP_ABOVE: f32 = 2.0;

/// Shows the readouts at the top of the panel: the quaternion, the matrix, any translation, and the Euler angles.
pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    quaternion(ui, context);
    matrix(ui, context);
    translation::show(ui, context);
    euler::show(ui, context);
}

/// Copies the quaternion, as its **Copy** button does.
pub fn copy_quaternion(ui: &Ui, context: &mut Context<'_>) {
    let copied = Copied::of(Form::Quaternion, &numbers(context.state, Form::Quaternion), context.settings);
    copied.send(ui, context, "quaternion");
}

/// Shows the parts of the readouts that are too large for the fixed top of the panel: the 4 × 4 matrix, the Euler
/// sliders and the gimbal lock gauge.
pub fn additions(ui: &mut Ui, context: &mut Context<'_>) {
    translation::additions(ui, context);
    euler::sliders(ui, context);
    if lock::has_gauge(context.settings) {
        lock::gauge(ui, context);
    }
}

fn quaternion(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    title(ui, context, Form::Quaternion, "Quaternion", "q = w + xi + yj + zk rotates a vector v to q v q*");
    let form = state.convention().quaternion_form();
    let headings = Heading::quaternion(form, context.palette);
    let cell = |(heading, value): (&Heading, f64)| Cell::plain(format!("quaternion {}", heading.name), value);
    let cells = headings.iter().zip(numbers(state, form)).map(cell).collect();
    Group { id: "quaternion", cells, headings: &headings }.show(ui, context, |mut edit| {
        if let Some(index) = edit.scrubbed {
            hold_component(&mut edit.values, index);
        }
        Some(set_from(state, form, &edit))
    });
}

/// Normalises a quaternion by scaling every component except the one at `index`. That component is being dragged, and
/// must keep following the pointer.
fn hold_component(values: &mut [f64], index: usize) {
    let held = values[index].clamp(-1.0, 1.0);
    values[index] = 0.0;
    if values.iter().all(|&value| value == 0.0) {
        values[(index + 1) % values.len()] = 1.0;
    }
    let others_squared: f64 = values.iter().map(|value| value * value).sum();
    let scale = ((1.0 - held * held) / others_squared).sqrt();
    for value in values.iter_mut() {
        *value *= scale;
    }
    values[index] = held;
}

fn matrix(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let tooltip = "R rotates a column vector v to R v. Each column is the direction of that local axis in the world";
    title(ui, context, Form::Matrix, "Matrix", tooltip);
    let cells = Cell::matrix("matrix", &state.readout().matrix());
    Group { id: "matrix", cells, headings: &Heading::xyz(context.palette) }
        .show(ui, context, |edit| Some(set_from(state, Form::Matrix, &edit)));
}

/// Shows one representation of the rotation as an editable row: unitless numbers first, then angles. Axis-angle is an
/// example.
fn row_of_numbers(ui: &mut Ui, context: &mut Context<'_>, form: Form, plain: &[Heading], angles: &[Heading]) {
    let state = context.state;
    let headings = [plain, angles].concat();
    let mut cells = Vec::new();
    for (index, (heading, value)) in headings.iter().zip(numbers(state, form)).enumerate() {
        let unit = if index < plain.len() { None } else { Some(context.settings.unit) };
        cells.push(Cell { name: format!("{form} {}", heading.name), value, unit });
    }
    Group { id: &form.to_string(), cells, headings: &headings }
        .show(ui, context, |edit| Some(set_from(state, form, &edit)));
}

fn numbers(state: &State, form: Form) -> Vec<f64> {
    form.numbers(state.readout(), state.convention(), state.settings().unit).unwrap_or_default()
}

/// Returns the action that sets the rotation from a readout's edited numbers. Typed numbers go through the text parser,
/// which reports any correction that it makes, such as normalising.
fn set_from(state: &State, form: Form, edit: &Edit) -> Action {
    if edit.scrubbed.is_some() {
        return match form.rotation(&edit.values, state.convention(), state.settings().unit) {
            Ok(rotation) => Action::SetReadout(rotation),
            Err(error) => Action::Notify(Notice::error(format_args!("{error}."))),
        };
    }
    let mut text = format!("{form}: ");
    write_numbers(&mut text, &edit.values, " ");
    let unit = form.has_angles().then_some(state.settings().unit);
    match Reader::new().convention(Some(state.convention())).unit(unit).with_any_repair().read(&text) {
        Ok(reading) => Action::Paste(PasteAction::Enter(reading)),
        Err(error) => Action::Notify(Notice::error(format_args!("{error}."))),
    }
}

/// Shows the title row of one readout, with its copy button.
fn title(ui: &mut Ui, context: &mut Context<'_>, form: Form, title: &str, tooltip: &str) {
    let state = context.state;
    let settings = context.settings;
    title_row(ui, |ui| {
        ui.label(style::title(title)).on_hover_text(tooltip);
        let shortcut = matches!(form, Form::Quaternion | Form::Wxyz | Form::Xyzw).then_some("Ctrl+C");
        copy::button(ui, context, &title.to_lowercase(), shortcut, || match form {
            Form::Matrix if state.document().parent_from_model.translation.is_some() => {
                Copied::of_transform(state.numbers().shown(), settings)
            }
            _ => Copied::of(form, &numbers(state, form), settings),
        });
    });
}

fn title_row(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(GAP_ABOVE);
    ui.horizontal(contents);
    ui.add_space(-5.0);
}
