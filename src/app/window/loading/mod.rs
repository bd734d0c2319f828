//! Opens files in background jobs, and watches the model's file for changes.

mod live;
mod models;
mod stages;
mod watch;

use std::mem::discriminant;
use std::path::Path;
use std::task::Waker;
use std::time::Instant;

pub use live::Live;
use trackball_io::files::{self, Stamp};
use trackball_io::job::{Job, JobError, Load};

use self::models::Models;
use self::watch::Watch;
use super::display::{Display, Redraw};
use crate::open::{Opened, Opening};
use crate::state::{Arrival, Exported};
use crate::ui::{Busy, Work};

/// A loading event for the session to handle.
pub enum LoadEvent {
    /// A rough preview of a large model is on the screen.
    Previewed,
    /// A file has been read. If it is a model, it has already been passed to the display.
    Opened(Opening, Box<Opened>),
    Failed(Opening, anyhow::Error),
    /// The model is shown, but some of its LODs could not be built.
    LodsFailed(anyhow::Error),
}

pub struct Loading {
    waker: Waker,
    models: Models,
    /// The jobs that load scenes and logs. Unlike models, these load in one step. There is at most one job of each
    /// kind.
    others: Vec<OpeningJob>,
    /// Files that wait for a scene to finish loading, since the scene replaces the model and the log.
    after_scene: Vec<Opening>,
    watch: Option<Watch>,
}

struct OpeningJob {
    opening: Opening,
    job: Job<anyhow::Result<Opened>>,
}

impl Loading {
    pub fn new(waker: Waker) -> Self {
        Self { models: Models::new(waker.clone()), others: Vec::new(), after_scene: Vec::new(), watch: None, waker }
    }

    /// Starts opening a file, and cancels any file of the same kind that is still loading.
    pub fn start(&mut self, opening: Opening) {
        match &opening {
            Opening::Scene { .. } => {
                self.others.clear();
                self.after_scene.clear();
            }
            Opening::Model { arrival: Arrival::Opened(_) | Arrival::Found(_), .. } | Opening::Log(_)
                if self.is_reading_scene() =>
            {
                self.after_scene.push(opening);
                return;
            }
            Opening::Model { .. } => {
                self.models.start(opening);
                return;
            }
            // Opening a new log also cancels the loading of a comparison log, which was meant for the previous log.
            Opening::Log(log) if log.choices.is_empty() => self.others.clear(),
            Opening::Log(_) | Opening::SecondLog(_) | Opening::FirstRows { .. } => {
                self.others.retain(|other| discriminant(&other.opening) != discriminant(&opening));
            }
        }
        let job_opening = opening.clone();
        let job = Job::start(Load::Computing, &self.waker, move |worker| job_opening.read(worker.progress()));
        self.others.push(OpeningJob { opening, job });
    }

    fn is_reading_scene(&self) -> bool {
        self.others.iter().any(|other| matches!(other.opening, Opening::Scene { .. }))
    }

    /// Cancels all loading. The model on the screen stays.
    pub fn cancel(&mut self) {
        self.after_scene.clear();
        self.others.clear();
        self.models.cancel();
    }

    /// Whether no model is shown or loading.
    pub fn has_no_model(&self) -> bool {
        self.models.is_empty()
    }

    pub fn busy(&self) -> Option<Busy> {
        let others = self.others.iter().filter_map(|other| busy(&other.opening, other.job.fraction()));
        self.models.busy().into_iter().chain(others).next()
    }

    pub fn allow_simplifying(&mut self) {
        self.models.allow_simplifying();
    }

    pub fn is_memory_limited(&self) -> bool {
        self.models.is_memory_limited()
    }

    pub fn reduce_gpu_budget(&mut self) -> bool {
        self.models.reduce_gpu_budget()
    }

    pub fn release_gpu_buffers(&mut self) {
        self.models.release_gpu_buffers();
    }

    pub fn reset_gpu_budgets(&mut self) {
        self.models.reset_gpu_budgets();
    }

    pub fn upload_again(&mut self) {
        self.models.upload_again();
    }

    pub fn poll(&mut self, display: &mut Display) -> Vec<LoadEvent> {
        if !self.is_reading_scene() {
            for opening in std::mem::take(&mut self.after_scene) {
                self.start(opening);
            }
        }
        let mut events = Vec::from_iter(self.models.poll(display));
        if let Some(LoadEvent::Opened(Opening::Model { source, .. }, _)) = events.first() {
            self.watch_shown_file(source.path());
        }
        for other in std::mem::take(&mut self.others) {
            match other.job.outcome() {
                None => self.others.push(other),
                Some(Ok(Ok(opened))) => events.push(LoadEvent::Opened(other.opening, Box::new(opened))),
                Some(Ok(Err(error))) => events.push(LoadEvent::Failed(other.opening, error)),
                Some(Err(error)) => events.push(crashed(other.opening, error)),
            }
        }
        events
    }

    fn watch_shown_file(&mut self, path: Option<&Path>) {
        match (&mut self.watch, path) {
            (Some(watch), Some(path)) if watch.path() == path => watch.mark_reloaded(),
            (_, Some(path)) => self.watch = Some(Watch::start(path, &self.waker)),
            (_, None) => self.watch = None,
        }
    }

    pub fn next_reload(&self) -> Option<Instant> {
        self.watch.as_ref()?.due_at()
    }

    /// Reloads the model if its file has changed and the debounce time has passed.
    pub fn reload_if_due(&mut self, display: &mut Display) {
        let Some(opening) = self.watch.as_mut().and_then(|watch| watch.take_due(Instant::now())) else { return };
        // A reload must not cancel another model that is loading.
        if self.models.incoming().is_none_or(is_reload) {
            self.models.start(opening);
            display.request(Redraw::IfChanged);
        }
    }

    /// Cancels any reload that is in progress, and schedules it again. Call this before saving, so that the reload does
    /// not mistake the saved file for another program's change.
    pub fn postpone_reload(&mut self) {
        if self.models.incoming().is_some_and(is_reload)
            && let Some(watch) = &mut self.watch
        {
            self.models.cancel();
            watch.schedule_reload();
        }
    }

    /// Reloads the model after an export has overwritten its file, and removes the baked-in rotation from the pose.
    pub fn on_model_overwritten(&mut self, path: &Path, exported: Exported, version: Stamp) {
        if let Some(watch) = self.watch.as_mut().filter(|watch| watch.path() == path) {
            watch.mark_overwritten(exported, version);
        }
    }
}

fn is_reload(opening: &Opening) -> bool {
    matches!(opening, Opening::Model { arrival: Arrival::Changed | Arrival::Exported(_), .. })
}

/// Progress for the status bar. A built-in model has no file and loads instantly, so it shows none.
fn busy(opening: &Opening, fraction: f32) -> Option<Busy> {
    Some(Busy { doing: format!("Opening {}", files::name_of(opening.path()?)), work: Work::Opening, fraction })
}

fn crashed(opening: Opening, error: JobError) -> LoadEvent {
    let name = opening.path().map_or("the built-in model".to_owned(), |path| path.display().to_string());
    LoadEvent::Failed(opening, anyhow::Error::from(error).context(format!("cannot open {name}")))
}
