//! Computes and caches the curves that are plotted for a log.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use trackball_log::{Comparison, Log, Quantity, Series};
use trackball_rotation::{Angle, Convention, Rotation};

use crate::state::Scheme;

/// Maximum number of curves in a plot: the four components of a quaternion.
const MOST_CURVES: usize = 4;

/// Smallest number of rows in a parallel task.
const ROWS_PER_TASK: usize = 4096;

/// A log, with everything else that its plotted values depend on.
#[derive(Clone, Copy)]
pub struct PlottedLog<'a> {
    pub log: &'a Log,
    pub convention: Convention,
    pub zero: Option<Rotation>,
    pub comparison: Option<&'a Comparison>,
}

impl PlottedLog<'_> {
    /// Converts a logged rotation to the displayed orientation: in OpenGL's axes, and relative to `zero` if that is
    /// set.
    pub fn orientation(self, logged: Rotation) -> Rotation {
        let in_opengl = self.convention.convert(logged, Convention::OpenGl);
        match self.zero {
            Some(zero) => zero.inverse() * in_opengl,
            None => in_opengl,
        }
    }

    /// Returns one row's value for each curve, or `None` if the quantity is undefined at that row.
    fn values(self, side: Side, row: usize, quantity: Quantity, scheme: Scheme) -> Option<[f64; MOST_CURVES]> {
        let orientation = |row: usize| match side {
            Side::First => Some(self.orientation(self.log.rotations[row])),
            Side::Second => Some(self.orientation(self.comparison?.second_at_row(self.log, row)?)),
        };
        let readout = |row: usize| Some(Convention::OpenGl.convert(orientation(row)?, scheme.convention));
        let error_deg = || Some(self.comparison?.errors_deg.get(row)?.map(f64::from));
        let padded = |[a, b, c]: [f64; 3]| [a, b, c, f64::NAN];
        Some(match quantity {
            Quantity::Quaternion => readout(row)?.wxyz(),
            Quantity::Angles | Quantity::UnwrappedAngles => {
                padded(scheme.canonical_angles(orientation(row)?).map(Angle::degrees))
            }
            Quantity::AngularVelocity => {
                let before = row.checked_sub(1)?;
                let step_s = self.log.times_s[row] - self.log.times_s[before];
                let turn = readout(before)?.inverse() * readout(row)?;
                padded(turn.rotation_vector().map(|radians| radians.to_degrees() / step_s))
            }
            Quantity::Error => [glam::DVec3::from(error_deg()?).length(); MOST_CURVES],
            Quantity::ErrorByAxis => padded(error_deg()?),
        })
    }

    fn rows(self, side: Side, rows: Range<usize>, quantity: Quantity, scheme: Scheme) -> Vec<[f32; MOST_CURVES]> {
        let values = |row| self.values(side, row, quantity, scheme).unwrap_or([f64::NAN; MOST_CURVES]);
        rows.into_par_iter().with_min_len(ROWS_PER_TASK).map(|row| values(row).map(|value| value as f32)).collect()
    }
}

/// Selects one of two compared logs. The second log is plotted after alignment, and resampled at the first log's
/// timestamps.
#[derive(Clone, Copy)]
enum Side {
    First,
    Second,
}

/// The cached curves of a plot. Clones share them.
#[derive(Clone, Default)]
pub struct Plots {
    curves: Arc<Curves>,
    /// What the curves were computed from.
    inputs: Option<PlotInputs>,
    /// Whether the log or the comparison has changed since.
    is_stale: bool,
}

#[derive(Clone, Default)]
struct Curves {
    series: Vec<Series>,
    second_series: Vec<Series>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct PlotInputs {
    pub quantity: Quantity,
    pub scheme: Scheme,
    pub convention: Convention,
    pub zero: Option<Rotation>,
}

/// The computation of the rows that a plot lacks.
pub struct PlotTask {
    log: Arc<Log>,
    comparison: Option<Arc<Comparison>>,
    inputs: PlotInputs,
    /// The curves to extend, if only the log's newest rows are missing.
    earlier: Option<Arc<Curves>>,
}

impl Plots {
    pub fn series(&self) -> &[Series] {
        &self.curves.series
    }

    pub fn second_series(&self) -> &[Series] {
        &self.curves.second_series
    }

    pub fn mark_stale(&mut self) {
        self.is_stale = true;
    }

