//! The ways in which a model can lie flat, and the heading at which it then stands square.
//!
//! A part rests on a face of its convex hull. A scan has noise, which the hull would follow, so it rests on a fitted plane.
//! Directions are in the file's own axes.

mod faces;
mod hull;
mod outline;
mod planes;
#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use glam::{DMat3, DVec2, DVec3};
use rayon::prelude::*;
use trackball_rotation::{Angle, Axis, Direction, Rotation};

use self::planes::Plane;
use super::strays::ranked;
use super::{Certainty, Model};

/// No more ways to rest than this are offered.
const MAX_OFFERED: usize = 8;

/// A way is up to this much likelier for being on the lower side, which settles a cube's six.
const LOWER_BONUS: f64 = 0.3;

/// Most models are nearly level already. So a way within about this angle of being underneath, which is 11°, is up to the
/// second figure likelier still.
const NEARLY_RAD: f64 = 0.2;
const NEARLY_BONUS: f64 = 2.5;

/// A ceiling looks like a floor, and a pit like a hill. So a scan that is nearly level is this unlikely to be upside down.
const UPSIDE_DOWN_SHARE: f64 = 0.05;

/// A plane within this of the vertical, which is about 3°, is a wall.
const WALL_WITHIN_RAD: f64 = 0.05;

/// Walls within this of being parallel or square, which is about 1°, were built so.
const SQUARE_WITHIN_RAD: f64 = 0.02;

/// A scan's box leaves out this share of its points at each side, as noise.
const TRIMMED_SHARE: f64 = 0.005;

/// A box along a scan's walls is taken unless it has this many times the area of the tightest.
const MAX_WALL_BOX_RATIO: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq)]
struct RestingPose {
    down: DVec3,
    likelihood: f64,
}

#[derive(Debug, PartialEq)]
pub struct RestingPoses {
    ways: Vec<RestingPose>,
    /// The large planes of a scan. A part has none.
    planes: Vec<Plane>,
    /// A cloud is scanned, even if it has no floor.
    is_scanned: bool,
}

impl RestingPoses {
    fn of(model: &Model) -> Self {
        let of_mesh = if model.mesh.is_cloud() { None } else { Some(faces::find(model)) };
        if !of_mesh.as_ref().is_some_and(|faces| faces.is_drawn) && !model.scattered_points().is_empty() {
            let planes = planes::find(model.scattered_points());
            if !planes.floors.is_empty() {
                return Self { ways: planes.floors, planes: planes.all, is_scanned: true };
            }
        }
        Self {
            ways: of_mesh.unwrap_or_else(|| faces::find(model)).resting_poses,
            planes: Vec::new(),
            is_scanned: model.mesh.is_cloud(),
        }
    }

    /// Whether the ways to rest are a scan's floor, ceiling and walls.
    pub fn are_planes(&self) -> bool {
        !self.planes.is_empty()
    }

    /// The up axis that a scan's floor shows, if the floor is nearly level with y or z up. `down` is the floor's.
    pub fn up_by_floor(&self, down: DVec3) -> Option<Direction> {
        if !self.are_planes() {
            return None;
        }
        let is_level = |up: &Direction| down.angle_between(-DVec3::from(up.vector())) < NEARLY_RAD * SQRT_2;
        [Axis::Y, Axis::Z].map(Direction::Plus).into_iter().find(is_level)
    }

    /// The directions that could point down, the likeliest first, given the one that does now.
    ///
    /// If the model's up is a guess, it may as well have z up, and a depth camera's scan does have y down.
    pub fn downs(&self, present_down: DVec3, up: Certainty) -> Vec<DVec3> {
        let is_open = up == Certainty::Guessed && self.is_scanned;
        let expected_downs = if is_open { vec![DVec3::NEG_Z, DVec3::Y, present_down] } else { vec![present_down] };
        let is_nearly = |down: DVec3, to: DVec3| down.angle_between(to) < NEARLY_RAD * SQRT_2;
        let likelihood = |&RestingPose { down, likelihood }: &RestingPose| {
            let off_rad = expected_downs.iter().map(|&expected| down.angle_between(expected)).fold(FRAC_PI_2, f64::min);
            let bonus = LOWER_BONUS * off_rad.cos().powi(2) + NEARLY_BONUS * (-(off_rad / NEARLY_RAD).powi(2)).exp();
            let is_upside_down =
                self.is_scanned && is_nearly(-down, expected_downs[0]) && !is_nearly(down, present_down);
            let share = if is_upside_down { UPSIDE_DOWN_SHARE } else { 1.0 };
            likelihood * (1.0 + bonus) * share
        };
        let mut ways = self.ways.clone();
        ways.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
        // The way that it nearly rests in now is never further than the next.
        if let Some(place @ 2..) = ways.iter().position(|way| is_nearly(way.down, present_down)) {
            ways[1..=place].rotate_right(1);
        }
        ways.iter().take(MAX_OFFERED).map(|way| way.down).collect()
    }
}

