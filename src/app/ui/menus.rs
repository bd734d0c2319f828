//! The menu bar.

use egui::containers::menu::MenuConfig;
use egui::{Button, Frame, Margin, PopupCloseBehavior, Ui};
use strum::VariantArray;
use trackball_io::files;
use trackball_io::text::figures::rounded;
use trackball_mesh::BuiltIn;
use trackball_mesh::lod::Shading;

use super::commands::{Command, spelt};
use super::style::{aside, row, scrolling_menu};
use super::widgets::{Icon, Latch, Segmented, flat_button, switch};
use super::{Context, Dialog, FileTask, Request, SaveTask, drag_settings, panel, toolbar};
use crate::state::{Action, Example, FeedAction, KeyAction, ModelSource, Projection, Settings, Skip, Theme};

const BAR_HEIGHT: f32 = 28.0;
const VIEW_MENU_WIDTH: f32 = 320.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let frame = Frame::NONE.inner_margin(Margin { left: 8, right: 8, top: 3, bottom: 2 });
    egui::Panel::top("menus").exact_size(BAR_HEIGHT).frame(frame).show(ui, |ui| {
        // A menu stays open while its switches are toggled. Choosing a command closes it.
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        egui::MenuBar::new().config(config).ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            ui.spacing_mut().item_spacing.x = 0.0;
            type Contents = fn(&mut Ui, &mut Context<'_>);
            let menus: [(&str, Contents); 5] =
                [("File", file), ("Rotation", rotation), ("View", view), ("Lessons", lessons), ("Help", help)];
            for (title, contents) in menus {
                ui.menu_button(title, |ui| scrolling_menu(ui, |ui| contents(ui, context)));
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let name = if context.memory.is_panel_hidden { "Show the panel" } else { "Hide the panel" };
                let (button, colour) = flat_button(ui, egui::vec2(26.0, 22.0), name, Latch::None);
                Icon::Panel.paint(ui.painter(), button.rect.center(), colour);
                Command::SwitchPanel.run_on_click(button, context, name);
            });
        });
    });
}

/// A menu item with no shortcut. Returns whether it was clicked.
fn plain_item(ui: &mut Ui, is_enabled: bool, label: &str) -> bool {
    let is_chosen = ui.add_enabled(is_enabled, Button::new(label)).clicked();
    if is_chosen {
        ui.close();
    }
    is_chosen
}

fn file(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    Command::Open.item(ui, context, "Open…");
    Command::OpenTyped.item(ui, context, "Open a typed path…");
    ui.add_enabled_ui(!context.status.recent_files.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| recent_files(ui, context))
    });
    Command::OtherModel(Skip::Forward).item(ui, context, "Next model in the folder");
    Command::OtherModel(Skip::Back).item(ui, context, "Previous model");
    ui.separator();
    for &model in BuiltIn::VARIANTS {
        let is_shown = state.loaded_model().intended_file().source == ModelSource::BuiltIn(model);
        if plain_item(ui, !is_shown, &format!("Show the {}", model.name())) {
            context.request(Request::ShowBuiltIn(model));
        }
    }
    let is_animated = state.loaded_model().model().is_some_and(|model| model.has_rotation_tracks);
    if is_animated && plain_item(ui, true, "Play an animated node as a log") {
        context.request(Request::PlayAnimation);
    }
    if state.own_work().timeline.has_feed_aside() && plain_item(ui, true, "Back to the live stream") {
        context.act(Action::Feed(FeedAction::Follow));
    }
    ui.separator();
    Command::SaveScene.item(ui, context, "Save the scene");
    Command::SaveSceneAs.item(ui, context, "Save the scene as…");
    Command::ExportModel.item(ui, context, "Export the model…");
    if plain_item(ui, state.document().keys.len() > 1, "Save the keyframes’ motion as CSV…") {
        context.request(Request::Browse(FileTask::Save(SaveTask::Animation)));
    }
    Command::Show(Dialog::Picture).item(ui, context, "Picture or GIF…");
    Command::Screenshot.item(ui, context, "Save a screenshot…");
    ui.separator();
    Command::Quit.item(ui, context, "Quit");
}

fn recent_files(ui: &mut Ui, context: &mut Context<'_>) {
    for path in &context.status.recent_files {
        if ui.button(files::name_of(path)).on_hover_text(path.display().to_string()).clicked() {
            context.request(Request::Open(path.clone()));
            ui.close();
        }
    }
}

fn rotation(ui: &mut Ui, context: &mut Context<'_>) {
    Command::Undo.item(ui, context, "Undo");
    Command::Redo.item(ui, context, "Redo");
    ui.separator();
    Command::Reset.item(ui, context, "Reset to the identity");
    Command::Invert.item(ui, context, "Invert");
    Command::Snap.item(ui, context, &format!("Snap the angles to {}°", rounded(context.settings.snap_step_deg)));
    ui.menu_button("Turn the model to show a side", |ui| panel::side_items(ui, context));
    Command::LookAtPoint.item(ui, context, "Look at a point…");
    Command::Level.item(ui, context, "Level on a face…");
    ui.menu_button("Drag settings", |ui| drag_settings::show(ui, context));
    ui.separator();
    Command::BuildUp.item(ui, context, "Build up from the Euler angles");
    Command::OneTurn.item(ui, context, "Play as one axis-angle rotation");
    ui.separator();
    Command::AddKey.item(ui, context, "Add a keyframe");
    let has_own_keys =
        !context.state.own_work().document().keys.is_empty() && context.state.timeline().example().is_none();
    if plain_item(ui, has_own_keys, "Delete all keyframes") {
        context.act(Action::Key(KeyAction::Clear));
    }
}

