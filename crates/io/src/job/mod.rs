//! Background jobs. A job reports progress, is cancelled when it is dropped, and returns a panic as an error.

mod progress;
mod queue;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::Waker;
use std::time::Duration;

pub use progress::{Cancelled, Progress};
pub use queue::Queue;

/// What a job spends its time on, which decides the threads that it gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Load {
    /// Waits for a disk, a pipe or the user. Gets one thread.
    Waiting,
    /// CPU-bound. Gets all cores, at a lower priority than the UI thread.
    Computing,
}

/// The work panicked, or could not be started.
#[derive(Debug, thiserror::Error)]
#[error("an internal error stopped the work ({0})")]
pub struct JobError(String);

/// A message from a job to its owner: any number of updates, and then the result.
#[derive(Debug)]
pub enum Message<Output, Update> {
    Update(Update),
    Done(Result<Output, JobError>),
}

/// The owner's handle to background work. Dropping it cancels the work and discards any further messages.
pub struct Job<Output, Update = Infallible> {
    progress: Arc<Progress>,
    messages: Receiver<Message<Output, Update>>,
}

/// The handle through which a running job reports progress and sends updates.
pub struct Worker<Output, Update> {
    progress: Arc<Progress>,
    sender: Sender<Message<Output, Update>>,
    waker: Waker,
}

impl<Output: Send + 'static, Update: Send + 'static> Job<Output, Update> {
    /// Starts the work. `waker` is woken whenever there is a message to take.
    pub fn start(
        load: Load,
        waker: &Waker,
        work: impl FnOnce(&Worker<Output, Update>) -> Output + Send + 'static,
    ) -> Self {
        let (sender, messages) = channel();
        let progress = Arc::<Progress>::default();
        let worker = Worker { progress: progress.clone(), sender, waker: waker.clone() };

        // Each job has its own thread pool, so that parallel loops elsewhere never queue behind its tasks.
        let pool = match load {
            Load::Waiting => rayon::ThreadPoolBuilder::new().num_threads(1),
            Load::Computing => rayon::ThreadPoolBuilder::new().start_handler(|_| lower_thread_priority()),
        };
        match pool.build() {
            Ok(pool) => pool.spawn(move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&worker)));
                worker.post(Message::Done(outcome.map_err(|panic| JobError(panic_text(&*panic)))));
            }),
            Err(error) => worker.post(Message::Done(Err(JobError(error.to_string())))),
        }
        Self { progress, messages }
    }
}

impl<Output, Update> Job<Output, Update> {
    /// The completed fraction of the current stage, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.progress.fraction()
    }

    /// Takes the next message, if there is one. Never blocks.
    pub fn next_message(&self) -> Option<Message<Output, Update>> {
        self.messages.try_recv().ok()
    }
}

impl<Output> Job<Output> {
    /// Takes the outcome, if the work has ended. Never blocks.
    pub fn outcome(&self) -> Option<Result<Output, JobError>> {
        self.wait_for(Duration::ZERO)
    }

    /// Blocks until the outcome arrives or `timeout` passes. For shutdown and for tests.
    pub fn wait_for(&self, timeout: Duration) -> Option<Result<Output, JobError>> {
        let Message::Done(outcome) = self.messages.recv_timeout(timeout).ok()?;
        Some(outcome)
    }
}

impl<Output, Update> Drop for Job<Output, Update> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<Output, Update> Worker<Output, Update> {
    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn send(&self, update: Update) {
        self.post(Message::Update(update));
    }

    fn post(&self, message: Message<Output, Update>) {
        if self.sender.send(message).is_ok() {
            self.waker.wake_by_ref();
        }
    }
}

/// Lowers the calling thread's priority below that of the UI thread and of a software GPU driver's threads.
fn lower_thread_priority() {
    // Only Linux has a nice value for each thread. Elsewhere this would lower the whole process's priority.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

pub fn panic_text(panic: &(dyn std::any::Any + Send)) -> String {
    if let Some(text) = panic.downcast_ref::<String>() {
        text.clone()
    } else {
        panic.downcast_ref::<&str>().copied().unwrap_or("no cause was given").to_owned()
    }
}
