//! A log as it is played, whether it came from a file or is still coming from a stream.

use std::path::PathBuf;
use std::sync::Arc;

use trackball_viewer::rotation::{Convention, Rotation};

use super::plots::{Plots, PlottedLog};
use super::source::SourceSettings;
use super::{Plot, Skip, Span, Transport};
use crate::log::{About, Choice, Comparison, Log, Options, Quantity, Row, Sensor, Series};
use crate::state::settings::Layer;
use crate::state::{Scheme, Setting};

#[derive(Clone, Debug)]
pub enum LogAction {
    Open(Box<LogFile>),
    /// Plays a second log as a ghost.
    Compare {
        name: String,
        log: Arc<Log>,
    },
    StopComparing,
    /// Keeps the reading of an ambiguous log that is shown, and closes the list of the others.
    KeepReading,
    /// Says which convention the log's numbers are in.
    SetConvention(Convention),
    SetSecondConvention(Convention),
    /// Takes the sensor's mount out of the log, or puts it back.
    SwitchMount,
    /// Takes the attitude at the cursor as the reference.
    Zero,
    Unzero,
    /// Plots only this stretch of the log.
    ZoomTo(Span),
}

/// A log that has been read from a file.
#[derive(Clone, Debug)]
pub struct LogFile {
    pub path: PathBuf,
    pub options: Options,
    pub log: Arc<Log>,
    /// The ways to read an ambiguous file. The log is the one of these that has its `options`.
    pub choices: Vec<Choice>,
}

/// A second log, with how far it is from the first.
#[derive(Clone)]
pub struct SecondLog {
    pub name: String,
    pub comparison: Comparison,
    log: Arc<Log>,
    /// Its own sensor's mount, while that is taken out of it.
    mount: Option<Rotation>,
}

#[derive(Clone)]
pub struct Playback {
    name: String,
    log: Arc<Log>,
    /// The convention of the log's numbers.
    convention: Convention,
    /// The attitude that is shown as the identity, if the user has set one.
    zero: Option<Rotation>,
    /// The sensor's mount, while that is taken out of the log.
    mount: Option<Rotation>,
    second_log: Option<SecondLog>,
    choices: Vec<Choice>,
    chosen: Option<usize>,
    plots: Plots,
    zoomed_span: Option<Span>,
    pub(super) source_settings: SourceSettings,
}

impl Playback {
    /// A log that names no convention is taken to be in `usual`.
    pub(super) fn new(name: String, log: Arc<Log>, usual: Convention) -> Self {
        let named = log.about.convention;
        let mut playback = Self {
            name,
            log,
            convention: usual,
            zero: None,
            mount: None,
            second_log: None,
            choices: Vec::new(),
            chosen: None,
            plots: Plots::default(),
            zoomed_span: None,
            source_settings: SourceSettings { transport: Transport::for_log(), layer: Layer::default() },
        };
        playback.adopt_convention(named);
        Arc::make_mut(&mut playback.log).mark_lock_in(playback.convention);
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

    pub fn is_mount_taken_out(&self) -> bool {
        self.mount.is_some()
    }

    pub fn second_log(&self) -> Option<&SecondLog> {
        self.second_log.as_ref()
    }

    /// The ways to read an ambiguous log, until the user keeps one.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// The place, among the choices, of the one that is shown.
    pub fn chosen(&self) -> Option<usize> {
        self.chosen
    }

    /// The curves of the plot, in degrees where they are angles.
    pub fn series(&self) -> &[Series] {
        self.plots.series()
    }

    /// The stretch that is plotted, once the user has zoomed.
    pub fn zoomed_span(&self) -> Option<Span> {
        self.zoomed_span
    }

    pub fn orientation_at(&self, time_s: f64) -> Option<Rotation> {
        Some(self.plotted().orientation(self.log.rotation_at(time_s)?, self.convention))
    }

    pub fn second_log_at(&self, time_s: f64) -> Option<Rotation> {
        let second_log = self.second_log.as_ref()?;
        let logged = second_log.log.rotation_at(time_s + second_log.comparison.offset_s)?;
        Some(self.plotted().orientation(logged, second_log.comparison.other_convention))
    }

    fn plotted(&self) -> PlottedLog<'_> {
        let comparison = self.second_log.as_ref().map(|second_log| &second_log.comparison);
        PlottedLog { log: &self.log, convention: self.convention, zero: self.zero, comparison }
    }

    pub(super) fn span(&self) -> Option<Span> {
        Some(Span { start_s: *self.log.times_s.first()?, end_s: *self.log.times_s.last()? })
    }

    /// The time of the nearest sample before or after a time. Samples that share a time are passed together.
    pub(in crate::state) fn time_after_skip(&self, time_s: f64, skip: Skip) -> f64 {
        let times_s = &self.log.times_s;
        skip.nearest(times_s, |&each| each, time_s).map_or(0.0, |row| times_s[row])
    }

    pub(in crate::state) fn zero_at(&mut self, time_s: f64) {
        self.zero = self.log.rotation_at(time_s).map(|logged| self.convention.convert(logged, Convention::OpenGl));
    }

    pub(in crate::state) fn zoom_to(&mut self, span: Span) {
        self.zoomed_span = Some(span);
    }

    pub(in crate::state) fn unzero(&mut self) {
        self.zero = None;
    }

