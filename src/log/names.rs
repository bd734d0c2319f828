//! What the words in one column's name mean.

use trackball_viewer::rotation::AngleUnit;

use super::time::TimeUnit;

#[rustfmt::skip]
pub const ROTATION_WORDS: &[&str] = &[
    "q", "quat", "quaternion", "orientation", "ori", "rotation", "rot", "attitude", "att", "euler", "angle", "angles",
];

const TIME_WORDS: &[&str] =
    &["time", "timestamp", "timestamps", "times", "stamp", "datetime", "zeit", "temps", "tiempo", "elapsed"];

/// A name with one of these words is a step, a time zone or a component, whatever else it says.
const NOT_TIME_WORDS: &[&str] = &["delta", "dt", "diff", "zone", "x", "y", "z", "w"];

/// A name's words in lower case: `poseQuatW [rad]` gives pose, quat, w and rad.
pub fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut before = ' ';
    for letter in name.replace('°', " deg ").chars() {
        let is_new_capital = letter.is_uppercase() && before.is_lowercase();
        let is_edge_of_digits = letter.is_ascii_digit() != before.is_ascii_digit();
        if is_new_capital || is_edge_of_digits || !letter.is_alphanumeric() {
            push_word(&mut words, std::mem::take(&mut word));
        }
        if letter.is_alphanumeric() {
            word.extend(letter.to_lowercase());
        }
        before = letter;
    }
    push_word(&mut words, word);
    words
}

/// Adds a word, unless it is empty. `qw` and `quatx` are two words each.
fn push_word(words: &mut Vec<String>, word: String) {
    if let Some(stem) = word.strip_suffix(['w', 'x', 'y', 'z'])
        && ROTATION_WORDS.contains(&stem)
    {
        words.push(stem.to_owned());
        words.push(word[stem.len()..].to_owned());
    } else if !word.is_empty() {
        words.push(word);
    }
}

pub fn has_one_of(words: &[String], choices: &[&str]) -> bool {
    words.iter().any(|word| choices.contains(&word.as_str()))
}

/// The unit that a lower-case word names.
pub fn angle_unit(word: &str) -> Option<AngleUnit> {
    match word {
        "deg" | "degs" | "degree" | "degrees" | "º" => Some(AngleUnit::Degrees),
        "rad" | "rads" | "radian" | "radians" => Some(AngleUnit::Radians),
        _ => None,
    }
}

/// Whether a text is nothing but a unit of angle or of time.
pub fn is_unit(text: &str) -> bool {
    let words = words(text);
    let [word] = words.as_slice() else { return false };
    angle_unit(word).is_some() || TimeUnit::from_word(word).is_some()
}

/// What a name says of a column of times.
pub struct TimeName {
    pub rank: TimeRank,
    pub unit: Option<TimeUnit>,
}

/// How well a name suits the log's time, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimeRank {
    /// It is a ROS message's own stamp, which is nearer to the measurement than the time of its arrival.
    HeaderStamp,
    /// It has a word for time.
    Named,
    /// It is only a unit, such as `ms`.
    UnitOnly,
}

/// Reads a name as that of a column of times, if it can be one.
pub fn as_time(name: &str) -> Option<TimeName> {
    let words = words(name);
    let has = |choices: &[&str]| has_one_of(&words, choices);
    if has(NOT_TIME_WORDS) {
        return None;
    }
    let unit = words.iter().rev().find_map(|word| TimeUnit::from_word(word));
    let is_one_word = words.len() == 1;
    let is_abbreviated = matches!(words.first()?.as_str(), "t" | "ts") && (is_one_word || unit.is_some());
    let rank = if has(&["header"]) && has(&["stamp"]) {
        TimeRank::HeaderStamp
    } else if has(TIME_WORDS) || is_abbreviated {
        TimeRank::Named
    } else if is_one_word && unit.is_some() {
        TimeRank::UnitOnly
    } else {
        return None;
    };
    Some(TimeName { rank, unit })
}
