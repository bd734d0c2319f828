//! A field for a path, for desktops that have no dialog service and for people who would rather type.

use egui::{Frame, Id, Key, Ui};

use super::{Context, FileTask, Replacing, Request};

#[derive(Clone, Debug, PartialEq)]
pub struct Prompt {
    pub task: FileTask,
    pub text: String,
    /// The file that `text` names exists, and the user is asked whether to replace it.
    pub asks_to_replace: bool,
}

/// What the user did with the prompt in this frame.
enum Answer {
    NotYet,
    Given(Replacing),
    Cancelled,
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(mut prompt) = context.memory.prompt.take() else { return };
    let frame = Frame::popup(ui.style()).inner_margin(16);
    let modal = egui::Modal::new(Id::unique("prompt")).frame(frame).show(ui.ctx(), |ui| ask(ui, context, &mut prompt));
    match modal.inner {
        Answer::Given(replacing) => context.request(Request::Typed { task: prompt.task, text: prompt.text, replacing }),
        Answer::NotYet if !modal.should_close() => context.memory.prompt = Some(prompt),
        Answer::NotYet | Answer::Cancelled => {}
    }
}

fn ask(ui: &mut Ui, context: &Context<'_>, prompt: &mut Prompt) -> Answer {
    ui.set_width(560.0_f32.min(ui.ctx().content_rect().width() - 60.0));
    ui.heading(prompt.task.title());
    let field = egui::TextEdit::singleline(&mut prompt.text).hint_text("Type or paste a path");
    let field = ui.add(field.desired_width(f32::INFINITY));
    if field.changed() {
        prompt.asks_to_replace = false;
    }
    let mut answer = Answer::NotYet;
    if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        // Replacing takes the button: a second Enter comes too easily.
        answer = Answer::Given(Replacing::AskFirst);
    } else if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    if prompt.asks_to_replace {
        ui.colored_label(context.palette.warning, "That file exists. Replace it, or type another name.");
    }
    let verb = match prompt.task {
        FileTask::Save(_) if prompt.asks_to_replace => "Replace",
        FileTask::Save(_) => "Save",
        FileTask::Open | FileTask::CompareLog => "Open",
    };
    ui.horizontal(|ui| {
        if ui.button(verb).clicked() {
            answer = Answer::Given(if prompt.asks_to_replace { Replacing::Agreed } else { Replacing::AskFirst });
        }
        if ui.button("Cancel").clicked() {
            answer = Answer::Cancelled;
        }
    });
    answer
}
