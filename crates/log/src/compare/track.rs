//! A log as a rotation at any time by its own clock, and two of them as pairs of rotations.

use trackball_rotation::{Convention, Rotation};

use super::median;
use super::turns::Pair;
use crate::data::{Log, Numbering};
use crate::marks::{GAP_RATIO, MarkKind};
use crate::time::seconds_between;

/// Times that differ by no more than this do so by rounding alone.
const SLACK_S: f64 = 1e-9;

/// The multiples of this have their fractions spread more evenly than random numbers do.
pub const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// A row's stamp, less the first row's. Unlike its time for playing, this may fall.
pub fn stamped_time_s(log: &Log, row: usize) -> f64 {
    match (log.stamps_ns.first(), log.stamps_ns.get(row)) {
        (Some(&first_ns), Some(&stamp_ns)) => seconds_between(first_ns, stamp_ns),
        _ => log.times_s.get(row).copied().unwrap_or(0.0),
    }
}

/// Which of a log's rows are used, and when they are.
#[derive(Clone, Debug)]
pub struct Timing {
    /// With none, all the rows are used, at their times for playing.
    chosen: Option<Chosen>,
    pub step_s: f64,
}

#[derive(Clone, Debug)]
struct Chosen {
    rows: Vec<u32>,
    times_s: Vec<f64>,
}

impl Timing {
    /// Where the stamps run backwards, as few rows as possible are left out.
    pub fn of(log: &Log) -> Self {
        let is_in_order = log.marks.of(MarkKind::Backwards).is_empty();
        let chosen = (!is_in_order).then(|| Chosen::of(log, longest_rising(&log.stamps_ns)));
        Self { chosen, step_s: step_between_packets_s(&log.times_s, log.usual_step_s()) }
    }
}

/// Rows that are stamped in packets have their usual step within a packet. Then the step to the next packet counts instead.
fn step_between_packets_s(times_s: &[f64], usual_step_s: f64) -> f64 {
    const WINDOW_ROWS: usize = 64;
    let mut longest_s = Vec::new();
    let mut mean_s = Vec::new();
    for window in times_s.as_chunks::<WINDOW_ROWS>().0.iter().step_by(times_s.len() / (100 * WINDOW_ROWS) + 1) {
        longest_s.push(window.array_windows().map(|[earlier, later]| later - earlier).fold(0.0, f64::max));
        mean_s.push((window[WINDOW_ROWS - 1] - window[0]) / (WINDOW_ROWS - 1) as f64);
    }
    let is_bunched = mean_s.len() >= 3 && median(&mut mean_s) > 3.0 * usual_step_s;
    if is_bunched { median(&mut longest_s) } else { usual_step_s }
}

impl Chosen {
    fn of(log: &Log, rows: Vec<u32>) -> Self {
        Self { times_s: rows.iter().map(|&row| stamped_time_s(log, row as usize)).collect(), rows }
    }
}

/// The places of the most stamps that never fall, by patience sorting.
fn longest_rising(stamps_ns: &[i64]) -> Vec<u32> {
    let mut last_of_length: Vec<u32> = Vec::new();
    let mut predecessors: Vec<Option<u32>> = Vec::with_capacity(stamps_ns.len());
    for (row, stamp_ns) in (0..).zip(stamps_ns) {
        let length = last_of_length.partition_point(|&last| stamps_ns[last as usize] <= *stamp_ns);
        predecessors.push(last_of_length[..length].last().copied());
        match last_of_length.get_mut(length) {
            Some(last) => *last = row,
            None => last_of_length.push(row),
        }
    }
    let mut rows: Vec<u32> =
        std::iter::successors(last_of_length.last().copied(), |&row| predecessors[row as usize]).collect();
    rows.reverse();
    rows
}

/// The stretches in which a log has no samples, by its times for playing. Comparing leaves out the same ones.
pub struct Dropouts(Vec<[f64; 2]>);

