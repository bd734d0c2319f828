//! What the Help menu shows.

pub mod manual;
mod markdown;
pub mod shortcuts;

use egui::Ui;

use super::Context;
use super::style::{aside, row};

pub const ABOUT_WIDTH: f32 = 400.0;

pub fn about(ui: &mut Ui, context: &mut Context<'_>) {
    ui.label(format!("{}.", env!("CARGO_PKG_DESCRIPTION")));
    ui.add_space(4.0);
    for (name, value) in [
        ("Version", env!("CARGO_PKG_VERSION")),
        ("Licence", env!("CARGO_PKG_LICENSE")),
        ("Graphics", context.status.adapter.as_str()),
    ] {
        row(ui, name, |ui| ui.add(egui::Label::new(value).wrap()));
    }
    ui.label(aside("It is built on winit, wgpu and egui, and set in the Ubuntu and Hack fonts."));
}
