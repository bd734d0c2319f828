//! Extracts a rotation's numbers in their written order, for a user who says that the text's labels are wrong.

use trackball_rotation::{Direction, Form};

use super::lexer::{self, Token};
use super::reading::{Note, ReadError, Reading};

/// Relative tolerance for matching a parsed number to its token in the text.
const TOLERANCE: f64 = 1e-9;

pub(super) fn numbers_as_written(text: &str, reading: &Reading) -> Result<Vec<f64>, ReadError> {
    let listed = listed_numbers(reading).ok_or_else(|| {
        ReadError::malformed(
            "only a quaternion or three angles, with no product or inverse, can be read as bare numbers",
        )
    })?;
    let value = |token: &Token<'_>| if let Token::Number(quantity) = token { Some(quantity.value) } else { None };
    let in_text: Vec<f64> = lexer::lex(text)?.tokens.iter().filter_map(value).collect();
    let sorted = |numbers: &[f64]| {
        let mut sorted = numbers.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted
    };
    let sorted_listed = sorted(&listed);
    let matches_listed = |run: &&[f64]| {
        sorted(run).iter().zip(&sorted_listed).all(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(1.0))
    };
    // The last match wins: a position usually precedes its rotation, and may begin with the same numbers.
    let run = in_text.windows(listed.len()).rfind(matches_listed);
    run.map(<[f64]>::to_vec)
        .ok_or_else(|| ReadError::malformed("the rotation's numbers are not next to each other in the text"))
}

fn listed_numbers(reading: &Reading) -> Option<Vec<f64>> {
    if reading.is_computed() {
        return None;
    }
    if let Form::Wxyz | Form::Xyzw = reading.form {
        let length =
            reading.notes.iter().find_map(|note| if let Note::Length(length) = note { Some(*length) } else { None });
        return Some(reading.rotation.wxyz().map(|component| component * length.unwrap_or(1.0)).to_vec());
    }
    let (listing, euler, unit) = (reading.form.euler_listing(reading.convention)?, reading.euler?, reading.unit?);
    let signed = |(direction, index): (Direction, usize)| match direction {
        Direction::Plus(_) => euler.angles[index].in_unit(unit),
        Direction::Minus(_) => -euler.angles[index].in_unit(unit),
    };
    Some(listing.directions().into_iter().zip(listing.places()).map(signed).collect())
}
