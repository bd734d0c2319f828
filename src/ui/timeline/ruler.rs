//! The strip of time: its cursor, and on it the keys or a log's marks.

use egui::accesskit::Role;
use egui::{Align2, Color32, FontId, Id, Rect, Response, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::scale::{Scale, round_step, visible_span};
use crate::log::{Log, MarkKind};
use crate::picture::Palette;
use crate::state::{Action, KeyAction, Span, TimelineAction};
use crate::text::figures::rounded;
use crate::ui::Context;

/// The strip is this high, with its labels under it and a margin at each end.
const STRIP_HEIGHT: f32 = 20.0;
const LABELS_HEIGHT: f32 = 16.0;
const END_MARGIN: f32 = 8.0;

/// Ticks are at least this far apart, and further where their labels have many figures.
const LEAST_TICK_GAP: f32 = 70.0;
const ROOM_PER_FIGURE: f32 = 9.0;
const MOST_TICKS: u32 = 100;

/// A dragged key lands on whole twentieths of a second.
const KEY_STEPS_PER_S: f64 = 20.0;

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let timeline = context.state.timeline();
    let palette = context.palette;
    let size = vec2(ui.available_width(), STRIP_HEIGHT + LABELS_HEIGHT);
    let (whole, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
    let rect = whole.shrink2(vec2(END_MARGIN, 0.0)).with_max_y(whole.top() + STRIP_HEIGHT);
    let scale = Scale { rect, span: steady_span(ui, context) };

    ui.painter().rect_filled(scale.rect, 3.0, palette.raised);
    ticks(ui, scale, palette.faint_text);
    scrub(context, response, scale);
    if let Some(playback) = timeline.playback() {
        for kind in MarkKind::ALL.into_iter().rev() {
            marks(ui, scale, playback.log(), kind, palette);
        }
    }
    let x = scale.x(timeline.cursor_s());
    if scale.rect.expand(1.0).x_range().contains(x) {
        ui.painter().vline(x, scale.rect.expand(2.0).y_range(), Stroke::new(2.0, palette.text));
    }
    if timeline.shows_keys() {
        for index in 0..context.state.document().keys.len() {
            key(ui, context, scale, index);
        }
    }
}

/// The span of keys holds still while something is dragged along it.
fn steady_span(ui: &Ui, context: &Context<'_>) -> Span {
    let id = Id::unique("ruler span");
    let is_held = ui.input(|input| input.pointer.primary_down()) && context.state.timeline().playback().is_none();
    let span = match ui.data(|data| data.get_temp(id)) {
        Some(span) if is_held => span,
        _ => visible_span(context),
    };
    ui.data_mut(|data| data.insert_temp(id, span));
    span
}

fn scrub(context: &mut Context<'_>, response: Response, scale: Scale) {
    let cursor_s = context.state.timeline().cursor_s();
    response.widget_info(|| WidgetInfo::slider(true, cursor_s, "Time"));
    if let Some(at) = response.interact_pointer_pos() {
        let time_s = scale.time_s(at.x);
        if time_s != cursor_s || !context.state.is_on_timeline() {
            context.act(Action::Timeline(TimelineAction::Seek(time_s)));
        }
    }
    response.on_hover_text("Drag to scrub (comma and period step)");
}

fn ticks(ui: &Ui, scale: Scale, colour: Color32) {
    let figure_count = rounded(scale.span.end_s.round()).len() + 2;
    let gap = (ROOM_PER_FIGURE * figure_count as f32).max(LEAST_TICK_GAP);
    let step_s = round_step(scale.span.seconds() * f64::from(gap / scale.rect.width().max(gap)));
    let first = (scale.span.start_s / step_s).ceil();
    let times_s = (0..MOST_TICKS).map(|tick| (first + f64::from(tick)) * step_s);
    for time_s in times_s.take_while(|&time_s| time_s <= scale.span.end_s) {
        let at = pos2(scale.x(time_s), scale.rect.bottom());
        ui.painter().vline(at.x, at.y..=at.y + 3.0, Stroke::new(1.0, colour));
        let label = ui.painter().layout_no_wrap(rounded(time_s), FontId::proportional(11.0), colour);
        let place = Align2::CENTER_TOP.anchor_size(at + vec2(0.0, 3.0), label.size());
        // A long label at either end would be cut off.
        if ui.clip_rect().left() <= place.left() && place.right() <= ui.clip_rect().right() {
            ui.painter().galley(place.min, label, colour);
        }
    }
}

pub fn mark_colour(palette: &Palette, kind: MarkKind) -> Color32 {
    match kind {
        MarkKind::SignFlip => palette.track(3),
        MarkKind::Jump => palette.error,
        MarkKind::Gap => palette.track(0),
        MarkKind::Backwards => palette.track(2),
        MarkKind::NotUnit => palette.track(1),
        MarkKind::NearLock => palette.track(4),
    }
}

fn marks(ui: &Ui, scale: Scale, log: &Log, kind: MarkKind, palette: &Palette) {
    let painter = ui.painter_at(scale.rect);
    let x_of = |row: usize| scale.x(log.times_s[row]).max(scale.rect.left() - 4.0);
    let in_sight = log.marks.iter().take_while(|mark| log.times_s[mark.first_row] <= scale.span.end_s);
    // However many marks there are, a kind is drawn at most once on a pixel.
    let mut drawn_until = f32::MIN;
    for mark in in_sight.filter(|mark| mark.kind == kind) {
        let right = x_of(mark.last_row);
        if right <= drawn_until {
            continue;
        }
        // An event takes the strip's whole height, and a lasting state lies along its bottom.
        let top = match kind {
            MarkKind::NotUnit => 10.0,
            MarkKind::NearLock => 15.0,
            _ if mark.first_row != mark.last_row => 15.0,
            _ => 0.0,
        };
        let top_left = pos2(x_of(mark.first_row) - 1.0, scale.rect.top() + top);
        let rect = Rect::from_min_max(top_left, pos2(right + 1.0, scale.rect.bottom()));
        painter.rect_filled(rect, 0.0, mark_colour(palette, kind));
        drawn_until = right + 1.0;
    }
}

/// One key's diamond, which a click selects and a drag retimes.
fn key(ui: &Ui, context: &mut Context<'_>, scale: Scale, index: usize) {
    let keys = &context.state.document().keys;
    let selected = context.state.timeline().selected_key();
    let palette = context.palette;
    let centre = pos2(scale.x(keys[index].time), scale.rect.center().y);
    let area = Rect::from_center_size(centre, vec2(14.0, STRIP_HEIGHT));
    let response = ui.interact(area, Id::unique(("key", index)), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Key {}", index + 1)));
    let fill = if selected == Some(index) {
        palette.warning
    } else if response.hovered() || response.has_focus() {
        palette.text
    } else {
        palette.faint_text
    };
    let corners = [vec2(0.0, -7.0), vec2(7.0, 0.0), vec2(0.0, 7.0), vec2(-7.0, 0.0)].map(|offset| centre + offset);
    ui.painter().add(Shape::convex_polygon(corners.into(), fill, Stroke::new(1.0, palette.background)));

    let mut action = None;
    if response.clicked() || response.drag_started() {
        action = Some(Action::Timeline(TimelineAction::Select(index)));
    } else if response.dragged()
        && let (Some(held), Some(at)) = (selected, response.interact_pointer_pos())
    {
        // A dragged key may pass its neighbours and change its index, so the selection says which it is.
        let time_s = (scale.time_s(at.x) * KEY_STEPS_PER_S).round() / KEY_STEPS_PER_S;
        if time_s != keys[held].time {
            action = Some(Action::Key(KeyAction::Retime(held, time_s)));
        }
    }
    context.as_gesture(&response, action);
    let time = rounded(keys[index].time);
    response.on_hover_text(format!("Key {} at {time} s: click to select, drag to retime", index + 1));
}
