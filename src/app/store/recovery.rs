//! Autosaves a copy of unsaved keyframes, so that they survive a quit or a crash.
//!
//! A window holds a file lock on each copy that it has written or is offering to restore. The operating system releases
//! the lock when the process ends, even in a crash, so an unlocked copy is from an earlier run. Writing blocks on the
//! disk, so it is returned to the caller as [`RecoveryTask`]s.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Context;
use trackball_io::files;

use super::scene;
use crate::state::{Keys, Scene, State};

pub struct Recovery {
    folder: PathBuf,
    /// The autosaved copy of the current keyframes, if there is one.
    own: Option<Claim>,
    /// The copies of keyframes that a scene or a lesson has since replaced. Undo can restore those keyframes, so this
    /// window keeps the copies locked until it closes.
    replaced: Vec<Claim>,
    /// The copy from an earlier run that this window is offering to restore.
    offered: Option<Claim>,
    /// The keyframes that were last copied or opened.
    keys: Keys,
}

/// Detects the changes to the user's keyframes that [`Recovery`] must be told of. It touches no file.
pub struct KeyWatch {
    keys: Keys,
    /// The value of `Timeline::key_set`, which tells when all the keyframes have been replaced.
    key_set: u64,
}

pub struct KeyChange {
    are_replaced: bool,
    /// The scene, if its keyframes differ from those before.
    scene: Option<Scene>,
}

impl KeyWatch {
    /// The present keyframes came from a file or the command line, so they are not autosaved until they change.
    pub fn new(state: &State) -> Self {
        Self { keys: state.own_work().document().keys.clone(), key_set: state.own_work().timeline.key_set() }
    }

    pub fn change(&mut self, state: &State) -> Option<KeyChange> {
        let before = std::mem::replace(self, Self::new(state));
        let are_replaced = before.key_set != self.key_set;
        let scene = (before.keys != self.keys).then(|| state.own_scene());
        (are_replaced || scene.is_some()).then_some(KeyChange { are_replaced, scene })
    }
}

/// A lock on an autosaved copy, which stops other windows from offering, restoring or discarding it.
struct Claim {
    copy: PathBuf,
    /// The path of the lock file, in a sibling of the autosave folder. The copy itself cannot hold the lock, because
    /// each save replaces it with a new file.
    lock_path: PathBuf,
    _lock: File,
}

impl Claim {
    /// Locks an autosaved copy. Returns `None` if another window holds the lock.
    fn take(copy: PathBuf, folder: &Path) -> io::Result<Option<Self>> {
        let locks = folder.with_file_name(format!("{}-locks", files::name_of(folder)));
        std::fs::create_dir_all(&locks)?;
        let lock_path = locks.join(files::name_of(&copy));
        let lock = File::create(&lock_path)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            // If the file system does not support locks, autosave without one.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(Self { copy, lock_path, _lock: lock })),
        }
    }

    fn delete(self) {
        // Ignore errors: a copy that cannot be removed is only offered to the user again.
        let _ = std::fs::remove_file(&self.copy);
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.lock_path);
    }
}

impl Recovery {
    /// Returns the path of the autosave folder on this platform.
    pub fn default_folder() -> Option<PathBuf> {
        Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("trackball").join("unsaved"))
    }

    pub fn new(folder: PathBuf) -> Self {
        Self { folder, own: None, replaced: Vec::new(), offered: None, keys: Keys::default() }
    }

    /// Locks the newest copy that an earlier run left behind, and returns its path.
    pub fn offer(&mut self) -> Option<&Path> {
        if self.offered.is_none() {
            let entries = self.folder.read_dir().ok()?.flatten();
            let mut copies: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
            copies.retain(|path| files::extension_of(path) == "json");
            // Each file name begins with a timestamp, so this sorts from oldest to newest.
            copies.sort();
            let claims = copies.into_iter().rev().filter_map(|copy| Claim::take(copy, &self.folder).ok()?);
            self.offered = claims.into_iter().find(|claim| claim.copy.exists());
        }
        self.offered.as_ref().map(|claim| claim.copy.as_path())
    }

    /// Whether a path is inside the autosave folder, whose files are temporary.
    pub fn holds(&self, path: &Path) -> bool {
        files::is_in_folder(path, &self.folder)
    }

    pub fn discard_offered(&mut self) {
        if let Some(claim) = self.offered.take() {
            claim.delete();
        }
    }

    /// Call this after a scene has been opened. The scene's keyframes are already in its file, so they need no new
    /// copy. If that file is the offered copy, it becomes this window's own copy. The copy of the previous keyframes is
    /// kept for a later run to offer.
    pub fn note_opened(&mut self, scene_path: &Path, keys: Keys) {
        self.replaced.extend(self.own.take());
        self.own = self.offered.take_if(|claim| claim.copy == scene_path);
        self.keys = keys;
    }

    /// Call this after a scene has been saved with `keys`. Deletes the autosaved copy if `keys` are the user's own
    /// keyframes, but not if they are a lesson's.
    pub fn note_saved(&mut self, keys: &Keys) {
        if *keys == self.keys {
            self.delete_own();
        }
    }

    /// Brings the autosaved copy up to date.
    pub fn note_change(&mut self, KeyChange { are_replaced, scene }: KeyChange) -> anyhow::Result<()> {
        if are_replaced {
            self.replaced.extend(self.own.take());
        }
        let Some(scene) = scene else { return Ok(()) };
        self.keys = scene.document.keys.clone();
        if self.keys.is_empty() {
            self.delete_own();
            return Ok(());
        }
        self.write(&scene)
    }

    fn write(&mut self, scene: &Scene) -> anyhow::Result<()> {
        if self.own.is_none() {
            let now_ns = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos();
            self.own =
                Claim::take(self.folder.join(format!("{now_ns:020}-{}.json", std::process::id())), &self.folder)?;
        }
        let claim = self.own.as_ref().context("another window is using the autosave file's name")?;
        std::fs::create_dir_all(&self.folder)?;
        scene::save(scene, &claim.copy)
    }

    fn delete_own(&mut self) {
        if let Some(claim) = self.own.take() {
            claim.delete();
        }
    }
}
