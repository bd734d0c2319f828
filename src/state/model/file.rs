//! Where a model comes from, and what is known or has been said of its axes.

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::{Deserialize, Serialize};
use trackball_viewer::rotation::{Convention, Direction, Frame, LengthUnit, Rotation};

use super::{CameraBody, Circumstances, Occasion, Placement, opengl_from};
use crate::mesh::{BuiltIn, Certainty, Format};

#[derive(Clone, Debug, PartialEq)]
pub enum ModelSource {
    BuiltIn(BuiltIn),
    File(PathBuf),
}

impl ModelSource {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::BuiltIn(_) => None,
            Self::File(path) => Some(path),
        }
    }
}

/// How a file's model lies when the readouts show the identity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Identity {
    /// It lies as the engine's importer places it or, with no engine, as the file has it.
    #[default]
    Imported,
    /// It lies as the engine's other way of importing places it, where there is one.
    ImportedOtherwise,
    /// It stands upright with its nose forward, like the aircraft.
    Upright,
}

/// What the user has said of a file's axes. Whatever is left open comes from its format.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ModelAxes {
    /// The file's up, and as its forward the way that the model faces.
    pub frame: Option<Frame>,
    pub length_unit: Option<LengthUnit>,
    pub identity: Identity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelAction {
    /// Names the file's up and front, or leaves them to its format again.
    SetFrame(Option<Frame>),
    SetLengthUnit(Option<LengthUnit>),
    /// The picture stays and the numbers change, as they do with the engine.
    SetIdentity(Identity),
    /// Has the model stand upright by these axes at the identity. The numbers stay, and the picture changes.
    Place(Frame),
    /// Turns the model the shortest way, until its up is the world's.
    StandUp,
    SetCameraBody(CameraBody),
}

/// A model's file, with what belongs to that file alone.
#[derive(Clone, Debug, PartialEq)]
pub struct ModelFile {
    pub source: ModelSource,
    /// Until the file has been read, this is the format that it is expected to have.
    pub format: Format,
    /// The up and the front that the file itself names, once it has been read.
    pub stated_frame: Option<Frame>,
    pub axes: ModelAxes,
}

impl ModelFile {
    pub const AIRCRAFT: Self = Self::built_in(BuiltIn::Aircraft);

    pub const fn built_in(model: BuiltIn) -> Self {
        let axes = ModelAxes { frame: None, length_unit: None, identity: Identity::Imported };
        Self { source: ModelSource::BuiltIn(model), format: Format::Obj, stated_frame: None, axes }
    }

    pub fn new(path: PathBuf, format: Format) -> Self {
        Self { source: ModelSource::File(path), format, stated_frame: None, axes: ModelAxes::default() }
    }

    pub fn path(&self) -> Option<&Path> {
        self.source.path()
    }

    /// Its up, and as its forward the way that it faces.
    pub fn frame(&self) -> Frame {
        self.axes.frame.unwrap_or_else(|| self.usual_frame())
    }

    pub fn certainty_of_up(&self) -> Certainty {
        if self.axes.frame.is_some() { Certainty::Known } else { self.format.usual_axes().certainty }
    }

    pub fn usual_frame(&self) -> Frame {
        match self.source {
            ModelSource::BuiltIn(_) => Frame::OPENGL,
            ModelSource::File(_) => self.stated_frame.unwrap_or(self.format.usual_axes().frame),
        }
    }

    /// Names its up and front, unless they are those that its format has anyway.
    pub fn name_frame(&mut self, frame: Frame) {
        self.axes.frame = if frame == self.usual_frame() { None } else { Some(frame) };
    }

    /// The axes with which it stands upright by `frame` at an engine's identity.
    ///
    /// If the engine's importer would place it so anyway, they leave it to the importer, and to the next engine's too.
    pub fn axes_that_stand(&self, frame: Frame, engine: Option<Convention>) -> ModelAxes {
        if self.path().is_none() && frame == self.usual_frame() {
            return ModelAxes::default();
        }
        let imported = ModelAxes { frame: Some(frame), ..ModelAxes::default() };
        let circumstances = Circumstances { engine, occasion: Occasion::OwnWork, camera_body: CameraBody::Usual };
        let placement = Placement::of(&Self { axes: imported, ..self.clone() }, circumstances);
        let is_alike = self.path().is_some() && placement.body_from_model == opengl_from(frame);
        if is_alike { imported } else { ModelAxes { identity: Identity::Upright, ..imported } }
    }

    /// Gives it the axes of the model that it is a copy of, whatever its own format would say.
    #[must_use]
    pub fn with_axes_of(mut self, original: &Self) -> Self {
        if self.format == original.format {
            self.stated_frame = original.stated_frame;
        }
        let frame = if original.frame() == self.usual_frame() { original.axes.frame } else { Some(original.frame()) };
        let identity = if original.path().is_some() { original.axes.identity } else { Identity::Upright };
        Self { axes: ModelAxes { frame, identity, ..original.axes }, ..self }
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
