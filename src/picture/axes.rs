//! The body's axes on the model, and the world's in a corner. Both are the chosen convention's.

use egui::{Align2, Rect, vec2};
use glam::{DMat3, DVec3};
use trackball_viewer::rotation::Axis;

use super::{Palette, Stage};
use crate::render::{Mark, Occlusion};
use crate::state::State;

/// In model radii.
const LENGTH: f64 = 1.12;

pub fn body(stage: &mut Stage<'_>, world_from_body: DMat3) {
    for axis in Axis::ALL {
        let tip =
            world_from_body * DVec3::from(stage.state.convention().body().vector_to_opengl(axis.vector())) * LENGTH;
        let colour = stage.palette.axis(axis);
        stage.arrow(DVec3::ZERO, tip, 2.0, colour, Occlusion::Hidden);
        // Behind the model, a label would seem to be in front of it.
        let is_behind = stage.nearness(tip) < -0.8 * LENGTH;
        stage.label(tip, axis.name(), if is_behind { colour.gamma_multiply(0.45) } else { colour });
    }
}

pub fn world(state: &State, viewport: Rect, palette: &Palette, marks: &mut Vec<Mark>) {
    const ARM: f32 = 30.0;
    if viewport.size().min_elem() < 240.0 {
        return;
    }
    let origin = viewport.left_bottom() + vec2(56.0, -68.0);
    let on_screen =
        |axis: Axis| DVec3::from(state.camera.orbit.apply(state.convention().world().vector_to_opengl(axis.vector())));
    let label = |at, text: &str, size, colour| Mark::Label {
        at,
        anchor: Align2::CENTER_CENTER,
        text: text.into(),
        size,
        colour,
        halo: egui::Color32::TRANSPARENT,
    };
    let mut axes = Axis::ALL;
    axes.sort_by(|&a, &b| on_screen(a).z.total_cmp(&on_screen(b).z));
    for axis in axes {
        let (direction, colour) = (on_screen(axis), palette.axis(axis));
        let arm = vec2(direction.x as f32, -direction.y as f32);
        if arm.length() > 0.2 {
            marks.push(Mark::Segment { ends: [origin, origin + arm * ARM], width: 2.0, colour });
            marks.push(label(origin + arm * ARM + arm.normalized() * 9.0, axis.name(), 14.0, colour));
            continue;
        }
        // As in physics: a dot comes out of the screen, and a cross goes into it.
        marks.extend([
            Mark::Disc { centre: origin, radius: 6.0, colour: palette.background },
            Mark::Circle { centre: origin, radius: 5.5, colour },
        ]);
        if direction.z > 0.0 {
            marks.push(Mark::Disc { centre: origin, radius: 2.3, colour });
        } else {
            marks.extend([vec2(3.5, 3.5), vec2(3.5, -3.5)].map(|half| Mark::Segment {
                ends: [origin - half, origin + half],
                width: 1.3,
                colour,
            }));
        }
        let others: DVec3 = Axis::ALL.into_iter().filter(|&other| other != axis).map(on_screen).sum();
        marks.push(label(origin - vec2(others.x as f32, -others.y as f32) * 11.0, axis.name(), 14.0, colour));
    }
    marks.push(label(origin + vec2(0.0, 50.0), "world", 11.5, palette.faint_text));
}
