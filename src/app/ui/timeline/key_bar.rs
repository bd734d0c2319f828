//! The timeline's controls for keyframes, and its table of interpolation methods.

use egui::{RichText, Ui};
use trackball_rotation::{Angle, AngleUnit, Method};
use trackball_rotation_text::read_number;

use crate::state::{
    Action, Arrangement, HeldAngles, KeyAction, KeyPose, Keyframe, PasteAction, PasteTarget, State, TimelineSettings,
    Track,
};
use crate::ui::Context;
use crate::ui::commands::Command;
use crate::ui::numbers::Cell;
use crate::ui::style::{aside, menu_button, text_field};
use crate::ui::widgets::{Icon, Remembered, Segmented, switch};

/// The interpolation methods other than the first, saved while the Compare switch is off so that it can restore them.
const COMPARED_METHODS: Remembered<Vec<Method>> = Remembered::named("compared methods");

pub fn controls(ui: &mut Ui, context: &mut Context<'_>) {
    let keys = &context.state.document().keys;
    if !context.state.timeline().settings().show_plot {
        method_menu(ui, context);
    }
    compare_switch(ui, context);
    Command::AddKey.button(ui, context, "Add keyframe", "Add the current orientation to the timeline");
    match context.state.timeline().selected_key() {
        Some(index) => selected_key(ui, context, index, keys[index]),
        None if keys.is_empty() => {
            ui.label(aside("Add keyframes at two different poses."));
        }
        None => {
            ui.label(aside("Click a keyframe to edit it, or drag to retime it."));
        }
    }
}

fn method_menu(ui: &mut Ui, context: &mut Context<'_>) {
    context.edit_timeline(|settings| {
        let Some(&playing) = settings.methods.first() else { return };
        let button = menu_button(ui, playing.to_string());
        egui::Popup::menu(&button).show(|ui| {
            for method in Method::all() {
                if ui.radio(method == playing, method.to_string()).on_hover_text(explanation(method)).clicked() {
                    settings.methods = vec![method];
                }
            }
        });
        button.accessible_name("Interpolation method").on_hover_text("How the model moves between keyframes");
    });
}

/// Shows the Compare switch. Switching it on ensures that at least two interpolation methods are selected. Switching it
/// off keeps the first method, and remembers the others.
fn compare_switch(ui: &mut Ui, context: &mut Context<'_>) {
    let mut others = COMPARED_METHODS.get(ui);
    context.edit_timeline(|settings| {
        let tooltip = "Play several interpolation methods together, and plot them";
        if !switch(ui, &mut settings.show_plot, "Compare").on_hover_text(tooltip).changed() {
            return;
        }
        if !settings.show_plot {
            others = settings.methods.split_off(1);
        } else if let [only] = settings.methods[..] {
            others.retain(|&other| other != only);
            if others.is_empty() {
                others.push(if only == Method::Slerp { Method::Euler } else { Method::Slerp });
            }
            settings.methods.append(&mut others);
        }
    });
    COMPARED_METHODS.set(ui, others);
}

fn selected_key(ui: &mut Ui, context: &mut Context<'_>, index: usize, key: Keyframe) {
    let mut time_s = key.time;
    let time_field = egui::DragValue::new(&mut time_s).speed(0.02).fixed_decimals(2).prefix("at ").suffix(" s");
    let response = ui
        .add(time_field.update_while_editing(false))
        .accessible_name("The keyframe’s time")
        .on_hover_text("The selected keyframe’s time: drag or type it");
    context.as_gesture(&response, (time_s != key.time).then_some(Action::Key(KeyAction::Retime(index, time_s))));

    let field = text_field(ui, "The keyframe’s rotation", "Type a rotation", 116.0);
    if field.is_entered {
        context.act(set_key_from(field.text, index, context.state));
    }
    if ui.button("Update").on_hover_text("Set the selected keyframe to the current orientation").clicked() {
        context.act(Action::Key(KeyAction::Set(index, context.state.key_pose())));
    }
    Command::DeleteKey.icon_button(ui, context, Icon::Delete, "Delete the keyframe");
}

