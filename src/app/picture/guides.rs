//! Draws the visual aids around the model: ghosts (translucent models) for comparison, the ground grid, the rotation
//! axis, the two directions to align, the target of "Look at", and the point of "Rotate a point".

use glam::{DAffine3, DMat3, DVec3};

use super::canvas::{AXIS_REACH, MERGED_DEG, arc};
use super::{Canvas, build_up, shadow};
use crate::render::{Occlusion, Tint};
use crate::state::{Aim, Tool, TurnedPoint, matrix};

/// The radius of the circular ground grid, in model radii.
const GROUND_RADIUS: f64 = 1.5;

/// The spacing of the ground grid's lines, in model radii.
const GRID_STEP: f64 = 0.2;

/// The coordinates typed for "Rotate a point" may have any magnitude, so the drawing is scaled to fit within this many
/// model radii.
const POINT_REACH: f64 = 1.06;

pub fn draw(canvas: &mut Canvas<'_>, world_from_body: DMat3) {
    let state = canvas.state;
    let timeline = state.timeline();
    if let Some(reference) = state.reference() {
        canvas.ghost(matrix(reference), canvas.palette.faint_text);
    }
    second_log(canvas);
    if let Some(differing) = state.differing_orientation()
        && differing.angle_to(state.orientation()).degrees() > MERGED_DEG
    {
        canvas.ghost(matrix(differing), canvas.palette.track(1));
    }
    ground(canvas);
    // Skip these guides in a lesson, where the panel sections that switch them on and off are hidden.
    if timeline.example().is_none() && state.previewed_orientation().is_none() {
        if state.guides().shows_axis {
            build_up::axis_and_angle(canvas);
        }
        if let Some(aim) = state.guides().aim {
            two_directions(canvas, aim, world_from_body);
        }
    }
    if let Some(point) = state.workspace().turned_point {
        turned_point(canvas, point.converted(state.convention()));
    }
    if let Tool::LookAt { target: Some(target) } = *state.tool() {
        // The mark is out of date once something else has turned the model.
        if (matrix(state.orientation()) * canvas.placement.nose()).abs_diff_eq(target.normalize_or_zero(), 1e-9) {
            canvas.dashes(DVec3::ZERO, target, 1.5, canvas.palette.warning);
            canvas.bead(target, 6.0, canvas.palette.warning);
        }
    }
    if let Some(levelling) = state.tool().levelling() {
        super::levelling::draw(canvas, levelling);
    }
}

/// Draws the second of two compared logs as a ghost (a translucent model), with a legend. There is no ghost during a
/// gap in that log.
fn second_log(canvas: &mut Canvas<'_>) {
    let timeline = canvas.state.timeline();
    let Some((playback, second_log)) =
        timeline.playback().and_then(|playback| playback.second_log().map(|second| (playback, second)))
    else {
        return;
    };
    let ghost = playback.second_log_at(timeline.cursor_s());
    if let Some(ghost) = ghost.filter(|ghost| ghost.angle_to(canvas.state.orientation()).degrees() > MERGED_DEG) {
        canvas.ghost(matrix(ghost), canvas.palette.ghost);
    }
    let absence = if ghost.is_none() { " (no sample now)" } else { "" };
    canvas.corner_text(format!("solid  {}", playback.name()), canvas.palette.text);
    canvas.corner_text(format!("ghost  {}{absence}", second_log.name), canvas.palette.ghost);
}

