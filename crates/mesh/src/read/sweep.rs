//! Triangulates a simple polygon in O(n log n) time, with a line that sweeps upwards.
//!
//! The polygon's interior meets the line in spans. Below each span lies a chain of corners that are still to be joined
//! to later ones, and every new corner cuts off the triangles of its chain that it can see. This is monotone
//! triangulation (Garey, Johnson, Preparata and Tarjan, 1978), done in one pass.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use glam::DVec2;

/// The triangles may cover this much more than the polygon's area, as a fraction, for rounding.
const AREA_TOLERANCE: f64 = 1e-9;

/// Triangulates a counter-clockwise polygon. Returns `None` if it turns out to touch or cross itself.
pub fn triangulate(outline: &[DVec2]) -> Option<Vec<[u32; 3]>> {
    if !outline.iter().all(|point| point.is_finite()) {
        return None;
    }
    let mut order = Vec::from_iter(0..outline.len());
    order.sort_unstable_by(|&a, &b| by_height(outline[a], outline[b]));
    let mut sweep = Sweep { outline, spans: BTreeMap::new(), links: Vec::new(), triangles: Vec::new() };
    for corner in order {
        sweep.pass(corner)?;
    }
    // Triangles that overlap or are flipped cover more than the polygon does.
    let areas = sweep.triangles.iter().map(|triangle| doubled_area(triangle.map(|corner| outline[corner as usize])));
    let covered: f64 = areas.map(f64::abs).sum();
    let area: f64 = outline.array_windows().map(|&[a, b]| doubled_area([outline[0], a, b])).sum();
    (sweep.triangles.len() == outline.len() - 2 && covered <= area * (1.0 + AREA_TOLERANCE)).then_some(sweep.triangles)
}

fn by_height(a: DVec2, b: DVec2) -> Ordering {
    (a.y, a.x).partial_cmp(&(b.y, b.x)).unwrap_or(Ordering::Equal)
}

