//! Handles requests about logs: another interpretation or stream, a second log, or a recording.

use std::path::PathBuf;

use trackball_io::text::figures::grouped;
use trackball_log::{AlignmentOptions, Options, Recorder};

use super::Session;
use crate::open::{LogOpening, Opening};
use crate::state::{Notice, Playback, Source};
use crate::window::loading::Live;

impl Session {
    /// Plays another stream of the current log's file. The axis convention, the sensor mount and the time options are
    /// kept, but the column choice and the angle units are reset.
    pub(super) fn play_stream(&mut self, name: String) {
        let Source::Recording(recording) = self.state.timeline().source() else { return };
        let Options { convention, mount, rate_hz, time_unit, date_order, .. } = recording.options;
        let options =
            Options { stream: Some(name), convention, mount, rate_hz, time_unit, date_order, ..Options::default() };
        self.loading.start(Opening::Log(LogOpening::new(recording.path.clone(), options)));
    }

    /// Starts loading a second log to compare with. If `path` is `None`, it is another stream of the first log's file.
    pub(super) fn compare_with(&mut self, path: Option<PathBuf>, second_stream: Option<String>) {
        let Source::Recording(recording) = self.state.timeline().source() else { return };
        let options = recording.options.for_second_log(&recording.playback.log().about);
        let options = Options { second_stream, alignment_options: AlignmentOptions::default(), ..options };
        self.loading.start(Opening::SecondLog(LogOpening::new(path.unwrap_or(recording.path.clone()), options)));
    }

    pub(super) fn read_log_as(&mut self, choice: usize) {
        let timeline = self.state.timeline();
        let Some(choices) = timeline.playback().map(|playback| playback.choices().to_vec()) else { return };
        let Some(options) = choices.get(choice).map(|choice| choice.options.clone()) else { return };
        match (timeline.source(), &self.live) {
            (Source::Recording(recording), _) => {
                self.loading
                    .start(Opening::Log(LogOpening { choices, ..LogOpening::new(recording.path.clone(), options) }));
            }
            (Source::Live(_), Some(live)) => live.set_options(options),
            _ => {}
        }
    }

    pub(super) fn read_second_log_as(&mut self, choice: usize) {
        let Some(second_log) = self.state.timeline().playback().and_then(Playback::second_log) else { return };
        let choices = second_log.file.choices.clone();
        let Some(options) = choices.get(choice).map(|choice| choice.options.clone()) else { return };
        self.loading.start(Opening::SecondLog(LogOpening {
            choices,
            ..LogOpening::new(second_log.file.path.clone(), options)
        }));
    }

    pub(super) fn start_recording(&mut self, path: PathBuf) {
        let Some((live, playback)) = self.live.as_ref().zip(self.state.timeline().playback()) else { return };
        let (recorder, axes) = (live.recorder(), playback.named_axes());
        let start = move || Recorder::create(&path, axes).map(|created| drop(recorder.replace(Some(created))));
        self.recording_errands.run(start, |outcome, session, _, _| {
            if let Err(error) = outcome {
                session.notify_error(&error.into());
            }
        });
    }

    /// Passes the axis convention that is chosen for the live stream on to the recorder.
    pub(super) fn sync_recording_axes(&mut self) {
        if let (Some(live), Source::Live(_)) = (&mut self.live, self.state.timeline().source())
            && let Some(convention) = self.state.timeline().playback().and_then(Playback::named_axes)
            && live.note_axes(convention)
        {
            let recorder = live.recorder();
            self.recording_errands.run(move || recorder.name_axes(convention), |(), _, _, _| {});
        }
    }

    pub(super) fn stop_recording(&mut self) {
        let Some(recorder) = self.live.as_ref().map(Live::recorder) else { return };
        let stop = move || recorder.replace(None).map(|stopped| (stopped.path, stopped.row_count));
        self.recording_errands.run(stop, |stopped, session, _, _| {
            if let Some((path, row_count)) = stopped {
                session.notify(Notice::info(format_args!(
                    "Recorded {} samples to {}.",
                    grouped(row_count),
                    path.display()
                )));
            }
        });
    }
}
