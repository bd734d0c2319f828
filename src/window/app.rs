//! The event loop: it draws a frame when something has happened, and otherwise sleeps.

use std::task::Waker;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, OwnedDisplayHandle};
use winit::window::WindowId;

use super::display::{Content, FrameResult, Redraw};
use super::printer::Printer;
use super::screen::{self, Screen};
use super::session::Session;
use super::{Launch, Woken, frame};
use crate::ui::{Interface, Request};

/// An animation draws no oftener than this, where no screen refresh holds it back.
const FRAME_INTERVAL: Duration = Duration::from_millis(8);

/// A device that is lost this often will not come back.
const MOST_LOSSES: u32 = 3;

pub struct App {
    session: Session,
    /// Files that are dropped together come one by one, in one batch of events.
    dropped: Vec<std::path::PathBuf>,
    interface: Interface,
    printer: Option<Printer>,
    screen: Option<Screen>,
    display_handle: OwnedDisplayHandle,
    /// The size that the command line asked for, which is not remembered.
    size_pixels: Option<[u32; 2]>,
    /// A window that still has this size at its end leaves the remembered one alone, since another may have changed that.
    first_size_points: Option<[u32; 2]>,
    title: String,
    next_frame: Option<Instant>,
    losses: u32,
    failure: Option<anyhow::Error>,
}

impl App {
    pub fn new(launch: Launch, waker: Waker, display_handle: OwnedDisplayHandle) -> Self {
        Self {
            interface: Interface::new(launch.chrome),
            printer: launch.prints.then(|| Printer::start(&waker, std::io::stdout())),
            size_pixels: launch.size_pixels,
            // The model is read while the window and the device start.
            session: Session::start(launch, waker),
            dropped: Vec::new(),
            screen: None,
            display_handle,
            first_size_points: None,
            title: String::new(),
            next_frame: None,
            losses: 0,
            failure: None,
        }
    }

    /// Waits for what is still being written, and gives the reason why the loop ended, if that was a failure.
    pub fn finish(self) -> anyhow::Result<()> {
        let saved = self.session.finish();
        if let Some(printer) = self.printer {
            printer.finish();
        }
        self.failure.map_or(saved, Err)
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
        };
        let shown = screen.display.show(content, &context, output);
        if shown == FrameResult::OnScreen && self.session.has_unseen_notice() && screen.is_in_sight() {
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
            screen.display.refine();
        }
        if screen.display.is_refined() {
            self.session.allow_simplifying();
        }
        if is_due(self.next_frame) {
            self.next_frame = None;
            screen.display.request(Redraw::IfChanged);
        }
        let title = self.session.title();
        if title != self.title {
            screen.window.set_title(&title);
            self.title = title;
        }
        [self.next_frame, screen.display.refine_at(), self.session.next_poll()].into_iter().flatten().min()
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> anyhow::Result<()> {
        let size = match self.size_pixels {
            Some(pixels) => PhysicalSize::<u32>::from(pixels).into(),
            None => screen::starting_size(event_loop, self.session.remembered_size_points()),
        };
        self.title = self.session.title();
        let window = screen::create_window(event_loop, &self.title, size)?;
        let screen = self.screen.insert(Screen::new(window, self.display_handle.clone())?);
        self.first_size_points = screen.size_to_remember_points();
        Ok(())
    }

    /// Everything on a lost device is made again on a new one.
    fn recover_device(&mut self) -> anyhow::Result<()> {
        let Some(lost) = self.screen.take_if(|screen| screen.display.gpu().is_lost()) else { return Ok(()) };
        // The old surface must be gone before the window gets another.
        let window = lost.window.clone();
        drop(lost);
        self.losses += 1;
        let losses = self.losses;
        ensure!(
            losses <= MOST_LOSSES,
            "the graphics device was lost {losses} times; unsaved keyframes are kept for the next start"
        );
        self.session.upload_again();
        self.interface.restyle();
        self.screen = Some(Screen::new(window, self.display_handle.clone()).context("the graphics device was lost")?);
        Ok(())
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

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => self.draw_frame(event_loop),
            WindowEvent::DroppedFile(path) => {
                self.dropped.push(path);
                screen.display.request(Redraw::IfChanged);
            }
            event => screen.take_event(&event),
        }
    }

    /// This comes before a frame that is due, so a model that was read while the device started is in the very first.
    fn user_event(&mut self, _: &ActiveEventLoop, _: Woken) {
        self.poll_jobs();
    }

    /// This follows every batch of events.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.dropped.is_empty() {
            self.session.open_paths(std::mem::take(&mut self.dropped));
        }
        if let Err(error) = self.recover_device() {
            self.fail(event_loop, error);
        }
        if self.printer.as_ref().is_some_and(Printer::has_lost_reader) {
            event_loop.exit();
        }
        let wake_at = self.work_between_frames();
        event_loop.set_control_flow(wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        let Some(screen) = self.screen.take() else { return };
        if self.size_pixels.is_none()
            && let Some(size) = screen.size_to_remember_points()
            && Some(size) != self.first_size_points
        {
            self.session.remember_size(size);
        }
    }
}
