//! The contents of a folder, for choosing a file.

use std::io;
use std::path::Path;

/// A folder of more entries than this is listed only so far. A typed name still opens any of them.
const MOST_ENTRIES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    /// A link counts as what it leads to.
    pub is_folder: bool,
}

/// The folders come first, and each kind is in the order of the alphabet.
pub fn list(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()?.take(MOST_ENTRIES).flatten() {
        let is_folder =
            entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()));
        entries.push(Entry { name: entry.file_name().to_string_lossy().into_owned(), is_folder });
    }
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(entries)
}
