//! The three rings of the Euler angles, with their axles and pivots. Lengths are in model radii.

use std::f64::consts::{PI, TAU};

use egui::{Align2, Color32, vec2};
use glam::DVec3;

use super::Canvas;
use super::canvas::{AXIS_REACH, arc};
use crate::render::Occlusion;
use crate::state::{Gimbal, Grip, Ring};

/// The outer ring's axle is held this far from the centre.
const MOUNT_RADIUS: f64 = 1.2;

pub fn draw(canvas: &mut Canvas<'_>) {
    let gimbal = canvas.state.gimbal();
    let nearness = gimbal.nearness() as f32;
    let pointer = canvas.state.pointer();
    let pointed_at = match pointer.grip() {
        Some(Grip::Ring(listed)) => Some(listed),
        _ => pointer.hovered_ring(),
    };
    let mut bearing_radius = MOUNT_RADIUS;
    for (depth, ring) in gimbal.rings.into_iter().enumerate() {
        let colour = canvas.palette.axis(ring.colour);
        if pointed_at == Some(ring.listed) {
            canvas.ring(ring.axis, ring.radius, 2.2, colour.lerp_to_gamma(Color32::WHITE, 0.45));
        } else {
            canvas.ring(ring.axis, ring.radius, 1.4, colour);
        }
        // The outer and the inner ring are the two that line up at the lock.
        let is_middle = depth == 1;
        if nearness > 0.0 && !is_middle {
            glow(canvas, ring, nearness);
        }
        axle(canvas, ring, bearing_radius);
        // Each ring has its arrow further round than the one before, so that the three do not meet.
        arrow_and_name(canvas, ring, 0.55 + 0.5 * depth as f64);
        bearing_radius = ring.radius;
    }
    if nearness > 0.0 {
        lost_axis(canvas, gimbal);
    }
}

/// A ring near the lock glows, and so keeps its own colour.
fn glow(canvas: &mut Canvas<'_>, ring: Ring, nearness: f32) {
    let colour = canvas.palette.warning.gamma_multiply(0.25 + 0.55 * nearness);
    let width = (0.06 * canvas.view.points_per_unit as f32).min(24.0);
    canvas.line(arc(DVec3::ZERO, ring.axis, ring.point(0.0), TAU), width, colour, Occlusion::Hidden);
}

/// The axle runs through the centre, to a pivot at each end in the ring outside.
fn axle(canvas: &mut Canvas<'_>, ring: Ring, bearing_radius: f64) {
    let colour = canvas.palette.axis(ring.colour);
    let bearing = ring.axis * bearing_radius;
    canvas.line([-bearing, bearing], 1.5, colour.gamma_multiply(0.85), Occlusion::Hidden);
    for end in [ring.axis, -ring.axis] {
        canvas.rod(end * (bearing_radius - 0.085), end * (bearing_radius + 0.045), 0.028, colour);
    }
}

/// An arrowhead shows which way the angle grows. The name goes beside it or opposite, wherever it is better seen.
fn arrow_and_name(canvas: &mut Canvas<'_>, ring: Ring, around_rad: f64) {
    let colour = canvas.palette.axis(ring.colour);
    canvas.cone(ring.point(around_rad), ring.point(around_rad + 0.11), 0.04, colour);
    let prominence = |around_rad: f64| {
        let point = ring.point(around_rad);
        canvas.lens.project(point).distance(canvas.lens.project(DVec3::ZERO)) + 0.3 * canvas.nearness(point)
    };
    let opposite_rad = around_rad + PI;
    let name_rad = if prominence(around_rad) > prominence(opposite_rad) { around_rad } else { opposite_rad };
    canvas.label(ring.point(name_rad - 0.12), ring.name, colour);
}

fn lost_axis(canvas: &mut Canvas<'_>, gimbal: Gimbal) {
    let end = gimbal.lost_axis() * AXIS_REACH;
    canvas.dashes(-end, end, 3.0, canvas.palette.text.gamma_multiply(0.45 + 0.55 * gimbal.nearness() as f32));
    let upper_end = if canvas.lens.project(end).y < canvas.lens.project(-end).y { -end } else { end };
    let name = if gimbal.looks_locked() { "lost axis" } else { "nearly lost" };
    let at = canvas.view.project(upper_end * 0.68) + vec2(12.0, 0.0);
    canvas.text(at, Align2::LEFT_CENTER, name, 15.0, canvas.palette.text);
}
