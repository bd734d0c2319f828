//! Decodes a document's accessors, dense and sparse, into tables.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::budget::Budget;
use super::buffers::{Buffers, Cache};
use super::schema::{Accessor, Document, Sparse, entry};
use super::table::{BYTES_PER_NUMBER, Numbers, Table};
use crate::ModelError;
use crate::gltf_codes::component;

/// Maximum element count of an accessor that has no buffer view, and so is filled with zeros. Real ones are small, and
/// a huge one would only exhaust memory.
const MAX_COUNT_WITHOUT_BUFFER_VIEW: usize = 1 << 22;

/// Fewer numbers than this are decoded on one thread.
pub const MIN_NUMBERS_PER_TASK: usize = 1 << 16;

/// A document's accessors. Each is decoded on first use, and then cached.
pub struct Accessors<'a> {
    pub document: &'a Document,
    pub buffers: &'a Buffers<'a>,
    pub budget: &'a Budget,
    tables: Cache<Table>,
    has_one_primitive: bool,
}

/// The location and type of a run of elements in a buffer view.
struct Run {
    buffer_view: usize,
    byte_offset: usize,
    component_type: u32,
    width: usize,
    count: usize,
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, buffers: &'a Buffers<'a>, budget: &'a Budget) -> Self {
        let primitive_count: usize = document.meshes.iter().map(|mesh| mesh.primitives.len()).sum();
        let has_one_primitive =
            primitive_count == 1 && document.nodes.iter().filter(|node| node.mesh.is_some()).count() <= 1;
        Self { document, buffers, budget, tables: Cache::new(document.accessors.len()), has_one_primitive }
    }

    /// The table of a primitive's indices. If no other can need it, it is not cached, and so can become the primitive's
    /// triangles without a copy.
    pub fn index_table(&self, index: usize) -> Result<Cow<'_, Table>, ModelError> {
        if !self.has_one_primitive {
            return self.table(index).map(Cow::Borrowed);
        }
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        self.decode(accessor).map(Cow::Owned).map_err(|error| error.within(format_args!("accessor {index}")))
    }

    pub fn table(&self, index: usize) -> Result<&Table, ModelError> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        let decode = || self.decode(accessor).map_err(|error| error.within(format_args!("accessor {index}")));
        self.tables.get_or_make(index, decode)
    }

    /// The table of an optional accessor.
    pub fn optional_table(&self, index: Option<usize>) -> Result<Option<&Table>, ModelError> {
        index.map(|index| self.table(index)).transpose()
    }

    /// The table of an attribute, such as `POSITION`, if there is one of that name.
    pub fn attribute(&self, attributes: &HashMap<String, usize>, name: &str) -> Result<Option<&Table>, ModelError> {
        self.optional_table(attributes.get(name).copied())
    }

    fn decode(&self, accessor: &Accessor) -> Result<Table, ModelError> {
        let width = accessor.width()?;
        let numbers = if accessor.component_type == component::UNSIGNED_INT {
            Numbers::Indices(self.numbers(accessor, width, |stored| stored as u32)?)
        } else {
            Numbers::Floats(self.numbers(accessor, width, |stored| accessor.to_value(stored) as f32)?)
        };
        Ok(Table { width, numbers })
    }

    fn numbers<T: Copy + Default + Send>(
        &self,
        accessor: &Accessor,
        width: usize,
        convert: impl Fn(f64) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        let Accessor { byte_offset, component_type, count, .. } = *accessor;
        let mut numbers = if let Some(buffer_view) = accessor.buffer_view {
            self.read(Run { buffer_view, byte_offset, component_type, width, count }, &convert)?
        } else if count <= MAX_COUNT_WITHOUT_BUFFER_VIEW {
            self.budget.spend(count * width, BYTES_PER_NUMBER)?;
            vec![T::default(); count * width]
        } else {
            return Err(ModelError::whole(format!("it declares {count} elements, but has no data")));
        };
        if let Some(sparse) = &accessor.sparse {
            let values = self.read(Run::of_sparse_values(sparse, component_type, width), &convert)?;
            let indices = self.read(Run::of_sparse_indices(sparse), |stored| stored as u32)?;
            for (index, replacement) in indices.into_iter().zip(values.chunks(width)) {
                let start = index as usize * width;
                let Some(element) = numbers.get_mut(start..start + width) else {
                    return Err(ModelError::whole(format!("sparse index {index} is outside its {count} elements")));
                };
                element.copy_from_slice(replacement);
            }
        }
        Ok(numbers)
    }

    /// Reads a run's numbers, after checking that they fit in the buffer view and in the budget.
    fn read<T: Send>(&self, run: Run, convert: impl Fn(f64) -> T + Sync) -> Result<Vec<T>, ModelError> {
        let Run { buffer_view, byte_offset, width, count, .. } = run;
        let component = ComponentReader::for_type(run.component_type)?;
        let bytes = self.buffers.buffer_view(buffer_view)?;
        let element_bytes = component.size * width;
        let stride = self.document.buffer_views[buffer_view].byte_stride.max(element_bytes);
        if count == 0 {
            return Ok(Vec::new());
        }
        let last_start = (count - 1).saturating_mul(stride).saturating_add(byte_offset);
        let needed = last_start.saturating_add(element_bytes);
        if needed > bytes.len() {
            let held = bytes.len();
            let cause = format!("its {count} elements need {needed} bytes, but buffer view {buffer_view} has {held}");
            return Err(ModelError::whole(cause));
        }
        self.budget.spend(count * width, BYTES_PER_NUMBER)?;

        // The usual case is worth a loop that the compiler can vectorise.
        if stride == element_bytes && component.size == 4 {
            let words = bytes[byte_offset..needed].as_chunks().0.par_iter().with_min_len(MIN_NUMBERS_PER_TASK);
            return Ok(if run.component_type == component::FLOAT {
                words.map(|&word| convert(f32::from_le_bytes(word).into())).collect()
            } else {
                words.map(|&word| convert(u32::from_le_bytes(word).into())).collect()
            });
        }
        let mut numbers = Vec::with_capacity(count * width);
        for element in 0..count {
            let start = byte_offset + element * stride;
            for component_index in 0..width {
                let stored = (component.read)(&bytes[start + component_index * component.size..]);
                numbers.push(convert(stored));
            }
        }
        Ok(numbers)
    }
}

