//! Shows how near the Euler angles are to gimbal lock, as a gauge and in words.

use egui::accesskit::Role;
use egui::{RichText, Sense, Ui, WidgetInfo, vec2};
use trackball_io::text::figures::fixed;
use trackball_rotation::Angle;

use crate::state::{Action, Control, Gimbal, Settings};
use crate::ui::Context;
use crate::ui::style::{aside, fixed_height_text, warning_text};

/// The largest possible distance from gimbal lock.
const FURTHEST_DEG: f32 = 90.0;

/// Shows the gimbal lock gauge and an explanation. The warning colour is used only under Euler control, because only
/// there does dragging lose a degree of freedom.
pub fn gauge(ui: &mut Ui, context: &mut Context<'_>) {
    let gimbal = context.state.gimbal();
    let palette = context.palette;
    let control = context.settings.control;
    let is_warning = gimbal.nearness() > 0.0 && control == Control::Euler;
    ui.horizontal(|ui| {
        ui.label(aside("Gimbal lock"));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if control == Control::Euler && context.state.timeline().example().is_none() {
                lock_button(ui, context, gimbal);
            }
            ui.label(RichText::new(format!("{:>4}° away", distance(gimbal))).monospace().size(11.0).weak());
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 6.0), Sense::hover());
            let share = 1.0 - gimbal.distance_from_lock.degrees() as f32 / FURTHEST_DEG;
            let colour = if is_warning { palette.warning } else { palette.faint_text.gamma_multiply(0.6) };
            ui.painter().rect_filled(rect, 3.0, palette.raised);
            ui.painter().rect_filled(rect.with_max_x(rect.left() + share * rect.width()), 3.0, colour);
            response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, "Nearness to gimbal lock"));
            response.on_hover_text("How close the angles are to gimbal lock. A full bar means locked");
        });
    });
    ui.add_space(-4.0);
    let text = if is_warning {
        warning_text(palette, warning(gimbal, context.settings))
    } else if gimbal.nearness() > 0.0 {
        aside(warning(gimbal, context.settings))
    } else {
        let [outer, middle, inner] = names(gimbal, context.settings);
        let locks_at = if context.settings.scheme().listing.order().is_proper() { "0° or 180°" } else { "±90°" };
        aside(format!("At {middle} = {locks_at}, the {inner} and {outer} axes line up."))
    };
    fixed_height_text(ui, 2, text);
}

/// Whether the gimbal lock gauge is shown. It is shown if dragging is set to change the Euler angles directly, or if
/// the gimbal rings are visible.
pub fn has_gauge(settings: Settings) -> bool {
    settings.control == Control::Euler || settings.shows_gimbal()
}

/// Shows a one-line note near gimbal lock, if the gauge is hidden.
pub fn quiet_note(ui: &mut Ui, context: &Context<'_>) {
    if has_gauge(context.settings) {
        return;
    }
    let gimbal = context.state.gimbal();
    let text = if gimbal.looks_locked() {
        "The angles are at gimbal lock. The quaternion is valid.".to_owned()
    } else if gimbal.nearness() > 0.0 {
        format!("The angles are {}° from gimbal lock.", distance(gimbal))
    } else {
        String::new()
    };
    ui.add_space(-3.0);
    let note = fixed_height_text(ui, 1, aside(text));
    ui.add_space(-5.0);
    if gimbal.nearness() > 0.0 {
        note.on_hover_text(warning(gimbal, context.settings));
    }
}

fn distance(gimbal: Gimbal) -> String {
    fixed(gimbal.distance_from_lock.degrees(), 1, 0)
}

/// The names of the rings' angles, from the outermost.
fn names(gimbal: Gimbal, settings: Settings) -> [&'static str; 3] {
    gimbal.listed.map(|listed| settings.scheme().names()[listed])
}

/// A button that sets the middle angle to the nearest value at which the gimbal locks.
fn lock_button(ui: &mut Ui, context: &mut Context<'_>, gimbal: Gimbal) {
    let [_, middle, _] = gimbal.listed;
    let first_lock_deg = if context.settings.scheme().listing.order().is_proper() { 0.0 } else { 90.0 };
    let mut angles = context.state.angles();
    let half_turns = ((angles[middle].degrees() - first_lock_deg) / 180.0 + 0.5).floor();
    angles[middle] = Angle::from_degrees(first_lock_deg + 180.0 * half_turns);
    let button = ui.add_enabled(!gimbal.looks_locked(), egui::Button::new(RichText::new("Lock it").small()).small());
    if button.on_hover_text("Turn the middle ring until the gimbal locks").clicked() {
        context.act(Action::EaseToAngles(angles));
    }
}

fn warning(gimbal: Gimbal, settings: Settings) -> String {
    let [outer_name, _, inner_name] = names(gimbal, settings);
    let [outer, _, inner] = gimbal.rings;
    let both = format!("{inner_name} and {outer_name}");
    let sign = if inner.axis.dot(outer.axis) > 0.0 { '+' } else { '−' };
    let joint = format!("{inner_name} {sign} {outer_name}");
    let distance = distance(gimbal);
    match settings.control {
        Control::Euler if gimbal.looks_locked() => {
            format!("Gimbal lock: {both} share one axis. Only {joint} matters, so one degree of freedom is lost.")
        }
        Control::Euler => {
            format!(
                "{distance}° from gimbal lock: {both} almost share one axis, so one degree of freedom is nearly lost."
            )
        }
        Control::Quaternion if gimbal.looks_locked() => {
            format!("The angles are at gimbal lock: only {joint} is defined. The quaternion is not affected.")
        }
        Control::Quaternion => {
            format!("{distance}° from gimbal lock: {both} change rapidly here. The quaternion is not affected.")
        }
    }
}
