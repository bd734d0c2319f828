//! The Model group: its statistics, its axes, and the buttons to level and export it.

use std::sync::Arc;

use egui::Ui;
use glam::{DMat3, DVec3};
use trackball_io::files;
use trackball_io::text::figures::grouped;
use trackball_io::text::sentence_case;
use trackball_mesh::Model;
use trackball_mesh::write::{Pivot, TransformedModel};

use super::commands::Command;
use super::model_size::ModelCache;
use super::style::{aside, shared_size, subheading, title, warning_text};
use super::{Context, levelling, model_axes, model_size};
use crate::state::{ModelSource, opengl_from};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let loaded_model = context.state.loaded_model();
    let Some(model) = loaded_model.model() else { return };
    let name = match &loaded_model.file().source {
        ModelSource::BuiltIn(model) => format!("The built-in {}", model.name()),
        ModelSource::File(path) => files::name_of(path),
    };
    ui.add(egui::Label::new(title(name)).truncate());
    ui.label(aside(describe(model)));
    size(ui, context);
    for warning in warnings(context) {
        ui.label(warning_text(context.palette, warning));
    }
    model_axes::controls(ui, context);
    subheading(ui, "Level and export");
    let buttons = [
        (Command::Level, "Level on a face…", "Click a face, a flat area or three points to rest the model on"),
        (Command::LayFlat, "Lay flat", levelling::LAY_FLAT),
        (Command::SquareUp, "Square up", levelling::SQUARE_UP),
        (Command::ExportModel, "Export…", "Save the model with this rotation applied"),
    ];
    for pair in buttons.chunks(2) {
        ui.horizontal(|ui| {
            let size = shared_size(ui, 2);
            for &(command, label, description) in pair {
                command.run_on_click(ui.add_sized(size, egui::Button::new(label)), context, description);
            }
        });
    }
}

pub fn warnings(context: &Context<'_>) -> Vec<String> {
    let loaded_model = context.state.loaded_model();
    let mut warnings = Vec::new();
    if let Some(path) = loaded_model.unshown_scene_path()
        && context.status.busy.is_none()
    {
        warnings.push(format!("The scene’s model, {}, is not shown. A saved scene keeps the path.", path.display()));
    }
    if let Some(model) = loaded_model.model() {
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
    format!("{}: {counts}", model.format.name())
}

pub fn size(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(model) = context.state.loaded_model().model() else { return };
    let label = egui::Label::new(aside(size_text(ui, context, model))).truncate();
    ui.add(label).on_hover_text("The rotated model’s bounding box, along x, y and z");
}

fn size_text(ui: &Ui, context: &Context<'_>, model: &Arc<Model>) -> String {
    let state = context.state;
    if state.is_moving() && model.mesh.positions.len() > model_size::MAX_VERTICES_AT_ONCE {
        return "Size …".to_owned();
    }
    let rotation = opengl_from(state.convention().world()).transpose() * state.world_from_model();
    let measure =
        move |model: &Model| TransformedModel::new(model, rotation, Pivot::Origin, DVec3::Y).bulk_bounds().size();
    const ROTATED_SIZE: ModelCache<DMat3, DVec3> = ModelCache::named("rotated size");
    let Some(size) = ROTATED_SIZE.get_or_measure(ui, model, rotation, measure) else { return "Size …".to_owned() };
    format!("Size {}", model_size::text(size, state.loaded_model().length_unit()))
}
