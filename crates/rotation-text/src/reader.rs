//! Reads a whole text: finds the fields that may hold its rotation, and checks that they agree.

use std::borrow::Cow;

use trackball_rotation::{AngleUnit, Axis, Convention, Form, write_numbers};

use super::code::{self, Worked};
use super::context::{Context, Wanted};
use super::field::{Field, Section};
use super::lexer::{self, Content, Token};
use super::outcome::{self, Outcome};
use super::reading::{Note, ReadError, Reading};
use super::signatures::Searched;
use super::translation::{self, Surroundings};
use super::values::Repair;
use super::{bare, grouping, meaning, printed, provisos, signatures, spoken, vocabulary};

/// Tools print one rotation in several forms, each rounded. Further apart than this, they are two rotations.
const SAME_ROTATION_DEG: f64 = 1.5;

/// Of a text with many rotations, only so many are offered to choose from.
const MAX_CHOICES: usize = 12;

/// Reads a rotation as a person typed it or another tool printed it, and never guesses silently.
///
/// ```
/// use trackball_rotation::Convention;
/// use trackball_rotation_text::{ReadError, Reader};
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
    listing: Option<[Axis; 3]>,
    unit: Option<AngleUnit>,
    convention: Option<Convention>,
    wanted: Wanted,
    repair: Repair,
    labels: Labels,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Labels {
    #[default]
    Trusted,
    SetAside,
}

impl Reader {
    /// The longest text that is read as one rotation.
    pub const MAX_TEXT_BYTES: usize = 1_000_000;

    /// A reader that knows only what the text says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form of numbers that do not name their own. It outranks a tool's default order.
    #[must_use]
    pub fn form(self, form: Option<Form>) -> Self {
        Self { form, ..self }
    }

    /// Sets the axes that bare angles are listed by, where that is not the sequence of the [`form`](Self::form)'s letters.
    ///
    /// ```
    /// use trackball_rotation::Axis;
    /// use trackball_rotation_text::Reader;
    /// let by_axis = Reader::new().form(Some("intrinsic-zyx".parse()?)).listing(Some(Axis::ALL)).read("10 20 30")?;
    /// assert_eq!(by_axis.rotation, Reader::new().read("intrinsic-zyx: 30 20 10")?.rotation);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn listing(self, listing: Option<[Axis; 3]>) -> Self {
        Self { listing, ..self }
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

    /// Reads whole transforms. No translation is then noted as left out, one that is in doubt is refused, and three
    /// more numbers before those of the [`form`](Self::form) are a position.
    ///
    /// ```
    /// use trackball_rotation::LengthUnit;
    /// use trackball_rotation_text::Reader;
    /// let origin = Reader::new().with_translation().read(r#"<origin xyz="1 2 3" rpy="0 0 0"/>"#)?;
    /// assert_eq!(origin.transform().apply([1.0, 0.0, 0.0]), [2.0, 2.0, 3.0]);
    /// assert_eq!(origin.length_unit, Some(LengthUnit::Metres));
    /// # Ok::<(), trackball_rotation_text::ReadError>(())
    /// ```
    #[must_use]
    pub fn with_translation(self) -> Self {
        Self { wanted: Wanted::Transform, ..self }
    }

    /// Takes the nearest rotation to a matrix however far off it is, as one does whose entries are being edited.
    /// Otherwise only rounding and a scale are repaired.
    #[must_use]
    pub fn with_any_repair(self) -> Self {
        Self { repair: Repair::Any, ..self }
    }

    /// Takes a quaternion's or three angles' numbers as they stand in the text, whatever it calls them. It is for text
    /// that is itself mistaken, such as a URDF in degrees.
    #[must_use]
    pub fn as_bare_numbers(self) -> Self {
        Self { labels: Labels::SetAside, ..self }
    }

    fn read_bare(&self, text: &str) -> Result<Reading, ReadError> {
        let mut as_labelled = Self { wanted: self.wanted, ..Self::new() }.read(text);
        let Some(labelled) = outcome::readings_in(&mut as_labelled).first().cloned() else { return as_labelled };
        let mut numbers = String::new();
        write_numbers(&mut numbers, &bare::numbers_as_written(text, &labelled)?, " ");
        let is_tools = labelled.tool.is_some();
        let convention = self.convention.or(labelled.stated_convention.filter(|_| is_tools));
        let outcome = Self { labels: Labels::Trusted, convention, ..*self }.read(&numbers);
        outcome::changed(outcome, |reading| {
            if is_tools && self.convention.is_none() {
                reading.stated_convention = convention;
            }
            reading.translation = labelled.translation;
            reading.length_unit = labelled.length_unit;
            reading.notes.extend(labelled.notes.iter().filter(|note| matches!(note, Note::Translation(_))));
        })
    }

