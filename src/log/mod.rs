//! Orientation logs as plain data, and the files and streams that they are read from and written to.

mod cells;
mod columns;
mod comparison;
mod follow;
mod layout;
mod marks;
mod names;
mod read;
mod records;
mod series;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod write;

pub use comparison::Comparison;
pub use follow::Follower;
pub use layout::{Choice, Options};
pub use marks::{Mark, MarkKind};
pub use read::{LogError, LogErrorKind, read};
pub use series::{Quantity, Series};
pub use time::TimeUnit;
use trackball_viewer::rotation::{Convention, Rotation};
pub use write::{CsvFormat, resampled, without_sign_flips, write_csv};

/// The extensions that logs have, besides `json`.
pub const EXTENSIONS: [&str; 8] = ["csv", "tsv", "txt", "log", "jsonl", "ndjson", "yaml", "tum"];

/// Whether a file is taken for a log, and not a model: its extension is a log's, and its content no model's.
pub fn is_log(path: &std::path::Path) -> bool {
    let extension = crate::files::extension_of(path);
    (EXTENSIONS.contains(&extension.as_str()) || extension == "json") && !crate::mesh::is_model(path)
}

/// More rows than this are refused.
pub const MAX_ROWS: usize = 100_000_000;

/// A log without times is played at this many rows a second.
pub const UNTIMED_RATE_HZ: f64 = 30.0;

/// One sample, as a reader gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Where it begins in its file, from 1.
    pub line: u32,
    pub stamp_ns: Option<i64>,
    /// In the log's own numbers.
    pub rotation: Rotation,
    /// Its quaternion was not of unit length, or its matrix no rotation.
    pub is_off_unit: bool,
}

/// The rows that gave no sample.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BadRows {
    pub count: usize,
    /// The line and the cause of the first ones.
    pub first: Vec<(u32, String)>,
}

impl BadRows {
    const LISTED: usize = 1000;

    fn add(&mut self, line: u32, cause: String) {
        self.count += 1;
        if self.first.len() < Self::LISTED {
            self.first.push((line, cause));
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Log {
    /// In the log's own numbers.
    pub rotations: Vec<Rotation>,
    /// As the file has them. It is empty for a log without times.
    pub stamps_ns: Vec<i64>,
    /// For playing: seconds from the first row, never falling. Where the stamps run backwards, it takes a usual step.
    pub times_s: Vec<f64>,
    pub lines: Vec<u32>,
    off_unit: Vec<bool>,
    pub marks: Vec<Mark>,
    pub bad_rows: BadRows,
    pub about: About,
}

/// How a log was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct About {
    pub description: String,
    /// If the file or the user named one.
    pub convention: Option<Convention>,
    /// Whether the file held quaternions, whose signs are then its own.
    pub has_signs: bool,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

impl Log {
    pub fn len(&self) -> usize {
        self.rotations.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rotations.is_empty()
    }

    /// The last stamp less the first.
    pub fn duration_s(&self) -> Option<f64> {
        Some(time::seconds_between(*self.stamps_ns.first()?, *self.stamps_ns.last()?))
    }

    fn push(&mut self, row: Row) {
        self.rotations.push(row.rotation);
        self.stamps_ns.extend(row.stamp_ns);
        self.lines.push(row.line);
        self.off_unit.push(row.is_off_unit);
    }

    /// Adds rows, which must all have stamps or all have none.
    pub fn append(&mut self, rows: impl IntoIterator<Item = Row>) {
        rows.into_iter().for_each(|row| self.push(row));
        self.analyse();
    }

    pub fn drop_oldest(&mut self, count: usize) {
        self.rotations.drain(..count);
        self.stamps_ns.drain(..count.min(self.stamps_ns.len()));
        self.times_s.drain(..count);
        self.lines.drain(..count);
        self.off_unit.drain(..count);
        self.analyse();
    }

    /// The median time between rows.
    pub fn usual_step_s(&self) -> f64 {
        let pairs = self.stamps_ns.windows(2).step_by((self.len() / 1000) | 1);
        let mut steps: Vec<f64> =
            pairs.map(|pair| time::seconds_between(pair[0], pair[1])).filter(|&step| step > 0.0).collect();
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len().saturating_sub(1) / 2).copied().unwrap_or(UNTIMED_RATE_HZ.recip())
    }

    /// Works out the times of the rows that have none yet, and all the marks.
    fn analyse(&mut self) {
        let usual_step_s = self.usual_step_s();
        // Times are measured from the start of each rising stretch, so that rounding does not add up.
        let mut start = self.times_s.len().saturating_sub(1);
        self.times_s.reserve_exact(self.len() - self.times_s.len());
        for row in self.times_s.len()..self.len() {
            let time = match row.checked_sub(1).map(|before| self.stamps_ns.get(before..=row)) {
                None => 0.0,
                Some(Some(&[before, now])) if now >= before => {
                    self.times_s[start] + time::seconds_between(self.stamps_ns[start], now)
                }
                Some(_) => {
                    start = row;
                    self.times_s[row - 1] + usual_step_s
                }
            };
            self.times_s.push(time);
        }
        self.marks = marks::find(self, usual_step_s);
    }

    /// The last row at or before a time.
    pub fn row_at(&self, time_s: f64) -> usize {
        self.times_s.partition_point(|&each| each <= time_s).saturating_sub(1)
    }

    /// By slerp between the rows around a time.
    pub fn rotation_at(&self, time_s: f64) -> Option<Rotation> {
        let row = self.row_at(time_s);
        Some(match (self.rotations.get(row..row + 2), self.times_s.get(row..row + 2)) {
            (Some(&[a, b]), Some(&[start, end])) if time_s > start => a.slerp(b, (time_s - start) / (end - start)),
            _ => *self.rotations.get(row)?,
        })
    }
}
