//! The model that is shown, the file that it came from, and how its own axes sit in the body's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3};
use trackball_viewer::rotation::{Axis, Convention, Direction, Frame, Rotation};

use super::{Lens, matrix};
use crate::mesh::Model;
use crate::mesh::pick::{self, Hit, Ray};
use crate::mesh::write::{Pivot, Turned};

/// A point this many ball radii from the pointer is still meant by a click.
const POINTER_REACH: f64 = 0.015;

/// A model's file, with what belongs to that file alone.
#[derive(Clone, Debug, PartialEq)]
pub struct ModelFile {
    /// The built-in aircraft has no path.
    pub path: Option<PathBuf>,
    /// The file's own up and forward.
    pub axes: Frame,
}

impl ModelFile {
    pub const AIRCRAFT: Self = Self { path: None, axes: Frame::OPENGL };
}

/// Why a model comes onto the screen, which decides what becomes of the pose.
#[derive(Clone, Debug, PartialEq)]
pub enum Arrival {
    /// The user opened it. A file starts at the identity.
    Opened(ModelFile),
    /// It is the model that the command line or a scene named. They have set the pose already.
    Awaited,
    /// It is the model that a scene could not find, now at this path. The scene's pose and axes hold for it.
    Found(PathBuf),
    /// It is the aircraft, in place of a model that cannot be read.
    Placeholder,
    /// Another program changed the file. The pose stays.
    Changed,
    /// The model was saved over its own file with this turn. The picture stays.
    Turned(ExportTurn),
}

#[derive(Default)]
pub struct Subject {
    shown: Option<ShownModel>,
    awaited: Option<Awaited>,
}

/// A model that has been named, until it is shown.
struct Awaited {
    file: ModelFile,
    named_by: NamedBy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NamedBy {
    CommandLine,
    /// A scene keeps its model's path even if that cannot be read, so that saving the scene again loses nothing.
    Scene,
}

struct ShownModel {
    model: Arc<Model>,
    file: ModelFile,
    ground: Option<Ground>,
}

/// The height of the model's lowest point, and the placement that it was measured in.
#[derive(Clone, Copy)]
struct Ground {
    world_from_model: DMat3,
    height: f64,
}

impl Subject {
    /// There is none until the first has been read.
    pub fn model(&self) -> Option<&Arc<Model>> {
        self.shown.as_ref().map(|shown| &shown.model)
    }

    /// The file of the model on the screen or, before there is one, of the model that is on its way.
    pub fn file(&self) -> &ModelFile {
        match (&self.shown, &self.awaited) {
            (Some(shown), _) => &shown.file,
            (None, Some(awaited)) => &awaited.file,
            (None, None) => &ModelFile::AIRCRAFT,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.file().path.as_deref()
    }

    /// The path that a scene names, while its model is not the one on the screen.
    pub fn unshown_scene_path(&self) -> Option<&Path> {
        self.awaited.as_ref().filter(|awaited| awaited.named_by == NamedBy::Scene)?.file.path.as_deref()
    }

    /// Whether a file has the name of the one that a scene names. That may have been written with Windows's backslashes.
    pub fn is_sought_by_scene(&self, path: &Path) -> bool {
        let name = |path: &Path| path.to_string_lossy().rsplit(['/', '\\']).next().map(str::to_owned);
        self.unshown_scene_path().is_some_and(|sought| name(sought) == name(path))
    }

    /// Whether the model on its way is a file that the command line named.
    pub fn is_named_by_command_line(&self) -> bool {
        let is_named_file = |awaited: &Awaited| awaited.named_by == NamedBy::CommandLine && awaited.file.path.is_some();
        self.awaited.as_ref().is_some_and(is_named_file)
    }

    pub fn file_for_scene(&self) -> ModelFile {
        self.awaited.as_ref().map_or(self.file(), |awaited| &awaited.file).clone()
    }

    pub fn body_from_model(&self) -> DMat3 {
        opengl_from(self.file().axes)
    }

    pub(super) fn wait_for(&mut self, file: ModelFile, named_by: NamedBy) {
        self.awaited = Some(Awaited { file, named_by });
    }

    pub(super) fn set_axes(&mut self, axes: Frame) {
        if let Some(shown) = &mut self.shown {
            shown.file.axes = axes;
        } else if let Some(awaited) = &mut self.awaited {
            awaited.file.axes = axes;
        }
    }

    pub(super) fn show(&mut self, model: Arc<Model>, arrival: &Arrival) {
        let file = match arrival {
            Arrival::Opened(file) => {
                self.awaited = None;
                file.clone()
            }
            Arrival::Awaited => match self.awaited.take() {
                Some(awaited) => awaited.file,
                None => self.file().clone(),
            },
            Arrival::Found(path) => {
                let axes = self.awaited.take().map_or(Frame::OPENGL, |awaited| awaited.file.axes);
                ModelFile { path: Some(path.clone()), axes }
            }
            Arrival::Placeholder => {
                self.awaited.take_if(|awaited| awaited.named_by == NamedBy::CommandLine);
                ModelFile::AIRCRAFT
            }
            Arrival::Changed | Arrival::Turned(_) => self.file().clone(),
        };
        self.shown = Some(ShownModel { model, file, ground: None });
    }

    pub(super) fn ground_height(&self) -> Option<f64> {
        Some(self.shown.as_ref()?.ground?.height)
    }

    pub(super) fn measure_ground(&mut self, world_from_model: DMat3) {
        let Some(shown) = &mut self.shown else { return };
        if shown.ground.is_none_or(|ground| ground.world_from_model != world_from_model) {
            let up_in_model = world_from_model.row(1);
            shown.ground = Some(Ground { world_from_model, height: pick::extent(&shown.model, up_in_model).least });
        }
    }

    /// An export applies the panel's matrix if the model's axes are the convention's, and otherwise the same turn in the
    /// model's own axes.
    pub(super) fn export_turn(&self, orientation: Rotation, convention: Convention) -> ExportTurn {
        let axes = self.file().axes;
        let orientation_after = self.unturned_orientation(convention);
        if axes == convention.body() {
            ExportTurn {
                in_file: matrix(Convention::OpenGl.convert(orientation, convention)),
                up: convention.world().up(),
                orientation,
                orientation_after,
            }
        } else {
            let body_from_model = self.body_from_model();
            ExportTurn {
                in_file: body_from_model.transpose() * (matrix(orientation) * body_from_model),
                up: axes.up(),
                orientation,
                orientation_after,
            }
        }
    }

    /// The orientation at which an export turns nothing. It is not OpenGL's identity under ENU, whose own faces east.
    pub(super) fn unturned_orientation(&self, convention: Convention) -> Rotation {
        if self.file().axes == convention.body() {
            convention.convert(Rotation::IDENTITY, Convention::OpenGl)
        } else {
            Rotation::IDENTITY
        }
    }
}

/// The matrix that takes a frame's coordinates to OpenGL's.
pub(super) fn opengl_from(frame: Frame) -> DMat3 {
    DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| frame.vector_to_opengl(axis.vector())))
}

