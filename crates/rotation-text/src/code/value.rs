//! What an expression comes to: numbers, a rotation, or a translation.

use trackball_rotation::{AngleUnit, Form};

use crate::context::Context;
use crate::field::{Field, Number, Section};
use crate::lexer::Token;
use crate::number::{Amount, Operator};
use crate::outcome::{self, Outcome};
use crate::tools::Vectors;
use crate::values::is_matrix_count;
use crate::{ReadError, meaning};

#[derive(Clone)]
pub(super) enum Value {
    Numbers(Numbers),
    Turn(Turn),
    Translation([f64; 3]),
}

/// A number, or a list of numbers with its brackets.
#[derive(Clone)]
pub(super) struct Numbers(pub Vec<Token<'static>>);

/// A rotation, perhaps with a translation.
#[derive(Clone)]
pub(super) struct Turn {
    pub outcome: Outcome,
    pub joining: Joining,
}

/// How a rotation may be multiplied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joining {
    /// It needs a sign between the factors.
    Sign(Vectors),
    /// It may also just stand beside the next, as in `Rx(30°) Ry(90°)` and in CSS.
    SideBySide,
}

impl Turn {
    pub fn plain(outcome: Outcome) -> Self {
        Self { outcome, joining: Joining::Sign(Vectors::Columns) }
    }

    pub fn map(self, change: impl FnOnce(Outcome) -> Outcome) -> Value {
        Value::Turn(Self { outcome: change(self.outcome), ..self })
    }
}

impl Numbers {
    pub fn one(amount: Amount) -> Self {
        Self(vec![Token::Number(amount)])
    }

    pub fn list(values: impl IntoIterator<Item = f64>) -> Self {
        let numbers = values.into_iter().map(|value| Token::Number(Amount::plain(value)));
        Self([Token::Open].into_iter().chain(numbers).chain([Token::Close]).collect())
    }

    /// Its plain numbers, without those of `xi + yj + zk`.
    pub fn flat(&self) -> Vec<Number> {
        let number = |token: &Token<'_>| match *token {
            Token::Number(amount) => Some(Number::from(amount)),
            _ => None,
        };
        self.0.iter().filter_map(number).collect()
    }

    pub fn is_sum(&self) -> bool {
        self.0.iter().any(|token| matches!(token, Token::Imaginary(..)))
    }

    /// Its one number, if that is all that it has.
    pub fn scalar(&self) -> Option<Amount> {
        let mut values = self.0.iter().filter(|token| !matches!(token, Token::Open | Token::Close));
        match (values.next(), values.next()) {
            (Some(&Token::Number(amount)), None) => Some(amount),
            _ => None,
        }
    }

    pub fn vector(&self) -> Option<[f64; 3]> {
        let [x, y, z] = self.flat().try_into().ok()?;
        Some([x.value, y.value, z.value])
    }

    pub fn map(mut self, change: impl Fn(Amount) -> Amount) -> Self {
        for token in &mut self.0 {
            match token {
                Token::Number(amount) => *amount = change(*amount),
                Token::Imaginary(value, _) => *value = change(Amount::plain(*value)).value,
                _ => {}
            }
        }
        self
    }

    pub fn in_unit(self, unit: AngleUnit) -> Self {
        self.map(|amount| Amount { unit: Some(unit), ..amount })
    }

    pub fn normalised(self) -> Self {
        if self.is_rotation() {
            return self;
        }
        let length = self.flat().iter().map(|number| number.value * number.value).sum::<f64>().sqrt();
        self.map(|amount| Amount { value: amount.value / length, ..amount })
    }

    /// A vector stays as it is.
    pub fn transposed(self) -> Self {
        let entries = self.flat();
        let size = match entries.len() {
            9 => 3,
            16 => 4,
            _ => return self,
        };
        Self::list((0..entries.len()).map(|place| entries[place % size * size + place / size].value))
    }

    /// Whether it can only be a rotation, as a matrix or a sum with i, j and k is.
    fn is_rotation(&self) -> bool {
        self.is_sum() || is_matrix_count(self.flat().len())
    }

    /// Reads it as the same numbers would be read on their own.
    pub fn read(&self, context: &Context) -> Outcome {
        let mut field = Field { section: Section::Rotation, numbers: self.flat(), ..Field::default() };
        let first_close = self.0.iter().position(|token| *token == Token::Close);
        field.first_group = first_close.map(|end| Self(self.0[..end].to_vec()).flat().len());
        for token in &self.0 {
            if let Token::Imaginary(value, axis) = *token {
                field.add_term(value, axis);
            }
        }
        meaning::interpret(&field, context)
    }
}

