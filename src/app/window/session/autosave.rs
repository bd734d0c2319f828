//! Keeps a copy of unsaved keyframes, and offers those that an earlier run left behind.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Waker;

use trackball_io::text::terminal;

use super::Session;
use super::errands::Errands;
use crate::open::Opening;
use crate::state::{Action, Keys, Notice, Offer, State};
use crate::store::preferences::Change;
use crate::store::{KeyWatch, Recovery};

pub struct Autosave {
    /// Only errands lock it. It is `None` if there is no folder for the copies, or after a write has failed.
    recovery: Arc<Mutex<Option<Recovery>>>,
    watch: KeyWatch,
    /// A queue of its own, so that a drive that hangs elsewhere does not hold up the copies. It is waited for at exit.
    pub errands: Errands,
}

impl Autosave {
    pub fn new(state: &State, waker: Waker) -> Self {
        let recovery = Arc::new(Mutex::new(Recovery::default_folder().map(Recovery::new)));
        Self { recovery, watch: KeyWatch::new(state), errands: Errands::new(waker) }
    }

    fn run<Found: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Option<Recovery>) -> Found + Send + 'static,
        then: impl FnOnce(Found, &mut Session) + Send + 'static,
    ) {
        let recovery = self.recovery.clone();
        self.errands.run(
            move || work(&mut recovery.lock().unwrap_or_else(PoisonError::into_inner)),
            |found, session, _, _| then(found, session),
        );
    }
}

fn offered_copy(recovery: &mut Option<Recovery>) -> Option<PathBuf> {
    Some(recovery.as_mut()?.offer()?.to_owned())
}

impl Session {
    pub(super) fn offer_recovery(&mut self) {
        self.autosave.run(offered_copy, |copy, session| {
            if copy.is_some() {
                let notice = Notice::info("Some keyframes from an earlier run were never saved.");
                session.waiting_notices.push_back(notice.offering(Offer::Recover));
            }
        });
    }

    pub(super) fn recover(&mut self) {
        self.autosave.run(offered_copy, |copy, session| {
            if let Some(path) = copy {
                session.loading.start(Opening::Scene { path });
            }
        });
    }

    pub(super) fn discard_recovery(&mut self) {
        self.autosave.run(|recovery| recovery.as_mut().map(Recovery::discard_offered), |_, _| {});
        self.offer_recovery();
    }

    /// Copies the keyframes if they have changed. The first failure is reported, and turns autosave off.
    pub(super) fn autosave_keys(&mut self) {
        let Some(change) = self.autosave.watch.change(&self.state) else { return };
        let write = move |recovery: &mut Option<Recovery>| {
            let error = recovery.as_mut()?.note_change(change).err()?;
            *recovery = None;
            let text = format!("Autosave failed, so save keyframes before you quit: {error:#}");
            // The window may have closed by now.
            terminal::warn(&text);
            Some(text)
        };
        self.autosave.run(write, |failure, session| {
            if let Some(text) = failure {
                session.state.update(Action::Notify(Notice::warning(text)));
            }
        });
    }

    /// Makes a scene that has just been opened the target of `Ctrl+S` and a recent file, unless it is an autosaved copy.
    pub(super) fn note_scene_opened(&mut self, path: PathBuf) {
        self.autosave.watch = KeyWatch::new(&self.state);
        self.scene_path = Some(path.clone());
        let keys = self.state.own_work().document().keys.clone();
        let note = move |recovery: &mut Option<Recovery>| {
            let is_copy = recovery.as_ref().is_some_and(|recovery| recovery.holds(&path));
            if let Some(recovery) = recovery {
                recovery.note_opened(&path, keys);
            }
            (path, is_copy)
        };
        self.autosave.run(note, |(path, is_copy), session| {
            if is_copy {
                session.scene_path.take_if(|scene_path| *scene_path == path);
            } else {
                session.preference_writer.note(Change::RecentFile(path));
            }
        });
    }

    pub(super) fn note_scene_saved(&mut self, keys: Keys) {
        self.autosave.run(move |recovery| recovery.as_mut().map(|recovery| recovery.note_saved(&keys)), |_, _| {});
    }
}
