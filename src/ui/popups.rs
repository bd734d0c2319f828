//! What floats over the view: messages, progress, questions, and the steps of levelling.

use egui::{Align2, Frame, Id, Key, Rect, RichText, Ui, vec2};

use super::style::aside;
use super::{Context, Request};
use crate::state::{Action, LevelAction, LevelStep, Offer, PasteAction, ReplayAction, Severity};

/// Without `takes_clicks`, nothing here may keep a drag from the model.
pub fn show(ui: &mut Ui, context: &mut Context<'_>, viewport: Rect, takes_clicks: bool) {
    let (state, status) = (context.state, context.status);
    let has_log_choices = state.replay.as_ref().is_some_and(|replay| !replay.choices.is_empty());
    let card =
        |name: &str, anchor: Align2, offset, most_width: f32, takes_clicks: bool, contents: &mut dyn FnMut(&mut Ui)| {
            let area =
                egui::Area::new(Id::unique(name)).pivot(anchor).fixed_pos(anchor.pos_in_rect(&viewport) + offset);
            area.constrain_to(viewport).interactable(takes_clicks).fade_in(false).show(ui.ctx(), |ui| {
                ui.set_max_width(most_width.min(viewport.width() - 20.0));
                Frame::popup(ui.style()).shadow(egui::Shadow::NONE).inner_margin(10).show(ui, contents);
            });
        };
    if state.notice.is_some() || status.busy.is_some() {
        card("messages", Align2::CENTER_BOTTOM, vec2(0.0, -12.0), 620.0, takes_clicks, &mut |ui| {
            notice(ui, context, takes_clicks);
            progress(ui, context);
        });
    }
    if state.choices.is_some() || state.levelling.is_some() || has_log_choices {
        card("questions", Align2::LEFT_TOP, vec2(10.0, 10.0), 330.0, true, &mut |ui| {
            let most_height = viewport.height() - 50.0;
            egui::ScrollArea::vertical().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
                readings(ui, context);
                log_readings(ui, context);
                levelling(ui, context);
            });
        });
    }
    if state.example.is_some() && takes_clicks {
        egui::Area::new(Id::unique("example"))
            .pivot(Align2::RIGHT_TOP)
            .fixed_pos(viewport.right_top() + vec2(-10.0, 8.0))
            .show(ui.ctx(), |ui| {
                if ui
                    .button("Close")
                    .accessible_name("Close the example")
                    .on_hover_text("End the example, and keep its scene (Esc)")
                    .clicked()
                {
                    context.act(Action::Example(None));
                }
            });
    }
    prompt(ui, context);
}

fn notice(ui: &mut Ui, context: &mut Context<'_>, takes_clicks: bool) {
    let Some(notice) = &context.state.notice else { return };
    let colour = match notice.severity {
        Severity::Info => context.palette.text,
        Severity::Warning => context.palette.warning,
        Severity::Error => context.palette.error,
    };
    ui.add(egui::Label::new(RichText::new(&notice.text).color(colour)).wrap());
    if notice.expires_at.is_some() || !takes_clicks {
        return;
    }
    ui.horizontal(|ui| {
        let mut is_answered = false;
        let mut offers = |ui: &mut Ui, label: &str, tooltip: &str| {
            let is_clicked = ui.button(label).on_hover_text(tooltip).clicked();
            is_answered |= is_clicked;
            is_clicked
        };
        match notice.offer {
            Some(Offer::SwitchTo(convention))
                if offers(
                    ui,
                    &format!("Switch to {}", convention.title()),
                    "Show the axes and numbers as that tool does",
                ) =>
            {
                context.edit_settings(|settings| *settings = settings.with_convention(convention));
            }
            Some(Offer::Recover) => {
                context.requests.extend(offers(ui, "Restore", "Open those keys again").then_some(Request::Recover));
                context.requests.extend(offers(ui, "Discard", "Delete them").then_some(Request::DiscardRecovery));
            }
            _ => {}
        }
        offers(ui, "Dismiss", "Close this message (Esc)");
        context.actions.extend(is_answered.then_some(Action::ClearNotice));
    });
}

fn progress(ui: &mut Ui, context: &mut Context<'_>) {
    let Some((name, share)) = &context.status.busy else { return };
    ui.horizontal(|ui| {
        ui.add(egui::ProgressBar::new(*share).desired_width(120.0).desired_height(6.0)).accessible_name("Progress");
        if ui.button("Cancel").on_hover_text("Stop, and keep the scene as it is (Esc)").clicked() {
            context.requests.push(Request::CancelWork);
        }
        ui.add(egui::Label::new(name).truncate());
    });
}

