//! How one log is read: found from its first lines, and then applied to each of its records.

use trackball_viewer::rotation::{AngleUnit, Convention, Form, Note, Reader, Rotation};

use super::cells::{DecimalMark, Delimiter};
use super::columns::{self, Clock, Sample, Source};
use super::records::{Notation, Record};
use super::table::{self, Dialect};
use super::time::TimeUnit;
use super::{About, LogErrorKind, Row};
use crate::text;

/// Rounding to two decimals stays within this of unit length.
const UNIT_WITHIN: f64 = 0.01;

/// What the user says of a log.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub form: Option<Form>,
    /// By name or by number from 1: the rotation's, after the time's if that is given.
    pub columns: Vec<String>,
    /// Gives the rows even times, in place of any that they have.
    pub rate_hz: Option<f64>,
    pub convention: Option<Convention>,
    pub unit: Option<AngleUnit>,
    pub time_unit: Option<TimeUnit>,
    /// How the sensor is turned on the body, in the log's numbers.
    pub mount: Option<Rotation>,
    /// The form, columns and units are for a log that does not show its own.
    pub is_fallback: bool,
}

impl Options {
    /// For a log that this one is compared with. They apply only if it cannot be read without them, and never the mount.
    pub fn for_second_log(&self) -> Self {
        Self { is_fallback: true, mount: None, ..self.clone() }
    }
}

/// One way to read an ambiguous log.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub description: String,
    /// The options that settle on it, and how they are written on the command line.
    pub options: Options,
    pub flags: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Syntax {
    Table(Dialect),
    Records(Notation),
    /// Each line is a rotation as some tool prints it.
    Printed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    syntax: Syntax,
    names: Vec<String>,
    source: Source,
    clock: Option<Clock>,
    mount_inverse: Option<Rotation>,
    /// The place of the first line that may be a record.
    pub first_line: usize,
    pub about: About,
}

pub fn is_message_end(line: &[u8]) -> bool {
    line.trim_ascii() == b"---"
}

impl Layout {
    pub fn detect(lines: &[&[u8]], options: &Options) -> Result<Self, LogErrorKind> {
        let mut problem = None;
        for (syntax, sample, first_line) in samples(lines) {
            match Self::settle(syntax, &sample, options) {
                Ok(layout) => return Ok(Self { first_line, ..layout }),
                Err(ambiguous @ LogErrorKind::Ambiguous(_)) => return Self::printed(lines, options).ok_or(ambiguous),
                Err(other) => problem = problem.or(Some(other)),
            }
        }
        Self::printed(lines, options)
            .ok_or(problem.unwrap_or(LogErrorKind::Unreadable("no row holds three or more numbers".into())))
    }

    fn printed(lines: &[&[u8]], options: &Options) -> Option<Self> {
        let mut readings = lines.iter().filter_map(|line| Reader::new().read(&text::decode(line)).ok());
        let reading = readings.rfind(|reading| !reading.notes.contains(&Note::RowsAssumed))?;
        let convention = options.convention.or(reading.tool.map(|_| reading.convention));
        Some(Self {
            syntax: Syntax::Printed,
            names: Vec::new(),
            source: Source { form: reading.form, columns: Vec::new(), unit: None, convention, known_as: None },
            clock: None,
            mount_inverse: options.mount.map(Rotation::inverse),
            first_line: 0,
            about: About { description: format!("one rotation a line: {reading}"), convention, ..About::default() },
        })
    }

