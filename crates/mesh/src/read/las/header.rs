//! A LAS file's public header block and variable length records (VLRs), as in the ASPRS LAS 1.4 specification.

use std::ops::Range;

use glam::DVec3;

use crate::{MAX_ELEMENTS, ModelError};

const MAGIC: &[u8] = b"LASF";

/// The offsets of the header's fields.
pub mod at {
    pub const MINOR_VERSION: usize = 25;
    pub const HEADER_BYTES: usize = 94;
    pub const POINTS_START: usize = 96;
    pub const RECORD_COUNT: usize = 100;
    pub const POINT_FORMAT: usize = 104;
    pub const POINT_BYTES: usize = 105;
    pub const LEGACY_POINT_COUNT: usize = 107;
    pub const STEP: usize = 131;
    pub const OFFSET: usize = 155;
    /// Max x, min x, and then the same for y and z.
    pub const BOUNDS: usize = 179;
    pub const WAVEFORMS_START: usize = 227;
    pub const EVLR_START: usize = 235;
    pub const EVLR_COUNT: usize = 243;
    pub const POINT_COUNT: usize = 247;
}

/// Header sizes up to version 1.2, in 1.3 and in 1.4.
const HEADER_BYTES_1_2: usize = 227;
const HEADER_BYTES_1_3: usize = 235;
const HEADER_BYTES_1_4: usize = 375;

/// LASzip sets one of these bits in the point format's number.
pub const COMPRESSED_BIT: u8 = 0x80;
const COMPRESSED_BITS: u8 = 0xC0;

/// Offsets of the user ID, the record ID and the record length in a VLR's header.
pub const OWNER: Range<usize> = 2..18;
pub const RECORD_ID_AT: usize = 18;
pub const RECORD_LENGTH_AT: usize = 20;
pub const RECORD_HEADER_BYTES: usize = 54;
const EVLR_HEADER_BYTES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Plain,
    Compressed,
}

/// Whether a file with these first bytes is LAS or LAZ. `None` if it is neither.
pub fn packing_of(start: &[u8]) -> Option<Packing> {
    if !start.starts_with(MAGIC) {
        return None;
    }
    let is_compressed = start.get(at::POINT_FORMAT).is_some_and(|format| format & COMPRESSED_BITS != 0);
    Some(if is_compressed { Packing::Compressed } else { Packing::Plain })
}

/// The layout of a point data record. Every format begins with x, y and z as scaled 32-bit integers.
#[derive(Clone, Copy)]
pub struct PointFormat {
    pub number: u8,
    pub min_bytes: usize,
    pub colour_at: Option<usize>,
    /// Offset of the waveform's parametric dx, dy and dz: the beam's direction, as three floats.
    pub beam_at: Option<usize>,
    pub has_time: bool,
}

impl PointFormat {
    fn numbered(number: u8) -> Option<Self> {
        let (min_bytes, colour_at, beam_at) = match number {
            0 => (20, None, None),
            1 => (28, None, None),
            2 => (26, Some(20), None),
            3 => (34, Some(28), None),
            4 => (57, None, Some(45)),
            5 => (63, Some(28), Some(51)),
            6 => (30, None, None),
            7 => (36, Some(30), None),
            8 => (38, Some(30), None),
            9 => (59, None, Some(47)),
            10 => (67, Some(30), Some(55)),
            _ => return None,
        };
        Some(Self { number, min_bytes, colour_at, beam_at, has_time: !matches!(number, 0 | 2) })
    }
}

/// A variable length record (VLR), or an extended one (EVLR).
pub struct Record<'a> {
    pub owner: &'a [u8],
    pub id: u16,
    pub contents: &'a [u8],
    /// The record's byte range in the file, including its header.
    pub range: Range<usize>,
}

pub struct Header<'a> {
    /// The raw public header block.
    pub bytes: &'a [u8],
    pub packing: Packing,
    pub point_format: PointFormat,
    pub point_bytes: usize,
    pub point_count: usize,
    pub points_start: usize,
    /// The scale factors. A position is its stored integers times these, plus `offset`.
    pub step: DVec3,
    pub offset: DVec3,
}

impl<'a> Header<'a> {
    pub fn parse(file: &'a [u8]) -> Result<Self, ModelError> {
        let length = usize::from(u16::from_le_bytes(field(file, at::HEADER_BYTES)?));
        let bytes = file.get(..length.max(HEADER_BYTES_1_2)).ok_or_else(|| cut_short(file))?;
        let number = bytes[at::POINT_FORMAT] & !COMPRESSED_BITS;
        let Some(point_format) = PointFormat::numbered(number) else {
            return Err(ModelError::at_byte(at::POINT_FORMAT, format!("there is no point format {number}")));
        };
        let mut header = Self {
            bytes,
            packing: packing_of(bytes).unwrap_or(Packing::Plain),
            point_format,
            point_bytes: u16::from_le_bytes(field(bytes, at::POINT_BYTES)?).into(),
            point_count: u32::from_le_bytes(field(bytes, at::LEGACY_POINT_COUNT)?) as usize,
            points_start: u32::from_le_bytes(field(bytes, at::POINTS_START)?) as usize,
            step: vector(bytes, at::STEP)?,
            offset: vector(bytes, at::OFFSET)?,
        };
        if header.has_evlr_fields() {
            let long_count = u64::from_le_bytes(field(bytes, at::POINT_COUNT)?) as usize;
            if long_count > 0 {
                header.point_count = long_count;
            }
        }
        header.check()?;
        Ok(header)
    }

