//! The model: what is known of it, its own axes, and levelling and saving it.

use egui::{RichText, Ui};
use trackball_viewer::rotation::Direction;

use super::Context;
use super::commands::Command;
use super::style::{aside, choices, row};
use crate::mesh::write::Pivot;
use crate::state::{Action, model_frame};
use crate::text::figures::{grouped, rounded};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let subject = &context.state.subject;
    let Some(model) = &subject.model else { return };
    let name = subject.path.as_deref().map_or("The built-in aircraft".to_owned(), crate::files::name_of);
    ui.add(egui::Label::new(RichText::new(name).strong()).truncate());
    let counts = match model.mesh.is_cloud() {
        true => format!("{} points", grouped(model.mesh.positions.len())),
        false => format!(
            "{} triangles, {} vertices",
            grouped(model.mesh.triangles.len()),
            grouped(model.mesh.positions.len())
        ),
    };
    ui.label(aside(format!(
        "{}: {counts}\nSize {}",
        model.format.name(),
        model.bounds.size().to_array().map(rounded).join(" × ")
    )));
    for warning in &model.warnings {
        ui.label(RichText::new(crate::state::Notice::info(warning).text).small().color(context.palette.warning));
    }

    let axes = subject.axes();
    row(ui, "Its up", |ui| {
        let up = direction_menu(ui, "The model’s up", axes.up());
        ui.weak("forward");
        let forward = direction_menu(ui, "The model’s forward", axes.forward());
        context.actions.extend(model_frame(up, forward, axes).filter(|&frame| frame != axes).map(Action::SetModelAxes));
    });
    row(ui, "Level", |ui| {
        context.button(
            ui,
            "Rest it on a face…",
            "Click a face, a flat patch or three points to stand the model on",
            Command::Level,
        )
    });
    let pivots = [
        (Pivot::Centre, "Centre", "Turn it about the centre of its bounds, as here"),
        (Pivot::Origin, "Origin", "Turn it about the file’s origin"),
        (Pivot::Ground, "Ground", "Centre it over the origin, resting on the ground"),
    ];
    row(ui, "Save about", |ui| choices(ui, &mut context.memory.pivot, &pivots));
    row(ui, "", |ui| {
        context.button(
            ui,
            "Save it turned…",
            "Write the model with this rotation applied, as STL, OBJ, PLY or GLB",
            Command::ExportModel,
        )
    });
}

/// It gives the direction that was just chosen.
fn direction_menu(ui: &mut Ui, name: &str, current: Direction) -> Option<Direction> {
    let list = |ui: &mut Ui| {
        Direction::ALL
            .into_iter()
            .filter(|&each| ui.selectable_label(each == current, each.to_string()).clicked())
            .last()
    };
    let shown = egui::ComboBox::from_id_salt(name).selected_text(current.to_string()).width(52.0).show_ui(ui, list);
    shown.response.accessible_name(name).on_hover_text(format!("{name}, in the file’s own axes"));
    shown.inner.flatten()
}
