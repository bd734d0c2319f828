//! Draws a build-up: an animation from the identity to the current pose, as three Euler rotations or as one rotation
//! about an axis. Each rotation has its axis, a labelled arc, and a ghost (a translucent model) at its start.
//!
//! The geometry is computed in the selected convention's coordinates and converted afterwards, so that the arcs follow
//! the model in a left-handed convention too.

use egui::Color32;
use glam::{DMat3, DVec3};
use trackball_io::text::figures::fixed;
use trackball_rotation::{Angle, AngleUnit, Axis, Direction, EulerFrame, Frame, Rotation};

use super::canvas::{AXIS_REACH, MERGED_DEG, arc};
use super::{Canvas, axes};
use crate::render::{Mark, Occlusion, Tint};
use crate::state::{Progress, Route, Turn, matrix};

/// Distance from the model's centre, in model radii, of the point whose path is drawn as a rotation's arc.
const ARC_RADIUS: f64 = 1.03;

/// The distance from the model's centre, along the rotation axis, of the arc that shows the rotation angle. It is in
/// model radii.
const AXIS_ARC_HEIGHT: f64 = 0.92;

/// The radius of the arc that shows the rotation angle, in model radii.
const AXIS_ARC_RADIUS: f64 = 0.42;

/// A rotation's arc is the path of one of the model's axes. An axis is not chosen if the cosine of its angle to the
/// rotation axis is above this, because its arc would be too small.
const MAX_AXIS_COSINE: f64 = 0.75;

/// Opacity of the ghost (translucent model) that shows where the current rotation starts.
const PRESENT_GHOST_OPACITY: f32 = 0.4;

/// Opacity of the ghosts (translucent models) that show where the earlier rotations started.
const EARLIER_GHOST_OPACITY: f32 = 0.17;

/// If a view's shorter side is less than this, in screen points, the angles' names and the labels on earlier arcs are
/// left out to save room.
const SMALL_BELOW_SIDE: f32 = 310.0;

pub fn route_title(route: Route) -> &'static str {
    match route {
        Route::ThreeTurns(EulerFrame::Extrinsic) => "Fixed axes",
        Route::ThreeTurns(EulerFrame::Intrinsic) => "Moving axes",
        Route::OneTurn => "One turn",
    }
}

/// Formats an angle and its unit, with few enough digits for a label.
pub fn angle_text(angle: Angle, unit: AngleUnit) -> String {
    match unit {
        AngleUnit::Degrees => format!("{}°", fixed(angle.degrees(), 1, 0)),
        AngleUnit::Radians => format!("{} rad", fixed(angle.radians(), 3, 0)),
    }
}

pub fn draw(canvas: &mut Canvas<'_>, progress: &Progress) {
    let world_from_body = world_matrix(canvas, progress.orientation());
    canvas.model(world_from_body, Tint::Own);
    ghosts(canvas, progress);
    if progress.route != Route::OneTurn {
        list_turns(canvas, progress);
    }
    for &turn in progress.turns.iter().take(progress.present + 1) {
        canvas.keep_labels_off_points(&path(canvas, turn, traced_direction(canvas, turn) * ARC_RADIUS, 1.0));
    }
    axis(canvas, progress);
    for (index, &turn) in progress.turns.iter().enumerate().take(progress.present + 1) {
        let start = traced_direction(canvas, turn) * ARC_RADIUS;
        if index == progress.present {
            sweep(canvas, turn, start, progress.fraction, Emphasis::Present);
        } else {
            sweep(canvas, turn, start, 1.0, Emphasis::Earlier);
        }
    }
    let turning_axis = progress.present_turn().factor.map(|factor| factor.axis);
    match progress.route {
        Route::ThreeTurns(EulerFrame::Extrinsic) => axes::of_world(canvas, turning_axis),
        Route::ThreeTurns(EulerFrame::Intrinsic) => axes::of_body(canvas, world_from_body, turning_axis),
        Route::OneTurn => {}
    }
}

