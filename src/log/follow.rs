//! Reads rows out of a live stream's lines, among which there may be chatter and half lines.

use std::collections::VecDeque;

use super::data::{About, Row};
use super::error::LogErrorKind;
use super::layout::Layout;
use super::options::{Choice, Options};
use super::syntax::{Framing, is_message_end};
use super::time::NS_PER_S;

/// So many lines are enough for two of ROS's longer messages.
const REMEMBERED_LINES: usize = 200;

/// The oldest so many of them are never forgotten, since they may hold the header.
const KEPT_FIRST_LINES: usize = 20;

/// After this many misses, the layout is looked for again, or the user is asked to choose one.
const PATIENCE: usize = 3;

/// Chatter that happens to hold numbers must not become the layout.
/// So numbers that are not of unit length are believed only after more misses than this.
const PATIENCE_WITH_OFF_UNIT: usize = 2 * PATIENCE;

/// Looking takes a millisecond, so in a stream of nothing useful it is done only once in this many misses.
const SEARCH_INTERVAL: usize = 50;

/// Until this many misses, it is also done at the end of each message.
const SEARCH_EACH_MESSAGE_UNTIL: usize = 1000;

pub struct Follower {
    options: Options,
    layout: Option<Layout>,
    /// The lines since the last row.
    unread: VecDeque<Vec<u8>>,
    /// The count of records since the last row, none of which gave one.
    misses: usize,
    line_count: u32,
    row_count: u64,
    /// The count of lines that held no row, since a layout was found.
    pub skipped: usize,
    /// The ways to read the stream, while nothing settles which is right.
    pub choices: Vec<Choice>,
}

impl Follower {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            layout: None,
            unread: VecDeque::new(),
            misses: 0,
            line_count: 0,
            row_count: 0,
            skipped: 0,
            choices: Vec::new(),
        }
    }

    pub fn about(&self) -> Option<&About> {
        self.layout.as_ref().map(|layout| &layout.about)
    }

    /// Reads what comes from now on with other options.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
        self.layout = None;
        self.misses = 0;
    }

    /// Takes one line, without its end. A row with no time of its own gets `arrival_ns`.
    pub fn feed(&mut self, line: &[u8], arrival_ns: i64) -> Option<Row> {
        self.remember(line);
        let has_messages = self.layout.as_ref().is_some_and(|layout| layout.framing() == Framing::Messages);
        let is_inside_message = has_messages && !is_message_end(line);
        if is_inside_message || line.trim_ascii().is_empty() {
            return None;
        }

        let mut row = self.layout.as_ref().and_then(|layout| self.last_row(layout));
        if row.is_none() {
            self.misses += 1;
            if self.is_search_due(line) {
                row = self.search_for_layout();
            }
        }
        let Some(row) = row else {
            if self.layout.is_some() {
                self.skipped += 1;
            }
            return None;
        };

        self.unread.clear();
        self.misses = 0;
        self.row_count += 1;
        let by_rate_ns = self.options.rate_hz.map(|rate_hz| (self.row_count as f64 * NS_PER_S as f64 / rate_hz) as i64);
        let stamp_ns = row.stamp_ns.or(by_rate_ns).unwrap_or(arrival_ns);
        Some(Row { stamp_ns: Some(stamp_ns), ..row })
    }

    fn remember(&mut self, line: &[u8]) {
        self.line_count = self.line_count.wrapping_add(1);
        if self.unread.len() == REMEMBERED_LINES {
            self.unread.remove(KEPT_FIRST_LINES);
        }
        let without_byte_order_mark = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        self.unread.push_back(without_byte_order_mark.to_vec());
    }

    fn unread_lines(&self) -> Vec<&[u8]> {
        self.unread.iter().map(Vec::as_slice).collect()
    }

    fn is_search_due(&self, last_line: &[u8]) -> bool {
        if is_message_end(last_line) && self.misses < SEARCH_EACH_MESSAGE_UNTIL {
            true
        } else if self.misses < SEARCH_INTERVAL {
            self.layout.is_none() || self.misses >= PATIENCE
        } else {
            self.misses.is_multiple_of(SEARCH_INTERVAL)
        }
    }

    /// Looks for a layout in the unread lines. It is adopted only if the last record then gives a row.
    fn search_for_layout(&mut self) -> Option<Row> {
        match Layout::detect(&self.unread_lines(), &self.options) {
            Ok(layout) => {
                let row = self.last_row(&layout)?;
                if row.is_off_unit && self.misses <= PATIENCE_WITH_OFF_UNIT {
                    return None;
                }
                self.layout = Some(layout);
                self.choices.clear();
                Some(row)
            }
            Err(LogErrorKind::Ambiguous(choices)) if self.layout.is_none() && self.misses >= PATIENCE => {
                self.choices = choices;
                None
            }
            Err(_) => None,
        }
    }

    /// The row in the record that the last line has completed, if there is one.
    fn last_row(&self, layout: &Layout) -> Option<Row> {
        let parse = |record: &[u8]| match layout.parse(record, self.line_count, &mut Vec::new()) {
            Ok(Some(parsed)) => Some(parsed.row),
            Ok(None) | Err(_) => None,
        };
        match layout.framing() {
            Framing::Lines => parse(self.unread.back()?),
            Framing::Messages => parse(&self.last_message()?),
        }
    }

    fn last_message(&self) -> Option<Vec<u8>> {
        let lines = self.unread_lines();
        let (last, earlier) = lines.split_last()?;
        if !is_message_end(last) {
            return None;
        }
        let start = earlier.iter().rposition(|line| is_message_end(line)).map_or(0, |end| end + 1);
        Some(earlier[start..].join(&b'\n'))
    }
}
