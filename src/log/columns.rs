//! Finds the rotation and the time among a log's columns, by their names or else by their numbers.

use trackball_viewer::rotation::{AngleUnit, Convention, EulerFrame, EulerOrder, Form};

use super::cells::DecimalMark;
use super::names::{self, Holding};
use super::time::{self, TimeUnit};
use super::{LogErrorKind, Options};
use crate::text;

/// No angle in radians that a sensor logs is larger than this.
pub const LARGEST_RADIANS: f64 = 7.0;

/// The names and the first rows of a log.
pub struct Sample {
    pub names: Vec<String>,
    pub rows: Vec<Vec<Vec<u8>>>,
    pub decimal: DecimalMark,
    /// From JSON, where `q[0]` is only the first of a list.
    pub has_lists: bool,
}

/// One way to find a rotation in a row.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub form: Form,
    pub columns: Vec<usize>,
    pub unit: Option<AngleUnit>,
    pub convention: Option<Convention>,
    /// The layout that the file was known by.
    pub known_as: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    pub column: usize,
    pub unit: TimeUnit,
    /// ROS keeps the nanoseconds in a column of their own.
    pub nanoseconds: Option<usize>,
    pub is_assumed: bool,
}

fn counts(form: Form) -> &'static [usize] {
    match form {
        Form::Matrix | Form::MatrixColumns => &[9, 12, 16],
        Form::Wxyz | Form::Xyzw | Form::Quaternion | Form::AxisAngle => &[4],
        Form::FromTo => &[6],
        _ => &[3],
    }
}

impl Sample {
    fn values(&self, column: usize) -> Vec<f64> {
        self.rows
            .iter()
            .filter_map(|row| self.decimal.number(row.get(column)?))
            .filter(|value| value.is_finite())
            .collect()
    }

    fn text(&self, name: &str) -> Option<String> {
        let column = self.names.iter().position(|each| each == name)?;
        Some(text::decode(self.rows.first()?.get(column)?).into_owned())
    }