impl Value {
    /// Takes numbers for a rotation.
    pub fn into_turn(self, context: &Context) -> Turn {
        match self {
            Self::Turn(turn) => turn,
            Self::Numbers(numbers) => Turn::plain(numbers.read(context)),
            Self::Translation(translation) => {
                Turn::plain(outcome::with_translation(context.read(None, Form::Identity, &[]), translation))
            }
        }
    }

    pub fn is_rotation(&self) -> bool {
        match self {
            Self::Numbers(numbers) => numbers.is_rotation(),
            Self::Turn(_) | Self::Translation(_) => true,
        }
    }

    pub fn scalar(&self) -> Option<Amount> {
        match self {
            Self::Numbers(numbers) => numbers.scalar(),
            _ => None,
        }
    }

    pub fn is_sum(&self) -> bool {
        matches!(self, Self::Numbers(numbers) if numbers.is_sum())
    }

    pub fn stands_side_by_side(&self) -> bool {
        matches!(self, Self::Turn(Turn { joining: Joining::SideBySide, .. }) | Self::Translation(_))
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Numbers(numbers) => Self::Numbers(numbers.map(|amount| Amount { value: -amount.value, ..amount })),
            Self::Turn(turn) => turn.map(|outcome| match outcome {
                Ok(reading) if !matches!(reading.form, Form::Wxyz | Form::Xyzw) => {
                    Err(ReadError::malformed("a minus stands before a rotation; put it before the angle, or invert it"))
                }
                _ => outcome::changed(outcome, |reading| reading.rotation = -reading.rotation),
            }),
            Self::Translation(translation) => Self::Translation(translation.map(|length| -length)),
        }
    }

    pub fn inverted(self, context: &Context) -> Self {
        match self {
            Self::Translation(_) => self.negated(),
            _ => self.into_turn(context).map(outcome::inverse),
        }
    }

    pub fn transposed(self) -> Self {
        match self {
            Self::Numbers(numbers) => Self::Numbers(numbers.transposed()),
            Self::Turn(Turn { outcome: Ok(reading), .. }) if reading.translation.is_some() => {
                refusal("the transpose of a whole transform is none; invert it, or give the rotation alone")
            }
            Self::Turn(turn) => turn.map(outcome::inverse),
            Self::Translation(_) => refusal("the transpose of a translation is no transform"),
        }
    }

    /// The product or the quotient. It is `None` for two lists that have none.
    pub fn combined(&self, operator: Operator, right: &Self, context: &Context) -> Option<Self> {
        match (self, right) {
            (Self::Numbers(numbers), _) if let Some(factor) = right.scalar() => {
                Some(Self::Numbers(numbers.clone().map(|amount| operator.apply(amount, factor))))
            }
            _ if matches!(operator, Operator::Divide) => None,
            (_, Self::Numbers(numbers)) if let Some(factor) = self.scalar() => {
                Some(Self::Numbers(numbers.clone().map(|amount| operator.apply(factor, amount))))
            }
            _ if self.is_rotation() && right.is_rotation() => Some(self.clone().times(right.clone(), context)),
            _ => None,
        }
    }

    pub fn times(self, right: Self, context: &Context) -> Self {
        let acts_on_rows =
            |value: &Self| matches!(value, Self::Turn(turn) if turn.joining == Joining::Sign(Vectors::Rows));
        if acts_on_rows(&self) || acts_on_rows(&right) {
            return refusal(
                "this tool multiplies its matrices and its quaternions in opposite orders; give the factors one at a time",
            );
        }
        match (self, right) {
            (Self::Translation(left), Self::Translation(right)) => {
                Self::Translation([0, 1, 2].map(|axis| left[axis] + right[axis]))
            }
            (Self::Translation(by), turn) => turn.into_turn(context).map(|turn| outcome::moved_in_world(turn, by)),
            (turn, Self::Translation(by)) => turn.into_turn(context).map(|turn| outcome::moved_in_body(turn, by)),
            (left, right) => {
                let right = right.into_turn(context).outcome;
                left.into_turn(context).map(|left| outcome::product(left, right))
            }
        }
    }
}

fn refusal(cause: &str) -> Value {
    Value::Turn(Turn::plain(Err(ReadError::malformed(cause))))
}
