//! The overlay that lists every key and gesture.

use egui::{Id, Ui};

use super::Context;
use super::commands::BINDINGS;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    if !context.memory.is_help_open {
        return;
    }
    let screen = ui.ctx().content_rect().size();
    let frame = egui::Frame::popup(ui.style()).inner_margin(16);
    let modal = egui::Modal::new(Id::unique("help")).frame(frame).show(ui.ctx(), |ui| {
        let column_count = if screen.x > 940.0 { 2 } else { 1 };
        ui.set_width((430.0 * column_count as f32).min(screen.x - 50.0));
        let is_closed = egui::Sides::new()
            .show(
                ui,
                |ui| ui.heading("Keys and gestures"),
                |ui| ui.button("Close").on_hover_text("Close (Esc)").clicked(),
            )
            .1;
        egui::ScrollArea::vertical().max_height(screen.y - 100.0).min_scrolled_height(screen.y - 100.0).show(
            ui,
            |ui| {
                ui.columns(column_count, |columns| {
                    for (index, (heading, bindings)) in BINDINGS.iter().enumerate() {
                        let ui = &mut columns[index * column_count / BINDINGS.len()];
                        ui.add_space(8.0);
                        ui.label(
                            egui::RichText::new(*heading)
                                .size(15.0)
                                .color(context.palette.axis(trackball_viewer::rotation::Axis::Z)),
                        );
                        egui::Grid::new(heading).min_col_width(132.0).min_row_height(16.0).spacing([8.0, 5.0]).show(
                            ui,
                            |ui| {
                                for binding in *bindings {
                                    ui.label(binding.shown);
                                    ui.weak(binding.help);
                                    ui.end_row();
                                }
                            },
                        );
                    }
                });
            },
        );
        is_closed
    });
    context.memory.is_help_open = !modal.inner && !modal.should_close();
}
