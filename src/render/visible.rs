//! Which parts of a model are in view, and which level of detail to draw them at.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, Vec4};

use super::meshes::{GpuBatch, GpuLevel};
use crate::lod::Rank;

/// A reduced level that is further than this from the whole model on screen is passed over, if a finer is affordable.
const TOLERABLE_ERROR_POINTS: f64 = 4.0;

/// How many times over its budget a frame may go to stay within that.
const MOST_OVERSPEND: usize = 5;

/// Consecutive clusters of one batch.
pub struct Run<'a> {
    pub batch: &'a Arc<GpuBatch>,
    pub range: Range<u32>,
}

impl Run<'_> {
    pub fn cost(&self) -> usize {
        self.batch.cost(self.range.clone())
    }
}

fn runs(level: &GpuLevel, clip_from_mesh: DMat4) -> Vec<Run<'_>> {
    let [x, y, w] = [0, 1, 3].map(|row| clip_from_mesh.row(row));
    let planes: [Vec4; 4] =
        [w + x, w - x, w + y, w - y].map(|plane| (plane / plane.truncate().length().max(1e-30)).as_vec4());
    let mut runs: Vec<Run<'_>> = Vec::new();
    for batch in &level.batches {
        // The margin is for the width of points.
        let in_view = batch
            .clusters
            .iter()
            .filter(|each| planes.iter().all(|plane| plane.dot(each.centre.extend(1.0)) > -each.radius - 1e-3));
        for cluster in in_view {
            match runs.last_mut() {
                Some(last) if Arc::ptr_eq(last.batch, batch) && last.range.end == cluster.range.start => {
                    last.range.end = cluster.range.end
                }
                _ => runs.push(Run { batch, range: cluster.range.clone() }),
            }
        }
    }
    runs
}

/// The finest level whose visible part costs no more than `budget`, and that part.
pub fn choose(
    levels: &[GpuLevel],
    clip_from_mesh: DMat4,
    points_per_unit: f64,
    budget: usize,
) -> Option<(&GpuLevel, Vec<Run<'_>>)> {
    let mut chosen: Option<(&GpuLevel, Vec<Run<'_>>)> = None;
    for level in levels.iter().rev() {
        let runs = runs(level, clip_from_mesh);
        let is_too_rough = |level: &GpuLevel| {
            level.about.rank == Rank::Reduced && f64::from(level.about.error) * points_per_unit > TOLERABLE_ERROR_POINTS
        };
        let affordable = match &chosen {
            None => usize::MAX,
            Some((coarser, _)) if is_too_rough(coarser) => budget.saturating_mul(MOST_OVERSPEND),
            Some((_, coarser)) => budget.max(coarser.iter().map(Run::cost).sum()),
        };
        if runs.iter().map(Run::cost).sum::<usize>() > affordable {
            break;
        }
        chosen = Some((level, runs));
    }
    chosen
}
