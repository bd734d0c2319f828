//! What the viewer knows, and how each action changes it. There is no I/O, clock or GPU here.
//!
//! Each part of [`State`] owns its fields and its rules. This file says what can be asked of them, and `update` what an
//! [`Action`] does to them. Rotations are in OpenGL's axes, unless they are said to be in the convention's numbers.

mod action;
mod build_up;
mod camera;
mod document;
mod drag;
mod driver;
mod easing;
mod expression;
mod gimbal;
mod history;
mod inquiry;
mod keys;
mod levelling;
mod model;
mod notice;
mod operations;
mod pointer;
mod pose;
mod readings;
mod scene;
mod settings;
mod spin;
#[cfg(test)]
mod tests;
mod timeline;
mod tool;
mod transform;
mod update;

pub use action::{Action, Face, Step, Stroke};
pub use build_up::{BuildUp, BuildUpAction, Progress, Route, Turn};
pub use camera::{Camera, CameraAction, Lens, OpeningView};
pub use document::{Axes, Document};
pub use drag::{AxisLock, DragModifiers};
pub use easing::Shown;
pub use expression::{Meaning, Meanings};
pub use gimbal::{Gimbal, Ring};
use glam::{DMat3, DVec2};
pub use inquiry::{Inquiry, InquiryAction, Pairs};
pub use keys::{KeyAction, Keys, MAX_KEYS};
pub use levelling::{LevelAction, LevelStep, Levelling, Lit};
pub use model::{
    Arrival, Basis, CameraBody, ExportTurn, Identity, Importer, ModelAction, ModelAxes, ModelFile, ModelSource,
    Placement, SaveChoices, SavePlan, Subject, Unsaved, model_frame,
};
pub use notice::{Notice, Offer, Severity};
pub use operations::{Aim, Guides, Operation, Space, TurnedPoint};
pub use pointer::{DragAction, Grip, Pointer};
pub use pose::{Pose, Scheme, matrix};
pub use readings::{PasteAction, PasteTarget, Readings};
pub use scene::Scene;
pub use settings::{Control, GimbalShown, Projection, Setting, Settings, Snap, Theme, by_name};
pub use timeline::{
    Arrangement, Example, FeedAction, FeedNews, LogAction, LogFile, Playback, Plot, SecondLog, Skip, Source, Span,
    Timeline, TimelineAction, TimelineSettings, Track, unwrap_degrees,
};
pub use tool::Tool;
use trackball_viewer::rotation::{Angle, Convention, EulerAngles, Rotation};
pub use transform::{Transform, Translation};

use self::driver::Driver;
use self::easing::Easing;
use self::history::History;
use self::model::{Circumstances, Occasion, Sight};
use self::settings::Layers;
use crate::mesh::Model;
use crate::mesh::write::Target;

#[derive(Clone, Default)]
pub struct State {
    /// The pose, the reference and the keys: as they are now, and as undo can bring them back.
    history: History,
    /// The user's preferences, and the flags and the scene that lie over them.
    layers: Layers,
    camera: Camera,
    opening_view: OpeningView,
    /// The model, and the file that it came from.
    subject: Subject,
    /// What the timeline holds: keys, a log, a live stream or a lesson.
    timeline: Timeline,
    /// What moves the model now.
    driver: Driver,
    /// What a click means.
    tool: Tool,
    pointer: Pointer,
    turned_point: Option<TurnedPoint>,
    guides: Guides,
    /// The user's own pose, while it is built up turn by turn.
    build_up: Option<BuildUp>,
    /// The viewpoint that the build-up has taken in place of a straight one.
    lent_viewpoint: Option<Rotation>,
    easing: Option<Easing>,
    notice: Option<Notice>,
    /// The time of the last tick, from any start.
    now_s: f64,
}

impl State {
    pub fn with_preferences(preferred: Settings) -> Self {
        let mut state = Self { layers: Layers::new(preferred), ..Self::default() };
        state.settle();
        state
    }

