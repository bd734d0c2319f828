//! What the fuzz targets do with their bytes. `scripts/fuzz` runs them.
//!
//! The program's readers are no library, so their layers are compiled here again. Any input may be refused, but none may
//! panic, hang, take gigabytes, or give a result that the rest of the program could not use.

// Those layers' tests belong to the program, and much of the rest serves only its window.
#![cfg(not(test))]
#![allow(dead_code, unused_imports)]

pub mod logs;
pub mod models;
pub mod texts;

#[path = "../../src/files/mod.rs"]
mod files;
#[path = "../../src/job/mod.rs"]
mod job;
#[path = "../../src/lod/mod.rs"]
mod lod;
#[path = "../../src/log/mod.rs"]
mod log;
#[path = "../../src/mesh/mod.rs"]
mod mesh;
#[path = "../../src/state/mod.rs"]
mod state;
#[path = "../../src/store/mod.rs"]
mod store;
#[path = "../../src/text/mod.rs"]
mod text;
#[path = "../../src/vocabulary.rs"]
mod vocabulary;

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
    // libFuzzer's hook aborts at any panic, even one of laz's that we catch. One that nobody catches still counts.
    drop(std::panic::take_hook());
    // On one thread, an input always covers the same code.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}

/// Puts the bytes into a file of this name, in a folder of this process's own.
fn write(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| tempfile::tempdir().unwrap().keep());
    let path = FOLDER.join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[track_caller]
fn assert_unit(rotation: trackball_viewer::rotation::Rotation) {
    assert!((rotation.dot(rotation) - 1.0).abs() < 1e-9, "{rotation:?}");
}
