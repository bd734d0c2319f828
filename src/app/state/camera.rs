//! The camera: viewpoint, zoom and pan. Nothing here changes the model's orientation.
//!
//! Zoom scales the projection and pan shifts it. The eye never moves closer, so the near plane never clips the model.
//! Screen positions are in ball coordinates: the origin is the viewport's centre, and the trackball's rim is at
//! distance 1.

use std::ops::RangeInclusive;

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4};
use trackball_mesh::pick::Ray;
use trackball_rotation::{Angle, Axis, Direction, Frame, Rotation};

use super::{Face, Projection, matrix};

/// The model's radius on the screen at zoom 1, in trackball radii. It leaves room for the gimbal rings inside the
/// trackball's rim.
const FITTED_RADIUS: f64 = 0.86;

/// The distance from the eye to the point that it looks at, in model radii.
const EYE_DISTANCE: f64 = 6.0;

/// Distance from the focus to the near and the far plane, in model radii.
const DEPTH_REACH: f64 = 4.5;

/// Tolerance for rounding errors: viewpoints that differ by less than this angle are treated as equal.
const ROUNDING_DEG: f64 = 1e-9;

/// The angle that the camera orbits for a drag of one trackball radius.
const ORBIT_PER_RADIUS: Angle = Angle::from_degrees(75.0);

/// The view counts as upside down when the world's up vector has a view-space y below the negative of this value. The
/// margin keeps rounding errors from flipping the result.
const UPSIDE_DOWN_FROM: f64 = 1e-9;

/// The elevation to which the camera is raised so that the ground is seen as a plane, not edge-on as a line.
const GROUND_ELEVATION: Angle = Angle::from_degrees(22.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub zoom: f64,
    pub pan: DVec2,
    /// The viewing direction, as the rotation from world coordinates to view coordinates (`view_from_world`).
    pub orbit: Rotation,
    /// The point that the camera looks at, in the model's axes, relative to its pivot and in its drawn radii.
    pub focus: DVec3,
    /// The rotation from the model's parent frame to the world, as last seen by [`Self::follow_parent`], which uses it
    /// to detect a change of world axes. `None` after the viewpoint has been set explicitly.
    world_from_parent: Option<Rotation>,
}

/// The viewpoint to use when a model file is opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OpeningView {
    /// Keeps the current viewpoint, which is the straight-on view unless the user has moved the camera.
    #[default]
    Unchanged,
    ThreeQuarters,
}

