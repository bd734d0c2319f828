//! How far one log is from another: an estimate against its ground truth.

use rayon::prelude::*;
use trackball_viewer::rotation::{Angle, Convention};

use super::{Log, time};

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// What to add to a time of the first log to get the same moment in the second.
    pub offset_s: f64,
    /// Whether their own stamps overlap. If not, their starts are put together.
    pub shares_clock: bool,
    /// For each row of the first log, in degrees. It is NaN where the second has not begun, or has ended.
    pub errors_deg: Vec<f32>,
    pub rows_compared: usize,
    pub rms: Angle,
    pub max: Angle,
}

impl Comparison {
    /// Each log's numbers are in the convention beside it.
    pub fn new((log, convention): (&Log, Convention), (other, other_convention): (&Log, Convention)) -> Self {
        const SLACK_S: f64 = 1e-9;
        let end_s = |log: &Log| log.times_s.last().copied().unwrap_or(0.0);
        let by_stamps = log
            .stamps_ns
            .first()
            .zip(other.stamps_ns.first())
            .map(|(&own, &others)| time::seconds_between(others, own));
        let by_stamps = by_stamps.filter(|&offset| offset <= end_s(other) && offset + end_s(log) >= 0.0);
        let offset_s = by_stamps.unwrap_or(0.0);
        let error_deg = |(&time_s, &rotation): (&f64, _)| {
            let truth = other
                .rotation_at(time_s + offset_s)
                .filter(|_| (-SLACK_S..=end_s(other) + SLACK_S).contains(&(time_s + offset_s)));
            truth.map_or(f64::NAN, |truth| other_convention.convert(truth, convention).angle_to(rotation).degrees())
        };
        let errors: Vec<f64> = log.times_s.par_iter().zip(&log.rotations).map(error_deg).collect();
        let compared = || errors.iter().copied().filter(|error| error.is_finite());
        let rows_compared = compared().count();
        Self {
            offset_s,
            shares_clock: by_stamps.is_some(),
            errors_deg: errors.iter().map(|&error| error as f32).collect(),
            rows_compared,
            rms: Angle::from_degrees(
                (compared().map(|error| error * error).sum::<f64>() / rows_compared.max(1) as f64).sqrt(),
            ),
            max: Angle::from_degrees(compared().fold(0.0, f64::max)),
        }
    }
}
