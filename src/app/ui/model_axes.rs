//! The status line over the viewport that says which up and front axes are assumed for the model's file and why, and
//! the controls that change them.

use egui::{Align2, Button, Id, Popup, PopupCloseBehavior, Rect, RectAlign, RichText, Ui, vec2};
use glam::DVec3;
use trackball_io::text::sentence_case;
use trackball_mesh::BuiltIn;
use trackball_rotation::{Convention, Direction, Frame, LengthUnit};

use super::commands::Command;
use super::style::{aside, flat_menu_button, row};
use super::widgets::{Icon, Latch, Segmented, labelled_button};
use super::{Context, questions};
use crate::state::{
    Action, Basis, CameraBody, Identity, Importer, ModelAction, ModelFile, ModelSource, NamedAxes, State, model_frame,
};

const MARGIN: f32 = 8.0;

/// The line of text that describes the model's axes is hidden if less width than this is available for it.
const MIN_WIDTH: f32 = 200.0;

/// The line wraps at this width, to stay in the corner that the trackball leaves free.
const MAX_WIDTH: f32 = 250.0;

/// A viewport narrower than this, in heights, has no free corner. The line then leaves out the reasons for the axes.
const MIN_ASPECT_FOR_REASONS: f32 = 1.2;

const SHORT_VIEWPORT_HEIGHT: f32 = 270.0;

const CONTROLS_WIDTH: f32 = 300.0;

pub fn show_line(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    let state = context.state;
    let taken_width = if questions::is_card_shown(state) { questions::width(state) } else { 0.0 };
    // In a short viewport the toolbar reaches up into this corner.
    let right_margin = if viewport.height() < SHORT_VIEWPORT_HEIGHT { MARGIN + 34.0 } else { MARGIN };
    let width = viewport.width() - taken_width - MARGIN - right_margin;
    if width < MIN_WIDTH || state.workspace().is_side_by_side() || state.timeline().example().is_some() {
        return;
    }
    let mut corner = viewport.right_top() + vec2(-right_margin, MARGIN);
    // In a narrow viewport the toolbar is a row along the top.
    if let Some(toolbar) =
        context.memory.controls.iter().find(|rect| rect.top() <= corner.y && rect.aspect_ratio() > 1.0)
    {
        corner.y = toolbar.bottom() + 2.0;
    }
    // The line and the button have separate egui areas, so that a drag in the space beside them still reaches the
    // model.
    let area = |name: &str, at| egui::Area::new(Id::unique(name)).pivot(Align2::RIGHT_TOP).fixed_pos(at).fade_in(false);
    // Hide the line during a build-up, which lists its rotations at the top of the view.
    if let Some(mut text) = line(state)
        && state.workspace().build_up.is_none()
    {
        if viewport.aspect_ratio() < MIN_ASPECT_FOR_REASONS || viewport.width() < 2.0 * MAX_WIDTH {
            text.truncate(text.find(':').unwrap_or(text.len()));
        }
        let line_area = area("axes line", corner).show(ui.ctx(), |ui| line_button(ui, context, text, width));
        corner = line_area.response.rect.right_bottom() + vec2(0.0, 2.0);
        context.memory.controls.push(line_area.response.rect);
    }
    // Offer another viewpoint with the gimbal too, since from straight on two of its rings are seen edge-on.
    let is_straight_on = state.camera().is_straight_on();
    let is_on_rings = (state.shows_gimbal() || state.shows_gizmo()) && viewport.aspect_ratio() < 1.0;
    if !is_on_rings && (state.loaded_model().path().is_some() || (state.shows_gimbal() && is_straight_on)) {
        let button_area = area("viewpoint", corner).show(ui.ctx(), |ui| {
            let label = if is_straight_on { "Look from the side" } else { "Look straight on" };
            let button = labelled_button(ui, Icon::Eye, label, Latch::None);
            Command::SwitchViewpoint.run_on_click(button, context, "Moves the camera. The rotation does not change");
        });
        context.memory.controls.push(button_area.response.rect);
    }
}

