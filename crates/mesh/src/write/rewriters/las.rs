//! LAS and LAZ: transforms each point's position at the same resolution. Other fields, VLRs and EVLRs are kept.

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
use crate::read::las::{COPC_USER_ID, Times, chunks, visit_points};
use crate::read::scalar::{ByteOrder, Scalar};
use crate::write::{Output, TransformedModel};
use crate::{Bounds, Format, ModelError};

/// An old axis contributes to a new one if its entry in the rotation matrix exceeds this.
const MIN_AXIS_WEIGHT: f64 = 1e-12;

/// LAS's quantisation: a position is `offset + scale · integer coordinates`.
#[derive(Clone, Copy)]
struct Grid {
    scale: DVec3,
    offset: DVec3,
}

pub(crate) fn rewrite(
    file: &[u8],
    transformed: &TransformedModel<'_>,
    output: &mut Output<'_>,
) -> Result<(), ModelError> {
    let header = Header::parse(file)?;
    let mut points = Vec::new();
    visit_points(file, &header, Times::Needed, &Progress::default(), |some| points.extend_from_slice(some))?;
    let positions = points.par_chunks(header.point_bytes).map(|point| transformed.point(header.position(point)));
    let bounds = Bounds::of(positions);
    let grid = Grid::for_transformed(&header, transformed, bounds)?;
    let normals = normals::find(file, &header);
    points.par_chunks_mut(header.point_bytes).for_each(|point| {
        let integers = grid.quantise(transformed.point(header.position(point)));
        put(point, 0, integers.to_array().map(|integer| (integer as i32).to_le_bytes()).as_flattened());
        if let Some(at) = header.point_format.beam_at {
            let ranges = [0, 1, 2].map(|axis| at + axis * size_of::<f32>()..at + (axis + 1) * size_of::<f32>());
            transform_vector(point, &ranges, transformed.rotation * transformed.scale);
        }
        if let Some(Normals::Floats(ranges)) = &normals {
            transform_vector(point, ranges, transformed.rotation);
        }
    });

    let coding = match output.format {
        Format::Laz => Some(
            chunks::default_laz_vlr(&header)
                .ok_or_else(|| ModelError::whole("points with waveforms cannot be compressed here; save it as .las"))?,
        ),
        _ => None,
    };
    let mut saved = header.bytes.to_vec();
    write_grid(&mut saved, grid, bounds);
    write_vlrs(&mut saved, file, &header, coding.as_ref())?;
    if let Some(coding) = coding {
        let mut end = Cursor::new(&mut saved);
        end.set_position(end.get_ref().len() as u64);
        laz::par_compress_buffer(&mut end, &points, &coding).map_err(ModelError::whole)?;
        points.clear();
    }
    let evlr_start = saved.len() + points.len();
    let evlrs = copy_evlrs(&mut saved, file, &header, evlr_start);
    Ok(output.write_model(|out| [saved, points, evlrs].iter().try_for_each(|part| out.write_all(part)))?)
}

impl Grid {
    /// Each new axis gets the finest scale of the old axes that contribute to it. The old offset is transformed with
    /// the points, so that quarter turns are exact.
    fn for_transformed(
        header: &Header<'_>,
        transformed: &TransformedModel<'_>,
        bounds: Bounds,
    ) -> Result<Self, ModelError> {
        let scale_of = |axis: usize| {
            let weights = transformed.rotation.row(axis).abs().to_array();
            let scales =
                weights.into_iter().zip(header.step.abs().to_array()).filter(|&(weight, _)| weight > MIN_AXIS_WEIGHT);
            scales.map(|(_, scale)| scale * transformed.scale).fold(f64::INFINITY, f64::min)
        };
        let mut grid = Self { scale: [0, 1, 2].map(scale_of).into(), offset: transformed.point(header.offset) };
        if !grid.can_store(bounds) {
            grid.offset += grid.scale * grid.quantise(bounds.centre());
        }
        if !grid.can_store(bounds) {
            return Err(ModelError::whole(
                "the rotated points overflow LAS's 32-bit integers at the file's scale; save it as .ply",
            ));
        }
        Ok(grid)
    }

    #[inline]
    fn quantise(self, position: DVec3) -> DVec3 {
        ((position - self.offset) / self.scale).round()
    }

    fn can_store(self, bounds: Bounds) -> bool {
        self.quantise(bounds.min).abs().max(self.quantise(bounds.max).abs()).max_element() <= f64::from(i32::MAX)
    }
}

/// Transforms the vector whose components, each an `f32` or an `f64`, are at these byte ranges.
fn transform_vector(point: &mut [u8], ranges: &[Range<usize>; 3], matrix: DMat3) {
    let read = |range: &Range<usize>| {
        let scalar = if range.len() == size_of::<f32>() { Scalar::F32 } else { Scalar::F64 };
        scalar.read(&point[range.clone()], ByteOrder::LittleEndian).unwrap_or(f64::NAN)
    };
    let transformed = matrix * DVec3::from(ranges.each_ref().map(read));
    for (range, value) in ranges.iter().zip(transformed.to_array()) {
        put_float(value, &mut point[range.clone()], ByteOrder::LittleEndian);
    }
}

fn write_grid(saved: &mut [u8], grid: Grid, bounds: Bounds) {
    let [min, max] = [bounds.min, bounds.max].map(|corner| grid.offset + grid.scale * grid.quantise(corner));
    put(saved, at::STEP, grid.scale.to_array().map(f64::to_le_bytes).as_flattened());
    put(saved, at::OFFSET, grid.offset.to_array().map(f64::to_le_bytes).as_flattened());
    put(saved, at::BOUNDS, [max.x, min.x, max.y, min.y, max.z, min.z].map(f64::to_le_bytes).as_flattened());
}

/// Whether a VLR is copied. Those that describe the old points' compression or spatial index no longer apply.
fn is_copied(record: &Record<'_>) -> bool {
    record.owner != chunks::OWNER && record.owner != COPC_USER_ID
}

/// Appends the VLRs and any padding before the points, and updates the header to match.
fn write_vlrs(
    saved: &mut Vec<u8>,
    file: &[u8],
    header: &Header<'_>,
    coding: Option<&laz::LazVlr>,
) -> Result<(), ModelError> {
    let records = header.records(file);
    let mut count: u32 = 0;
    for record in records.iter().filter(|record| is_copied(record)) {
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

/// Returns the EVLRs, which follow the points, and records in the header that they begin at `start`.
fn copy_evlrs(saved: &mut [u8], file: &[u8], header: &Header<'_>, start: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut count: u32 = 0;
    for record in header.evlrs(file).into_iter().filter(is_copied) {
        if header.waveforms_start() == Some(record.range.start) {
            put(saved, at::WAVEFORMS_START, &((start + bytes.len()) as u64).to_le_bytes());
        }
        bytes.extend(&file[record.range]);
        count += 1;
    }
    if header.has_evlr_fields() {
        put(saved, at::EVLR_START, &(if count > 0 { start as u64 } else { 0 }).to_le_bytes());
        put(saved, at::EVLR_COUNT, &count.to_le_bytes());
    }
    bytes
}

#[inline]
fn put(bytes: &mut [u8], at: usize, field: &[u8]) {
    bytes[at..at + field.len()].copy_from_slice(field);
}
