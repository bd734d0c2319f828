//! The state, and everything that opens files for it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

use super::dialogs::{self, Answer};
use super::display::Display;
use super::live::Live;
use super::loading::{Models, News, Origin};
use super::watch::Watch;
use super::{Event, Launch, Post};
use crate::files;
use crate::job::Progress;
use crate::log::{self, Choice, Log, LogError, LogErrorKind};
use crate::state::{Action, Notice, Offer, ReplayAction, Severity, State};
use crate::store::{self, Preferences, Recovery, SceneFile};
use crate::text::terminal;
use crate::ui::{FileTask, Interface, Prompt, Request, Status};

/// What a log is read for.
enum LogUse {
    /// With the ways that it could be read, if it is ambiguous, and the place of this one.
    Play(Vec<Choice>, usize),
    Compare,
}

pub struct LogOutcome {
    path: PathBuf,
    purpose: LogUse,
    log: Result<Log, LogError>,
}

pub struct Session {
    pub state: State,
    pub models: Models,
    pub preferences: Preferences,
    pub(super) post: Post,
    pub(super) recovery: Option<Recovery>,
    /// Files that are being written. The program waits for them before it ends.
    pub(super) writers: Vec<JoinHandle<()>>,
    pub(super) preferences_writer: Option<JoinHandle<()>>,
    watch: Option<Watch>,
    pub reload_at: Option<Instant>,
    live: Option<Live>,
    log_options: log::Options,
    /// The log that is playing, and one that waits to be compared with it.
    log_path: Option<PathBuf>,
    against: Option<PathBuf>,
    /// The number, file and progress of the log that is being read.
    log_job: Option<(u64, PathBuf, Arc<Progress>)>,
    log_count: u64,
    is_browsing: bool,
}

impl Session {
    pub(super) fn start(launch: Launch, post: Post) -> Self {
        let Launch { state, model, play, against, log_options, preferences, has_panel, .. } = launch;
        let mut session = Self {
            state,
            models: Models::new(post.clone()),
            preferences,
            post,
            recovery: Recovery::folder().map(Recovery::new),
            writers: Vec::new(),
            preferences_writer: None,
            watch: None,
            reload_at: None,
            live: None,
            log_options,
            log_path: None,
            against,
            log_job: None,
            log_count: 0,
            is_browsing: false,
        };
        session.models.load(model.map_or(Origin::Aircraft, Origin::File));
        match play {
            Some(path) if path == Path::new("-") => {
                session.live = Some(Live::follow(session.log_options.clone(), session.post.clone()));
                session.state.update(Action::Replay(ReplayAction::BeginLive));
            }
            Some(path) => session.read_log(path, session.log_options.clone(), LogUse::Play(Vec::new(), 0)),
            None => {}
        }
        if has_panel && session.state.notice.is_none() && session.state.example.is_none() {
            session.offer_recovery();
        }
        session
    }

    pub fn title(&self) -> String {
        self.state
            .subject
            .path
            .as_deref()
            .map_or("Trackball".to_owned(), |path| format!("{} – Trackball", files::name_of(path)))
    }

    pub fn is_busy(&self) -> bool {
        self.models.progress().is_some() || self.log_job.is_some()
    }

    pub fn status(&self, display: &Display) -> Status {
        let log = self.log_job.as_ref().map(|(_, path, progress)| (path, progress.fraction()));
        Status {
            busy: self
                .models
                .progress()
                .or(log)
                .map(|(path, share)| (format!("Opening {}", files::name_of(path)), share)),
            is_detail_reduced: display.is_reduced(),
            can_draw_wireframe: display.renderer.gpu.can_draw_wireframe(),
            recent_files: self.preferences.recent_files.clone(),
        }
    }

    /// Says it in the window, and what went wrong also on standard error.
    pub(super) fn tell(&mut self, notice: Notice) {
        if notice.severity != Severity::Info {
            terminal::warn(&notice.text);
        }
        self.state.update(Action::Notify(notice));
    }

    /// A model, a scene or a log.
    pub fn open(&mut self, path: PathBuf) {
        self.state.update(Action::ClearNotice);
        if store::is_scene(&path) {
            if self.open_scene(&path) {
                self.remember_file(&path);
            }
        } else if crate::is_log(&path) {
            self.read_log(path, self.log_options.clone(), LogUse::Play(Vec::new(), 0));
        } else {
            self.models.load(Origin::File(path));
        }
    }

