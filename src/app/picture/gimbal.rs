//! Draws the gimbal: a solid ring for each Euler angle, and the pivots that it swings on. Lengths are in model radii.

use egui::Color32;
use glam::DVec3;

use super::canvas::AXIS_REACH;
use super::{Canvas, angle_text, rings};
use crate::render::Occlusion;
use crate::state::{Control, Gimbal, Ring};

/// Distance from the centre to the fixed mounts that hold the outer ring's pivots.
const MOUNT_RADIUS: f64 = 1.132;

/// The radius of a pivot's pin, which joins a ring to the next one out.
const PIN_RADIUS: f64 = 0.014;

/// The radius and half the length of the bearing in which a pin turns.
const BEARING_RADIUS: f64 = 0.034;
const BEARING_REACH: f64 = 0.017;

pub fn draw(canvas: &mut Canvas<'_>) {
    let state = canvas.state;
    let scheme = state.settings().scheme();
    let gimbal = Gimbal::new(scheme, state.shown().angles);
    // Dragging under quaternion control has no gimbal lock, so the warning is shown only under Euler control.
    let nearness = if state.settings().control == Control::Euler { gimbal.nearness() as f32 } else { 0.0 };
    canvas.keep_labels_off_sphere(DVec3::ZERO, MOUNT_RADIUS);
    let mut holder = (MOUNT_RADIUS, canvas.palette.faint_text);
    for ring in gimbal.rings {
        let colour = rings::colour(canvas, ring);
        canvas.solid_ring(ring, colour);
        pivots(canvas, ring, colour, holder);
        holder = (ring.radius, colour);
    }
    if nearness > 0.0 {
        lock(canvas, gimbal, nearness);
    }
    for (ring, listed) in gimbal.rings.into_iter().zip(gimbal.listed) {
        let angle = angle_text(state.angles()[listed], state.settings().unit);
        rings::label(canvas, ring, &format!("{} {angle}", scheme.names()[listed]));
    }
}

/// Draws a ring's two pins, each in a bearing. `holder` is the radius and the colour of what carries the bearings.
fn pivots(canvas: &mut Canvas<'_>, ring: Ring, colour: Color32, holder: (f64, Color32)) {
    let (holder_radius, holder_colour) = holder;
    for end in [ring.axis, -ring.axis] {
        let along = |radius: f64| end * radius;
        canvas.cylinder(along(ring.radius), along(holder_radius + 1.6 * BEARING_REACH), PIN_RADIUS, colour);
        canvas.cylinder(
            along(ring.radius - BEARING_REACH),
            along(ring.radius + BEARING_REACH),
            0.75 * BEARING_RADIUS,
            colour,
        );
        canvas.cylinder(
            along(holder_radius - BEARING_REACH),
            along(holder_radius + BEARING_REACH),
            BEARING_RADIUS,
            holder_colour,
        );
    }
}

/// Near gimbal lock, draws the two axes that are lining up, and the axis about which no angle can rotate.
fn lock(canvas: &mut Canvas<'_>, gimbal: Gimbal, nearness: f32) {
    let [outer, _, inner] = gimbal.rings;
    let opacity = 0.4 + 0.6 * nearness;
    let warning = canvas.palette.warning.gamma_multiply(opacity);
    for ring in [outer, inner] {
        canvas.line([-ring.axis * ring.radius, ring.axis * ring.radius], 3.0, warning, Occlusion::Faint);
    }
    let end = gimbal.lost_axis() * AXIS_REACH;
    canvas.dashes(-end, end, 2.5, canvas.palette.text.gamma_multiply(opacity));
    let nearer = |end: DVec3| if canvas.nearness(end) < canvas.nearness(-end) { -end } else { end };
    let [lost_end, shared_end] = [end, outer.axis * MOUNT_RADIUS].map(nearer);
    let is_locked = gimbal.looks_locked();
    canvas.label(lost_end, if is_locked { "lost axis" } else { "nearly lost" }, canvas.palette.text);
    if is_locked {
        canvas.label(shared_end, "shared axis", canvas.palette.warning);
    }
}
