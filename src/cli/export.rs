//! `trackball export`: a model, turned.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use glam::{DAffine3, DVec3};
use trackball_io::files;
use trackball_io::text::terminal;
use trackball_mesh::write::{self, LeftOut, Pivot, Target, Unsuitable};
use trackball_mesh::{Format, Model};
use trackball_viewer::rotation::{Convention, Direction, LengthUnit, Rotation, write_numbers};

use super::inputs::Inputs;
use super::options::{self, ModelOptions, Part, RotationText};
use super::wrong_call;
use crate::open;
use crate::state::{
    ExportOptions, ExportPlan, ExportSource, ModelFile, Placement, PlacementInputs, opengl_from, plan_export,
};
use crate::store::readout::JsonLine;

/// Levelling says so if it tips a model by more than this, since it may then have taken the wrong side.
const NOTED_TIP_DEG: f64 = 30.0;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(help = options::model_help())]
    model: PathBuf,
    /// The turn, as the viewer's panel shows it
    #[arg(long, value_name = "ROTATION")]
    orientation: Option<String>,
    /// Lay it flat on its likeliest face or floor, and square it up
    #[arg(long, conflicts_with = "orientation")]
    level: bool,
    /// With --level, the face or plane to take, counted from the likeliest [default: 1]
    #[arg(long, value_name = "N", requires = "level")]
    face: Option<NonZeroUsize>,
    #[arg(short, long, value_name = "OUT", help = output_help())]
    output: PathBuf,
    /// The pivot, which stays in place [default: origin; centre for a model far from it; with --level, ground for STL and 3MF]
    #[arg(long, value_name = "PIVOT", value_parser = options::variant::<Pivot>())]
    about: Option<Pivot>,
    /// The axis that is to point up in OUT, such as z [default: that of OUT's format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Direction>,
    /// The unit to convert it to: m, cm, mm, um, in or ft
    #[arg(long, value_name = "UNIT")]
    unit: Option<LengthUnit>,
    /// A file or folder outside the model's own whose textures, materials or buffers may go into OUT
    #[arg(long, value_name = "PATH")]
    include: Vec<PathBuf>,
    /// Let OUT replace one of the model's own files
    #[arg(long)]
    force: bool,
    /// Print the matrix and the translation as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    text: RotationText,
    #[command(flatten)]
    model_options: ModelOptions,
}

fn output_help() -> String {
    let afresh = write::listed_extensions(Format::named_by_extensions().filter(|format| format.is_conversion_target()));
    let kept = Format::named_by_extensions().filter(|format| format.is_written() && !format.is_conversion_target());
    format!("A {afresh}; or a {}, for a model of that kind", write::listed_extensions(kept))
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let output = &arguments.output;
    if !Format::of_extension(&files::extension_of(output)).is_some_and(Format::is_written) {
        return Err(wrong_call(format!(
            "the output's name must end in the extension of a format that is written. {}",
            output_help()
        )));
    }
    let read = |text| arguments.text.read_part("--orientation", text, Part::Rotation);
    let orientation = arguments.orientation.as_deref().map(read).transpose()?;
    // Head, pitch and roll name OpenGL's axes, but no engine.
    let texts_engine = orientation.as_ref().and_then(|given| given.axes()).filter(|&axes| axes != Convention::OpenGl);
    let engine = arguments.text.convention.or(texts_engine);
    let upright_axes = arguments.model_options.upright_axes(arguments.text.convention)?;
    let model = open::model(&arguments.model)?;
    let target = Target::named_by(output, &model).map_err(|cause| match cause {
        Unsuitable::Extension(_) => wrong_call(format!("for this model, {cause}")),
        Unsuitable::Cloud { .. } => anyhow::anyhow!("cannot write {}: {cause}", output.display()),
    })?;
    if !arguments.force {
        let mut inputs = Inputs::default();
        inputs.add_model(&model);
        inputs.protect_from(output)?;
    }
    if let Some(geometry) = target.unapproved_geometry(&model, output, &arguments.include) {
        let geometry = geometry.display();
        bail!(
            "the model's geometry is in {geometry}, outside its folder; to export that file, add --include {geometry}"
        );
    }

    let mut file = match orientation {
        Some(_) => ModelFile::of(&model, upright_axes),
        None => arguments.model_options.file_of(&model)?,
    };
    check_unit(&model, &file, target, arguments.unit)?;
    let attitude = match orientation {
        Some(given) => {
            let placement = Placement::of(&file, PlacementInputs::posing(engine));
            Some(placement.stored_pose(given.reading.rotation.into()).rotation)
        }
        None if arguments.level => Some(level(&model, &mut file, arguments.face)?),
        // As in the window, a model stands once its axes are named.
        None => file.axes.named.map(|_| Rotation::IDENTITY),
    };
    let source = ExportSource { model: &model, file: &file, attitude, engine, is_levelled: arguments.level };
    let plan =
        plan_export(source, target, ExportOptions { pivot: arguments.about, up: arguments.up, unit: arguments.unit });
    let saved_from_file = save(&model, target, plan, arguments)?;
    let printed = if arguments.json { as_json(saved_from_file) } else { as_text(saved_from_file) };
    Ok(out.write_all(printed.as_bytes())?)
}

