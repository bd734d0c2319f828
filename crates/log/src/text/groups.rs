//! Groups columns whose names differ in one part only, such as `qw`, `qx`, `qy` and `qz`, and infers what they hold.

use std::collections::HashMap;

use trackball_rotation::{Convention, Form};
use trackball_rotation_text::shared_words as vocabulary;

use super::cell_format::MIN_NUMBERS;
use super::names::{self, has_one_of, is_rotation_word};
use crate::units::AngleScale;

/// Columns with one of these words hold no orientation.
#[rustfmt::skip]
const NOT_ATTITUDE_WORDS: &[&str] = &[
    "covariance", "cov", "variance", "var", "std", "sigma", "err", "error", "accuracy",
    "rate", "rates", "speed", "vel", "velocity", "acc", "accel", "acceleration", "gyro", "gyr", "mag",
    "delta", "reset", "dot", "bias",
];

/// Columns with one of these hold an orientation, but not the body's own.
const AUXILIARY_WORDS: &[&str] =
    &["des", "desired", "sp", "setpoint", "cmd", "command", "demand", "gimbal", "target", "goal", "ref", "reference"];

const MATRIX_WORDS: &[&str] = &["r", "m", "c", "t", "dcm", "mat", "pose"];

/// Like the words for a rotation, these words do not identify an owner.
#[rustfmt::skip]
const NEUTRAL_WORDS: &[&str] = &[
    "pose", "field", "element", "transform", "global", "dcm", "mat", "axis", "vector", "columns", "intrinsic", "extrinsic",
    "rpy", "ypr", "pyr",
];

/// Maximum number of columns examined. Motion-capture tables with many markers are wide.
const MAX_COLUMNS: usize = 5000;

/// What a group holds according to its names, and in which columns.
#[derive(Clone)]
pub struct RotationCandidate {
    pub content: Content,
    /// At least three columns, in the order that `content` implies.
    pub columns: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The numbers of this form.
    Form(Form),
    /// Pitch, yaw and roll, whose axes and signs depend on the convention.
    PitchYawRoll,
    /// The components of a quaternion or a matrix, in an unknown order.
    SomeComponents,
    /// Three angles, in an unknown order.
    SomeAngles,
}

/// What a column is within its group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    W,
    X,
    Y,
    Z,
    Head,
    Yaw,
    Pitch,
    Roll,
    /// 2 for `q[2]` or `q2`, and 12 for `r12` or `m[1][2]`.
    Index(u32),
}

impl Part {
    fn from_word(word: &str) -> Option<Self> {
        use vocabulary::{ALONG_X, ALONG_Y, ALONG_Z, HEAD, PITCH, ROLL, SCALAR, YAW};
        const LISTS: [(&[&str], Part); 11] = [
            (SCALAR, Part::W),
            (ALONG_X, Part::X),
            (ALONG_Y, Part::Y),
            (ALONG_Z, Part::Z),
            (HEAD, Part::Head),
            (YAW, Part::Yaw),
            (PITCH, Part::Pitch),
            (ROLL, Part::Roll),
            // Not in the shared vocabulary, because in pasted text these may be an axis's spherical angles.
            (&["psi"], Part::Yaw),
            (&["theta"], Part::Pitch),
            (&["phi"], Part::Roll),
        ];
        LISTS.iter().find(|(words, _)| words.contains(&word)).map(|&(_, part)| part)
    }

    /// Removes the part from a name's words, leaving the words that are shared with the group.
    fn take_from(words: &mut Vec<String>) -> Option<Self> {
        let is_letter = |word: &String| word.len() == 1 && Self::from_word(word).is_some();
        let letter_at = words.iter().rposition(is_letter);
        // In `Roll (x)` the word is the part. In `head_qx` and `head x` the letter is, and the word is the owner.
        let follows_rotation = letter_at.is_some_and(|at| at > 0 && is_rotation_word(&words[at - 1]));
        let is_whole_part = |word: &String| match Self::from_word(word) {
            Some(Self::Head) => letter_at.is_none(),
            part => part.is_some() && word.len() > 1,
        };
        if !follows_rotation && let Some(at) = words.iter().rposition(is_whole_part) {
            let part = Self::from_word(&words.remove(at));
            words.retain(|word| !is_letter(word));
            return part;
        }
        let indices_at = words.iter().rposition(|word| word.parse::<u8>().is_err()).map_or(0, |last| last + 1);
        match letter_at {
            Some(at) => Self::from_word(&words.remove(at)),
            None => words.split_off(indices_at).concat().parse().ok().map(Self::Index),
        }
    }
}

#[derive(Clone, Copy)]
struct Member {
    part: Part,
    column: usize,
}

pub struct Group {
    /// The words that the column names share.
    words: Vec<String>,
    members: Vec<Member>,
}

/// The groups among a log's names that hold a rotation.
pub fn of(names: &[String]) -> Vec<Group> {
    if names.len() < MIN_NUMBERS {
        return Vec::new();
    }
    let holds = |group: &Group| group.members.len() >= MIN_NUMBERS && !group.candidates().is_empty();
    let mut groups = gathered(names, |name| name.to_owned());
    groups.retain(holds);
    // An unrecognised unit in only one name keeps that column out of its group, so retry without brackets.
    if groups.is_empty() && names.iter().any(|name| name.contains(['(', '['])) {
        groups = gathered(names, names::without_brackets);
        groups.retain(holds);
    }
    groups
}

