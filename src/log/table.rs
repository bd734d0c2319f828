//! Works out from its first lines how a table is written: its delimiter, its decimal mark and its header.

use super::cells::{DecimalMark, Delimiter};
use super::{names, time};
use crate::text;

const SPREADSHEET_ERRORS: [&str; 8] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"];

/// How a table's lines are cut.
#[derive(Clone, Debug, PartialEq)]
pub struct Dialect {
    pub delimiter: Delimiter,
    pub decimal: DecimalMark,
    /// The cells in a whole row.
    pub width: usize,
    /// A repeat of this line is no bad row.
    pub header_line: Option<Vec<u8>>,
}

pub struct Table {
    pub dialect: Dialect,
    /// One for each column. They are empty without a header.
    pub names: Vec<String>,
    /// The place of the first line after the titles and the header.
    pub first_line: usize,
    /// The cells of the lines that look whole.
    pub rows: Vec<Vec<Vec<u8>>>,
}

/// A comment's text, if the line is one.
pub fn comment(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    match line.strip_prefix(b"\"").unwrap_or(line) {
        // A spreadsheet's error in the first cell makes a bad row, which must be counted.
        text if SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error.as_bytes())) => None,
        [b'`', b'`', b'`', ..] => Some(b""),
        [b'#' | b'%', ..] | [b'/', b'/', ..] => {
            Some(&line[line.iter().take_while(|byte| b"#%/".contains(byte)).count()..])
        }
        _ => None,
    }
}

/// Whether a line is blank, or has only empty cells.
pub fn is_empty(line: &[u8]) -> bool {
    line.iter().all(|byte| b" \t,;|\"\x1a".contains(byte))
}

fn cells(delimiter: Delimiter, line: &[u8]) -> Vec<&[u8]> {
    let mut cells = Vec::new();
    delimiter.split(line, &mut cells);
    cells
}

/// The value that comes most often; of two, the greater.
pub fn mode(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.chunk_by(usize::eq).max_by_key(|run| run.len()).map(|run| run[0])
}

pub fn detect(lines: &[&[u8]]) -> Option<Table> {
    let body: Vec<(usize, &[u8])> =
        lines.iter().copied().enumerate().filter(|(_, line)| comment(line).is_none() && !is_empty(line)).collect();
    let numbers_in = |(delimiter, decimal): (Delimiter, DecimalMark), line: &[u8]| {
        let is_value = |cell: &&&[u8]| decimal.number(cell).is_some() || time::clock_ns(&text::decode(cell)).is_some();
        cells(delimiter, line).iter().filter(is_value).count()
    };
    let ways = Delimiter::ALL
        .into_iter()
        .flat_map(|delimiter| [(delimiter, DecimalMark::Point), (delimiter, DecimalMark::Comma)]);
    let total = |&way: &(Delimiter, DecimalMark)| {
        let counts = body.iter().take(100).map(|(_, line)| (numbers_in(way, line), cells(way.0, line).len()));
        // A wrong cut finds some numbers too, but leaves scraps between them.
        counts
            .filter(|(numbers, _)| *numbers >= 3)
            .map(|(numbers, all)| 1000 * numbers * numbers / all.min(2 * numbers))
            .sum::<usize>()
    };
    let way @ (delimiter, decimal) = ways.rev().max_by_key(total)?;
    let usual_numbers = mode(body.iter().map(|(_, line)| numbers_in(way, line)).filter(|&count| count >= 3))?;
    let full: Vec<&(usize, &[u8])> = body.iter().filter(|(_, line)| numbers_in(way, line) >= usual_numbers).collect();
    let width = mode(full.iter().map(|(_, line)| cells(delimiter, line).len()))?;
    let filled_width = mode(full.iter().map(|(_, line)| filled(&cells(delimiter, line))))?;
    let first_full = full.first()?.0;

    let header_at = |at: usize| Some((at, header(lines[at], delimiter, filled_width)?));
    let candidates: Vec<_> =
        (0..first_full).rev().filter(|&at| numbers_in(way, lines[at]) < 3).filter_map(header_at).collect();
    let telling = candidates.iter().position(|(_, names)| names::groups(names).iter().any(|group| group.is_rotation()));
    let (mut names, mut header_line) = (vec![String::new(); width], None);
    let mut first_line = body.iter().find(|(_, line)| numbers_in(way, line) >= 3).map_or(0, |(at, _)| *at);
    if let Some((at, found)) =
        candidates.get(telling.unwrap_or(0)).filter(|(at, _)| telling.is_some() || comment(lines[*at]).is_none())
    {
        (names, header_line, first_line) = (found.clone(), Some(lines[*at].to_vec()), at + 1);
        if let Some((_, units)) = candidates.iter().find(|(next, units)| *next == at + 1 && names::are_units(units)) {
            names
                .iter_mut()
                .zip(units)
                .for_each(|(name, unit)| *name += &format!(" ({})", unit.trim_matches(['(', ')', '[', ']'])));
            first_line += 1;
        }
    }
    let width = if delimiter == Delimiter::Blanks { width } else { width.max(names.len()) };
    names.resize(width, String::new());
    let rows = full.iter().map(|(_, line)| cells(delimiter, line).into_iter().map(<[u8]>::to_vec).collect::<Vec<_>>());
    let rows = rows.filter(|row| (filled_width..=width).contains(&row.len())).collect();
    Some(Table { dialect: Dialect { delimiter, decimal, width, header_line }, names, first_line, rows })
}

/// The count of cells, less the empty ones at the end.
pub fn filled(cells: &[&[u8]]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// A line's names, if it has one for every column. A header in a comment need not be cut as the rows are.
fn header(line: &[u8], delimiter: Delimiter, width: usize) -> Option<Vec<String>> {
    let line = comment(line).unwrap_or(line);
    let cut = |delimiter: Delimiter, line: &[u8]| {
        let mut names: Vec<String> = Vec::new();
        for cell in cells(delimiter, line) {
            let cell = text::decode(cell);
            match names.last_mut() {
                Some(name) if delimiter == Delimiter::Blanks && cell.starts_with(['(', '[']) => {
                    *name += &format!(" {cell}")
                }
                _ => names.push(cell.into_owned()),
            }
        }
        while names.pop_if(|name| name.is_empty()).is_some() {}
        // A word before the names, as in `# columns: t x y z`.
        if names.len() == width + 1 && names[0].ends_with(':') {
            names.remove(0);
        }
        (names.len() == width || (names.len() > width && delimiter != Delimiter::Blanks)).then_some(names)
    };
    let aligned = || {
        let text = text::decode(line).replace('\t', "  ");
        let names: Vec<String> =
            text.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect();
        (names.len() == width).then_some(names)
    };
    cut(delimiter, line).or_else(|| Delimiter::ALL.into_iter().find_map(|other| cut(other, line))).or_else(aligned)
}
