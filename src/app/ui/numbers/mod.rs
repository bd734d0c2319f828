//! A group of number cells, such as a quaternion or a matrix, that can be typed into, scrubbed (dragged sideways)
//! or stepped.
//!
//! Typed text is kept as a draft until Enter is pressed or the focus leaves the group. The user can therefore type a
//! quaternion's components one after another, without normalisation changing the ones already typed.

mod cell;
mod draft;
mod nudge;

pub use cell::Cell;
use egui::accesskit::Role;
use egui::{Align2, Color32, FontId, Id, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, vec2};
use trackball_rotation::{Axis, Form};

use self::draft::{Draft, Unfinished};
use super::Context;
use super::context::Wheel;
use crate::picture::Palette;
use crate::state::{Action, Notice};

const CELL_HEIGHT: f32 = 22.0;
const HEADING_HEIGHT: f32 = 16.0;
const GAP: f32 = 3.0;

const HOW_TO_EDIT: &str = "click to type a number or a sum such as 30+0.1. Drag sideways, or step with the wheel or the arrows. Shift is finer";

pub struct Group<'a> {
    pub id: &'a str,
    pub cells: Vec<Cell>,
    /// One heading for each column. If there are no headings, the cells are laid out in a single row.
    pub headings: &'a [Heading],
}

/// The name and colour shown above a column of numbers.
#[derive(Clone, Copy)]
pub struct Heading {
    pub name: &'static str,
    pub colour: Color32,
}

impl Heading {
    pub fn faint(name: &'static str, palette: &Palette) -> Self {
        Self { name, colour: palette.faint_text }
    }

    pub fn xyz(palette: &Palette) -> [Self; 3] {
        Axis::ALL.map(|axis| Self { name: axis.name(), colour: palette.axis(axis) })
    }

    /// The components of a quaternion, in the order of `form`.
    pub fn quaternion(form: Form, palette: &Palette) -> [Self; 4] {
        let [x, y, z] = Self::xyz(palette);
        let w = Self::faint("w", palette);
        if form == Form::Wxyz { [w, x, y, z] } else { [x, y, z, w] }
    }

    /// The names of the Euler angles, each in the colour of its axis.
    pub fn angles(context: &Context<'_>) -> [Self; 3] {
        let scheme = context.settings.scheme();
        std::array::from_fn(|listed| Self {
            name: scheme.names()[listed],
            colour: context.palette.axis(scheme.listing.directions()[listed].axis()),
        })
    }
}

/// The result of editing a group of numbers: the new values of all its cells.
pub struct Edit {
    pub values: Vec<f64>,
    /// The index of the value that was scrubbed or stepped, or `None` if the values were typed.
    pub scrubbed: Option<usize>,
}

