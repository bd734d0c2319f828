//! Matching of single words, in any letter case.

use trackball_rotation::AngleUnit;

use crate::shared_words as shared;

pub(super) fn is_one_of(word: &str, choices: &[&str]) -> bool {
    choices.iter().any(|choice| choice.eq_ignore_ascii_case(word))
}

pub(super) fn unit_word(word: &str) -> Option<AngleUnit> {
    if is_one_of(word, shared::DEGREES) {
        Some(AngleUnit::Degrees)
    } else if is_one_of(word, shared::RADIANS) {
        Some(AngleUnit::Radians)
    } else {
        None
    }
}
