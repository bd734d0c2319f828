//! Operations on the orientation, the pinned reference, and the turned point.

use egui::{Id, Ui};
use trackball_viewer::rotation::Rotation;

use super::Context;
use super::commands::Command;
use super::numbers::{Cell, Group};
use super::readouts::xyz_columns;
use super::style::{aside, row, text_field};
use crate::state::{Action, Operation, PasteAction, PasteTarget, PointTool, Space};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    compose(ui, context);
    ui.horizontal(|ui| {
        context.button(
            ui,
            "Invert",
            "q* undoes q. It is also the passive reading: the frame turned, not the model",
            Command::Invert,
        );
        context.button(ui, "Negate", "−q is the same rotation", Command::Negate);
        let mut exponent: f64 = ui.data(|data| data.get_temp(Id::unique("exponent"))).unwrap_or(0.5);
        if ui.button("Power").on_hover_text("The turn about the same axis, by this multiple of the angle").clicked() {
            context.act(Action::Operate(Operation::Power(exponent)));
        }
        ui.add(egui::DragValue::new(&mut exponent).speed(0.01))
            .accessible_name("Exponent")
            .on_hover_text("The exponent");
        ui.data_mut(|data| data.insert_temp(Id::unique("exponent"), exponent));
    });
    ui.separator();
    aim(ui, context);
    ui.separator();
    reference(ui, context);
    ui.separator();
    point(ui, context);
}

fn compose(ui: &mut Ui, context: &mut Context<'_>) {
    let (text, is_entered) = row(ui, "b", |ui| text_field(ui, "A second rotation, b", "90° about z", f32::INFINITY));
    row(ui, "Compose", |ui| {
        let frames = [
            (Space::World, "World: b·q", "Then turn by b about the world’s axes (Enter)"),
            (Space::Body, "Body: q·b", "Then turn by b about the body’s own axes"),
        ];
        for (space, label, tooltip) in frames {
            if ui.button(label).on_hover_text(tooltip).clicked() || (is_entered && space == Space::World) {
                context
                    .act(Action::Paste(PasteAction::Read { text: text.clone(), target: PasteTarget::Compose(space) }));
            }
        }
    });
}

fn vector_cells(name: &str, vector: [f64; 3]) -> Vec<Cell> {
    ["x", "y", "z"].into_iter().zip(vector).map(|(axis, value)| Cell::plain(format!("{name} {axis}"), value)).collect()
}

/// A row that edits a vector, and gives it.
fn vector_row(ui: &mut Ui, context: &mut Context<'_>, name: &str, vector: [f64; 3]) -> [f64; 3] {
    let edited = std::cell::Cell::new(vector);
    row(ui, name, |ui| {
        Group { id: name, cells: vector_cells(name, vector), columns: &[] }.show(ui, context, |edit| {
            edited.set(edit.values().try_into().unwrap_or(vector));
            None
        });
    });
    edited.get()
}

fn aim(ui: &mut Ui, context: &mut Context<'_>) {
    let (id, axes) = (Id::unique("aim"), context.state.convention());
    let (body, world) =
        ui.data(|data| data.get_temp(id)).unwrap_or((axes.body().forward().vector(), axes.world().up().vector()));
    let (body, world) = (vector_row(ui, context, "From", body), vector_row(ui, context, "To", world));
    ui.data_mut(|data| data.insert_temp(id, (body, world)));
    let tooltip =
        "Turns the model the shortest way, until its own direction From points along the world’s direction To";
    if row(ui, "", |ui| ui.button("Turn one onto the other").on_hover_text(tooltip)).clicked() {
        context.act(Action::Operate(Operation::Aim { body, world }));
    }
}

fn reference(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let Some(reference) = state.document.reference.map(|reference| state.to_convention(reference)) else {
        context.button(ui, "Pin a reference", "Keep this orientation as a ghost, and measure from it", Command::Pin);
        return;
    };
    context.button(ui, "Unpin the reference", "Remove the ghost", Command::Pin);
    let (q, faint, [x, y, z]) = (state.readout(), context.palette.faint_text, xyz_columns(context));
    let cells = vec![
        Cell::angle("angle from the reference", reference.angle_to(q), state.settings.unit),
        Cell::plain("dot product", reference.dot(q)),
    ];
    Group { id: "distance", cells, columns: &[("angle", faint), ("dot product", faint)] }.show_fixed(ui, context);
    let differences: [(&str, Rotation); 2] = [
        ("Difference in the world, q·a⁻¹", q * reference.inverse()),
        ("Difference in the body, a⁻¹·q", reference.inverse() * q),
    ];
    let columns = [("w", faint), x, y, z];
    for (title, difference) in differences {
        ui.label(aside(title));
        let cells = columns
            .iter()
            .zip(difference.wxyz())
            .map(|((name, _), value)| Cell::plain(format!("{title} {name}"), value));
        Group { id: title, cells: cells.collect(), columns: &columns }.show_fixed(ui, context);
    }
}

fn point(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let mut is_on = state.point_tool.is_some();
    ui.checkbox(&mut is_on, "Turn a point")
        .on_hover_text("Where a point goes, about an axis through the origin or through any pivot");
    let mut tool = is_on.then(|| state.point_tool.unwrap_or(PointTool { point: [1.0, 0.5, 0.0], pivot: [0.0; 3] }));
    if let Some(PointTool { point, pivot }) = &mut tool {
        (*point, *pivot) = (vector_row(ui, context, "Point p", *point), vector_row(ui, context, "Pivot", *pivot));
        let cells = vector_cells("turned point", state.readout().apply_about(*point, *pivot));
        row(ui, "Goes to", |ui| Group { id: "turned", cells, columns: &[] }.show_fixed(ui, context));
        let rows = state.readout().transform_about(*pivot);
        ui.horizontal(|ui| {
            ui.label(aside("T(pivot) · R · T(−pivot)"));
            if ui
                .small_button("Copy")
                .accessible_name("Copy the 4 × 4")
                .on_hover_text("Copy the 4 × 4, by rows")
                .clicked()
            {
                let mut text = "matrix: ".to_owned();
                trackball_viewer::rotation::write_numbers(&mut text, rows.as_flattened(), " ");
                ui.ctx().copy_text(text);
            }
        });
        let cell =
            |(i, &value): (usize, &f64)| Cell::plain(format!("4 × 4 row {}, column {}", i / 4 + 1, i % 4 + 1), value);
        let [x, y, z] = xyz_columns(context);
        let columns = [x, y, z, ("shift", context.palette.faint_text)];
        Group { id: "transform", cells: rows.as_flattened().iter().enumerate().map(cell).collect(), columns: &columns }
            .show_fixed(ui, context);
    }
    if tool != state.point_tool {
        context.act(Action::SetPointTool(tool));
    }
}
