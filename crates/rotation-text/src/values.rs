//! The rotation that numbers of a known form describe, with notes on what had to be repaired.

use trackball_rotation::internal::{ListedMatrix, length, require_finite};
use trackball_rotation::{Angle, AngleUnit, Convention, Form, Rotation};

use super::field::Number;
use super::number::{UnitClue, angle_of};
use super::orthogonality;
use super::reading::{Note, ReadError, Reading};

/// An error below this is only rounding in the last digits, and gets no note.
const NOTE_THRESHOLD: f64 = 1e-9;

/// A column whose length is further than this from 1 was scaled, not rounded.
const SCALE_THRESHOLD: f64 = 0.02;

/// How far from a rotation a matrix may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Repair {
    #[default]
    RoundingAndScale,
    Any,
}

/// Reads numbers in a form. `unit` applies to angles written without one.
pub(super) fn read(
    form: Form,
    numbers: &[Number],
    convention: Convention,
    unit: Option<AngleUnit>,
    repair: Repair,
) -> Result<Reading, ReadError> {
    let form = form.resolved_for(convention);
    let values: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    require_finite(&values)?;
    // The functions below fill in the unit, the Euler angles and the notes as they find them.
    let mut reading = Reading {
        rotation: Rotation::IDENTITY,
        form,
        unit: None,
        euler: None,
        convention,
        stated_convention: None,
        translation: None,
        length_unit: None,
        tool: None,
        detail: None,
        notes: Vec::new(),
        look_at: None,
    };
    if !form.fits(values.len()) {
        return Err(ReadError::count(form, expected_count(form), values.len()));
    }
    reading.rotation = match (form, numbers) {
        (Form::Matrix | Form::MatrixColumns, _) => matrix(&values, repair, &mut reading)?,
        (Form::AxisAngle, &[x, y, z, amount]) => {
            let [angle] = angles([amount], unit, &mut reading)?;
            Rotation::from_axis_angle([x.value, y.value, z.value], angle)?
        }
        (_, &[a, b, c]) => three_angles([a, b, c], unit, &mut reading)?,
        _ => form.rotation(&values, convention, AngleUnit::Degrees)?,
    };
    if let (Form::Wxyz, &[w, x, y, z]) | (Form::Xyzw, &[x, y, z, w]) = (form, values.as_slice())
        && let length = length([w, x, y, z])
        && (length - 1.0).abs() > NOTE_THRESHOLD
    {
        reading.notes.push(Note::Length(length));
    }
    Ok(reading)
}

fn expected_count(form: Form) -> &'static str {
    let counts = [(0, "no"), (3, "3"), (4, "4"), (6, "6")];
    counts.into_iter().find(|&(count, _)| form.fits(count)).map_or("9, 12 or 16", |(_, text)| text)
}

/// Reads a rotation vector, Euler angles, or an axis in spherical coordinates with its angle.
fn three_angles(numbers: [Number; 3], unit: Option<AngleUnit>, reading: &mut Reading) -> Result<Rotation, ReadError> {
    if reading.form == Form::RotationVector {
        let vector = angles(numbers, unit.or(Some(AngleUnit::Radians)), reading)?;
        return Ok(Rotation::from_rotation_vector(vector.map(Angle::radians))?);
    }
    let angles = angles(numbers, unit, reading)?;
    if let Some(listing) = reading.form.euler_listing(reading.convention) {
        let euler = listing.read(angles);
        reading.euler = Some(euler);
        return Ok(euler.rotation());
    }
    Ok(Rotation::from_spherical(angles)?)
}

/// The unit that some angles show for those among them that have none. A conversion such as `radians(30)` says nothing
/// about the other angles, unless they are zero.
pub(super) fn shared_unit(angles: &[Number]) -> Option<AngleUnit> {
    let needs_unit = angles.iter().any(|angle| angle.unit.is_none() && angle.value != 0.0);
    angles.iter().filter(|angle| !needs_unit || angle.clue != UnitClue::Conversion).find_map(|angle| angle.unit)
}

/// Converts numbers to angles. A unit written on one angle also applies to those without one.
fn angles<const N: usize>(
    numbers: [Number; N],
    fallback: Option<AngleUnit>,
    reading: &mut Reading,
) -> Result<[Angle; N], ReadError> {
    let shown = shared_unit(&numbers);
    let is_mixed = shown.is_some() && numbers.iter().any(|number| number.unit.is_some() && number.unit != shown);
    if is_mixed && numbers.iter().any(|number| number.unit.is_none() && number.value != 0.0) {
        return Err(ReadError::Malformed("degrees and radians are mixed, so every angle needs its unit".into()));
    }
    let unit = shown.or(fallback).unwrap_or_default();
    reading.unit = if is_mixed { None } else { Some(unit) };
    let angles = numbers.map(|number| angle_of(number.value, number.unit.unwrap_or(unit), number.clue));
    require_finite(&angles.map(Angle::degrees))?;
    Ok(angles)
}

fn matrix(values: &[f64], repair: Repair, reading: &mut Reading) -> Result<Rotation, ReadError> {
    let listed = ListedMatrix { values, form: reading.form };
    let listed = listed.with_affine_last_row().map_err(|error| ReadError::Malformed(error.to_string()))?;
    if listed.form != reading.form {
        reading.form = listed.form;
        reading.notes.push(Note::Transposed);
    }
    let rows = listed.rows();
    if repair == Repair::RoundingAndScale {
        orthogonality::require_near(rows, listed.form)?;
    }
    let rotation = Rotation::from_matrix(rows)?;
    if let Some(note) = repair_note(rows, rotation) {
        reading.notes.push(note);
    }
    if let Some(translation) = listed.translation() {
        reading.set_translation(translation);
    }
    Ok(rotation)
}

/// A note on how a matrix differs from its nearest rotation, if the difference matters.
fn repair_note(rows: [[f64; 3]; 3], nearest: Rotation) -> Option<Note> {
    let scale = [0, 1, 2].map(|column| length(rows.map(|row| row[column])));
    if scale.iter().any(|scale| (scale - 1.0).abs() > SCALE_THRESHOLD) {
        return Some(Note::Scale(scale));
    }
    let mut drift = 0.0_f64;
    for (given, exact) in rows.as_flattened().iter().zip(nearest.matrix().as_flattened()) {
        drift = drift.max((given - exact).abs());
    }
    if drift > NOTE_THRESHOLD { Some(Note::Drift(drift)) } else { None }
}
