//! Frustum culling and LOD selection.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, Vec4};
use trackball_mesh::lod::{Cluster, Level, Rank};

use super::meshes::{GpuBatch, GpuLevel};

/// Screen-space error, in points, above which a finer LOD is used even if it exceeds the triangle budget.
const TOLERABLE_ERROR_POINTS: f64 = 5.0;

/// The factor by which a frame may exceed its triangle budget to stay within [`TOLERABLE_ERROR_POINTS`].
const MAX_OVERSPEND: usize = 5;

/// Culling margin, in model radii. Points have a width, so a cluster just outside the frustum can still show.
const MARGIN: f32 = 1e-3;

/// Lower limit on the length that a frustum plane is divided by to normalise it. A singular matrix can make it zero.
const MIN_NORMAL_LENGTH: f64 = 1e-30;

/// Index of the finest LOD that costs no more than `budget` primitives, or else of the coarsest. The budget may be
/// exceeded to avoid a large screen-space error. `levels` is sorted finest first.
pub fn choose(levels: &[GpuLevel], cost_of: impl Fn(&GpuLevel) -> usize, points_per_unit: f64, budget: usize) -> usize {
    let Some(mut index) = levels.len().checked_sub(1) else { return 0 };
    let mut cost = cost_of(&levels[index]);
    while index > 0 {
        let affordable = if is_too_coarse(levels[index].info, points_per_unit) {
            budget.saturating_mul(MAX_OVERSPEND)
        } else {
            // A finer level that costs no more than the chosen one is better, whatever the budget.
            budget.max(cost)
        };
        cost = cost_of(&levels[index - 1]);
        if cost > affordable {
            break;
        }
        index -= 1;
    }
    index
}

fn is_too_coarse(level: Level, points_per_unit: f64) -> bool {
    level.rank == Rank::Reduced && f64::from(level.error) * points_per_unit > TOLERABLE_ERROR_POINTS
}

/// The part of one LOD that is inside the view frustum.
pub struct VisiblePart<'a> {
    pub level: Level,
    pub runs: Vec<Run<'a>>,
}

impl<'a> VisiblePart<'a> {
    pub fn new(level: &'a GpuLevel, clip_from_mesh: DMat4) -> Self {
        let frustum = Frustum::new(clip_from_mesh);
        let mut part = Self { level: level.info, runs: Vec::new() };
        for batch in &level.batches {
            for cluster in &batch.clusters {
                if frustum.intersects(cluster) {
                    part.add(batch, cluster.range.clone());
                }
            }
        }
        part
    }

    /// Adds a visible range of `batch`. If it directly follows the previous range, they are merged into one draw call.
    fn add(&mut self, batch: &'a Arc<GpuBatch>, range: Range<u32>) {
        if let Some(last) = self.runs.last_mut()
            && Arc::ptr_eq(last.batch, batch)
            && last.range.end == range.start
        {
            last.range.end = range.end;
        } else {
            self.runs.push(Run { batch, range });
        }
    }
}

/// Consecutive visible clusters of one batch, which one draw call can draw.
pub struct Run<'a> {
    pub batch: &'a Arc<GpuBatch>,
    pub range: Range<u32>,
}

impl Run<'_> {
    pub fn cost(&self) -> usize {
        self.batch.cost(self.range.clone())
    }
}

/// The view frustum, in mesh coordinates.
struct Frustum {
    /// Left, right, bottom and top planes. Each gives a point's signed distance, positive on the inside.
    planes: [Vec4; 4],
}

impl Frustum {
    /// Extracts the frustum's planes from the matrix. In clip space, a point is in view if −w ≤ x ≤ w and −w ≤ y ≤ w,
    /// so each plane is a sum or difference of two of the matrix's rows.
    fn new(clip_from_mesh: DMat4) -> Self {
        let x = clip_from_mesh.row(0);
        let y = clip_from_mesh.row(1);
        let w = clip_from_mesh.row(3);
        let planes = [w + x, w - x, w + y, w - y].map(|plane| {
            let normal_length = plane.truncate().length().max(MIN_NORMAL_LENGTH);
            (plane / normal_length).as_vec4()
        });
        Self { planes }
    }

    fn intersects(&self, cluster: &Cluster) -> bool {
        self.planes.iter().all(|plane| plane.dot(cluster.centre.extend(1.0)) > -cluster.radius - MARGIN)
    }
}
