//! Streams a large OBJ from disk in batches. Its text is three times the size of its mesh, and is never all in memory.
//!
//! This parser gives up on any error. The caller then reads the whole file, to report the line at fault.

use std::io::Read;

use trackball_io::job::Progress;

use super::piece::{ABSENT, Counts, Piece};
use super::{parse_into, split_and_count};
use crate::read::batches;

pub fn parse(file: impl Read, batch_bytes: usize, progress: &Progress) -> Option<Piece> {
    let mut whole = Piece::default();
    batches::for_each(file, batch_bytes, |text| {
        let (pieces, _) = split_and_count(text, whole.counts());
        // The lists' final lengths are not known yet, so the indices are checked at the end.
        parse_into(&mut whole, text, &pieces, Counts::UNBOUNDED, progress).ok()
    })?;
    has_valid_indices(&whole).then_some(whole)
}

fn has_valid_indices(file: &Piece) -> bool {
    let are_within = |indices: &[u32], length: usize| indices.iter().all(|&at| at == ABSENT || (at as usize) < length);
    are_within(&file.faces.corners, file.positions.len())
        && are_within(&file.uv_indices, file.uvs.len())
        && are_within(&file.normal_indices, file.normals.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::cursor;

    #[test]
    fn batches_of_any_size_give_the_same_result_as_the_whole_text() {
        let text = "\u{feff}mtllib a.mtl\r\nf 1 2 4\r\nv 0 0 0\r\nv 2 0 \\\r\n 0\r\nv 0 3 0 1 0 0\r\nvt 0 1\r\nusemtl red\r\n\
                    f -3/1 -2/-1 -1/1\r\nv 0 0 -4.5\r\nvn 0 0 1\r\nusemtl blue\r\nf 1//1 2//1 3//1 4//1";
        let summary = |file: Piece| {
            let changes: Vec<_> = file.material_changes.into_iter().map(|to| (to.first_face, to.name)).collect();
            let coloured: Vec<_> = file.colours.iter().map(|colour| colour.vertex).collect();
            (file.positions, file.faces.corners, file.uv_indices, file.normal_indices, changes, coloured)
        };
        let whole = summary(super::super::parse(&cursor::clean(text.as_bytes()), &Progress::default()).unwrap());
        for batch_bytes in 30..text.len() + 2 {
            let streamed = parse(text.as_bytes(), batch_bytes, &Progress::default()).unwrap();
            assert_eq!(summary(streamed), whole, "{batch_bytes}");
        }
    }

    #[test]
    fn an_out_of_range_index_falls_back_to_reading_the_whole_file() {
        for face in ["f 1 2 4", "f 1/1 2/1 3/1", "f 1//1 2//1 3//1", "f 1 2 4294967296"] {
            let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{face}\n");
            assert!(parse(text.as_bytes(), 40, &Progress::default()).is_none(), "{face}");
        }
    }
}
