//! How a model's own axes sit in the body's, and which way is up in the world.
//!
//! Two more frames serve here. Both have OpenGL's axes: the *upright* model has its top along +y and its nose along −z, and
//! the *room* is the world with its up along +y.

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};
use trackball_viewer::rotation::{Angle, Axis, Convention, Direction, Frame, Rotation};

use super::{Identity, Importer, ModelFile, ModelSource};
use crate::mesh::BuiltIn;
use crate::state::{Camera, Face, Transform, matrix};

/// Directions that are fewer radians apart than this differ only by rounding.
const ROUNDING: f64 = 1e-10;

/// Which of a camera's frames the numbers are of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CameraBody {
    /// It looks the way that the engine's cameras do.
    #[default]
    Usual,
    /// It looks along ROS's z with y down, as in REP 103.
    Optical,
}

/// What the model is shown for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    OwnWork,
    /// A log is of a vehicle, so under an engine the model stands upright even if no importer puts it so.
    Log,
    /// A lesson speaks of a nose and a top, so the model stands upright.
    Lesson,
}

/// All that a placement depends on, besides the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circumstances {
    pub engine: Option<Convention>,
    pub occasion: Occasion,
    pub camera_body: CameraBody,
}

/// Why a model is placed as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    /// With no engine, the matrix acts on the file's own vertices, and the file's up is the world's.
    NoEngine,
    Importer(Importer),
    /// A right-handed engine takes the vertices as they are, and a left-handed one takes them as OpenGL's.
    NoImporter,
    Upright,
    /// The built-in camera looks along the body's −z, as Blender's and MuJoCo's do, or is in an optical frame.
    Lens,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub basis: Basis,
    /// It is a mirror only for the triad, under a left-handed convention.
    pub body_from_model: DMat3,
    body_from_upright: DMat3,
    pub room_from_world: Rotation,
    /// The orientation that a file starts at, and at which an export turns nothing.
    pub unturned: Rotation,
}

impl Placement {
    pub fn of(file: &ModelFile, circumstances: Circumstances) -> Self {
        let convention = circumstances.engine.unwrap_or_default();
        let is_triad = file.source == ModelSource::BuiltIn(BuiltIn::Triad);
        let upright_from_model = opengl_from(if is_triad { convention.body() } else { file.frame() });
        let body_from_engine = opengl_from(convention.body());
        let basis = basis(file, circumstances);
        let body_from_model = match basis {
            Basis::NoEngine => DMat3::IDENTITY,
            Basis::Importer(importer) => body_from_engine * importer.engine_from_file(),
            Basis::NoImporter if convention.body().is_right_handed() => body_from_engine,
            Basis::NoImporter => DMat3::IDENTITY,
            Basis::Upright => upright_from_model,
            Basis::Lens => match circumstances.camera_body {
                CameraBody::Usual => body_from_engine,
                CameraBody::Optical => {
                    opengl_from(Convention::Ros.body()) * opengl_from(Convention::OpenCv.body()).transpose()
                }
            },
        };
        // ENU's own identity faces east. A model that was stood upright in other axes than ENU's faces north unturned.
        let is_engines_own = basis != Basis::Upright || body_from_model == body_from_engine;
        Self {
            basis,
            body_from_model,
            body_from_upright: body_from_model * upright_from_model.transpose(),
            room_from_world: if basis == Basis::NoEngine { raising(file.frame().up()) } else { Rotation::IDENTITY },
            unturned: if is_engines_own {
                convention.convert(Rotation::IDENTITY, Convention::OpenGl)
            } else {
                Rotation::IDENTITY
            },
        }
    }

    pub fn body_from_upright(self) -> Rotation {
        rotation(self.body_from_upright)
    }

    /// The orientation that gives a picture which is some quarter turns from the upright model's. It is free of rounding.
    pub fn orientation_for(self, world_from_upright: Rotation) -> Rotation {
        let columns = matrix(world_from_upright).to_cols_array().map(f64::round);
        rotation(DMat3::from_cols_array(&columns) * self.body_from_upright.transpose())
    }

    /// The direction of the nose in the body.
    pub fn nose(self) -> DVec3 {
        -self.body_from_upright.z_axis
    }

    /// The direction of the model's top in the body.
    pub fn top(self) -> DVec3 {
        self.body_from_upright.y_axis
    }

    pub fn world_up(self) -> DVec3 {
        matrix(self.room_from_world).row(1)
    }

    pub fn is_unturned(self, orientation: Rotation) -> bool {
        orientation.angle_to(self.unturned).radians() < ROUNDING
    }

    /// Whether the model's top is up at this orientation.
    pub fn stands_at(self, orientation: Rotation) -> bool {
        (matrix(orientation) * self.top()).abs_diff_eq(self.world_up(), ROUNDING)
    }

    /// The viewpoint from which the unturned model is seen from before, beside and a little above.
    pub fn three_quarter_view(self) -> Rotation {
        Camera::oblique() * self.front_view()
    }

    /// The viewpoint from which one side of the unturned model is seen squarely. From above and below, the room's x
    /// points to the right, as on a drawing.
    pub fn view_of(self, face: Face) -> Rotation {
        match face {
            Face::Top | Face::Bottom => face.orientation() * self.room_from_world,
            _ => face.orientation() * Face::Front.orientation().inverse() * self.front_view(),
        }
    }

