//! LAS and LAZ: each point's place changes, in steps as fine as before. Its other values and the file's records stay.

use std::io::Cursor;
use std::ops::Range;

use glam::{DMat3, DVec3};
use rayon::prelude::*;
use trackball_io::job::Progress;

use super::splice::put_float;
use crate::read::las::header::{
    COMPRESSED_BIT, Header, OWNER, RECORD_HEADER_BYTES, RECORD_ID_AT, RECORD_LENGTH_AT, Record, at,
};
use crate::read::las::normals::{self, Normals};
use crate::read::las::{INDEX_OWNER, Times, chunks, visit_points};
use crate::read::scalar::{ByteOrder, Scalar};
use crate::write::{Output, TransformedModel};
use crate::{Bounds, Format, ModelError};

/// A turn mixes one axis into another if the matrix has more than this there.
const MIXES_FROM: f64 = 1e-12;

/// A point is `offset + step · steps`.
#[derive(Clone, Copy)]
struct Grid {
    step: DVec3,
    offset: DVec3,
}

pub(crate) fn rewrite(file: &[u8], turned: &TransformedModel<'_>, output: &mut Output<'_>) -> Result<(), ModelError> {
    let header = Header::parse(file)?;
    let mut points = Vec::new();
    visit_points(file, &header, Times::Needed, &Progress::default(), |some| points.extend_from_slice(some))?;
    let places = points.par_chunks(header.point_bytes).map(|point| turned.point(header.position(point)));
    let bounds = Bounds::of(places);
    let grid = Grid::for_turned(&header, turned, bounds)?;
    let normals = normals::find(file, &header);
    points.par_chunks_mut(header.point_bytes).for_each(|point| {
        let steps = grid.steps(turned.point(header.position(point)));
        put(point, 0, steps.to_array().map(|steps| (steps as i32).to_le_bytes()).as_flattened());
        if let Some(at) = header.point_format.beam_at {
            let places = [0, 1, 2].map(|axis| at + axis * size_of::<f32>()..at + (axis + 1) * size_of::<f32>());
            turn_vector(point, &places, turned.rotation * turned.scale);
        }
        if let Some(Normals::Floats(places)) = &normals {
            turn_vector(point, places, turned.rotation);
        }
    });

    let coding = match output.format {
        Format::Laz => Some(
            chunks::usual_coding(&header)
                .ok_or_else(|| ModelError::whole("points with waveforms cannot be compressed here; save it as .las"))?,
        ),
        _ => None,
    };
    let mut saved = header.bytes.to_vec();
    write_grid(&mut saved, grid, bounds);
    write_records(&mut saved, file, &header, coding.as_ref())?;
    if let Some(coding) = coding {
        let mut end = Cursor::new(&mut saved);
        end.set_position(end.get_ref().len() as u64);
        laz::par_compress_buffer(&mut end, &points, &coding).map_err(ModelError::whole)?;
        points.clear();
    }
    let late_start = saved.len() + points.len();
    let late_records = late_records(&mut saved, file, &header, late_start);
    Ok(output.write_model(|out| [saved, points, late_records].iter().try_for_each(|part| out.write_all(part)))?)
}

impl Grid {
    /// Each new axis has the finest step of those that go into it. The old offset is turned with the points, so that
    /// quarter turns round nothing.
    fn for_turned(header: &Header<'_>, turned: &TransformedModel<'_>, bounds: Bounds) -> Result<Self, ModelError> {
        let step_of = |axis: usize| {
            let shares = turned.rotation.row(axis).abs().to_array();
            let steps = shares.into_iter().zip(header.step.abs().to_array()).filter(|&(share, _)| share > MIXES_FROM);
            steps.map(|(_, step)| step * turned.scale).fold(f64::INFINITY, f64::min)
        };
        let mut grid = Self { step: [0, 1, 2].map(step_of).into(), offset: turned.point(header.offset) };
        if !grid.holds(bounds) {
            grid.offset += grid.step * grid.steps(bounds.centre());
        }
        if !grid.holds(bounds) {
            return Err(ModelError::whole("turned, its points span more steps than LAS can count; save it as .ply"));
        }
        Ok(grid)
    }

