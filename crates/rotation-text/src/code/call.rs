//! Matches a call's arguments against a row of the call table. A row matches only if it uses every argument.

use trackball_rotation::{AngleUnit, Axis, Direction, EulerFrame, EulerOrder, Form};

use super::table::{Call, Parameters, UnaryOp};
use super::value::{Numbers, ProductSyntax, RotationValue, Value};
use crate::Note;
use crate::context::Context;
use crate::field::Number;
use crate::lexer::Token;
use crate::look_at::Eye;
use crate::order_syntax::OrderSyntax;
use crate::outcome::{self, Outcome};
use crate::tools::{self, Certainty, Tool, VectorLayout};

/// Tolerance on the squared length of a unit vector, enough for components rounded to two decimals.
const UNIT_TOLERANCE: f64 = 0.02;

/// A call's evaluated arguments.
#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub values: Vec<Value>,
    /// The arguments that are words, such as `'xyz'` or `EULER_ORDER_XYZ`.
    pub words: Vec<&'a str>,
    /// From the `degrees=` keyword.
    pub unit: Option<AngleUnit>,
    /// From the `scalar_first=` keyword.
    pub order: Option<Form>,
    /// From the `scale=` keyword.
    pub scale: Option<[f64; 3]>,
    /// The state of the object that a look-at method is called on.
    pub eye: Eye,
}

impl UnaryOp {
    pub(super) fn apply(self, value: Value, context: &Context) -> Value {
        match (self, value) {
            (Self::Invert, value) => value.inverted(context),
            (Self::Conjugate, value) => value.conjugated(context),
            (Self::Transpose, value) => value.transposed(),
            (Self::Normalise, Value::Numbers(numbers)) => Value::Numbers(numbers.normalised()),
            (Self::To(unit), Value::Numbers(numbers)) => Value::Numbers(numbers.converted_to(unit)),
            (Self::Nothing | Self::Normalise | Self::To(_), value) => value,
        }
    }
}

impl Call {
    /// Evaluates the call, or returns `None` if the arguments do not match its parameters.
    pub(super) fn apply(&self, args: &Arguments<'_>, context: &Context) -> Option<Value> {
        // NumPy's `order='F'` only sets the memory layout.
        let is_memory_order = self.parameters == Parameters::Vector && matches!(*args.words, ["C" | "F"]);
        let takes_word =
            is_memory_order || matches!(self.parameters, Parameters::Lettered(..) | Parameters::AngleAndAxis);
        let takes_unit = self.tool.is_some_and(|tool| tool.name == tools::SCIPY.name);
        let takes_order = takes_unit && self.parameters == Parameters::List(Form::Xyzw);
        if args.words.len() > usize::from(takes_word)
            || (args.unit.is_some() && !takes_unit)
            || (args.order.is_some() && !takes_order)
            || (args.scale.is_some() && self.parameters != Parameters::Pose)
        {
            return None;
        }
        match (self.parameters, args.values.as_slice()) {
            (Parameters::UnaryOp(change), [only]) => Some(change.apply(only.clone(), context)),
            (Parameters::Factors, [first, rest @ ..]) if !rest.is_empty() => {
                Some(rest.iter().cloned().fold(first.clone(), |left, right| left.times(right, context)))
            }
            (Parameters::Pose, values) => self.pose(values, args.scale),
            // A conversion between rotation types, as in `Basis(Quaternion(…))`.
            (_, [only @ Value::Rotation(_)]) if args.words.is_empty() => Some(only.clone()),
            // GLM's `rotate` and `translate` multiply the matrix in their first argument.
            (
                Parameters::AngleAndAxis | Parameters::Translation,
                [base @ (Value::Rotation(_) | Value::Translation(_)), rest @ ..],
            ) => Some(base.clone().times(self.of_numbers(rest, args, context)?, context)),
            (_, values) => self.of_numbers(values, args, context),
        }
    }

