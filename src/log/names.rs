//! What the names of a log's columns mean.

use trackball_viewer::rotation::{AngleUnit, Convention, Form};

use super::time::TimeUnit;

/// Columns with one of these words hold something else than the attitude.
const NOT_ATTITUDE: &[&str] = &[
    "covariance",
    "cov",
    "variance",
    "var",
    "std",
    "sigma",
    "err",
    "error",
    "accuracy",
    "rate",
    "speed",
    "vel",
    "velocity",
    "acc",
    "accel",
    "acceleration",
    "gyro",
    "gyr",
    "mag",
    "delta",
    "reset",
    "dot",
    "bias",
    "des",
    "desired",
    "sp",
    "setpoint",
];

const ROTATION_WORDS: &[&str] = &[
    "q",
    "quat",
    "quaternion",
    "orientation",
    "ori",
    "rotation",
    "rot",
    "attitude",
    "att",
    "euler",
    "angle",
    "angles",
];

/// A name's words in lower case: `poseQuatW [rad]` gives pose, quat, w and rad.
pub fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut before = ' ';
    for letter in name.replace('°', " deg ").chars() {
        let begins =
            (letter.is_uppercase() && before.is_lowercase()) || letter.is_ascii_digit() != before.is_ascii_digit();
        if begins || !letter.is_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
        before = letter;
    }
    // `qw` and `quatx` are two words each.
    let parted = |word: String| match word.strip_suffix(['w', 'x', 'y', 'z']) {
        Some(stem) if ROTATION_WORDS.contains(&stem) => vec![stem.to_owned(), word[stem.len()..].to_owned()],
        _ => vec![word],
    };
    words.into_iter().filter(|word| !word.is_empty()).flat_map(parted).collect()
}

fn angle_unit(word: &str) -> Option<AngleUnit> {
    match word {
        "deg" | "degs" | "degree" | "degrees" | "º" => Some(AngleUnit::Degrees),
        "rad" | "rads" | "radian" | "radians" => Some(AngleUnit::Radians),
        _ => None,
    }
}

pub fn is_unit(text: &str) -> bool {
    matches!(words(text).as_slice(), [word] if angle_unit(word).is_some() || TimeUnit::from_word(word).is_some())
}

/// Whether a row under the header gives its columns' units.
pub fn are_units(cells: &[String]) -> bool {
    cells.iter().any(|cell| is_unit(cell) || matches!(cell.trim_matches(['(', ')', '[', ']']), "-" | "m"))
}

/// What a column is within its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    W,
    X,
    Y,
    Z,
    Head,
    Yaw,
    Pitch,
    Roll,
    /// From `q[2]` or `q2`; from `r12` or `m[1][2]` it is 12.
    Index(u32),
}

fn part(word: &str) -> Option<Part> {
    Some(match word {
        "w" | "real" | "scalar" => Part::W,
        "x" | "i" => Part::X,
        "y" | "j" => Part::Y,
        "z" | "k" => Part::Z,
        "head" => Part::Head,
        "yaw" | "heading" | "psi" => Part::Yaw,
        "pitch" | "theta" => Part::Pitch,
        "roll" | "bank" | "phi" => Part::Roll,
        _ => return None,
    })
}

/// Columns whose names differ in one part only.
#[derive(Debug)]
pub struct Group {
    pub words: Vec<String>,
    pub unit: Option<AngleUnit>,
    /// Each with its column.
    pub parts: Vec<(Part, usize)>,
}

/// What a group's names say that it holds. The columns are in the order of the form.
#[derive(Debug, PartialEq)]
pub enum Holding {
    Known(Form, Vec<usize>),
    /// Four numbers of a quaternion, in an order that the names leave open.
    SomeQuaternion(Vec<usize>),
    PitchYawRoll(Vec<usize>),
    SomeAngles(Vec<usize>),
}

pub fn groups(names: &[String]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (column, name) in names.iter().enumerate().take(2000) {
        let mut words = words(name);
        let unit = words.iter().find_map(|word| angle_unit(word));
        words.retain(|word| angle_unit(word).is_none());
        // In `Roll (x)` the word counts, and the letter does not.
        let named = words.iter().rposition(|word| word.len() > 1 && part(word).is_some());
        let part = match named.or(words.iter().rposition(|word| part(word).is_some())) {
            Some(at) => part(&words.remove(at)),
            None => {
                let digits = words
                    .split_off(words.iter().rposition(|word| word.parse::<u8>().is_err()).map_or(0, |last| last + 1));
                digits.concat().parse().ok().map(Part::Index)
            }
        };
        words.retain(|word| self::part(word).is_none() || word.len() > 1);
        match (part, groups.iter_mut().find(|group| group.words == words)) {
            (None, _) => {}
            (Some(part), Some(group)) => (group.unit, _) = (group.unit.or(unit), group.parts.push((part, column))),
            (Some(part), None) => groups.push(Group { words, unit, parts: vec![(part, column)] }),
        }
    }
    groups
}

