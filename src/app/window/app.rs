//! The event loop, which draws a frame when something has changed and otherwise sleeps.

use std::sync::mpsc::Receiver;
use std::task::Waker;
use std::time::{Duration, Instant};

use anyhow::Context;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::WindowId;

use super::display::{Content, Display, FrameResult, Redraw};
use super::printer::Printer;
use super::screen::{self, IdleScreen, Screen};
use super::session::{DeviceChange, Session};
use super::{Launch, Woken, frame};
use crate::render::{Adapters, NoAdapter};
use crate::ui::{Chrome, Interface, Request};

/// Shortest time between the frames of an animation, in case vsync does not limit the rate.
const FRAME_INTERVAL: Duration = Duration::from_millis(8);

/// How often to check whether a hidden window with a pending frame is visible again. Not every system sends an event
/// when that happens.
const VISIBILITY_POLL_INTERVAL: Duration = Duration::from_millis(250);

pub struct App {
    session: Session,
    /// Files dropped on the window. A multi-file drop arrives as one event per file, all in one batch.
    dropped: Vec<std::path::PathBuf>,
    /// Files that the macOS Finder asks to open. Other desktops pass them on the command line.
    finder_paths: Receiver<std::path::PathBuf>,
    interface: Interface,
    printer: Option<Printer>,
    screen: Option<Screen>,
    /// The window and why it has no device, while `screen` is `None` because a driver is restarting.
    idle_screen: Option<(IdleScreen, DeviceChange)>,
    adapters: Adapters,
    /// The size given on the command line. It is not saved in the preferences.
    size_pixels: Option<[u32; 2]>,
    /// The window's size at start-up. An unchanged size is not saved at exit, so that it does not overwrite a size that
    /// another window has saved since.
    initial_size_points: Option<[u32; 2]>,
    title: String,
    next_frame: Option<Instant>,
    /// Whether the last frame was skipped because the window was hidden.
    is_frame_pending: bool,
    next_visibility_check: Option<Instant>,
    failure: Option<anyhow::Error>,
}

impl App {
    pub fn new(launch: Launch, waker: Waker, finder_paths: Receiver<std::path::PathBuf>) -> Self {
        Self {
            interface: Interface::new(launch.chrome),
            printer: launch.prints.then(|| Printer::start(&waker, std::io::stdout())),
            size_pixels: launch.size_pixels,
            adapters: launch.adapters.clone(),
            // The model is read while the window and the device start.
            session: Session::start(launch, waker),
            dropped: Vec::new(),
            screen: None,
            idle_screen: None,
            finder_paths,
            initial_size_points: None,
            title: String::new(),
            next_frame: None,
            is_frame_pending: false,
            next_visibility_check: None,
            failure: None,
        }
    }

    /// Waits for pending writes, and returns the error that ended the event loop, if any.
    pub fn finish(&mut self) -> anyhow::Result<()> {
        let saved = self.session.finish();
        if let Some(printer) = self.printer.take() {
            printer.finish();
        }
        match (self.failure.take(), saved) {
            (Some(failure), Err(save_error)) => Err(anyhow::anyhow!("{failure:#}\n{save_error:#}")),
            (Some(failure), Ok(())) => Err(failure),
            (None, saved) => saved,
        }
    }

