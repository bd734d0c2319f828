//! Vertices from all over a text file.

use std::fs::File;

use glam::DVec3;

use super::{LARGE_FROM_BYTES, POINT_COUNT, read_at};
use crate::Mesh;
use crate::strays::spread_indices;

/// The file is cut into so many stretches, and those that begin with vertices are sampled.
const STRETCHES: u64 = 1000;

/// So many bytes are read at a place, which is enough for a few lines.
const PROBE_BYTES: usize = 320;

/// How a line that holds a vertex is known.
#[derive(Clone, Copy)]
pub enum VertexLine {
    /// Its coordinates follow this keyword.
    After(&'static str),
    /// Its coordinates are these words, and one has a decimal point, which no face's indices have.
    Columns([usize; 3]),
}

impl VertexLine {
    fn position(self, line: &str) -> Option<DVec3> {
        let words: Vec<&str> = line.split([' ', '\t', ';']).flat_map(split_at_commas).collect();
        let columns = match self {
            Self::After(keyword) => words.first()?.eq_ignore_ascii_case(keyword).then_some([1, 2, 3])?,
            Self::Columns(columns) => {
                let has_point = |&column: &usize| words.get(column).is_some_and(|word| word.contains('.'));
                columns.iter().any(has_point).then_some(columns)?
            }
        };
        let [x, y, z] = columns.map(|column| words.get(column)?.parse().ok());
        Some(DVec3::new(x?, y?, z?))
    }
}

/// A comma is decimal in a word that has no point.
fn split_at_commas(word: &str) -> impl Iterator<Item = &str> {
    let has_point = word.contains('.');
    word.split(move |letter| letter == ',' && has_point).filter(|part| !part.is_empty())
}

pub fn sample(file: &mut File, length: u64, kind: VertexLine) -> Option<Mesh<DVec3>> {
    if length < LARGE_FROM_BYTES {
        return None;
    }
    let mut probe = |offset: u64| {
        let mut bytes = [0; PROBE_BYTES];
        read_at(file, offset, &mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        // The first line and the last are cut.
        let mut lines = text.split(['\n', '\r']);
        lines.next_back();
        lines.skip(1).find_map(|line| kind.position(line))
    };
    let stretch_bytes = length / STRETCHES;
    let starts: Vec<u64> =
        (0..STRETCHES).map(|stretch| stretch * stretch_bytes).filter(|&start| probe(start).is_some()).collect();
    let stretch_bytes = usize::try_from(stretch_bytes).ok()?;
    let positions = spread_indices(starts.len() * stretch_bytes, POINT_COUNT)
        .filter_map(|place| probe(starts.get(place / stretch_bytes)? + (place % stretch_bytes) as u64))
        .collect();
    Some(Mesh { positions, ..Mesh::default() })
}
