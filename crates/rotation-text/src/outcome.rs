//! The result of reading some numbers: one reading, several to choose from, or an error. Outcomes can be multiplied.

use trackball_rotation::{AngleUnit, RigidTransform, Rotation};

use super::reading::{Note, ReadError, Reading};

pub(super) type Outcome = Result<Reading, ReadError>;

/// A product with more combinations of readings than this is rejected, since nobody could choose among them.
const MAX_COMBINATIONS: usize = 24;

/// The readings in an outcome: one if it succeeded, all the choices if it is ambiguous, and otherwise none.
pub(super) fn readings_in(outcome: &mut Outcome) -> &mut [Reading] {
    match outcome {
        Ok(reading) => std::slice::from_mut(reading),
        Err(ReadError::Ambiguous(readings)) => readings,
        Err(_) => &mut [],
    }
}

/// Makes the same change to each reading.
pub(super) fn changed(mut outcome: Outcome, change: impl FnMut(&mut Reading)) -> Outcome {
    readings_in(&mut outcome).iter_mut().for_each(change);
    outcome
}

pub(super) fn with_translation(outcome: Outcome, translation: [f64; 3]) -> Outcome {
    changed(outcome, |reading| reading.set_translation(translation))
}

pub(super) fn with_note(outcome: Outcome, note: Note) -> Outcome {
    changed(outcome, |reading| add_note(reading, note))
}

/// Sets the text that tells this outcome's readings from the other choices.
pub(super) fn with_detail(outcome: Outcome, detail: &str) -> Outcome {
    changed(outcome, |reading| reading.detail = Some(detail.to_owned()))
}

/// Merges alternative outcomes, the likeliest first, into one. If the first is an error, that error is returned.
pub(super) fn choose(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let mut outcomes = outcomes.into_iter();
    let mut readings = all_readings(outcomes.next().unwrap_or(Err(ReadError::NoNumbers)))?;
    readings.extend(outcomes.flat_map(all_readings).flatten());
    if readings.len() == 1 { Ok(readings.swap_remove(0)) } else { Err(ReadError::Ambiguous(readings)) }
}

fn all_readings(outcome: Outcome) -> Result<Vec<Reading>, ReadError> {
    match outcome {
        Ok(reading) => Ok(vec![reading]),
        Err(ReadError::Ambiguous(readings)) => Ok(readings),
        Err(error) => Err(error),
    }
}

/// Gives each choice a description that no other has, by adding its axes, its numbers or else its index.
pub(super) fn tell_apart(readings: &mut [Reading]) {
    let numbers = |_: usize, reading: &Reading| {
        let unit = reading.unit.unwrap_or(AngleUnit::Degrees);
        let numbers = reading.form.numbers(reading.rotation, reading.convention, unit).unwrap_or_default();
        let rounded: Vec<String> =
            numbers.iter().take(4).map(|number| ((number * 1e3).round() / 1e3 + 0.0).to_string()).collect();
        format!("{}{}", rounded.join(" "), if numbers.len() > rounded.len() { " …" } else { "" })
    };
    let details: [fn(usize, &Reading) -> String; 3] = [
        |_, reading| format!("in {}’s axes", reading.convention.title()),
        numbers,
        |index, _| format!("choice {}", index + 1),
    ];
    for detail_of in details {
        let labelled: Vec<(String, String)> = readings
            .iter()
            .enumerate()
            .map(|(index, reading)| (reading.to_string(), detail_of(index, reading)))
            .collect();
        for (reading, (label, detail)) in readings.iter_mut().zip(&labelled) {
            if labelled.iter().any(|(other_label, other_detail)| other_label == label && other_detail != detail) {
                reading.detail =
                    Some(reading.detail.take().map_or(detail.clone(), |earlier| format!("{earlier}, {detail}")));
            }
        }
    }
}

