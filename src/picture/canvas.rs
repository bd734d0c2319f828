//! One view being put together, and the simple things that can be put into it.

use egui::{Align2, Color32, Pos2, Rect, Vec2, vec2};
use glam::{DAffine3, DMat3, DVec2, DVec3};
use trackball_viewer::rotation::ball_coordinates;

use super::{Palette, Picture};
use crate::render::{Instance, Line, Mark, MeshId, Occlusion, Tint, View};
use crate::state::{Placement, State, ViewProjection, matrix};

/// A dashed axis reaches this many model radii from the centre, just past the gimbal.
pub const AXIS_REACH: f64 = 1.15;

const ARC_STEPS_PER_RAD: f64 = 16.0;
const GHOST_OPACITY: f32 = 0.34;

/// A ghost nearer than this to the model would only speckle it.
pub const MERGED_DEG: f64 = 0.5;

const LABEL_SIZE: f32 = 15.0;
const FIGURES_SIZE: f32 = 13.0;

/// A label begins to fade this many model radii behind the centre, and has faded so much further back.
const BEHIND_FROM: f64 = 0.7;
const BEHIND_OVER: f64 = 0.2;

/// A point that is nearer than this many points to the centre has no side that is away from it.
const CENTRAL_POINTS: f32 = 8.0;

/// Part of a circle: `start` turned about `axis` through `angle_rad`, around `centre`.
pub fn arc(centre: DVec3, axis: DVec3, start: DVec3, angle_rad: f64) -> impl Iterator<Item = DVec3> {
    let steps = (angle_rad.abs() * ARC_STEPS_PER_RAD).ceil().max(1.0);
    let turn = move |step: u32| DMat3::from_axis_angle(axis, angle_rad * f64::from(step) / steps);
    (0..=steps as u32).map(move |step| centre + turn(step) * (start - centre))
}

/// A place on the screen, in the coordinates of the ball that fills `area`.
pub fn ball_place(area: Rect, at: Pos2) -> DVec2 {
    let offset = at - area.min;
    let size = area.size();
    ball_coordinates([offset.x, offset.y].map(f64::from), [size.x, size.y].map(f64::from)).into()
}

pub struct Canvas<'a> {
    pub state: &'a State,
    pub palette: &'static Palette,
    pub view_projection: ViewProjection,
    pub placement: Placement,
    pub view: View,
    pub marks: Vec<Mark>,
    /// Something of the window's lies over this part of the view.
    pub covered: Option<Rect>,
    /// The places of the labels so far.
    taken: Vec<Rect>,
}

/// A frame whose z is along `direction`, with its other two axes `width` long.
fn along(direction: DVec3, width: f64) -> DMat3 {
    let (x, y) = direction.normalize_or(DVec3::Z).any_orthonormal_pair();
    DMat3::from_cols(x * width, y * width, direction)
}

impl<'a> Canvas<'a> {
    pub fn new(state: &'a State, rect: Rect, palette: &'static Palette) -> Self {
        let shown = state.shown();
        let placement = state.placement();
        let view_projection = shown
            .camera
            .view_projection(state.settings().projection, matrix(shown.orientation) * placement.body_from_model);
        let size = DVec2::new(rect.width().into(), rect.height().into()).max(DVec2::ONE);
        let view = View {
            rect,
            clip_from_world: view_projection.clip_from_world(size),
            view_from_world: view_projection.view_from_world.matrix3,
            points_per_unit: view_projection.scale * size.min_element() / 2.0,
            depth_per_unit: view_projection.depth_per_unit(),
            instances: Vec::new(),
            lines: Vec::new(),
            shadow: None,
        };
        Self { state, palette, view_projection, placement, view, marks: Vec::new(), covered: None, taken: Vec::new() }
    }

    pub fn finish(self, picture: &mut Picture) {
        picture.list.views.push(self.view);
        picture.marks.extend(self.marks);
    }

    /// The length in the world of so many points on the screen.
    pub fn points(&self, count: f64) -> f64 {
        count / self.view.points_per_unit
    }