fn line_button(ui: &mut Ui, context: &mut Context<'_>, text: String, width: f32) {
    ui.set_max_width(width.min(MAX_WIDTH));
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
    let backing = ui.painter().add(egui::Shape::Noop);
    let button = flat_menu_button(ui, RichText::new(text).small());
    ui.painter().set(backing, egui::Shape::rect_filled(button.rect, 4.0, context.palette.text_backing()));
    // Align the popup with the line's right end, which stays in place when the chosen axes change the line's length.
    Popup::from_toggle_button_response(&button)
        .align(RectAlign::BOTTOM_END)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| {
            ui.set_width(CONTROLS_WIDTH);
            controls(ui, context);
        });
    button.accessible_name("The model’s axes").on_hover_text("The axes assumed for this model. Click to change them");
}

/// Returns the text that describes the model's assumed axes. It is `None` for the built-in aircraft and triad models,
/// since nothing is assumed about them.
fn line(state: &State) -> Option<String> {
    let loaded_model = state.loaded_model();
    loaded_model.model()?;
    let file = loaded_model.file();
    let placement = state.placement();
    let title = state.convention().title();
    let [nose, top] = [placement.nose(), placement.top()].map(|direction| in_body(direction, state));
    match file.source {
        ModelSource::BuiltIn(BuiltIn::Camera) => return Some(format!("The camera looks along {nose}, with {top} up")),
        ModelSource::BuiltIn(_) => return None,
        ModelSource::File(_) => {}
    }

    let [up, front] = [file.frame().up(), file.frame().forward()].map(signed);
    let unit = loaded_model.length_unit().map_or(String::new(), |unit| format!(", in {}", unit.name()));
    let reason = match file.axes.named {
        None => file.format.default_axes().reason,
        Some(NamedAxes::Up(_) | NamedAxes::Front(_) | NamedAxes::UpAndFront(_)) => "set by you",
        Some(NamedAxes::Floor(_)) => "detected from its floor",
        Some(NamedAxes::Exported(_)) => "as exported",
    };
    let assumed = if file.axes.length_unit.is_some() && file.axes.named.is_none() {
        format!("{up} up, faces {front}: {reason}{unit} (set by you)")
    } else {
        format!("{up} up, faces {front}{unit}: {reason}")
    };
    let format = file.format.name();
    Some(match placement.basis {
        Basis::NoEngine => assumed,
        Basis::Importer(importer) => {
            format!("{assumed}. Placed {}", importer_label(importer, file, state.convention()))
        }
        Basis::NoImporter(stand_in) => {
            format!("{assumed}. {title} cannot import {format}; placed {}", stand_in.description)
        }
        Basis::Upright | Basis::Camera => format!("{assumed}. Placed upright, nose forward"),
    })
}

fn importer_label(importer: Importer, file: &ModelFile, engine: Convention) -> String {
    let has_rotation = Importer::of(engine, file).is_some_and(Importer::leaves_rotation);
    let is_applied = has_rotation && !importer.leaves_rotation();
    format!("{}{}", importer.description, if is_applied { ", with its rotation applied" } else { "" })
}

/// Returns the name, such as "−z", of a body direction in the current convention. `direction` is in OpenGL's axes.
fn in_body(direction: DVec3, state: &State) -> String {
    let vector = Frame::OPENGL.convert_vector(direction.into(), state.convention().body());
    Direction::ALL.into_iter().find(|each| each.vector() == vector).map(signed).unwrap_or_default()
}

fn signed(direction: Direction) -> String {
    direction.to_string().replace('-', "−")
}

pub fn controls(ui: &mut Ui, context: &mut Context<'_>) {
    match context.state.loaded_model().file().source {
        ModelSource::BuiltIn(BuiltIn::Camera) => camera_body(ui, context),
        ModelSource::BuiltIn(_) => {}
        ModelSource::File(_) => {
            frame(ui, context);
            length_unit(ui, context);
            identity(ui, context);
        }
    }
}

fn camera_body(ui: &mut Ui, context: &mut Context<'_>) {
    ui.weak("The readouts describe");
    for (body, label) in [
        (CameraBody::Usual, "the camera’s own frame in this engine"),
        (CameraBody::Optical, "its optical frame in ROS (REP 103)"),
    ] {
        let radio = ui.radio(context.state.document().camera_body == body, label);
        if radio.on_hover_text("The numbers stay the same, and the camera model rotates").clicked() {
            context.act(Action::Model(ModelAction::SetCameraBody(body)));
        }
    }
}

