//! The text that a readout's **Copy** button gives: the chosen engine's code, or else the numbers with their form's name.

use egui::{Align, Ui};
use trackball_rotation::{AngleUnit, Convention, Form, write_numbers};
use trackball_rotation_text::engine_code;

use crate::state::{Action, Notice, Settings, Transform};
use crate::ui::Context;
use crate::ui::commands::spelt;
use crate::ui::style::aside;

/// What a **Copy** button offers.
pub struct Copied {
    /// The engine's code, if an engine is chosen and has code for this form.
    pub code: Option<String>,
    pub plain: String,
}

impl Copied {
    /// `numbers` are as the panel displays them, but with every digit.
    pub fn of(form: Form, numbers: &[f64], settings: Settings) -> Self {
        let convention = settings.scheme().convention;
        let is_hpr = form == Form::Euler && convention == Convention::OpenGl;
        let mut plain = format!("{}: ", if is_hpr { Form::Hpr } else { form.resolved_for(convention) });
        write_numbers(&mut plain, &engine_code::tidied(numbers, form, settings.unit), " ");
        let is_euler = form.euler_listing(convention).is_some();
        if form.has_angles() && settings.unit == AngleUnit::Radians {
            plain += " rad";
        } else if form.has_angles() && !is_euler {
            plain += " deg";
        }
        if is_euler && convention != Convention::OpenGl {
            plain += &format!(" (convention: {convention})");
        }
        let code = settings.convention.and_then(|engine| engine_code::write(engine, form, numbers, settings.unit));
        Self { code, plain }
    }

    /// A rotation with its translation.
    pub fn of_transform(transform: Transform, settings: Settings) -> Self {
        let mut plain = "matrix: ".to_owned();
        write_numbers(&mut plain, transform.rigid().matrix().as_flattened(), " ");
        let code = settings.convention.and_then(|engine| Some(transform.code(engine_code::snippet(engine)?, engine)));
        Self { code, plain }
    }

    /// Puts the code on the clipboard or, if there is none or Shift is held, the plain numbers.
    pub fn send(self, ui: &Ui, context: &mut Context<'_>, name: &str) {
        let (text, notice) = match self.code {
            Some(code) if !ui.input(|input| input.modifiers.shift) => (code.clone(), format!("Copied {code}")),
            _ => (self.plain, format!("Copied the {name}.")),
        };
        ui.ctx().copy_text(text);
        context.act(Action::Notify(Notice::info(notice)));
    }
}

/// A copy button at the right end of its row. `shortcut` is the key that does the same, if there is one.
pub fn button(ui: &mut Ui, context: &mut Context<'_>, name: &str, shortcut: Option<&str>, copied: impl Fn() -> Copied) {
    ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
        let key = shortcut.map(|keys| spelt(&format!(" ({keys})"))).unwrap_or_default();
        let button = ui.add(egui::Button::new(aside("Copy")).frame_when_inactive(false));
        let button = button.accessible_name(format!("Copy {name}")).on_hover_ui(|ui| {
            ui.label(match (context.settings.convention, copied().code) {
                (Some(engine), Some(_)) => {
                    format!("Copy the {name} as code for {}{key}. Hold Shift for plain numbers", engine.title())
                }
                _ => format!("Copy the {name} at full precision{key}"),
            });
        });
        if button.clicked() {
            copied().send(ui, context, name);
        }
    });
}
