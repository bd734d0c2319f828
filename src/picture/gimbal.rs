//! The three rings of the Euler angles, with their axles and pivots. Lengths are in model radii.

use std::f64::consts::{PI, TAU};

use egui::{Align2, Color32, vec2};
use glam::DVec3;

use super::Stage;
use super::stage::{AXIS_REACH, arc};
use crate::render::Occlusion;
use crate::state::{Gimbal, Grip, Ring};

/// The outer ring's axle is held this far from the centre.
const MOUNT_RADIUS: f64 = 1.2;

pub fn draw(stage: &mut Stage<'_>) {
    let gimbal = stage.state.gimbal();
    let nearness = gimbal.nearness() as f32;
    let pointer = stage.state.pointer();
    let pointed_at = match pointer.grip() {
        Some(Grip::Ring(listed)) => Some(listed),
        _ => pointer.hovered_ring(),
    };
    let mut bearing_radius = MOUNT_RADIUS;
    for (depth, ring) in gimbal.rings.into_iter().enumerate() {
        let colour = stage.palette.axis(ring.colour);
        if pointed_at == Some(ring.listed) {
            stage.ring(ring.axis, ring.radius, 2.2, colour.lerp_to_gamma(Color32::WHITE, 0.45));
        } else {
            stage.ring(ring.axis, ring.radius, 1.4, colour);
        }
        // The outer and the inner ring are the two that line up at the lock.
        let is_middle = depth == 1;
        if nearness > 0.0 && !is_middle {
            glow(stage, ring, nearness);
        }
        axle(stage, ring, bearing_radius);
        // Each ring has its arrow further round than the one before, so that the three do not meet.
        arrow_and_name(stage, ring, 0.55 + 0.5 * depth as f64);
        bearing_radius = ring.radius;
    }
    if nearness > 0.0 {
        lost_axis(stage, gimbal);
    }
}

/// A ring near the lock glows, and so keeps its own colour.
fn glow(stage: &mut Stage<'_>, ring: Ring, nearness: f32) {
    let colour = stage.palette.warning.gamma_multiply(0.25 + 0.55 * nearness);
    let width = (0.06 * stage.view.points_per_unit as f32).min(24.0);
    stage.line(arc(DVec3::ZERO, ring.axis, ring.point(0.0), TAU), width, colour, Occlusion::Hidden);
}

/// The axle runs through the centre, to a pivot at each end in the ring outside.
fn axle(stage: &mut Stage<'_>, ring: Ring, bearing_radius: f64) {
    let colour = stage.palette.axis(ring.colour);
    let bearing = ring.axis * bearing_radius;
    stage.line([-bearing, bearing], 1.5, colour.gamma_multiply(0.85), Occlusion::Hidden);
    for end in [ring.axis, -ring.axis] {
        stage.rod(end * (bearing_radius - 0.085), end * (bearing_radius + 0.045), 0.028, colour);
    }
}

/// An arrowhead shows which way the angle grows. The name goes beside it or opposite, wherever it is better seen.
fn arrow_and_name(stage: &mut Stage<'_>, ring: Ring, around_rad: f64) {
    let colour = stage.palette.axis(ring.colour);
    stage.cone(ring.point(around_rad), ring.point(around_rad + 0.11), 0.04, colour);
    let prominence = |around_rad: f64| {
        let point = ring.point(around_rad);
        stage.lens.project(point).distance(stage.lens.project(DVec3::ZERO)) + 0.3 * stage.nearness(point)
    };
    let opposite_rad = around_rad + PI;
    let name_rad = if prominence(around_rad) > prominence(opposite_rad) { around_rad } else { opposite_rad };
    stage.label(ring.point(name_rad - 0.12), ring.name, colour);
}

fn lost_axis(stage: &mut Stage<'_>, gimbal: Gimbal) {
    let end = gimbal.lost_axis() * AXIS_REACH;
    stage.dashes(-end, end, 3.0, stage.palette.text.gamma_multiply(0.45 + 0.55 * gimbal.nearness() as f32));
    let upper_end = if stage.lens.project(end).y < stage.lens.project(-end).y { -end } else { end };
    let name = if gimbal.looks_locked() { "lost axis" } else { "nearly lost" };
    let at = stage.view.project(upper_end * 0.68) + vec2(12.0, 0.0);
    stage.text(at, Align2::LEFT_CENTER, name, 15.0, stage.palette.text);
}