    fn settle(syntax: Syntax, sample: &Sample, options: &Options) -> Result<Self, LogErrorKind> {
        let (sources, chosen_time) = sample.sources(options)?;
        let with_units = |source: Source| match source.unit {
            None if source.form.has_angles() => [AngleUnit::Degrees, AngleUnit::Radians]
                .map(|unit| Source { unit: Some(unit), ..source.clone() })
                .into(),
            _ => vec![source],
        };
        let mut sources: Vec<Source> = sources.into_iter().flat_map(with_units).collect();
        if sources.len() > 1 {
            return Err(LogErrorKind::Ambiguous(
                sources.iter().map(|source| choice(source, &sources, sample, options)).collect(),
            ));
        }
        let source = sources.pop().ok_or_else(|| {
            LogErrorKind::Unreadable(format!(
                "no rotation was found among its columns ({}); name it with --columns and --from",
                sample.column_list()
            ))
        })?;
        let clock = sample.clock(chosen_time, &source, options).filter(|_| options.rate_hz.is_none());

        let kind = match &syntax {
            Syntax::Table(dialect) => table_name(dialect),
            Syntax::Records(notation) => notation.name().to_owned(),
            Syntax::Printed => String::new(),
        };
        let time = match (&clock, options.rate_hz) {
            (Some(clock), _) if sample.rows.first().is_some_and(|row| columns::is_clock_text(&row[clock.column])) => {
                format!("time from {}", sample.label(clock.column))
            }
            (Some(clock), _) => format!("time in {} from {}", clock.unit.name(), sample.label(clock.column)),
            (None, Some(rate)) => format!("{rate} rows a second"),
            (None, None) => "no time (--rate gives it one)".to_owned(),
        };
        let layout = source.known_as.map_or(String::new(), |name| format!("{name} layout, "));
        let axes =
            source.convention.map_or("no axes named".to_owned(), |convention| format!("{} axes", convention.title()));
        let assumption = |clock: &Clock| {
            format!("the time has no unit, and is taken to be in {}; --time-unit sets it", clock.unit.name())
        };
        let unread_time = sample
            .names
            .iter()
            .find(|name| super::names::time_column(name).is_some())
            .filter(|_| clock.is_none() && options.rate_hz.is_none())
            .map(|name| {
                format!("the column \"{name}\" holds no times, so the rows are spaced evenly; --rate sets how")
            });
        let about = About {
            description: format!("{layout}{kind}; {}; {time}; {axes}", describe(&source, sample)),
            convention: source.convention,
            has_signs: matches!(source.form, Form::Wxyz | Form::Xyzw | Form::Quaternion),
            warnings: clock.iter().filter(|clock| clock.is_assumed).map(assumption).chain(unread_time).collect(),
        };
        let names = (0..sample.names.len()).map(|column| sample.label(column)).collect();
        Ok(Self {
            syntax,
            names,
            source,
            clock,
            mount_inverse: options.mount.map(Rotation::inverse),
            first_line: 0,
            about,
        })
    }

    /// Whether a record is several lines, ended by `---`.
    pub fn has_messages(&self) -> bool {
        self.syntax == Syntax::Records(Notation::Yaml)
    }

