//! Follows standard input on another thread. Each frame takes all that has come, so the view never falls behind.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{Event, Post};
use crate::log::{Follower, LogErrorKind, Options, Row};
use crate::state::ReplayAction;
use crate::text::terminal;
use crate::text::{TextStream, lines};

/// While the window takes nothing, as when it is minimised, only the newest of these are kept.
const MOST_WAITING: usize = 30_000;

/// A longer line is noise, such as a serial port gives at the wrong speed.
const MOST_LINE_BYTES: usize = 16 << 10;

struct Shared {
    follower: Follower,
    waiting: VecDeque<Row>,
    has_news: bool,
    is_over: bool,
}

pub struct Live(Arc<Mutex<Shared>>);

impl Live {
    pub(super) fn follow(options: Options, post: Post) -> Self {
        let shared =
            Shared { follower: Follower::new(options), waiting: VecDeque::new(), has_news: false, is_over: false };
        let live = Self(Arc::new(Mutex::new(shared)));
        let reader = Self(live.0.clone());
        std::thread::spawn(move || reader.read(&post));
        live
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, post: &Post) {
        let (mut stream, began) = (TextStream::new(std::io::stdin().lock()), Instant::now());
        let mut has_listed_choices = false;
        while !stream.is_over {
            // A serial port that is unplugged fails, and that too is an end.
            stream.is_over |= stream.fill(MOST_LINE_BYTES).is_err();
            let (end, mut shared) = (stream.whole_lines(), self.lock());
            for line in lines(&stream.text[..end]) {
                let row = shared.follower.feed(line, began.elapsed().as_nanos() as i64);
                shared.waiting.extend(row);
            }
            let surplus = shared.waiting.len().saturating_sub(MOST_WAITING);
            shared.waiting.drain(..surplus);
            stream.text.drain(..if stream.text.len() - end > MOST_LINE_BYTES { stream.text.len() } else { end });
            if !shared.follower.choices.is_empty() && !std::mem::replace(&mut has_listed_choices, true) {
                terminal::warn(format_args!(
                    "standard input: {}",
                    LogErrorKind::Ambiguous(shared.follower.choices.clone())
                ));
            }
            shared.is_over = stream.is_over;
            if !std::mem::replace(&mut shared.has_news, true) {
                post.send(Event::Live);
            }
        }
    }

    pub fn set_options(&self, options: Options) {
        self.lock().follower.set_options(options);
    }

    pub fn take_news(&self) -> Vec<ReplayAction> {
        let mut shared = self.lock();
        if !std::mem::take(&mut shared.has_news) {
            return Vec::new();
        }
        let Shared { follower, waiting, is_over, .. } = &mut *shared;
        let (about, choices) = (follower.about().cloned(), follower.choices.clone());
        let arrival =
            ReplayAction::Arrive { rows: waiting.drain(..).collect(), about, skipped: follower.skipped, choices };
        [arrival].into_iter().chain(is_over.then_some(ReplayAction::EndLive)).collect()
    }
}
