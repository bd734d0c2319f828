//! Whose numbers are shown, and how they are written.

use egui::{RichText, Ui};
use trackball_viewer::rotation::{AngleUnit, Convention};

use super::Context;
use super::style::{aside, menu_button, quiet_menu_button, row, scrolling_menu};
use super::widgets::Segmented;
use crate::state::{Action, Basis, LogAction, Playback, Settings, Tool};

const ENGINE_TOOLTIP: &str = "The picture stays; the axes and numbers become those that give it in that engine";
const NO_ENGINE: &str = "No engine";

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let convention = context.state.convention();
    row(ui, "Axes of", |ui| {
        let button = menu_button(ui, context.settings.convention.map_or(NO_ENGINE.to_owned(), full_title));
        egui::Popup::menu(&button).show(|ui| engines(ui, context));
        button.accessible_name("Convention").on_hover_text(ENGINE_TOOLTIP);
    });
    ui.label(aside(match context.state.placement().basis {
        Basis::NoEngine => "The matrix acts on the file’s own vertices.".to_owned(),
        _ => describe(convention),
    }));
    context.edit_settings(|settings| {
        let units = Segmented::new(settings.unit)
            .segment(AngleUnit::Degrees, "Degrees", "Show angles in degrees")
            .segment(AngleUnit::Radians, "Radians", "Show angles in radians");
        row(ui, "Angles", |ui| units.edit(ui, &mut settings.unit));
        // The digits have buttons and no slider: the panel widens with them, and would move a slider under the pointer.
        let describe =
            |digits: usize| [digits.to_string(), "Decimals shown. Copies always have every digit".to_owned()];
        let digits = Segmented::new(settings.digits).each(Settings::DIGITS, describe);
        row(ui, "Digits", |ui| digits.edit(ui, &mut settings.digits));
    });
}

/// The title, with what its letters stand for where that is no program's name.
pub fn full_title(convention: Convention) -> String {
    match convention {
        Convention::Enu => "ENU (east, north, up)".to_owned(),
        Convention::Ned => "NED (north, east, down)".to_owned(),
        _ => convention.title().to_owned(),
    }
}

/// Says whose axes the readouts are in.
pub fn whose_axes(context: &Context<'_>) -> RichText {
    let state = context.state;
    let owner = match state.placement().basis {
        Basis::NoEngine => "the file",
        _ => state.convention().title(),
    };
    let is_asked = state.open_question().is_some();
    let is_assumed_for_log = state.timeline().playback().is_some_and(|playback| !playback.has_named_axes());
    if is_asked && !matches!(state.tool(), Tool::AskAxes(_)) {
        RichText::new(format!("converted to {owner}’s axes")).small().color(context.palette.warning)
    } else if is_asked || is_assumed_for_log || state.are_axes_assumed() {
        RichText::new(format!("{owner}’s axes, assumed")).small().color(context.palette.warning)
    } else {
        aside(format!("in {owner}’s axes"))
    }
}

/// Says the same, as a menu of the engines.
pub fn whose_axes_menu(ui: &mut Ui, context: &mut Context<'_>) {
    ui.spacing_mut().button_padding.x = 4.0;
    let button = quiet_menu_button(ui, whose_axes(context));
    egui::Popup::menu(&button).show(|ui| engines(ui, context));
    button.accessible_name("Whose axes").on_hover_text(format!("Choose an engine. {ENGINE_TOOLTIP}"));
}

fn engines(ui: &mut Ui, context: &mut Context<'_>) {
    let no_engine = "The matrix acts on a file’s own vertices, and is written as OpenGL writes it";
    scrolling_menu(ui, |ui| {
        for engine in [None].into_iter().chain(Convention::all().map(Some)) {
            let title = engine.map_or(NO_ENGINE.to_owned(), full_title);
            let item = ui.selectable_label(engine == context.settings.convention, title);
            if item.on_hover_text(engine.map_or(no_engine.to_owned(), describe)).clicked() {
                context.choose_engine(engine);
            }
        }
    });
}

/// The menu of a log's axes, which shows when they are only assumed.
pub fn log_axes_menu(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback, name: &str) {
    let (label, tooltip) = match playback.named_axes() {
        Some(named) => {
            (RichText::new(format!("Axes: {}", named.title())), "The convention that the log’s numbers are in")
        }
        None => (
            RichText::new("Axes: z up, assumed").color(context.palette.warning),
            "The log names no axes, so it is read as a sensor’s, with x forward and z up. Choose others here",
        ),
    };
    if let Some(convention) = menu(ui, name, label, playback.named_axes(), tooltip) {
        context.act(Action::Log(LogAction::SetConvention(convention)));
    }
}

/// A menu of the conventions. It gives the one that was just chosen.
pub fn menu(
    ui: &mut Ui,
    name: &str,
    label: RichText,
    current: Option<Convention>,
    tooltip: &str,
) -> Option<Convention> {
    let mut chosen = None;
    let button = menu_button(ui, label);
    egui::Popup::menu(&button).show(|ui| {
        scrolling_menu(ui, |ui| {
            for convention in Convention::all() {
                let item = ui.selectable_label(Some(convention) == current, full_title(convention));
                if item.on_hover_text(describe(convention)).clicked() {
                    chosen = Some(convention);
                }
            }
        });
    });
    button.accessible_name(name).on_hover_text(tooltip);
    chosen
}

fn describe(convention: Convention) -> String {
    let body = convention.body();
    let hand = if body.is_right_handed() { "Right" } else { "Left" };
    let mut text =
        format!("{hand}-handed: right is {}, up is {}, forward is {}.", body.right(), body.up(), body.forward());
    if convention.world() != body {
        text += &format!(" The world’s forward is {}.", convention.world().forward());
    }
    text
}
