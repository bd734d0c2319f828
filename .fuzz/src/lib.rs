//! The bodies of the fuzz targets, which `scripts/fuzz` runs.
//!
//! Any input may be refused, but none may panic, hang, take gigabytes, or give a result that the viewer could not use.

pub mod logs;
pub mod models;
pub mod texts;

use std::path::PathBuf;
use std::sync::LazyLock;

pub use libfuzzer_sys;

#[macro_export]
macro_rules! target {
    (|$bytes:ident| $body:expr) => {
        use $crate::libfuzzer_sys;
        libfuzzer_sys::fuzz_target!(init: $crate::prepare(), |$bytes: &[u8]| $body);
    };
}

pub fn prepare() {
    // libFuzzer's hook aborts on every panic, even those from `laz` that we catch. Uncaught panics still count.
    drop(std::panic::take_hook());
    // On one thread, an input always covers the same code.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}

/// Writes the bytes to a file of this name in the process's temporary folder.
fn write(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| tempfile::tempdir().unwrap().keep());
    let path = FOLDER.join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[track_caller]
fn assert_unit(rotation: trackball_rotation::Rotation) {
    assert!((rotation.dot(rotation) - 1.0).abs() < 1e-9, "{rotation:?}");
}
