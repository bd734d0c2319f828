//! Decides what one field's numbers are: by their labels, else by a named form, else by the tool, else by their count.

use super::fields::{Field, Label, Number};
use super::labels::{self, Labelled};
use super::signatures::{Lettering, Shape, Signature};
use super::values::{self, count_error};
use super::{Note, ReadError, Reader, Reading};
use crate::rotation::convention::NativeTriple;
use crate::rotation::{AngleUnit, Axis, Convention, EulerFrame, EulerOrder, Form};

/// Seconds since 1970 are above this, and no angle or component that people use is.
const STAMP_FROM: f64 = 1e9;

/// What is known besides the field itself.
pub(super) struct Context {
    pub reader: Reader,
    pub signature: Option<&'static Signature>,
    pub named_convention: Option<Convention>,
}

pub(super) fn interpret(field: &Field, context: &Context) -> Result<Reading, ReadError> {
    let convention = context.named_convention.or(context.signature.and_then(|signature| signature.convention));
    let interpreter = Interpreter {
        field,
        signature: context.signature,
        form: field.form,
        fallback_form: context.reader.form,
        convention: convention.or(context.reader.convention),
        unit: field.unit.or(context.signature.map(|signature| signature.unit)).or(context.reader.unit),
    };
    let (translation, labelled) = labels::arrange(field)?;
    let mut reading = interpreter.labelled(labelled)?;
    reading.note_translation(translation);
    Ok(reading)
}

struct Interpreter<'a> {
    field: &'a Field,
    signature: Option<&'static Signature>,
    /// Named in the text.
    form: Option<Form>,
    /// Named by the user, for text that names none.
    fallback_form: Option<Form>,
    convention: Option<Convention>,
    unit: Option<AngleUnit>,
}

type Outcome = Result<Reading, ReadError>;

