//! A log is read as it is and, if that asks a question, with its first answer.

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

/// Bytes that begin with none of the format's marks would go to another reader.
pub fn try_recording(bytes: &[u8], marks: &[&[u8]]) {
    if marks.iter().any(|mark| bytes.starts_with(mark)) {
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
