//! Reads a whole text: finds the fields that may hold its rotation, and checks that they agree.

use std::borrow::Cow;

use trackball_rotation::{AngleUnit, Axis, Convention, Form, write_numbers};

use super::code::{self, Evaluated};
use super::context::{Context, Goal};
use super::field::{Field, Section};
use super::lexer::{self, Content, Token};
use super::number_groups::FoundNumber;
use super::outcome::{self, Outcome};
use super::reading::{Note, ReadError, Reading};
use super::signatures::SearchIndex;
use super::translation::{self, TranslationContext};
use super::values::Repair;
use super::{
    bare, grouping, layouts, look_at, meaning, modifiers, number_groups, picked, prose, signatures, vocabulary,
};

/// Tools print one rotation in several forms, each rounded. Readings further apart than this are different rotations.
const SAME_ROTATION_DEG: f64 = 1.5;

/// Maximum number of rotations offered as choices from one text.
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
    goal: Goal,
    repair: Repair,
    labels: Labels,
    choice: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Labels {
    #[default]
    Trusted,
    Ignored,
}

impl Reader {
    /// The longest text that is read as one rotation.
    pub const MAX_TEXT_BYTES: usize = 1_000_000;

    /// A reader that knows only what the text says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form of numbers whose text names none. This overrides a tool's default order. If the text cannot be read
    /// as a whole, the numbers in it that fit this form are read.
    #[must_use]
    pub fn form(self, form: Option<Form>) -> Self {
        Self { form, ..self }
    }

    /// Sets the axis of each of three unlabelled angles, in written order. By default, the angles are in the order of
    /// the [`form`](Self::form)'s letters.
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

    /// Sets the unit of angles written without one. By default, a named form's angles are degrees.
    #[must_use]
    pub fn unit(self, unit: Option<AngleUnit>) -> Self {
        Self { unit, ..self }
    }

    /// Sets the user's convention. If the text is recognised as a tool's output, that tool's convention is used
    /// instead.
    #[must_use]
    pub fn convention(self, convention: Option<Convention>) -> Self {
        Self { convention, ..self }
    }

