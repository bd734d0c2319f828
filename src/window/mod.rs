//! The event loop, the window's surface, and the work that goes on behind them.

mod app;
mod backdrop;
mod dialogs;
mod display;
mod live;
mod loading;
mod pacing;
mod printer;
mod saving;
mod session;
mod watch;

use std::path::PathBuf;

use anyhow::anyhow;
use winit::event_loop::{EventLoop, EventLoopProxy};

use crate::log;
use crate::state::State;
use crate::store::Preferences;
use crate::ui::FileTask;

/// All that the viewer starts with.
pub struct Launch {
    pub state: State,
    /// `None` for the built-in one.
    pub model: Option<PathBuf>,
    /// `-` is standard input.
    pub play: Option<PathBuf>,
    pub against: Option<PathBuf>,
    pub log_options: log::Options,
    pub size_pixels: Option<[u32; 2]>,
    pub has_panel: bool,
    pub prints: bool,
    pub preferences: Preferences,
}

/// What other threads tell the event loop.
enum Event {
    /// With the number of the job that it belongs to.
    Model(u64, loading::Stage),
    Log(u64, Box<session::LogOutcome>),
    /// A live stream has news.
    Live,
    FileChanged(watch::Change),
    Browsed(FileTask, dialogs::Answer),
    /// A file was written, or could not be.
    Saved(crate::state::Notice),
    OutputClosed,
}

#[derive(Clone)]
struct Post(EventLoopProxy<Event>);

impl Post {
    /// Once the loop has ended, nobody needs the event.
    fn send(&self, event: Event) {
        let _ = self.0.send_event(event);
    }
}

/// Lets the calling thread give way to the window's, and to a software driver's.
fn work_in_background() {
    // Only on Linux does a priority belong to one thread. Elsewhere the whole program would give way.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    rayon::ThreadPoolBuilder::new().start_handler(|_| work_in_background()).build_global()?;
    let event_loop = EventLoop::with_user_event().build().map_err(|error| no_display(&error))?;
    let mut app = app::App::new(launch, Post(event_loop.create_proxy()), event_loop.owned_display_handle());
    event_loop.run_app(&mut app)?;
    app.outcome()
}

fn no_display(cause: &dyn std::fmt::Display) -> anyhow::Error {
    // winit begins its messages with its own source file and line.
    let cause = cause.to_string();
    let cause =
        cause.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(cause.as_str(), |(_, rest)| rest);
    anyhow!(
        "cannot open a window: {}\n\
         The viewer needs a desktop, and on X11 the packages libxkbcommon-x11-0, libxcursor1 and libxi6.\n\
         To draw a picture without one, use: trackball render [FILE] -o picture.png",
        cause.trim_end_matches('.')
    )
}
