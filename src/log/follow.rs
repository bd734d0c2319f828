//! Reads samples out of a live stream's lines, among which there may be chatter and half lines.

use std::collections::VecDeque;

use super::layout::{Choice, Layout, is_message_end};
use super::{About, LogErrorKind, Options, Row};

/// Enough for two of ROS's longer messages.
const REMEMBERED_LINES: usize = 200;

/// After this many records in a row without a sample, the layout is looked for again.
const PATIENCE: usize = 3;

pub struct Follower {
    options: Options,
    layout: Option<Layout>,
    /// The lines since the last sample.
    unread: VecDeque<Vec<u8>>,
    misses: usize,
    line: u32,
    row_count: u64,
    /// Lines that held no sample.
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
            line: 0,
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
        (self.options, self.layout, self.misses) = (options, None, 0);
    }

    /// Takes one line, without its end. A sample with no time of its own gets `arrival_ns`.
    pub fn feed(&mut self, text: &[u8], arrival_ns: i64) -> Option<Row> {
        self.line = self.line.wrapping_add(1);
        if self.unread.len() == REMEMBERED_LINES {
            // The first lines may hold the header.
            self.unread.remove(REMEMBERED_LINES / 10);
        }
        self.unread.push_back(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).to_vec());
        let is_inside_message = self.layout.as_ref().is_some_and(Layout::has_messages) && !is_message_end(text);
        if is_inside_message || text.trim_ascii().is_empty() {
            return None;
        }
        let mut row = self.layout.as_ref().and_then(|layout| self.last_record(layout));
        if row.is_none() {
            self.misses += 1;
            // Looking takes a millisecond, so a fast stream of nothing useful is not looked at on every line.
            let is_due = if self.misses < 50 {
                self.layout.is_none() || self.misses >= PATIENCE
            } else {
                self.misses.is_multiple_of(50)
            };
            row = (is_due || is_message_end(text) && self.misses < 1000).then(|| self.detect()).flatten();
        }
        let Some(row) = row else {
            self.skipped += usize::from(self.layout.is_some());
            return None;
        };
        self.unread.clear();
        (self.misses, self.row_count) = (0, self.row_count + 1);
        let by_rate = self.options.rate_hz.map(|rate| (self.row_count as f64 * 1e9 / rate) as i64);
        Some(Row { stamp_ns: row.stamp_ns.or(by_rate).or(Some(arrival_ns)), ..row })
    }

    fn detect(&mut self) -> Option<Row> {
        let lines: Vec<&[u8]> = self.unread.iter().map(Vec::as_slice).collect();
        match Layout::detect(&lines, &self.options) {
            Ok(layout) => {
                // Chatter that happens to hold numbers must not become the layout.
                let row = self.last_record(&layout).filter(|row| !row.is_off_unit || self.misses > 2 * PATIENCE)?;
                (self.layout, self.choices) = (Some(layout), Vec::new());
                Some(row)
            }
            Err(LogErrorKind::Ambiguous(choices)) if self.layout.is_none() && self.misses >= PATIENCE => {
                (self.choices = choices, None).1
            }
            Err(_) => None,
        }
    }

    fn last_record(&self, layout: &Layout) -> Option<Row> {
        let text = if layout.has_messages() {
            let lines: Vec<&[u8]> = self.unread.iter().map(Vec::as_slice).collect();
            lines
                .rsplit(|line| is_message_end(line))
                .nth(1)
                .filter(|_| lines.last().is_some_and(|last| is_message_end(last)))?
                .join(&b'\n')
        } else {
            self.unread.back()?.clone()
        };
        Some(layout.row(&text, self.line, &mut Vec::new()).ok()??.0)
    }
}
