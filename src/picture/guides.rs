//! What the tools draw: ghosts to compare with, the ground, the turned point, and clicked points.

use glam::DVec3;

use super::Stage;
use crate::render::Occlusion;
use crate::state::{PointTool, matrix};

pub fn draw(stage: &mut Stage<'_>) {
    let state = stage.state;
    if let Some(reference) = state.document.reference {
        stage.ghost(matrix(reference), stage.palette.faint_text);
    }
    if let Some(rival) = state.replay.as_ref().and_then(|replay| replay.rival_at(state.timeline.cursor)) {
        stage.ghost(matrix(rival), stage.palette.track(1));
    }
    if let Some(height) = state.ground_height() {
        ground(stage, height);
    }
    if let Some(tool) = state.point_tool {
        turned_point(stage, tool);
    }
    if let Some(lock) = state.drag.as_ref().and_then(|drag| drag.keys.lock) {
        let end = state.locked_axis(lock) * 1.27;
        stage.dashes(-end, end, 2.0, stage.palette.axis(lock.axis));
    }
    let clicked: Vec<DVec3> =
        state.levelling.iter().flat_map(|tool| &tool.points).map(|&point| state.world_from_model() * point).collect();
    clicked.iter().for_each(|&point| stage.bead(point, 5.0, stage.palette.warning));
    stage.line(clicked, 2.0, stage.palette.warning, Occlusion::Faint);
}

/// A round patch of grid, fading outwards.
fn ground(stage: &mut Stage<'_>, height: f64) {
    const RADIUS: f64 = 1.5;
    for step in -7..=7 {
        let offset = f64::from(step) * 0.2;
        let reach = (RADIUS * RADIUS - offset * offset).sqrt();
        let colour = stage.palette.faint_text.gamma_multiply(0.5 - 0.25 * offset.abs() as f32);
        stage.line([-reach, reach].map(|x| DVec3::new(x, height, offset)), 1.0, colour, Occlusion::Hidden);
        stage.line([-reach, reach].map(|z| DVec3::new(offset, height, z)), 1.0, colour, Occlusion::Hidden);
    }
}

/// The tool's numbers have no size of their own, so they are scaled to fill the view.
fn turned_point(stage: &mut Stage<'_>, PointTool { point, pivot }: PointTool) {
    let (world, turn) = (stage.state.convention().world(), stage.state.readout());
    let (axis, angle) = turn.axis_angle();
    let [point, pivot, axis] = [point, pivot, axis].map(DVec3::from);
    let scale = 1.15 / (pivot.length() + point.distance(pivot)).max(1e-300);
    if !scale.is_normal() {
        return;
    }
    let shown = |vector: DVec3| DVec3::from(world.vector_to_opengl(vector.into())) * scale;
    let centre = pivot + (point - pivot).project_onto_normalized(axis);
    let arc: Vec<DVec3> = Stage::arc(centre, axis, point, angle.radians()).map(shown).collect();
    let (start, end) = (shown(point), shown(turn.apply_about(point.into(), pivot.into()).into()));
    let (line_colour, colour) = (stage.palette.track(0), stage.palette.warning);

    let reach = shown(axis) / scale * 1.25;
    stage.dashes(shown(pivot) - reach, shown(pivot) + reach, 2.0, line_colour);
    stage.bead(shown(pivot), 4.0, line_colour);
    stage.line([start, shown(centre), end], 1.0, colour.gamma_multiply(0.6), Occlusion::Faint);
    stage.line(arc, 2.5, colour, Occlusion::Faint);
    stage.bead(start, 4.5, stage.palette.text);
    stage.bead(end, 6.0, colour);
    stage.label(start, "p", stage.palette.text);
    stage.label(end, "p’", colour);
}
