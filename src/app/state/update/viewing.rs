//! The actions that change only the view, and not the pose: camera moves and the build-up animation.

use glam::DVec3;
use trackball_rotation::{Angle, Axis, Rotation};

use crate::state::tasks::Pick;
use crate::state::{BuildUpAction, Camera, CameraAction, Notice, Route, State, TimelineAction, matrix};

impl State {
    pub(super) fn move_camera(&mut self, action: CameraAction) {
        let mut camera = self.camera();
        match action {
            CameraAction::Zoom { factor, towards } => camera.zoom_by(factor, towards),
            CameraAction::Pan(by) => camera.pan += by,
            CameraAction::Orbit(turn) => camera.orbit = turn * camera.orbit,
            CameraAction::SetViewpoint(orbit) => camera.orbit = orbit,
            CameraAction::SwitchViewpoint if camera.is_straight_on() => camera.orbit = self.oblique_view(),
            CameraAction::SwitchViewpoint | CameraAction::LookStraightOn => camera.orbit = Rotation::IDENTITY,
            CameraAction::LookFromThreeQuarters => camera.orbit = self.oblique_view(),
            CameraAction::LookAt(face) => camera.look_from(self.placement().view_of(face)),
            CameraAction::LookAlong(axis) => {
                let direction = self.convention().world().vector_to_opengl(axis.vector());
                camera.look_along(direction.into(), self.placement().room_from_world);
            }
            CameraAction::SetOpeningView(view) => self.opening_view = view,
            CameraAction::Fit => camera.fit(),
            CameraAction::Focus(at) => return self.pick(Pick::Focus(at)),
        }
        self.workspace_mut().camera = camera;
    }

    /// The three-quarter view: from the front for a file, and from behind for a built-in model.
    pub fn oblique_view(&self) -> Rotation {
        if self.loaded_model.path().is_some() { self.placement().three_quarter_view() } else { Camera::oblique() }
    }

    pub(super) fn begin_build_up(&mut self, route: Route) {
        // If the open lesson is itself a build-up animation, replay the lesson instead.
        if self.timeline().example().is_some_and(|example| !example.routes().is_empty()) {
            self.workspace_mut().use_timeline(TimelineAction::Replay);
            return;
        }
        if self.readout().angle() == Angle::ZERO && self.angles() == [Angle::ZERO; 3] {
            self.notice =
                Some(Notice::info("The identity has no rotation to animate. Drag the model, or type three angles."));
        }
        self.tool.stop_picking();
        self.workspace_mut().use_build_up(BuildUpAction::Begin(route));
        // From straight on, the arcs about two of the world's axes would be seen edge-on.
        if route != Route::OneTurn && self.camera().is_straight_on() {
            self.workspace_mut().camera.orbit = self.view_for_build_up();
            self.workspace_mut().build_up_viewpoint = Some(self.camera().orbit);
        }
    }

    /// Chooses an oblique viewpoint in which neither the rotation arcs nor the model in its final pose are seen
    /// edge-on. The default three-quarter view gets a bonus, so it is chosen unless another is clearly better.
    fn view_for_build_up(&self) -> Rotation {
        const USUAL_BONUS: f64 = 0.15;
        const ENOUGH_FACING: f64 = 0.6;
        let world = self.convention().world();
        let turns = self.build_ups().into_iter().flat_map(|progress| progress.turns);
        let axes: Vec<DVec3> = turns.map(|turn| world.vector_to_opengl(turn.axis).into()).collect();
        let top = matrix(self.orientation()) * self.placement().top();
        let usual = self.oblique_view();
        let clearness = |view: &Rotation| {
            let facing = |direction: &DVec3| (matrix(*view) * *direction).z.abs().min(ENOUGH_FACING);
            let bonus = if *view == usual { USUAL_BONUS } else { 0.0 };
            facing(&top) + axes.iter().map(facing).fold(ENOUGH_FACING, f64::min) + bonus
        };
        let up = self.placement().world_up();
        let turned = |[round_deg, raised_deg]: [f64; 2]| {
            let round = Rotation::about_unit(up, Angle::from_degrees(round_deg));
            Rotation::about(Axis::X, Angle::from_degrees(raised_deg)) * usual * round
        };
        let others = [[0.0, 15.0], [76.0, 0.0], [76.0, 15.0], [-20.0, 15.0], [96.0, 15.0]].map(turned);
        others.into_iter().chain([usual]).max_by(|a, b| clearness(a).total_cmp(&clearness(b))).unwrap_or(usual)
    }
}
