//! Matches a call's arguments against a row of the table. Every argument is used, or the row does not fit.

use trackball_rotation::{AngleUnit, Axis, Direction, EulerFrame, EulerOrder, Form};

use super::table::{Call, Change, Takes};
use super::value::{Joining, Numbers, Turn, Value};
use crate::Note;
use crate::context::Context;
use crate::field::Number;
use crate::lexer::Token;
use crate::meaning::Lettering;
use crate::outcome::{self, Outcome};
use crate::tools::{self, Tool, Vectors};

/// The squared length of a unit vector with two decimals is this near to 1.
const UNIT_WITHIN: f64 = 0.02;

/// A call's arguments, worked out.
#[derive(Default)]
pub(super) struct Given<'a> {
    pub values: Vec<Value>,
    /// The arguments that are words, such as `'xyz'` or `EULER_ORDER_XYZ`.
    pub words: Vec<&'a str>,
    /// What `degrees=` says.
    pub unit: Option<AngleUnit>,
    /// What `scalar_first=` says.
    pub order: Option<Form>,
    /// What `scale=` says.
    pub scale: Option<[f64; 3]>,
}

impl Change {
    pub(super) fn apply(self, value: Value, context: &Context) -> Value {
        match (self, value) {
            (Self::Invert, value) => value.inverted(context),
            (Self::Transpose, value) => value.transposed(),
            (Self::Normalise, Value::Numbers(numbers)) => Value::Numbers(numbers.normalised()),
            (Self::From(unit), Value::Numbers(numbers)) => Value::Numbers(numbers.in_unit(unit)),
            (Self::Nothing | Self::Normalise | Self::From(_), value) => value,
        }
    }
}

impl Call {
    /// What the call makes of these arguments, if they are what it takes.
    pub(super) fn apply(&self, given: &Given<'_>, context: &Context) -> Option<Value> {
        // NumPy's `order='F'` is about memory.
        let is_about_memory = self.takes == Takes::Vector && matches!(*given.words, ["C" | "F"]);
        let takes_word = is_about_memory || matches!(self.takes, Takes::Lettered(..) | Takes::AngleAndAxis);
        let takes_unit = self.tool.is_some_and(|tool| tool.name == tools::SCIPY.name);
        let takes_order = takes_unit && self.takes == Takes::List(Form::Xyzw);
        if given.words.len() > usize::from(takes_word)
            || (given.unit.is_some() && !takes_unit)
            || (given.order.is_some() && !takes_order)
            || (given.scale.is_some() && self.takes != Takes::Pose)
        {
            return None;
        }
        match (self.takes, given.values.as_slice()) {
            (Takes::Change(change), [only]) => Some(change.apply(only.clone(), context)),
            (Takes::Factors, [first, rest @ ..]) if !rest.is_empty() => {
                Some(rest.iter().cloned().fold(first.clone(), |left, right| left.times(right, context)))
            }
            (Takes::Pose, values) => self.pose(values, given.scale),
            // One type is made from another, as in `Basis(Quaternion(…))`.
            (_, [only @ Value::Turn(_)]) if given.words.is_empty() => Some(only.clone()),
            // GLM turns or moves the matrix that it is given.
            (
                Takes::AngleAndAxis | Takes::Translation,
                [base @ (Value::Turn(_) | Value::Translation(_)), rest @ ..],
            ) => Some(base.clone().times(self.of_numbers(rest, given, context)?, context)),
            (_, values) => self.of_numbers(values, given, context),
        }
    }

