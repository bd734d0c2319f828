//! A log in memory: its orientations and times, and what was noticed while it was read.

use rayon::prelude::*;
use trackball_rotation::{Convention, Rotation};

use super::arrivals;
use super::marks::{MarkFinder, Marks};
use super::sensor::Sensor;
use super::streams::{self, Listed};
use super::time::seconds_between;

/// More rows than this are refused.
pub const MAX_ROWS: usize = 100_000_000;

/// The axes that a sensor is assumed to have: z up, with roll, pitch and yaw about x, y and z.
pub const SENSOR_CONVENTION: Convention = Convention::Ros;

/// A log without times is played at this many rows a second.
const UNTIMED_RATE_HZ: f64 = 30.0;

/// The usual step is the median of about so many steps, spread over the log.
const STEPS_EXAMINED: usize = 1000;

/// Fewer rows than this are not worth another core.
const ROWS_PER_TASK: usize = 1 << 16;

/// Further bad rows are only counted.
const MAX_BAD_ROWS_LISTED: usize = 1000;

/// Rounding to two decimals leaves a length within this of 1.
const UNIT_WITHIN: f32 = 0.01;

/// One orientation, as a reader gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Its place in its file, from 1, by the log's [`Numbering`].
    pub line: u32,
    pub stamp_ns: Option<i64>,
    /// The orientation, in the log's own convention.
    pub rotation: Rotation,
    /// The length that its quaternion had, or the oddest among its matrix's rows. Angles have 1.
    pub length: f32,
}

impl Row {
    #[inline]
    pub(super) fn of_quaternion(line: u32, stamp_ns: Option<i64>, wxyz: [f64; 4]) -> Result<Self, BadRow> {
        let rotation = Rotation::from_wxyz(wxyz).map_err(|error| BadRow { line, cause: error.to_string() })?;
        let length = (wxyz.iter().map(|part| part * part).sum::<f64>() as f32).sqrt();
        Ok(Self { line, stamp_ns, rotation, length })
    }

    #[inline]
    pub(super) fn is_off_unit(&self) -> bool {
        (self.length - 1.0).abs() > UNIT_WITHIN
    }
}

/// What a recording's places are counted in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Numbering {
    /// A row is on the line of its file that it begins on.
    #[default]
    Line,
    /// It is an item of a JSON document.
    Item,
    /// It is one of its topic's messages.
    Message,
    Key,
}

/// A row that gave no orientation.
#[derive(Clone, Debug, PartialEq)]
pub struct BadRow {
    pub line: u32,
    pub cause: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BadRows {
    pub count: usize,
    /// The earliest ones, which may be fewer than `count`.
    pub first: Vec<BadRow>,
}

impl BadRows {
    pub(super) fn add(&mut self, row: BadRow) {
        self.count += 1;
        if self.first.len() < MAX_BAD_ROWS_LISTED {
            self.first.push(row);
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.first.extend(other.first);
        self.first.sort_by_key(|row| row.line);
        self.first.truncate(MAX_BAD_ROWS_LISTED);
    }

    pub(super) fn example(&self, numbering: Numbering) -> Option<String> {
        let BadRow { line, cause } = self.first.first()?;
        let preposition = if numbering == Numbering::Line { "on" } else { "in" };
        Some(format!("{preposition} {numbering} {line}, {cause}"))
    }
}

/// How a log was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LogMetadata {
    pub description: String,
    /// The convention of the log's numbers, if the file or the user named one.
    pub convention: Option<Convention>,
    /// The convention that the file itself names, whatever the user said.
    pub own_convention: Option<Convention>,
    /// The sensor whose attitude is logged, unless the user has given a mount.
    pub sensor: Option<Sensor>,
    /// Whether the file held quaternions, whose signs are then its own.
    pub has_signs: bool,
    /// Whether its rows came with no times but those of their arrival.
    pub is_timed_by_arrival: bool,
    /// What had to be assumed.
    pub warnings: Vec<String>,
    pub numbering: Numbering,
    /// These are all the recording's streams, and the place of this one among them. A live log lists none.
    pub streams: Vec<Listed>,
    pub stream: usize,
}

impl LogMetadata {
    /// The convention of the log's numbers. A log that names none is a sensor's, with z up.
    pub fn assumed_convention(&self) -> Convention {
        self.convention.unwrap_or(SENSOR_CONVENTION)
    }

