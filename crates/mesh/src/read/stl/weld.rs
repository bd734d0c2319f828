//! Reads a binary STL's triangles in parallel, and welds equal corners into one vertex.
//!
//! Each block of triangles is first welded by itself. Only a vertex on a block's boundary can also be in another block,
//! so only those go into the hash table for the whole file, which stays small.

use std::fs::File;
use std::io;
use std::path::Path;

use glam::Vec3;
use rayon::prelude::*;
use trackball_io::job::Progress;

use super::record::{self, PositionKey, RECORD_BYTES};
use crate::{Interner, ModelError};

/// Triangles per block, chosen so that a block's hash table fits in the CPU cache.
const BLOCK_TRIANGLES: usize = 1 << 15;

/// Number of blocks per core in each parallel batch, which limits how many are in memory at once.
const BLOCKS_PER_CORE: usize = 8;

/// Number of records read at a time. They fit in the cache beside the hash table.
const READ_TRIANGLES: usize = 2048;

/// Extra vertex capacity to reserve. A closed surface has half as many vertices as triangles, and an open one needs
/// more for its boundary.
const SPARE_VERTICES: usize = 1024;

pub struct Welded {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Each triangle's attribute. The list is empty if they are all zero.
    pub attributes: Vec<u16>,
}

/// Reads the first `count` triangles of a file.
pub fn read(path: &Path, count: usize, progress: &Progress) -> Result<Welded, ModelError> {
    let mut triangles = vec![[0; 3]; count];
    let mut vertices = Vertices::for_triangles(count);
    let mut attributes = Vec::new();

    let batch_triangles = BLOCK_TRIANGLES * BLOCKS_PER_CORE * rayon::current_num_threads();
    for (batch, triangles) in triangles.chunks_mut(batch_triangles).enumerate() {
        let blocks = weld_blocks(path, batch * batch_triangles, triangles, progress)?;
        let mut renumberings = Vec::new();
        for block in blocks {
            renumberings.push(vertices.add(&block));
            if !block.attributes.is_empty() {
                attributes.resize(count, 0);
                attributes[block.first..block.first + block.attributes.len()].copy_from_slice(&block.attributes);
            }
        }
        triangles.par_chunks_mut(BLOCK_TRIANGLES).zip(renumberings).for_each(|(triangles, renumbering)| {
            for vertex in triangles.as_flattened_mut() {
                *vertex = renumbering[*vertex as usize];
            }
        });
    }
    Ok(Welded { positions: vertices.positions, triangles, attributes })
}

/// The welded vertices of one block.
struct Block {
    /// The index in the file of the block's first triangle.
    first: usize,
    keys: Vec<PositionKey>,
    /// For each vertex, the result of [`edge_balances`]. It is non-zero for a vertex on the block's boundary.
    balances: Vec<u32>,
    /// Each triangle's attribute. The list is empty if they are all zero.
    attributes: Vec<u16>,
}

/// Fills `triangles` from the file, starting at triangle `first`. The vertex indices are local to each block.
fn weld_blocks(
    path: &Path,
    first: usize,
    triangles: &mut [[u32; 3]],
    progress: &Progress,
) -> Result<Vec<Block>, ModelError> {
    let blocks = triangles.par_chunks_mut(BLOCK_TRIANGLES).enumerate().map(|(block, triangles)| {
        progress.advance(triangles.len() * RECORD_BYTES)?;
        Ok(weld_block(path, first + block * BLOCK_TRIANGLES, triangles)?)
    });
    blocks.collect()
}

