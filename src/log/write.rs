//! Writes orientations as CSV, under names that the reader knows again.

use std::io::{self, Write};

use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation, write_numbers};

use super::data::Log;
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
    /// The convention that the orientations are in. If it is known, its name goes before each column's.
    pub convention: Option<Convention>,
}

impl CsvFormat {
    fn numbers(self, rotation: Rotation) -> Vec<f64> {
        self.form.numbers(rotation, self.convention.unwrap_or_default(), self.unit).unwrap_or_default()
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
        let convention = self.convention.unwrap_or_default();
        let form = if self.form == Form::Quaternion { convention.quaternion_form() } else { self.form };
        let prefix = if convention == Convention::OpenGl { String::new() } else { format!("{convention}_") };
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

/// A log at even steps from its first row, by slerp, or `None` if it has no times.
///
/// Nothing is worked out until it is asked for, so check `len()` before running through it.
pub fn resampled(log: &Log, rate_hz: f64) -> Option<impl ExactSizeIterator<Item = Stamped>> {
    let first_ns = *log.stamps_ns.first()?;
    let end_s = *log.times_s.last()?;
    let step_count = (end_s * rate_hz + STEP_SLACK) as usize;
    let after_steps = move |steps: usize| {
        let elapsed_ns = (steps as f64 * NS_PER_S as f64 / rate_hz).round() as i64;
        // A log with a first stamp has an orientation at every time.
        let rotation = log.rotation_at(steps as f64 / rate_hz).unwrap_or_default();
        Stamped { stamp_ns: Some(first_ns.saturating_add(elapsed_ns)), rotation }
    };
    Some((0..step_count.saturating_add(1)).map(after_steps))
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
