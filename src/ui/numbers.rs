//! A group of numbers that can be typed or scrubbed.
//!
//! What is typed is a draft until Enter, or until the focus leaves the group. So a quaternion's components can
//! be typed one after another, without normalising changing those already typed.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Color32, FontId, Id, Key, Rect, Sense, Stroke, StrokeKind, TextEdit, Ui, vec2};
use trackball_viewer::rotation::{Angle, AngleUnit, read_number};

use super::Context;
use super::style::FIGURE_SIZE;
use crate::state::{Action, Notice};
use crate::text::figures::fixed;

pub const CELL_HEIGHT: f32 = 23.0;
const GAP: f32 = 4.0;

pub struct Cell {
    /// For tooltips and screen readers.
    pub name: String,
    pub value: f64,
    /// The unit that it is shown in, if it is an angle.
    pub unit: Option<AngleUnit>,
}

pub struct Group<'a> {
    pub id: &'a str,
    pub cells: Vec<Cell>,
    /// A heading and its colour for each column. Without any, the cells are one row.
    pub columns: &'a [(&'a str, Color32)],
}

/// New values for all the cells.
pub enum Edit {
    Typed(Vec<f64>),
    /// The values from before the scrub, with the one at this place changed.
    Scrubbed(usize, Vec<f64>),
}

impl Edit {
    pub fn values(&self) -> &[f64] {
        let (Self::Typed(values) | Self::Scrubbed(_, values)) = self;
        values
    }
}

#[derive(Clone, Default)]
struct Draft {
    texts: Vec<String>,
    /// Each cell as it was. One whose text is unchanged keeps all the digits of its value.
    before: Vec<(String, f64)>,
    focused: Option<usize>,
}

impl Cell {
    pub fn plain(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, unit: None }
    }

    pub fn angle(name: impl Into<String>, angle: Angle, unit: AngleUnit) -> Self {
        Self { name: name.into(), value: angle.in_unit(unit), unit: Some(unit) }
    }

    /// Degrees have two more digits before the point, and so two fewer after it.
    pub fn text(&self, digits: usize) -> String {
        let decimals = if self.unit == Some(AngleUnit::Degrees) { digits - 2 } else { digits };
        if self.value.abs() < 1e7 { fixed(self.value, decimals, 0) } else { format!("{:.2e}", self.value) }
    }

    fn parse(&self, text: &str) -> Result<f64, String> {
        match (read_number(text).map_err(|error| format!("{}: {error}.", self.name))?, self.unit) {
            ((value, Some(typed)), Some(shown)) => Ok(Angle::new(value, typed).in_unit(shown)),
            ((value, _), _) => Ok(value),
        }
    }

    fn scrub_per_point(&self) -> f64 {
        self.unit.map_or(0.004, |unit| Angle::from_degrees(0.5).in_unit(unit))
    }
}