/// With several rotations in one text, fails if any is unreadable or ambiguous, so that none is silently skipped.
pub(super) fn require_each_clear(outcomes: &[Outcome]) -> Result<(), ReadError> {
    if outcomes.len() < 2 {
        return Ok(());
    }
    match outcomes.iter().find_map(|outcome| outcome.as_ref().err()) {
        None => Ok(()),
        Some(ReadError::Ambiguous(_)) => {
            Err(ReadError::malformed("the text holds several rotations; give one at a time"))
        }
        Some(error) => Err(error.clone()),
    }
}

pub(super) fn inverse(outcome: Outcome) -> Outcome {
    changed(outcome, |reading| {
        set_transform(reading, reading.transform().inverse());
        add_note(reading, Note::Inverted);
    })
}

pub(super) fn power(outcome: Outcome, exponent: f64) -> Outcome {
    choose(all_readings(outcome)?.into_iter().map(|mut reading| {
        let raised = reading.transform().pow(exponent)?;
        set_transform(&mut reading, raised);
        add_note(&mut reading, Note::Multiplied);
        Ok(reading)
    }))
}

/// `left · right`, in which `right` acts first. Factors with the same ambiguity are resolved in the same way.
pub(super) fn product(left: Outcome, right: Outcome) -> Outcome {
    let (lefts, rights) = (all_readings(left)?, all_readings(right)?);
    let mut pairs: Vec<_> = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))).collect();
    let is_alike = |(left, right): &(&Reading, &Reading)| left.form == right.form && left.unit == right.unit;
    if pairs.iter().any(is_alike) {
        pairs.retain(is_alike);
    }
    if pairs.len() > MAX_COMBINATIONS {
        return Err(ReadError::malformed("the factors of the product each have several readings; name their forms"));
    }
    choose(pairs.into_iter().map(|(left, right)| {
        // The product takes the more ambiguous factor's form and unit, so that the user's options can select it.
        let (named, other) = if rights.len() > lefts.len() { (right, left) } else { (left, right) };
        multiplied(named, other, left.transform() * right.transform())
    }))
}

fn multiplied(named: &Reading, other: &Reading, product: RigidTransform) -> Outcome {
    let mut reading = named.clone();
    match (named.stated_convention, other.stated_convention) {
        (Some(one), Some(another)) if one != another => {
            return Err(ReadError::malformed(format!(
                "the product mixes {}'s axes with {}'s; give its factors one at a time",
                one.title(),
                another.title()
            )));
        }
        (None, Some(_)) => {
            reading.convention = other.convention;
            reading.stated_convention = other.stated_convention;
        }
        _ => {}
    }
    reading.translation = reading.translation.or(other.translation);
    set_transform(&mut reading, product);
    for &note in other.notes.iter().filter(|note| !matches!(note, Note::Translation(_))).chain([&Note::Multiplied]) {
        add_note(&mut reading, note);
    }
    Ok(reading)
}

/// `rotation · turn`.
pub(super) fn turned_in_body(outcome: Outcome, turn: Rotation) -> Outcome {
    changed(outcome, |reading| {
        set_transform(reading, reading.transform() * RigidTransform::from(turn));
        add_note(reading, Note::Multiplied);
    })
}

/// `rotation · translation`: the translation is along the body axes.
pub(super) fn translated_in_body(outcome: Outcome, translation: [f64; 3]) -> Outcome {
    changed(outcome, |reading| reading.set_translation(reading.transform().apply(translation)))
}

/// `translation · rotation`.
pub(super) fn translated_in_world(outcome: Outcome, translation: [f64; 3]) -> Outcome {
    changed(outcome, |reading| {
        let before = reading.translation.unwrap_or_default();
        reading.set_translation([0, 1, 2].map(|axis| before[axis] + translation[axis]));
    })
}

fn set_transform(reading: &mut Reading, transform: RigidTransform) {
    reading.rotation = transform.rotation;
    reading.euler = None;
    reading.look_at = None;
    if reading.translation.is_some() {
        reading.set_translation(transform.translation);
    }
}

/// Adds a note unless one of its kind is already there, so that a long product does not repeat notes.
fn add_note(reading: &mut Reading, note: Note) {
    if !reading.notes.iter().any(|other| std::mem::discriminant(other) == std::mem::discriminant(&note)) {
        reading.notes.push(note);
    }
}
