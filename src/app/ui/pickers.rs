//! The cards in which the user picks a rotation's numbers from a text, or its columns from a log.

use std::path::Path;

use egui::{Button, ComboBox, Response, RichText, ScrollArea, Ui};
use trackball_io::files;
use trackball_io::text::figures::rounded;
use trackball_log::Choice;
use trackball_rotation::{AngleUnit, EulerOrder};

use super::style::{self, aside, fixed_height_text, row};
use super::widgets::Segmented;
use super::{Context, Request};
use crate::state::{
    Action, Click, ColumnAction, ColumnPicker, LogAction, NumberPicker, PasteAction, Selection, Source,
};

/// A text's numbers scroll if they need more room than this.
const NUMBERS_HEIGHT: f32 = 150.0;

/// A heading among a text's numbers is cut to this many characters.
const MAX_HEADING_CHARS: usize = 18;

/// Shows a text's numbers as buttons. A number that follows a word has that word on its button.
pub fn numbers(ui: &mut Ui, context: &mut Context<'_>, picker: &NumberPicker, has_readings: bool) {
    ScrollArea::vertical().id_salt("numbers").max_height(NUMBERS_HEIGHT).min_scrolled_height(NUMBERS_HEIGHT).show(
        ui,
        |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
                for (index, found) in picker.numbers.iter().enumerate() {
                    let heading: String =
                        found.heading.as_deref().unwrap_or_default().chars().take(MAX_HEADING_CHARS).collect();
                    let text = format!("{heading} {}", rounded(found.value));
                    let button = item_button(ui, text.trim_start(), &picker.selection, index);
                    if let Some(click) = click_on(&button, index) {
                        context.act(Action::Paste(PasteAction::ClickNumber(click)));
                    }
                }
            });
        },
    );
    instruction(ui, &picker.selection, "number", has_readings);
    if picker.selection.indices().len() == 3 {
        let name_of = |order: Option<EulerOrder>| order.map_or("The usual ones".to_owned(), |order| order.to_string());
        row(ui, "Order", |ui| {
            ComboBox::from_id_salt("order").selected_text(name_of(picker.order)).show_ui(ui, |ui| {
                for order in [None].into_iter().chain(EulerOrder::all().map(Some)) {
                    if ui.selectable_label(order == picker.order, name_of(order)).clicked() {
                        context.act(Action::Paste(PasteAction::SetOrder(order)));
                    }
                }
            });
        });
    }
}

fn item_button(ui: &mut Ui, text: &str, selection: &Selection, index: usize) -> Response {
    let text = RichText::new(text).monospace().size(11.5);
    ui.add(Button::new(text).wrap_mode(egui::TextWrapMode::Extend).selected(selection.indices().contains(&index)))
}

fn click_on(button: &Response, index: usize) -> Option<Click> {
    let is_toggle = button.ctx.input(|input| input.modifiers.command);
    button.clicked().then_some(if is_toggle { Click::Toggle(index) } else { Click::RangeEnd(index) })
}

/// Says what to click next. `item` is "number" or "column".
fn instruction(ui: &mut Ui, selection: &Selection, item: &str, has_readings: bool) {
    let text = match selection.indices().len() {
        _ if selection.awaits_range_end() => format!("Now click the rotation’s last {item}."),
        0 if has_readings => format!("Choose below, or click the rotation’s first {item} and then its last."),
        0 => format!("Click the rotation’s first {item}, then its last. Ctrl-click adds just one."),
        _ if has_readings => format!("Now choose what these {item}s are, and watch the model."),
        count @ (9 | 12 | 16) => format!("These {count} {item}s are not a rotation matrix."),
        count => format!("A rotation takes 3, 4, 9, 12 or 16 {item}s, but you picked {count}."),
    };
    fixed_height_text(ui, 2, aside(text));
}

