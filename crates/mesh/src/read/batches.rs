//! Reads a large text file from disk a few megabytes at a time, so that it is never all in memory.

use std::borrow::Cow;
use std::io::Read;

use trackball_io::text;

use super::cursor;

/// Number of bytes read at a time.
pub const BATCH_BYTES: usize = 8 << 20;

/// Passes batches of whole lines to `take`, as plain text. Gives up, with `None`, if `take` does or the file cannot be
/// read this way. The caller then reads the whole file, to report the line at fault.
pub fn for_each(mut file: impl Read, batch_bytes: usize, mut take: impl FnMut(&[u8]) -> Option<()>) -> Option<()> {
    let mut bytes = Vec::with_capacity(batch_bytes);
    loop {
        let to_read = batch_bytes - bytes.len();
        let is_last = file.by_ref().take(to_read as u64).read_to_end(&mut bytes).ok()? < to_read;
        // UTF-16 cannot be split at single bytes.
        if let Cow::Owned(_) = text::apply_bom(&bytes) {
            return None;
        }
        let end = if is_last { bytes.len() } else { cursor::end_of_whole_lines(&bytes)? };
        take(&cursor::clean(&bytes[..end]))?;
        if is_last {
            return Some(());
        }
        bytes.drain(..end);
    }
}