    /// The name of this stream, if its recording has others.
    pub fn stream_name(&self) -> Option<&str> {
        self.streams.get(self.stream).filter(|_| self.streams.len() > 1).map(|stream| stream.name.as_str())
    }

    /// The names of the other streams, as a sentence lists them.
    pub fn other_streams(&self) -> Option<String> {
        let own = self.stream_name()?;
        Some(streams::in_a_sentence(self.streams.iter().filter(|stream| stream.name != own)))
    }
}

/// A log's rows, with a list for each of their parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Log {
    /// The orientations, in the log's own convention.
    pub rotations: Vec<Rotation>,
    /// The times as the file has them. The list is empty for a log without times.
    pub stamps_ns: Vec<i64>,
    /// If the rows have only their arrivals, these are kept, and the stamps are worked out from them.
    arrivals_ns: Vec<i64>,
    /// The times for playing: seconds from the first row, never falling.
    /// Where the stamps run backwards, these go on by the usual step.
    pub times_s: Vec<f64>,
    /// Each row's place in its file, from 1.
    pub lines: Vec<u32>,
    off_unit: Vec<bool>,
    pub marks: Marks,
    /// The convention that gimbal lock is marked in, where that is not the log's own.
    lock_convention: Option<Convention>,
    pub bad_rows: BadRows,
    pub about: LogMetadata,
}

