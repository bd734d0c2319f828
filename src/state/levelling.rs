//! Stands a tilted model on one of its faces, and sets its heading.

use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis, Rotation};

use super::{Notice, State};
use crate::mesh::pick;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LevelStep {
    /// Rest on the face or flat patch that is clicked.
    Face,
    ThreePoints,
    /// Run the edge that is clicked from left to right.
    Edge,
    TwoPoints,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Levelling {
    pub step: LevelStep,
    /// Clicked so far, on the fitted model.
    pub points: Vec<DVec3>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LevelAction {
    Choose(Option<LevelStep>),
    Click(DVec2),
}

impl State {
    /// The height of the grid in the world, if it is shown.
    pub fn ground_height(&self) -> Option<f64> {
        self.ground.filter(|_| self.settings.show_grid).map(|(_, height)| height)
    }

    /// Finding the lowest point takes every vertex, so the grid waits while the model moves.
    pub(super) fn refresh_ground(&mut self) {
        let is_moving = self.drag.is_some() || self.is_animating();
        if let Some(model) = self.subject.model.as_ref().filter(|_| self.settings.show_grid) {
            let placement = self.world_from_model();
            if self.ground.is_none_or(|(measured, _)| measured != placement && !is_moving) {
                self.ground = Some((placement, pick::extent(model, placement.row(1)).least));
            }
        }
    }

    pub(super) fn apply_level(&mut self, action: LevelAction) {
        match action {
            LevelAction::Choose(step) => self.levelling = step.map(|step| Levelling { step, points: Vec::new() }),
            LevelAction::Click(at) => {
                if let Err(cause) = self.level_click(at) {
                    self.notify(Notice::info(cause));
                }
            }
        }
    }

    fn level_click(&mut self, at: DVec2) -> Result<(), &'static str> {
        let hit = self.pick(at).ok_or("That missed the model.")?;
        let (reach, model) = (3.0 * self.pointer_reach(), self.subject.model.clone());
        let (Some(Levelling { step, points }), Some(model)) = (&mut self.levelling, model) else { return Ok(()) };
        points.push(hit.point);
        match (*step, points.as_slice()) {
            (LevelStep::Face, _) => self.rest_on(hit.point, hit.normal, &model),
            (LevelStep::ThreePoints, &[a, b, c]) => {
                points.clear();
                let normal = (b - a).cross(c - a);
                if normal.length() <= 0.02 * (b - a).length() * (c - a).length() {
                    return Err("Those three points lie on one line. Click three that span the ground.");
                }
                self.rest_on(a, normal.normalize() * normal.dot(hit.normal).signum(), &model);
            }
            (LevelStep::Edge, _) => {
                points.clear();
                let edge = pick::edge_near(&model, hit.point, reach)
                    .ok_or("There is no sharp edge there. Click nearer to one, or use two points.")?;
                self.head_along(edge * (self.world_from_model() * edge).x.signum())?;
            }
            (LevelStep::TwoPoints, &[a, b]) => {
                points.clear();
                self.head_along(b - a)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn rest_on(&mut self, point: DVec3, outward: DVec3, model: &crate::mesh::Model) {
        // A face of a part goes underneath. A floor that was scanned with things on it already has them in front.
        let pick::Extent { least, most } = pick::extent(model, outward);
        let height = point.dot(outward);
        let down = if most - height > 3.0 * (height - least) { -outward } else { outward };
        let turn = Rotation::from_to((self.world_from_model() * down).into(), [0.0, -1.0, 0.0]).unwrap_or_default();
        self.place(turn * self.orientation());
        self.settings.show_grid = true;
        if self.camera.orbit == Rotation::IDENTITY {
            // Seen from straight ahead, the ground would be a line.
            self.camera.orbit = Rotation::about(Axis::X, Angle::from_degrees(22.0));
        }
        self.apply_level(LevelAction::Choose(Some(LevelStep::Edge)));
    }

    /// Turns the model about the vertical until a direction of it points to the right.
    fn head_along(&mut self, direction: DVec3) -> Result<(), &'static str> {
        let along = self.world_from_model() * direction;
        if along.x.hypot(along.z) <= 0.05 * along.length() {
            return Err("That runs straight up, and gives no heading.");
        }
        self.place(Rotation::about(Axis::Y, Angle::from_radians(along.z.atan2(along.x))) * self.orientation());
        self.levelling = None;
        Ok(())
    }
}
