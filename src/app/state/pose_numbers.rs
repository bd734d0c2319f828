//! Expresses the pose in any engine's numbers, and handles *bare* numbers: those entered without naming a convention.

use glam::DVec3;
use trackball_rotation::{Convention, Frame, RotationError};
use trackball_rotation_text::{Note, Reading, Snippet};

use super::model::nearest_direction;
use super::{Axes, Document, ModelFile, Operation, Placement, PlacementInputs, Space, Transform};

/// How to interpret numbers that were entered without a convention, when an engine is selected afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The numbers were meant for that engine. They stay the same, and the model's attitude changes.
    SameNumbers,
    /// The numbers were meant for the convention that displayed them. The attitude stays, and the numbers are
    /// converted.
    SameAttitude,
}

/// The pose in one engine's numbers, with a second interpretation if it was entered without a convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meanings {
    pub engine: Convention,
    /// The numbers that give the displayed pose in `engine`.
    pub same_attitude: Transform,
    /// The numbers as they were entered, if they named no convention and differ from `same_attitude`.
    pub same_numbers: Option<Transform>,
}

/// Converts between the stored pose and its numbers in any engine.
#[derive(Clone, Copy)]
pub struct PoseNumbers<'a> {
    pub(super) document: &'a Document,
    pub(super) file: &'a ModelFile,
    /// The current placement inputs. Their engine is the one that the readouts use.
    pub(super) inputs: PlacementInputs,
    /// Whether numbers entered without a convention can be assumed to be the displayed engine's, with no need to ask
    /// later.
    pub(super) is_engine_sure: bool,
    /// The engine of an operation that is pending until the user says which convention the pose was entered in.
    pub(super) waiting_engine: Option<Convention>,
}

impl PoseNumbers<'_> {
    fn convention(&self) -> Convention {
        self.inputs.engine.unwrap_or_default()
    }

    /// Returns the pose's rotation and translation as the panel displays them, in the current convention.
    pub fn shown(&self) -> Transform {
        self.numbers_for(self.inputs.engine)
    }

    /// Whether the readouts show numbers that were entered without a convention, under an engine that the user has not
    /// confirmed for them.
    pub fn are_axes_assumed(&self) -> bool {
        self.document.axes == Axes::Unnamed { shown_as: self.inputs.engine } && !self.is_engine_sure
    }

    /// Returns the two interpretations that the user must choose between, if there are two. That happens when the pose
    /// was entered without a convention, and another engine has since been selected or is needed by a pending
    /// operation.
    pub fn open_question(&self) -> Option<Meanings> {
        if self.document.axes == Axes::Named {
            return None;
        }
        let waiting_engine = self.waiting_engine.map(|engine| engine.read_beside(self.convention()));
        let meanings = self.meanings_in(waiting_engine.or(self.inputs.engine)?);
        meanings.same_numbers.and(Some(meanings))
    }

    /// Returns the numbers to write a code snippet from. A snippet for an engine gets that engine's numbers, and a
    /// snippet for a maths library gets the displayed numbers.
    pub fn meanings_for(&self, snippet: Snippet) -> Meanings {
        let shown = self.convention();
        self.meanings_in(snippet.convention().map_or(shown, |own| own.read_beside(shown)))
    }

    pub(super) fn meanings_in(&self, engine: Convention) -> Meanings {
        let same_attitude = self.numbers_for(self.as_choice(engine));
        let mut same_numbers = None;
        if let Axes::Unnamed { shown_as } = self.document.axes {
            let as_given = self.numbers_for(shown_as).with_unit_of(engine).in_unit_of(engine);
            if !as_given.is_same_as(same_attitude) {
                same_numbers = Some(as_given);
            }
        }
        Meanings { engine, same_attitude, same_numbers }
    }

    /// Returns the numbers that give the displayed pose in `engine`, or with no engine if that is `None`.
    pub(super) fn numbers_for(&self, engine: Option<Convention>) -> Transform {
        self.placement_for(engine).readout(self.document.parent_from_model)
    }

    /// Converts a parsed rotation text to the pose that the document stores.
    pub(super) fn stored_pose_of(&self, reading: &Reading) -> Transform {
        let engine = self.engine_of(reading);
        self.placement_for(engine).stored_pose(self.numbers_of(reading).in_unit_of(engine.unwrap_or_default()))
    }

    /// If a text says "look at" and names no axis to aim, returns the reading that aims the front of this model. Any
    /// other reading is returned unchanged.
    pub(super) fn with_model_aimed(&self, reading: &Reading) -> Reading {
        let mut aimed = reading.clone();
        let Some(look_at) = reading.look_at.as_ref().filter(|look_at| look_at.front.is_none()) else { return aimed };
        let convention = reading.convention;
        let placement = self.placement_for(self.engine_of(reading));
        let in_opengl = |vector: [f64; 3]| DVec3::from(convention.world().vector_to_opengl(vector));
        let up = look_at.up.map_or(placement.world_up(), in_opengl);
        if let Ok(orientation) = placement.looking_along(in_opengl(look_at.direction), up) {
            aimed.rotation = Convention::OpenGl.convert(orientation, convention);
            let nose = Frame::OPENGL.convert_vector(placement.nose().into(), convention.body());
            aimed.notes = vec![Note::Aimed { front: nearest_direction(nose.into()), from: None }];
        }
        aimed
    }

    /// Returns the engine that a parsed text's numbers belong to: the engine that the text names, or else the displayed
    /// one.
    pub(super) fn engine_of(&self, reading: &Reading) -> Option<Convention> {
        match (reading.named_axes(), self.convention()) {
            (Some(Convention::Ros), Convention::Enu) | (None, _) => self.inputs.engine,
            (Some(named), _) => self.as_choice(named),
        }
    }

    /// Returns a parsed text's rotation and translation. If `is_engine_sure` is set, a translation without a unit gets
    /// the length unit of the text's convention.
    pub(super) fn numbers_of(&self, reading: &Reading) -> Transform {
        let numbers = Transform::of(reading);
        if self.is_engine_sure { numbers.with_unit_of(reading.convention) } else { numbers }
    }

    /// Returns the value of the engine setting that selects `convention`. That is `Some(convention)`, except that
    /// OpenGL gives `None` while no engine is selected, because the numbers are then already displayed as OpenGL's.
    pub(super) fn as_choice(&self, convention: Convention) -> Option<Convention> {
        if convention == self.convention() { self.inputs.engine } else { Some(convention) }
    }

    /// How the model would be placed if the user chose this engine.
    pub fn placement_for(&self, engine: Option<Convention>) -> Placement {
        Placement::of(self.file, PlacementInputs { engine, ..self.inputs })
    }

    /// Composes the pose with a parsed rotation text, and returns the result as a pose to store. The product is
    /// computed in the numbers of the text's own engine.
    pub(super) fn composed_with(&self, reading: &Reading, space: Space) -> Result<Transform, RotationError> {
        let engine = self.engine_of(reading);
        let product = Operation::Compose(self.numbers_of(reading), space).apply(self.numbers_for(engine))?;
        Ok(self.placement_for(engine).stored_pose(product))
    }

    /// Whether the pose was entered without a convention, and has two different interpretations in `engine`.
    pub(super) fn is_in_doubt_for(&self, engine: Convention) -> bool {
        self.meanings_in(engine).same_numbers.is_some()
    }
}
