//! The actions that change how the pose is looked at, and no number: the viewpoint, and the build-up.

use trackball_viewer::rotation::Rotation;

use crate::state::driver::Driver;
use crate::state::{BuildUp, BuildUpAction, Camera, CameraAction, Route, State};

impl State {
    pub(super) fn move_camera(&mut self, action: CameraAction) {
        match action {
            CameraAction::Zoom { factor, towards } => self.camera.zoom_by(factor, towards),
            CameraAction::Pan(by) => self.camera.pan += by,
            CameraAction::Orbit(turn) => self.camera.orbit = turn * self.camera.orbit,
            CameraAction::SetViewpoint(orbit) => self.camera.orbit = orbit,
            CameraAction::SwitchViewpoint if self.camera.is_straight_on() => self.camera.orbit = self.oblique_view(),
            CameraAction::SwitchViewpoint | CameraAction::LookStraightOn => self.camera.orbit = Rotation::IDENTITY,
            CameraAction::LookFromThreeQuarters => self.camera.orbit = self.oblique_view(),
            CameraAction::LookAt(face) => self.camera.look_from(self.placement().view_of(face)),
            CameraAction::LookAlong(axis) => {
                let direction = self.convention().world().vector_to_opengl(axis.vector());
                self.camera.look_along(direction.into(), self.placement().room_from_world);
            }
            CameraAction::SetOpeningView(view) => self.opening_view = view,
            CameraAction::Fit => self.camera.fit(),
            CameraAction::Focus(at) => {
                if let Some(hit) = self.sight().and_then(|sight| sight.pick(at)) {
                    self.camera.focus_on(hit.point);
                }
            }
        }
    }

    /// A file is seen from before and beside, and a built-in model from behind and beside, like the world's axes.
    fn oblique_view(&self) -> Rotation {
        if self.subject.path().is_some() { self.placement().three_quarter_view() } else { Camera::oblique() }
    }

    pub(super) fn use_build_up(&mut self, action: BuildUpAction) {
        match (action, &mut self.build_up) {
            (BuildUpAction::Begin(route), _) => self.begin_build_up(route),
            (BuildUpAction::End, _) => self.end_build_up(),
            (_, None) => {}
            (BuildUpAction::TogglePlay, Some(build_up)) => build_up.toggle_play(),
            (BuildUpAction::Skip(skip), Some(build_up)) => build_up.skip(skip),
            (BuildUpAction::PlayTurn(index), Some(build_up)) => build_up.play_turn(index),
            (BuildUpAction::Seek(time_s), Some(build_up)) => *build_up = BuildUp::paused(build_up.route, time_s),
        }
        if self.build_up.is_some() {
            // The pose that is built up must hold still.
            match self.driver {
                Driver::Playing(_) => self.driver = Driver::Paused,
                Driver::Spin(_) => self.driver = Driver::Nobody,
                Driver::Nobody | Driver::Drag(_) | Driver::Paused => {}
            }
        }
    }

    fn begin_build_up(&mut self, route: Route) {
        self.tool.stop_levelling();
        self.build_up = Some(BuildUp::playing(route));
        // From straight on, the arcs about two of the world's axes would be seen edge-on.
        if route != Route::OneTurn && self.camera.is_straight_on() {
            self.camera.orbit = self.oblique_view();
            self.lent_viewpoint = Some(self.camera.orbit);
        }
    }

    /// The view is straight on again, if it was the build-up that moved it and the user has left it there.
    pub(super) fn end_build_up(&mut self) {
        self.build_up = None;
        if self.lent_viewpoint.take() == Some(self.camera.orbit) {
            self.camera.orbit = Rotation::IDENTITY;
        }
    }

    /// Whoever moves the model must see it move, so a build-up goes to its end.
    pub(super) fn finish_build_up(&mut self) {
        self.build_up = self.build_up.map(BuildUp::finished);
    }
}
