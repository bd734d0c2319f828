//! Options that several commands share, and the parsers of their values.

use std::ops::RangeInclusive;

use anyhow::{Context, anyhow};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use trackball_viewer::rotation::{
    AngleUnit, Convention, Direction, Form, Frame, Key, Note, ReadError, Reader, Reading, Rotation, read_number,
};

use super::wrong_call;
use crate::log::{self, TimeUnit};
use crate::render::MAX_PICTURE_SIDE;
use crate::state::{Subject, model_frame};
use crate::text::terminal;

/// A parser for one of a fixed set of names, which help and shell completions can list.
pub fn one_of<T>(all: impl Iterator<Item = T>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err: std::error::Error + Send + Sync + 'static> + ToString + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(|each| each.to_string())).try_map(|name| name.parse::<T>())
}

/// A parser for one of the program's own enums. Help shows each value's doc comment.
pub fn variant<T>() -> impl TypedValueParser<Value = T>
where
    T: strum::VariantArray + strum::EnumMessage + Into<&'static str> + Copy + Send + Sync + 'static,
{
    let described = |&variant: &T| {
        let name: &str = variant.into();
        let aliases = variant.get_serializations().iter().copied().filter(|&alias| alias != name);
        let help = variant.get_documentation().map(|text| text.trim_end_matches('.'));
        PossibleValue::new(name).aliases(aliases).help(help)
    };
    let named = |name: String| {
        let is_named = |variant: &&T| variant.get_serializations().contains(&name.as_str());
        T::VARIANTS.iter().find(is_named).copied().context("there is no such value")
    };
    PossibleValuesParser::new(T::VARIANTS.iter().map(described)).try_map(named)
}

pub fn number(text: &str) -> Result<f64, ReadError> {
    read_number(text).map(|(value, _)| value)
}

pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> anyhow::Result<f64> + Clone {
    move |text| {
        Some(number(text)?)
            .filter(|value| range.contains(value))
            .with_context(|| format!("it must be from {} to {}", range.start(), range.end()))
    }
}

/// Numbers with commas between them.
#[derive(Clone, Debug)]
pub struct List(pub Vec<f64>);

pub fn list(text: &str) -> Result<List, ReadError> {
    let words = text.trim().trim_matches(['(', ')', '[', ']']).split([',', ' ']).filter(|word| !word.is_empty());
    words.map(number).collect::<Result<_, _>>().map(List)
}

pub fn vector(text: &str) -> anyhow::Result<[f64; 3]> {
    let vector: [f64; 3] = list(text)?.0.try_into().map_err(|_| anyhow!("it must be three numbers, as in 1,0,-2"))?;
    anyhow::ensure!(vector.iter().all(|value| value.abs() <= 1e300), "its numbers must be below 1e300");
    Ok(vector)
}

pub fn size(text: &str) -> anyhow::Result<[u32; 2]> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_PICTURE_SIDE).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.with_context(|| format!("it must be like 1280x720, with sides from 1 to {MAX_PICTURE_SIDE}"))
}

/// A form that a rotation can be written in.
pub fn written_form(text: &str) -> anyhow::Result<Form> {
    let form: Form = text.parse()?;
    form.numbers(Rotation::IDENTITY, Convention::default(), AngleUnit::Degrees)
        .map(|_| form)
        .with_context(|| format!("{form} is for input only"))
}

/// Something to say about how a text was read. It is put into words only if it is said.
pub enum Remark {
    ReadAs(Reading),
    Overruled { own: Convention, chosen: Convention },
    Note(Note),
}

impl Remark {
    /// Whether two differ only in their numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::ReadAs(a), Self::ReadAs(b)) => (a.form, a.unit, a.tool) == (b.form, b.unit, b.tool),
            (Self::Note(a), Self::Note(b)) => std::mem::discriminant(a) == std::mem::discriminant(b),
            _ => matches!((self, other), (Self::Overruled { .. }, Self::Overruled { .. })),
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
        }
    }
}

/// How rotations are read.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Rotation text")]
pub struct Text {
    /// The form of numbers that do not name their own
    #[arg(long, value_name = "FORM")]
    pub from: Option<Form>,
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

impl Text {
    pub fn unit(&self) -> Option<AngleUnit> {
        self.radians.then_some(AngleUnit::Radians).or(self.degrees.then_some(AngleUnit::Degrees))
    }

    pub fn reader(&self) -> Reader {
        Reader::new().form(self.from).unit(self.unit()).convention(self.convention)
    }

    /// Reads a text, and gives what should be said about it. `--convention` says whose axes the numbers are in,
    /// whatever tool they seem to come from.
    pub fn read_quietly(&self, text: &str) -> anyhow::Result<(Reading, Vec<Remark>)> {
        let mut reading = self.reader().read(text).map_err(|error| explained(error, self))?;
        let mut remarks = Vec::new();
        let names_its_form = || {
            text.split(':').next().is_some_and(|name| {
                name.len() < 20 && name.starts_with(char::is_alphabetic) && name.parse() == Ok(reading.form)
            })
        };
        if reading.tool.is_some() || (self.from.is_none() && !names_its_form()) {
            remarks.push(Remark::ReadAs(reading.clone()));
        }
        if let Some(chosen) = self.convention.filter(|&chosen| chosen != reading.convention) {
            remarks.push(Remark::Overruled { own: std::mem::replace(&mut reading.convention, chosen), chosen });
            reading.euler = None;
        }
        remarks.extend(reading.notes.iter().copied().map(Remark::Note));
        Ok((reading, remarks))
    }

