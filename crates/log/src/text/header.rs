//! Finds a table's names: a row of them, with the groups in the rows above it and the units in the row below.

use std::collections::HashSet;

use strum::VariantArray;
use trackball_io::text;

use super::cells::Delimiter;
use super::groups::{self, names_a_rotation};
use super::names;
use super::table::{Cut, MIN_NUMBERS, comment};

const BRACKETS: [char; 4] = ['(', ')', '[', ']'];

/// So many rows above the names may name their groups.
const MAX_GROUP_ROWS: usize = 5;

/// The names are looked for in so many of the lines above the data.
const MAX_ROWS_TRIED: usize = 50;

/// Motive's rows that begin with these say nothing of whose columns they are.
const IDLE_ROWS: [&str; 3] = ["Type", "ID", "Parent"];

/// A row under the names that has these gives types, and no units.
const TYPE_WORDS: &[&str] = &["double", "float", "int", "string", "number", "numeric", "real", "long"];

pub struct Header {
    /// The place of its row of names.
    pub at: usize,
    /// The place of the first line after it.
    pub end: usize,
    pub names: Vec<String>,
    pub has_groups: bool,
}

/// Finds the header among the lines above the first full row.
///
/// It is the lowest that names a rotation. Failing that it is the lowest that has a name for every column, unless that
/// is a comment or only units.
pub fn find(lines: &[&[u8]], cut: Cut, width: usize) -> Option<Header> {
    let is_wordy = |&at: &usize| cut.number_count(lines[at]) < MIN_NUMBERS;
    let mut lowest = None;
    for at in (0..lines.len()).rev().filter(is_wordy).take(MAX_ROWS_TRIED) {
        let Some(own) = names_in(lines[at], cut.delimiter, width) else { continue };
        let mut header = Header { at, end: at + 1, names: own.clone(), has_groups: false };
        let is_units = are_units(&own) && !names_a_rotation(&own);
        let grouped = with_groups(&own, &lines[..at], cut.delimiter);
        // A row above that breaks up a rotation's names is no row of groups.
        if !is_units && grouped != own && groups::of(&grouped).len() >= groups::of(&own).len().max(1) {
            header.has_groups = true;
            header.names = grouped;
        }
        if let Some(&below) = lines.get(at + 1).filter(|_| is_wordy(&(at + 1)))
            && let Some(units) = names_in(below, cut.delimiter, width)
            && (are_units(&units) || (comment(below).is_none() && could_be_units(&units) && !is_units))
        {
            add_units(&mut header.names, &units);
            header.end += 1;
        }
        if names_a_rotation(&header.names) {
            return Some(header);
        }
        if lowest.is_none() && !is_units {
            lowest = Some(header);
        }
    }
    lowest.filter(|header| comment(lines[header.at]).is_none())
}

/// Whether a line among the rows begins another table. One that names no rotation must have this one's width.
pub fn begins_table(line: &[u8], cut: Cut, width: usize) -> bool {
    if line.len() > MAX_HEADER_BYTES || cut.number_count(line) > 0 {
        return false;
    }
    if comment(line).is_some() {
        return names_in(line, cut.delimiter, width)
            .is_some_and(|names| names.len() == width && names_a_rotation(&names));
    }
    let own = split_names(line, cut.delimiter);
    let is_name = |name: &String| name.starts_with(char::is_alphabetic);
    let are_distinct = own.iter().collect::<HashSet<_>>().len() == own.len();
    let looks_alike =
        cut.delimiter != Delimiter::Blanks && own.len() == width && own.iter().all(is_name) && are_distinct;
    let names_one =
        |&delimiter: &Delimiter| delimiter != Delimiter::Blanks && names_a_rotation(&split_names(line, delimiter));
    looks_alike || names_a_rotation(&own) || Delimiter::VARIANTS.iter().any(names_one)
}

/// A longer line is not looked at, which bounds the time that a bad row takes.
const MAX_HEADER_BYTES: usize = 20_000;

