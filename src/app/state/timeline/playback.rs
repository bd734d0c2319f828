//! Playback of a log, either from a file or from a live stream.

use std::path::PathBuf;
use std::sync::Arc;

use trackball_io::job::{Cancelled, Progress};
use trackball_log::{Choice, Log, LogMetadata, Options, Part, Quantity, Row, Series};
use trackball_rotation::{Convention, Rotation};

use super::plots::{PlotInputs, PlotTask, Plots, PlottedLog};
use super::source::SourceSettings;
use super::{SecondLog, Skip, Span, Transport};
use crate::state::settings::Layer;
use crate::state::{Scheme, Setting};

#[derive(Clone, Debug)]
pub enum LogAction {
    Open(Box<LogFile>),
    /// Adds a second log for comparison. It is drawn as a ghost: a translucent copy of the model.
    Compare(Box<LogFile>),
    /// Like `Compare`, after the first log has been read in another way. It changes neither the plot nor the axes.
    KeepComparing(Box<LogFile>),
    /// Aligns the two logs by estimating the given parts of their difference, such as the clock offset.
    Align(Vec<Part>),
    StopComparing,
    /// Accepts the current interpretation of an ambiguous log, and closes the list of alternatives.
    KeepReading,
    /// Sets the convention that the log's rotations are expressed in.
    SetConvention(Convention),
    SetSecondConvention(Convention),
    /// Toggles whether the sensor's mounting rotation is removed from the samples.
    SwitchMount,
    /// Sets the mounting rotation to remove from the samples.
    SetMount(Option<Rotation>),
    /// Zeroes the log: rotations are then shown relative to the attitude at the cursor.
    Zero,
    Unzero,
    /// Zooms the plot to this time range.
    ZoomTo(Span),
}

/// A log that has been read from a file.
#[derive(Clone, Debug)]
pub struct LogFile {
    pub path: PathBuf,
    pub options: Options,
    pub log: Arc<Log>,
    /// The possible interpretations, if the file is ambiguous. `log` was read with the one whose options equal
    /// `options`.
    pub choices: Vec<Choice>,
}

/// A sensor's mounting rotation, which is removed from a log's samples.
#[derive(Clone, Copy)]
enum Mount {
    /// The known mounting rotation of the dataset that the log comes from.
    OfSensor(Rotation),
    Given(Rotation),
}

#[derive(Clone)]
pub struct Playback {
    name: String,
    log: Arc<Log>,
    /// The convention that the log's rotations are expressed in.
    convention: Convention,
    /// Whether the log or the user has stated `convention`. If not, it is only assumed.
    has_named_axes: bool,
    /// The attitude that is shown as the identity, if the user has set one.
    zero: Option<Rotation>,
    mount: Option<Mount>,
    second_log: Option<SecondLog>,
    choices: Vec<Choice>,
    chosen: Option<usize>,
    pub(super) plots: Plots,
    zoomed_span: Option<Span>,
    pub(super) source_settings: SourceSettings,
}

impl Playback {
    /// Applies an action to this log. `Open` and `ZoomTo` are ignored here, because the timeline handles them.
    pub(in crate::state) fn apply(
        &mut self,
        action: LogAction,
        cursor_s: f64,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let mut second =
            self.second_log.as_ref().map(|second| (second.file.clone(), second.comparison.other_convention));
        match action {
            LogAction::Compare(file) => {
                // A first log whose convention is only assumed adopts the one that the second states.
                if !self.has_named_axes() {
                    self.adopt_convention(file.log.about.convention);
                }
                return self.apply(LogAction::KeepComparing(file), cursor_s, progress);
            }
            LogAction::KeepComparing(file) => {
                let convention = file.log.about.convention.unwrap_or(self.convention);
                second = Some((*file, convention));
            }
            LogAction::Align(parts) => {
                self.want_alignment(parts);
                second = self.second_log.as_ref().map(|log| (log.file.clone(), log.comparison.other_convention));
            }
            LogAction::StopComparing => second = None,
            LogAction::SetConvention(convention) => {
                // A second log that had the same convention changes too.
                if let Some((_, own)) = second.as_mut().filter(|(_, own)| *own == self.convention) {
                    *own = convention;
                }
                self.set_convention(convention);
            }
            LogAction::SetSecondConvention(convention) => second = second.map(|(file, _)| (file, convention)),
            LogAction::SwitchMount => self.switch_mount(),
            LogAction::SetMount(mount) => self.replace_mount(mount.map(Mount::Given)),
            LogAction::Open(_) | LogAction::ZoomTo(_) => return Ok(()),
            LogAction::KeepReading | LogAction::Zero | LogAction::Unzero => {
                self.apply_without_comparing(&action, cursor_s);
                return Ok(());
            }
        }
        self.second_log =
            second.map(|(file, convention)| self.compared_with(file, convention, progress)).transpose()?;
        self.plots.mark_stale();
        Ok(())
    }

