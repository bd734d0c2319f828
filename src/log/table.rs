//! Works out from its first lines how a table is written: its delimiter, its decimal mark and its header.

use strum::VariantArray;

use super::cells::{DecimalMark, Delimiter};
use super::groups::names_a_rotation;
use super::preview::Cell;
use super::{names, time};
use crate::text;

/// No rotation has fewer numbers than this, so a line with fewer is no row.
pub const MIN_NUMBERS: usize = 3;

/// So many lines are enough to choose the delimiter and the decimal mark.
const LINES_SCORED: usize = 100;

/// A score is kept in thousandths, so that equal scores tie exactly.
const SCORE_SCALE: usize = 1000;

const SPREADSHEET_ERRORS: [&str; 8] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"];

const BRACKETS: [char; 4] = ['(', ')', '[', ']'];

/// How a table's lines are cut.
pub struct Dialect {
    pub delimiter: Delimiter,
    pub decimal: DecimalMark,
    /// The count of cells in a whole row.
    pub width: usize,
    /// A repeat of this line is no bad row.
    pub header_line: Option<Vec<u8>>,
}

impl Dialect {
    /// Replaces `cells` with a row's, or gives the cause of its being a bad row.
    #[inline]
    pub fn split_row<'a>(&self, line: &'a [u8], cells: &mut Vec<&'a [u8]>) -> Result<(), String> {
        self.delimiter.split(line, cells);
        // A cell too many or too few shifts those after it, so none of them can be trusted.
        // But under a header, a row whose cells have delimiters may leave out its last ones.
        let may_be_short = self.header_line.is_some() && self.delimiter != Delimiter::Blanks;
        let is_too_short = cells.len() < self.width && !may_be_short;
        if is_too_short || filled_count(cells) > self.width {
            return Err(format!("it has {} cells, and the other rows have {}", cells.len(), self.width));
        }
        Ok(())
    }
}

pub struct Table {
    pub dialect: Dialect,
    /// A name for each column. They are empty without a header.
    pub names: Vec<String>,
    /// The count of lines that the titles and the header take.
    pub header_lines: usize,
    /// The cells of the lines that look whole. These may leave out the last columns.
    pub rows: Vec<Vec<Cell>>,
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

pub fn detect(lines: &[&[u8]]) -> Option<Table> {
    // These list lines by their places: all with content, then those with numbers, then those with the usual count.
    let body: Vec<usize> =
        (0..lines.len()).filter(|&at| comment(lines[at]).is_none() && !is_empty(lines[at])).collect();
    let cut = Cut::best(body.iter().map(|&at| lines[at]));
    let numeric: Vec<usize> = body.into_iter().filter(|&at| cut.number_count(lines[at]) >= MIN_NUMBERS).collect();
    let usual_count = most_common(numeric.iter().map(|&at| cut.number_count(lines[at])))?;
    let full: Vec<usize> = numeric.iter().copied().filter(|&at| cut.number_count(lines[at]) >= usual_count).collect();

    let full_rows: Vec<Vec<&[u8]>> = full.iter().map(|&at| cut.delimiter.cells(lines[at])).collect();
    let usual_width = most_common(full_rows.iter().map(Vec::len))?;
    let filled_width = most_common(full_rows.iter().map(|row| filled_count(row)))?;

    let mut names = Vec::new();
    let mut header_line = None;
    let mut header_lines = *numeric.first()?;
    if let Some(header) = find_header(&lines[..*full.first()?], cut, filled_width) {
        names = header.names;
        header_line = Some(lines[header.at].to_vec());
        header_lines = header.at + header.line_count;
    }
    let width = if cut.delimiter == Delimiter::Blanks { usual_width } else { usual_width.max(names.len()) };
    names.resize(width, String::new());

    let whole_rows = full_rows.into_iter().filter(|row| (filled_width..=width).contains(&row.len()));
    Some(Table {
        dialect: Dialect { delimiter: cut.delimiter, decimal: cut.decimal, width, header_line },
        names,
        header_lines,
        rows: whole_rows.map(|row| row.into_iter().map(<[u8]>::to_vec).collect()).collect(),
    })
}

/// A delimiter and a decimal mark to try.
#[derive(Clone, Copy)]
struct Cut {
    delimiter: Delimiter,
    decimal: DecimalMark,
}

impl Cut {
    /// The cut that scores highest on some lines. Of equals, it is the first that is tried.
    fn best<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Self {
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
        let cells = self.delimiter.cells(line).len();
        SCORE_SCALE * numbers * numbers / cells.min(2 * numbers)
    }