fn view(ui: &mut Ui, context: &mut Context<'_>) {
    ui.set_width(VIEW_MENU_WIDTH.min(ui.ctx().content_rect().width() - 30.0));
    ui.menu_button("Viewpoint", |ui| toolbar::viewpoints(ui, context));
    Command::FullScreen.item(
        ui,
        context,
        if context.status.is_full_screen { "Leave full screen" } else { "Full screen" },
    );
    Command::SwitchPanel.item(
        ui,
        context,
        if context.memory.is_panel_hidden { "Show the panel" } else { "Hide the panel" },
    );
    let is_shown = context.state.timeline().is_shown();
    Command::SwitchTimeline.item(ui, context, if is_shown { "Hide the timeline" } else { "Show the timeline" });
    ui.separator();
    // The menu style has no fills, and the segmented controls need them.
    ui.reset_style();
    let can_draw_wireframe = context.status.can_draw_wireframe;
    context.edit_settings(|settings| {
        text_size(ui, settings);
        look(ui, settings, can_draw_wireframe);
    });
    ui.separator();
    toolbar::switches(ui, context);
    context.edit_settings(|settings| {
        switch(ui, &mut settings.full_detail, "Full detail in motion")
            .on_hover_text("Draw every triangle during a drag, even if that is slow");
    });
}

fn text_size(ui: &mut Ui, settings: &mut Settings) {
    let describe =
        |percent: u16| [percent.to_string(), spelt(&format!("Text and controls at {percent}% (Ctrl + and Ctrl −)"))];
    let sizes =
        Segmented::new(settings.text_percent).each(Settings::TEXT_PERCENTS, describe).named("Text size").filling();
    row(ui, "Text size", |ui| sizes.edit(ui, &mut settings.text_percent));
    let in_use_percent = (100.0 * ui.ctx().zoom_factor()).round();
    if in_use_percent < f32::from(settings.text_percent) {
        row(ui, "", |ui| ui.label(aside(format!("The window’s size limits text to {in_use_percent}%."))));
    }
}

fn look(ui: &mut Ui, settings: &mut Settings, can_draw_wireframe: bool) {
    let themes = Segmented::new(settings.theme).segment(Theme::Dark, "Dark", "The dark theme").segment(
        Theme::Light,
        "Light",
        "The light theme",
    );
    row(ui, "Theme", |ui| themes.filling().edit(ui, &mut settings.theme));

    let tooltip = Command::NextShading.tooltip("How the model’s triangles are drawn");
    let mut shadings = Segmented::new(settings.shading).segment(Shading::Smooth, "Smooth", &tooltip).segment(
        Shading::Flat,
        "Flat",
        &tooltip,
    );
    if can_draw_wireframe {
        shadings =
            shadings.segment(Shading::Wireframe, "Wire", &tooltip).segment(Shading::Overlay, "Overlay", &tooltip);
    }
    row(ui, "Shading", |ui| shadings.filling().edit(ui, &mut settings.shading));

    let tooltip = Command::SwitchProjection.tooltip("Perspective makes distant things smaller; orthographic does not");
    let projections = Segmented::new(settings.projection)
        .segment(Projection::Perspective, "Perspective", &tooltip)
        .segment(Projection::Orthographic, "Orthographic", &tooltip);
    row(ui, "Projection", |ui| projections.filling().edit(ui, &mut settings.projection));
}

fn lessons(ui: &mut Ui, context: &mut Context<'_>) {
    let shown = context.state.timeline().example();
    for chapter in Example::VARIANTS.chunk_by(|a, b| a.chapter() == b.chapter()) {
        ui.label(aside(chapter[0].chapter()));
        for &example in chapter {
            let item = ui.add(Button::new(example.title()).selected(shown == Some(example)));
            if item.on_hover_text(example.what_to_watch()).clicked() {
                context.act(Action::OpenLesson(example));
                ui.close();
            }
        }
    }
    if shown.is_some_and(Example::has_keys) {
        ui.separator();
        if plain_item(ui, true, "Edit a copy of this lesson’s keyframes") {
            context.act(Action::Key(KeyAction::Replace(context.state.document().keys.clone())));
        }
    }
}

fn help(ui: &mut Ui, context: &mut Context<'_>) {
    Command::Show(Dialog::Shortcuts).item(ui, context, "Keyboard and mouse");
    Command::Show(Dialog::Manual).item(ui, context, "Manual");
    ui.separator();
    Command::Show(Dialog::About).item(ui, context, "About Trackball");
}
