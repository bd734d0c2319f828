//! Interpolation methods, as ghosts or side by side, with the trails that their noses draw.

use std::f64::consts::TAU;

use egui::{Align2, Rect, vec2};
use glam::DVec3;
use trackball_viewer::rotation::Method;

use super::{Stage, axes, lessons};
use crate::render::{Mark, Occlusion, Tint};
use crate::state::Track;
use crate::text::figures::fixed;

/// The sphere that trails are drawn on, in model radii.
const TRAIL_RADIUS: f64 = 1.1;

/// A trail has marks that cut its time into this many equal parts.
const TIME_MARKS: u8 = 16;

/// The grid whose cells are largest.
pub fn cells(area: Rect, count: usize) -> Vec<Rect> {
    let size_with = |columns: usize| area.size() / vec2(columns as f32, count.div_ceil(columns) as f32);
    let columns = (1..=count).max_by(|&a, &b| size_with(a).min_elem().total_cmp(&size_with(b).min_elem())).unwrap_or(1);
    let size = size_with(columns).floor();
    (0..count)
        .map(|i| Rect::from_min_size(area.min + size * vec2((i % columns) as f32, (i / columns) as f32), size))
        .collect()
}

fn title(stage: &Stage<'_>, track: &Track) -> String {
    match track.method {
        Method::Matrix => {
            format!("{}, det {}", track.label, fixed(track.sample(stage.state.timeline.cursor).determinant(), 3, 5))
        }
        _ => track.label.clone(),
    }
}

/// One method in a view of its own.
pub fn alone(stage: &mut Stage<'_>, index: usize) {
    let state = stage.state;
    let track = &state.tracks()[index];
    let (world_from_body, colour) = (track.matrix_at(state.timeline.cursor), stage.palette.track(track.colour));
    stage.model(world_from_body, Tint::Own);
    if state.timeline.settings.show_trails {
        sphere(stage);
        trail(stage, track, 0);
    } else if state.settings.show_axes && state.example.is_none() {
        axes::body(stage, world_from_body);
    }
    lessons::draw(stage, world_from_body);
    let rect = stage.view.rect;
    let corner = rect.center_top() - vec2(rect.size().min_elem() / 2.0 - 8.0, -6.0);
    stage.text(corner, Align2::LEFT_TOP, title(stage, track), 17.0, colour);
}

/// Every method in one view. The model itself is the first, while the timeline drives it.
pub fn together(stage: &mut Stage<'_>) {
    let state = stage.state;
    if state.document.keys.len() < 2 || state.tracks().is_empty() {
        return;
    }
    if state.timeline.settings.show_trails {
        sphere(stage);
    }
    for (index, track) in state.tracks().iter().enumerate() {
        let colour = stage.palette.track(track.colour);
        if index > 0 {
            stage.ghost(track.matrix_at(state.timeline.cursor), colour);
        }
        if state.timeline.settings.show_trails {
            trail(stage, track, index);
        }
        if state.tracks().len() > 1 || track.method == Method::Matrix {
            stage.figures([(title(stage, track), colour)]);
        }
    }
}

/// Just enough of the sphere to show that the trails lie on one.
fn sphere(stage: &mut Stage<'_>) {
    let colour = stage.palette.faint_text.gamma_multiply(0.2);
    for (axis, start) in [(DVec3::X, DVec3::Y), (DVec3::Y, DVec3::Z), (DVec3::Z, DVec3::X)] {
        stage.line(Stage::arc(DVec3::ZERO, axis, start * TRAIL_RADIUS, TAU), 1.0, colour, Occlusion::Hidden);
    }
}

/// Methods that share a path are drawn a little apart, by their `layer`.
fn trail(stage: &mut Stage<'_>, track: &Track, layer: usize) {
    let (state, colour) = (stage.state, stage.palette.track(track.colour));
    let radius = TRAIL_RADIUS + 0.022 * layer as f64;
    let nose = |time: f64| track.matrix_at(time) * DVec3::NEG_Z * radius;
    let (Some(first), Some(last)) = (track.samples.first(), track.samples.last()) else { return };
    stage.line(track.samples.iter().map(|sample| sample.nose * radius), 2.0, colour, Occlusion::Faint);
    for mark in 0..=TIME_MARKS {
        let at = nose(first.time + (last.time - first.time) * f64::from(mark) / f64::from(TIME_MARKS));
        // Flat dots cost a software driver far less than lit beads, and are as clear.
        let (centre, opacity) = (stage.view.project(at), if stage.nearness(at) < -0.3 { 0.55 } else { 1.0 });
        if stage.view.rect.contains(centre) {
            stage.marks.push(Mark::Disc { centre, radius: 3.4, colour: colour.gamma_multiply(opacity) });
        }
    }
    if layer == 0 && state.document.keys.len() <= 24 {
        for key in state.document.keys.iter() {
            let centre = stage.view.project(nose(key.time));
            if stage.view.rect.contains(centre) {
                stage.marks.push(Mark::Circle { centre, radius: 6.5, colour: stage.palette.text });
            }
        }
    }
    stage.bead(nose(state.timeline.cursor), 6.0, colour);
}