    /// Reads whole transforms. The translation is then kept without a note, an ambiguous one is an error, and three
    /// extra numbers before those of the [`form`](Self::form) are a position.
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
        Self { goal: Goal::Transform, ..self }
    }

    /// Accepts any matrix that has a nearest rotation, however far off it is, as when its entries are being edited.
    /// Otherwise only rounding and a scale are repaired.
    #[must_use]
    pub fn with_any_repair(self) -> Self {
        Self { repair: Repair::Any, ..self }
    }

    /// Reads a quaternion's or three angles' numbers in their written order, and ignores the text's labels. Use this
    /// for text that is itself wrong, such as a URDF in degrees.
    #[must_use]
    pub fn as_bare_numbers(self) -> Self {
        Self { labels: Labels::Ignored, ..self }
    }

    /// Settles an ambiguous text by taking the reading with this index in [`ReadError::Ambiguous`].
    #[must_use]
    pub fn choice(self, choice: Option<usize>) -> Self {
        Self { choice, ..self }
    }

    /// Every way to read some of the numbers that [`numbers_in`](super::numbers_in) found, in the order given. Three
    /// numbers are read in the [`form`](Self::form), if one is set. The list is empty if no rotation fits.
    pub fn readings_of(&self, picked: &[FoundNumber]) -> Vec<Reading> {
        let context = self.context();
        let mut readings = picked::readings(picked, &context);
        for reading in &mut readings {
            reading.notes.retain(|note| self.goal == Goal::Rotation || !matches!(note, Note::Translation(_)));
        }
        readings
    }

    fn context(&self) -> Context {
        Context {
            signature: None,
            named_convention: None,
            mentions_column_major: false,
            user_form: self.form,
            user_listing: self.listing,
            user_unit: self.unit,
            user_convention: self.convention,
            goal: self.goal,
            repair: self.repair,
        }
    }

    fn read_bare(&self, text: &str) -> Result<Reading, ReadError> {
        let mut as_labelled = Self { goal: self.goal, ..Self::new() }.read(text);
        let Some(labelled) = outcome::readings_in(&mut as_labelled).first().cloned() else { return as_labelled };
        let mut numbers = String::new();
        write_numbers(&mut numbers, &bare::numbers_as_written(text, &labelled)?, " ");
        let is_from_tool = labelled.tool.is_some();
        let convention = self.convention.or(labelled.stated_convention.filter(|_| is_from_tool));
        let outcome = Self { labels: Labels::Trusted, choice: None, convention, ..*self }.read(&numbers);
        outcome::changed(outcome, |reading| {
            if is_from_tool && self.convention.is_none() {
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
        let text = normalise_whitespace(text);
        let outcome = if self.labels == Labels::Ignored { self.read_bare(&text) } else { self.read_whole(&text) };
        let outcome = match (outcome, self.form) {
            (outcome @ (Ok(_) | Err(ReadError::Ambiguous(_))), _) | (outcome, None) => outcome,
            (Err(error), Some(form)) => {
                // Bare numbers are read whatever their tool would make of them.
                let signature =
                    signatures::recognise(SearchIndex::new(&text)).filter(|_| self.labels == Labels::Trusted);
                let context = Context { signature, ..self.context() };
                let found = number_groups::read(&text, form, &context).unwrap_or(Err(error));
                attach_translation(found, &TranslationContext::default(), &context)
            }
        };
        let Err(ReadError::Ambiguous(mut readings)) = outcome else { return outcome };
        outcome::tell_apart(&mut readings);
        match self.choice {
            Some(index) if index < readings.len() => Ok(readings.swap_remove(index)),
            _ => Err(ReadError::Ambiguous(readings)),
        }
    }

    fn read_whole(&self, text: &str) -> Outcome {
        let mut context = self.context();
        if is_plain(text) {
            return read_plain_numbers(text, &context);
        }
        let searched = SearchIndex::new(text);
        context.signature = signatures::recognise(searched);
        match layouts::read(searched, &context) {
            Some(outcomes) => {
                attach_translation(one_rotation(outcomes?, context.goal), &TranslationContext::default(), &context)
            }
            None => {
                read_tokenised(&layouts::without_matlab_headers(&layouts::with_opencv_matrices_as_lists(text)), context)
            }
        }
    }
}

/// Trims the text, and normalises its line endings and spaces.
pub(super) fn normalise_whitespace(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
    // Text copied from a web page may contain non-breaking spaces.
    if text.contains('\r') || text.contains('\u{a0}') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
    } else {
        Cow::Borrowed(text)
    }
}

/// Whether a text is just a list of numbers, perhaps after a form's name. Such text takes a fast path, for streams.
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

fn read_plain_numbers(text: &str, context: &Context) -> Outcome {
    let lexed = lexer::lex_as(text, Content::NoCode)?;
    let outcome = read_fields(&lexed.tokens, Vec::new(), context);
    if lexed.decimal_commas { outcome::with_note(outcome, Note::DecimalCommas) } else { outcome }
}

fn read_tokenised(text: &str, mut context: Context) -> Outcome {
    let lexed = lexer::lex(text)?;
    context.named_convention = grouping::named_convention(&lexed.tokens)?;
    context.mentions_column_major = modifiers::mentions_column_major(&lexed.tokens);
    let decimal_commas = lexed.decimal_commas;
    let Evaluated { tokens, rotations } = code::evaluate(text, lexed, &context)?;
    modifiers::require_unchanged(&tokens)?;
    let mut outcome = match look_at::read_prose(&tokens, &context).or_else(|| prose::read(&tokens, &context)) {
        Some(outcome) => attach_translation(outcome, &TranslationContext::default(), &context),
        None => read_fields(&tokens, rotations, &context),
    };
    if let Some(likeliest) = outcome::readings_in(&mut outcome).first() {
        modifiers::require_usual_angles(likeliest, &tokens)?;
    }
    let outcome = modifiers::with_negative_scale(outcome, &tokens);
    if decimal_commas { outcome::with_note(outcome, Note::DecimalCommas) } else { outcome }
}

fn read_fields(tokens: &[Token<'_>], evaluated: Vec<Option<Outcome>>, context: &Context) -> Outcome {
    let fields = grouping::group(tokens)?;
    if evaluated.is_empty() && fields.iter().all(|field| field.section != Section::Rotation) {
        look_at::require_no_target(tokens)?;
    }
    let interpreted = |field: &Field| meaning::interpret(field, context);
    let outcome = if let ([], [only @ Field { section: Section::Rotation | Section::Unknown, .. }]) =
        (&*evaluated, &*fields)
        && !only.numbers.is_empty()
    {
        // Most texts have one field, so there is nothing to compare.
        interpreted(only)
    } else if evaluated.is_empty() {
        one_rotation(candidates(&fields).iter().map(interpreted), context.goal)
    } else {
        // When there is code, other numbers count only if they are clearly a rotation.
        let stated = fields.iter().filter(|field| field.section == Section::Rotation && !field.numbers.is_empty());
        let mut outcomes: Vec<Outcome> = evaluated.into_iter().flatten().collect();
        outcome::require_each_clear(&outcomes)?;
        if outcomes.iter().all(Result::is_ok) {
            outcomes.extend(stated.map(interpreted).filter(Result::is_ok));
        }
        one_rotation(outcomes, context.goal)
    };
    attach_translation(outcome, &TranslationContext::of(&fields, tokens), context)
}

/// Adds the translation and its unit to each reading.
fn attach_translation(mut outcome: Outcome, translations: &TranslationContext, context: &Context) -> Outcome {
    for reading in outcome::readings_in(&mut outcome) {
        translations.complete(reading);
        if context.goal == Goal::Transform {
            translations.keep_translation(reading)?;
        }
    }
    outcome
}

/// The fields that may hold the rotation: those under a rotation heading, or else those of unknown kind.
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
        // Unknown keys, one for each number or each row, are merged into one field.
        let numbers = unknown.iter().flat_map(|field| field.numbers.iter().copied()).collect();
        vec![Field { numbers, ..first.clone() }]
    } else {
        unknown.into_iter().cloned().collect()
    }
}

