//! Works out from its first lines how a table is written: its delimiter, its decimal mark and its header.

use strum::VariantArray;
use trackball_io::text;

use super::cells::{DecimalMark, Delimiter};
use super::columns::Refusal;
use super::groups::names_a_rotation;
use super::preview::Preview;
use super::syntax::{Candidate, Syntax};
use super::{header, prefix};
use crate::time;

/// No rotation has fewer numbers than this, so a line with fewer is no row.
pub const MIN_NUMBERS: usize = 3;

/// So many lines are enough to choose the delimiter and the decimal mark.
const LINES_SCORED: usize = 100;

/// A score is kept in thousandths, so that equal scores tie exactly.
const SCORE_SCALE: usize = 1000;

const SPREADSHEET_ERRORS: [&str; 8] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"];

/// How a table's lines are cut.
#[derive(Clone)]
pub struct Dialect {
    pub cut: Cut,
    /// The count of cells in a whole row.
    pub width: usize,
    /// Whether each line has a time before it. That becomes one more cell, after the last.
    pub has_prefix: bool,
    /// This is the row of names, if there is one.
    header_line: Option<Vec<u8>>,
    /// A header that has units under it may come again with others, so it is read anew each time.
    may_be_repeated: bool,
    /// Then a second header begins with its own row of groups.
    has_groups: bool,
}

impl Dialect {
    /// Replaces `cells` with a row's, or gives the cause of its being a bad row.
    #[inline]
    pub fn split_row<'a>(&self, line: &'a [u8], cells: &mut Vec<&'a [u8]>) -> Result<(), String> {
        let prefixed = if self.has_prefix { prefix::split(line) } else { None };
        self.cut.delimiter.split(prefixed.as_ref().map_or(line, |prefixed| prefixed.rest), cells);
        // A cell too many or too few shifts those after it, so none of them can be trusted.
        // But under a header, a row whose cells have delimiters may leave out its last ones.
        let may_be_short = self.header_line.is_some() && self.cut.delimiter != Delimiter::Blanks;
        let is_too_short = cells.len() < self.width && !may_be_short;
        if is_too_short || filled_count(cells) > self.width {
            return Err(format!("it has {} cells, and the other rows have {}", cells.len(), self.width));
        }
        if let Some(prefixed) = prefixed {
            cells.resize(self.width, b"");
            cells.push(prefixed.stamp);
        }
        Ok(())
    }

    fn without_prefix<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        if self.has_prefix { prefix::rest_of(line) } else { line }
    }

    pub fn repeats_header(&self, line: &[u8]) -> bool {
        self.may_be_repeated && self.header_line.as_deref() == Some(self.without_prefix(line))
    }

    pub fn is_new_header(&self, line: &[u8]) -> bool {
        let rest = self.without_prefix(line);
        let is_group_row = || {
            let cells = self.cut.delimiter.cells(rest);
            self.has_groups && cells.len() == self.width && cells[0].is_empty() && self.cut.number_count(rest) == 0
        };
        let is_header = || is_group_row() || header::begins_table(rest, self.cut, self.width);
        self.header_line.is_some() && !self.repeats_header(line) && is_header()
    }

    /// A line that is no row may be a header, or chatter.
    #[cold]
    pub fn second_look(&self, line: &[u8], refusal: Refusal) -> Refusal {
        match refusal {
            _ if self.is_new_header(line) => Refusal::NewHeader,
            Refusal::Faulty(cause) if self.cut.number_count(self.without_prefix(line)) == 0 => Refusal::Absent(cause),
            refusal => refusal,
        }
    }
}

/// A comment's text, if the line is one.
pub fn comment(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    let unquoted = line.strip_prefix(b"\"").unwrap_or(line);
    // A spreadsheet's error in the first cell makes a bad row, which must be counted.
    if SPREADSHEET_ERRORS.iter().any(|error| unquoted.starts_with(error.as_bytes())) {
        return None;
    }
    match unquoted {
        // A table that was copied from Markdown still has its fences.
        [b'`', b'`', b'`', ..] => Some(b""),
        [b'#' | b'%', ..] | [b'/', b'/', ..] => {
            let marks = line.iter().take_while(|byte| b"#%/".contains(byte)).count();
            Some(&line[marks..])
        }
        _ => None,
    }
}

