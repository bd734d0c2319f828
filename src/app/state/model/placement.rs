//! Converts between the stored attitude and the numbers that one engine uses for the same pose.
//!
//! The document stores the *attitude*: the rotation from the *upright* model (top along +y, nose along −z) to its
//! *parent* frame (y up). The attitude is independent of any engine or file format.
//!
//! A [`Placement`] says how the parent frame is oriented in an engine's *world* frame, and how the model is oriented in
//! the engine's *body* frame. Both of those frames are expressed in OpenGL's axes. The rotation from body to world is
//! the *orientation*. The model is drawn with the orientation, and the readouts are converted from it.

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};
use trackball_mesh::BuiltIn;
use trackball_rotation::{Angle, Axis, Convention, Direction, Frame, Rotation, RotationError};

use super::basis::{nearest_direction, opengl_from, rotation, rounded};
use super::importers::model_front;
use super::{Identity, Importer, ModelFile, ModelSource};
use crate::state::{Camera, Face, Transform, Translation, matrix};

/// Tolerance for rounding errors, in radians: rotations or directions that are closer than this are treated as equal.
const ROUNDING: f64 = 1e-10;

/// Which of a camera's coordinate frames the pose describes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CameraBody {
    /// The camera looks in the same direction as the selected engine's cameras.
    #[default]
    Usual,
    /// The optical frame of ROS's REP 103: the camera looks along +z, with y down.
    Optical,
}

/// What the displayed rotation describes, which affects how the model is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// The rotation of the object that the engine creates when it imports the model.
    #[default]
    Posing,
    /// The attitude of a vehicle, logged in this convention. The model is placed upright, even if the engine's importer
    /// would not do so.
    Log(Convention),
    /// A rotation in a lesson. The model is placed upright, because lesson texts refer to its nose and its top.
    Lesson,
}

/// Everything that a [`Placement`] depends on, apart from the model's file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlacementInputs {
    pub engine: Option<Convention>,
    pub purpose: Purpose,
    pub camera_body: CameraBody,
}

impl PlacementInputs {
    pub fn posing(engine: Option<Convention>) -> Self {
        Self { engine, ..Self::default() }
    }
}

/// The rule by which a [`Placement`] orients the model in the engine's body frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    /// No engine is selected. The rotation applies directly to the file's vertices, and the world's up is the file's
    /// up.
    NoEngine,
    Importer(Importer),
    /// The engine cannot import the format, so this fallback importer is used.
    NoImporter(Importer),
    Upright,
    /// The built-in camera model uses camera axes: it looks along the body's −z, as Blender's and MuJoCo's cameras do,
    /// or it is in the optical frame.
    Camera,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub basis: Basis,
    engine: Option<Convention>,
    /// The matrix from model coordinates to the body frame. It is a reflection in only two cases: the built-in axis
    /// triad under a left-handed convention, and a left-handed file that the engine imports mirrored.
    pub body_from_model: DMat3,
    body_from_upright: DMat3,
    /// The parent frame's right, up and forward, as directions in the world.
    parent_in_world: Frame,
    /// The orientation that is drawn when the document's stored attitude is the identity.
    at_rest: Rotation,
    /// The shortest rotation that takes the world's up to +y. It is the identity unless a file is shown with no engine.
    pub room_from_world: Rotation,
    /// The model's orientation right after the engine imports it. A newly opened file starts with this orientation.
    pub imported: Rotation,
    /// The orientation at which the model is upright and faces the engine's front.
    pub standing: Rotation,
}

impl Placement {
    pub fn of(file: &ModelFile, inputs: PlacementInputs) -> Self {
        let basis = basis(file, inputs);
        let convention = inputs.engine.unwrap_or_default();
        // A log's own convention decides the placement, even if the readouts use another convention.
        let placed_by = match inputs.purpose {
            Purpose::Log(logged) => logged,
            Purpose::Posing | Purpose::Lesson => convention,
        };
        let is_triad = file.source == ModelSource::BuiltIn(BuiltIn::Triad);
        let frame = if is_triad { convention.body() } else { file.frame() };
        let body_from_engine = opengl_from(placed_by.body());
        let body_from_model = match basis {
            Basis::NoEngine => DMat3::IDENTITY,
            Basis::Importer(importer) | Basis::NoImporter(importer) => body_from_engine * importer.object_from_mesh(),
            Basis::Upright => opengl_from(frame),
            Basis::Camera => match inputs.camera_body {
                CameraBody::Usual => body_from_engine,
                CameraBody::Optical => {
                    opengl_from(Convention::Ros.body()) * opengl_from(Convention::OpenCv.body()).transpose()
                }
            },
        };
        let body_from_upright = upright_axes_in(body_from_model, frame);
        let upright_from_body = rotation(body_from_upright.transpose());

        // This is not the identity for ENU, whose bodies face east.
        let engines_identity = placed_by.convert(Rotation::IDENTITY, Convention::OpenGl);
        let mut placement = Self {
            basis,
            engine: inputs.engine,
            body_from_model,
            body_from_upright,
            parent_in_world: Frame::OPENGL,
            at_rest: upright_from_body,
            room_from_world: Rotation::IDENTITY,
            imported: engines_identity,
            standing: upright_from_body,
        };
        match basis {
            Basis::NoEngine => {
                placement.room_from_world = raising(frame.up());
                placement.standing = Rotation::IDENTITY;
                placement.rest_at(Rotation::IDENTITY);
            }
            Basis::Importer(importer) | Basis::NoImporter(importer) => {
                let front = model_front(placed_by);
                let body_from_standing = DMat3::from_cols(front.cross(DVec3::Y), DVec3::Y, -front);
                placement.imported = placed_by.convert(importer.object_rotation, Convention::OpenGl);
                placement.standing = engines_identity * rotation(body_from_standing * body_from_upright.transpose());
                // If the importer leaves the model upright, keep its heading too, unless the user has named the model's
                // front.
                let is_left_as_imported = importer.stands_up(frame, placed_by) && !file.has_named_front();
                placement.rest_at(if is_left_as_imported { placement.imported } else { placement.standing });
            }
            // If the model's own axes are not the engine's, it starts facing straight ahead. Under ENU that is north.
            Basis::Upright if body_from_model != body_from_engine => placement.imported = Rotation::IDENTITY,
            Basis::Upright | Basis::Camera => {}
        }
        placement
    }

