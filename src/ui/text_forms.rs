//! Rotations in as any text, and out as code.

use egui::Ui;
use trackball_viewer::rotation::Snippet;

use super::Context;
use super::style::{aside, text_field};
use crate::state::{Action, Notice, PasteAction, PasteTarget};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    if let (text, true) = text_field(ui, "A rotation in any form", "80° about (1, 1, 1)", f32::INFINITY) {
        context.act(Action::Paste(PasteAction::Read { text, target: PasteTarget::Pose }));
    }
    ui.label(aside("Or press Ctrl+V anywhere, with a rotation as your tool printed it."));
    ui.weak("Copy as");
    ui.horizontal_wrapped(|ui| {
        for snippet in Snippet::all() {
            let code = || snippet.write(state.readout(), state.convention());
            if ui.button(snippet.title()).on_hover_ui(|ui| drop(ui.monospace(code()))).clicked() {
                ui.ctx().copy_text(code());
                context.act(Action::Notify(Notice::info(format_args!("Copied {}", code()))));
            }
        }
    });
}
