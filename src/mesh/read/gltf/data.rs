//! A document's binary data: buffers, the views into them, and accessors as plain numbers.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::compression;
use super::schema::{Accessor, Document, entry};
use crate::files;
use crate::mesh::ModelError;
use crate::mesh::read::source::locate;
use crate::text;

/// An accessor with no data is all zeros. Real ones are small; a huge one is only a way to use up memory.
const MAX_COUNT_WITHOUT_DATA: usize = 1 << 22;

/// Elements of `width` numbers each.
#[derive(Clone, Default)]
pub struct Table {
    pub width: usize,
    pub numbers: Numbers,
}

/// Indices need all 32 bits, and all else fits a float.
#[derive(Clone)]
pub enum Numbers {
    Floats(Vec<f32>),
    Indices(Vec<u32>),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Floats(Vec::new())
    }
}

impl Table {
    pub fn count(&self) -> usize {
        match &self.numbers {
            Numbers::Floats(all) => all.len() / self.width,
            Numbers::Indices(all) => all.len() / self.width,
        }
    }

    /// One element, with `absent` for the numbers that it lacks.
    pub fn get<const N: usize>(&self, index: usize, absent: f64) -> [f64; N] {
        std::array::from_fn(|i| match &self.numbers {
            _ if i >= self.width => absent,
            Numbers::Floats(all) => all.get(index * self.width + i).map_or(absent, |&value| value.into()),
            Numbers::Indices(all) => all.get(index * self.width + i).map_or(absent, |&value| value.into()),
        })
    }
}

/// Reads each buffer, view and accessor when it is first used, and once only.
pub struct Data<'a> {
    pub document: &'a Document,
    folder: &'a Path,
    embedded: Option<&'a [u8]>,
    buffers: Vec<OnceCell<Cow<'a, [u8]>>>,
    unpacked_views: Vec<OnceCell<Vec<u8>>>,
    tables: Vec<OnceCell<Table>>,
}

