//! The files that the tests make are also where the fuzzers start from.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

/// Copies a file into the folder that `scripts/fuzz` names, under its extension. Otherwise it does nothing.
pub fn keep_as_seed(name: &str, bytes: &[u8]) {
    let Some(folder) = std::env::var_os("TRACKBALL_SEEDS") else { return };
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(bytes);
    let extension = trackball_io::files::extension_of(Path::new(name));
    std::fs::write(Path::new(&folder).join(format!("{hash:x}.{extension}")), bytes).unwrap();
}
