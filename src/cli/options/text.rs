//! The options that say how rotations are read, and what is said about each reading.

use anyhow::{Context, anyhow};
use trackball_io::text::terminal;
use trackball_viewer::rotation::{AngleUnit, Axis, Convention, Form, Note, ReadError, Reader, Reading};

use super::{Given, GivenKeys, List, one_of};
use crate::cli::wrong_call;

/// No form has a longer name, so longer text before a colon is not worth parsing as one.
const LONGEST_FORM_NAME: usize = 19;

/// Something to say about how a text was read. It is put into words only if it is said.
pub enum Remark {
    ReadAs(Reading),
    Overruled {
        own: Convention,
        chosen: Convention,
    },
    Note(Note),
    /// The translation was left out, though `--pose` would keep it.
    TranslationNotAskedFor(Note),
    /// The output has no place for the translation.
    NoPlaceForTranslation,
    /// Something about the translation's unit, in words.
    Lengths(String),
    /// `--from` names a form that the text is not in.
    FormUnused {
        chosen: Form,
        own: Form,
    },
    /// `--radians` or `--degrees` changed neither the reading nor the output. This is the unit of the text's angles.
    UnitUnused {
        chosen: AngleUnit,
        own: Option<AngleUnit>,
    },
}

impl Remark {
    /// Prints it after a place, such as `line 3: `, which may be empty. An option that had no effect is a warning.
    pub fn say(&self, place: &str) {
        match self {
            Self::FormUnused { .. } | Self::UnitUnused { .. } => terminal::warn(format_args!("{place}{self}")),
            _ => terminal::note(format_args!("{place}{self}")),
        }
    }

    /// Whether two differ only in their numbers.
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
            Self::Overruled { own, chosen } => {
                write!(f, "the text is in {own}'s axes, but --convention says {chosen}'s; --to-convention converts")
            }
            Self::Note(note) => note.fmt(f),
            Self::TranslationNotAskedFor(note) => write!(f, "{note}; --pose keeps it"),
            Self::NoPlaceForTranslation => f.write_str("this code has no place for the translation, which is left out"),
            Self::Lengths(note) => f.write_str(note),
            Self::FormUnused { chosen, own } => {
                write!(f, "--from {chosen} has no effect: the text has its numbers as {own}; --bare overrules it")
            }
            Self::UnitUnused { chosen, own } => {
                let name = |unit| if unit == AngleUnit::Radians { "radians" } else { "degrees" };
                write!(f, "--{} has no effect: ", name(*chosen))?;
                match own {
                    Some(own) => {
                        write!(f, "the text has its angles in {}; --bare with --from overrules it", name(*own))
                    }
                    None => f.write_str("neither the text nor the output has angles that it could change"),
                }
            }
        }
    }
}

/// How rotations are read.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Rotation text")]
pub struct RotationText {
    /// The form of numbers that do not name their own
    #[arg(long, value_name = "FORM")]
    pub from: Option<Form>,
    /// With an Euler order in --from: the axes that the angles are listed by, such as xyz
    #[arg(long, value_name = "AXES", requires = "from", value_parser = listing)]
    pub listed: Option<[Axis; 3]>,
    /// Take the numbers as they stand in the text, whatever it calls them
    #[arg(long, requires = "from")]
    pub bare: bool,
    /// The engine whose numbers are read and shown
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(Convention::all()))]
    pub convention: Option<Convention>,
    /// Angles are radians
    #[arg(long)]
    pub radians: bool,
    /// Angles are degrees, where that is in doubt
    #[arg(long, conflicts_with = "radians")]
    pub degrees: bool,
}

/// How much of a text is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Rotation,
    WholeTransform,
}

/// A reading, and what should be said about it.
pub struct Remarked<'a> {
    pub given: Given<'a>,
    pub remarks: Vec<Remark>,
}

