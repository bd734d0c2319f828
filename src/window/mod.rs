//! The window: its event loop, its surface, and the work that goes on behind them.
//!
//! `app` takes the system's events, `frame` runs the interface over the state, and `display` shows the picture that comes
//! of that. `session` does what needs files, with the jobs in `loading`, `saving` and `preference_writer`.

mod app;
mod dialogs;
mod display;
#[cfg(target_os = "macos")]
mod finder;
pub mod frame;
mod loading;
mod preference_writer;
mod printer;
mod probe;
mod saving;
mod screen;
mod session;

use std::path::PathBuf;
use std::sync::Arc;
use std::task::{Wake, Waker};

use anyhow::anyhow;
use trackball_log as log;
use winit::event_loop::{EventLoop, EventLoopProxy};

pub use self::probe::probe;
#[cfg(test)]
pub use self::saving::export_job;
use crate::open::Opening;
use crate::platform::Platform;
use crate::render::{self, Adapters};
use crate::state::State;
use crate::store::preferences::Preferences;
use crate::ui::Chrome;

/// All that the viewer starts with.
pub struct Launch {
    pub state: State,
    /// The model, and perhaps a log.
    pub openings: Vec<Opening>,
    /// The scene file that the state came from, if one did.
    pub scene_path: Option<PathBuf>,
    /// How to read standard input, if it is to be followed.
    pub live: Option<log::Options>,
    /// This records it from its start.
    pub recorder: Option<log::Recorder>,
    pub size_pixels: Option<[u32; 2]>,
    pub chrome: Chrome,
    pub prints: bool,
    pub preferences: Preferences,
    pub adapters: Adapters,
}

/// The only event of our own: a job has a message. The messages themselves wait with their jobs.
struct Woken;

/// Wakes the event loop from any thread.
struct Alarm(EventLoopProxy<Woken>);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        // Once the loop has ended, nobody needs waking.
        let _ = self.0.send_event(Woken);
    }
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    return_freed_pictures();
    let event_loop = new_event_loop()?;
    let waker: Waker = Arc::new(Alarm(event_loop.create_proxy())).into();
    #[cfg(target_os = "macos")]
    let asked_for = finder::listen(waker.clone());
    #[cfg(not(target_os = "macos"))]
    let (_nobody, asked_for) = std::sync::mpsc::channel();
    let mut app = app::App::new(launch, waker, asked_for);
    let ended = event_loop.run_app(&mut app);
    // Files that are being saved are finished even if the loop has failed.
    let finished = app.finish();
    ended?;
    finished
}

fn new_event_loop() -> anyhow::Result<EventLoop<Woken>> {
    // winit panics if it cannot load the keyboard's library.
    let built = render::catching(|| EventLoop::with_user_event().build()).map_err(|panic| no_display(&panic))?;
    built.map_err(|error| no_display(&error))
}

/// Once a large block has been freed, glibc keeps all such blocks. A software driver's pictures come and go with each drag.
fn return_freed_pictures() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "it only sets a number of the allocator's, under that one's own lock")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
    }
}

fn no_display(cause: &dyn std::fmt::Display) -> anyhow::Error {
    // winit begins its messages with its own source file and line.
    let message = cause.to_string();
    let cause = match message.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")) {
        Some((_line, cause)) => cause,
        None => &message,
    };
    anyhow!(
        "cannot open a window: {}\n{}\n\
         To draw a picture without one, use: trackball render [FILE] -o picture.png",
        cause.trim_end_matches('.'),
        Platform::HERE.window_advice()
    )
}
