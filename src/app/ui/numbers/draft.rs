//! A draft: text that has been typed into a group of number cells, but not yet applied.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, FontId, Id, Rect, TextEdit, Ui};

use super::Cell;
use crate::ui::style::NUMBER_FONT_SIZE;

const MAX_CHARS: usize = 100;

#[derive(Clone, Default)]
pub struct Draft {
    entries: Vec<Entry>,
    /// For each cell, whether the user typed into it in an earlier draft that this draft continues (see `Unfinished`).
    was_typed: Vec<bool>,
    /// The index of the cell that last had focus.
    focused: Option<usize>,
}

#[derive(Clone)]
struct Entry {
    text: String,
    /// The cell's text before the user began typing. If the text is still the same, `value_before` is used, so that no
    /// precision is lost.
    text_before: String,
    value_before: f64,
    /// Whether `value_before` was kept from the previous edit (see `Unfinished`) and differs from the displayed value.
    is_carried_over: bool,
}

impl Entry {
    /// If `text` goes on from the displayed number, as `30.00+0.1` does, or starts with `+=`, puts the exact value
    /// there. The digits that the cell does not show are then not lost.
    fn with_exact_value(&self, text: &str) -> String {
        const OPERATORS: [char; 5] = ['+', '-', '−', '*', '/'];
        let text = text.trim();
        if let Some((operator, operand)) = text.split_once('=')
            && operator.strip_prefix(OPERATORS) == Some("")
        {
            return format!("{} {operator} ({})", self.value_before, operand.replace(',', "."));
        }
        match text.strip_prefix(&self.text_before) {
            Some(rest) if rest.trim_start().starts_with(OPERATORS) => {
                format!("{}{}", self.value_before, rest.replace(',', "."))
            }
            _ => text.to_owned(),
        }
    }
}

/// The values of a draft that was committed when the user had typed into only some of its cells.
///
/// Committing may normalise the values, as for a quaternion. A user who presses Enter after each cell still means the
/// numbers as typed, so the next draft starts from these values and not from the normalised ones.
#[derive(Clone, Default)]
pub struct Unfinished {
    values: Vec<f64>,
    is_typed: Vec<bool>,
    /// What the cells showed after the commit. `values` is valid only while they still show this.
    outcome: Option<Vec<f64>>,
}

impl Unfinished {
    /// Returns `self`, unless something else has changed the cells since the commit.
    pub fn if_still_valid(mut self, cells: &[Cell]) -> Option<Self> {
        let shown: Vec<f64> = cells.iter().map(|cell| cell.value).collect();
        let is_unchanged = *self.outcome.get_or_insert_with(|| shown.clone()) == shown;
        is_unchanged.then_some(self)
    }
}

/// A cell whose text is not a number.
pub struct InvalidCell {
    pub index: usize,
    pub message: String,
}

impl Draft {
    pub fn new(cells: &[Cell], digits: usize, earlier: Option<Unfinished>) -> Self {
        let mut entries = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let earlier_value = earlier.as_ref().and_then(|earlier| earlier.values.get(index).copied());
            let text_of = |value: f64| Cell { name: String::new(), value, unit: cell.unit }.text(digits);
            let carried_over = earlier_value.filter(|&value| text_of(value) != cell.text(digits));
            let value_before = carried_over.unwrap_or(cell.value);
            let text = text_of(value_before);
            entries.push(Entry {
                text_before: text.clone(),
                text,
                value_before,
                is_carried_over: carried_over.is_some(),
            });
        }
        let was_typed = earlier.map_or(vec![false; cells.len()], |earlier| earlier.is_typed);
        Self { entries, was_typed, focused: None }
    }

    /// A cell's text, if the user has changed it.
    fn typed(&self, index: usize) -> Option<&str> {
        self.entries.get(index).filter(|entry| entry.text != entry.text_before).map(|entry| entry.text.as_str())
    }

    /// Returns a cell's text if it is not yet applied: the user has changed it, or it was kept from the previous edit.
    pub fn pending(&self, index: usize) -> Option<&str> {
        let entry = self.entries.get(index)?;
        if entry.is_carried_over { Some(&entry.text) } else { self.typed(index) }
    }

    pub fn is_changed(&self) -> bool {
        (0..self.entries.len()).any(|index| self.typed(index).is_some())
    }

    /// Returns the state from which the next draft starts after `values` is committed, or `None` if the user has typed
    /// into every cell.
    pub fn unfinished(&self, values: &[f64]) -> Option<Unfinished> {
        let is_typed = |(index, &was_typed): (usize, &bool)| was_typed || self.typed(index).is_some();
        let is_typed: Vec<bool> = self.was_typed.iter().enumerate().map(is_typed).collect();
        is_typed.contains(&false).then(|| Unfinished { values: values.to_vec(), is_typed, outcome: None })
    }

    pub fn values(&self, cells: &[Cell]) -> Result<Vec<f64>, InvalidCell> {
        let mut values = Vec::new();
        for (index, (cell, entry)) in cells.iter().zip(&self.entries).enumerate() {
            values.push(match self.typed(index) {
                Some(text) => {
                    cell.parse(&entry.with_exact_value(text)).map_err(|message| InvalidCell { index, message })?
                }
                None => entry.value_before,
            });
        }
        Ok(values)
    }

    /// Makes the next focused cell select all its text again.
    pub fn forget_focus(&mut self) {
        self.focused = None;
    }

    /// Shows a cell as a text field. Its text is selected when it gains focus, so that typing replaces it.
    pub fn show_field(&mut self, ui: &mut Ui, id: Id, rect: Rect, name: &str, index: usize) {
        let Some(Entry { text, .. }) = self.entries.get_mut(index) else { return };
        if self.focused != Some(index) {
            self.focused = Some(index);
            let everything = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
            let mut field_state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            field_state.cursor.set_char_range(Some(everything));
            field_state.store(ui.ctx(), id);
        }
        let field = TextEdit::singleline(text)
            .id(id)
            .font(FontId::monospace(NUMBER_FONT_SIZE))
            .align(Align2::RIGHT_CENTER)
            .char_limit(MAX_CHARS);
        ui.place(rect, field).accessible_name(name);
    }
}
