//! A workspace: a document with its undo history, a camera and a timeline.

use trackball_rotation::Rotation;

use super::driver::Driver;
use super::timeline::Playhead;
use super::{
    Arrangement, BuildUp, BuildUpAction, Camera, Document, Example, History, Skip, Source, Span, Sweep, Timeline,
    TimelineAction, TurnedPoint,
};

/// A document with its undo history, camera and timeline. A lesson gets a separate workspace, so that the user's is
/// unchanged when the lesson is closed.
#[derive(Clone, Default)]
pub struct Workspace {
    /// The document, with its undo and redo steps.
    pub history: History,
    pub camera: Camera,
    pub timeline: Timeline,
    pub turned_point: Option<TurnedPoint>,
    /// What currently controls the model's pose: a drag, a spin, the timeline or nothing.
    pub(super) driver: Driver,
    /// The build-up (an animation from the identity to the pose) that the user has started. A lesson's build-ups are
    /// played by its timeline instead.
    pub build_up: Option<BuildUp>,
    /// The viewpoint that the build-up animation chose, if it moved the camera away from the straight-on view.
    pub(super) build_up_viewpoint: Option<Rotation>,
}

impl Workspace {
    pub(super) fn for_lesson(example: Example, work: &Self) -> Self {
        Self {
            history: History::new(example.document(work.document())),
            camera: Camera::from_viewpoint(example.viewpoint()),
            timeline: Timeline::for_lesson(example, &work.timeline),
            ..Self::default()
        }
    }

    pub fn document(&self) -> &Document {
        self.history.present()
    }

    /// Copies a lesson's document and camera into this workspace. This begins a gesture, so that the copy and the edit
    /// that follows it form a single undo step.
    pub(super) fn adopt(&mut self, lesson: Self) {
        self.timeline.adopt_keys_of(&lesson.timeline);
        self.camera = lesson.camera;
        self.history.begin_gesture();
        *self.history.present_mut() = lesson.document().clone();
    }

    /// Returns the time range that the timeline's source covers, or `None` if it is empty.
    pub fn span(&self) -> Option<Span> {
        self.timeline.source().span(&self.document().keys)
    }

    pub fn can_play(&self) -> bool {
        self.timeline.source().is_live() || self.span().is_some_and(|span| span.seconds() > 0.0)
    }

    pub fn is_playing(&self) -> bool {
        self.driver.is_playing()
    }

    /// Whether the pose follows the timeline's cursor. This becomes false when the user moves the model.
    pub fn is_on_timeline(&self) -> bool {
        self.driver.is_timeline()
    }

    /// Returns what the current drag has done, if it is constrained to an axis.
    pub fn sweep(&self) -> Option<Sweep<'_>> {
        match &self.driver {
            Driver::Drag(drag) => drag.sweep(),
            _ => None,
        }
    }

    /// Whether each interpolation method, or each of a lesson's build-ups, has a viewport of its own.
    pub fn is_side_by_side(&self) -> bool {
        let is_chosen = self.timeline.settings().arrangement == Arrangement::SideBySide;
        let has_methods = is_chosen && self.is_on_timeline() && self.timeline.tracks().len() > 1;
        let has_routes = self.timeline.example().is_some_and(|example| example.routes().len() > 1);
        self.build_up.is_none() && (has_methods || has_routes)
    }

    /// Whether a plain drag orbits the camera instead of rotating the model. It does while a log is open, and while
    /// several poses are shown side by side.
    pub fn drag_orbits(&self) -> bool {
        self.is_side_by_side() || self.timeline.playback().is_some()
    }

    pub(super) fn use_timeline(&mut self, action: TimelineAction) {
        match action {
            TimelineAction::Show => self.timeline.show(),
            TimelineAction::Hide => {
                self.timeline.hide();
                // A log, a stream or a lesson keeps playing while the bar is hidden. Hidden keyframes have no tracks,
                // so they stop.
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

    /// Steps through a lesson that has no keyframes. A step back jumps, but a step forward plays the next stage,
    /// because the motion is what the lesson teaches.
    fn skip_in_script(&mut self, stops_s: &[f64], skip: Skip) {
        let Some(index) = skip.nearest(stops_s, |&stop_s| stop_s, self.timeline.cursor_s()) else { return };
        self.end_build_up();
        match skip {
            Skip::Back => self.seek(stops_s[index]),
            Skip::Forward => self.driver = Driver::Playing(Playhead::until(stops_s[index])),
        }
    }

    pub(super) fn play(&mut self) {
        if self.can_play() {
            self.end_build_up();
            let span = self.span();
            self.timeline.cue(span);
            self.driver = Driver::Playing(Playhead::default());
        }
    }

    fn seek(&mut self, time_s: f64) {
        self.timeline.seek(time_s);
        self.driver = Driver::Paused;
        self.finish_build_up();
    }

    pub(super) fn select_key(&mut self, index: usize) {
        if self.timeline.shows_keys()
            && let Some(key) = self.document().keys.get(index)
        {
            self.seek(key.time);
            self.timeline.select(Some(index));
        }
    }

    pub(super) fn use_build_up(&mut self, action: BuildUpAction) {
        match (action, &mut self.build_up) {
            (BuildUpAction::Begin(route), _) => self.build_up = Some(BuildUp::playing(route)),
            (BuildUpAction::End, _) => self.end_build_up(),
            (_, None) => {}
            (BuildUpAction::TogglePlay, Some(build_up)) => build_up.toggle_play(),
            (BuildUpAction::Skip(skip), Some(build_up)) => build_up.skip(skip),
            (BuildUpAction::PlayTurn(index), Some(build_up)) => build_up.play_turn(index),
            (BuildUpAction::Seek(time_s), Some(build_up)) => *build_up = BuildUp::paused(build_up.route, time_s),
        }
        if self.build_up.is_some() {
            // Pause playback and stop any spin, because the build-up's target pose must not change.
            match self.driver {
                Driver::Playing(_) => self.driver = Driver::Paused,
                Driver::Spin(_) => self.driver = Driver::Nobody,
                Driver::Nobody | Driver::Drag(_) | Driver::Paused => {}
            }
        }
    }

    /// Ends the build-up animation. If it moved the camera, and the user has not moved it since, restores the
    /// straight-on view.
    pub(super) fn end_build_up(&mut self) {
        self.build_up = None;
        if self.build_up_viewpoint.take() == Some(self.camera.orbit) {
            self.camera.orbit = Rotation::IDENTITY;
        }
    }

    /// Skips the build-up animation to its end, so that the user sees the model follow their edit.
    pub(super) fn finish_build_up(&mut self) {
        self.build_up = self.build_up.map(BuildUp::finished);
    }

    /// Called when another model is opened. Stops a drag or a spin, and detaches the pose from paused keyframes. A log,
    /// a stream, a lesson or playing keyframes continue to control the pose.
    pub(super) fn stop_unless_timeline_runs(&mut self) {
        let goes_on = match self.timeline.source() {
            Source::Keys => self.driver.is_playing(),
            Source::Recording(_) | Source::Live(_) | Source::Lesson(_) => self.driver.is_timeline(),
        };
        if !goes_on {
            self.driver = Driver::Nobody;
        }
    }
}
