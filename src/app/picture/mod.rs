//! Converts the application state into a list of things to draw. The window and the `render` command both use it.

mod axes;
mod ball;
mod build_up;
mod canvas;
mod caption;
pub mod chart;
mod gimbal;
mod guides;
mod labels;
mod lessons;
mod levelling;
mod numbers;
mod palette;
mod rings;
mod shadow;
#[cfg(test)]
mod tests;
pub mod time_axis;
mod tracks;
pub mod triad;

pub use build_up::{angle_text, route_title};
pub use canvas::ball_position;
use egui::{Color32, Rect};
use glam::DMat3;
pub use palette::Palette;

use self::canvas::Canvas;
use self::caption::Caption;
use crate::render::{Background, Backing, DrawList, Glow, Mark, Tint};
use crate::state::{Example, Grip, State, Theme, matrix};

/// The fraction of a saved image's height that the plot takes.
const PLOT_FRACTION: f32 = 0.32;

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// The 3D scene, which the renderer draws.
    pub list: DrawList,
    /// The 2D shapes over the scene, which egui draws.
    pub marks: Vec<Mark>,
    pub backing: Backing,
}

/// Whether a picture is drawn in the window or saved to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose<'a> {
    /// The picture is for the window. Only there are the trackball's outline and the gizmo drawn. Labels avoid the
    /// controls that lie over the viewport, which cover `controls`.
    Window {
        controls: &'a [Rect],
    },
    File(ImageOptions),
}

/// A saved image's background, and which extras it includes, such as a caption or a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageOptions {
    pub paper: Paper,
    /// Whether to include a lesson's title and text. This has no effect outside a lesson.
    pub has_caption: bool,
    pub has_numbers: bool,
    pub has_plot: bool,
}