fn cached<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T, ModelError>) -> Result<&T, ModelError> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl<'a> Data<'a> {
    pub fn new(document: &'a Document, folder: &'a Path, embedded: Option<&'a [u8]>) -> Self {
        fn cells<T, U>(list: &[T]) -> Vec<OnceCell<U>> {
            list.iter().map(|_| OnceCell::new()).collect()
        }
        let (buffers, unpacked_views, tables) =
            (cells(&document.buffers), cells(&document.buffer_views), cells(&document.accessors));
        Self { document, folder, embedded, buffers, unpacked_views, tables }
    }

    /// The bytes of a data URI, or of a local file.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>, String> {
        const LENIENT: GeneralPurposeConfig =
            GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
        if let Some((kind, payload)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let mut payload: Vec<u8> = percent_encoding::percent_decode_str(payload).collect();
            if !kind.ends_with(";base64") {
                return Ok(payload);
            }
            payload.retain(|byte| !byte.is_ascii_whitespace());
            return GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT)
                .decode(payload)
                .map_err(|error| format!("bad base64: {error}"));
        }
        let unescaped = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let path = locate(self.folder, &unescaped).or_else(|_| locate(self.folder, uri))?;
        files::read(&path).map_err(|error| error.to_string())
    }

    fn slice(&self, buffer: usize, offset: usize, length: usize) -> Result<&[u8], ModelError> {
        let uri = &entry(&self.document.buffers, buffer, "buffer")?.uri;
        let bytes = cached(&self.buffers[buffer], || match (uri, self.embedded) {
            (Some(uri), _) => self.fetch(uri).map(Cow::Owned).map_err(|cause| {
                ModelError::whole(format_args!(
                    "buffer {buffer}, {}, cannot be read: {cause}",
                    text::excerpt(uri.as_bytes())
                ))
            }),
            (None, Some(embedded)) if buffer == 0 => Ok(Cow::Borrowed(embedded)),
            (None, _) => Err(ModelError::whole(format_args!("buffer {buffer} has no data"))),
        })?;
        let end = offset.saturating_add(length);
        bytes.get(offset..end).ok_or_else(|| {
            ModelError::whole(format_args!(
                "buffer {buffer} is cut short: it has {} bytes, and {end} are needed",
                bytes.len()
            ))
        })
    }

    pub fn view(&self, index: usize) -> Result<&[u8], ModelError> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        let Some(packed) = &view.extensions.meshopt else {
            return self.slice(view.buffer, view.byte_offset, view.byte_length);
        };
        let unpack =
            || compression::unpack_meshopt(self.slice(packed.buffer, packed.byte_offset, packed.byte_length)?, packed);
        Ok(cached(&self.unpacked_views[index], unpack)?)
    }

    pub fn table(&self, index: usize) -> Result<&Table, ModelError> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        cached(&self.tables[index], || {
            self.decode(accessor).map_err(|fault| fault.within(format_args!("accessor {index}")))
        })
    }

    fn decode(&self, accessor: &Accessor) -> Result<Table, ModelError> {
        let width = width(accessor)?;
        let numbers = if accessor.component_type == UNSIGNED_INT {
            Numbers::Indices(self.elements(accessor, width, |value| value as u32)?)
        } else {
            Numbers::Floats(self.elements(accessor, width, |value| normalised(accessor, value) as f32)?)
        };
        Ok(Table { width, numbers })
    }

    fn elements<T: Copy + Default>(
        &self,
        accessor: &Accessor,
        width: usize,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<T>, ModelError> {
        let Accessor { byte_offset, component_type, count, .. } = *accessor;
        let mut all: Vec<T> = match accessor.buffer_view {
            Some(view) => self.components(view, byte_offset, component_type, width, count)?.map(&convert).collect(),
            None if count <= MAX_COUNT_WITHOUT_DATA => vec![T::default(); count * width],
            None => return Err(ModelError::whole(format_args!("it counts {count} elements, but has no data"))),
        };
        if let Some(sparse) = &accessor.sparse {
            let (indices, values) = (&sparse.indices, &sparse.values);
            let mut values =
                self.components(values.buffer_view, values.byte_offset, component_type, width, sparse.count)?;
            for index in
                self.components(indices.buffer_view, indices.byte_offset, indices.component_type, 1, sparse.count)?
            {
                let element = all.chunks_mut(width).nth(index as usize);
                let element = element.ok_or_else(|| {
                    ModelError::whole(format_args!("sparse index {index} is past its {count} elements"))
                })?;
                element.iter_mut().zip(&mut values).for_each(|(number, value)| *number = convert(value));
            }
        }
        Ok(all)
    }

    fn components(
        &self,
        view: usize,
        offset: usize,
        kind: u32,
        width: usize,
        count: usize,
    ) -> Result<impl Iterator<Item = f64>, ModelError> {
        let (size, read): (usize, fn(&[u8]) -> f64) = match kind {
            BYTE => (1, |bytes| (bytes[0] as i8).into()),
            UNSIGNED_BYTE => (1, |bytes| bytes[0].into()),
            SHORT => (2, |bytes| i16::from_le_bytes([bytes[0], bytes[1]]).into()),
            UNSIGNED_SHORT => (2, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into()),
            UNSIGNED_INT => (4, |bytes| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into()),
            FLOAT => (4, |bytes| f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into()),
            _ => return Err(ModelError::whole(format_args!("{kind} is no component type"))),
        };
        let bytes = self.view(view)?;
        let stride = self.document.buffer_views[view].byte_stride.max(size * width);
        let needed = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(offset).saturating_add(size * width));
        if needed > bytes.len() {
            return Err(ModelError::whole(format_args!(
                "its {count} elements need {needed} bytes, but buffer view {view} has {}",
                bytes.len()
            )));
        }
        Ok((0..count)
            .flat_map(move |element| (0..width).map(move |i| read(&bytes[offset + element * stride + i * size..]))))
    }
}

const BYTE: u32 = 5120;
const UNSIGNED_BYTE: u32 = 5121;
const SHORT: u32 = 5122;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

pub fn width(accessor: &Accessor) -> Result<usize, ModelError> {
    match accessor.shape.as_str() {
        "SCALAR" => Ok(1),
        "VEC2" => Ok(2),
        "VEC3" => Ok(3),
        "VEC4" => Ok(4),
        "MAT4" => Ok(16),
        other => Err(ModelError::whole(format_args!("its type is {}", text::excerpt(other.as_bytes())))),
    }
}

/// A stored number as what it stands for.
pub fn normalised(accessor: &Accessor, value: f64) -> f64 {
    match accessor.component_type {
        _ if !accessor.normalized => value,
        BYTE => (value / 127.0).max(-1.0),
        UNSIGNED_BYTE => value / 255.0,
        SHORT => (value / 32_767.0).max(-1.0),
        UNSIGNED_SHORT => value / 65_535.0,
        _ => value,
    }
}
