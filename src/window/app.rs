//! The event loop: it draws a frame when something has happened, and otherwise sleeps.

use std::sync::mpsc::Receiver;
use std::task::Waker;
use std::time::{Duration, Instant};

use anyhow::Context;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::WindowId;

use super::display::{Content, FrameResult, Redraw};
use super::printer::Printer;
use super::screen::{self, Screen};
use super::session::Session;
use super::{Launch, Woken, frame};
use crate::render::Adapters;
use crate::ui::{Interface, Request};

/// An animation draws no oftener than this, where no screen refresh holds it back.
const FRAME_INTERVAL: Duration = Duration::from_millis(8);

/// Not every system says when a window comes back into sight, so one that is owed a frame is looked at this often.
const HIDDEN_INTERVAL: Duration = Duration::from_millis(250);

pub struct App {
    session: Session,
    /// Files that are dropped together come one by one, in one batch of events.
    dropped: Vec<std::path::PathBuf>,
    /// The Finder asks for files to be opened, where other desktops name them on the command line.
    asked_for: Receiver<std::path::PathBuf>,
    interface: Interface,
    printer: Option<Printer>,
    screen: Option<Screen>,
    adapters: Adapters,
    /// The size that the command line asked for, which is not remembered.
    size_pixels: Option<[u32; 2]>,
    /// A window that still has this size at its end leaves the remembered one alone, since another may have changed that.
    first_size_points: Option<[u32; 2]>,
    title: String,
    next_frame: Option<Instant>,
    /// The last frame was not drawn, because the window was out of sight.
    is_frame_owed: bool,
    next_look: Option<Instant>,
    failure: Option<anyhow::Error>,
}

impl App {
    pub fn new(launch: Launch, waker: Waker, asked_for: Receiver<std::path::PathBuf>) -> Self {
        Self {
            interface: Interface::new(launch.chrome),
            printer: launch.prints.then(|| Printer::start(&waker, std::io::stdout())),
            size_pixels: launch.size_pixels,
            adapters: launch.adapters.clone(),
            // The model is read while the window and the device start.
            session: Session::start(launch, waker),
            dropped: Vec::new(),
            screen: None,
            asked_for,
            first_size_points: None,
            title: String::new(),
            next_frame: None,
            is_frame_owed: false,
            next_look: None,
            failure: None,
        }
    }

    /// Waits for what is still being written, and gives the reason why the loop ended, if that was a failure.
    pub fn finish(&mut self) -> anyhow::Result<()> {
        let saved = self.session.finish();
        if let Some(printer) = self.printer.take() {
            printer.finish();
        }
        match (self.failure.take(), saved) {
            (Some(failure), Err(unsaved)) => Err(anyhow::anyhow!("{failure:#}\n{unsaved:#}")),
            (Some(failure), Ok(())) => Err(failure),
            (None, saved) => saved,
        }
    }

