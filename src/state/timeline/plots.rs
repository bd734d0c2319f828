//! A log's numbers as the curves of a plot.

use rayon::prelude::*;
use trackball_viewer::rotation::{Angle, Convention, Rotation};

use crate::log::{Comparison, Log, Quantity, Series};
use crate::state::Scheme;

/// No quantity has more curves than a quaternion.
const MOST_CURVES: usize = 4;

/// Fewer rows than this are not worth sharing between cores.
const ROWS_PER_TASK: usize = 4096;

/// A log, with all that its plotted numbers depend on.
#[derive(Clone, Copy)]
pub struct PlottedLog<'a> {
    pub log: &'a Log,
    pub convention: Convention,
    pub zero: Option<Rotation>,
    pub comparison: Option<&'a Comparison>,
}

impl PlottedLog<'_> {
    /// A logged rotation as it is shown: in OpenGL's axes, and measured from the zero.
    pub fn orientation(self, logged: Rotation, convention: Convention) -> Rotation {
        let in_opengl = convention.convert(logged, Convention::OpenGl);
        match self.zero {
            Some(zero) => zero.inverse() * in_opengl,
            None => in_opengl,
        }
    }

    /// A row's value on each curve, or NaN where it has none.
    fn values(self, row: usize, quantity: Quantity, scheme: Scheme) -> [f64; MOST_CURVES] {
        let orientation = |row: usize| self.orientation(self.log.rotations[row], self.convention);
        let readout = |row: usize| Convention::OpenGl.convert(orientation(row), scheme.convention);
        let padded = |[a, b, c]: [f64; 3]| [a, b, c, f64::NAN];
        match quantity {
            Quantity::Quaternion => readout(row).wxyz(),
            Quantity::Angles | Quantity::UnwrappedAngles => {
                padded(scheme.canonical_angles(orientation(row)).map(Angle::degrees))
            }
            Quantity::AngularVelocity if row == 0 => [f64::NAN; MOST_CURVES],
            Quantity::AngularVelocity => {
                let step_s = self.log.times_s[row] - self.log.times_s[row - 1];
                let turn = readout(row - 1).inverse() * readout(row);
                padded(turn.rotation_vector().map(|radians| radians.to_degrees() / step_s))
            }
            Quantity::Error => {
                let error_deg = self.comparison.and_then(|comparison| comparison.errors_deg.get(row));
                [error_deg.map_or(f64::NAN, |&error| error.into()); MOST_CURVES]
            }
        }
    }
}

/// The curves, with what they were made from.
#[derive(Clone, Default)]
pub struct Plots {
    inputs: Option<Inputs>,
    series: Vec<Series>,
}

#[derive(Clone, Copy, PartialEq)]
struct Inputs {
    quantity: Quantity,
    scheme: Scheme,
    convention: Convention,
    zero: Option<Rotation>,
}

impl Plots {
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// Brings the curves up to date, adding only the new rows where it can.
    pub fn refresh(&mut self, plotted: PlottedLog<'_>, quantity: Quantity, scheme: Scheme) {
        let inputs = Some(Inputs { quantity, scheme, convention: plotted.convention, zero: plotted.zero });
        if self.inputs != inputs {
            self.inputs = inputs;
            self.series = vec![Series::default(); curve_count(quantity)];
        }
        let new_rows = self.series[0].len()..plotted.log.len();
        if new_rows.is_empty() {
            return;
        }
        let row_values = |row: usize| plotted.values(row, quantity, scheme).map(|value| value as f32);
        let rows: Vec<[f32; MOST_CURVES]> =
            new_rows.into_par_iter().with_min_len(ROWS_PER_TASK).map(row_values).collect();
        for (curve, series) in self.series.iter_mut().enumerate() {
            let values = rows.iter().map(|row| row[curve]);
            if quantity == Quantity::UnwrappedAngles {
                let mut before = series.last().map(f64::from);
                series.extend(values.map(|value| unwrap_degrees(value.into(), &mut before) as f32));
            } else {
                series.extend(values);
            }
        }
    }
}

fn curve_count(quantity: Quantity) -> usize {
    match quantity {
        Quantity::AngularVelocity | Quantity::Angles | Quantity::UnwrappedAngles => 3,
        Quantity::Quaternion => 4,
        Quantity::Error => 1,
    }
}

/// Adds the whole turns that bring an angle nearest to the one before it, and makes it the one before the next.
pub fn unwrap_degrees(degrees: f64, before: &mut Option<f64>) -> f64 {
    let turns = before.map_or(0.0, |before| ((before - degrees) / 360.0).round());
    *before.insert(degrees + 360.0 * turns)
}
