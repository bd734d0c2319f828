//! The widgets' style, and layout helpers that several sections share.

use egui::style::{WidgetVisuals, Widgets};
use egui::{
    Align2, Color32, FontId, Frame, Id, Rect, RichText, Stroke, TextStyle, Ui, Vec2, Visuals, WidgetText, vec2,
};

use crate::picture::Palette;
use crate::render::semibold;
use crate::state::Theme;

pub const NUMBER_FONT_SIZE: f32 = 13.5;
const ROW_HEIGHT: f32 = 22.0;

/// With the gap after it, a row's label is as wide as one of a quaternion's four cells.
const ROW_LABEL_WIDTH: f32 = 69.0;
const SMALL_LINE_HEIGHT: f32 = 15.0;
const ARROW_SIZE: Vec2 = vec2(7.0, 4.0);

pub fn apply(ui: &mut Ui, theme: Theme) {
    let egui_theme = match theme {
        Theme::Dark => egui::Theme::Dark,
        Theme::Light => egui::Theme::Light,
    };
    let mut style = egui::Style { visuals: egui_theme.default_visuals(), ..Default::default() };
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Button, FontId::proportional(13.0)),
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Heading, FontId::new(16.0, semibold())),
        (TextStyle::Monospace, FontId::monospace(NUMBER_FONT_SIZE)),
    ]);
    style.spacing.item_spacing = vec2(6.0, 5.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.interact_size.y = ROW_HEIGHT;
    style.spacing.tooltip_width = 340.0;
    style.spacing.indent = 16.0;
    // An always visible scroll bar shows that there is more below.
    style.spacing.scroll.dormant_handle_opacity = 0.5;
    style.interaction.selectable_labels = false;
    // Animations cost frames, and the window redraws only when something changes.
    style.animation_time = 0.0;
    style.visuals.text_cursor.blink = false;
    colour(&mut style.visuals, Palette::of(theme));

    ui.ctx().set_theme(egui_theme);
    ui.ctx().all_styles_mut(|each| *each = style.clone());
    ui.set_style(style);
}

fn colour(visuals: &mut Visuals, palette: &Palette) {
    let line = Stroke::new(1.0, palette.line);
    visuals.panel_fill = palette.background;
    visuals.window_fill = palette.background;
    visuals.window_stroke = line;
    visuals.extreme_bg_color = palette.raised;
    visuals.indent_has_left_vline = false;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.selection.bg_fill = palette.accent;
    visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
    visuals.weak_text_color = Some(palette.faint_text);
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;

    let fill = |widget: &mut WidgetVisuals, fill: Color32| {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.fg_stroke.color = palette.text;
        widget.corner_radius = 4.into();
        widget.expansion = 0.0;
    };
    let highlight = palette.raised.lerp_to_gamma(palette.accent, 0.22);
    let Widgets { noninteractive, inactive, hovered, active, open } = &mut visuals.widgets;
    fill(noninteractive, palette.background);
    fill(inactive, palette.raised);
    fill(hovered, highlight);
    fill(active, highlight);
    fill(open, highlight);
    noninteractive.bg_stroke = line;
    hovered.bg_stroke = line;
    active.bg_stroke = Stroke::new(1.0, palette.accent);
}

/// The title of a readout, a group or a card.
pub fn title(text: impl Into<String>) -> RichText {
    RichText::new(text).family(semibold()).strong()
}

/// Starts a part of a group in the panel.
pub fn subheading(ui: &mut Ui, text: &str) -> egui::Response {
    ui.add_space(5.0);
    ui.label(RichText::new(text).family(semibold()).small().weak())
}

/// Small, dim text for secondary information.
pub fn aside(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

/// Small text in the warning colour.
pub fn warning_text(palette: &Palette, text: impl Into<String>) -> RichText {
    RichText::new(text).small().color(palette.warning)
}

/// Placeholder text for an empty field. It is italic and fainter than any label, so that it does not look like a value.
pub fn hint(ui: &Ui, text: &str) -> RichText {
    RichText::new(text).italics().color(ui.visuals().weak_text_color().gamma_multiply(0.7))
}

/// Small text that always takes the height of `count` lines, so that nothing under it jumps when it changes.
pub fn fixed_height_text(ui: &mut Ui, count: u8, text: RichText) -> egui::Response {
    let height = f32::from(count) * SMALL_LINE_HEIGHT;
    let size = vec2(ui.available_width(), height);
    let lines = ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
        ui.set_height(height);
        ui.label(text)
    });
    lines.inner
}

/// A menu's items, which scroll if the window is too short for them.
pub fn scrolling_menu(ui: &mut Ui, items: impl FnOnce(&mut Ui)) {
    let height = (ui.ctx().content_rect().height() - 50.0).max(ROW_HEIGHT);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().button_padding.x = 6.0;
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, items);
}

