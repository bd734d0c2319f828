//! What words mean to the reader, in any letter case.

use super::fields::{Label, Section};
use crate::rotation::{AngleUnit, Axis};

pub(super) fn is_one_of(word: &str, choices: &[&str]) -> bool {
    choices.iter().any(|choice| choice.eq_ignore_ascii_case(word))
}

fn has_stem(word: &str, stems: &[&str]) -> bool {
    let holds =
        |stem: &&str| word.as_bytes().windows(stem.len()).any(|part| part.eq_ignore_ascii_case(stem.as_bytes()));
    stems.iter().any(holds)
}

pub(super) fn unit_word(word: &str) -> Option<AngleUnit> {
    if is_one_of(word, &["deg", "degs", "degree", "degrees"]) {
        Some(AngleUnit::Degrees)
    } else if is_one_of(word, &["rad", "rads", "radian", "radians"]) {
        Some(AngleUnit::Radians)
    } else {
        None
    }
}

/// Splits the unit off a name such as `hpr_deg` or `yaw_rad`.
pub(super) fn without_unit(word: &str) -> (&str, Option<AngleUnit>) {
    match word.rsplit_once('_').map(|(name, suffix)| (name, unit_word(suffix))) {
        Some((name, Some(unit))) => (name, Some(unit)),
        _ => (word, None),
    }
}

/// What the numbers under a heading are.
pub(super) fn section(word: &str) -> Option<Section> {
    const OTHER: [&str; 9] = ["covariance", "veloc", "accel", "scale", "hint", "twist", "angular", "linear", "gyro"];
    if has_stem(word, &OTHER) || is_one_of(word, &["shape", "size", "children", "point", "inertia", "rgba", "color"]) {
        Some(Section::Other)
    } else if has_stem(word, &["stamp"]) || is_one_of(word, &["time", "t", "sec", "secs", "nsecs", "nanosec", "seq"]) {
        Some(Section::Stamp)
    } else if has_stem(word, &["position", "translat", "location"])
        || is_one_of(word, &["pos", "loc", "origin", "tvec"])
    {
        Some(Section::Position)
    } else if has_stem(word, &["rotat", "orient", "quat", "euler", "matrix", "attitude", "angles"])
        || is_one_of(word, &["q", "rot", "ori", "mat", "basis", "dcm", "elements"])
    {
        Some(Section::Rotation)
    } else {
        None
    }
}

/// The label of a number or a vector.
pub(super) fn label(word: &str) -> Option<Label> {
    const LABELS: [(&[&str], Label); 13] = [
        (&["w", "real", "scalar", "q0"], Label::W),
        (&["x", "i", "x_axis", "xaxis"], Label::Along(Axis::X)),
        (&["y", "j", "y_axis", "yaxis"], Label::Along(Axis::Y)),
        (&["z", "k", "z_axis", "zaxis"], Label::Along(Axis::Z)),
        (&["o", "w_axis"], Label::Origin),
        (&["h", "head"], Label::Head),
        (&["yaw", "heading"], Label::Yaw),
        (&["p", "pitch"], Label::Pitch),
        (&["r", "roll", "bank"], Label::Roll),
        (&["angle", "by"], Label::Angle),
        (&["axis", "about", "around"], Label::Axis),
        (&["imaginary", "imag"], Label::Imaginary),
        (&["from"], Label::From),
    ];
    if let &[b'm' | b'M' | b'r' | b'R' | b'e', row @ b'0'..=b'4', column @ b'0'..=b'4'] = word.as_bytes() {
        return Some(Label::Entry(row - b'0', column - b'0'));
    }
    let word = word.strip_prefix('_').unwrap_or(word);
    LABELS.iter().find(|(words, _)| is_one_of(word, words)).map(|&(_, label)| label)
}

/// The labels that an abbreviation such as `rpy` gives to the numbers after it.
pub(super) fn label_list(word: &str) -> Option<[Label; 3]> {
    if is_one_of(word, &["rpy", "roll-pitch-yaw", "roll_pitch_yaw", "rollpitchyaw"]) {
        Some([Label::Roll, Label::Pitch, Label::Yaw])
    } else if is_one_of(word, &["ypr", "yaw-pitch-roll", "yaw_pitch_roll", "yawpitchroll"]) {
        Some([Label::Yaw, Label::Pitch, Label::Roll])
    } else if is_one_of(word, &["pyr", "pitch_yaw_roll", "pitchyawroll"]) {
        Some([Label::Pitch, Label::Yaw, Label::Roll])
    } else {
        None
    }
}

/// A heading and a label in one word, such as `qx`, `quatW` or `position_z`.
pub(super) fn headed_label(word: &str) -> Option<(Section, Label)> {
    let (heading, letter) = word.split_at_checked(word.len().checked_sub(1)?)?;
    let label = label(letter).filter(|label| matches!(label, Label::W | Label::Along(_)))?;
    if !is_one_of(letter, &["w", "x", "y", "z"]) {
        return None;
    }
    let is_marked_off = heading.ends_with('_') || letter.starts_with(char::is_uppercase) || heading.len() <= 4;
    match heading.trim_end_matches('_') {
        heading if is_one_of(heading, &["t", "p"]) => Some((Section::Position, label)),
        heading if is_one_of(heading, &["r"]) => Some((Section::Rotation, label)),
        // `MATRIX` ends in an X, and is no label.
        heading => section(heading).filter(|_| is_marked_off).map(|section| (section, label)),
    }
}
