//! The reader's results: how a text was read, what was repaired, and why a text was rejected.

use std::fmt;
use std::ops::Range;

use trackball_rotation::internal::truncated;
use trackball_rotation::{
    AngleUnit, Convention, Direction, EulerAngles, Form, LengthUnit, RigidTransform, Rotation, RotationError,
};

use super::look_at::LookAt;
use super::mapping::form_title;

/// For a length this close to 1, a note gives the difference from 1, which four decimals would hide.
const NEARLY_UNIT: f64 = 1e-3;

/// A note writes lengths outside this range with an exponent.
const PLAIN_LENGTHS: Range<f64> = 1e-3..1e6;

/// One way to read a text. Its [`Display`](fmt::Display) describes the reading, as in `xyzw, from ROS`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The rotation, in the axes of [`convention`](Self::convention).
    pub rotation: Rotation,
    /// The form that the numbers were read in.
    pub form: Form,
    /// The unit of the angles, if the form has any.
    pub unit: Option<AngleUnit>,
    /// The angles as they were written, if they were Euler angles. They need not be canonical.
    pub euler: Option<EulerAngles>,
    /// The convention of the tool that printed the text; else the reader's; else the default.
    pub convention: Convention,
    /// The convention that the text itself shows. If `None`, the text names no axes and `convention` is an assumption.
    pub stated_convention: Option<Convention>,
    /// The translation given with the rotation, in the same axes.
    pub translation: Option<[f64; 3]>,
    /// That translation's unit, if the text names one or its tool has one.
    pub length_unit: Option<LengthUnit>,
    /// The tool that printed the text, if it was recognised.
    pub tool: Option<&'static str>,
    /// What tells this reading from the text's others, where the form, the unit and the tool do not.
    pub detail: Option<String>,
    /// What was repaired, assumed or left out.
    pub notes: Vec<Note>,
    /// What the text aims at, if it gives its rotation that way.
    #[doc(hidden)]
    pub look_at: Option<Box<LookAt>>,
}

impl Reading {
    /// The same orientation in OpenGL's axes.
    pub fn in_opengl(&self) -> Rotation {
        self.convention.convert(self.rotation, Convention::OpenGl)
    }

    /// The convention whose axes the text implies: its tool's, or OpenGL's for head, pitch and roll. Otherwise `None`.
    pub fn named_axes(&self) -> Option<Convention> {
        let is_opengl_angles = self.form == Form::Hpr && self.convention == Convention::OpenGl;
        self.stated_convention.or(is_opengl_angles.then_some(Convention::OpenGl))
    }

    /// The rotation with its translation, which is zero if the text has none.
    pub fn transform(&self) -> RigidTransform {
        RigidTransform::new(self.rotation, self.translation.unwrap_or_default())
    }

    /// Whether the rotation is a product, an inverse or a look-at, and so differs from the numbers written in the text.
    pub(crate) fn is_computed(&self) -> bool {
        self.notes.iter().any(|note| matches!(note, Note::Inverted | Note::Multiplied | Note::Aimed { .. }))
    }

