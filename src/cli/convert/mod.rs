//! `trackball convert`: any rotation in, any rotation out.

mod steps;
mod stream;

use std::io::{self, Read, Write};

use trackball_io::text;
use trackball_viewer::rotation::{Convention, Form, Note, Reader, RigidTransform, Snippet, write_numbers};

use self::steps::Step;
use super::listing::Listing;
use super::options::{self, Given, Part, Remark, Remarked, RotationText, in_target_axes, shared_axes};
use crate::state::Transform;
use crate::store::readout::JsonLine;

/// This is enough of standard input for the reader to refuse what is too long, also in UTF-16 with its mark.
const MOST_INPUT_BYTES: u64 = 2 * Reader::MAX_TEXT_BYTES as u64 + 8;

#[derive(clap::Args)]
pub struct Arguments {
    /// With none, each line of standard input is converted; with -, all of it is one rotation
    rotation: Vec<String>,
    /// Only this form: its numbers on one line, with every digit needed to read them back
    #[arg(long, value_name = "FORM", value_parser = options::written_form, group = "output")]
    to: Option<Form>,
    /// One line of JSON for each rotation
    #[arg(long, group = "output")]
    json: bool,
    /// Code for this library or engine, in its own axes
    #[arg(long, value_name = "TARGET", group = "output", conflicts_with = "apply", ignore_case = true, value_parser = options::one_of(Snippet::all()))]
    code: Option<Snippet>,
    /// The same physical attitude, in this engine's numbers
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = options::one_of(Convention::all()))]
    to_convention: Option<Convention>,
    /// Keep the translation of the text and of each operand. A matrix is then 4 × 4, and other forms follow x, y and z
    #[arg(long, conflicts_with = "about")]
    pose: bool,
    /// Decimals in the listing of every form
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(0..=17))]
    digits: u8,
    /// Then turn by this, about the world's axes: then·q
    #[arg(long, value_name = "ROTATION", help_heading = OPERATIONS)]
    then: Vec<String>,
    /// Then turn by this, about the body's own axes: q·then
    #[arg(long, value_name = "ROTATION", help_heading = OPERATIONS)]
    then_body: Vec<String>,
    /// As seen from this orientation: relative⁻¹·q
    #[arg(long, value_name = "ROTATION", help_heading = OPERATIONS)]
    relative_to: Vec<String>,
    /// The opposite turn, which is also the passive reading: q⁻¹
    #[arg(long, num_args = 0, default_missing_value = "true", action = clap::ArgAction::Append, help_heading = OPERATIONS)]
    inverse: Vec<bool>,
    /// The other quaternion of the same rotation: −q
    #[arg(long, num_args = 0, default_missing_value = "true", action = clap::ArgAction::Append, help_heading = OPERATIONS)]
    negate: Vec<bool>,
    /// The turn about the same axis by T times the angle: qᵗ
    #[arg(long, value_name = "T", value_parser = options::number, help_heading = OPERATIONS)]
    power: Vec<f64>,
    /// Also give where this point goes
    #[arg(long, value_name = "X,Y,Z", value_parser = options::vector, conflicts_with = "to")]
    apply: Option<[f64; 3]>,
    /// The axis passes through this point; also give the 4 × 4
    #[arg(long, value_name = "X,Y,Z", value_parser = options::vector, conflicts_with_all = ["to", "code"])]
    about: Option<[f64; 3]>,
    #[command(flatten)]
    text: RotationText,
}

const OPERATIONS: &str = "Operations, which apply in the order given";

impl Arguments {
    /// The convention that the output's form or code has. Head, pitch and roll are OpenGL's.
    fn outputs_convention(&self) -> Option<Convention> {
        let names_no_convention = self.text.convention.is_none() && self.to_convention.is_none();
        if self.to == Some(Form::Hpr) && names_no_convention {
            return Some(Convention::OpenGl);
        }
        self.code.and_then(Snippet::convention)
    }

    /// Code that must give some translation never gives a zero in place of the text's.
    fn part(&self) -> Part {
        if self.pose || self.code.is_some_and(Snippet::needs_translation) {
            Part::WholeTransform
        } else {
            Part::Rotation
        }
    }
}

pub fn run(arguments: &Arguments, matches: &clap::ArgMatches, out: &mut dyn Write) -> anyhow::Result<()> {
    let converter = Converter { arguments, steps: steps::of(arguments, matches)? };
    let text = match arguments.rotation.as_slice() {
        [] => return converter.stream(out),
        [only] if only == "-" => {
            let mut bytes = Vec::new();
            io::stdin().take(MOST_INPUT_BYTES).read_to_end(&mut bytes)?;
            text::decode(&text::plain_text(&bytes)).into_owned()
        }
        words => words.join(" "),
    };
    let mut printed = String::new();
    for remark in converter.convert(&text, &mut printed)? {
        remark.say("");
    }
    Ok(out.write_all(printed.as_bytes())?)
}

struct Converter<'a> {
    arguments: &'a Arguments,
    steps: Vec<Step<'a>>,
}

/// A result, in a convention's numbers.
struct Outcome {
    transform: Transform,
    convention: Convention,
    remarks: Vec<Remark>,
}

