//! A log that is being played, or a live stream that is being followed.

use std::sync::Arc;

use rayon::prelude::*;
use trackball_viewer::rotation::{Angle, Convention, EulerAngles, Rotation};

use super::{Plot, Scheme, State, TimelineAction};
use crate::log::{About, Choice, Comparison, Log, Quantity, Row, Series};

/// A live stream keeps at least this many samples, and never more than twice as many.
const LIVE_HISTORY: usize = 30_000;

#[derive(Clone, Debug)]
pub enum ReplayAction {
    /// With `choices`, the log is one reading of an ambiguous file: the one at `chosen`.
    Open {
        name: String,
        log: Arc<Log>,
        choices: Vec<Choice>,
        chosen: usize,
    },
    Compare {
        name: String,
        log: Arc<Log>,
    },
    StopComparing,
    BeginLive,
    /// What a live stream has brought since the last time.
    Arrive {
        rows: Vec<Row>,
        about: Option<About>,
        skipped: usize,
        choices: Vec<Choice>,
    },
    EndLive,
    /// Keeps the reading that is shown.
    Settle,
    SetConvention(Convention),
    /// Takes the present attitude as the reference, or goes back to the log's own.
    Zero(bool),
}

pub struct Rival {
    pub name: String,
    log: Arc<Log>,
    pub comparison: Comparison,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    File,
    Live,
    /// A live stream that has ended.
    Ended,
}

pub struct Replay {
    pub name: String,
    pub log: Arc<Log>,
    pub feed: Feed,
    /// That the log's numbers are in.
    pub convention: Convention,
    /// In the view's axes.
    pub zero: Option<Rotation>,
    pub rival: Option<Rival>,
    pub choices: Vec<Choice>,
    pub chosen: Option<usize>,
    /// What is plotted, in degrees where it is an angle, and what that was made for.
    pub series: Vec<Series>,
    series_of: Option<(Quantity, Scheme, Convention, Option<Rotation>)>,
}

impl Replay {
    fn new(name: String, log: Arc<Log>, feed: Feed, convention: Convention) -> Self {
        Self {
            name,
            log,
            feed,
            convention,
            zero: None,
            rival: None,
            choices: Vec::new(),
            chosen: None,
            series: Vec::new(),
            series_of: None,
        }
    }

    pub fn is_live(&self) -> bool {
        self.feed == Feed::Live
    }

    pub(super) fn span(&self) -> Option<(f64, f64)> {
        Some((*self.log.times_s.first()?, *self.log.times_s.last()?))
    }

    fn in_view(&self, logged: Rotation, convention: Convention) -> Rotation {
        let in_view = convention.convert(logged, Convention::OpenGl);
        self.zero.map_or(in_view, |zero| zero.inverse() * in_view)
    }

    /// In the view's axes.
    pub fn orientation_at(&self, time_s: f64) -> Option<Rotation> {
        Some(self.in_view(self.log.rotation_at(time_s)?, self.convention))
    }

    pub fn rival_at(&self, time_s: f64) -> Option<Rotation> {
        let Rival { log, comparison, .. } = self.rival.as_ref()?;
        Some(
            self.in_view(
                log.rotation_at(time_s + comparison.offset_s)?,
                log.about.convention.unwrap_or(self.convention),
            ),
        )
    }

    pub(super) fn time_after_skip(&self, time_s: f64, rows: isize) -> f64 {
        let times = &self.log.times_s;
        // Rows that share a time are passed together.
        let next = times.partition_point(|&time| if rows > 0 { time <= time_s } else { time < time_s });
        times.get(next.saturating_add_signed(rows - isize::from(rows > 0))).or(times.last()).copied().unwrap_or(0.0)
    }

    fn compare(&mut self, name: String, log: Arc<Log>) {
        let comparison =
            Comparison::new(&self.log, self.convention, &log, log.about.convention.unwrap_or(self.convention));
        (self.rival, self.series_of) = (Some(Rival { name, log, comparison }), None);
    }

    /// Brings the series up to date, adding only the new rows where it can.
    fn plot(&mut self, quantity: Quantity, scheme: Scheme) {
        let inputs = Some((quantity, scheme, self.convention, self.zero));
        if std::mem::replace(&mut self.series_of, inputs) != inputs {
            self.series = vec![Series::default(); [3, 3, 3, 4, 1][quantity as usize]];
        }
        let shown = |row: usize| {
            Convention::OpenGl.convert(self.in_view(self.log.rotations[row], self.convention), scheme.convention)
        };
        let values = |row: usize| -> [f64; 4] {
            let [a, b, c] = match quantity {
                Quantity::Quaternion => return shown(row).wxyz(),
                Quantity::Angles | Quantity::UnwrappedAngles => {
                    scheme.listing.list(EulerAngles::of(shown(row), scheme.listing.order())).map(Angle::degrees)
                }
                Quantity::AngularVelocity if row > 0 => {
                    let step_s = self.log.times_s[row] - self.log.times_s[row - 1];
                    (shown(row - 1).inverse() * shown(row))
                        .rotation_vector()
                        .map(|radians| radians.to_degrees() / step_s)
                }
                Quantity::AngularVelocity => [f64::NAN; 3],
                Quantity::Error => {
                    [self.rival
                        .as_ref()
                        .and_then(|rival| rival.comparison.errors_deg.get(row))
                        .map_or(f64::NAN, |&error| error.into()); 3]
                }
            };
            [a, b, c, 0.0]
        };
        let rows = (self.series[0].len()..self.log.len()).into_par_iter().with_min_len(4096);
        let rows: Vec<[f32; 4]> = rows.map(|row| values(row).map(|value| value as f32)).collect();
        for (channel, series) in self.series.iter_mut().enumerate() {
            let mut before = series.last().filter(|_| quantity == Quantity::UnwrappedAngles);
            series.extend(rows.iter().map(|row| {
                let value = before
                    .map_or(row[channel], |before| row[channel] + 360.0 * ((before - row[channel]) / 360.0).round());
                before = (quantity == Quantity::UnwrappedAngles).then_some(value);
                value
            }));
        }
    }
}