    pub(super) fn set_translation(&mut self, translation: [f64; 3]) {
        self.notes.retain(|note| !matches!(note, Note::Translation(_)));
        self.translation = Some(translation);
        if translation != [0.0; 3] {
            self.notes.push(Note::Translation(translation));
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.look_at {
            Some(_) => f.write_str("a look-at rotation")?,
            None => f.write_str(&form_title(self.form, self.convention))?,
        }
        match self.unit {
            Some(AngleUnit::Degrees) => f.write_str(" in degrees")?,
            Some(AngleUnit::Radians) => f.write_str(" in radians")?,
            None => {}
        }
        if let Some(tool) = self.tool {
            write!(f, ", from {tool}")?;
        }
        if let Some(detail) = &self.detail {
            write!(f, ", {detail}")?;
        }
        Ok(())
    }
}

/// Something about a reading that its user should know.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The quaternion had this length, and was normalised.
    Length(f64),
    /// The matrix's entries were up to this far from those of the nearest rotation.
    Drift(f64),
    /// The matrix's columns had these lengths.
    Scale([f64; 3]),
    /// This translation was left out.
    Translation([f64; 3]),
    /// Nothing said whether the matrix was listed by rows or by columns.
    RowsAssumed,
    /// A 4 × 4 had its translation in the last row, so it was transposed.
    Transposed,
    /// Commas between digits were read as decimal separators.
    DecimalCommas,
    /// Three other numbers were ignored, because no label marks them as the translation.
    UnnamedVector,
    /// The text is a product or a sequence of rotations, which were multiplied together.
    Multiplied,
    /// The text takes the inverse of its numbers.
    Inverted,
    /// Nothing said whether later rotations are about the fixed axes or the moving ones.
    FixedAxesAssumed,
    /// The numbers are the arguments of an unknown function, and were read in the reader's form.
    UnknownCall,
    /// The rotation maps world coordinates to camera coordinates, so the camera's orientation is its inverse.
    WorldToCamera,
    /// An argument was computed in one unit, but its function takes the other. It is read as the function would read it.
    WrongUnit {
        /// The argument's value.
        value: f64,
        /// The unit that the function takes.
        expected: AngleUnit,
    },
    /// Only some of the text's numbers fit the reader's form, and the rest of the text was not read.
    RestIgnored,
    /// The text gives a direction or a point to look at.
    Aimed {
        /// The body axis that is aimed.
        front: Direction,
        /// The position from which a point is looked at. A direction needs none.
        from: Option<[f64; 3]>,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length(length) if (length - 1.0).abs() < NEARLY_UNIT => {
                write!(f, "the quaternion's length was {:.1e} off 1; it is normalised", (length - 1.0).abs())
            }
            Self::Length(length) if PLAIN_LENGTHS.contains(&length) => {
                write!(f, "the quaternion's length was {length:.4}; it is normalised")
            }
            Self::Length(length) => write!(f, "the quaternion's length was {length:.3e}; it is normalised"),
            Self::Drift(drift) => write!(f, "the matrix was up to {drift:.1e} off a rotation; the nearest is used"),
            Self::Scale([x, y, z]) => {
                write!(f, "the matrix was scaled by ({x:.4}, {y:.4}, {z:.4}); the nearest rotation is used")
            }
            Self::Translation([x, y, z]) => write!(f, "the translation ({x}, {y}, {z}) is left out"),
            Self::RowsAssumed => f.write_str("a bare matrix is read by rows; write matrix-columns: for columns"),
            Self::Transposed => f.write_str("the translation was in the last row, so the matrix is transposed"),
            Self::DecimalCommas => f.write_str("commas are read as decimal marks"),
            Self::UnnamedVector => {
                f.write_str("three other numbers are left out; write translation: before them if they are one")
            }
            Self::Multiplied => f.write_str("its turns are multiplied into one"),
            Self::Inverted => f.write_str("the text applies an inverse"),
            Self::FixedAxesAssumed => {
                f.write_str("each turn is about the fixed axes; write \"about the new y\" for the body's own")
            }
            Self::WrongUnit { value, expected } => {
                let [given, taken] =
                    if expected == AngleUnit::Degrees { ["radians", "degrees"] } else { ["degrees", "radians"] };
                write!(
                    f,
                    "the angle {value:.4} is computed in {given}, but the code takes it as {taken}; this is probably a bug"
                )
            }
            Self::RestIgnored => {
                f.write_str("only the numbers that fit the form are read, and the rest of the text is ignored")
            }
            Self::Aimed { front, from: None } => write!(f, "the local {front} axis is aimed in that direction"),
            Self::Aimed { front, from: Some([x, y, z]) } => {
                write!(f, "the local {front} axis is aimed at that point, from ({x}, {y}, {z})")
            }
            Self::UnknownCall => f.write_str("the function is unknown; its arguments are read as the rotation"),
            Self::WorldToCamera => {
                f.write_str("the rotation maps world to camera coordinates; the camera's orientation is its inverse")
            }
        }
    }
}

/// Why a text gave no single rotation.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The text is longer than [`Reader::MAX_TEXT_BYTES`](super::Reader::MAX_TEXT_BYTES).
    #[error("the text is longer than 1 MB, the limit for one rotation")]
    TooLong,
    /// The text has no numbers.
    #[error("no rotation found; write one like \"hpr: 30 0 0\" or \"wxyz: 1 0 0 0\"")]
    NoNumbers,
    /// The text has too many or too few numbers.
    #[error("{subject} takes {expected} numbers, but {found} {} found", if *.found == 1 { "was" } else { "were" })]
    #[non_exhaustive]
    Count {
        /// The form, or "a rotation".
        subject: String,
        /// The counts that are accepted.
        expected: &'static str,
        /// The count that was found.
        found: usize,
    },
    /// The text's labels, signs or units are inconsistent. The message gives the details.
    #[error("{0}")]
    Malformed(String),
    /// The numbers were parsed, but are not a valid rotation.
    #[error(transparent)]
    NoRotation(#[from] RotationError),
    /// The numbers are further from a rotation than rounding or a scale explains. The message says how far, and where.
    #[error("{0}")]
    FarFromRotation(String),
    /// The text can be read in each of these ways.
    #[error("the text has several readings: {}", listed(.0))]
    Ambiguous(Vec<Reading>),
}

impl ReadError {
    pub(super) fn count(subject: impl ToString, expected: &'static str, found: usize) -> Self {
        Self::Count { subject: subject.to_string(), expected, found }
    }

    pub(super) fn malformed(cause: impl Into<String>) -> Self {
        Self::Malformed(cause.into())
    }

    pub(super) fn not_a_number(text: &str) -> Self {
        Self::Malformed(format!("\"{}\" is not a number", truncated(text)))
    }
}

fn listed(readings: &[Reading]) -> String {
    readings.iter().map(Reading::to_string).collect::<Vec<_>>().join("; ")
}
