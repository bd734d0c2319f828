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

/// While this lives, an interrupt removes its file.
pub struct Removal(PathBuf);

impl Drop for Removal {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// Creates a file that an interrupt will remove.
pub fn create_removable(create: impl FnOnce() -> io::Result<NamedTempFile>) -> io::Result<(NamedTempFile, Removal)> {
    #[cfg(unix)]
    signals::watch();
    // The list is held from before the file exists, so that no interrupt finds a file that is not on it.
    let mut unfinished = unfinished();
    let file = create()?;
    let path = file.path().to_owned();
    unfinished.push(path.clone());
    Ok((file, Removal(path)))
}

#[cfg(unix)]
mod signals {
    use std::sync::Once;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    /// Starts to listen, the first time that it is called. The thread is no job: it lasts as long as the program.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
            // Without the handlers, saving still works.
            if let Ok(signals) = Signals::new(heeded) {
                std::thread::spawn(move || clean_up_and_end(signals));
            }
        });
    }

    fn clean_up_and_end(mut signals: Signals) {
        for signal in signals.forever() {
            // The list stays locked until the end, so that no new file is begun.
            let unfinished = super::unfinished();
            for path in unfinished.iter() {
                let _ = std::fs::remove_file(path);
            }
            // A shell leaves its loop only if the program was ended by the signal itself.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }

    /// Whether the program was started deaf to a signal, as `nohup` starts it. It must then stay so.
    #[expect(unsafe_code, reason = "signal-hook has no way to ask; with no new action, sigaction only reads")]
    fn is_ignored(signal: libc::c_int) -> bool {
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