/// A button for a menu, with a small arrow after its text.
pub fn menu_button(ui: &mut Ui, text: impl Into<WidgetText>) -> egui::Response {
    button_with_arrow(ui, text.into(), |button| button)
}

/// Like `menu_button`, but fills the row, and has a second text at its right end.
pub fn wide_menu_button(ui: &mut Ui, text: RichText, detail: RichText, height: f32) -> egui::Response {
    let button = egui::Button::new((text, egui::Atom::grow(), detail, room_for_arrow()));
    let response = ui.add(button.stroke(ui.visuals().window_stroke).min_size(vec2(ui.available_width(), height)));
    paint_arrow(ui, response.rect);
    response
}

/// Like `menu_button`, but drawn as plain text until hovered.
pub fn flat_menu_button(ui: &mut Ui, text: impl Into<WidgetText>) -> egui::Response {
    button_with_arrow(ui, text.into(), |button| button.frame_when_inactive(false))
}

fn button_with_arrow(
    ui: &mut Ui,
    text: WidgetText,
    customise: fn(egui::Button<'_>) -> egui::Button<'_>,
) -> egui::Response {
    let response = ui.add(customise(egui::Button::new((text, room_for_arrow()))));
    paint_arrow(ui, response.rect);
    response
}

fn room_for_arrow() -> egui::Atom<'static> {
    egui::Atom { size: Some(ARROW_SIZE), ..egui::Atom::default() }
}

fn paint_arrow(ui: &Ui, button: Rect) {
    let right = button.right_center() - vec2(ui.spacing().button_padding.x, 0.0);
    let arrow = Align2::RIGHT_CENTER.anchor_size(right, ARROW_SIZE);
    let corners = vec![arrow.left_top(), arrow.right_top(), arrow.center_bottom()];
    ui.painter().add(egui::Shape::convex_polygon(corners, ui.visuals().weak_text_color(), Stroke::NONE));
}

/// The size of each of `count` buttons that fill the rest of a row.
pub fn shared_size(ui: &Ui, count: u8) -> Vec2 {
    let gaps = f32::from(count - 1) * ui.spacing().item_spacing.x;
    vec2(((ui.available_width() - gaps) / f32::from(count)).floor(), ROW_HEIGHT)
}

/// A row that starts with a label of the standard width, so that neighbouring rows line up.
pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    row_with_label_width(ui, label, ROW_LABEL_WIDTH, contents)
}

pub fn row_with_label_width<R>(ui: &mut Ui, label: &str, width: f32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let size = vec2(width, ROW_HEIGHT);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(width);
            ui.add(egui::Label::new(RichText::new(label).weak()).extend())
        });
        contents(ui)
    });
    row.inner
}

/// The result of showing a text field: its contents, and whether the user submitted them.
pub struct Field {
    pub text: String,
    /// Whether Enter was just pressed in the field while it was not empty.
    pub is_entered: bool,
}

/// Shows a one-line text field. Its text is kept in egui's memory between frames, under `name`.
pub fn text_field(ui: &mut Ui, name: &str, hint_text: &str, width: f32) -> Field {
    let id = Id::unique(name);
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let field = egui::TextEdit::singleline(&mut text).id(id).hint_text(hint(ui, hint_text)).desired_width(width);
    let response = ui.add(field).accessible_name(name);
    ui.data_mut(|data| data.insert_temp(id, text.clone()));
    let is_entered =
        response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) && !text.trim().is_empty();
    response.on_hover_text(format!("{name}: type or paste it, then press Enter"));
    Field { text, is_entered }
}

/// A box that floats over the viewport, at one of its edges or corners.
pub struct Card {
    pub name: &'static str,
    pub anchor: Align2,
    pub offset: Vec2,
    pub max_width: f32,
    /// Whether the card captures the pointer. If not, a drag that starts on the card rotates the model behind it.
    pub takes_clicks: bool,
}

impl Card {
    pub fn show(self, ui: &Ui, viewport: Rect, contents: impl FnOnce(&mut Ui)) {
        egui::Area::new(Id::unique(self.name))
            .pivot(self.anchor)
            .fixed_pos(self.anchor.pos_in_rect(&viewport) + self.offset)
            .constrain_to(viewport)
            .interactable(self.takes_clicks)
            .fade_in(false)
            .show(ui.ctx(), |ui| {
                ui.set_max_width(self.max_width.min(viewport.width() - 20.0));
                Frame::popup(ui.style()).shadow(egui::Shadow::NONE).inner_margin(10).show(ui, contents);
            });
    }
}