impl Dropouts {
    pub fn of(log: &Log) -> Self {
        // Between an animation's keys, the movement is defined.
        if log.about.numbering == Numbering::Key {
            return Self(Vec::new());
        }
        let timing = Timing { chosen: None, step_s: step_between_packets_s(&log.times_s, log.usual_step_s()) };
        let track = Track { log, timing: &timing };
        let rows_after = (1..log.len()).filter(|&row| track.is_dropout_before(row));
        Self(rows_after.map(|row| [log.times_s[row - 1], log.times_s[row]]).collect())
    }

    pub fn contain(&self, time_s: f64) -> bool {
        let next = self.0.partition_point(|&[_, end_s]| end_s - SLACK_S <= time_s);
        self.0.get(next).is_some_and(|&[start_s, _]| start_s + SLACK_S < time_s)
    }
}

/// Why a track has no rotation at some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    Outside,
    InGap,
}

/// Its places count the rows that are used.
#[derive(Clone, Copy)]
pub struct Track<'a> {
    pub log: &'a Log,
    pub timing: &'a Timing,
}

impl<'a> Track<'a> {
    pub fn times_s(self) -> &'a [f64] {
        self.timing.chosen.as_ref().map_or(&self.log.times_s, |chosen| &chosen.times_s)
    }

    pub fn len(self) -> usize {
        self.times_s().len()
    }

    pub fn span_s(self) -> [f64; 2] {
        [self.times_s().first(), self.times_s().last()].map(|time_s| time_s.copied().unwrap_or(0.0))
    }

    pub fn row(self, place: usize) -> usize {
        self.timing.chosen.as_ref().map_or(place, |chosen| chosen.rows[place] as usize)
    }

    pub fn rotation(self, place: usize) -> Rotation {
        self.log.rotations[self.row(place)]
    }

    /// The count of earlier rows that have this one's time.
    pub fn repeat_at(self, place: usize) -> usize {
        let (earlier, time_s) = (&self.times_s()[..place], self.times_s()[place]);
        if earlier.last() == Some(&time_s) { place - earlier.partition_point(|&other_s| other_s < time_s) } else { 0 }
    }

    /// Of several rows with this very time, it gives the one after `repeat` others, so that a log agrees with itself.
    pub fn at(self, time_s: f64, repeat: usize) -> Result<Rotation, Miss> {
        let times_s = self.times_s();
        let place = times_s.partition_point(|&other_s| other_s < time_s - SLACK_S);
        let &after_s = times_s.get(place).ok_or(Miss::Outside)?;
        if after_s <= time_s + SLACK_S {
            let candidates = &times_s[place..times_s.len().min(place + repeat + 1)];
            return Ok(self.rotation(place + candidates.partition_point(|&other_s| other_s <= after_s) - 1));
        }
        let &before_s = times_s[..place].last().ok_or(Miss::Outside)?;
        if self.is_dropout_before(place) {
            return Err(Miss::InGap);
        }
        Ok(self.rotation(place - 1).slerp(self.rotation(place), (time_s - before_s) / (after_s - before_s)))
    }

    fn is_dropout_before(self, place: usize) -> bool {
        let times_s = self.times_s();
        times_s[place] - times_s[place - 1] > GAP_RATIO * self.timing.step_s && !self.keeps_pace_at(place)
    }

    /// Whether most steps around the one to this place are as long as it, as they are where a log has slowed down.
    fn keeps_pace_at(self, place: usize) -> bool {
        const REACH: usize = 8;
        let times_s = self.times_s();
        let step_s = times_s[place] - times_s[place - 1];
        let around = &times_s[place.saturating_sub(REACH + 1)..times_s.len().min(place + REACH + 1)];
        around.array_windows().filter(|[earlier, later]| ((later - earlier) / step_s - 1.0).abs() < 0.25).count()
            > REACH
    }

    /// The same timing without the rows that leap away from both their neighbours.
    pub fn without_spikes(self) -> Timing {
        let jumps = self.log.marks.of(MarkKind::Jump);
        let is_spike = |&row: &usize| {
            let next = jumps.partition_point(|mark| mark.first_row() < row);
            matches!(jumps[next..], [into, out_of, ..] if into.first_row() == row && out_of.first_row() == row + 1)
        };
        if jumps.is_empty() {
            return self.timing.clone();
        }
        let rows = (0..self.len()).map(|place| self.row(place)).filter(|row| !is_spike(row));
        Timing { chosen: Some(Chosen::of(self.log, rows.map(|row| row as u32).collect())), step_s: self.timing.step_s }
    }
}

