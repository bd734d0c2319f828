//! The card over the viewport that asks the user a question: how to interpret ambiguous text or an ambiguous log, which
//! axes some numbers are in, or where to click to level or aim the model.

use egui::{Align2, Rect, RichText, Ui, vec2};
use trackball_io::text::figures::rounded;
use trackball_log::Choice;
use trackball_rotation::{Convention, EulerAngles};

use super::numbers::Cell;
use super::style::{self, Card, aside};
use super::{Context, Request, pickers};
use crate::open::log_messages;
use crate::state::{
    Action, LogAction, LogFile, LookAtAction, Meaning, Meanings, PasteAction, Readings, Source, State, Tool, Transform,
};

const CARD: Card = Card {
    name: "questions",
    anchor: Align2::LEFT_TOP,
    offset: vec2(10.0, 10.0),
    max_width: 330.0,
    takes_clicks: true,
};

/// The card is wider while it shows a log's table, until that log plays and the user needs to see the model.
const TABLE_WIDTH: f32 = 440.0;

const MARGINS: f32 = 30.0;

/// The maximum width of the question card, including its margins.
pub fn width(state: &State) -> f32 {
    let is_wide = match (state.tool(), state.timeline().source()) {
        (Tool::PickColumns(picker), Source::Recording(recording)) => recording.path != picker.path,
        (tool, _) => matches!(tool, Tool::PickColumns(_)),
    };
    MARGINS + if is_wide { TABLE_WIDTH } else { CARD.max_width }
}

pub fn is_card_shown(state: &State) -> bool {
    !matches!(state.tool(), Tool::None) || ambiguous_log(state).is_some() || state.numbers().open_question().is_some()
}

/// The possible interpretations of an open log.
struct LogReadings<'a> {
    /// The words that name the log in the card's heading, such as "This log".
    subject: &'static str,
    choices: &'a [Choice],
    chosen: Option<usize>,
    request: fn(usize) -> Request,
}

fn ambiguous_log(state: &State) -> Option<LogReadings<'_>> {
    let playback = state.timeline().playback()?;
    if !playback.choices().is_empty() {
        let (choices, chosen) = (playback.choices(), playback.chosen());
        return Some(LogReadings { subject: "This log", choices, chosen, request: Request::ReadLogAs });
    }
    let LogFile { choices, options, .. } = &playback.second_log()?.file;
    let chosen = Some(choices.iter().position(|choice| choice.is_selected_by(options))?);
    Some(LogReadings { subject: "The second log", choices, chosen, request: Request::ReadSecondLogAs })
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>, viewport: Rect) {
    let state = context.state;
    if !is_card_shown(state) {
        return;
    }
    Card { max_width: width(state) - MARGINS, ..CARD }.show(ui, viewport, |ui| {
        let max_height = viewport.height() - 50.0;
        egui::ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height).show(ui, |ui| {
            match state.tool() {
                Tool::Choose(readings) => text_readings(ui, context, readings),
                Tool::PickColumns(picker) => pickers::columns(ui, context, picker),
                Tool::Level(levelling) => super::levelling::show(ui, context, levelling),
                Tool::LookAt { .. } => look_at(ui, context),
                Tool::Explain(inquiry) => super::inquiry::answer(ui, context, inquiry),
                Tool::None | Tool::AskAxes(_) => {
                    if let Some(question) = state.numbers().open_question() {
                        meanings(ui, context, question);
                    }
                }
            }
            if let Some(readings) = ambiguous_log(state) {
                log_readings(ui, context, readings);
            }
        });
    });
}

fn look_at(ui: &mut Ui, context: &mut Context<'_>) {
    ui.label(style::title("Look at"));
    ui.label("Click or drag where the\nmodel’s front should point.");
    if ui.button("Done").on_hover_text("Stop aiming (Esc)").clicked() {
        context.act(Action::LookAt(LookAtAction::Stop));
    }
}

pub fn meaning_title(meaning: Meaning, engine: Convention) -> String {
    match meaning {
        Meaning::SameNumbers => format!("These numbers are {}’s", engine.title()),
        Meaning::SameAttitude => "The same attitude, converted".to_owned(),
    }
}

