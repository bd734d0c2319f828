//! The viewer's state, and how each action changes it. This module uses no I/O, clock or GPU, and leaves
//! large computations to `tasks`.
//!
//! Each part of [`State`] owns its fields and its rules. This file has the queries, and `update` applies each
//! [`Action`]. `model/placement.rs` defines two terms used throughout: the *attitude* is the stored rotation, which is
//! independent of any engine, and the *orientation* is the rotation that is drawn.

mod action;
mod build_up;
mod camera;
mod column_picker;
mod document;
mod drag;
mod driver;
mod easing;
mod gimbal;
mod gizmo;
mod held_angles;
mod history;
mod inquiry;
mod keys;
mod levelling;
mod model;
mod notice;
mod operations;
mod pointer;
mod pose;
mod pose_numbers;
mod readings;
mod ring;
mod scene;
mod selection;
mod settings;
mod spin;
mod tasks;
#[cfg(test)]
mod tests;
mod timeline;
mod tool;
mod transform;
mod update;
mod workspace;

use std::sync::Arc;

pub use action::{Action, Face, LookAtAction, Step, Stroke};
pub use build_up::{BuildUp, BuildUpAction, Progress, Route, Turn};
pub use camera::{Camera, CameraAction, OpeningView, ViewProjection};
pub use column_picker::{ColumnAction, ColumnPicker};
pub use document::{Axes, Document};
pub use drag::{AngleKey, DragKey, DragModifiers, FINE_FACTOR, Sweep};
pub use easing::Shown;
pub use gimbal::Gimbal;
pub use gizmo::Gizmo;
use glam::{DAffine3, DMat3, DVec2};
pub use held_angles::HeldAngles;
pub use inquiry::{Inquiry, InquiryAction, Pairs};
pub use keys::{KeyAction, KeyPose, Keyframe, Keys, MAX_KEYS};
pub use levelling::{LevelAction, LevelStep, Levelling, Lit};
pub use model::{
    Arrival, Basis, CameraBody, ExportOptions, ExportPlan, ExportSource, Exported, Identity, Importer, LoadedModel,
    ModelAction, ModelAxes, ModelFile, ModelSource, NamedAxes, PendingNumbers, PivotFit, Placement, PlacementInputs,
    UrdfVisual, VisualError, model_frame, opengl_from, plan_export,
};
pub use notice::{Notice, Offer, Severity};
pub use operations::{Aim, Guides, Operation, Space, TurnedPoint};
pub use pointer::{DragAction, Grip, Pointer};
pub use pose::{Pose, Scheme, matrix};
pub use pose_numbers::{Meaning, Meanings, PoseNumbers};
pub use readings::{NumberPicker, PasteAction, PasteTarget, Readings};
pub use ring::{Constraint, Ring, RingHit};
pub use scene::Scene;
pub use selection::{Click, Selection};
pub use settings::{Control, GimbalShown, Pivot, Projection, Setting, Settings, Snap, Theme, by_name};
pub use tasks::{Outcome, Scheduling, Task, TaskAction};
pub use timeline::{
    Arrangement, Example, FeedAction, FeedUpdate, LogAction, LogFile, Playback, Plot, SecondLog, Skip, Source, Span,
    Timeline, TimelineAction, TimelineSettings, Track, TrackPoint, unwrap_degrees,
};
pub use tool::Tool;
use trackball_mesh::Model;
use trackball_mesh::write::Target;
use trackball_rotation::{Angle, Convention, EulerAngles, Rotation};
pub use transform::{Transform, Translation};
pub use workspace::Workspace;

use self::driver::Driver;
use self::easing::Easing;
use self::history::History;
use self::model::{PickingView, Purpose};
use self::settings::Layers;
use self::tasks::Tasks;

