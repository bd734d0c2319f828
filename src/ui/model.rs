//! The model: what is known of it, its own axes, and levelling and saving it.

use egui::{RichText, Ui};
use trackball_viewer::rotation::Direction;

use super::Context;
use super::commands::Command;
use super::style::{aside, row};
use crate::files;
use crate::mesh::Model;
use crate::mesh::write::Pivot;
use crate::state::{Action, model_frame};
use crate::text::figures::{grouped, rounded};
use crate::text::sentence_case;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let subject = context.state.subject();
    let Some(model) = subject.model() else { return };
    let name = subject.path().map_or("The built-in aircraft".to_owned(), files::name_of);
    ui.add(egui::Label::new(RichText::new(name).strong()).truncate());
    ui.label(aside(describe(model)));
    for warning in warnings(context) {
        ui.label(RichText::new(warning).small().color(context.palette.warning));
    }
    row(ui, "Its up", |ui| axes(ui, context));
    row(ui, "Level", |ui| {
        let description = "Click a face, a flat patch or three points to stand the model on";
        Command::Level.button(ui, context, "Rest it on a face…", description)
    });
    row(ui, "Save about", |ui| {
        let pivot = &mut context.memory.pivot;
        ui.selectable_value(pivot, Pivot::Centre, "Centre")
            .on_hover_text("Turn it about the centre of its bounds, as here");
        ui.selectable_value(pivot, Pivot::Origin, "Origin").on_hover_text("Turn it about the file’s origin");
        ui.selectable_value(pivot, Pivot::Ground, "Ground")
            .on_hover_text("Centre it over the origin, resting on the ground");
    });
    row(ui, "", |ui| {
        let description = "Write the model with this rotation applied, as STL, OBJ, PLY or GLB";
        Command::ExportModel.button(ui, context, "Save it turned…", description)
    });
}

pub fn warnings(context: &Context<'_>) -> Vec<String> {
    let subject = context.state.subject();
    let mut warnings = Vec::new();
    if let Some(path) = subject.unshown_scene_path()
        && context.status.busy.is_none()
    {
        warnings.push(format!("The scene’s model, {}, is not shown. A saved scene still names it.", path.display()));
    }
    if let Some(model) = subject.model() {
        warnings.extend(model.warnings.iter().map(|warning| sentence_case(warning)));
    }
    warnings
}

fn describe(model: &Model) -> String {
    let vertex_count = grouped(model.mesh.positions.len());
    let counts = if model.mesh.is_cloud() {
        format!("{vertex_count} points")
    } else {
        format!("{} triangles, {vertex_count} vertices", grouped(model.mesh.triangles.len()))
    };
    let size = model.bounds.size().to_array().map(rounded).join(" × ");
    format!("{}: {counts}\nSize {size}", model.format.name())
}

fn axes(ui: &mut Ui, context: &mut Context<'_>) {
    let axes = context.state.subject().file().axes;
    let up = direction_menu(ui, "The model’s up", axes.up());
    ui.weak("forward");
    let forward = direction_menu(ui, "The model’s forward", axes.forward());
    if let Some(chosen) = model_frame(up, forward, axes)
        && chosen != axes
    {
        context.act(Action::SetModelAxes(chosen));
    }
}

/// A menu of the six directions. It gives the one that was just chosen.
fn direction_menu(ui: &mut Ui, name: &str, current: Direction) -> Option<Direction> {
    let mut chosen = None;
    let menu = egui::ComboBox::from_id_salt(name).selected_text(current.to_string()).width(52.0).show_ui(ui, |ui| {
        for direction in Direction::ALL {
            if ui.selectable_label(direction == current, direction.to_string()).clicked() {
                chosen = Some(direction);
            }
        }
    });
    menu.response.accessible_name(name).on_hover_text(format!("{name}, in the file’s own axes"));
    chosen
}