impl Model {
    /// They are found when they are first asked for.
    pub fn resting_poses(&self) -> &RestingPoses {
        self.resting_poses.get_or_init(|| RestingPoses::of(self))
    }

    /// The least turn of the world, about its axis `up`, that gives the model its tightest box.
    pub fn squaring(&self, world_from_model: DMat3, up: DVec3) -> Rotation {
        // The world's level axes, in the model.
        let across = DVec3::new(up.y, up.z, up.x);
        let [u, v] = [across, up.cross(across)].map(|axis| world_from_model.transpose() * axis);
        let in_plan = |point: DVec3| DVec2::new(point.dot(u), point.dot(v));
        let resting_poses = self.resting_poses();
        let direction = if resting_poses.are_planes() {
            let is_wall = |plane: &&Plane| plane.normal.dot(u.cross(v)).abs() < WALL_WITHIN_RAD;
            let walls =
                resting_poses.planes.iter().filter(is_wall).map(|wall| (in_plan(wall.normal).normalize(), wall.share));
            along_scan(
                &self.scattered_points().iter().copied().map(in_plan).collect::<Vec<_>>(),
                &walls.collect::<Vec<_>>(),
            )
        } else {
            let plan = self.bulk_positions().map(|position| in_plan(self.fit.fitted(position)));
            outline::tightest_direction(&outline::around(plan.collect()))
        };
        let angle_rad = direction.map_or(0.0, |direction| off_square(direction.to_angle()));
        Rotation::from_axis_angle(up.into(), Angle::from_radians(-angle_rad)).unwrap_or_default()
    }

    /// The turn of the world that lays the model down with a direction of its own underneath, and squares it up.
    pub fn laying(&self, down: DVec3, world_from_model: DMat3, up: DVec3) -> Rotation {
        let lowering = Rotation::from_to((world_from_model * down).into(), (-up).into()).unwrap_or_default();
        let lowered = DMat3::from_cols_array_2d(&world_from_model.to_cols_array_2d().map(|axis| lowering.apply(axis)));
        self.squaring(lowered, up) * lowering
    }
}

/// How far an angle is past the nearest quarter turn.
fn off_square(angle_rad: f64) -> f64 {
    angle_rad - FRAC_PI_2 * (angle_rad / FRAC_PI_2).round()
}

/// A scan's outline is its noise, so its walls give the heading if they agree with that. Each has its normal and its share.
fn along_scan(plan: &[DVec2], walls: &[(DVec2, f64)]) -> Option<DVec2> {
    let by_outline = outline::tightest_direction(&outline::around(plan.to_vec()))?;
    let areas = walls.iter().map(|&(normal, _)| (trimmed_area(plan, normal), normal));
    let best = areas.min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, best)) = best.filter(|&(area, _)| area <= MAX_WALL_BOX_RATIO * trimmed_area(plan, by_outline)) else {
        return Some(by_outline);
    };
    let offsets = walls.iter().map(|&(normal, share)| (off_square(normal.to_angle() - best.to_angle()), share));
    let square_walls = offsets.filter(|(offset, _)| offset.abs() < SQUARE_WITHIN_RAD);
    let sums: DVec2 = square_walls.map(|(offset, share)| DVec2::new(offset * share, share)).sum();
    Some(DVec2::from_angle(best.to_angle() + sums.x / sums.y))
}

fn trimmed_area(plan: &[DVec2], direction: DVec2) -> f64 {
    let trimmed = (TRIMMED_SHARE * plan.len() as f64) as usize;
    let reach = |along: DVec2| -ranked(plan.iter().map(|point| -point.dot(along)).collect(), trimmed);
    (reach(direction) + reach(-direction)) * (reach(direction.perp()) + reach(-direction.perp()))
}