#[derive(Clone, Default)]
pub struct State {
    /// The user's own document, camera and timeline.
    work: Workspace,
    /// The open lesson's document, camera and timeline. While a lesson is open, it is shown and edited instead of
    /// `work`.
    lesson: Option<Box<Workspace>>,
    /// The user's preferences, and the settings from command-line flags or a scene that override them.
    layers: Layers,
    opening_view: OpeningView,
    /// The model, and the file that it came from.
    loaded_model: LoadedModel,
    /// The active tool, which decides what a click does.
    tool: Tool,
    pointer: Pointer,
    guides: Guides,
    tasks: Tasks,
    easing: Option<Easing>,
    notice: Option<Notice>,
    /// The time of the last tick, in seconds from an arbitrary origin.
    now_s: f64,
}

impl State {
    pub fn with_preferences(preferred: Settings) -> Self {
        let mut state = Self { layers: Layers::new(preferred), ..Self::default() };
        state.settle();
        state
    }

    /// Returns the active workspace: the lesson's if a lesson is open, and otherwise the user's.
    pub fn workspace(&self) -> &Workspace {
        self.lesson.as_deref().unwrap_or(&self.work)
    }

    fn workspace_mut(&mut self) -> &mut Workspace {
        self.lesson.as_deref_mut().unwrap_or(&mut self.work)
    }

    fn workspaces_mut(&mut self) -> impl Iterator<Item = &mut Workspace> {
        [&mut self.work].into_iter().chain(self.lesson.as_deref_mut())
    }

    pub fn document(&self) -> &Document {
        self.workspace().history.present()
    }

    pub fn camera(&self) -> Camera {
        self.workspace().camera
    }

    pub fn loaded_model(&self) -> &LoadedModel {
        &self.loaded_model
    }

    pub fn timeline(&self) -> &Timeline {
        &self.workspace().timeline
    }

    pub fn tool(&self) -> &Tool {
        &self.tool
    }

    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The large computations whose results the state is waiting for.
    pub fn tasks(&self) -> &[Arc<Task>] {
        &self.tasks.waiting
    }

    /// The edits of the log whose result has not arrived yet, oldest first.
    pub fn pending_log_edits(&self) -> impl DoubleEndedIterator<Item = &LogAction> {
        self.tasks.log_edits().into_iter().flat_map(|(_, edits)| edits).map(|(action, _)| action)
    }

    /// Does every waiting computation now, and each later one at once. Use this on a copy that is to be saved.
    pub fn settled(mut self) -> Self {
        self.update(Action::Task(TaskAction::Schedule(Scheduling::AtOnce)));
        self
    }

    pub fn guides(&self) -> Guides {
        self.guides
    }

    /// Returns the progress of each visible build-up (an animation from the identity to the pose). That is either the
    /// build-up that the user started, or the one or two in the open lesson.
    pub fn build_ups(&self) -> Vec<Progress> {
        let in_lesson = |&route: &Route| {
            // Once the user has moved the model, show the build-up as finished, so that the model is at the user's
            // pose.
            BuildUp::paused(
                route,
                if self.workspace().is_on_timeline() { self.timeline().cursor_s() } else { route.span().end_s },
            )
        };
        let build_ups = match (self.workspace().build_up, self.timeline().example()) {
            (Some(own), _) => vec![own],
            (None, Some(example)) => example.routes().iter().map(in_lesson).collect(),
            (None, None) => Vec::new(),
        };
        let listing = self.settings().scheme().listing;
        build_ups.into_iter().map(|build_up| build_up.progress(self.readout(), listing, self.angles())).collect()
    }

    /// Returns the pose as a single axis-angle rotation, in the form of a finished build-up animation.
    pub fn single_turn(&self) -> Progress {
        BuildUp::playing(Route::OneTurn).finished().progress(
            self.readout(),
            self.settings().scheme().listing,
            self.angles(),
        )
    }

    /// Returns the pose and the camera to draw. After a sudden change, they briefly lag behind the true values.
    pub fn shown(&self) -> Shown {
        let exact = Shown { orientation: self.orientation(), angles: self.angles(), camera: self.camera() };
        match self.easing {
            Some(easing) => easing.shown(exact, self.settings(), self.now_s),
            None => exact,
        }
    }

