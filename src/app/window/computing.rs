//! Runs the state's large computations in background jobs.

use std::sync::Arc;
use std::task::Waker;
use std::time::{Duration, Instant};

use trackball_io::job::{Cancelled, Job, Load};

use crate::state::{Action, Notice, Outcome, State, Task, TaskAction};
use crate::ui::{Busy, Work};

/// Progress is shown only for a task that takes longer than this, so that it does not flash up.
const QUIET_TIME: Duration = Duration::from_millis(300);

pub struct Computing {
    waker: Waker,
    running: Vec<Running>,
}

struct Running {
    task: Arc<Task>,
    job: Job<Result<Outcome, Cancelled>>,
    began: Instant,
}

impl Computing {
    pub fn new(waker: Waker) -> Self {
        Self { waker, running: Vec::new() }
    }

    /// Hands finished results to the state, cancels the jobs that it no longer wants, and starts those that it does.
    /// Returns whether the state has changed.
    pub fn sync(&mut self, state: &mut State) -> bool {
        let mut has_changed = false;
        for Running { task, job, .. } in &self.running {
            let Some(outcome) = job.outcome() else { continue };
            has_changed = true;
            match outcome {
                Ok(Ok(outcome)) => state.update(Action::Task(TaskAction::Finish(task.clone(), Box::new(outcome)))),
                Ok(Err(Cancelled)) => {}
                // A task that only updates the picture stays listed, since the state would ask for it again at once.
                Err(error) => {
                    if task.doing().is_some() {
                        state.update(Action::Task(TaskAction::Cancel(task.clone())));
                    }
                    state.update(Action::Notify(Notice::error(error)));
                }
            }
        }
        self.running.retain(|running| state.tasks().iter().any(|task| Arc::ptr_eq(task, &running.task)));
        for task in state.tasks() {
            if !self.running.iter().any(|running| Arc::ptr_eq(task, &running.task)) {
                let jobs_task = task.clone();
                let job = Job::start(Load::Computing, &self.waker, move |worker| jobs_task.run(worker.progress()));
                self.running.push(Running { task: task.clone(), job, began: Instant::now() });
            }
        }
        has_changed
    }

    fn awaited(&self) -> Option<(&Running, &'static str)> {
        self.running.iter().find_map(|running| Some((running, running.task.doing()?)))
    }

    /// The task that the user is waiting for, if there is one.
    pub fn awaited_task(&self) -> Option<Arc<Task>> {
        Some(self.awaited()?.0.task.clone())
    }

    pub fn busy(&self) -> Option<Busy> {
        let (Running { job, began, .. }, doing) = self.awaited()?;
        let busy = Busy { doing: doing.to_owned(), work: Work::Computing, fraction: job.fraction() };
        (began.elapsed() > QUIET_TIME).then_some(busy)
    }
}
