//! How the widgets look.

use egui::{Color32, FontId, RichText, Stroke, TextStyle, Ui, Visuals, vec2};

use crate::picture::Palette;
use crate::state::Theme;

pub const FIGURE_SIZE: f32 = 13.5;

pub fn apply(ui: &mut Ui, theme: Theme) {
    let palette = Palette::of(theme);
    let mut style = egui::Style {
        visuals: if theme == Theme::Dark { Visuals::dark() } else { Visuals::light() },
        ..Default::default()
    };
    let sizes =
        [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 12.0), (TextStyle::Heading, 17.0)];
    style.text_styles.extend(sizes.map(|(role, size)| (role, FontId::proportional(size))));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(FIGURE_SIZE));
    (style.spacing.item_spacing, style.spacing.button_padding) = (vec2(6.0, 5.0), vec2(8.0, 3.0));
    (style.spacing.interact_size.y, style.spacing.tooltip_width, style.spacing.indent) = (22.0, 340.0, 16.0);
    // Whatever moves by itself costs frames, and the window draws only when something changed.
    (style.animation_time, style.visuals.text_cursor.blink, style.interaction.selectable_labels) = (0.0, false, false);

    let visuals = &mut style.visuals;
    let hovered = palette.raised.lerp_to_gamma(palette.accent, 0.22);
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
        (palette.background, palette.background, palette.raised);
    (visuals.window_stroke, visuals.indent_has_left_vline) = (Stroke::new(1.0, palette.line), false);
    (visuals.selection.bg_fill, visuals.selection.stroke) = (palette.accent, Stroke::new(1.0, Color32::WHITE));
    (visuals.weak_text_color, visuals.warn_fg_color, visuals.error_fg_color) =
        (Some(palette.faint_text), palette.warning, palette.error);
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, palette.background),
        (&mut widgets.inactive, palette.raised),
        (&mut widgets.hovered, hovered),
        (&mut widgets.active, hovered),
        (&mut widgets.open, hovered),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, palette.text);
        (widget.corner_radius, widget.expansion) = (4.into(), 0.0);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
    (widgets.hovered.bg_stroke, widgets.active.bg_stroke) =
        (Stroke::new(1.0, palette.line), Stroke::new(1.0, palette.accent));

    ui.ctx().set_theme(if theme == Theme::Dark { egui::Theme::Dark } else { egui::Theme::Light });
    ui.ctx().all_styles_mut(|each| *each = style.clone());
    ui.set_style(style);
}

/// Small, quiet text.
pub fn aside(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

/// A row of choices of which one is taken. Each has its label and its tooltip.
pub fn choices<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, all: &[(T, &str, &str)]) {
    for &(choice, label, tooltip) in all {
        ui.selectable_value(value, choice, label).on_hover_text(tooltip);
    }
}

/// A label at the start of a row, as wide as those of the rows around it.
pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(62.0, 22.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(62.0);
            ui.weak(label)
        });
        contents(ui)
    })
    .inner
}

/// A one-line field whose text egui remembers. It gives the text, and whether Enter was just pressed in it.
pub fn text_field(ui: &mut Ui, name: &str, hint: &'static str, width: f32) -> (String, bool) {
    let id = egui::Id::unique(name);
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let response =
        ui.add(egui::TextEdit::singleline(&mut text).id(id).hint_text(hint).desired_width(width)).accessible_name(name);
    ui.data_mut(|data| data.insert_temp(id, text.clone()));
    let is_entered =
        response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) && !text.trim().is_empty();
    response.on_hover_text(format!("{name}: type or paste it, then press Enter"));
    (text, is_entered)
}
