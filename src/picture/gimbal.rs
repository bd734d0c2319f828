//! The three rings of the Euler angles, with their axles and pivots. Lengths are in model radii.
//!
//! They are slender lines, and see-through before the model, because a ring that is seen edge-on runs right across that.

use std::f64::consts::TAU;

use egui::{Align2, Color32, vec2};
use glam::DVec3;

use super::canvas::{AXIS_REACH, arc};
use super::{Canvas, angle_text};
use crate::render::Occlusion;
use crate::state::{Control, Gimbal, Grip, Ring};

/// The outer ring's axle is held this far from the centre.
const MOUNT_RADIUS: f64 = 1.125;

/// A pivot reaches this far to either side of the ring that holds it.
const PIVOT_REACH: f64 = 0.028;

/// The widths of a ring, of one that is pointed at, of its glow near the lock, and of a pivot, in points.
const RING_WIDTH: f32 = 2.2;
const HELD_RING_WIDTH: f32 = 4.5;
const GLOW_WIDTH: f32 = 11.0;
const PIVOT_WIDTH: f32 = 6.5;

/// Each ring has its name towards another corner of the screen, so that the three do not meet. The outermost comes first.
const NAME_SIDES: [DVec3; 3] = [DVec3::new(0.8, 0.6, 0.0), DVec3::new(-0.5, -0.87, 0.0), DVec3::new(-0.94, 0.34, 0.0)];

/// The arrowhead begins this far round the ring from the name, and is this long.
const ARROW_FROM_RAD: f64 = 0.3;
const ARROW_RAD: f64 = 0.08;

pub fn draw(canvas: &mut Canvas<'_>) {
    let state = canvas.state;
    let gimbal = Gimbal::new(state.settings().scheme(), state.shown().angles);
    // Under quaternion control nothing is lost at the lock, so nothing warns of it.
    let nearness = if state.settings().control == Control::Euler { gimbal.nearness() as f32 } else { 0.0 };
    let pointed_at = match state.pointer().grip() {
        Some(Grip::Ring(listed)) => Some(listed),
        _ => state.pointer().hovered_ring(),
    };
    let mut bearing_radius = MOUNT_RADIUS;
    for (depth, ring) in gimbal.rings.into_iter().enumerate() {
        // The outer and the inner ring are the two that line up at the lock.
        let is_middle = depth == 1;
        if nearness > 0.0 && !is_middle {
            circle(canvas, ring, GLOW_WIDTH, canvas.palette.axis(ring.colour).gamma_multiply(0.1 + 0.25 * nearness));
        }
        let width = if pointed_at == Some(ring.listed) { HELD_RING_WIDTH } else { RING_WIDTH };
        circle(canvas, ring, width, canvas.palette.axis(ring.colour));
        axle(canvas, ring, bearing_radius);
        arrow_and_name(canvas, ring, NAME_SIDES[depth]);
        bearing_radius = ring.radius;
    }
    if nearness > 0.0 {
        lost_axis(canvas, gimbal);
    }
}

fn circle(canvas: &mut Canvas<'_>, ring: Ring, width: f32, colour: Color32) {
    canvas.line(arc(DVec3::ZERO, ring.axis, ring.point(0.0), TAU), width, colour, Occlusion::Veiled);
}

/// The axle runs through the centre, to a pivot at each end in the ring outside.
fn axle(canvas: &mut Canvas<'_>, ring: Ring, bearing_radius: f64) {
    let colour = canvas.palette.axis(ring.colour);
    let bearing = ring.axis * bearing_radius;
    canvas.line([-bearing, bearing], 1.0, colour.gamma_multiply(0.5), Occlusion::Veiled);
    for end in [ring.axis, -ring.axis] {
        let pivot = [bearing_radius - PIVOT_REACH, bearing_radius + PIVOT_REACH].map(|radius| end * radius);
        canvas.line(pivot, PIVOT_WIDTH, colour, Occlusion::Veiled);
    }
}

/// The name is where the ring reaches furthest to one side, which is clear of the model. An arrowhead beside it shows which
/// way the angle grows.
fn arrow_and_name(canvas: &mut Canvas<'_>, ring: Ring, side_in_view: DVec3) {
    let colour = canvas.palette.axis(ring.colour);
    let side = canvas.view_projection.view_from_world.matrix3.transpose() * side_in_view;
    let name_rad = side.dot(ring.axis.cross(ring.spoke)).atan2(side.dot(ring.spoke));
    let arrow_rad = name_rad + ARROW_FROM_RAD;
    canvas.cone(ring.point(arrow_rad), ring.point(arrow_rad + ARROW_RAD), 0.024, colour);
    let side_points = vec2(side_in_view.x as f32, -side_in_view.y as f32) * canvas.view.points_per_unit as f32;
    let name =
        format!("{} {}", ring.name, angle_text(canvas.state.angles()[ring.listed], canvas.state.settings().unit));
    // It stands outside all the rings, which may lie in one plane.
    canvas.label_towards(ring.point(name_rad) * MOUNT_RADIUS / ring.radius, side_points, &name, colour);
}

fn lost_axis(canvas: &mut Canvas<'_>, gimbal: Gimbal) {
    let end = gimbal.lost_axis() * AXIS_REACH;
    canvas.dashes(-end, end, 2.5, canvas.palette.text.gamma_multiply(0.45 + 0.55 * gimbal.nearness() as f32));
    let upper_end =
        if canvas.view_projection.project(end).y < canvas.view_projection.project(-end).y { -end } else { end };
    let name = if gimbal.looks_locked() { "lost axis" } else { "nearly lost" };
    let at = canvas.view.project(upper_end * 0.68) + vec2(12.0, 0.0);
    canvas.text(at, Align2::LEFT_CENTER, name, 15.0, canvas.palette.text);
}