fn weld_block(path: &Path, first: usize, triangles: &mut [[u32; 3]]) -> io::Result<Block> {
    let mut file = File::open(path)?;
    // A block has a long boundary, and so more vertices than half its triangles. This capacity leaves room for them,
    // and stays just below the point where the hash table doubles in size.
    let mut interner = Interner::with_capacity(triangles.len() * 7 / 8);
    let mut attributes = Vec::with_capacity(triangles.len());
    let mut buffer = vec![[0; RECORD_BYTES]; READ_TRIANGLES];
    for (chunk, triangles) in triangles.chunks_mut(READ_TRIANGLES).enumerate() {
        let records = &mut buffer[..triangles.len()];
        record::read_many(&mut file, first + chunk * READ_TRIANGLES, records)?;
        for (record, triangle) in records.iter().zip(triangles) {
            let [a, b, c] = record::corners(record);
            *triangle = [interner.number(a), interner.number(b), interner.number(c)];
            attributes.push(record::attribute(record));
        }
    }
    let keys = interner.into_keys();
    let balances = edge_balances(triangles, keys.len());
    if attributes.iter().all(|&attribute| attribute == 0) {
        attributes = Vec::new();
    }
    Ok(Block { first, keys, balances, attributes })
}

/// For each vertex, sums the hashes of its outgoing edges' ends, minus those of its incoming edges' starts. The sum is
/// zero if its triangles form a closed fan, which means that it is not on the boundary.
fn edge_balances(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<u32> {
    let mut balances = vec![0_u32; vertex_count];
    let mut add = |vertex: u32, next_hash: u32, previous_hash: u32| {
        let balance = &mut balances[vertex as usize];
        *balance = balance.wrapping_add(next_hash.wrapping_sub(previous_hash));
    };
    for &[a, b, c] in triangles {
        let [hash_a, hash_b, hash_c] = [a, b, c].map(hash);
        add(a, hash_b, hash_c);
        add(b, hash_c, hash_a);
        add(c, hash_a, hash_b);
    }
    balances
}

/// Scrambles a vertex index, as MurmurHash3's last step does. A hash that is nearly linear will not do: in a regular
/// grid, the indices on the two sides of a vertex have equal sums.
#[inline]
fn hash(vertex: u32) -> u32 {
    let mut bits = (vertex + 1).wrapping_mul(0x9E37_79B1);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85EB_CA6B);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xC2B2_AE35);
    bits ^ (bits >> 16)
}

/// The vertices of all the blocks so far.
struct Vertices {
    positions: Vec<Vec3>,
    /// The global index of each vertex that is on some block's boundary.
    on_boundaries: hashbrown::HashMap<PositionKey, u32>,
}

impl Vertices {
    fn for_triangles(count: usize) -> Self {
        Self { positions: Vec::with_capacity(count / 2 + SPARE_VERTICES), on_boundaries: hashbrown::HashMap::new() }
    }

    /// Adds a block's vertices, and returns the global index of each.
    fn add(&mut self, block: &Block) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(block.keys.len());
        for (&key, &balance) in block.keys.iter().zip(&block.balances) {
            let next = self.positions.len() as u32;
            let is_on_boundary = balance != 0;
            let number = if is_on_boundary { *self.on_boundaries.entry(key).or_insert(next) } else { next };
            if number == next {
                self.positions.push(key.position());
            }
            numbers.push(number);
        }
        numbers
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_height_map_is_fully_welded_when_each_quads_halves_are_far_apart_in_the_file() {
        const SIDE: u16 = 300;
        let mut bytes = vec![0; record::HEADER_BYTES];
        for half in [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]] {
            for (x, y) in (0..SIDE - 1).flat_map(|x| (0..SIDE - 1).map(move |y| (x, y))) {
                let corners = half.map(|[dx, dy]| [x + dx, y + dy, 0].map(f32::from));
                bytes.extend([0; 12]);
                bytes.extend(corners.as_flattened().iter().flat_map(|coordinate| coordinate.to_le_bytes()));
                bytes.extend([0; 2]);
            }
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let welded = read(file.path(), 2 * usize::from(SIDE - 1).pow(2), &Progress::default()).unwrap();
        assert_eq!(welded.positions.len(), usize::from(SIDE).pow(2));
    }
}
