//! Reads a log file block by block, on all cores, so that its text is never in memory at once.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use trackball_viewer::rotation::AngleUnit;

use super::columns::LARGEST_RADIANS;
use super::layout::{Choice, Layout, is_message_end};
use super::{BadRows, Log, MAX_ROWS, Options, Row};
use crate::files;
use crate::job::{Cancelled, Progress};
use crate::text::{TextStream, lines};

const BLOCK_BYTES: usize = 4 << 20;
const PIECE_BYTES: usize = 128 << 10;

/// No record is longer than this.
pub const MAX_RECORD_BYTES: usize = 1 << 20;

/// The layout is found from this many lines, and from more only if they are all titles and comments.
const SAMPLE_LINES: [usize; 2] = [300, 5000];

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {problem}", path.display())]
pub struct LogError {
    pub path: PathBuf,
    pub problem: LogErrorKind,
}

#[derive(Debug)]
pub enum LogErrorKind {
    Unreadable(String),
    Ambiguous(Vec<Choice>),
    Cancelled,
}

impl fmt::Display for LogErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(cause) => f.write_str(cause),
            Self::Cancelled => Cancelled.fmt(f),
            Self::Ambiguous(choices) => {
                let width = choices.iter().map(|choice| choice.flags.len()).max().unwrap_or(0);
                f.write_str("it can be read in several ways; add the options for the right one:")?;
                choices.iter().try_for_each(|choice| write!(f, "\n  {:width$}   {}", choice.flags, choice.description))
            }
        }
    }
}