    /// How far towards the viewer a point lies.
    pub fn nearness(&self, world: DVec3) -> f64 {
        self.view_projection.view_from_world.transform_point3(world).z
    }

    /// A vector of the convention's world, in the axes that the picture is drawn in.
    pub fn in_world(&self, in_convention: DVec3) -> DVec3 {
        self.state.convention().world().vector_to_opengl(in_convention.into()).into()
    }

    pub fn model(&mut self, world_from_body: DMat3, tint: Tint) {
        let world_from_mesh = DAffine3::from_mat3(world_from_body * self.placement.body_from_model);
        self.view.instances.push(Instance { mesh: MeshId::Model, world_from_mesh, tint });
    }

    pub fn ghost(&mut self, world_from_body: DMat3, colour: Color32) {
        self.model(world_from_body, Tint::Ghost(colour, GHOST_OPACITY));
    }

    fn shape(&mut self, mesh: MeshId, linear: DMat3, at: DVec3, colour: Color32) {
        self.view.instances.push(Instance {
            mesh,
            world_from_mesh: DAffine3::from_mat3_translation(linear, at),
            tint: Tint::Solid(colour),
        });
    }

    pub fn cone(&mut self, base: DVec3, tip: DVec3, radius: f64, colour: Color32) {
        self.shape(MeshId::Cone, along(tip - base, radius), base, colour);
    }

    /// A bead's radius is in points, so it keeps its size on the screen.
    pub fn bead(&mut self, at: DVec3, radius: f64, colour: Color32) {
        self.shape(MeshId::Ball, DMat3::IDENTITY * self.points(radius), at, colour);
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = DVec3>, width: f32, colour: Color32, occlusion: Occlusion) {
        self.view.lines.push(Line { points: points.into_iter().collect(), colour, width, occlusion });
    }

    pub fn dashes(&mut self, from: DVec3, to: DVec3, width: f32, colour: Color32) {
        const DASHES: u8 = 21;
        const GAP_SHARE: f64 = 0.4;
        for dash in 0..DASHES {
            let at = |share: f64| from.lerp(to, (f64::from(dash) + share) / (f64::from(DASHES) - GAP_SHARE));
            self.line([at(0.0), at(1.0 - GAP_SHARE)], width, colour, Occlusion::Faint);
        }
    }

    pub fn arrow(&mut self, from: DVec3, to: DVec3, width: f32, colour: Color32, occlusion: Occlusion) {
        let head = self.points(9.0 + 2.5 * f64::from(width)).min(from.distance(to) / 2.0);
        let neck = to - (to - from).normalize_or_zero() * head;
        self.line([from, neck], width, colour, occlusion);
        self.cone(neck, to, 0.36 * head, colour);
    }

    /// A line through some points, with a head at its end once it is long enough for one.
    pub fn curved_arrow(&mut self, mut path: Vec<DVec3>, width: f32, colour: Color32) {
        let head = self.points(8.0 + 2.0 * f64::from(width));
        let Some(&tip) = path.last() else { return };
        if let Some(last) = path.iter().rposition(|point| point.distance(tip) > head) {
            let neck = tip + (path[last] - tip).normalize() * head;
            path.truncate(last + 1);
            path.push(neck);
            self.cone(neck, tip, 0.36 * head, colour);
        }
        self.line(path, width, colour, Occlusion::Faint);
    }

    /// Puts text at a place on the screen, if that is in this view.
    pub fn text(&mut self, at: Pos2, anchor: Align2, text: impl Into<String>, size: f32, colour: Color32) {
        if self.view.rect.contains(at) {
            self.marks.push(Mark::Label { at, anchor, text: text.into(), size, colour, halo: self.palette.halo() });
        }
    }