    /// The one rotation in `text`, and how it was read.
    pub fn read(&self, text: &str) -> Result<Reading, ReadError> {
        if text.len() > Self::MAX_TEXT_BYTES {
            return Err(ReadError::TooLong);
        }
        let text = tidied(text);
        if self.labels == Labels::SetAside {
            return self.read_bare(&text);
        }
        let mut context = Context {
            signature: None,
            named_convention: None,
            speaks_of_columns: false,
            user_form: self.form,
            user_listing: self.listing,
            user_unit: self.unit,
            user_convention: self.convention,
            wanted: self.wanted,
            repair: self.repair,
        };
        if is_plain(&text) {
            return of_plain_numbers(&text, &context);
        }
        let searched = Searched::new(&text);
        context.signature = signatures::recognise(searched);
        match printed::read(searched, &context) {
            Some(outcomes) => finished(one_rotation(outcomes?, context.wanted), &Surroundings::default(), &context),
            None => by_structure(&printed::without_matlabs_headers(&text), context),
        }
    }
}

/// The text without what stands around it, and with one kind of line end and of space.
fn tidied(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
    // A web page's spaces may be of the kind that does not break.
    if text.contains('\r') || text.contains('\u{a0}') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
    } else {
        Cow::Borrowed(text)
    }
}

/// Whether a text is only one list of numbers, perhaps after a form's name. Streams of those need few of the steps.
fn is_plain(text: &str) -> bool {
    let mut numbers = text;
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        match text.split_once(':') {
            Some((name, rest)) if vocabulary::form_as_prefix(name).is_some() => numbers = rest.trim_start(),
            _ => return false,
        }
    }
    if let [b'[', .., b']'] | [b'(', .., b')'] = numbers.as_bytes() {
        numbers = &numbers[1..numbers.len() - 1];
    }
    let is_plain_byte = |byte| matches!(byte, b'0'..=b'9' | b' ' | b'\t' | b'.' | b',' | b'-' | b'+' | b'e' | b'E');
    // With no early exit, the passes are vectorised.
    let has_other = numbers.bytes().fold(false, |found, byte| found | !is_plain_byte(byte));
    let has_lone_dash = numbers.as_bytes().windows(2).fold(false, |found, pair| found | (pair == b"- "));
    !has_other && !has_lone_dash
}

fn of_plain_numbers(text: &str, context: &Context) -> Outcome {
    let lexed = lexer::lex_as(text, Content::NoCode)?;
    let outcome = of_fields(&lexed.tokens, Vec::new(), context);
    if lexed.decimal_commas { outcome::with_note(outcome, Note::DecimalCommas) } else { outcome }
}

fn by_structure(text: &str, mut context: Context) -> Outcome {
    let lexed = lexer::lex(text)?;
    context.named_convention = grouping::named_convention(&lexed.tokens)?;
    context.speaks_of_columns = provisos::speaks_of_columns(&lexed.tokens);
    let decimal_commas = lexed.decimal_commas;
    let Worked { tokens, rotations } = code::work_out(text, lexed, &context)?;
    provisos::require_unchanged(&tokens)?;
    let mut outcome = match spoken::read(&tokens, &context) {
        Some(outcome) => finished(outcome, &Surroundings::default(), &context),
        None => of_fields(&tokens, rotations, &context),
    };
    if let Some(likeliest) = outcome::readings_in(&mut outcome).first() {
        provisos::require_usual_angles(likeliest, &tokens)?;
    }
    if decimal_commas { outcome::with_note(outcome, Note::DecimalCommas) } else { outcome }
}

