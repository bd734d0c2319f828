//! The actions that play what the timeline holds, or put another source, model or scene in its place.

use std::sync::Arc;

use trackball_viewer::rotation::Rotation;

use crate::mesh::Model;
use crate::state::driver::Driver;
use crate::state::model::NamedBy;
use crate::state::timeline::{Beneath, Lesson, Playhead};
use crate::state::{
    Arrival, Axes, Camera, Document, Example, ExportTurn, FeedAction, History, KeyAction, LogAction, Notice,
    OpeningView, Placement, Pose, Scene, Settings, Skip, Source, State, TimelineAction, Tool,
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

        let orientation = self.orientation();
        self.timeline.show();
        match self.history.present_mut().keys.edit(action, orientation, self.timeline.cursor_s()) {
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
                self.timeline.open_log(*file, self.layers.settings().scheme().convention);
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
                self.timeline.open_feed(self.layers.settings().scheme().convention);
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
            let before = self.intended_placement();
            self.timeline.close();
            self.keep_picture_from(before);
        } else if self.timeline.source().is_live() {
            self.play();
        }
    }

    /// Ends whatever depends on the present source: a press, the driver, the tool, a build-up and a lesson.
    fn clear_the_way(&mut self) {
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

    pub(super) fn restore(&mut self, scene: Scene) {
        self.clear_the_way();
        self.timeline.open_keys(&scene.document.keys, scene.timeline);
        self.camera = Camera::from_viewpoint(scene.viewpoint);
        let settings = scene.settings.each().into_iter().filter(|setting| !setting.suits_the_room());
        self.keeping_the_numbers(|state| {
            state.subject.wait_for(scene.model, NamedBy::Scene);
            state.override_settings(settings);
        });
        self.edit(|state| *state.history.present_mut() = scene.document);
    }

    pub(super) fn show_model(&mut self, model: Arc<Model>, arrival: Arrival) {
        self.tool.stop_levelling();
        let was_file = self.subject.path().is_some();
        self.keeping_the_numbers(|state| state.subject.show(model, &arrival));
        match arrival {
            Arrival::Opened(file) => {
                self.camera.fit();
                if let Some(beneath) = self.timeline.beneath_mut() {
                    beneath.camera.fit();
                }
                if file.path().is_some() {
                    self.start_at_identity();
                }
                if self.opening_view == OpeningView::ThreeQuarters && (was_file || file.path().is_some()) {
                    self.take_opening_view();
                }
            }
            Arrival::Turned(turn) => self.take_out_turn(turn),
            Arrival::Awaited | Arrival::Found(_) | Arrival::Placeholder | Arrival::Changed => {}
        }
    }

    /// A file is seen from three-quarters, and a built-in model straight on. A lesson keeps its own viewpoint.
    fn take_opening_view(&mut self) {
        let is_file = self.subject.path().is_some();
        let view = |placement: Placement| if is_file { placement.three_quarter_view() } else { Rotation::IDENTITY };
        let [shown_view, own_view] = [self.placement(), self.own_placement()].map(view);
        match self.timeline.beneath_mut() {
            Some(beneath) => beneath.camera.look_from(own_view),
            None => self.camera.look_from(shown_view),
        }
    }

    /// The file now holds this turn, so the pose and the reference must lose it, or it would show twice.
    ///
    /// Keys and logs keep their numbers, which are the reason for straightening a model. So the timeline lets go of it.
    fn take_out_turn(&mut self, turn: ExportTurn) {
        let take_out = |history: &mut History, placement: Placement, settings: Settings| {
            history.change_every_step(|document: &mut Document| {
                document.pose = Pose::of(turn.take_out_of(document.pose.rotation(), placement), settings);
                document.reference = document.reference.map(|reference| turn.take_out_of(reference, placement));
            });
        };
        let [placement, own_placement] = [self.placement(), self.own_placement()];
        let [settings, own_settings] = [self.settings(), self.layers.settings()];
        take_out(&mut self.history, placement, settings);
        if let Some(beneath) = self.timeline.beneath_mut() {
            take_out(&mut beneath.history, own_placement, own_settings);
        }
        if let Some(frame) = turn.frame_after() {
            self.subject.name_frame(frame);
        }
        if let Some(unit) = turn.unit_after() {
            self.subject.edit_axes(|axes| axes.length_unit = Some(unit));
        }
        self.driver = Driver::Nobody;
    }

    fn start_at_identity(&mut self) {
        self.let_go();
        self.stop_unless_timeline_runs();
        if !self.driver.is_timeline() {
            self.edit(|state| state.start_afresh(state.placement().unturned));
        }
        let own_settings = self.layers.settings();
        let unturned = self.own_placement().unturned;
        if let Some(beneath) = self.timeline.beneath_mut() {
            let before = beneath.history.present().clone();
            beneath.history.present_mut().set_transform(unturned.into(), own_settings);
            beneath.history.present_mut().axes = Axes::Settled;
            beneath.history.record(before);
        }
    }

    /// A log, a lesson or keys that play go on with another model. Anything else lets go of it.
    fn stop_unless_timeline_runs(&mut self) {
        let goes_on = match self.timeline.source() {
            Source::Keys => self.driver.is_playing(),
            Source::Recording(_) | Source::Live(_) | Source::Lesson(_) => self.driver.is_timeline(),
        };
        if !goes_on {
            self.driver = Driver::Nobody;
        }
    }
}
