//! The records of a PLY file's body, as numbers, whatever their encoding.

use std::fmt::Display;
use std::ops::Range;

use rayon::prelude::*;
use trackball_io::job::Progress;

use super::header::{Element, Encoding, Property};
use crate::ModelError;
use crate::read::cursor::Cursor;
use crate::read::scalar::{ByteOrder, Scalar};

/// Number of records between progress reports, which keeps their cost negligible.
const RECORDS_PER_REPORT: usize = 4096;

/// Size of a typical binary face: a one-byte count and three four-byte indices.
const TRIANGLE_BYTES: usize = 13;

/// The values of one instance of an element, such as a vertex or a face.
#[derive(Default)]
pub struct Record {
    values: Vec<f64>,
    /// Where each property ends in `values`.
    ends: Vec<usize>,
    /// The record's byte range in the file.
    pub range: Range<usize>,
}

impl Record {
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        let start = if property == 0 { 0 } else { self.ends[property - 1] };
        &self.values[start..self.ends[property]]
    }

    #[inline]
    pub fn value(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(0.0)
    }
}

/// A position in the body. It only moves forwards.
pub enum Body<'a> {
    Text(Cursor<'a>),
    Binary(BinaryCursor<'a>),
}

impl<'a> Body<'a> {
    pub fn new(bytes: &'a [u8], at: usize, encoding: Encoding) -> Self {
        match encoding {
            Encoding::Text => Self::Text(Cursor::new(bytes, at..bytes.len())),
            Encoding::Binary(order) => Self::Binary(BinaryCursor { bytes, at, order }),
        }
    }

    /// Passes each record of an element to `take`. If `take` fails, the error gets the record's location.
    pub fn read_element(
        &mut self,
        element: &Element,
        progress: &Progress,
        mut take: impl FnMut(&Record) -> Result<(), String>,
    ) -> Result<(), ModelError> {
        let Element { name, count, properties } = element;
        if properties.is_empty() {
            return Ok(());
        }
        if *count > self.remaining() {
            let cause = format!("the header counts {count} of \"{name}\", more than the file can hold");
            return Err(self.error(cause));
        }
        let mut record = Record::default();
        let mut remaining_when_reported = self.remaining();
        for index in 0..*count {
            if index % RECORDS_PER_REPORT == 0 {
                progress.advance(remaining_when_reported - self.remaining())?;
                remaining_when_reported = self.remaining();
            }
            if let Self::Text(cursor) = self {
                cursor.seek_word();
            }
            self.read_record(element, index, &mut record)?;
            take(&record).map_err(|cause| self.error(cause))?;
            if let Self::Text(cursor) = self {
                cursor.skip_line();
            }
        }
        Ok(())
    }

    /// Parallel fast path for a text element: converts each record with `convert`. Returns `None` for a binary body, or
    /// if anything is unusual. [`Self::read_element`] then reads the element, and reports any error.
    pub fn read_text_rows<Row: Default + Send>(
        &mut self,
        element: &Element,
        progress: &Progress,
        convert: impl Fn(&Record) -> Row + Sync,
    ) -> Option<Vec<Row>> {
        let Self::Text(cursor) = self else { return None };
        if element.properties.iter().any(|property| property.length.is_some()) {
            return None;
        }
        let (width, convert) = (element.properties.len(), &convert);
        cursor.rows(element.count, progress, || {
            let mut record = Record { values: vec![0.0; width], ends: (1..=width).collect(), range: 0..0 };
            move |line: &mut Cursor<'_>| {
                (line.numbers(&mut record.values).ok()?.len() == width).then(|| convert(&record))
            }
        })
    }

    /// Parallel fast path for what scanners write: text or little-endian triangles whose only property is their index list.
    ///
    /// Returns `None` for other faces, or if any is invalid. [`Self::read_element`] then reads them, and reports any
    /// error.
    pub fn read_plain_triangles(
        &mut self,
        element: &Element,
        vertex_count: usize,
        progress: &Progress,
    ) -> Option<Vec<[u32; 3]>> {
        if let (Self::Text(cursor), [Property { length: Some(_), .. }]) = (&mut *self, &element.properties[..]) {
            return cursor.triangle_rows(element.count, vertex_count, progress);
        }
        let Self::Binary(cursor @ BinaryCursor { order: ByteOrder::LittleEndian, .. }) = self else { return None };
        let [Property { length: Some(Scalar::U8), scalar: Scalar::I32 | Scalar::U32, .. }] = element.properties[..]
        else {
            return None;
        };
        let (records, _) = cursor.bytes[cursor.at..].as_chunks::<TRIANGLE_BYTES>();
        let records = records.get(..element.count)?;
        let corners = |&[_, indices @ ..]: &[u8; TRIANGLE_BYTES]| {
            bytemuck::cast::<_, [[u8; 4]; 3]>(indices).map(u32::from_le_bytes)
        };
        // A negative index reads as 2³¹ or more.
        let limit = vertex_count.min(1 << 31);
        if !records
            .par_iter()
            .all(|record| record[0] == 3 && corners(record).iter().all(|&vertex| (vertex as usize) < limit))
        {
            return None;
        }
        cursor.at += size_of_val(records);
        Some(records.par_iter().map(corners).collect())
    }

    /// Reads the record at `index` of an element into `record`, reusing its allocation.
    #[inline]
    fn read_record(&mut self, element: &Element, index: usize, record: &mut Record) -> Result<(), ModelError> {
        record.values.clear();
        record.ends.clear();
        record.range.start = self.offset();
        for property in &element.properties {
            let length = match property.length {
                Some(scalar) => self.number(scalar)?.ok_or_else(|| self.cut_short(element, index))?,
                None => 1.0,
            };
            let can_be_held = (0.0..=(self.remaining() + 1) as f64).contains(&length);
            if !can_be_held {
                let cause = format!("a list in {} {} has the invalid length {length}", element.name, index + 1);
                return Err(self.error(cause));
            }
            for _ in 0..length as usize {
                let value = self.number(property.scalar)?.ok_or_else(|| self.cut_short(element, index))?;
                record.values.push(value);
            }
            record.ends.push(record.values.len());
        }
        record.range.end = self.offset();
        Ok(())
    }

    /// Consumes the next number. Returns `None` at the end of a line of text, or of the file.
    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<Option<f64>, ModelError> {
        match self {
            Self::Text(cursor) => cursor.optional_number(),
            Self::Binary(cursor) => Ok(cursor.number(scalar)),
        }
    }

    #[inline]
    fn offset(&self) -> usize {
        match self {
            Self::Text(cursor) => cursor.offset(),
            Self::Binary(cursor) => cursor.at,
        }
    }

    fn remaining(&self) -> usize {
        match self {
            Self::Text(cursor) => cursor.remaining(),
            Self::Binary(cursor) => cursor.bytes.len() - cursor.at,
        }
    }

    fn error(&self, cause: impl Display) -> ModelError {
        match self {
            Self::Text(cursor) => cursor.error(cause),
            Self::Binary(cursor) => ModelError::at_byte(cursor.at, cause),
        }
    }

    #[cold]
    fn cut_short(&self, element: &Element, index: usize) -> ModelError {
        let record = format!("{} {} of {}", element.name, index + 1, element.count);
        match self {
            Self::Text(cursor) => cursor.missing(&format!("the end of {record}")),
            Self::Binary(_) => self.error(format_args!("the file is cut short in {record}")),
        }
    }
}

/// A position in a binary body.
pub struct BinaryCursor<'a> {
    bytes: &'a [u8],
    at: usize,
    order: ByteOrder,
}

impl BinaryCursor<'_> {
    #[inline]
    fn number(&mut self, scalar: Scalar) -> Option<f64> {
        let number = scalar.read(&self.bytes[self.at..], self.order)?;
        self.at += scalar.bytes();
        Some(number)
    }
}