impl Group {
    fn has(&self, choices: &[&str]) -> bool {
        self.words.iter().any(|word| choices.contains(&word.as_str()))
    }

    pub fn is_rotation(&self) -> bool {
        self.holding().is_some()
    }

    pub fn convention(&self) -> Option<Convention> {
        self.words.iter().find_map(|word| word.parse().ok())
    }

    /// Whether it is named by a form of ours, whose angles are degrees unless marked.
    pub fn form(&self) -> Option<Form> {
        let words: Vec<&str> =
            self.words.iter().map(String::as_str).filter(|word| word.parse::<Convention>().is_err()).collect();
        let last_two = words[words.len().saturating_sub(2)..].join("-");
        let form = last_two.parse().ok().or_else(|| words.last()?.parse().ok());
        form.filter(|form| {
            !matches!(form, Form::Quaternion | Form::Identity) && (*form != Form::Euler || self.convention().is_some())
        })
    }

    /// The columns of these parts. Of two with one name, the one nearer to the first part's is meant.
    fn columns(&self, wanted: &[Part]) -> Option<Vec<usize>> {
        let all = |wanted: Part| self.parts.iter().filter(move |(part, _)| *part == wanted).map(|&(_, column)| column);
        let anchor = all(*wanted.first()?).next()?;
        let after_anchor = |part| all(part).find(|column| (anchor..anchor + wanted.len()).contains(column));
        wanted
            .iter()
            .map(|&part| after_anchor(part).or(all(part).min_by_key(|column| column.abs_diff(anchor))))
            .collect()
    }

    pub fn holding(&self) -> Option<Holding> {
        use Part::*;
        let mut indexed: Vec<(u32, usize)> = self
            .parts
            .iter()
            .filter_map(|&(part, column)| if let Index(i) = part { Some((i, column)) } else { None })
            .collect();
        indexed.sort_unstable();
        let first_index = indexed.first().map(|&(index, _)| index);
        let indexed: Vec<usize> = indexed.into_iter().map(|(_, column)| column).collect();
        let (is_rotation, xyz) = (self.has(ROTATION_WORDS), self.columns(&[X, Y, Z]));
        let reordered = |order: [usize; 3]| order.map(|place| indexed[place]).to_vec();

        Some(match (self.form(), indexed.len()) {
            _ if self.has(NOT_ATTITUDE) => return None,
            _ if let Some(columns) = self.columns(&[W, X, Y, Z]) => Holding::Known(Form::Wxyz, columns),
            _ if let Some(columns) = self.columns(&[Head, Pitch, Roll]) => Holding::Known(Form::Hpr, columns),
            _ if let Some(columns) = self.columns(&[Pitch, Yaw, Roll]) => Holding::PitchYawRoll(columns),
            (Some(Form::RotationVector), 0) => Holding::Known(Form::RotationVector, xyz?),
            (Some(form), 3..) => Holding::Known(form, indexed),
            (_, 9 | 12 | 16) if is_rotation || self.has(&["r", "m", "c", "t", "dcm", "mat", "pose"]) => {
                Holding::Known(Form::Matrix, indexed)
            }
            // Whoever counts a quaternion's parts from q0 puts the scalar there.
            (_, 4) if self.has(&["q"]) && first_index == Some(0) => Holding::Known(Form::Wxyz, indexed),
            (_, 4) if is_rotation => Holding::SomeQuaternion(indexed),
            (_, 3) if self.has(&["rpy"]) => Holding::PitchYawRoll(reordered([1, 2, 0])),
            (_, 3) if self.has(&["ypr"]) => Holding::PitchYawRoll(reordered([1, 0, 2])),
            (_, 3) if is_rotation => Holding::SomeAngles(indexed),
            _ if is_rotation && !self.has(&["q", "quat", "quaternion"]) => Holding::SomeAngles(xyz?),
            _ => return None,
        })
    }
}

/// How well a name suits the time column, the best lowest, and the unit that it shows.
pub fn time_column(name: &str) -> Option<(u8, Option<TimeUnit>)> {
    let words = words(name);
    let has = |choices: &[&str]| words.iter().any(|word| choices.contains(&word.as_str()));
    let unit = words.iter().rev().find_map(|word| TimeUnit::from_word(word));
    let rank = match words.first()?.as_str() {
        _ if has(&["delta", "dt", "diff", "zone", "x", "y", "z", "w"]) => return None,
        _ if has(&["header"]) && has(&["stamp"]) => 0,
        _ if has(&[
            "time",
            "timestamp",
            "timestamps",
            "times",
            "stamp",
            "datetime",
            "zeit",
            "temps",
            "tiempo",
            "elapsed",
        ]) =>
        {
            1
        }
        "t" | "ts" if words.len() == 1 || unit.is_some() => 1,
        _ if words.len() == 1 && unit.is_some() => 2,
        _ => return None,
    };
    Some((rank, unit))
}