    fn of_numbers(&self, values: &[Value], args: &Arguments<'_>, context: &Context) -> Option<Value> {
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
        // `Rx(pi/2)` is a formula, which takes any unit.
        if self.is_formula() {
            numbers.iter_mut().for_each(Number::take_unit_as_written);
        }
        let are_separate = sizes.iter().all(|&size| size == 1);
        let have_equal_sizes = sizes.iter().all(|&size| size == sizes[0]);
        let tool = self.tool.or(context.recognised_tool());
        // A function takes its angles in one unit, even if its tool has a choice of them elsewhere.
        let in_one_unit =
            |tool: Tool| Tool { unit: args.unit.or(context.unit(Some(tool))), certainty: Certainty::Fixed, ..tool };
        let reading_tool = self.tool.map(in_one_unit).or(tool);
        let read = |form, numbers: &[Number]| context.read(reading_tool, form, numbers);
        let read_listed = |form| read(args.order.unwrap_or(context.form(tool, form)), &numbers);

        let outcome = match (self.parameters, sizes.as_slice()) {
            (Parameters::Vector, [_, ..]) if have_equal_sizes => return Some(Value::Numbers(bracketed(joined()))),
            (Parameters::Size, [1, 1]) => return Some(Value::Numbers(Numbers(Vec::new()))),
            (Parameters::Translation, [3] | [1, 1, 1]) => return Some(Value::Translation(joined().vector()?)),
            // `mat4(1.0)` is the identity.
            (Parameters::Numbers(Form::MatrixColumns), [1]) if numbers[0].value == 1.0 => {
                return Some(Value::Translation([0.0; 3]));
            }
            // Godot lists a transform's numbers by rows, and its vectors by columns.
            (Parameters::Numbers(Form::MatrixColumns), _) if are_separate && numbers.len() == 12 => return None,
            (Parameters::Numbers(form), _) if have_equal_sizes && form.fits(numbers.len()) => read_listed(form),
            (Parameters::PositionThenEuler, [1, 1, 1, 1, 1, 1]) => {
                outcome::with_translation(read(Form::Euler, &numbers[3..]), vector(&numbers[..3]))
            }
            (Parameters::Separate(form), _) if are_separate && form.fits(numbers.len()) => read_listed(form),
            (Parameters::List(form), &[size]) if form.fits(size) => read_listed(form),
            (Parameters::Reordered(form, indices), [3] | [1, 1, 1]) => read(form, &indices.map(|index| numbers[index])),
            // .NET makes a quaternion of its vector part and its scalar.
            (Parameters::VectorAndAngle, [3, 1])
                if self.tool == Some(tools::ENGINES) && is_unit(&numbers) && !is_unit(&numbers[..3]) =>
            {
                outcome::choose(
                    [Form::Xyzw, Form::AxisAngle]
                        .into_iter()
                        .filter(|&form| context.user_form.is_none_or(|user_form| user_form == form))
                        .map(|form| read(form, &numbers)),
                )
            }
            (Parameters::VectorAndAngle, [3, 1]) => read(Form::AxisAngle, &numbers),
            (Parameters::ScalarAndVector, [1, 3]) => read(Form::Wxyz, &numbers),
            (Parameters::AngleAndAxis, _) => read(Form::AxisAngle, &angle_and_axis(&numbers, &sizes, args)?),
            (Parameters::AngleAbout(axis), [1]) => read(Form::AxisAngle, &about(Direction::Plus(axis), numbers[0])),
            (Parameters::RowsThenOrigin, _) if are_separate && numbers.len() == 12 => {
                outcome::with_translation(read(Form::Matrix, &numbers[..9]), vector(&numbers[9..]))
            }
            (Parameters::ColumnsThenOrigin, [3, 3, 3, 3]) => read(Form::MatrixColumns, &numbers),
            (Parameters::Lettered(order_syntax, default_order), _) => {
                // Blender takes its angles as one tuple, where three.js takes them one by one.
                if !have_equal_sizes || (self.tool == Some(tools::BLENDER) && sizes != [3]) {
                    return None;
                }
                lettered(order_syntax, args.words.first().copied().or(default_order)?, &numbers, read)?
            }
            (Parameters::Look(call), _) if have_equal_sizes && matches!(sizes.first(), Some(1 | 3)) => {
                let (vectors, []) = numbers.as_chunks::<3>() else { return None };
                call.read(&Vec::from_iter(vectors.iter().map(|numbers| vector(numbers))), args.eye, self.tool, context)?
            }
            (Parameters::AngleThenAxis, [4]) => read(Form::AxisAngle, &[1, 2, 3, 0].map(|index| numbers[index])),
            (Parameters::Bare(counts), _) if have_equal_sizes && counts.contains(&numbers.len()) => {
                joined().read(context)
            }
            _ => return None,
        };
        Some(Value::Rotation(RotationValue { outcome, product_syntax: self.product_syntax(tool) }))
    }

    fn is_formula(&self) -> bool {
        self.tool.is_none() && matches!(self.parameters, Parameters::AngleAbout(_) | Parameters::AngleAndAxis)
    }

    fn product_syntax(&self, tool: Option<Tool>) -> ProductSyntax {
        if self.is_formula() || self.tool == Some(tools::CSS) {
            return ProductSyntax::Juxtaposition;
        }
        ProductSyntax::Explicit(tool.map_or(VectorLayout::Columns, |tool| tool.vectors))
    }

