//! The timeline under the view, and for keyframes its controls and its table of methods.

use egui::{Frame, Margin, RichText, Ui, vec2};
use trackball_viewer::rotation::{Angle, Method, read_number};

use super::commands::Command;
use super::numbers::Cell;
use super::style::{aside, choices, text_field};
use super::{Context, log_bar, plot, ruler};
use crate::state::{Action, KeyAction, Layout, PasteAction, PasteTarget, TimelineAction, TimelineSettings};
use crate::text::figures::fixed;

const PLOT_HEIGHT: f32 = 172.0;
const SIDE_WIDTH: f32 = 268.0;

impl Context<'_> {
    pub(super) fn edit_timeline(&mut self, edit: impl FnOnce(&mut TimelineSettings)) {
        let mut settings = self.state.timeline.settings.clone();
        edit(&mut settings);
        if settings != self.state.timeline.settings {
            self.act(Action::Timeline(TimelineAction::SetSettings(settings)));
        }
    }
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    if !state.timeline.is_open {
        return;
    }
    let plot_height = PLOT_HEIGHT.min(0.27 * ui.available_height());
    let frame = Frame::NONE.inner_margin(Margin::symmetric(12, 8));
    egui::Panel::bottom("timeline").resizable(false).frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            transport(ui, context);
            if state.replay.is_some() {
                log_bar::controls(ui, context)
            } else {
                key_controls(ui, context)
            }
            context.button(ui, "Close", "Close the timeline", Command::SwitchTimeline);
        });
        ruler::show(ui, context);
        if !state.timeline.settings.show_plot {
            return;
        }
        let side = |ui: &mut Ui, context: &mut Context<'_>| {
            egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
                if state.replay.is_some() { log_bar::summary(ui, context) } else { methods(ui, context) }
            });
        };
        // In a narrow window the table comes first, because the plot is of no use without its choices.
        let plot_width = Some(ui.available_width() - SIDE_WIDTH - 10.0).filter(|&width| width > 220.0);
        ui.horizontal_top(|ui| {
            let column = egui::Layout::top_down(egui::Align::Min);
            if let Some(width) = plot_width.or(state.replay.as_ref().map(|_| ui.available_width())) {
                ui.allocate_ui_with_layout(vec2(width, plot_height), column, |ui| plot::show(ui, context));
            }
            if ui.available_width() > 100.0 {
                ui.allocate_ui_with_layout(vec2(ui.available_width(), plot_height), column, |ui| side(ui, context));
            }
        });
    });
}

fn transport(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let is_live = state.replay.as_ref().is_some_and(|replay| replay.is_live());
    let label = if state.timeline.is_playing {
        "Pause"
    } else if is_live {
        "Follow"
    } else {
        "Play"
    };
    let can_play = state.span().is_some_and(|(start, end)| start < end);
    let button = ui.add_enabled(can_play, egui::Button::new(label).min_size(vec2(58.0, 0.0)));
    if button
        .on_hover_text(Command::Play.tooltip("Play or pause"))
        .on_disabled_hover_text("It needs two keys")
        .clicked()
    {
        context.run(Command::Play, false);
    }
    ui.monospace(format!(
        "{} s",
        fixed(
            state.timeline.cursor,
            if state.replay.is_some() { 3 } else { 2 },
            if state.replay.is_some() { 8 } else { 5 }
        )
    ));
    context.edit_timeline(|settings| {
        if !is_live {
            let pace = settings.speed * 0.01;
            let speed = egui::DragValue::new(&mut settings.speed)
                .range(TimelineSettings::SPEEDS)
                .speed(pace)
                .suffix("×")
                .max_decimals(2);
            ui.add(speed).accessible_name("Speed").on_hover_text("The speed of playing: drag or type it");
            ui.toggle_value(&mut settings.looping, "Loop").on_hover_text("Start again at the end");
        }
        let (label, tooltip) = if state.replay.is_some() {
            ("Plots", "Show the plots and the marks")
        } else {
            ("Compare", "Show the methods and their plots")
        };
        ui.toggle_value(&mut settings.show_plot, label).on_hover_text(tooltip);
    });
    ui.separator();
}

