//! The rotation that numbers of a known form describe, with notes on what had to be repaired.

use super::fields::Number;
use super::{Note, ReadError, Reading};
use crate::rotation::error::require_finite;
use crate::rotation::quaternion::{largest_magnitude, length};
use crate::rotation::{Angle, AngleUnit, Convention, Form, Rotation};

/// Numbers nearer than this to a true rotation lost only their last digits, and get no note.
const WORTH_A_NOTE: f64 = 1e-9;

/// A column whose length is further than this from 1 was scaled, not rounded.
const SCALED_BEYOND: f64 = 0.02;

pub(super) fn count_error(subject: impl ToString, expected: &'static str, found: usize) -> ReadError {
    ReadError::Count { subject: subject.to_string(), expected, found }
}

/// `unit` is for angles that show none of their own.
pub(super) fn read(
    form: Form,
    numbers: &[Number],
    convention: Convention,
    unit: Option<AngleUnit>,
) -> Result<Reading, ReadError> {
    let form = if form == Form::Quaternion { convention.quaternion_form() } else { form };
    let values: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    require_finite(&values)?;
    let mut reading = Reading {
        rotation: Rotation::IDENTITY,
        form,
        unit: None,
        euler: None,
        convention,
        tool: None,
        notes: Vec::new(),
    };
    let wrong_count = |expected| Err(count_error(form, expected, numbers.len()));

    reading.rotation = match (form, values.as_slice()) {
        (Form::Identity, []) => Rotation::IDENTITY,
        (Form::Identity, _) => return wrong_count("no"),
        (Form::Wxyz, &[w, x, y, z]) | (Form::Xyzw, &[x, y, z, w]) => {
            let length = length([w, x, y, z]);
            reading.notes.extend(((length - 1.0).abs() > WORTH_A_NOTE).then_some(Note::Length(length)));
            Rotation::from_wxyz([w, x, y, z])?
        }
        (Form::AxisAngle, &[x, y, z, _]) => {
            let [angle] = angles([numbers[3]], unit, &mut reading)?;
            Rotation::from_axis_angle([x, y, z], angle)?
        }
        (Form::Wxyz | Form::Xyzw | Form::Quaternion | Form::AxisAngle, _) => return wrong_count("4"),
        (Form::Matrix | Form::MatrixColumns, _) if matches!(values.len(), 9 | 12 | 16) => {
            matrix(&values, &mut reading)?
        }
        (Form::Matrix | Form::MatrixColumns, _) => return wrong_count("9, 12 or 16"),
        (Form::FromTo, &[a, b, c, x, y, z]) => Rotation::from_to([a, b, c], [x, y, z])?,
        (Form::FromTo, _) => return wrong_count("6"),
        (_, [_, _, _]) => {
            let unit = if form == Form::RotationVector { unit.or(Some(AngleUnit::Radians)) } else { unit };
            let angles = angles([numbers[0], numbers[1], numbers[2]], unit, &mut reading)?;
            match form.euler_listing(convention) {
                Some(listing) => reading.euler.insert(listing.read(angles)).rotation(),
                None if form == Form::RotationVector => Rotation::from_rotation_vector(angles.map(Angle::radians))?,
                None => {
                    let [(sin_theta, cos_theta), (sin_psi, cos_psi), _] = angles.map(Angle::sin_cos);
                    Rotation::from_axis_angle([cos_theta * sin_psi, sin_theta * sin_psi, cos_psi], angles[2])?
                }
            }
        }
        _ => return wrong_count("3"),
    };
    Ok(reading)
}

/// A unit shown on one angle holds for those that show none.
fn angles<const N: usize>(
    numbers: [Number; N],
    fallback: Option<AngleUnit>,
    reading: &mut Reading,
) -> Result<[Angle; N], ReadError> {
    let shown = numbers.iter().find_map(|number| number.unit);
    let is_mixed = numbers.iter().any(|number| number.unit.is_some() && number.unit != shown);
    if is_mixed && numbers.iter().any(|number| number.unit.is_none() && number.value != 0.0) {
        return Err(ReadError::Malformed("degrees and radians are mixed, so every angle needs its unit".into()));
    }
    let unit = shown.or(fallback).unwrap_or_default();
    reading.unit = (!is_mixed).then_some(unit);
    let angles = numbers.map(|number| Angle::new(number.value, number.unit.unwrap_or(unit)));
    require_finite(&angles.map(Angle::degrees))?;
    Ok(angles)
}

fn matrix(values: &[f64], reading: &mut Reading) -> Result<Rotation, ReadError> {
    let at = |form: Form, row: usize, column: usize| match (form, values.len()) {
        (Form::Matrix, 9) => values[3 * row + column],
        (Form::Matrix, _) => values[4 * row + column],
        (_, 16) => values[4 * column + row],
        _ => values[3 * column + row],
    };
    if values.len() == 16 {
        let is_affine = |form| largest_magnitude(&[0, 1, 2].map(|i| at(form, 3, i))) < 1e-6 && values[15] > 0.0;
        let other = if reading.form == Form::Matrix { Form::MatrixColumns } else { Form::Matrix };
        if !is_affine(reading.form) && is_affine(other) {
            reading.form = other;
            reading.notes.push(Note::Transposed);
        } else if !is_affine(reading.form) {
            return Err(ReadError::Malformed(
                "the 4 × 4 matrix is a projection: neither its last row nor its last column is 0 0 0 1".into(),
            ));
        }
    }
    let form = reading.form;
    let rows = [0, 1, 2].map(|row| [0, 1, 2].map(|column| at(form, row, column)));
    let rotation = Rotation::from_matrix(rows)?;

    let scale = [0, 1, 2].map(|column| length(rows.map(|row| row[column])));
    let nearest = rotation.matrix();
    let drift = largest_magnitude(&std::array::from_fn::<_, 9, _>(|i| rows[i / 3][i % 3] - nearest[i / 3][i % 3]));
    if scale.iter().any(|scale| (scale - 1.0).abs() > SCALED_BEYOND) {
        reading.notes.push(Note::Scale(scale));
    } else if drift > WORTH_A_NOTE {
        reading.notes.push(Note::Drift(drift));
    }
    if values.len() > 9 {
        reading.note_translation([0, 1, 2].map(|row| at(form, row, 3)));
    }
    Ok(rotation)
}
