//! The dialogs of the Help menu: the shortcuts, the manual and About.

pub mod manual;
mod markdown;
pub mod shortcuts;

use egui::Ui;

use super::Context;
use super::style::{aside, row};
use crate::platform::Platform;
use crate::state::{Action, Notice};

pub const ABOUT_WIDTH: f32 = 460.0;

pub fn about(ui: &mut Ui, context: &mut Context<'_>) {
    ui.label(format!("{}.", env!("CARGO_PKG_DESCRIPTION")));
    ui.add_space(4.0);
    let system = format!("{}, {}", Platform::HERE.name(), std::env::consts::ARCH);
    let mut facts = vec![
        ("Version", env!("CARGO_PKG_VERSION")),
        ("Licence", env!("CARGO_PKG_LICENSE")),
        ("System", &system),
        ("Graphics", &context.status.adapter),
        ("Driver", &context.status.driver),
    ];
    facts.extend(context.status.failed_adapters.iter().map(|cause| ("Failed", cause.as_str())));
    for &(name, value) in &facts {
        row(ui, name, |ui| ui.add(egui::Label::new(value).wrap()));
    }
    ui.add_space(4.0);
    let tooltip = "Copy these lines. The command “trackball doctor” gives more detail, and tests every adapter";
    if ui.button("Copy for a bug report").on_hover_text(tooltip).clicked() {
        let lines: String = facts.iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
        ui.ctx().copy_text(format!("Trackball\n{lines}"));
        context.act(Action::Notify(Notice::info("Copied the version, the system and the graphics driver.")));
    }
    ui.label(aside("Built with winit, wgpu and egui. The fonts are Inter and Hack."));
}
