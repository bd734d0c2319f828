//! `trackball export`: a model, turned.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use glam::DVec3;
use trackball_viewer::rotation::{Convention, Direction, Frame, LengthUnit, Reading, write_numbers};

use super::inputs::Inputs;
use super::options::{self, ModelAxes, RotationText};
use super::wrong_call;
use crate::mesh::write::{self, Pivot, Target, Turned, Unsuitable};
use crate::mesh::{Certainty, Format, Model};
use crate::state::{
    Action, ExportTurn, ModelAction, ModelFile, PasteAction, SaveChoices, SavePlan, Setting, State, Unsaved,
};
use crate::store::readout::JsonLine;
use crate::text::terminal;
use crate::{files, open};

/// Levelling says so if it tips a model by more than this, since it may then have taken the wrong side.
const NOTED_TIP_DEG: f64 = 30.0;

/// Scripts rely on the results of the first release, which read and wrote these formats. Between them, no unit is
/// converted and the ground is under +y, unless an option says otherwise.
const FIRST_READ: [&str; 6] = ["STL", "OBJ", "PLY", "glTF", "OFF", "3MF"];
const FIRST_WRITTEN: [Format; 4] = [Format::BinaryStl, Format::Obj, Format::Ply, Format::Glb];

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(help = options::model_help())]
    model: PathBuf,
    /// The turn, as the viewer's panel shows it
    #[arg(long, value_name = "ROTATION", default_value = "identity")]
    orientation: String,
    /// Lay it flat on its likeliest face or floor, and square it up. It then stands as suits OUT's format
    #[arg(long, conflicts_with = "orientation")]
    level: bool,
    /// With --level, the face or plane to take, counted from the likeliest [default: 1]
    #[arg(long, value_name = "N", requires = "level")]
    face: Option<NonZeroUsize>,
    #[arg(short, long, value_name = "OUT", help = output_help())]
    output: PathBuf,
    /// What stays in place [default: centre; with --level, ground for STL and 3MF]
    #[arg(long, value_name = "PIVOT", value_parser = options::variant::<Pivot>())]
    about: Option<Pivot>,
    /// The axis that is to point up in OUT, such as z
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Direction>,
    /// The unit to convert it to: m, cm, mm, um, in or ft
    #[arg(long, value_name = "UNIT")]
    unit: Option<LengthUnit>,
    /// The unit that the model's numbers are in, if it names none or a wrong one
    #[arg(long, value_name = "UNIT")]
    model_unit: Option<LengthUnit>,
    /// Let OUT replace one of the model's own files
    #[arg(long)]
    force: bool,
    /// Print the matrix and the translation as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    text: RotationText,
    #[command(flatten)]
    axes: ModelAxes,
}

fn output_help() -> String {
    let afresh = write::listed_extensions(Format::named_by_extensions().filter(|format| format.is_written_afresh()));
    let kept = Format::named_by_extensions().filter(|format| format.is_written() && !format.is_written_afresh());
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
    let reading = arguments.text.read("--orientation", &arguments.orientation)?;
    let named_frame = arguments.axes.named(arguments.text.convention)?;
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
    let state = viewer_state(&model, named_frame, reading);
    let plan = Export { arguments, model: &model, target }.plan(&state)?;
    let turned = plan.apply(&model);
    for loss in target.losses(&turned) {
        terminal::warn(loss);
    }
    if target.keeps_all() && !model.warnings.is_empty() {
        terminal::note("in its own format, what is not shown is saved all the same");
    }
    target.save(&turned, output)?;
    let printed = if arguments.json { as_json(&turned) } else { as_text(&turned) };
    Ok(out.write_all(printed.as_bytes())?)
}

/// The state that the viewer would have, if it were started with the same options.
fn viewer_state(model: &Model, named_frame: Option<Frame>, reading: Reading) -> State {
    let mut state = State::default();
    let file = ModelFile { stated_frame: model.stated_frame, ..ModelFile::new(model.path().to_owned(), model.format) };
    state.update(Action::AwaitModel(file));
    if let Some(frame) = named_frame {
        state.update(Action::Model(ModelAction::Place(frame)));
    }
    // With no engine this names OpenGL, whose up is +y for every format.
    state.update(Action::Override(Setting::for_convention(reading.convention).into()));
    state.update(Action::Paste(PasteAction::Take(reading)));
    state
}

#[derive(Clone, Copy)]
struct Export<'a> {
    arguments: &'a Arguments,
    model: &'a Model,
    target: Target,
}

