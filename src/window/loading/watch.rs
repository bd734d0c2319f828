//! Notices when the model's file changes on disk, and tells another program's changes from our own.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::Waker;
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use trackball_io::files::Stamp;

use crate::open::Opening;
use crate::state::{Arrival, Exported, ModelSource};

/// The file is read once nothing has happened for this long: after it was closed or moved into place, and after a mere
/// write. Not every platform reports a close.
const SETTLED_AFTER_CLOSE: Duration = Duration::from_millis(150);
const SETTLED_AFTER_WRITE: Duration = Duration::from_secs(2);

/// It watches for as long as it lives.
pub struct Watch {
    path: PathBuf,
    /// Where a folder cannot be watched, only our own changes are noticed.
    _watcher: Option<RecommendedWatcher>,
    /// Each change sends the time at which it will have settled.
    changes: Receiver<Instant>,
    due_at: Option<Instant>,
    /// What we have exported into the file, until the model on the screen has it too.
    unshown_export: Option<Exported>,
    /// The file as we saved it and then read it. The system's report of that change is no news.
    own_version: Option<Stamp>,
}

impl Watch {
    pub fn start(path: &Path, waker: &Waker) -> Self {
        let (sender, changes) = channel();
        let watcher = watch_folder_of(path, sender, waker.clone());
        Self {
            path: path.to_owned(),
            _watcher: watcher,
            changes,
            due_at: None,
            unshown_export: None,
            own_version: None,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn due_at(&self) -> Option<Instant> {
        self.due_at
    }

    pub fn read_again(&mut self) {
        self.own_version = None;
        self.due_at = Some(Instant::now());
    }

    pub fn note_overwritten(&mut self, exported: Exported) {
        self.unshown_export = Some(exported);
        self.read_again();
    }

    pub fn note_shown(&mut self) {
        self.unshown_export = None;
    }

    /// Gives the opening that reads the file again, once that is due.
    pub fn take_due(&mut self, now: Instant) -> Option<Opening> {
        if let Some(settled_at) = self.changes.try_iter().last() {
            self.due_at = Some(settled_at);
        }
        self.due_at.take_if(|due_at| *due_at <= now)?;
        let version = Stamp::of(&self.path).ok()?;
        if self.own_version == Some(version) {
            return None;
        }
        let arrival = match self.unshown_export {
            Some(exported) => {
                self.own_version = Some(version);
                Arrival::Exported(exported)
            }
            None => Arrival::Changed,
        };
        Some(Opening::Model { source: ModelSource::File(self.path.clone()), arrival })
    }
}

/// The folder is watched, since editors replace a file by renaming another.
fn watch_folder_of(path: &Path, sender: Sender<Instant>, waker: Waker) -> Option<RecommendedWatcher> {
    let file = path.canonicalize().ok()?;
    let folder = file.parent()?.to_owned();
    let report = move |event: notify::Result<notify::Event>| {
        if let Ok(event) = event
            && event.paths.contains(&file)
            && let Some(wait) = settling_time(event.kind)
            && sender.send(Instant::now() + wait).is_ok()
        {
            waker.wake_by_ref();
        }
    };
    let mut watcher = notify::recommended_watcher(report).ok()?;
    watcher.watch(&folder, RecursiveMode::NonRecursive).ok()?;
    Some(watcher)
}

/// An event that leaves the contents as they are has none.
fn settling_time(event: EventKind) -> Option<Duration> {
    match event {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => Some(SETTLED_AFTER_CLOSE),
        EventKind::Modify(ModifyKind::Name(_)) => Some(SETTLED_AFTER_CLOSE),
        EventKind::Modify(ModifyKind::Metadata(_)) => None,
        EventKind::Modify(_) | EventKind::Create(_) => Some(SETTLED_AFTER_WRITE),
        _ => None,
    }
}
