//! Keeps a copy of keys that have not been saved, so that they survive a quit or a crash.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use trackball_viewer::rotation::Key;

use super::SceneFile;

pub struct Recovery {
    folder: PathBuf,
    /// The copy of the present keys, if they have one. Each run, and each new set of keys in it, has its own.
    copy: Option<PathBuf>,
    /// The keys as they were last seen, and the timeline's generation then.
    seen: (Arc<Vec<Key>>, u64),
}

impl Recovery {
    /// In the platform's usual place.
    pub fn folder() -> Option<PathBuf> {
        Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("trackball").join("unsaved"))
    }

    pub fn new(folder: PathBuf) -> Self {
        Self { folder, copy: None, seen: Default::default() }
    }

    /// The newest copy that is not this run's own.
    pub fn left_behind(&self) -> Option<PathBuf> {
        let paths = self.folder.read_dir().ok()?.flatten().map(|entry| entry.path());
        paths
            .filter(|path| {
                path.extension().is_some_and(|extension| extension == "json") && Some(path) != self.copy.as_ref()
            })
            .max()
    }

    pub fn discard_left_behind(&self) {
        // If it cannot be removed, it is merely offered once more.
        let _ = self.left_behind().map(std::fs::remove_file);
    }

    /// Takes a copy that was left behind as that of the keys of this generation, which were restored from it.
    pub fn adopt(&mut self, copy: PathBuf, keys: &Arc<Vec<Key>>, generation: u64) {
        (self.copy, self.seen) = (Some(copy), (keys.clone(), generation));
    }

    /// Call it whenever the keys may have changed.
    pub fn observe(
        &mut self,
        keys: &Arc<Vec<Key>>,
        generation: u64,
        scene: impl FnOnce() -> SceneFile,
    ) -> anyhow::Result<()> {
        let (old_keys, old_generation) = std::mem::replace(&mut self.seen, (keys.clone(), generation));
        if generation != old_generation {
            // These came whole from a file or an example. The copy of those that they replaced stays.
            self.copy = None;
        } else if Arc::ptr_eq(&old_keys, keys) || old_keys == *keys {
        } else if keys.is_empty() {
            self.forget();
        } else {
            std::fs::create_dir_all(&self.folder)?;
            let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos();
            scene().save(
                self.copy.get_or_insert_with(|| self.folder.join(format!("{now:020}-{}.json", std::process::id()))),
            )?;
        }
        Ok(())
    }

    /// The keys are safe elsewhere, or no longer wanted.
    pub fn forget(&mut self) {
        let _ = self.copy.take().map(std::fs::remove_file);
    }
}