/// Whether a line is blank, or has only empty cells. The byte 1A is the end of a file from DOS.
pub fn is_empty(line: &[u8]) -> bool {
    line.iter().all(|byte| b" \t,;|\"\x1a".contains(byte))
}

pub fn detect(lines: &[&[u8]]) -> Option<Candidate> {
    if let Some(prefixed) = with_prefixes(lines) {
        return Some(prefixed);
    }
    let cut = Cut::best(lines);
    let table = with_cut(lines, cut)?;
    if cut.delimiter != Delimiter::Tabs {
        return Some(table);
    }
    // Two tabs together stand for an empty cell, unless they only line the columns up.
    let merit = |table: &Candidate| (names_a_rotation(&table.preview.names), table.preview.rows.len());
    let lined_up = with_cut(lines, Cut { delimiter: Delimiter::Blanks, ..cut });
    Some(lined_up.filter(|lined_up| merit(lined_up) > merit(&table)).unwrap_or(table))
}

/// The table behind the times that most of the lines begin with, unless those are simply its first column.
fn with_prefixes(lines: &[&[u8]]) -> Option<Candidate> {
    let prefixes: Vec<_> = lines.iter().filter_map(|line| prefix::split(line)).collect();
    if 2 * prefixes.len() <= lines.iter().filter(|line| !is_empty(line)).count() {
        return None;
    }
    let rests: Vec<&[u8]> = lines.iter().map(|line| prefix::rest_of(line)).collect();
    let cut = Cut::best(&rests);
    let is_first_cell = cut.delimiter == Delimiter::Blanks || prefixes[0].rest.starts_with(&cut.delimiter.bytes()[..1]);
    if is_first_cell && !prefixes[0].is_marked {
        return None;
    }
    let mut table = with_cut(&rests, cut)?;
    let Candidate { syntax: Syntax::Table(dialect), preview, header_lines } = &mut table else { return None };
    dialect.has_prefix = true;
    let row_of = |line: &&[u8]| {
        let mut cells = Vec::new();
        dialect.split_row(line, &mut cells).ok()?;
        (cut.number_count(prefix::rest_of(line)) >= MIN_NUMBERS)
            .then(|| cells.into_iter().map(<[u8]>::to_vec).collect())
    };
    preview.rows = lines[*header_lines..].iter().filter_map(row_of).collect();
    preview.names.push(prefix::NAME.to_owned());
    if let (Delimiter::Blanks, Some(line)) = (cut.delimiter, lines.iter().find(|line| prefix::split(line).is_some())) {
        preview.prefix_cells = cut.delimiter.cells(&line[..line.len() - prefix::rest_of(line).len()]).len();
    }
    Some(table)
}

fn with_cut(lines: &[&[u8]], cut: Cut) -> Option<Candidate> {
    let lines = first_table(lines, cut);
    // These list lines by their places: those with numbers, and then those with the usual count of them.
    let counts: Vec<usize> = lines.iter().map(|line| if is_body(line) { cut.number_count(line) } else { 0 }).collect();
    let numeric: Vec<usize> = (0..lines.len()).filter(|&at| counts[at] >= MIN_NUMBERS).collect();
    let usual_count = most_common(numeric.iter().map(|&at| counts[at]))?;
    let full: Vec<usize> = numeric.iter().copied().filter(|&at| counts[at] >= usual_count).collect();

    let cells_at = |&at: &usize| cut.delimiter.cells(lines[at]);
    let usual_width = most_common(full.iter().map(|at| cells_at(at).len()))?;
    let filled_width = most_common(full.iter().map(|at| filled_count(&cells_at(at))))?;
    // A title may have as many numbers as a row, but not in as many cells.
    let first_row =
        *full.iter().find(|at| cells_at(at).len() >= filled_width && filled_count(&cells_at(at)) <= usual_width)?;

    let header = header::find(&lines[..first_row], cut, filled_width);
    let mut names = header.as_ref().map(|header| header.names.clone()).unwrap_or_default();
    let width = if cut.delimiter == Delimiter::Blanks { usual_width } else { usual_width.max(names.len()) };
    names.resize(width, String::new());
    let header_lines = header.as_ref().map_or(numeric[0], |header| header.end);

    // Under a header, a row with few numbers may be that of one sensor among several.
    let whole = if header.is_some() && cut.delimiter != Delimiter::Blanks { &numeric } else { &full };
    let rows = whole.iter().filter(|&&at| at >= header_lines).map(cells_at);
    let rows = rows.filter(|row| row.len() >= filled_width && filled_count(row) <= width);
    let preview = Preview {
        names,
        rows: rows.map(|row| row.into_iter().map(<[u8]>::to_vec).collect()).collect(),
        decimal: cut.decimal,
        titles: text::decode(&lines[..header_lines].join(&b'\n')).into_owned(),
        ..Preview::default()
    };
    let dialect = Dialect {
        cut,
        width,
        has_prefix: false,
        header_line: header.as_ref().map(|header| lines[header.at].to_vec()),
        has_groups: header.as_ref().is_some_and(|header| header.has_groups),
        may_be_repeated: header.is_some_and(|header| header.end == header.at + 1),
    };
    Some(Candidate { syntax: Syntax::Table(dialect), preview, header_lines })
}