    fn of_numbers(&self, values: &[Value], given: &Given<'_>, context: &Context) -> Option<Value> {
        let mut lists = Vec::new();
        for value in values {
            match value {
                Value::Numbers(list) if !list.is_sum() => lists.push(list),
                _ => return None,
            }
        }
        let joined = || Numbers(lists.iter().flat_map(|list| list.0.iter().copied()).collect());
        let sizes: Vec<usize> = lists.iter().map(|list| list.flat().len()).collect();
        let mut numbers = joined().flat();
        // With `degrees=True`, angles that have been made radians already would be turned twice.
        if given.unit == Some(AngleUnit::Degrees) && numbers.iter().any(|number| number.unit == given.unit) {
            return None;
        }
        for number in &mut numbers {
            number.unit = number.unit.or(given.unit);
        }
        let is_spread = sizes.iter().all(|&size| size == 1);
        let is_even = sizes.iter().all(|&size| size == sizes[0]);
        let tool = self.tool.or(context.texts_tool());
        let read = |form, numbers: &[Number]| context.read(tool, form, numbers);
        let read_listed = |form| read(given.order.unwrap_or(context.form(tool, form)), &numbers);

        let outcome = match (self.takes, sizes.as_slice()) {
            (Takes::Vector, [_, ..]) if is_even => return Some(Value::Numbers(bracketed(joined()))),
            (Takes::Size, [1, 1]) => return Some(Value::Numbers(Numbers(Vec::new()))),
            (Takes::Translation, [3] | [1, 1, 1]) => return Some(Value::Translation(joined().vector()?)),
            // `mat4(1.0)` is the identity.
            (Takes::Numbers(Form::MatrixColumns), [1]) if numbers[0].value == 1.0 => {
                return Some(Value::Translation([0.0; 3]));
            }
            // Godot lists a transform's numbers by rows, and its vectors by columns.
            (Takes::Numbers(Form::MatrixColumns), _) if is_spread && numbers.len() == 12 => return None,
            (Takes::Numbers(form), _) if is_even && form.fits(numbers.len()) => read_listed(form),
            (Takes::PositionThenEuler, [1, 1, 1, 1, 1, 1]) => {
                outcome::with_translation(read(Form::Euler, &numbers[3..]), vector(&numbers[..3]))
            }
            (Takes::Spread(form), _) if is_spread && form.fits(numbers.len()) => read_listed(form),
            (Takes::List(form), &[size]) if form.fits(size) => read_listed(form),
            (Takes::Reordered(form, places), [3] | [1, 1, 1]) => read(form, &places.map(|place| numbers[place])),
            // .NET makes a quaternion of its vector part and its scalar.
            (Takes::VectorAndAngle, [3, 1])
                if self.tool == Some(tools::ENGINES) && is_unit(&numbers) && !is_unit(&numbers[..3]) =>
            {
                outcome::choose(
                    [Form::Xyzw, Form::AxisAngle]
                        .into_iter()
                        .filter(|&form| context.user_form.is_none_or(|own| own == form))
                        .map(|form| read(form, &numbers)),
                )
            }
            (Takes::VectorAndAngle, [3, 1]) => read(Form::AxisAngle, &numbers),
            (Takes::ScalarAndVector, [1, 3]) => read(Form::Wxyz, &numbers),
            (Takes::AngleAndAxis, _) => read(Form::AxisAngle, &angle_and_axis(&numbers, &sizes, given)?),
            (Takes::AngleAbout(axis), [1]) => read(Form::AxisAngle, &about(Direction::Plus(axis), numbers[0])),
            (Takes::RowsThenOrigin, _) if is_spread && numbers.len() == 12 => {
                outcome::with_translation(read(Form::Matrix, &numbers[..9]), vector(&numbers[9..]))
            }
            (Takes::Lettered(lettering, usual), _) => {
                // Blender takes its angles as one tuple, where three.js takes them one by one.
                if !is_even || (self.tool == Some(tools::BLENDER) && sizes != [3]) {
                    return None;
                }
                lettered(lettering, given.words.first().copied().or(usual)?, &numbers, read)?
            }
            (Takes::Bare, _) if is_even && numbers.len() >= 3 => joined().read(context),
            _ => return None,
        };
        Some(Value::Turn(Turn { outcome, joining: self.joining(tool) }))
    }

    fn joining(&self, tool: Option<Tool>) -> Joining {
        let is_formula = self.tool.is_none() && matches!(self.takes, Takes::AngleAbout(_) | Takes::AngleAndAxis);
        if is_formula || self.tool == Some(tools::CSS) {
            return Joining::SideBySide;
        }
        Joining::Sign(tool.map_or(Vectors::Columns, |tool| tool.vectors))
    }

