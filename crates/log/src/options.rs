//! What the user says of a log, and the choices that are offered where that is not enough.

use trackball_rotation::{AngleUnit, Convention, Form, Rotation};

use super::compare::AlignmentOptions;
use super::data::LogMetadata;
use super::time::DateOrder;
use super::units::{AngleScale, TimeUnit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub stream: Option<String>,
    pub form: Option<Form>,
    /// The rotation's columns, by name or by number from 1. The time's may come before them, and a minus negates one.
    pub columns: Vec<String>,
    /// A rate that gives the rows even times, in place of any that they have.
    pub rate_hz: Option<f64>,
    pub convention: Option<Convention>,
    pub unit: Option<AngleUnit>,
    /// This is the unit of the angles whose names have none that we know. It counts for more than `unit`.
    pub angle_scale: Option<AngleScale>,
    pub time_unit: Option<TimeUnit>,
    pub date_order: Option<DateOrder>,
    /// How the sensor is turned on the body, in the log's convention.
    pub mount: Option<Rotation>,
    /// The convention of the log that this one is compared with.
    pub second_convention: Option<Convention>,
    pub second_stream: Option<String>,
    /// How that log is lined up with this one.
    pub lining_up: AlignmentOptions,
    pub role: Role,
}

/// Which log of a comparison is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    First,
    /// The options were given for the first log, whose file named this convention.
    Second { firsts_own: Option<Convention> },
}

impl Options {
    /// The options for a log that is compared with the one that these have read.
    ///
    /// They apply only if it cannot be read without them, and the mount never does.
    pub fn for_second_log(&self, first: &LogMetadata) -> Self {
        Self { role: Role::Second { firsts_own: first.own_convention }, mount: None, ..self.clone() }
    }

    /// The convention of a log whose file names `own`.
    ///
    /// A second log keeps its own, unless the user has overruled the very same one in the first.
    pub(super) fn convention_of(&self, own: Option<Convention>) -> Option<Convention> {
        match self.role {
            Role::First => self.convention.or(own),
            Role::Second { firsts_own } if own == firsts_own => self.second_convention.or(self.convention).or(own),
            Role::Second { .. } => self.second_convention.or(own).or(self.convention),
        }
    }
}

/// One way to read an ambiguous log.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub description: String,
    /// The options that settle on it.
    pub options: Options,
    /// What must be added to the command line to get those options.
    pub flags: String,
}

impl Choice {
    /// Whether these options read a log in this way, however they line it up with another.
    pub fn flags_lead_to(&self, options: &Options) -> bool {
        Options { lining_up: self.options.lining_up.clone(), ..options.clone() } == self.options
    }

    /// Joins it with an answer to the question that it leads to.
    pub(super) fn followed_by(&self, answer: Self) -> Self {
        // A stream within a stream has a name for both.
        if self.options.stream.is_some() && self.options.stream != answer.options.stream {
            return answer;
        }
        Self {
            description: format!("{}; {}", self.description, answer.description),
            flags: format!("{} {}", self.flags, answer.flags),
            options: answer.options,
        }
    }
}
