//! Changes a cell's number without typing: by a sideways drag, the wheel or the arrow keys. Shift makes each ten times
//! finer.

use egui::{Event, Id, Key, Modifiers, MouseWheelSource, MouseWheelUnit, Response, Ui, Vec2};

use super::{Cell, Edit};
use crate::state::FINE_FACTOR;

/// A touchpad scrolls this many points for one step.
const POINTS_PER_STEP: f32 = 20.0;

/// A sideways drag on a cell. Its total change is added to the values from its start, so that normalisation errors do
/// not accumulate.
#[derive(Clone)]
struct Scrub {
    start_values: Vec<f64>,
    /// The distance that the pointer has moved, and that distance with Shift's slowing applied, in screen points.
    moved: f32,
    slowed: f64,
}

fn gain(modifiers: Modifiers) -> f64 {
    if modifiers.shift { FINE_FACTOR } else { 1.0 }
}

/// Returns the edit for a sideways drag on the cell at `index`.
pub(super) fn scrub(ui: &Ui, response: &Response, cells: &[Cell], index: usize) -> Option<Edit> {
    let id = response.id.with("scrub");
    let moved = response.total_drag_delta()?.x;
    let mut scrub = if response.drag_started() {
        Scrub { start_values: cells.iter().map(|cell| cell.value).collect(), moved: 0.0, slowed: 0.0 }
    } else {
        ui.data(|data| data.get_temp(id))?
    };
    let has_moved = moved != scrub.moved;
    scrub.slowed += f64::from(moved - scrub.moved) * ui.input(|input| gain(input.modifiers));
    scrub.moved = moved;
    ui.data_mut(|data| data.insert_temp(id, scrub.clone()));
    let mut values = scrub.start_values;
    *values.get_mut(index)? += scrub.slowed * cells[index].scrub_per_point();
    has_moved.then_some(Edit { values, scrubbed: Some(index) })
}

/// Returns the number of steps by which the wheel has turned in this frame, and keeps the panel from scrolling too.
pub(super) fn wheel_steps(ui: &Ui, id: Id) -> f64 {
    let id = id.with("wheel");
    let mut remainder: f32 = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let mut steps = 0.0;
    ui.input_mut(|input| {
        for event in &input.events {
            let &Event::MouseWheel { unit, delta, modifiers, source, .. } = event else { continue };
            if source == MouseWheelSource::Momentum {
                continue;
            }
            // Some systems make the wheel horizontal while Shift is held.
            let turned = if modifiers.shift { delta.x + delta.y } else { delta.y };
            remainder += if unit == MouseWheelUnit::Point { turned / POINTS_PER_STEP } else { turned };
            steps += f64::from(remainder.trunc()) * gain(modifiers);
            remainder = remainder.fract();
        }
        input.smooth_scroll_delta = Vec2::ZERO;
    });
    ui.data_mut(|data| data.insert_temp(id, remainder));
    steps
}

/// Returns the number of steps that the up and down arrows ask for in this frame, and hides them from the text field.
pub(super) fn arrow_steps(ui: &Ui) -> f64 {
    let mut steps = 0.0;
    // Shift comes first, because a key without modifiers also matches with Shift held.
    for modifiers in [Modifiers::SHIFT, Modifiers::NONE] {
        for (key, sign) in [(Key::ArrowUp, 1.0), (Key::ArrowDown, -1.0)] {
            steps += sign * gain(modifiers) * ui.input_mut(|input| input.count_and_consume_key(modifiers, key)) as f64;
        }
    }
    steps
}

/// Returns the edit that adds some steps to one of `values`, or `None` if there are no steps.
pub(super) fn stepped(mut values: Vec<f64>, cell: &Cell, index: usize, steps: f64) -> Option<Edit> {
    *values.get_mut(index)? += steps * cell.step();
    (steps != 0.0).then_some(Edit { values, scrubbed: Some(index) })
}
