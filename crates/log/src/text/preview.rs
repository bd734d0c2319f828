//! The names and the first rows of a log, from which its layout is found.

use trackball_rotation::{AngleUnit, Convention};

use super::cells::DecimalMark;
use super::{prefix, records};
use crate::time::DateOrder;
use crate::units::TimeUnit;

/// A message lists no more columns than this.
const MAX_COLUMNS_LISTED: usize = 40;

/// A column of times falls at fewer than one row in this many.
const ROWS_PER_FALL: usize = 4;

/// Seconds since 1970 are above this.
const DATES_FROM: f64 = 1e9;

/// A cell's bytes, trimmed and without quotes.
pub type Cell = Vec<u8>;

#[derive(Default)]
pub struct Preview {
    /// A name for each column. It is empty where the log gives none.
    pub names: Vec<String>,
    /// A row may be shorter than the list of names, so reach its cells through [`cells`](Self::cells) or `get`.
    pub rows: Vec<Vec<Cell>>,
    pub decimal: DecimalMark,
    /// Whether a name such as `q[0]` is only our name for the first of a list, and not the file's own.
    pub has_lists: bool,
    pub printer: Option<Printer>,
    /// This is the text above the rows.
    pub titles: String,
    /// So many of the file's own cells stand before the first column. They are the time before the line, our last column.
    pub prefix_cells: usize,
}

/// The engine in whose shape a log's lines are, as the reader of pasted text knows it.
#[derive(Clone, Copy)]
pub struct Printer {
    pub convention: Convention,
    pub unit: Option<AngleUnit>,
}

impl Preview {
    /// The count of columns.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn has_names(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty() && name != prefix::NAME)
    }

    /// A column's name, or its number if it has none.
    pub fn label(&self, column: usize) -> String {
        let name = &self.names[column];
        if name.is_empty() { format!("column {}", self.number_of(column)) } else { name.clone() }
    }

    /// A column's number among the file's own cells, from 1.
    pub fn number_of(&self, column: usize) -> usize {
        self.prefix_cells + column + 1
    }

    pub fn column_numbered(&self, number: usize) -> Option<usize> {
        match number.checked_sub(1)?.checked_sub(self.prefix_cells) {
            Some(column) => (column < self.width()).then_some(column),
            None => self.width().checked_sub(1),
        }
    }

    /// The columns, as a message lists them.
    pub fn column_list(&self) -> String {
        if !self.has_names() {
            return format!("1 to {}", self.width());
        }
        let labels: Vec<String> = (0..self.width().min(MAX_COLUMNS_LISTED))
            .map(|column| self.label(column))
            .filter(|label| label != records::LABEL)
            .collect();
        labels.join(", ")
    }

    /// A column's cells, from the rows that reach so far.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.rows.iter().filter_map(move |row| row.get(column)).map(Vec::as_slice)
    }

    /// The finite numbers in a column.
    pub fn values(&self, column: usize) -> Vec<f64> {
        self.cells(column).filter_map(|cell| self.decimal.number(cell)).filter(|value| value.is_finite()).collect()
    }

    /// The times in a column. A bare number is taken as nanoseconds, the unit in which the largest ones fit.
    pub fn stamps_ns(&self, column: usize) -> impl Iterator<Item = i64> {
        let in_order = |cell, order| self.decimal.stamp_ns(cell, TimeUnit::Nanoseconds, order);
        self.cells(column)
            .filter_map(move |cell| in_order(cell, DateOrder::DayFirst).or(in_order(cell, DateOrder::MonthFirst)))
    }

    /// Whether any numbers that a column has are whole.
    pub fn are_whole(&self, column: usize) -> bool {
        self.values(column).iter().all(|value| value.fract() == 0.0)
    }

    pub fn holds_only_words(&self, column: usize) -> bool {
        self.cells(column).any(|cell| !cell.is_empty())
            && self.cells(column).all(|cell| self.decimal.number(cell).is_none())
    }

    /// The columns that have numbers, besides any time before the line.
    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.width())
            .filter(|&column| self.names[column] != prefix::NAME && !self.values(column).is_empty())
            .collect()
    }

    pub fn numbers_in(&self, row: &[Cell], columns: &[usize]) -> Option<Vec<f64>> {
        columns.iter().map(|&column| self.decimal.number(row.get(column)?)).collect()
    }

    /// The numbers in these columns, from each row that has them all.
    pub fn numbers(&self, columns: &[usize]) -> impl Iterator<Item = Vec<f64>> {
        self.rows.iter().filter_map(|row| self.numbers_in(row, columns))
    }

    /// Whether more than two thirds of the rows have numbers in these columns that pass a test.
    pub fn mostly(&self, columns: &[usize], test: impl Fn(&[f64]) -> bool) -> bool {
        3 * self.numbers(columns).filter(|numbers| test(numbers)).count() > 2 * self.rows.len()
    }

    /// Whether a column's numbers, or else its clock times, rise as times do.
    pub fn is_rising(&self, column: usize) -> bool {
        let mut values = self.values(column);
        if values.is_empty() {
            values = self.stamps_ns(column).map(|stamp_ns| stamp_ns as f64).collect();
        }
        let Some(&first) = values.first() else { return false };
        let falls = values.array_windows().filter(|[earlier, later]| later < earlier).count();
        let seldom_falls = ROWS_PER_FALL * falls < values.len();
        // A date in whole seconds may well stand still for the first rows. Any other constant is no time.
        let is_constant = values.len() > 1 && values.iter().all(|&value| value == first);
        seldom_falls && (!is_constant || first > DATES_FROM)
    }
}
