//! Whether a matrix is as near to a rotation as rounding and a scale explain, and if not, which entry is to blame.

use trackball_rotation::internal::{largest_magnitude, length};
use trackball_rotation::{Form, Rotation};

use super::reading::ReadError;

type Rows = [[f64; 3]; 3];

/// However many digits a matrix has, arithmetic in single precision or a loose calibration may leave it this far off.
const LEAST_ALLOWANCE: f64 = 2e-3;

/// However few digits it has, no more than this is put down to rounding. One decimal needs about as much.
const MOST_ALLOWANCE: f64 = 0.1;

/// A message names no more entries than this. With more, none is to blame.
const MAX_SUSPECTS: usize = 2;

/// A true mirror passes, and is refused later under that name.
pub(super) fn require_near(rows: Rows, listed_as: Form) -> Result<(), ReadError> {
    let off_by = distance_at_best_scale(rows);
    if off_by.distance <= LEAST_ALLOWANCE {
        return Ok(());
    }
    let step = rounding_step(rows.as_flattened());
    let allowance = (step / off_by.least_scale).clamp(LEAST_ALLOWANCE, MOST_ALLOWANCE);
    if off_by.distance <= allowance || !off_by.distance.is_finite() {
        return Ok(());
    }
    let mut message =
        format!("the matrix is up to {:.3} off a rotation, which no rounding or scale explains", off_by.distance);
    if is_intrinsic(rows) {
        message += "; it looks like a camera's intrinsic matrix";
    }
    let suspects = suspects(rows, step.clamp(LEAST_ALLOWANCE, MOST_ALLOWANCE));
    if suspects.len() <= MAX_SUSPECTS {
        for (count, &(row, column, right)) in suspects.iter().enumerate() {
            let given = rows[row][column];
            let place = match listed_as {
                Form::MatrixColumns => format!("column {}, row {}", column + 1, row + 1),
                _ => format!("row {}, column {}", row + 1, column + 1),
            };
            let opening = if count == 0 { "; it would be one if" } else { ", or if" };
            message += &format!("{opening} {place} were {right:.4} and not {given}");
        }
    }
    Err(ReadError::FarFromRotation(message))
}

struct Distance {
    /// The largest difference of an entry from the nearest orthogonal matrix's. A matrix with none is infinitely far.
    distance: f64,
    least_scale: f64,
}

/// A scale may have come before the rotation or after it, so it is taken out of the columns, and out of the rows.
fn distance_at_best_scale(rows: Rows) -> Distance {
    let by_columns = distance_with_unit_rows([0, 1, 2].map(|column| rows.map(|row| row[column])));
    if by_columns.distance <= LEAST_ALLOWANCE {
        return by_columns;
    }
    let by_rows = distance_with_unit_rows(rows);
    if by_rows.distance < by_columns.distance { by_rows } else { by_columns }
}

fn distance_with_unit_rows(rows: Rows) -> Distance {
    let lengths = rows.map(length);
    let unit_rows = [0, 1, 2].map(|row| rows[row].map(|entry| entry / lengths[row]));
    let mirrored = unit_rows.map(|row| row.map(|entry| -entry));
    let distance = distance_to_rotation(unit_rows).or_else(|| distance_to_rotation(mirrored));
    Distance { distance: distance.unwrap_or(f64::INFINITY), least_scale: lengths.into_iter().fold(f64::MAX, f64::min) }
}

fn distance_to_rotation(rows: Rows) -> Option<f64> {
    let nearest = Rotation::from_matrix(rows).ok()?.matrix();
    let differences =
        std::array::from_fn::<_, 9, _>(|place| rows.as_flattened()[place] - nearest.as_flattened()[place]);
    Some(largest_magnitude(&differences))
}

/// The last decimal place that any entry has. Whole numbers are taken to be exact.
fn rounding_step(entries: &[f64]) -> f64 {
    let decimals = |entry: &f64| entry.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    match entries.iter().map(decimals).max() {
        None | Some(0) => 0.0,
        Some(most) => 0.1_f64.powi(most as i32),
    }
}

/// In a rotation each entry equals its cofactor, which the entry has no part in. So a lone slip can be put right.
fn suspects(rows: Rows, allowance: f64) -> Vec<(usize, usize, f64)> {
    let mut found = Vec::new();
    for (row, column) in (0..9).map(|place| (place / 3, place % 3)) {
        let entry = |down: usize, across: usize| rows[(row + down) % 3][(column + across) % 3];
        let cofactor = entry(1, 1) * entry(2, 2) - entry(1, 2) * entry(2, 1);
        let mut mended = rows;
        mended[row][column] = cofactor;
        if distance_to_rotation(mended).is_some_and(|distance| distance <= 2.0 * allowance) {
            found.push((row, column, cofactor + 0.0));
        }
    }
    found
}

fn is_intrinsic([[focal_x, ..], [below, focal_y, _], last]: Rows) -> bool {
    focal_x > 2.0 && focal_y > 2.0 && below == 0.0 && last == [0.0, 0.0, 1.0]
}
