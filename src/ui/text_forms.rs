//! Rotations in as any text, and out as code.

use egui::Ui;
use trackball_viewer::rotation::Snippet;

use super::Context;
use super::style::{aside, text_field};
use crate::state::{Action, Notice, PasteAction, PasteTarget};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let field = text_field(ui, "A rotation in any form", "80° about (1, 1, 1)", f32::INFINITY);
    if field.is_entered {
        context.act(Action::Paste(PasteAction::Read { text: field.text, target: PasteTarget::Pose }));
    }
    ui.label(aside("Or press Ctrl+V anywhere, with a rotation as your tool printed it."));
    ui.weak("Copy as");
    ui.horizontal_wrapped(|ui| {
        for snippet in Snippet::all() {
            let code = || snippet.write(state.readout(), state.convention());
            let button = ui.button(snippet.title()).on_hover_ui(|ui| {
                ui.monospace(code());
            });
            if button.clicked() {
                ui.ctx().copy_text(code());
                context.act(Action::Notify(Notice::info(format_args!("Copied {}", code()))));
            }
        }
    });
}