fn frame(ui: &mut Ui, context: &mut Context<'_>) {
    let file = context.state.loaded_model().file();
    let frame = file.frame();
    let up = directions(ui, "Up", "The file’s axis that points up", frame.up());
    let front = directions(ui, "Front", "The file’s axis that the model’s front points along", frame.forward());
    // Clicking the axis that is already selected changes it from a guess to the user's choice, which affects export.
    if (up.is_some() || front.is_some())
        && let Some(chosen) = model_frame(up, front, frame)
    {
        let has_front = front.is_some() || file.has_named_front();
        let named = if has_front { NamedAxes::UpAndFront(chosen) } else { NamedAxes::Up(chosen) };
        context.act(Action::Model(ModelAction::NameAxes(Some(named))));
    }
}

/// Shows a row of buttons for the six axis directions: ±x, ±y and ±z. Returns the one that was just chosen.
fn directions(ui: &mut Ui, name: &str, tooltip: &str, current: Direction) -> Option<Direction> {
    let describe = |direction: Direction| [signed(direction), tooltip.to_owned()];
    row(ui, name, |ui| Segmented::new(current).each(Direction::ALL, describe).named(name).filling().show(ui))
}

pub fn length_unit(ui: &mut Ui, context: &mut Context<'_>) {
    let current = context.state.loaded_model().length_unit();
    let describe = |unit: LengthUnit| [unit.to_string(), format!("Read lengths as {}, without scaling", unit.name())];
    if let Some(unit) =
        row(ui, "Unit", |ui| Segmented::optional(current).each(LengthUnit::all(), describe).filling().show(ui))
    {
        let named = if Some(unit) == current { None } else { Some(unit) };
        context.act(Action::Model(ModelAction::SetLengthUnit(named)));
    }
}

/// Returns the choices for how the model is oriented at the identity rotation in this engine, each with its label.
fn identities(file: &ModelFile, engine: Option<Convention>) -> Vec<(Identity, String)> {
    let mut choices = Vec::new();
    match engine {
        None => choices.push((Identity::Imported, "as stored in the file".to_owned())),
        Some(engine) => {
            let importer = Importer::of(engine, file).unwrap_or_else(|| Importer::stand_in(engine, file.format));
            choices.push((Identity::Imported, importer.description.to_owned()));
            if importer.leaves_rotation() {
                choices
                    .push((Identity::RotationApplied, format!("{}, with its rotation applied", importer.description)));
            }
            if let Some(other) = Importer::other_of(engine, file.format) {
                choices.push((Identity::ImportedOtherwise, other.description.to_owned()));
            }
        }
    }
    choices.push((Identity::Upright, "upright, with its nose forward".to_owned()));
    choices
}

fn identity(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let file = state.loaded_model().file();
    // Offer no choices while a log is open, because the log's own convention decides how the model is placed.
    if state.timeline().playback().is_none() {
        let choices = identities(file, context.settings.convention);
        let is_offered = choices.iter().any(|(identity, _)| *identity == file.axes.identity);
        let current = if is_offered { file.axes.identity } else { Identity::Imported };
        ui.weak("The readouts describe the model");
        for (identity, label) in choices {
            let tooltip = "The model’s orientation at the identity. Choosing another changes the numbers, not the view";
            if ui.radio(identity == current, label).on_hover_text(tooltip).clicked() && identity != current {
                context.act(Action::Model(ModelAction::SetIdentity(identity)));
            }
        }
    }
    if let Basis::Importer(Importer { caveat: Some(caveat), .. }) = state.placement().basis {
        ui.label(aside(format!("{}.", sentence_case(caveat))));
    }
    ui.horizontal(|ui| {
        let is_standing = state.placement().is_standing(state.document().attitude());
        let button = ui.add_enabled(!is_standing, Button::new("Stand it up"));
        let button = button.on_hover_text("Rotate the model to be upright and face forward");
        if button.on_disabled_hover_text("The model is already upright and facing forward").clicked() {
            context.act(Action::Model(ModelAction::StandUp));
        }
        let button = ui.add_enabled(file.axes.named.is_some(), Button::new("Reset axes"));
        let tooltip = "Restore the default up and front axes of the file or its format";
        if button.on_hover_text(tooltip).on_disabled_hover_text(tooltip).clicked() {
            context.act(Action::Model(ModelAction::NameAxes(None)));
        }
    });
}