fn readings(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(choices) = &context.state.choices else { return };
    ui.strong("That text has several readings");
    ui.label(aside("Point at one to see it on the model, and click to take it."));
    let mut previewed = None;
    ui.vertical_centered_justified(|ui| {
        for (index, reading) in choices.readings.iter().enumerate() {
            let response = ui.button(reading.to_string());
            previewed = previewed.or((response.hovered() || response.has_focus()).then_some(index));
            context.actions.extend(response.clicked().then_some(Action::Paste(PasteAction::Pick(index))));
        }
    });
    context.actions.extend((previewed != choices.previewed).then_some(Action::Paste(PasteAction::Preview(previewed))));
    context.button(ui, "Cancel", "Take none of them", super::commands::Command::Dismiss);
}

fn log_readings(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(replay) = context.state.replay.as_ref().filter(|replay| !replay.choices.is_empty()) else { return };
    ui.strong("This log can be read in several ways");
    ui.label(aside("Try each, and keep the one under which the model moves as the real thing did."));
    for (index, choice) in replay.choices.iter().enumerate() {
        if ui
            .radio(replay.chosen == Some(index), &choice.description)
            .on_hover_text(format!("On the command line: {}", choice.flags))
            .clicked()
        {
            context.requests.push(Request::ReadLogAs(index, choice.options.clone()));
        }
    }
    if replay.chosen.is_some() && ui.button("Keep this one").on_hover_text("Close this list").clicked() {
        context.act(Action::Replay(ReplayAction::Settle));
    }
}

fn levelling(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(levelling) = &context.state.levelling else { return };
    let clicked = levelling.points.len();
    let (title, instruction, other, other_label) = match levelling.step {
        LevelStep::Face => (
            "Level the model",
            "Click the face or flat patch that it should rest on.".to_owned(),
            LevelStep::ThreePoints,
            "Use three points",
        ),
        LevelStep::ThreePoints => (
            "Level the model",
            format!("Click three points that should lie on the ground: {clicked} of 3."),
            LevelStep::Face,
            "Use a face",
        ),
        LevelStep::Edge => (
            "Set its heading",
            "Click an edge that should run from left to right.".to_owned(),
            LevelStep::TwoPoints,
            "Use two points",
        ),
        LevelStep::TwoPoints => (
            "Set its heading",
            format!("Click a point for the left, then one for the right: {clicked} of 2."),
            LevelStep::Edge,
            "Use an edge",
        ),
    };
    ui.strong(title);
    ui.label(instruction);
    ui.horizontal(|ui| {
        for (label, tooltip, step) in
            [(other_label, "The other way to do this step", Some(other)), ("Done", "Stop levelling (Esc)", None)]
        {
            context.actions.extend(
                ui.button(label).on_hover_text(tooltip).clicked().then_some(Action::Level(LevelAction::Choose(step))),
            );
        }
    });
}

fn prompt(ui: &mut Ui, context: &mut Context<'_>) {
    let Some(mut prompt) = context.memory.prompt.take() else { return };
    let frame = Frame::popup(ui.style()).inner_margin(16);
    let modal = egui::Modal::new(Id::unique("prompt")).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(560.0_f32.min(ui.ctx().content_rect().width() - 60.0));
        ui.heading(prompt.task.title());
        let field = ui.add(
            egui::TextEdit::singleline(&mut prompt.text).hint_text("Type or paste a path").desired_width(f32::INFINITY),
        );
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        prompt.asks_to_replace &= !field.changed();
        if ui.memory(|memory| memory.focused().is_none()) && !is_entered {
            field.request_focus();
        }
        if prompt.asks_to_replace {
            ui.colored_label(context.palette.warning, "That file exists. Replace it, or type another name.");
        }
        let verb = if prompt.asks_to_replace {
            "Replace"
        } else if prompt.task.writes() {
            "Save"
        } else {
            "Open"
        };
        let (is_accepted, is_cancelled) =
            ui.horizontal(|ui| (ui.button(verb).clicked(), ui.button("Cancel").clicked())).inner;
        if is_accepted || is_entered {
            // Replacing takes the button: a second Enter comes too easily.
            let may_replace = prompt.asks_to_replace && is_accepted;
            context.requests.push(Request::Typed { task: prompt.task, text: prompt.text.clone(), may_replace });
        }
        is_accepted || is_entered || is_cancelled
    });
    if !modal.inner && !modal.should_close() {
        context.memory.prompt = Some(prompt);
    }
}
