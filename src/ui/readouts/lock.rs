//! How near the angles are to gimbal lock, as a gauge and in words.

use egui::{Align, RichText, Ui, vec2};

use crate::state::{Control, Gimbal};
use crate::text::figures::fixed;
use crate::ui::Context;
use crate::ui::style::aside;

/// The words always take this much room, so that nothing under them jumps.
const TEXT_HEIGHT: f32 = 30.0;

/// No pose is further from the lock than this.
const FURTHEST_DEG: f32 = 90.0;

pub fn show(ui: &mut Ui, context: &Context<'_>) {
    let gimbal = context.state.gimbal();
    if context.settings.shows_gimbal() {
        gauge(ui, context, gimbal);
    }
    ui.allocate_ui_with_layout(vec2(ui.available_width(), TEXT_HEIGHT), egui::Layout::top_down(Align::Min), |ui| {
        ui.set_height(TEXT_HEIGHT);
        if gimbal.nearness() > 0.0 {
            ui.label(RichText::new(warning(gimbal, context.settings.control)).small().color(context.palette.warning));
        } else if context.settings.shows_gimbal() {
            let [_, middle, _] = gimbal.rings;
            ui.label(aside(format!("{} is {}° from gimbal lock.", middle.name, distance(gimbal))));
        }
    });
}

fn distance(gimbal: Gimbal) -> String {
    fixed(gimbal.distance_from_lock.degrees(), 1, 0)
}

fn gauge(ui: &mut Ui, context: &Context<'_>, gimbal: Gimbal) {
    let palette = context.palette;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 5.0), egui::Sense::hover());
    let share = 1.0 - gimbal.distance_from_lock.degrees() as f32 / FURTHEST_DEG;
    let colour = if gimbal.nearness() > 0.0 { palette.warning } else { palette.faint_text.gamma_multiply(0.6) };
    ui.painter().rect_filled(rect, 2.0, palette.raised);
    ui.painter().rect_filled(rect.with_max_x(rect.left() + share * rect.width()), 2.0, colour);
    response.on_hover_text("How near the gimbal is to its lock");
}

fn warning(gimbal: Gimbal, control: Control) -> String {
    let [outer, _, inner] = gimbal.rings;
    let both = format!("{} and {}", inner.name, outer.name);
    let sign = if inner.axis.dot(outer.axis) > 0.0 { '+' } else { '−' };
    let joint = format!("{} {sign} {}", inner.name, outer.name);
    let distance = distance(gimbal);
    match control {
        Control::Euler if gimbal.looks_locked() => {
            format!("Gimbal lock: {both} turn about one line. Only {joint} counts, and one way to turn is lost.")
        }
        Control::Euler => {
            format!(
                "{distance}° from gimbal lock: {both} turn about almost one line, and one way to turn is being lost."
            )
        }
        Control::Quaternion if gimbal.looks_locked() => {
            format!("The angles are at gimbal lock: only {joint} is known. The quaternion is not affected.")
        }
        Control::Quaternion => {
            format!("{distance}° from gimbal lock: {both} swing wildly here. The quaternion is not affected.")
        }
    }
}
