//! The translation readout under the matrix. It is shown only while the pose has a translation.

use egui::{Button, RichText, Ui};
use trackball_rotation::{LengthUnit, write_numbers};

use super::copy::{self, Copied};
use super::title_row;
use crate::state::{Action, Translation};
use crate::ui::Context;
use crate::ui::numbers::{Cell, Group, Heading};
use crate::ui::style::{aside, flat_menu_button, title};
use crate::ui::widgets::Remembered;

const SHOWS_FOUR_BY_FOUR: Remembered<bool> = Remembered::named("shows 4 by 4");

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let transform = state.numbers().shown();
    let Some(translation) = transform.translation else { return };
    title_row(ui, |ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.label(title("Translation"))
            .on_hover_text("A point p maps to R p + t. The translation does not move the model on screen");
        unit_menu(ui, context, translation);
        let is_shown = SHOWS_FOUR_BY_FOUR.get(ui);
        let toggle = Button::new(RichText::new("4 × 4").small()).selected(is_shown).stroke(ui.visuals().window_stroke);
        if ui.add(toggle).on_hover_text("Show the whole transform as one matrix, under the angles").clicked() {
            SHOWS_FOUR_BY_FOUR.set(ui, !is_shown);
        }
        let remove = ui.add(Button::new(aside("Remove")).frame_when_inactive(false));
        if remove.accessible_name("Remove the translation").on_hover_text("Keep only the rotation").clicked() {
            context.act(Action::SetTranslation(None));
        }
        ui.spacing_mut().button_padding.x = 8.0;
        copy::button(ui, context, "translation", None, || {
            let mut plain = "translation: ".to_owned();
            write_numbers(&mut plain, &translation.vector, " ");
            Copied { code: None, plain }
        });
    });
    ui.add_space(3.0);
    Group { id: "translation", cells: Cell::vector("translation", translation.vector), headings: &[] }.show(
        ui,
        context,
        |edit| Some(Action::SetTranslation(Some(Translation { vector: edit.values.try_into().ok()?, ..translation }))),
    );
}

/// Shows the rotation and translation as one 4 × 4 matrix, if the user has switched that on.
pub fn additions(ui: &mut Ui, context: &mut Context<'_>) {
    let transform = context.state.numbers().shown();
    if transform.translation.is_some() && SHOWS_FOUR_BY_FOUR.get(ui) {
        let [x, y, z] = Heading::xyz(context.palette);
        let headings = [x, y, z, Heading::faint("t", context.palette)];
        let cells = Cell::matrix("whole transform", &transform.rigid().matrix());
        Group { id: "whole transform", cells, headings: &headings }.show_read_only(ui, context);
    }
}

/// Shows the menu that declares the translation's length unit. If the selected engine has a unit of its own, the
/// translation is then displayed in that unit.
fn unit_menu(ui: &mut Ui, context: &mut Context<'_>, translation: Translation) {
    let shown = translation.unit.map_or("no unit".to_owned(), |unit| unit.to_string());
    let button = flat_menu_button(ui, aside(shown));
    egui::Popup::menu(&button).show(|ui| {
        ui.label(aside("These numbers are in"));
        for unit in [None].into_iter().chain(LengthUnit::all().map(Some)) {
            if ui.selectable_label(unit == translation.unit, unit.map_or("no unit", LengthUnit::name)).clicked() {
                context.act(Action::SetTranslation(Some(Translation { unit, ..translation })));
            }
        }
    });
    button
        .accessible_name("The translation’s unit")
        .on_hover_text("The unit of the translation. With an engine chosen, it is shown in that engine’s unit");
}