    /// `name` is the option or the place that the text came from.
    pub fn read(&self, name: &str, text: &str) -> anyhow::Result<Reading> {
        let (reading, remarks) = self.read_quietly(text).with_context(|| name.to_owned())?;
        remarks.iter().for_each(|remark| terminal::note(format_args!("{name}: {remark}")));
        Ok(reading)
    }

    /// The same, in the numbers of `convention`. Text that names no tool is taken to be in those already.
    pub fn read_in(&self, convention: Convention, name: &str, text: &str) -> anyhow::Result<Rotation> {
        let reading = self.read(name, text)?;
        let is_foreign = reading.tool.is_some() && reading.convention != Convention::default();
        Ok(if is_foreign { reading.convention.convert(reading.rotation, convention) } else { reading.rotation })
    }

    /// Keys in one convention's numbers: the option's, or else that of the first key's tool.
    pub fn keys(&self, texts: &[String], times: Option<&List>) -> anyhow::Result<(Vec<Key>, Convention)> {
        let times = times.map_or((0..texts.len()).map(|i| i as f64).collect(), |times| times.0.clone());
        if times.len() != texts.len() {
            return Err(wrong_call(format_args!("--times has {} times for {} keys", times.len(), texts.len())));
        }
        let convention = texts
            .first()
            .and_then(|first| self.read_quietly(first).ok())
            .map_or(Convention::default(), |(first, _)| first.convention);
        let key = |(i, (text, time)): (usize, (&String, f64))| {
            Ok(Key { time, rotation: self.read_in(convention, &format!("key {}", i + 1), text)? })
        };
        Ok((texts.iter().zip(times).enumerate().map(key).collect::<anyhow::Result<_>>()?, convention))
    }
}

/// An ambiguous text's readings, each with the options that choose it.
fn explained(error: ReadError, given: &Text) -> anyhow::Error {
    let ReadError::Ambiguous(readings) = error else { return error.into() };
    let flags = |reading: &Reading| match (reading.form, reading.unit) {
        (Form::Euler, unit) => {
            let convention = if given.convention.is_none() {
                format!("--convention {} ", reading.convention)
            } else {
                String::new()
            };
            format!("{convention}{}", if unit == Some(AngleUnit::Radians) { "--radians" } else { "--degrees" })
        }
        (form, _) => format!("--from {form}"),
    };
    let width = readings.iter().map(|reading| flags(reading).len()).max().unwrap_or(0);
    let is_repeated = |reading: &Reading| readings.iter().filter(|other| flags(other) == flags(reading)).count() > 1;
    if readings.iter().any(is_repeated) {
        return anyhow!("the text holds {} different rotations; give one at a time", readings.len());
    }
    let lines: String = readings.iter().map(|reading| format!("\n  {:width$}   {reading}", flags(reading))).collect();
    anyhow!("the text has several readings; name its form, or add the options for the right one:{lines}")
}

/// The model's own axes.
#[derive(clap::Args)]
#[command(next_help_heading = "The model's axes")]
pub struct ModelAxes {
    /// The axis of the file that points up, such as +z. A right-handed --convention sets it too
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    model_up: Option<Direction>,
    /// The axis of the file that points forward, such as -y
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    model_forward: Option<Direction>,
}

impl ModelAxes {
    pub fn apply(&self, convention: Option<Convention>, subject: &mut Subject) -> anyhow::Result<()> {
        subject.file_axes = convention.map(Convention::body).filter(|axes| axes.is_right_handed());
        if self.model_up.is_some() || self.model_forward.is_some() {
            let axes = model_frame(self.model_up, self.model_forward, subject.file_axes.unwrap_or(Frame::OPENGL));
            subject.chosen_axes =
                Some(axes.ok_or_else(|| wrong_call("--model-up and --model-forward must be different axes"))?);
        }
        Ok(())
    }
}

/// How logs are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Logs")]
pub struct LogColumns {
    /// The rotation's columns, by name or by number from 1, after the time's if you name that: t,qw,qx,qy,qz
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// Rows a second, in place of the log's own times
    #[arg(long, value_name = "HZ", value_parser = number_in(1e-3..=1e6))]
    rate: Option<f64>,
    /// The unit of the time column
    #[arg(long, value_name = "UNIT", value_parser = variant::<TimeUnit>())]
    time_unit: Option<TimeUnit>,
    /// How the sensor is turned on the body; it is taken out of every sample
    #[arg(long, value_name = "ROTATION")]
    mount: Option<String>,
}

impl LogColumns {
    pub fn options(&self, text: &Text) -> anyhow::Result<log::Options> {
        // --from and --radians describe the log, and not the mount.
        let for_mount = Text { from: None, radians: false, degrees: false, ..*text };
        let mount = self.mount.as_ref().map(|mount| for_mount.read("--mount", mount)).transpose()?;
        Ok(log::Options {
            form: text.from,
            columns: self.columns.clone(),
            rate_hz: self.rate,
            convention: text.convention,
            unit: text.unit(),
            time_unit: self.time_unit,
            mount: mount.map(|reading| reading.rotation),
            is_fallback: false,
        })
    }
}
