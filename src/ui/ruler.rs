//! The strip of time: its cursor, and on it the keys or a log's marks.

use egui::{Align2, Color32, FontId, Id, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::Context;
use crate::log::{Log, MarkKind};
use crate::picture::Palette;
use crate::state::{Action, KeyAction, TimelineAction};
use crate::text::figures::rounded;

/// From times to places across the strip.
#[derive(Clone, Copy)]
struct Scale {
    rect: Rect,
    span: (f64, f64),
}

impl Scale {
    fn x(self, time: f64) -> f32 {
        self.rect.left() + self.rect.width() * ((time - self.span.0) / (self.span.1 - self.span.0)) as f32
    }

    fn time(self, x: f32) -> f64 {
        self.span.0
            + (self.span.1 - self.span.0) * f64::from(((x - self.rect.left()) / self.rect.width()).clamp(0.0, 1.0))
    }
}

pub fn mark_colour(palette: &Palette, kind: MarkKind) -> Color32 {
    [palette.track(3), palette.error, palette.track(0), palette.track(2), palette.track(1), palette.track(4)]
        [kind as usize]
}

/// The stretch of time that the strip and the plot show.
pub fn visible_span(context: &Context<'_>) -> (f64, f64) {
    let (start, end) = context.state.span().unwrap_or_default();
    match (&context.state.replay, context.memory.zoomed_span) {
        (Some(_), Some((from, to))) if to - from < end - start => {
            // A zoomed window keeps the cursor in sight while it plays.
            let (cursor, width) = (context.state.timeline.cursor, to - from);
            let from = if context.state.timeline.is_playing { from.clamp(cursor - width, cursor) } else { from };
            let from = from.clamp(start, (end - width).max(start));
            (from, from + width)
        }
        (Some(_), _) => (start, end.max(start + 1e-3)),
        // There is room after the last key for the next.
        (None, _) => (start.min(0.0), (end + (0.15 * end).max(1.0)).max(4.0)),
    }
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, palette) = (context.state, context.palette);
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 36.0), Sense::click_and_drag());
    // The scale holds still while something is dragged along it.
    let (id, is_dragging) =
        (Id::unique("ruler span"), ui.input(|input| input.pointer.primary_down()) && state.replay.is_none());
    let span = ui.data(|data| data.get_temp(id)).filter(|_| is_dragging).unwrap_or_else(|| visible_span(context));
    ui.data_mut(|data| data.insert_temp(id, span));
    let scale = Scale { rect: Rect::from_min_size(whole.min + vec2(8.0, 0.0), vec2(whole.width() - 16.0, 20.0)), span };

    ui.painter().rect_filled(scale.rect, 3.0, palette.raised);
    ticks(ui, scale, palette.faint_text);
    response.widget_info(|| egui::WidgetInfo::slider(true, state.timeline.cursor, "Time"));
    if let Some(time) = response
        .interact_pointer_pos()
        .map(|at| scale.time(at.x))
        .filter(|&time| time != state.timeline.cursor || !state.timeline.drives_pose)
    {
        context.act(Action::Timeline(TimelineAction::Seek(time)));
    }
    response.on_hover_text("Drag to scrub (comma and period step)");
    if let Some(replay) = &state.replay {
        marks(ui, scale, &replay.log, palette);
    }
    let x = scale.x(state.timeline.cursor);
    if scale.rect.expand(1.0).x_range().contains(x) {
        ui.painter().vline(x, scale.rect.expand(2.0).y_range(), Stroke::new(2.0, palette.text));
    }
    if state.replay.is_none() {
        keys(ui, context, scale);
    }
}

/// The least of 1, 2 or 5 times a power of ten that is no smaller than `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade).find(|&step| step >= least).unwrap_or(10.0 * decade)
}

fn ticks(ui: &Ui, scale: Scale, colour: Color32) {
    let least_step = (scale.span.1 - scale.span.0) * 70.0 / f64::from(scale.rect.width().max(70.0));
    let step = round_step(least_step);
    let times = (0..100).map(|i| ((scale.span.0 / step).ceil() + f64::from(i)) * step);
    for time in times.take_while(|&time| time <= scale.span.1) {
        let at = pos2(scale.x(time), scale.rect.bottom());
        ui.painter().vline(at.x, at.y..=at.y + 3.0, Stroke::new(1.0, colour));
        ui.painter().text(at + vec2(0.0, 3.0), Align2::CENTER_TOP, rounded(time), FontId::proportional(11.0), colour);
    }
}

fn marks(ui: &Ui, scale: Scale, log: &Log, palette: &Palette) {
    // However many marks there are, each kind is drawn at most once on a pixel.
    let mut drawn_until = [f32::MIN; MarkKind::ALL.len()];
    let painter = ui.painter_at(scale.rect);
    for mark in log.marks.iter().take_while(|mark| log.times_s[mark.first_row] <= scale.span.1) {
        let [left, right] =
            [mark.first_row, mark.last_row].map(|row| scale.x(log.times_s[row]).max(scale.rect.left() - 4.0));
        if right > drawn_until[mark.kind as usize] {
            // Lasting states lie along the bottom, under the events.
            let top = if mark.first_row == mark.last_row && mark.kind < MarkKind::NotUnit {
                0.0
            } else if mark.kind == MarkKind::NotUnit {
                10.0
            } else {
                15.0
            };
            let rect =
                Rect::from_min_max(pos2(left - 1.0, scale.rect.top() + top), pos2(right + 1.0, scale.rect.bottom()));
            painter.rect_filled(rect, 0.0, mark_colour(palette, mark.kind));
            drawn_until[mark.kind as usize] = right + 1.0;
        }
    }
}

fn keys(ui: &Ui, context: &mut Context<'_>, scale: Scale) {
    let (state, palette) = (context.state, context.palette);
    for (index, key) in state.document.keys.iter().enumerate() {
        let centre = pos2(scale.x(key.time), scale.rect.center().y);
        let response = ui.interact(
            Rect::from_center_size(centre, vec2(14.0, 20.0)),
            Id::unique(("key", index)),
            Sense::click_and_drag(),
        );
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, format!("Key {}", index + 1))
        });
        let is_selected = state.timeline.selected == Some(index);
        let fill = if is_selected {
            palette.warning
        } else if response.hovered() || response.has_focus() {
            palette.text
        } else {
            palette.faint_text
        };
        let corners = [vec2(0.0, -7.0), vec2(7.0, 0.0), vec2(0.0, 7.0), vec2(-7.0, 0.0)].map(|offset| centre + offset);
        ui.painter().add(Shape::convex_polygon(corners.into(), fill, Stroke::new(1.0, palette.background)));

        // A dragged key may pass its neighbours and change its index, so the selection says which it is.
        let time = response.interact_pointer_pos().map(|at| (scale.time(at.x) * 20.0).round() / 20.0);
        let action = match (state.timeline.selected, time) {
            _ if response.clicked() || response.drag_started() => Some(Action::Timeline(TimelineAction::Select(index))),
            (Some(held), Some(time)) if response.dragged() && state.document.keys[held].time != time => {
                Some(Action::Key(KeyAction::Retime(held, time)))
            }
            _ => None,
        };
        context.as_gesture(&response, action);
        response.on_hover_text(format!(
            "Key {} at {} s: click to select, drag to retime",
            index + 1,
            rounded(key.time)
        ));
    }
}
