//! A second log, which is compared with the log on the timeline.

use std::sync::Arc;

use trackball_io::files;
use trackball_io::job::{Cancelled, Progress};
use trackball_io::text::shell_line;
use trackball_log::{AlignmentOptions, Comparison, Log, Part};
use trackball_rotation::{AngleUnit, Convention, Form, Rotation};

use super::LogFile;

#[derive(Clone)]
pub struct SecondLog {
    pub name: String,
    pub comparison: Arc<Comparison>,
    /// The log as it was read, with no mounting rotation removed.
    pub file: LogFile,
    /// The log that the comparison uses, with the mounting rotation removed if there is one.
    pub(super) log: Arc<Log>,
    /// Whether the sensor's mounting rotation has been removed from `log`.
    is_unmounted: bool,
}

impl SecondLog {
    /// Compares the log in `file` with `first`. `mount` is a mounting rotation to remove from the second log, given in
    /// that log's convention.
    pub fn new(
        file: LogFile,
        conventions: [Convention; 2],
        first: &Log,
        mount: Option<Rotation>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let mut log = file.log.clone();
        if let Some(mount) = mount {
            Arc::make_mut(&mut log).rotate_body(mount.inverse());
        }
        let name = match log.about.stream_name() {
            Some(stream) => format!("{stream} of {}", files::name_of(&file.path)),
            None => files::name_of(&file.path),
        };
        let [convention, own] = conventions;
        let comparison =
            Comparison::with_progress(first, convention, &log, own, &file.options.alignment_options, progress)?;
        Ok(Self { name, comparison: Arc::new(comparison), file, log, is_unmounted: mount.is_some() })
    }

    pub fn wanted(&self) -> &AlignmentOptions {
        &self.file.options.alignment_options
    }

    /// Returns the command-line options that reproduce this alignment. `taken_out` is the mounting rotation that has
    /// already been removed from the first log.
    pub fn options_line(&self, taken_out: Rotation) -> String {
        let alignment = &self.comparison.alignment;
        let of_second = if self.is_unmounted { taken_out } else { Rotation::IDENTITY };
        let mount = alignment.mount().map(|fitted| of_second.inverse() * fitted * taken_out);
        let mut words = Vec::new();
        for (option, turn) in [("--world", alignment.world()), ("--mount", mount)] {
            if let Some(turn) = turn.filter(|turn| turn.angle().degrees() > 0.0) {
                words.push(option.to_owned());
                words.extend(Form::Wxyz.text(turn, Convention::default(), AngleUnit::Degrees));
            }
        }
        if let Some(offset_s) = alignment.offset_s()
            && (self.wanted().fits(Part::Clock) || self.wanted().offset_s.is_some())
        {
            words.extend(["--offset".to_owned(), offset_s.to_string()]);
        }
        shell_line(&words)
    }
}