impl Converter<'_> {
    /// Appends one text's output, and gives what should be said about it.
    fn convert(&self, text: &str, out: &mut String) -> anyhow::Result<Vec<Remark>> {
        let arguments = self.arguments;
        let Remarked { given, mut remarks } = arguments.text.read_quietly(text, arguments.part())?;
        for remark in &mut remarks {
            if let Remark::Note(note @ Note::Translation(_)) = *remark {
                *remark = Remark::TranslationNotAskedFor(note);
            }
        }
        // An operand may need the options too, and the output has angles unless it is JSON or code.
        let has_operands =
            !(arguments.then.is_empty() && arguments.then_body.is_empty() && arguments.relative_to.is_empty());
        if !has_operands {
            let [form, unit] = arguments.text.unused_by(&given.reading);
            let writes_angles =
                !arguments.json && arguments.code.is_none() && arguments.to.is_none_or(Form::has_angles);
            remarks.extend(form);
            if !writes_angles {
                remarks.extend(unit);
            }
        }

        let operands = self.steps.iter().filter_map(Step::operand);
        let named = shared_axes([&given].into_iter().chain(operands))?;
        let targets = arguments.outputs_convention().into_iter().chain(arguments.to_convention);
        let are_same = |a: &Outcome, b: &Outcome| a.transform.is_same_as(b.transform);
        let outcome = in_target_axes(named, targets, |source| self.work_out(&given, source), are_same)?;
        self.write(outcome.transform, outcome.convention, out);

        remarks.extend(outcome.remarks);
        if outcome.transform.translation.is_some() && arguments.code.is_some_and(|code| !code.takes_translation()) {
            remarks.push(Remark::NoPlaceForTranslation);
        }
        Ok(remarks)
    }

    /// Applies the operations in the numbers of `source`, and converts the result to the target's axes and unit.
    fn work_out(&self, given: &Given<'_>, source: Convention) -> anyhow::Result<Outcome> {
        let mut remarks = Vec::new();
        let arguments = self.arguments;
        let mut transform = given.transform_in(source)?;
        for step in &self.steps {
            transform = step.apply(transform, source, &mut remarks)?;
        }
        // A text alone keeps its unit. Beside an operand, the unit must not depend on which of them comes first.
        if arguments.text.convention.is_some() || self.steps.iter().any(|step| step.operand().is_some()) {
            transform = transform.in_unit_of(source);
        }
        if arguments.pose {
            transform.translation.get_or_insert_default();
        }
        let mut convention = source;
        if let Some(target) = arguments.to_convention {
            transform = transform.converted(convention, target).in_unit_of(target);
            convention = target;
        }
        if let Some(target) = arguments.outputs_convention() {
            transform = transform.converted(convention.read_beside(target), target).in_unit_of(target);
            convention = target;
        }
        Ok(Outcome { transform, convention, remarks })
    }

    fn write(&self, transform: Transform, convention: Convention, out: &mut String) {
        let Arguments { to, json, code, apply, about, digits, .. } = *self.arguments;
        let rotation = transform.rotation;
        let unit = self.arguments.text.unit().unwrap_or_default();
        let motion = match about {
            Some(pivot) => RigidTransform::new(rotation, rotation.apply_about([0.0; 3], pivot)),
            None => transform.rigid(),
        };
        let point = apply.map(|point| about.map_or(motion.apply(point), |pivot| rotation.apply_about(point, pivot)));
        let motions_rows = (apply.is_some() || about.is_some()).then(|| motion.matrix());

        if let Some(form) = to {
            write_numbers(out, &self.numbers(form, transform, convention), " ");
            out.push('\n');
        } else if let Some(snippet) = code {
            out.push_str(&transform.code(snippet, convention));
            out.push('\n');
        } else if json {
            let mut line = JsonLine::begin(out);
            line.sample(rotation.into(), convention, None);
            if let Some(translation) = transform.translation {
                line.translation(translation);
            }
            if point.is_some() {
                line.list("point", point);
            }
            if motions_rows.is_some() || transform.translation.is_some() {
                line.rows("transform", &motion.matrix());
            }
            line.end();
        } else {
            let mut listing = Listing { out, digits: digits.into() };
            listing.every_form(transform, convention, unit);
            if let Some(rows) = motions_rows {
                listing.blank_line();
                if let Some(point) = point {
                    listing.row("point", &point, "");
                }
                listing.rows("transform", &rows);
            }
            // The listings of a stream's lines are set apart.
            if self.arguments.rotation.is_empty() {
                listing.blank_line();
            }
        }
    }

    /// With a translation, a matrix is a 4 × 4, and any other form has the position before its own numbers.
    fn numbers(&self, form: Form, transform: Transform, convention: Convention) -> Vec<f64> {
        let unit = self.arguments.text.unit().unwrap_or_default();
        let rotations = form.numbers(transform.rotation, convention, unit).unwrap_or_default();
        let Some(translation) = transform.translation else { return rotations };
        let rows = transform.rigid().matrix();
        match form {
            Form::Matrix => rows.as_flattened().to_vec(),
            Form::MatrixColumns => (0..4).flat_map(|column| rows.map(|row| row[column])).collect(),
            _ => [&translation.vector, rotations.as_slice()].concat(),
        }
    }
}