    fn check(&self) -> Result<(), ModelError> {
        let PointFormat { number, min_bytes, .. } = self.point_format;
        if self.point_bytes < min_bytes {
            let cause = format!("a point of format {number} needs {min_bytes} bytes, but has {}", self.point_bytes);
            return Err(ModelError::at_byte(at::POINT_BYTES, cause));
        }
        if self.points_start < self.bytes.len() {
            return Err(ModelError::at_byte(at::POINTS_START, "the offset to point data is inside the header"));
        }
        if !self.step.to_array().iter().all(|step| step.is_normal()) {
            return Err(ModelError::at_byte(at::STEP, "a scale factor is zero or not finite"));
        }
        if self.point_count > MAX_ELEMENTS {
            return Err(ModelError::too_many(self.point_count, "points"));
        }
        Ok(())
    }

    /// Whether the header has the fields for EVLRs, which follow the points from version 1.4 on.
    pub fn has_evlr_fields(&self) -> bool {
        self.bytes[at::MINOR_VERSION] >= 4 && self.bytes.len() >= HEADER_BYTES_1_4
    }

    /// The offset of the waveform data packets, if they are stored in this file.
    pub fn waveforms_start(&self) -> Option<usize> {
        if self.bytes[at::MINOR_VERSION] < 3 || self.bytes.len() < HEADER_BYTES_1_3 {
            return None;
        }
        let start = u64::from_le_bytes(field(self.bytes, at::WAVEFORMS_START).ok()?) as usize;
        if start > self.points_start { Some(start) } else { None }
    }

    #[inline]
    pub fn position(&self, point: &[u8]) -> DVec3 {
        let (words, _) = point.as_chunks();
        let integers = [words[0], words[1], words[2]].map(|word| f64::from(i32::from_le_bytes(word)));
        self.offset + self.step * DVec3::from(integers)
    }

    /// The VLRs, up to the first truncated one.
    pub fn records(&self, file: &'a [u8]) -> Vec<Record<'a>> {
        let count = field(self.bytes, at::RECORD_COUNT).map_or(0, u32::from_le_bytes);
        let before_points = &file[..self.points_start.min(file.len())];
        records_from(before_points, self.bytes.len(), count, RECORD_HEADER_BYTES)
    }

    /// The EVLRs, up to the first truncated one.
    pub fn evlrs(&self, file: &'a [u8]) -> Vec<Record<'a>> {
        if !self.has_evlr_fields() {
            let waveforms = self.waveforms_start().map(|start| records_from(file, start, 1, EVLR_HEADER_BYTES));
            return waveforms.unwrap_or_default();
        }
        let start = field(self.bytes, at::EVLR_START).map_or(0, u64::from_le_bytes);
        let count = field(self.bytes, at::EVLR_COUNT).map_or(0, u32::from_le_bytes);
        records_from(file, start as usize, count, EVLR_HEADER_BYTES)
    }
}

fn records_from(file: &[u8], mut start: usize, count: u32, header_bytes: usize) -> Vec<Record<'_>> {
    let mut records = Vec::new();
    while records.len() < count as usize
        && let Some(record) = record_at(file, start, header_bytes)
    {
        start = record.range.end;
        records.push(record);
    }
    records
}

fn record_at(file: &[u8], start: usize, header_bytes: usize) -> Option<Record<'_>> {
    let (header, rest) = file.get(start..)?.split_at_checked(header_bytes)?;
    let length = if header_bytes == RECORD_HEADER_BYTES {
        u16::from_le_bytes(field(header, RECORD_LENGTH_AT).ok()?).into()
    } else {
        u64::from_le_bytes(field(header, RECORD_LENGTH_AT).ok()?) as usize
    };
    let contents = rest.get(..length)?;
    Some(Record {
        owner: header[OWNER].split(|&byte| byte == 0).next()?,
        id: u16::from_le_bytes(field(header, RECORD_ID_AT).ok()?),
        contents,
        range: start..start + header_bytes + length,
    })
}

pub fn field<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N], ModelError> {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or_else(|| cut_short(bytes))
}

fn vector(bytes: &[u8], at: usize) -> Result<DVec3, ModelError> {
    let numbers: [[u8; 8]; 3] = bytemuck::cast(field::<24>(bytes, at)?);
    Ok(numbers.map(f64::from_le_bytes).into())
}

fn cut_short(bytes: &[u8]) -> ModelError {
    ModelError::at_byte(bytes.len(), "the file is cut short")
}
