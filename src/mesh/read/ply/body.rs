//! The rows of a PLY file's body, as numbers, whatever their encoding.

use std::fmt::Display;

use super::header::{Element, Encoding, Scalar};
use crate::job::Progress;
use crate::mesh::ModelError;
use crate::mesh::read::cursor::Cursor;

/// One element's values.
#[derive(Default)]
pub struct Row {
    values: Vec<f64>,
    /// Where each property ends in `values`.
    ends: Vec<usize>,
}

impl Row {
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[if property == 0 { 0 } else { self.ends[property - 1] }..self.ends[property]]
    }

    #[inline]
    pub fn value(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(0.0)
    }
}

pub enum Body<'a> {
    Text(Cursor<'a>),
    Binary { bytes: &'a [u8], at: usize, is_big_endian: bool },
}

impl<'a> Body<'a> {
    pub fn new(bytes: &'a [u8], at: usize, encoding: Encoding) -> Self {
        match encoding {
            Encoding::Text => Self::Text(Cursor::new(bytes, at..bytes.len())),
            _ => Self::Binary { bytes, at, is_big_endian: encoding == Encoding::BigEndian },
        }
    }

    fn remaining(&self) -> usize {
        match self {
            Self::Text(cursor) => cursor.remaining(),
            Self::Binary { bytes, at, .. } => bytes.len() - at,
        }
    }

    fn fault(&self, cause: impl Display) -> ModelError {
        match self {
            Self::Text(cursor) => cursor.fault(cause),
            Self::Binary { at, .. } => ModelError::at_byte(*at, cause),
        }
    }

    /// Hands each row of an element to `take`, and puts the place to what that refuses.
    pub fn rows(
        &mut self,
        element: &Element,
        progress: &Progress,
        mut take: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), ModelError> {
        let Element { name, count, properties } = element;
        if properties.is_empty() {
            return Ok(());
        } else if *count > self.remaining() {
            return Err(
                self.fault(format_args!("the header counts {count} of \"{name}\", more than the file can hold"))
            );
        }
        let mut row = Row::default();
        let mut reported = self.remaining();
        for index in 0..*count {
            if index % 4096 == 0 {
                progress.advance(reported - self.remaining())?;
                reported = self.remaining();
            }
            row.values.clear();
            row.ends.clear();
            if let Self::Text(cursor) = self {
                if index > 0 {
                    cursor.skip_line();
                }
                cursor.seek_word();
            }
            let missing = |body: &Self| match body {
                Self::Text(cursor) => cursor.missing(&format!("the end of {name} {} of {count}", index + 1)),
                Self::Binary { .. } => {
                    body.fault(format_args!("the file is cut short in {name} {} of {count}", index + 1))
                }
            };
            for property in properties {
                let length = match property.length {
                    Some(scalar) => self.value(scalar)?.ok_or_else(|| missing(self))?,
                    None => 1.0,
                };
                if !(0.0..=(self.remaining() + 1) as f64).contains(&length) {
                    return Err(self.fault(format_args!("a list of {name} {} has a length of {length}", index + 1)));
                }
                for _ in 0..length as usize {
                    row.values.push(self.value(property.scalar)?.ok_or_else(|| missing(self))?);
                }
                row.ends.push(row.values.len());
            }
            take(&row).map_err(|cause| self.fault(cause))?;
        }
        if let (Self::Text(cursor), 1..) = (self, count) {
            cursor.skip_line();
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, scalar: Scalar) -> Result<Option<f64>, ModelError> {
        let (bytes, at, is_big_endian) = match self {
            Self::Text(cursor) => return cursor.optional_number(),
            Self::Binary { bytes, at, is_big_endian } => (&bytes[*at..], at, *is_big_endian),
        };
        macro_rules! read {
            ($type:ty) => {
                bytes.first_chunk().map(
                    |&raw| if is_big_endian { <$type>::from_be_bytes(raw) } else { <$type>::from_le_bytes(raw) } as f64,
                )
            };
        }
        let value = match scalar {
            Scalar::I8 => read!(i8),
            Scalar::U8 => read!(u8),
            Scalar::I16 => read!(i16),
            Scalar::U16 => read!(u16),
            Scalar::I32 => read!(i32),
            Scalar::U32 => read!(u32),
            Scalar::I64 => read!(i64),
            Scalar::U64 => read!(u64),
            Scalar::F32 => read!(f32),
            Scalar::F64 => read!(f64),
        };
        *at += value.map_or(0, |_| scalar.size());
        Ok(value)
    }
}