impl RotationText {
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
        if self.bare { reader.as_bare_numbers() } else { reader }
    }

    /// Reads a text, and says nothing yet. `--convention` names the axes that the numbers are in, whatever tool they seem
    /// to come from.
    pub fn read_quietly<'a>(&self, text: &'a str, part: Part) -> anyhow::Result<Remarked<'a>> {
        let mut reader = self.reader();
        if part == Part::WholeTransform {
            reader = reader.with_translation();
        }
        let mut reading = reader.read(text).map_err(|error| self.explained(error))?;
        if part == Part::Rotation {
            reading.translation = None;
        }
        let mut remarks = Vec::new();
        if reading.tool.is_some() || (self.from.is_none() && !names_form(text, reading.form)) {
            remarks.push(Remark::ReadAs(reading.clone()));
        }
        if let Some(chosen) = self.convention
            && chosen != reading.convention
        {
            if reading.convention.read_beside(chosen) != chosen {
                remarks.push(Remark::Overruled { own: reading.convention, chosen });
            }
            reading.convention = chosen;
            reading.stated_convention = None;
            reading.euler = None;
        }
        remarks.extend(reading.notes.iter().copied().map(Remark::Note));
        Ok(Remarked { given: Given::new(reading, text, reader, self.convention), remarks })
    }

    /// Reads a text's rotation, and notes how. `name` is the option or the place that it came from.
    pub fn read(&self, name: &str, text: &str) -> anyhow::Result<Reading> {
        Ok(self.read_part(name, text, Part::Rotation)?.reading)
    }

    pub fn read_part<'a>(&self, name: &str, text: &'a str, part: Part) -> anyhow::Result<Given<'a>> {
        let Remarked { given, remarks } = self.read_quietly(text, part).with_context(|| name.to_owned())?;
        for remark in remarks {
            remark.say(&format!("{name}: "));
        }
        Ok(given)
    }

    /// What to say of `--from` and of the unit, if a reading made no use of them.
    pub fn unused_by(&self, reading: &Reading) -> [Option<Remark>; 2] {
        let is_used = |&form: &Form| {
            form == reading.form
                || (form == Form::Quaternion && reading.form == reading.convention.quaternion_form())
                || reading.notes.contains(&Note::Transposed)
        };
        let form = self.from.filter(|form| !is_used(form));
        let unit = self.unit().filter(|&unit| reading.unit != Some(unit));
        [
            form.map(|chosen| Remark::FormUnused { chosen, own: reading.form }),
            unit.map(|chosen| Remark::UnitUnused { chosen, own: reading.unit }),
        ]
    }

    pub fn keys<'a>(&self, texts: &'a [String], times: Option<&List>) -> anyhow::Result<GivenKeys<'a>> {
        let times_s: Vec<f64> = match times {
            Some(times) => times.numbers.clone(),
            None => (0..texts.len()).map(|index| index as f64).collect(),
        };
        if times_s.len() != texts.len() {
            return Err(wrong_call(format_args!("--times has {} times for {} keys", times_s.len(), texts.len())));
        }
        let mut rotations = Vec::new();
        for (number, text) in (1..).zip(texts) {
            rotations.push(self.read_part(&format!("key {number}"), text, Part::Rotation)?);
        }
        Ok(GivenKeys { times_s, rotations })
    }

    /// Lists an ambiguous text's readings, each with the options that choose it.
    fn explained(&self, error: ReadError) -> anyhow::Error {
        let ReadError::Ambiguous(readings) = error else { return error.into() };
        let all_flags: Vec<String> = readings.iter().map(|reading| self.flags_for(reading)).collect();
        let is_repeated = |flags: &String| all_flags.iter().filter(|&other| other == flags).count() > 1;
        if all_flags.iter().any(is_repeated) {
            return anyhow!("the text holds {} different rotations; give one at a time", readings.len());
        }
        let width = all_flags.iter().map(String::len).max().unwrap_or(0);
        let mut message =
            "the text has several readings; name its form, or add the options for the right one:".to_owned();
        for (flags, reading) in all_flags.iter().zip(&readings) {
            message += &format!("\n  {flags:width$}   {reading}");
        }
        anyhow!(message)
    }

    fn flags_for(&self, reading: &Reading) -> String {
        if reading.form != Form::Euler {
            let is_in_radians = reading.form.has_angles() && reading.unit == Some(AngleUnit::Radians);
            return format!("--from {}{}", reading.form, if is_in_radians { " --radians" } else { "" });
        }
        let unit = if reading.unit == Some(AngleUnit::Radians) { "--radians" } else { "--degrees" };
        match self.convention {
            Some(_) => unit.to_owned(),
            None => format!("--convention {} {unit}", reading.convention),
        }
    }
}

fn listing(letters: &str) -> Result<[Axis; 3], &'static str> {
    let axis = |letter: char| Axis::ALL.into_iter().find(|axis| axis.name().starts_with(letter.to_ascii_lowercase()));
    match letters.chars().map(axis).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[a, b, c]) if a != b && b != c && a != c => Ok([a, b, c]),
        _ => Err("it needs each of x, y and z once, as in xyz"),
    }
}

/// Whether a text begins with this form's name and a colon.
fn names_form(text: &str, form: Form) -> bool {
    let name = text.split(':').next().unwrap_or_default();
    name.len() <= LONGEST_FORM_NAME && name.starts_with(char::is_alphabetic) && name.parse() == Ok(form)
}
