//! The winit application: it runs the interface when something has happened, and otherwise sleeps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, OwnedDisplayHandle};
use winit::window::{Icon, Window, WindowAttributes, WindowId};

use super::display::{Display, Redraw, Scene};
use super::printer::Printer;
use super::session::Session;
use super::{Event, Launch, Post};
use crate::ui::{self, Interface, Request};

const USUAL_SIZE_POINTS: [u32; 2] = [1280, 720];

/// An animation draws no oftener than this, where no screen refresh holds it back.
const FRAME_INTERVAL: Duration = Duration::from_millis(8);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);

/// A device that is lost this often will not come back.
const MOST_LOSSES: u32 = 3;

/// What exists only while there is a window and a device.
struct Screen {
    window: Arc<Window>,
    display: Display,
    egui: egui_winit::State,
}

pub struct App {
    session: Session,
    interface: Interface,
    printer: Option<Printer>,
    screen: Option<Screen>,
    display_handle: OwnedDisplayHandle,
    size_pixels: Option<[u32; 2]>,
    next_frame: Option<Instant>,
    is_button_down: bool,
    losses: u32,
    failure: Option<anyhow::Error>,
}

impl App {
    pub(super) fn new(launch: Launch, post: Post, display_handle: OwnedDisplayHandle) -> Self {
        Self {
            interface: Interface::new(launch.has_panel),
            printer: launch.prints.then(|| Printer::new(post.clone())),
            size_pixels: launch.size_pixels,
            // The model loads while the window and the device start.
            session: Session::start(launch, post),
            screen: None,
            display_handle,
            next_frame: None,
            is_button_down: false,
            losses: 0,
            failure: None,
        }
    }

    pub fn outcome(self) -> anyhow::Result<()> {
        self.printer.into_iter().for_each(Printer::finish);
        self.failure.map_or(Ok(()), Err)
    }

    fn attributes(&self, event_loop: &ActiveEventLoop) -> WindowAttributes {
        let size: Size = self.size_pixels.map(|pixels| PhysicalSize::<u32>::from(pixels).into()).unwrap_or_else(|| {
            let wanted = self.session.preferences.window_size.unwrap_or(USUAL_SIZE_POINTS);
            let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
            let room: [u32; 2] = monitor
                .map_or([u32::MAX; 2], |monitor| monitor.size().to_logical::<u32>(monitor.scale_factor()).into());
            LogicalSize::new(wanted[0].min(room[0]).clamp(480, 8192), wanted[1].min(room[1]).clamp(360, 8192)).into()
        });
        let icon = image::load_from_memory(include_bytes!("../../assets/trackball.png"))
            .ok()
            .map(image::DynamicImage::into_rgba8);
        let icon = icon.and_then(|icon| Icon::from_rgba(icon.to_vec(), icon.width(), icon.height()).ok());
        let attributes =
            Window::default_attributes().with_title(self.session.title()).with_inner_size(size).with_window_icon(icon);
        // Freedesktop's shells match a window to its launcher by this name. It sets X11's class too.
        #[cfg(all(unix, not(target_os = "macos")))]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "trackball", "trackball");
        attributes
    }

