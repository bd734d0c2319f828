//! The actions that play what the timeline holds, or put another source in its place.

use crate::state::driver::Driver;
use crate::state::timeline::{Beneath, Lesson, Playhead};
use crate::state::{
    Camera, Example, FeedAction, History, KeyAction, LogAction, Notice, Skip, Source, State, TimelineAction, Tool,
};

impl State {
    pub(super) fn use_timeline(&mut self, action: TimelineAction) {
        match action {
            TimelineAction::Show => self.timeline.show(),
            TimelineAction::Hide => {
                self.timeline.hide();
                // A log, a stream and a lesson play on unseen. Hidden keys have no tracks to play.
                if matches!(self.timeline.source(), Source::Keys) && self.driver.is_timeline() {
                    self.driver = Driver::Nobody;
                }
            }
            TimelineAction::SetSettings(settings) => self.timeline.set_settings(settings),
            TimelineAction::TogglePlay if self.driver.is_playing() => self.driver = Driver::Paused,
            TimelineAction::TogglePlay => self.play(),
            TimelineAction::Replay => {
                if let Some(span) = self.span() {
                    self.seek(span.start_s);
                    self.play();
                }
            }
            TimelineAction::Seek(time_s) => self.seek(time_s),
            TimelineAction::Select(index) => self.select_key(index),
            TimelineAction::Skip(direction) => {
                let cursor_s = self.timeline.cursor_s();
                if let Some(playback) = self.timeline.playback() {
                    self.seek(playback.time_after_skip(cursor_s, direction));
                } else if let Some(example) = self.timeline.example().filter(|example| !example.has_keys()) {
                    self.skip_in_script(&example.stops_s(), direction);
                } else if let Some(index) = self.document().keys.index_after_skip(cursor_s, direction) {
                    self.select_key(index);
                }
            }
        }
    }

    /// A step forward plays the script's next part, since the motion is what it teaches.
    fn skip_in_script(&mut self, stops_s: &[f64], skip: Skip) {
        let Some(index) = skip.nearest(stops_s, |&stop_s| stop_s, self.timeline.cursor_s()) else { return };
        self.end_build_up();
        match skip {
            Skip::Back => self.seek(stops_s[index]),
            Skip::Forward => self.driver = Driver::Playing(Playhead::until(stops_s[index])),
        }
    }

    fn play(&mut self) {
        if self.can_play() {
            self.end_build_up();
            self.timeline.cue(self.span());
            self.driver = Driver::Playing(Playhead::default());
            self.tool.stop_levelling();
        }
    }

    fn seek(&mut self, time_s: f64) {
        self.timeline.seek(time_s);
        self.driver = Driver::Paused;
        self.finish_build_up();
    }

    fn select_key(&mut self, index: usize) {
        if self.timeline.shows_keys()
            && let Some(key) = self.document().keys.get(index)
        {
            self.seek(key.time);
            self.timeline.select(Some(index));
        }
    }

    pub(super) fn edit_keys(&mut self, action: KeyAction) {
        if self.timeline.playback().is_some() {
            self.notice = Some(Notice::info("The timeline holds a log. Close that to edit keyframes."));
            return;
        }
        if self.timeline.has_recording_beneath() {
            self.notice = Some(Notice::info("A log is open beneath the lesson. Close both to edit keyframes."));
            return;
        }
        self.tool.stop_levelling();
        let was_in_gesture = self.history.is_in_gesture();
        self.adopt_lesson();
        self.history.begin_gesture();

        let attitude = self.document().attitude();
        self.timeline.show();
        match self.history.present_mut().keys.edit(action, attitude, self.timeline.cursor_s()) {
            Ok(Some(index)) => self.select_key(index),
            Ok(None) => {
                self.timeline.select(None);
                self.driver = Driver::Nobody;
            }
            Err(refusal) => self.notice = Some(Notice::error(refusal)),
        }
        self.settle();
        if !was_in_gesture {
            self.history.end_gesture();
        }
    }

