//! `Canvas` collects the meshes, lines and labels of one 3D view, and has the drawing primitives that add them.

use egui::{Align2, Color32, Pos2, Rect, Vec2, vec2};
use glam::{DAffine3, DMat3, DVec2, DVec3};
use trackball_rotation::ball_coordinates;

use super::labels::LabelSpace;
use super::{Palette, Picture};
use crate::render::{Instance, Line, Mark, MeshId, Occlusion, Tint, View};
use crate::state::{Placement, Ring, State, ViewProjection, matrix};

/// A rotation axis is drawn out to this many model radii from the centre, which is just outside the gimbal rings.
pub const AXIS_REACH: f64 = 1.15;

const ARC_STEPS_PER_RAD: f64 = 16.0;
const GHOST_OPACITY: f32 = 0.34;

/// A ghost (a translucent copy of the model) within this angle of the model is not drawn, because the two would
/// z-fight.
pub const MERGED_DEG: f64 = 0.5;

const MONOSPACE_SIZE: f32 = 13.0;
const HEADS_UP_SIZE: f32 = 19.0;

/// Returns points along the arc that `start` follows when it is rotated by `angle_rad` about `axis` through `centre`.
pub fn arc(centre: DVec3, axis: DVec3, start: DVec3, angle_rad: f64) -> impl Iterator<Item = DVec3> {
    let steps = (angle_rad.abs() * ARC_STEPS_PER_RAD).ceil().max(1.0);
    let rotation = move |step: u32| DMat3::from_axis_angle(axis, angle_rad * f64::from(step) / steps);
    (0..=steps as u32).map(move |step| centre + rotation(step) * (start - centre))
}

/// Converts a screen position to ball coordinates: x right and y up from the centre of `area`, with the trackball's
/// outline at distance 1.
pub fn ball_position(area: Rect, at: Pos2) -> DVec2 {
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
    pub labels: LabelSpace,
    /// The height of the text in the view's top-left corner so far.
    corner_height: f32,
}

/// Returns a basis whose z axis is `direction`, and whose x and y axes are perpendicular to it and `width` long.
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
        Self {
            state,
            palette,
            view_projection,
            placement,
            view,
            marks: Vec::new(),
            labels: LabelSpace::default(),
            corner_height: 0.0,
        }
    }

    pub fn finish(self, picture: &mut Picture) {
        picture.list.views.push(self.view);
        picture.marks.extend(self.marks);
    }

    /// Converts a length in screen points to world units.
    pub fn points(&self, count: f64) -> f64 {
        count / self.view.points_per_unit
    }

    /// A point's view-space z, which grows towards the viewer.
    pub fn nearness(&self, world: DVec3) -> f64 {
        self.view_projection.view_from_world.transform_point3(world).z
    }

    /// Converts a vector from the convention's world frame to the OpenGL axes used for drawing.
    pub fn in_world(&self, in_convention: DVec3) -> DVec3 {
        self.state.convention().world().vector_to_opengl(in_convention.into()).into()
    }

    pub fn model(&mut self, world_from_body: DMat3, tint: Tint) {
        let world_from_mesh = self.drawn_from_model(world_from_body);
        self.view.instances.push(Instance { mesh: MeshId::Model, world_from_mesh, tint });
        if tint == Tint::Own {
            self.keep_labels_off_model(world_from_mesh);
        }
    }

    pub fn drawn_from_model(&self, world_from_body: DMat3) -> DAffine3 {
        self.state.pivot_fit().transform(world_from_body * self.placement.body_from_model)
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

    pub fn cylinder(&mut self, from: DVec3, to: DVec3, radius: f64, colour: Color32) {
        self.shape(MeshId::Cylinder, along(to - from, radius), from, colour);
    }

    pub fn solid_ring(&mut self, ring: Ring, colour: Color32) {
        self.shape(MeshId::Ring, along(ring.normal * ring.radius, ring.radius), ring.centre, colour);
    }

    /// Draws a small sphere. The radius is in points, so its size on screen is constant.
    pub fn bead(&mut self, at: DVec3, radius: f64, colour: Color32) {
        self.shape(MeshId::Ball, DMat3::IDENTITY * self.points(radius), at, colour);
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = DVec3>, width: f32, colour: Color32, occlusion: Occlusion) {
        self.view.lines.push(Line { points: points.into_iter().collect(), colour, width, occlusion });
    }

    pub fn dashes(&mut self, from: DVec3, to: DVec3, width: f32, colour: Color32) {
        const DASHES: u8 = 21;
        const GAP_FRACTION: f64 = 0.4;
        for dash in 0..DASHES {
            let at = |fraction: f64| from.lerp(to, (f64::from(dash) + fraction) / (f64::from(DASHES) - GAP_FRACTION));
            self.line([at(0.0), at(1.0 - GAP_FRACTION)], width, colour, Occlusion::Faint);
        }
    }

    pub fn arrow(&mut self, from: DVec3, to: DVec3, width: f32, colour: Color32, occlusion: Occlusion) {
        let head = self.points(9.0 + 2.5 * f64::from(width)).min(from.distance(to) / 2.0);
        let neck = to - (to - from).normalize_or_zero() * head;
        self.line([from, neck], width, colour, occlusion);
        self.cone(neck, to, 0.36 * head, colour);
    }

    /// Draws a polyline, with an arrowhead if it is long enough for one.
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

    /// Draws text at a screen position, if that is inside this view.
    pub fn text(&mut self, at: Pos2, anchor: Align2, text: impl Into<String>, size: f32, colour: Color32) {
        if self.view.rect.contains(at) {
            self.marks.push(Mark::Label { at, anchor, text: text.into(), size, colour, halo: self.palette.halo() });
        }
    }

    /// Clamps a position to `margin` inside the view's edges, or to the middle of a view too small for that.
    pub fn inside(&self, position: Pos2, margin: Vec2) -> Pos2 {
        let room = self.view.rect.shrink2(margin.min(self.view.rect.size() / 2.0));
        position.max(room.min).min(room.max)
    }

    /// Appends a line of monospace text in the view's top-left corner.
    pub fn corner_text(&mut self, text: String, colour: Color32) {
        self.corner_line(text, MONOSPACE_SIZE, colour);
    }

    /// Like [`Self::corner_text`], but large enough to follow during a drag.
    pub fn heads_up(&mut self, text: String, colour: Color32) {
        self.corner_line(text, HEADS_UP_SIZE, colour);
    }

    fn corner_line(&mut self, text: String, size: f32, colour: Color32) {
        let corner = self.view.rect.left_top() + vec2(16.0, 10.0);
        let line_size = vec2(0.6 * size * text.chars().count() as f32, size + 5.0);
        let line = self.labels.reserve_or_lower(Rect::from_min_size(corner + vec2(0.0, self.corner_height), line_size));
        self.corner_height = line.bottom() - corner.y;
        let at = line.min;
        self.marks.push(Mark::Monospace {
            at,
            anchor: Align2::LEFT_TOP,
            text,
            size,
            colour,
            halo: self.palette.halo(),
        });
    }
}