    /// Runs one frame: handles the queued input, updates the state and draws the window.
    fn draw_frame(&mut self, event_loop: &ActiveEventLoop) {
        let Some(screen) = &mut self.screen else { return };
        let began = Instant::now();

        // The interface turns events into actions, then builds a picture from the updated state.
        self.session.begin_frame();
        let status = self.session.status(&screen.display);
        let context = screen.egui.egui_ctx().clone();
        let mut picture = None;
        let mut requests = Vec::new();
        let mut output = context.run_ui(screen.egui.take_egui_input(&screen.window), |ui| {
            if ui.ctx().cumulative_pass_nr() == 0 {
                ui.ctx().request_discard("the first pass only finds the sizes of the panel and the toolbar");
            }
            // egui may call this closure again when it needs another layout pass.
            let outcome = frame::run(&mut self.interface, ui, self.session.state_mut(), &status);
            picture = Some(outcome.picture);
            requests.extend(outcome.requests);
        });
        if let Some(printer) = &mut self.printer {
            printer.observe(self.session.state());
        }
        screen.egui.handle_platform_output(&screen.window, std::mem::take(&mut output.platform_output));
        let egui_delay = output.viewport_output.values().map(|viewport| viewport.repaint_delay).min();

        // The display draws the picture, with egui's shapes over it.
        let Some(picture) = picture else { return };
        let state = self.session.state();
        let content = Content {
            list: picture.list,
            is_moving: state.is_moving(),
            wants_full_detail: state.settings().full_detail,
            is_visible: screen.is_visible(),
        };
        let shown = screen.display.show(content, &context, output);
        if shown == FrameResult::OnScreen && self.session.has_unseen_notice() {
            self.session.mark_notice_seen();
        }

        // The session handles the frame's requests.
        let is_outdated = !requests.is_empty() || screen.display.is_reduced() != status.is_detail_reduced;
        for request in requests {
            match request {
                Request::Quit => event_loop.exit(),
                Request::SwitchFullScreen => screen.switch_full_screen(),
                request => self.session.handle(request, &mut self.interface, &mut screen.display),
            }
        }
        self.session.end_frame();

        let needs_next_soon = is_outdated || shown == FrameResult::TryAgain || self.session.state().is_animating();
        let delays = [egui_delay, self.session.frame_delay(), needs_next_soon.then_some(FRAME_INTERVAL)];
        self.next_frame = delays.into_iter().flatten().min().and_then(|delay| began.checked_add(delay));
        // A hidden window stops animating, and catches up when it is shown. Only `--print` keeps it running.
        self.is_frame_pending = shown == FrameResult::Hidden;
        if self.is_frame_pending && self.printer.is_none() {
            self.next_frame = None;
        }
    }

    fn poll_jobs(&mut self) {
        if let Some(screen) = &mut self.screen {
            self.session.poll(&mut self.interface, &mut screen.display);
        }
    }

