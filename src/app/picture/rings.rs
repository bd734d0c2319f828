//! Draws the rotate gizmo, and what it shares with the gimbal: the rings' colours and labels, and the wedge of a
//! constrained drag.
//!
//! The gizmo and the wedge are 2D marks. They are never hidden by the model, and hovering never redraws it.

use std::f64::consts::TAU;

use egui::{Color32, Pos2};
use glam::{DMat3, DVec3};
use trackball_io::text::figures::fixed;
use trackball_rotation::{Angle, AngleUnit};

use super::Canvas;
use super::canvas::arc;
use crate::render::Mark;
use crate::state::{Constraint, Ring, Space, Sweep, Theme};

/// Line widths in screen points.
const WIDTH: f32 = 3.0;
const VIEW_RING_WIDTH: f32 = 1.6;
const LIT_WIDTH: f32 = 5.5;

/// The wedge is filled for at most this many whole turns. More would only hide the model.
const MAX_FILLED_TURNS: f64 = 2.0;
const WEDGE_OPACITY: f32 = 0.24;

/// Ticks that would be closer than this are thinned out.
const MIN_TICK_DEG: f64 = 4.0;

/// A tick's length and a quarter turn's, as fractions of the ring's radius.
const TICK_LENGTH: f64 = 0.04;
const QUARTER_TICK_LENGTH: f64 = 0.09;

fn is_lit(canvas: &Canvas<'_>, ring: Ring) -> bool {
    match canvas.state.workspace().sweep() {
        Some(sweep) => sweep.ring.constraint == ring.constraint,
        None => canvas.state.pointer().hovered_ring() == Some(ring.constraint),
    }
}

fn axis_colour(canvas: &Canvas<'_>, constraint: Constraint) -> Color32 {
    match constraint {
        Constraint::EulerAngle(listed) => {
            canvas.palette.axis(canvas.state.settings().scheme().listing.directions()[listed].axis())
        }
        Constraint::Axis(axis, _) => canvas.palette.axis(axis),
        Constraint::View => canvas.palette.faint_text,
    }
}

/// The colour of a ring's axis, which lights up under the pointer.
pub fn colour(canvas: &Canvas<'_>, ring: Ring) -> Color32 {
    let colour = axis_colour(canvas, ring.constraint);
    match canvas.state.settings().theme {
        _ if !is_lit(canvas, ring) => colour,
        Theme::Dark => colour.lerp_to_gamma(Color32::WHITE, 0.5),
        Theme::Light => colour.lerp_to_gamma(Color32::WHITE, 0.25),
    }
}

/// Labels a ring where it touches the outline of its sphere, on the side that has more room.
pub fn label(canvas: &mut Canvas<'_>, ring: Ring, text: &str) {
    let right = canvas.view_projection.view_from_world.matrix3.row(0);
    let up = canvas.view_projection.view_from_world.matrix3.row(1);
    let widest = ring.normal.cross(canvas.view_projection.towards_eye()).normalize_or((right + up).normalize());
    // The toolbar is on the right. A ring that is widest from top to bottom is labelled at the top.
    let end = if widest.dot(up * 0.3 - right) < 0.0 { -widest } else { widest };
    let at = canvas.view.project(ring.centre + end * ring.radius);
    let colour = axis_colour(canvas, ring.constraint);
    canvas.try_label(at, at - canvas.view.project(ring.centre), text, colour);
}

pub fn gizmo(canvas: &mut Canvas<'_>) {
    let state = canvas.state;
    // The wedge takes the gizmo's place during a constrained drag.
    if state.workspace().sweep().is_some() {
        return;
    }
    let mut gizmo = state.gizmo();
    gizmo.orientation = state.shown().orientation;
    gizmo.view_projection = canvas.view_projection;
    let rings = gizmo.rings(state.settings().space);
    for ring in rings {
        canvas.keep_labels_off_sphere(ring.centre, ring.radius);
        let width = match ring.constraint {
            _ if is_lit(canvas, ring) => LIT_WIDTH,
            Constraint::View => VIEW_RING_WIDTH,
            _ => WIDTH,
        };
        let points = Vec::from_iter(ring.points());
        for run in points.split(|&point| !ring.is_in_front(point, gizmo.view_projection)) {
            curve(canvas, run.iter().copied(), width, colour(canvas, ring));
        }
    }
    for ring in rings {
        if let Constraint::Axis(axis, _) = ring.constraint {
            label(canvas, ring, axis.name());
        }
    }
}