    /// Its keys are there at once. Its model follows, if it can be found.
    fn open_scene(&mut self, path: &Path) -> bool {
        let loaded = SceneFile::load(path).map_err(|error| self.tell(Notice::error(format_args!("{error:#}"))));
        let Ok(SceneFile { scene, model }) = loaded else { return false };
        self.state.update(Action::Restore(Box::new(scene)));
        self.models.load(model.map_or(Origin::Aircraft, Origin::File));
        true
    }

    fn read_log(&mut self, path: PathBuf, options: log::Options, purpose: LogUse) {
        self.cancel_log();
        self.log_count += 1;
        let (number, _, progress) = self.log_job.insert((self.log_count, path.clone(), Arc::default())).clone();
        let post = self.post.clone();
        std::thread::spawn(move || {
            let log = log::read(&path, &options, &progress);
            post.send(Event::Log(number, Box::new(LogOutcome { path, purpose, log })));
        });
    }

    fn cancel_log(&mut self) {
        self.log_job.take().into_iter().for_each(|(.., progress)| progress.cancel());
    }

    fn receive_log(&mut self, LogOutcome { path, purpose, log }: LogOutcome) {
        let name = files::name_of(&path);
        match (log, purpose) {
            (Ok(log), LogUse::Compare) => {
                self.state.update(Action::Replay(ReplayAction::Compare { name, log: Arc::new(log) }))
            }
            (Ok(log), LogUse::Play(choices, chosen)) => {
                self.state.update(Action::Replay(ReplayAction::Open { name, log: Arc::new(log), choices, chosen }));
                self.remember_file(&path);
                self.log_path = Some(path);
                if let Some(second) = self.against.take() {
                    self.use_file(FileTask::CompareLog, second);
                }
            }
            // The first reading plays while the user chooses.
            (Err(LogError { problem: LogErrorKind::Ambiguous(choices), .. }), LogUse::Play(offered, _))
                if offered.is_empty() =>
            {
                self.read_log(path, choices[0].options.clone(), LogUse::Play(choices, 0));
            }
            (Err(error), _) => self.tell(Notice::error(error)),
        }
    }

    pub fn take_live_samples(&mut self) {
        self.live.iter().flat_map(Live::take_news).for_each(|action| self.state.update(Action::Replay(action)));
    }

    fn receive_model(&mut self, news: News) {
        match news {
            News::Nothing | News::Redraw => {}
            News::Shown(model, origin, mut warnings) => {
                warnings.splice(..0, model.warnings.iter().cloned());
                self.state.update(Action::ShowModel { model, path: origin.path().cloned() });
                match origin {
                    Origin::Memory(..) => return,
                    Origin::Changed(path) => {
                        self.tell(Notice::info(format_args!("Reloaded {}.", files::name_of(&path))))
                    }
                    Origin::Aircraft => self.watch = None,
                    Origin::File(path) => {
                        self.watch = Watch::start(&path, self.post.clone());
                        self.remember_file(&path);
                    }
                }
                warnings.iter().for_each(terminal::warn);
                if let Some(first) = warnings.first().filter(|_| self.state.notice.is_none()) {
                    let more =
                        if warnings.len() > 1 { " The Model section of the panel has the other warnings." } else { "" };
                    self.tell(Notice::info(format_args!("Opened with a warning: {first}.{more}")));
                }
            }
            News::Failed(error, Origin::Changed(_)) => {
                self.tell(Notice::info(format_args!("The file changed, but cannot be read yet: {}.", error.cause)))
            }
            News::Failed(error, origin) => {
                self.tell(Notice::error(error));
                if self.models.is_empty() && origin.path().is_some() {
                    self.models.load(Origin::Aircraft);
                }
            }
        }
    }

    /// Gives whether the window should be drawn again.
    pub(super) fn receive(&mut self, event: Event, interface: &mut Interface, display: &mut Display) -> bool {
        match event {
            Event::Model(number, stage) => match self.models.receive(number, stage, display) {
                News::Nothing => return false,
                news => self.receive_model(news),
            },
            Event::Log(number, outcome) => {
                if self.log_job.take_if(|job| job.0 == number).is_some() {
                    self.receive_log(*outcome);
                }
            }
            Event::FileChanged(change) => {
                self.reload_at = Some(Instant::now() + change.settling_time());
                return false;
            }
            Event::Browsed(task, answer) => {
                self.is_browsing = false;
                match answer {
                    Answer::Chosen(path) => self.confirm(task, path, true, interface, display),
                    Answer::NoDialog => self.handle(Request::Prompt(task), interface, display),
                    Answer::Cancelled => {}
                }
            }
            Event::Saved(notice) => self.tell(notice),
            Event::Live | Event::OutputClosed => {}
        }
        true
    }

