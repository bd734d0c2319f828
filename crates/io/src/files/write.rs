//! Atomic saves: a file is written under another name, and takes its place only when it is whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::interrupt::{self, Removal};

const BUFFER_BYTES: usize = 64 << 10;

/// A file written beside its destination, which it replaces only on [`commit`](Self::commit).
///
/// It is removed if it is dropped before that, or if the program is interrupted.
pub struct Staged {
    file: NamedTempFile,
    destination: PathBuf,
    _on_interrupt: Removal,
}

impl Staged {
    pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        // A link is written through, and stays a link.
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = destination.metadata().ok();
        if let Some(metadata) = &existing {
            if !metadata.is_file() {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            // Renaming needs only the right to write in the folder, so the system would not refuse this for us.
            if metadata.permissions().readonly() || is_denied_to_user(&destination) {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
            }
        }
        let folder = match destination.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }

        // It is made as any new file is, so that it gets the user's usual permissions.
        let create = || tempfile::Builder::new().prefix(".trackball-").make_in(folder, |path| File::create_new(path));
        let (file, on_interrupt) = interrupt::create_removable(create)?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, file.as_file());
        contents(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        Ok(Self { file, destination, _on_interrupt: on_interrupt })
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.persist(&self.destination)?;
        Ok(())
    }
}

/// Whether a file that its owner may write is closed to this user. Opening it to find out would look like a change.
#[cfg(unix)]
fn is_denied_to_user(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS)
}

/// Elsewhere the system itself refuses to replace such a file.
#[cfg(not(unix))]
fn is_denied_to_user(_: &Path) -> bool {
    false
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
    fn a_read_only_file_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        std::fs::write(&path, "old").unwrap();
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&path, permissions).unwrap();

        let refused = write_atomically(&path, |out| out.write_all(b"new"));
        assert!(refused.unwrap_err().to_string().ends_with("kept.txt: it is read-only"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
    }
}