    pub(in crate::state) fn keep_reading(&mut self) {
        self.offer_readings(Vec::new(), None);
    }

    pub(super) fn offer_readings(&mut self, choices: Vec<Choice>, chosen: Option<usize>) {
        self.choices = choices;
        self.chosen = chosen;
    }

    /// Takes the log's numbers to be in a convention, and has the panel show that convention's.
    ///
    /// A second log that shared the old convention shares the new one.
    pub(in crate::state) fn set_convention(&mut self, convention: Convention) {
        if self.is_mount_taken_out() {
            self.switch_mount();
        }
        let before = std::mem::replace(&mut self.convention, convention);
        Arc::make_mut(&mut self.log).mark_lock_in(convention);
        self.zero = None;
        self.source_settings.layer = Layer::new(Setting::for_convention(convention));
        if let Some(second_log) = &self.second_log {
            let own = second_log.comparison.other_convention;
            self.set_second_convention(if own == before { convention } else { own });
        }
    }

    /// Compares the logs afresh. The second has its sensor's mount taken out whenever the first has.
    pub(in crate::state) fn set_second_convention(&mut self, convention: Convention) {
        let Some(SecondLog { name, mut log, mount, .. }) = self.second_log.take() else { return };
        if let Some(mount) = mount {
            Arc::make_mut(&mut log).turn_body(mount);
        }
        self.set_second_log(name, log, convention);
    }

    pub(in crate::state) fn switch_mount(&mut self) {
        match self.mount.take() {
            Some(mount) => Arc::make_mut(&mut self.log).turn_body(mount),
            None => {
                let sensor = self.log.about.sensor;
                self.mount = take_out_mount(&mut self.log, sensor, self.convention);
            }
        }
        self.zero = None;
        self.plots = Plots::default();
        if let Some(second_log) = &self.second_log {
            self.set_second_convention(second_log.comparison.other_convention);
        }
    }

    fn adopt_convention(&mut self, named: Option<Convention>) {
        if let Some(convention) = named
            && convention != self.convention
        {
            self.set_convention(convention);
        }
    }

    /// A log that names no axes is taken to share the other's, unless the user has chosen some for the first.
    pub(super) fn compare(&mut self, name: String, log: Arc<Log>) {
        self.second_log = None;
        if self.log.about.convention.is_none() && self.source_settings.layer == Layer::default() {
            self.adopt_convention(log.about.convention);
        }
        let convention = log.about.convention.unwrap_or(self.convention);
        self.set_second_log(name, log, convention);
        self.source_settings.transport.settings.show_plot = true;
        self.source_settings.transport.settings.plot = Plot::Error;
    }

    /// `log` is as its file has it.
    fn set_second_log(&mut self, name: String, mut log: Arc<Log>, convention: Convention) {
        // Two logs of sensors are an estimate and its ground truth, and so of one sensor, whatever their layouts.
        let sensor = log.about.sensor.and(self.log.about.sensor);
        let mount = if self.is_mount_taken_out() { take_out_mount(&mut log, sensor, convention) } else { None };
        let comparison = Comparison::new(&self.log, self.convention, &log, convention);
        self.second_log = Some(SecondLog { name, comparison, log, mount });
        self.plots = Plots::default();
    }

    pub(in crate::state) fn stop_comparing(&mut self) {
        self.second_log = None;
    }

    /// Goes on from where another reading of the same file was, so that the two can be told apart.
    pub(super) fn take_over_from(&mut self, earlier: Self) {
        self.source_settings.transport = earlier.source_settings.transport;
        self.zoomed_span = earlier.zoomed_span;
        self.second_log = earlier.second_log;
        if let Some(second_log) = &self.second_log {
            self.set_second_convention(second_log.log.about.convention.unwrap_or(self.convention));
        }
    }

    /// Takes a stream's word on how it is read.
    pub(super) fn describe(&mut self, about: About) {
        if about != self.log.about {
            self.adopt_convention(about.convention);
            Arc::make_mut(&mut self.log).about = about;
        }
    }

    pub(super) fn append(&mut self, rows: Vec<Row>, skipped_lines: usize) {
        let log = Arc::make_mut(&mut self.log);
        log.bad_rows.count = skipped_lines;
        let unmounted = |row: Row| match self.mount {
            Some(mount) => Row { rotation: row.rotation * mount.inverse(), ..row },
            None => row,
        };
        log.append(rows.into_iter().map(unmounted));
    }

    pub(super) fn keep_newest(&mut self, count: usize) {
        let log = Arc::make_mut(&mut self.log);
        log.drop_oldest(log.len() - count);
        self.plots = Plots::default();
    }

    pub(super) fn refresh_plots(&mut self, quantity: Quantity, scheme: Scheme) {
        let mut plots = std::mem::take(&mut self.plots);
        plots.refresh(self.plotted(), quantity, scheme);
        self.plots = plots;
    }
}

/// Makes a sensor's log that of the body that carries it, and gives the mount that was taken out.
fn take_out_mount(log: &mut Arc<Log>, sensor: Option<Sensor>, convention: Convention) -> Option<Rotation> {
    let mount = sensor?.mount(convention)?;
    Arc::make_mut(log).turn_body(mount.inverse());
    Some(mount)
}