    pub fn label(&self, column: usize) -> String {
        Some(self.names[column].clone())
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// Whether nearly every row passes a test on these columns.
    fn mostly(&self, columns: &[usize], test: impl Fn(&[f64]) -> bool) -> bool {
        let numbers = |row: &Vec<Vec<u8>>| {
            columns.iter().map(|&column| self.decimal.number(row.get(column)?)).collect::<Option<Vec<f64>>>()
        };
        3 * self.rows.iter().filter(|row| numbers(row).is_some_and(|numbers| test(&numbers))).count()
            > 2 * self.rows.len()
    }

    fn is_rising(&self, column: usize) -> bool {
        let stamps: Vec<i64> =
            self.rows.iter().filter_map(|row| self.decimal.stamp_ns(row.get(column)?, TimeUnit::Nanoseconds)).collect();
        let values = Some(self.values(column))
            .filter(|all| !all.is_empty())
            .unwrap_or(stamps.iter().map(|&stamp| stamp as f64).collect());
        let falls = values.windows(2).filter(|pair| pair[1] < pair[0]).count();
        !values.is_empty()
            && 4 * falls < values.len()
            && (values.len() == 1 || values.iter().any(|&value| value != values[0]) || values[0] > 1e9)
    }

    /// The columns that the user listed, by name or by number from 1.
    fn listed(&self, wanted: &[String]) -> Result<Vec<usize>, LogErrorKind> {
        let find = |wanted: &String| {
            let bare = |name: &String| {
                name.split(['(', '[']).next().unwrap_or_default().trim().eq_ignore_ascii_case(wanted.trim())
            };
            let by_number =
                wanted.trim().parse::<usize>().ok().filter(|number| (1..=self.names.len()).contains(number));
            let found = self.names.iter().position(|name| name.eq_ignore_ascii_case(wanted.trim()));
            found.or(by_number.map(|number| number - 1)).or(self.names.iter().position(bare)).ok_or_else(|| {
                LogErrorKind::Unreadable(format!(
                    "it has no column \"{wanted}\"; its columns are {}",
                    self.column_list()
                ))
            })
        };
        wanted.iter().map(find).collect()
    }

    pub fn column_list(&self) -> String {
        let is_named = self.names.iter().any(|name| !name.is_empty());
        let names: Vec<String> = (0..self.names.len().min(40)).map(|column| self.label(column)).collect();
        if is_named { names.join(", ") } else { format!("1 to {}", self.names.len()) }
    }

    /// Every way to read it that the options leave, and the time column if they name one.
    pub fn sources(&self, options: &Options) -> Result<(Vec<Source>, Option<usize>), LogErrorKind> {
        let (mut sources, time) = if options.columns.is_empty() {
            (
                Some(self.by_names(options))
                    .filter(|found| !found.is_empty())
                    .unwrap_or_else(|| self.by_numbers(options)),
                None,
            )
        } else {
            self.by_listing(self.listed(&options.columns)?, options)?
        };
        for source in &mut sources {
            source.convention = options.convention.or(source.convention);
            let is_large = source
                .columns
                .iter()
                .flat_map(|&column| self.values(column))
                .any(|value| value.abs() > LARGEST_RADIANS);
            let is_in_degrees = is_large || options.form.is_some();
            source.unit = source
                .unit
                .or(options.unit)
                .or(is_in_degrees.then_some(AngleUnit::Degrees))
                .filter(|_| source.form.has_angles());
        }
        Ok((sources, time))
    }

    fn by_listing(
        &self,
        mut columns: Vec<usize>,
        options: &Options,
    ) -> Result<(Vec<Source>, Option<usize>), LogErrorKind> {
        let begins_with_time = match options.form {
            Some(form) => !counts(form).contains(&columns.len()),
            None => matches!(columns.len(), 5 | 10 | 13 | 17) || names::time_column(&self.names[columns[0]]).is_some(),
        };
        let time = begins_with_time.then(|| columns.remove(0));
        let only_listed =
            |(column, name): (usize, &String)| if columns.contains(&column) { name.clone() } else { String::new() };
        let named =
            Self { names: self.names.iter().enumerate().map(only_listed).collect(), rows: self.rows.clone(), ..*self }
                .by_names(options);
        let sources = match options.form {
            None if !named.is_empty() => named,
            _ => {
                let holding =
                    if columns.len() == 3 { Holding::SomeAngles(columns) } else { Holding::SomeQuaternion(columns) };
                let unit = named.first().and_then(|source| source.unit);
                readings(holding, options, None).into_iter().map(|source| Source { unit, ..source }).collect()
            }
        };
        if sources.is_empty() {
            return Err(LogErrorKind::Unreadable(
                "--columns needs the rotation's columns, after the time's if there is one".into(),
            ));
        }
        Ok((sources, time))
    }

    fn by_names(&self, options: &Options) -> Vec<Source> {
        // Words alone are compared, so that a header's case and punctuation do not hide its layout.
        let spelled: Vec<String> = self.names.iter().map(|name| names::words(name).join(" ")).collect();
        let has = |words: &str| spelled.iter().any(|name| format!(" {name} ").contains(&format!(" {words} ")));
        let any_name = |test: fn(&str) -> bool| self.names.iter().any(|name| test(&name.to_lowercase()));
        let (known_as, usual) = match () {
            _ if has("q rs w") => (Some("EuRoC"), Some(Convention::Ros)),
            _ if has("timestamp") && any_name(|name| name.contains("q[0]")) && !self.has_lists => {
                (Some("PX4"), Some(Convention::Ned))
            }
            _ if spelled.join(" ").ends_with("tx ty tz q x q y q z q w") => (Some("TUM"), Some(Convention::Ros)),
            _ if has("header stamp") || any_name(|name| name.contains("field.") || name.contains("__time")) => {
                (Some("ROS"), Some(Convention::Ros))
            }
            _ => (None, self.text("convention").and_then(|name| name.parse().ok())),
        };
        let mut ranked = Vec::new();
        for group in names::groups(&self.names) {
            let holding = match group.holding() {
                None => continue,
                Some(Holding::Known(Form::Wxyz, columns))
                    if self.has_lists && group.form().is_none() && self.names[columns[0]].ends_with(']') =>
                {
                    Holding::SomeQuaternion(columns)
                }
                Some(holding) => holding,
            };
            let (Holding::Known(_, columns)
            | Holding::SomeQuaternion(columns)
            | Holding::PitchYawRoll(columns)
            | Holding::SomeAngles(columns)) = &holding;
            let rank = match &holding {
                Holding::Known(Form::Wxyz, _) => 0,
                Holding::Known(Form::Xyzw, _) => 1,
                Holding::Known(Form::Matrix, _) => 2,
                Holding::Known(..) | Holding::PitchYawRoll(_) => 3,
                Holding::SomeQuaternion(_) => 4,
                Holding::SomeAngles(_) => 5,
            };
            // Loggers leave zeros in the columns that their sensor does not fill.
            let is_unfilled = rank < 3 && self.mostly(columns, |numbers| numbers.iter().all(|&value| value == 0.0));
            let is_counted = self.names[columns[0]].ends_with(|last: char| last == ']' || last.is_ascii_digit());
            let unit = group.unit.or(options.unit).or(group.form().map(|_| AngleUnit::Degrees));
            let holding = match (holding, options.form) {
                // The user may overrule what mere numbering suggests.
                (Holding::Known(_, columns), Some(_)) if is_counted && group.form().is_none() => {
                    Holding::SomeQuaternion(columns)
                }
                (holding, _) => holding,
            };
            let sources = readings(holding, options, group.convention().or(usual)).into_iter();
            ranked.extend(sources.map(|source| ((is_unfilled, rank), Source { unit, known_as, ..source })));
        }
        let fits = |source: &Source| options.form.is_none_or(|form| counts(form).contains(&source.columns.len()));
        ranked.retain(|(_, source)| fits(source));
        let best = ranked.iter().map(|(rank, _)| *rank).min();
        ranked.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, source)| source).collect()
    }

    fn by_numbers(&self, options: &Options) -> Vec<Source> {
        let numeric: Vec<usize> = (0..self.names.len()).filter(|&column| !self.values(column).is_empty()).collect();
        let is_unit = |numbers: &[f64]| (numbers.iter().map(|value| value * value).sum::<f64>() - 1.0).abs() < 0.04;
        let is_matrix = |numbers: &[f64]| {
            numbers.chunks(if numbers.len() == 9 { 3 } else { 4 }).take(3).all(|row| is_unit(&row[..3]))
        };
        let is_dated_in_ns = self.values(0).first().is_some_and(|&first| first > 1e17);
        let known = |form, columns: &[usize], name, convention| {
            vec![Source {
                form,
                columns: columns.to_vec(),
                unit: None,
                convention: Some(convention),
                known_as: Some(name),
            }]
        };
        match (numeric.len(), options.form) {
            (12, None) if self.mostly(&numeric, is_matrix) => {
                return known(Form::Matrix, &numeric, "KITTI", Convention::OpenCv);
            }
            (17, None) if is_dated_in_ns && self.mostly(&numeric[4..8], is_unit) => {
                return known(Form::Wxyz, &numeric[4..8], "EuRoC", Convention::Ros);
            }
            (8, None) if !is_dated_in_ns && self.is_rising(numeric[0]) && self.mostly(&numeric[4..], is_unit) => {
                return known(Form::Xyzw, &numeric[4..], "TUM", Convention::Ros);
            }
            _ => {}
        }
        let after_time = &numeric[usize::from(numeric.len() > 3 && self.is_rising(numeric[0]))..];
        let whole = [&numeric[..], after_time, &numeric[1.min(numeric.len())..]];
        let holdings: Vec<Holding> = match options.form {
            Some(form) if let Some(columns) = whole.iter().find(|columns| counts(form).contains(&columns.len())) => {
                vec![Holding::Known(form, columns.to_vec())]
            }
            None if let Some(columns) =
                whole.iter().find(|each| matches!(each.len(), 9 | 12 | 16) && self.mostly(each, is_matrix)) =>
            {
                vec![Holding::Known(Form::Matrix, columns.to_vec())]
            }
            _ if whole[..2].iter().any(|columns| columns.len() == 4 && self.mostly(columns, is_unit)) => {
                vec![Holding::SomeQuaternion(numeric[numeric.len() - 4..].to_vec())]
            }
            _ if after_time.len() == 3 => vec![Holding::SomeAngles(after_time.to_vec())],
            _ => numeric
                .windows(4)
                .filter(|four| self.mostly(four, is_unit))
                .take(6)
                .map(|four| Holding::SomeQuaternion(four.to_vec()))
                .collect(),
        };
        holdings.into_iter().flat_map(|holding| readings(holding, options, None)).collect()
    }

    /// The time column. `chosen` is the user's, and `source` has the columns that cannot be it.
    pub fn clock(&self, chosen: Option<usize>, source: &Source, options: &Options) -> Option<Clock> {
        let is_usable = |&column: &usize| {
            let is_stamp = |row: &Vec<Vec<u8>>| {
                row.get(column).and_then(|cell| self.decimal.stamp_ns(cell, TimeUnit::Nanoseconds)).is_some()
            };
            let values = self.values(column);
            !source.columns.contains(&column)
                && self.rows.iter().any(is_stamp)
                && (values.len() < 2 || values.iter().any(|&value| value != 0.0))
        };
        let named = |column: usize| names::time_column(&self.names[column]);
        let is_nanoseconds = |column: usize| named(column).is_some_and(|(_, unit)| unit == Some(TimeUnit::Nanoseconds));
        // Of a pair of columns for seconds and nanoseconds, the first may well be zero for a while.
        let partner = |column: usize| {
            let stem = |column: usize| names::words(&self.names[column]).split_last().map(|(_, stem)| stem.to_vec());
            let is_seconds = named(column).is_some_and(|(_, unit)| unit == Some(TimeUnit::Seconds))
                && self.values(column).iter().all(|value| value.fract() == 0.0);
            let is_part = |other: &usize| {
                is_nanoseconds(*other)
                    && stem(*other) == stem(column)
                    && self.values(*other).iter().all(|&value| value < 1e9)
            };
            (0..self.names.len()).filter(|_| is_seconds).find(is_part)
        };
        let candidates = (0..self.names.len())
            .filter(|column| named(*column).is_some() && (is_usable(column) || partner(*column).is_some()));
        let by_name = candidates.min_by_key(|&column| named(column).map(|(rank, _)| (rank, partner(column).is_none())));
        let unnamed = Some(0).filter(|first| {
            is_usable(first) && self.is_rising(0) && self.names.iter().all(String::is_empty) && source.columns[0] != 3
        });
        let column = chosen.or(by_name).or(unnamed).or(Some(0).filter(|_| source.known_as == Some("TUM")))?;

        let values = self.values(column);
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        let is_dated = values.first().and_then(|&first| TimeUnit::of_date(first));
        let mut steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_by(f64::total_cmp);
        let step = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
        // `ros2 topic echo --csv` has no header, and begins with seconds and nanoseconds.
        let follows_seconds = is_whole
            && is_dated == Some(TimeUnit::Seconds)
            && step == 0.0
            && unnamed.is_some()
            && !source.columns.contains(&1);
        let stated = options.time_unit.or(named(column).and_then(|(_, unit)| unit)).or(match source.known_as {
            Some("PX4") => Some(TimeUnit::Microseconds),
            Some("EuRoC") => Some(TimeUnit::Nanoseconds),
            Some("ROS") if is_whole => Some(TimeUnit::Nanoseconds),
            _ if values.is_empty() => Some(TimeUnit::Seconds),
            _ => is_dated.filter(|&unit| unit != TimeUnit::Seconds || step < 100.0),
        });
        let likeliest = match step {
            ..2.0 => TimeUnit::Seconds,
            ..=1000.0 => TimeUnit::Milliseconds,
            ..1e6 => TimeUnit::Microseconds,
            _ => TimeUnit::Nanoseconds,
        };
        let is_assumed = stated.is_none() && step >= 1.0;
        Some(Clock {
            column,
            unit: stated.unwrap_or(likeliest),
            nanoseconds: partner(column).or(follows_seconds.then_some(1)),
            is_assumed,
        })
    }
}

