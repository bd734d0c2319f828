//! Draws the compared interpolation methods, as translucent ghosts in one view or in views side by side. Each method
//! can have a trail, which is the path of the model's nose.

use std::f64::consts::TAU;

use egui::{Align2, Rect, vec2};
use glam::DVec3;
use trackball_io::text::figures::fixed;
use trackball_rotation::Method;

use super::canvas::arc;
use super::{Canvas, axes, lessons};
use crate::render::{Mark, Occlusion, Tint};
use crate::state::{Example, Span, Track, TrackPoint};

/// Radius of the sphere on which the first trail (the path of the model's nose) is drawn, in model radii.
const TRAIL_RADIUS: f64 = 1.05;

/// Each further trail is drawn on a sphere whose radius is larger by this much, in model radii.
const TRAIL_SPACING: f64 = 0.022;

/// Dots divide each trail into this many equal time intervals, so their spacing shows the speed.
const TIME_PARTS: u8 = 16;

/// A trail's dot is dimmed if it is more than this many model radii behind the model's centre.
const BEHIND_DEPTH: f64 = 0.3;

/// Keyframes are circled on the trail only if there are at most this many. More circles would hide the trail.
const MAX_CIRCLED_KEYS: usize = 24;

/// A trail reaches this far each way from the time cursor, in laps of its sphere. Any more would hide the model.
const MAX_TRAIL_LAPS: f64 = 4.0;

/// Divides an area into `count` cells, choosing the grid with the largest cells.
pub fn cells(area: Rect, count: usize) -> Vec<Rect> {
    let size_with = |columns: usize| area.size() / vec2(columns as f32, count.div_ceil(columns) as f32);
    let columns = (1..=count).max_by(|&a, &b| size_with(a).min_elem().total_cmp(&size_with(b).min_elem())).unwrap_or(1);
    let size = size_with(columns).floor();
    let corner = |index: usize| area.min + size * vec2((index % columns) as f32, (index / columns) as f32);
    (0..count).map(|index| Rect::from_min_size(corner(index), size)).collect()
}

/// Draws the motion that the interpolation method at `index` produces, in a view of its own.
pub fn alone(canvas: &mut Canvas<'_>, index: usize) {
    let timeline = canvas.state.timeline();
    let track = &timeline.tracks()[index];
    let world_from_body = track.matrix_at(timeline.cursor_s());
    canvas.model(world_from_body, Tint::Own);
    if timeline.settings().show_trails {
        sphere(canvas);
        trail(canvas, track, 0);
    } else if canvas.state.settings().show_axes && matches!(timeline.example(), None | Some(Example::MatrixBlend)) {
        axes::body(canvas, world_from_body);
    }
    lessons::draw(canvas, world_from_body);
    let rect = canvas.view.rect;
    let corner = rect.left_top() + vec2(16.0, 4.0);
    canvas.text(corner, Align2::LEFT_TOP, title(track, timeline.cursor_s()), 16.0, canvas.palette.track(track.colour));
    if index == 0 {
        canvas.text(corner + vec2(0.0, 20.0), Align2::LEFT_TOP, "in the readouts", 12.0, canvas.palette.faint_text);
    }
}

/// Draws every interpolation method in one view. The first method gets no ghost (translucent model), because the solid
/// model shows it while the pose follows the timeline.
pub fn together(canvas: &mut Canvas<'_>) {
    let timeline = canvas.state.timeline();
    let tracks = timeline.tracks();
    if canvas.state.document().keys.len() < 2 || tracks.is_empty() {
        return;
    }
    let shows_trails = timeline.settings().show_trails;
    if shows_trails {
        sphere(canvas);
    }
    for (index, track) in tracks.iter().enumerate() {
        let colour = canvas.palette.track(track.colour);
        if index > 0 {
            canvas.ghost(track.matrix_at(timeline.cursor_s()), colour);
        }
        if shows_trails {
            trail(canvas, track, index);
        }
        if tracks.len() > 1 || track.method == Method::Matrix {
            let is_read_out = index == 0 && tracks.len() > 1 && canvas.state.workspace().is_on_timeline();
            let note = if is_read_out { ", in the readouts" } else { "" };
            canvas.corner_text(title(track, timeline.cursor_s()) + note, colour);
        }
    }
}

