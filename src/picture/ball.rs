//! The trackball itself: its rim, and on request the geometry of a drag.

use std::f64::consts::{PI, TAU};

use egui::{Align2, Color32, Pos2, vec2};
use glam::DVec3;
use trackball_viewer::rotation::Rotation;

use super::Stage;
use crate::render::Mark;
use crate::state::Example;
use crate::text::figures::fixed;

/// P₁ is the last point of the drag that lies this far from P₂, so that the two can be told apart.
const LEAST_SEPARATION_RAD: f64 = 0.35;

fn radius(stage: &Stage<'_>) -> f32 {
    stage.view.rect.size().min_elem() / 2.0
}

/// The ball is in the screen's own frame, with no perspective, so it is drawn flat.
fn place(stage: &Stage<'_>, on_ball: DVec3) -> Pos2 {
    stage.view.rect.center() + vec2(on_ball.x as f32, -on_ball.y as f32) * radius(stage)
}

fn curve(stage: &mut Stage<'_>, points: impl Iterator<Item = DVec3>, width: f32, colour: Color32) {
    let points = points.map(|point| place(stage, point)).collect();
    stage.marks.push(Mark::Curve { points, width, colour });
}

pub fn rim(stage: &mut Stage<'_>) {
    let colour = stage.palette.faint_text.gamma_multiply(if stage.state.drag.is_some() { 0.34 } else { 0.17 });
    stage.marks.push(Mark::Circle { centre: stage.view.rect.center(), radius: radius(stage) - 1.0, colour });
}

pub fn geometry(stage: &mut Stage<'_>) {
    let state = stage.state;
    let is_lesson = state.example == Some(Example::Twist) && state.timeline.drives_pose;
    if !is_lesson && !state.settings.show_ball {
        return;
    }
    let (faint, bright) = (stage.palette.faint_text.gamma_multiply(0.28), stage.palette.warning);
    // Meridians through each pair of poles on the rim bulge, and so make the ball look round.
    for step in 1..6 {
        let (sin, cos) = (f64::from(step) * PI / 6.0).sin_cos();
        curve(stage, Stage::arc(DVec3::ZERO, DVec3::new(sin, 0.0, -cos), DVec3::Y, PI), 1.0, faint);
        curve(stage, Stage::arc(DVec3::ZERO, DVec3::new(0.0, sin, -cos), DVec3::X, PI), 1.0, faint);
    }
    curve(stage, Stage::arc(DVec3::ZERO, DVec3::Z, DVec3::X * 0.997, TAU), 1.0, faint);

    if is_lesson {
        let path = Example::loop_path(state.timeline.cursor);
        curve(stage, path.iter().copied(), 2.5, bright);
        stage.marks.extend(path.last().map(|&last| Mark::Disc {
            centre: place(stage, last),
            radius: 6.0,
            colour: bright,
        }));
        let twist = state.document.reference.unwrap_or_default().angle_to(state.orientation());
        return stage.figures([(format!("from the start {}°", fixed(twist.degrees(), 1, 5)), stage.palette.text)]);
    }
    let (Some(&first), Some(&p2)) = (state.ball_path.first(), state.ball_path.last()) else {
        return stage.figures([("Drag to see P₁, P₂ and the axis n".to_owned(), stage.palette.faint_text)]);
    };
    let is_arcball = state.settings.mapping == trackball_viewer::rotation::BallMapping::Arcball;
    let apart =
        state.ball_path.iter().rev().find(|point| !is_arcball && point.angle_between(p2) >= LEAST_SEPARATION_RAD);
    let p1 = apart.copied().unwrap_or(first);
    let (normal, between) = (p1.cross(p2).normalize_or(DVec3::Z), p1.angle_between(p2));
    let turn: Rotation = state.settings.mapping.turn(p1.into(), p2.into());

    curve(stage, state.ball_path.iter().copied(), 1.0, bright.gamma_multiply(0.4));
    curve(stage, Stage::arc(DVec3::ZERO, normal, p1, between), 3.0, bright);
    let axis_colour = stage.palette.track(0);
    curve(stage, [normal * -0.95, DVec3::ZERO].into_iter(), 1.0, axis_colour.gamma_multiply(0.5));
    for (point, name, colour) in [(p1, "P₁", bright), (p2, "P₂", bright), (normal * 0.92, "n", axis_colour)] {
        curve(stage, [DVec3::ZERO, point].into_iter(), if name == "n" { 2.5 } else { 1.2 }, colour);
        let at = place(stage, point);
        stage.marks.push(Mark::Disc { centre: at, radius: 5.0, colour });
        stage.text(stage.inside(at + vec2(14.0, -12.0), vec2(12.0, 12.0)), Align2::CENTER_CENTER, name, 16.0, colour);
    }
    let row =
        |name: &str, vector: DVec3| format!("{name:2} {}", vector.to_array().map(|value| fixed(value, 3, 6)).join(" "));
    let angle = if is_arcball {
        format!("2α {}°", fixed(2.0 * between.to_degrees(), 2, 6))
    } else {
        format!("α  {}°", fixed(turn.angle().degrees(), 2, 6))
    };
    stage.figures([
        (row("P₁", p1), bright),
        (row("P₂", p2), bright),
        (row("n", normal), axis_colour),
        (angle, stage.palette.text),
    ]);
}
