//! Opens and reads regular files, up to a size limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rayon::prelude::*;

/// Default limit on the size of a file that is read.
pub const MAX_FILE_BYTES: u64 = 16 << 30;

/// A larger file is read in parallel, in pieces of this size.
const PARALLEL_PIECE_BYTES: usize = 4 << 20;

/// A regular file, open for reading.
pub struct OpenFile {
    pub file: File,
    /// The file's length in bytes, when it was opened.
    pub length: u64,
}

/// Opens a regular file. Pipes and devices are rejected, since they could block or never end.
pub fn open(path: &Path) -> io::Result<OpenFile> {
    open_up_to(path, MAX_FILE_BYTES)
}

pub fn open_up_to(path: &Path, max_bytes: u64) -> io::Result<OpenFile> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such file"),
        _ => error,
    })?;
    if metadata.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else if !metadata.is_file() {
        Err(io::Error::other("it is a pipe or a device, not an ordinary file"))
    } else if metadata.len() > max_bytes {
        Err(io::Error::other(format!("it is larger than the limit of {} GiB", max_bytes >> 30)))
    } else {
        Ok(OpenFile { file: File::open(path)?, length: metadata.len() })
    }
}

/// Reads a whole file.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let opened = open(path)?;
    if opened.length <= PARALLEL_PIECE_BYTES as u64 {
        return read_up_to(opened, MAX_FILE_BYTES);
    }
    // Most of the time goes on page faults, which each core can take for itself.
    let mut bytes: Vec<u8> =
        bytemuck::allocation::try_zeroed_vec(opened.length as usize).map_err(|()| io::ErrorKind::OutOfMemory)?;
    bytes
        .par_chunks_mut(PARALLEL_PIECE_BYTES)
        .enumerate()
        .try_for_each(|(index, piece)| read_exact_at(&opened.file, piece, (index * PARALLEL_PIECE_BYTES) as u64))?;
    Ok(bytes)
}

fn read_exact_at(file: &File, mut into: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !into.is_empty() {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(file, into, offset)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(file, into, offset)?;
        if count == 0 {
            return Err(io::Error::other("it became shorter while it was being read"));
        }
        into = &mut into[count..];
        offset += count as u64;
    }
    Ok(())
}

/// Reads a file's first bytes, or all of a shorter file.
pub fn read_start(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    read_up_to(open_up_to(path, u64::MAX)?, max_bytes)
}

fn read_up_to(OpenFile { file, length }: OpenFile, max_bytes: u64) -> io::Result<Vec<u8>> {
    let byte_count = length.min(max_bytes);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(byte_count as usize)?;
    file.take(byte_count).read_to_end(&mut bytes)?;
    Ok(bytes)
}