fn gathered(names: &[String], trimmed: impl Fn(&str) -> String) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut index_of_words = HashMap::new();
    for (column, name) in names.iter().enumerate().take(MAX_COLUMNS) {
        if has_one_of(&names::words(name), NOT_ATTITUDE_WORDS) || names::is_rate(name) {
            continue;
        }
        let mut words = names::words(&trimmed(name));
        // A drone's log has a `compass_heading` beside its `pitch` and `roll`.
        words.retain(|word| AngleScale::from_word(word).is_none() && word != "compass");
        let Some(part) = Part::take_from(&mut words) else { continue };
        let index = *index_of_words.entry(words.clone()).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Group { words, members: Vec::new() });
        }
        groups[index].members.push(Member { part, column });
    }
    groups
}

/// Whether some of these column names make up a rotation.
pub fn names_a_rotation(names: &[String]) -> bool {
    !of(names).is_empty()
}

/// Whether a word, such as `pitch` or `qx`, names one number of a rotation.
pub fn names_a_part(name: &str) -> bool {
    Part::take_from(&mut names::words(name)).is_some()
}

impl Group {
    /// The convention that one of the shared words names.
    pub fn convention(&self) -> Option<Convention> {
        self.words.iter().find_map(|word| word.parse().ok())
    }

    /// The Trackball form that the last one or two shared words name.
    pub fn form(&self) -> Option<Form> {
        let words: Vec<&str> =
            self.words.iter().map(String::as_str).filter(|word| word.parse::<Convention>().is_err()).collect();
        let last_two = words[words.len().saturating_sub(2)..].join("-");
        let form = match last_two.parse() {
            Ok(form) => form,
            Err(_) => words.last()?.parse().ok()?,
        };
        // Other tools use these words too, with a looser meaning.
        match form {
            Form::Quaternion | Form::Identity => None,
            Form::Euler if self.convention().is_none() => None,
            form => Some(form),
        }
    }

    pub fn is_auxiliary(&self) -> bool {
        self.has(AUXILIARY_WORDS)
    }

    /// The substring of a column name that identifies the owner, such as `Wand` or `/imu`. May be empty.
    pub fn owner(&self, name: &str, content: Content) -> String {
        let is_neutral = |at: usize| {
            let word = self.words[at].as_str();
            let is_form = word.parse::<Form>().is_ok() || format!("intrinsic-{word}").parse::<Form>().is_ok();
            // A last word such as `r`, `d` or `body` can belong to the rotation's name instead of naming a body
            // or sensor: `r11`, `RX`, and PX4's `q_d[0]` and `roll_body`.
            let is_last_and_neutral = at + 1 == self.words.len()
                && match word {
                    "r" => true,
                    "d" => at > 0 && self.words[at - 1] == "q",
                    "body" => content == Content::PitchYawRoll,
                    _ => content == Content::Form(Form::Matrix) && MATRIX_WORDS.contains(&word),
                };
            let is_listed = is_rotation_word(word) || NEUTRAL_WORDS.contains(&word);
            is_listed || is_form || is_last_and_neutral || word.parse::<Convention>().is_ok()
        };
        let mut ranged_words = names::words_with_ranges(name).into_iter();
        let mut ranges = Vec::new();
        for (at, word) in self.words.iter().enumerate() {
            let range = ranged_words.find(|(_, other)| other == word);
            ranges.extend(range.filter(|_| !is_neutral(at)).map(|(range, _)| range));
        }
        let (Some(first), Some(last)) = (ranges.first(), ranges.last()) else { return String::new() };
        let start = if &name[..first.start] == "/" { 0 } else { first.start };
        let closes_index = name[last.end..].starts_with(']') && name[start..last.end].contains('[');
        name[start..last.end + usize::from(closes_index)].to_owned()
    }

    /// For each repetition of the group's names, the ways in which its columns may form a rotation.
    pub fn candidates(&self) -> Vec<Vec<RotationCandidate>> {
        let scalars: Vec<usize> = self.columns_of(Part::W).collect();
        let repeats = self.repeats();
        let is_even = repeats.iter().all(|repeat| repeat.members.len() == repeats[0].members.len());
        if is_even || scalars.is_empty() {
            return repeats.iter().filter_map(|repeat| Some(vec![repeat.candidate()?])).collect();
        }
        // In `x y z w x y z`, one of the two vectors is a position.
        let part_at: HashMap<usize, Part> = self.members.iter().map(|member| (member.column, member.part)).collect();
        let around = |w: usize| {
            let is_vector_at = |x: usize| {
                [x, x + 1, x + 2].map(|column| part_at.get(&column)) == [Part::X, Part::Y, Part::Z].each_ref().map(Some)
            };
            let starts = [w.checked_sub(3), Some(w + 1)].into_iter().flatten().filter(|&x| is_vector_at(x));
            let mut mappings: Vec<Vec<usize>> = starts.map(|x| vec![w, x, x + 1, x + 2]).collect();
            if mappings.is_empty() {
                let nearest = |part| self.columns_of(part).min_by_key(|column| column.abs_diff(w));
                mappings.extend(
                    [Some(w), nearest(Part::X), nearest(Part::Y), nearest(Part::Z)].into_iter().collect::<Option<_>>(),
                );
            }
            mappings
                .into_iter()
                .map(|columns| RotationCandidate { content: Content::Form(Form::Wxyz), columns })
                .collect()
        };
        scalars.into_iter().map(around).filter(|mappings: &Vec<RotationCandidate>| !mappings.is_empty()).collect()
    }