/// Draws the ground grid, which fades outwards, and the model's shadow if the ground is seen from above. The model must
/// already be on the canvas, because the shadow uses its transform.
pub fn ground(canvas: &mut Canvas<'_>) {
    let Some(height) = canvas.state.ground_height() else { return };
    let world_from_room = matrix(canvas.placement.room_from_world.inverse());
    let is_seen_from_above = (canvas.view.view_from_world * world_from_room.y_axis).z > 0.0;
    if let Some(model) = canvas.state.loaded_model().model()
        && let Some(solid) = canvas.view.instances.iter().find(|instance| instance.tint == Tint::Own)
        && is_seen_from_above
    {
        let room_from_model = DAffine3::from_mat3(world_from_room.transpose()) * solid.world_from_mesh;
        canvas.view.shadow = Some(shadow::cast(model, room_from_model, world_from_room, height));
    }
    let on_ground = |x: f64, z: f64| world_from_room * DVec3::new(x, height, z);
    let lines_each_way = (GROUND_RADIUS / GRID_STEP) as i32;
    for line in -lines_each_way..=lines_each_way {
        let offset = f64::from(line) * GRID_STEP;
        let reach = (GROUND_RADIUS * GROUND_RADIUS - offset * offset).sqrt();
        let colour = canvas.palette.faint_text.gamma_multiply(0.5 - 0.25 * offset.abs() as f32);
        canvas.line([-reach, reach].map(|x| on_ground(x, offset)), 1.0, colour, Occlusion::Hidden);
        canvas.line([-reach, reach].map(|z| on_ground(offset, z)), 1.0, colour, Occlusion::Hidden);
    }
}

/// Draws a direction fixed to the model, a direction fixed in the world, and the arc of the rotation that would align
/// the first with the second.
fn two_directions(canvas: &mut Canvas<'_>, aim: Aim, world_from_body: DMat3) {
    let from = world_from_body * DVec3::from(canvas.state.convention().body().vector_to_opengl(aim.body));
    let [from, to] = [from, canvas.in_world(aim.world.into())].map(|vector| Some(vector.try_normalize()? * AXIS_REACH));
    let [from_colour, to_colour] = canvas.palette.aim();
    for (tip, name, colour) in [(to, "to, in the world", to_colour), (from, "from, in the body", from_colour)] {
        if let Some(tip) = tip {
            canvas.arrow(DVec3::ZERO, tip, 3.0, colour, Occlusion::Faint);
            canvas.label(tip, name, colour);
        }
    }
    if let (Some(from), Some(to)) = (from, to)
        && let Some(axis) = from.cross(to).try_normalize()
    {
        let path = arc(DVec3::ZERO, axis, from * 0.8, from.angle_between(to)).collect();
        canvas.curved_arrow(path, 1.4, canvas.palette.faint_text);
    }
}

fn turned_point(canvas: &mut Canvas<'_>, turned: TurnedPoint) {
    let rotation = canvas.state.readout();
    let (axis, angle) = rotation.axis_angle();
    let [point, pivot, axis] = [turned.point, turned.pivot, axis].map(DVec3::from);
    let extent = pivot.length() + point.distance(pivot);
    let scale = if extent > 0.0 { POINT_REACH / extent } else { 1.0 };
    if !scale.is_normal() {
        return;
    }
    let in_opengl = |vector: DVec3| DVec3::from(turned.convention.world().vector_to_opengl(vector.into()));
    let shown = |position: DVec3| in_opengl(position) * scale;
    let centre = pivot + (point - pivot).project_onto_normalized(axis);
    let start = shown(point);
    let end = shown(rotation.apply_about(turned.point, turned.pivot).into());
    let axis_colour = canvas.palette.track(0);
    let path_colour = canvas.palette.warning;

    let reach = in_opengl(axis) * AXIS_REACH;
    canvas.dashes(shown(pivot) - reach, shown(pivot) + reach, 2.0, axis_colour);
    canvas.bead(shown(pivot), 4.0, axis_colour);
    canvas.line([start, shown(centre), end], 1.0, path_colour.gamma_multiply(0.6), Occlusion::Faint);
    canvas.line(arc(centre, axis, point, angle.radians()).map(shown), 2.5, path_colour, Occlusion::Faint);
    canvas.bead(start, 4.5, canvas.palette.text);
    canvas.bead(end, 6.0, path_colour);
    canvas.label(start, "p", canvas.palette.text);
    canvas.label(end, "p’", path_colour);
}
