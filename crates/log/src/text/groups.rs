//! Gathers the columns whose names differ in one part only, such as `qw`, `qx`, `qy` and `qz`, and says what they hold.

use std::collections::HashMap;

use trackball_rotation::{Convention, Form};
use trackball_rotation_text::shared_words as vocabulary;

use super::names::{self, has_one_of, is_rotation_word};
use super::table::MIN_NUMBERS;
use crate::units::AngleScale;

/// Columns with one of these words hold no orientation.
#[rustfmt::skip]
const NOT_ATTITUDE_WORDS: &[&str] = &[
    "covariance", "cov", "variance", "var", "std", "sigma", "err", "error", "accuracy",
    "rate", "rates", "speed", "vel", "velocity", "acc", "accel", "acceleration", "gyro", "gyr", "mag",
    "delta", "reset", "dot", "bias",
];

/// Columns with one of these hold an orientation, but not the body's own.
const ASIDE_WORDS: &[&str] =
    &["des", "desired", "sp", "setpoint", "cmd", "command", "demand", "gimbal", "target", "goal", "ref", "reference"];

const MATRIX_WORDS: &[&str] = &["r", "m", "c", "t", "dcm", "mat", "pose"];

/// Like the words for a rotation, these do not say whose it is.
#[rustfmt::skip]
const NEUTRAL_WORDS: &[&str] = &[
    "pose", "field", "element", "transform", "global", "dcm", "mat", "axis", "vector", "columns", "intrinsic", "extrinsic",
    "rpy", "ypr", "pyr",
];

/// A table of many markers is wide, but further columns than this are not looked at.
const MAX_COLUMNS: usize = 5000;

/// What a group's names say that it holds, and in which columns.
#[derive(Clone)]
pub struct Holding {
    pub content: Content,
    /// The columns, in the order that the content says. There are at least three.
    pub columns: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The numbers of this form.
    Form(Form),
    /// Pitch, yaw and roll, whose axes and signs depend on the convention.
    PitchYawRoll,
    /// The components of a quaternion or a matrix, in an order that is left open.
    SomeComponents,
    /// Three angles, in an order that is left open.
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
    /// It is 2 for `q[2]` or `q2`, and 12 for `r12` or `m[1][2]`.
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
            // In pasted text these may be an axis's spherical angles.
            (&["psi"], Part::Yaw),
            (&["theta"], Part::Pitch),
            (&["phi"], Part::Roll),
        ];
        LISTS.iter().find(|(words, _)| words.contains(&word)).map(|&(_, part)| part)
    }

    /// Takes the part out of a name's words, and leaves those that it shares with its group.
    fn take_from(words: &mut Vec<String>) -> Option<Self> {
        let is_letter = |word: &String| word.len() == 1 && Self::from_word(word).is_some();
        let letter_at = words.iter().rposition(is_letter);
        // In `Roll (x)` the word counts. In `head_qx` and `head x` it is whose rotation the letter is a part of.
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
    /// The words that its names share.
    words: Vec<String>,
    members: Vec<Member>,
}

/// The groups among a log's names that hold a rotation.
pub fn of(names: &[String]) -> Vec<Group> {
    if names.len() < MIN_NUMBERS {
        return Vec::new();
    }
    let holds = |group: &Group| group.members.len() >= MIN_NUMBERS && !group.holdings().is_empty();
    let mut groups = gathered(names, |name| name.to_owned());
    groups.retain(holds);
    // A unit that we do not know, in one name alone, has kept that out of its group.
    if groups.is_empty() && names.iter().any(|name| name.contains(['(', '['])) {
        groups = gathered(names, names::without_brackets);
        groups.retain(holds);
    }
    groups
}

fn gathered(names: &[String], trimmed: impl Fn(&str) -> String) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut place_of_words = HashMap::new();
    for (column, name) in names.iter().enumerate().take(MAX_COLUMNS) {
        if has_one_of(&names::words(name), NOT_ATTITUDE_WORDS) || names::is_rate(name) {
            continue;
        }
        let mut words = names::words(&trimmed(name));
        // A drone's log has a `compass_heading` beside its `pitch` and `roll`.
        words.retain(|word| AngleScale::from_word(word).is_none() && word != "compass");
        let Some(part) = Part::take_from(&mut words) else { continue };
        let place = *place_of_words.entry(words.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Group { words, members: Vec::new() });
        }
        groups[place].members.push(Member { part, column });
    }
    groups
}

/// Whether some of these names are those of a rotation's numbers.
pub fn names_a_rotation(names: &[String]) -> bool {
    !of(names).is_empty()
}

/// Whether a word, such as `pitch` or `qx`, names one number of a rotation.
pub fn names_a_part(name: &str) -> bool {
    Part::take_from(&mut names::words(name)).is_some()
}

impl Group {
    /// The convention that one of its words names.
    pub fn convention(&self) -> Option<Convention> {
        self.words.iter().find_map(|word| word.parse().ok())
    }

    /// The form of ours that its last word, or its last two, name.
    pub fn form(&self) -> Option<Form> {
        let words: Vec<&str> =
            self.words.iter().map(String::as_str).filter(|word| word.parse::<Convention>().is_err()).collect();
        let last_two = words[words.len().saturating_sub(2)..].join("-");
        let form = match last_two.parse() {
            Ok(form) => form,
            Err(_) => words.last()?.parse().ok()?,
        };
        // Other tools use these words too, and mean less by them than we do.
        match form {
            Form::Quaternion | Form::Identity => None,
            Form::Euler if self.convention().is_none() => None,
            form => Some(form),
        }
    }

