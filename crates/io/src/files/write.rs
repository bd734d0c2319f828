//! Atomic saves: a file is written under a temporary name, and renamed only when it is complete.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::PrintablePath;
use super::interrupt::{self, RemovalGuard};
use crate::job::Progress;

const BUFFER_BYTES: usize = 64 << 10;

/// A file written beside its destination, which it replaces only on [`commit`](Self::commit).
///
/// The temporary file is removed if this is dropped before the commit, or if the program is interrupted.
pub struct StagedFile {
    file: NamedTempFile,
    destination: PathBuf,
    _on_interrupt: RemovalGuard,
}

impl StagedFile {
    pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        // A symbolic link stays in place, and its target is replaced.
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = destination.metadata().ok();
        if let Some(metadata) = &existing {
            if !metadata.is_file() {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            // Renaming needs only write permission on the folder, so the OS would not protect a read-only file.
            if metadata.permissions().readonly() || is_denied_to_user(&destination) {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
            }
        }
        let folder = match destination.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.printable())));
        }

        // `File::create_new` gives the temporary file the user's default permissions.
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

/// Whether the user lacks write permission. It does not open the file for writing, which file watchers would see as a
/// change.
#[cfg(unix)]
fn is_denied_to_user(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS)
}

/// Always false outside Unix, where the OS itself refuses to replace a file that the user may not write to.
#[cfg(not(unix))]
fn is_denied_to_user(_: &Path) -> bool {
    false
}

/// Writes a whole file. On any failure, the previous contents are kept.
pub fn write_atomically(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    write_unless_cancelled(path, &Progress::default(), contents)
}

/// Like [`write_atomically`], but a job that is cancelled before the very end also keeps the previous contents.
pub fn write_unless_cancelled(
    path: &Path,
    progress: &Progress,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let written = StagedFile::write(path, contents).and_then(|staged| {
        progress.check().map_err(io::Error::other)?;
        staged.commit()
    });
    written.map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.printable())))
}

pub fn write_png(path: &Path, image: &image::RgbaImage, progress: &Progress) -> io::Result<()> {
    write_unless_cancelled(path, progress, |out| {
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
    fn a_job_that_is_cancelled_while_it_writes_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        std::fs::write(&path, "old").unwrap();
        let progress = Progress::default();
        let written = write_unless_cancelled(&path, &progress, |out| {
            progress.cancel();
            out.write_all(b"new")
        });
        assert!(written.is_err());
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
