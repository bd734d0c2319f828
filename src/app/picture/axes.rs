//! Draws the body and world axes on the model, and the body axes at the origin of the model file's coordinates. All the
//! axes point as the selected axis convention defines them.

use glam::{DMat3, DVec3};
use trackball_rotation::Axis;

use super::Canvas;
use crate::render::{Mark, Occlusion};

/// The length of the axes, in model radii (the model is scaled to a radius of 1).
const LENGTH: f64 = 1.07;

/// The normal line width of an axis, in screen points.
const WIDTH: f32 = 2.0;

/// The line width of an axis that is drawn beside something more important, in screen points.
const THIN_WIDTH: f32 = 1.2;

/// The length of the small axes at the model file's origin, in screen points.
const ORIGIN_ARM: f64 = 26.0;

/// If the model file's origin is further than this from the model's centre, in model radii, it would be off screen. An
/// arrow that points towards the origin is drawn instead.
const ORIGIN_REACH: f64 = 1.14;

pub fn body(canvas: &mut Canvas<'_>, world_from_body: DMat3) {
    of_body(canvas, world_from_body, None);
}

/// Draws the body axes, apart from `except`, which the caller draws.
pub fn of_body(canvas: &mut Canvas<'_>, world_from_body: DMat3, except: Option<Axis>) {
    let frame = canvas.state.convention().body();
    for axis in Axis::ALL.into_iter().filter(|&axis| Some(axis) != except) {
        let direction = world_from_body * DVec3::from(frame.vector_to_opengl(axis.vector()));
        arrow(canvas, axis, direction, if except.is_some() { THIN_WIDTH } else { WIDTH });
    }
}

/// Draws the world axes through the model, apart from `except`, which the caller draws.
pub fn of_world(canvas: &mut Canvas<'_>, except: Option<Axis>) {
    for axis in Axis::ALL.into_iter().filter(|&axis| Some(axis) != except) {
        arrow(canvas, axis, canvas.in_world(axis.vector().into()), THIN_WIDTH);
    }
}

fn arrow(canvas: &mut Canvas<'_>, axis: Axis, direction: DVec3, width: f32) {
    let colour = canvas.palette.axis(axis);
    canvas.arrow(DVec3::ZERO, direction * LENGTH, width, colour, Occlusion::Hidden);
    canvas.label(direction * LENGTH, axis.name(), colour);
}

/// Marks the origin of the model file's coordinates. A game engine rotates a mesh about this origin. If the viewer
/// does too, the main axes start there and no mark is needed.
pub fn origin(canvas: &mut Canvas<'_>, world_from_body: DMat3) {
    let loaded_model = canvas.state.loaded_model();
    let (Some(model), Some(_)) = (loaded_model.model(), loaded_model.path()) else { return };
    let origin = canvas.drawn_from_model(world_from_body).transform_point3(model.fitted_origin());
    if origin.length() < canvas.points(1.0) {
        return;
    }
    // Zooming out brings a distant origin into view, as far as the depth range allows.
    let reach = (ORIGIN_REACH / canvas.state.shown().camera.zoom).clamp(ORIGIN_REACH, 3.0 * ORIGIN_REACH);
    if origin.length() > reach {
        if let Some(direction) = origin.try_normalize() {
            let tip = direction * reach;
            canvas.arrow(tip - direction * 0.2, tip, 1.2, canvas.palette.faint_text, Occlusion::Faint);
            canvas.label(tip, "to the origin", canvas.palette.faint_text);
        }
        return;
    }
    let centre = canvas.view.project(origin);
    if !canvas.view.rect.shrink(ORIGIN_ARM as f32).contains(centre) {
        return;
    }
    // Draw 2D marks, which are not depth-tested, so that an origin inside the model is still visible.
    let frame = canvas.state.convention().body();
    for axis in Axis::ALL {
        let arm = world_from_body * DVec3::from(frame.vector_to_opengl(axis.vector())) * canvas.points(ORIGIN_ARM);
        let ends = [centre, canvas.view.project(origin + arm)];
        canvas.marks.push(Mark::Segment { ends, width: 2.5, colour: canvas.palette.axis(axis) });
    }
    canvas.marks.push(Mark::Disc { centre, radius: 4.5, colour: canvas.palette.background });
    canvas.marks.push(Mark::Disc { centre, radius: 3.0, colour: canvas.palette.text });
    // The label's line would have to cross the rings.
    if !canvas.state.shows_gimbal() && !canvas.state.shows_gizmo() && canvas.state.workspace().sweep().is_none() {
        canvas.label(origin, "origin", canvas.palette.faint_text);
    }
}
