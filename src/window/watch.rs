//! Notices when the model's file changes on disk.

use std::path::Path;
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecursiveMode, Watcher};

use super::{Event, Post};

#[derive(Clone, Copy)]
pub enum Change {
    /// Something is writing, and may not be done.
    Writing,
    /// It was closed, or moved into place.
    Finished,
}

impl Change {
    /// How long nothing more must happen before the file is read. Not every platform reports a close.
    pub fn settling_time(self) -> Duration {
        Duration::from_millis(match self {
            Self::Writing => 2000,
            Self::Finished => 150,
        })
    }
}

/// It watches for as long as it lives.
pub struct Watch(#[expect(dead_code, reason = "held for its drop")] notify::RecommendedWatcher);

impl Watch {
    /// The folder is watched, since editors replace a file by renaming another. Where that fails, there is no reloading.
    pub(super) fn start(path: &Path, post: Post) -> Option<Self> {
        let file = path.canonicalize().ok()?;
        let folder = file.parent()?.to_owned();
        let handle = move |event: notify::Result<notify::Event>| {
            let change = match event.ok().filter(|event| event.paths.contains(&file)).map(|event| event.kind) {
                Some(
                    EventKind::Access(AccessKind::Close(AccessMode::Write)) | EventKind::Modify(ModifyKind::Name(_)),
                ) => Change::Finished,
                Some(EventKind::Modify(ModifyKind::Metadata(_))) | None => return,
                Some(EventKind::Modify(_) | EventKind::Create(_)) => Change::Writing,
                Some(_) => return,
            };
            post.send(Event::FileChanged(change));
        };
        let mut watcher = notify::recommended_watcher(handle).ok()?;
        watcher.watch(&folder, RecursiveMode::NonRecursive).ok()?;
        Some(Self(watcher))
    }
}
