//! Text that people paste, and the JSON that the program stores.

use trackball_viewer::rotation::{Convention, Reader, read_number};

use crate::store::{preferences, scene};
use crate::{assert_unit, write};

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

/// A scene that opens must open again once it has been saved.
pub fn try_stored(bytes: &[u8]) {
    let path = write("a.json", bytes);
    preferences::load(&path);
    let Ok(loaded) = scene::load(&path) else { return };
    assert_unit(loaded.scene.document.attitude());
    scene::save(&loaded.scene, &path).unwrap();
    scene::load(&path).unwrap();
}
