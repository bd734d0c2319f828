//! The window: its event loop, its surface and its background jobs.
//!
//! `app` handles system events, `frame` runs the interface over the state, and `display` draws the resulting picture.
//! `session` does all file I/O, through the jobs in `loading`, `saving` and `preference_writer`.

mod app;
mod computing;
mod dialogs;
mod display;
#[cfg(target_os = "macos")]
mod finder;
pub mod frame;
mod loading;
mod picture_job;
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

pub use self::probe::{Examiner, probe};
#[cfg(test)]
pub use self::saving::export_job;
use crate::open::{ModelList, Opening};
use crate::platform::Platform;
use crate::render::{self, Adapters};
use crate::state::State;
use crate::store::preferences::Preferences;
use crate::ui::Chrome;

/// Everything that the viewer needs to start.
pub struct Launch {
    pub state: State,
    /// The files to open: the model, and optionally a log.
    pub openings: Vec<Opening>,
    /// The models to step through, if several or a folder were named. The first is among `openings`.
    pub model_list: Option<ModelList>,
    /// The scene file that the state was loaded from, if any.
    pub scene_path: Option<PathBuf>,
    /// Options for reading a live stream from standard input, if there is one.
    pub live: Option<log::Options>,
    /// Records the live stream from its first sample.
    pub recorder: Option<log::Recorder>,
    pub size_pixels: Option<[u32; 2]>,
    pub chrome: Chrome,
    pub prints: bool,
    pub preferences: Preferences,
    pub adapters: Adapters,
}

/// The custom winit event that wakes the event loop when a background job has a message waiting in its queue.
struct Woken;

/// Wakes the event loop from any thread.
struct LoopWaker(EventLoopProxy<Woken>);

impl Wake for LoopWaker {
    fn wake(self: Arc<Self>) {
        // Sending fails only once the event loop has ended.
        let _ = self.0.send_event(Woken);
    }
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    fix_mmap_threshold();
    let event_loop = new_event_loop()?;
    let waker: Waker = Arc::new(LoopWaker(event_loop.create_proxy())).into();
    #[cfg(target_os = "macos")]
    let finder_paths = finder::listen(waker.clone());
    #[cfg(not(target_os = "macos"))]
    let (_sender, finder_paths) = std::sync::mpsc::channel();
    let mut app = app::App::new(launch, waker, finder_paths);
    let ended = event_loop.run_app(&mut app);
    // Files that are being saved are finished even if the loop has failed.
    let finished = app.finish();
    ended?;
    finished
}

fn new_event_loop() -> anyhow::Result<EventLoop<Woken>> {
    // winit panics if it cannot load the keyboard library.
    let built = render::catching(|| EventLoop::with_user_event().build()).map_err(|panic| no_display(&panic))?;
    built.map_err(|error| no_display(&error))
}

/// Sets glibc's mmap threshold to a constant, so that large freed blocks go back to the system. By default glibc raises
/// the threshold when one is freed, and keeps later ones. A software driver frees such blocks on every drag.
fn fix_mmap_threshold() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "mallopt only sets an allocator parameter, under the allocator's lock")]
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
