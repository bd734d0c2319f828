//! Simplifies a mesh by edge collapses, with meshoptimizer (Garland and Heckbert, "Surface simplification
//! using quadric error metrics", 1997). A large mesh is done in blocks, on all cores, with their borders held.

use meshopt::{SimplifyOptions, SimplifyVertex, VertexDataAdapter};
use rayon::prelude::*;

use super::reduced::{CornerId, assemble};
use super::{Fitting, batches, order};
use crate::job::{Cancelled, Progress};
use crate::mesh::{Fit, Mesh, Numbering};

const BLOCK_TRIANGLES: usize = 100_000;

/// The outline may move by this share of the model's radius: three pixels at the usual size.
const MAX_ERROR: f32 = 0.01;

/// A result this many times the size asked for is of no use, and is tried again with more freedom.
const TOO_LARGE: usize = 6;

/// How much a change from black to white weighs, against moving by the model's radius.
const COLOUR_WEIGHT: f32 = 0.05;

/// A mesh of about `count` triangles, or more where fewer would spoil its shape, and its error.
pub fn simplify(mesh: &Mesh, fit: Fit, count: usize, progress: &Progress) -> Result<(Mesh, f32), Cancelled> {
    let fitting = Fitting::new(fit);
    let order = order::spatial(mesh, fitting);
    // The last steps are in one piece, or the borders that were held would show as seams.
    let block_count = if order.len() < 3 * BLOCK_TRIANGLES { 1 } else { order.len().div_ceil(BLOCK_TRIANGLES) };
    let surface_of = batches::surfaces(mesh).1;
    let simplify_block = |triangles: &[u32]| {
        progress.check()?;
        let target = (triangles.len() as u64 * count as u64 / order.len() as u64) as usize;
        Ok(Block::new(mesh, fitting, triangles, &surface_of).simplify(target, block_count > 1))
    };
    let blocks: Vec<_> =
        order.par_chunks(order.len().div_ceil(block_count)).map(simplify_block).collect::<Result<_, _>>()?;
    drop(order);

    let error = blocks.iter().map(|(_, error)| *error).fold(0.0, f32::max);
    let origins: Vec<[CornerId; 3]> = blocks.into_iter().flat_map(|(origins, _)| origins).collect();
    // Equal positions become one vertex, so that shading runs smoothly over the seams of a texture.
    let mut numbering = Numbering::with_capacity(origins.len() / 2);
    let mut number = |id: CornerId| numbering.number(mesh.positions[id.of(mesh).vertex].to_array().map(f32::to_bits));
    let triangles = origins.iter().map(|ids| ids.map(&mut number)).collect();
    let positions = numbering.into_keys().into_iter().map(|bits| bits.map(f32::from_bits).into()).collect();
    Ok((assemble(mesh, positions, triangles, &origins), error))
}

/// Some triangles, with a vertex for each distinct position and paint.
#[derive(Default)]
struct Block {
    indices: Vec<u32>,
    origins: Vec<CornerId>,
    positions: Vec<[f32; 3]>,
    /// Three for each vertex, or none in a plain model.
    colours: Vec<f32>,
    /// Marks the vertices on seams of the texture, across which no triangle may reach.
    seams: Vec<SimplifyVertex>,
}

impl Block {
    fn new(mesh: &Mesh, fitting: Fitting, triangles: &[u32], surface_of: &[u32]) -> Self {
        let is_painted = mesh.is_painted();
        let mut block = Self::default();
        let mut numbering = Numbering::with_capacity(triangles.len());
        let mut charts = Vec::new();
        for id in triangles.iter().flat_map(|&triangle| [0, 1, 2].map(|place| CornerId::new(triangle as usize, place)))
        {
            let corner = id.of(mesh);
            let position = mesh.positions[corner.vertex];
            let material = mesh.material_of.get(corner.triangle).copied();
            let uv = mesh.uvs.at(corner).unwrap_or_default().to_array().map(f32::to_bits);
            let chart = (material.map(|material| surface_of[material as usize]), uv);
            let colour = is_painted.then(|| mesh.colour(corner));
            let index = numbering.number((position.to_array().map(f32::to_bits), chart, colour));
            if index as usize == block.origins.len() {
                block.origins.push(id);
                block.positions.push(fitting.apply(position).to_array());
                block
                    .colours
                    .extend(colour.iter().flat_map(|colour| &colour[..3]).map(|&channel| f32::from(channel) / 255.0));
                charts.push((chart, material));
            }
            block.indices.push(index);
        }
        block.seams = vec![SimplifyVertex::None; charts.len()];
        if is_painted {
            let mut first_at = hashbrown::HashMap::new();
            for (index, position) in block.positions.iter().enumerate() {
                let first = *first_at.entry(position.map(f32::to_bits)).or_insert(index);
                if charts[first] != charts[index] {
                    (block.seams[first], block.seams[index]) = (SimplifyVertex::Protect, SimplifyVertex::Protect);
                }
            }
        }
        block
    }

    fn simplify(mut self, target: usize, hold_border: bool) -> (Vec<[CornerId; 3]>, f32) {
        // Regular triangles shade evenly. Slivers along fine ridges would show as dark streaks.
        let mut options = SimplifyOptions::ErrorAbsolute | SimplifyOptions::Permissive | SimplifyOptions::Regularize;
        options.set(SimplifyOptions::LockBorder, hold_border);
        let weights: &[f32] = if self.colours.is_empty() { &[] } else { &[COLOUR_WEIGHT; 3] };
        let mut error = 0.0;
        if let Ok(vertices) = VertexDataAdapter::new(bytemuck::cast_slice(&self.positions), size_of::<[f32; 3]>(), 0) {
            for max_error in [MAX_ERROR, 3.0 * MAX_ERROR] {
                self.indices = meshopt::simplify_with_attributes_and_locks(
                    &self.indices,
                    &vertices,
                    &self.colours,
                    weights,
                    size_of_val(weights),
                    &self.seams,
                    3 * target,
                    max_error,
                    options,
                    Some(&mut error),
                );
                if self.indices.len() <= 3 * TOO_LARGE * target {
                    break;
                }
                self.seams.fill(SimplifyVertex::None);
            }
        }
        (
            self.indices
                .as_chunks()
                .0
                .iter()
                .map(|triangle| triangle.map(|index| self.origins[index as usize]))
                .collect(),
            error,
        )
    }
}
