//! What the user says of a log, and the choices that are offered where that is not enough.

use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation};

use super::time::TimeUnit;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub form: Option<Form>,
    /// The rotation's columns, by name or by number from 1. The time's may come before them.
    pub columns: Vec<String>,
    /// A rate that gives the rows even times, in place of any that they have.
    pub rate_hz: Option<f64>,
    pub convention: Option<Convention>,
    pub unit: Option<AngleUnit>,
    pub time_unit: Option<TimeUnit>,
    /// How the sensor is turned on the body, in the log's convention.
    pub mount: Option<Rotation>,
    /// Whether the form, columns and units apply only if the log does not show its own.
    pub is_fallback: bool,
}

impl Options {
    /// The options for a log that this one is compared with.
    ///
    /// They apply only if it cannot be read without them, and the mount never does.
    pub fn for_second_log(&self) -> Self {
        Self { is_fallback: true, mount: None, ..self.clone() }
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