    #[inline]
    fn steps(self, place: DVec3) -> DVec3 {
        ((place - self.offset) / self.step).round()
    }

    fn holds(self, bounds: Bounds) -> bool {
        self.steps(bounds.min).abs().max(self.steps(bounds.max).abs()).max_element() <= f64::from(i32::MAX)
    }
}

/// Each place holds a float of four bytes, or of eight.
fn turn_vector(point: &mut [u8], places: &[Range<usize>; 3], turn: DMat3) {
    let read = |place: &Range<usize>| {
        let scalar = if place.len() == size_of::<f32>() { Scalar::F32 } else { Scalar::F64 };
        scalar.read(&point[place.clone()], ByteOrder::LittleEndian).unwrap_or(f64::NAN)
    };
    let turned = turn * DVec3::from(places.each_ref().map(read));
    for (place, value) in places.iter().zip(turned.to_array()) {
        put_float(value, &mut point[place.clone()], ByteOrder::LittleEndian);
    }
}

fn write_grid(saved: &mut [u8], grid: Grid, bounds: Bounds) {
    let [min, max] = [bounds.min, bounds.max].map(|corner| grid.offset + grid.step * grid.steps(corner));
    put(saved, at::STEP, grid.step.to_array().map(f64::to_le_bytes).as_flattened());
    put(saved, at::OFFSET, grid.offset.to_array().map(f64::to_le_bytes).as_flattened());
    put(saved, at::BOUNDS, [max.x, min.x, max.y, min.y, max.z, min.z].map(f64::to_le_bytes).as_flattened());
}

/// The records that say how the old points were packed or indexed are not true of the new ones.
fn stays(record: &Record<'_>) -> bool {
    record.owner != chunks::OWNER && record.owner != INDEX_OWNER
}

/// Adds all that comes between the header and the points, and has the header say so.
fn write_records(
    saved: &mut Vec<u8>,
    file: &[u8],
    header: &Header<'_>,
    coding: Option<&laz::LazVlr>,
) -> Result<(), ModelError> {
    let records = header.records(file);
    let mut count: u32 = 0;
    for record in records.iter().filter(|record| stays(record)) {
        saved.extend(&file[record.range.clone()]);
        count += 1;
    }
    saved[at::POINT_FORMAT] = header.point_format.number;
    if let Some(coding) = coding {
        let mut record = vec![0; RECORD_HEADER_BYTES];
        coding.write_to(&mut record)?;
        let length = (record.len() - RECORD_HEADER_BYTES) as u16;
        put(&mut record, OWNER.start, chunks::OWNER);
        put(&mut record, RECORD_ID_AT, &chunks::RECORD_ID.to_le_bytes());
        put(&mut record, RECORD_LENGTH_AT, &length.to_le_bytes());
        saved.extend(record);
        saved[at::POINT_FORMAT] |= COMPRESSED_BIT;
        count += 1;
    }
    let records_end = records.last().map_or(header.bytes.len(), |record| record.range.end);
    saved.extend(file.get(records_end..header.points_start).unwrap_or_default());
    let points_start = saved.len() as u32;
    put(saved, at::RECORD_COUNT, &count.to_le_bytes());
    put(saved, at::POINTS_START, &points_start.to_le_bytes());
    Ok(())
}

/// Gives the records that follow the points, and has the header say that they begin at `start`.
fn late_records(saved: &mut [u8], file: &[u8], header: &Header<'_>, start: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut count: u32 = 0;
    for record in header.late_records(file).into_iter().filter(stays) {
        if header.waveforms_start() == Some(record.range.start) {
            put(saved, at::WAVEFORMS_START, &((start + bytes.len()) as u64).to_le_bytes());
        }
        bytes.extend(&file[record.range]);
        count += 1;
    }
    if header.has_late_records() {
        put(saved, at::LATE_RECORDS_START, &(if count > 0 { start as u64 } else { 0 }).to_le_bytes());
        put(saved, at::LATE_RECORD_COUNT, &count.to_le_bytes());
    }
    bytes
}

#[inline]
fn put(bytes: &mut [u8], at: usize, field: &[u8]) {
    bytes[at..at + field.len()].copy_from_slice(field);
}
