//! The options that control how rotation text is parsed, and the notes and warnings about the result.

use std::num::NonZeroUsize;

use anyhow::{Context, anyhow};
use trackball_io::text::terminal;
use trackball_rotation::{AngleUnit, Axis, Convention, Form};
use trackball_rotation_text::{Note, ReadError, Reader, Reading};

use super::{List, ParsedKeys, ParsedRotation, one_of};
use crate::cli::usage_error;
use crate::open::log_messages::list_of_choices;

/// Length of the longest form name, in bytes. Longer text before a colon cannot be a form name.
const LONGEST_FORM_NAME: usize = 19;

/// A note or warning about how a text was parsed. It is formatted only when printed.
pub enum Remark {
    ReadAs(Reading),
    Overruled {
        in_text: Convention,
        chosen: Convention,
    },
    Note(Note),
    /// The translation was left out, though `--pose` would keep it.
    TranslationDropped(Note),
    /// The output format cannot hold the translation.
    TranslationUnsupported,
    /// An already formatted note about the length units of two translations that are composed.
    Lengths(String),
    /// `--from` had no effect, because the text itself identifies a different form.
    FormUnused {
        chosen: Form,
        in_text: Form,
    },
    /// `--radians` or `--degrees` affected neither the input nor the output. `in_text` is the unit of the text's angles.
    UnitUnused {
        chosen: AngleUnit,
        in_text: Option<AngleUnit>,
    },
}

impl Remark {
    /// Prints the remark after `prefix`, such as `line 3: `. An option that had no effect is a warning, not a note.
    pub fn say(&self, prefix: &str) {
        match self {
            Self::FormUnused { .. } | Self::UnitUnused { .. } | Self::Note(Note::WrongUnit { .. }) => {
                terminal::warn(format_args!("{prefix}{self}"))
            }
            _ => terminal::note(format_args!("{prefix}{self}")),
        }
    }

    /// Whether two remarks differ only in their numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::ReadAs(a), Self::ReadAs(b)) => a.form == b.form && a.unit == b.unit && a.tool == b.tool,
            (Self::Note(a), Self::Note(b)) => std::mem::discriminant(a) == std::mem::discriminant(b),
            (Self::Lengths(a), Self::Lengths(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::ReadAs(reading) => write!(f, "read as {reading}"),
            Self::Overruled { in_text, chosen } => {
                write!(f, "the text uses {in_text} axes, but --convention overrides that with {chosen} axes; ")?;
                write!(f, "to convert it, use --to-convention instead")
            }
            Self::Note(note) => note.fmt(f),
            Self::TranslationDropped(note) => write!(f, "{note}; --pose keeps it"),
            Self::TranslationUnsupported => f.write_str("this code cannot hold the translation, which is left out"),
            Self::Lengths(note) => f.write_str(note),
            Self::FormUnused { chosen, in_text } => {
                write!(f, "--from {chosen} has no effect: the text is labelled as {in_text}; --bare ignores labels")
            }
            Self::UnitUnused { chosen, in_text } => {
                let name = |unit| if unit == AngleUnit::Radians { "radians" } else { "degrees" };
                write!(f, "--{} has no effect: ", name(*chosen))?;
                match in_text {
                    Some(in_text) => {
                        write!(f, "the text's angles are in {}; --bare with --from overrides that", name(*in_text))
                    }
                    None => f.write_str("neither the text nor the output has angles that it could change"),
                }
            }
        }
    }
}

/// Options that control how rotation text is parsed.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Rotation text")]
pub struct RotationText {
    /// The input's form (representation), such as wxyz or matrix, if the text does not state it
    #[arg(long, value_name = "FORM")]
    pub from: Option<Form>,
    /// If --from is an Euler order: the axes in the order in which the text lists their angles, such as xyz
    #[arg(long, value_name = "AXES", requires = "from", value_parser = listing)]
    pub listed: Option<[Axis; 3]>,
    /// Ignore any labels in the text, and read its numbers in order
    #[arg(long, requires = "from")]
    pub bare: bool,
    /// The engine whose axes and angles are used for input and output
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(Convention::all()))]
    pub convention: Option<Convention>,
    /// Angles are in radians
    #[arg(long)]
    pub radians: bool,
    /// Angles are in degrees, where the unit is ambiguous
    #[arg(long, conflicts_with = "radians")]
    pub degrees: bool,
    /// If the text has several readings: the number of the one to use, as the error lists them
    #[arg(long, value_name = "N")]
    pub reading: Option<NonZeroUsize>,
}

