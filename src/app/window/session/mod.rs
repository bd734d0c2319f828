//! Owns the state, and does all file I/O for it. Nothing here blocks on a job until the program exits.

mod autosave;
mod browsing;
mod errands;
mod graphics;
mod jobs;
mod logs;
mod paths;
mod requests;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::task::Waker;
use std::time::{Duration, Instant};

use trackball_io::files;
use trackball_io::job::Job;
use trackball_io::text::terminal;

use self::autosave::Autosave;
use self::browsing::Browsing;
use self::errands::Errands;
pub use self::graphics::DeviceChange;
use super::Launch;
use super::computing::Computing;
use super::dialogs::Dialog;
use super::display::Display;
use super::loading::{Live, Loading};
use super::preference_writer::PreferenceWriter;
use super::saving::Saving;
use crate::state::{Action, FeedAction, LogAction, ModelAxes, Notice, Scheduling, Severity, State, TaskAction};
use crate::store::preferences::Change;
use crate::ui::{Chrome, Listing, Status};

/// Time between redraws of the progress bar. Redrawing more often would slow the work that it shows.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);

pub struct Session {
    state: State,
    /// The session's start time, from which the state's clock is measured.
    began: Instant,
    waker: Waker,
    loading: Loading,
    browsing: Browsing,
    live: Option<Live>,
    dialog: Option<Dialog>,
    /// The job that lists a folder for the path prompt.
    listing: Option<Job<Listing>>,
    saving: Saving,
    preference_writer: PreferenceWriter,
    autosave: Autosave,
    /// Opening, saving and recording each have their own queue, so that a drive that hangs holds up only its own kind.
    open_errands: Errands,
    save_errands: Errands,
    recording_errands: Errands,
    computing: Computing,
    /// Notices that wait until no other notice is shown.
    waiting_notices: VecDeque<Notice>,
    /// The path of the last exported model, and that model's axes, which its file format may be unable to store.
    saved_model: Option<(PathBuf, ModelAxes)>,
    /// The scene file that was last opened or saved with the present model.
    scene_path: Option<PathBuf>,
    /// The number of undo steps just after the last scene was opened. Undoing past this point also undoes the opening
    /// of the scene.
    undo_steps_at_scene: usize,
    /// Whether drawing a picture to save or copy has made the present device run out of memory.
    is_picture_too_large: bool,
    has_reported_gpu_error: bool,
    has_reported_fallback: bool,
}