    pub fn notice(&self) -> Option<&Notice> {
        self.notice.as_ref()
    }

    /// Returns the effective settings. Flags and the scene override the preferences, and the open lesson or log
    /// overrides both.
    pub fn settings(&self) -> Settings {
        self.timeline().source().lay_over(self.layers.settings())
    }

    pub fn convention(&self) -> Convention {
        self.settings().scheme().convention
    }

    /// Returns the orientation `R`: the rotation `world_from_body` that is drawn, in OpenGL's axes.
    pub fn orientation(&self) -> Rotation {
        self.orientation_of(self.document().attitude())
    }

    pub fn orientation_of(&self, attitude: Rotation) -> Rotation {
        self.intended_placement().orientation(attitude)
    }

    pub fn attitude_of(&self, orientation: Rotation) -> Rotation {
        self.intended_placement().attitude(orientation)
    }

    /// Returns the orientation of the reference: the pose that the user has pinned to measure from.
    pub fn reference(&self) -> Option<Rotation> {
        self.document().reference.map(|attitude| self.orientation_of(attitude))
    }

    fn pose(&self) -> Pose {
        Pose::holding(self.document().held_angles, self.orientation(), self.settings())
    }

    /// Returns the rotation that the panel displays: the orientation, converted to the current convention's axes.
    pub fn readout(&self) -> Rotation {
        self.to_convention(self.orientation())
    }

