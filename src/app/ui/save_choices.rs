//! The export options in the file prompt: format, up axis, pivot and unit. Under them are the exported model's size,
//! and any data that the format cannot keep.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{RichText, Ui};
use glam::DVec3;
use trackball_io::text::sentence_case;
use trackball_mesh::write::{Pivot, Target};
use trackball_mesh::{Format, Model};
use trackball_rotation::{Axis, Direction, LengthUnit};

use super::Context;
use super::model_size::{self, ModelCache};
use super::style::{aside, row, warning_text};
use super::widgets::Segmented;
use crate::state::{Action, ExportOptions, ExportPlan, ModelAction};

/// The minimum height of the options and their notes, so that the buttons under them do not move.
pub const HEIGHT: f32 = 210.0;

const OUTSIDE_FILES_HEIGHT: f32 = 70.0;

const OFFERED_UNITS: [LengthUnit; 4] =
    [LengthUnit::Millimetres, LengthUnit::Centimetres, LengthUnit::Metres, LengthUnit::Inches];

/// A preview of an export's result.
#[derive(Clone)]
struct ExportPreview {
    size: DVec3,
    losses: Vec<String>,
    changes_nothing: bool,
}

const PREVIEW: ModelCache<ExportPlan, ExportPreview> = ModelCache::named("export preview");

/// Shows the export options. `name` is the file name as typed. If the user clicks a format, returns the name with that
/// format's extension.
pub fn show(ui: &mut Ui, context: &mut Context<'_>, name: &str, choices: &mut ExportOptions) -> Option<String> {
    let model = context.state.loaded_model().model()?;
    let path = Path::new(name.trim().trim_matches(['"', '\'']));
    let usual = path.with_extension(Target::default_format(model).extension());
    let target = Target::named_by(if path.extension().is_some() { path } else { &usual }, model);
    let mut new_name = None;
    ui.vertical(|ui| {
        ui.set_min_height(HEIGHT);
        if let Some(format) = formats(ui, model, target.as_ref().ok()) {
            *choices = ExportOptions::default();
            let stem = path.file_stem().map_or("turned".into(), |stem| stem.to_string_lossy());
            new_name = Some(format!("{stem}.{}", format.extension()));
        }
        match target {
            Ok(target) => plan(ui, context, model, target, choices),
            Err(cause) => {
                ui.label(aside(format!("{}.", sentence_case(&cause.to_string()))));
            }
        }
    });
    new_name
}

fn formats(ui: &mut Ui, model: &Model, chosen: Option<&Target>) -> Option<Format> {
    let mut formats = Segmented::optional(chosen.map(|target| target.format));
    for target in Target::all(model) {
        let tooltip = if target.rewrites_original() {
            "Same format as the original: materials and other data are kept"
        } else {
            "Convert to this format"
        };
        formats = formats.segment(target.format, target.format.title(), tooltip);
    }
    row(ui, "Format", |ui| formats.filling().show(ui))
}

fn plan(ui: &mut Ui, context: &mut Context<'_>, model: &Arc<Model>, target: Target, choices: &mut ExportOptions) {
    let plan = context.state.export_plan(model, target, *choices);
    let default_up = context.state.export_plan(model, target, ExportOptions::default()).up;
    choices.up = ups(ui, plan, default_up).or(choices.up);
    let pivots = Segmented::new(plan.pivot)
        .segment(Pivot::Origin, "Keep origin", "Rotate about the file’s origin, as an engine does")
        .segment(Pivot::Centre, "Keep centre", "Rotate about the centre of the bounding box, as this viewer does")
        .segment(Pivot::Ground, "On the ground", "Centre the model over the origin, with its lowest point at height 0");
    choices.pivot = row(ui, "Pivot", |ui| pivots.filling().show(ui)).or(choices.pivot);
    units(ui, context, model, plan, choices);

    let preview = PREVIEW.get_or_measure(ui, model, plan, move |model| {
        let turned = plan.apply(model);
        let changes_nothing = plan.changes_nothing(&turned, model);
        ExportPreview { size: turned.bulk_bounds().size(), losses: target.losses(&turned), changes_nothing }
    });
    let size = preview.as_ref().map_or("…".to_owned(), |preview| model_size::text(preview.size, plan.unit));
    row(ui, "Size", |ui| ui.label(size).on_hover_text("Along x, y and z"));
    if context.state.is_tipped() {
        let tipped = "The model was tilted after levelling, and no longer rests on that face.";
        ui.label(warning_text(context.palette, tipped));
    }
    if let (Some(engine), Some(standard_up)) = (context.settings.convention, target.standard_up())
        && choices.up.is_none()
        && plan.up.axis() != standard_up
    {
        let [engine, format] = [engine.title(), target.format.title()];
        let text =
            format!("This up axis suits {engine}. Other programs expect {format} to have {} up.", standard_up.name());
        ui.label(warning_text(context.palette, text));
    }
    if let Some(remark) = plan.remark_on_unit() {
        let text = format!("{}.", sentence_case(&remark));
        // If either file has no unit, the size may be wrong in the program that opens the export.
        let is_size_sure = plan.names_unit && (plan.source_unit.is_some() || model.custom_unit_metres.is_some());
        ui.label(if is_size_sure { aside(text) } else { warning_text(context.palette, text) });
    }
    if let Some(preview) = preview {
        consequences(ui, context, model, target, &preview);
    }
    outside_files(ui, context, model);
}

