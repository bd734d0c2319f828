//! Decides which frames to time, and filters out the times that were only hiccups.

use std::time::{Duration, Instant};

use super::Sample;

/// The pause between measurements while nothing changes. Without timestamp queries, a timed frame is waited for.
const INTERVAL: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Sampler {
    unconfirmed: Option<Sample>,
    resumes_at: Option<Instant>,
}

impl Sampler {
    pub fn is_due(&self, now: Instant) -> bool {
        self.resumes_at.is_none_or(|time| time <= now)
    }

    /// Times the next frames without a pause, because they will differ.
    pub fn hurry(&mut self) {
        self.resumes_at = None;
    }

    /// Returns the faster of each two like frames in a row. A driver that finishes a shader at its first use slows only
    /// one of them.
    pub fn confirmed(&mut self, sample: Sample, now: Instant) -> Option<Sample> {
        let Some(first) = self.unconfirmed.take().filter(|first| first.is_like(sample)) else {
            self.unconfirmed = Some(sample);
            return None;
        };
        self.resumes_at = Some(now + INTERVAL);
        Some(if first.time_s < sample.time_s { first } else { sample })
    }
}