    fn front_view(self) -> Rotation {
        let nose = (matrix(self.room_from_world * self.unturned) * self.nose()).round();
        // Adding zero turns −0 into 0, so that a nose that points straight up or down needs no turn.
        let heading = Angle::from_radians((0.0 - nose.x).atan2(nose.z + 0.0));
        Rotation::about(Axis::Y, heading) * self.room_from_world
    }

    /// What becomes of a pose if its picture is to stay while this placement gives way to another of the same file.
    pub fn restaging_to(self, new: Self) -> Restaging {
        let new_world_from_old = match (self.basis == Basis::NoEngine, new.basis == Basis::NoEngine) {
            (true, false) => new.world_from_file(self),
            (false, true) => self.world_from_file(new).inverse(),
            _ => Rotation::IDENTITY,
        };
        let mut old_body_from_new = rotation(self.body_from_upright * new.body_from_upright.transpose());
        // Of a half turn's two quaternions, take the one that leaves the identity's sign as it is.
        if (new_world_from_old * self.unturned * old_body_from_new).dot(new.unturned) < -0.5 {
            old_body_from_new = -old_body_from_new;
        }
        Restaging { new_world_from_old, old_body_from_new }
    }

    /// Does what [`restaging_to`](Self::restaging_to) does, by way of the placement that some numbers were given in.
    ///
    /// The world of a file with no engine may enter each engine's at another heading. This way, numbers that have been
    /// through several engines still come back as they were given.
    pub fn restaging_by_way_of(self, given_in: Option<Self>, new: Self) -> Restaging {
        match given_in {
            Some(given_in) if given_in != self && new != self => {
                given_in.restaging_to(self).inverse().then(given_in.restaging_to(new))
            }
            _ => self.restaging_to(new),
        }
    }

    /// How the world of a file with no engine lies in this one. Its up stays up, and if that allows, the identity stays.
    fn world_from_file(self, without_engine: Self) -> Rotation {
        if self.stands_at(self.unturned) {
            rotation(matrix(self.unturned) * self.body_from_model)
        } else {
            without_engine.room_from_world
        }
    }
}

fn basis(file: &ModelFile, circumstances: Circumstances) -> Basis {
    let Circumstances { engine, occasion, camera_body } = circumstances;
    if occasion == Occasion::Lesson || file.axes.identity == Identity::Upright {
        return Basis::Upright;
    }
    if let ModelSource::BuiltIn(model) = file.source {
        let looks_down = matches!(engine, Some(Convention::Blender | Convention::MuJoCo));
        let has_own_lens = model == BuiltIn::Camera && (looks_down || camera_body == CameraBody::Optical);
        return if has_own_lens { Basis::Lens } else { Basis::Upright };
    }
    let Some(engine) = engine else { return Basis::NoEngine };
    let other = match file.axes.identity {
        Identity::ImportedOtherwise => Importer::other_of(engine, file.format),
        Identity::Imported | Identity::Upright => None,
    };
    let importer = other.or(Importer::of(engine, file));
    if occasion == Occasion::Log && !importer.is_some_and(|importer| importer.stands_up(file.frame().up(), engine)) {
        return Basis::Upright;
    }
    importer.map_or(Basis::NoImporter, Basis::Importer)
}

/// The shortest turn that takes a direction to +y. From −y it is about x.
fn raising(up: Direction) -> Rotation {
    if up == Direction::Minus(Axis::Y) {
        return Rotation::about(Axis::X, Angle::from_degrees(180.0));
    }
    Rotation::from_to(up.vector(), Axis::Y.vector()).unwrap_or_default()
}

/// The rotation of a matrix that is known to be one.
pub(super) fn rotation(matrix: DMat3) -> Rotation {
    if matrix == DMat3::IDENTITY {
        return Rotation::IDENTITY;
    }
    Rotation::from_matrix(matrix.transpose().to_cols_array_2d()).unwrap_or_default()
}

/// The matrix that takes a frame's coordinates to OpenGL's.
pub fn opengl_from(frame: Frame) -> DMat3 {
    DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| frame.vector_to_opengl(axis.vector())))
}

/// The change of world and of body between two placements of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Restaging {
    pub new_world_from_old: Rotation,
    old_body_from_new: Rotation,
}

impl Restaging {
    pub fn changes_nothing(self) -> bool {
        let is_identity = |turn: Rotation| turn.angle().radians() < ROUNDING;
        is_identity(self.new_world_from_old) && is_identity(self.old_body_from_new)
    }

    fn inverse(self) -> Self {
        Self {
            new_world_from_old: self.new_world_from_old.inverse(),
            old_body_from_new: self.old_body_from_new.inverse(),
        }
    }

    /// This change, followed by another.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self {
            new_world_from_old: next.new_world_from_old * self.new_world_from_old,
            old_body_from_new: self.old_body_from_new * next.old_body_from_new,
        }
    }

    pub fn orientation(self, old: Rotation) -> Rotation {
        if self.changes_nothing() { old } else { self.new_world_from_old * old * self.old_body_from_new }
    }

    pub fn transform(self, old: Transform) -> Transform {
        if self.changes_nothing() {
            return old;
        }
        let mut numbers = old.rigid();
        numbers.rotation = self.orientation(old.rotation);
        numbers.translation = self.new_world_from_old.apply(numbers.translation);
        old.with_numbers(numbers)
    }
}
