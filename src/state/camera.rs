//! Where the world is seen from. Nothing here changes the orientation.
//!
//! Zooming and panning scale and shift the picture, as a lens does. The eye never moves in, so it never
//! cuts into the model. Places on the screen are ball coordinates: the trackball's rim is at distance 1.

use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4};
use trackball_viewer::rotation::Rotation;

use super::{Projection, State, matrix};
use crate::mesh::pick::Ray;

/// The model's radius on the screen. It leaves room inside the rim for the gimbal.
const FITTED_RADIUS: f64 = 0.78;

/// In model radii, from the eye to the point looked at; and how far before and behind that point things are drawn.
const EYE_DISTANCE: f64 = 6.0;
const DEPTH_REACH: f64 = 4.5;

const ZOOM_RANGE: (f64, f64) = (0.1, 2000.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub zoom: f64,
    pub pan: DVec2,
    /// `view_from_world`.
    pub orbit: Rotation,
    /// The point of the fitted model that is looked at.
    pub focus: DVec3,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: 1.0, pan: DVec2::ZERO, orbit: Rotation::IDENTITY, focus: DVec3::ZERO }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CameraAction {
    /// What lies at `towards` stays there.
    Zoom {
        factor: f64,
        towards: DVec2,
    },
    Pan(DVec2),
    /// By a turn about the screen's axes.
    Orbit(Rotation),
    SetViewpoint(Rotation),
    /// Look at the point of the model under this place.
    Focus(DVec2),
    /// Undo zoom, pan and focus.
    Fit,
}

impl Camera {
    /// From the right and a little above, so that no ring is seen edge-on.
    pub fn oblique() -> Rotation {
        use trackball_viewer::rotation::{Angle, Axis};
        Rotation::about(Axis::X, Angle::from_degrees(20.0)) * Rotation::about(Axis::Y, Angle::from_degrees(-38.0))
    }

    /// A turn about the screen's axes, as one about the world's.
    pub fn in_world(self, on_screen: Rotation) -> Rotation {
        if self.orbit == Rotation::IDENTITY { on_screen } else { self.orbit.inverse() * on_screen * self.orbit }
    }
}

/// The camera at one moment, as a map from the world to the screen.
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub view_from_world: DAffine3,
    /// Ball radii for each model radius.
    pub scale: f64,
    pan: DVec2,
    /// 1 over the eye's distance, or 0 for parallel rays.
    convergence: f64,
}

impl Lens {
    /// Where a point lands.
    pub fn project(self, world: DVec3) -> DVec2 {
        let view = self.view_from_world.transform_point3(world);
        self.pan + view.truncate() * self.scale / (1.0 - view.z * self.convergence)
    }

    /// The points of the world that land at a place, from the nearest that is drawn.
    pub fn ray(self, at: DVec2) -> Ray {
        let in_plane = (at - self.pan) / self.scale;
        let direction = (in_plane * self.convergence).extend(-1.0);
        let world_from_view = self.view_from_world.inverse();
        Ray {
            origin: world_from_view.transform_point3(in_plane.extend(0.0) - direction * DEPTH_REACH),
            direction: world_from_view.transform_vector3(direction).normalize(),
        }
    }

    /// For a viewport of this size.
    pub fn clip_from_world(self, size: DVec2) -> DMat4 {
        let device_per_ball = size.min_element() / size;
        let w = DVec4::new(0.0, 0.0, -self.convergence, 1.0);
        let x = (DVec4::X * self.scale + w * self.pan.x) * device_per_ball.x;
        let y = (DVec4::Y * self.scale + w * self.pan.y) * device_per_ball.y;
        let z = DVec4::new(0.0, 0.0, -1.0, DEPTH_REACH) * (1.0 + DEPTH_REACH * self.convergence) / (2.0 * DEPTH_REACH);
        DMat4::from_cols(x, y, z, w).transpose() * DMat4::from(self.view_from_world)
    }
}

impl State {
    pub fn lens(&self) -> Lens {
        let Camera { zoom, pan, orbit, focus } = self.camera;
        let view_from_world =
            DAffine3::from_mat3(matrix(orbit)) * DAffine3::from_translation(-(self.world_from_model() * focus));
        let convergence = if self.settings.projection == Projection::Perspective { EYE_DISTANCE.recip() } else { 0.0 };
        Lens { view_from_world, scale: FITTED_RADIUS * zoom, pan, convergence }
    }

    pub(super) fn apply_camera(&mut self, action: CameraAction) {
        let camera = &mut self.camera;
        match action {
            CameraAction::Zoom { factor, towards } => {
                let zoom = (camera.zoom * factor).clamp(ZOOM_RANGE.0, ZOOM_RANGE.1);
                camera.pan = towards + (camera.pan - towards) * (zoom / camera.zoom);
                camera.zoom = zoom;
            }
            CameraAction::Pan(by) => camera.pan += by,
            CameraAction::Orbit(turn) => camera.orbit = turn * camera.orbit,
            CameraAction::SetViewpoint(orbit) => camera.orbit = orbit,
            CameraAction::Fit => *camera = Camera { orbit: camera.orbit, ..Camera::default() },
            CameraAction::Focus(at) => {
                if let Some(hit) = self.pick(at) {
                    (self.camera.focus, self.camera.pan) = (hit.point, DVec2::ZERO);
                }
            }
        }
    }
}
