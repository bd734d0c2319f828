//! Draws the triad: the small world axes in the viewport's corner, labelled as in the selected axis convention.

use egui::{Align2, Color32, Pos2, Rect, Vec2, vec2};
use glam::DVec3;
use trackball_rotation::Axis;

use super::Palette;
use crate::render::Mark;
use crate::state::State;

/// The length of an axis, in points.
const LENGTH: f32 = 28.0;

/// An axis that is foreshortened below this fraction of its length is drawn as a dot or a cross instead of a line.
const END_ON_FRACTION: f32 = 0.2;

/// The triad (the corner axes) is hidden if the viewport's shorter side is less than this, since it would cover the
/// model.
const MIN_VIEWPORT_SIDE: f32 = 240.0;
const MIN_LESSON_WIDTH: f32 = 480.0;

/// One axis of the triad (the world axes in the viewport's corner).
#[derive(Clone, Copy)]
pub struct Arm {
    pub axis: Axis,
    /// Screen position of the centre of the axis's letter.
    pub label_at: Pos2,
    in_view: DVec3,
}

/// Returns the triad's three axes, sorted back to front, or an empty list when the triad is hidden.
pub fn arms(state: &State, viewport: Rect) -> Vec<Arm> {
    // Side-by-side build-ups, and lessons in a narrow viewport, leave no room for the triad.
    let is_narrow_lesson = state.timeline().example().is_some() && viewport.width() < MIN_LESSON_WIDTH;
    let is_crowded = is_narrow_lesson || (state.workspace().is_side_by_side() && !state.build_ups().is_empty());
    if !state.settings().show_axes || is_crowded || viewport.size().min_elem() < MIN_VIEWPORT_SIDE {
        return Vec::new();
    }
    let frame = state.convention().world();
    let orbit = state.shown().camera.orbit;
    let in_view = |axis: Axis| DVec3::from(orbit.apply(frame.vector_to_opengl(axis.vector())));
    let mut arms = Vec::new();
    for axis in Axis::ALL {
        let along = on_screen(in_view(axis));
        let offset = if along.length() > END_ON_FRACTION {
            along * LENGTH + along.normalized() * 9.0
        } else {
            let others: DVec3 = Axis::ALL.into_iter().filter(|&other| other != axis).map(in_view).sum();
            on_screen(others) * -11.0
        };
        arms.push(Arm { axis, label_at: origin(viewport) + offset, in_view: in_view(axis) });
    }
    arms.sort_by(|a, b| a.in_view.z.total_cmp(&b.in_view.z));
    arms
}

pub(super) fn draw(state: &State, viewport: Rect, palette: &Palette, marks: &mut Vec<Mark>) {
    let origin = origin(viewport);
    let label = |at: Pos2, text: &str, size: f32, colour: Color32| Mark::Label {
        at,
        anchor: Align2::CENTER_CENTER,
        text: text.into(),
        size,
        colour,
        halo: palette.halo(),
    };
    let arms = arms(state, viewport);
    for arm in &arms {
        let colour = palette.axis(arm.axis);
        let along = on_screen(arm.in_view);
        if along.length() > END_ON_FRACTION {
            marks.push(Mark::Segment { ends: [origin, origin + along * LENGTH], width: 2.0, colour });
        } else {
            end_on(origin, arm.in_view, colour, palette, marks);
        }
        marks.push(label(arm.label_at, arm.axis.name(), 14.0, colour));
    }
    if !arms.is_empty() {
        marks.push(label(origin + vec2(0.0, 54.0), "world", 11.5, palette.faint_text));
    }
}

/// The part of the viewport that the triad and its letters may cover.
pub(super) fn bounds(viewport: Rect) -> Rect {
    Rect::from_min_max(origin(viewport) - vec2(46.0, 46.0), origin(viewport) + vec2(46.0, 62.0))
}

fn origin(viewport: Rect) -> Pos2 {
    viewport.left_bottom() + vec2(54.0, -68.0)
}

/// Draws an axis that is seen end-on. As in physics diagrams, a dot points out of the screen and a cross points into
/// it.
fn end_on(centre: Pos2, in_view: DVec3, colour: Color32, palette: &Palette, marks: &mut Vec<Mark>) {
    marks.push(Mark::Disc { centre, radius: 6.0, colour: palette.background });
    marks.push(Mark::Circle { centre, radius: 5.5, colour });
    if in_view.z > 0.0 {
        marks.push(Mark::Disc { centre, radius: 2.3, colour });
    } else {
        for half in [vec2(3.5, 3.5), vec2(3.5, -3.5)] {
            marks.push(Mark::Segment { ends: [centre - half, centre + half], width: 1.3, colour });
        }
    }
}

/// Projects a view-space direction onto the screen, whose y axis points down.
fn on_screen(in_view: DVec3) -> Vec2 {
    vec2(in_view.x as f32, -in_view.y as f32)
}