    pub fn is_aside(&self) -> bool {
        self.has(ASIDE_WORDS)
    }

    /// The stretch of one of its names that says whose rotation it is, such as `Wand` or `/imu`. It may be empty.
    pub fn owner(&self, name: &str, content: Content) -> String {
        let is_neutral = |at: usize| {
            let word = self.words[at].as_str();
            let is_form = word.parse::<Form>().is_ok() || format!("intrinsic-{word}").parse::<Form>().is_ok();
            // These are neutral only in `r11`, `RX`, and PX4's `q_d[0]` and `roll_body`.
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
        let mut placed = names::placed_words(name).into_iter();
        let mut places = Vec::new();
        for (at, word) in self.words.iter().enumerate() {
            let place = placed.find(|(_, other)| other == word);
            places.extend(place.filter(|_| !is_neutral(at)).map(|(place, _)| place));
        }
        let (Some(first), Some(last)) = (places.first(), places.last()) else { return String::new() };
        let start = if &name[..first.start] == "/" { 0 } else { first.start };
        let closes_index = name[last.end..].starts_with(']') && name[start..last.end].contains('[');
        name[start..last.end + usize::from(closes_index)].to_owned()
    }

    /// What it holds: for each time that its names are repeated, the ways in which they may belong together.
    pub fn holdings(&self) -> Vec<Vec<Holding>> {
        let scalars: Vec<usize> = self.columns_of(Part::W).collect();
        let repeats = self.repeats();
        let is_even = repeats.iter().all(|repeat| repeat.members.len() == repeats[0].members.len());
        if is_even || scalars.is_empty() {
            return repeats.iter().filter_map(|repeat| Some(vec![repeat.holding()?])).collect();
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
            mappings.into_iter().map(|columns| Holding { content: Content::Form(Form::Wxyz), columns }).collect()
        };
        scalars.into_iter().map(around).filter(|mappings: &Vec<Holding>| !mappings.is_empty()).collect()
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

    /// No part may come twice.
    fn holding(&self) -> Option<Holding> {
        use Part::{Head, Pitch, Roll, W, X, Y, Yaw, Z};
        let holding = |content, columns| Some(Holding { content, columns });
        let is_rotation = self.is_rotation() || self.words.last().is_some_and(|word| word == "r");
        if let Some(columns) = self.columns(&[W, X, Y, Z]) {
            holding(Content::Form(Form::Wxyz), columns)
        } else if let Some(columns) = self.columns(&[Head, Pitch, Roll]) {
            holding(Content::Form(Form::Hpr), columns)
        } else if let Some(columns) = self.columns(&[Pitch, Yaw, Roll]) {
            holding(Content::PitchYawRoll, columns)
        } else if let Some(numbered) = self.numbered_holding() {
            Some(numbered)
        } else if self.form() == Some(Form::RotationVector) && self.numbered_columns().is_empty() {
            holding(Content::Form(Form::RotationVector), self.columns(&[X, Y, Z])?)
        } else if is_rotation && !self.has(vocabulary::QUATERNION) {
            holding(Content::SomeAngles, self.columns(&[X, Y, Z])?)
        } else {
            None
        }
    }

    /// What its numbered columns, such as `q0` to `q3`, hold.
    fn numbered_holding(&self) -> Option<Holding> {
        let holding = |content, columns| Some(Holding { content, columns });
        let columns = self.numbered_columns();
        if let Some(form) = self.form()
            && columns.len() >= 3
        {
            return holding(Content::Form(form), columns);
        }
        let angles = |pitch, yaw, roll| holding(Content::PitchYawRoll, vec![pitch, yaw, roll]);
        let counts_from_zero = self.members.iter().any(|member| member.part == Part::Index(0));
        match *columns.as_slice() {
            [roll, pitch, yaw] if self.has(vocabulary::ROLL_PITCH_YAW) => angles(pitch, yaw, roll),
            [yaw, pitch, roll] if self.has(vocabulary::YAW_PITCH_ROLL) => angles(pitch, yaw, roll),
            [pitch, yaw, roll] if self.has(vocabulary::PITCH_YAW_ROLL) => angles(pitch, yaw, roll),
            [_, _, _] if self.is_rotation() && !self.has(vocabulary::QUATERNION) => {
                holding(Content::SomeAngles, columns)
            }
            // Whoever counts a quaternion's parts from q0 puts the scalar there.
            [_, _, _, _] if self.has(&["q"]) && counts_from_zero => holding(Content::Form(Form::Wxyz), columns),
            [_, _, _, _] if self.is_rotation() => holding(Content::SomeComponents, columns),
            _ if matches!(columns.len(), 9 | 12 | 16) && (self.is_rotation() || self.has(MATRIX_WORDS)) => {
                holding(Content::Form(Form::Matrix), columns)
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

    /// The columns of these parts, if it has them all.
    fn columns(&self, parts: &[Part]) -> Option<Vec<usize>> {
        parts.iter().map(|&part| self.columns_of(part).next()).collect()
    }
}