impl Interpreter<'_> {
    fn read_as(&self, form: Form, numbers: &[Number], convention: Convention, unit: Option<AngleUnit>) -> Outcome {
        // A rotation vector is in radians unless its own text says otherwise.
        let unit = if form == Form::RotationVector { self.field.unit } else { unit };
        let mut reading = values::read(form, numbers, convention, unit)?;
        reading.tool = self.signature.map(|signature| signature.tool);
        Ok(reading)
    }

    fn read(&self, form: Form, numbers: &[Number]) -> Outcome {
        self.read_as(form, numbers, self.convention.unwrap_or_default(), self.unit)
    }

    fn shape(&self) -> Shape {
        self.signature.map_or(Shape::Native, |signature| signature.shape)
    }

    fn labelled(&self, labelled: Labelled<'_>) -> Outcome {
        match labelled {
            Labelled::Bare(numbers) => self.bare(numbers),
            Labelled::Settled(form, numbers) => self.read(form, &numbers),
            Labelled::ByAxis(xyz) => self.by_axis(xyz),
            Labelled::PitchYawRoll(angles) => {
                if self.form.or(self.fallback_form) == Some(Form::Hpr) {
                    return self.read(Form::Hpr, &[angles[1], angles[0], angles[2]]);
                }
                self.euler_choices(&[], &|convention| {
                    let body = convention.body();
                    let axes = [body.right(), body.up(), body.forward()].map(|direction| direction.axis());
                    let role = |axis: Axis| axes.iter().position(|&each| each == axis).unwrap_or(0);
                    convention.euler().directions().map(|direction| angles[role(direction.axis())])
                })
            }
        }
    }

    /// Three numbers labelled x, y and z.
    fn by_axis(&self, xyz: [Number; 3]) -> Outcome {
        let listed = |axes: [Axis; 3]| axes.map(|axis| xyz[axis.index()]);
        let listed_in = |form: Form, convention| {
            form.euler_listing(convention).map_or(xyz, |listing| listed(listing.directions().map(|each| each.axis())))
        };
        match (self.form.or(self.fallback_form), self.shape(), self.field.letters) {
            (Some(form), ..) => self.read(form, &listed_in(form, self.convention.unwrap_or_default())),
            (None, Shape::Lettered(Lettering::MovingListedByAxis | Lettering::FixedListedByAxis), _) => self.bare(&xyz),
            (None, _, Some(letters)) => self.bare(&listed(letters.axes)),
            (None, _, None) => self.euler_choices(&xyz, &|convention| listed_in(Form::Euler, convention)),
        }
    }

    fn bare(&self, numbers: &[Number]) -> Outcome {
        if let Some(form) = self.form {
            return self.read(form, numbers);
        }
        match (self.shape(), numbers) {
            (Shape::Form(form), _) => self.read(form, numbers),
            (Shape::AngleAxis, &[angle, x, y, z]) => self.read(Form::AxisAngle, &[x, y, z, angle]),
            (Shape::RowsThenOrigin, [rows @ .., x, y, z]) if rows.len() == 9 => {
                with_translation(self.read(Form::Matrix, rows), [x, y, z])
            }
            (Shape::PositionThenEuler, [x, y, z, rest @ ..]) if rest.len() == 3 => {
                with_translation(self.read(Form::Euler, rest), [x, y, z])
            }
            (Shape::Lettered(lettering), &[a, b, c]) => self.lettered(lettering, [a, b, c]),
            _ => match self.fallback_form {
                Some(form) => self.read(form, numbers),
                None => self.by_count(numbers),
            },
        }
    }

    fn lettered(&self, lettering: Lettering, numbers: [Number; 3]) -> Outcome {
        let (axes, upper_case) = self.field.letters.map_or((Axis::ALL, true), |each| (each.axes, each.upper_case));
        let by_axis = axes.map(|axis| numbers[axis.index()]);
        let (frame, numbers) = match lettering {
            Lettering::MovingListedByAxis => (EulerFrame::Intrinsic, by_axis),
            Lettering::FixedListedByAxis => (EulerFrame::Extrinsic, by_axis),
            _ if self.field.letters.is_none() => {
                return Err(ReadError::Malformed("the Euler order is missing, or is not three of x, y and z".into()));
            }
            Lettering::ByCase if !upper_case => (EulerFrame::Extrinsic, numbers),
            Lettering::ByCase | Lettering::Moving => (EulerFrame::Intrinsic, numbers),
        };
        self.read(ordered(frame, axes)?, &numbers)
    }

    fn by_count(&self, numbers: &[Number]) -> Outcome {
        match numbers {
            [] => Err(ReadError::NoNumbers),
            [stamp, rest @ ..]
                if stamp.value > STAMP_FROM && rest.len() > 2 && rest.iter().all(|n| n.value.abs() < 1e6) =>
            {
                self.by_count(rest)
            }
            &[a, b, c] => match self.field.letters {
                Some(letters) => {
                    let frames = [EulerFrame::Intrinsic, EulerFrame::Extrinsic];
                    choose(frames.map(|frame| self.read(ordered(frame, letters.axes)?, numbers)))
                }
                None => self.euler_choices(numbers, &|_| [a, b, c]),
            },
            &[x, y, z, angle] if angle.unit.is_some() && x.unit.is_none() => {
                self.read(Form::AxisAngle, &[x, y, z, angle])
            }
            &[angle, x, y, z] if angle.unit.is_some() && z.unit.is_none() => {
                self.read(Form::AxisAngle, &[x, y, z, angle])
            }
            [_, _, _, _] if self.convention.is_some() => self.read(Form::Quaternion, numbers),
            [_, _, _, _] => {
                let length = numbers.iter().map(|number| number.value * number.value).sum::<f64>().sqrt();
                let forms = [Form::Wxyz, Form::Xyzw, Form::AxisAngle];
                let count = if (length - 1.0).abs() < 0.05 { 2 } else { 3 };
                choose(forms[..count].iter().map(|&form| self.read(form, numbers)))
            }
            [x, y, z, quaternion @ ..] if quaternion.len() == 4 => {
                with_translation(self.by_count(quaternion), [x, y, z])
            }
            _ if numbers.len() == 12 && self.field.first_group == Some(3) => {
                let mut reading = self.read(Form::MatrixColumns, numbers)?;
                reading.notes.insert(0, Note::Transposed);
                Ok(reading)
            }
            _ if matches!(numbers.len(), 9 | 12 | 16) => {
                let mut reading = self.read(Form::Matrix, numbers)?;
                if reading.form == Form::Matrix && self.signature.is_none() {
                    reading.notes.insert(0, Note::RowsAssumed);
                }
                Ok(reading)
            }
            _ => Err(count_error("a rotation", "3, 4, 9, 12 or 16", numbers.len())),
        }
    }

    /// Three angles of no stated order. `vector` is the same numbers as a rotation vector, if they could be one.
    fn euler_choices(&self, vector: &[Number], listed: &dyn Fn(Convention) -> [Number; 3]) -> Outcome {
        use Convention::{Blender, Godot, OpenGl, Ros, ThreeJs, Unity, Unreal};
        let angles = listed(Convention::OpenGl);
        let unit = angles.iter().find_map(|angle| angle.unit).or(self.unit);
        let could_be_radians = angles.iter().all(|angle| angle.value.abs() <= 7.0);
        let is_named = self.form.or(self.fallback_form) == Some(Form::Euler);
        let is_labelled = angles[0].label.is_some_and(|label| !matches!(label, Label::Along(_)));

        let mut choices = Vec::new();
        let guesses: &[Convention] = if is_labelled {
            &[Ros, Convention::Ned, Unreal, Unity, OpenGl]
        } else {
            &[OpenGl, Unity, Unreal, Ros, Blender, ThreeJs, Godot]
        };
        for &convention in self.convention.as_ref().map_or(guesses, std::slice::from_ref) {
            let units: &[AngleUnit] = match (&unit, convention.native_triple()) {
                (Some(unit), _) => std::slice::from_ref(unit),
                (None, NativeTriple::Degrees) => &[AngleUnit::Degrees],
                (None, _) if is_named || (self.convention.is_none() && !could_be_radians) => &[AngleUnit::Degrees],
                (None, _) => &[AngleUnit::Degrees, AngleUnit::Radians],
            };
            choices.extend(
                units.iter().map(|&unit| self.read_as(Form::Euler, &listed(convention), convention, Some(unit))),
            );
        }
        let takes_vectors =
            self.convention.map_or(could_be_radians, |each| each.native_triple() == NativeTriple::RotationVector);
        if !vector.is_empty() && takes_vectors && unit != Some(AngleUnit::Degrees) {
            choices.push(self.read(Form::RotationVector, vector));
        }
        choose(choices)
    }
}

fn ordered(frame: EulerFrame, axes: [Axis; 3]) -> Result<Form, ReadError> {
    let order = EulerOrder::new(frame, axes);
    order.map(Form::Ordered).ok_or_else(|| ReadError::Malformed("in an Euler order no axis follows itself".into()))
}

fn with_translation(mut outcome: Outcome, translation: [&Number; 3]) -> Outcome {
    let readings = match &mut outcome {
        Ok(reading) => std::slice::from_mut(reading),
        Err(ReadError::Ambiguous(readings)) => readings,
        Err(_) => &mut [],
    };
    readings.iter_mut().for_each(|reading| reading.note_translation(translation.map(|number| number.value)));
    outcome
}

/// The only way to read some numbers, or the list of ways. If the likeliest fails, its fault is the answer.
fn choose(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let mut outcomes = outcomes.into_iter();
    let first = outcomes.next().unwrap_or(Err(ReadError::NoNumbers))?;
    let mut readings: Vec<Reading> = outcomes.flatten().collect();
    if readings.is_empty() {
        return Ok(first);
    }
    readings.insert(0, first);
    Err(ReadError::Ambiguous(readings))
}