    /// Reads one record. Blank lines, comments and repeats of the header give `None`. `cells` is only room to work in.
    ///
    /// With the row comes the largest of its numbers.
    #[inline]
    pub fn row<'a>(&self, text: &'a [u8], line: u32, cells: &mut Vec<&'a [u8]>) -> Result<Option<(Row, f64)>, String> {
        let is_plain = text.first().is_some_and(u8::is_ascii_digit);
        if !is_plain && (table::is_empty(text) || (table::comment(text).is_some() && !self.has_messages())) {
            return Ok(None);
        }
        match &self.syntax {
            Syntax::Table(dialect) if !is_plain && dialect.header_line.as_deref() == Some(text) => Ok(None),
            Syntax::Table(dialect) => {
                dialect.delimiter.split(text, cells);
                // A cell too many or too few shifts those after it, so none of them can be trusted.
                let is_short = cells.len() < dialect.width
                    && (dialect.delimiter == Delimiter::Blanks || dialect.header_line.is_none());
                if is_short || table::filled(cells) > dialect.width {
                    return Err(format!("it has {} cells, and the other rows have {}", cells.len(), dialect.width));
                }
                self.values(line, dialect.decimal, |column| cells.get(column).copied()).map(Some)
            }
            Syntax::Records(_) if matches!(text.trim_ascii(), b"[" | b"]") => Ok(None),
            Syntax::Records(notation) => {
                let record = notation.parse(&text::decode(text))?;
                let value = |column: usize| {
                    record.iter().find(|(name, _)| *name == self.names[column]).map(|(_, value)| value.as_bytes())
                };
                self.values(line, DecimalMark::Point, value).map(Some)
            }
            Syntax::Printed => {
                let reading = Reader::new().read(&text::decode(text)).map_err(|error| error.to_string())?;
                Ok(Some((
                    Row { line, stamp_ns: None, rotation: self.mounted(reading.rotation), is_off_unit: false },
                    0.0,
                )))
            }
        }
    }

    fn mounted(&self, sensor: Rotation) -> Rotation {
        self.mount_inverse.map_or(sensor, |inverse| sensor * inverse)
    }

    #[inline]
    fn values<'a>(
        &self,
        line: u32,
        decimal: DecimalMark,
        cell: impl Fn(usize) -> Option<&'a [u8]>,
    ) -> Result<(Row, f64), String> {
        let refusal = |column: usize, what: &str| match cell(column) {
            None | Some([]) => format!("{} is missing", self.names[column]),
            Some(text) => format!("{} is {}, which is not {what}", self.names[column], text::excerpt(text)),
        };
        let Source { form, ref columns, unit, convention, .. } = self.source;
        let mut numbers = [0.0; 16];
        for (number, &column) in numbers.iter_mut().zip(columns) {
            *number = cell(column).and_then(|text| decimal.number(text)).ok_or_else(|| refusal(column, "a number"))?;
        }
        let numbers = &numbers[..columns.len().min(16)];
        let is_off =
            |vector: &[f64]| (vector.iter().map(|value| value * value).sum::<f64>() - 1.0).abs() > 2.0 * UNIT_WITHIN;
        let rotation = match (form, numbers) {
            (Form::Wxyz, &[w, x, y, z]) | (Form::Xyzw, &[x, y, z, w]) => {
                Rotation::from_wxyz([w, x, y, z]).map_err(|error| error.to_string())?
            }
            _ => form
                .rotation(numbers, convention.unwrap_or_default(), unit.unwrap_or_default())
                .map_err(|error| error.to_string())?,
        };
        let is_off_unit = match form {
            Form::Matrix => numbers.chunks(if numbers.len() == 9 { 3 } else { 4 }).take(3).any(|row| is_off(&row[..3])),
            _ => self.about.has_signs && is_off(numbers),
        };
        let stamp = |column: usize, unit| {
            cell(column).and_then(|text| decimal.stamp_ns(text, unit)).ok_or_else(|| refusal(column, "a time"))
        };
        let stamp_ns = match &self.clock {
            Some(Clock { column, unit, nanoseconds: Some(fine), .. }) => {
                Some(stamp(*column, *unit)?.saturating_add(stamp(*fine, TimeUnit::Nanoseconds)?))
            }
            Some(clock) => Some(stamp(clock.column, clock.unit)?),
            None => None,
        };
        let largest = numbers.iter().fold(0.0, |most, value| value.abs().max(most));
        Ok((Row { line, stamp_ns, rotation: self.mounted(rotation), is_off_unit }, largest))
    }
}

