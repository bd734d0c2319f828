//! Follows standard input with a job. Its samples gather in an inbox, which each frame empties.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::Instant;

use crate::job::{Job, JobError, Load, Message, Worker};
use crate::log::{Follower, LogErrorKind, Options};
use crate::state::FeedNews;
use crate::text::{TextStream, lines, terminal};

/// While the window takes nothing, as when it is minimised, only the newest rows are kept: at least this many, and never
/// more than twice as many.
const KEPT_ROWS: usize = 30_000;

/// A longer line is noise, such as a serial port gives at the wrong speed.
const MOST_LINE_BYTES: usize = 16 << 10;

/// The job's own messages only say that the inbox is no longer empty. They could not be thinned out while they wait.
struct Arrived;

#[derive(Clone, Default)]
struct Inbox(Arc<Mutex<Option<FeedNews>>>);

impl Inbox {
    fn lock(&self) -> MutexGuard<'_, Option<FeedNews>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Live {
    job: Job<(), Arrived>,
    inbox: Inbox,
    new_options: Sender<Options>,
}

impl Live {
    pub fn follow(options: Options, waker: &Waker) -> Self {
        let inbox = Inbox::default();
        let own_inbox = inbox.clone();
        let (new_options, options_to_take) = channel();
        let work = move |worker: &_| read(Follower::new(options), &options_to_take, &own_inbox, worker);
        Self { job: Job::start(Load::Waiting, waker, work), inbox, new_options }
    }

    /// Reads what comes from now on with other options.
    pub fn set_options(&self, options: Options) {
        // If the stream has ended, there is nothing more to read.
        let _ = self.new_options.send(options);
    }

    /// Takes the job's messages, and gives its error if it has crashed.
    pub fn poll(&self) -> Option<JobError> {
        loop {
            if let Message::Done(Err(error)) = self.job.next_message()? {
                self.inbox.lock().get_or_insert_default().has_ended = true;
                return Some(error);
            }
        }
    }

    pub fn has_news(&self) -> bool {
        self.inbox.lock().is_some()
    }

    pub fn take_news(&self) -> Option<FeedNews> {
        self.inbox.lock().take()
    }
}

fn read(mut follower: Follower, new_options: &Receiver<Options>, inbox: &Inbox, worker: &Worker<(), Arrived>) {
    let mut stream = TextStream::new(std::io::stdin().lock());
    let began = Instant::now();
    let mut has_listed_choices = false;
    while !stream.is_over && worker.progress().check().is_ok() {
        // A serial port that is unplugged fails, and that too is an end.
        if stream.fill(MOST_LINE_BYTES).is_err() {
            stream.is_over = true;
        }
        if let Some(options) = new_options.try_iter().last() {
            follower.set_options(options);
        }
        let end = stream.whole_lines();
        let rows = lines(&stream.text[..end]).filter_map(|line| follower.feed(line, began.elapsed().as_nanos() as i64));
        let rows = rows.collect();
        stream.text.drain(..end);
        if stream.text.len() > MOST_LINE_BYTES {
            stream.text.clear();
        }
        if !follower.choices.is_empty() && !has_listed_choices {
            has_listed_choices = true;
            terminal::warn(format_args!("standard input: {}", LogErrorKind::Ambiguous(follower.choices.clone())));
        }
        let news = FeedNews {
            rows,
            about: follower.about().cloned(),
            skipped: follower.skipped,
            choices: follower.choices.clone(),
            has_ended: stream.is_over,
        };
        deliver(news, inbox, worker);
    }
}

/// Adds news to any that is still waiting.
fn deliver(mut news: FeedNews, inbox: &Inbox, worker: &Worker<(), Arrived>) {
    let mut waiting = inbox.lock();
    match waiting.take() {
        Some(FeedNews { mut rows, .. }) => {
            rows.append(&mut news.rows);
            if rows.len() > 2 * KEPT_ROWS {
                rows.drain(..rows.len() - KEPT_ROWS);
            }
            news.rows = rows;
        }
        None => worker.send(Arrived),
    }
    *waiting = Some(news);
}
