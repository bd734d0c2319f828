//! Gathers the columns whose names differ in one part only, such as `qw`, `qx`, `qy` and `qz`, and says what they hold.

use trackball_viewer::rotation::{AngleUnit, Convention, Form};

use super::names::{self, ROTATION_WORDS, angle_unit, has_one_of};

/// Columns with one of these words hold something else than the attitude.
#[rustfmt::skip]
const NOT_ATTITUDE_WORDS: &[&str] = &[
    "covariance", "cov", "variance", "var", "std", "sigma", "err", "error", "accuracy",
    "rate", "speed", "vel", "velocity", "acc", "accel", "acceleration", "gyro", "gyr", "mag",
    "delta", "reset", "dot", "bias", "des", "desired", "sp", "setpoint",
];

const MATRIX_WORDS: &[&str] = &["r", "m", "c", "t", "dcm", "mat", "pose"];
const QUATERNION_WORDS: &[&str] = &["q", "quat", "quaternion"];

/// Each name is compared with every group so far, so further columns than this are not looked at.
const MAX_COLUMNS: usize = 2000;

/// What a group's names say that it holds, and in which columns.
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
#[derive(Clone, Copy, PartialEq, Eq)]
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
        match word {
            "w" | "real" | "scalar" => Some(Self::W),
            "x" | "i" => Some(Self::X),
            "y" | "j" => Some(Self::Y),
            "z" | "k" => Some(Self::Z),
            "head" => Some(Self::Head),
            "yaw" | "heading" | "psi" => Some(Self::Yaw),
            "pitch" | "theta" => Some(Self::Pitch),
            "roll" | "bank" | "phi" => Some(Self::Roll),
            _ => None,
        }
    }

    /// Takes the part out of a name's words, and leaves those that it shares with its group.
    fn take_from(words: &mut Vec<String>) -> Option<Self> {
        let is_part = |word: &String| Self::from_word(word).is_some();
        let is_letter = |word: &String| is_part(word) && word.len() == 1;
        // In `Roll (x)` the word counts, and the letter does not.
        let whole_word_at = words.iter().rposition(|word| is_part(word) && !is_letter(word));
        if let Some(at) = whole_word_at.or_else(|| words.iter().rposition(is_letter)) {
            let part = Self::from_word(&words.remove(at));
            words.retain(|word| !is_letter(word));
            return part;
        }
        let indices_at = words.iter().rposition(|word| word.parse::<u8>().is_err()).map_or(0, |last| last + 1);
        let index = words.split_off(indices_at).concat().parse().ok()?;
        Some(Self::Index(index))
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
    /// The first unit that its names show.
    pub unit: Option<AngleUnit>,
    members: Vec<Member>,
}

/// The groups among a log's names.
pub fn of(names: &[String]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (column, name) in names.iter().enumerate().take(MAX_COLUMNS) {
        let mut words = names::words(name);
        let unit = words.iter().find_map(|word| angle_unit(word));
        words.retain(|word| angle_unit(word).is_none());
        let Some(part) = Part::take_from(&mut words) else { continue };
        let member = Member { part, column };
        match groups.iter_mut().find(|group| group.words == words) {
            Some(group) => {
                group.unit = group.unit.or(unit);
                group.members.push(member);
            }
            None => groups.push(Group { words, unit, members: vec![member] }),
        }
    }
    groups
}

/// Whether some of these names are those of a rotation's numbers.
pub fn names_a_rotation(names: &[String]) -> bool {
    of(names).iter().any(|group| group.holding().is_some())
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

    /// What it holds, if that is a rotation.
    pub fn holding(&self) -> Option<Holding> {
        use Part::{Head, Pitch, Roll, W, X, Y, Yaw, Z};
        let holding = |content, columns| Some(Holding { content, columns });
        if self.has(NOT_ATTITUDE_WORDS) {
            None
        } else if let Some(columns) = self.columns(&[W, X, Y, Z]) {
            holding(Content::Form(Form::Wxyz), columns)
        } else if let Some(columns) = self.columns(&[Head, Pitch, Roll]) {
            holding(Content::Form(Form::Hpr), columns)
        } else if let Some(columns) = self.columns(&[Pitch, Yaw, Roll]) {
            holding(Content::PitchYawRoll, columns)
        } else if let Some(numbered) = self.numbered_holding() {
            Some(numbered)
        } else if self.form() == Some(Form::RotationVector) && self.numbered_columns().is_empty() {
            holding(Content::Form(Form::RotationVector), self.columns(&[X, Y, Z])?)
        } else if self.has(ROTATION_WORDS) && !self.has(QUATERNION_WORDS) {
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
        let is_rotation = self.has(ROTATION_WORDS);
        let counts_from_zero = self.members.iter().any(|member| member.part == Part::Index(0));
        match *columns.as_slice() {
            [roll, pitch, yaw] if self.has(&["rpy"]) => holding(Content::PitchYawRoll, vec![pitch, yaw, roll]),
            [yaw, pitch, roll] if self.has(&["ypr"]) => holding(Content::PitchYawRoll, vec![pitch, yaw, roll]),
            [_, _, _] if is_rotation => holding(Content::SomeAngles, columns),
            // Whoever counts a quaternion's parts from q0 puts the scalar there.
            [_, _, _, _] if self.has(&["q"]) && counts_from_zero => holding(Content::Form(Form::Wxyz), columns),
            [_, _, _, _] if is_rotation => holding(Content::SomeComponents, columns),
            _ if matches!(columns.len(), 9 | 12 | 16) && (is_rotation || self.has(MATRIX_WORDS)) => {
                holding(Content::Form(Form::Matrix), columns)
            }
            _ => None,
        }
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

    /// The columns of these parts, if it has them all.
    ///
    /// A part may come twice, as in `x y z w x y z`. Then the one meant is that which closely follows the first
    /// part's column, or else the nearest to it.
    fn columns(&self, parts: &[Part]) -> Option<Vec<usize>> {
        let columns_of =
            |part: Part| self.members.iter().filter(move |member| member.part == part).map(|member| member.column);
        let anchor = columns_of(*parts.first()?).next()?;
        let closely_following = anchor..anchor + parts.len();
        let mut columns = Vec::new();
        for &part in parts {
            let following = columns_of(part).find(|column| closely_following.contains(column));
            let nearest = columns_of(part).min_by_key(|column| column.abs_diff(anchor));
            columns.push(following.or(nearest)?);
        }
        Some(columns)
    }
}
