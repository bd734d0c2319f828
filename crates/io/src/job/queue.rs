//! Jobs that run one after another, as writes to the same files must.

use std::collections::VecDeque;
use std::task::Waker;
use std::time::Duration;

use super::{Job, JobError, Load};

type Work<Output> = Box<dyn FnOnce() -> Output + Send>;

pub struct Queue<Output> {
    load: Load,
    waker: Waker,
    running: Option<Job<Output>>,
    waiting: VecDeque<Work<Output>>,
}

impl<Output: Send + 'static> Queue<Output> {
    pub fn new(load: Load, waker: Waker) -> Self {
        Self { load, waker, running: None, waiting: VecDeque::new() }
    }

    pub fn push(&mut self, work: impl FnOnce() -> Output + Send + 'static) {
        self.waiting.push_back(Box::new(work));
        if self.running.is_none() {
            self.start_next();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_none()
    }

    /// If the running job has ended, takes its outcome and starts the next job. Never blocks.
    pub fn next_outcome(&mut self) -> Option<Result<Output, JobError>> {
        let outcome = self.running.as_ref()?.outcome()?;
        self.start_next();
        Some(outcome)
    }

    /// Blocks until every job has ended, and returns their outcomes. For shutdown.
    pub fn finish(&mut self) -> Vec<Result<Output, JobError>> {
        let mut outcomes = Vec::new();
        while let Some(job) = &self.running {
            outcomes.extend(job.wait_for(Duration::MAX));
            self.start_next();
        }
        outcomes
    }

    fn start_next(&mut self) {
        self.running = self.waiting.pop_front().map(|work| Job::start(self.load, &self.waker, |_| work()));
    }
}
