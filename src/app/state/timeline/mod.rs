//! The timeline: its source (keyframes, a log, a live stream or a lesson) and its cursor. The `Driver` decides whether
//! the timeline controls the model's pose.

mod euler_path;
mod examples;
mod feed;
mod lesson;
mod playback;
mod plots;
mod second_log;
mod source;
mod tracks;
mod transport;

pub use examples::Example;
pub use feed::{FeedAction, FeedUpdate};
pub use playback::{LogAction, LogFile, Playback};
pub use plots::{PlotTask, Plots, unwrap_degrees};
pub use second_log::SecondLog;
pub use source::Source;
use trackball_io::files;
use trackball_log::{Part, Quantity};
pub use tracks::{Track, TrackPoint};
pub use transport::{Arrangement, Playhead, Plot, Skip, Span, TimelineSettings};

use self::feed::Feed;
use self::lesson::Lesson;
use self::source::Recording;
use self::tracks::{TrackInputs, Tracks};
use self::transport::Transport;
use super::{Keys, Placement, Pose, Scheme, Setting, Settings};

#[derive(Clone, Debug, PartialEq)]
pub enum TimelineAction {
    Show,
    /// Hides the timeline bar, without closing the timeline's source.
    Hide,
    SetSettings(TimelineSettings),
    TogglePlay,
    /// Plays from the start.
    Replay,
    Seek(f64),
    Select(usize),
    Skip(Skip),
}

#[derive(Clone, Default)]
pub struct Timeline {
    source: Source,
    /// The cursor and playback settings for the user's keyframes. They are kept while another source is open.
    keys_transport: Transport,
    /// A live stream that another source has replaced. A stream cannot be reopened, so it keeps receiving samples here.
    feed_aside: Option<Box<Feed>>,
    tracks: Tracks,
    key_set: u64,
}

impl Timeline {
    /// Creates a lesson's timeline. It copies the cursor and playback settings of the user's keyframes, because a
    /// lesson with no keyframes of its own uses the user's.
    pub(super) fn for_lesson(example: Example, users: &Self) -> Self {
        let source = Source::Lesson(Box::new(Lesson::new(example)));
        Self { source, keys_transport: users.keys_transport.clone(), ..Self::default() }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn playback(&self) -> Option<&Playback> {
        self.source.playback()
    }

    pub fn example(&self) -> Option<Example> {
        match &self.source {
            Source::Lesson(lesson) => Some(lesson.example()),
            _ => None,
        }
    }

    /// Whether the timeline's source is a set of keyframes, either the user's or a lesson's.
    pub fn shows_keys(&self) -> bool {
        match &self.source {
            Source::Keys => true,
            Source::Lesson(lesson) => lesson.example().has_keys(),
            Source::Recording(_) | Source::Live(_) => false,
        }
    }

    pub fn has_feed_aside(&self) -> bool {
        self.feed_aside.is_some()
    }

    /// Returns a counter that increases whenever a scene or a lesson replaces all of the user's keyframes.
    pub fn key_set(&self) -> u64 {
        self.key_set
    }

    /// Whether the timeline bar is visible below the viewport.
    pub fn is_shown(&self) -> bool {
        self.transport().is_shown
    }

    /// Whether the timeline's plot is open and has data to draw.
    pub fn shows_plot(&self) -> bool {
        self.is_shown() && self.settings().show_plot && (self.playback().is_some() || self.shows_keys())
    }

    pub fn cursor_s(&self) -> f64 {
        self.transport().cursor_s
    }

    pub fn selected_key(&self) -> Option<usize> {
        self.transport().selected_key
    }

    pub fn settings(&self) -> &TimelineSettings {
        &self.transport().settings
    }

    /// Returns the playback settings for the document's keyframes, even while another source is open.
    pub fn settings_for_keys(&self) -> &TimelineSettings {
        if self.shows_keys() { self.settings() } else { &self.keys_transport.settings }
    }

    /// Returns the interpolated paths through the keyframes. The first track drives the model. There are no tracks for
    /// a log, or while the user's keyframes are hidden.
    pub fn tracks(&self) -> &[Track] {
        self.tracks.all()
    }

    pub fn plotted_quantity(&self) -> Quantity {
        let has_second_log = self.playback().is_some_and(|playback| playback.second_log().is_some());
        match self.settings().plot {
            Plot::Error if has_second_log => Quantity::Error,
            Plot::ErrorByAxis if has_second_log => Quantity::ErrorByAxis,
            Plot::Speed | Plot::Error | Plot::ErrorByAxis => Quantity::AngularVelocity,
            Plot::Angles if self.settings().unwrap => Quantity::UnwrappedAngles,
            Plot::Angles => Quantity::Angles,
            Plot::Quaternion => Quantity::Quaternion,
        }
    }

    fn transport(&self) -> &Transport {
        self.source.source_settings().map_or(&self.keys_transport, |source_settings| &source_settings.transport)
    }

    fn transport_mut(&mut self) -> &mut Transport {
        self.source
            .source_settings_mut()
            .map_or(&mut self.keys_transport, |source_settings| &mut source_settings.transport)
    }
}

/// Playback and the cursor.
impl Timeline {
    pub(super) fn show(&mut self) {
        self.transport_mut().is_shown = true;
    }

