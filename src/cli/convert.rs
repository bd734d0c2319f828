//! `trackball convert`: any rotation in, any rotation out.

use std::io::{self, Read, Write};

use anyhow::Context;
use rayon::prelude::*;
use trackball_viewer::rotation::{Convention, Form, ReadError, Reader, Rotation, Snippet, write_numbers};

use super::listing::Listing;
use super::options::{self, Remark, Text};
use crate::store::readout::JsonLine;
use crate::text;
use crate::text::terminal;
use crate::text::{TextStream, lines};

const BLOCK_BYTES: usize = 1 << 20;
const LINES_PER_TASK: usize = 128;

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
    /// Decimals in the listing of every form
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(0..=17))]
    digits: u8,
    /// Then turn by this, about the world's axes: then·q
    #[arg(long, value_name = "ROTATION", help_heading = OPERATIONS)]
    then: Vec<String>,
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
    text: Text,
}

const OPERATIONS: &str = "Operations, which apply in the order given";

#[derive(Clone, Copy)]
enum Operation {
    Then(Operand),
    RelativeTo(Operand),
    Inverse,
    Negate,
    Power(f64),
}

/// A rotation, with its convention if its text brought one.
#[derive(Clone, Copy)]
struct Operand(Rotation, Option<Convention>);

impl Operand {
    fn within(self, convention: Convention) -> Rotation {
        self.1.map_or(self.0, |own| own.convert(self.0, convention))
    }
}

struct Converter<'a> {
    arguments: &'a Arguments,
    operations: Vec<Operation>,
}

pub fn run(arguments: &Arguments, matches: &clap::ArgMatches, out: &mut dyn Write) -> anyhow::Result<()> {
    let converter = Converter { arguments, operations: operations(arguments, matches)? };
    let text = match arguments.rotation.as_slice() {
        [] => return converter.stream(out),
        [only] if only == "-" => {
            // Twice the limit, for UTF-16; the reader refuses what is too long.
            let mut bytes = Vec::new();
            io::stdin().take(2 * Reader::MAX_TEXT_BYTES as u64 + 8).read_to_end(&mut bytes)?;
            text::decode(&text::plain_text(&bytes)).into_owned()
        }
        words => words.join(" "),
    };
    let mut printed = String::new();
    converter.convert(&text, &mut printed)?.iter().for_each(terminal::note);
    Ok(out.write_all(printed.as_bytes())?)
}

fn operations(arguments: &Arguments, matches: &clap::ArgMatches) -> anyhow::Result<Vec<Operation>> {
    let places = |id: &str| matches.indices_of(id).into_iter().flatten();
    let operand = |name: &str, text: &str| {
        let reading = arguments.text.read(name, text)?;
        anyhow::Ok(Operand(reading.rotation, Some(reading.convention).filter(|&own| own != Convention::default())))
    };
    let mut placed: Vec<(usize, Operation)> = Vec::new();
    for (place, text) in places("then").zip(&arguments.then) {
        placed.push((place, Operation::Then(operand("--then", text)?)));
    }
    for (place, text) in places("relative_to").zip(&arguments.relative_to) {
        placed.push((place, Operation::RelativeTo(operand("--relative-to", text)?)));
    }
    placed.extend(places("inverse").zip(&arguments.inverse).map(|(place, _)| (place, Operation::Inverse)));
    placed.extend(places("negate").zip(&arguments.negate).map(|(place, _)| (place, Operation::Negate)));
    placed.extend(places("power").zip(&arguments.power).map(|(place, &exponent)| (place, Operation::Power(exponent))));
    placed.sort_by_key(|&(place, _)| place);
    Ok(placed.into_iter().map(|(_, operation)| operation).collect())
}

/// The first remark of each kind, with its line's number.
#[derive(Default)]
struct Remarks(Vec<(usize, Remark)>);

impl Remarks {
    fn add(&mut self, line: usize, remark: Remark) {
        if !self.0.iter().any(|(_, known)| known.is_like(&remark)) {
            self.0.push((line, remark));
        }
    }
}

/// What came of some lines.
#[derive(Default)]
struct Converted {
    printed: String,
    remarks: Remarks,
    failure: Option<anyhow::Error>,
}

