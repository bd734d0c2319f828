//! PCD: positions and normals change. Every other field stays, and so do the rows of an image.

use std::ops::Range;

use glam::{DQuat, DVec3};
use trackball_io::text;

use super::splice::{NORMAL_DECIMALS, Splice, position_decimals, put_float};
use crate::ModelError;
use crate::read::cursor::{self, Cursor};
use crate::read::pcd::header::{Field, Header, Storage};
use crate::read::pcd::{NORMAL, POSITION, binary_body, lzf};
use crate::read::scalar::ByteOrder;
use crate::write::{Output, TransformedModel};

/// Three fields that a turn changes.
struct Vector<'a> {
    fields: [&'a Field; 3],
    change: fn(&TransformedModel<'_>, DVec3) -> DVec3,
    least_decimals: i32,
}

pub(crate) fn rewrite(file: &[u8], turned: &TransformedModel<'_>, output: &mut Output<'_>) -> Result<(), ModelError> {
    let file = text::plain_text(file);
    let header = Header::parse(&file)?;
    let position = header.find_all(POSITION).map(|fields| Vector {
        fields,
        change: |turned, point| turned.point(point),
        least_decimals: position_decimals(turned),
    });
    let normal = header.find_all(NORMAL).map(|fields| Vector {
        fields,
        change: |turned, normal| turned.rotation * normal,
        least_decimals: NORMAL_DECIMALS,
    });
    let vectors: Vec<Vector<'_>> = position.into_iter().chain(normal).collect();
    if !vectors.iter().flat_map(|vector| vector.fields).all(|field| field.scalar.is_float()) {
        return Err(ModelError::whole("its coordinates are whole numbers, which cannot hold a turn; save it as .ply"));
    }
    let file = if header.storage == Storage::Text { cursor::clean(&file) } else { (*file).into() };
    output.write_spliced(&file, |splice| {
        if let Some(place) = header.viewpoint.clone() {
            turn_viewpoint(&file, place, turned, splice)?;
        }
        if header.storage == Storage::Text {
            return turn_text(&file, &header, &vectors, turned, splice);
        }
        let mut body = binary_body(&file, &header)?.into_owned();
        turn_binary(&mut body, &header, &vectors, turned);
        if header.storage == Storage::Compressed {
            let packed = lzf::pack(&body);
            let lengths = [packed.len(), body.len()].map(|length| (length as u32).to_le_bytes());
            body = [lengths.as_flattened(), &packed].concat();
        }
        Ok(splice.replace(header.body_offset..file.len(), &body)?)
    })
}

/// Restates `VIEWPOINT`, a translation and a wxyz quaternion, in the turned coordinates.
///
/// Some readers apply it to the points and others ignore it. As `turn · viewpoint · turn⁻¹` it gives both kinds the turn
/// exactly once, and the usual identity stays as it is.
fn turn_viewpoint(
    file: &[u8],
    place: Range<usize>,
    turned: &TransformedModel<'_>,
    splice: &mut Splice<'_>,
) -> Result<(), ModelError> {
    let mut numbers = [0.0; 7];
    let Ok(&[x, y, z, qw, qx, qy, qz]) = Cursor::new(file, place.clone()).numbers(&mut numbers) else { return Ok(()) };
    let viewpoint = DQuat::from_xyzw(qx, qy, qz, qw);
    if viewpoint == DQuat::IDENTITY && [x, y, z] == [0.0; 3] {
        return Ok(());
    }
    let restated = turned.quaternion() * viewpoint * turned.quaternion().inverse();
    let [x, y, z] = (turned.point(DVec3::new(x, y, z)) - restated * turned.translation).to_array();
    let [qx, qy, qz, qw] = restated.to_array();
    let words: String = [x, y, z, qw, qx, qy, qz].iter().map(|number| format!(" {}", number + 0.0)).collect();
    Ok(splice.replace(place, words.as_bytes())?)
}

fn turn_binary(body: &mut [u8], header: &Header, vectors: &[Vector<'_>], turned: &TransformedModel<'_>) {
    let point_bytes = header.point_bytes();
    for point in 0..header.point_count {
        for Vector { fields, change, .. } in vectors {
            let offset_of = |field: &Field| header.offset_of(field, point, point_bytes);
            let read = |field: &Field| field.scalar.read(&body[offset_of(field)..], ByteOrder::LittleEndian);
            let changed = change(turned, fields.map(|field| read(field).unwrap_or(f64::NAN)).into());
            for (field, value) in fields.iter().zip(changed.to_array()) {
                put_float(value, &mut body[offset_of(field)..][..field.scalar.bytes()], ByteOrder::LittleEndian);
            }
        }
    }
}

fn turn_text(
    text: &[u8],
    header: &Header,
    vectors: &[Vector<'_>],
    turned: &TransformedModel<'_>,
    splice: &mut Splice<'_>,
) -> Result<(), ModelError> {
    let mut cursor = Cursor::new(text, header.body_offset..text.len());
    let mut numbers = Vec::new();
    for _ in 0..header.point_count {
        cursor.seek_word();
        numbers.clear();
        for _ in header.fields.iter().flat_map(|field| 0..field.count) {
            numbers.push(cursor.placed_number()?);
        }
        cursor.skip_line();
        for Vector { fields, change, least_decimals } in vectors {
            let columns = fields.map(|field| field.numbers_before);
            let changed = change(turned, columns.map(|column| numbers[column].0).into());
            splice.plan(columns.map(|column| numbers[column].1.clone()), &changed.to_array(), *least_decimals);
        }
        splice.write_planned()?;
    }
    Ok(())
}