    /// The first vector is the translation, and a second is a scale.
    fn pose(&self, values: &[Value], named_scale: Option<[f64; 3]>) -> Option<Value> {
        let mut turns = Vec::new();
        let mut vectors = Vec::new();
        for value in values {
            match value {
                Value::Turn(turn) => turns.push(turn.clone()),
                Value::Translation(vector) => vectors.push(*vector),
                Value::Numbers(numbers) => vectors.push(numbers.vector()?),
            }
        }
        if let Some(scale) = named_scale {
            vectors.resize(vectors.len().max(1), [0.0; 3]);
            vectors.push(scale);
        }
        let [Turn { outcome, joining }] = turns.try_into().ok()?;
        let outcome = match *vectors.as_slice() {
            [] => outcome,
            [translation] | [translation, [1.0, 1.0, 1.0]] => outcome::with_translation(outcome, translation),
            [translation, scale] if scale.iter().all(|&factor| factor > 0.0) => {
                outcome::with_note(outcome::with_translation(outcome, translation), Note::Scale(scale))
            }
            _ => return None,
        };
        let Some(tool) = self.tool else { return Some(Value::Turn(Turn { outcome, joining })) };
        Some(Value::Turn(Turn { outcome, joining: Joining::Sign(tool.vectors) }))
    }
}

fn bracketed(numbers: Numbers) -> Numbers {
    Numbers([&[Token::Open], numbers.0.as_slice(), &[Token::Close]].concat())
}

fn is_unit(numbers: &[Number]) -> bool {
    (numbers.iter().map(|number| number.value * number.value).sum::<f64>() - 1.0).abs() < UNIT_WITHIN
}

fn vector(numbers: &[Number]) -> [f64; 3] {
    [0, 1, 2].map(|axis| numbers[axis].value)
}

fn about(direction: Direction, angle: Number) -> [Number; 4] {
    let [x, y, z] = direction.vector().map(Number::plain);
    [x, y, z, angle]
}

/// Blender puts the size of its matrix between the angle and the axis.
fn angle_and_axis(numbers: &[Number], sizes: &[usize], given: &Given<'_>) -> Option<[Number; 4]> {
    let is_size = |number: &Number| number.value == 3.0 || number.value == 4.0;
    match (sizes, numbers, given.words.as_slice()) {
        ([1], &[angle], [letter]) => Some(about(letter.parse().ok()?, angle)),
        ([1, 1], &[angle, size], [letter]) if is_size(&size) => Some(about(letter.parse().ok()?, angle)),
        ([1, 3], &[angle, x, y, z], []) | ([3, 1], &[x, y, z, angle], []) => Some([x, y, z, angle]),
        ([1, 1, 3], &[angle, size, x, y, z], []) if is_size(&size) => Some([x, y, z, angle]),
        _ => None,
    }
}

/// Reads angles whose order a word gives. Only SciPy takes fewer than three.
fn lettered(
    lettering: Lettering,
    word: &str,
    angles: &[Number],
    read: impl Fn(Form, &[Number]) -> Outcome,
) -> Option<Outcome> {
    let word = word.strip_prefix("EULER_ORDER_").or(word.strip_prefix('k')).unwrap_or(word);
    let (frame, letters) = lettering.frame_and_letters(word)?;
    let axes: Vec<Axis> = letters.bytes().map(Axis::from_letter).collect::<Option<_>>()?;
    let turn = |axis, angle| read(Form::AxisAngle, &about(Direction::Plus(axis), angle));
    match (axes.as_slice(), angles) {
        (&[a, b, c], &[first, second, third]) => {
            let angles = lettering.in_order([first, second, third], [a, b, c])?;
            Some(read(Form::Ordered(EulerOrder::new(frame, [a, b, c])?), &angles))
        }
        _ if lettering != Lettering::ByCase => None,
        (&[axis], &[angle]) => Some(turn(axis, angle)),
        (&[a, b], &[first, second]) => Some(match frame {
            EulerFrame::Intrinsic => outcome::product(turn(a, first), turn(b, second)),
            EulerFrame::Extrinsic => outcome::product(turn(b, second), turn(a, first)),
        }),
        _ => None,
    }
}
