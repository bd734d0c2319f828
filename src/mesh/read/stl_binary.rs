//! Binary STL: an 80-byte header, a count, and 50 bytes for each triangle.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use glam::Vec3;
use rayon::prelude::*;

use super::{Format, Source};
use crate::files;
use crate::mesh::{Attribute, MAX_ELEMENTS, Mesh, Model, ModelError, Numbering, PLAIN_COLOUR, Rgba};

const HEADER_BYTES: usize = 84;
const RECORD_BYTES: usize = 50;

/// Triangles are welded in blocks whose table fits the processor's cache.
const BLOCK_TRIANGLES: usize = 1 << 15;

type Record = [u8; RECORD_BYTES];

/// A position's bits, with −0 as 0: those of x and y, and those of z.
type PositionKey = (u64, u32);

fn declared_count(start: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*start.get(80..)?.first_chunk()?).into())
}

/// Whether the length is just what the count says, which no text file's is.
pub fn is_exact(start: &[u8], length: u64) -> bool {
    declared_count(start).is_some_and(|count| length == HEADER_BYTES as u64 + RECORD_BYTES as u64 * count)
}

/// Whether a file of no known kind could be one whose count is a little off.
pub fn is_plausible(start: &[u8], length: u64) -> bool {
    let body = length.saturating_sub(HEADER_BYTES as u64);
    let is_near = |declared: u64| declared > 0 && declared.abs_diff(body / RECORD_BYTES as u64) <= 1;
    body > 0 && declared_count(start).is_some_and(is_near)
}

/// How many triangles to read. Some exporters write a wrong count, or pad the file.
fn true_count(start: &[u8], source: &mut Source<'_>) -> Result<usize, ModelError> {
    let files::OpenFile { mut file, length } = files::open(source.path)?;
    let cut = || ModelError::at_byte(length as usize, "the file is cut short inside its 84-byte header");
    let declared = declared_count(start).ok_or_else(cut)? as usize;
    let body = (length as usize).saturating_sub(HEADER_BYTES);
    let (held, is_whole) = (body / RECORD_BYTES, body.is_multiple_of(RECORD_BYTES));
    let count = if declared > held {
        if !is_whole || held == 0 || declared > 4 * held + 16 {
            let cause = format!("the file is cut short: its header counts {declared} triangles, but it holds {held}");
            return Err(ModelError::at_byte(length as usize, cause));
        }
        held
    } else if declared < held && (declared == 0 || is_whole && !is_padding(&records(&mut file, declared, 1)?)) {
        held
    } else {
        declared
    };
    if count != declared {
        source.warn(format!("the header counts {declared} triangles, but the file holds {count}"));
    } else if declared < held {
        source.warn(format!("{} bytes after the last triangle are left out", body - declared * RECORD_BYTES));
    }
    if count > MAX_ELEMENTS { Err(ModelError::too_many(count, "triangles")) } else { Ok(count) }
}

fn is_padding(records: &[Record]) -> bool {
    records.iter().all(|record| record.iter().all(|&byte| byte == record[0]))
}

fn records(file: &mut File, first: usize, count: usize) -> std::io::Result<Vec<Record>> {
    let mut records = vec![[0; RECORD_BYTES]; count];
    file.seek(SeekFrom::Start((HEADER_BYTES + first * RECORD_BYTES) as u64))?;
    file.read_exact(records.as_flattened_mut())?;
    Ok(records)
}

#[inline]
fn corners(record: &Record) -> [PositionKey; 3] {
    let words = record[12..48].as_chunks::<4>().0;
    let bits = |i: usize| (f32::from_le_bytes(words[i]) + 0.0).to_bits();
    let corner = |first: usize| (u64::from(bits(first)) | u64::from(bits(first + 1)) << 32, bits(first + 2));
    [corner(0), corner(3), corner(6)]
}

fn position((xy, z): PositionKey) -> Vec3 {
    Vec3::from([xy as u32, (xy >> 32) as u32, z].map(f32::from_bits))
}

/// One block's own vertices.
struct Block {
    keys: Vec<PositionKey>,
    /// For each, the sum of a hash of its edges out less its edges in: zero if its fan closes inside the block.
    balance: Vec<u32>,
    /// The last two bytes of each record, unless they are all zero.
    attributes: Vec<u16>,
}

fn weld_block(path: &Path, first: usize, triangles: &mut [[u32; 3]]) -> std::io::Result<Block> {
    const READ_TRIANGLES: usize = 2048;
    let mut file = File::open(path)?;
    let mut numbering = Numbering::with_capacity(triangles.len() * 7 / 8);
    let mut attributes = Vec::with_capacity(triangles.len());
    for (i, triangles) in triangles.chunks_mut(READ_TRIANGLES).enumerate() {
        for (record, triangle) in records(&mut file, first + i * READ_TRIANGLES, triangles.len())?.iter().zip(triangles)
        {
            let [a, b, c] = corners(record);
            *triangle = [numbering.number(a), numbering.number(b), numbering.number(c)];
            attributes.push(u16::from_le_bytes([record[48], record[49]]));
        }
    }
    let keys = numbering.into_keys();
    let mut balance = vec![0_u32; keys.len()];
    for &[a, b, c] in triangles.iter() {
        let [hash_a, hash_b, hash_c] =
            [a, b, c].map(|vertex| (vertex + 1).wrapping_mul(0x9E37_79B1).rotate_left(15).wrapping_mul(0x85EB_CA6B));
        for (vertex, next, previous) in [(a, hash_b, hash_c), (b, hash_c, hash_a), (c, hash_a, hash_b)] {
            balance[vertex as usize] = balance[vertex as usize].wrapping_add(next.wrapping_sub(previous));
        }
    }
    if attributes.iter().all(|&attribute| attribute == 0) {
        attributes = Vec::new();
    }
    Ok(Block { keys, balance, attributes })
}

