//! Runs laz's coders on one chunk, and keeps a damaged one from ending the program.
//!
//! The crate indexes its tables by what it decodes, which may panic. It also calls itself each time that a point's time
//! moves to another sequence. A sound file does that once in a point, but 0xFF, as erased flash memory holds, may do it
//! until the stack overflows, and that cannot be caught. Opening a file is safe from this. Saving a layered one is safe
//! from erased bytes, but not from bytes that were chosen for the purpose.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{DecompressionSelection, LazItem, LazItemType, LazVlr};

/// From this version of its coders, a chunk holds each kind of value in a layer of its own.
const LAYERED_FROM_VERSION: u16 = 3;

/// The times are in the last of these.
const LAYERS_OF_A_POINT: usize = 9;

/// A sound layer of times has this only by chance, once in 10¹⁴ bytes, and never begins with 0xFF. Others may do both.
const ERASED: [u8; 6] = [0xFF; 6];

/// The coders of a sound file stay far within this, even unoptimised.
const MOST_STACK_BYTES: usize = 128 << 10;

/// Whether the points' records must have their times.
#[derive(Clone, Copy)]
pub enum Times {
    Needed,
    Unused,
}

/// Gives the records of so many points, or `None` if the chunk is damaged.
pub fn unpack(chunk: &[u8], point_count: usize, coding: &LazVlr, times: Times) -> Option<Vec<u8>> {
    let unpack = || {
        if coding.items().first()?.version() < LAYERED_FROM_VERSION {
            let input = ShallowReader { rest: chunk, stack_start: stack_address() };
            return run(SequentialPointRecordDecompressor::new(input), point_count, coding, times);
        }
        // These coders copy their layers, so no reader of ours sees how deep they go.
        if !has_sound_layers(chunk, coding) {
            return None;
        }
        run(LayeredPointRecordDecompressor::new(Cursor::new(chunk)), point_count, coding, times)
    };
    catch_unwind(AssertUnwindSafe(unpack)).ok()?
}

fn run<R>(
    mut coders: impl RecordDecompressor<R>,
    point_count: usize,
    coding: &LazVlr,
    times: Times,
) -> Option<Vec<u8>> {
    coders.set_fields_from(coding.items()).ok()?;
    coders.set_selection(match times {
        Times::Needed => DecompressionSelection::all(),
        Times::Unused => DecompressionSelection::all().skip_gps_time(),
    });
    let mut points = vec![0; point_count * coding.items_size() as usize];
    coders.decompress_many(&mut points).ok()?;
    Some(points)
}

/// Each layer must lie within the chunk, and that of the times must not be erased.
fn has_sound_layers(chunk: &[u8], coding: &LazVlr) -> bool {
    let Some(layers) = layers_of(chunk, coding) else { return false };
    let mut layers_so_far = 0;
    for item in coding.items() {
        layers_so_far += layer_count(item);
        if item.item_type() == LazItemType::Point14 && is_erased(layers[layers_so_far - 1]) {
            return false;
        }
    }
    true
}

/// Cuts a chunk into its layers, unless they run past its end. Their sizes follow its first point and its count.
fn layers_of<'a>(chunk: &'a [u8], coding: &LazVlr) -> Option<Vec<&'a [u8]>> {
    let count: usize = coding.items().iter().map(layer_count).sum();
    let sizes_start = coding.items_size() as usize + size_of::<u32>();
    let mut start = sizes_start + count * size_of::<u32>();
    let (sizes, _) = chunk.get(sizes_start..start)?.as_chunks();
    let mut layers = Vec::new();
    for &size in sizes {
        let layer = chunk[start..].get(..u32::from_le_bytes(size) as usize)?;
        start += layer.len();
        layers.push(layer);
    }
    Some(layers)
}

fn layer_count(item: &LazItem) -> usize {
    match item.item_type() {
        LazItemType::Point14 => LAYERS_OF_A_POINT,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 1,
    }
}

fn is_erased(times: &[u8]) -> bool {
    times.starts_with(&ERASED[..1]) || memchr::memmem::find(times, &ERASED).is_some()
}

/// It gives no more bytes to a caller that has gone too deep.
struct ShallowReader<'a> {
    rest: &'a [u8],
    stack_start: usize,
}

impl Read for ShallowReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.rest.read(buffer)
    }

    /// The coders read through this alone.
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        if stack_address().abs_diff(self.stack_start) > MOST_STACK_BYTES {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.rest.read_exact(buffer)
    }
}

fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}