    pub(super) fn hide(&mut self) {
        self.transport_mut().is_shown = false;
    }

    pub(super) fn set_settings(&mut self, settings: TimelineSettings) {
        self.transport_mut().settings = settings.sanitised();
    }

    pub(super) fn select(&mut self, key: Option<usize>) {
        self.transport_mut().selected_key = key;
    }

    /// Moves the cursor. For a log it is clamped to the log's duration. For keyframes it can go anywhere, so that a new
    /// keyframe can be added there.
    pub(super) fn seek(&mut self, time_s: f64) {
        if matches!(self.source, Source::Keys) {
            self.show();
        }
        let log_span = self.playback().and_then(Playback::span);
        self.transport_mut().cursor_s = log_span.map_or(time_s, |span| span.clamp(time_s));
    }

    pub(super) fn seek_end(&mut self) {
        if let Some(span) = self.playback().and_then(Playback::span) {
            self.seek(span.end_s);
        }
    }

    /// Moves the cursor to where playback should start: the newest sample of a live stream, or else the start of `span`
    /// if the cursor is outside it or at its end.
    pub(super) fn cue(&mut self, span: Option<Span>) {
        if self.source.is_live() {
            self.seek_end();
        } else if let Some(span) = span {
            let is_midway = (span.start_s..span.end_s).contains(&self.cursor_s());
            self.seek(if is_midway { self.cursor_s() } else { span.start_s });
        }
    }

    /// Advances the cursor. Returns `None` once playback has ended.
    pub(super) fn advance(&mut self, playhead: Playhead, span: Option<Span>, elapsed_s: f64) -> Option<Playhead> {
        if self.source.is_live() { Some(playhead) } else { self.transport_mut().advance(playhead, span?, elapsed_s) }
    }

    /// Returns the source's pose at the cursor, if it has one. For a lesson that animates Euler angles directly, the
    /// quaternion's sign is chosen to be closest to that of `present`, the current pose.
    pub(super) fn pose_at_cursor(&self, present: Pose, settings: Settings) -> Option<Pose> {
        let time_s = self.cursor_s();
        if let Some(angles) = self.example().and_then(|example| example.scripted_angles(time_s)) {
            return Some(present.with_angles(angles, settings));
        }
        if let Some(playback) = self.playback() {
            return playback.orientation_at(time_s).map(Pose::Quaternion);
        }
        let track = self.tracks().first()?;
        let orientation = track.orientation_at(time_s)?;
        Some(match track.held_angles_at(time_s) {
            Some(held) => Pose::holding(Some(held), orientation, settings),
            None => Pose::Quaternion(orientation),
        })
    }

    /// Updates the cached tracks and the selected keyframe.
    pub(super) fn refresh(&mut self, keys: &Keys, scheme: Scheme, placement: Placement) {
        let example = self.example();
        let has_tracks = self.shows_keys() && (self.is_shown() || example.is_some());
        let methods = &self.settings().methods;
        let inputs = has_tracks.then(|| TrackInputs {
            keys: keys.clone(),
            methods: methods.clone(),
            scheme,
            placement,
            example,
        });
        self.tracks.refresh(inputs);
        self.transport_mut().selected_key.take_if(|index| *index >= keys.len());
    }

    /// Returns the work that would bring a log's plot up to date, if it is shown and needs any.
    pub(super) fn plot_task(&self, scheme: Scheme) -> Option<PlotTask> {
        if self.shows_plot() { self.playback()?.plot_task(self.plotted_quantity(), scheme) } else { None }
    }

