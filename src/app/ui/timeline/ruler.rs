//! The timeline's ruler. It shows the keyframes, or a log's marks (detected events such as gaps and sign flips).

use egui::accesskit::Role;
use egui::{Color32, Id, Rangef, Rect, Response, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use trackball_io::text::figures::rounded;
use trackball_log::{Log, MarkKind};

use crate::picture::Palette;
use crate::picture::time_axis::{self, Scale, visible_span};
use crate::render::paint_marks;
use crate::state::{Action, KeyAction, Source, Span, TimelineAction};
use crate::ui::Context;

/// The height of the time ruler without its labels.
pub const STRIP_HEIGHT: f32 = 20.0;

/// The height of the time ruler, including the labels under it.
pub const HEIGHT: f32 = STRIP_HEIGHT + 17.0;

/// In a lesson, each keyframe between the first and the last is marked by a line on the time ruler. If there are more
/// than this many, none is marked.
const MAX_LESSON_MARKS: usize = 12;

/// With more keyframes than this, one that is nearer than `KEY_SPACING` points to the last is drawn only if it is
/// selected. The step keys still reach them all.
const MAX_CROWDED_KEYS: usize = 100;
const KEY_SPACING: f32 = 8.0;

/// How far from the pointer a click may land, in screen points, to get a round time.
const AIM_POINTS: f32 = 2.0;

/// A dragged keyframe snaps to twentieths of a second.
const KEY_STEPS_PER_S: f64 = 20.0;

/// The ruler marks events in a log. Events that do not affect playback, such as quaternion sign flips, are not marked
/// while more than this many of one kind are in view. The button for that kind still steps through them.
const MAX_HARMLESS_MARKS: usize = 30;

/// Draws the ruler with a log's marks, and seeks when it is dragged. Time labels outside the x range `room` are
/// skipped.
pub fn show(ui: &mut Ui, context: &mut Context<'_>, scale: Scale, room: Rangef) {
    let palette = context.palette;
    ui.painter().rect_filled(scale.rect, 3.0, palette.raised);
    let mut ticks = Vec::new();
    time_axis::draw(scale, room, palette, &mut ticks);
    paint_marks(ui.painter(), &ticks);
    let reach = Rect::from_x_y_ranges(scale.rect.expand(6.0).x_range(), scale.rect.top()..=scale.rect.top() + HEIGHT);
    scrub(context, ui.interact(reach, Id::unique("ruler"), Sense::click_and_drag()), scale);
    if let Some(playback) = context.state.timeline().playback() {
        for kind in MarkKind::ALL.into_iter().rev() {
            marks(ui, scale, playback.log(), kind, palette);
        }
    }
}

/// Draws the keyframes on the time ruler. The user's keyframes can be selected and dragged. In a lesson, the boundaries
/// between its steps are drawn instead, as lines that cannot be moved.
pub fn keys(ui: &Ui, context: &mut Context<'_>, scale: Scale) {
    let timeline = context.state.timeline();
    let keys = &context.state.document().keys;
    if let Some(example) = timeline.example() {
        let stops_s = if example.has_keys() { keys.iter().map(|key| key.time).collect() } else { example.stops_s() };
        if let [_, inner @ .., _] = &stops_s[..]
            && inner.len() <= MAX_LESSON_MARKS
        {
            for &stop_s in inner {
                let heights = scale.rect.shrink(4.0).y_range();
                ui.painter().vline(scale.x(stop_s), heights, Stroke::new(1.0, context.palette.faint_text));
            }
        }
    } else if timeline.shows_keys() {
        let selected = timeline.selected_key();
        let mut last_x = f32::NEG_INFINITY;
        for index in 0..keys.len() {
            let x = scale.x(keys[index].time);
            if keys.len() <= MAX_CROWDED_KEYS || x - last_x >= KEY_SPACING || selected == Some(index) {
                key(ui, context, scale, index);
                last_x = x;
            }
        }
    }
}

/// Returns the visible time span. With keyframes, the span is frozen while the mouse button is down, so that the ruler
/// does not rescale under a drag.
pub fn steady_span(ui: &Ui, context: &Context<'_>) -> Span {
    let id = Id::unique("ruler span");
    let is_held =
        ui.input(|input| input.pointer.primary_down()) && matches!(context.state.timeline().source(), Source::Keys);
    let span = match ui.data(|data| data.get_temp(id)) {
        Some(span) if is_held => span,
        _ => visible_span(context.state),
    };
    ui.data_mut(|data| data.insert_temp(id, span));
    span
}

fn scrub(context: &mut Context<'_>, response: Response, scale: Scale) {
    let cursor_s = context.state.timeline().cursor_s();
    response.widget_info(|| WidgetInfo::slider(true, cursor_s, "Time"));
    if let Some(at) = response.interact_pointer_pos() {
        let mut time_s = scale.time_s(at.x);
        // A new keyframe gets the cursor's time, so take the roundest time near the pointer.
        if matches!(context.state.timeline().source(), Source::Keys) {
            time_s = egui::emath::smart_aim::best_in_range_f64(
                scale.time_s(at.x - AIM_POINTS),
                scale.time_s(at.x + AIM_POINTS),
            );
        }
        if time_s != cursor_s || !context.state.workspace().is_on_timeline() {
            context.act(Action::Timeline(TimelineAction::Seek(time_s)));
        }
    }
    response.on_hover_text("Drag to scrub. The comma and period keys step back and forward");
}

pub fn mark_colour(palette: &Palette, kind: MarkKind) -> Color32 {
    match kind {
        MarkKind::SignFlip => palette.track(3),
        MarkKind::Jump => palette.error,
        MarkKind::Gap => palette.track(0),
        MarkKind::Backwards => palette.track(2),
        MarkKind::NotUnit => palette.track(1),
        MarkKind::NearLock => palette.track(4),
        MarkKind::Repeated => palette.faint_text,
    }
}

fn marks(ui: &Ui, scale: Scale, log: &Log, kind: MarkKind, palette: &Palette) {
    let painter = ui.painter_at(scale.rect);
    let x_of = |row: usize| scale.x(log.times_s[row]).max(scale.rect.left() - 4.0);
    let all = log.marks.of(kind);
    let begun = &all[..all.partition_point(|mark| log.times_s[mark.first_row()] <= scale.span.end_s)];
    let mut in_sight = &begun[begun.partition_point(|mark| log.times_s[mark.last_row()] < scale.span.start_s)..];
    if kind.is_harmless() && in_sight.len() > MAX_HARMLESS_MARKS {
        return;
    }
    // Jumps, gaps and backward timestamps take the ruler's whole height. Less serious marks are drawn along its bottom.
    let top = match kind {
        MarkKind::NotUnit => 10.0,
        _ if kind.is_harmless() => 15.0,
        _ => 0.0,
    };
    while let [mark, rest @ ..] = in_sight {
        let right = x_of(mark.last_row());
        let top_left = pos2(x_of(mark.first_row()) - 1.0, scale.rect.top() + top);
        let rect = Rect::from_min_max(top_left, pos2(right + 1.0, scale.rect.bottom()));
        painter.rect_filled(rect, 0.0, mark_colour(palette, kind));
        // However many marks there are, each kind is drawn at most once per pixel.
        in_sight = &rest[rest.partition_point(|mark| x_of(mark.last_row()) <= right + 1.0)..];
    }
}

/// Draws one keyframe as a diamond. A click selects the keyframe, and a drag changes its time.
fn key(ui: &Ui, context: &mut Context<'_>, scale: Scale, index: usize) {
    let keys = &context.state.document().keys;
    let selected = context.state.timeline().selected_key();
    let palette = context.palette;
    let centre = pos2(scale.x(keys[index].time), scale.rect.center().y);
    let area = Rect::from_center_size(centre, vec2(14.0, STRIP_HEIGHT));
    let response = ui.interact(area, Id::unique(("key", index)), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Keyframe {}", index + 1)));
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
        // A dragged keyframe changes its index when it passes a neighbour, so use the selected index and not `index`.
        let time_s = (scale.time_s(at.x) * KEY_STEPS_PER_S).round() / KEY_STEPS_PER_S;
        if time_s != keys[held].time {
            action = Some(Action::Key(KeyAction::Retime(held, time_s)));
        }
    }
    context.as_gesture(&response, action);
    let time = rounded(keys[index].time);
    response.on_hover_text(format!("Keyframe {} at {time} s: click to select, drag to retime", index + 1));
}
