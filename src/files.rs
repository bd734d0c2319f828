//! What every reader and writer of files needs: ordinary files only, text in any encoding, and atomic saves.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// No file larger than this is read.
pub const MAX_FILE_BYTES: u64 = 16 << 30;

/// Opens an ordinary file and gives its length. A pipe or a device could block, or never end.
pub fn open(path: &Path) -> io::Result<(File, u64)> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such file"),
        _ => error,
    })?;
    if metadata.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else if !metadata.is_file() {
        Err(io::Error::other("it is a pipe or a device, not an ordinary file"))
    } else if metadata.len() > MAX_FILE_BYTES {
        Err(io::Error::other(format!("it is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30)))
    } else {
        Ok((File::open(path)?, metadata.len()))
    }
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (file, length) = open(path)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize)?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether text is UTF-16, and if so how to read one unit: by its byte-order mark, or by where its zero bytes lie.
pub fn utf16_units(start: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match start {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Text without its byte-order mark, and in UTF-8 if it was UTF-16. Other encodings pass unchanged.
pub fn plain_text(bytes: &[u8]) -> Cow<'_, [u8]> {
    match utf16_units(bytes) {
        Some(unit) => {
            let characters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)));
            let text: String = characters.map(|c| c.unwrap_or('\u{fffd}')).skip_while(|&c| c == '\u{feff}').collect();
            Cow::Owned(text.into_bytes())
        }
        None => Cow::Borrowed(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)),
    }
}

/// UTF-8 where the bytes are that, and Latin-1 otherwise.
pub fn to_string(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
}

/// A piece of a file, short and printable enough for a message.
pub fn excerpt(bytes: &[u8]) -> String {
    let text = to_string(&bytes[..bytes.len().min(160)]);
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().count() > 40 { "…" } else { "" })
}

/// A path's last part, for people.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// A path's extension in lower case, or an empty string.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// A file written beside its destination, which it replaces only on [`commit`](Self::commit).
pub struct Staged {
    file: tempfile::NamedTempFile,
    destination: PathBuf,
}

impl Staged {
    pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        // Write through a link, and keep the permissions of what is replaced.
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        // Made as any new file is, so that it gets the user's usual permissions.
        let file = tempfile::Builder::new().prefix(".trackball-").make_in(folder, |path| File::create_new(path))?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        let mut writer = BufWriter::with_capacity(1 << 16, file.as_file());
        contents(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        Ok(Self { file, destination })
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.persist(&self.destination).map(drop).map_err(|error| error.error)
    }
}

/// Writes a whole file or, on any failure, leaves what was there.
pub fn write_atomically(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let written = Staged::write(path, contents).and_then(Staged::commit);
    written.map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}

pub fn write_png(path: &Path, image: &image::RgbaImage) -> io::Result<()> {
    write_atomically(path, |out| {
        image.write_with_encoder(image::codecs::png::PngEncoder::new(out)).map_err(io::Error::other)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write_atomically(&path, |out| out.write_all(b"new").and(Err(io::Error::other("disk full"))));
        assert!(failed.unwrap_err().to_string().ends_with("kept.txt: disk full"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn utf16_is_read_with_or_without_its_mark() {
        for text in ["\u{feff}yaw (°)", "yaw (°)"] {
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let encoded: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
                assert_eq!(to_string(&plain_text(&encoded)), "yaw (°)");
            }
        }
    }
}
