//! What can go wrong with a device, and whether it has.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

/// wgpu gives this as the reason for a loss when it has no memory for its own needs.
const LOST_FOR_MEMORY: &str = "Out of memory";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// The driver was reset or updated, or the card is gone. A new device may well work.
    #[error("the graphics device was lost")]
    Lost,
    #[error("the graphics device ran out of memory")]
    OutOfMemory,
    /// wgpu refused a call, which is our mistake unless the device has yet to show anything.
    #[error("validation error: {0}")]
    Invalid(String),
    /// The driver cannot do what we need, such as compile a shader or fill a window.
    #[error("{0}")]
    Unfit(String),
}

/// How far a device has shown that it works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Proof {
    #[default]
    Nothing,
    /// It has shown a frame, but not yet compiled the shaders of a model.
    EmptyWindow,
    Model,
}

#[derive(Default)]
struct Findings {
    proof: Proof,
    /// This ends the device's use. Only the first counts, since the others follow from it.
    failure: Option<Fault>,
    /// This has spoilt a frame, but another device would do no better.
    mistake: Option<Fault>,
}

/// Its clones watch the same device.
#[derive(Clone, Default)]
pub struct Health(Arc<Mutex<Findings>>);

impl Health {
    /// Takes the place of wgpu's own handler of errors, which panics.
    pub(super) fn watch(device: &wgpu::Device) -> Self {
        let health = Self::default();
        let own = health.clone();
        device.set_device_lost_callback(move |_reason, message| {
            own.note(if message.contains(LOST_FOR_MEMORY) { Fault::OutOfMemory } else { Fault::Lost });
        });
        let own = health.clone();
        device.on_uncaptured_error(Arc::new(move |error| own.note(Fault::from(error))));
        health
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, fault: Fault) {
        let mut findings = self.findings();
        let is_bearable = match fault {
            Fault::Lost | Fault::OutOfMemory => false,
            Fault::Invalid(_) => findings.proof >= Proof::EmptyWindow,
            Fault::Unfit(_) => findings.proof == Proof::Model,
        };
        if findings.failure.is_none() {
            if is_bearable { &mut findings.mistake } else { &mut findings.failure }.get_or_insert(fault);
        }
    }

    /// Ends the device's use, however well it has worked.
    pub fn condemn(&self, fault: Fault) {
        self.findings().failure.get_or_insert(fault);
    }

    /// A frame that was drawn after a failure proves nothing.
    pub fn prove(&self, proof: Proof) {
        let mut findings = self.findings();
        if findings.failure.is_none() {
            findings.proof = findings.proof.max(proof);
        }
    }

    pub fn proof(&self) -> Proof {
        self.findings().proof
    }

    /// Why everything on the device must be made again, if it must.
    pub fn failure(&self) -> Option<Fault> {
        self.findings().failure.clone()
    }

    pub fn has_failed(&self) -> bool {
        self.findings().failure.is_some()
    }

    /// The first bearable fault since the last call.
    pub fn take_mistake(&self) -> Option<Fault> {
        self.findings().mistake.take()
    }

    /// Does something that may panic once the device has failed, as waiting does, and much of egui-wgpu.
    /// A panic ends the device's use, and the result is then its first failure.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, Fault> {
        catching(work).map_err(|fault| self.findings().failure.get_or_insert(fault).clone())
    }
}

impl From<wgpu::Error> for Fault {
    fn from(error: wgpu::Error) -> Self {
        match error {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            wgpu::Error::Validation { description, .. } => Self::Invalid(in_one_line(&description)),
            wgpu::Error::Internal { description, .. } => Self::Unfit(in_one_line(&description)),
        }
    }
}

/// wgpu calls errors of every kind a validation error, and lists their causes below that. A shader's may run to pages.
fn in_one_line(description: &str) -> String {
    const MOST_LETTERS: usize = 300;
    let causes = description.split_once("Caused by:").map_or(description, |(_heading, causes)| causes);
    let lines: Vec<&str> = causes.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join(": ").chars().take(MOST_LETTERS).collect()
}

/// What the panic hook is to do on this thread, or has done.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Net {
    Absent,
    Spread,
    /// The panic came from our own code, so it is no fault of a driver's.
    Torn,
}

thread_local! {
    static NET: Cell<Net> = const { Cell::new(Net::Absent) };
}

/// Turns a library's panic into a fault, and prints nothing of it. wgpu and egui-wgpu have no other way to report some
/// failures of a driver.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let usual_hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if NET.get() == Net::Spread && panic.location().is_some_and(|place| is_our_source(place.file())) {
                NET.set(Net::Torn);
            }
            if NET.get() != Net::Spread {
                usual_hook(panic);
            }
        }));
    });
    let outer_net = NET.replace(Net::Spread);
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Err(payload) if NET.get() == Net::Torn => panic::resume_unwind(payload),
        outcome => {
            NET.set(outer_net);
            outcome.map_err(|payload| Fault::Unfit(in_one_line(&trackball_io::job::panic_text(&*payload))))
        }
    }
}

fn is_our_source(file: &str) -> bool {
    let folder_of_sources = Path::new(file!()).ancestors().find(|folder| folder.ends_with("src"));
    folder_of_sources.is_some_and(|folder| Path::new(file).starts_with(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn invalid() -> Fault {
        Fault::Invalid("a call".to_owned())
    }

    #[test]
    fn the_errors_that_follow_from_a_lack_of_memory_do_not_hide_it() {
        let health = Health::default();
        health.prove(Proof::Model);
        health.note(Fault::OutOfMemory);
        health.note(invalid());
        health.note(Fault::Lost);
        assert_eq!(health.failure(), Some(Fault::OutOfMemory));
        assert_eq!(health.take_mistake(), None);
    }

    #[test]
    fn a_validation_error_ends_only_a_device_that_has_shown_nothing() {
        let untried = Health::default();
        untried.note(invalid());
        untried.prove(Proof::Model);
        assert_eq!((untried.failure(), untried.proof()), (Some(invalid()), Proof::Nothing));

        let working = Health::default();
        working.prove(Proof::EmptyWindow);
        working.note(invalid());
        assert_eq!((working.failure(), working.take_mistake()), (None, Some(invalid())));
    }

    #[test]
    fn a_driver_that_fills_a_window_but_cannot_compile_a_model_s_shader_has_failed() {
        let health = Health::default();
        health.prove(Proof::EmptyWindow);
        health.note(Fault::Unfit("no compiler".to_owned()));
        assert!(health.has_failed());
    }

    #[test]
    fn a_library_s_panic_becomes_a_failure_with_its_causes_and_our_own_stays_one() {
        assert!(panic::catch_unwind(|| catching(|| catching(|| panic!("our bug")))).is_err());

        let health = Health::default();
        let message = "Error in poll: Validation Error\n\nCaused by:\n  In a wait\n    Timed out\n";
        let _ = health.guard(|| panic::resume_unwind(Box::new(message)));
        assert_eq!(health.failure(), Some(Fault::Unfit("In a wait: Timed out".to_owned())));
    }
}