    /// Builds a pose from a call's arguments. The first vector is the translation, and a second is a scale.
    fn pose(&self, values: &[Value], named_scale: Option<[f64; 3]>) -> Option<Value> {
        let mut rotations = Vec::new();
        let mut vectors = Vec::new();
        for value in values {
            match value {
                Value::Rotation(rotation) => rotations.push(rotation.clone()),
                Value::Translation(vector) => vectors.push(*vector),
                Value::Numbers(numbers) => vectors.push(numbers.vector()?),
            }
        }
        if let Some(scale) = named_scale {
            vectors.resize(vectors.len().max(1), [0.0; 3]);
            vectors.push(scale);
        }
        let [RotationValue { outcome, product_syntax }] = rotations.try_into().ok()?;
        let outcome = match *vectors.as_slice() {
            [] => outcome,
            [translation] | [translation, [1.0, 1.0, 1.0]] => outcome::with_translation(outcome, translation),
            [translation, scale] if scale.iter().all(|&factor| factor > 0.0) => {
                outcome::with_note(outcome::with_translation(outcome, translation), Note::Scale(scale))
            }
            _ => return None,
        };
        let Some(tool) = self.tool else { return Some(Value::Rotation(RotationValue { outcome, product_syntax })) };
        Some(Value::Rotation(RotationValue { outcome, product_syntax: ProductSyntax::Explicit(tool.vectors) }))
    }
}

fn bracketed(numbers: Numbers) -> Numbers {
    Numbers([&[Token::Open], numbers.0.as_slice(), &[Token::Close]].concat())
}

fn is_unit(numbers: &[Number]) -> bool {
    (numbers.iter().map(|number| number.value * number.value).sum::<f64>() - 1.0).abs() < UNIT_TOLERANCE
}

fn vector(numbers: &[Number]) -> [f64; 3] {
    [0, 1, 2].map(|axis| numbers[axis].value)
}

fn about(direction: Direction, angle: Number) -> [Number; 4] {
    let [x, y, z] = direction.vector().map(Number::plain);
    [x, y, z, angle]
}

/// Extracts `[x, y, z, angle]` from an axis-angle call's arguments. Skips the matrix size, 3 or 4, that Blender takes
/// between the angle and the axis.
fn angle_and_axis(numbers: &[Number], sizes: &[usize], args: &Arguments<'_>) -> Option<[Number; 4]> {
    let is_size = |number: &Number| number.value == 3.0 || number.value == 4.0;
    match (sizes, numbers, args.words.as_slice()) {
        ([1], &[angle], [letter]) => Some(about(letter.parse().ok()?, angle)),
        ([1, 1], &[angle, size], [letter]) if is_size(&size) => Some(about(letter.parse().ok()?, angle)),
        ([1, 3], &[angle, x, y, z], []) | ([3, 1], &[x, y, z, angle], []) => Some([x, y, z, angle]),
        ([1, 1, 3], &[angle, size, x, y, z], []) if is_size(&size) => Some([x, y, z, angle]),
        _ => None,
    }
}

/// Reads Euler angles whose order is given as letters, such as `'xyz'`. Only SciPy accepts fewer than three.
fn lettered(
    order_syntax: OrderSyntax,
    word: &str,
    angles: &[Number],
    read: impl Fn(Form, &[Number]) -> Outcome,
) -> Option<Outcome> {
    let word = word.strip_prefix("EULER_ORDER_").or(word.strip_prefix('k')).unwrap_or(word);
    let (frame, letters) = order_syntax.frame_and_letters(word)?;
    let axes: Vec<Axis> = letters.bytes().map(Axis::from_letter).collect::<Option<_>>()?;
    let rotation = |axis, angle| read(Form::AxisAngle, &about(Direction::Plus(axis), angle));
    match (axes.as_slice(), angles) {
        (&[a, b, c], &[first, second, third]) => {
            let angles = order_syntax.in_order([first, second, third], [a, b, c])?;
            Some(read(Form::Ordered(EulerOrder::new(frame, [a, b, c])?), &angles))
        }
        _ if order_syntax != OrderSyntax::ByCase => None,
        (&[axis], &[angle]) => Some(rotation(axis, angle)),
        (&[a, b], &[first, second]) => Some(match frame {
            EulerFrame::Intrinsic => outcome::product(rotation(a, first), rotation(b, second)),
            EulerFrame::Extrinsic => outcome::product(rotation(b, second), rotation(a, first)),
        }),
        _ => None,
    }
}
