//! Vertices from all over a large PLY, read straight from their places.

use std::fs::File;

use glam::DVec3;

use super::body::Body;
use super::header::{Encoding, Header};
use super::{Contents, Reader};
use crate::job::Progress;
use crate::mesh::read::sample::{LARGE_FROM_VERTICES, POINT_COUNT, read_at};
use crate::mesh::strays::spread_indices;
use crate::mesh::{Attribute, Mesh};

pub enum Sample {
    Cloud(Box<Mesh<DVec3>>),
    /// The file is text, and its lines have x, y and z as these words.
    InColumns([usize; 3]),
}

/// There is a sample only if the vertices come first, and have no lists.
pub fn sample(start: &[u8], file: &mut File) -> Option<Sample> {
    let header = Header::parse(start).ok()?;
    let mut element = header.elements.into_iter().next().filter(|element| element.name == "vertex")?;
    let record_bytes = element.record_bytes()?;
    let columns = element.find_all([&["x"], &["y"], &["z"]])?;
    if header.encoding == Encoding::Text {
        return Some(Sample::InColumns(columns));
    }
    if element.count < LARGE_FROM_VERTICES {
        return None;
    }
    let mut records = vec![0; POINT_COUNT * record_bytes];
    for (index, record) in spread_indices(element.count, POINT_COUNT).zip(records.chunks_mut(record_bytes)) {
        read_at(file, index.checked_mul(record_bytes)?.checked_add(header.body_offset)? as u64, record)?;
    }
    element.count = POINT_COUNT;
    let body = Body::new(&records, 0, header.encoding);
    let mut reader = Reader { body, progress: &Progress::default(), vertex_count: 0, contents: Contents::default() };
    reader.read_vertices(&element).ok()?;
    let Contents { positions, vertex_colours, .. } = reader.contents;
    Some(Sample::Cloud(Box::new(Mesh { positions, colours: Attribute::per_vertex(vertex_colours), ..Mesh::default() })))
}