impl Group<'_> {
    /// `interpret` makes the action for an edit, if it needs one.
    pub fn show<A: Into<Option<Action>>>(self, ui: &mut Ui, context: &mut Context<'_>, interpret: impl Fn(Edit) -> A) {
        let interpret = |edit| interpret(edit).into();
        let (id, digits) = (Id::unique(self.id), context.state.settings.digits);
        let places = self.lay_out(ui);
        let mut draft: Option<Draft> = ui.data_mut(|data| data.remove_temp(id));
        let mut is_left = true;
        for (index, (cell, &rect)) in self.cells.iter().zip(&places).enumerate() {
            let cell_id = id.with(index);
            ui.memory_mut(|memory| memory.interested_in_focus(cell_id, ui.layer_id()));
            if ui.memory(|memory| memory.has_focus(cell_id)) {
                let draft = draft.get_or_insert_with(|| self.new_draft(digits));
                is_left &= !edit_cell(ui, cell_id, rect, &cell.name, draft, index);
                continue;
            }
            let response = ui.interact(rect, cell_id, Sense::click_and_drag());
            let typed =
                draft.as_ref().and_then(|draft| draft.texts.get(index).filter(|text| **text != draft.before[index].0));
            let text = typed.cloned().unwrap_or_else(|| cell.text(digits));
            paint_cell(ui, &response, &text, cell.unit, typed.map(|_| context.palette.warning));
            response.widget_info(|| egui::WidgetInfo {
                current_text_value: Some(text.clone()),
                ..egui::WidgetInfo::labeled(egui::accesskit::Role::SpinButton, true, &cell.name)
            });
            if response.clicked() || (draft.is_some() && response.is_pointer_button_down_on()) {
                response.request_focus();
                is_left = false;
            }
            let scrub = self.scrub(ui, &response, index).filter(|_| draft.is_none());
            context.as_gesture(&response, scrub.and_then(interpret));
            response
                .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
                .on_hover_text(format!("{}: click to type, or drag sideways", cell.name));
        }
        let keep = |ui: &Ui, draft: Draft| {
            ui.data_mut(|data| data.insert_temp(id, draft));
        };
        match draft {
            Some(draft) if !is_left => keep(ui, draft),
            Some(_) if ui.input(|input| input.key_pressed(Key::Escape)) => {}
            Some(draft) => match self.typed_values(&draft) {
                Ok(values) => context.actions.extend(values.map(Edit::Typed).and_then(interpret)),
                Err((index, cause)) => {
                    context.act(Action::Notify(Notice::error(cause)));
                    // After Enter, the rest of the draft is kept while the slip is mended.
                    if ui.input(|input| input.key_pressed(Key::Enter)) {
                        ui.memory_mut(|memory| memory.request_focus(id.with(index)));
                        keep(ui, Draft { focused: None, ..draft });
                    }
                }
            },
            None => {}
        }
    }

    /// The same numbers, to read only.
    pub fn show_fixed(self, ui: &mut Ui, context: &Context<'_>) {
        for (cell, rect) in self.cells.iter().zip(self.lay_out(ui)) {
            let text = cell.text(context.state.settings.digits);
            let response = ui.interact(rect, Id::unique((self.id, &cell.name)), Sense::hover());
            paint_figures(ui, rect, &text, cell.unit, context.palette.text);
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::accesskit::Role::Label, true, format!("{}: {text}", cell.name))
            });
        }
    }

    /// Draws the headings, and gives each cell's place.
    fn lay_out(&self, ui: &mut Ui) -> Vec<Rect> {
        const HEADING_HEIGHT: f32 = 16.0;
        let (count, top) =
            if self.columns.is_empty() { (self.cells.len(), 0.0) } else { (self.columns.len(), HEADING_HEIGHT) };
        let step = vec2((ui.available_width() + GAP) / count as f32, CELL_HEIGHT + GAP);
        let height = top + step.y * self.cells.len().div_ceil(count) as f32 - GAP;
        let origin = ui.allocate_space(vec2(ui.available_width(), height)).1.min;
        for (column, &(heading, colour)) in self.columns.iter().enumerate() {
            let at = origin + vec2(step.x * (column as f32 + 0.5), top - 2.0);
            ui.painter().text(at, Align2::CENTER_BOTTOM, heading, FontId::proportional(13.0), colour);
        }
        let place = |i: usize| {
            Rect::from_min_size(
                (origin + vec2(0.0, top) + step * vec2((i % count) as f32, (i / count) as f32)).round(),
                (step - vec2(GAP, GAP)).floor(),
            )
        };
        (0..self.cells.len()).map(place).collect()
    }

    fn new_draft(&self, digits: usize) -> Draft {
        let before: Vec<(String, f64)> = self.cells.iter().map(|cell| (cell.text(digits), cell.value)).collect();
        Draft { texts: before.iter().map(|(text, _)| text.clone()).collect(), before, focused: None }
    }

    /// `None` if nothing was typed. A refusal has the place of its cell.
    fn typed_values(&self, draft: &Draft) -> Result<Option<Vec<f64>>, (usize, String)> {
        let is_typed = |index: usize| draft.texts[index] != draft.before[index].0;
        let value = |(index, cell): (usize, &Cell)| {
            if is_typed(index) {
                cell.parse(&draft.texts[index]).map_err(|cause| (index, cause))
            } else {
                Ok(draft.before[index].1)
            }
        };
        let cells = || self.cells.iter().take(draft.texts.len()).enumerate();
        let is_changed = (0..draft.texts.len()).any(is_typed);
        is_changed.then(|| cells().map(value).collect()).transpose()
    }

    fn scrub(&self, ui: &Ui, response: &egui::Response, index: usize) -> Option<Edit> {
        let id = response.id.with("scrub");
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(id, self.cells.iter().map(|cell| cell.value).collect::<Vec<f64>>()));
        }
        let moved =
            response.total_drag_delta().filter(|_| response.drag_started() || response.drag_delta().x != 0.0)?;
        let mut values: Vec<f64> = ui.data(|data| data.get_temp(id))?;
        *values.get_mut(index)? += f64::from(moved.x) * self.cells[index].scrub_per_point();
        Some(Edit::Scrubbed(index, values))
    }
}

/// Gives whether the cell still has the focus.
fn edit_cell(ui: &mut Ui, id: Id, rect: Rect, name: &str, draft: &mut Draft, index: usize) -> bool {
    let Some(text) = draft.texts.get_mut(index) else { return false };
    if draft.focused.replace(index) != Some(index) {
        let mut selection = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        selection.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        selection.store(ui.ctx(), id);
    }
    let field = TextEdit::singleline(text)
        .id(id)
        .font(FontId::monospace(FIGURE_SIZE))
        .align(Align2::RIGHT_CENTER)
        .char_limit(100);
    ui.place(rect, field).accessible_name(name);
    ui.memory(|memory| memory.has_focus(id))
}

fn paint_cell(ui: &Ui, response: &egui::Response, text: &str, unit: Option<AngleUnit>, draft_colour: Option<Color32>) {
    let visuals = ui.style().interact(response);
    let stroke = draft_colour.map_or(Stroke::NONE, |colour| Stroke::new(1.0, colour));
    ui.painter().rect(response.rect, 3.0, visuals.bg_fill, stroke, StrokeKind::Inside);
    paint_figures(
        ui,
        response.rect,
        text,
        unit.filter(|_| draft_colour.is_none()),
        draft_colour.unwrap_or(visuals.text_color()),
    );
}

/// Set against the right edge, so that the point stays in its place.
fn paint_figures(ui: &Ui, rect: Rect, text: &str, unit: Option<AngleUnit>, colour: Color32) {
    let text = format!("{text}{}", if unit == Some(AngleUnit::Degrees) { "°" } else { "" });
    let inset = if rect.width() > 84.0 { 12.0 } else { 5.0 };
    ui.painter_at(rect).text(
        rect.right_center() - vec2(inset, 0.0),
        Align2::RIGHT_CENTER,
        text,
        FontId::monospace(FIGURE_SIZE),
        colour,
    );
}