impl Default for Camera {
    fn default() -> Self {
        Self::from_viewpoint(Rotation::IDENTITY)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CameraAction {
    /// Zooms by `factor`, keeping the screen position `towards` fixed.
    Zoom {
        factor: f64,
        towards: DVec2,
    },
    Pan(DVec2),
    /// Orbits the camera by a rotation that is expressed in the screen's axes.
    Orbit(Rotation),
    SetViewpoint(Rotation),
    /// Switches from the straight-on view to the three-quarter view, and from any other view to straight on.
    SwitchViewpoint,
    LookStraightOn,
    LookFromThreeQuarters,
    /// Looks straight at this side of the unrotated model.
    LookAt(Face),
    /// Looks along a world axis from its positive end. If the camera is already there, looks from the negative end.
    LookAlong(Axis),
    SetOpeningView(OpeningView),
    /// Focuses on the point of the model under this screen position.
    Focus(DVec2),
    /// Resets zoom, pan and focus, and keeps the viewing direction.
    Fit,
}

impl Camera {
    pub const ZOOMS: RangeInclusive<f64> = 0.1..=2000.0;

    pub fn from_viewpoint(orbit: Rotation) -> Self {
        Self { zoom: 1.0, pan: DVec2::ZERO, orbit, focus: DVec3::ZERO, world_from_parent: None }
    }

    /// A viewpoint from the right and a little above, so that no gimbal ring is seen edge-on.
    pub fn oblique() -> Rotation {
        Rotation::about(Axis::X, Angle::from_degrees(20.0)) * Rotation::about(Axis::Y, Angle::from_degrees(-38.0))
    }

    pub fn is_straight_on(self) -> bool {
        self.orbit == Rotation::IDENTITY
    }

    /// The nearest viewpoint whose axes are parallel to the world's.
    pub fn square_view(self) -> Rotation {
        let mut nearest = Rotation::IDENTITY;
        if self.is_straight_on() {
            return nearest;
        }
        for up in Direction::ALL {
            let frames = Direction::ALL.into_iter().filter_map(|forward| Frame::right_handed(up, forward));
            for view in frames.filter_map(|frame| Frame::OPENGL.rotation_from(frame)) {
                if view.dot(self.orbit).abs() > nearest.dot(self.orbit).abs() {
                    nearest = view;
                }
            }
        }
        nearest
    }

    /// Converts a rotation from the screen's axes to the world's axes.
    pub fn in_world(self, on_screen: Rotation) -> Rotation {
        if self.is_straight_on() { on_screen } else { self.orbit.inverse() * on_screen * self.orbit }
    }

    /// Returns the mapping from world to screen. The model's rotation is needed because the focus is a point on the
    /// model.
    pub fn view_projection(self, projection: Projection, world_from_model: DMat3) -> ViewProjection {
        let centred_from_world = DAffine3::from_translation(-(world_from_model * self.focus));
        ViewProjection {
            view_from_world: DAffine3::from_mat3(matrix(self.orbit)) * centred_from_world,
            scale: FITTED_RADIUS * self.zoom,
            pan: self.pan,
            convergence: match projection {
                Projection::Perspective => EYE_DISTANCE.recip(),
                Projection::Orthographic => 0.0,
            },
        }
    }

    pub(super) fn zoom_by(&mut self, factor: f64, towards: DVec2) {
        let zoom = (self.zoom * factor).clamp(*Self::ZOOMS.start(), *Self::ZOOMS.end());
        self.pan = towards + (self.pan - towards) * (zoom / self.zoom);
        self.zoom = zoom;
    }

    /// Orbits like a turntable about the world's up axis, which keeps the horizon level.
    pub(super) fn orbit_by_drag(&mut self, moved: DVec2, world_up: DVec3) {
        // When the view is upside down, reverse the direction so that the scene still moves with the pointer.
        let is_upside_down = (matrix(self.orbit) * world_up).y < -UPSIDE_DOWN_FROM;
        let sideways = if is_upside_down { -moved.x } else { moved.x };
        let round = Rotation::about_unit(world_up, ORBIT_PER_RADIUS * sideways);
        self.orbit = Rotation::about(Axis::X, ORBIT_PER_RADIUS * -moved.y) * self.orbit * round;
    }

    /// Looks at the model from `direction`, a world axis, or from the opposite side if the camera is already there.
    /// `room_from_world` takes the world's up to +y, and is used to keep the view upright.
    pub(super) fn look_along(&mut self, direction: DVec3, room_from_world: Rotation) {
        let view_from = |direction: DVec3| {
            let in_room = (matrix(room_from_world) * direction).round();
            let turn = if in_room.y == 0.0 {
                Rotation::about(Axis::Y, Angle::from_radians((0.0 - in_room.x).atan2(in_room.z + 0.0)))
            } else {
                Rotation::about(Axis::X, Angle::from_degrees(90.0 * in_room.y))
            };
            turn * room_from_world
        };
        let is_there = self.orbit.angle_to(view_from(direction)).degrees() < ROUNDING_DEG;
        self.look_from(view_from(if is_there { -direction } else { direction }));
    }

    /// Interpolates between two cameras.
    pub(super) fn towards(self, other: Self, fraction: f64) -> Self {
        Self {
            zoom: self.zoom * (other.zoom / self.zoom).powf(fraction),
            pan: self.pan.lerp(other.pan, fraction),
            orbit: (other.orbit * self.orbit.inverse()).part(fraction) * self.orbit,
            focus: self.focus.lerp(other.focus, fraction),
            world_from_parent: self.world_from_parent,
        }
    }

    pub(super) fn focus_on(&mut self, point: DVec3) {
        self.focus = point;
        self.pan = DVec2::ZERO;
    }

    pub(super) fn fit(&mut self) {
        *self = Self { world_from_parent: self.world_from_parent, ..Self::from_viewpoint(self.orbit) };
    }

    /// Sets the viewpoint in the current world axes. Clears the cached parent frame, so that the next call to
    /// [`Self::follow_parent`] does not adjust this viewpoint.
    pub(super) fn look_from(&mut self, orbit: Rotation) {
        let is_straight = orbit.angle().degrees() < ROUNDING_DEG;
        self.orbit = if is_straight { Rotation::IDENTITY } else { orbit };
        self.world_from_parent = None;
    }

    /// Stops the next change of world axes from adjusting the viewpoint, as [`Self::follow_parent`] otherwise would.
    pub(super) fn keep_view_of_world(&mut self) {
        self.look_from(self.orbit);
    }

    /// Adjusts the viewpoint so that the image does not change when another engine gives the world different axes. The
    /// straight-on view is defined by the world's axes, so it is not adjusted.
    pub(super) fn follow_parent(&mut self, world_from_parent: Rotation) {
        if let Some(before) = self.world_from_parent
            && before != world_from_parent
            && !self.is_straight_on()
        {
            self.look_from(self.orbit * before * world_from_parent.inverse());
        }
        self.world_from_parent = Some(world_from_parent);
    }

    /// Raises the camera if it looks exactly along an axis, because from there the ground would appear as a line or
    /// fill the whole view.
    pub(super) fn look_onto_ground(&mut self, room_from_world: Rotation) {
        let raise = Rotation::about(Axis::X, GROUND_ELEVATION);
        if self.is_straight_on() {
            self.orbit = raise * room_from_world;
        } else if self.orbit.angle_to(self.square_view()).degrees() < ROUNDING_DEG {
            self.orbit = raise * self.orbit;
        }
    }
}

/// A snapshot of the camera, as a mapping from world coordinates to the screen.
#[derive(Clone, Copy, Debug)]
pub struct ViewProjection {
    pub view_from_world: DAffine3,
    /// The model's radius on the screen, in trackball radii.
    pub scale: f64,
    pan: DVec2,
    /// The reciprocal of the eye's distance, or 0 for an orthographic projection.
    convergence: f64,
}

impl ViewProjection {
    /// Projects a point from world coordinates to a screen position, in trackball radii from the viewport's centre.
    pub fn project(self, world: DVec3) -> DVec2 {
        let view = self.view_from_world.transform_point3(world);
        self.pan + view.truncate() * self.scale / (1.0 - view.z * self.convergence)
    }

    /// The unit vector from the scene to the viewer, in world coordinates.
    pub fn towards_eye(self) -> DVec3 {
        self.view_from_world.matrix3.row(2)
    }

    /// The point that the camera looks at, in world coordinates. It stays still on the screen while the model turns.
    pub fn focus(self) -> DVec3 {
        self.view_from_world.inverse().translation
    }

    /// The radius of the sphere round the focus whose outline has this radius on the screen, in trackball radii.
    pub fn sphere_radius(self, on_screen: f64) -> f64 {
        let flat = on_screen / self.scale;
        flat / (flat * self.convergence).hypot(1.0)
    }

    /// The inverse of [`Self::sphere_radius`].
    pub fn outline_radius(self, radius: f64) -> f64 {
        radius * self.scale / (1.0 - (radius * self.convergence).powi(2)).sqrt()
    }

    /// The picking ray through a screen position. It starts at the near plane.
    pub fn ray(self, at: DVec2) -> Ray {
        let in_plane = (at - self.pan) / self.scale;
        let direction = (in_plane * self.convergence).extend(-1.0);
        let world_from_view = self.view_from_world.inverse();
        Ray {
            origin: world_from_view.transform_point3(in_plane.extend(0.0) - direction * DEPTH_REACH),
            direction: world_from_view.transform_vector3(direction).normalize(),
        }
    }

    /// The change in projected depth for each world unit, at the focus.
    pub fn depth_per_unit(self) -> f64 {
        (1.0 - (DEPTH_REACH * self.convergence).powi(2)) / (2.0 * DEPTH_REACH)
    }

    /// Returns the matrix from world space to clip space, for a viewport of the given size.
    pub fn clip_from_world(self, size: DVec2) -> DMat4 {
        let device_per_ball = size.min_element() / size;
        let w = DVec4::new(0.0, 0.0, -self.convergence, 1.0);
        let x = (DVec4::X * self.scale + w * self.pan.x) * device_per_ball.x;
        let y = (DVec4::Y * self.scale + w * self.pan.y) * device_per_ball.y;
        let z = DVec4::new(0.0, 0.0, -1.0, DEPTH_REACH) * (1.0 + DEPTH_REACH * self.convergence) / (2.0 * DEPTH_REACH);
        DMat4::from_cols(x, y, z, w).transpose() * DMat4::from(self.view_from_world)
    }
}
