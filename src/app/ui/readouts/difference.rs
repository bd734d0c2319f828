//! The rotation from the pinned reference to the pose, in the same forms and order as the main readouts.

use egui::Ui;
use trackball_rotation::{EulerAngles, Form, Rotation};

use super::copy::{self, Copied};
use super::title_row;
use crate::ui::Context;
use crate::ui::numbers::{Cell, Group, Heading};
use crate::ui::style::title;

/// Shows a rotation that is in the current convention's axes.
pub fn show(ui: &mut Ui, context: &mut Context<'_>, difference: Rotation) {
    let settings = context.settings;
    let scheme = settings.scheme();
    let quaternion_form = scheme.convention.quaternion_form();
    let numbers = |form: Form| form.numbers(difference, scheme.convention, settings.unit).unwrap_or_default();

    let headings = Heading::quaternion(quaternion_form, context.palette);
    let cell =
        |(heading, value): (&Heading, f64)| Cell::plain(format!("difference quaternion {}", heading.name), value);
    let cells = headings.iter().zip(numbers(quaternion_form)).map(cell).collect();
    readout(
        ui,
        context,
        "Quaternion",
        quaternion_form,
        Group { id: "difference quaternion", cells, headings: &headings },
    );

    let cells = Cell::matrix("difference matrix", &difference.matrix());
    let headings = Heading::xyz(context.palette);
    readout(ui, context, "Matrix", Form::Matrix, Group { id: "difference matrix", cells, headings: &headings });

    let headings = Heading::angles(context);
    let angles = scheme.listing.list(EulerAngles::of(difference, scheme.listing.order()));
    let cell =
        |(heading, angle): (&Heading, _)| Cell::angle(format!("difference {}", heading.name), angle, settings.unit);
    let cells = headings.iter().zip(angles).map(cell).collect();
    readout(ui, context, "Euler angles", settings.euler, Group { id: "difference angles", cells, headings: &headings });
}

fn readout(ui: &mut Ui, context: &mut Context<'_>, name: &str, form: Form, group: Group<'_>) {
    let numbers = Vec::from_iter(group.cells.iter().map(|cell| cell.value));
    let settings = context.settings;
    title_row(ui, |ui| {
        ui.label(title(name).small());
        copy::button(ui, context, group.id, None, || Copied::of(form, &numbers, settings));
    });
    group.show_read_only(ui, context);
}
