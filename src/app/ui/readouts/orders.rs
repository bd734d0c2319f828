//! The menu of Euler orders: the named orders, and the twelve axis sequences about either fixed (extrinsic) or moving
//! (intrinsic) axes.

use egui::text::LayoutJob;
use egui::{Button, Popup, PopupCloseBehavior, TextFormat, Ui, WidgetText, vec2};
use trackball_rotation::{Angle, Axis, Convention, EulerFrame, EulerOrder, Form};

use crate::state::{Action, Setting, Settings};
use crate::ui::Context;
use crate::ui::numbers::Cell;
use crate::ui::style::{aside, flat_menu_button};
use crate::ui::widgets::{Segmented, switch};

const MENU_WIDTH: f32 = 276.0;
const PRODUCT_SIZE: f32 = 12.5;
const PILOT: Form = Form::Ordered(EulerOrder::PILOT);

pub fn menu(ui: &mut Ui, context: &mut Context<'_>) {
    ui.spacing_mut().button_padding.x = 5.0;
    let button = flat_menu_button(ui, product_text(context, context.settings.scheme().listing.order()));
    Popup::from_toggle_button_response(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.set_width(MENU_WIDTH);
        choices(ui, context);
    });
    button.accessible_name("Euler order").on_hover_text(tooltip(context));
}

/// Shows the switch between the default order and a pilot's, in the conventions whose axes that order suits.
pub fn pilot_switch(ui: &mut Ui, context: &mut Context<'_>) {
    let scheme = context.settings.scheme();
    if scheme.convention.body() != Convention::OpenGl.body() {
        return;
    }
    let mut is_on = scheme.is_pilots();
    let tooltip = "Yaw about the vertical, then pitch and roll about the aircraft’s own axes: Ry · Rx · Rz";
    if switch(ui, &mut is_on, aside("Pilot’s yaw, pitch, roll")).on_hover_text(tooltip).changed() {
        context.act(Action::Prefer(Setting::Euler(if is_on { PILOT } else { Form::Euler })));
    }
}

/// An order's product of matrices, with each factor in its axis's colour.
pub fn product_text(context: &Context<'_>, order: EulerOrder) -> WidgetText {
    let mut job = LayoutJob::default();
    let format = |colour| TextFormat::simple(egui::FontId::proportional(PRODUCT_SIZE), colour);
    for axis in order.outermost_first().map(|index| order.axes()[index]) {
        if !job.is_empty() {
            job.append(" · ", 0.0, format(context.palette.faint_text));
        }
        job.append(&format!("R{}", axis.name()), 0.0, format(context.palette.axis(axis)));
    }
    job.into()
}

fn letters(order: EulerOrder) -> String {
    order.axes().map(Axis::name).concat()
}

fn product(order: EulerOrder) -> String {
    order.outermost_first().map(|index| format!("R{}", order.axes()[index].name())).join(" · ")
}

fn choices(ui: &mut Ui, context: &mut Context<'_>) {
    let settings = context.settings;
    let scheme = settings.scheme();
    let mut chosen = None;
    let names = Settings { euler: Form::Euler, ..settings }.scheme().names().join(", ");
    // OpenGL has no Euler angles, so that default is only ours.
    let owner = if scheme.convention == Convention::OpenGl { "Default" } else { scheme.convention.title() };
    if ui.radio(settings.euler == Form::Euler, format!("{owner}: {names}")).clicked() {
        chosen = Some(Form::Euler);
    }
    ui.separator();

    let order = scheme.listing.order();
    let frames = Segmented::new(order.frame())
        .segment(EulerFrame::Extrinsic, "Fixed axes", "Extrinsic: every rotation is about a world axis")
        .segment(
            EulerFrame::Intrinsic,
            "Moving axes",
            "Intrinsic: each rotation is about a local axis, moved by the rotations before it",
        );
    if let Some(frame) = frames.named("Order about").filling().show(ui)
        && frame != order.frame()
    {
        chosen = EulerOrder::new(frame, order.axes()).map(Form::Ordered);
    }
    let orders = Vec::from_iter(EulerOrder::all().filter(|each| each.frame() == order.frame()));
    for row in orders.chunk_by(|a, b| a.is_proper() == b.is_proper()) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for &each in row {
                let button =
                    Button::new(letters(each)).selected(each == order).min_size(vec2(MENU_WIDTH / 6.0 - 2.5, 0.0));
                if ui.add(button).on_hover_text(format!("{each}: R = {}", product(each))).clicked() {
                    chosen = Some(Form::Ordered(each));
                }
            }
        });
    }
    ui.label(aside(format!("{order}: R = {}", product(order))));
    if let Some(form) = chosen {
        context.act(Action::Prefer(Setting::Euler(form)));
    }
}

fn tooltip(context: &Context<'_>) -> String {
    let scheme = context.settings.scheme();
    let order = scheme.listing.order();
    let mut tooltip = format!("{order}: R = {}. Click for another order.", product(order));
    if scheme.is_pilots() {
        tooltip += "\nEach angle is counter-clockwise about its axis, so positive yaw and roll are to the left.";
    } else if order == EulerOrder::HPR {
        tooltip += "\nThese rotate about the world’s fixed axes, head first, so with the nose sideways pitch looks like a bank. \
                    A pilot’s yaw, pitch and roll are intrinsic-yxz.";
    }
    let text = |angle: Angle| Cell::angle("", angle, context.settings.unit).text(context.settings.digits);
    let other_solution = scheme.listing.list(context.state.euler().other_solution()).map(text).join(", ");
    format!("{tooltip}\n\nOther angles for the same rotation: {other_solution}")
}