    fn open_screen(&mut self, window: Arc<Window>) -> anyhow::Result<()> {
        let display = Display::new(window.clone(), self.display_handle.clone())?;
        let context = egui::Context::default();
        ui::prepare(&context);
        self.interface.restyle();
        let most_side = display.renderer.gpu.device.limits().max_texture_dimension_2d.min(2048) as usize;
        let egui = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(most_side),
        );
        window.request_redraw();
        self.screen = Some(Screen { window, display, egui });
        Ok(())
    }

    /// Everything on a lost device is made again on a new one.
    fn recover_device(&mut self) -> anyhow::Result<()> {
        let Some(Screen { window, .. }) = self.screen.take_if(|screen| screen.display.renderer.gpu.is_lost()) else {
            return Ok(());
        };
        self.losses += 1;
        anyhow::ensure!(
            self.losses <= MOST_LOSSES,
            "the graphics device was lost {} times; unsaved keys are kept for the next start",
            self.losses
        );
        self.session.models.restart();
        self.open_screen(window).context("the graphics device was lost")
    }

    fn fail_on(&mut self, event_loop: &ActiveEventLoop, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            self.failure = Some(error);
            event_loop.exit();
        }
    }

    fn frame(&mut self, event_loop: &ActiveEventLoop) {
        let Some(Screen { window, display, egui }) = &mut self.screen else { return };
        let (session, began) = (&mut self.session, Instant::now());
        session.take_live_samples();
        let (status, mut requests, mut picture) = (session.status(display), Vec::new(), None);
        let context = egui.egui_ctx().clone();
        let mut output = context.run_ui(egui.take_egui_input(window), |ui| {
            picture = Some(self.interface.frame(ui, &mut session.state, &status, &mut requests));
        });
        self.printer.iter_mut().for_each(|printer| printer.observe(&session.state));
        egui.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        let mut delay =
            output.viewport_output.values().map(|viewport| viewport.repaint_delay).min().unwrap_or(Duration::MAX);

        let is_moving = session.state.drag.is_some() || session.state.is_animating();
        if let Some(picture) = picture {
            let viewport = self.interface.viewport.unwrap_or(egui::Rect::ZERO);
            display.show(
                Scene {
                    list: picture.list,
                    viewport,
                    is_moving,
                    wants_full_detail: session.state.settings.full_detail,
                },
                &context,
                output,
            );
        }
        if is_moving {
            session.models.allow_simplifying();
        }
        if !requests.is_empty() || display.is_reduced() != status.is_detail_reduced || display.needs_retry() {
            delay = delay.min(FRAME_INTERVAL);
        }
        for request in requests {
            match request {
                Request::Quit => event_loop.exit(),
                request => session.handle(request, &mut self.interface, display),
            }
        }
        session.keep_unsaved_keys();
        delay = delay.min(if session.state.is_animating() { FRAME_INTERVAL } else { Duration::MAX });
        delay = delay.min(if session.is_busy() { PROGRESS_INTERVAL } else { Duration::MAX });
        self.next_frame = began.checked_add(delay);
    }
}

impl ApplicationHandler<Event> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            let window =
                event_loop.create_window(self.attributes(event_loop)).map_err(|error| super::no_display(&error));
            let outcome = window.and_then(|window| self.open_screen(Arc::new(window)));
            self.fail_on(event_loop, outcome);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => self.frame(event_loop),
            WindowEvent::DroppedFile(ref path) => {
                self.session.open(path.clone());
                screen.window.request_redraw();
            }
            // egui would forget the pointer, and then drop the release of a drag that ends outside the window.
            WindowEvent::CursorLeft { .. } if self.session.state.drag.is_some() || self.is_button_down => {}
            _ => {
                if let WindowEvent::MouseInput { state, .. } = event {
                    self.is_button_down = state.is_pressed();
                }
                if matches!(
                    event,
                    WindowEvent::Occluded(_)
                        | WindowEvent::Focused(_)
                        | WindowEvent::Moved(_)
                        | WindowEvent::CursorEntered { .. }
                ) {
                    screen.display.request(Redraw::Always);
                }
                if screen.egui.on_window_event(&screen.window, &event).repaint {
                    screen.display.request(Redraw::IfChanged);
                }
            }
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: Event) {
        let Some(screen) = &mut self.screen else { return };
        if matches!(event, Event::OutputClosed) {
            return event_loop.exit();
        }
        let title = self.session.title();
        if self.session.receive(event, &mut self.interface, &mut screen.display) {
            screen.display.request(Redraw::IfChanged);
        }
        if self.session.title() != title {
            screen.window.set_title(&self.session.title());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let outcome = self.recover_device();
        self.fail_on(event_loop, outcome);
        let Some(Screen { display, .. }) = &mut self.screen else { return };
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        // One slice at a time, so that input gets its turn between them.
        let has_refined = is_due(display.refine_at()) && display.refine();
        if has_refined {
            self.session.models.allow_simplifying();
        }
        if has_refined | self.session.reload_if_due() | self.next_frame.take_if(|time| is_due(Some(*time))).is_some() {
            display.request(Redraw::IfChanged);
        }
        let wake = [self.next_frame, display.refine_at(), self.session.reload_at].into_iter().flatten().min();
        event_loop.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        let window = self
            .screen
            .take()
            .map(|screen| screen.window)
            .filter(|window| self.size_pixels.is_none() && !window.is_maximized());
        self.session.finish(window.map(|window| window.inner_size().to_logical::<u32>(window.scale_factor()).into()));
    }
}
