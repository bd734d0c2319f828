//! Removes half-written files when Ctrl+C, `kill` or a closed terminal ends the program, since no destructor runs then.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// The files that are being written now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A guard: until it is dropped, an interrupt removes the file at this path.
pub struct RemovalGuard(PathBuf);

impl Drop for RemovalGuard {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// Creates a file that an interrupt will remove.
pub fn create_removable(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<(NamedTempFile, RemovalGuard)> {
    #[cfg(unix)]
    signals::watch();
    // The lock is taken before the file is created, so that an interrupt never misses an unlisted file.
    let mut unfinished = unfinished();
    let file = create()?;
    let path = file.path().to_owned();
    unfinished.push(path.clone());
    Ok((file, RemovalGuard(path)))
}

#[cfg(unix)]
mod signals {
    use std::sync::Once;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    /// Starts the signal thread on the first call. The thread is not a `Job`, since it runs until the program exits.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let handled = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
            // Without the handlers, saving still works.
            if let Ok(signals) = Signals::new(handled) {
                std::thread::spawn(move || clean_up_and_exit(signals));
            }
        });
    }

    fn clean_up_and_exit(mut signals: Signals) {
        for signal in signals.forever() {
            // The lock is held until exit, so that no new file is created.
            let unfinished = super::unfinished();
            for path in unfinished.iter() {
                let _ = std::fs::remove_file(path);
            }
            // A shell breaks out of a loop only if the program was killed by the signal itself.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }

    /// Whether the signal was set to be ignored at start-up, as `nohup` does. Such a signal must stay ignored.
    #[expect(unsafe_code, reason = "signal-hook has no way to ask; with no new action, sigaction only reads")]
    fn is_ignored(signal: libc::c_int) -> bool {
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
