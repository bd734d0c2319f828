//! Turns the state into the list of things to draw. The window and the `render` command both draw this.

mod axes;
mod ball;
mod gimbal;
mod guides;
mod lessons;
mod palette;
mod stage;
mod tracks;

use egui::Rect;
pub use palette::Palette;
pub use stage::ball_place;

use self::stage::Stage;
use crate::render::{DrawList, Mark, Tint};
use crate::state::{Example, State, matrix};

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub list: DrawList,
    pub marks: Vec<Mark>,
}

/// Who a picture is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It has the trackball's rim.
    Window,
    File,
    /// A file with nothing behind the model.
    TransparentFile,
}

/// `viewport` is in points.
pub fn compose(state: &State, viewport: Rect, purpose: Purpose) -> Picture {
    let palette = Palette::of(state.settings.theme);
    let background = if purpose == Purpose::TransparentFile { egui::Color32::TRANSPARENT } else { palette.background };
    let mut picture = Picture {
        list: DrawList { background, shading: state.settings.shading, views: Vec::new() },
        marks: Vec::new(),
    };
    let area = lessons::caption(state, viewport, palette, &mut picture.marks);

    if state.is_side_by_side() {
        for (index, cell) in tracks::cells(area, state.tracks().len()).into_iter().enumerate() {
            let mut stage = Stage::new(state, cell, palette);
            tracks::alone(&mut stage, index);
            stage.finish(&mut picture);
        }
    } else {
        let mut stage = Stage::new(state, area, palette);
        if purpose == Purpose::Window {
            ball::rim(&mut stage);
        }
        single_view(&mut stage);
        stage.finish(&mut picture);
    }
    if state.settings.show_axes {
        axes::world(state, viewport, palette, &mut picture.marks);
    }
    picture
}

/// The part of a viewport that the trackball fills: all of it, but for an example's caption.
pub fn stage_area(state: &State, viewport: Rect) -> Rect {
    lessons::caption(state, viewport, Palette::of(state.settings.theme), &mut Vec::new())
}

fn single_view(stage: &mut Stage<'_>) {
    let state = stage.state;
    let first_track = state.tracks().first().filter(|_| state.timeline.drives_pose);
    let world_from_body = match (state.previewed_orientation(), first_track) {
        (Some(previewed), _) => matrix(previewed),
        (None, Some(track)) => track.matrix_at(state.timeline.cursor),
        (None, None) => matrix(state.orientation()),
    };
    stage.model(world_from_body, Tint::Own);
    if state.settings.shows_gimbal() && state.previewed_orientation().is_none() {
        gimbal::draw(stage);
    } else if state.settings.show_axes && state.example != Some(Example::Complex) {
        axes::body(stage, world_from_body);
    }
    tracks::together(stage);
    guides::draw(stage);
    ball::geometry(stage);
    lessons::draw(stage, world_from_body);
}
