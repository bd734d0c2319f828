//! The convex outline of points in a plane, and the tightest box around it.

use glam::DVec2;
use rayon::prelude::*;

/// Of two boxes of one area, the squarer is taken. Its perimeter counts for no more than this.
const PERIMETER_WEIGHT: f64 = 1e-5;

/// The outline runs counter-clockwise. The method is Andrew's monotone chain (1979).
pub fn around(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.par_sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut outline = chain(points.iter().copied());
    outline.extend(chain(points.iter().rev().copied()));
    outline
}

/// One side of the outline, without its last point.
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

/// How far a point lies inside an outline. Outside, it is negative.
pub fn depth_of(point: DVec2, outline: &[DVec2]) -> f64 {
    sides(outline).map(|(start, along)| along.perp_dot(point - start)).reduce(f64::min).unwrap_or(f64::NEG_INFINITY)
}

/// The direction of a side of the box of least area. That box lies along a side of the outline, as Freeman and Shapira
/// showed (1975), and the corners that touch its other sides only ever move forwards.
pub fn tightest_direction(outline: &[DVec2]) -> Option<DVec2> {
    let corner = |place: usize| outline[place % outline.len()];
    let farthest_from = |mut place: usize, direction: DVec2| {
        while corner(place + 1).dot(direction) > corner(place).dot(direction) {
            place += 1;
        }
        place
    };
    let [mut front, mut top, mut back] = [0; 3];
    let mut best: Option<(f64, DVec2)> = None;
    for (place, (start, along)) in sides(outline).enumerate() {
        front = farthest_from(front.max(place), along);
        top = farthest_from(top.max(front), along.perp());
        back = farthest_from(back.max(top), -along);
        let size = DVec2::new((corner(front) - corner(back)).dot(along), (corner(top) - start).dot(along.perp()));
        let cost = size.x * size.y + PERIMETER_WEIGHT * size.element_sum().powi(2);
        if best.is_none_or(|(least, _)| cost < least) {
            best = Some((cost, along));
        }
    }
    best.map(|(_, along)| along)
}
