//! Reads a live stream from standard input in a background job. Samples are buffered in an inbox, which the window
//! drains in each frame.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::Instant;

use trackball_io::job::{Job, JobError, Load, Message, Worker};
use trackball_io::text::{TextStream, lines, terminal};
use trackball_log::{Follower, Options, Recorder, Row};
use trackball_rotation::Convention;

use crate::open::log_messages;
use crate::state::FeedUpdate;

/// Limits the live rows that wait for the window to collect them, as when it is minimised. Older rows are discarded,
/// leaving between this many and twice this many.
const KEPT_ROWS: usize = 30_000;

/// Longer lines are discarded as noise, such as a serial port produces at the wrong baud rate.
const MAX_LINE_BYTES: usize = 16 << 10;

/// Tells the window that new rows are waiting in the [`Inbox`]. The rows themselves are not sent as messages, since old
/// ones could not then be discarded.
struct Arrived;

#[derive(Clone, Default)]
struct Inbox(Arc<Mutex<Option<FeedUpdate>>>);

impl Inbox {
    fn lock(&self) -> MutexGuard<'_, Option<FeedUpdate>> {
        locked(&self.0)
    }
}

pub struct Live {
    job: Job<(), Arrived>,
    inbox: Inbox,
    new_options: Sender<Options>,
    recording: SharedRecorder,
    named_axes: Option<Convention>,
}

/// Records a live stream to a file. The background job that reads the stream also writes the samples, so none is lost
/// if the window falls behind.
#[derive(Clone, Default)]
pub struct SharedRecorder {
    recorder: Arc<Mutex<Option<Recorder>>>,
    /// Locked separately from the recorder, so that a frame never waits for the disk.
    status: Arc<Mutex<RecordingStatus>>,
}

#[derive(Default)]
struct RecordingStatus {
    progress: Option<(PathBuf, usize)>,
    error: Option<String>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedRecorder {
    /// Runs `work` on the recorder, if there is one. A failure ends the recording.
    fn use_recorder(&self, work: impl FnOnce(&mut Recorder) -> std::io::Result<()>) {
        let mut slot = locked(&self.recorder);
        let Some(recorder) = slot.as_mut() else { return };
        let outcome = work(recorder);
        let mut status = locked(&self.status);
        match outcome {
            Ok(()) => status.progress = Some((recorder.path.clone(), recorder.row_count)),
            Err(error) => {
                *status = RecordingStatus {
                    progress: None,
                    error: Some(format!("recording to {} has stopped: {error}", recorder.path.display())),
                };
                *slot = None;
            }
        }
    }

    /// Rewrites the recording's header for this convention.
    pub fn name_axes(&self, convention: Convention) {
        self.use_recorder(|recorder| recorder.name_axes(convention));
    }

    /// Starts or stops recording, and returns the previous recorder. This waits for any write in progress.
    pub fn replace(&self, recorder: Option<Recorder>) -> Option<Recorder> {
        let mut slot = locked(&self.recorder);
        locked(&self.status).progress = recorder.as_ref().map(|recorder| (recorder.path.clone(), 0));
        std::mem::replace(&mut slot, recorder)
    }
}

impl Live {
    pub fn follow(options: Options, recorder: Option<Recorder>, waker: &Waker) -> Self {
        let inbox = Inbox::default();
        let job_inbox = inbox.clone();
        let (new_options, options_receiver) = channel();
        let recording = SharedRecorder::default();
        recording.replace(recorder);
        let job_recording = recording.clone();
        let work =
            move |worker: &_| read(Follower::new(options), &options_receiver, &job_inbox, &job_recording, worker);
        Self { job: Job::start(Load::Waiting, waker, work), inbox, new_options, recording, named_axes: None }
    }

    pub fn recorder(&self) -> SharedRecorder {
        self.recording.clone()
    }

    /// Records the convention that the user has chosen for the stream, and returns whether the choice has changed.
    pub fn note_axes(&mut self, convention: Convention) -> bool {
        self.named_axes.replace(convention) != Some(convention)
    }

    /// The path of the current recording, and its sample count.
    pub fn recording(&self) -> Option<(PathBuf, usize)> {
        locked(&self.recording.status).progress.clone()
    }

    pub fn take_recording_error(&self) -> Option<String> {
        locked(&self.recording.status).error.take()
    }

    /// Changes the options for all lines that arrive from now on.
    pub fn set_options(&self, options: Options) {
        // Sending fails only once the stream has ended.
        let _ = self.new_options.send(options);
    }

    /// Drains the job's messages, and returns its error if it has crashed.
    pub fn poll(&self) -> Option<JobError> {
        loop {
            if let Message::Done(Err(error)) = self.job.next_message()? {
                self.inbox.lock().get_or_insert_default().has_ended = true;
                return Some(error);
            }
        }
    }

    pub fn has_update(&self) -> bool {
        self.inbox.lock().is_some()
    }

    pub fn take_update(&self) -> Option<FeedUpdate> {
        self.inbox.lock().take()
    }
}

fn read(
    mut follower: Follower,
    new_options: &Receiver<Options>,
    inbox: &Inbox,
    recording: &SharedRecorder,
    worker: &Worker<(), Arrived>,
) {
    let mut stream = TextStream::new(std::io::stdin().lock());
    let began = Instant::now();
    let mut has_listed_choices = false;
    while !stream.is_over && worker.progress().check().is_ok() {
        // A read error, as from an unplugged serial port, also ends the stream.
        if stream.fill(MAX_LINE_BYTES).is_err() {
            stream.is_over = true;
        }
        if let Some(options) = new_options.try_iter().last() {
            follower.set_options(options);
        }
        let end = stream.complete_lines_len();
        let arrival_ns = began.elapsed().as_nanos() as i64;
        let rows: Vec<Row> = lines(&stream.text[..end]).filter_map(|line| follower.feed(line, arrival_ns)).collect();
        recording.use_recorder(|recorder| recorder.write(&rows, &follower.about().cloned().unwrap_or_default()));
        stream.text.drain(..end);
        if stream.text.len() > MAX_LINE_BYTES {
            stream.text.clear();
        }
        if !follower.choices.is_empty() && !has_listed_choices {
            has_listed_choices = true;
            terminal::warn(format_args!(
                "standard input can be read in several ways{}",
                log_messages::options_for(&follower.choices)
            ));
        }
        let update = FeedUpdate {
            rows,
            about: follower.about().cloned(),
            skipped: follower.skipped,
            choices: follower.choices.clone(),
            has_ended: stream.is_over,
        };
        deliver(update, inbox, worker);
    }
}

/// Puts an update in the inbox, merging it with any that is still waiting there.
fn deliver(mut update: FeedUpdate, inbox: &Inbox, worker: &Worker<(), Arrived>) {
    let mut waiting = inbox.lock();
    match waiting.take() {
        Some(FeedUpdate { mut rows, .. }) => {
            rows.append(&mut update.rows);
            if rows.len() > 2 * KEPT_ROWS {
                rows.drain(..rows.len() - KEPT_ROWS);
            }
            update.rows = rows;
        }
        None => worker.send(Arrived),
    }
    *waiting = Some(update);
}
