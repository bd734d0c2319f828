//! Saves the files that the tests generate as the fuzzers' seed corpus.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

/// Copies a file, with its extension, into the folder in `TRACKBALL_SEEDS`. Does nothing unless `scripts/fuzz` has set
/// that.
pub fn keep_as_seed(name: &str, bytes: &[u8]) {
    let Some(folder) = std::env::var_os("TRACKBALL_SEEDS") else { return };
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(bytes);
    let extension = trackball_io::files::extension_of(Path::new(name));
    std::fs::write(Path::new(&folder).join(format!("{hash:x}.{extension}")), bytes).unwrap();
}
