//! What has been typed into a group's cells, and not yet taken.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, FontId, Id, Rect, TextEdit, Ui};

use super::Cell;
use crate::ui::style::FIGURE_SIZE;

const MAX_LETTERS: usize = 100;

#[derive(Clone, Default)]
pub struct Draft {
    entries: Vec<Entry>,
    /// The place of the cell that was last typed in.
    focused: Option<usize>,
}

#[derive(Clone)]
struct Entry {
    text: String,
    /// The cell's text and value when the draft began. If the text is unchanged, the value keeps all its digits.
    text_before: String,
    value_before: f64,
}

/// A cell's text is no number.
pub struct Slip {
    pub index: usize,
    pub message: String,
}

impl Draft {
    pub fn new(cells: &[Cell], digits: usize) -> Self {
        let entry =
            |cell: &Cell| Entry { text: cell.text(digits), text_before: cell.text(digits), value_before: cell.value };
        Self { entries: cells.iter().map(entry).collect(), focused: None }
    }

    /// A cell's text, if the user has changed it.
    pub fn typed(&self, index: usize) -> Option<&str> {
        self.entries.get(index).filter(|entry| entry.text != entry.text_before).map(|entry| entry.text.as_str())
    }

    pub fn is_changed(&self) -> bool {
        (0..self.entries.len()).any(|index| self.typed(index).is_some())
    }

    pub fn values(&self, cells: &[Cell]) -> Result<Vec<f64>, Slip> {
        let mut values = Vec::new();
        for (index, (cell, entry)) in cells.iter().zip(&self.entries).enumerate() {
            values.push(match self.typed(index) {
                Some(text) => cell.parse(text).map_err(|message| Slip { index, message })?,
                None => entry.value_before,
            });
        }
        Ok(values)
    }

    /// Has the next cell that is typed in select all its text again.
    pub fn forget_focus(&mut self) {
        self.focused = None;
    }

    /// Shows a cell as a text field. Its text is all selected when the focus comes, so that typing replaces it.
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
            .font(FontId::monospace(FIGURE_SIZE))
            .align(Align2::RIGHT_CENTER)
            .char_limit(MAX_LETTERS);
        ui.place(rect, field).accessible_name(name);
    }
}