/// Reads the file at the source's path, whose first bytes are `start`, and makes equal corners one vertex.
pub fn read(start: &[u8], source: &mut Source<'_>) -> Result<Mesh, ModelError> {
    let count = true_count(start, source)?;
    let (path, progress) = (source.path, source.progress);
    let mut triangles = vec![[0; 3]; count];
    let mut positions = Vec::with_capacity(count / 2 + 1024);
    let mut attributes = Vec::new();
    // Only a vertex on a block's rim can be in another block too, so the table for the whole file stays small.
    let mut rim = hashbrown::HashMap::<PositionKey, u32>::new();

    let wave_triangles = BLOCK_TRIANGLES * 8 * rayon::current_num_threads();
    for (wave, triangles) in triangles.chunks_mut(wave_triangles).enumerate() {
        let first_of = |block: usize| wave * wave_triangles + block * BLOCK_TRIANGLES;
        let blocks = triangles.par_chunks_mut(BLOCK_TRIANGLES).enumerate().map(|(block, triangles)| {
            progress.advance(triangles.len() * RECORD_BYTES)?;
            Ok(weld_block(path, first_of(block), triangles)?)
        });
        let mut renumberings = Vec::new();
        for (i, block) in blocks.collect::<Result<Vec<Block>, ModelError>>()?.into_iter().enumerate() {
            let renumber = |(&key, &balance)| {
                let next = positions.len() as u32;
                let vertex = if balance == 0 { next } else { *rim.entry(key).or_insert(next) };
                if vertex == next {
                    positions.push(position(key));
                }
                vertex
            };
            renumberings.push(block.keys.iter().zip(&block.balance).map(renumber).collect::<Vec<u32>>());
            if !block.attributes.is_empty() {
                attributes.resize(count, 0);
                attributes[first_of(i)..][..block.attributes.len()].copy_from_slice(&block.attributes);
            }
        }
        triangles.par_chunks_mut(BLOCK_TRIANGLES).zip(renumberings).for_each(|(triangles, renumbering)| {
            triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = renumbering[*vertex as usize]);
        });
    }
    Ok(Mesh { positions, triangles, colours: colours(&start[..80], &attributes), ..Mesh::default() })
}

/// Five bits a channel, as Materialise Magics writes them after `COLOR=` in the header, or else as VisCAM does.
fn colours(header: &[u8], attributes: &[u16]) -> Attribute<Rgba> {
    let channel = |attribute: u16, shift: u16| ((attribute >> shift & 31) * 255 / 31) as u8;
    let is_flagged = |attribute: u16| attribute & 0x8000 != 0;
    let base = memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk::<3>());
    let colour = |&attribute: &u16| match (base, is_flagged(attribute)) {
        (Some(&[red, green, blue]), true) => [red, green, blue, 255],
        (Some(_), false) => [channel(attribute, 0), channel(attribute, 5), channel(attribute, 10), 255],
        (None, true) => [channel(attribute, 10), channel(attribute, 5), channel(attribute, 0), 255],
        (None, false) => PLAIN_COLOUR,
    };
    let is_coloured = if base.is_some() { !attributes.is_empty() } else { attributes.iter().copied().any(is_flagged) };
    if is_coloured { Attribute::PerTriangle(attributes.iter().map(colour).collect()) } else { Attribute::None }
}

/// A rough likeness of a large binary STL, to show while the rest is read: some of its triangles, each grown to
/// stand for those around it. Other files give `None`.
pub fn sample_large_stl(path: &Path) -> Option<Model> {
    const LARGE_FROM: usize = 300_000;
    const SAMPLES: usize = 7000;
    // Patches land at random, so they need more than the surface's area to cover most of it.
    const OVERLAP: f32 = 2.2;
    let files::OpenFile { mut file, length } = files::open(path).ok()?;
    let mut start = [0; HEADER_BYTES];
    file.read_exact(&mut start).ok()?;
    let count = declared_count(&start).filter(|&count| is_exact(&start, length) && count as usize >= LARGE_FROM)?;
    let stride = count as f64 / SAMPLES as f64;
    let mut samples = Vec::new();
    for i in 0..SAMPLES {
        // The golden ratio keeps the samples from falling in step with the mesh's own rows.
        let index = (stride * (i as f64 + (i as f64 * 0.618_033_988_749_895).fract())) as usize;
        let [a, b, c] = corners(records(&mut file, index, 1).ok()?.first()?).map(position);
        samples.extend((a + b + c).is_finite().then(|| (a, (b - a).cross(c - a))));
    }
    let centres = Model::new(
        Mesh { positions: samples.iter().map(|&(at, _)| at).collect(), ..Mesh::default() },
        Format::BinaryStl,
        Vec::new(),
    )
    .ok()?;
    let patch = |(&centre, &(_, normal)): (&Vec3, &(Vec3, Vec3))| {
        let area = OVERLAP * stride as f32 * (normal / centres.scale as f32).length() / 2.0 / centres.scale as f32;
        // An equilateral triangle's area is 1.3 times the square of this.
        let reach = (area / 1.3).sqrt().min(0.08 * centres.fit.radius as f32);
        let (u, v) = normal.normalize_or(Vec3::Z).any_orthonormal_pair();
        [u, 0.866 * v - 0.5 * u, -0.866 * v - 0.5 * u].map(|direction| centre + direction * reach)
    };
    let positions: Vec<Vec3> = centres.mesh.positions.iter().zip(&samples).flat_map(patch).collect();
    let triangles = (0..positions.len() as u32).step_by(3).map(|first| [first, first + 1, first + 2]).collect();
    Some(Model { mesh: Mesh { positions, triangles, ..Mesh::default() }, ..centres })
}