    pub fn numbers(&self) -> PoseNumbers<'_> {
        let inputs = self.placement_inputs();
        PoseNumbers {
            document: self.document(),
            file: self.loaded_model.intended_file(),
            inputs,
            is_engine_sure: self.layers.is_convention_fresh() || inputs.engine != self.layers.settings().convention,
            waiting_engine: if let Tool::AskAxes(waiting) = &self.tool { Some(waiting.engine()) } else { None },
        }
    }

    pub fn to_convention(&self, in_opengl: Rotation) -> Rotation {
        self.settings().scheme().to_convention(in_opengl)
    }

    /// Returns the Euler angles in the order that the panel lists them.
    pub fn angles(&self) -> [Angle; 3] {
        self.pose().angles(self.settings().scheme())
    }

    /// Returns the panel's Euler angles, rearranged to follow the axis letters of the Euler order, such as z, y, x.
    pub fn euler(&self) -> EulerAngles {
        self.settings().scheme().listing.read(self.angles())
    }

    pub fn gimbal(&self) -> Gimbal {
        Gimbal::new(self.settings().scheme(), self.angles())
    }

    pub fn gizmo(&self) -> Gizmo {
        let scheme = self.settings().scheme();
        Gizmo { scheme, orientation: self.orientation(), view_projection: self.view_projection() }
    }

    /// Returns the axis of the gimbal's or the gizmo's ring that a press at this screen position would pick.
    pub fn ring_at(&self, at: DVec2) -> Option<Constraint> {
        if self.workspace().drag_orbits() {
            return None;
        }
        Some(self.nearest_ring(at).filter(RingHit::is_within_reach)?.ring.constraint)
    }

    fn nearest_ring(&self, at: DVec2) -> Option<RingHit> {
        if self.shows_gizmo() {
            self.gizmo().nearest(self.settings().space, at)
        } else if self.shows_gimbal() && !self.tool.is_look_at() {
            self.gimbal().nearest(self.view_projection(), at)
        } else {
            None
        }
    }

    pub fn shows_gimbal(&self) -> bool {
        self.settings().shows_gimbal() && self.can_show_rings()
    }

    /// Whether the gizmo is drawn. It is hidden while a drag on it would do something else.
    pub fn shows_gizmo(&self) -> bool {
        let is_picking = self.tool.is_look_at() || self.tool.levelling().is_some();
        let is_posing = !is_picking && !self.workspace().drag_orbits() && self.timeline().example().is_none();
        self.settings().shows_gizmo() && self.can_show_rings() && is_posing
    }

    /// Rings are hidden during a build-up animation, while an interpretation of pasted text is previewed, and in
    /// side-by-side views.
    fn can_show_rings(&self) -> bool {
        self.previewed_orientation().is_none() && self.build_ups().is_empty() && !self.workspace().is_side_by_side()
    }

    /// Returns the pose as a keyframe would store it.
    pub fn key_pose(&self) -> KeyPose {
        KeyPose { attitude: self.document().attitude(), angles: self.pose().held_angles() }
    }

    /// While the user hovers over one interpretation of ambiguous pasted text, returns the orientation that it would
    /// give.
    pub fn previewed_orientation(&self) -> Option<Rotation> {
        let readings = self.tool.readings()?;
        let reading = readings.all().get(readings.previewed()?)?;
        let previewed = match readings.target() {
            PasteTarget::Compose(space) => self.numbers().composed_with(reading, space).ok()?,
            PasteTarget::Pose | PasteTarget::Key(_) => self.numbers().stored_pose_of(reading),
        };
        Some(self.orientation_of(previewed.rotation))
    }

    /// Returns the orientation of the translucent copy of the model that the **Why do these differ?** tool draws. The
    /// copy shows the rotation that is being compared with the expected one.
    pub fn differing_orientation(&self) -> Option<Rotation> {
        Some(self.orientation_of(self.numbers().stored_pose_of(&self.tool.inquiry()?.ghost()).rotation))
    }

    /// Returns the placement of the displayed model: how its file's axes map to the selected engine's.
    pub fn placement(&self) -> Placement {
        Placement::of(self.loaded_model.file(), self.placement_inputs())
    }

    /// Returns the placement of the model that the pose belongs to. It differs from [`Self::placement`] while a scene's
    /// model is still loading or could not be read.
    fn intended_placement(&self) -> Placement {
        Placement::of(self.loaded_model.intended_file(), self.placement_inputs())
    }

    /// Returns the engine and the other inputs that decide how the model's axes map to the engine's, as the user set
    /// them. Any open log or lesson is ignored.
    fn own_placement_inputs(&self) -> PlacementInputs {
        let engine = self.layers.settings().convention;
        PlacementInputs { engine, purpose: Purpose::Posing, camera_body: self.work.document().camera_body }
    }

    fn own_placement(&self) -> Placement {
        Placement::of(self.loaded_model.intended_file(), self.own_placement_inputs())
    }

    fn placement_inputs(&self) -> PlacementInputs {
        let purpose = match (self.timeline().example(), self.timeline().playback()) {
            (Some(_), _) => Purpose::Lesson,
            (None, Some(playback)) => Purpose::Log(playback.convention()),
            (None, None) => Purpose::Posing,
        };
        PlacementInputs { engine: self.settings().convention, purpose, camera_body: self.document().camera_body }
    }

    /// Returns the direction of the model's nose: its azimuth to the right of straight ahead, and its elevation above
    /// the ground.
    pub fn nose_azimuth_elevation(&self) -> (Angle, Angle) {
        let placement = self.placement();
        (placement.room_from_world * self.orientation() * placement.body_from_upright()).nose_azimuth_elevation()
    }

    /// Returns the matrix from model coordinates to world coordinates: `R · body_from_model`.
    pub fn world_from_model(&self) -> DMat3 {
        matrix(self.orientation()) * self.placement().body_from_model
    }

    /// Returns where the model is drawn so that it turns about the chosen pivot. A lesson, a built-in model, and a
    /// model far from its origin turn about their centre.
    pub fn pivot_fit(&self) -> PivotFit {
        let is_own_file = self.loaded_model.path().is_some() && self.timeline().example().is_none();
        match self.loaded_model.model() {
            Some(model) if is_own_file && self.settings().pivot == Pivot::Origin => {
                PivotFit::about_origin(model).unwrap_or(PivotFit::CENTRE)
            }
            _ => PivotFit::CENTRE,
        }
    }

    /// Returns the transform from model coordinates to where they are drawn: [`Self::world_from_model`] about the pivot.
    pub fn drawn_from_model(&self) -> DAffine3 {
        self.pivot_fit().transform(self.world_from_model())
    }

    pub fn view_projection(&self) -> ViewProjection {
        self.camera().view_projection(self.settings().projection, self.world_from_model())
    }

    fn picking_view(&self) -> Option<PickingView> {
        Some(PickingView {
            model: self.loaded_model.model()?.clone(),
            view_projection: self.view_projection(),
            world_from_model: self.world_from_model(),
            pivot_fit: self.pivot_fit(),
            up: self.placement().world_up(),
            certainty_of_up: self.loaded_model.file().certainty_of_up(),
        })
    }

    /// Returns the height of the ground grid along the world's up axis, if the grid is shown.
    pub fn ground_height(&self) -> Option<f64> {
        if !self.settings().show_grid {
            return None;
        }
        let centre_height = self.drawn_from_model().translation.dot(self.placement().world_up());
        Some(centre_height + self.loaded_model.ground_height(self.room_from_model())? * self.pivot_fit().scale)
    }

    /// Returns the plan for exporting the model. It uses the engine that the user selected, even if an open log or
    /// lesson overrides that setting.
    pub fn export_plan(&self, model: &Model, target: Target, options: ExportOptions) -> ExportPlan {
        let attitude = self.document().attitude();
        let source = ExportSource {
            model,
            file: self.loaded_model.file(),
            attitude: (!self.own_placement().is_as_imported(attitude)).then_some(attitude),
            engine: self.layers.settings().convention,
            is_levelled: self.is_levelled(),
        };
        plan_export(source, target, options)
    }

    /// Whether the image changes as time passes, with no input. A live stream does not count, because it changes the
    /// image only when a sample arrives.
    pub fn is_animating(&self) -> bool {
        if self.easing.is_some() || self.workspace().build_up.is_some_and(BuildUp::is_playing) {
            return true;
        }
        match self.workspace().driver {
            Driver::Spin(_) => true,
            Driver::Playing(_) => !self.timeline().source().is_live(),
            Driver::Nobody | Driver::Drag(_) | Driver::Paused => false,
        }
    }

    /// Whether a drag or an animation is in progress, so that frame rate matters more than image quality.
    pub fn is_moving(&self) -> bool {
        self.pointer.grip().is_some() || self.is_animating()
    }

    /// The user's own workspace, even while a lesson is shown.
    pub fn own_work(&self) -> &Workspace {
        &self.work
    }

    /// Returns the user's own work as a scene, ignoring any open lesson or log.
    pub fn own_scene(&self) -> Scene {
        self.scene_of(self.loaded_model.intended_file().clone(), &self.work, self.layers.settings())
    }

    /// Returns what is on the screen as a scene, ready to be saved.
    pub fn scene(&self) -> Scene {
        let mut model = self.loaded_model.intended_file().clone();
        // A log or a lesson may have placed the model upright. A scene stores neither, so record that placement in the
        // model's axes.
        if model.path().is_some() && self.intended_placement().basis == Basis::Upright {
            model.axes.identity = Identity::Upright;
        }
        self.scene_of(model, self.workspace(), self.settings())
    }

    fn scene_of(&self, model: ModelFile, workspace: &Workspace, settings: Settings) -> Scene {
        let mut scene = Scene {
            model,
            document: workspace.document().clone(),
            pending: self.loaded_model.pending_numbers(),
            settings,
            timeline: workspace.timeline.settings_for_keys().clone(),
            viewpoint: workspace.camera.orbit,
        };
        let mut camera = workspace.camera;
        camera.follow_parent(scene.placement().world_from_parent());
        scene.viewpoint = camera.orbit;
        scene
    }
}
