//! Quiet hints in a corner of the viewport: how to begin, and which keys act during a drag.

use egui::{Align2, FontId, Rect, Ui, Vec2, vec2};

use super::Context;
use super::commands::spelt;
use crate::state::{Control, Grip, Space, Tool};

const MARGIN: Vec2 = vec2(14.0, 12.0);
const TEXT_SIZE: f32 = 12.0;
const LINE_HEIGHT: f32 = 17.0;

pub fn show(ui: &Ui, context: &mut Context<'_>, viewport: Rect) {
    let lines = lines(context);
    let layout = |line: &&str| {
        ui.painter().layout_no_wrap(spelt(line), FontId::proportional(TEXT_SIZE), context.palette.faint_text)
    };
    let galleys = Vec::from_iter(lines.iter().map(layout));
    let width = galleys.iter().map(|galley| galley.size().x).fold(0.0, f32::max);
    let size = vec2(width, LINE_HEIGHT * galleys.len() as f32);
    let mut rect = Align2::RIGHT_BOTTOM.anchor_size(viewport.right_bottom() - MARGIN, size);
    if let Some(control) = context.memory.controls.iter().find(|control| control.intersects(rect)) {
        rect = rect.translate(vec2(0.0, control.top() - 6.0 - rect.bottom()));
    }
    // A hint is left out where it would lie over the trackball or a control.
    let is_on_ball = rect.distance_to_pos(viewport.center()) < viewport.size().min_elem() / 2.0;
    if lines.is_empty() || is_on_ball || context.memory.controls.iter().any(|control| control.intersects(rect)) {
        return;
    }
    context.memory.controls.push(rect);
    ui.painter().rect_filled(rect.expand2(vec2(5.0, 2.0)), 4.0, context.palette.text_backing());
    for (index, galley) in galleys.into_iter().enumerate() {
        let at = rect.right_top() + vec2(-galley.size().x, LINE_HEIGHT * index as f32);
        ui.painter().galley(at, galley, context.palette.faint_text);
    }
}

fn lines(context: &Context<'_>) -> Vec<&'static str> {
    let state = context.state;
    if state.timeline().example().is_some() {
        return Vec::new();
    }
    if state.workspace().sweep().is_some() {
        return vec![
            "Type a number for the angle",
            if context.settings.space == Space::World {
                "X, Y, Z: that axis; again: local"
            } else {
                "X, Y, Z: that axis; again: world"
            },
            "Ctrl: snap   Shift: fine   Esc: cancel",
        ];
    }
    let is_first_screen = !context.memory.has_dragged
        && state.loaded_model().path().is_none()
        && !state.timeline().is_shown()
        && state.notice().is_none()
        && state.workspace().build_up.is_none()
        && matches!(state.tool(), Tool::None);
    match (state.pointer().grip(), context.settings.control) {
        (Some(Grip::Model), Control::Quaternion) => {
            vec!["X, Y, Z: about one axis", "Ctrl: snap   Shift: fine   Esc: cancel"]
        }
        (Some(Grip::Model), Control::Euler) => {
            vec!["X, Y, Z: about one axis", "Ctrl: snap   Shift: roll   Esc: cancel"]
        }
        _ if is_first_screen => vec!["Drag to rotate the model.", "Drop a file here, or press Ctrl+O."],
        _ => Vec::new(),
    }
}