impl From<io::Error> for LogErrorKind {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

pub fn read(path: &Path, options: &Options, progress: &Progress) -> Result<Log, LogError> {
    if options.is_fallback
        && let Ok(log) = read(path, &Options { convention: options.convention, ..Options::default() }, progress)
    {
        // Even times are given only to a log without any.
        let wants_rate = log.stamps_ns.is_empty() && options.rate_hz.is_some();
        let with_rate = Options { convention: options.convention, rate_hz: options.rate_hz, ..Options::default() };
        return if wants_rate { read(path, &with_rate, progress) } else { Ok(log) };
    }
    let outcome = match read_with(path, options, progress) {
        // The first rows may all be small angles, and a later one show that they are degrees.
        Err(LogErrorKind::Ambiguous(choices))
            if choices.len() == 2 && choices[0].options.unit == Some(AngleUnit::Degrees) && options.unit.is_none() =>
        {
            let in_degrees = read_with(path, &choices[0].options, progress).ok();
            in_degrees.filter(|(_, largest)| *largest > LARGEST_RADIANS).ok_or(LogErrorKind::Ambiguous(choices))
        }
        outcome => outcome,
    };
    outcome.map(|(log, _)| log).map_err(|problem| LogError { path: path.to_owned(), problem })
}

/// The log, and the largest number of any rotation in it.
fn read_with(path: &Path, options: &Options, progress: &Progress) -> Result<(Log, f64), LogErrorKind> {
    let files::OpenFile { file, length } = files::open(path)?;
    progress.begin(length);
    let mut blocks = TextStream::new(file);
    while !blocks.is_over && blocks.text.len() < BLOCK_BYTES / 2 {
        blocks.fill(BLOCK_BYTES)?;
    }
    if blocks.text.trim_ascii().is_empty() {
        return Err(LogErrorKind::Unreadable("the file is empty".into()));
    } else if blocks.text.iter().take(512).filter(|&&byte| byte < 9).count() > 8 {
        return Err(LogErrorKind::Unreadable(
            "it is not text; export it as CSV (ulog2csv and rostopic echo -p do that)".into(),
        ));
    }
    let whole = &blocks.text[..if blocks.is_over { blocks.text.len() } else { last_boundary(&blocks.text, false) }];
    let detect = |count: usize| {
        Layout::detect(
            &lines(whole).take(count).map(|line| &line[..line.len().min(20_000)]).collect::<Vec<_>>(),
            options,
        )
    };
    let layout = match detect(SAMPLE_LINES[0]) {
        Err(LogErrorKind::Unreadable(_)) => detect(SAMPLE_LINES[1]),
        outcome => outcome,
    }?;

    let mut log = Log { about: layout.about.clone(), ..Log::default() };
    let (mut lines_before, mut largest, mut block) = (0, 0.0_f64, Vec::new());
    loop {
        let end = if blocks.is_over { blocks.text.len() } else { last_boundary(&blocks.text, layout.has_messages()) };
        if blocks.text.len() - end > MAX_RECORD_BYTES {
            return Err(LogErrorKind::Unreadable(format!(
                "after line {lines_before}, a line is longer than the limit of 1 MB"
            )));
        }
        // Only the start of the last record stays behind, and the next block is read while this one is parsed.
        block.clear();
        block.extend_from_slice(&blocks.text[end..]);
        std::mem::swap(&mut block, &mut blocks.text);
        let is_last = blocks.is_over;
        let (filled, parsed): (_, Vec<Parsed>) = rayon::join(
            || if is_last { Ok(()) } else { blocks.fill(BLOCK_BYTES) },
            || pieces(&block[..end], layout.has_messages()).par_iter().map(|piece| parse(piece, &layout)).collect(),
        );
        filled?;
        for piece in parsed {
            let is_data = |line: &u32| *line as usize > layout.first_line;
            let rows = piece.rows.into_iter().map(|row| Row { line: row.line + lines_before, ..row });
            rows.filter(|row| is_data(&row.line)).for_each(|row| log.push(row));
            let bad = piece.bad.into_iter().map(|(line, cause)| (line + lines_before, cause));
            bad.filter(|(line, _)| is_data(line)).for_each(|(line, cause)| log.bad_rows.add(line, cause));
            (lines_before, largest) = (lines_before.saturating_add(piece.line_count), largest.max(piece.largest));
        }
        progress.advance(end).map_err(|Cancelled| LogErrorKind::Cancelled)?;
        if log.len() > MAX_ROWS {
            return Err(LogErrorKind::Unreadable(format!(
                "it has more than the limit of {} million rows",
                MAX_ROWS / 1_000_000
            )));
        } else if is_last {
            break;
        }
    }
    if let (true, BadRows { first, .. }) = (log.is_empty(), &log.bad_rows) {
        let example = first.first().map_or(String::new(), |(line, cause)| format!("; on line {line}, {cause}"));
        return Err(LogErrorKind::Unreadable(format!("no row holds a rotation{example}")));
    }
    if let Some(rate) = options.rate_hz {
        log.stamps_ns = (0..log.len()).map(|row| (row as f64 * 1e9 / rate).round() as i64).collect();
    }
    log.analyse();
    Ok((log, largest))
}

/// Where the last whole record of some text ends, or 0.
fn last_boundary(text: &[u8], has_messages: bool) -> usize {
    let end = if has_messages {
        memchr::memmem::rfind(text, b"\n---").map_or(0, |at| text.len().min(at + 6))
    } else {
        text.len()
    };
    let lone_return = || memchr::memrchr(b'\r', &text[..end.saturating_sub(2)]);
    memchr::memrchr(b'\n', &text[..end]).or_else(lone_return).map_or(0, |at| at + 1)
}

fn pieces(mut text: &[u8], has_messages: bool) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let end = text.get(..PIECE_BYTES).map(|start| last_boundary(start, has_messages)).filter(|&end| end > 0);
        pieces.extend(text.split_off(..end.unwrap_or(text.len())));
    }
    pieces
}

/// Its lines are counted from the start of the piece.
#[derive(Default)]
struct Parsed {
    rows: Vec<Row>,
    bad: Vec<(u32, String)>,
    line_count: u32,
    largest: f64,
}

fn parse(piece: &[u8], layout: &Layout) -> Parsed {
    let mut parsed = Parsed { rows: Vec::with_capacity(piece.len() / 40), ..Parsed::default() };
    let mut take = |line: u32, outcome: Result<Option<(Row, f64)>, String>| match outcome {
        Ok(Some((row, largest))) => (_, parsed.largest) = (parsed.rows.push(row), parsed.largest.max(largest)),
        Ok(None) => {}
        Err(cause) => parsed.bad.push((line, cause)),
    };
    let (mut cells, mut message, mut count, mut message_line) = (Vec::new(), Vec::new(), 0, 1);
    for text in lines(piece) {
        count += 1;
        if !layout.has_messages() {
            take(count, layout.row(text, count, &mut cells));
        } else if is_message_end(text) {
            take(message_line, layout.row(&std::mem::take(&mut message), message_line, &mut Vec::new()));
            message_line = count + 1;
        } else {
            message.extend([text, b"\n"].concat());
        }
    }
    take(message_line, layout.row(message.trim_ascii(), message_line, &mut Vec::new()));
    Parsed { line_count: count, ..parsed }
}
