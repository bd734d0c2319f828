//! Fuzzes the log readers. An ambiguous log is read again with the first of the choices offered.

use std::path::Path;

use trackball_io::job::Progress;
use trackball_log::{self as log, Follower, LogError, LogErrorKind, Options};

use crate::{assert_unit, write};

pub fn try_text(bytes: &[u8]) {
    try_file(&write("a.csv", bytes));
    let mut follower = Follower::new(Options::default());
    for row in bytes.split(|&byte| byte == b'\n').filter_map(|line| follower.feed(line, 0)) {
        assert_unit(row.rotation);
    }
}

/// Skips input that starts with none of the format's magic numbers, since another reader would get it.
pub fn try_recording(bytes: &[u8], magic_numbers: &[&[u8]]) {
    if magic_numbers.iter().any(|magic| bytes.starts_with(magic)) {
        try_file(&write("a.bin", bytes));
    }
}

pub fn try_file(path: &Path) {
    let read = |options: &Options| log::read(path, options, &Progress::default());
    let outcome = match read(&Options::default()) {
        Err(LogError { kind: LogErrorKind::Ambiguous(choices), .. }) => read(&choices[0].options),
        outcome => outcome,
    };
    let Ok(log) = outcome else { return };
    assert!(log.times_s.is_sorted(), "{:?}", log.times_s);
    assert!(log.stamps_ns.is_empty() || log.stamps_ns.len() == log.len());
    log.rotations.into_iter().for_each(assert_unit);
}