impl Default for ImageOptions {
    fn default() -> Self {
        Self { paper: Paper::Themed, has_caption: true, has_numbers: false, has_plot: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    /// The colours of the window's theme.
    Themed,
    White,
    /// A transparent background, with line and label colours for a light or a dark page, as the theme says.
    Clear(Theme),
    /// A transparent background, with a filled rectangle behind each label so that it is legible on any page.
    ClearForAnyPage,
}

impl Paper {
    pub fn palette(self, theme: Theme) -> &'static Palette {
        match self {
            Self::Themed | Self::ClearForAnyPage => Palette::of(theme),
            Self::White | Self::Clear(Theme::Light) => Palette::on_white(),
            Self::Clear(Theme::Dark) => Palette::of(Theme::Dark),
        }
    }

    pub fn is_clear(self) -> bool {
        matches!(self, Self::Clear(_) | Self::ClearForAnyPage)
    }
}

/// Builds the picture of `state` for a viewport, which is measured in screen points.
pub fn compose(state: &State, mut viewport: Rect, purpose: Purpose<'_>) -> Picture {
    let settings = state.settings();
    let look = match purpose {
        Purpose::Window { .. } => ImageOptions::default(),
        Purpose::File(look) => look,
    };
    let palette = look.paper.palette(settings.theme);
    let mut background =
        Background::plain(if look.paper.is_clear() { Color32::TRANSPARENT } else { palette.background });
    // A saved image has a flat background, so that it blends into a page of that colour.
    if let Purpose::Window { .. } = purpose {
        background.glow = Some(Glow { colour: palette.glow, rect: viewport });
    }
    let backing = if look.paper == Paper::ClearForAnyPage { Backing::Patch } else { Backing::Outline };
    let list = DrawList { background, shading: settings.shading, views: Vec::new() };
    let mut picture = Picture { list, marks: Vec::new(), backing };

    if look.has_plot && state.timeline().shows_plot() {
        let (above, below) = viewport.split_top_bottom_at_fraction(1.0 - PLOT_FRACTION);
        chart::draw_for_file(state, below, palette, &mut picture.marks);
        viewport = above;
    }
    let mut area = viewport;
    if look.has_caption
        && let Some(caption) = Caption::of(state, viewport)
    {
        area.min.y += caption.height();
        caption.draw(palette, &mut picture.marks);
    }
    if look.has_numbers {
        area = numbers::draw(state, area, palette, &mut picture.marks);
    }

    if state.workspace().is_side_by_side() {
        side_by_side(state, area, palette, &mut picture);
    } else {
        let mut canvas = Canvas::new(state, area, palette);
        if !triad::arms(state, viewport).is_empty() {
            canvas.labels.reserve(triad::bounds(viewport));
        }
        let mut has_gizmo = false;
        if let Purpose::Window { controls } = purpose {
            for &control in controls {
                canvas.labels.reserve(control.expand(3.0));
            }
            has_gizmo = state.shows_gizmo();
            if shows_rim(state) {
                ball::rim(&mut canvas);
            }
        }
        model_and_guides(&mut canvas, has_gizmo);
        canvas.finish(&mut picture);
    }
    triad::draw(state, viewport, palette, &mut picture.marks);
    picture
}

/// The part of a viewport that the trackball fills: everything below a lesson's caption.
pub fn canvas_area(state: &State, viewport: Rect) -> Rect {
    match Caption::of(state, viewport) {
        Some(caption) => viewport.with_min_y(viewport.top() + caption.height()),
        None => viewport,
    }
}

/// Whether a viewport has room for a lesson's text, and not only for its title.
pub fn has_room_for_text(state: &State, viewport: Rect) -> bool {
    Caption::of(state, viewport).is_some_and(|caption| caption.has_text())
}

/// Whether to draw the trackball's outline. It is hidden when dragging orbits the camera. Lessons draw circles of their
/// own, so in a lesson the outline is shown only during a drag. The same goes for the gimbal and the gizmo.
fn shows_rim(state: &State) -> bool {
    let has_other_circles = state.timeline().example().is_some() || state.shows_gimbal() || state.shows_gizmo();
    let is_free_drag = state.pointer().grip() == Some(Grip::Model) && state.workspace().sweep().is_none();
    !state.workspace().drag_orbits() && (!has_other_circles || is_free_drag)
}

fn side_by_side(state: &State, area: Rect, palette: &'static Palette, picture: &mut Picture) {
    let build_ups = state.build_ups();
    let tracks = state.timeline().tracks();
    let count = if build_ups.is_empty() { tracks.len() } else { build_ups.len() };
    for (index, cell) in tracks::cells(area, count).into_iter().enumerate() {
        let mut canvas = Canvas::new(state, cell, palette);
        match build_ups.get(index) {
            Some(progress) => build_up::draw(&mut canvas, progress),
            None => tracks::alone(&mut canvas, index),
        }
        canvas.finish(picture);
    }
}

fn model_and_guides(canvas: &mut Canvas<'_>, has_gizmo: bool) {
    let state = canvas.state;
    if state.previewed_orientation().is_none()
        && let Some(progress) = state.build_ups().first()
    {
        build_up::draw(canvas, progress);
        guides::ground(canvas);
        return;
    }
    let settings = state.settings();
    let world_from_body = shown_matrix(state);
    canvas.model(world_from_body, Tint::Own);
    if let Some(sweep) = state.workspace().sweep() {
        rings::wedge(canvas, sweep);
    }
    if has_gizmo {
        rings::gizmo(canvas);
    } else if state.shows_gimbal() {
        gimbal::draw(canvas);
    } else if settings.show_axes && !matches!(state.timeline().example(), Some(Example::Complex | Example::Twist)) {
        axes::body(canvas, world_from_body);
    }
    if settings.show_axes && state.timeline().example().is_none() {
        axes::origin(canvas, world_from_body);
    }
    tracks::together(canvas);
    guides::draw(canvas, world_from_body);
    ball::geometry(canvas);
    lessons::draw(canvas, world_from_body);
}

/// The matrix with which the model is drawn. This is normally the pose. While the user previews an interpretation of
/// pasted text, it is that rotation. While the pose follows the keyframes, it is the first interpolation method's
/// matrix, which may shear the model.
fn shown_matrix(state: &State) -> DMat3 {
    if let Some(previewed) = state.previewed_orientation() {
        return matrix(previewed);
    }
    match state.timeline().tracks().first() {
        Some(track) if state.workspace().is_on_timeline() => track.matrix_at(state.timeline().cursor_s()),
        _ => matrix(state.shown().orientation),
    }
}
