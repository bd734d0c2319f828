//! The model: what is known of it, its own axes, and levelling and saving it.

use egui::{RichText, Ui};
use trackball_viewer::rotation::LengthUnit;

use super::commands::Command;
use super::style::aside;
use super::widgets::Segmented;
use super::{Context, model_axes};
use crate::files;
use crate::mesh::Model;
use crate::mesh::write::Pivot;
use crate::state::ModelSource;
use crate::text::figures::{grouped, rounded};
use crate::text::sentence_case;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let subject = context.state.subject();
    let Some(model) = subject.model() else { return };
    let name = match &subject.file().source {
        ModelSource::BuiltIn(model) => format!("The built-in {}", model.name()),
        ModelSource::File(path) => files::name_of(path),
    };
    ui.add(egui::Label::new(RichText::new(name).strong()).truncate());
    ui.label(aside(describe(model, subject.length_unit())));
    for warning in warnings(context) {
        ui.label(RichText::new(warning).small().color(context.palette.warning));
    }
    model_axes::controls(ui, context);
    ui.separator();
    let description = "Click a face, a flat patch or three points to stand the model on";
    Command::Level.button(ui, context, "Rest it on a face…", description);
    ui.label(aside("Where the saved model goes"));
    let pivot = &mut context.memory.pivot;
    Segmented::new(*pivot)
        .segment(Pivot::Centre, "Keep centre", "The centre of its bounds stays where it is, as here")
        .segment(Pivot::Origin, "Keep origin", "The file’s origin stays where it is, as in an engine")
        .segment(Pivot::Ground, "On ground", "It is centred over the origin, and rests on the ground")
        .filling()
        .edit(ui, pivot);
    let description = "Write the model with this rotation applied, as STL, OBJ, PLY or GLB";
    Command::ExportModel.button(ui, context, "Save it turned…", description);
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

fn describe(model: &Model, unit: Option<LengthUnit>) -> String {
    let vertex_count = grouped(model.mesh.positions.len());
    let counts = if model.mesh.is_cloud() {
        format!("{vertex_count} points")
    } else {
        format!("{} triangles, {vertex_count} vertices", grouped(model.mesh.triangles.len()))
    };
    let size = model.bounds.size().to_array().map(rounded).join(" × ");
    let unit = unit.map_or(String::new(), |unit| format!(" {unit}"));
    format!("{}: {counts}\nSize {size}{unit}", model.format.name())
}
