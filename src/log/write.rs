//! Writes orientations as CSV, under names that the reader knows again.

use std::io::{self, Write};

use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation, write_numbers};

use super::{Log, time};

/// A time in nanoseconds, if there is one, and an orientation.
pub type Sample = (Option<i64>, Rotation);

#[derive(Clone, Copy, Debug)]
pub struct CsvFormat {
    pub form: Form,
    pub unit: AngleUnit,
    /// That the samples are in. If it is known, its name goes before each column's.
    pub convention: Option<Convention>,
}

impl CsvFormat {
    fn names(self) -> Vec<String> {
        let convention = self.convention.unwrap_or_default();
        let form = if self.form == Form::Quaternion { convention.quaternion_form() } else { self.form };
        let count = form.numbers(Rotation::IDENTITY, convention, self.unit).map_or(0, |numbers| numbers.len());
        let own_names =
            form.euler_listing(convention).map(|listing| listing.names()).filter(|names| names.contains(&"pitch"));
        let name = |i: usize| match (form, own_names) {
            (Form::Wxyz, _) => format!("q{}", ["w", "x", "y", "z"][i]),
            (Form::Xyzw, _) => format!("q{}", ["x", "y", "z", "w"][i]),
            (Form::Matrix, _) => format!("r{}{}", i / 3 + 1, i % 3 + 1),
            (Form::MatrixColumns, _) => format!("r{}{}", i % 3 + 1, i / 3 + 1),
            (Form::RotationVector, _) => format!("rotvec_{}", ["x", "y", "z"][i]),
            (_, Some(names)) => names[i].to_owned(),
            _ => format!("{form}_{}", i + 1),
        };
        let is_angle = |i: usize| form.has_angles() && (form != Form::AxisAngle || i == 3);
        let unit = if self.unit == AngleUnit::Degrees { "_deg" } else { "_rad" };
        let prefix =
            self.convention.filter(|&each| each != Convention::OpenGl).map_or(String::new(), |each| format!("{each}_"));
        (0..count).map(|i| format!("{prefix}{}{}", name(i), if is_angle(i) { unit } else { "" })).collect()
    }
}

pub fn write_csv(out: &mut dyn Write, samples: impl Iterator<Item = Sample>, format: CsvFormat) -> io::Result<()> {
    let mut samples = samples.peekable();
    let is_timed = samples.peek().is_some_and(|(stamp, _)| stamp.is_some());
    writeln!(out, "{}{}", if is_timed { "time_s," } else { "" }, format.names().join(","))?;
    let mut line = String::new();
    for (stamp, rotation) in samples {
        line.clear();
        line.extend(stamp.map(|stamp| time::to_text(stamp) + ","));
        write_numbers(
            &mut line,
            &format.form.numbers(rotation, format.convention.unwrap_or_default(), format.unit).unwrap_or_default(),
            ",",
        );
        writeln!(out, "{line}")?;
    }
    Ok(())
}

/// A timed log at even steps from its first row, by slerp. It also gives how many samples that makes.
pub fn resampled(log: &Log, rate_hz: f64) -> Option<(usize, impl Iterator<Item = Sample>)> {
    let (first_ns, end_s) = (*log.stamps_ns.first()?, *log.times_s.last()?);
    let count = ((end_s * rate_hz + 1e-6) as usize).saturating_add(1);
    let sample = move |i: usize| {
        Some((
            Some(first_ns.saturating_add((i as f64 * 1e9 / rate_hz).round() as i64)),
            log.rotation_at(i as f64 / rate_hz)?,
        ))
    };
    Some((count, (0..count).filter_map(sample)))
}

/// Gives each quaternion the sign that is nearer to the one before.
pub fn without_sign_flips(samples: impl Iterator<Item = Sample>) -> impl Iterator<Item = Sample> {
    samples.scan(None, |before: &mut Option<Rotation>, (stamp, rotation)| {
        Some((stamp, *before.insert(before.map_or(rotation, |before| rotation.aligned_with(before)))))
    })
}
