//! Puts labelled numbers into the order of a form, whatever order they came in.

use super::ReadError;
use super::fields::{Field, Label, Number};
use crate::rotation::{Axis, Form};

const X: Label = Label::Along(Axis::X);
const Y: Label = Label::Along(Axis::Y);
const Z: Label = Label::Along(Axis::Z);

/// How much the labels say.
pub(super) enum Labelled<'a> {
    /// Nothing.
    Bare(&'a [Number]),
    /// Everything: the form, and the numbers in its order.
    Settled(Form, Vec<Number>),
    /// One number for each of x, y and z.
    ByAxis([Number; 3]),
    /// Angles whose axes and signs depend on the convention.
    PitchYawRoll([Number; 3]),
}

/// The position that stood before the rotation, or zero, and the rotation's own numbers.
pub(super) fn arrange(field: &Field) -> Result<([f64; 3], Labelled<'_>), ReadError> {
    let numbers = field.numbers.as_slice();
    let first_label = numbers.first().and_then(|number| number.label);
    let is_one_name = numbers.iter().all(|number| number.label == first_label);
    if field.is_sum {
        return Ok(([0.0; 3], Labelled::Settled(Form::Wxyz, terms(numbers)?)));
    } else if first_label == Some(Label::From) && is_one_name && numbers.len() == 6 {
        return Ok(([0.0; 3], Labelled::Settled(Form::FromTo, numbers.to_vec())));
    } else if is_one_name && (first_label.is_none() || numbers.len() > 3) {
        // One label for a whole list, as in `R = 1 0 0 …`, is only the list's name.
        return Ok(([0.0; 3], Labelled::Bare(numbers)));
    }
    if let [x, y, z, rest @ ..] = numbers
        && [x.label, y.label, z.label] == [X, Y, Z].map(Some)
        && let Some(labelled) = match_labels(rest)
    {
        return Ok(([x.value, y.value, z.value], labelled));
    }
    match_labels(numbers).map(|labelled| ([0.0; 3], labelled)).ok_or_else(|| mismatch(numbers))
}

fn match_labels(numbers: &[Number]) -> Option<Labelled<'static>> {
    use Label::{Angle, Head, Imaginary, Origin, Pitch, Roll, W, Yaw};
    // The numbers in the order of `wanted`, if those labels with those counts are all that there is.
    let take = |wanted: &[(Option<Label>, usize)]| {
        let mut taken = Vec::new();
        for &(label, count) in wanted {
            let before = taken.len();
            taken.extend(numbers.iter().filter(|number| number.label == label));
            (taken.len() == before + count).then_some(())?;
        }
        (taken.len() == numbers.len()).then_some(taken)
    };
    let each = |labels: &[Label], count| take(&labels.iter().map(|&label| (Some(label), count)).collect::<Vec<_>>());
    let three = |labels: [Label; 3]| each(&labels, 1).and_then(|taken| <[Number; 3]>::try_from(taken).ok());
    let axis = (Some(Label::Axis), 3);

    let quaternion = each(&[W, X, Y, Z], 1).or_else(|| each(&[Roll, X, Y, Z], 1));
    let quaternion = quaternion.or_else(|| take(&[(Some(W), 1), (Some(Imaginary), 3)]));
    let axis_angle = take(&[axis, (Some(Angle), 1)]).or_else(|| take(&[axis, (None, 1)]));
    let axis_angle = axis_angle.or_else(|| each(&[X, Y, Z, Angle], 1));
    let columns = each(&[X, Y, Z], 3).or_else(|| each(&[X, Y, Z, Origin], 3)).or_else(|| each(&[X, Y, Z, Origin], 4));
    let settled = [
        (Form::Wxyz, quaternion),
        (Form::Hpr, each(&[Head, Pitch, Roll], 1)),
        (Form::AxisAngle, axis_angle),
        (Form::MatrixColumns, columns),
        (Form::Matrix, entries(numbers)),
    ];
    (settled.into_iter().find_map(|(form, numbers)| Some(Labelled::Settled(form, numbers?))))
        .or_else(|| three([X, Y, Z]).map(Labelled::ByAxis))
        .or_else(|| three([Pitch, Yaw, Roll]).or_else(|| three([Pitch, Y, Roll])).map(Labelled::PitchYawRoll))
}

/// Matrix entries labelled like `m01`, row by row.
fn entries(numbers: &[Number]) -> Option<Vec<Number>> {
    let place = |number: &Number| match number.label {
        Some(Label::Entry(row, column)) => Some((row, column)),
        _ => None,
    };
    let mut sorted = numbers.to_vec();
    sorted.sort_by_key(place);
    sorted.dedup_by_key(|number| place(number));
    (sorted.len() == numbers.len() && place(sorted.first()?).is_some()).then_some(sorted)
}

/// The w, x, y and z of a sum, where a missing term is zero.
fn terms(numbers: &[Number]) -> Result<Vec<Number>, ReadError> {
    let term = |label: Option<Label>| {
        let mut found = numbers.iter().filter(|number| number.label == label);
        match (found.next(), found.next()) {
            (Some(_), Some(_)) => Err(ReadError::Malformed("w + xi + yj + zk has each term once at most".into())),
            (term, _) => Ok(term.copied().unwrap_or(Number { value: 0.0, unit: None, label })),
        }
    };
    if numbers.iter().any(|number| !matches!(number.label, None | Some(Label::Along(_)))) {
        return Err(mismatch(numbers));
    }
    [None, Some(X), Some(Y), Some(Z)].into_iter().map(term).collect()
}

fn mismatch(numbers: &[Number]) -> ReadError {
    let name = |number: &Number| match number.label {
        None => "none".to_owned(),
        Some(Label::Along(axis)) => axis.name().to_owned(),
        Some(Label::Entry(row, column)) => format!("m{row}{column}"),
        Some(label) => format!("{label:?}").to_lowercase(),
    };
    let names: Vec<String> = numbers.iter().take(16).map(name).collect();
    ReadError::Malformed(format!(
        "the numbers' labels ({}) fit no form: give each of w, x, y, z, or each of three angles, once",
        names.join(", ")
    ))
}
