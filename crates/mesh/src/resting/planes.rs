//! The large planes of a scan, by Fischler and Bolles's random sample consensus (1981), and which of them is its floor.

use glam::DVec3;
use rayon::prelude::*;

use super::RestingPose;
use crate::pick::plane::{WeightedPoint, normal_through};
use crate::strays::{ranked, reach_of_share};

/// The scan's radius leaves out the points beyond this share, which may be noise.
const RADIUS_SHARE: f64 = 0.95;

/// A point is first taken to be on a plane within this share of the radius. That is 2 cm in a room.
const FIRST_BAND: f64 = 0.006;

/// The band then follows the plane's own noise, within these shares of the radius.
const LEAST_BAND: f64 = 0.001;
const MAX_BAND: f64 = 0.04;

/// Of normal noise, all but 0.3% lies within this many times its median size.
const BAND_IN_MEDIANS: f64 = 4.45;

const MAX_PLANES: usize = 10;
const TRIALS: u64 = 400;
const POINTS_PER_TRIAL: usize = 1500;
const REFINEMENTS: usize = 5;

/// A trial's other two points are each the nearest of so many, since near points are more often on one plane.
const DRAWS_PER_POINT: usize = 6;

/// A plane with less than this share of the points is not looked for.
const LEAST_SHARE: f64 = 0.03;

/// A floor has at least this share of the points, and no more than the second lies under it.
const LEAST_FLOOR_SHARE: f64 = 0.08;
const MAX_SHARE_UNDER_FLOOR: f64 = 0.08;

/// A scan has no walls if all the planes that bound it are within this cosine of each other.
const OPEN_WITHIN_COSINE: f64 = 0.9;

/// Things that stand on a floor are mostly within this share of the radius from it.
const FURNITURE_HEIGHT: f64 = 0.4;

/// A bare plane is this likely, against 1 more for one that everything else lies on.
const BARE_LIKELIHOOD: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub normal: DVec3,
    height: f64,
    /// A point within this distance is on the plane.
    band: f64,
    /// The share of all points that are.
    pub share: f64,
}

impl Plane {
    #[inline]
    fn height_of(self, point: DVec3) -> f64 {
        point.dot(self.normal) - self.height
    }

    #[inline]
    fn holds(self, point: DVec3) -> bool {
        self.height_of(point).abs() <= self.band
    }

    fn flipped(self) -> Self {
        Self { normal: -self.normal, height: -self.height, ..self }
    }
}

pub struct Planes {
    pub all: Vec<Plane>,
    /// The planes that bound the scan, each with how likely it is to be the floor.
    pub floors: Vec<RestingPose>,
}

pub fn find(points: &[DVec3]) -> Planes {
    let radius = reach_of_share(points, RADIUS_SHARE);
    let mut left = points.to_vec();
    let mut all = Vec::new();
    while all.len() < MAX_PLANES
        && let Some(rough) = best_of_trials(&left, FIRST_BAND * radius)
        && let Some(mut plane) = refined(rough, &left, radius)
    {
        let count = left.extract_if(.., |point| plane.holds(*point)).count();
        plane.share = count as f64 / points.len() as f64;
        if plane.share < LEAST_SHARE {
            break;
        }
        all.push(plane);
    }
    Planes { floors: floors(&all, points, radius), all }
}

fn best_of_trials(points: &[DVec3], band: f64) -> Option<Plane> {
    if points.is_empty() {
        return None;
    }
    let judges: Vec<DVec3> = points.iter().copied().step_by(points.len().div_ceil(POINTS_PER_TRIAL)).collect();
    let trial = |seed: u64| {
        let mut draws = Draws(seed);
        let first = draws.one_of(points);
        let mut near_first = || {
            let drawn = std::iter::repeat_with(|| draws.one_of(points)).take(DRAWS_PER_POINT);
            drawn.map(|point| point - first).min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
        };
        let normal = near_first()?.cross(near_first()?).try_normalize()?;
        let plane = Plane { normal, height: first.dot(normal), band, share: 0.0 };
        Some((judges.iter().filter(|&&point| plane.holds(point)).count(), seed, plane))
    };
    let (.., plane) = (0..TRIALS).into_par_iter().filter_map(trial).max_by_key(|&(count, seed, _)| (count, seed))?;
    Some(plane)
}

/// Fits the plane to the points in its band, and the band to their noise, in turn.
fn refined(mut plane: Plane, points: &[DVec3], radius: f64) -> Option<Plane> {
    for _ in 0..REFINEMENTS {
        let near: Vec<DVec3> = points.iter().copied().filter(|&point| plane.holds(point)).collect();
        plane.normal = normal_through(near.iter().map(|&point| WeightedPoint { point, weight: 1.0 }).collect())?;
        plane.height = ranked(near.iter().map(|point| point.dot(plane.normal)).collect(), near.len() / 2);
        let median_noise = ranked(near.iter().map(|&point| plane.height_of(point).abs()).collect(), near.len() / 2);
        plane.band = (BAND_IN_MEDIANS * median_noise).clamp(LEAST_BAND * radius, MAX_BAND * radius);
    }
    // A band that has grown to its limit has met a curved surface, or no surface.
    if plane.band < MAX_BAND * radius { Some(plane) } else { None }
}

/// A floor, a ceiling and a wall all have the scan on one side. The floor is the one that the other things are near.
fn floors(planes: &[Plane], points: &[DVec3], radius: f64) -> Vec<RestingPose> {
    let share_under = |plane: &Plane| {
        points.iter().filter(|&&point| plane.height_of(point) < -plane.band).count() as f64 / points.len() as f64
    };
    let both_ways = planes.iter().flat_map(|plane| [*plane, plane.flipped()]);
    let bounds: Vec<Plane> = both_ways.filter(|plane| share_under(plane) <= MAX_SHARE_UNDER_FLOOR).collect();
    let things: Vec<DVec3> =
        points.iter().copied().filter(|&point| !bounds.iter().any(|plane| plane.holds(point))).collect();
    let as_floor = |plane: &Plane| {
        let nearness = |&point: &DVec3| {
            let height = plane.height_of(point) / (FURNITURE_HEIGHT * radius);
            if (0.0..1.0).contains(&height) { 1.0 - height } else { 0.0 }
        };
        // A handful of points is only the tail of the noise, and says nothing.
        let evidence = (things.len() as f64).max(LEAST_SHARE * points.len() as f64);
        let furnishing = things.iter().map(nearness).sum::<f64>() / evidence;
        RestingPose { down: -plane.normal, likelihood: plane.share.sqrt() * (BARE_LIKELIHOOD + furnishing) }
    };
    let Some(largest) = bounds.iter().max_by(|a, b| a.share.total_cmp(&b.share)) else { return Vec::new() };
    if largest.share < LEAST_FLOOR_SHARE {
        return Vec::new();
    }
    let mut floors: Vec<RestingPose> = bounds.iter().map(as_floor).collect();
    // Open ground may have ditches, so its other side is offered too, though things lie under that.
    let is_open_ground = bounds.iter().all(|plane| plane.normal.dot(largest.normal).abs() > OPEN_WITHIN_COSINE);
    if is_open_ground && bounds.iter().all(|plane| plane.normal.dot(largest.normal) > 0.0) {
        floors.push(as_floor(&largest.flipped()));
    }
    floors
}

/// The SplitMix64 generator of Steele, Lea and Flood (2014). It is seeded, so a model always gets the same answer.
struct Draws(u64);

impl Draws {
    fn one_of(&mut self, points: &[DVec3]) -> DVec3 {
        let place = self.next_word() % points.len() as u64;
        points[place as usize]
    }

    fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }
}
