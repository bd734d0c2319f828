//! Takes a recording's rows as its reader meets them. It keeps those of the streams that may be meant, and counts the others.

use trackball_io::text::figures::{grouped, rounded};

use super::data::{BadRow, Log, LogMetadata, MAX_ROWS, Row};
use super::error::LogErrorKind;
use super::options::Options;
use super::streams::{self, Standing, Stream};

pub const MAX_STREAMS: usize = 20_000;

/// Beyond this many rows, a recording must have a byte for each. That stops a small file that unpacks without end.
const ROWS_FOR_ANY_FILE: usize = 1_000_000;

/// A length that is further than this from 1 is not due to rounding or drift.
const FAR_FROM_UNIT: f32 = 0.1;

/// The lengths of quaternions in fixed point differ by less than this factor.
const STEADY_WITHIN: f32 = 1.02;

/// A stream's place in its gatherer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamId(usize);

pub struct LogBuilder<'a> {
    options: &'a Options,
    streams: Vec<Gathered>,
    /// When no stream is named, only the first of each standing can be the one that is meant.
    kept_standings: Vec<Standing>,
    row_count: usize,
    most_rows: usize,
    warnings: Vec<String>,
}

struct Gathered {
    stream: Stream,
    /// It has rows only if the stream is kept.
    log: Log,
    /// This is decided at its first row, since many streams never have any.
    is_kept: Option<bool>,
    row_count: usize,
    far: FarLengths,
}

impl<'a> LogBuilder<'a> {
    pub fn new(options: &'a Options, file_bytes: u64) -> Self {
        Self {
            options,
            streams: Vec::new(),
            kept_standings: Vec::new(),
            row_count: 0,
            most_rows: ROWS_FOR_ANY_FILE.saturating_add(file_bytes as usize).min(MAX_ROWS),
            warnings: Vec::new(),
        }
    }

    pub fn options(&self) -> &'a Options {
        self.options
    }

    pub fn add_stream(&mut self, stream: Stream, about: LogMetadata) -> Result<StreamId, LogErrorKind> {
        if self.streams.len() == MAX_STREAMS {
            return Err(format!("it has more than the limit of {} streams", grouped(MAX_STREAMS)).into());
        }
        let log = Log::new(about);
        self.streams.push(Gathered { stream, log, is_kept: None, row_count: 0, far: FarLengths::default() });
        Ok(StreamId(self.streams.len() - 1))
    }

    /// The warning holds for every stream.
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Counts some good rows of a stream, and tells whether they are wanted. If so, they must be [kept](Self::keep).
    #[inline]
    pub fn count(&mut self, StreamId(place): StreamId, count: usize) -> Result<bool, LogErrorKind> {
        let gathered = &mut self.streams[place];
        gathered.row_count += count;
        let is_kept = *gathered.is_kept.get_or_insert_with(|| match &self.options.stream {
            Some(wanted) => gathered.stream.answers_to(wanted),
            None => {
                let is_first = !self.kept_standings.contains(&gathered.stream.standing);
                if is_first {
                    self.kept_standings.push(gathered.stream.standing);
                }
                is_first
            }
        });
        if is_kept {
            self.row_count += count;
        }
        if self.row_count > self.most_rows {
            return Err(format!("it has more than the limit of {} rows", grouped(self.most_rows)).into());
        }
        Ok(is_kept)
    }

    #[inline]
    pub fn keep(&mut self, StreamId(place): StreamId, rows: &[Row]) {
        let Gathered { log, far, .. } = &mut self.streams[place];
        for row in rows {
            far.note(row.length);
        }
        log.extend(rows);
    }

    #[inline]
    pub fn add(&mut self, id: StreamId, row: Result<Row, BadRow>) -> Result<(), LogErrorKind> {
        match row {
            Ok(row) if self.count(id, 1)? => self.keep(id, &[row]),
            Ok(_) => {}
            Err(bad_row) => self.log_mut(id).bad_rows.add(bad_row),
        }
        Ok(())
    }

    pub fn log_mut(&mut self, StreamId(place): StreamId) -> &mut Log {
        &mut self.streams[place].log
    }

    /// Gives the stream that is meant. `absence` says why there may be none with any rows.
    pub fn finish(self, absence: impl FnOnce() -> String) -> Result<Log, LogErrorKind> {
        let Self { options, streams: all, warnings, .. } = self;
        let (mut filled, empty): (Vec<_>, Vec<_>) = all.into_iter().partition(|each| each.row_count > 0);
        let is_wanted = |each: &Gathered| options.stream.as_ref().is_some_and(|name| each.stream.answers_to(name));
        if !filled.iter().any(is_wanted) {
            let mut in_question = empty.iter().filter(|each| filled.is_empty() || is_wanted(each));
            if let Some(example) = in_question.find_map(|each| each.log.first_bad_row()) {
                return Err(format!("no row holds a rotation; {example}").into());
            }
        }
        if filled.is_empty() {
            return Err([absence()].into_iter().chain(warnings).collect::<Vec<_>>().join("; ").into());
        }
        let streams: Vec<Stream> = filled.iter().map(Gathered::counted_stream).collect();
        let place = streams::choose(&streams, options.stream.as_deref(), options)?;
        let Gathered { mut log, far, .. } = filled.swap_remove(place);
        far.check(&mut log)?;
        log.about.warnings.extend(warnings);
        log.about.streams = streams::listed(&streams);
        log.about.stream = place;
        Ok(log)
    }
}

