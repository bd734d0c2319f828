//! The OS window, with its display and its egui input state.

use std::sync::Arc;

use egui::epaint::{ImageDelta, TextureAtlas};
use winit::dpi::{LogicalSize, Size};
use winit::event::{DeviceId, ElementState, MouseButton, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Icon, Window};

use super::display::{Display, Redraw};
use crate::platform::Platform;
use crate::render::{self, Adapters};
use crate::ui;

const DEFAULT_SIZE_POINTS: [u32; 2] = [1280, 720];

/// Maximum width and height of a window restored from the preferences.
const MAX_SIDE_POINTS: u32 = 8192;

/// Side of egui's font atlas, in pixels. This size holds enough glyphs, every adapter supports it, and a larger one
/// slows start-up.
const GLYPH_TEXTURE_SIDE: usize = 2048;

/// Windows binds a window to the first graphics API that draws into it.
const NEEDS_WINDOW_PER_DEVICE: bool = matches!(Platform::HERE, Platform::Windows);

/// A window and the device that draws into it.
pub struct Screen {
    pub window: Arc<Window>,
    pub display: Display,
    pub egui: egui_winit::State,
    is_covered: bool,
    buttons_down: Vec<MouseButton>,
}

/// A window that is between two devices. egui's state is kept, including keyboard focus, open sections, the clipboard
/// and queued events.
pub struct IdleScreen {
    pub window: Arc<Window>,
    egui: egui_winit::State,
    is_covered: bool,
    buttons_down: Vec<MouseButton>,
    pub missed_events: Vec<WindowEvent>,
}

impl IdleScreen {
    pub fn with_display(self, display: Display) -> Screen {
        let Self { window, egui, is_covered, buttons_down, missed_events } = self;
        reupload_font_atlas(egui.egui_ctx());
        window.request_redraw();
        let mut screen = Screen { window, display, egui, is_covered, buttons_down };
        if NEEDS_WINDOW_PER_DEVICE {
            screen.set_minimum_size();
            screen.forget_old_window();
        }
        for event in missed_events {
            screen.queue_event(&event);
        }
        screen
    }
}

impl Screen {
    pub fn new(window: Arc<Window>, event_loop: &ActiveEventLoop, adapters: &mut Adapters) -> anyhow::Result<Self> {
        let display = Display::new(&window, &event_loop.owned_display_handle(), adapters)?;
        let context = egui::Context::default();
        ui::prepare(&context);
        let scale = window.scale_factor() as f32;
        let side = Some(GLYPH_TEXTURE_SIDE);
        let egui = egui_winit::State::new(context, egui::ViewportId::ROOT, &window, Some(scale), None, side);
        window.request_redraw();
        Ok(Self { window, display, egui, is_covered: false, buttons_down: Vec::new() })
    }

    /// Drops the device, so that another can take its place.
    pub fn without_device(self, event_loop: &ActiveEventLoop) -> anyhow::Result<IdleScreen> {
        let Self { mut window, display, egui, is_covered, buttons_down } = self;
        // The old surface must be dropped before the window gets another. A panic while dropping it is harmless.
        let _ = render::catching(|| drop(display));
        if NEEDS_WINDOW_PER_DEVICE {
            window = replace_window(event_loop, &window)?;
        }
        Ok(IdleScreen { window, egui, is_covered, buttons_down, missed_events: Vec::new() })
    }

    /// Releases the keys and buttons that were held in the old window, since the new one gets no release events for
    /// them. Also tells egui that the input method editor (IME) is off, as it is in a new window.
    fn forget_old_window(&mut self) {
        self.egui.set_allow_ime(false);
        self.queue_event(&WindowEvent::ModifiersChanged(Default::default()));
        for button in self.buttons_down.clone() {
            let state = ElementState::Released;
            self.queue_event(&WindowEvent::MouseInput { device_id: DeviceId::dummy(), state, button });
        }
    }

    /// Queues an event for the next frame, and requests that frame.
    pub fn queue_event(&mut self, event: &WindowEvent) {
        match *event {
            // Ignore this event during a drag. egui would clear the pointer's position, and then miss a button release
            // outside the window.
            WindowEvent::CursorLeft { .. } if !self.buttons_down.is_empty() => return,
            WindowEvent::MouseInput { state, button, .. } => {
                self.buttons_down.retain(|&other| other != button);
                if state.is_pressed() {
                    self.buttons_down.push(button);
                }
            }
            WindowEvent::Occluded(is_covered) => {
                self.is_covered = is_covered;
                self.display.request(Redraw::Always);
            }
            WindowEvent::Focused(_) | WindowEvent::Moved(_) | WindowEvent::CursorEntered { .. } => {
                self.display.request(Redraw::Always);
            }
            _ => {}
        }
        if self.egui.on_window_event(&self.window, event).repaint {
            self.display.request(Redraw::IfChanged);
        }
    }

