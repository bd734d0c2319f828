//! Places labels beside what they name, and clear of the model, the rings, the toolbar and each other.
//!
//! A label that has no such place is left out. Its colour then names it, and the panel has its number.

use std::f32::consts::TAU;

use egui::emath::Rot2;
use egui::{Align2, Color32, Pos2, Rect, Vec2, vec2};
use glam::{DAffine3, DVec3};

use super::Canvas;
use crate::render::Mark;

const SIZE: f32 = 14.0;

/// Upper estimate of a character's width, in screen points.
const CHAR_WIDTH: f32 = 7.8;
const HEIGHT: f32 = 16.0;

/// The gap between a label and its point or an obstacle, in screen points.
const GAP: f32 = 4.0;

/// A label further than this from its point is joined to it by a line, in screen points.
const LEADER_FROM: f32 = 16.0;

/// Number of sides of the convex polygon that stands for the obstacles.
const SIDE_COUNT: usize = 32;

const MAX_SAMPLED_VERTICES: usize = 1200;

/// If a label does not fit in its own direction, directions this far apart are tried on either side of it.
const SWING_STEP_RAD: f32 = 0.06;
const SWING_STEP_COUNT: u8 = 52;

/// The parts of a view that labels must avoid.
#[derive(Default)]
pub struct LabelSpace {
    /// A convex polygon round the model and the rings, as its extent along each of the [`normals`].
    obstacle: Option<[f32; SIDE_COUNT]>,
    taken: Vec<Rect>,
}

fn normals() -> [Vec2; SIDE_COUNT] {
    std::array::from_fn(|side| Vec2::angled(TAU * side as f32 / SIDE_COUNT as f32))
}

fn extents_of(points: &[Pos2]) -> [f32; SIDE_COUNT] {
    normals().map(|normal| points.iter().map(|point| normal.dot(point.to_vec2())).fold(f32::MIN, f32::max))
}

impl LabelSpace {
    pub fn reserve(&mut self, rect: Rect) {
        self.taken.push(rect);
    }

    /// Reserves `rect`, after moving it down past whatever is in its way at the top of the view.
    pub fn reserve_or_lower(&mut self, mut rect: Rect) -> Rect {
        let is_in_way = |taken: &&Rect, rect: Rect| taken.shrink(0.5).intersects(rect) && taken.aspect_ratio() > 1.0;
        while let Some(taken) = self.taken.iter().find(|taken| is_in_way(taken, rect)) {
            rect = rect.translate(Vec2::DOWN * (taken.bottom() - rect.top()));
        }
        self.reserve(rect);
        rect
    }

    fn add_obstacle(&mut self, extents: [f32; SIDE_COUNT]) {
        let known = self.obstacle.get_or_insert(extents);
        for (known, extent) in known.iter_mut().zip(extents) {
            *known = known.max(extent);
        }
    }

    /// Moves a label from `start` along the unit vector `direction`, until it is clear of that point and the obstacle.
    fn slide_clear(&self, start: Pos2, direction: Vec2, size: Vec2) -> Rect {
        let distance_to_clear = |extents: [f32; SIDE_COUNT]| {
            let mut least = f32::INFINITY;
            for (normal, extent) in normals().into_iter().zip(extents) {
                let overlap = extent + GAP + normal.abs().dot(size / 2.0) - normal.dot(start.to_vec2());
                if overlap <= 0.0 {
                    return 0.0;
                } else if normal.dot(direction) > 0.0 {
                    least = least.min(overlap / normal.dot(direction));
                }
            }
            least
        };
        let off_point = distance_to_clear(extents_of(&[start]));
        let distance = self.obstacle.map_or(0.0, distance_to_clear).max(off_point);
        Rect::from_center_size(start + direction * distance, size)
    }

    /// Finds the free place nearest to `direction` from `start`, inside `view`.
    fn find(&self, start: Pos2, direction: Vec2, size: Vec2, view: Rect) -> Option<Rect> {
        let swings = (0..=SWING_STEP_COUNT).map(|step| f32::from(step) * SWING_STEP_RAD).flat_map(|rad| [rad, -rad]);
        swings.map(|rad| self.slide_clear(start, Rot2::from_angle(rad) * direction, size)).find(|rect| {
            view.shrink(2.0).contains_rect(*rect) && self.taken.iter().all(|other| !other.intersects(*rect))
        })
    }
}

impl Canvas<'_> {
    /// The model's outline is estimated from a sample of its vertices. Its bounding sphere cuts off any strays.
    pub(super) fn keep_labels_off_model(&mut self, world_from_mesh: DAffine3) {
        let Some(model) = self.state.loaded_model().model() else { return };
        let positions = &model.mesh.positions;
        let sample = positions.iter().step_by(positions.len().div_ceil(MAX_SAMPLED_VERTICES).max(1));
        let project = |&position| self.view.project(world_from_mesh.transform_point3(model.fit.fitted(position)));
        let of_sample = extents_of(&Vec::from_iter(sample.map(project)));
        let sphere = self.sphere_extents(world_from_mesh.translation, self.state.pivot_fit().scale);
        self.labels.add_obstacle(std::array::from_fn(|side| of_sample[side].min(sphere[side])));
    }

    pub fn keep_labels_off_points(&mut self, points: &[DVec3]) {
        let points = Vec::from_iter(points.iter().map(|&point| self.view.project(point)));
        self.labels.add_obstacle(extents_of(&points));
    }

    pub fn keep_labels_off_sphere(&mut self, centre: DVec3, radius: f64) {
        self.labels.add_obstacle(self.sphere_extents(centre, radius));
    }

    fn sphere_extents(&self, centre: DVec3, radius: f64) -> [f32; SIDE_COUNT] {
        let outline_points =
            self.view_projection.outline_radius(radius) * f64::from(self.view.rect.size().min_elem()) / 2.0;
        let centre = self.view.project(centre).to_vec2();
        normals().map(|normal| normal.dot(centre) + outline_points as f32)
    }

    /// Labels the tip of an axis or a vector, on the side away from the centre.
    pub fn label(&mut self, world: DVec3, text: &str, colour: Color32) {
        self.label_towards(world, self.view.project(world) - self.view.project(DVec3::ZERO), text, colour);
    }

    /// Labels a point that is in view. `side` is the direction on the screen from the point to the label. If the label
    /// has to stand off to clear the model, a thin line leads to it.
    pub fn label_towards(&mut self, world: DVec3, side: Vec2, text: &str, colour: Color32) {
        let at = self.view.project(world);
        if self.view.rect.contains(at)
            && let Some(rect) = self.try_label(at, side, text, colour)
            && rect.distance_to_pos(at) > LEADER_FROM
        {
            let ends = [at, rect.expand(2.0).clamp(at)];
            self.marks.push(Mark::Segment { ends, width: 1.0, colour: colour.gamma_multiply(0.4) });
        }
    }

    /// Draws a label in the free place nearest to `side` of a screen position, and returns its bounds. Draws nothing if
    /// the view has no room.
    pub fn try_label(&mut self, at: Pos2, side: Vec2, text: &str, colour: Color32) -> Option<Rect> {
        let direction = if side.length() > 1e-3 { side.normalized() } else { vec2(1.0, -1.0).normalized() };
        let size = vec2(CHAR_WIDTH * text.chars().count() as f32 + 2.0, HEIGHT);
        let rect = self.labels.find(at, direction, size, self.view.rect)?;
        self.labels.reserve(rect);
        self.text(rect.center(), Align2::CENTER_CENTER, text, SIZE, colour);
        Some(rect)
    }
}