impl Gathered {
    fn counted_stream(&self) -> Stream {
        let rows = if self.row_count == 1 { "row" } else { "rows" };
        let contents = format!("{} {rows}, {}", grouped(self.row_count), self.stream.contents);
        let contents = contents.trim_end_matches(", ").to_owned();
        Stream { contents, ..self.stream.clone() }
    }
}

/// The lengths that are far from 1, among some quaternions or matrices.
#[derive(Clone, Copy, Default)]
pub struct FarLengths {
    count: usize,
    least: f32,
    greatest: f32,
}

impl FarLengths {
    #[inline]
    pub fn note(&mut self, length: f32) {
        if (length - 1.0).abs() > FAR_FROM_UNIT {
            self.least = if self.count == 0 { length } else { self.least.min(length) };
            self.greatest = self.greatest.max(length);
            self.count += 1;
        }
    }

    /// Whether they show that so many rows are no rotations. A steady length is only a scale: any for a matrix, and for
    /// a quaternion a power of 2 or of 10, as fixed point has.
    pub fn refute(self, row_count: usize, are_quaternions: bool) -> bool {
        let is_power_of = |base: f32| {
            let ratio = self.least / base.powf(self.least.log(base).round());
            ratio.max(ratio.recip()) < STEADY_WITHIN
        };
        let is_steady = self.greatest < STEADY_WITHIN * self.least;
        let is_scale = is_steady && (!are_quaternions || self.least > 1.0 && (is_power_of(2.0) || is_power_of(10.0)));
        2 * self.count > row_count && !is_scale
    }

    pub fn refusal(self, row_count: usize, reading: &str) -> LogErrorKind {
        let [least, greatest] = [self.least, self.greatest].map(|length| rounded(length.into()));
        LogErrorKind::Unreadable(format!(
            "read as {reading}, {} of {} rows have lengths from {least} to {greatest}, where a rotation's is 1; \
             so that reading is wrong",
            grouped(self.count),
            grouped(row_count)
        ))
    }

    fn check(self, log: &mut Log) -> Result<(), LogErrorKind> {
        if self.refute(log.len(), log.about.has_signs) {
            return Err(self.refusal(log.len(), &format!("“{}”", log.about.description)));
        }
        if 2 * self.count > log.len() {
            let length = rounded(self.greatest.into());
            log.about
                .warnings
                .push(format!("the rotations have a steady length of about {length}, and are scaled to 1"));
        }
        Ok(())
    }
}