/// Draws a constrained drag: its axis, a dial with ticks at the snap steps, a wedge from the start, and the angle.
pub fn wedge(canvas: &mut Canvas<'_>, sweep: Sweep<'_>) {
    let Sweep { ring, arm, angle, .. } = sweep;
    let colour = axis_colour(canvas, ring.constraint);
    let on_dial = |angle: Angle, fraction: f64| {
        ring.centre + DMat3::from_axis_angle(ring.axis, angle.radians()) * arm * ring.radius * fraction
    };
    let start = on_dial(Angle::ZERO, 1.0);
    let hub = canvas.view.project(ring.centre);
    let turns = angle.radians() / TAU;
    let filled_rad = TAU * (turns.trunc().clamp(-MAX_FILLED_TURNS, MAX_FILLED_TURNS) + turns.fract());
    let rim = projected(canvas, arc(ring.centre, ring.axis, start, filled_rad));
    canvas.marks.push(Mark::Fan { hub, rim, colour: colour.gamma_multiply(WEDGE_OPACITY) });
    curve(canvas, arc(ring.centre, ring.axis, start, TAU), 1.5, colour);
    curve(canvas, arc(ring.centre, ring.axis, start, filled_rad), WIDTH, colour);

    let step_deg = sweep.snap_step.degrees() * (MIN_TICK_DEG / sweep.snap_step.degrees()).ceil();
    // The ticks cover the turn that the pointer is in, since a step need not divide 360°.
    let nearest_tick = ((angle - sweep.first_tick).degrees() / step_deg).round();
    let each_way = (180.0 / step_deg) as i32;
    for tick in -each_way..=each_way {
        let tick_deg = (nearest_tick + f64::from(tick)) * step_deg;
        let length = if tick_deg % 90.0 == 0.0 { QUARTER_TICK_LENGTH } else { TICK_LENGTH };
        let at = sweep.first_tick + Angle::from_degrees(tick_deg);
        curve(canvas, [on_dial(at, 1.0 - length), on_dial(at, 1.0)], 1.2, colour);
    }

    let end = on_dial(angle, 1.0);
    curve(canvas, [ring.centre, start], 1.2, colour);
    curve(canvas, [ring.centre, end], 2.0, colour);
    canvas.marks.push(Mark::Disc { centre: canvas.view.project(end), radius: 4.5, colour });
    let reach = ring.axis * ring.radius * 1.15;
    canvas.dashes(ring.centre - reach, ring.centre + reach, 2.0, colour);
    canvas.keep_labels_off_sphere(ring.centre, ring.radius);
    let text = sweep_text(canvas, sweep);
    canvas.heads_up(text, colour);
}

/// The live angle of a constrained drag, such as `local x  30.0°`.
fn sweep_text(canvas: &Canvas<'_>, sweep: Sweep<'_>) -> String {
    let settings = canvas.state.settings();
    let name = match sweep.ring.constraint {
        Constraint::EulerAngle(listed) => format!("{} by", settings.scheme().names()[listed]),
        Constraint::Axis(axis, Space::World) => format!("world {}", axis.name()),
        Constraint::Axis(axis, Space::Body) => format!("local {}", axis.name()),
        Constraint::View => "view axis".to_owned(),
    };
    let (decimals, unit_sign) = match settings.unit {
        AngleUnit::Degrees => (2, "°"),
        AngleUnit::Radians => (4, " rad"),
    };
    if sweep.typed.is_empty() {
        let value = fixed(sweep.angle.in_unit(settings.unit), decimals, 0);
        let sign = if value.starts_with('-') { "" } else { "+" };
        format!("{name} {:>7}{unit_sign}", format!("{sign}{value}"))
    } else {
        format!("{name} {}_{unit_sign}", sweep.typed)
    }
}

fn projected(canvas: &Canvas<'_>, points: impl IntoIterator<Item = DVec3>) -> Vec<Pos2> {
    points.into_iter().map(|point| canvas.view.project(point)).collect()
}

fn curve(canvas: &mut Canvas<'_>, points: impl IntoIterator<Item = DVec3>, width: f32, colour: Color32) {
    let points = projected(canvas, points);
    if points.len() > 1 {
        canvas.marks.push(Mark::Trace { points, width, colour });
    }
}