impl Session {
    pub fn start(launch: Launch, waker: Waker) -> Self {
        let live_mount = launch.live.as_ref().and_then(|options| options.mount);
        let mut session = Self {
            began: Instant::now(),
            loading: Loading::new(waker.clone()),
            live: launch.live.map(|options| Live::follow(options, launch.recorder, &waker)),
            browsing: Browsing::starting_on(launch.model_list),
            dialog: None,
            listing: None,
            saving: Saving::new(waker.clone()),
            preference_writer: PreferenceWriter::new(launch.preferences, waker.clone()),
            autosave: Autosave::new(&launch.state, waker.clone()),
            open_errands: Errands::new(waker.clone()),
            save_errands: Errands::new(waker.clone()),
            recording_errands: Errands::new(waker.clone()),
            computing: Computing::new(waker.clone()),
            waiting_notices: VecDeque::new(),
            saved_model: None,
            scene_path: launch.scene_path,
            undo_steps_at_scene: 0,
            is_picture_too_large: false,
            has_reported_gpu_error: false,
            has_reported_fallback: false,
            state: launch.state,
            waker,
        };
        session.state.update(Action::Task(TaskAction::Schedule(Scheduling::LargeInBackground)));
        for opening in launch.openings {
            session.loading.start(opening);
        }
        if session.live.is_some() {
            session.state.update(Action::Feed(FeedAction::Follow));
            session.state.update(Action::Log(LogAction::SetMount(live_mount)));
        }
        if launch.chrome == Chrome::Full && session.state.timeline().example().is_none() {
            session.offer_recovery();
        }
        session
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    pub fn title(&self) -> String {
        let Some(path) = self.state.loaded_model().path() else { return "Trackball".to_owned() };
        let position = self.position_in_list().map(|position| format!(" ({position})")).unwrap_or_default();
        format!("{}{position} – Trackball", terminal::printable(files::name_of(path)))
    }

    pub fn status(&self, display: &Display) -> Status {
        Status {
            busy: self.loading.busy().or_else(|| self.computing.busy()).or_else(|| self.saving.busy()),
            is_full_screen: display.window().fullscreen().is_some(),
            adapter: display.gpu().identity.to_string(),
            driver: display.gpu().identity.driver(),
            failed_adapters: display.adapters().causes(),
            is_memory_limited: self.loading.is_memory_limited(),
            is_detail_reduced: display.is_reduced(),
            can_draw_wireframe: display.gpu().can_draw_wireframe(),
            recent_files: self.preference_writer.preferences().recent_files.clone(),
            recording: self.live.as_ref().and_then(Live::recording),
        }
    }

    /// Advances the clock, shows the next queued notice, and applies all the live samples that have arrived, so that
    /// the picture never lags behind the stream.
    pub fn begin_frame(&mut self) {
        self.tick();
        if self.state.notice().is_none()
            && let Some(notice) = self.waiting_notices.pop_front()
        {
            self.notify(notice);
        }
        if let Some(news) = self.live.as_ref().and_then(Live::take_update) {
            self.state.update(Action::Feed(FeedAction::Receive(Box::new(news))));
        }
    }

    pub fn end_frame(&mut self) {
        self.sync_recording_axes();
        // The user has undone the opening of the scene, so `Ctrl+S` must not overwrite it with the earlier work.
        if self.state.own_work().history.undo_step_count() < self.undo_steps_at_scene {
            self.scene_path = None;
            self.undo_steps_at_scene = 0;
        }
        if self.state.is_moving() {
            self.allow_simplifying();
        }
        // Autosave waits for the end of a gesture, so that disk writes do not slow the dragging of a keyframe.
        if !self.state.workspace().history.is_in_gesture() {
            self.autosave_keys();
        }
    }

    /// How soon a frame is needed, to move the progress bar or to change the notice.
    pub fn frame_delay(&self) -> Option<Duration> {
        if self.loading.busy().is_some() || self.saving.busy().is_some() || self.computing.awaited_task().is_some() {
            return Some(PROGRESS_INTERVAL);
        }
        let Some(notice) = self.state.notice() else {
            return if self.waiting_notices.is_empty() { None } else { Some(Duration::ZERO) };
        };
        let expires_at = Duration::from_secs_f64(notice.expires_at_s()?);
        Some(expires_at.saturating_sub(self.began.elapsed()))
    }

    pub fn has_unseen_notice(&self) -> bool {
        self.state.notice().is_some_and(|notice| notice.is_passing() && notice.expires_at_s().is_none())
    }

    pub fn mark_notice_seen(&mut self) {
        self.state.update(Action::NoticeSeen);
    }

    /// Lets the simplified LODs start building. That work would delay the first full-detail picture, so call this once
    /// that picture is complete, or when the model moves.
    pub fn allow_simplifying(&mut self) {
        self.loading.allow_simplifying();
    }

    pub fn remembered_size_points(&self) -> Option<[u32; 2]> {
        self.preference_writer.preferences().window_size_points
    }

    pub fn remember_size(&mut self, size_points: [u32; 2]) {
        self.preference_writer.note(Change::WindowSizePoints(size_points));
    }

    /// Waits for pending writes. No window is left to show failures in, so they are returned as an error.
    pub fn finish(&mut self) -> anyhow::Result<()> {
        self.autosave_keys();
        let mut failures = Vec::new();
        for saved in self.saving.finish() {
            match saved {
                Ok(saved) => self.on_saved(saved),
                Err(error) => failures.push(format!("{error:#}")),
            }
        }
        if !self.save_errands.is_empty() {
            failures.push("the last file was not saved, because its folder had not answered yet".to_owned());
        }
        self.recording_errands.finish();
        self.autosave.errands.finish();
        self.preference_writer.finish();
        anyhow::ensure!(failures.is_empty(), "{}", failures.join("\n"));
        Ok(())
    }

    fn tick(&mut self) {
        self.state.update(Action::Tick { now_s: self.began.elapsed().as_secs_f64() });
    }

    /// Shows a notice in the window. Warnings and errors also go to standard error.
    fn notify(&mut self, notice: Notice) {
        if notice.severity != Severity::Info {
            terminal::warn(&notice.text);
        }
        self.state.update(Action::Notify(notice));
    }

    fn notify_error(&mut self, error: &anyhow::Error) {
        self.notify(Notice::error(format_args!("{error:#}")));
    }
}
