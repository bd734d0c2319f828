//! The one kind of background work: it reports progress, is cancelled when it is dropped, and cannot take the program
//! down with it.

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
    /// It waits for a disk, a pipe or a person, on one thread.
    Waiting,
    /// It computes, on all cores, and gives way to the window.
    Computing,
}

/// The work panicked, or could not be started.
#[derive(Debug, thiserror::Error)]
#[error("an internal error stopped the work ({0})")]
pub struct JobError(String);

/// What a job tells its owner: any number of updates, and then its end.
#[derive(Debug)]
pub enum Message<Output, Update> {
    Update(Update),
    Done(Result<Output, JobError>),
}

/// Work on other threads, as its owner holds it. Dropping it cancels the work, and nothing more of it is heard.
pub struct Job<Output, Update = Infallible> {
    progress: Arc<Progress>,
    messages: Receiver<Message<Output, Update>>,
}

/// The same work, as the code that does it sees it.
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

        // Each job has a pool of its own, so no parallel loop elsewhere ever queues behind its tasks.
        let pool = match load {
            Load::Waiting => rayon::ThreadPoolBuilder::new().num_threads(1),
            Load::Computing => rayon::ThreadPoolBuilder::new().start_handler(|_| give_way()),
        };
        match pool.build() {
            Ok(pool) => pool.spawn(move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&worker)));
                worker.tell(Message::Done(outcome.map_err(|panic| JobError(panic_text(&*panic)))));
            }),
            Err(error) => worker.tell(Message::Done(Err(JobError(error.to_string())))),
        }
        Self { progress, messages }
    }
}

impl<Output, Update> Job<Output, Update> {
    /// The share of the present stage that is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.progress.fraction()
    }

    /// Takes the next message, if one has come. It never waits.
    pub fn next_message(&self) -> Option<Message<Output, Update>> {
        self.messages.try_recv().ok()
    }
}

impl<Output> Job<Output> {
    /// Takes the outcome, if the work has ended. It never waits.
    pub fn outcome(&self) -> Option<Result<Output, JobError>> {
        self.wait_for(Duration::ZERO)
    }

    /// Waits for the outcome, but no longer than `patience`. It is for the program's end, and for tests.
    pub fn wait_for(&self, patience: Duration) -> Option<Result<Output, JobError>> {
        let Message::Done(outcome) = self.messages.recv_timeout(patience).ok()?;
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
        self.tell(Message::Update(update));
    }

    fn tell(&self, message: Message<Output, Update>) {
        if self.sender.send(message).is_ok() {
            self.waker.wake_by_ref();
        }
    }
}

/// Lets the calling thread give way to the window's, and to a software driver's.
fn give_way() {
    // Only on Linux does a priority belong to one thread. Elsewhere the whole program would give way.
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