/// Positive for a counter-clockwise triangle.
fn doubled_area([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

/// An edge that the line crosses, or a point on the line. They are ordered from left to right.
#[derive(Clone, Copy, PartialEq)]
struct Edge {
    low: DVec2,
    high: DVec2,
}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        if by_height(self.low, other.low) == Ordering::Less {
            return other.cmp(self).reverse();
        }
        let side_of = |point| 0.0.partial_cmp(&doubled_area([other.low, other.high, point])).unwrap_or(Ordering::Equal);
        side_of(self.low).then(side_of(self.high))
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Edge {}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Side {
    fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// A corner in a chain, with its neighbours by [`Side`].
struct Link {
    corner: usize,
    neighbours: [Option<usize>; 2],
}

/// A span's chain, as indices of links: its ends by [`Side`], and its highest corner.
#[derive(Clone, Copy)]
struct Chain {
    ends: [usize; 2],
    peak: usize,
}

struct Sweep<'a> {
    outline: &'a [DVec2],
    /// Each span's chain, by the span's left edge.
    spans: BTreeMap<Edge, Chain>,
    links: Vec<Link>,
    triangles: Vec<[u32; 3]>,
}

impl Sweep<'_> {
    /// Moves the line past a corner.
    fn pass(&mut self, corner: usize) -> Option<()> {
        let count = self.outline.len();
        let [before, here, after] = [corner + count - 1, corner, corner + 1].map(|index| self.outline[index % count]);
        let is_convex = doubled_area([before, here, after]) > 0.0;
        // The outline runs downwards along the left edges.
        let (ending, starting) = (Edge { low: after, high: here }, Edge { low: here, high: before });
        match (by_height(before, here).is_gt(), by_height(after, here).is_gt()) {
            (true, true) if is_convex => {
                let link = self.new_link(corner);
                self.spans.insert(starting, Chain { ends: [link; 2], peak: link });
            }
            (true, true) => {
                let (edge, chain) = self.span_round(here)?;
                let [left, right] = self.cut_at_peak(chain);
                let (left, right) = (self.extend(left, Side::Right, corner), self.extend(right, Side::Left, corner));
                self.spans.extend([(edge, left), (starting, right)]);
            }
            (true, false) => {
                let chain = self.spans.remove(&ending)?;
                let chain = self.extend(chain, Side::Left, corner);
                self.spans.insert(starting, chain);
            }
            (false, true) => {
                let (edge, chain) = self.span_round(here)?;
                let chain = self.extend(chain, Side::Right, corner);
                self.spans.insert(edge, chain);
            }
            (false, false) if is_convex => {
                let chain = self.spans.remove(&ending)?;
                self.extend(chain, Side::Left, corner);
            }
            (false, false) => {
                let right = self.spans.remove(&ending)?;
                let (edge, left) = self.span_round(here)?;
                let (left, right) = (self.extend(left, Side::Right, corner), self.extend(right, Side::Left, corner));
                // Both chains now end in this corner, which the joined one needs only once.
                self.join(left.peak, Side::Right, self.neighbour(right.peak, Side::Right)?);
                self.spans.insert(edge, Chain { ends: [left.ends[0], right.ends[1]], peak: left.peak });
            }
        }
        Some(())
    }

    /// The span whose left edge is the nearest on the left of a point.
    fn span_round(&self, point: DVec2) -> Option<(Edge, Chain)> {
        let (&edge, &chain) = self.spans.range(..Edge { low: point, high: point }).next_back()?;
        Some((edge, chain))
    }

    fn new_link(&mut self, corner: usize) -> usize {
        self.links.push(Link { corner, neighbours: [None; 2] });
        self.links.len() - 1
    }

    fn neighbour(&self, link: usize, side: Side) -> Option<usize> {
        self.links[link].neighbours[side as usize]
    }

    /// Puts `other` on this side of `link`.
    fn join(&mut self, link: usize, side: Side, other: usize) {
        self.links[link].neighbours[side as usize] = Some(other);
        self.links[other].neighbours[side.opposite() as usize] = Some(link);
    }

    /// Makes two chains, which both have the peak's corner.
    fn cut_at_peak(&mut self, Chain { ends: [left_end, right_end], peak }: Chain) -> [Chain; 2] {
        let twin = self.new_link(self.links[peak].corner);
        if let Some(next) = self.links[peak].neighbours[Side::Right as usize].take() {
            self.join(twin, Side::Right, next);
        }
        let right_end = if right_end == peak { twin } else { right_end };
        [Chain { ends: [left_end, peak], peak }, Chain { ends: [twin, right_end], peak: twin }]
    }

    /// Adds a corner at one end of a chain, and cuts off the triangles that it can see.
    fn extend(&mut self, mut chain: Chain, side: Side, corner: usize) -> Chain {
        let mut end = chain.ends[side as usize];
        while let Some(next) = self.neighbour(end, side.opposite()) {
            let [near, far] = [end, next].map(|link| self.links[link].corner);
            let triangle = match side {
                Side::Left => [corner, near, far],
                Side::Right => [far, near, corner],
            };
            if doubled_area(triangle.map(|corner| self.outline[corner])) <= 0.0 {
                break;
            }
            self.triangles.push(triangle.map(|corner| corner as u32));
            end = next;
        }
        let link = self.new_link(corner);
        self.join(end, side, link);
        chain.ends[side as usize] = link;
        Chain { peak: link, ..chain }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;
    use trackball_testing::seeded;

    use super::*;

    fn round_the_origin(radii: &[f64]) -> Vec<DVec2> {
        let step = TAU / radii.len() as f64;
        radii.iter().enumerate().map(|(index, radius)| DVec2::from_angle(step * index as f64) * radius).collect()
    }

    /// A comb whose teeth point up, with level tops and gaps.
    fn comb(teeth: u32) -> Vec<DVec2> {
        let mut outline = vec![DVec2::new(0.0, 0.0), DVec2::new(f64::from(2 * teeth), 0.0)];
        for right in (1..=teeth).rev().map(|tooth| f64::from(2 * tooth)) {
            outline.extend([[right, 9.0], [right - 1.0, 9.0], [right - 1.0, 1.0], [right - 2.0, 1.0]].map(DVec2::from));
        }
        outline
    }

    /// Asserts that every edge of the outline is in one triangle, and every other edge in two that face each other.
    fn assert_tiles(outline: &[DVec2]) {
        let count = outline.len() as u32;
        let mut edges = std::collections::HashSet::new();
        for triangle @ [a, b, c] in triangulate(outline).unwrap() {
            assert!(doubled_area(triangle.map(|corner| outline[corner as usize])) > 0.0);
            assert!([(a, b), (b, c), (c, a)].into_iter().all(|edge| edges.insert(edge)));
        }
        assert!((0..count).all(|corner| edges.remove(&(corner, (corner + 1) % count))));
        assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
    }

    #[test]
    fn a_comb_is_tiled_whichever_way_its_teeth_point() {
        for turn in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            assert_tiles(&Vec::from_iter(comb(50).into_iter().map(|point| turn.rotate(point))));
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_jagged_ring_is_tiled(radii in prop::collection::vec(0.1..1.0, 3..200)) {
            assert_tiles(&round_the_origin(&radii));
        }

        #[test]
        fn a_tangle_is_refused_or_covered_exactly(points in prop::collection::vec([0..6_u8, 0..6_u8], 3..40)) {
            let outline = Vec::from_iter(points.into_iter().map(|point| DVec2::from(point.map(f64::from))));
            for triangle in triangulate(&outline).unwrap_or_default() {
                prop_assert!(doubled_area(triangle.map(|corner| outline[corner as usize])) > 0.0);
            }
        }
    }
}