    /// The count of a line's cells that hold a number or a clock time.
    fn number_count(self, line: &[u8]) -> usize {
        let is_value =
            |cell: &[u8]| self.decimal.number(cell).is_some() || time::clock_ns(&text::decode(cell)).is_some();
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

#[derive(Clone)]
struct Header {
    /// The place of its line.
    at: usize,
    /// It is 2 where a row of units follows the names.
    line_count: usize,
    names: Vec<String>,
}

/// Finds the header among the lines above the first full row.
///
/// It is the lowest line that names a rotation. Failing that it is the lowest that has a name for every column,
/// unless that is a comment.
fn find_header(lines: &[&[u8]], cut: Cut, width: usize) -> Option<Header> {
    let mut lowest_first = Vec::new();
    for (at, line) in lines.iter().enumerate().rev() {
        if cut.number_count(line) < MIN_NUMBERS
            && let Some(names) = names_in(line, cut.delimiter, width)
        {
            lowest_first.push(Header { at, line_count: 1, names });
        }
    }
    let lowest = lowest_first.first()?;
    let mut header = match lowest_first.iter().find(|header| names_a_rotation(&header.names)) {
        Some(header) => header.clone(),
        None if comment(lines[lowest.at]).is_none() => lowest.clone(),
        None => return None,
    };

    if let Some(below) = lowest_first.iter().find(|other| other.at == header.at + 1)
        && are_units(&below.names)
    {
        for (name, unit) in header.names.iter_mut().zip(&below.names) {
            *name += &format!(" ({})", unit.trim_matches(BRACKETS));
        }
        header.line_count = 2;
    }
    Some(header)
}

/// Whether a row under the header gives its columns' units.
fn are_units(cells: &[String]) -> bool {
    cells.iter().any(|cell| names::is_unit(cell) || matches!(cell.trim_matches(BRACKETS), "-" | "m"))
}

/// A line's names, if it has one for every column. A header in a comment need not be cut as the rows are.
fn names_in(line: &[u8], rows_delimiter: Delimiter, width: usize) -> Option<Vec<String>> {
    let line = comment(line).unwrap_or(line);
    for &delimiter in [rows_delimiter].iter().chain(Delimiter::VARIANTS) {
        let mut names = split_names(line, delimiter);
        // A word may stand before the names, as in `# columns: t x y z`.
        if names.len() == width + 1 && names[0].ends_with(':') {
            names.remove(0);
        }
        // With too many names between blanks, some name has a space in it.
        if names.len() == width || (names.len() > width && delimiter != Delimiter::Blanks) {
            return Some(names);
        }
    }
    let names = split_aligned_names(line);
    if names.len() == width { Some(names) } else { None }
}

fn split_names(line: &[u8], delimiter: Delimiter) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in delimiter.cells(line) {
        let cell = text::decode(cell);
        // In `time (s)` the unit belongs to the name before it.
        let is_unit = delimiter == Delimiter::Blanks && cell.starts_with(['(', '[']);
        match names.last_mut() {
            Some(name) if is_unit => *name += &format!(" {cell}"),
            _ => names.push(cell.into_owned()),
        }
    }
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    names
}

/// Splits names that may hold single spaces, and are set apart by tabs or by two spaces or more.
fn split_aligned_names(line: &[u8]) -> Vec<String> {
    let text = text::decode(line).replace('\t', "  ");
    text.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}