/// Whether to use a text's translation as well as its rotation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Rotation,
    WholeTransform,
}

/// A parsed rotation, with its notes and warnings.
pub struct ParsedWithRemarks<'a> {
    pub given: ParsedRotation<'a>,
    pub remarks: Vec<Remark>,
}

impl RotationText {
    /// The axis convention implied by an output form: OpenGL's for head, pitch and roll, unless `--convention` is
    /// given.
    pub fn convention_implied_by(&self, output: Option<Form>) -> Option<Convention> {
        (output == Some(Form::Hpr) && self.convention.is_none()).then_some(Convention::OpenGl)
    }

    pub fn unit(&self) -> Option<AngleUnit> {
        if self.radians {
            Some(AngleUnit::Radians)
        } else if self.degrees {
            Some(AngleUnit::Degrees)
        } else {
            None
        }
    }

    pub fn reader(&self) -> Reader {
        let reader = Reader::new().form(self.from).listing(self.listed).unit(self.unit()).convention(self.convention);
        let reader = reader.choice(self.reading.map(|number| number.get() - 1));
        if self.bare { reader.as_bare_numbers() } else { reader }
    }

    fn reader_of(&self, part: Part) -> Reader {
        if part == Part::WholeTransform { self.reader().with_translation() } else { self.reader() }
    }