/// The turn that saving a model applies to its vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportTurn {
    /// The turn and the ground's up are in the file's own axes.
    in_file: DMat3,
    up: Direction,
    /// The orientation that was saved.
    orientation: Rotation,
    /// The orientation at which the saved file shows the same picture.
    orientation_after: Rotation,
}

impl ExportTurn {
    pub fn apply(self, model: &Model, pivot: Pivot) -> Turned<'_> {
        Turned::new(model, self.in_file, pivot, self.up.vector().into())
    }

    /// The orientation at which the saved file looks as the original does at `orientation`.
    pub(super) fn take_out_of(self, orientation: Rotation) -> Rotation {
        if orientation == self.orientation {
            return self.orientation_after;
        }
        orientation * self.orientation.inverse() * self.orientation_after
    }
}

/// The frame with the up and forward that are given. One that is not follows the other by the shortest turn from `usual`.
pub fn model_frame(up: Option<Direction>, forward: Option<Direction>, usual: Frame) -> Option<Frame> {
    match (up, forward) {
        (Some(up), Some(forward)) => Frame::right_handed(up, forward),
        (Some(up), None) => Frame::right_handed(up, carried(usual.forward(), usual.up(), up)?),
        (None, Some(forward)) => Frame::right_handed(carried(usual.up(), usual.forward(), forward)?, forward),
        (None, None) => Some(usual),
    }
}

/// Where the shortest turn between two directions takes a third. Between opposite ones, it stays.
fn carried(passenger: Direction, from: Direction, to: Direction) -> Option<Direction> {
    if from.axis() == to.axis() {
        return Some(passenger);
    }
    let turned = DVec3::from(Rotation::from_to(from.vector(), to.vector()).ok()?.apply(passenger.vector()));
    Direction::ALL.into_iter().find(|direction| DVec3::from(direction.vector()) == turned.round())
}

/// The model as the camera sees it, for finding what lies under the pointer.
#[derive(Clone, Copy)]
pub(super) struct Sight<'a> {
    pub model: &'a Model,
    pub lens: Lens,
    pub world_from_model: DMat3,
}

impl Sight<'_> {
    /// How far, in model radii, something may be from the pointer and still be meant.
    pub fn pointer_reach(self) -> f64 {
        POINTER_REACH / self.lens.scale
    }

    /// The place on the fitted model under a place on the screen.
    pub fn pick(self, at: DVec2) -> Option<Hit> {
        let in_world = self.lens.ray(at);
        let model_from_world = self.world_from_model.transpose();
        let ray = Ray { origin: model_from_world * in_world.origin, direction: model_from_world * in_world.direction };
        pick::pick(self.model, ray, self.pointer_reach())
    }
}