impl State {
    pub fn plotted_quantity(&self) -> Quantity {
        match self.timeline.settings.plot {
            Plot::Error if self.replay.as_ref().is_some_and(|replay| replay.rival.is_some()) => Quantity::Error,
            Plot::Speed | Plot::Error => Quantity::AngularVelocity,
            Plot::Angles if self.timeline.settings.unwrap => Quantity::UnwrappedAngles,
            Plot::Angles => Quantity::Angles,
            Plot::Quaternion => Quantity::Quaternion,
        }
    }

    pub(super) fn refresh_series(&mut self) {
        let (quantity, scheme) = (self.plotted_quantity(), self.settings.scheme());
        if let Some(replay) = self.replay.as_mut().filter(|_| self.timeline.settings.show_plot) {
            replay.plot(quantity, scheme);
        }
    }

    /// The panel then shows the log's own numbers.
    fn adopt_convention(&mut self, about: &About) -> Convention {
        if let Some(convention) = about.convention.filter(|&convention| convention != self.convention()) {
            self.set_settings(self.settings.with_convention(convention));
        }
        self.convention()
    }

    fn begin_replay(&mut self, replay: Replay) {
        if self.replay.is_none() {
            (self.timeline.settings.show_plot, self.timeline.settings.plot, self.timeline.cursor) =
                (true, Plot::Angles, 0.0);
        }
        (self.replay, self.example, self.timeline.is_open) = (Some(replay), None, true);
        self.seek(self.timeline.cursor);
    }

    pub(super) fn apply_replay(&mut self, action: ReplayAction) {
        match (action, &mut self.replay) {
            (ReplayAction::Open { name, log, choices, chosen }, _) => {
                // Another reading of the same file goes on from the same moment, to be compared.
                self.replay.take_if(|old| old.choices.is_empty() || old.name != name);
                let convention = self.adopt_convention(&log.about);
                self.begin_replay(Replay {
                    choices,
                    chosen: Some(chosen),
                    ..Replay::new(name, log, Feed::File, convention)
                });
                self.apply_timeline(TimelineAction::TogglePlay);
            }
            (ReplayAction::BeginLive, _) => {
                self.begin_replay(Replay::new("standard input".into(), Arc::default(), Feed::Live, self.convention()));
                self.timeline.is_playing = true;
            }
            (ReplayAction::Arrive { rows, about, skipped, choices }, Some(replay)) if replay.is_live() => {
                replay.choices = choices;
                let log = Arc::make_mut(&mut replay.log);
                let new_about = about.filter(|about| *about != log.about).inspect(|about| log.about = about.clone());
                log.bad_rows.count = skipped;
                log.append(rows);
                if log.len() > 2 * LIVE_HISTORY {
                    log.drop_oldest(log.len() - LIVE_HISTORY);
                    replay.series_of = None;
                }
                if let Some((_, newest)) = replay.span().filter(|_| self.timeline.is_playing) {
                    self.timeline.cursor = newest;
                }
                if let Some(convention) = new_about.map(|about| self.adopt_convention(&about)) {
                    self.apply_replay(ReplayAction::SetConvention(convention));
                }
            }
            (ReplayAction::EndLive, Some(replay)) if replay.is_live() => {
                (replay.feed, self.timeline.is_playing) = (Feed::Ended, false)
            }
            (ReplayAction::Compare { name, log }, Some(replay)) => {
                replay.compare(name, log);
                (self.timeline.settings.show_plot, self.timeline.settings.plot) = (true, Plot::Error);
            }
            (ReplayAction::StopComparing, Some(replay)) => replay.rival = None,
            (ReplayAction::Settle, Some(replay)) => replay.choices.clear(),
            (ReplayAction::SetConvention(convention), Some(replay)) => {
                (replay.convention, replay.zero) = (convention, None);
                if let Some(Rival { name, log, .. }) = replay.rival.take() {
                    replay.compare(name, log);
                }
                self.set_settings(self.settings.with_convention(convention));
            }
            (ReplayAction::Zero(is_on), Some(replay)) => {
                replay.zero = None;
                replay.zero = replay.orientation_at(self.timeline.cursor).filter(|_| is_on);
                self.timeline.drives_pose = true;
            }
            _ => {}
        }
        self.follow_cursor();
    }
}
