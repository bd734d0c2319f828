//! The timeline's controls for keys, and its table of methods.

use egui::{RichText, Ui};
use trackball_viewer::rotation::{Angle, AngleUnit, Key, Method, read_number};

use crate::state::{Action, Arrangement, KeyAction, PasteAction, PasteTarget, Settings, TimelineSettings};
use crate::ui::Context;
use crate::ui::commands::Command;
use crate::ui::numbers::Cell;
use crate::ui::style::{aside, text_field};

pub fn controls(ui: &mut Ui, context: &mut Context<'_>) {
    let keys = &context.state.document().keys;
    Command::AddKey.button(ui, context, "Add key", "Add the present orientation as a key");
    match context.state.timeline().selected_key() {
        Some(index) => selected_key(ui, context, index, keys[index]),
        None if keys.is_empty() => {
            ui.label(aside("Turn the model and add a key, twice or more."));
        }
        None => {
            ui.label(aside("Click a key to edit it, or drag it in time."));
        }
    }
}

fn selected_key(ui: &mut Ui, context: &mut Context<'_>, index: usize, key: Key) {
    let mut time_s = key.time;
    let time_field = egui::DragValue::new(&mut time_s).speed(0.02).fixed_decimals(2).prefix("at ").suffix(" s");
    let response = ui
        .add(time_field.update_while_editing(false))
        .accessible_name("The key’s time")
        .on_hover_text("The selected key’s time: drag or type it");
    context.as_gesture(&response, (time_s != key.time).then_some(Action::Key(KeyAction::Retime(index, time_s))));

    let field = text_field(ui, "The key’s rotation", "Angles, or any form", 140.0);
    if field.is_entered {
        context.act(set_key_from(field.text, index, context.settings));
    }
    if ui.button("Update").on_hover_text("Give the selected key the present orientation").clicked() {
        context.act(Action::Key(KeyAction::Set(index, context.state.orientation())));
    }
    Command::DeleteKey.button(ui, context, "Delete", "Delete the selected key");
    if ui.button("Clear").on_hover_text("Delete all the keys").clicked() {
        context.act(Action::Key(KeyAction::Clear));
    }
}

/// Three bare numbers are the angles that the panel shows. Any other text is read as a paste is.
fn set_key_from(text: String, index: usize, settings: Settings) -> Action {
    let bare_angle = |word: &str| match read_number(word) {
        Ok((value, None)) => Some(Angle::new(value, settings.unit)),
        _ => None,
    };
    let words = text.split([' ', ',', ';']).filter(|word| !word.is_empty());
    match words.map(bare_angle).collect::<Option<Vec<Angle>>>().as_deref() {
        Some(&[a, b, c]) => Action::Key(KeyAction::Set(index, settings.scheme().rotation([a, b, c]))),
        _ => Action::Paste(PasteAction::Read { text, target: PasteTarget::Key(index) }),
    }
}

pub fn methods(ui: &mut Ui, context: &mut Context<'_>) {
    let tracks = context.state.timeline().tracks();
    let palette = context.palette;
    let unit = context.settings.unit;
    let unit_sign = if unit == AngleUnit::Degrees { "°" } else { "rad" };
    let figure = |angle| RichText::new(format!("{:>7}", Cell::angle("", angle, unit).text(3))).monospace().size(12.5);
    context.edit_timeline(|settings| {
        ui.spacing_mut().interact_size.y = 15.0;
        ui.horizontal(|ui| arrangement(ui, settings));
        egui::Grid::new("methods").spacing([8.0, 1.0]).min_row_height(15.0).min_col_width(76.0).show(ui, |ui| {
            ui.label(aside(""));
            ui.label(aside(format!("total, {unit_sign}")));
            ui.label(aside(format!("peak, {unit_sign}/s")));
            ui.end_row();
            for (colour, method) in Method::all().enumerate() {
                let label = RichText::new(method.to_string()).color(palette.track(colour));
                method_checkbox(ui, &mut settings.methods, method, label);
                if let Some(track) = tracks.iter().find(|track| track.method == method) {
                    ui.label(figure(track.total_angle));
                    ui.label(figure(track.peak_per_s));
                }
                ui.end_row();
            }
        });
    });
}

fn arrangement(ui: &mut Ui, settings: &mut TimelineSettings) {
    ui.selectable_value(&mut settings.arrangement, Arrangement::Ghosts, "Ghosts")
        .on_hover_text("All the methods in one view");
    ui.selectable_value(&mut settings.arrangement, Arrangement::SideBySide, "Side by side")
        .on_hover_text("Each method in its own view. A drag then orbits them all");
    ui.toggle_value(&mut settings.show_trails, "Trails")
        .on_hover_text("The path of the nose, with dots at equal times");
}

fn method_checkbox(ui: &mut Ui, chosen: &mut Vec<Method>, method: Method, label: RichText) {
    let mut is_on = chosen.contains(&method);
    if ui.checkbox(&mut is_on, label).on_hover_text(explanation(method)).changed() {
        if is_on {
            chosen.push(method);
        } else {
            chosen.retain(|&other| other != method);
        }
    }
}

fn explanation(method: Method) -> &'static str {
    match method {
        Method::Slerp => "A fixed axis and a constant speed, the short way",
        Method::SlerpLong => "Slerp the long way round",
        Method::Nlerp => "A normalised straight line: slerp’s path, but faster in the middle",
        Method::Euler => "Each Euler angle on its own: it makes detours, worst near the lock",
        Method::RotationVector => "A straight line between rotation vectors",
        Method::Matrix => "A straight line between matrices, not repaired: the model shrinks and shears",
        Method::Bezier => "Shoemake’s spherical Bézier spline, with continuous angular velocity",
        // The library may gain methods.
        _ => "Another way between the keys",
    }
}