fn meanings(ui: &mut Ui, context: &mut Context<'_>, question: Meanings) {
    ui.label(style::title("Which axes are your numbers in?"));
    let is_waiting = matches!(context.state.tool(), Tool::AskAxes(_));
    let title = question.engine.title();
    ui.label(aside(if is_waiting {
        format!("This operation uses {title}’s axes. How should the pose’s numbers be read?")
    } else {
        format!("They came with no axis convention. How should they be read in {title}?")
    }));
    let same_numbers = question.same_numbers.map(|numbers| (Meaning::SameNumbers, numbers));
    for (meaning, numbers) in same_numbers.into_iter().chain([(Meaning::SameAttitude, question.same_attitude)]) {
        ui.add_space(4.0);
        let tooltip = match meaning {
            Meaning::SameNumbers => "Keep the numbers as you entered them. The model rotates",
            Meaning::SameAttitude if is_waiting => "Keep the model as it is, and convert the numbers",
            Meaning::SameAttitude => "Keep the model as it is, with the converted numbers shown now (Esc)",
        };
        let button =
            egui::Button::new(meaning_title(meaning, question.engine)).min_size(vec2(ui.available_width(), 0.0));
        if ui.add(button).on_hover_text(tooltip).clicked() {
            if context.settings.convention != Some(question.engine) {
                context.choose_engine(Some(question.engine));
            }
            context.act(Action::Mean(meaning));
        }
        ui.label(RichText::new(describe(numbers, question.engine, context)).small());
    }
    if is_waiting && ui.button("Cancel").on_hover_text("Leave the pose as it is (Esc)").clicked() {
        context.act(Action::Dismiss);
    }
}

/// Formats an engine's Euler angles, and the translation if there is one.
fn describe(numbers: Transform, engine: Convention, context: &Context<'_>) -> String {
    let listing = engine.euler();
    let angles = listing.list(EulerAngles::of(numbers.rotation, listing.order()));
    let mut parts = Vec::new();
    for (name, angle) in listing.names().into_iter().zip(angles) {
        parts.push(format!(
            "{name} {}",
            Cell::angle(name, angle, context.settings.unit).text_with_sign(context.settings.digits)
        ));
    }
    let mut text = parts.join(", ");
    if let Some(translation) = numbers.translation {
        text += &format!("\ntranslation {}", translation.vector.map(rounded).join(", "));
    }
    text
}

fn text_readings(ui: &mut Ui, context: &mut Context<'_>, readings: &Readings) {
    match readings.picker().and_then(|picker| picker.cause.as_ref()) {
        Some(cause) => {
            ui.label(style::title("Which numbers are the rotation?"));
            ui.label(aside(format!("{cause}.")));
        }
        None => {
            ui.label(style::title("That text is ambiguous"));
        }
    }
    match readings.picker() {
        Some(picker) => pickers::numbers(ui, context, picker, !readings.all().is_empty()),
        None => {
            ui.label(aside("Hover over an interpretation to preview it, and click to choose it."));
        }
    }
    let mut previewed = None;
    ui.vertical_centered_justified(|ui| {
        for (index, reading) in readings.all().iter().enumerate() {
            let response = ui.button(reading.to_string());
            if previewed.is_none() && (response.hovered() || response.has_focus()) {
                previewed = Some(index);
            }
            if response.clicked() {
                context.act(Action::Paste(PasteAction::Pick(index)));
            }
        }
    });
    // Picked numbers show their likeliest reading at once.
    if readings.picker().is_some_and(|picker| !picker.selection.indices().is_empty()) && !readings.all().is_empty() {
        previewed = previewed.or(Some(0));
    }
    if previewed != readings.previewed() {
        context.act(Action::Paste(PasteAction::Preview(previewed)));
    }
    if ui.button("Cancel").on_hover_text("Discard the text (Esc)").clicked() {
        context.act(Action::Dismiss);
    }
}

fn log_readings(ui: &mut Ui, context: &mut Context<'_>, readings: LogReadings<'_>) {
    let LogReadings { subject, choices, chosen, request } = readings;
    if choices.array_windows().all(|[one, next]| one.options.stream != next.options.stream) {
        ui.label(style::title(format!("{subject} has several rotations")));
        ui.label(aside("Choose which one to play."));
    } else {
        ui.label(style::title(format!("{subject} can be read in several ways")));
        ui.label(aside("Try each, and keep the one that makes the model move like the real object."));
    }
    // The list may be long, so the button goes above it.
    ui.horizontal_wrapped(|ui| {
        if chosen.is_some() && ui.button("Keep this one").on_hover_text("Close this list").clicked() {
            context.act(Action::Log(LogAction::KeepReading));
        }
        if let (Source::Recording(recording), Tool::None) = (context.state.timeline().source(), context.state.tool())
            && recording.playback.second_log().is_none()
        {
            pickers::columns_button(ui, context);
            pickers::point_cloud_button(ui, context, &recording.path);
        }
    });
    for (index, choice) in choices.iter().enumerate() {
        let radio = ui.radio(chosen == Some(index), &choice.description);
        if radio.on_hover_text(format!("On the command line: {}", log_messages::flags(choice))).clicked() {
            context.request(request(index));
        }
    }
}
