//! The list of every key and gesture.

use egui::{Color32, Ui};
use trackball_rotation::Axis;

use crate::ui::Context;
use crate::ui::commands::{BINDINGS, Chapter, spelt};
use crate::ui::style::title;

const COLUMN_WIDTH: f32 = 450.0;

/// A window wider than this has room for two columns.
const TWO_COLUMNS_FROM: f32 = 960.0;

pub fn width(window_width: f32) -> f32 {
    if window_width > TWO_COLUMNS_FROM { 2.0 * COLUMN_WIDTH } else { COLUMN_WIDTH }
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>, max_height: f32) {
    let column_count = if ui.available_width() > 1.5 * COLUMN_WIDTH { 2 } else { 1 };
    egui::ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height).show(ui, |ui| {
        ui.columns(column_count, |columns| {
            for (index, chapter) in BINDINGS.iter().enumerate() {
                let column = &mut columns[index * column_count / BINDINGS.len()];
                show_chapter(column, chapter, context.palette.axis(Axis::Z));
            }
        });
    });
}

fn show_chapter(ui: &mut Ui, chapter: &Chapter, heading_colour: Color32) {
    ui.add_space(8.0);
    ui.label(title(chapter.heading).size(14.0).color(heading_colour));
    egui::Grid::new(chapter.heading).min_col_width(148.0).min_row_height(16.0).spacing([8.0, 5.0]).show(ui, |ui| {
        for binding in chapter.bindings {
            ui.label(spelt(binding.shown));
            ui.weak(spelt(binding.help));
            ui.end_row();
        }
    });
}
