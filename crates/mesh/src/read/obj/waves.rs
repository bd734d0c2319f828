//! Parses a large OBJ as it comes from the disk. Its text is three times the size of its mesh, and is never held whole.
//!
//! This way gives up at any fault. The file is then read whole, which finds the line to blame.

use std::io::Read;

use trackball_io::job::Progress;
use trackball_io::text;

use super::piece::{ABSENT, Counts, Piece};
use super::{counted, parse_into};
use crate::read::cursor;

/// So much is read at a time.
pub const WAVE_BYTES: usize = 8 << 20;

pub fn parse(mut file: impl Read, wave_bytes: usize, progress: &Progress) -> Option<Piece> {
    let mut whole = Piece::default();
    let mut bytes = Vec::with_capacity(wave_bytes);
    loop {
        let wanted = wave_bytes - bytes.len();
        let is_last = file.by_ref().take(wanted as u64).read_to_end(&mut bytes).ok()? < wanted;
        if text::is_utf16(&bytes) {
            return None;
        }
        let end = if is_last { bytes.len() } else { cursor::end_of_whole_lines(&bytes)? };
        let text = cursor::clean(&bytes[..end]);
        let (pieces, _) = counted(&text, whole.counts());
        // How long the lists will be is not known yet, so the indices are checked at the end.
        parse_into(&mut whole, &text, &pieces, Counts::ENDLESS, progress).ok()?;
        if is_last {
            return has_sound_indices(&whole).then_some(whole);
        }
        bytes.drain(..end);
    }
}

fn has_sound_indices(file: &Piece) -> bool {
    let are_within = |indices: &[u32], length: usize| indices.iter().all(|&at| at == ABSENT || (at as usize) < length);
    are_within(&file.faces.corners, file.positions.len())
        && are_within(&file.uv_indices, file.uvs.len())
        && are_within(&file.normal_indices, file.normals.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waves_of_any_size_give_what_the_whole_text_gives() {
        let text = "\u{feff}mtllib a.mtl\r\nf 1 2 4\r\nv 0 0 0\r\nv 2 0 \\\r\n 0\r\nv 0 3 0 1 0 0\r\nvt 0 1\r\nusemtl red\r\n\
                    f -3/1 -2/-1 -1/1\r\nv 0 0 -4.5\r\nvn 0 0 1\r\nusemtl blue\r\nf 1//1 2//1 3//1 4//1";
        let summary = |file: Piece| {
            let changes: Vec<_> = file.material_changes.into_iter().map(|to| (to.first_face, to.name)).collect();
            let coloured: Vec<_> = file.colours.iter().map(|colour| colour.vertex).collect();
            (file.positions, file.faces.corners, file.uv_indices, file.normal_indices, changes, coloured)
        };
        let whole = summary(super::super::parse(&cursor::clean(text.as_bytes()), &Progress::default()).unwrap());
        for wave_bytes in 30..text.len() + 2 {
            let in_waves = parse(text.as_bytes(), wave_bytes, &Progress::default()).unwrap();
            assert_eq!(summary(in_waves), whole, "{wave_bytes}");
        }
    }

    #[test]
    fn an_index_beyond_its_list_is_left_to_the_whole_reading() {
        for face in ["f 1 2 4", "f 1/1 2/1 3/1", "f 1//1 2//1 3//1", "f 1 2 4294967296"] {
            let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{face}\n");
            assert!(parse(text.as_bytes(), 40, &Progress::default()).is_none(), "{face}");
        }
    }
}
