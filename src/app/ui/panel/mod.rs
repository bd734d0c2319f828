//! The side panel. The control switch, the engine and the three readouts are fixed at the top. Under them scroll
//! collapsible groups, one for each job.

mod calculate;
mod convert;
mod measure;
mod pose;

use egui::accesskit::Role;
use egui::{Align2, FontId, Frame, Id, Margin, Sense, Stroke, TextStyle, Ui, WidgetInfo, vec2};
pub use pose::side_items;

use super::commands::Command;
use super::context::Wheel;
use super::numbers::{Cell, Group};
use super::style::{aside, row};
use super::widgets::{Segmented, switch};
use super::{Context, build_up, convention, lesson, model, readouts};
use crate::render::semibold;
use crate::state::{Action, Control, Example, Route, Setting, Space};
use crate::ui::widgets::Remembered;

/// The kind of build-up animation that the panel showed in the last frame, used to detect when a new one begins.
const SHOWN_ROUTE: Remembered<Option<Route>> = Remembered::named("shown route");

/// Whether the lower part of the panel was too tall for its room in the last frame.
const CAN_SCROLL: Remembered<bool> = Remembered::named("panel can scroll");

const MIN_WIDTH: f32 = 324.0;
const SCROLL_BAR_ROOM: f32 = 10.0;
const SWITCH_HEIGHT: f32 = 28.0;
const HEADER_HEIGHT: f32 = 30.0;

/// The readouts stay fixed at the top only if the panel is at least this tall. In a shorter panel they would leave no
/// room for the sections, so the whole panel scrolls.
const PINNED_FROM_HEIGHT: f32 = 420.0;

/// The width of one monospaced digit, in screen points.
const DIGIT_WIDTH: f32 = 8.2;

/// The total width of a number cell's left and right margins, in screen points.
const CELL_MARGINS: f32 = 18.0;

/// The total width of the panel's left and right margins, in screen points.
const PANEL_MARGINS: f32 = 24.0;

/// A collapsible group of tools, closed at first.
struct Section {
    title: &'static str,
    /// What is inside, shown beside the title.
    summary: &'static str,
    contents: fn(&mut Ui, &mut Context<'_>),
}

const SECTIONS: [Section; 4] = [
    Section { title: "Pose", summary: "exact turns, snap, look at", contents: pose::show },
    Section { title: "Convert", summary: "paste, code, axis-angle, units", contents: convert::show },
    Section { title: "Measure", summary: "differences, find a mistake", contents: measure::show },
    Section { title: "Calculate", summary: "compose, invert, rotate a point", contents: calculate::show },
];

const MODEL_SECTION: Section = Section { title: "Model", summary: "size, axes, level, export", contents: model::show };

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    // The window's clear colour is the panel's background. Filling it again would halve a software driver's frame rate.
    let frame = Frame::NONE.inner_margin(Margin { left: 14, right: 4, top: 8, bottom: 4 });
    let panel = egui::Panel::right("panel").resizable(false).exact_size(width(context.settings.digits));
    panel.frame(frame).show(ui, |ui| {
        let can_pin = ui.available_height() >= PINNED_FROM_HEIGHT;
        let inner_width = ui.available_width() - SCROLL_BAR_ROOM;
        if can_pin {
            ui.vertical(|ui| {
                ui.set_width(inner_width);
                pinned_part(ui, context);
            });
        }
        let mut area = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        // Scroll to the top when a build-up begins, so that its controls are visible.
        let route = context.state.workspace().build_up.map(|build_up| build_up.route);
        if route.is_some() && route != SHOWN_ROUTE.get(ui) {
            area = area.vertical_scroll_offset(0.0);
        }
        SHOWN_ROUTE.set(ui, route);
        let scrolled = area.show(ui, |ui| {
            ui.set_width(inner_width);
            if CAN_SCROLL.get(ui) {
                context.wheel = Wheel::Scrolls;
            }
            if !can_pin {
                pinned_part(ui, context);
            }
            scrolling_part(ui, context);
        });
        CAN_SCROLL.set(ui, scrolled.content_size.y > scrolled.inner_rect.height());
    });
    if context.guides != context.state.guides() {
        context.act(Action::SetGuides(context.guides));
    }
}

/// Returns the panel's width. It fits a quaternion's four components, each with a sign, a digit, a decimal point and
/// `digits` decimals.
fn width(digits: usize) -> f32 {
    let cell_width = DIGIT_WIDTH * (digits + 3) as f32 + CELL_MARGINS;
    (4.0 * cell_width + PANEL_MARGINS).max(MIN_WIDTH)
}

fn pinned_part(ui: &mut Ui, context: &mut Context<'_>) {
    match context.state.timeline().example() {
        None | Some(Example::GimbalLock) => control_switch(ui, context),
        Some(example) => lesson::readouts_line(ui, context, example, SWITCH_HEIGHT),
    }
    ui.add_space(1.0);
    convention::engine_picker(ui, context);
    readouts::show(ui, context);
    ui.add(egui::Separator::default().spacing(2.0));
}

