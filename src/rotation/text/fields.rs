//! Groups numbers into fields: the numbers under one heading, each with its label.

use std::collections::VecDeque;

use super::ReadError;
use super::lexer::Token;
use super::number::Quantity;
use super::vocabulary::{self, is_one_of};
use crate::rotation::{AngleUnit, Axis, Convention, Direction, Form};

/// What a heading says that its numbers are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Section {
    #[default]
    Unknown,
    Rotation,
    /// Three numbers.
    Position,
    /// One number.
    Stamp,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    W,
    /// A component, an angle about an axis, or a column of a matrix.
    Along(Axis),
    /// The fourth column.
    Origin,
    Head,
    Yaw,
    Pitch,
    Roll,
    Angle,
    Axis,
    Imaginary,
    From,
    /// Row and column, counted from 0 or from 1.
    Entry(u8, u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub value: f64,
    pub unit: Option<AngleUnit>,
    pub label: Option<Label>,
}

/// The three letters of an Euler order, in the case that they were written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letters {
    pub axes: [Axis; 3],
    pub upper_case: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Field {
    pub section: Section,
    pub form: Option<Form>,
    pub unit: Option<AngleUnit>,
    pub letters: Option<Letters>,
    pub numbers: Vec<Number>,
    /// The count of numbers in the first bracket to close.
    pub first_group: Option<usize>,
    /// Written as `w + xi + yj + zk`, where terms may be missing.
    pub is_sum: bool,
}

pub(super) struct Layout {
    pub fields: Vec<Field>,
    /// From `convention: NAME`, as our own output has it.
    pub convention: Option<Convention>,
    /// It has no word but a form's name, so no tool's signature can match.
    pub is_plain: bool,
}