fn title(track: &Track, time_s: f64) -> String {
    match track.method {
        Method::Matrix => format!("{}, det {}", track.label, fixed(track.sample(time_s).determinant(), 3, 5)),
        _ => track.label.clone(),
    }
}

/// Draws three faint great circles, to show that the trails lie on a sphere.
fn sphere(canvas: &mut Canvas<'_>) {
    let colour = canvas.palette.faint_text.gamma_multiply(0.2);
    for (axis, start) in [(DVec3::X, DVec3::Y), (DVec3::Y, DVec3::Z), (DVec3::Z, DVec3::X)] {
        canvas.line(arc(DVec3::ZERO, axis, start * TRAIL_RADIUS, TAU), 1.0, colour, Occlusion::Hidden);
    }
}

/// The part of a track that its trail shows: all of it, unless that is longer than [`MAX_TRAIL_LAPS`] each way.
fn near_cursor(track: &Track, cursor_s: f64, nose_in_body: DVec3) -> &[TrackPoint] {
    let mut distances = vec![0.0];
    for [from, to] in track.points.array_windows() {
        let step = (from.world_from_body * nose_in_body).distance(to.world_from_body * nose_in_body);
        distances.push(distances[distances.len() - 1] + step);
    }
    let reach = MAX_TRAIL_LAPS * TAU * nose_in_body.length();
    let total = distances[distances.len() - 1];
    let cursor = track.points.partition_point(|point| point.time_s < cursor_s).min(distances.len() - 1);
    let start = (distances[cursor] - reach).min(total - 2.0 * reach);
    let end = start.max(0.0) + 2.0 * reach;
    let [first, after_last] = [start, end].map(|limit| distances.partition_point(|&distance| distance < limit));
    &track.points[first..after_last.min(track.points.len())]
}

/// Draws the path of the model's nose under one interpolation method. `layer` increases the radius slightly, so that
/// methods with the same path can be told apart.
fn trail(canvas: &mut Canvas<'_>, track: &Track, layer: usize) {
    let keys = &canvas.state.document().keys;
    let colour = canvas.palette.track(track.colour);
    let radius = TRAIL_RADIUS + TRAIL_SPACING * layer as f64;
    let nose_in_body = canvas.placement.nose() * radius;
    let nose = |time_s: f64| track.matrix_at(time_s) * nose_in_body;

    let shown = near_cursor(track, canvas.state.timeline().cursor_s(), nose_in_body);
    let [Some(first), Some(last)] = [shown.first(), shown.last()] else { return };
    let span = Span { start_s: first.time_s, end_s: last.time_s };
    canvas.line(shown.iter().map(|point| point.world_from_body * nose_in_body), 2.0, colour, Occlusion::Faint);
    // 2D discs are much cheaper than lit spheres for a software renderer, and just as easy to see.
    for part in 0..=TIME_PARTS {
        let at = nose(span.time_at(f64::from(part) / f64::from(TIME_PARTS)));
        let opacity = if canvas.nearness(at) < -BEHIND_DEPTH { 0.55 } else { 1.0 };
        let centre = canvas.view.project(at);
        if canvas.view.rect.contains(centre) {
            canvas.marks.push(Mark::Disc { centre, radius: 3.4, colour: colour.gamma_multiply(opacity) });
        }
    }
    if layer == 0 && keys.len() <= MAX_CIRCLED_KEYS {
        for key in keys.iter() {
            let centre = canvas.view.project(nose(key.time));
            if canvas.view.rect.contains(centre) {
                canvas.marks.push(Mark::Circle { centre, radius: 6.5, colour: canvas.palette.text });
            }
        }
    }
    canvas.bead(nose(canvas.state.timeline().cursor_s()), 6.0, colour);
}
