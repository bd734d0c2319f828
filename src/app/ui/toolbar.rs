//! The controls over the viewport: the toolbar at its edge, and the clickable letters of the world axes in its corner.
//!
//! The toolbar has two groups: toggles for what is drawn with the model, and tools. A button is filled only while its
//! toggle is on or its tool is active.

use egui::accesskit::Role;
use egui::{Align, Align2, Area, FontId, Frame, Id, Layout, Rect, Response, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};
use strum::VariantArray;

use super::commands::Command;
use super::style::scrolling_menu;
use super::widgets::{Icon, Latch, flat_button, switch};
use super::{Context, panel};
use crate::picture::triad;
use crate::state::{Action, CameraAction, Face, Stroke as KeyStroke};

const MARGIN: f32 = 8.0;
const GAP: f32 = 2.0;
const GROUP_GAP: f32 = 10.0;
const GROUP_PADDING: i8 = 2;

/// The size of a toolbar button that has a label.
const NAMED_SIZE: Vec2 = vec2(46.0, 40.0);

/// The size of a toolbar button that has only an icon.
const BARE_SIZE: Vec2 = vec2(28.0, 26.0);

/// The length of the toolbar when its buttons have only icons. In a smaller viewport it is hidden, and the menus have
/// all its commands.
const BARE_LENGTH: f32 = 280.0;

/// The toolbar's buttons have labels only in a viewport at least this large. In a smaller one they would cover the
/// model.
const NAMES_FROM_SIZE: Vec2 = vec2(560.0, 500.0);

/// A toolbar toggle for something that is drawn with the model: the axes, the grid, the trackball, the gimbal or the
/// gizmo.
struct Overlay {
    icon: Icon,
    name: &'static str,
    description: &'static str,
    command: Command,
    is_on: bool,
}

fn overlays(context: &Context<'_>) -> [Overlay; 5] {
    let settings = context.settings;
    let overlay = |icon, name, description, command, is_on| Overlay { icon, name, description, command, is_on };
    let gizmo = "Rings that rotate the model about one axis, under quaternion control";
    let axes = "The local axes on the model, and the world axes in the corner";
    [
        overlay(Icon::Gizmo, "Gizmo", gizmo, Command::SwitchGizmo, settings.shows_gizmo()),
        overlay(
            Icon::Gimbal,
            "Gimbal",
            "The rings of the Euler angles",
            Command::SwitchGimbal,
            settings.shows_gimbal(),
        ),
        overlay(
            Icon::Ball,
            "Ball",
            "The trackball, and the geometry of a drag",
            Command::SwitchBall,
            settings.show_ball,
        ),
        overlay(Icon::Axes, "Axes", axes, Command::SwitchAxes, settings.show_axes),
        overlay(
            Icon::Grid,
            "Grid",
            "The ground, under the model’s lowest point",
            Command::SwitchGrid,
            settings.show_grid,
        ),
    ]
}

pub fn show(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    triad_letters(ui, context, viewport);
    // A lesson decides which overlays are drawn, so its toolbar has only the viewpoint button.
    let is_lesson = context.state.timeline().example().is_some();
    let has_room_for_names = viewport.width() >= NAMES_FROM_SIZE.x && viewport.height() >= NAMES_FROM_SIZE.y;
    // In a small viewport the trackball fills the shorter side, so the toolbar goes along that side, beyond the ball.
    let is_row = !has_room_for_names && viewport.height() > viewport.width();
    if viewport.size().min_elem() < if is_lesson { 4.0 * BARE_SIZE.x } else { BARE_LENGTH } {
        return;
    }
    let size = if has_room_for_names { NAMED_SIZE } else { BARE_SIZE };
    let (pivot, at) = if is_lesson {
        (Align2::RIGHT_BOTTOM, viewport.right_bottom() - vec2(MARGIN, MARGIN))
    } else if is_row {
        (Align2::CENTER_TOP, viewport.center_top() + vec2(0.0, MARGIN))
    } else {
        (Align2::RIGHT_CENTER, viewport.right_center() - vec2(MARGIN, 0.0))
    };
    let layout = if is_row { Layout::left_to_right(Align::Min) } else { Layout::top_down(Align::Min) };
    let id = Id::unique(("toolbar", is_row, is_lesson, has_room_for_names));
    let shown = Area::new(id).pivot(pivot).fixed_pos(at).layout(layout).fade_in(false).show(ui.ctx(), |ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(GROUP_GAP);
        if !is_lesson {
            group(ui, |ui| toggles(ui, context, size));
        }
        group(ui, |ui| {
            if !is_lesson {
                tools(ui, context, size);
            }
            let eye = button(ui, size, Icon::Eye, "Camera", Latch::None);
            egui::Popup::menu(&eye)
                .align(egui::RectAlign::LEFT_END)
                .show(|ui| scrolling_menu(ui, |ui| viewpoints(ui, context)));
            eye.on_hover_text(Command::SwitchViewpoint.tooltip("Move the camera. The rotation does not change"));
        });
    });
    context.memory.controls.push(shown.response.rect);
    if context.state.shows_gizmo() {
        gizmo_space(ui, context, viewport);
    }
}

