//! Point clouds as batches, whole or thinned to one point for each cell of a grid.

use glam::Vec3;
use rayon::prelude::*;

use super::{Batch, Cluster, Fitting, Level, Paint, Piece, Primitive, Rank, Surface, Vertex, order, packed};
use crate::job::{Cancelled, Progress};
use crate::mesh::{Corner, Fit, Mesh};

/// More points than this are drawn as dots, which take a quarter of the memory.
const MAX_SPLATS: usize = 300_000;
const CLUSTER_POINTS: usize = 512;
const BATCH_POINTS: usize = 31 * CLUSTER_POINTS;

pub fn whole(mesh: &Mesh, fit: Fit, progress: &Progress, sink: &mut dyn FnMut(Piece)) -> Result<(), Cancelled> {
    let fitting = Fitting::new(fit);
    let level = Level {
        rank: Rank::Whole,
        error: 0.0,
        is_solid: false,
        point_spacing: spacing(mesh, fitting, mesh.positions.len()),
    };
    emit(mesh, fitting, &order::spatial(mesh, fitting), level, progress, sink)
}

/// About `count` points, evenly spread.
pub fn thinned(
    mesh: &Mesh,
    fit: Fit,
    count: usize,
    rank: Rank,
    progress: &Progress,
    sink: &mut dyn FnMut(Piece),
) -> Result<(), Cancelled> {
    let fitting = Fitting::new(fit);
    let mut side = (2.0 / spacing(mesh, fitting, count)) as u32;
    let mut kept = one_per_cell(mesh, fitting, side, 1);
    if kept.len() > 2 * count {
        // The cloud fills a volume, not a surface.
        side = (side as f32 * (count as f32 / kept.len() as f32).cbrt()) as u32;
        kept = one_per_cell(mesh, fitting, side, 1);
    }
    let order = order::spatial(
        &Mesh { positions: kept.iter().map(|&i| mesh.positions[i as usize]).collect(), ..Mesh::default() },
        fitting,
    );
    let cell = 2.0 / side.max(1) as f32;
    let level = Level { rank, error: cell / 2.0, is_solid: false, point_spacing: cell };
    emit(mesh, fitting, &order.into_iter().map(|i| kept[i as usize]).collect::<Vec<u32>>(), level, progress, sink)
}

fn one_per_cell(mesh: &Mesh, fitting: Fitting, side: u32, stride: usize) -> Vec<u32> {
    let mut taken = hashbrown::HashSet::new();
    let is_first = |&i: &u32| taken.insert(order::cell(fitting.apply(mesh.positions[i as usize]), side.max(1)));
    (0..mesh.positions.len() as u32).step_by(stride).filter(is_first).collect()
}

/// The distance between `count` points spread over the area that the cloud covers.
fn spacing(mesh: &Mesh, fitting: Fitting, count: usize) -> f32 {
    let side = if mesh.positions.len() < 20_000 { 16 } else { 48 };
    let cells = one_per_cell(mesh, fitting, side, (mesh.positions.len() / 200_000) | 1).len();
    2.0 / side as f32 * (cells as f32 / count as f32).sqrt()
}

fn emit(
    mesh: &Mesh,
    fitting: Fitting,
    points: &[u32],
    level: Level,
    progress: &Progress,
    sink: &mut dyn FnMut(Piece),
) -> Result<(), Cancelled> {
    let primitive = if points.len() > MAX_SPLATS { Primitive::Dots } else { Primitive::Splats };
    for wave in points.chunks(32 * BATCH_POINTS) {
        progress.check()?;
        sink(Piece::Batches(
            wave.par_chunks(BATCH_POINTS).map(|points| batch(mesh, fitting, points, primitive)).collect(),
        ));
    }
    sink(Piece::Done(level));
    Ok(())
}

fn batch(mesh: &Mesh, fitting: Fitting, points: &[u32], primitive: Primitive) -> Batch {
    let (corners, per_point) = if primitive == Primitive::Splats { (4, 6) } else { (1, 1) };
    let position = |&point: &u32| fitting.apply(mesh.positions[point as usize]);
    let (mut vertices, mut paints, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for point in points {
        let corner = Corner::point(*point as usize);
        let [x, y, z, _] = packed(mesh.normals.at(corner).map_or(Vec3::ZERO, |normal| normal.vector()));
        if primitive == Primitive::Splats {
            indices.extend([0, 1, 2, 2, 1, 3].map(|offset| vertices.len() as u16 + offset));
        }
        vertices.extend(
            (0..corners).map(|which| Vertex { position: position(point).to_array(), normal: [x, y, z, which] }),
        );
        paints.resize(vertices.len(), Paint { colour: mesh.colour(corner), uv: [0.0; 2] });
    }
    let cluster = |(i, run): (usize, &[u32])| {
        Cluster::around(
            run.iter().map(|point| position(point).into()),
            per_point * CLUSTER_POINTS * i..per_point * (CLUSTER_POINTS * i + run.len()),
        )
    };
    let clusters = points.chunks(CLUSTER_POINTS).enumerate().map(cluster).collect();
    Batch { primitive, surface: Surface::default(), vertices, paints, indices, clusters }
}
