//! The levelling tool: rotates a tilted model so that one of its faces rests on the ground, and then sets its heading.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use trackball_mesh::pick::{self, Hit};
use trackball_rotation::{Angle, Direction, Rotation};

use super::model::PickingView;

/// Angular tolerance for a face to count as pointing straight down. It allows for rounding errors that accumulate over
/// many rotations.
pub(super) const RESTS_WITHIN_RAD: f64 = 1e-7;

/// Three points count as collinear if the sine of the angle at the first point is below this.
const LEAST_SPAN_SINE: f64 = 0.02;

/// A direction counts as vertical if its horizontal component is less than this fraction of its length.
const LEAST_LEVEL_SHARE: f64 = 0.05;

/// Decides whether a clicked surface is a scanned floor, which should face up. It is one if the model's extent in front
/// of the surface is more than this many times its extent behind the surface.
const FLOOR_RATIO: f64 = 3.0;

/// Picking tolerance for an edge, as a multiple of the tolerance for a point, since edges are hard to hit.
const EDGE_REACH_RATIO: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LevelStep {
    /// The user clicks a face or a flat patch, and the model is rotated to rest on it.
    Face,
    ThreePoints,
    /// The user clicks an edge, and the model is rotated about the vertical until that edge runs from left to right.
    Edge,
    TwoPoints,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LevelAction {
    Begin(LevelStep),
    /// The pointer's position, or `None` once it has left the viewport.
    Hover(Option<DVec2>),
    Click(DVec2),
    /// Rests the model on its most likely base face. Repeating the action cycles through the other candidate faces.
    LayFlat,
    SquareUp,
    Stop,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Levelling {
    step: LevelStep,
    points: Vec<DVec3>,
    lit: Option<Lit>,
    /// The candidate down directions, in model coordinates. They keep the order that they had at the first
    /// **Lay flat**, so that repeating it cycles through them.
    offered_downs: Vec<DVec3>,
}

/// The highlighted feature that a click would pick, in model coordinates (model centred and scaled to radius 1).
#[derive(Clone, Debug, PartialEq)]
pub enum Lit {
    Face(Arc<pick::Face>),
    /// A plane fitted to the surface around the pointer, where there is no flat face, as on a 3D scan.
    Patch {
        centre: DVec3,
        normal: DVec3,
    },
    Edge([DVec3; 2]),
    Point(DVec3),
}

/// The result of a successful levelling step. The rotations are in world axes, and are to be applied to the model.
#[derive(Clone, Copy)]
pub enum Levelled {
    NeedsMorePoints,
    Rested(Rotation),
    Headed(Rotation),
}

/// The reason why a levelling step failed.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Miss {
    #[error("The click missed the model.")]
    Model,
    #[error("Those three points lie on one line. Click three that form a triangle on the base.")]
    Plane,
    #[error("There is no sharp edge there. Click nearer to one, or use two points.")]
    Edge,
    #[error("That direction is vertical, so it cannot set a heading.")]
    Heading,
    #[error("All of the model’s points lie on one line, so it has no face to rest on.")]
    Face,
}

impl Lit {
    /// Finds the feature that a click at this screen position would pick in this step.
    pub(super) fn at(picking_view: &PickingView, step: LevelStep, at: DVec2) -> Option<Self> {
        let hit = picking_view.pick(at)?;
        match step {
            LevelStep::Face => Some(match pick::face_at(&picking_view.model, hit) {
                Some(face) => Self::Face(Arc::new(face)),
                None => Self::Patch { centre: hit.point, normal: hit.normal },
            }),
            LevelStep::Edge => edge_at(picking_view, hit).map(Self::Edge),
            LevelStep::ThreePoints | LevelStep::TwoPoints => Some(Self::Point(hit.point)),
        }
    }
}

impl Levelling {
    pub(super) fn new(step: LevelStep) -> Self {
        Self { step, points: Vec::new(), lit: None, offered_downs: Vec::new() }
    }

    pub(super) fn begin(&mut self, step: LevelStep) {
        *self = Self { offered_downs: std::mem::take(&mut self.offered_downs), ..Self::new(step) };
    }

    pub fn lit(&self) -> Option<&Lit> {
        self.lit.as_ref()
    }

    /// If `down` is one of the candidate down directions, returns its index and the number of candidates.
    pub fn offered(&self, down: DVec3) -> Option<(usize, usize)> {
        let index = self.offered_downs.iter().position(|offered| offered.abs_diff_eq(down, RESTS_WITHIN_RAD))?;
        Some((index, self.offered_downs.len()))
    }

    pub(super) fn light(&mut self, lit: Option<Lit>) {
        self.lit = lit;
    }

    pub(super) fn lay_flat(&mut self, picking_view: &PickingView) -> Result<Levelled, Miss> {
        let present_down = picking_view.world_from_model.transpose() * -picking_view.up;
        let next = self.offered(present_down).map(|(index, count)| (index + 1) % count);
        if next.is_none() {
            self.offered_downs =
                picking_view.model.resting_poses().down_candidates(present_down, picking_view.certainty_of_up);
        }
        let down = *self.offered_downs.get(next.unwrap_or(0)).ok_or(Miss::Face)?;
        let rotation = picking_view.model.lay_flat_rotation(down, picking_view.world_from_model, picking_view.up);
        rotation.map(Levelled::Rested).map_err(|_| Miss::Face)
    }

    pub fn step(&self) -> LevelStep {
        self.step
    }

    /// The points that have been clicked so far, in model coordinates (model centred and scaled to radius 1).
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub(super) fn click(&mut self, picking_view: &PickingView, at: DVec2) -> Result<Levelled, Miss> {
        let hit = picking_view.pick(at).ok_or(Miss::Model)?;
        let earlier = std::mem::take(&mut self.points);
        match (self.step, earlier.as_slice()) {
            (LevelStep::Face, _) => rest_on(picking_view, hit.point, hit.normal),
            (LevelStep::ThreePoints, &[first, second]) => {
                let normal = plane_normal([first, second, hit.point])?;
                rest_on(picking_view, first, normal * normal.dot(hit.normal).signum())
            }
            (LevelStep::Edge, _) => {
                let [from, to] = edge_at(picking_view, hit).ok_or(Miss::Edge)?;
                let edge = to - from;
                // An edge has two possible directions. Choose the direction that needs the smaller rotation.
                head_along(
                    picking_view,
                    edge * (picking_view.world_from_model * edge).dot(rightwards(picking_view)).signum(),
                )
            }
            (LevelStep::TwoPoints, &[left]) => head_along(picking_view, hit.point - left),
            (LevelStep::ThreePoints | LevelStep::TwoPoints, _) => {
                self.points = earlier;
                self.points.push(hit.point);
                Ok(Levelled::NeedsMorePoints)
            }
        }
    }
}

fn edge_at(picking_view: &PickingView, hit: Hit) -> Option<[DVec3; 2]> {
    pick::edge_near(&picking_view.model, hit.point, EDGE_REACH_RATIO * picking_view.pointer_reach())
}

fn plane_normal([a, b, c]: [DVec3; 3]) -> Result<DVec3, Miss> {
    let normal = (b - a).cross(c - a);
    if normal.length() <= LEAST_SPAN_SINE * (b - a).length() * (c - a).length() {
        return Err(Miss::Plane);
    }
    Ok(normal.normalize())
}

/// Returns the rotation that makes the clicked surface horizontal. An ordinary face ends up facing down. A scanned
/// floor with objects on it ends up facing up.
fn rest_on(picking_view: &PickingView, point: DVec3, outward: DVec3) -> Result<Levelled, Miss> {
    let extent = pick::extent(&picking_view.model, outward);
    let height = point.dot(outward);
    let is_floor = extent.most - height > FLOOR_RATIO * (height - extent.least);
    let down = if is_floor { -outward } else { outward };
    let turn = Rotation::from_to((picking_view.world_from_model * down).into(), (-picking_view.up).into());
    turn.map(Levelled::Rested).map_err(|_| Miss::Face)
}

/// Returns the rotation about the vertical that makes `direction`, given in model coordinates, point to the right.
fn head_along(picking_view: &PickingView, direction: DVec3) -> Result<Levelled, Miss> {
    let along = picking_view.world_from_model * direction;
    if along.reject_from_normalized(picking_view.up).length() <= LEAST_LEVEL_SHARE * along.length() {
        return Err(Miss::Heading);
    }
    let right = rightwards(picking_view);
    let angle = Angle::from_radians(along.cross(right).dot(picking_view.up).atan2(along.dot(right)));
    Ok(Levelled::Headed(Rotation::about_unit(picking_view.up, angle)))
}

/// The horizontal world axis that is closest to the screen's right.
fn rightwards(picking_view: &PickingView) -> DVec3 {
    let screens_right = picking_view.view_projection.view_from_world.matrix3.row(0);
    let axes = Direction::ALL.map(|direction| DVec3::from(direction.vector()));
    let level_axes = axes.into_iter().filter(|axis| axis.dot(picking_view.up).abs() < 0.5);
    level_axes.max_by(|a, b| a.dot(screens_right).total_cmp(&b.dot(screens_right))).unwrap_or(DVec3::X)
}
