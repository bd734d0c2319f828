//! Column mappings: which columns hold a rotation and in which form, and the candidates when that is ambiguous.

use trackball_rotation::{Axis, Convention, EulerFrame, EulerOrder, Form};

use super::groups::{Content, RotationCandidate};
use super::known::KnownLayout;
use super::preview::Preview;
use crate::builder::OffUnitLengths;
use crate::options::Options;
use crate::units::AngleScale;

/// The counts of numbers in a 3 × 3, a 3 × 4 and a 4 × 4.
const MATRIX_COUNTS: &[usize] = &[9, 12, 16];

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnMapping {
    pub form: Form,
    /// The columns, in the order of the form's numbers.
    pub columns: Vec<usize>,
    /// The columns that are negated.
    pub reversed: Vec<usize>,
    /// One unit for each column. Empty for a form without angles.
    pub scales: Vec<AngleScale>,
    /// If the columns are only a quaternion's x, y and z, the stored value that represents 1.
    pub vector_part_scale: Option<f64>,
    pub convention: Option<Convention>,
    /// The convention that the file declares, regardless of the options.
    pub declared_convention: Option<Convention>,
    /// The published layout that the file matched.
    pub known_as: Option<&'static KnownLayout>,
    /// Default unit for a column whose name has none, unless the user gives one.
    pub usual_scale: Option<AngleScale>,
}

impl ColumnMapping {
    pub fn new(form: Form, columns: &[usize], convention: Option<Convention>) -> Self {
        Self {
            form,
            columns: columns.to_vec(),
            reversed: Vec::new(),
            scales: Vec::new(),
            vector_part_scale: None,
            convention,
            declared_convention: None,
            known_as: None,
            usual_scale: None,
        }
    }

    pub fn known_as(self, known_as: Option<&'static KnownLayout>) -> Self {
        Self {
            known_as,
            declared_convention: self.declared_convention.or(known_as.and_then(|layout| layout.convention)),
            usual_scale: self.usual_scale.or(known_as.and_then(|layout| layout.angle_scale)),
            ..self
        }
    }

    pub fn is_quaternion(&self) -> bool {
        matches!(self.form, Form::Wxyz | Form::Xyzw | Form::Quaternion)
    }

    /// The length of a quaternion, or of the matrix row whose length is furthest from 1. Angles give 1.
    #[inline]
    pub fn length(&self, numbers: &[f64]) -> f32 {
        let length = |vector: &[f64]| (squared_length(vector) as f32).sqrt();
        if matches!(self.form, Form::Matrix | Form::MatrixColumns) {
            let badness = |length: &f32| (length - 1.0).abs();
            let row_length =
                if numbers.len() == 9 || (numbers.len(), self.form) == (12, Form::MatrixColumns) { 3 } else { 4 };
            let lengths = numbers.chunks_exact(row_length).take(3).map(|row| length(&row[..3]));
            lengths.max_by(|a, b| badness(a).total_cmp(&badness(b))).unwrap_or(1.0)
        } else if self.is_quaternion() && numbers.len() == 4 {
            length(numbers)
        } else {
            1.0
        }
    }

    /// If the lengths in the preview rule this mapping out, returns them and the number of rows checked.
    pub fn misfit(&self, preview: &Preview) -> Option<(OffUnitLengths, usize)> {
        let mut far = OffUnitLengths::default();
        let mut count = 0;
        for length in preview.numbers(&self.columns).map(|numbers| self.length(&numbers)) {
            if length.is_normal() {
                far.note(length);
                count += 1;
            }
        }
        far.rule_out_rotations(count, self.is_quaternion()).then_some((far, count))
    }
}

#[inline]
pub fn squared_length(vector: &[f64]) -> f64 {
    vector.iter().map(|value| value * value).sum()
}

/// Whether a form can be read from `count` columns.
pub fn accepts_count(form: Form, count: usize) -> bool {
    match form {
        Form::Matrix | Form::MatrixColumns => MATRIX_COUNTS.contains(&count),
        Form::Wxyz | Form::Xyzw | Form::Quaternion | Form::AxisAngle => count == 4,
        Form::FromTo => count == 6,
        _ => count == 3,
    }
}

/// Every mapping that could apply to a group of columns. `suggested` is the convention that the file suggests.
pub fn candidates_for(
    candidate: RotationCandidate,
    options: &Options,
    suggested: Option<Convention>,
) -> Vec<ColumnMapping> {
    let RotationCandidate { content, mut columns } = candidate;
    let convention = options.convention_of(suggested);
    let only = |form, columns: &[usize]| vec![ColumnMapping::new(form, columns, convention)];
    match (content, options.form) {
        (Content::Form(form), _) => only(form, &columns),
        (Content::PitchYawRoll, None | Some(Form::Euler)) => {
            vec![pitch_yaw_roll(&columns, convention.unwrap_or(Convention::Ros))]
        }
        (Content::PitchYawRoll, Some(form)) => {
            // `--from` overrides the names, so the columns are used in file order.
            columns.sort_unstable();
            only(form, &columns)
        }
        (Content::SomeComponents | Content::SomeAngles, Some(form)) if accepts_count(form, columns.len()) => {
            only(form, &columns)
        }
        (Content::SomeComponents | Content::SomeAngles, Some(_)) => Vec::new(),
        (Content::SomeComponents, None) if accepts_count(Form::Matrix, columns.len()) => only(Form::Matrix, &columns),
        (Content::SomeComponents, None) if columns.len() == 4 => match convention {
            Some(convention) => only(convention.quaternion_form(), &columns),
            None => [Form::Wxyz, Form::Xyzw].map(|form| ColumnMapping::new(form, &columns, None)).into(),
        },
        (Content::SomeComponents, None) => Vec::new(),
        (Content::SomeAngles, None) if convention.is_some() => only(Form::Euler, &columns),
        (Content::SomeAngles, None) => usual_mappings_for_angles(&columns),
    }
}

/// Sorts the pitch, yaw and roll columns into the order in which a convention lists its angles.
fn pitch_yaw_roll(columns: &[usize], convention: Convention) -> ColumnMapping {
    let body = convention.body();
    let listed = convention.euler().directions().map(|direction| match direction.axis() {
        axis if axis == body.right().axis() => columns[0],
        axis if axis == body.up().axis() => columns[1],
        _ => columns[2],
    });
    ColumnMapping::new(Form::Euler, &listed, Some(convention))
}

/// The candidates for three unidentified angles. The last two are common in motion capture.
fn usual_mappings_for_angles(columns: &[usize]) -> Vec<ColumnMapping> {
    let intrinsic = |axes, convention| {
        EulerOrder::new(EulerFrame::Intrinsic, axes)
            .map(|order| ColumnMapping::new(Form::Ordered(order), columns, convention))
    };
    let mut mappings = vec![ColumnMapping::new(Form::Euler, columns, Some(Convention::Ros))];
    mappings.extend(intrinsic([Axis::Z, Axis::Y, Axis::X], Some(Convention::Ros)));
    mappings.push(ColumnMapping::new(Form::Hpr, columns, None));
    mappings.push(ColumnMapping::new(Form::Euler, columns, Some(Convention::Unity)));
    mappings.extend(intrinsic([Axis::X, Axis::Y, Axis::Z], None));
    mappings.push(ColumnMapping::new(Form::RotationVector, columns, None));
    mappings
}