fn group(ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
    let visuals = ui.visuals();
    let frame = Frame::NONE.fill(visuals.panel_fill).stroke(visuals.window_stroke).corner_radius(6);
    frame.inner_margin(GROUP_PADDING).show(ui, |ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(GAP);
        buttons(ui);
    });
}

fn toggles(ui: &mut Ui, context: &mut Context<'_>, size: Vec2) {
    for Overlay { icon, name, description, command, is_on } in overlays(context) {
        command.run_on_click(button(ui, size, icon, name, is_on.into()), context, description);
    }
}

fn tools(ui: &mut Ui, context: &mut Context<'_>, size: Vec2) {
    let tool = context.state.tool();
    let look_at = button(ui, size, Icon::Target, "Look at", tool.is_look_at().into());
    Command::LookAtPoint.run_on_click(look_at, context, "Click where the model’s front should point");
    let level = button(ui, size, Icon::Level, "Level", tool.levelling().is_some().into());
    Command::Level.run_on_click(level, context, "Click a face for the model to rest on");
}

/// Shows the choice between world and local axes in the viewport's bottom-right corner, while the gizmo is drawn.
fn gizmo_space(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    let at = viewport.right_bottom() - vec2(MARGIN, MARGIN);
    let area = Area::new(Id::unique("gizmo space")).pivot(Align2::RIGHT_BOTTOM).fixed_pos(at).fade_in(false);
    let shown = area.show(ui.ctx(), |ui| {
        context.edit_settings(|settings| panel::spaces(settings.space).named("Gizmo").edit(ui, &mut settings.space));
    });
    context.memory.controls.push(shown.response.rect);
}

fn button(ui: &mut Ui, size: Vec2, icon: Icon, name: &str, latch: Latch) -> Response {
    let (response, text_colour) = flat_button(ui, size, name, latch);
    let centre = response.rect.center();
    if size == NAMED_SIZE {
        icon.paint(ui.painter(), centre - vec2(0.0, 6.0), text_colour);
        let font = FontId::proportional(10.5);
        ui.painter().text(centre + vec2(0.0, 11.0), Align2::CENTER_CENTER, name, font, text_colour);
    } else {
        icon.paint(ui.painter(), centre, text_colour);
    }
    response
}

/// Shows the toolbar's overlay toggles as switches, for the View menu.
pub fn switches(ui: &mut Ui, context: &mut Context<'_>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        for Overlay { name, description, command, mut is_on, .. } in overlays(context) {
            if switch(ui, &mut is_on, name).on_hover_text(command.tooltip(description)).changed() {
                command.run(context, KeyStroke::First);
            }
        }
    });
}

pub fn viewpoints(ui: &mut Ui, context: &mut Context<'_>) {
    for &face in Face::VARIANTS {
        Command::LookAt(face).item(ui, context, face.into());
    }
    ui.separator();
    // One key toggles between the two views, so its shortcut is shown on the view that it would go to.
    if context.state.camera().is_straight_on() {
        Command::SwitchViewpoint.item(ui, context, "Three-quarter view");
        Command::LookStraightOn.item(ui, context, "Straight on");
    } else {
        Command::LookFromThreeQuarters.item(ui, context, "Three-quarter view");
        Command::SwitchViewpoint.item(ui, context, "Straight on");
    }
    Command::Fit.item(ui, context, "Reset zoom and pan");
}

/// Puts an invisible button over each letter of the world axes in the viewport's corner. A click points the camera
/// along that axis. The `picture` module draws the letters.
fn triad_letters(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    const RADIUS: f32 = 10.0;
    for arm in triad::arms(context.state, viewport) {
        let name = format!("Look along {}", arm.axis.name());
        let area = Area::new(Id::unique(&name)).fixed_pos(arm.label_at - Vec2::splat(RADIUS)).fade_in(false);
        area.show(ui.ctx(), |ui| {
            let (rect, response) = ui.allocate_exact_size(Vec2::splat(2.0 * RADIUS), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
            if response.hovered() || response.has_focus() {
                ui.painter().circle_stroke(
                    rect.center(),
                    RADIUS - 1.0,
                    Stroke::new(1.5, context.palette.axis(arm.axis)),
                );
            }
            let tooltip = format!("Look from the world’s +{} side. Click again for the opposite side", arm.axis.name());
            if response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text(tooltip).clicked() {
                context.act(Action::Camera(CameraAction::LookAlong(arm.axis)));
            }
        });
    }
}