impl Group<'_> {
    /// Shows the numbers as editable cells. `interpret` converts an edit into an action, or returns `None` if none is
    /// needed.
    pub fn show(self, ui: &mut Ui, context: &mut Context<'_>, mut interpret: impl FnMut(Edit) -> Option<Action>) {
        let id = Id::unique(self.id);
        let mut draft: Option<Draft> = ui.data_mut(|data| data.remove_temp(id));
        let earlier: Option<Unfinished> = ui.data_mut(|data| data.remove_temp(id));
        let earlier = earlier.and_then(|earlier| earlier.if_still_valid(&self.cells));
        if let Some(earlier) = earlier.clone() {
            ui.data_mut(|data| data.insert_temp(id, earlier));
        }
        let mut has_focus = false;
        let mut stepped = None;
        for (index, (cell, rect)) in self.cells.iter().zip(self.lay_out(ui)).enumerate() {
            let cell_id = id.with(index);
            let wheel_steps =
                |ui: &Ui| if ui.rect_contains_pointer(rect) { nudge::wheel_steps(ui, cell_id) } else { 0.0 };
            ui.memory_mut(|memory| memory.interested_in_focus(cell_id, ui.layer_id()));
            if ui.memory(|memory| memory.has_focus(cell_id)) {
                let draft =
                    draft.get_or_insert_with(|| Draft::new(&self.cells, context.settings.digits, earlier.clone()));
                let steps = nudge::arrow_steps(ui) + wheel_steps(ui);
                stepped = draft.values(&self.cells).ok().and_then(|values| nudge::stepped(values, cell, index, steps));
                draft.show_field(ui, cell_id, rect, &cell.name, index);
                has_focus |= ui.memory(|memory| memory.has_focus(cell_id));
                continue;
            }
            let response = ui.interact(rect, cell_id, Sense::click_and_drag());
            show_idle(ui, context, &response, cell, draft.as_ref().and_then(|draft| draft.pending(index)));
            if response.clicked() || (draft.is_some() && response.is_pointer_button_down_on()) {
                response.request_focus();
                has_focus = true;
            }
            let mut edit = None;
            if draft.is_none() {
                edit = nudge::scrub(ui, &response, &self.cells, index);
                if edit.is_none() && context.wheel == Wheel::StepsNumbers {
                    let values = self.cells.iter().map(|cell| cell.value).collect();
                    edit = nudge::stepped(values, cell, index, wheel_steps(ui));
                }
            }
            if edit.is_some() {
                ui.ctx().request_repaint();
            }
            context.as_gesture(&response, edit.and_then(&mut interpret));
            response
                .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
                .on_hover_text(format!("{}: {HOW_TO_EDIT}", cell.name));
        }

        let Some(draft) = draft else { return };
        // A step applies the draft, and the next frame starts another from the result.
        let edit = match stepped {
            None if has_focus => {
                ui.data_mut(|data| data.insert_temp(id, draft));
                return;
            }
            None => self.commit_draft(ui, context, draft),
            stepped => stepped,
        };
        ui.ctx().request_repaint();
        if let Some(action) = edit.and_then(interpret) {
            context.act(action);
        }
    }

    /// Shows the numbers read-only.
    pub fn show_read_only(self, ui: &mut Ui, context: &Context<'_>) {
        let rects = self.lay_out(ui);
        self.paint_read_only(ui, context, &rects);
    }

    /// Shows nine numbers read-only, as a compact matrix with brackets in `colour`.
    pub fn show_as_matrix(self, ui: &mut Ui, context: &Context<'_>, colour: Color32) {
        const ROW_HEIGHT: f32 = 18.0;
        let (_, area) = ui.allocate_space(vec2(ui.available_width(), 3.0 * ROW_HEIGHT + 4.0));
        let size = vec2((area.width() - 8.0) / 3.0, ROW_HEIGHT);
        let corner = |index: u8| area.min + vec2(2.0, 2.0) + size * vec2((index % 3).into(), (index / 3).into());
        let rects: Vec<Rect> = (0..9).map(|index| Rect::from_min_size(corner(index), size)).collect();
        self.paint_read_only(ui, context, &rects);
        for (x, inwards) in [(area.left() + 1.0, 5.0), (area.right() - 1.0, -5.0)] {
            let corners = [(inwards, area.top()), (0.0, area.top()), (0.0, area.bottom()), (inwards, area.bottom())];
            ui.painter().line(corners.map(|(offset, y)| egui::pos2(x + offset, y)).into(), Stroke::new(1.5, colour));
        }
    }

    fn paint_read_only(&self, ui: &Ui, context: &Context<'_>, rects: &[Rect]) {
        let digits = context.settings.digits;
        for (cell, &rect) in self.cells.iter().zip(rects) {
            let response = ui.interact(rect, Id::unique((self.id, &cell.name)), Sense::hover());
            cell.paint_value(ui, rect, digits, context.palette.text);
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Label, true, format!("{}: {}", cell.name, cell.text(digits)))
            });
        }
    }

    /// Draws the headings, and returns each cell's rectangle.
    fn lay_out(&self, ui: &mut Ui) -> Vec<Rect> {
        let column_count = if self.headings.is_empty() { self.cells.len() } else { self.headings.len() };
        let top = if self.headings.is_empty() { 0.0 } else { HEADING_HEIGHT };
        let step = vec2((ui.available_width() + GAP) / column_count as f32, CELL_HEIGHT + GAP);
        let height = top + step.y * self.cells.len().div_ceil(column_count) as f32 - GAP;
        let (_, area) = ui.allocate_space(vec2(ui.available_width(), height));
        for (column, heading) in self.headings.iter().enumerate() {
            let at = area.min + vec2(step.x * (column as f32 + 1.0) - GAP - cell::RIGHT_MARGIN - 1.0, top - 2.0);
            ui.painter().text(at, Align2::RIGHT_BOTTOM, heading.name, FontId::proportional(12.0), heading.colour);
        }
        let cell_rect = |index: usize| {
            let column_and_row = vec2((index % column_count) as f32, (index / column_count) as f32);
            let corner = area.min + vec2(0.0, top) + step * column_and_row;
            Rect::from_min_size(corner.round(), (step - vec2(GAP, GAP)).floor())
        };
        (0..self.cells.len()).map(cell_rect).collect()
    }

    /// Parses the typed text after the group has lost focus. Returns `None` if nothing was typed, if Escape discarded
    /// the text, or if a cell is not a number.
    fn commit_draft(&self, ui: &Ui, context: &mut Context<'_>, mut draft: Draft) -> Option<Edit> {
        if !draft.is_changed() || ui.input(|input| input.key_pressed(Key::Escape)) {
            return None;
        }
        let invalid = match draft.values(&self.cells) {
            Ok(values) => {
                let id = Id::unique(self.id);
                ui.data_mut(|data| {
                    data.remove::<Unfinished>(id);
                    if let Some(unfinished) = draft.unfinished(&values) {
                        data.insert_temp(id, unfinished);
                    }
                });
                return Some(Edit { values, scrubbed: None });
            }
            Err(invalid) => invalid,
        };
        context.act(Action::Notify(Notice::error(invalid.message)));
        // After Enter, keep the draft so that the user can correct the invalid cell.
        if ui.input(|input| input.key_pressed(Key::Enter)) {
            let id = Id::unique(self.id);
            ui.memory_mut(|memory| memory.request_focus(id.with(invalid.index)));
            draft.forget_focus();
            ui.data_mut(|data| data.insert_temp(id, draft));
        }
        None
    }
}

/// Shows a cell that does not have focus. It shows its value or, in the warning colour, typed text that is not yet
/// applied.
fn show_idle(ui: &Ui, context: &Context<'_>, response: &Response, cell: &Cell, typed: Option<&str>) {
    let digits = context.settings.digits;
    if let Some(text) = typed {
        cell::paint_box(ui, response, Stroke::new(1.0, context.palette.warning));
        cell::paint_number(ui, response.rect, text.to_owned(), context.palette.warning);
    } else {
        cell::paint_box(ui, response, Stroke::NONE);
        cell.paint_value(ui, response.rect, digits, ui.style().interact(response).text_color());
    }
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(typed.map_or_else(|| cell.text(digits), str::to_owned)),
        ..WidgetInfo::labeled(Role::SpinButton, true, &cell.name)
    });
}
