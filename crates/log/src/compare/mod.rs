//! Aligns two logs, such as an estimate and its ground truth, and measures the error between them.
//!
//! Two logs of one movement differ by a fixed world rotation, a fixed mount (the sensor's rotation on the body) and a
//! clock offset: `second(t + offset) ≈ world · first(t) · mount⁻¹`.
//!
//! `track` interpolates a log, but never across a gap. `alignment` fits the requested parts in two stages: `clock`
//! finds the offset from the peaks that `correlation` gives, and then `hand_eye` fits the two rotations. `advice`
//! suggests what would fit better, and `names` describes a rotation in words.

mod advice;
mod alignment;
mod clock;
mod correlation;
mod eigen;
mod hand_eye;
mod names;
mod parts;
#[cfg(test)]
mod tests;
mod track;

use std::io::{self, Write};
use std::ops::Range;

pub use advice::{Advice, heading_warning};
pub use alignment::Alignment;
use glam::DVec3;
pub use names::{FrameKind, describe_offset, describe_rotation};
pub use parts::{AlignmentOptions, Part};
use rayon::prelude::*;
use trackball_io::job::{Cancelled, Progress};
use trackball_io::text::figures::grouped;
use trackball_rotation::{Convention, Rotation};

pub use self::track::Dropouts;
use self::track::{Miss, Timing, Track, Tracks};
use super::data::{Log, Stamped, axes_prefix};
use super::time;

#[derive(Clone, Debug)]
pub struct Comparison {
    /// The convention assumed for the second log's numbers.
    pub other_convention: Convention,
    pub alignment: Alignment,
    pub advice: Option<Advice>,
    /// For each row of the first log, the rotation from the second log to it, as a rotation vector in the first's body
    /// frame. NaN for a row that is not compared.
    pub errors_deg: Vec<[f32; 3]>,
    /// Statistics of the error, or `None` if no row could be compared.
    pub figures: Option<ErrorStats>,
    pub left_out: LeftOut,
    /// Ranges of the first log's rows that fall in gaps of the second.
    pub gaps: Vec<Range<usize>>,
    convention: Convention,
    second_timing: Timing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorStats {
    pub row_count: usize,
    pub rms_deg: f64,
    pub median_deg: f64,
    pub max_deg: f64,
    pub worst_row: usize,
    /// RMS error about the first body's x, y and z.
    pub axes_rms_deg: [f64; 3],
}

/// The counts of the first log's rows that are not compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeftOut {
    pub in_gaps: usize,
    pub outside: usize,
    pub out_of_order: usize,
}

impl LeftOut {
    pub fn count(self) -> usize {
        self.in_gaps + self.outside + self.out_of_order
    }

    /// Describes the rows that were not compared, for the user. Returns `None` if every row was compared.
    pub fn in_words(self) -> Option<String> {
        let kinds = [
            (self.in_gaps, "in gaps of the second"),
            (self.outside, "before or after the second"),
            (self.out_of_order, "out of order"),
        ];
        let counted = kinds.into_iter().filter(|&(count, _)| count > 0);
        let phrases: Vec<String> = counted.map(|(count, why)| format!("{} {why}", grouped(count))).collect();
        (!phrases.is_empty()).then(|| phrases.join(", "))
    }
}

impl Comparison {
    /// Compares `log`, whose numbers are in `convention`, with `other`, whose numbers are in `other_convention`.
    pub fn new(
        log: &Log,
        convention: Convention,
        other: &Log,
        other_convention: Convention,
        wanted: &AlignmentOptions,
    ) -> Self {
        match Self::with_progress(log, convention, other, other_convention, wanted, &Progress::default()) {
            Ok(comparison) => comparison,
            Err(Cancelled) => unreachable!("nothing else holds this progress, to cancel it"),
        }
    }

    /// Like [`Self::new`], but reports each of its stages, and can be cancelled between them.
    pub fn with_progress(
        log: &Log,
        convention: Convention,
        other: &Log,
        other_convention: Convention,
        wanted: &AlignmentOptions,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        const STAGE_COUNT: u64 = 5;
        progress.begin(STAGE_COUNT);
        let [first_timing, second_timing] = [log, other].map(Timing::of);
        let first = Track { log, timing: &first_timing };
        let second = Track { log: other, timing: &second_timing };
        let tracks = Tracks { first, second, convention, other_convention: other_convention.read_beside(convention) };
        progress.advance(1)?;
        let mut alignment = Alignment::find(tracks, wanted);
        progress.advance(1)?;
        let advice = advice::find(tracks, &alignment);
        progress.advance(1)?;
        if advice.as_ref().is_some_and(|advice| !advice.needs_only_alignment()) {
            alignment.withdraw_rotations();
        }
        let error_at = |index: usize| {
            let second = tracks.second_at(first.times_s()[index] + alignment.lag_s, first.repeat_at(index))?;
            let error = alignment.rotations.undo(second).inverse() * first.rotation(index);
            Ok(DVec3::from(error.rotation_vector().map(f64::to_degrees)))
        };
        let outcomes: Vec<Result<DVec3, Miss>> = (0..first.len()).into_par_iter().map(error_at).collect();
        progress.advance(1)?;

        let mut errors_deg = vec![[f32::NAN; 3]; log.len()];
        let mut left_out = LeftOut { out_of_order: log.len() - first.len(), ..LeftOut::default() };
        let mut gaps: Vec<Range<usize>> = Vec::new();
        let mut accumulator = ErrorAccumulator::default();
        for (index, outcome) in outcomes.into_iter().enumerate() {
            let row = first.row(index);
            match outcome {
                Ok(error_deg) => {
                    errors_deg[row] = error_deg.as_vec3().into();
                    accumulator.add(row, error_deg);
                }
                Err(Miss::Outside) => left_out.outside += 1,
                Err(Miss::InGap) => {
                    left_out.in_gaps += 1;
                    match gaps.last_mut() {
                        Some(gap) if gap.end == row => gap.end += 1,
                        _ => gaps.push(row..row + 1),
                    }
                }
            }
        }
        let figures = accumulator.figures();
        Ok(Self { other_convention, alignment, advice, errors_deg, figures, left_out, gaps, convention, second_timing })
    }