/// Returns the action that sets keyframe `index` from typed text. Three numbers without units are read as Euler angles
/// in the panel's order. Any other text is parsed in the same way as pasted text.
fn set_key_from(text: String, index: usize, state: &State) -> Action {
    let settings = state.settings();
    let bare_angle = |word: &str| match read_number(word) {
        Ok((value, None)) => Some(Angle::new(value, settings.unit)),
        _ => None,
    };
    let words = text.split([' ', ',', ';']).filter(|word| !word.is_empty());
    match words.map(bare_angle).collect::<Option<Vec<Angle>>>().as_deref() {
        Some(&[a, b, c]) => {
            let held = HeldAngles { scheme: settings.scheme(), angles: [a, b, c] };
            let attitude = state.attitude_of(held.scheme.rotation(held.angles));
            Action::Key(KeyAction::Set(index, KeyPose { attitude, angles: Some(held) }))
        }
        _ => Action::Paste(PasteAction::Read { text, target: PasteTarget::Key(index) }),
    }
}

/// Shows the table of all interpolation methods, each with a checkbox that selects it.
pub fn methods(ui: &mut Ui, context: &mut Context<'_>) {
    let tracks = context.state.timeline().tracks();
    let palette = context.palette;
    let unit = context.settings.unit;
    context.edit_timeline(|settings| {
        ui.horizontal(|ui| arrangement(ui, settings));
        table(ui, unit, |ui| {
            for (colour, method) in Method::all().enumerate() {
                let label = RichText::new(method.to_string()).color(palette.track(colour));
                method_checkbox(ui, &mut settings.methods, method, label);
                if let Some(track) = tracks.iter().find(|track| track.method == method) {
                    statistics(ui, track, unit);
                }
                ui.end_row();
            }
        });
    });
}

/// Shows a read-only table of the interpolation methods being played, with their total angle and peak angular speed.
pub fn method_statistics(ui: &mut Ui, context: &Context<'_>) {
    table(ui, context.settings.unit, |ui| {
        for track in context.state.timeline().tracks() {
            ui.label(RichText::new(&track.label).color(context.palette.track(track.colour)));
            statistics(ui, track, context.settings.unit);
            ui.end_row();
        }
    });
}

fn table(ui: &mut Ui, unit: AngleUnit, rows: impl FnOnce(&mut Ui)) {
    let unit_sign = if unit == AngleUnit::Degrees { "°" } else { "rad" };
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 15.0;
        egui::Grid::new("methods").spacing([8.0, 2.0]).min_row_height(15.0).min_col_width(60.0).show(ui, |ui| {
            ui.label(aside("Method"));
            ui.label(aside(format!("Total, {unit_sign}")))
                .on_hover_text("The total angle that the model rotates through");
            ui.label(aside(format!("Peak, {unit_sign}/s"))).on_hover_text("The highest angular speed");
            ui.end_row();
            rows(ui);
        });
    });
}

fn statistics(ui: &mut Ui, track: &Track, unit: AngleUnit) {
    for angle in [track.total_angle, track.peak_per_s] {
        ui.label(RichText::new(format!("{:>6}", Cell::angle("", angle, unit).text(3))).monospace().size(12.5));
    }
}

fn arrangement(ui: &mut Ui, settings: &mut TimelineSettings) {
    Segmented::new(settings.arrangement)
        .segment(Arrangement::Ghosts, "Ghosts", "All the methods in one view")
        .segment(Arrangement::SideBySide, "Side by side", "Each method in its own view. A drag then orbits them all")
        .edit(ui, &mut settings.arrangement);
    switch(ui, &mut settings.show_trails, "Trails").on_hover_text("The path of the nose, with dots at equal times");
}

fn method_checkbox(ui: &mut Ui, chosen: &mut Vec<Method>, method: Method, label: RichText) {
    let mut is_on = chosen.contains(&method);
    ui.visuals_mut().widgets.inactive.bg_stroke =
        egui::Stroke::new(1.0, ui.visuals().weak_text_color().gamma_multiply(0.6));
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
        Method::Slerp => "Spherical linear interpolation: constant speed about one axis, along the shorter arc",
        Method::SlerpLong => "Spherical linear interpolation along the longer arc",
        Method::Nlerp => "Normalised linear interpolation: slerp’s path, but faster in the middle",
        Method::Euler => "Interpolates each Euler angle as it was typed or dragged, so 0° to 270° goes the long way",
        Method::RotationVector => "Linear interpolation of the rotation vectors",
        Method::Matrix => "Linear interpolation of the matrices, not orthonormalised: the model shrinks and shears",
        Method::Bezier => "Shoemake’s spherical Bézier spline, with continuous angular velocity",
        // The enum is non-exhaustive, since the rotation library may gain more methods.
        _ => "Another interpolation method",
    }
}