/// The ways that some lines could be cut into columns, the likeliest first, each with the place of its first record.
fn samples(lines: &[&[u8]]) -> Vec<(Syntax, Sample, usize)> {
    let of_records = |notation: Notation, texts: Vec<String>| {
        let records: Vec<Record> =
            texts.iter().filter_map(|text| notation.parse(text).ok()).filter(|record| record.len() >= 3).collect();
        let names_of = |record: &Record| record.iter().map(|(name, _)| name.clone()).collect::<Vec<String>>();
        // Among chatter and half lines, the records meant are those whose names say so, and then those most alike.
        let mut shapes: Vec<Vec<String>> = records.iter().map(names_of).collect();
        shapes.sort_unstable();
        let is_telling = |names: &[String]| super::names::groups(names).iter().any(|group| group.is_rotation());
        let names =
            shapes.chunk_by(Vec::eq).max_by_key(|run| (is_telling(&run[0]), run.len(), run[0].len()))?[0].clone();
        let alike = records.iter().filter(|record| names_of(record) == names);
        let rows = alike.map(|record| record.iter().map(|(_, value)| value.clone().into_bytes()).collect()).collect();
        let is_named = names.iter().any(|name| name.starts_with(char::is_alphabetic));
        is_named.then_some((
            Syntax::Records(notation),
            Sample { names, rows, decimal: DecimalMark::Point, has_lists: true },
            0,
        ))
    };
    let texts =
        || lines.iter().filter(|line| table::comment(line).is_none()).map(|line| text::decode(line).into_owned());
    if let Some(last_end) = lines.iter().rposition(|line| is_message_end(line)) {
        let messages = lines[..last_end]
            .split(|line| is_message_end(line))
            .map(|message| text::decode(&message.join(&b'\n')).into_owned());
        if let Some(messages) = of_records(Notation::Yaml, messages.collect()) {
            return vec![messages];
        }
    }
    if let Some(objects) =
        of_records(Notation::Json, texts().filter(|text| text.trim_start().starts_with('{')).collect())
    {
        return vec![objects];
    }
    let table = table::detect(lines).map(|table| {
        let sample = Sample { names: table.names, rows: table.rows, decimal: table.dialect.decimal, has_lists: false };
        (Syntax::Table(table.dialect), sample, table.first_line)
    });
    let labelled = of_records(Notation::Labelled, texts().collect());
    let row_count =
        |found: &Option<(Syntax, Sample, usize)>| found.as_ref().map_or(0, |(_, sample, _)| sample.rows.len());
    let has_header = matches!(&table, Some((Syntax::Table(Dialect { header_line: Some(_), .. }), sample, _)) if super::names::groups(&sample.names).iter().any(|group| group.is_rotation()));
    let is_table = has_header || row_count(&table) > 2 * row_count(&labelled);
    if is_table { [table, None] } else { [labelled, table] }.into_iter().flatten().collect()
}

fn table_name(dialect: &Dialect) -> String {
    let delimiter = match dialect.delimiter {
        Delimiter::Byte(b',') => "commas",
        Delimiter::Byte(b';') => "semicolons",
        Delimiter::Byte(b'\t') => "tabs",
        Delimiter::Byte(_) => "bars",
        Delimiter::Blanks => "spaces",
    };
    format!("split at {delimiter}{}", if dialect.decimal == DecimalMark::Comma { ", with decimal commas" } else { "" })
}

fn describe(source: &Source, sample: &Sample) -> String {
    let convention = source.convention.unwrap_or_default();
    let form = match source.form {
        Form::Euler => format!("{}’s {}", convention.title(), convention.euler().names().join(", ")),
        Form::Matrix => "matrix by rows".to_owned(),
        form => form.to_string(),
    };
    let unit = source.unit.map_or("", |unit| if unit == AngleUnit::Degrees { " in degrees" } else { " in radians" });
    let columns = match source.columns.as_slice() {
        [first, .., last]
            if sample.names[*first].is_empty() && source.columns.windows(2).all(|pair| pair[1] == pair[0] + 1) =>
        {
            format!("columns {} to {}", first + 1, last + 1)
        }
        [first, .., last] if source.columns.len() > 4 => format!("{} to {}", sample.label(*first), sample.label(*last)),
        columns => columns.iter().map(|&column| sample.label(column)).collect::<Vec<_>>().join(", "),
    };
    format!("{form}{unit} from {columns}")
}

/// A source, with the options for just those respects in which it differs from the others.
fn choice(source: &Source, all: &[Source], sample: &Sample, given: &Options) -> Choice {
    let (mut options, mut flags) = (given.clone(), Vec::new());
    let differs_in_form = all.iter().any(|other| (other.form, other.convention) != (source.form, source.convention));
    if all.iter().any(|other| other.columns != source.columns) {
        options.columns = source.columns.iter().map(|column| (column + 1).to_string()).collect();
        flags.push(format!("--columns {}", options.columns.join(",")));
    }
    if differs_in_form {
        (options.form, options.convention) = (Some(source.form), source.convention);
        flags.push(format!("--from {}", source.form));
        flags.extend(source.convention.map(|convention| format!("--convention {convention}")));
    }
    if all.iter().any(|other| other.unit != source.unit) {
        options.unit = source.unit;
        flags.extend(
            source.unit.map(|unit| if unit == AngleUnit::Degrees { "--degrees" } else { "--radians" }.to_owned()),
        );
    }
    Choice { description: describe(source, sample), options, flags: flags.join(" ") }
}
