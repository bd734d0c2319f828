//! What the tools draw: ghosts to compare with, the ground, the turned point, and clicked points.

use glam::DVec3;

use super::Stage;
use super::stage::{AXIS_REACH, arc};
use crate::render::Occlusion;
use crate::state::{Levelling, TurnedPoint, matrix};

/// The ground is a round patch of grid with this radius and this spacing, in model radii.
const GROUND_RADIUS: f64 = 1.5;
const GRID_STEP: f64 = 0.2;

/// The turned point's numbers have no size of their own, so they are scaled to reach this far.
const POINT_REACH: f64 = 1.15;

pub fn draw(stage: &mut Stage<'_>) {
    let state = stage.state;
    let timeline = state.timeline();
    if let Some(reference) = state.document().reference {
        stage.ghost(matrix(reference), stage.palette.faint_text);
    }
    if let Some(rival) = timeline.playback().and_then(|playback| playback.rival_at(timeline.cursor_s())) {
        stage.ghost(matrix(rival), stage.palette.track(1));
    }
    if let Some(height) = state.ground_height() {
        ground(stage, height);
    }
    if let Some(point) = state.turned_point() {
        turned_point(stage, point.converted(state.convention()));
    }
    if let Some(lock) = state.axis_lock() {
        let end = lock.direction(state.orientation(), state.convention()) * AXIS_REACH;
        stage.dashes(-end, end, 2.0, stage.palette.axis(lock.axis));
    }
    if let Some(levelling) = state.tool().levelling() {
        clicked_points(stage, levelling);
    }
}

/// The grid fades outwards.
fn ground(stage: &mut Stage<'_>, height: f64) {
    let lines_each_way = (GROUND_RADIUS / GRID_STEP) as i32;
    for line in -lines_each_way..=lines_each_way {
        let offset = f64::from(line) * GRID_STEP;
        let reach = (GROUND_RADIUS * GROUND_RADIUS - offset * offset).sqrt();
        let colour = stage.palette.faint_text.gamma_multiply(0.5 - 0.25 * offset.abs() as f32);
        stage.line([-reach, reach].map(|x| DVec3::new(x, height, offset)), 1.0, colour, Occlusion::Hidden);
        stage.line([-reach, reach].map(|z| DVec3::new(offset, height, z)), 1.0, colour, Occlusion::Hidden);
    }
}

fn turned_point(stage: &mut Stage<'_>, turned: TurnedPoint) {
    let turn = stage.state.readout();
    let (axis, angle) = turn.axis_angle();
    let [point, pivot, axis] = [turned.point, turned.pivot, axis].map(DVec3::from);
    let extent = pivot.length() + point.distance(pivot);
    let scale = if extent > 0.0 { POINT_REACH / extent } else { 1.0 };
    if !scale.is_normal() {
        return;
    }
    let in_opengl = |vector: DVec3| DVec3::from(turned.convention.world().vector_to_opengl(vector.into()));
    let shown = |place: DVec3| in_opengl(place) * scale;
    let centre = pivot + (point - pivot).project_onto_normalized(axis);
    let start = shown(point);
    let end = shown(turn.apply_about(turned.point, turned.pivot).into());
    let axis_colour = stage.palette.track(0);
    let path_colour = stage.palette.warning;

    let reach = in_opengl(axis) * 1.25;
    stage.dashes(shown(pivot) - reach, shown(pivot) + reach, 2.0, axis_colour);
    stage.bead(shown(pivot), 4.0, axis_colour);
    stage.line([start, shown(centre), end], 1.0, path_colour.gamma_multiply(0.6), Occlusion::Faint);
    stage.line(arc(centre, axis, point, angle.radians()).map(shown), 2.5, path_colour, Occlusion::Faint);
    stage.bead(start, 4.5, stage.palette.text);
    stage.bead(end, 6.0, path_colour);
    stage.label(start, "p", stage.palette.text);
    stage.label(end, "p’", path_colour);
}

fn clicked_points(stage: &mut Stage<'_>, levelling: &Levelling) {
    let world_from_model = stage.state.world_from_model();
    let points: Vec<DVec3> = levelling.points().iter().map(|&point| world_from_model * point).collect();
    for &point in &points {
        stage.bead(point, 5.0, stage.palette.warning);
    }
    stage.line(points, 2.0, stage.palette.warning, Occlusion::Faint);
}
