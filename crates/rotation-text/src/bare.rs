//! A rotation's numbers as they stand in its text, for a user who says that the text's own labels are wrong.

use trackball_rotation::{Direction, Form};

use super::lexer::{self, Token};
use super::reading::{Note, ReadError, Reading};

/// A number that has been through the reader is found again in the text if it is this near.
const SAME_WITHIN: f64 = 1e-9;

pub(super) fn numbers_as_written(text: &str, reading: &Reading) -> Result<Vec<f64>, ReadError> {
    let listed = listed_numbers(reading).ok_or_else(|| {
        ReadError::malformed("only a quaternion or three angles, as the text gives them, can be taken as bare numbers")
    })?;
    let value = |token: &Token<'_>| if let Token::Number(amount) = token { Some(amount.value) } else { None };
    let in_text: Vec<f64> = lexer::lex(text)?.tokens.iter().filter_map(value).collect();
    let sorted = |numbers: &[f64]| {
        let mut sorted = numbers.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted
    };
    let wanted = sorted(&listed);
    let is_them =
        |run: &&[f64]| sorted(run).iter().zip(&wanted).all(|(a, b)| (a - b).abs() <= SAME_WITHIN * a.abs().max(1.0));
    // A position comes before its rotation more often than after it, and may begin with the same numbers.
    let run = in_text.windows(listed.len()).rfind(is_them);
    run.map(<[f64]>::to_vec)
        .ok_or_else(|| ReadError::malformed("the rotation's numbers do not stand together in the text"))
}

fn listed_numbers(reading: &Reading) -> Option<Vec<f64>> {
    if reading.is_worked_out() {
        return None;
    }
    if let Form::Wxyz | Form::Xyzw = reading.form {
        let length =
            reading.notes.iter().find_map(|note| if let Note::Length(length) = note { Some(*length) } else { None });
        return Some(reading.rotation.wxyz().map(|component| component * length.unwrap_or(1.0)).to_vec());
    }
    let (listing, euler, unit) = (reading.form.euler_listing(reading.convention)?, reading.euler?, reading.unit?);
    let signed = |(direction, place): (Direction, usize)| match direction {
        Direction::Plus(_) => euler.angles[place].in_unit(unit),
        Direction::Minus(_) => -euler.angles[place].in_unit(unit),
    };
    Some(listing.directions().into_iter().zip(listing.places()).map(signed).collect())
}
