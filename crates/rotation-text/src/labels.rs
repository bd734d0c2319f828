//! Puts labelled numbers into the order of a form, whatever order they came in.

use trackball_rotation::{Axis, Form};

use super::field::{Field, Label, Number};
use super::reading::ReadError;

const X: Label = Label::Along(Axis::X);
const Y: Label = Label::Along(Axis::Y);
const Z: Label = Label::Along(Axis::Z);

/// If the length is this close to 1, a missing component could change the rotation by less than 0.2°.
const UNIT_TOLERANCE: f64 = 1e-6;

/// Limit on the labels listed in an error message. The largest form has 16 numbers.
const MAX_LABELS_LISTED: usize = 16;

/// A field's numbers, arranged as far as their labels allow.
pub(super) enum Labelled<'a> {
    /// The labels are absent or say nothing about the form.
    Bare(&'a [Number]),
    /// The labels give the form, and the numbers are in its order.
    Known(Form, Vec<Number>),
    /// `q1` to `q4`, of which either the first or the last is the scalar.
    Indexed(Vec<Number>),
    /// One number for each of x, y and z.
    ByAxis([Number; 3]),
    /// Angles whose axes and signs depend on the convention.
    PitchYawRoll([Number; 3]),
}

pub(super) struct Arranged<'a> {
    /// The position that precedes the rotation, if there is one.
    pub position: Option<[f64; 3]>,
    pub rotation: Labelled<'a>,
}

pub(super) fn arrange(field: &Field) -> Result<Arranged<'_>, ReadError> {
    let numbers = field.numbers.as_slice();
    let first_label = numbers.first().and_then(|number| number.label);
    let has_one_label = numbers.iter().all(|number| number.label == first_label);

    let rotation = if field.is_sum {
        Labelled::Known(Form::Wxyz, terms_of_sum(numbers)?)
    } else if has_one_label && first_label == Some(Label::From) && numbers.len() == 6 {
        Labelled::Known(Form::FromTo, numbers.to_vec())
    } else if has_one_label && (first_label.is_none() || numbers.len() > 3 || is_indexed(first_label)) {
        // One label for a whole list, as in `R = 1 0 0 …`, is only the list's name.
        Labelled::Bare(numbers)
    } else if let Some(pose) = position_then_rotation(numbers) {
        return Ok(pose);
    } else if let Some(wxyz) = without_zeros(numbers) {
        Labelled::Known(Form::Wxyz, wxyz)
    } else {
        match_labels(numbers).ok_or_else(|| mismatch(numbers))?
    };
    Ok(Arranged { position: None, rotation })
}

fn is_indexed(label: Option<Label>) -> bool {
    matches!(label, Some(Label::Indexed(_)))
}

/// Matches numbers labelled x, y and z, followed by a complete rotation.
fn position_then_rotation(numbers: &[Number]) -> Option<Arranged<'static>> {
    let [x, y, z, rest @ ..] = numbers else { return None };
    if [x.label, y.label, z.label] != [Some(X), Some(Y), Some(Z)] {
        return None;
    }
    Some(Arranged { position: Some([x.value, y.value, z.value]), rotation: match_labels(rest)? })
}

fn match_labels(numbers: &[Number]) -> Option<Labelled<'static>> {
    use Label::{Head, Pitch, Roll, Yaw};
    if let Some(wxyz) = quaternion(numbers) {
        Some(Labelled::Known(Form::Wxyz, wxyz))
    } else if let Some(indexed) = take_each(numbers, &[1, 2, 3, 4].map(Label::Indexed), 1) {
        Some(Labelled::Indexed(indexed))
    } else if let Some(angles) = take_each(numbers, &[Head, Pitch, Roll], 1) {
        Some(Labelled::Known(Form::Hpr, angles))
    } else if let Some(axis_and_angle) = axis_angle(numbers) {
        Some(Labelled::Known(Form::AxisAngle, axis_and_angle))
    } else if let Some(columns) = matrix_columns(numbers) {
        Some(Labelled::Known(Form::MatrixColumns, columns))
    } else if let Some(entries) = matrix_entries(numbers) {
        Some(Labelled::Known(Form::Matrix, entries))
    } else if let Some(xyz) = take_three(numbers, [X, Y, Z]) {
        Some(Labelled::ByAxis(xyz))
    } else {
        // Between `P` and `R`, a `Y` is the yaw.
        let angles = take_three(numbers, [Pitch, Yaw, Roll]).or_else(|| take_three(numbers, [Pitch, Y, Roll]))?;
        Some(Labelled::PitchYawRoll(angles))
    }
}

fn quaternion(numbers: &[Number]) -> Option<Vec<Number>> {
    take_each(numbers, &[Label::W, X, Y, Z], 1)
        .or_else(|| take_each(numbers, &[0, 1, 2, 3].map(Label::Indexed), 1))
        .or_else(|| take_each(numbers, &[Label::Indexed(0), X, Y, Z], 1))
        // Beside x, y and z, an `r` is the real part and not a roll.
        .or_else(|| take_each(numbers, &[Label::Roll, X, Y, Z], 1))
        .or_else(|| take(numbers, [(Some(Label::W), 1), (Some(Label::Imaginary), 3)]))
}