impl Export<'_> {
    /// It says on standard error what it assumes.
    fn plan(self, state: &State) -> anyhow::Result<SavePlan> {
        let Arguments { level, about, up, unit, .. } = *self.arguments;
        let turn = self.turn(state)?;
        let mut choices = SaveChoices { pivot: about, up, unit };
        if !level {
            choices.pivot = about.or(Some(Pivot::Centre));
            choices.up = up.or(Some(turn.up()));
        }
        let frame = state.subject().file().frame();
        let plan = SavePlan::new(
            Unsaved { model: self.model, turn, frame, length_unit: self.model_unit()? },
            self.target,
            choices,
        );
        if let Some(remark) = plan.remark_on_unit()
            && plan.from_unit == self.arguments.model_unit.or(self.model.length_unit)
        {
            let option = if plan.from_unit.is_none() && self.model.odd_unit_metres.is_none() {
                "; --model-unit names one"
            } else {
                ""
            };
            terminal::note(format_args!("{remark}{option}"));
        }
        if let Some(expected) = self.target.expected_up()
            && !level
            && up.is_none()
            && self.target.length_unit.is_some()
            && state.placement().is_unturned(state.orientation())
            && frame.up() != expected
        {
            let format = self.target.format.title();
            terminal::note(format_args!(
                "{format} has {expected} up, and the model {}; --up {expected} stands it up",
                frame.up()
            ));
        }
        Ok(plan)
    }

    fn gives_first_results(self) -> bool {
        let Arguments { level, up, unit, model_unit, .. } = self.arguments;
        let has_new_options = *level || up.is_some() || unit.is_some() || model_unit.is_some();
        !has_new_options
            && FIRST_READ.contains(&self.model.format.short_name())
            && FIRST_WRITTEN.contains(&self.target.format)
    }

    fn turn(self, state: &State) -> anyhow::Result<ExportTurn> {
        let mut turn = state.export_turn();
        let placement = state.placement();
        if state.convention() == Convention::OpenGl && !placement.stands_at(placement.unturned) {
            let up = state.subject().file().frame().up();
            if !self.gives_first_results() {
                turn = turn.on_ground_under(up);
            } else if self.arguments.about == Some(Pivot::Ground) {
                terminal::note(format_args!(
                    "the ground is under +y, though this format has {up} up; --model-up {up} puts it there"
                ));
            }
        }
        if self.arguments.level { self.levelled(turn, state.subject().file().certainty_of_up()) } else { Ok(turn) }
    }

    fn levelled(self, turn: ExportTurn, certainty: Certainty) -> anyhow::Result<ExportTurn> {
        let present_down = -DVec3::from(turn.up().vector());
        let downs = self.model.restings().downs(present_down, certainty);
        ensure!(!downs.is_empty(), "it cannot be levelled, since all its points lie on one line");
        if self.model.mesh.is_cloud() && !self.model.restings().are_planes() {
            terminal::warn("no flat floor was found, so it is rested on its outermost points");
        }
        let number = self.arguments.face.map_or(1, NonZeroUsize::get);
        let count = downs.len();
        let down =
            *downs.get(number - 1).with_context(|| format!("--face is {number}, but it can rest in {count} ways"))?;
        let tip_deg = down.angle_between(present_down).to_degrees();
        if tip_deg > NOTED_TIP_DEG && count > 1 && self.arguments.face.is_none() {
            terminal::note(format_args!(
                "the likeliest of {count} ways to rest tips it by {tip_deg:.0}° from {} up; --face 2 takes the next",
                turn.up()
            ));
        }
        Ok(turn.levelling(self.model, down))
    }

    /// The unit to convert from.
    fn model_unit(self) -> anyhow::Result<Option<LengthUnit>> {
        let own = self.arguments.model_unit.or(self.model.length_unit);
        let format = self.target.format.title();
        match (own, self.arguments.unit, self.target.length_unit) {
            (None, Some(_), _) if self.model.odd_unit_metres.is_none() => {
                Err(wrong_call("the model names no unit to convert from; --model-unit names one"))
            }
            (_, Some(wanted), Some(named)) if wanted != named => {
                Err(wrong_call(format!("this {format} is in {}, so --unit cannot be {wanted}", named.name())))
            }
            (Some(own), None, Some(named)) if own != named && self.gives_first_results() => {
                let [own, name] = [own.name(), named.name()];
                terminal::warn(format_args!(
                    "its numbers stay in {own}, though {format} is in {name}; --unit {named} converts them"
                ));
                Ok(Some(named))
            }
            _ => Ok(own),
        }
    }
}

/// The matrix holds the factor between the units too.
fn matrix_rows(turned: &Turned<'_>) -> [[f64; 3]; 3] {
    turned.affine().matrix3.transpose().to_cols_array_2d()
}

fn as_json(turned: &Turned<'_>) -> String {
    let mut printed = String::new();
    let mut line = JsonLine::begin(&mut printed);
    line.rows("matrix", &matrix_rows(turned));
    line.list("translation", Some(turned.translation.to_array()));
    line.end();
    printed
}

fn as_text(turned: &Turned<'_>) -> String {
    let [first, second, third] = matrix_rows(turned);
    let mut printed = String::new();
    for (name, numbers) in
        [("matrix:", first), ("", second), ("", third), ("translation:", turned.translation.to_array())]
    {
        printed += &format!("{name:13}");
        write_numbers(&mut printed, &numbers, " ");
        printed.push('\n');
    }
    printed
}
