//! Watches the model's file on disk, and distinguishes other programs' changes from our own exports.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::Waker;
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use trackball_io::files::Stamp;
use trackball_io::job::{Job, Load};

use crate::open::Opening;
use crate::state::{Arrival, Exported, ModelSource};

/// Delay before reloading a file that has been closed after writing, or renamed into place.
const DEBOUNCE_AFTER_CLOSE: Duration = Duration::from_millis(150);

/// Delay before reloading a file that has been written to, but may still be open. Not every platform reports a close.
const DEBOUNCE_AFTER_WRITE: Duration = Duration::from_secs(2);

/// Watches one file until dropped.
pub struct Watch {
    path: PathBuf,
    /// Starts watching the file's folder, and then holds the watcher as its untaken result. If there is none, only
    /// Trackball's own exports cause a reload.
    _watcher: Job<Option<RecommendedWatcher>>,
    changes: Receiver<Change>,
    due_at: Option<Instant>,
    /// Whether a reload has been scheduled by us, and not by a change event.
    is_reload_owed: bool,
    /// An export that overwrote the file, and has not been reloaded yet.
    pending_export: Option<Exported>,
    /// The file version that we exported. Change events for this version are ignored.
    exported_version: Option<Stamp>,
}

struct Change {
    /// The end of the debounce period.
    settles_at: Instant,
    /// The file's version after the change, or `None` if it is gone.
    version: Option<Stamp>,
}

impl Watch {
    pub fn start(path: &Path, waker: &Waker) -> Self {
        let (sender, changes) = channel();
        let (watched, watchers_waker) = (path.to_owned(), waker.clone());
        let watcher =
            Job::start(Load::Waiting, Waker::noop(), move |_| watch_folder_of(&watched, sender, watchers_waker));
        Self {
            path: path.to_owned(),
            _watcher: watcher,
            changes,
            due_at: None,
            is_reload_owed: false,
            pending_export: None,
            exported_version: None,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn due_at(&self) -> Option<Instant> {
        self.due_at
    }

    pub fn schedule_reload(&mut self) {
        self.is_reload_owed = true;
        self.due_at = Some(Instant::now());
    }

    pub fn mark_overwritten(&mut self, exported: Exported, version: Stamp) {
        self.exported_version = Some(version);
        self.pending_export = Some(exported);
        self.schedule_reload();
    }

    pub fn mark_reloaded(&mut self) {
        self.pending_export = None;
    }

    /// Returns the request to reload the file, once a reload is due.
    pub fn take_due(&mut self, now: Instant) -> Option<Opening> {
        match self.changes.try_iter().last() {
            Some(Change { settles_at, version }) if version.is_some() && version != self.exported_version => {
                self.due_at = Some(settles_at);
            }
            // Earlier events belong to our own export, or to a file that has since been deleted.
            Some(_) if !self.is_reload_owed => self.due_at = None,
            Some(_) | None => {}
        }
        self.due_at.take_if(|due_at| *due_at <= now)?;
        self.is_reload_owed = false;
        let arrival = self.pending_export.map_or(Arrival::Changed, Arrival::Exported);
        Some(Opening::Model { source: ModelSource::File(self.path.clone()), arrival })
    }
}

/// Watches the folder rather than the file, since editors replace a file by renaming another over it.
fn watch_folder_of(path: &Path, sender: Sender<Change>, waker: Waker) -> Option<RecommendedWatcher> {
    let file = path.canonicalize().ok()?;
    let folder = file.parent()?.to_owned();
    let report = move |event: notify::Result<notify::Event>| {
        if let Ok(event) = event
            && event.paths.contains(&file)
            && let Some(wait) = debounce_time(event.kind)
            && sender.send(Change { settles_at: Instant::now() + wait, version: Stamp::of(&file).ok() }).is_ok()
        {
            waker.wake_by_ref();
        }
    };
    let mut watcher = notify::recommended_watcher(report).ok()?;
    watcher.watch(&folder, RecursiveMode::NonRecursive).ok()?;
    Some(watcher)
}

/// The debounce time for an event, or `None` if the event does not change the file's contents.
fn debounce_time(event: EventKind) -> Option<Duration> {
    match event {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => Some(DEBOUNCE_AFTER_CLOSE),
        EventKind::Modify(ModifyKind::Name(_)) => Some(DEBOUNCE_AFTER_CLOSE),
        EventKind::Modify(ModifyKind::Metadata(_)) => None,
        EventKind::Modify(_) | EventKind::Create(_) => Some(DEBOUNCE_AFTER_WRITE),
        _ => None,
    }
}
