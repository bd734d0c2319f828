//! `--print`: a line of JSON whenever the orientation changes.

use std::io::Write;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use trackball_viewer::rotation::{Convention, Rotation};

use super::{Event, Post};
use crate::state::State;
use crate::store::readout;

/// It writes on a thread of its own, so that a slow reader never holds the window up.
pub struct Printer {
    lines: Sender<String>,
    writer: JoinHandle<()>,
    last: Option<(Rotation, Convention)>,
}

impl Printer {
    pub(super) fn new(post: Post) -> Self {
        let (lines, waiting) = channel::<String>();
        let writer = std::thread::spawn(move || {
            let mut out = std::io::stdout().lock();
            if waiting.iter().try_for_each(|line| out.write_all(line.as_bytes()).and_then(|()| out.flush())).is_err() {
                post.send(Event::OutputClosed);
            }
        });
        Self { lines, writer, last: None }
    }

    pub fn observe(&mut self, state: &State) {
        // Switching control goes through the angles, and may change the last digit.
        const ROUNDING_DEG: f64 = 1e-12;
        let now = state.readout();
        let is_same = |&(last, convention): &(Rotation, Convention)| {
            convention == state.convention() && last.dot(now) > 0.0 && last.angle_to(now).degrees() < ROUNDING_DEG
        };
        if !self.last.as_ref().is_some_and(is_same) {
            self.last = Some((now, state.convention()));
            // If the writer is gone, the program is ending.
            let _ = self.lines.send(readout::printed(state));
        }
    }

    /// Waits until every line is out.
    pub fn finish(self) {
        drop(self.lines);
        let _ = self.writer.join();
    }
}