/// Shows a log's first rows, and the ways to read the picked columns. The log plays as soon as one is chosen.
pub fn columns(ui: &mut Ui, context: &mut Context<'_>, picker: &ColumnPicker) {
    let title = ui.label(style::title("Which columns hold the rotation?"));
    if let Some(cause) = &picker.cause {
        title.on_hover_text(format!("{}: {cause}.", files::name_of(&picker.path)));
    }
    table(ui, context, picker);
    let choices = picker.choices();
    instruction(ui, &picker.selection, "column", !choices.is_empty());

    let playing = match context.state.timeline().source() {
        Source::Recording(recording) if recording.path == picker.path => Some(&recording.options),
        _ => None,
    };
    // The log's options have more in them if a further question was answered, such as the unit of its times.
    let is_playing = |choice: &Choice| {
        playing.is_some_and(|options| {
            (options.form, options.convention) == (choice.options.form, choice.options.convention)
        })
    };
    let has_same_columns = |choice: &Choice| playing.is_some_and(|options| options.columns == choice.options.columns);
    let chosen = choices.iter().position(|choice| is_playing(choice) && has_same_columns(choice));
    let mut clicked = None;
    // The list of forms may be long, so everything else goes above it.
    let mut action = ui
        .horizontal(|ui| {
            let close = ui.button(if chosen.is_some() { "Done" } else { "Cancel" });
            if close.on_hover_text("Close this table (Esc)").clicked() {
                context.act(Action::Dismiss);
            }
            if choices.is_empty() {
                point_cloud_button(ui, context, &picker.path);
                return None;
            }
            time_menu(ui, picker)
        })
        .inner;
    if choices.iter().any(|choice| choice.options.unit.is_some()) {
        let units = Segmented::new(picker.unit())
            .segment(AngleUnit::Degrees, "Degrees", "The columns’ angles are in degrees")
            .segment(AngleUnit::Radians, "Radians", "The columns’ angles are in radians");
        action = units.show(ui).map(ColumnAction::SetUnit).or(action);
    }
    if let Some(action) = action {
        clicked = chosen.map(|index| picker.after(action.clone()).choices().swap_remove(index));
        context.act(Action::PickColumns(action));
    }
    for (index, choice) in choices.iter().enumerate() {
        if ui.radio(chosen == Some(index), &choice.description).clicked() {
            clicked = Some(choice.clone());
        }
    }
    if let Some(choice) = clicked {
        context.request(Request::ReadColumns { path: picker.path.clone(), options: Box::new(choice.options) });
    }
}

fn table(ui: &mut Ui, context: &mut Context<'_>, picker: &ColumnPicker) {
    ScrollArea::horizontal().id_salt("columns").show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 1.0);
            for (index, column) in picker.first_rows.columns.iter().enumerate() {
                ui.vertical(|ui| {
                    let header = |ui: &mut Ui| item_button(ui, &column.label, &picker.selection, index);
                    if let Some(click) = click_on(&ui.add_enabled_ui(column.largest.is_some(), header).inner, index) {
                        context.act(Action::PickColumns(ColumnAction::Click(click)));
                    }
                    for cell in &column.cells {
                        // The space lines the cell up with its header's text.
                        ui.add(
                            egui::Label::new(RichText::new(format!(" {cell}")).monospace().size(11.0).weak()).extend(),
                        );
                    }
                });
            }
        });
        // Leave room for the scroll bar.
        ui.add_space(8.0);
    });
}

fn time_menu(ui: &mut Ui, picker: &ColumnPicker) -> Option<ColumnAction> {
    let mut action = None;
    let columns = &picker.first_rows.columns;
    let name_of = |time: Option<usize>| time.map_or("Automatic", |index| columns[index].label.as_str());
    ui.horizontal(|ui| {
        ui.label(aside("Time"));
        ComboBox::from_id_salt("time").selected_text(name_of(picker.time)).show_ui(ui, |ui| {
            let others = (0..columns.len()).filter(|index| !picker.selection.indices().contains(index));
            for time in [None].into_iter().chain(others.map(Some)) {
                if ui.selectable_label(time == picker.time, name_of(time)).clicked() {
                    action = Some(ColumnAction::SetTime(time));
                }
            }
        });
    });
    action
}

/// Offers to open a `.txt` file as points, since logs and scans both have that extension.
pub fn point_cloud_button(ui: &mut Ui, context: &mut Context<'_>, path: &Path) {
    if files::extension_of(path) == "txt"
        && ui.button("Open as a point cloud").on_hover_text("The rows are points, with x, y and z first").clicked()
    {
        if matches!(context.state.timeline().source(), Source::Recording(recording) if recording.path == path) {
            context.act(Action::CloseSource);
            context.act(Action::Reset);
        }
        context.act(Action::Dismiss);
        context.request(Request::OpenAsPoints(path.to_owned()));
    }
}

/// Offers the column picker, if the log that is playing is a text file with columns.
pub fn columns_button(ui: &mut Ui, context: &mut Context<'_>) {
    let Source::Recording(recording) = context.state.timeline().source() else { return };
    if recording.playback.log().about.has_columns
        && ui.button("Columns…").on_hover_text("Pick the rotation’s columns from a table of the first rows").clicked()
    {
        context.act(Action::Log(LogAction::KeepReading));
        context.request(Request::PickColumns(recording.path.clone()));
    }
}
