//! The menus at the top of the panel.

use clap::ValueEnum;
use egui::{Button, Ui};

use super::commands::Command;
use super::style::choices;
use super::{Context, FileTask, Request};
use crate::lod::Shading;
use crate::state::{Action, Example, Face, Projection, Theme};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        ui.menu_button("File", |ui| file(ui, context));
        ui.menu_button("View", |ui| view(ui, context));
        ui.menu_button("Examples", |ui| {
            for &example in Example::value_variants() {
                if ui.button(example.title()).on_hover_text(example.what_to_watch()).clicked() {
                    context.act(Action::Example(Some(example)));
                }
            }
        });
        context.button(ui, "Help", "Every key and gesture", Command::Help);
    });
    ui.add_space(2.0);
}

fn item(ui: &mut Ui, context: &mut Context<'_>, label: &str, command: Command) {
    if ui.add(Button::new(label).shortcut_text(command.shortcut())).clicked() {
        context.run(command, false);
    }
}

fn request(ui: &mut Ui, context: &mut Context<'_>, label: &str, is_enabled: bool, request: Request) {
    if ui.add_enabled(is_enabled, Button::new(label)).clicked() {
        context.requests.push(request);
    }
}

fn file(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    item(ui, context, "Open…", Command::Open);
    item(ui, context, "Open a typed path…", Command::OpenTyped);
    ui.add_enabled_ui(!context.status.recent_files.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &context.status.recent_files {
                if ui.button(crate::files::name_of(path)).on_hover_text(path.display().to_string()).clicked() {
                    context.requests.push(Request::Open(path.clone()));
                }
            }
        })
    });
    request(ui, context, "Show the aircraft", state.subject.path.is_some(), Request::ShowAircraft);
    ui.separator();
    item(ui, context, "Save the scene…", Command::SaveScene);
    item(ui, context, "Save the model turned…", Command::ExportModel);
    item(ui, context, "Save a screenshot…", Command::Screenshot);
    request(
        ui,
        context,
        "Save a transparent screenshot…",
        true,
        Request::Browse(FileTask::Screenshot { is_transparent: true }),
    );
    request(
        ui,
        context,
        "Export the animation as CSV…",
        state.document.keys.len() > 1,
        Request::Browse(FileTask::ExportAnimation),
    );
    ui.separator();
    item(ui, context, "Quit", Command::Quit);
}

fn view(ui: &mut Ui, context: &mut Context<'_>) {
    let faces = [
        ("Front", Face::Front),
        ("Back", Face::Back),
        ("Left", Face::Left),
        ("Right", Face::Right),
        ("Top", Face::Top),
        ("Bottom", Face::Bottom),
    ];
    for (label, face) in faces {
        item(ui, context, label, Command::Face(face));
    }
    ui.separator();
    item(ui, context, "Fit", Command::Fit);
    item(ui, context, "From the side, or straight on", Command::SwitchViewpoint);
    ui.separator();
    let (shading, projection) = (
        Command::NextShading.tooltip("How the model’s triangles are drawn"),
        Command::SwitchProjection.tooltip("Whether far things look smaller"),
    );
    let shadings = [
        (Shading::Smooth, "Smooth", shading.as_str()),
        (Shading::Flat, "Flat", &shading),
        (Shading::Wireframe, "Wireframe", &shading),
    ];
    let projections = [
        (Projection::Perspective, "Perspective", projection.as_str()),
        (Projection::Orthographic, "Orthographic", &projection),
    ];
    let shading_count = if context.status.can_draw_wireframe { 3 } else { 2 };
    context.edit_settings(|settings| {
        ui.spacing_mut().button_padding.x = 6.0;
        ui.horizontal(|ui| choices(ui, &mut settings.shading, &shadings[..shading_count]));
        ui.horizontal(|ui| choices(ui, &mut settings.projection, &projections));
        ui.horizontal(|ui| {
            choices(
                ui,
                &mut settings.theme,
                &[(Theme::Dark, "Dark", "The dark theme"), (Theme::Light, "Light", "The light theme")],
            )
        });
        ui.separator();
        ui.checkbox(&mut settings.show_axes, "Axes")
            .on_hover_text(Command::SwitchAxes.tooltip("The body’s on the model, and the world’s in the corner"));
        ui.checkbox(&mut settings.show_grid, "Ground grid").on_hover_text("Under the model’s lowest point");
        ui.checkbox(&mut settings.full_detail, "Full detail in motion")
            .on_hover_text("Draw every triangle during a drag too, however slow that is");
    });
}