    /// Removes the curves, unless they are of this quantity.
    pub fn keep_only(&mut self, quantity: Quantity) {
        if self.inputs.is_some_and(|inputs| inputs.quantity != quantity) {
            *self = Self::default();
        }
    }

    /// Invalidates the plotted values from this row on.
    pub fn forget_from(&mut self, row: usize) {
        let Curves { series, second_series } = Arc::make_mut(&mut self.curves);
        for series in series.iter_mut().chain(second_series) {
            series.truncate(row);
        }
    }

    /// Returns `None` if the curves are up to date.
    pub fn task(&self, log: &Arc<Log>, comparison: Option<&Arc<Comparison>>, inputs: PlotInputs) -> Option<PlotTask> {
        let earlier = (self.inputs == Some(inputs) && !self.is_stale).then(|| self.curves.clone());
        if earlier.as_ref().is_some_and(|curves| curves.series[0].len() == log.len()) {
            return None;
        }
        Some(PlotTask { log: log.clone(), comparison: comparison.cloned(), inputs, earlier })
    }
}

impl PlotTask {
    pub fn row_count(&self) -> usize {
        self.log.len()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let comparison = |task: &Self| task.comparison.as_ref().map(Arc::as_ptr);
        Arc::ptr_eq(&self.log, &other.log) && comparison(self) == comparison(other) && self.inputs == other.inputs
    }

    pub fn run(&self) -> Plots {
        let PlotInputs { quantity, scheme, convention, zero } = self.inputs;
        let mut curves = self.earlier.as_deref().cloned().unwrap_or_else(|| {
            let series = vec![Series::default(); curve_count(quantity)];
            let shows_second =
                self.comparison.is_some() && !matches!(quantity, Quantity::Error | Quantity::ErrorByAxis);
            Curves { second_series: if shows_second { series.clone() } else { Vec::new() }, series }
        });
        curves.extend(
            PlottedLog { log: &self.log, convention, zero, comparison: self.comparison.as_deref() },
            quantity,
            scheme,
        );
        Plots { curves: Arc::new(curves), inputs: Some(self.inputs), is_stale: false }
    }
}

impl Curves {
    /// Computes the rows that are missing.
    fn extend(&mut self, plotted: PlottedLog<'_>, quantity: Quantity, scheme: Scheme) {
        let new_rows = self.series[0].len()..plotted.log.len();
        if new_rows.is_empty() {
            return;
        }
        let rows = plotted.rows(Side::First, new_rows.clone(), quantity, scheme);
        for (curve, series) in self.series.iter_mut().enumerate() {
            let values = rows.iter().map(|row| row[curve]);
            if quantity == Quantity::UnwrappedAngles {
                let mut before = series.last().map(f64::from);
                series.extend(values.map(|value| unwrap_degrees(value.into(), &mut before) as f32));
            } else {
                series.extend(values);
            }
        }
        if self.second_series.is_empty() {
            return;
        }
        let rows = plotted.rows(Side::Second, new_rows.clone(), quantity, scheme);
        for (curve, (series, first)) in self.second_series.iter_mut().zip(&self.series).enumerate() {
            // For unwrapped angles, shift the second log by multiples of 360° to stay closest to the first log.
            let beside_first =
                |(row, values): (usize, &[f32; MOST_CURVES])| match first.point(&plotted.log.times_s, row) {
                    Some([_, near]) if quantity == Quantity::UnwrappedAngles => {
                        unwrap_degrees(values[curve].into(), &mut Some(near)) as f32
                    }
                    _ => values[curve],
                };
            series.extend(new_rows.clone().zip(&rows).map(beside_first));
        }
    }
}

fn curve_count(quantity: Quantity) -> usize {
    match quantity {
        Quantity::AngularVelocity | Quantity::Angles | Quantity::UnwrappedAngles | Quantity::ErrorByAxis => 3,
        Quantity::Quaternion => 4,
        Quantity::Error => 1,
    }
}

/// Unwraps an angle by the multiple of 360° that brings it nearest to `before`, and updates `before`.
pub fn unwrap_degrees(degrees: f64, before: &mut Option<f64>) -> f64 {
    let turns = before.map_or(0.0, |before| ((before - degrees) / 360.0).round());
    *before.insert(degrees + 360.0 * turns)
}
