//! Writes orientations as CSV, with column names that the reader recognises.

use std::io::{self, Write};

use rayon::prelude::*;
use trackball_rotation::{AngleUnit, Convention, Form, Rotation, write_numbers};

use super::compare::Dropouts;
use super::data::{Log, SENSOR_CONVENTION, Stamped, axes_prefix};
use super::time::{self, NS_PER_S};

/// Rounding tolerance, as a fraction of a step, when counting the resampling steps that fit in a log.
const STEP_TOLERANCE: f64 = 1e-6;

/// A batch limits how much text is in memory at once, and a piece is what one thread formats.
const ROWS_PER_BATCH: usize = 32_768;
const ROWS_PER_PIECE: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct CsvFormat {
    pub form: Form,
    pub unit: AngleUnit,
    /// The convention of the orientations. If known, its name prefixes each column name. If not, Euler angles are a
    /// sensor's roll, pitch and yaw.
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
        // The column names `head`, `pitch` and `roll` already imply OpenGL's convention, so they need no prefix.
        let names_itself = convention == Convention::OpenGl && matches!(form, Form::Hpr | Form::Euler);
        let prefix = if names_itself { String::new() } else { axes_prefix(self.convention) };
        let unit = match self.unit {
            AngleUnit::Degrees => "_deg",
            AngleUnit::Radians => "_rad",
        };
        let mut names = Vec::new();
        for index in 0..self.numbers(Rotation::IDENTITY).len() {
            let is_part_of_axis = form == Form::AxisAngle && index < 3;
            let suffix = if form.has_angles() && !is_part_of_axis { unit } else { "" };
            names.push(format!("{prefix}{}{suffix}", number_name(form, convention, index)));
        }
        names
    }
}

/// The column name for the component at `index` of a rotation form, such as a quaternion or Euler angles.
fn number_name(form: Form, convention: Convention, index: usize) -> String {
    // Euler columns named only x, y and z could not be read back as angles, so their names include the form's name.
    if let Some(listing) = form.euler_listing(convention)
        && listing.names().contains(&"pitch")
    {
        return listing.names()[index].to_owned();
    }
    match form {
        Form::Wxyz => ["qw", "qx", "qy", "qz"][index].to_owned(),
        Form::Xyzw => ["qx", "qy", "qz", "qw"][index].to_owned(),
        Form::RotationVector => ["rotvec_x", "rotvec_y", "rotvec_z"][index].to_owned(),
        Form::Matrix => format!("r{}{}", index / 3 + 1, index % 3 + 1),
        Form::MatrixColumns => format!("r{}{}", index % 3 + 1, index / 3 + 1),
        _ => format!("{form}_{}", index + 1),
    }
}

/// Writes a header and the rows, which must all have timestamps or all have none.
pub fn write_csv(out: &mut dyn Write, rows: impl Iterator<Item = Stamped>, format: CsvFormat) -> io::Result<()> {
    let mut rows = rows.peekable();
    let is_timed = rows.peek().is_some_and(|first| first.stamp_ns.is_some());
    out.write_all(format.header(is_timed.then_some("time_s")).as_bytes())?;
    write_lines(out, rows, |text, &row| format.append_line(text, row))
}

/// Writes a line for each row, in order. Formatting numbers is most of the work, so it is done on every core.
pub(super) fn write_lines<Row: Sync>(
    out: &mut dyn Write,
    mut rows: impl Iterator<Item = Row>,
    append_line: impl Fn(&mut String, &Row) + Sync,
) -> io::Result<()> {
    let text_of = |piece: &[Row]| {
        let mut text = String::new();
        piece.iter().for_each(|row| append_line(&mut text, row));
        text
    };
    loop {
        let batch: Vec<Row> = rows.by_ref().take(ROWS_PER_BATCH).collect();
        let texts: Vec<String> = batch.par_chunks(ROWS_PER_PIECE).map(text_of).collect();
        for text in texts {
            out.write_all(text.as_bytes())?;
        }
        if batch.len() < ROWS_PER_BATCH {
            return Ok(());
        }
    }
}

/// Upper bound on the number of rows from [`resampled`].
pub fn resampled_count(log: &Log, rate_hz: f64) -> usize {
    let end_s = log.times_s.last().copied().unwrap_or(0.0);
    ((end_s * rate_hz + STEP_TOLERANCE) as usize).saturating_add(1)
}

/// Resamples a log by slerp at a fixed rate from its first row, skipping dropouts. `None` if it has no timestamps.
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

/// Gives each quaternion the sign that is closer to the previous quaternion.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_their_order_across_batches() {
        for count in [0, ROWS_PER_BATCH, 2 * ROWS_PER_BATCH + 1] {
            let mut written = Vec::new();
            write_lines(&mut written, 0..count, |text, row| text.push_str(&format!("{row}\n"))).unwrap();
            assert!(
                String::from_utf8(written).unwrap().lines().map(|line| line.parse::<usize>().unwrap()).eq(0..count)
            );
        }
    }
}
