//! The 2D convex hull, or outline, of some points, and its minimum-area bounding rectangle.

use glam::DVec2;
use rayon::prelude::*;

/// A small weight on the perimeter, which breaks ties between boxes of equal area in favour of the squarer.
const PERIMETER_WEIGHT: f64 = 1e-5;

/// The convex hull, counter-clockwise, by Andrew's monotone chain (1979).
pub fn around(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.par_sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut outline = chain(points.iter().copied());
    outline.extend(chain(points.iter().rev().copied()));
    outline
}

/// One half of the hull, without its last point.
fn chain(sorted: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut chain: Vec<DVec2> = Vec::new();
    for point in sorted {
        while let [.., before, last] = chain[..]
            && (last - before).perp_dot(point - last) <= 0.0
        {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}

/// Each side's start and its direction.
fn sides(outline: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let ends = outline.iter().cycle().skip(1);
    outline.iter().zip(ends).filter_map(|(&start, &end)| Some((start, (end - start).try_normalize()?)))
}

/// The signed distance from a point to the outline: positive inside, and negative outside.
pub fn signed_distance(point: DVec2, outline: &[DVec2]) -> f64 {
    sides(outline).map(|(start, along)| along.perp_dot(point - start)).reduce(f64::min).unwrap_or(f64::NEG_INFINITY)
}

/// The direction of a side of the minimum-area bounding rectangle, by rotating calipers. That rectangle lies along a
/// side of the outline (Freeman and Shapira, 1975), and the corners that touch its other sides only move forwards.
pub fn tightest_direction(outline: &[DVec2]) -> Option<DVec2> {
    let corner = |index: usize| outline[index % outline.len()];
    let farthest_from = |mut index: usize, direction: DVec2| {
        while corner(index + 1).dot(direction) > corner(index).dot(direction) {
            index += 1;
        }
        index
    };
    let [mut front, mut top, mut back] = [0; 3];
    let mut best: Option<(f64, DVec2)> = None;
    for (index, (start, along)) in sides(outline).enumerate() {
        front = farthest_from(front.max(index), along);
        top = farthest_from(top.max(front), along.perp());
        back = farthest_from(back.max(top), -along);
        let size = DVec2::new((corner(front) - corner(back)).dot(along), (corner(top) - start).dot(along.perp()));
        let cost = size.x * size.y + PERIMETER_WEIGHT * size.element_sum().powi(2);
        if best.is_none_or(|(min_cost, _)| cost < min_cost) {
            best = Some((cost, along));
        }
    }
    best.map(|(_, along)| along)
}