fn check_unit(model: &Model, file: &ModelFile, target: Target, wanted: Option<LengthUnit>) -> anyhow::Result<()> {
    let Some(wanted) = wanted else { return Ok(()) };
    if file.length_unit(model).is_none() && model.odd_unit_metres.is_none() {
        return Err(wrong_call("the model names no unit to convert from; --model-unit names one"));
    }
    match target.length_unit {
        Some(named) if named != wanted => {
            let format = target.format.title();
            Err(wrong_call(format!("this {format} is in {}, so --unit cannot be {wanted}", named.name())))
        }
        _ => Ok(()),
    }
}

/// The attitude that rests the model on a face. A scan's floor may also correct the file's guessed up.
fn level(model: &Model, file: &mut ModelFile, face: Option<NonZeroUsize>) -> anyhow::Result<Rotation> {
    let down_of = |file: &ModelFile| -DVec3::from(file.frame().up().vector());
    let downs = model.resting_poses().downs(down_of(file), file.certainty_of_up());
    ensure!(!downs.is_empty(), "it cannot be levelled, since all its points lie on one line");
    if model.mesh.is_cloud() && !model.resting_poses().are_planes() {
        terminal::warn("no flat floor was found, so it is rested on its outermost points");
    }
    let number = face.map_or(1, NonZeroUsize::get);
    let count = downs.len();
    let down =
        *downs.get(number - 1).with_context(|| format!("--face is {number}, but it can rest in {count} ways"))?;
    if let Some(named) = file.axes_by_floor(model, down) {
        file.axes.named = Some(named);
    }
    let tip_deg = down.angle_between(down_of(file)).to_degrees();
    if tip_deg > NOTED_TIP_DEG && count > 1 && face.is_none() {
        terminal::note(format_args!(
            "the likeliest of {count} ways to rest tips it by {tip_deg:.0}° from {} up; --face 2 takes the next",
            file.frame().up()
        ));
    }
    Ok(model.laying(down, opengl_from(file.frame()), DVec3::Y))
}

/// Writes the file, says what it lacks, and gives the transform that its vertices have had.
fn save(model: &Model, target: Target, plan: ExportPlan, arguments: &Arguments) -> anyhow::Result<DAffine3> {
    let turned = plan.apply(model);
    if let Some(remark) = plan.remark_on_unit() {
        let has_no_unit = plan.source_unit.is_none() && model.odd_unit_metres.is_none();
        terminal::note(format_args!("{remark}{}", if has_no_unit { "; --model-unit names one" } else { "" }));
    }
    if plan.changes_nothing(&turned, model) {
        terminal::note("this export changes nothing: the model keeps its axes, its size and its origin");
    }
    for loss in target.losses(&turned) {
        terminal::warn(loss);
    }
    if target.keeps_all() && !model.warnings.is_empty() {
        terminal::note("in its own format, what is not shown is saved all the same");
    }
    for left_out in target.save(&turned, &arguments.output, &arguments.include)? {
        match &left_out {
            LeftOut::Outside(_) => terminal::warn(format_args!("{left_out}; --include with its path takes it along")),
            LeftOut::WrongContents { .. } => terminal::warn(left_out),
        }
    }
    Ok(ExportPlan::saved_from_file(&turned, model))
}

/// The matrix holds the factor between the units too.
fn matrix_rows(saved_from_file: DAffine3) -> [[f64; 3]; 3] {
    saved_from_file.matrix3.transpose().to_cols_array_2d()
}

fn as_json(saved_from_file: DAffine3) -> String {
    let mut printed = String::new();
    let mut line = JsonLine::begin(&mut printed);
    line.rows("matrix", &matrix_rows(saved_from_file));
    line.list("translation", Some(saved_from_file.translation.to_array()));
    line.end();
    printed
}

fn as_text(saved_from_file: DAffine3) -> String {
    let [first, second, third] = matrix_rows(saved_from_file);
    let translation = saved_from_file.translation.to_array();
    let mut printed = String::new();
    for (name, numbers) in [("matrix:", first), ("", second), ("", third), ("translation:", translation)] {
        printed += &format!("{name:13}");
        write_numbers(&mut printed, &numbers, " ");
        printed.push('\n');
    }
    printed
}