    fn apply_without_comparing(&mut self, action: &LogAction, cursor_s: f64) {
        match action {
            LogAction::Zero => {
                let logged = self.log.rotation_at(cursor_s);
                self.zero = logged.map(|logged| self.convention.convert(logged, Convention::OpenGl));
            }
            LogAction::Unzero => self.zero = None,
            _ => self.keep_reading(),
        }
    }

    /// The second log that there will be once these edits are applied.
    pub(in crate::state) fn second_log_after<'a>(&'a self, edits: &'a [(LogAction, f64)]) -> Option<&'a LogFile> {
        let present = self.second_log.as_ref().map(|second_log| &second_log.file);
        edits.iter().fold(present, |second_log, (action, _)| match action {
            LogAction::Compare(file) | LogAction::KeepComparing(file) => Some(file),
            LogAction::StopComparing => None,
            _ => second_log,
        })
    }

    /// The number of rows in the second log that these edits would compare.
    pub(in crate::state) fn compared_rows(&self, edits: &[(LogAction, f64)]) -> usize {
        self.second_log_after(edits).map_or(0, |file| file.log.len())
    }

    /// Whether both play the same samples.
    pub(in crate::state) fn has_log_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.log, &other.log)
    }

    /// Takes the result of editing an earlier copy of this playback. What the user has done since stays.
    pub(super) fn replace_with(&mut self, mut edited: Self) {
        edited.take_view_of(self);
        if edited.named_axes() == self.named_axes() {
            edited.source_settings.layer = self.source_settings.layer.clone();
        }
        *self = edited;
    }

    pub(super) fn new(name: String, log: Arc<Log>) -> Self {
        let mut playback = Self {
            name,
            convention: log.about.assumed_convention(),
            has_named_axes: log.about.convention.is_some(),
            log,
            zero: None,
            mount: None,
            second_log: None,
            choices: Vec::new(),
            chosen: None,
            plots: Plots::default(),
            zoomed_span: None,
            source_settings: SourceSettings { transport: Transport::for_log(), layer: Layer::default() },
        };
        playback.source_settings.layer = Layer::new(Setting::for_convention(playback.convention));
        playback
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    pub fn convention(&self) -> Convention {
        self.convention
    }

    pub fn is_zeroed(&self) -> bool {
        self.zero.is_some()
    }

    pub fn is_sensor_mount_corrected(&self) -> bool {
        matches!(self.mount, Some(Mount::OfSensor(_)))
    }

    /// Returns the sensor's mounting rotation that is removed from the samples, in the log's convention.
    pub fn mount(&self) -> Option<Rotation> {
        self.mount.map(|(Mount::OfSensor(mount) | Mount::Given(mount))| mount)
    }

    /// Returns the sensor's attitude at `time_s` as it was recorded, before the mounting rotation was removed.
    pub fn logged_at(&self, time_s: f64) -> Option<Rotation> {
        Some(self.log.rotation_at(time_s)? * self.mount().unwrap_or_default())
    }

    /// Whether the log's convention was stated by the log or the user, rather than assumed.
    pub fn has_named_axes(&self) -> bool {
        self.has_named_axes
    }

    /// Returns the log's convention, or `None` if it is only assumed.
    pub fn named_axes(&self) -> Option<Convention> {
        self.has_named_axes.then_some(self.convention)
    }

    pub fn second_log(&self) -> Option<&SecondLog> {
        self.second_log.as_ref()
    }

    /// Returns the possible interpretations of an ambiguous log. Empty once the user has accepted one.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// Returns the index in [`Self::choices`] of the interpretation in use.
    pub fn chosen(&self) -> Option<usize> {
        self.chosen
    }

    /// Returns the plot's curves. Angles are in degrees.
    pub fn series(&self) -> &[Series] {
        self.plots.series()
    }

    /// Returns the second log's curves, which are drawn over the first log's. Empty for plots of the error between
    /// them.
    pub fn second_series(&self) -> &[Series] {
        self.plots.second_series()
    }

    /// Returns the plotted time range, or `None` if the user has not zoomed.
    pub fn zoomed_span(&self) -> Option<Span> {
        self.zoomed_span
    }

    pub fn orientation_at(&self, time_s: f64) -> Option<Rotation> {
        Some(self.plotted().orientation(self.log.rotation_at(time_s)?))
    }

    pub fn second_log_at(&self, time_s: f64) -> Option<Rotation> {
        let second_log = self.second_log.as_ref()?;
        Some(self.plotted().orientation(second_log.comparison.second_at(&self.log, &second_log.log, time_s)?))
    }

    fn plotted(&self) -> PlottedLog<'_> {
        let comparison = self.second_log.as_ref().map(|second_log| &*second_log.comparison);
        PlottedLog { log: &self.log, convention: self.convention, zero: self.zero, comparison }
    }

    pub(super) fn span(&self) -> Option<Span> {
        Some(Span { start_s: *self.log.times_s.first()?, end_s: *self.log.times_s.last()? })
    }

    /// Returns the time of the nearest sample before or after `time_s`. Samples with equal timestamps count as one
    /// step.
    pub(in crate::state) fn time_after_skip(&self, time_s: f64, skip: Skip) -> f64 {
        let times_s = &self.log.times_s;
        skip.nearest(times_s, |&each| each, time_s).map_or(0.0, |row| times_s[row])
    }

    pub(super) fn zoom_to(&mut self, span: Span) {
        self.zoomed_span = Some(span);
    }

    fn keep_reading(&mut self) {
        match &mut self.second_log {
            Some(second_log) if self.choices.is_empty() => second_log.file.choices.clear(),
            _ => self.offer_readings(Vec::new(), None),
        }
    }

    pub(super) fn offer_readings(&mut self, choices: Vec<Choice>, chosen: Option<usize>) {
        self.choices = choices;
        self.chosen = chosen;
    }

    /// Sets the convention that the log's rotations are expressed in, and switches the panel to that convention.
    fn set_convention(&mut self, convention: Convention) {
        if self.is_sensor_mount_corrected() {
            self.replace_mount(None);
        }
        self.convention = convention;
        self.has_named_axes = true;
        Arc::make_mut(&mut self.log).set_gimbal_lock_convention(convention);
        self.zero = None;
        self.source_settings.layer = Layer::new(Setting::for_convention(convention));
    }

    pub(super) fn want_alignment(&mut self, mut parts: Vec<Part>) {
        parts.sort();
        if let Some(second_log) = &mut self.second_log {
            second_log.file.options.alignment_options.parts = parts;
        }
    }

    fn switch_mount(&mut self) {
        let of_sensor = self.log.about.sensor.and_then(|sensor| sensor.mount(self.convention)).map(Mount::OfSensor);
        self.replace_mount(if self.is_sensor_mount_corrected() { None } else { of_sensor });
    }

    /// Records a mounting rotation that the reader has already removed from the samples.
    pub(super) fn note_mount(&mut self, mount: Option<Rotation>) {
        self.mount = mount.map(Mount::Given);
    }

    fn replace_mount(&mut self, mount: Option<Mount>) {
        let before = self.mount().unwrap_or_default();
        self.mount = mount;
        let turn = before * self.mount().unwrap_or_default().inverse();
        Arc::make_mut(&mut self.log).rotate_body(turn);
        self.zero = None;
        self.plots.mark_stale();
    }

    fn adopt_convention(&mut self, named: Option<Convention>) {
        if let Some(convention) = named
            && (convention != self.convention || !self.has_named_axes)
        {
            self.set_convention(convention);
        }
    }

    /// Computes the comparison with a second log. If the dataset's known mounting rotation has been removed from the
    /// first log, and the second log also names a sensor, that rotation is removed from the second log too.
    fn compared_with(
        &self,
        file: LogFile,
        convention: Convention,
        progress: &Progress,
    ) -> Result<SecondLog, Cancelled> {
        // If both logs name a sensor, they are an estimate and its ground truth. Both then describe the first log's
        // sensor, even if their file layouts differ.
        let sensor = file.log.about.sensor.and(self.log.about.sensor);
        let mount =
            if self.is_sensor_mount_corrected() { sensor.and_then(|sensor| sensor.mount(convention)) } else { None };
        SecondLog::new(file, [self.convention, convention], &self.log, mount, progress)
    }

    /// Copies the cursor, the playback settings and the zoom.
    pub(super) fn take_view_of(&mut self, other: &Self) {
        self.source_settings.transport = other.source_settings.transport.clone();
        self.zoomed_span = other.zoomed_span;
    }

    /// Stores a live stream's metadata once its format is known.
    pub(super) fn describe(&mut self, about: LogMetadata) {
        if about != self.log.about {
            self.adopt_convention(about.convention);
            Arc::make_mut(&mut self.log).about = about;
        }
    }

    pub(super) fn append(&mut self, rows: Vec<Row>, skipped_lines: usize) {
        let mount = self.mount();
        let log = Arc::make_mut(&mut self.log);
        log.bad_rows.count = skipped_lines;
        let unmounted = |row: Row| match mount {
            Some(mount) => Row { rotation: row.rotation * mount.inverse(), ..row },
            None => row,
        };
        self.plots.forget_from(log.append(rows.into_iter().map(unmounted)));
    }

    pub(super) fn keep_newest(&mut self, count: usize) {
        let log = Arc::make_mut(&mut self.log);
        log.drop_oldest(log.len() - count);
        self.plots = Plots::default();
    }

    pub(super) fn plot_task(&self, quantity: Quantity, scheme: Scheme) -> Option<PlotTask> {
        let comparison = self.second_log.as_ref().map(|second_log| &second_log.comparison);
        let inputs = PlotInputs { quantity, scheme, convention: self.convention, zero: self.zero };
        self.plots.task(&self.log, comparison, inputs)
    }
}