impl Converter<'_> {
    /// Appends one text's output, and gives what should be said about it.
    fn convert(&self, text: &str, out: &mut String) -> anyhow::Result<Vec<Remark>> {
        let Arguments { to, json, code, to_convention, apply, about, .. } = *self.arguments;
        let (reading, remarks) = self.arguments.text.read_quietly(text)?;
        let operate = |q: Rotation, operation: &Operation| match *operation {
            Operation::Then(then) => Ok(then.within(reading.convention) * q),
            Operation::RelativeTo(base) => Ok(base.within(reading.convention).inverse() * q),
            Operation::Inverse => Ok(q.inverse()),
            Operation::Negate => Ok(-q),
            Operation::Power(exponent) => q.pow(exponent).context("--power"),
        };
        let convention = to_convention.unwrap_or(reading.convention);
        let rotation =
            reading.convention.convert(self.operations.iter().try_fold(reading.rotation, operate)?, convention);
        let unit = self.arguments.text.unit().unwrap_or_default();
        let point = apply.map(|point| rotation.apply_about(point, about.unwrap_or_default()));
        let transform = about.or(apply.map(|_| [0.0; 3])).map(|pivot| rotation.transform_about(pivot));

        if let Some(form) = to {
            write_numbers(out, &form.numbers(rotation, convention, unit).unwrap_or_default(), " ");
            out.push('\n');
        } else if let Some(snippet) = code {
            out.extend([&snippet.write(rotation, convention), "\n"]);
        } else if json {
            let mut line = JsonLine::begin(out);
            line.sample(rotation.into(), convention, None);
            point.iter().for_each(|point| line.list("point", Some(point)));
            transform.iter().for_each(|rows| line.rows("transform", rows));
            line.end();
        } else {
            let mut listing = Listing { out, digits: self.arguments.digits.into() };
            listing.every_form(rotation, convention, unit);
            listing.out.push_str(if transform.is_some() { "\n" } else { "" });
            point.iter().for_each(|point| listing.row("point", point, ""));
            transform.iter().for_each(|rows| listing.rows("transform", rows));
            listing.out.push_str(if self.arguments.rotation.is_empty() { "\n" } else { "" });
        }
        Ok(remarks)
    }

    /// Converts lines until one fails. Blank lines and comments are passed over.
    fn convert_lines(&self, lines: &[&[u8]], first_number: usize) -> Converted {
        let mut converted = Converted::default();
        for (number, line) in (first_number..).zip(lines) {
            let text = text::decode(line);
            if text.trim().is_empty() || text.trim_start().starts_with('#') {
                continue;
            }
            match self.convert(&text, &mut converted.printed) {
                Ok(remarks) => remarks.into_iter().for_each(|remark| converted.remarks.add(number, remark)),
                Err(error) => return Converted { failure: Some(error.context(format!("line {number}"))), ..converted },
            }
        }
        converted
    }

    /// Works on what has arrived, on all cores, and holds no more than that.
    fn stream(&self, out: &mut dyn Write) -> anyhow::Result<()> {
        let (mut input, mut lines_before, mut said) = (TextStream::new(io::stdin().lock()), 0, Remarks::default());
        while !input.is_over {
            input.fill(BLOCK_BYTES)?;
            let end = input.whole_lines();
            let block: Vec<&[u8]> = lines(&input.text[..end]).collect();
            let convert = |(task, lines)| self.convert_lines(lines, lines_before + task * LINES_PER_TASK + 1);
            for Converted { printed, remarks, failure } in
                block.par_chunks(LINES_PER_TASK).enumerate().map(convert).collect::<Vec<_>>()
            {
                out.write_all(printed.as_bytes())?;
                let known = said.0.len();
                remarks.0.into_iter().for_each(|(number, remark)| said.add(number, remark));
                for (number, remark) in &said.0[known..] {
                    terminal::note(format_args!("line {number}, and any like it: {remark}"));
                }
                failure.map_or(Ok(()), Err)?;
            }
            out.flush()?;
            lines_before += block.len();
            input.text.drain(..end);
            if input.text.len() > Reader::MAX_TEXT_BYTES {
                return Err(ReadError::TooLong).context(format!("line {}", lines_before + 1));
            }
        }
        Ok(())
    }
}