    /// The first column of each part makes one group, the second another, and so on.
    fn repeats(&self) -> Vec<Self> {
        let mut repeats: Vec<Self> = Vec::new();
        let mut counts: HashMap<Part, usize> = HashMap::new();
        for &member in &self.members {
            let count = counts.entry(member.part).or_default();
            if *count == repeats.len() {
                repeats.push(Self { words: self.words.clone(), members: Vec::new() });
            }
            repeats[*count].members.push(member);
            *count += 1;
        }
        repeats
    }

    /// The group must have no repeated part.
    fn candidate(&self) -> Option<RotationCandidate> {
        use Part::{Head, Pitch, Roll, W, X, Y, Yaw, Z};
        let candidate = |content, columns| Some(RotationCandidate { content, columns });
        let is_rotation = self.is_rotation() || self.words.last().is_some_and(|word| word == "r");
        if let Some(columns) = self.columns(&[W, X, Y, Z]) {
            candidate(Content::Form(Form::Wxyz), columns)
        } else if let Some(columns) = self.columns(&[Head, Pitch, Roll]) {
            candidate(Content::Form(Form::Hpr), columns)
        } else if let Some(columns) = self.columns(&[Pitch, Yaw, Roll]) {
            candidate(Content::PitchYawRoll, columns)
        } else if let Some(numbered) = self.numbered_candidate() {
            Some(numbered)
        } else if self.form() == Some(Form::RotationVector) && self.numbered_columns().is_empty() {
            candidate(Content::Form(Form::RotationVector), self.columns(&[X, Y, Z])?)
        } else if is_rotation && !self.has(vocabulary::QUATERNION) {
            candidate(Content::SomeAngles, self.columns(&[X, Y, Z])?)
        } else {
            None
        }
    }

    /// What the group's numbered columns, such as `q0` to `q3`, hold.
    fn numbered_candidate(&self) -> Option<RotationCandidate> {
        let candidate = |content, columns| Some(RotationCandidate { content, columns });
        let columns = self.numbered_columns();
        if let Some(form) = self.form()
            && columns.len() >= 3
        {
            return candidate(Content::Form(form), columns);
        }
        let angles = |pitch, yaw, roll| candidate(Content::PitchYawRoll, vec![pitch, yaw, roll]);
        let counts_from_zero = self.members.iter().any(|member| member.part == Part::Index(0));
        match *columns.as_slice() {
            [roll, pitch, yaw] if self.has(vocabulary::ROLL_PITCH_YAW) => angles(pitch, yaw, roll),
            [yaw, pitch, roll] if self.has(vocabulary::YAW_PITCH_ROLL) => angles(pitch, yaw, roll),
            [pitch, yaw, roll] if self.has(vocabulary::PITCH_YAW_ROLL) => angles(pitch, yaw, roll),
            [_, _, _] if self.is_rotation() && !self.has(vocabulary::QUATERNION) => {
                candidate(Content::SomeAngles, columns)
            }
            // By convention, q0 is the scalar.
            [_, _, _, _] if self.has(&["q"]) && counts_from_zero => candidate(Content::Form(Form::Wxyz), columns),
            [_, _, _, _] if self.is_rotation() => candidate(Content::SomeComponents, columns),
            _ if matches!(columns.len(), 9 | 12 | 16) && (self.is_rotation() || self.has(MATRIX_WORDS)) => {
                candidate(Content::Form(Form::Matrix), columns)
            }
            _ => None,
        }
    }

    fn is_rotation(&self) -> bool {
        self.words.iter().any(|word| is_rotation_word(word))
    }

    fn has(&self, choices: &[&str]) -> bool {
        has_one_of(&self.words, choices)
    }

    /// The columns that have an index, in the order of that index.
    fn numbered_columns(&self) -> Vec<usize> {
        let mut numbered = Vec::new();
        for member in &self.members {
            if let Part::Index(index) = member.part {
                numbered.push((index, member.column));
            }
        }
        numbered.sort_unstable();
        numbered.into_iter().map(|(_, column)| column).collect()
    }

    fn columns_of(&self, part: Part) -> impl Iterator<Item = usize> {
        self.members.iter().filter(move |member| member.part == part).map(|member| member.column)
    }

    /// The columns of these parts, if the group has them all.
    fn columns(&self, parts: &[Part]) -> Option<Vec<usize>> {
        parts.iter().map(|&part| self.columns_of(part).next()).collect()
    }
}