impl Run {
    /// The location of a sparse accessor's values, which have the same type as the accessor's own elements.
    fn of_sparse_values(sparse: &Sparse, component_type: u32, width: usize) -> Self {
        let list = &sparse.values;
        Self {
            buffer_view: list.buffer_view,
            byte_offset: list.byte_offset,
            component_type,
            width,
            count: sparse.count,
        }
    }

    fn of_sparse_indices(sparse: &Sparse) -> Self {
        let list = &sparse.indices;
        Self {
            buffer_view: list.buffer_view,
            byte_offset: list.byte_offset,
            component_type: list.component_type,
            width: 1,
            count: sparse.count,
        }
    }
}

/// Decodes one component from the start of a byte slice.
struct ComponentReader {
    size: usize,
    read: fn(&[u8]) -> f64,
}

impl ComponentReader {
    fn for_type(component_type: u32) -> Result<Self, ModelError> {
        Ok(match component_type {
            component::BYTE => Self { size: 1, read: |bytes| i8::from_le_bytes(first(bytes)).into() },
            component::UNSIGNED_BYTE => Self { size: 1, read: |bytes| u8::from_le_bytes(first(bytes)).into() },
            component::SHORT => Self { size: 2, read: |bytes| i16::from_le_bytes(first(bytes)).into() },
            component::UNSIGNED_SHORT => Self { size: 2, read: |bytes| u16::from_le_bytes(first(bytes)).into() },
            component::UNSIGNED_INT => Self { size: 4, read: |bytes| u32::from_le_bytes(first(bytes)).into() },
            component::FLOAT => Self { size: 4, read: |bytes| f32::from_le_bytes(first(bytes)).into() },
            other => return Err(ModelError::whole(format!("{other} is not a valid component type"))),
        })
    }
}

#[inline]
fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|i| bytes[i])
}