fn scrolling_part(ui: &mut Ui, context: &mut Context<'_>) {
    let example = context.state.timeline().example();
    if let Some(example) = example {
        lesson::panel_part(ui, context, example);
    }
    if example.is_none() {
        readouts::euler_options(ui, context);
    }
    build_up::show(ui, context);
    readouts::additions(ui, context);
    if example.is_some() {
        return;
    }
    ui.horizontal(|ui| {
        Command::Reset.button(ui, context, "Reset", "Reset the rotation to the identity");
        Command::Undo.button(ui, context, "Undo", "Undo the last change");
        Command::Redo.button(ui, context, "Redo", "Redo the last undone change");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let mut is_shown = context.state.timeline().is_shown();
            let description = "Keyframes and their interpolation, or the log that is open";
            Command::SwitchTimeline.run_on_click(switch(ui, &mut is_shown, "Timeline"), context, description);
        });
    });
    readouts::lock_note(ui, context);
    ui.add_space(4.0);
    for section in &SECTIONS {
        section.show(ui, context, None);
    }
    MODEL_SECTION.show(ui, context, (!model::warnings(context).is_empty()).then_some("has warnings"));
    if context.status.is_memory_limited {
        ui.label(aside("Detail is reduced, also in saved pictures, because the model does not fit in GPU memory."));
    } else if context.status.is_detail_reduced {
        ui.label(aside("Detail is reduced while the model moves."));
    }
}

impl Section {
    /// Shows the header and, if it is open, the contents. A `warning` takes the summary's place.
    fn show(&self, ui: &mut Ui, context: &mut Context<'_>, warning: Option<&str>) {
        let id = Id::unique(("section", self.title));
        let (rect, header) = ui.allocate_exact_size(vec2(ui.available_width(), HEADER_HEIGHT), Sense::click());
        let is_open = ui.data(|data| data.get_temp(id)).unwrap_or(false) != header.clicked();
        ui.data_mut(|data| data.insert_temp(id, is_open));
        header.widget_info(|| WidgetInfo::selected(Role::DisclosureTriangle, true, is_open, self.title));

        let palette = context.palette;
        let painter = ui.painter();
        if header.hovered() || header.has_focus() {
            painter.rect_filled(rect, 0.0, palette.raised);
        }
        painter.hline(rect.x_range(), rect.top(), Stroke::new(1.0, palette.line));
        let chevron =
            if is_open { [[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]] } else { [[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]] };
        let chevron = chevron.map(|[x, y]| rect.left_center() + vec2(7.0 + x, y));
        painter.line(chevron.into(), Stroke::new(1.4, palette.faint_text));
        let font = FontId::new(13.0, semibold());
        painter.text(rect.left_center() + vec2(19.0, 0.0), Align2::LEFT_CENTER, self.title, font, palette.text);
        let (summary, colour) = warning.map_or((self.summary, palette.faint_text), |text| (text, palette.warning));
        if !is_open || warning.is_some() {
            let at = rect.right_center() - vec2(4.0, 0.0);
            painter.text(at, Align2::RIGHT_CENTER, summary, TextStyle::Small.resolve(ui.style()), colour);
        }

        if !is_open {
            ui.add_space(-ui.spacing().item_spacing.y);
            return;
        }
        let body = ui.vertical(|ui| (self.contents)(ui, context)).response.rect;
        ui.add_space(6.0);
        if header.clicked() {
            // If a section is taller than the visible area, scroll to its top.
            let whole = rect.union(body);
            let align = if whole.height() > ui.clip_rect().height() { Some(egui::Align::TOP) } else { None };
            ui.scroll_to_rect_animation(whole, align, egui::style::ScrollAnimation::none());
        }
    }
}

/// The choice between world and local axes.
pub fn spaces(current: Space) -> Segmented<Space> {
    Segmented::new(current)
        .segment(Space::World, "World", Command::SwitchSpace.tooltip("The world’s fixed axes"))
        .segment(Space::Body, "Local", Command::SwitchSpace.tooltip("The model’s own axes"))
}

/// Shows a labelled row of three editable numbers.
fn vector_row(ui: &mut Ui, context: &mut Context<'_>, name: &str, vector: &mut [f64; 3]) {
    row(ui, name, |ui| {
        Group { id: name, cells: Cell::vector(name, *vector), headings: &[] }.show(ui, context, |edit| {
            *vector = edit.values.try_into().unwrap_or(*vector);
            None
        });
    });
}

fn control_switch(ui: &mut Ui, context: &mut Context<'_>) {
    let quaternion =
        Command::SwitchControl.tooltip("Dragging rotates a quaternion, like a trackball, with no gimbal lock");
    let euler =
        Command::SwitchControl.tooltip("Dragging changes the three Euler angles directly, so gimbal lock can occur");
    let controls = Segmented::new(context.settings.control)
        .segment(Control::Quaternion, "Quaternion control", quaternion)
        .segment(Control::Euler, "Euler control", euler);
    if let Some(control) = controls.filling().height(SWITCH_HEIGHT).show(ui) {
        context.act(Action::Prefer(Setting::Control(control)));
    }
}
