//! Text STL, in any letter case and with any number of solids.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::Source;
use super::cursor::{self, Cursor};
use super::faces::Faces;
use crate::mesh::{Mesh, ModelError, Numbering};
use crate::text;

enum Item {
    Vertex(DVec3),
    /// `endloop` or `endfacet`, at this offset.
    End(usize),
}

pub fn read(text: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let fault_at = |offset: usize, cause: &str| Cursor::new(text, offset..text.len()).fault(cause);
    let mut numbering = Numbering::with_capacity(text.len() / 500);
    let mut faces = Faces::default();
    let mut open_corners = 0;
    for wave in cursor::pieces(text).chunks(64) {
        let parsed: Vec<_> = wave.par_iter().map(|piece| items(text, piece.clone(), source)).collect();
        for items in parsed {
            for item in items? {
                match item {
                    Item::Vertex(position) => {
                        faces.corners.push(numbering.number(position.to_array().map(|each| (each + 0.0).to_bits())));
                        open_corners += 1;
                    }
                    Item::End(offset) if matches!(open_corners, 1 | 2) => {
                        return Err(fault_at(offset, "a facet has fewer than three vertices"));
                    }
                    Item::End(offset) => {
                        faces.close().map_err(|cause| fault_at(offset, &cause))?;
                        open_corners = 0;
                    }
                }
            }
        }
    }
    let body = text.trim_ascii_end();
    let tail = body[body.len().saturating_sub(1024)..].to_ascii_lowercase();
    let last = |word: &str| memchr::memmem::rfind(&tail, word.as_bytes());
    let is_ended = last("endsolid").max(last("end solid")) > last("endfacet");
    if open_corners > 0 || (!is_ended && faces.count() > 0 && !tail.ends_with(b"endfacet")) {
        return Err(fault_at(body.len(), "the file is cut short inside a facet"));
    } else if !is_ended {
        source.warn("there is no \"endsolid\" after the last facet, so the file may be cut short");
    }
    let positions: Vec<DVec3> = numbering.into_keys().into_iter().map(|key| key.map(f64::from_bits).into()).collect();
    let (triangles, _) = faces.triangulate(&positions)?;
    Ok(Mesh { positions, triangles, ..Mesh::default() })
}

fn items(text: &[u8], piece: Range<usize>, source: &Source<'_>) -> Result<Vec<Item>, ModelError> {
    source.progress.advance(piece.len())?;
    let mut cursor = Cursor::new(text, piece);
    let mut items = Vec::new();
    while cursor.seek_word() {
        let word = cursor.word().unwrap_or_default();
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        let begins = |keyword: &str| {
            word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
        };
        if is("vertex") {
            items.push(Item::Vertex(cursor.vector()?));
        } else if is("endloop") || is("endfacet") {
            items.push(Item::End(cursor.offset()));
        } else if is("normal") || is("color") {
            // Normals are worked out from the corners, so whatever stands here does no harm.
            while cursor.clone().word().is_some_and(|next| !next[0].is_ascii_alphabetic() || unusual_zero(next)) {
                cursor.word();
            }
        } else if begins("solid") || begins("endsolid") {
            skip_name(&mut cursor);
        } else if is("end") {
            items.push(Item::End(cursor.offset()));
        } else if !(is("facet") || is("outer") || is("loop") || is("outerloop")) {
            let at_end = cursor.remaining() < 3 && cursor.offset() + 3 > text.len();
            let cause = if at_end { "is cut short" } else { "is no STL keyword" };
            return Err(cursor.fault(format_args!("{} {cause}", text::excerpt(word))));
        }
    }
    Ok(items)
}

/// What exporters print for the normal of a triangle without area.
fn unusual_zero(word: &[u8]) -> bool {
    word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"nan") || start.eq_ignore_ascii_case(b"inf"))
}

/// A name runs to the end of its line, or in a file of one line to the first facet.
fn skip_name(cursor: &mut Cursor<'_>) {
    loop {
        let mut ahead = cursor.clone();
        let is_next = |ahead: &mut Cursor<'_>, keyword: &[u8]| {
            ahead.word().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
        };
        if (is_next(&mut ahead, b"facet") && is_next(&mut ahead, b"normal")) || cursor.word().is_none() {
            return;
        }
    }
}
