//! What some lessons draw to make their point.

use std::f64::consts::TAU;

use egui::{Align2, vec2};
use glam::{DMat3, DVec3};
use trackball_viewer::rotation::Axis;

use super::Canvas;
use super::canvas::arc;
use crate::render::Occlusion;
use crate::state::Example;
use crate::text::figures::fixed;

/// The double cover's keys make a quarter turn each second.
const DOUBLE_COVER_DEG_PER_S: f64 = 90.0;

/// The lengths of the carried vector, and of the complex plane's unit, in model radii.
const VECTOR_LENGTH: f64 = 0.98;
const UNIT_LENGTH: f64 = 1.12;

pub fn draw(canvas: &mut Canvas<'_>, world_from_body: DMat3) {
    match canvas.state.timeline().example() {
        Some(Example::ActivePassive) => carried_vector(canvas, world_from_body),
        Some(Example::Complex) => complex_plane(canvas),
        Some(Example::DoubleCover) if canvas.state.is_on_timeline() => half_angle(canvas),
        Some(Example::OrderMatters) => world_axes(canvas),
        _ => {}
    }
}

fn half_angle(canvas: &mut Canvas<'_>) {
    let turned_deg = DOUBLE_COVER_DEG_PER_S * canvas.state.timeline().cursor_s();
    let [w, ..] = canvas.state.orientation().wxyz();
    let text = format!("turned {}°   w = cos(angle/2) = {}", fixed(turned_deg, 0, 3), fixed(w, 3, 6));
    canvas.figures(text, canvas.palette.text);
}

fn world_axes(canvas: &mut Canvas<'_>) {
    for axis in Axis::ALL {
        let tip = DVec3::from(axis.vector()) * 1.15;
        let colour = canvas.palette.axis(axis);
        canvas.arrow(DVec3::ZERO, tip, 1.2, colour, Occlusion::Hidden);
        canvas.label(tip, axis.name(), colour);
    }
}

/// The vector that began along x, and the arc that it has swept about (1, 1, 1).
fn carried_vector(canvas: &mut Canvas<'_>, world_from_body: DMat3) {
    let axis = DVec3::ONE.normalize();
    let start = DVec3::X * VECTOR_LENGTH;
    let now = world_from_body * start;
    let from = start.reject_from_normalized(axis);
    let to = now.reject_from_normalized(axis);
    let swept_rad = from.cross(to).dot(axis).atan2(from.dot(to));
    let colour = canvas.palette.warning;

    world_axes(canvas);
    canvas.dashes(axis * -0.4, axis * 1.9, 1.5, canvas.palette.faint_text);
    canvas.label(axis * 1.9, "(1, 1, 1)", canvas.palette.faint_text);
    canvas.line(arc(start - from, axis, start, swept_rad), 2.0, colour, Occlusion::Faint);
    canvas.arrow(DVec3::ZERO, now, 4.0, colour, Occlusion::Faint);

    let text = format!("x goes to ({})", (now / VECTOR_LENGTH).to_array().map(|value| fixed(value, 2, 0)).join(", "));
    let at = canvas.view.rect.center() + vec2(0.0, canvas.view.rect.size().min_elem() / 2.0 - 8.0);
    canvas.text(at, Align2::CENTER_BOTTOM, text, 16.0, colour);
}

/// The unit circle, with q at half the angle and q² at the whole.
fn complex_plane(canvas: &mut Canvas<'_>) {
    let [w, _, _, z] = canvas.state.readout().wxyz();
    let half_rad = z.atan2(w).rem_euclid(TAU);
    let world = canvas.state.convention().world();
    let [one, k, normal] = Axis::ALL.map(|axis| DVec3::from(world.vector_to_opengl(axis.vector())));
    let faint = canvas.palette.faint_text;

    canvas.line(arc(DVec3::ZERO, normal, one * UNIT_LENGTH, TAU), 1.0, faint.gamma_multiply(0.6), Occlusion::Faint);
    for (end, name) in [(one * UNIT_LENGTH, "1"), (k * UNIT_LENGTH, "k")] {
        canvas.line([-end, end], 1.0, faint.gamma_multiply(0.5), Occlusion::Faint);
        canvas.label(end, name, faint);
    }
    for (power, name, colour) in [(1.0, "q", canvas.palette.track(0)), (2.0, "q²", canvas.palette.warning)] {
        let angle_rad = half_rad * power;
        let (sin, cos) = angle_rad.sin_cos();
        let tip = (one * cos + k * sin) * UNIT_LENGTH;
        canvas.arrow(DVec3::ZERO, tip, 3.0, colour, Occlusion::Faint);
        canvas.line(arc(DVec3::ZERO, normal, one * (0.9 + 0.06 * power), angle_rad), 2.0, colour, Occlusion::Faint);
        canvas.label(tip, name, colour);

        let real = fixed(cos, 3, 6);
        let sign = if fixed(sin, 3, 0).starts_with('-') { '−' } else { '+' };
        let imaginary = fixed(sin.abs(), 3, 5);
        let degrees = fixed(angle_rad.to_degrees(), 0, 3);
        canvas.figures(format!("{name:2} = {real} {sign} {imaginary} k  at {degrees}°"), colour);
    }
}
