//! Follows standard input with a job. Its samples gather in an inbox, which each frame empties.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::Instant;

use trackball_io::job::{Job, JobError, Load, Message, Worker};
use trackball_io::text::{TextStream, lines, terminal};
use trackball_log::{Follower, LogErrorKind, Options, Recorder, Row};
use trackball_viewer::rotation::Convention;

use crate::state::FeedNews;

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
        locked(&self.0)
    }
}

pub struct Live {
    job: Job<(), Arrived>,
    inbox: Inbox,
    new_options: Sender<Options>,
    tape: Tape,
    named_axes: Option<Convention>,
}

/// The job itself records, so that no sample depends on the window's taking it.
#[derive(Clone, Default)]
struct Tape {
    recorder: Arc<Mutex<Option<Recorder>>>,
    /// A frame reads this, and so never waits for the disk.
    news: Arc<Mutex<TapeNews>>,
}

#[derive(Default)]
struct TapeNews {
    progress: Option<(PathBuf, usize)>,
    error: Option<String>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tape {
    /// Uses the recorder, if there is one. A failure ends the recording.
    fn use_recorder(&self, work: impl FnOnce(&mut Recorder) -> std::io::Result<()>) {
        let mut slot = locked(&self.recorder);
        let Some(recorder) = slot.as_mut() else { return };
        let outcome = work(recorder);
        let mut news = locked(&self.news);
        match outcome {
            Ok(()) => news.progress = Some((recorder.path.clone(), recorder.row_count)),
            Err(error) => {
                *news = TapeNews {
                    progress: None,
                    error: Some(format!("recording to {} has stopped: {error}", recorder.path.display())),
                };
                *slot = None;
            }
        }
    }

    fn replace(&self, recorder: Option<Recorder>) -> Option<Recorder> {
        let mut slot = locked(&self.recorder);
        locked(&self.news).progress = recorder.as_ref().map(|recorder| (recorder.path.clone(), 0));
        std::mem::replace(&mut slot, recorder)
    }
}

impl Live {
    pub fn follow(options: Options, recorder: Option<Recorder>, waker: &Waker) -> Self {
        let inbox = Inbox::default();
        let own_inbox = inbox.clone();
        let (new_options, options_to_take) = channel();
        let tape = Tape::default();
        tape.replace(recorder);
        let own_tape = tape.clone();
        let work = move |worker: &_| read(Follower::new(options), &options_to_take, &own_inbox, &own_tape, worker);
        Self { job: Job::start(Load::Waiting, waker, work), inbox, new_options, tape, named_axes: None }
    }

    /// Starts or stops recording, and gives the recorder that was at work.
    pub fn record_with(&self, recorder: Option<Recorder>) -> Option<Recorder> {
        self.tape.replace(recorder)
    }

    /// Tells the recording which axes the user has named for the stream.
    pub fn name_axes(&mut self, convention: Convention) {
        if self.named_axes.replace(convention) != Some(convention) {
            self.tape.use_recorder(|recorder| recorder.name_axes(convention));
        }
    }

    /// The file that is being recorded to, and the count of its samples.
    pub fn recording(&self) -> Option<(PathBuf, usize)> {
        locked(&self.tape.news).progress.clone()
    }

    pub fn take_recording_error(&self) -> Option<String> {
        locked(&self.tape.news).error.take()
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

fn read(
    mut follower: Follower,
    new_options: &Receiver<Options>,
    inbox: &Inbox,
    tape: &Tape,
    worker: &Worker<(), Arrived>,
) {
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
        let arrival_ns = began.elapsed().as_nanos() as i64;
        let rows: Vec<Row> = lines(&stream.text[..end]).filter_map(|line| follower.feed(line, arrival_ns)).collect();
        tape.use_recorder(|recorder| recorder.write(&rows, &follower.about().cloned().unwrap_or_default()));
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