    pub fn document(&self) -> &Document {
        self.history.present()
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn camera(&self) -> Camera {
        self.camera
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    pub fn tool(&self) -> &Tool {
        &self.tool
    }

    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub fn turned_point(&self) -> Option<TurnedPoint> {
        self.turned_point
    }

    pub fn guides(&self) -> Guides {
        self.guides
    }

    /// The build-up that the user has begun. A lesson's are played by the timeline.
    pub fn build_up(&self) -> Option<BuildUp> {
        self.build_up
    }

    /// How far each build-up in the picture has come: the user's own, or a lesson's one or two.
    pub fn build_ups(&self) -> Vec<Progress> {
        let in_lesson = |&route: &Route| {
            // Once the user has moved the model, it stays at the pose.
            BuildUp::paused(route, if self.is_on_timeline() { self.timeline.cursor_s() } else { route.span().end_s })
        };
        let build_ups = match (self.build_up, self.timeline.example()) {
            (Some(own), _) => vec![own],
            (None, Some(example)) => example.routes().iter().map(in_lesson).collect(),
            (None, None) => Vec::new(),
        };
        let listing = self.settings().scheme().listing;
        build_ups.into_iter().map(|build_up| build_up.progress(self.readout(), listing, self.angles())).collect()
    }

    /// The pose's one turn about its axis, complete.
    pub fn single_turn(&self) -> Progress {
        BuildUp::playing(Route::OneTurn).finished().progress(
            self.readout(),
            self.settings().scheme().listing,
            self.angles(),
        )
    }

    /// The pose and the camera that the picture has. For a moment after a jump, those lag behind the numbers.
    pub fn shown(&self) -> Shown {
        let exact = Shown { orientation: self.orientation(), angles: self.angles(), camera: self.camera };
        match self.easing {
            Some(easing) => easing.shown(exact, self.settings(), self.now_s),
            None => exact,
        }
    }

    pub fn notice(&self) -> Option<&Notice> {
        self.notice.as_ref()
    }

    /// The settings in force: the preferences, under the flags and the scene, under the lesson or the log.
    pub fn settings(&self) -> Settings {
        self.timeline.source().lay_over(self.layers.settings())
    }

    pub fn convention(&self) -> Convention {
        self.settings().scheme().convention
    }

    /// The orientation `R`.
    pub fn orientation(&self) -> Rotation {
        self.document().pose.rotation()
    }

    /// The orientation in the convention's numbers.
    pub fn readout(&self) -> Rotation {
        self.to_convention(self.orientation())
    }

    pub fn to_convention(&self, in_opengl: Rotation) -> Rotation {
        Convention::OpenGl.convert(in_opengl, self.convention())
    }

    /// The Euler angles as the panel lists them.
    pub fn angles(&self) -> [Angle; 3] {
        self.document().pose.angles(self.settings().scheme())
    }

    /// The same angles, in the order of their letters.
    pub fn euler(&self) -> EulerAngles {
        self.settings().scheme().listing.read(self.angles())
    }

    pub fn gimbal(&self) -> Gimbal {
        Gimbal::new(self.settings().scheme(), self.angles())
    }

    /// The ring that a press at this place on the ball takes hold of.
    pub fn ring_at(&self, at: DVec2) -> Option<Ring> {
        if !self.shows_gimbal() || self.drag_orbits() {
            return None;
        }
        self.gimbal().ring_at(self.lens(), at)
    }

    /// Whether the rings are in the picture. They give way to a build-up, and to a reading that is previewed.
    pub fn shows_gimbal(&self) -> bool {
        let has_other_pose = self.previewed_orientation().is_some() || !self.build_ups().is_empty();
        self.settings().shows_gimbal() && !has_other_pose && !self.is_side_by_side()
    }

    /// Whether a plain drag moves the viewpoint, because the pose is a log's, or there is more than one.
    pub fn drag_orbits(&self) -> bool {
        self.is_side_by_side() || self.timeline.playback().is_some()
    }

    /// The orientation that the reading under the pointer would give.
    pub fn previewed_orientation(&self) -> Option<Rotation> {
        let readings = self.tool.readings()?;
        let reading = readings.all().get(readings.previewed()?)?;
        let previewed = match readings.target() {
            PasteTarget::Compose(space) => self.composed_with(reading, space).ok()?,
            PasteTarget::Pose | PasteTarget::Key(_) => self.taken_from_text(reading),
        };
        Some(previewed.rotation)
    }

    /// The orientation of the ghost that shows the numbers which differ from the expected ones.
    pub fn differing_orientation(&self) -> Option<Rotation> {
        Some(self.taken_from_text(&self.tool.inquiry()?.ghost()).rotation)
    }

    /// Where the model on the screen is placed.
    pub fn placement(&self) -> Placement {
        Placement::of(self.subject.file(), self.circumstances())
    }

    /// The placement that the pose is meant for. It is another while a scene's model is not shown.
    fn intended_placement(&self) -> Placement {
        Placement::of(self.subject.intended_file(), self.circumstances())
    }

    /// The placement of the user's own work, which a log or a lesson may lie over.
    fn own_placement(&self) -> Placement {
        let engine = self.layers.settings().convention;
        let circumstances =
            Circumstances { engine, occasion: Occasion::OwnWork, camera_body: self.own_document().camera_body };
        Placement::of(self.subject.intended_file(), circumstances)
    }

    fn circumstances(&self) -> Circumstances {
        let engine = self.settings().convention;
        let occasion = match self.timeline.source() {
            Source::Lesson(_) => Occasion::Lesson,
            Source::Recording(_) | Source::Live(_) => Occasion::Log,
            Source::Keys => Occasion::OwnWork,
        };
        Circumstances { engine, occasion, camera_body: self.document().camera_body }
    }

    /// Where the nose points: its azimuth to the right of straight ahead, and its elevation above the ground.
    pub fn nose_azimuth_elevation(&self) -> (Angle, Angle) {
        let placement = self.placement();
        (placement.room_from_world * self.orientation() * placement.body_from_upright()).nose_azimuth_elevation()
    }

    /// The product `R · body_from_model`.
    pub fn world_from_model(&self) -> DMat3 {
        matrix(self.orientation()) * self.placement().body_from_model
    }

    pub fn lens(&self) -> Lens {
        self.camera.lens(self.settings().projection, self.world_from_model())
    }

    fn sight(&self) -> Option<Sight<'_>> {
        Some(Sight {
            model: self.subject.model()?,
            lens: self.lens(),
            world_from_model: self.world_from_model(),
            up: self.placement().world_up().round(),
            certainty_of_up: self.subject.file().certainty_of_up(),
        })
    }

    /// The height of the grid along the world's up, if it is shown.
    pub fn ground_height(&self) -> Option<f64> {
        if self.settings().show_grid { self.subject.ground_height() } else { None }
    }

    /// The turn that saving the model would apply.
    pub fn export_turn(&self) -> ExportTurn {
        ExportTurn::new(self.placement(), self.orientation(), self.convention())
    }

    /// How the model would be saved. One that is set up for an engine keeps that engine's up in its own format.
    pub fn save_plan(&self, model: &Model, target: Target, mut choices: SaveChoices) -> SavePlan {
        let turn = self.export_turn();
        if target.keeps_all() && self.settings().convention.is_some() {
            choices.up = choices.up.or(Some(turn.up()));
        }
        let unsaved =
            Unsaved { model, turn, frame: self.subject.file().frame(), length_unit: self.subject.length_unit() };
        SavePlan::new(unsaved, target, choices)
    }

    /// The first and the last time that the timeline has something to show at.
    pub fn span(&self) -> Option<Span> {
        self.timeline.source().span(&self.document().keys)
    }

    pub fn can_play(&self) -> bool {
        self.timeline.source().is_live() || self.span().is_some_and(|span| span.seconds() > 0.0)
    }

    pub fn is_playing(&self) -> bool {
        self.driver.is_playing()
    }

    /// Whether the pose is the one at the timeline's cursor. It stops being so when the user moves the model.
    pub fn is_on_timeline(&self) -> bool {
        self.driver.is_timeline()
    }

    /// The axis that the drag now keeps to.
    pub fn axis_lock(&self) -> Option<AxisLock> {
        match &self.driver {
            Driver::Drag(drag) => drag.modifiers().lock,
            _ => None,
        }
    }

    /// Whether the picture changes with time alone. A live stream changes it only when a sample comes.
    pub fn is_animating(&self) -> bool {
        if self.easing.is_some() || self.build_up.is_some_and(BuildUp::is_playing) {
            return true;
        }
        match self.driver {
            Driver::Spin(_) => true,
            Driver::Playing(_) => !self.timeline.source().is_live(),
            Driver::Nobody | Driver::Drag(_) | Driver::Paused => false,
        }
    }

    /// Whether the picture is in motion, so that frames should be quick before they are fine.
    pub fn is_moving(&self) -> bool {
        self.pointer.grip().is_some() || self.is_animating()
    }

    /// Whether each interpolation method, or each of a lesson's build-ups, has a viewport of its own.
    pub fn is_side_by_side(&self) -> bool {
        let is_chosen = self.timeline.settings().arrangement == Arrangement::SideBySide;
        let has_methods = is_chosen && self.is_on_timeline() && self.timeline.tracks().len() > 1;
        let has_routes = self.timeline.example().is_some_and(|example| example.routes().len() > 1);
        self.build_up.is_none() && (has_methods || has_routes)
    }

    /// The user's own keys, also while a lesson shows others in their place.
    pub fn own_keys(&self) -> &Keys {
        &self.own_document().keys
    }

    fn own_document(&self) -> &Document {
        match self.timeline.source() {
            Source::Lesson(lesson) => lesson.beneath().history.present(),
            _ => self.document(),
        }
    }

    /// The user's own work as a scene, without the lesson or the log that may lie over it.
    pub fn own_scene(&self) -> Scene {
        Scene {
            model: self.subject.intended_file().clone(),
            document: self.own_document().clone(),
            settings: self.layers.settings(),
            ..self.scene()
        }
    }

    /// What is on the screen, as a scene file holds it.
    pub fn scene(&self) -> Scene {
        let mut model = self.subject.intended_file().clone();
        // A scene holds neither the log nor the lesson that has stood the model upright.
        if model.path().is_some() && self.intended_placement().basis == Basis::Upright {
            model.axes.identity = Identity::Upright;
        }
        let mut document = self.document().clone();
        if self.timeline.playback().is_some() {
            // The keys were made for the user's own engine, and the scene has the log's.
            let mut restaged = document.clone();
            restaged.restage(self.own_placement().restaging_to(self.intended_placement()), self.settings());
            document.keys = restaged.keys;
        }
        Scene {
            model,
            document,
            settings: self.settings(),
            timeline: self.timeline.settings_for_keys().clone(),
            viewpoint: self.camera.orbit,
        }
    }
}