/// Completes a unit quaternion whose zero components are omitted, as protocol buffers omit them.
fn without_zeros(numbers: &[Number]) -> Option<Vec<Number>> {
    let has = |label| numbers.iter().any(|number| number.label == Some(label));
    let given: Vec<Label> = [Label::W, X, Y, Z].into_iter().filter(|&label| has(label)).collect();
    let length = numbers.iter().map(|number| number.value * number.value).sum::<f64>().sqrt();
    if !has(Label::W) || given.len() != numbers.len() || (length - 1.0).abs() > UNIT_TOLERANCE {
        return None;
    }
    let component = |label| numbers.iter().find(|number| number.label == Some(label)).copied();
    Some([Label::W, X, Y, Z].map(|label| component(label).unwrap_or(Number::plain(0.0))).to_vec())
}

fn axis_angle(numbers: &[Number]) -> Option<Vec<Number>> {
    take(numbers, [(Some(Label::Axis), 3), (Some(Label::Angle), 1)])
        .or_else(|| take(numbers, [(Some(Label::Axis), 3), (None, 1)]))
        .or_else(|| take_each(numbers, &[X, Y, Z, Label::Angle], 1))
}

fn matrix_columns(numbers: &[Number]) -> Option<Vec<Number>> {
    take_each(numbers, &[X, Y, Z], 3)
        .or_else(|| take_each(numbers, &[X, Y, Z, Label::Origin], 3))
        .or_else(|| take_each(numbers, &[X, Y, Z, Label::Origin], 4))
}

/// Sorts entries labelled like `m01` into row-major order. Returns `None` if a label is missing or repeated.
fn matrix_entries(numbers: &[Number]) -> Option<Vec<Number>> {
    let position = |number: &Number| match number.label {
        Some(Label::Entry { row, column }) => Some([row, column]),
        _ => None,
    };
    if numbers.is_empty() || numbers.iter().any(|number| position(number).is_none()) {
        return None;
    }
    let mut sorted = numbers.to_vec();
    sorted.sort_by_key(position);
    let has_repeat = sorted.array_windows().any(|[one, next]| position(one) == position(next));
    if has_repeat { None } else { Some(sorted) }
}

/// Reorders the numbers to match `pattern`, a list of labels and their counts. Every number must be used.
fn take(numbers: &[Number], pattern: impl IntoIterator<Item = (Option<Label>, usize)>) -> Option<Vec<Number>> {
    let mut taken = Vec::new();
    for (label, count) in pattern {
        let before = taken.len();
        taken.extend(numbers.iter().filter(|number| number.label == label));
        if taken.len() != before + count {
            return None;
        }
    }
    if taken.len() == numbers.len() { Some(taken) } else { None }
}

/// Like [`take`], with the same count for each label.
fn take_each(numbers: &[Number], labels: &[Label], count: usize) -> Option<Vec<Number>> {
    take(numbers, labels.iter().map(|&label| (Some(label), count)))
}

fn take_three(numbers: &[Number], labels: [Label; 3]) -> Option<[Number; 3]> {
    take_each(numbers, &labels, 1)?.try_into().ok()
}

/// The w, x, y and z of a sum, where a missing term is zero.
fn terms_of_sum(numbers: &[Number]) -> Result<Vec<Number>, ReadError> {
    if numbers.iter().any(|number| !matches!(number.label, None | Some(Label::Along(_)))) {
        return Err(mismatch(numbers));
    }
    let mut terms = Vec::new();
    for label in [None, Some(X), Some(Y), Some(Z)] {
        let mut found = numbers.iter().filter(|number| number.label == label);
        terms.push(found.next().copied().unwrap_or(Number { value: 0.0, unit: None, label }));
        if found.next().is_some() {
            return Err(ReadError::Malformed("w + xi + yj + zk cannot have the same term twice".into()));
        }
    }
    Ok(terms)
}

/// An error that lists the labels found, and those that the closest form needs.
fn mismatch(numbers: &[Number]) -> ReadError {
    let has =
        |pattern: &[Label]| numbers.iter().any(|number| number.label.is_some_and(|label| pattern.contains(&label)));
    let needs = if has(&[Label::Axis, Label::Angle]) {
        "a rotation needs one angle and one axis, as in \"80° about (1, 1, 1)\""
    } else if has(&[Label::W, Label::Imaginary, Label::Indexed(0), Label::Indexed(1)]) {
        "a quaternion needs each of w, x, y and z once"
    } else if has(&[Label::Head, Label::Yaw, Label::Pitch, Label::Roll]) {
        "each of the three Euler angles is needed once"
    } else {
        "a rotation needs w, x, y and z, or three angles, or a whole matrix"
    };
    let mut given = Vec::new();
    for run in numbers.chunk_by(|a, b| a.label == b.label).take(MAX_LABELS_LISTED) {
        let count = if run.len() == 1 { "a number".to_owned() } else { format!("{} numbers", run.len()) };
        given.push(match run[0].label {
            None => format!("{count} with no name"),
            Some(label) if run.len() == 1 => label.name(),
            Some(label) => format!("{count} for {}", label.name()),
        });
    }
    ReadError::Malformed(format!("{needs}, but the text gives {}", given.join(", ")))
}