    /// Parses a text without printing anything. `--convention` overrides the axes of whichever tool the text seems to
    /// come from.
    pub fn read_quietly<'a>(&self, text: &'a str, part: Part) -> anyhow::Result<ParsedWithRemarks<'a>> {
        let reader = self.reader_of(part);
        let mut reading = reader.read(text).map_err(|error| self.explained(error, text, part))?;
        if part == Part::Rotation {
            reading.translation = None;
        }
        let mut remarks = Vec::new();
        if reading.tool.is_some()
            || reading.detail.is_some()
            || (self.from.is_none() && !names_form(text, reading.form))
        {
            remarks.push(Remark::ReadAs(reading.clone()));
        }
        if let Some(chosen) = self.convention
            && chosen != reading.convention
        {
            if reading.convention.read_beside(chosen) != chosen {
                remarks.push(Remark::Overruled { in_text: reading.convention, chosen });
            }
            reading.convention = chosen;
            reading.stated_convention = None;
            reading.euler = None;
        }
        remarks.extend(reading.notes.iter().copied().map(Remark::Note));
        Ok(ParsedWithRemarks { given: ParsedRotation::new(reading, text, reader, self.convention), remarks })
    }

    /// Parses a text's rotation, and prints notes about it. `name` is the option or argument that it came from.
    pub fn read(&self, name: &str, text: &str) -> anyhow::Result<Reading> {
        Ok(self.read_part(name, text, Part::Rotation)?.reading)
    }

    pub fn read_part<'a>(&self, name: &str, text: &'a str, part: Part) -> anyhow::Result<ParsedRotation<'a>> {
        let ParsedWithRemarks { given, remarks } = self.read_quietly(text, part).with_context(|| name.to_owned())?;
        for remark in remarks {
            remark.say(&format!("{name}: "));
        }
        Ok(given)
    }

    /// Returns the warnings that `--from` and `--radians` or `--degrees` had no effect, in that order. Each is `None`
    /// if the option was not given, or was used in parsing `reading`.
    pub fn unused_by(&self, reading: &Reading) -> [Option<Remark>; 2] {
        let is_used = |&form: &Form| {
            form == reading.form
                || reading.look_at.is_some()
                || (form == Form::Quaternion && reading.form == reading.convention.quaternion_form())
                || reading.notes.contains(&Note::Transposed)
        };
        let form = self.from.filter(|form| !is_used(form));
        let unit = self.unit().filter(|&unit| reading.unit != Some(unit));
        [
            form.map(|chosen| Remark::FormUnused { chosen, in_text: reading.form }),
            unit.map(|chosen| Remark::UnitUnused { chosen, in_text: reading.unit }),
        ]
    }

    pub fn keys<'a>(&self, texts: &'a [String], times: Option<&List>) -> anyhow::Result<ParsedKeys<'a>> {
        let times_s: Vec<f64> = match times {
            Some(times) => times.numbers.clone(),
            None => (0..texts.len()).map(|index| index as f64).collect(),
        };
        if times_s.len() != texts.len() {
            return Err(usage_error(format_args!("--times has {} times for {} keys", times_s.len(), texts.len())));
        }
        let mut rotations = Vec::new();
        for (number, text) in (1..).zip(texts) {
            rotations.push(self.read_part(&format!("key {number}"), text, Part::Rotation)?);
        }
        Ok(ParsedKeys { times_s, rotations })
    }

    /// Converts a parse error for display. For an ambiguous text, the message lists each possible interpretation with
    /// the options that select it.
    fn explained(&self, error: ReadError, text: &str, part: Part) -> anyhow::Error {
        let ReadError::Ambiguous(readings) = error else { return error.into() };
        let mut rows: Vec<(String, String)> = Vec::new();
        for (number, reading) in (1..).zip(&readings) {
            let is_new = |flags: &String| rows.iter().all(|(other, _)| other != flags);
            let flags = self.flags_for(reading, text, part).filter(is_new).unwrap_or(format!("--reading {number}"));
            rows.push((flags, reading.to_string()));
        }
        anyhow!(
            "the text has several readings; name its form, or add the options for the right one:{}",
            list_of_choices(&rows)
        )
    }

    /// The options that describe a reading, if adding them to these does select that reading of the text.
    fn flags_for(&self, reading: &Reading, text: &str, part: Part) -> Option<String> {
        let mut options = Self { reading: None, ..self.clone() };
        let mut flags = Vec::new();
        if reading.form != Form::Euler && self.from.is_none() {
            options.from = Some(reading.form);
            flags.push(format!("--from {}", reading.form));
        } else if reading.form == Form::Euler && self.convention.is_none() {
            options.convention = Some(reading.convention);
            flags.push(format!("--convention {}", reading.convention));
        }
        // A named form's unit need not be given if it is that form's default.
        let default_unit =
            options.from.map(|form| if form.has_angles() { AngleUnit::Degrees } else { AngleUnit::Radians });
        if let Some(unit) = reading.unit.filter(|&unit| self.unit().is_none() && Some(unit) != default_unit) {
            options.radians = unit == AngleUnit::Radians;
            options.degrees = !options.radians;
            flags.push(if options.radians { "--radians" } else { "--degrees" }.to_owned());
        }
        let selected = options.reader_of(part).read(text).ok()?;
        let is_same = selected.transform() == reading.transform() && selected.convention == reading.convention;
        is_same.then(|| flags.join(" "))
    }
}

fn listing(letters: &str) -> Result<[Axis; 3], &'static str> {
    let axis = |letter: char| Axis::ALL.into_iter().find(|axis| axis.name().starts_with(letter.to_ascii_lowercase()));
    match letters.chars().map(axis).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[a, b, c]) if a != b && b != c && a != c => Ok([a, b, c]),
        _ => Err("the value needs each of x, y and z once, as in xyz"),
    }
}

/// Whether a text begins with this form's name and a colon.
fn names_form(text: &str, form: Form) -> bool {
    let name = text.split(':').next().unwrap_or_default();
    name.len() <= LONGEST_FORM_NAME && name.starts_with(char::is_alphabetic) && name.parse() == Ok(form)
}