    /// One frame, from the events that have come to the pixels.
    fn draw_frame(&mut self, event_loop: &ActiveEventLoop) {
        let Some(screen) = &mut self.screen else { return };
        let began = Instant::now();

        // The interface turns the events into actions, and the state after them into a picture.
        self.session.begin_frame();
        let status = self.session.status(&screen.display);
        let context = screen.egui.egui_ctx().clone();
        let mut picture = None;
        let mut requests = Vec::new();
        let mut output = context.run_ui(screen.egui.take_egui_input(&screen.window), |ui| {
            // egui runs this again if it has to lay something out anew.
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
        let (Some(picture), Some(viewport)) = (picture, self.interface.viewport()) else { return };
        let state = self.session.state();
        let content = Content {
            list: picture.list,
            viewport,
            is_moving: state.is_moving(),
            wants_full_detail: state.settings().full_detail,
            is_in_sight: screen.is_in_sight(),
        };
        let shown = screen.display.show(content, &context, output);
        if shown == FrameResult::OnScreen && self.session.has_unseen_notice() {
            self.session.mark_notice_seen();
        }

        // The session does what was asked for beyond that.
        let is_outdated = !requests.is_empty() || screen.display.is_reduced() != status.is_detail_reduced;
        for request in requests {
            match request {
                Request::Quit => event_loop.exit(),
                Request::SwitchFullScreen => screen.switch_full_screen(),
                Request::CopyPicture(framing) => self.session.copy_picture(framing, &mut screen.display, &context),
                request => self.session.handle(request, &mut self.interface, &mut screen.display),
            }
        }
        self.session.end_frame();

        let needs_next_soon = is_outdated || shown == FrameResult::TryAgain || self.session.state().is_animating();
        let delays = [egui_delay, self.session.frame_delay(), needs_next_soon.then_some(FRAME_INTERVAL)];
        self.next_frame = delays.into_iter().flatten().min().and_then(|delay| began.checked_add(delay));
        // The state catches up when the window is back. Only a script that reads its lines needs it to go on until then.
        self.is_frame_owed = shown == FrameResult::Hidden;
        if self.is_frame_owed && self.printer.is_none() {
            self.next_frame = None;
        }
    }

    fn poll_jobs(&mut self) {
        if let Some(screen) = &mut self.screen {
            self.session.poll(&mut self.interface, &mut screen.display);
        }
    }

    /// Does what is due between frames, and gives the time of the next such thing.
    fn work_between_frames(&mut self) -> Option<Instant> {
        self.poll_jobs();
        let screen = self.screen.as_mut()?;
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        // The picture at rest is drawn one slice at a time, so that input gets its turn between them.
        if is_due(screen.display.refine_at()) {
            // A failure is dealt with once this round is over.
            let _ = screen.display.gpu().health.clone().guard(|| screen.display.refine());
        }
        if screen.display.is_refined() {
            self.session.allow_simplifying();
        }
        if is_due(self.next_frame) {
            self.next_frame = None;
            screen.display.request(Redraw::IfChanged);
        }
        let mut next_look = None;
        if self.is_frame_owed {
            if screen.is_in_sight() && is_due(self.next_look) {
                screen.display.request(Redraw::Always);
            }
            next_look = self.next_look.filter(|&time| time > Instant::now()).or(Some(Instant::now() + HIDDEN_INTERVAL));
        }
        self.next_look = next_look;
        let title = self.session.title();
        if title != self.title {
            screen.window.set_title(&title);
            self.title = title;
        }
        [self.next_frame, self.next_look, screen.display.refine_at(), self.session.next_poll()]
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
        self.session.mention_fallback(&screen.display);
        self.first_size_points = screen.size_to_remember_points();
        Ok(())
    }

    /// Everything on a device that has failed is made again on a new one. It gives whether that was needed.
    fn recover_device(&mut self, event_loop: &ActiveEventLoop) -> anyhow::Result<bool> {
        let Some(screen) = &mut self.screen else { return Ok(false) };
        let Some(failure) = self.session.examine_device(&mut screen.display, &mut self.adapters) else {
            return Ok(false);
        };
        let Some(failed) = self.screen.take() else { return Ok(false) };
        let mut screen = failed.with_new_device(event_loop, &mut self.adapters);
        if !self.session.state().scene().document.keys.is_empty() {
            screen = screen.context("the window had to close, and unsaved keyframes are kept for the next start");
        }
        self.session.go_on_after(failure, &self.screen.insert(screen?).display);
        Ok(true)
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: anyhow::Error) {
        self.failure = Some(error);
        event_loop.exit();
    }
}

impl ApplicationHandler<Woken> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none()
            && let Err(error) = self.open_window(event_loop)
        {
            self.fail(event_loop, error);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // A window that has been replaced still tells of its end.
        let Some(screen) = self.screen.as_mut().filter(|screen| screen.window.id() == id) else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => self.draw_frame(event_loop),
            WindowEvent::DroppedFile(path) => self.dropped.push(path),
            event => screen.take_event(&event),
        }
    }

    /// This comes before a frame that is due, so a model that was read while the device started is in the very first.
    fn user_event(&mut self, _: &ActiveEventLoop, _: Woken) {
        self.poll_jobs();
    }

    /// This follows every batch of events.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let asked_for: Vec<_> = self.asked_for.try_iter().collect();
        if !asked_for.is_empty() {
            self.session.open_paths_keeping_notices(asked_for);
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
        match self.recover_device(event_loop) {
            Ok(true) => wake_at = Some(Instant::now()),
            Ok(false) => {}
            Err(error) => self.fail(event_loop, error),
        }
        event_loop.set_control_flow(wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        if let Some(screen) = self.screen.take()
            && self.size_pixels.is_none()
            && let Some(size) = screen.size_to_remember_points()
            && Some(size) != self.first_size_points
        {
            self.session.remember_size(size);
        }
        // After Quit in its own menu, macOS ends the process as soon as this returns.
        self.failure = self.finish().err();
    }
}