impl Log {
    /// A log with no rows yet.
    pub(super) fn new(about: LogMetadata) -> Self {
        Self { about, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rotations.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The last stamp less the first.
    pub fn duration_s(&self) -> Option<f64> {
        Some(seconds_between(*self.stamps_ns.first()?, *self.stamps_ns.last()?))
    }

    /// Adds rows, which must all have stamps or all have none. It gives the first row whose time is new or has changed.
    pub fn append(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let count_before = self.len();
        self.extend(&Vec::from_iter(rows));
        let first_changed = self.spread_arrivals();
        self.analyse();
        first_changed.min(count_before)
    }

    /// Gives the first row whose stamp this has changed.
    pub(super) fn spread_arrivals(&mut self) -> usize {
        if !self.about.is_timed_by_arrival {
            return self.len();
        }
        self.arrivals_ns.extend_from_slice(&self.stamps_ns[self.arrivals_ns.len()..]);
        if !self.arrivals_ns.is_sorted() {
            return self.len();
        }
        let stamps_ns = arrivals::spread(&self.arrivals_ns);
        let first_changed = stamps_ns.iter().zip(&self.stamps_ns).take_while(|(new, old)| new == old).count();
        self.stamps_ns = stamps_ns;
        self.times_s.truncate(first_changed.max(1));
        first_changed
    }

    pub fn drop_oldest(&mut self, count: usize) {
        self.rotations.drain(..count);
        self.stamps_ns.drain(..count.min(self.stamps_ns.len()));
        self.arrivals_ns.drain(..count.min(self.arrivals_ns.len()));
        self.times_s.drain(..count);
        self.lines.drain(..count);
        self.off_unit.drain(..count);
        self.analyse();
    }

    /// Follows every orientation by a turn about the body's own axes, as taking out a mount does.
    pub fn turn_body(&mut self, turn: Rotation) {
        for rotation in &mut self.rotations {
            *rotation = *rotation * turn;
        }
        self.analyse();
    }

    /// Marks gimbal lock in the Euler angles of the convention that the numbers are taken to be in.
    pub fn mark_lock_in(&mut self, convention: Convention) {
        let is_change = convention != self.lock_convention();
        self.lock_convention = Some(convention);
        if is_change {
            self.analyse();
        }
    }

    fn lock_convention(&self) -> Convention {
        self.lock_convention.unwrap_or(self.about.assumed_convention())
    }

    /// The median time between rows.
    pub fn usual_step_s(&self) -> f64 {
        // The stride is odd, so that a log whose steps alternate shows both kinds.
        let stride = (self.len() / STEPS_EXAMINED) | 1;
        let mut steps_s = Vec::new();
        for &[earlier, later] in self.stamps_ns.array_windows().step_by(stride) {
            if later > earlier {
                steps_s.push(seconds_between(earlier, later));
            }
        }
        if steps_s.is_empty() {
            return UNTIMED_RATE_HZ.recip();
        }
        steps_s.sort_by(f64::total_cmp);
        steps_s[(steps_s.len() - 1) / 2]
    }

    /// The last row at or before a time.
    pub fn row_at(&self, time_s: f64) -> usize {
        self.times_s.partition_point(|&each| each <= time_s).saturating_sub(1)
    }

    /// The orientation at a time, by slerp between the rows around it. Only an empty log has none.
    pub fn rotation_at(&self, time_s: f64) -> Option<Rotation> {
        let row = self.row_at(time_s);
        let rotation = *self.rotations.get(row)?;
        if let Some(&[start_s, end_s]) = self.times_s.get(row..row + 2)
            && let Some(&next) = self.rotations.get(row + 1)
            && time_s > start_s
        {
            return Some(rotation.slerp(next, (time_s - start_s) / (end_s - start_s)));
        }
        Some(rotation)
    }

    /// Turns the rows that have been read so far into bad ones.
    pub(super) fn reject_all(&mut self, cause: &str) {
        for line in self.lines.drain(..) {
            self.bad_rows.add(BadRow { line, cause: cause.to_owned() });
        }
        self.rotations.clear();
        self.stamps_ns.clear();
        self.off_unit.clear();
    }

    pub(super) fn first_bad_row(&self) -> Option<String> {
        self.bad_rows.example(self.about.numbering)
    }

    /// Makes room for a file that is so many times as long as the part with these rows, so that no list has to move.
    pub(super) fn expect_rows(&mut self, rows: &[Row], factor: f64) {
        let count = ((1.1 * factor * rows.len() as f64) as usize).min(MAX_ROWS);
        // It is only a guess, so it may fail. Room that stays unused takes no memory.
        let _ = self.rotations.try_reserve(count);
        let _ = self.stamps_ns.try_reserve(count);
        let _ = self.lines.try_reserve(count);
    }

    /// Adds rows without their times for playing or their marks. [`analyse`](Self::analyse) must follow the last ones.
    #[inline]
    pub(super) fn extend(&mut self, rows: &[Row]) {
        self.rotations.extend(rows.iter().map(|row| row.rotation));
        if rows.first().is_some_and(|row| row.stamp_ns.is_some()) {
            self.stamps_ns.extend(rows.iter().map(|row| row.stamp_ns.unwrap_or_default()));
        }
        self.lines.extend(rows.iter().map(|row| row.line));
        self.off_unit.extend(rows.iter().map(Row::is_off_unit));
    }

    /// Works out the times of the rows that have none yet, and all the marks.
    pub(super) fn analyse(&mut self) {
        let usual_step_s = self.usual_step_s();
        self.extend_times(usual_step_s);
        let finder = MarkFinder {
            rotations: &self.rotations,
            stamps_ns: &self.stamps_ns,
            times_s: &self.times_s,
            off_unit: &self.off_unit,
            usual_step_s,
            convention: self.lock_convention(),
            has_signs: self.about.has_signs,
        };
        self.marks = finder.find();
    }

    fn extend_times(&mut self, usual_step_s: f64) {
        if self.times_s.is_empty()
            && let Some(&first_ns) = self.stamps_ns.first()
            && self.stamps_ns.is_sorted()
        {
            let times_s =
                self.stamps_ns.par_iter().with_min_len(ROWS_PER_TASK).map(|&ns| seconds_between(first_ns, ns));
            times_s.collect_into_vec(&mut self.times_s);
        }
        // Times are measured from the start of each rising stretch, so that rounding does not add up.
        let mut stretch_start = self.times_s.len().saturating_sub(1);
        self.times_s.reserve_exact(self.len() - self.times_s.len());
        for row in self.times_s.len()..self.len() {
            let time_s = if row == 0 {
                0.0
            } else if let Some(&[before_ns, now_ns]) = self.stamps_ns.get(row - 1..=row)
                && now_ns >= before_ns
            {
                self.times_s[stretch_start] + seconds_between(self.stamps_ns[stretch_start], now_ns)
            } else {
                stretch_start = row;
                self.times_s[row - 1] + usual_step_s
            };
            self.times_s.push(time_s);
        }
    }
}