    /// Orients the parent frame so that the model is drawn at `orientation` when the stored attitude is the identity.
    fn rest_at(&mut self, orientation: Rotation) {
        let [top, nose] = [self.top(), self.nose()].map(|in_body| nearest_direction(matrix(orientation) * in_body));
        self.parent_in_world = Frame::right_handed(top, nose).unwrap_or(Frame::OPENGL);
        self.at_rest = orientation;
    }

    /// Returns a placement with the same world frame but another `body_from_model`. It is used to interpret numbers
    /// that assumed a different orientation of the model in the body frame.
    #[must_use]
    pub fn with_body(self, body_from_model: DMat3, frame: Frame) -> Self {
        let body_from_upright = upright_axes_in(body_from_model, frame);
        let at_rest = self.at_rest * rotation(self.body_from_upright * body_from_upright.transpose());
        Self { body_from_model, body_from_upright, at_rest, ..self }
    }

    pub fn orientation(self, attitude: Rotation) -> Rotation {
        let turn = Frame::OPENGL.convert_rotation(attitude, self.parent_in_world);
        // Multiplication renormalises, which could change the last digit of a typed quaternion, so skip the identity.
        if self.at_rest == Rotation::IDENTITY { turn } else { turn * self.at_rest }
    }

    /// Converts a drawn orientation to the engine-independent attitude that the document stores. This is the inverse of
    /// [`orientation`](Self::orientation).
    pub fn attitude(self, orientation: Rotation) -> Rotation {
        let turn = if self.at_rest == Rotation::IDENTITY { orientation } else { orientation * self.at_rest.inverse() };
        self.parent_in_world.convert_rotation(turn, Frame::OPENGL)
    }

    /// Converts a stored pose to the engine's numbers, with lengths in the engine's unit. All readouts and copied code
    /// come from this function.
    pub fn readout(self, parent_from_model: Transform) -> Transform {
        self.readout_in_stored_unit(parent_from_model).in_unit_of(self.engine.unwrap_or_default())
    }

    pub fn readout_in_stored_unit(self, parent_from_model: Transform) -> Transform {
        let in_world = |translation: Translation| Translation {
            vector: Frame::OPENGL.convert_vector(translation.vector, self.parent_in_world),
            ..translation
        };
        let world_from_body = Transform {
            rotation: self.orientation(parent_from_model.rotation),
            translation: parent_from_model.translation.map(in_world),
        };
        world_from_body.converted(Convention::OpenGl, self.engine.unwrap_or_default())
    }

    /// Converts the engine's numbers to a pose to store. This is the inverse of [`readout`](Self::readout).
    pub fn stored_pose(self, numbers: Transform) -> Transform {
        self.stored_pose_of_opengl(numbers.converted(self.engine.unwrap_or_default(), Convention::OpenGl))
    }

    /// Like [`stored_pose`](Self::stored_pose), but for a world-frame pose that is already in OpenGL's axes.
    pub fn stored_pose_of_opengl(self, world_from_body: Transform) -> Transform {
        let in_parent = |translation: Translation| Translation {
            vector: self.parent_in_world.convert_vector(translation.vector, Frame::OPENGL),
            ..translation
        };
        Transform {
            rotation: self.attitude(world_from_body.rotation),
            translation: world_from_body.translation.map(in_parent),
        }
    }

    pub fn world_from_parent(self) -> Rotation {
        rotation(opengl_from(self.parent_in_world).transpose())
    }

    pub fn body_from_upright(self) -> Rotation {
        rotation(self.body_from_upright)
    }

