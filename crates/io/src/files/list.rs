//! The contents of a folder, for choosing a file.

use std::io;
use std::path::Path;

/// Maximum number of entries listed for one folder. The others can still be opened by typing their names.
const MAX_ENTRIES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    /// Symbolic links are followed.
    pub is_folder: bool,
}

/// Lists a folder: subfolders first, then files, each in alphabetical order.
pub fn list(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()?.take(MAX_ENTRIES).flatten() {
        let is_folder =
            entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()));
        entries.push(Entry { name: entry.file_name().to_string_lossy().into_owned(), is_folder });
    }
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(entries)
}
