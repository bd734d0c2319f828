//! Turns the state into the list of things to draw. The window and the `render` command both draw this.

mod axes;
mod ball;
mod caption;
mod gimbal;
mod guides;
mod lessons;
mod palette;
mod stage;
mod tracks;

use egui::{Color32, Rect};
use glam::DMat3;
pub use palette::Palette;
pub use stage::ball_place;

use self::caption::Caption;
use self::stage::Stage;
use crate::render::{DrawList, Mark, Tint};
use crate::state::{Example, State, matrix};

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// The things in space, which the renderer draws.
    pub list: DrawList,
    /// The flat things over those, which egui draws.
    pub marks: Vec<Mark>,
}

/// What a picture is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Only the window shows the trackball's rim.
    Window,
    File,
    /// The file has nothing behind the model.
    TransparentFile,
}

/// Makes the picture for a viewport, which is measured in points.
pub fn compose(state: &State, viewport: Rect, purpose: Purpose) -> Picture {
    let settings = state.settings();
    let palette = Palette::of(settings.theme);
    let background = if purpose == Purpose::TransparentFile { Color32::TRANSPARENT } else { palette.background };
    let list = DrawList { background, shading: settings.shading, views: Vec::new() };
    let mut picture = Picture { list, marks: Vec::new() };
    if let Some(caption) = Caption::of(state, viewport) {
        caption.draw(palette, &mut picture.marks);
    }

    let area = stage_area(state, viewport);
    if state.is_side_by_side() {
        let tracks = state.timeline().tracks();
        for (track, cell) in tracks.iter().zip(tracks::cells(area, tracks.len())) {
            let mut stage = Stage::new(state, cell, palette);
            tracks::alone(&mut stage, track);
            stage.finish(&mut picture);
        }
    } else {
        let mut stage = Stage::new(state, area, palette);
        if purpose == Purpose::Window {
            ball::rim(&mut stage);
        }
        model_and_guides(&mut stage);
        stage.finish(&mut picture);
    }
    if settings.show_axes {
        axes::world(state, viewport, palette, &mut picture.marks);
    }
    picture
}

/// The part of a viewport that the trackball fills: all of it, but for a lesson's caption.
pub fn stage_area(state: &State, viewport: Rect) -> Rect {
    match Caption::of(state, viewport) {
        Some(caption) => viewport.with_min_y(viewport.top() + caption.height()),
        None => viewport,
    }
}

fn model_and_guides(stage: &mut Stage<'_>) {
    let state = stage.state;
    let settings = state.settings();
    let world_from_body = shown_matrix(state);
    stage.model(world_from_body, Tint::Own);
    if settings.shows_gimbal() && state.previewed_orientation().is_none() {
        gimbal::draw(stage);
    } else if settings.show_axes && state.timeline().example() != Some(Example::Complex) {
        axes::body(stage, world_from_body);
    }
    tracks::together(stage);
    guides::draw(stage);
    ball::geometry(stage);
    lessons::draw(stage, world_from_body);
}

/// The model is drawn at the pose, except while a reading is previewed, or a method shears it.
fn shown_matrix(state: &State) -> DMat3 {
    if let Some(previewed) = state.previewed_orientation() {
        return matrix(previewed);
    }
    match state.timeline().tracks().first() {
        Some(track) if state.is_on_timeline() => track.matrix_at(state.timeline().cursor_s()),
        _ => matrix(state.orientation()),
    }
}
