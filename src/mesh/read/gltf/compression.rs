//! Unpacks meshopt buffer views and Draco primitives.

use std::collections::HashMap;

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::data::{self, Data, Numbers, Table};
use super::schema::{Draco, Meshopt, Primitive, entry};
use crate::mesh::{MAX_ELEMENTS, ModelError};

pub fn unpack_meshopt(packed: &[u8], view: &Meshopt) -> Result<Vec<u8>, ModelError> {
    // No stream shrinks further than this, so a greater count is a lie that would only cost memory.
    const BEST_RATIO: usize = 2048;
    let Meshopt { count, byte_stride: stride, .. } = *view;
    let damaged =
        |cause: &dyn std::fmt::Display| ModelError::whole(format_args!("its meshopt data is damaged: {cause}"));
    if count.saturating_mul(stride) > packed.len().saturating_mul(BEST_RATIO) {
        return Err(damaged(&format_args!("{} bytes cannot hold {count} elements", packed.len())));
    }
    fn bytes<T: bytemuck::Pod>(decoded: meshopt::Result<Vec<T>>) -> meshopt::Result<Vec<u8>> {
        decoded.map(|values| bytemuck::cast_slice(&values).to_vec())
    }
    // The library takes the stride as a type.
    macro_rules! by_words {
        ($($words:literal)*) => {
            match stride {
                $(_ if stride == 4 * $words => bytes(meshopt::decode_vertex_buffer::<[u32; $words]>(packed, count)),)*
                _ => return Err(damaged(&format_args!("its stride is {stride}"))),
            }
        };
    }
    let unpacked = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", _) => {
            by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32)
        }
        ("TRIANGLES", 2) if count.is_multiple_of(3) => bytes(meshopt::decode_index_buffer::<u16>(packed, count)),
        ("TRIANGLES", 4) if count.is_multiple_of(3) => bytes(meshopt::decode_index_buffer::<u32>(packed, count)),
        ("INDICES", 2) => bytes(meshopt::decode_index_sequence::<u16>(packed, count)),
        ("INDICES", 4) => bytes(meshopt::decode_index_sequence::<u32>(packed, count)),
        (mode, _) => return Err(damaged(&format_args!("mode {mode:.20} with {count} elements of {stride} bytes"))),
    };
    let unpacked = unpacked.map_err(|error| damaged(&error))?;

    fn filtered<T: bytemuck::Pod>(bytes: &[u8], filter: fn(&mut [T])) -> Vec<u8> {
        let mut values: Vec<T> = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect();
        filter(&mut values);
        bytemuck::cast_slice(&values).to_vec()
    }
    Ok(match (view.filter.as_str(), stride) {
        ("" | "NONE", _) => unpacked,
        ("OCTAHEDRAL", 4) => filtered(&unpacked, meshopt::decode_filter_oct::<i8>),
        ("OCTAHEDRAL", 8) => filtered(&unpacked, meshopt::decode_filter_oct::<i16>),
        ("QUATERNION", 8) => filtered(&unpacked, meshopt::decode_filter_quat),
        ("EXPONENTIAL", _) => filtered(&unpacked, meshopt::decode_filter_exp::<1>),
        ("COLOR", 4) => filtered(&unpacked, meshopt::decode_filter_color::<u8>),
        ("COLOR", 8) => filtered(&unpacked, meshopt::decode_filter_color::<u16>),
        (filter, _) => return Err(damaged(&format_args!("filter {filter:.20} with a stride of {stride}"))),
    })
}

pub struct Unpacked {
    pub indices: Table,
    pub attributes: HashMap<String, Table>,
}

pub fn unpack_draco(draco: &Draco, primitive: &Primitive, data: &Data<'_>) -> Result<Unpacked, ModelError> {
    let accessor = |index: usize| entry(&data.document.accessors, index, "accessor");
    // The accessors say how much there is, give or take the points that the encoder split.
    let stated = |index: Option<usize>| index.map_or(Ok(MAX_ELEMENTS), |index| accessor(index).map(|each| each.count));
    let most = (4 * stated(primitive.indices)?.min(MAX_ELEMENTS) + 1024) as u64;
    let limits = DecodeLimits::default().with_max_faces(most).with_max_points(most);
    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(data.view(draco.buffer_view)?).with_limits(limits), &mut mesh)
        .map_err(|error| ModelError::whole(format_args!("its Draco data is damaged: {error}")))?;

    let mut attributes = HashMap::new();
    for (name, &id) in &draco.attributes {
        if let (Some(attribute), Some(&index)) = (mesh.attribute_by_unique_id(id), primitive.attributes.get(name)) {
            let accessor = accessor(index)?;
            let width = data::width(accessor)?;
            let mut numbers = attribute.read_f32s(mesh.num_points(), width);
            if attribute.data_type() != draco_core::DataType::Float32 {
                numbers.iter_mut().for_each(|number| *number = data::normalised(accessor, (*number).into()) as f32);
            }
            attributes.insert(name.clone(), Table { width, numbers: Numbers::Floats(numbers) });
        }
    }
    let indices = mesh.faces().iter().flatten().map(|point| point.0).collect();
    Ok(Unpacked { indices: Table { width: 1, numbers: Numbers::Indices(indices) }, attributes })
}
