//! Fuzzes the parser of pasted rotations.

use trackball_rotation::Convention;
use trackball_rotation_text::{Reader, read_number};

use crate::assert_unit;

pub fn try_rotation(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = read_number(&text);
    let lenient = Reader::new().convention(Some(Convention::Ros)).with_translation().with_any_repair();
    for reader in [Reader::new(), lenient] {
        match reader.read(&text) {
            Ok(reading) => assert_unit(reading.rotation),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}