pub(super) fn group(tokens: &[Token<'_>]) -> Result<Layout, ReadError> {
    let mut grouper = Grouper::default();
    let mut rest = tokens;
    let mut is_plain = true;
    while let [token, after @ ..] = rest {
        rest = after;
        match *token {
            Token::Number(quantity) => grouper.number(quantity),
            Token::Imaginary(value, axis) => {
                (grouper.field.section, grouper.field.is_sum) = (Section::Rotation, true);
                grouper.field.numbers.push(Number { value, unit: None, label: Some(Label::Along(axis)) });
                is_plain = false;
            }
            Token::Close if !grouper.field.numbers.is_empty() => {
                grouper.field.first_group.get_or_insert(grouper.field.numbers.len());
            }
            Token::Open | Token::Close | Token::Assign => {}
            Token::Prefix(word) if let Some(form) = Form::from_name(word) => grouper.form(form),
            Token::Word(word) | Token::Prefix(word) => {
                is_plain = false;
                rest = &rest[grouper.word(word, rest)?..];
            }
        }
    }
    let convention = grouper.convention;
    Ok(Layout { fields: grouper.finish(), convention, is_plain })
}

#[derive(Default)]
struct Grouper {
    done: Vec<Field>,
    field: Field,
    /// Labels that wait for their numbers. Several in a row are a header, as in `x y z w: …`.
    waiting: VecDeque<Label>,
    /// The last label taken. It stays for further numbers, so that it can name a vector.
    current: Option<Label>,
    convention: Option<Convention>,
}

impl Grouper {
    fn number(&mut self, Quantity { value, unit }: Quantity) {
        if matches!((self.field.section, self.field.numbers.len()), (Section::Stamp, 1) | (Section::Position, 3)) {
            let waiting = std::mem::take(&mut self.waiting);
            self.heading(Section::Unknown);
            self.waiting = waiting;
        }
        self.current = self.waiting.pop_front().or(self.current);
        if self.field.section == Section::Unknown && !matches!(self.current, None | Some(Label::Along(_))) {
            self.field.section = Section::Rotation;
        }
        self.field.numbers.push(Number { value, unit, label: self.current });
    }

    fn heading(&mut self, section: Section) {
        if !self.field.numbers.is_empty() {
            self.close_field();
        } else if self.field.section == Section::Rotation && section == Section::Unknown {
            return;
        } else if section != Section::Rotation {
            self.field = Field::default();
        }
        self.field.section = section;
    }

    fn close_field(&mut self) {
        // Labels written after their numbers, as in `10° roll, 20° pitch, 30° yaw`, are all one place late.
        let numbers = &mut self.field.numbers;
        if let (Some(last), Some(Number { label: None, .. })) = (self.waiting.pop_front(), numbers.first())
            && numbers.len() > 1
            && numbers[1..].iter().all(|number| number.label.is_some())
        {
            let mut later = Some(last);
            for number in numbers.iter_mut().rev() {
                std::mem::swap(&mut number.label, &mut later);
            }
        }
        self.done.push(std::mem::take(&mut self.field));
        self.waiting.clear();
        self.current = None;
    }

    fn form(&mut self, form: Form) {
        self.heading(Section::Rotation);
        self.field.form = Some(form);
    }

    /// Takes a word, and returns how many of the tokens after it went with it.
    fn word(&mut self, word: &str, after: &[Token<'_>]) -> Result<usize, ReadError> {
        let is_key = after.first() == Some(&Token::Assign);
        let (next, taken) = (after.get(usize::from(is_key)), usize::from(is_key) + 1);
        let next_word = match next {
            Some(Token::Word(next) | Token::Prefix(next)) => *next,
            _ => "",
        };
        let (word, unit) = vocabulary::without_unit(word);

        if let Some(unit) = vocabulary::unit_word(word) {
            let denied = is_key && is_one_of(next_word, &["false"]);
            let opposite = if unit == AngleUnit::Degrees { AngleUnit::Radians } else { AngleUnit::Degrees };
            self.field.unit = Some(if denied { opposite } else { unit });
        } else if is_one_of(word, &["convention"]) && is_key {
            self.convention = Some(next_word.parse().map_err(|error| ReadError::Malformed(format!("{error}")))?);
            return Ok(taken);
        } else if let Some(form) = two_word_form(word, next_word).filter(|_| !is_key && !self.is_label_next(after)) {
            self.form(form);
            return Ok(taken);
        } else if is_one_of(word, &["about", "around", "axis"])
            && let Ok(direction) = next_word.parse::<Direction>()
            && !matches!(after.get(taken), Some(Token::Assign | Token::Number(_)))
        {
            let axis = direction.vector().map(|value| Number { value, unit: None, label: Some(Label::Axis) });
            self.field.section = Section::Rotation;
            self.field.numbers.extend(axis);
            return Ok(taken);
        } else {
            self.name(word, is_key, next, next_word)?;
        }
        self.field.unit = unit.or(self.field.unit);
        Ok(0)
    }

    /// In `axis (0, 0, 1) angle 90` the two words are labels; in `axis angle: …` they are one name.
    fn is_label_next(&self, after: &[Token<'_>]) -> bool {
        self.current == Some(Label::Axis) || !matches!(after.first(), Some(Token::Word(_)))
    }

    /// A form, a label, a heading, or a word that means nothing to us.
    fn name(&mut self, word: &str, is_key: bool, next: Option<&Token<'_>>, next_word: &str) -> Result<(), ReadError> {
        let opens_vector = next == Some(&Token::Open);
        if let Some(form) = named_form(word) {
            self.form(form);
        } else if let Some(labels) = vocabulary::label_list(word) {
            self.heading(Section::Rotation);
            self.waiting = labels.into();
        } else if let Some(letters) = letters(word).filter(|_| !is_key || self.field.section != Section::Position) {
            // Alone, `xyz = …` is how robot descriptions give a position.
            if is_key && word == "xyz" && !self.field.numbers.is_empty() {
                self.heading(Section::Position);
            } else {
                self.field.letters = Some(letters);
            }
        } else if opens_vector && is_key && is_one_of(word, &["p", "t"]) {
            self.heading(Section::Position);
        } else if is_one_of(word, &["r", "m"]) && !matches!(next, Some(Token::Number(_))) && is_key {
            self.heading(Section::Rotation);
        } else if let Some(label) = vocabulary::label(word) {
            self.waiting.push_back(label);
        } else if let Some((section, label)) = vocabulary::headed_label(word) {
            if self.field.section != section && self.waiting.is_empty() {
                self.heading(section);
            }
            self.waiting.push_back(label);
        } else if let Some(section) = vocabulary::section(word) {
            // `orientation.x = … orientation.y = …` is one field.
            let goes_on = section == self.field.section && !is_key && vocabulary::label(next_word).is_some();
            if !goes_on {
                self.heading(section);
            }
        } else if word.get(..9).is_some_and(|start| is_one_of(start, &["intrinsic", "extrinsic"])) {
            return Err(ReadError::Malformed(format!(
                "\"{}\" is no Euler order: it needs three of x, y and z, none following itself, as in intrinsic-zyx",
                word.chars().take(40).collect::<String>()
            )));
        } else if is_key && !is_one_of(word, &["order", "_order", "axes", "seq", "xyz"]) {
            self.heading(Section::Unknown);
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Field> {
        // A form or a header after the numbers, as in `0 0 0 1 (xyzw)`, belongs to them.
        if self.field.numbers.is_empty()
            && let Some(last) = self.done.last_mut().filter(|last| last.form.is_none())
            && self.field.form.is_some_and(|form| form != Form::Identity)
        {
            (last.section, last.form, last.unit) = (Section::Rotation, self.field.form, last.unit.or(self.field.unit));
        }
        if self.waiting.len() == self.field.numbers.len() && self.current.is_none() {
            self.field.numbers.iter_mut().for_each(|number| number.label = self.waiting.pop_front());
        }
        self.close_field();
        self.done
    }
}

/// `quaternion` and `euler` are headings in many tools' output, so they name a form only as a [`Token::Prefix`].
fn named_form(word: &str) -> Option<Form> {
    if is_one_of(word, &["rvec", "rotation_vector", "rotation-vector", "from_rotvec"]) {
        return Some(Form::RotationVector);
    }
    Form::from_name(word).filter(|form| !matches!(form, Form::Quaternion | Form::Euler | Form::Matrix))
}

fn two_word_form(first: &str, second: &str) -> Option<Form> {
    let can_begin = is_one_of(first, &["intrinsic", "extrinsic", "axis", "matrix", "rotation"]);
    can_begin.then(|| named_form(&format!("{first}-{second}")))?
}

fn letters(word: &str) -> Option<Letters> {
    let &[a, b, c] = word.as_bytes() else { return None };
    let axes = [Axis::from_letter(a)?, Axis::from_letter(b)?, Axis::from_letter(c)?];
    Some(Letters { axes, upper_case: a.is_ascii_uppercase() })
}
