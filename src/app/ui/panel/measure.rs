//! The Measure group: the difference from a pinned reference, and the reason why two rotations differ.

use egui::Ui;
use trackball_rotation::Rotation;

use crate::state::Space;
use crate::ui::commands::Command;
use crate::ui::numbers::{Cell, Group, Heading};
use crate::ui::style::{row, subheading};
use crate::ui::widgets::{Remembered, Segmented};
use crate::ui::{Context, inquiry, readouts};

const SPACE: Remembered<Space> = Remembered::named("difference space");

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    match context.state.reference() {
        Some(reference) => {
            Command::Pin.button(ui, context, "Unpin the reference", "Remove the translucent model");
            difference(ui, context, context.state.to_convention(reference));
        }
        None => {
            let description = "Show this orientation as a translucent model, and measure rotations from it";
            Command::Pin.button(ui, context, "Pin a reference", description);
        }
    }
    subheading(ui, "Why do these differ?")
        .on_hover_text("Find the mistake that explains why you got a different rotation than you expected");
    inquiry::fields(ui, context);
}

fn difference(ui: &mut Ui, context: &mut Context<'_>, reference: Rotation) {
    let pose = context.state.readout();
    let cells = vec![
        Cell::angle("angle from the reference", reference.angle_to(pose), context.settings.unit),
        Cell::plain("dot product", reference.dot(pose)),
    ];
    let headings = ["angle", "dot product"].map(|name| Heading::faint(name, context.palette));
    Group { id: "distance", cells, headings: &headings }.show_read_only(ui, context);

    let mut space = SPACE.get(ui);
    let spaces = Segmented::new(space)
        .segment(Space::World, "World: q·a⁻¹", "The rotation about the world’s axes from the reference a to the pose q")
        .segment(
            Space::Body,
            "Local: a⁻¹·q",
            "The rotation about the model’s own axes from the reference a to the pose q",
        );
    row(ui, "Difference", |ui| spaces.filling().edit(ui, &mut space));
    SPACE.set(ui, space);
    let difference = match space {
        Space::World => pose * reference.inverse(),
        Space::Body => reference.inverse() * pose,
    };
    readouts::difference::show(ui, context, difference);
}