    /// Returns the orientation at which the upright model appears rotated by `world_from_upright`, which must consist
    /// of 90° rotations about the axes. Rounding errors are removed.
    pub fn orientation_for(self, world_from_upright: Rotation) -> Rotation {
        rotation(rounded(matrix(world_from_upright)) * self.body_from_upright.transpose())
    }

    /// The direction of the model's nose, in the body frame.
    pub fn nose(self) -> DVec3 {
        -self.body_from_upright.z_axis
    }

    /// The direction of the model's top, in the body frame.
    pub fn top(self) -> DVec3 {
        self.body_from_upright.y_axis
    }

    pub fn world_up(self) -> DVec3 {
        self.parent_in_world.up().vector().into()
    }

    /// Returns the orientation that aims the model's nose along `direction`, with its top towards `up`.
    pub fn looking_along(self, direction: DVec3, up: DVec3) -> Result<Rotation, RotationError> {
        let [nose, top] = [self.nose(), self.top()].map(nearest_direction);
        Rotation::look_at(nose, top, direction.into(), up.into())
    }

    pub fn is_as_imported(self, attitude: Rotation) -> bool {
        self.orientation(attitude).angle_to(self.imported).radians() < ROUNDING
    }

    pub fn is_standing(self, attitude: Rotation) -> bool {
        self.orientation(attitude).angle_to(self.standing).radians() < ROUNDING
    }

    /// Whether the model's top is up at this orientation.
    pub fn stands_at(self, orientation: Rotation) -> bool {
        (matrix(orientation) * self.top()).abs_diff_eq(self.world_up(), ROUNDING)
    }

    /// Returns the viewpoint that shows the upright model from the front, to one side and a little above.
    pub fn three_quarter_view(self) -> Rotation {
        Camera::oblique() * self.front_view()
    }

    /// Returns the viewpoint that looks straight at one side of the upright model. In the top and bottom views, x
    /// (after [`Self::room_from_world`]) points to the right, as in a technical drawing.
    pub fn view_of(self, face: Face) -> Rotation {
        match face {
            Face::Top | Face::Bottom => face.orientation() * self.room_from_world,
            _ => face.orientation() * Face::Front.orientation().inverse() * self.front_view(),
        }
    }

    fn front_view(self) -> Rotation {
        let nose = (matrix(self.room_from_world) * DVec3::from(self.parent_in_world.forward().vector())).round();
        // Adding zero converts −0 to 0, because atan2 distinguishes them.
        let heading = Angle::from_radians((0.0 - nose.x).atan2(nose.z + 0.0));
        Rotation::about(Axis::Y, heading) * self.room_from_world
    }
}

fn basis(file: &ModelFile, inputs: PlacementInputs) -> Basis {
    if inputs.purpose == Purpose::Lesson || file.axes.identity == Identity::Upright {
        return Basis::Upright;
    }
    let engine = match inputs.purpose {
        Purpose::Log(logged) => Some(logged),
        Purpose::Posing | Purpose::Lesson => inputs.engine,
    };
    if let ModelSource::BuiltIn(model) = file.source {
        let looks_down = matches!(engine, Some(Convention::Blender | Convention::MuJoCo));
        let has_camera_axes = model == BuiltIn::Camera && (looks_down || inputs.camera_body == CameraBody::Optical);
        return if has_camera_axes { Basis::Camera } else { Basis::Upright };
    }
    let Some(engine) = engine else { return Basis::NoEngine };
    let own_importer = Importer::chosen(engine, file);
    let mut importer = own_importer.unwrap_or_else(|| Importer::stand_in(engine, file.format));
    if let Purpose::Log(_) = inputs.purpose {
        // A robot's mesh is already in its link's axes. Any other model must be placed upright, so that it moves nose
        // first.
        if !importer.stands_up(file.frame(), engine) || file.has_named_front() {
            return Basis::Upright;
        }
        importer = importer.with_rotation_applied();
    }
    if own_importer.is_some() { Basis::Importer(importer) } else { Basis::NoImporter(importer) }
}

/// Returns the rotation from the upright model's axes to another frame. It is built from the directions of the model's
/// top and nose in that frame.
fn upright_axes_in(other_from_model: DMat3, frame: Frame) -> DMat3 {
    let [top, nose] = [frame.up(), frame.forward()].map(|direction| other_from_model * DVec3::from(direction.vector()));
    DMat3::from_cols(nose.cross(top), top, -nose)
}

/// Returns the shortest rotation that takes `up` to +y. For −y, it is 180° about x.
fn raising(up: Direction) -> Rotation {
    let (axis, degrees) = match up {
        Direction::Plus(Axis::Y) => return Rotation::IDENTITY,
        Direction::Minus(Axis::Y) => (Axis::X, 180.0),
        Direction::Plus(Axis::X) => (Axis::Z, 90.0),
        Direction::Minus(Axis::X) => (Axis::Z, -90.0),
        Direction::Plus(Axis::Z) => (Axis::X, -90.0),
        Direction::Minus(Axis::Z) => (Axis::X, 90.0),
    };
    Rotation::about(axis, Angle::from_degrees(degrees))
}
