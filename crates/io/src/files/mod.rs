//! File helpers for every reader and writer: reads of regular files only, and atomic writes.

mod interrupt;
mod list;
mod read;
mod write;

use std::io;
use std::path::Path;
use std::time::SystemTime;

pub use list::{Entry, list};
pub use read::{MAX_FILE_BYTES, OpenFile, open, open_up_to, read, read_start};
pub use write::{StagedFile, write_atomically, write_png, write_unless_cancelled};

/// Shows a path in a message.
pub trait PrintablePath {
    /// The path with its line breaks escaped, so that a file's name cannot add lines to a message.
    fn printable(&self) -> String;
}

impl PrintablePath for Path {
    fn printable(&self) -> String {
        self.to_string_lossy().replace('\n', "\\n")
    }
}

/// A path's last component, for display.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The folder that a file is in, or an empty path for a bare file name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// A path's extension in lower case, or an empty string.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether two paths resolve to the same existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    match (a.canonicalize(), b.canonicalize()) {
        (Ok(a), Ok(b)) => a == b,
        _ => false,
    }
}

/// Whether a file is directly inside a folder, however their paths are written.
pub fn is_in_folder(path: &Path, folder: &Path) -> bool {
    is_same_file(folder, &path.with_file_name("."))
}

pub fn are_in_one_folder(a: &Path, b: &Path) -> bool {
    is_same_file(&a.with_file_name("."), &b.with_file_name("."))
}

/// Whether writes to two paths would go to the same file, which need not exist yet.
pub fn is_same_destination(a: &Path, b: &Path) -> bool {
    // The usual file systems of Windows and macOS ignore case.
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    let has_same_name = if ignores_case {
        name_of(a).to_lowercase() == name_of(b).to_lowercase()
    } else {
        a.file_name() == b.file_name()
    };
    is_same_file(a, b) || (has_same_name && are_in_one_folder(a, b))
}

pub fn have_same_contents(a: &Path, b: &Path) -> bool {
    let (Ok(opened_a), Ok(opened_b)) = (open(a), open(b)) else { return false };
    opened_a.length == opened_b.length && matches!((read(a), read(b)), (Ok(a), Ok(b)) if a == b)
}

/// A file's length and modification time, for detecting changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        Ok(Self { length: metadata.len(), modified: metadata.modified().ok() })
    }
}
