//! Rotations as text.
//!
//! Reading goes in steps, a file each: `lexer` finds words and numbers, `fields` groups the numbers
//! under their headings and labels, `signatures` recognises the tool that printed them, and `meaning`
//! turns one field into a rotation, or into the list of rotations that it could be.

mod fields;
mod labels;
mod lexer;
mod meaning;
mod number;
mod reading;
mod signatures;
mod snippet;
mod values;
mod vocabulary;

use std::borrow::Cow;

use fields::{Field, Section};
pub use number::{read_number, write_numbers};
pub use reading::{Note, ReadError, Reading};
pub use snippet::Snippet;

use super::{AngleUnit, Convention, Form, Rotation};

/// Tools print one rotation in several forms, each rounded. Further apart than this, they are two rotations.
const SAME_ROTATION_DEG: f64 = 1.5;

/// Reads a rotation as a person typed it or another tool printed it, and never guesses silently.
///
/// ```
/// use trackball_viewer::rotation::{Convention, ReadError, Reader};
/// let typed = Reader::new().read("axis-angle: 0, 0, 1, pi/2")?;
/// let printed = Reader::new().read("(Pitch=0.000000,Yaw=90.000000,Roll=0.000000)")?;
/// assert_eq!(printed.rotation, typed.rotation);
/// assert_eq!(printed.convention, Convention::Unreal);
///
/// // Four bare numbers could be wxyz or xyzw, until a convention settles it.
/// assert!(matches!(Reader::new().read("0 0 0 1"), Err(ReadError::Ambiguous(_))));
/// assert!(Reader::new().convention(Some(Convention::Ros)).read("0 0 0 1").is_ok());
/// # Ok::<(), ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reader {
    form: Option<Form>,
    unit: Option<AngleUnit>,
    convention: Option<Convention>,
}

impl Reader {
    /// The longest text that is read as one rotation.
    pub const MAX_TEXT_BYTES: usize = 1_000_000;

    /// A reader that knows only what the text says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form of numbers that do not name their own.
    #[must_use]
    pub fn form(self, form: Option<Form>) -> Self {
        Self { form, ..self }
    }

    /// Sets the unit of angles that do not show their own. Without one, a named form's angles are degrees.
    #[must_use]
    pub fn unit(self, unit: Option<AngleUnit>) -> Self {
        Self { unit, ..self }
    }

    /// Sets the convention that the user chose. Text that shows which tool it came from brings that tool's instead.
    #[must_use]
    pub fn convention(self, convention: Option<Convention>) -> Self {
        Self { convention, ..self }
    }

    /// The one rotation in `text`, and how it was read.
    pub fn read(&self, text: &str) -> Result<Reading, ReadError> {
        if text.len() > Self::MAX_TEXT_BYTES {
            return Err(ReadError::TooLong);
        }
        let lexed = lexer::lex(text)?;
        let layout = fields::group(&lexed.tokens)?;
        let signature = if layout.is_plain { None } else { signatures::recognise(text) };
        let context = meaning::Context { reader: *self, signature, named_convention: layout.convention };

        let mut reading = one_rotation(&candidates(&layout.fields), &context)?;
        let position =
            layout.fields.iter().find(|field| field.section == Section::Position && field.numbers.len() == 3);
        if let Some(position) = position {
            reading.note_translation([0, 1, 2].map(|i| position.numbers[i].value));
        }
        if lexed.decimal_commas {
            reading.notes.push(Note::DecimalCommas);
        }
        Ok(reading)
    }
}

/// The fields that may hold the rotation: those that say so, or else those that could be anything.
fn candidates(fields: &[Field]) -> Cow<'_, [Field]> {
    match fields {
        [Field { section: Section::Rotation | Section::Unknown, numbers, .. }] if !numbers.is_empty() => fields.into(),
        _ => candidates_among_several(fields).into(),
    }
}

fn candidates_among_several(fields: &[Field]) -> Vec<Field> {
    let of = |section| fields.iter().filter(move |field| field.section == section);
    let named: Vec<Field> = of(Section::Rotation).filter(|field| !field.numbers.is_empty()).cloned().collect();
    if !named.is_empty() {
        return named;
    }
    let unknown: Vec<&Field> = of(Section::Unknown).filter(|field| !field.numbers.is_empty()).collect();
    match unknown.as_slice() {
        [] => vec![of(Section::Rotation).next().cloned().unwrap_or_default()],
        // Keys that we do not know, one for each number or each row.
        [first, rest @ ..] if rest.iter().all(|field| field.numbers.len() == first.numbers.len()) => {
            let numbers = unknown.iter().flat_map(|field| field.numbers.iter().copied()).collect();
            vec![Field { numbers, ..(*first).clone() }]
        }
        _ => unknown.into_iter().cloned().collect(),
    }
}

/// The reading that all the clear fields agree on; else the choices; else the first fault.
fn one_rotation(fields: &[Field], context: &meaning::Context) -> Result<Reading, ReadError> {
    const MOST_CHOICES: usize = 12;
    let mut readings: Vec<Reading> = Vec::new();
    let mut failure = None;
    for field in fields {
        match meaning::interpret(field, context) {
            Ok(reading) => {
                let agrees =
                    |other: &Reading| other.in_opengl().angle_to(reading.in_opengl()).degrees() < SAME_ROTATION_DEG;
                if readings.len() < MOST_CHOICES && !readings.iter().any(agrees) {
                    readings.push(reading);
                }
            }
            // A bad rotation is never passed over for a good one beside it.
            Err(error @ ReadError::NoRotation(_)) => return Err(error),
            Err(error) => {
                if matches!((&failure, &error), (None, _) | (Some(ReadError::Count { .. }), ReadError::Ambiguous(_))) {
                    failure = Some(error);
                }
            }
        }
    }
    match readings.len() {
        0 => Err(failure.unwrap_or(ReadError::NoNumbers)),
        1 => Ok(readings.swap_remove(0)),
        _ => Err(ReadError::Ambiguous(readings)),
    }
}

impl Form {
    /// The rotation that numbers in this form describe: the inverse of [`numbers`](Self::numbers).
    pub fn rotation(self, numbers: &[f64], convention: Convention, unit: AngleUnit) -> Result<Rotation, ReadError> {
        let numbers: Vec<_> = numbers.iter().map(|&value| fields::Number { value, unit: None, label: None }).collect();
        values::read(self, &numbers, convention, self.has_angles().then_some(unit)).map(|reading| reading.rotation)
    }

    /// A rotation as text that a [`Reader`] reads back in full, such as `hpr: 30 0 0`.
    ///
    /// It is `None` for a form that is only read. The arguments are those of [`numbers`](Self::numbers).
    pub fn text(self, rotation: Rotation, convention: Convention, unit: AngleUnit) -> Option<String> {
        let form = if self == Self::Quaternion { convention.quaternion_form() } else { self };
        let mut text = format!("{form}: ");
        write_numbers(&mut text, &form.numbers(rotation, convention, unit)?, " ");
        if form.has_angles() {
            text.push_str(if unit == AngleUnit::Radians { " rad" } else { " deg" });
        }
        if form == Self::Euler {
            text.push_str(&format!(" (convention: {convention})"));
        }
        Some(text)
    }
}