fn of_fields(tokens: &[Token<'_>], worked: Vec<Option<Outcome>>, context: &Context) -> Outcome {
    let fields = grouping::group(tokens)?;
    let interpreted = |field: &Field| meaning::interpret(field, context);
    let outcome = if let ([], [only @ Field { section: Section::Rotation | Section::Unknown, .. }]) =
        (&*worked, &*fields)
        && !only.numbers.is_empty()
    {
        // Most texts are one field, which needs no comparing.
        interpreted(only)
    } else if worked.is_empty() {
        one_rotation(candidates(&fields).iter().map(interpreted), context.wanted)
    } else {
        // Beside code, only numbers that are clearly another rotation count.
        let stated = fields.iter().filter(|field| field.section == Section::Rotation && !field.numbers.is_empty());
        let mut outcomes: Vec<Outcome> = worked.into_iter().flatten().collect();
        outcome::require_each_clear(&outcomes)?;
        if outcomes.iter().all(Result::is_ok) {
            outcomes.extend(stated.map(interpreted).filter(Result::is_ok));
        }
        one_rotation(outcomes, context.wanted)
    };
    finished(outcome, &Surroundings::of(&fields, tokens), context)
}

/// Gives each reading its translation, and that its unit.
fn finished(mut outcome: Outcome, surroundings: &Surroundings, context: &Context) -> Outcome {
    for reading in outcome::readings_in(&mut outcome) {
        surroundings.complete(reading);
        if context.wanted == Wanted::Transform {
            surroundings.keep_translation(reading)?;
        }
    }
    outcome
}

/// The fields that may hold the rotation: those that say so, or else those that could be anything.
fn candidates(fields: &[Field]) -> Vec<Field> {
    let filled = |section| fields.iter().filter(move |field| field.section == section && !field.numbers.is_empty());
    let rotations: Vec<Field> = filled(Section::Rotation).cloned().collect();
    if !rotations.is_empty() {
        return rotations;
    }
    let unknown: Vec<&Field> = filled(Section::Unknown).collect();
    let Some(&first) = unknown.first() else {
        // A form's name alone may be a rotation, as `identity` is.
        let without_numbers = fields.iter().find(|field| field.section == Section::Rotation);
        return vec![without_numbers.cloned().unwrap_or_default()];
    };
    if unknown.iter().all(|field| field.numbers.len() == first.numbers.len()) {
        // These are keys that we do not know, one for each number or each row, so they make one field.
        let numbers = unknown.iter().flat_map(|field| field.numbers.iter().copied()).collect();
        vec![Field { numbers, ..first.clone() }]
    } else {
        unknown.into_iter().cloned().collect()
    }
}

/// The reading that all the clear fields agree on; else the choices; else the most helpful error.
fn one_rotation(outcomes: impl IntoIterator<Item = Outcome>, wanted: Wanted) -> Outcome {
    let mut readings: Vec<Reading> = Vec::new();
    let mut best_error = None;
    for outcome in outcomes {
        match outcome {
            Ok(reading) => {
                if let Some(same) = readings.iter_mut().find(|other| is_same(other, &reading, wanted)) {
                    // Of two forms of one rotation, only the later may hold the translation.
                    if let (None, Some(translation)) = (same.translation, reading.translation) {
                        same.take_translation(translation);
                    }
                } else if readings.len() < MAX_CHOICES {
                    readings.push(reading);
                }
            }
            // A bad rotation is never passed over for a good one beside it.
            Err(error @ (ReadError::NoRotation(_) | ReadError::FarFromRotation(_))) => return Err(error),
            Err(error) => {
                if best_error.as_ref().is_none_or(|earlier| is_more_helpful(&error, earlier)) {
                    best_error = Some(error);
                }
            }
        }
    }
    match readings.len() {
        0 => Err(best_error.unwrap_or(ReadError::NoNumbers)),
        1 => Ok(readings.swap_remove(0)),
        _ => Err(ReadError::Ambiguous(readings)),
    }
}

fn is_same(one: &Reading, other: &Reading, wanted: Wanted) -> bool {
    let lie_apart = match (wanted, one.translation, other.translation) {
        (Wanted::Transform, Some(one), Some(other)) => !translation::is_same(one, other),
        _ => false,
    };
    !lie_apart && one.in_opengl().angle_to(other.in_opengl()).degrees() < SAME_ROTATION_DEG
}

/// The first error stands, except that a list of choices says more than a wrong count.
fn is_more_helpful(error: &ReadError, earlier: &ReadError) -> bool {
    matches!(error, ReadError::Ambiguous(_)) && matches!(earlier, ReadError::Count { .. })
}
