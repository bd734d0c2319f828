//! The overlay that lists every key and gesture.

use egui::{Color32, Id, RichText, Ui};
use trackball_viewer::rotation::Axis;

use super::Context;
use super::commands::{BINDINGS, Chapter};

const COLUMN_WIDTH: f32 = 430.0;

/// A window wider than this has room for two columns.
const TWO_COLUMNS_FROM: f32 = 940.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    if !context.memory.is_help_open {
        return;
    }
    let screen = ui.ctx().content_rect().size();
    let column_count = if screen.x > TWO_COLUMNS_FROM { 2 } else { 1 };
    let frame = egui::Frame::popup(ui.style()).inner_margin(16);
    let modal = egui::Modal::new(Id::unique("help")).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width((COLUMN_WIDTH * column_count as f32).min(screen.x - 50.0));
        let (_, close) = egui::Sides::new().show(ui, |ui| ui.heading("Keys and gestures"), |ui| ui.button("Close"));
        if close.on_hover_text("Close (Esc)").clicked() {
            context.memory.is_help_open = false;
        }
        let height = screen.y - 100.0;
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.columns(column_count, |columns| {
                for (index, chapter) in BINDINGS.iter().enumerate() {
                    let column = &mut columns[index * column_count / BINDINGS.len()];
                    show_chapter(column, chapter, context.palette.axis(Axis::Z));
                }
            });
        });
    });
    if modal.should_close() {
        context.memory.is_help_open = false;
    }
}

fn show_chapter(ui: &mut Ui, chapter: &Chapter, heading_colour: Color32) {
    ui.add_space(8.0);
    ui.label(RichText::new(chapter.heading).size(15.0).color(heading_colour));
    egui::Grid::new(chapter.heading).min_col_width(132.0).min_row_height(16.0).spacing([8.0, 5.0]).show(ui, |ui| {
        for binding in chapter.bindings {
            ui.label(binding.shown);
            ui.weak(binding.help);
            ui.end_row();
        }
    });
}
