//! The Calculate group: composing, inverting and raising the pose, aligning two directions, and rotating a point.

use egui::{Button, Id, RichText, Ui};
use trackball_rotation::{Convention, Frame, write_numbers};

use super::vector_row;
use crate::state::{Action, Aim, Operation, PasteAction, PasteTarget, Space, Translation, TurnedPoint};
use crate::ui::Context;
use crate::ui::commands::Command;
use crate::ui::numbers::{Cell, Group, Heading};
use crate::ui::style::{aside, row, shared_size, subheading, text_field};
use crate::ui::widgets::{Remembered, switch};

const IS_AIMING: Remembered<bool> = Remembered::named("is aiming");

/// The initial point for "Rotate a point". It lies on none of the axes, so that a rotation about any of them moves it.
const FIRST_POINT: [f64; 3] = [1.0, 0.5, 0.0];

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    compose(ui, context);
    row(ui, "The pose", |ui| {
        let size = shared_size(ui, 2);
        let description =
            "The inverse q* undoes q. It is also the passive form, in which the frame rotates instead of the model";
        Command::Invert.run_on_click(ui.add_sized(size, Button::new("Invert")), context, description);
        Command::Negate.run_on_click(ui.add_sized(size, Button::new("Negate")), context, "−q is the same rotation");
    });
    row(ui, "Exponent", |ui| power(ui, context));
    let tooltip = "Add an editable translation under the matrix. Pasting a transform also adds one";
    if context.state.numbers().shown().translation.is_none()
        && row(ui, "", |ui| ui.add_sized(shared_size(ui, 1), Button::new("Add a translation")))
            .on_hover_text(tooltip)
            .clicked()
    {
        let unit = context.settings.convention.and_then(Convention::length_unit);
        context.act(Action::SetTranslation(Some(Translation { vector: [0.0; 3], unit })));
    }
    subheading(ui, "Vectors");
    turned_point(ui, context);
    aim(ui, context);
}

fn compose(ui: &mut Ui, context: &mut Context<'_>) {
    let field = row(ui, "Rotation b", |ui| {
        text_field(ui, "A second rotation or transform, b", "For example, 90° about z", f32::INFINITY)
    });
    let compose =
        |space| Action::Paste(PasteAction::Read { text: field.text.clone(), target: PasteTarget::Compose(space) });
    row(ui, "Compose", |ui| {
        let size = shared_size(ui, 2);
        let in_world = ui
            .add_sized(size, Button::new("World axes"))
            .on_hover_text("Apply b about the world’s axes, giving b·q (Enter)");
        if in_world.clicked() || field.is_entered {
            context.act(compose(Space::World));
        }
        if ui
            .add_sized(size, Button::new("Local axes"))
            .on_hover_text("Apply b about the model’s own axes, giving q·b")
            .clicked()
        {
            context.act(compose(Space::Body));
        }
    });
}

fn power(ui: &mut Ui, context: &mut Context<'_>) {
    let id = Id::unique("exponent");
    let mut exponent: f64 = ui.data(|data| data.get_temp(id)).unwrap_or(0.5);
    let size = shared_size(ui, 2);
    ui.allocate_ui(size, |ui| {
        Group { id: "power", cells: vec![Cell::plain("exponent", exponent)], headings: &[] }.show(
            ui,
            context,
            |edit| {
                exponent = *edit.values.first()?;
                None
            },
        );
    });
    ui.data_mut(|data| data.insert_temp(id, exponent));
    let button = ui.add_sized(size, Button::new("Power"));
    if button.on_hover_text("Keep the axis, and multiply the angle by the exponent").clicked() {
        context.act(Action::Operate(Operation::Power(exponent)));
    }
}

fn aim(ui: &mut Ui, context: &mut Context<'_>) {
    let mut is_aiming = IS_AIMING.get(ui);
    switch(ui, &mut is_aiming, "Align one direction with another")
        .on_hover_text("Draw one direction on the model and one in the world, and rotate the model to align them");
    IS_AIMING.set(ui, is_aiming);
    if !is_aiming {
        return;
    }
    let convention = context.state.convention();
    let placement = context.state.placement();
    let nose_to_up = [
        Frame::OPENGL.convert_vector(placement.nose().into(), convention.body()),
        Frame::OPENGL.convert_vector(placement.world_up().into(), convention.world()),
    ];
    // The typed vectors are valid only in the axes that they were typed in.
    let id = Id::unique(("aim", nose_to_up.map(|vector| vector.map(f64::to_bits))));
    let [mut body, mut world] = ui.data(|data| data.get_temp(id)).unwrap_or(nose_to_up);
    let [from_colour, to_colour] = context.palette.aim();
    ui.label(RichText::new("In local axes, moving with the model").small().color(from_colour));
    vector_row(ui, context, "From", &mut body);
    ui.label(RichText::new("In world axes, fixed").small().color(to_colour));
    vector_row(ui, context, "To", &mut world);
    let aim = Aim { body, world };
    context.guides.aim = Some(aim);
    ui.data_mut(|data| data.insert_temp(id, [body, world]));
    let tooltip = "Apply the shortest rotation that aligns “From” (in local axes) with “To” (in world axes)";
    if row(ui, "", |ui| ui.button("Align directions").on_hover_text(tooltip)).clicked() {
        context.act(Action::Operate(Operation::Aim(aim)));
    }
}

fn turned_point(ui: &mut Ui, context: &mut Context<'_>) {
    let convention = context.state.convention();
    let shown = context.state.workspace().turned_point.map(|turned| turned.converted(convention));
    let mut is_on = shown.is_some();
    switch(ui, &mut is_on, "Rotate a point")
        .on_hover_text("Apply the rotation to a point, about the origin or any pivot");
    let mut edited = None;
    if is_on {
        let turned = edited.insert(shown.unwrap_or(TurnedPoint { point: FIRST_POINT, pivot: [0.0; 3], convention }));
        vector_row(ui, context, "Point p", &mut turned.point);
        vector_row(ui, context, "Pivot", &mut turned.pivot);
        if context.state.numbers().shown().translation.is_some() {
            ui.label(aside("The point is only rotated. The translation is not added."));
        }
        let q = context.state.readout();
        let cells = Cell::vector("rotated point", q.apply_about(turned.point, turned.pivot));
        row(ui, "Result", |ui| Group { id: "turned", cells, headings: &[] }.show_read_only(ui, context));
        transform(ui, context, q.transform_about(turned.pivot));
    }
    if edited != shown {
        context.act(Action::SetTurnedPoint(edited));
    }
}

fn transform(ui: &mut Ui, context: &Context<'_>, rows: [[f64; 4]; 4]) {
    ui.horizontal(|ui| {
        ui.label(aside("T(pivot) · R · T(−pivot)"));
        let button = ui.small_button("Copy").accessible_name("Copy the 4 × 4");
        if button.on_hover_text("Copy the 4 × 4 matrix in row-major order").clicked() {
            let mut text = "matrix: ".to_owned();
            write_numbers(&mut text, rows.as_flattened(), " ");
            ui.ctx().copy_text(text);
        }
    });
    let [x, y, z] = Heading::xyz(context.palette);
    let headings = [x, y, z, Heading::faint("t", context.palette)];
    Group { id: "transform", cells: Cell::matrix("4 × 4", &rows), headings: &headings }.show_read_only(ui, context);
}
