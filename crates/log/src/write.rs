//! Writes orientations as CSV, under names that the reader knows again.

use std::io::{self, Write};

use trackball_rotation::{AngleUnit, Convention, Form, Rotation, write_numbers};

use super::compare::Dropouts;
use super::data::{Log, SENSOR_CONVENTION};
use super::time::{self, NS_PER_S};

/// A log that falls short of a whole count of steps by no more than this part of one does so by rounding alone.
const STEP_SLACK: f64 = 1e-6;

/// An orientation, with its time if it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamped {
    pub stamp_ns: Option<i64>,
    pub rotation: Rotation,
}

#[derive(Clone, Copy, Debug)]
pub struct CsvFormat {
    pub form: Form,
    pub unit: AngleUnit,
    /// The convention that the orientations are in. If it is known, its name goes before each column's. If not, Euler
    /// angles are a sensor's roll, pitch and yaw.
    pub convention: Option<Convention>,
}

impl CsvFormat {
    fn numbers(self, rotation: Rotation) -> Vec<f64> {
        let convention = self.convention.unwrap_or(SENSOR_CONVENTION);
        self.plain_form().numbers(rotation, convention, self.unit).unwrap_or_default()
    }

    fn plain_form(self) -> Form {
        match self.form {
            Form::Quaternion => self.convention.map_or(Form::Wxyz, Convention::quaternion_form),
            form => form,
        }
    }

    pub(super) fn header(self, time_name: Option<&str>) -> String {
        let names: Vec<String> = time_name.map(str::to_owned).into_iter().chain(self.column_names()).collect();
        names.join(",") + "\n"
    }

    pub(super) fn append_line(self, text: &mut String, row: Stamped) {
        if let Some(stamp_ns) = row.stamp_ns {
            text.push_str(&time::to_text(stamp_ns));
            text.push(',');
        }
        write_numbers(text, &self.numbers(row.rotation), ",");
        text.push('\n');
    }

    fn column_names(self) -> Vec<String> {
        let convention = self.convention.unwrap_or(SENSOR_CONVENTION);
        let form = self.plain_form();
        // Head, pitch and roll are OpenGL's names already.
        let names_itself = convention == Convention::OpenGl && matches!(form, Form::Hpr | Form::Euler);
        let prefix = if names_itself { String::new() } else { axes_prefix(self.convention) };
        let unit = match self.unit {
            AngleUnit::Degrees => "_deg",
            AngleUnit::Radians => "_rad",
        };
        let mut names = Vec::new();
        for place in 0..self.numbers(Rotation::IDENTITY).len() {
            let is_part_of_axis = form == Form::AxisAngle && place < 3;
            let suffix = if form.has_angles() && !is_part_of_axis { unit } else { "" };
            names.push(format!("{prefix}{}{suffix}", number_name(form, convention, place)));
        }
        names
    }
}

/// What goes before a column's name to say whose axes it is in.
pub(super) fn axes_prefix(convention: Option<Convention>) -> String {
    convention.map(|convention| format!("{convention}_")).unwrap_or_default()
}

/// The name of the number at one place in a form's list.
fn number_name(form: Form, convention: Convention, place: usize) -> String {
    // Angles that a tool only calls x, y and z would not read back, so those are named by their form.
    if let Some(listing) = form.euler_listing(convention)
        && listing.names().contains(&"pitch")
    {
        return listing.names()[place].to_owned();
    }
    match form {
        Form::Wxyz => ["qw", "qx", "qy", "qz"][place].to_owned(),
        Form::Xyzw => ["qx", "qy", "qz", "qw"][place].to_owned(),
        Form::RotationVector => ["rotvec_x", "rotvec_y", "rotvec_z"][place].to_owned(),
        Form::Matrix => format!("r{}{}", place / 3 + 1, place % 3 + 1),
        Form::MatrixColumns => format!("r{}{}", place % 3 + 1, place / 3 + 1),
        _ => format!("{form}_{}", place + 1),
    }
}

/// Writes a header and the rows, which must all have stamps or all have none.
pub fn write_csv(out: &mut dyn Write, rows: impl Iterator<Item = Stamped>, format: CsvFormat) -> io::Result<()> {
    let mut rows = rows.peekable();
    let is_timed = rows.peek().is_some_and(|first| first.stamp_ns.is_some());
    out.write_all(format.header(is_timed.then_some("time_s")).as_bytes())?;
    let mut line = String::new();
    for row in rows {
        line.clear();
        format.append_line(&mut line, row);
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

/// The most rows that [`resampled`] can give.
pub fn resampled_count(log: &Log, rate_hz: f64) -> usize {
    let end_s = log.times_s.last().copied().unwrap_or(0.0);
    ((end_s * rate_hz + STEP_SLACK) as usize).saturating_add(1)
}

/// A log at even steps from its first row, by slerp, or `None` if it has no times. Its dropouts get no rows.
pub fn resampled(log: &Log, rate_hz: f64) -> Option<impl Iterator<Item = Stamped>> {
    let first_ns = *log.stamps_ns.first()?;
    let dropouts = Dropouts::of(log);
    let after_steps = move |steps: usize| {
        let time_s = steps as f64 / rate_hz;
        if dropouts.contain(time_s) {
            return None;
        }
        let elapsed_ns = (steps as f64 * NS_PER_S as f64 / rate_hz).round() as i64;
        Some(Stamped { stamp_ns: Some(first_ns.saturating_add(elapsed_ns)), rotation: log.rotation_at(time_s)? })
    };
    Some((0..resampled_count(log, rate_hz)).filter_map(after_steps))
}

/// Gives each quaternion the sign that is nearer to the one before.
pub fn without_sign_flips(rows: impl Iterator<Item = Stamped>) -> impl Iterator<Item = Stamped> {
    let mut before = None;
    rows.map(move |mut row| {
        if let Some(before) = before {
            row.rotation = row.rotation.aligned_with(before);
        }
        before = Some(row.rotation);
        row
    })
}