/// Each way to read what some columns hold. `usual` is the convention that the file suggests.
fn readings(holding: Holding, options: &Options, usual: Option<Convention>) -> Vec<Source> {
    let source = |form, columns: &[usize], convention| Source {
        form,
        columns: columns.to_vec(),
        unit: None,
        convention,
        known_as: None,
    };
    let convention = options.convention.or(usual);
    match (holding, options.form) {
        (Holding::Known(form, columns), _) => vec![source(form, &columns, convention)],
        (Holding::PitchYawRoll(columns), None | Some(Form::Euler)) => {
            let convention = convention.unwrap_or(Convention::Ros);
            let body = convention.body();
            let role = |axis| {
                [body.right(), body.up(), body.forward()].iter().position(|each| each.axis() == axis).unwrap_or(0)
            };
            vec![source(
                Form::Euler,
                &convention.euler().directions().map(|direction| columns[role(direction.axis())]),
                Some(convention),
            )]
        }
        (Holding::PitchYawRoll(mut columns), Some(form)) => {
            columns.sort_unstable();
            vec![source(form, &columns, convention)]
        }
        (Holding::SomeQuaternion(columns) | Holding::SomeAngles(columns), Some(form)) => {
            Some(source(form, &columns, convention))
                .filter(|_| counts(form).contains(&columns.len()))
                .into_iter()
                .collect()
        }
        (Holding::SomeQuaternion(columns), None) => match (columns.len(), convention) {
            (9 | 12 | 16, _) => vec![source(Form::Matrix, &columns, convention)],
            (4, Some(known)) => vec![source(known.quaternion_form(), &columns, convention)],
            (4, None) => [Form::Wxyz, Form::Xyzw].map(|form| source(form, &columns, None)).into(),
            _ => Vec::new(),
        },
        (Holding::SomeAngles(columns), None) if convention.is_some() => vec![source(Form::Euler, &columns, convention)],
        (Holding::SomeAngles(columns), None) => {
            use trackball_viewer::rotation::Axis::{X, Y, Z};
            let yaw_first = EulerOrder::new(EulerFrame::Intrinsic, [Z, Y, X]).map(Form::Ordered);
            let forms = [
                (Some(Form::Euler), Some(Convention::Ros)),
                (yaw_first, Some(Convention::Ros)),
                (Some(Form::Hpr), None),
                (Some(Form::Euler), Some(Convention::Unity)),
            ];
            forms.into_iter().filter_map(|(form, convention)| Some(source(form?, &columns, convention))).collect()
        }
    }
}

/// Whether a cell is a clock time or a date, which needs no unit.
pub fn is_clock_text(cell: &[u8]) -> bool {
    time::clock_ns(&text::decode(cell)).is_some()
}