    /// Polls the jobs, continues progressive refinement and requests any frame that is due. Returns the time at which
    /// the event loop must next wake up.
    fn work_between_frames(&mut self) -> Option<Instant> {
        self.poll_jobs();
        let screen = self.screen.as_mut()?;
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        // The full-detail picture is drawn one slice at a time, so that input is handled between slices.
        if is_due(screen.display.refine_at()) {
            // `replace_device` handles any failure, later in this iteration of the event loop.
            let _ = screen.display.gpu().health.clone().guard(|| screen.display.refine());
        }
        if screen.display.is_refined() {
            self.session.allow_simplifying();
        }
        if is_due(self.next_frame) {
            self.next_frame = None;
            screen.display.request(Redraw::IfChanged);
        }
        let mut next_visibility_check = None;
        if self.is_frame_pending {
            if screen.is_visible() && is_due(self.next_visibility_check) {
                screen.display.request(Redraw::Always);
            }
            next_visibility_check = self
                .next_visibility_check
                .filter(|&time| time > Instant::now())
                .or(Some(Instant::now() + VISIBILITY_POLL_INTERVAL));
        }
        self.next_visibility_check = next_visibility_check;
        let title = self.session.title();
        if title != self.title {
            screen.window.set_title(&title);
            self.title = title;
        }
        [self.next_frame, self.next_visibility_check, screen.display.refine_at(), self.session.next_poll()]
            .into_iter()
            .flatten()
            .min()
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> anyhow::Result<()> {
        let size = match self.size_pixels {
            Some(pixels) => PhysicalSize::<u32>::from(pixels).into(),
            None => screen::starting_size(event_loop, self.session.remembered_size_points()),
        };
        self.title = self.session.title();
        let window = screen::create_window(event_loop, &self.title, size)?;
        let screen = self.screen.insert(Screen::new(window, event_loop, &mut self.adapters)?);
        if self.interface.chrome() == Chrome::Full {
            screen.set_minimum_size();
        }
        self.session.warn_of_software_fallback(&screen.display);
        self.initial_size_points = screen.size_to_remember_points();
        Ok(())
    }

    /// If the device has failed or is too slow, recreates all GPU resources on a new one. Returns when the event loop
    /// must wake up for that, if at all.
    fn replace_device(&mut self, event_loop: &ActiveEventLoop) -> anyhow::Result<Option<Instant>> {
        if let Some(screen) = &mut self.screen
            && let Some(change) = self.session.diagnose_device(&mut screen.display, &mut self.adapters)
            && let Some(screen) = self.screen.take()
        {
            self.idle_screen = Some((screen.without_device(event_loop)?, change));
        }
        let Some((idle, change)) = self.idle_screen.take() else { return Ok(None) };
        match Display::new(&idle.window, &event_loop.owned_display_handle(), &mut self.adapters) {
            Ok(display) => {
                self.session.resume_on_new_device(change, &self.screen.insert(idle.with_display(display)).display);
                Ok(Some(Instant::now()))
            }
            Err(NoAdapter::NotYet(time)) => {
                self.idle_screen = Some((idle, change));
                Ok(Some(time))
            }
            Err(error) if self.session.state().scene().document.keys.is_empty() => Err(error.into()),
            Err(error) => {
                Err(error).context("the window had to close, and unsaved keyframes are kept for the next start")
            }
        }
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: anyhow::Error) {
        self.failure = Some(error);
        event_loop.exit();
    }
}

impl ApplicationHandler<Woken> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none()
            && self.idle_screen.is_none()
            && let Err(error) = self.open_window(event_loop)
        {
            self.fail(event_loop, error);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // Ignore events from a replaced window, which still reports its own destruction.
        let screen = self.screen.as_mut().filter(|screen| screen.window.id() == id);
        let idle = self.idle_screen.as_mut().filter(|(idle, _)| idle.window.id() == id);
        match (event, screen, idle) {
            (_, None, None) => {}
            (WindowEvent::CloseRequested | WindowEvent::Destroyed, ..) => event_loop.exit(),
            (WindowEvent::RedrawRequested, ..) => self.draw_frame(event_loop),
            (WindowEvent::DroppedFile(path), ..) => self.dropped.push(path),
            (event, Some(screen), _) => screen.queue_event(&event),
            (event, None, Some((idle, _))) => idle.missed_events.push(event),
        }
    }

    /// Called when a job wakes the event loop. This happens before any pending redraw, so a model that loaded while the
    /// device started appears in the first frame.
    fn user_event(&mut self, _: &ActiveEventLoop, _: Woken) {
        self.poll_jobs();
    }

    /// Runs after every batch of events.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let finder_paths: Vec<_> = self.finder_paths.try_iter().collect();
        if !finder_paths.is_empty() {
            self.session.open_paths_keeping_notices(finder_paths);
            self.next_frame = Some(Instant::now());
        }
        if !self.dropped.is_empty() {
            self.session.open_paths(std::mem::take(&mut self.dropped));
            self.next_frame = Some(Instant::now());
        }
        if self.printer.as_ref().is_some_and(Printer::has_lost_reader) {
            event_loop.exit();
        }
        let mut wake_at = self.work_between_frames();
        match self.replace_device(event_loop) {
            Ok(time) => wake_at = time.or(wake_at),
            Err(error) => self.fail(event_loop, error),
        }
        event_loop.set_control_flow(wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must be dropped before the connection to the display server closes.
        if let Some(screen) = self.screen.take()
            && self.size_pixels.is_none()
            && let Some(size) = screen.size_to_remember_points()
            && Some(size) != self.initial_size_points
        {
            self.session.remember_size(size);
        }
        self.idle_screen = None;
        // After Quit is chosen in the macOS application menu, the process ends as soon as this method returns, so
        // pending writes must finish here.
        self.failure = self.finish().err();
    }
}
