//! An example's caption, and what some examples draw to make their point.

use std::f64::consts::TAU;

use egui::{Align2, Rect, vec2};
use glam::{DMat3, DVec3};
use trackball_viewer::rotation::Axis;

use super::{Palette, Stage};
use crate::render::{Mark, Occlusion};
use crate::state::{Example, State};
use crate::text::figures::fixed;

/// Adds the caption of the example that is shown, if there is one, and gives the area under it.
pub fn caption(state: &State, viewport: Rect, palette: &Palette, marks: &mut Vec<Mark>) -> Rect {
    const MARGIN: f32 = 16.0;
    const LINE_HEIGHT: f32 = 19.0;
    // No letter of the text is wider than this on average.
    const LETTER_WIDTH: f32 = 7.0;
    let Some(example) = state.example.filter(|_| viewport.width() > 280.0 && viewport.height() > 200.0) else {
        return viewport;
    };
    let columns = ((viewport.width() - 2.0 * MARGIN - 24.0) / LETTER_WIDTH) as usize;
    let mut lines = vec![String::new()];
    for word in example.what_to_watch().split_inclusive(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() <= columns) {
            Some(line) => *line += word,
            None => lines.push(word.to_owned()),
        }
    }
    let mut label = |top: f32, text: String, size, colour| {
        marks.push(Mark::Label {
            at: viewport.min + vec2(MARGIN, top),
            anchor: Align2::LEFT_TOP,
            text,
            size,
            colour,
            halo: egui::Color32::TRANSPARENT,
        });
    };
    label(10.0, example.title().to_owned(), 18.0, palette.text);
    let height = 40.0 + LINE_HEIGHT * lines.len() as f32;
    (0_u8..)
        .zip(lines)
        .for_each(|(row, line)| label(35.0 + LINE_HEIGHT * f32::from(row), line, 14.5, palette.faint_text));
    viewport.with_min_y(viewport.top() + height)
}

pub fn draw(stage: &mut Stage<'_>, world_from_body: DMat3) {
    match stage.state.example {
        Some(Example::ActivePassive) => carried_vector(stage, world_from_body),
        Some(Example::Complex) => complex_plane(stage),
        Some(Example::DoubleCover) => {
            let (turned_deg, w) = (90.0 * stage.state.timeline.cursor, stage.state.orientation().wxyz()[0]);
            let text = format!("turned {}°   w = cos(angle/2) = {}", fixed(turned_deg, 0, 3), fixed(w, 3, 6));
            stage.figures(stage.state.timeline.drives_pose.then_some((text, stage.palette.text)));
        }
        Some(Example::OrderMatters) => world_axes(stage),
        _ => {}
    }
}

fn world_axes(stage: &mut Stage<'_>) {
    for axis in Axis::ALL {
        let (tip, colour) = (DVec3::from(axis.vector()) * 1.15, stage.palette.axis(axis));
        stage.arrow(DVec3::ZERO, tip, 1.2, colour, Occlusion::Hidden);
        stage.label(tip, axis.name(), colour);
    }
}

/// The vector that began along x, and the arc that it has swept about (1, 1, 1).
fn carried_vector(stage: &mut Stage<'_>, world_from_body: DMat3) {
    let (axis, start, colour) = (DVec3::ONE.normalize(), DVec3::X * 0.98, stage.palette.warning);
    let now = world_from_body * start;
    let [from, to] = [start, now].map(|vector| vector.reject_from_normalized(axis));
    world_axes(stage);
    stage.dashes(axis * -0.4, axis * 1.9, 1.5, stage.palette.faint_text);
    stage.label(axis * 1.9, "(1, 1, 1)", stage.palette.faint_text);
    stage.line(
        Stage::arc(start - from, axis, start, from.cross(to).dot(axis).atan2(from.dot(to))),
        2.0,
        colour,
        Occlusion::Faint,
    );
    stage.arrow(DVec3::ZERO, now, 4.0, colour, Occlusion::Faint);
    let text = format!("x goes to ({})", (now / 0.98).to_array().map(|value| fixed(value, 2, 0)).join(", "));
    let at = stage.view.rect.center() + vec2(0.0, stage.view.rect.size().min_elem() / 2.0 - 8.0);
    stage.text(at, Align2::CENTER_BOTTOM, text, 16.0, colour);
}

/// The unit circle, with q at half the angle and q² at the whole.
fn complex_plane(stage: &mut Stage<'_>) {
    const RADIUS: f64 = 1.12;
    let [w, _, _, z] = stage.state.readout().wxyz();
    let (half, faint) = (z.atan2(w).rem_euclid(TAU), stage.palette.faint_text);
    let [one, k, axis] =
        Axis::ALL.map(|axis| DVec3::from(stage.state.convention().world().vector_to_opengl(axis.vector())));
    stage.line(Stage::arc(DVec3::ZERO, axis, one * RADIUS, TAU), 1.0, faint.gamma_multiply(0.6), Occlusion::Faint);
    for (end, name) in [(one, "1"), (k, "k")] {
        stage.line([-end * RADIUS, end * RADIUS], 1.0, faint.gamma_multiply(0.5), Occlusion::Faint);
        stage.label(end * RADIUS, name, faint);
    }
    for (power, name, colour) in [(1.0, "q", stage.palette.track(0)), (2.0, "q²", stage.palette.warning)] {
        let (sin, cos) = (half * power).sin_cos();
        let tip = (one * cos + k * sin) * RADIUS;
        stage.arrow(DVec3::ZERO, tip, 3.0, colour, Occlusion::Faint);
        stage.line(
            Stage::arc(DVec3::ZERO, axis, one * (0.9 + 0.06 * power), half * power),
            2.0,
            colour,
            Occlusion::Faint,
        );
        stage.label(tip, name, colour);
        let text = format!(
            "{name:2} = {} {} {} k  at {}°",
            fixed(cos, 3, 6),
            if sin < -5e-4 { '−' } else { '+' },
            fixed(sin.abs(), 3, 5),
            fixed((half * power).to_degrees(), 0, 3)
        );
        stage.figures([(text, colour)]);
    }
}