fn is_body(line: &[u8]) -> bool {
    comment(line).is_none() && !is_empty(line)
}

/// The lines before the second header, if a first has come with rows under it.
fn first_table<'a, 'b>(lines: &'a [&'b [u8]], cut: Cut) -> &'a [&'b [u8]] {
    let mut header_line: Option<&[u8]> = None;
    let mut width_of_rows = None;
    for (at, &line) in lines.iter().enumerate().filter(|(_, line)| !is_empty(line)) {
        if is_body(line) && cut.number_count(line) >= MIN_NUMBERS {
            width_of_rows = header_line.map(|_| cut.delimiter.cells(line).len());
        } else if header_line != Some(line) && header::begins_table(line, cut, width_of_rows.unwrap_or(0)) {
            if width_of_rows.is_some() {
                return &lines[..at];
            }
            header_line = Some(line);
        }
    }
    lines
}

/// A delimiter and a decimal mark to try.
#[derive(Clone, Copy)]
pub struct Cut {
    pub delimiter: Delimiter,
    pub decimal: DecimalMark,
}

impl Cut {
    /// The cut that scores highest on some lines. Of equals, it is the first that is tried.
    fn best(lines: &[&[u8]]) -> Self {
        let lines = lines.iter().filter(|line| is_body(line));
        let mut best = Self { delimiter: Delimiter::VARIANTS[0], decimal: DecimalMark::Point };
        let mut best_score = 0;
        for &delimiter in Delimiter::VARIANTS {
            for decimal in [DecimalMark::Point, DecimalMark::Comma] {
                let cut = Self { delimiter, decimal };
                let score: usize = lines.clone().take(LINES_SCORED).map(|line| cut.score(line)).sum();
                if score > best_score {
                    best = cut;
                    best_score = score;
                }
            }
        }
        best
    }

    /// A wrong cut finds some numbers too, but leaves scraps between them.
    /// So the count of numbers is weighed by their share of the cells, which counts as a half at least.
    fn score(self, line: &[u8]) -> usize {
        let numbers = self.number_count(line);
        if numbers < MIN_NUMBERS {
            return 0;
        }
        let cells = self.delimiter.cells(line).iter().filter(|cell| !cell.is_empty()).count();
        SCORE_SCALE * numbers * numbers / cells.min(2 * numbers)
    }

    /// The count of a line's cells that hold a number or a clock time.
    pub fn number_count(self, line: &[u8]) -> usize {
        let is_value = |cell: &[u8]| self.decimal.number(cell).is_some() || time::is_clock(&text::decode(cell));
        self.delimiter.cells(line).into_iter().filter(|cell| is_value(cell)).count()
    }
}

/// The value that comes most often; of two, the greater.
fn most_common(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    let longest_run = values.chunk_by(usize::eq).max_by_key(|run| run.len())?;
    longest_run.first().copied()
}

/// The count of cells, less the empty ones at the end.
fn filled_count(cells: &[&[u8]]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}
