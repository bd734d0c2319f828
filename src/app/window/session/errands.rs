//! Short pieces of work on the file system, such as asking whether a file exists. Even these can hang, on a network drive
//! or a disk that is asleep, so none is done on the event loop.

use std::task::Waker;

use trackball_io::job::{JobError, Load, Queue};

use super::Session;
use crate::ui::Interface;
use crate::window::display::Display;

/// What to do on the event loop once an errand is done.
pub type Sequel = Box<dyn FnOnce(&mut Session, &mut Interface, &mut Display) + Send>;

/// Errands that run one after another.
pub struct Errands(Queue<Sequel>);

impl Errands {
    pub fn new(waker: Waker) -> Self {
        Self(Queue::new(Load::Waiting, waker))
    }

    /// Runs `work` in the background, and later passes its result to `then`.
    pub fn run<Found: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Found + Send + 'static,
        then: impl FnOnce(Found, &mut Session, &mut Interface, &mut Display) + Send + 'static,
    ) {
        self.0.push(move || {
            let found = work();
            Box::new(move |session, interface, display| then(found, session, interface, display))
        });
    }

    pub fn next_sequel(&mut self) -> Option<Result<Sequel, JobError>> {
        self.0.next_outcome()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Waits for every errand, and drops their sequels.
    pub fn finish(&mut self) {
        self.0.finish();
    }
}