/// The reading that all readable fields agree on; else the choices; else the most helpful error.
fn one_rotation(outcomes: impl IntoIterator<Item = Outcome>, goal: Goal) -> Outcome {
    let mut readings: Vec<Reading> = Vec::new();
    let mut best_error = None;
    for outcome in outcomes {
        match outcome {
            Ok(reading) => {
                if let Some(same) = readings.iter_mut().find(|other| is_same(other, &reading, goal)) {
                    // When one rotation is given in two forms, the translation may be in the later one only.
                    if let (None, Some(translation)) = (same.translation, reading.translation) {
                        same.set_translation(translation);
                    }
                } else if readings.len() < MAX_CHOICES {
                    readings.push(reading);
                }
            }
            // An invalid rotation is an error even if the text also has a valid one.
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

fn is_same(one: &Reading, other: &Reading, goal: Goal) -> bool {
    let lie_apart = match (goal, one.translation, other.translation) {
        (Goal::Transform, Some(one), Some(other)) => !translation::is_same(one, other),
        _ => false,
    };
    !lie_apart && one.in_opengl().angle_to(other.in_opengl()).degrees() < SAME_ROTATION_DEG
}

/// Whether `error` should replace `earlier`. It does only if it offers choices and `earlier` reports a wrong count.
fn is_more_helpful(error: &ReadError, earlier: &ReadError) -> bool {
    matches!(error, ReadError::Ambiguous(_)) && matches!(earlier, ReadError::Count { .. })
}