fn key_controls(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    context.button(ui, "Add key", "Add the present orientation as a key", Command::AddKey);
    let Some((index, key)) = state.timeline.selected.and_then(|index| Some((index, *state.document.keys.get(index)?)))
    else {
        let hint = if state.document.keys.is_empty() {
            "Turn the model and add a key, twice or more."
        } else {
            "Click a key to edit it, or drag it in time."
        };
        ui.label(aside(hint));
        return;
    };
    let mut time = key.time;
    let field = ui.add(
        egui::DragValue::new(&mut time)
            .speed(0.02)
            .fixed_decimals(2)
            .prefix("at ")
            .suffix(" s")
            .update_while_editing(false),
    );
    let field = field.accessible_name("The key’s time").on_hover_text("The selected key’s time: drag or type it");
    context.as_gesture(&field, (time != key.time).then_some(Action::Key(KeyAction::Retime(index, time))));

    if let (text, true) = text_field(ui, "The key’s rotation", "Angles, or any form", 140.0) {
        // Three bare numbers here are the angles that the panel shows.
        let numbers: Option<Vec<f64>> = text
            .split([' ', ',', ';'])
            .filter(|word| !word.is_empty())
            .map(|word| read_number(word).ok().filter(|number| number.1.is_none()).map(|number| number.0))
            .collect();
        context.act(match numbers.as_deref() {
            Some(&[a, b, c]) => Action::Key(KeyAction::Set(
                index,
                state.settings.scheme().rotation([a, b, c].map(|value| Angle::new(value, state.settings.unit))),
            )),
            _ => Action::Paste(PasteAction::Read { text, target: PasteTarget::Key(index) }),
        });
    }
    if ui.button("Update").on_hover_text("Give the selected key the present orientation").clicked() {
        context.act(Action::Key(KeyAction::Set(index, state.orientation())));
    }
    context.button(ui, "Delete", "Delete the selected key", Command::DeleteKey);
    if ui.button("Clear").on_hover_text("Delete all the keys").clicked() {
        context.act(Action::Key(KeyAction::Clear));
    }
}

fn explanation(method: Method) -> &'static str {
    match method {
        Method::Slerp => "A fixed axis and a constant speed, the short way",
        Method::Nlerp => "A normalised straight line: slerp’s path, but faster in the middle",
        Method::Euler => "Each Euler angle on its own: it makes detours, worst near the lock",
        Method::RotationVector => "A straight line between rotation vectors",
        Method::Matrix => "A straight line between matrices, not repaired: the model shrinks and shears",
        Method::Bezier => "Shoemake’s spherical Bézier spline, with continuous angular velocity",
        _ => "Slerp the long way round",
    }
}

fn methods(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, palette) = (context.state, context.palette);
    let figure = |angle: Angle| {
        RichText::new(format!("{:>7}", Cell::angle("", angle, state.settings.unit).text(3))).monospace().size(12.5)
    };
    let unit = if state.settings.unit == Default::default() { "°" } else { "rad" };
    context.edit_timeline(|settings| {
        ui.spacing_mut().interact_size.y = 15.0;
        ui.horizontal(|ui| {
            let layouts = [
                (Layout::Ghosts, "Ghosts", "All the methods in one view"),
                (Layout::SideBySide, "Side by side", "Each method in its own view. A drag then orbits them all"),
            ];
            choices(ui, &mut settings.layout, &layouts);
            ui.toggle_value(&mut settings.show_trails, "Trails")
                .on_hover_text("The path of the nose, with dots at equal times");
        });
        egui::Grid::new("methods").spacing([8.0, 1.0]).min_row_height(15.0).min_col_width(76.0).show(ui, |ui| {
            [String::new(), format!("total, {unit}"), format!("peak, {unit}/s")]
                .into_iter()
                .for_each(|heading| drop(ui.label(aside(heading))));
            ui.end_row();
            for (colour, method) in Method::all().enumerate() {
                let mut is_on = settings.methods.contains(&method);
                if ui
                    .checkbox(&mut is_on, RichText::new(method.to_string()).color(palette.track(colour)))
                    .on_hover_text(explanation(method))
                    .changed()
                {
                    settings.methods.retain(|&other| other != method);
                    settings.methods.extend(is_on.then_some(method));
                }
                if let Some(track) = state.tracks().iter().find(|track| track.method == method) {
                    ui.label(figure(track.total_angle));
                    ui.label(figure(track.peak_per_s));
                }
                ui.end_row();
            }
        });
    });
}