    /// Stops the user from making the window too small for its controls. A smaller size that it already has, because
    /// the command line asked for it, is allowed.
    pub fn set_minimum_size(&self) {
        let present: LogicalSize<f32> = self.window.inner_size().to_logical(self.window.scale_factor());
        let least = ui::MIN_WINDOW_POINTS.min(egui::vec2(present.width, present.height));
        self.window.set_min_inner_size(Some(LogicalSize::new(least.x, least.y)));
    }

    pub fn switch_full_screen(&self) {
        let is_full = self.window.fullscreen().is_some();
        self.window.set_fullscreen(if is_full { None } else { Some(Fullscreen::Borderless(None)) });
    }

    /// Whether the window is neither covered nor minimised.
    pub fn is_visible(&self) -> bool {
        !self.is_covered && self.window.is_minimized() != Some(true)
    }

    /// The size to restore at the next start, or `None` while minimised, maximised or full screen.
    pub fn size_to_remember_points(&self) -> Option<[u32; 2]> {
        let size: [u32; 2] = self.window.inner_size().to_logical::<u32>(self.window.scale_factor()).into();
        // Windows reports a minimised window's size as zero, or as that of its icon.
        let is_minimised = self.window.is_minimized() == Some(true) || size.contains(&0);
        if is_minimised || self.window.is_maximized() || self.window.fullscreen().is_some() { None } else { Some(size) }
    }
}

/// Uploads the whole font atlas again. egui sends only deltas, and a new device has no texture to apply them to.
fn reupload_font_atlas(context: &egui::Context) {
    // egui has no fonts before its first pass, which uploads the whole atlas anyway.
    if context.cumulative_pass_nr() > 0 {
        let glyphs = ImageDelta::full(context.fonts(|fonts| fonts.image()), TextureAtlas::texture_options());
        context.tex_manager().write().set(egui::TextureId::default(), glyphs);
    }
}

/// The remembered size or the default, limited to the monitor's size.
pub fn starting_size(event_loop: &ActiveEventLoop, remembered_points: Option<[u32; 2]>) -> Size {
    let requested = remembered_points.unwrap_or(DEFAULT_SIZE_POINTS);
    let available: [u32; 2] = match event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) {
        Some(monitor) => monitor.size().to_logical::<u32>(monitor.scale_factor()).into(),
        None => [MAX_SIDE_POINTS; 2],
    };
    let side =
        |axis: usize| requested[axis].min(available[axis]).clamp(ui::MIN_WINDOW_POINTS[axis] as u32, MAX_SIDE_POINTS);
    LogicalSize::new(side(0), side(1)).into()
}

pub fn create_window(event_loop: &ActiveEventLoop, title: &str, size: Size) -> anyhow::Result<Arc<Window>> {
    let attributes = Window::default_attributes().with_title(title).with_inner_size(size).with_window_icon(icon());
    // Freedesktop's shells match a window to its launcher by this name. It sets X11's class too.
    #[cfg(all(unix, not(target_os = "macos")))]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "trackball", "trackball");
    let window = event_loop.create_window(attributes).map_err(|error| super::no_display(&error))?;
    Ok(Arc::new(window))
}

/// Creates a window with the old one's title, size and position.
fn replace_window(event_loop: &ActiveEventLoop, old: &Window) -> anyhow::Result<Arc<Window>> {
    let title = &old.title();
    // A minimised window has no size or position to copy.
    if old.is_minimized() == Some(true) {
        let window = create_window(event_loop, title, starting_size(event_loop, None))?;
        window.set_minimized(true);
        return Ok(window);
    }
    let window = create_window(event_loop, title, old.inner_size().into())?;
    if let Ok(position) = old.outer_position() {
        window.set_outer_position(position);
    }
    window.set_maximized(old.is_maximized());
    window.set_fullscreen(old.fullscreen());
    Ok(window)
}

fn icon() -> Option<Icon> {
    let image = image::load_from_memory(include_bytes!("../../../assets/trackball.png")).ok()?.into_rgba8();
    Icon::from_rgba(image.to_vec(), image.width(), image.height()).ok()
}