    /// The second log's rotation at a playback time of the first, aligned with the first and in its convention.
    pub fn second_at(&self, log: &Log, other: &Log, time_s: f64) -> Option<Rotation> {
        let row = log.row_at(time_s);
        let stamped_s = track::stamped_time_s(log, row) + time_s - log.times_s.get(row)?;
        let second = Track { log: other, timing: &self.second_timing }.at(stamped_s + self.alignment.lag_s, 0).ok()?;
        let second = self.other_convention.read_beside(self.convention).convert(second, self.convention);
        Some(self.alignment.rotations.undo(second))
    }

    /// Applies the alignment to a row of the first log. Its timestamp is shifted only if a clock offset was fitted or
    /// given.
    pub fn aligned(&self, row: Stamped) -> Stamped {
        let offset_ns = (self.alignment.applied_offset_s() * time::NS_PER_S as f64).round() as i64;
        let is_rotated = self.alignment.rotations != hand_eye::FixedRotations::default();
        Stamped {
            stamp_ns: row.stamp_ns.map(|stamp_ns| stamp_ns.saturating_add(offset_ns)),
            rotation: if is_rotated { self.alignment.rotations.apply(row.rotation) } else { row.rotation },
        }
    }

    /// Like [`second_at`](Self::second_at), for a row of the first log that was compared. The quaternion's sign is
    /// chosen to match that row's.
    pub fn second_at_row(&self, log: &Log, row: usize) -> Option<Rotation> {
        let error =
            Rotation::from_rotation_vector(self.errors_deg[row].map(|part| f64::from(part).to_radians())).ok()?;
        Some(log.rotations[row] * error.inverse())
    }

    /// Writes a CSV line for each row that was compared. `axes` is the first log's convention, if it is known.
    pub fn write_csv(&self, log: &Log, axes: Option<Convention>, out: &mut dyn Write) -> io::Result<()> {
        let prefix = axes_prefix(axes);
        writeln!(out, "time_s,elapsed_s,error_deg,{prefix}error_x_deg,{prefix}error_y_deg,{prefix}error_z_deg")?;
        let compared = self.errors_deg.iter().copied().enumerate().filter(|(_, error)| error[0].is_finite());
        crate::write::write_lines(out, compared, |text, &(row, [x, y, z])| {
            let elapsed_s = log.times_s[row];
            let stamp = log.stamps_ns.get(row).map_or(elapsed_s.to_string(), |&stamp_ns| time::to_text(stamp_ns));
            text.push_str(&format!("{stamp},{elapsed_s},{},{x},{y},{z}\n", glam::vec3(x, y, z).length()));
        })
    }
}

#[derive(Default)]
struct ErrorAccumulator {
    angles_deg: Vec<f64>,
    sums_of_squares: DVec3,
    worst: Option<(usize, f64)>,
}

impl ErrorAccumulator {
    fn add(&mut self, row: usize, error_deg: DVec3) {
        let angle_deg = error_deg.length();
        self.angles_deg.push(angle_deg);
        self.sums_of_squares += error_deg * error_deg;
        if self.worst.is_none_or(|(_, worst_deg)| angle_deg > worst_deg) {
            self.worst = Some((row, angle_deg));
        }
    }

    fn figures(mut self) -> Option<ErrorStats> {
        let (worst_row, max_deg) = self.worst?;
        let row_count = self.angles_deg.len();
        let mean_squares = self.sums_of_squares / row_count as f64;
        Some(ErrorStats {
            row_count,
            rms_deg: mean_squares.element_sum().sqrt(),
            median_deg: median(&mut self.angles_deg),
            max_deg,
            worst_row,
            axes_rms_deg: mean_squares.to_array().map(f64::sqrt),
        })
    }
}

/// The median of `values`, which must not be empty.
fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    let (lower, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count.is_multiple_of(2) { lower.iter().copied().fold(f64::MIN, f64::max).midpoint(upper) } else { upper }
}