    pub(super) fn use_log(&mut self, action: LogAction) {
        match action {
            LogAction::Open(file) => {
                self.clear_the_way();
                self.timeline.open_log(*file);
                self.driver = Driver::Paused;
                self.play();
            }
            LogAction::Compare(file) => self.timeline.compare(*file),
            LogAction::Align(parts) => self.timeline.edit_playback(|playback, _| playback.align(parts)),
            LogAction::SetMount(mount) => self.timeline.edit_playback(|playback, _| playback.set_mount(mount)),
            LogAction::Zero => {
                if self.timeline.playback().is_some() && !self.driver.is_timeline() {
                    self.driver = Driver::Paused;
                }
                self.timeline.edit_playback(|playback, cursor_s| playback.zero_at(cursor_s));
            }
            LogAction::ZoomTo(span) => self.timeline.edit_playback(|playback, _| playback.zoom_to(span)),
            LogAction::Unzero => self.timeline.edit_playback(|playback, _| playback.unzero()),
            LogAction::StopComparing => self.timeline.edit_playback(|playback, _| playback.stop_comparing()),
            LogAction::KeepReading => self.timeline.edit_playback(|playback, _| playback.keep_reading()),
            LogAction::SwitchMount => self.timeline.edit_playback(|playback, _| playback.switch_mount()),
            LogAction::SetSecondConvention(convention) => {
                self.timeline.edit_playback(|playback, _| playback.set_second_convention(convention));
            }
            LogAction::SetConvention(convention) => {
                self.timeline.edit_playback(|playback, _| playback.set_convention(convention));
            }
        }
    }

    pub(super) fn use_feed(&mut self, action: FeedAction) {
        match action {
            FeedAction::Follow => {
                self.clear_the_way();
                self.timeline.open_feed();
                self.play();
            }
            FeedAction::Receive(news) => {
                let was_following = self.driver.is_playing() && self.timeline.source().is_live();
                self.timeline.receive(*news);
                if was_following {
                    self.timeline.seek_end();
                    if !self.timeline.source().is_live() {
                        self.driver = Driver::Paused;
                    }
                }
            }
        }
    }

    /// A lesson gets a document, a history and a camera of its own. The user's wait beneath it.
    pub(super) fn open_lesson(&mut self, example: Example) {
        self.clear_the_way();
        self.notice = None;
        let history = History::new(example.document(self.document()));
        let beneath = Beneath {
            source: self.timeline.take_source(),
            history: std::mem::replace(&mut self.history, history),
            camera: std::mem::replace(&mut self.camera, Camera::from_viewpoint(example.viewpoint())),
            turned_point: self.turned_point.take(),
        };
        self.timeline.put_source(Source::Lesson(Box::new(Lesson::new(example, beneath))));
        self.play();
    }

    /// Editing a lesson's keys makes them the user's, and ends the lesson. The edit that follows is one step for undo,
    /// which leads back to the keys that the user had.
    fn adopt_lesson(&mut self) {
        let Some(beneath) = self.timeline.adopt_lesson() else { return };
        let adopted = self.document().clone();
        self.turned_point = beneath.turned_point;
        self.history = beneath.history;
        self.history.begin_gesture();
        *self.history.present_mut() = adopted;
        self.driver = Driver::Nobody;
    }

    /// Closing a lesson brings back what it lay over. Closing a log or a stream brings back the keys.
    pub(super) fn close_source(&mut self) {
        let was_lesson = self.timeline.example().is_some();
        self.clear_the_way();
        if !was_lesson {
            self.timeline.close();
        } else if self.timeline.source().is_live() {
            self.play();
        }
    }

    /// Ends whatever depends on the present source: a press, the driver, the tool, a build-up and a lesson.
    pub(super) fn clear_the_way(&mut self) {
        self.let_go();
        self.history.end_gesture();
        self.driver = Driver::Nobody;
        self.tool = Tool::None;
        self.end_build_up();
        if let Some(lesson) = self.timeline.take_lesson() {
            let Beneath { source, history, camera, turned_point } = lesson.into_beneath();
            self.timeline.put_source(source);
            self.history = history;
            self.camera = camera;
            self.turned_point = turned_point;
        }
    }
}
