//! The files that are being opened, each by a job, and the watch on the model's file.

mod live;
mod models;
mod stages;
mod watch;

use std::mem::discriminant;
use std::path::Path;
use std::task::Waker;
use std::time::Instant;

pub use live::Live;
use trackball_io::files;
use trackball_io::job::{Job, JobError, Load};

use self::models::Models;
use self::watch::Watch;
use super::display::{Display, Redraw};
use crate::open::{Opened, Opening};
use crate::state::{Arrival, Exported};
use crate::ui::{Busy, Work};

/// What the session needs to hear.
pub enum News {
    /// A rough picture of a large model is on the screen.
    Previewed,
    /// A file has been read. If it is a model, the display has it already.
    Opened(Opening, Box<Opened>),
    Failed(Opening, anyhow::Error),
    /// The model is shown, but not all its levels of detail could be made.
    Unfinished(anyhow::Error),
}

pub struct Loading {
    waker: Waker,
    models: Models,
    /// Scenes and logs have no stages, and there is at most one of each kind.
    others: Vec<OpeningJob>,
    /// A scene replaces the model and the log, so what is opened after it waits until it has been read.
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

    /// Starts to open a file, in place of any of its kind that is still being opened.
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
            // A second log is meant for the log that was there, and goes with it.
            Opening::Log(log) if log.choices.is_empty() => self.others.clear(),
            Opening::Log(_) | Opening::SecondLog(_) => {
                self.others.retain(|other| discriminant(&other.opening) != discriminant(&opening));
            }
        }
        let own_opening = opening.clone();
        let job = Job::start(Load::Computing, &self.waker, move |worker| own_opening.read(worker.progress()));
        self.others.push(OpeningJob { opening, job });
    }

    fn is_reading_scene(&self) -> bool {
        self.others.iter().any(|other| matches!(other.opening, Opening::Scene { .. }))
    }

    /// Stops opening anything. The model on the screen stays.
    pub fn cancel(&mut self) {
        self.after_scene.clear();
        self.others.clear();
        self.models.cancel();
    }

    /// Whether there is no model on the screen, and none on its way.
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

    pub fn is_rationed(&self) -> bool {
        self.models.is_rationed()
    }

    pub fn make_room(&mut self) -> bool {
        self.models.make_room()
    }

    pub fn let_go_of_device(&mut self) {
        self.models.let_go_of_device();
    }

    pub fn forget_gpu_budgets(&mut self) {
        self.models.forget_gpu_budgets();
    }

    pub fn upload_again(&mut self) {
        self.models.upload_again();
    }

    pub fn poll(&mut self, display: &mut Display) -> Vec<News> {
        if !self.is_reading_scene() {
            for opening in std::mem::take(&mut self.after_scene) {
                self.start(opening);
            }
        }
        let mut all_news = Vec::from_iter(self.models.poll(display));
        if let Some(News::Opened(Opening::Model { source, .. }, _)) = all_news.first() {
            self.watch_shown_file(source.path());
        }
        for other in std::mem::take(&mut self.others) {
            match other.job.outcome() {
                None => self.others.push(other),
                Some(Ok(Ok(opened))) => all_news.push(News::Opened(other.opening, Box::new(opened))),
                Some(Ok(Err(error))) => all_news.push(News::Failed(other.opening, error)),
                Some(Err(error)) => all_news.push(crashed(other.opening, error)),
            }
        }
        all_news
    }

    fn watch_shown_file(&mut self, path: Option<&Path>) {
        match (&mut self.watch, path) {
            (Some(watch), Some(path)) if watch.path() == path => watch.note_shown(),
            (_, Some(path)) => self.watch = Some(Watch::start(path, &self.waker)),
            (_, None) => self.watch = None,
        }
    }

    pub fn next_reload(&self) -> Option<Instant> {
        self.watch.as_ref()?.due_at()
    }

    /// Reads the model's file again if it has changed and settled.
    pub fn reload_if_due(&mut self, display: &mut Display) {
        let Some(opening) = self.watch.as_mut().and_then(|watch| watch.take_due(Instant::now())) else { return };
        // Another model that is on its way must not be pushed aside.
        if self.models.incoming().is_none_or(is_reload) {
            self.models.start(opening);
            display.request(Redraw::IfChanged);
        }
    }

    /// Call this before a save. A reload that is under way might read the new file for another program's, so it is put off.
    pub fn hold_reload(&mut self) {
        if self.models.incoming().is_some_and(is_reload)
            && let Some(watch) = &mut self.watch
        {
            self.models.cancel();
            watch.read_again();
        }
    }

    /// If the model was saved over its own file, that is read again, and the turn taken out of the pose.
    pub fn note_saved_model(&mut self, path: &Path, exported: Exported) {
        if let Some(watch) = &mut self.watch
            && files::is_same_file(watch.path(), path)
        {
            watch.note_overwritten(exported);
        }
    }
}

fn is_reload(opening: &Opening) -> bool {
    matches!(opening, Opening::Model { arrival: Arrival::Changed | Arrival::Exported(_), .. })
}

/// A built-in model has no file, and is there at once.
fn busy(opening: &Opening, fraction: f32) -> Option<Busy> {
    Some(Busy { doing: format!("Opening {}", files::name_of(opening.path()?)), work: Work::Opening, fraction })
}

fn crashed(opening: Opening, error: JobError) -> News {
    let name = opening.path().map_or("the built-in model".to_owned(), |path| path.display().to_string());
    News::Failed(opening, anyhow::Error::from(error).context(format!("cannot open {name}")))
}