    /// Keeps the old curves on the screen while new ones are computed, unless they are of another quantity.
    pub(super) fn await_plots(&mut self) {
        let quantity = self.plotted_quantity();
        if let Some(playback) = self.source.playback_mut() {
            playback.plots.keep_only(quantity);
        }
    }

    pub(super) fn take_plots(&mut self, plots: Plots) {
        if let Some(playback) = self.source.playback_mut() {
            playback.plots = plots;
        }
    }

    /// Stops the open log or lesson from overriding the field that `setting` belongs to.
    pub(super) fn uncover(&mut self, setting: Setting) {
        if let Some(source_settings) = self.source.source_settings_mut() {
            source_settings.layer.uncover(setting);
        }
    }

    pub(super) fn zoom_to(&mut self, span: Span) {
        if let Some(playback) = self.source.playback_mut() {
            playback.zoom_to(span);
        }
    }

    /// Makes the controls show the parts to fit at once, although the fit may take a while.
    pub(super) fn want_alignment(&mut self, parts: Vec<Part>) {
        if let Some(playback) = self.source.playback_mut() {
            playback.want_alignment(parts);
        }
    }

    pub(super) fn plot_error(&mut self) {
        if let Some(playback) = self.source.playback_mut() {
            let settings = &mut playback.source_settings.transport.settings;
            (settings.show_plot, settings.plot) = (true, Plot::Error);
        }
    }

    pub(super) fn take_edited(&mut self, edited: Playback) {
        if let Some(playback) = self.source.playback_mut() {
            playback.replace_with(edited);
        }
    }

    /// Passes new data to the live stream, whether that is on the timeline or in the background.
    pub(super) fn receive(&mut self, news: FeedUpdate) {
        if let Source::Live(feed) = &mut self.source {
            feed.receive(news);
        } else if let Some(feed) = &mut self.feed_aside {
            feed.receive(news);
        }
    }
}

/// Changing the source.
impl Timeline {
    fn take_source(&mut self) -> Source {
        std::mem::take(&mut self.source)
    }

    fn put_source(&mut self, source: Source) {
        let replaced = std::mem::replace(&mut self.source, source);
        self.set_aside_if_live(replaced);
    }

    fn set_aside_if_live(&mut self, source: Source) {
        if let Source::Live(feed) = source {
            self.feed_aside = Some(feed);
        }
    }

    /// Closes the source and returns to the user's keyframes, as they were last shown. If the source is already the
    /// keyframes, hides the timeline bar.
    pub(super) fn close(&mut self) {
        match self.source {
            Source::Keys => self.hide(),
            _ => self.put_source(Source::Keys),
        }
    }

    /// Switches to the keyframes of a scene that is being opened, with the scene's playback settings.
    pub(super) fn open_keys(&mut self, keys: &Keys, settings: TimelineSettings) {
        self.put_source(Source::Keys);
        self.key_set += 1;
        self.keys_transport = Transport {
            is_shown: !keys.is_empty(),
            settings: settings.sanitised(),
            cursor_s: keys.span().unwrap_or_default().start_s,
            selected_key: None,
        };
    }

    /// If the file is the open one in another interpretation, returns the second log to go on comparing it with.
    pub(super) fn open_log(&mut self, file: LogFile, pending_edits: &[(LogAction, f64)]) -> Option<LogFile> {
        let mut second = None;
        let LogFile { path, options, log, choices } = file;
        let mut playback = Playback::new(files::name_of(&path), log);
        playback.note_mount(options.mount);
        let chosen = choices.iter().position(|choice| choice.options == options);
        playback.offer_readings(choices, chosen);
        match self.take_source() {
            Source::Recording(earlier) if earlier.path == path && !earlier.playback.choices().is_empty() => {
                second = earlier.playback.second_log_after(pending_edits).cloned();
                playback.take_view_of(&earlier.playback);
            }
            other => self.set_aside_if_live(other),
        }
        self.source = Source::Recording(Box::new(Recording { path, options, playback }));
        second
    }

    pub(super) fn open_feed(&mut self) {
        self.put_source(Source::Keys);
        self.source = Source::Live(self.feed_aside.take().unwrap_or_else(|| Box::new(Feed::new())));
        self.show();
    }

    /// Switches to keyframes that the user has copied from a lesson, and copies the lesson's cursor and playback
    /// settings.
    pub(super) fn adopt_keys_of(&mut self, lesson: &Self) {
        self.put_source(Source::Keys);
        if lesson.shows_keys() {
            self.keys_transport = lesson.transport().clone();
            self.key_set += 1;
        }
    }
}