/// Puts the names of its groups before each column's own. A group's name stands over each of its columns, or only the first.
fn with_groups(own: &[String], above: &[&[u8]], delimiter: Delimiter) -> Vec<String> {
    let mut names = own.to_vec();
    let is_group_row = |line: &&&[u8]| comment(line).is_none() && delimiter != Delimiter::Blanks;
    for line in above.iter().rev().take(MAX_GROUP_ROWS).take_while(is_group_row) {
        let mut cells = split_names(line, delimiter);
        let has_gaps = cells.len() < own.len() || cells.iter().any(String::is_empty);
        let has_repeats = cells.array_windows().any(|[one, next]| !one.is_empty() && one == next);
        // A title, or a key with its value, is no row of groups.
        let is_title = cells.len() <= 2 && cells.first().is_none_or(|first| !first.is_empty() && !own[0].is_empty());
        if is_title && names::as_time(cells.first().map_or("", String::as_str)).is_none() || !(has_gaps || has_repeats)
        {
            break;
        }
        if cells.iter().take(2).any(|cell| IDLE_ROWS.contains(&cell.as_str())) {
            continue;
        }
        cells.resize(own.len(), String::new());
        let mut group = "";
        for (name, cell) in names.iter_mut().zip(&cells) {
            if has_repeats || !cell.is_empty() || names::as_time(group).is_some() {
                group = cell;
            }
            let is_complete = names::as_time(name).is_some() && names::as_time(group).is_none();
            let is_blank = name.is_empty() && cell.is_empty();
            if !is_complete && !is_blank && !group.is_empty() {
                *name = format!("{group} {name}").trim().to_owned();
            }
        }
    }
    names
}

/// Whether a row under the header gives its columns' units.
fn are_units(cells: &[String]) -> bool {
    let is_unit = |cell: &String| names::is_unit(cell) || matches!(cell.trim_matches(BRACKETS), "-" | "m" | "mm");
    let named_count = cells.iter().filter(|cell| !cell.is_empty()).count();
    cells.iter().any(is_unit)
        && (2 * cells.iter().filter(|cell| is_unit(cell)).count() >= named_count || could_be_units(cells))
}

/// Units that we do not know are in brackets, or the same for neighbouring columns.
fn could_be_units(cells: &[String]) -> bool {
    let is_word =
        |cell: &String| cell.contains(char::is_alphabetic) && !names::has_one_of(&names::words(cell), TYPE_WORDS);
    let is_missing_value = |cell: &String| ["nan", "n/a", "na", "null", "none"].contains(&cell.to_lowercase().as_str());
    let is_repeated = |[one, next]: &[String; 2]| one == next && is_word(one) && !is_missing_value(one);
    cells.array_windows().any(is_repeated) || cells.iter().any(|cell| cell.starts_with(BRACKETS) && is_word(cell))
}

fn add_units(names: &mut [String], units: &[String]) {
    for (name, unit) in names.iter_mut().zip(units) {
        let unit = unit.trim_matches(BRACKETS);
        if !unit.trim_matches(['-', '1']).is_empty() {
            *name += &format!(" ({unit})");
        }
    }
}

/// A line's names, if it has a cell for every column. A header in a comment need not be cut as the rows are.
fn names_in(line: &[u8], rows_delimiter: Delimiter, width: usize) -> Option<Vec<String>> {
    let line = comment(line).unwrap_or(line);
    for &delimiter in [rows_delimiter].iter().chain(Delimiter::VARIANTS) {
        let mut names = split_names(line, delimiter);
        // A word may stand before the names, as in `# columns: t x y z`.
        if names.len() == width + 1 && names[0].ends_with(':') {
            names.remove(0);
        }
        // Tabs may only line the names up.
        if delimiter == Delimiter::Tabs
            && names.len() > width
            && names.iter().filter(|name| !name.is_empty()).count() == width
        {
            names.retain(|name| !name.is_empty());
        }
        // Blanks hide empty cells, and with too many names between them, some name has a space in it.
        let may_differ = delimiter != Delimiter::Blanks && rows_delimiter != Delimiter::Blanks;
        if may_differ && !names.is_empty() && delimiter.cells(line).len() >= width {
            names.resize(width.max(names.len()), String::new());
        }
        if names.len() == width || (names.len() > width && may_differ) {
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
            Some(name) if is_unit && !name.starts_with(['(', '[']) => *name += &format!(" {cell}"),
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