/// Draws the pose's rotation axis, and an arc that shows its angle. The caller draws the model.
///
/// No starting orientation is drawn for the arc to begin at. The arc therefore goes round the end of the axis that is
/// nearer to the viewer, where the model does not hide it.
pub fn axis_and_angle(canvas: &mut Canvas<'_>) {
    let progress = canvas.state.single_turn();
    axis(canvas, &progress);
    let turn = progress.present_turn();
    let axis = DVec3::from(turn.axis);
    let to_viewer = DVec3::from(
        Axis::ALL.map(|each| canvas.nearness(canvas.in_world(each.vector().into())) - canvas.nearness(DVec3::ZERO)),
    );
    // Prefer the positive end, so that the arc does not flicker between the ends while the axis is parallel to the
    // screen.
    let end = if axis.dot(to_viewer) < -0.4 { -axis } else { axis };
    let middle = to_viewer.reject_from_normalized(axis).normalize_or(axis.any_orthonormal_vector());
    let spoke = DMat3::from_axis_angle(axis, -turn.angle.radians() / 2.0) * middle;
    sweep(canvas, turn, end * AXIS_ARC_HEIGHT + spoke * AXIS_ARC_RADIUS, 1.0, Emphasis::AxisArc);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Emphasis {
    Present,
    Earlier,
    /// The axis-angle arc. Its middle is in front of the model, so its label goes at its end.
    AxisArc,
}

fn is_small(canvas: &Canvas<'_>) -> bool {
    canvas.view.rect.size().min_elem() < SMALL_BELOW_SIDE
}

fn world_matrix(canvas: &Canvas<'_>, in_convention: Rotation) -> DMat3 {
    matrix(canvas.state.settings().scheme().to_opengl(in_convention))
}

fn colour(canvas: &Canvas<'_>, turn: Turn) -> Color32 {
    match turn.factor {
        Some(factor) => canvas.palette.axis(factor.axis),
        None => canvas.palette.track(0),
    }
}

/// Draws a ghost (a translucent model) at the start of each rotation so far. Skips any ghost that would coincide with
/// the model or with a later ghost.
fn ghosts(canvas: &mut Canvas<'_>, progress: &Progress) {
    let mut later = vec![progress.orientation()];
    for (index, &turn) in progress.turns.iter().enumerate().take(progress.present + 1).rev() {
        if later.iter().all(|other| other.angle_to(turn.from).degrees() > MERGED_DEG) {
            let opacity = if index == progress.present { PRESENT_GHOST_OPACITY } else { EARLIER_GHOST_OPACITY };
            canvas.model(world_matrix(canvas, turn.from), Tint::Afterimage(colour(canvas, turn), opacity));
            later.push(turn.from);
        }
    }
}

fn axis(canvas: &mut Canvas<'_>, progress: &Progress) {
    let turn = progress.present_turn();
    let name = match (progress.route, turn.factor) {
        (Route::ThreeTurns(EulerFrame::Extrinsic), Some(factor)) => format!("fixed {}", factor.axis.name()),
        (_, Some(factor)) => format!("its own {}", factor.axis.name()),
        // The identity has no axis.
        (_, None) if turn.angle == Angle::ZERO => return,
        (_, None) => "n".to_owned(),
    };
    let tip = canvas.in_world(turn.axis.into()) * AXIS_REACH;
    canvas.arrow(-tip, tip, 3.0, colour(canvas, turn), Occlusion::Faint);
    canvas.label(tip, &name, colour(canvas, turn));
}

/// Draws the labelled arc that the point `start` follows during the first `fraction` of the rotation `turn`.
fn sweep(canvas: &mut Canvas<'_>, turn: Turn, start: DVec3, fraction: f64, emphasis: Emphasis) {
    // A rotation by zero has no arc. It still gets a label while it is the current one of the three Euler rotations.
    let is_named_anyway = turn.factor.is_some() && emphasis == Emphasis::Present;
    if fraction == 0.0 || (turn.angle == Angle::ZERO && !is_named_anyway) {
        return;
    }
    let path = path(canvas, turn, start, fraction);
    let labelled = if emphasis == Emphasis::AxisArc { path[path.len() - 1] } else { path_middle(&path) };
    let hub = canvas.in_world(start.project_onto(turn.axis.into()));
    let colour = colour(canvas, turn);

    if emphasis != Emphasis::Earlier {
        let rim = path.iter().map(|&point| canvas.view.project(point)).collect();
        canvas.marks.push(Mark::Fan { hub: canvas.view.project(hub), rim, colour: colour.gamma_multiply(0.12) });
        canvas.line([path[0], hub, path[path.len() - 1]], 1.0, colour.gamma_multiply(0.7), Occlusion::Faint);
    }
    canvas.curved_arrow(path, if emphasis == Emphasis::Earlier { 1.6 } else { 3.0 }, colour);

    let settings = canvas.state.settings();
    let is_small = is_small(canvas);
    let text = match turn.factor {
        Some(_) if is_small && emphasis == Emphasis::Earlier => return,
        Some(factor) => {
            let listed = canvas.state.angles()[factor.listed];
            let angle = angle_text(listed * fraction, settings.unit);
            if is_small { angle } else { format!("{} {angle}", settings.scheme().names()[factor.listed]) }
        }
        None => format!("θ = {}", angle_text(turn.angle * fraction, settings.unit)),
    };
    canvas.label_towards(labelled, canvas.view.project(labelled) - canvas.view.project(hub), &text, colour);
}

/// The points that `start` passes through during the first `fraction` of the rotation `turn`.
fn path(canvas: &Canvas<'_>, turn: Turn, start: DVec3, fraction: f64) -> Vec<DVec3> {
    let axis = DVec3::from(turn.axis).normalize();
    arc(DVec3::ZERO, axis, start, turn.angle.radians() * fraction).map(|point| canvas.in_world(point)).collect()
}

fn path_middle(path: &[DVec3]) -> DVec3 {
    path[path.len() / 2].midpoint(path[(path.len() - 1) / 2])
}

/// Returns the direction whose path is drawn as the rotation's arc, as it points at the start of the rotation. This is
/// the model's forward direction or, if that is too near the rotation axis, its sideways or up direction.
fn traced_direction(canvas: &Canvas<'_>, turn: Turn) -> DVec3 {
    let [nose, top] = [canvas.placement.nose(), canvas.placement.top()];
    let body = canvas.state.convention().body();
    let candidates = [nose, nose.cross(top), top]
        .map(|in_opengl| DVec3::from(turn.from.apply(Frame::OPENGL.convert_vector(in_opengl.into(), body))));
    let is_clear = |direction: &DVec3| direction.dot(turn.axis.into()).abs() <= MAX_AXIS_COSINE;
    // At most one of three orthogonal directions can be too near the axis.
    candidates.into_iter().find(is_clear).unwrap_or(candidates[0])
}

/// Lists the three Euler rotations in the view's corner. Rotations that have not started yet are dimmed.
fn list_turns(canvas: &mut Canvas<'_>, progress: &Progress) {
    let settings = canvas.state.settings();
    canvas.corner_text(route_title(progress.route).to_owned(), canvas.palette.text);
    for (index, &turn) in progress.turns.iter().enumerate() {
        let Some(factor) = turn.factor else { continue };
        let mut text = format!("{} R{}({})", index + 1, factor.axis.name(), angle_text(turn.angle, settings.unit));
        if !is_small(canvas) {
            // If the convention measures an angle about a negative axis, the matrix factor's angle has the opposite
            // sign.
            let is_negated = matches!(settings.scheme().listing.directions()[factor.listed], Direction::Minus(_));
            let sign = if is_negated { '−' } else { ' ' };
            text = format!("{text:13}{sign}{}", settings.scheme().names()[factor.listed]);
        }
        canvas.corner_text(
            text,
            if index <= progress.present { colour(canvas, turn) } else { canvas.palette.faint_text },
        );
    }
}
