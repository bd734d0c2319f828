//! The choice of axis convention, angle unit and number of digits.

use egui::accesskit::Role;
use egui::{RichText, Ui, WidgetInfo};
use trackball_rotation::{AngleUnit, Convention, Direction};

use super::Context;
use super::style::{aside, menu_button, row, scrolling_menu, title, warning_text, wide_menu_button};
use super::widgets::Segmented;
use crate::state::{Action, Basis, LogAction, Playback, Settings, Tool};

const PICKER_HEIGHT: f32 = 26.0;
const ENGINE_TOOLTIP: &str = "Choose an engine to see and copy its numbers. The model stays as it is on screen";
const NO_ENGINE: &str = "No engine";

/// Shows the menu of engines, which governs every number in the panel. A lesson keeps its own convention.
pub fn engine_picker(ui: &mut Ui, context: &mut Context<'_>) {
    let name = context.settings.convention.map_or(NO_ENGINE, Convention::title);
    let tooltip = match context.state.placement().basis {
        Basis::NoEngine => "The matrix applies directly to the file’s vertices.".to_owned(),
        _ => describe(context.state.convention()),
    };
    ui.add_enabled_ui(context.state.timeline().example().is_none(), |ui| {
        let summary = axes_summary(context);
        let value = format!("{name}: {}", summary.text());
        let button = wide_menu_button(ui, title(name), summary, PICKER_HEIGHT);
        button.widget_info(|| WidgetInfo {
            current_text_value: Some(value.clone()),
            ..WidgetInfo::labeled(Role::ComboBox, ui.is_enabled(), "Engine")
        });
        egui::Popup::menu(&button).show(|ui| {
            ui.set_width(button.rect.width() - ui.spacing().menu_margin.sum().x);
            engines(ui, context);
        });
        button.on_hover_text(format!("{tooltip}\n{ENGINE_TOOLTIP}"));
    });
}

/// Shows the choice of angle unit and of digits.
pub fn number_format(ui: &mut Ui, context: &mut Context<'_>) {
    context.edit_settings(|settings| {
        let units = Segmented::new(settings.unit)
            .segment(AngleUnit::Degrees, "Degrees", "Show angles in degrees")
            .segment(AngleUnit::Radians, "Radians", "Show angles in radians");
        row(ui, "Angles", |ui| units.filling().edit(ui, &mut settings.unit));
        // Buttons, not a slider: more digits widen the panel, which would move a slider under the pointer.
        let describe =
            |digits: usize| [digits.to_string(), "Decimals shown. Copying always gives full precision".to_owned()];
        let digits = Segmented::new(settings.digits).each(Settings::DIGITS, describe);
        row(ui, "Digits", |ui| digits.filling().edit(ui, &mut settings.digits));
    });
}

/// The convention's title, with ENU and NED spelt out.
pub fn full_title(convention: Convention) -> String {
    match convention {
        Convention::Enu => "ENU (east, north, up)".to_owned(),
        Convention::Ned => "NED (north, east, down)".to_owned(),
        _ => convention.title().to_owned(),
    }
}

/// A few words on the readouts' axes, or a warning if they are only assumed.
fn axes_summary(context: &Context<'_>) -> RichText {
    let state = context.state;
    let is_asked = state.numbers().open_question().is_some();
    let is_assumed_for_log = state.timeline().playback().is_some_and(|playback| !playback.has_named_axes());
    let owner = if state.placement().basis == Basis::NoEngine { "the file" } else { "OpenGL" };
    let summary = context.settings.convention.map_or(format!("{owner}’s axes"), up_and_handedness);
    if is_asked && !matches!(state.tool(), Tool::AskAxes(_)) {
        warning_text(context.palette, "converted to its axes")
    } else if is_asked || is_assumed_for_log || state.numbers().are_axes_assumed() {
        warning_text(context.palette, format!("{summary}, assumed"))
    } else {
        aside(summary)
    }
}

fn up_and_handedness(convention: Convention) -> String {
    let body = convention.body();
    let up = match body.up() {
        Direction::Plus(axis) => format!("{} up", axis.name()),
        Direction::Minus(axis) => format!("{} down", axis.name()),
    };
    format!("{up}, {}-handed", if body.is_right_handed() { "right" } else { "left" })
}

fn engines(ui: &mut Ui, context: &mut Context<'_>) {
    let no_engine = "The matrix applies directly to the file’s vertices, and uses OpenGL’s notation";
    scrolling_menu(ui, |ui| {
        for engine in [None].into_iter().chain(Convention::all().map(Some)) {
            let title = engine.map_or(NO_ENGINE.to_owned(), full_title);
            let summary = aside(engine.map(up_and_handedness).unwrap_or_default());
            let item =
                ui.add(egui::Button::new(title).right_text(summary).selected(engine == context.settings.convention));
            if item.on_hover_text(engine.map_or(no_engine.to_owned(), describe)).clicked() {
                context.choose_engine(engine);
            }
        }
    });
}

/// The menu of a log's axis convention. Its label warns when the axes are only assumed.
pub fn log_axes_menu(ui: &mut Ui, context: &mut Context<'_>, playback: &Playback, name: &str) {
    let pending = context.state.pending_log_edits().rev().find_map(|action| match action {
        LogAction::SetConvention(convention) => Some(*convention),
        _ => None,
    });
    let named_axes = pending.or(playback.named_axes());
    let (label, tooltip) = match named_axes {
        Some(named) => (RichText::new(format!("Axes: {}", named.title())), "The axis convention of the log’s numbers"),
        None => (
            RichText::new("Axes: z up, assumed").color(context.palette.warning),
            "The log does not specify its axes, so x forward and z up are assumed, as for a sensor. Click to change",
        ),
    };
    if let Some(convention) = menu(ui, name, label, named_axes, tooltip) {
        context.act(Action::Log(LogAction::SetConvention(convention)));
    }
}

/// A menu of the conventions. Returns the one that was just chosen.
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