/// Two logs. The lag between them is what must be added to a time of the first to get the same moment in the second.
#[derive(Clone, Copy)]
pub struct Tracks<'a> {
    pub first: Track<'a>,
    pub second: Track<'a>,
    pub convention: Convention,
    pub other_convention: Convention,
}

/// A moment of the first log.
#[derive(Clone, Copy)]
pub struct Probe {
    time_s: f64,
    repeat: usize,
    first: Rotation,
}

impl Tracks<'_> {
    /// The lag at which their stamps agree.
    pub fn stamps_lag_s(self) -> f64 {
        let [first_ns, second_ns] = [self.first, self.second].map(|track| track.log.stamps_ns.first().copied());
        seconds_between(second_ns.unwrap_or(0), first_ns.unwrap_or(0))
    }

    pub fn share_clock(self) -> bool {
        let have_stamps = !self.first.log.stamps_ns.is_empty() && !self.second.log.stamps_ns.is_empty();
        let [start_s, end_s] = self.overlap_s(self.stamps_lag_s());
        have_stamps && start_s <= end_s
    }

    /// The first log's times between which the second runs too. They are the wrong way round if it never does.
    pub fn overlap_s(self, lag_s: f64) -> [f64; 2] {
        let ([start_s, end_s], [others_start_s, others_end_s]) = (self.first.span_s(), self.second.span_s());
        [start_s.max(others_start_s - lag_s), end_s.min(others_end_s - lag_s)]
    }

    pub fn second_at(self, time_s: f64, repeat: usize) -> Result<Rotation, Miss> {
        let second = self.second.at(time_s, repeat)?;
        let is_same = self.other_convention == self.convention;
        Ok(if is_same { second } else { self.other_convention.convert(second, self.convention) })
    }

    /// At most so many of the first log's rows, from all over the overlap.
    pub fn probes(self, lag_s: f64, most: usize) -> Vec<Probe> {
        let times_s = self.first.times_s();
        let [start_s, end_s] = self.overlap_s(lag_s);
        let start = times_s.partition_point(|&time_s| time_s < start_s - SLACK_S);
        let available = times_s.partition_point(|&time_s| time_s <= end_s + SLACK_S).saturating_sub(start);
        let count = available.min(most);
        let probe = |index: usize| {
            // Even steps could keep time with a movement that repeats.
            let share = (index as f64 + (index as f64 * GOLDEN_RATIO).fract()) / count as f64;
            let place = start + (available - 1).min((share * available as f64) as usize);
            Probe { time_s: times_s[place], repeat: self.first.repeat_at(place), first: self.first.rotation(place) }
        };
        (0..count).map(probe).collect()
    }

    /// The same, but between the rows. Slerp between two noisy rows has less noise than either, so with the rows
    /// themselves, a lag of half a step would seem to fit better than it does.
    pub fn probes_between_rows(self, lag_s: f64, most: usize) -> Vec<Probe> {
        let step_s = self.first.timing.step_s.min(self.second.timing.step_s);
        let moved = |(index, probe): (usize, Probe)| {
            let time_s = probe.time_s + step_s * (index as f64 * std::f64::consts::SQRT_2).fract();
            Some(Probe { time_s, repeat: 0, first: self.first.at(time_s, 0).ok()? })
        };
        self.probes(lag_s, most).into_iter().enumerate().filter_map(moved).collect()
    }

    pub fn pairs(self, probes: &[Probe], lag_s: f64) -> Vec<Pair> {
        let pair = |probe: &Probe| {
            Some(Pair { first: probe.first, second: self.second_at(probe.time_s + lag_s, probe.repeat).ok()? })
        };
        probes.iter().filter_map(pair).collect()
    }
}
