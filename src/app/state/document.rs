//! The user's work: pose, reference and keyframes. It is independent of the engine, importer and file format, so
//! selecting another of those does not change the document.

use trackball_rotation::{Convention, Rotation};

use super::{CameraBody, HeldAngles, Keys, Transform};

/// The data that undo and redo restore. Its rotations are attitudes, which are independent of any engine. A
/// [`Placement`](super::Placement) converts them to an engine's numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// The pose of the upright model (top along +y, nose along −z) in its parent frame. Both frames have OpenGL's axes.
    pub parent_from_model: Transform,
    pub held_angles: Option<HeldAngles>,
    pub axes: Axes,
    pub camera_body: CameraBody,
    /// An attitude that the user has pinned to measure from. It is drawn as a ghost: a translucent copy of the model.
    pub reference: Option<Rotation>,
    pub keys: Keys,
}

/// Whether the coordinate convention is known for the numbers that the pose was set from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axes {
    /// The convention is known: the pose was set visually, such as by a drag, or from numbers whose convention the text
    /// or the user named.
    #[default]
    Named,
    /// The pose was set from numbers that named no convention, and they were displayed as those of the engine
    /// `shown_as`. The user is asked before they are converted to another engine.
    Unnamed { shown_as: Option<Convention> },
}

impl Document {
    pub fn attitude(&self) -> Rotation {
        self.parent_from_model.rotation
    }

    /// Applies `change` to the pose, the reference and every keyframe.
    pub fn map_poses(&mut self, change: impl Fn(Transform) -> Transform) {
        let rotate = |rotation: Rotation| change(rotation.into()).rotation;
        self.parent_from_model = change(self.parent_from_model);
        self.reference = self.reference.map(rotate);
        self.keys.map_attitudes(rotate);
    }
}