    pub fn reload_if_due(&mut self) -> bool {
        let is_due = self.reload_at.take_if(|time| *time <= Instant::now()).is_some();
        // Another model that is on its way must not be pushed aside.
        let is_free = |path: &PathBuf| self.models.progress().is_none_or(|(loading, _)| loading == path);
        let path = self.state.subject.path.clone().filter(|path| is_due && path.exists() && is_free(path));
        path.map(|path| self.models.load(Origin::Changed(path))).is_some()
    }

    pub fn handle(&mut self, request: Request, interface: &mut Interface, display: &mut Display) {
        match request {
            Request::Browse(task) if !std::mem::replace(&mut self.is_browsing, true) => {
                dialogs::browse(task, self.suggestion(task), self.post.clone())
            }
            Request::Prompt(task) => {
                let text = if task.writes() { self.suggestion(task).display().to_string() } else { String::new() };
                interface.memory.prompt = Some(Prompt { task, text, asks_to_replace: false });
            }
            Request::Typed { task, text, may_replace } if !text.trim().is_empty() => {
                self.confirm(task, dialogs::typed_path(&text), may_replace, interface, display);
            }
            Request::Open(path) => self.open(path),
            Request::ShowAircraft => self.models.load(Origin::Aircraft),
            Request::ReadLogAs(chosen, options) => match (&self.live, &self.state.replay, self.log_path.clone()) {
                (Some(live), Some(replay), _) if replay.is_live() => live.set_options(options),
                (_, Some(replay), Some(path)) => {
                    self.read_log(path, options, LogUse::Play(replay.choices.clone(), chosen))
                }
                _ => {}
            },
            Request::Remember(settings) => {
                self.change_preferences(|preferences| preferences.settings = Preferences::lasting(settings))
            }
            Request::CancelWork => {
                self.cancel_log();
                if self.models.cancel() {
                    self.models.load(Origin::Aircraft);
                }
            }
            Request::Recover => self.recover(),
            Request::DiscardRecovery => {
                self.recovery.iter().for_each(Recovery::discard_left_behind);
                self.offer_recovery();
            }
            Request::Browse(_) | Request::Typed { .. } | Request::Quit => {}
        }
    }

    /// Does a task with a file, unless that would replace one that the user has not agreed to replace.
    fn confirm(
        &mut self,
        task: FileTask,
        named: PathBuf,
        may_replace: bool,
        interface: &mut Interface,
        display: &mut Display,
    ) {
        if !task.writes() {
            return self.use_file(task, named);
        }
        let path = dialogs::with_extension(&named, &self.suggestion(task));
        if path.exists() && !(may_replace && path == named) {
            interface.memory.prompt = Some(Prompt { task, text: path.display().to_string(), asks_to_replace: true });
        } else {
            self.save(task, path, interface, display);
        }
    }

    fn use_file(&mut self, task: FileTask, path: PathBuf) {
        match task {
            FileTask::CompareLog => self.read_log(path, self.log_options.for_second_log(), LogUse::Compare),
            _ => self.open(path),
        }
    }

    fn offer_recovery(&mut self) {
        if self.recovery.as_ref().and_then(Recovery::left_behind).is_some() {
            self.tell(Notice {
                offer: Some(Offer::Recover),
                ..Notice::info("Some keyframes from an earlier run were never saved.")
            });
        }
    }

    fn recover(&mut self) {
        if let Some(copy) = self.recovery.as_ref().and_then(Recovery::left_behind).filter(|copy| self.open_scene(copy))
        {
            let (keys, generation) = (&self.state.document.keys, self.state.timeline.generation);
            self.recovery.iter_mut().for_each(|recovery| recovery.adopt(copy.clone(), keys, generation));
        }
    }

    /// `window_size` is in points, if it is worth keeping.
    pub fn finish(&mut self, window_size: Option<[u32; 2]>) {
        self.state.update(Action::EndGesture);
        self.keep_unsaved_keys();
        self.change_preferences(|preferences| preferences.window_size = window_size.or(preferences.window_size));
        self.writers.drain(..).chain(self.preferences_writer.take()).for_each(|writer| drop(writer.join()));
    }
}
