//! Steps through a list of models, and skips those that cannot be opened.

use std::path::PathBuf;

use trackball_io::job::{Job, Load};

use super::Session;
use crate::open::{ModelList, Opening};
use crate::state::{Action, Arrival, Notice, Skip};

/// The most errors that one notice lists. The rest are only counted.
const MAX_LISTED_ERRORS: usize = 3;

#[derive(Default)]
pub struct Browsing {
    list: Option<ModelList>,
    /// The job that lists a folder, and the step to take once it has. With no step, the first model is opened.
    listing: Option<(Job<anyhow::Result<ModelList>>, Option<Skip>)>,
    /// The direction in which a file that fails is skipped, while one of the list is being opened.
    direction: Option<Skip>,
    /// The errors of the files that have been skipped since the user's last step.
    errors: Vec<String>,
}

impl Browsing {
    /// Starts with a list whose first file is already being opened.
    pub fn starting_on(list: Option<ModelList>) -> Self {
        Self { direction: list.is_some().then_some(Skip::Forward), list, ..Self::default() }
    }
}

impl Session {
    /// The shown model's position for the title, such as `3/14`.
    pub(super) fn position_in_list(&self) -> Option<String> {
        let list = self.browsing.list.as_ref()?;
        Some(format!("{}/{}", list.position_of(self.state.loaded_model().path()?)?, list.count()))
    }

    /// Opens the first of these models and folders, and keeps the others to step through.
    pub(super) fn open_model_list(&mut self, paths: Vec<PathBuf>) {
        let job = Job::start(Load::Waiting, &self.waker, move |_| ModelList::of(&paths));
        self.browsing.listing = Some((job, None));
    }

    /// Forgets the list if the user has opened a model or a scene by other means.
    pub(super) fn note_opened_while_browsing(&mut self, opening: &Opening) {
        let is_other = match opening {
            Opening::Model { arrival: Arrival::Opened(file), .. } => {
                self.browsing.list.as_ref().is_some_and(|list| !file.path().is_some_and(|path| list.is_at(path)))
            }
            Opening::Scene { .. } => true,
            _ => false,
        };
        if is_other {
            self.browsing = Browsing::default();
        }
    }

    pub(super) fn open_other_model(&mut self, skip: Skip) {
        match (&mut self.browsing.list, self.state.loaded_model().path()) {
            (Some(list), _) if list.count() == 1 => {
                self.notify(Notice::info("There is no other model in this folder."))
            }
            (Some(list), _) => {
                let opening = list.step(skip);
                self.start_listed(opening, skip);
            }
            (None, Some(shown)) => {
                let shown = shown.to_owned();
                let job = Job::start(Load::Waiting, &self.waker, move |_| ModelList::around(&shown));
                self.browsing.listing = Some((job, Some(skip)));
            }
            (None, None) => self.notify(Notice::info("Open a model or a folder, to step through its models.")),
        }
    }

    fn start_listed(&mut self, opening: Opening, direction: Skip) {
        self.state.update(Action::ClearNotice);
        self.waiting_notices.clear();
        self.browsing.errors.clear();
        self.browsing.direction = Some(direction);
        self.loading.start(opening);
    }

    /// Takes a folder's list, if it has just been made. Returns whether it has.
    pub(super) fn poll_browsing(&mut self) -> bool {
        let Some((outcome, step)) =
            self.browsing.listing.as_ref().and_then(|(job, step)| Some((job.outcome()?, *step)))
        else {
            return false;
        };
        self.browsing.listing = None;
        match (outcome.map_err(anyhow::Error::from).flatten(), step) {
            (Ok(list), Some(skip)) => {
                self.browsing.list = Some(list);
                self.open_other_model(skip);
            }
            (Ok(list), None) => {
                self.start_listed(list.opening(), Skip::Forward);
                self.browsing.list = Some(list);
            }
            (Err(error), _) => self.notify_error(&error),
        }
        true
    }

    /// If the file that failed is the list's, shows its error, opens the next one and returns `true`. Once every file
    /// has failed, returns `false`.
    pub(super) fn skip_failed_model(&mut self, opening: &Opening, error: &anyhow::Error) -> bool {
        let Browsing { list: Some(list), direction: Some(direction), errors, .. } = &mut self.browsing else {
            return false;
        };
        let is_listed = matches!(opening, Opening::Model { arrival: Arrival::Opened(_) | Arrival::Awaited, .. })
            && opening.path() == Some(list.current());
        if !is_listed || errors.len() + 1 >= list.count() {
            return false;
        }
        errors.push(format!("{error:#}"));
        trackball_io::text::terminal::warn(format_args!("{error:#}"));
        let mut text = Vec::from_iter(errors.iter().take(MAX_LISTED_ERRORS).map(|error| format!("Skipped: {error}.")));
        if errors.len() > MAX_LISTED_ERRORS {
            text.push(format!("{} files were skipped in all.", errors.len()));
        }
        let next = list.step(*direction);
        self.state.update(Action::Notify(Notice::error(text.join("\n"))));
        // If the list has come round to the shown model, that keeps its pose.
        if !self.state.loaded_model().path().is_some_and(|shown| list.is_at(shown)) {
            self.loading.start(next);
        }
        true
    }
}