    /// Names the tip of an axis or a vector, on the side away from the centre.
    pub fn label(&mut self, world: DVec3, text: &str, colour: Color32) {
        // Labels lie over everything, so one that belongs behind the model fades, and its outline first.
        let hidden = ((-self.nearness(world) - BEHIND_FROM) / BEHIND_OVER).clamp(0.0, 1.0) as f32;
        let halo = self.palette.halo().gamma_multiply((1.0 - hidden).powi(3));
        let side = self.view.project(world) - self.view.project(DVec3::ZERO);
        self.place_label(world, side, text, colour.gamma_multiply(1.0 - 0.25 * hidden), halo);
    }

    /// Puts a label that never fades beside a point, on the side that is given in points.
    pub fn label_towards(&mut self, world: DVec3, side: Vec2, text: &str, colour: Color32) {
        self.place_label(world, side, text, colour, self.palette.halo());
    }

    /// The label moves up or down a row or two, where that keeps it clear of those that are there.
    fn place_label(&mut self, world: DVec3, side: Vec2, text: &str, colour: Color32, halo: Color32) {
        let at = self.view.project(world);
        if !self.view.rect.expand(LABEL_SIZE).contains(at) {
            return;
        }
        let outward = if side.length() < CENTRAL_POINTS { vec2(0.7, -0.7) } else { side.normalized() };
        let half_size = vec2(3.7 * text.chars().count() as f32, 8.0);
        // The label's nearest edge, and not its middle, keeps its distance from the point.
        let mut wanted = at + (1.5 * outward).clamp(-Vec2::ONE, Vec2::ONE) * (half_size + vec2(6.0, 5.0));
        // At the view's top or bottom there is no room beyond the point, so the label goes beside it.
        if self.inside(wanted, half_size).y != wanted.y {
            wanted.x = at.x + (half_size.x + 10.0).copysign(outward.x);
        }
        let away = vec2(0.0, 2.0 * half_size.y.copysign(outward.y));
        let candidates = [0.0, 1.0, -1.0, 2.0, -2.0].map(|rows| {
            self.uncovered(Rect::from_center_size(
                self.inside(wanted + away * rows, half_size + vec2(2.0, 2.0)),
                2.0 * half_size,
            ))
        });
        let is_free = |candidate: &Rect| self.taken.iter().all(|other| !other.intersects(candidate.shrink(0.5)));
        let place = candidates.into_iter().find(is_free).unwrap_or(candidates[0]);
        self.taken.push(place);
        let anchor = Align2::CENTER_CENTER;
        self.marks.push(Mark::Label {
            at: place.center(),
            anchor,
            text: text.to_owned(),
            size: LABEL_SIZE,
            colour,
            halo,
        });
    }

    /// Moves a label out from under what covers the view: to the left of a column, and above a row.
    fn uncovered(&self, place: Rect) -> Rect {
        match self.covered.map(|covered| covered.expand(3.0)) {
            Some(covered) if !covered.intersects(place) => place,
            Some(covered) if covered.height() > covered.width() => {
                place.translate(vec2(covered.left() - place.right(), 0.0))
            }
            Some(covered) => place.translate(vec2(0.0, covered.top() - place.bottom())),
            None => place,
        }
    }

    /// The nearest place that keeps this margin from the view's edges, or the middle of a view too small for that.
    pub fn inside(&self, place: Pos2, margin: Vec2) -> Pos2 {
        let room = self.view.rect.shrink2(margin.min(self.view.rect.size() / 2.0));
        place.max(room.min).min(room.max)
    }

    /// Adds a line of figures in the view's top-left corner, under those that are there.
    pub fn figures(&mut self, text: String, colour: Color32) {
        let lines_above = self.marks.iter().filter(|mark| matches!(mark, Mark::Figures { .. })).count();
        let at = self.view.rect.left_top() + vec2(16.0, 10.0 + 18.0 * lines_above as f32);
        self.taken.push(Rect::from_min_size(at, vec2(0.6 * FIGURES_SIZE * text.chars().count() as f32, 18.0)));
        self.marks.push(Mark::Figures {
            at,
            anchor: Align2::LEFT_TOP,
            text,
            size: FIGURES_SIZE,
            colour,
            halo: self.palette.halo(),
        });
    }
}