fn consequences(ui: &mut Ui, context: &Context<'_>, model: &Model, target: Target, preview: &ExportPreview) {
    for loss in &preview.losses {
        ui.label(warning_text(context.palette, format!("{}.", sentence_case(loss))));
    }
    if preview.changes_nothing {
        let unchanged = "This export changes nothing. Rotate the model, or set its up and front, first.";
        ui.label(warning_text(context.palette, unchanged));
    } else if preview.losses.is_empty() && model.outside_files.is_empty() {
        ui.label(aside(if target.rewrites_original() {
            "Everything but the geometry is copied unchanged."
        } else {
            "Nothing is lost."
        }));
    }
}

/// Shows a checkbox for each file outside the model's folder that the model refers to. A model can refer to any file on
/// the disk, so such a file is included in an export only if the user approves it.
fn outside_files(ui: &mut Ui, context: &mut Context<'_>, model: &Model) {
    if model.outside_files.is_empty() {
        return;
    }
    let question = "The model refers to files outside its folder. Tick those to include:";
    ui.label(warning_text(context.palette, question));
    let approved = context.state.loaded_model().approved_files();
    egui::ScrollArea::vertical().id_salt("outside files").max_height(OUTSIDE_FILES_HEIGHT).show(ui, |ui| {
        for path in &model.outside_files {
            let mut is_approved = approved.contains(path);
            if ui.checkbox(&mut is_approved, RichText::new(path.display().to_string()).small()).changed() {
                let mut files: Vec<PathBuf> = approved.iter().filter(|&other| other != path).cloned().collect();
                if is_approved {
                    files.push(path.clone());
                }
                context.act(Action::Model(ModelAction::ApproveFiles(files)));
            }
        }
    });
}

fn ups(ui: &mut Ui, plan: ExportPlan, usual: Direction) -> Option<Direction> {
    let [y, z] = [Axis::Y, Axis::Z].map(Direction::Plus);
    let mut ups = Segmented::new(plan.up).segment(z, "z up", "Used by slicers, CAD and ROS").segment(
        y,
        "y up",
        "Used by glTF and most game engines",
    );
    if ![y, z].contains(&usual) {
        ups = ups.segment(usual, format!("{usual} up"), "The up axis of the model’s file, or of the selected engine");
    }
    row(ui, "Up", |ui| ups.filling().show(ui))
}

/// Shows the export's length unit options. If the source file has no unit, the user can specify one. A known unit can
/// be converted, unless the target format decides the unit.
fn units(ui: &mut Ui, context: &mut Context<'_>, model: &Model, plan: ExportPlan, choices: &mut ExportOptions) {
    let with_units = |mut units: Segmented<Option<LengthUnit>>, current: Option<LengthUnit>, verb: &str| {
        for unit in LengthUnit::all().filter(|unit| OFFERED_UNITS.contains(unit) || Some(*unit) == current) {
            units = units.segment(Some(unit), unit.to_string(), format!("{verb} {}", unit.name()));
        }
        units.filling()
    };
    if model.length_unit.is_none() && model.custom_unit_metres.is_none() {
        let unknown = Segmented::new(plan.source_unit).segment(None, "Unknown", "Save the coordinates without scaling");
        if let Some(unit) =
            row(ui, "File unit", |ui| with_units(unknown, plan.source_unit, "The coordinates are in").show(ui))
        {
            context.act(Action::Model(ModelAction::SetLengthUnit(unit)));
        }
    }
    if plan.source_unit.is_some() && !plan.names_unit {
        let units = with_units(Segmented::new(plan.unit), plan.source_unit, "Convert to");
        choices.unit = row(ui, "Save in", |ui| units.show(ui)).flatten().or(choices.unit);
    }
}
