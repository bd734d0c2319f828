//! Keys, and the clock that plays them or a log.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use trackball_viewer::rotation::{Key, Method, Rotation};

use super::tracks::Tracks;
use super::{Notice, State, by_name};

pub const MAX_KEYS: usize = 1000;

/// Keys are never nearer in time than this.
const LEAST_GAP_S: f64 = 0.01;
const LATEST_KEY_S: f64 = 1e6;

/// A new key comes this long after the last, unless the cursor was moved.
const USUAL_GAP_S: f64 = 2.0;

/// A loop rests this long at its end, so that the result can be seen.
const LOOP_REST_S: f64 = 0.8;

/// How several methods are shown together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    #[default]
    Ghosts,
    SideBySide,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Plot {
    #[default]
    Speed,
    Angles,
    Quaternion,
    /// Of a log: the angle to a second one.
    Error,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TimelineSettings {
    /// Never empty. The first moves the model.
    #[serde(with = "by_name::list")]
    pub methods: Vec<Method>,
    pub layout: Layout,
    pub looping: bool,
    pub speed: f64,
    pub show_trails: bool,
    /// Whether the plot, and the table beside it, are open.
    pub show_plot: bool,
    pub plot: Plot,
    /// Whether plotted angles run on past ±180°.
    pub unwrap: bool,
}

impl Default for TimelineSettings {
    fn default() -> Self {
        let methods = vec![Method::default()];
        Self {
            methods,
            layout: Layout::default(),
            looping: true,
            speed: 1.0,
            show_trails: true,
            show_plot: false,
            plot: Plot::default(),
            unwrap: false,
        }
    }
}

impl TimelineSettings {
    pub const SPEEDS: std::ops::RangeInclusive<f64> = 0.01..=1000.0;

    pub(super) fn sanitised(mut self) -> Self {
        let mut seen = Vec::new();
        self.methods.retain(|method| !seen.contains(method) && (seen.push(*method), true).1);
        if self.methods.is_empty() {
            self.methods.push(Method::default());
        }
        Self { speed: self.speed.clamp(*Self::SPEEDS.start(), *Self::SPEEDS.end()), ..self }
    }
}

#[derive(Default)]
pub struct Timeline {
    pub is_open: bool,
    pub settings: TimelineSettings,
    /// In seconds.
    pub cursor: f64,
    pub is_playing: bool,
    /// Whether the pose is the one at the cursor. It stops being so when the user moves the model.
    pub drives_pose: bool,
    pub selected: Option<usize>,
    /// Counts the times that the keys were replaced as a whole, by a scene or an example.
    pub generation: u64,
    pub(super) tracks: Tracks,
    rested_s: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TimelineAction {
    SetOpen(bool),
    SetSettings(TimelineSettings),
    TogglePlay,
    Seek(f64),
    Select(usize),
    /// To the key or the sample this many places on.
    Skip(isize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyAction {
    /// The present orientation.
    Add,
    /// In the view's axes.
    Set(usize, Rotation),
    Retime(usize, f64),
    Delete(usize),
    Clear,
}

impl State {
    /// The first and the last time that there is something to show at.
    pub fn span(&self) -> Option<(f64, f64)> {
        match (&self.replay, self.example.and_then(|example| example.script_seconds())) {
            (Some(replay), _) => replay.span(),
            (None, Some(seconds)) => Some((0.0, seconds)),
            (None, None) => Some((self.document.keys.first()?.time, self.document.keys.last()?.time)),
        }
    }

    pub(super) fn apply_timeline(&mut self, action: TimelineAction) {
        match action {
            TimelineAction::SetOpen(is_open) => {
                self.timeline.is_open = is_open;
                if !is_open {
                    self.take_control();
                    (self.example, self.replay) = (None, None);
                }
            }
            TimelineAction::SetSettings(settings) => {
                self.timeline.settings = settings.sanitised();
                self.follow_cursor();
            }
            TimelineAction::TogglePlay if self.timeline.is_playing => self.timeline.is_playing = false,
            TimelineAction::TogglePlay => {
                if let Some((start, end)) = self.span().filter(|(start, end)| start < end) {
                    self.seek(if (start..end).contains(&self.timeline.cursor) { self.timeline.cursor } else { start });
                    self.timeline.is_playing = true;
                    self.timeline.is_open |= self.example.is_none();
                }
            }
            TimelineAction::Seek(time) => self.seek(time),
            TimelineAction::Select(index) => {
                if let Some(key) = self.document.keys.get(index) {
                    self.timeline.selected = Some(index);
                    self.seek(key.time);
                }
            }
            TimelineAction::Skip(count) => match &self.replay {
                Some(replay) => self.seek(replay.time_after_skip(self.timeline.cursor, count)),
                None => {
                    let (keys, cursor) = (&self.document.keys, self.timeline.cursor);
                    let next =
                        keys.partition_point(|key| if count > 0 { key.time <= cursor } else { key.time < cursor });
                    let index = next.saturating_add_signed(count - isize::from(count > 0));
                    self.apply_timeline(TimelineAction::Select(index.min(keys.len().saturating_sub(1))));
                }
            },
        }
    }

    pub(super) fn seek(&mut self, time: f64) {
        self.take_control();
        let (earliest, latest) =
            self.replay.as_ref().and_then(|replay| replay.span()).unwrap_or((f64::MIN, LATEST_KEY_S));
        (self.timeline.cursor, self.timeline.drives_pose, self.timeline.rested_s) =
            (time.clamp(earliest, latest), true, 0.0);
        self.follow_cursor();
    }

    pub(super) fn advance_timeline(&mut self, elapsed_s: f64) {
        let is_live = self.replay.as_ref().is_some_and(|replay| replay.is_live());
        let Some((start, end)) = self.span().filter(|_| self.timeline.is_playing && !is_live) else { return };
        let timeline = &mut self.timeline;
        let loops = timeline.settings.looping && self.example.is_none_or(|example| example.script_seconds().is_none());
        if timeline.cursor < end {
            timeline.cursor = (timeline.cursor + elapsed_s * timeline.settings.speed).min(end);
        } else if !loops {
            timeline.is_playing = false;
        } else if timeline.rested_s < LOOP_REST_S {
            timeline.rested_s += elapsed_s;
        } else {
            (timeline.cursor, timeline.rested_s) = (start, 0.0);
        }
        self.follow_cursor();
    }

    /// Sets the pose to the one at the cursor, if the timeline drives it.
    pub(super) fn follow_cursor(&mut self) {
        self.refresh_tracks();
        let time = self.timeline.cursor;
        if !self.timeline.drives_pose {
        } else if let Some(angles) = self.example.and_then(|example| example.scripted_angles(time)) {
            self.set_angles(angles);
        } else if let Some(replay) = &self.replay {
            if let Some(rotation) = replay.orientation_at(time) {
                self.set_orientation(rotation);
            }
        } else if let Some(rotation) = self.tracks().first().and_then(|track| track.rotation_at(time)) {
            self.set_orientation(rotation);
        }
    }

    pub(super) fn apply_key(&mut self, action: KeyAction) {
        if action == KeyAction::Add && self.document.keys.len() >= MAX_KEYS {
            return self.notify(Notice::error(format_args!("A timeline holds at most {MAX_KEYS} keys.")));
        }
        let (rotation, cursor) = (self.orientation(), self.timeline.cursor);
        (self.example, self.replay, self.timeline.is_open) = (None, None, true);
        let keys = Arc::make_mut(&mut self.document.keys);
        let selected = match action {
            KeyAction::Add => {
                // On a key, the new one goes after it: half-way to the next, if there is one.
                let place = keys.partition_point(|key| key.time < cursor + LEAST_GAP_S);
                let time = match (place.checked_sub(1).map(|before| keys[before].time), keys.get(place)) {
                    _ if keys.is_empty() => 0.0,
                    (Some(on), Some(next)) if cursor - on < LEAST_GAP_S => (on + next.time) / 2.0,
                    (Some(on), None) if cursor - on < LEAST_GAP_S => on + USUAL_GAP_S,
                    _ => cursor,
                };
                insert(keys, Key { time, rotation })
            }
            KeyAction::Set(index, rotation) => keys.get_mut(index).map(|key| key.rotation = rotation).map(|()| index),
            KeyAction::Retime(index, time) if index < keys.len() => {
                let key = keys.remove(index);
                insert(keys, Key { time: time.clamp(0.0, LATEST_KEY_S), ..key }).or_else(|| insert(keys, key))
            }
            KeyAction::Delete(index) if index < keys.len() => {
                keys.remove(index);
                keys.len().checked_sub(1).map(|last| index.min(last))
            }
            KeyAction::Retime(..) | KeyAction::Delete(_) => None,
            KeyAction::Clear => {
                keys.clear();
                None
            }
        };
        self.timeline.selected = selected;
        match selected {
            Some(index) => self.apply_timeline(TimelineAction::Select(index)),
            None => self.take_control(),
        }
    }
}

/// Puts a key in its place, and gives that. It is left out if another is at its time.
fn insert(keys: &mut Vec<Key>, key: Key) -> Option<usize> {
    let place = keys.partition_point(|other| other.time < key.time);
    let neighbours = &keys[place.saturating_sub(1)..keys.len().min(place + 1)];
    neighbours
        .iter()
        .all(|other| (other.time - key.time).abs() >= LEAST_GAP_S / 2.0)
        .then(|| keys.insert(place, key))?;
    Some(place)
}
