//! Rotations that are given by where they aim: `look at (3, 1, 2)`, `Quaternion.LookRotation(…)`, `camera.lookAt(…)`.
//!
//! Tools disagree on which axis is the front, on whether the vector is a direction or a point, and on whether the
//! result is the object's pose or a camera's view matrix.

use trackball_rotation::{Axis, Direction, Form, Rotation};

use super::context::Context;
use super::lexer::Token;
use super::outcome::{self, Outcome};
use super::reading::{Note, ReadError, Reading};
use super::tools::Tool;
use super::words::is_one_of;

pub(super) const PLUS_X: Direction = Direction::Plus(Axis::X);
pub(super) const PLUS_Z: Direction = Direction::Plus(Axis::Z);
pub(super) const MINUS_Z: Direction = Direction::Minus(Axis::Z);

const VERBS: &[&str] = &["look", "looks", "looking", "aim", "point", "pointing", "face", "facing"];
const PREPOSITIONS: &[&str] = &["at", "to", "toward", "towards", "along"];
const FILLERS: &[&str] = &["the", "point", "direction", "vector", "with", "and", "keep", "keeping"];

/// The arguments of a look-at function, and what it returns. Each may be followed by an up vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LookAtCall {
    /// A direction for this front axis.
    Direction(Direction),
    /// A point for this front axis. The object's own position is set elsewhere in the text, or else is the origin.
    Target(Direction),
    /// Like `Target`, in three.js: cameras and lights aim −z, and other objects +z.
    ThreeJsTarget,
    /// An eye and a target, for this front axis. The result is the rotation alone.
    EyeAndTarget(Direction),
    /// An eye and a target. The result is the view matrix: the inverse of the pose of a camera that looks along −z.
    ViewMatrix,
    /// An eye and a target, for a name that means `EyeAndTarget` in some libraries and `ViewMatrix` in others.
    PoseOrViewMatrix,
}

/// What a text aims at, in the axes of its reading's convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LookAt {
    /// The point or the direction.
    pub target: [f64; 3],
    /// The up vector, if the text gives one.
    pub up: Option<[f64; 3]>,
    /// The body axis that is aimed. `None` if the text means the front of whatever model is shown.
    pub front: Option<Direction>,
    kind: TargetKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum TargetKind {
    Direction,
    Point,
}

/// Reads `look at (3, 1, 2)`, perhaps with `up (0, 0, 1)` after it. Returns `None` if the text is not of that kind.
pub(super) fn read_prose(tokens: &[Token<'_>], context: &Context) -> Option<Outcome> {
    let word = |index: usize| match tokens.get(index) {
        Some(Token::Word(word) | Token::Prefix(word)) => *word,
        _ => "",
    };
    let length = if is_one_of(word(0), VERBS) && is_one_of(word(1), PREPOSITIONS) {
        2
    } else if is_one_of(word(0), &["lookat", "look_at", "look-at"]) {
        1
    } else {
        return None;
    };
    let mut vectors = vec![Vec::new()];
    for token in &tokens[length..] {
        match *token {
            Token::Number(number) => vectors.last_mut()?.push(number.value),
            Token::Word(word) | Token::Prefix(word) if is_one_of(word, &["up"]) => vectors.push(Vec::new()),
            Token::Word(word) | Token::Prefix(word) if is_one_of(word, FILLERS) => {}
            Token::Word(word) if let Ok(direction) = word.parse::<Direction>() => {
                vectors.last_mut()?.extend(direction.vector());
            }
            Token::Open | Token::Close | Token::Assign | Token::Mark(_) => {}
            _ => return Some(Err(malformed_prose())),
        }
    }
    let (target, up) = match Vec::from_iter(vectors.iter().map(Vec::as_slice))[..] {
        [&[x, y, z]] => ([x, y, z], None),
        [&[x, y, z], &[up_x, up_y, up_z]] => ([x, y, z], Some([up_x, up_y, up_z])),
        _ => return Some(Err(malformed_prose())),
    };
    Some(read(LookAt { target, up, front: None, kind: TargetKind::Direction }, None, context))
}

fn malformed_prose() -> ReadError {
    ReadError::malformed(
        "write a direction to look at like \"look at (3, 1, 2)\" or \"look at (3, 1, 2), up (0, 0, 1)\"",
    )
}

impl LookAtCall {
    /// Evaluates the call, or returns `None` if it takes another number of vectors.
    pub(super) fn read(self, vectors: &[[f64; 3]], tool: Option<Tool>, context: &Context) -> Option<Outcome> {
        let aimed = |front, kind, target, rest: &[[f64; 3]]| {
            let look_at = LookAt { target, up: rest.first().copied(), front: Some(front), kind };
            (rest.len() <= 1).then(|| read(look_at, tool, context))
        };
        let option = |call: Self, detail: &str| Some(outcome::with_detail(call.read(vectors, tool, context)?, detail));
        match (self, vectors) {
            (Self::Direction(front), [direction, rest @ ..]) => aimed(front, TargetKind::Direction, *direction, rest),
            (Self::Target(front), [target, rest @ ..]) => aimed(front, TargetKind::Point, *target, rest),
            (Self::ThreeJsTarget, [_]) => Some(outcome::choose([
                option(Self::Target(PLUS_Z), "for a mesh or a group, which aims its +z")?,
                option(Self::Target(MINUS_Z), "for a camera or a light, which aims its −z")?,
            ])),
            (Self::EyeAndTarget(front), [eye, target, rest @ ..]) => {
                aimed(front, TargetKind::Direction, difference(*target, *eye), rest)
            }
            (Self::ViewMatrix, [eye, _, _]) => {
                let pose = outcome::with_translation(Self::EyeAndTarget(MINUS_Z).read(vectors, tool, context)?, *eye);
                Some(outcome::with_note(outcome::inverse(pose), Note::WorldToCamera))
            }
            (Self::PoseOrViewMatrix, _) => Some(outcome::choose([
                option(Self::ViewMatrix, "as the view matrix, like GLM and glMatrix")?,
                option(Self::EyeAndTarget(MINUS_Z), "as the camera’s rotation, like three.js")?,
            ])),
            _ => None,
        }
    }
}

fn read(look_at: LookAt, tool: Option<Tool>, context: &Context) -> Outcome {
    let mut reading = context.read(tool, Form::Identity, &[])?;
    reading.form = Form::Matrix;
    reading.look_at = Some(Box::new(look_at));
    // A point is aimed at again once the object's position is known, and only then is the origin an invalid target.
    if look_at.kind == TargetKind::Direction || look_at.target != [0.0; 3] {
        aim(&mut reading, look_at, [0.0; 3])?;
    }
    Ok(reading)
}

/// Aims a reading at its point again, from the position that the rest of the text has given it.
pub(super) fn aim_from_position(reading: &mut Reading) -> Result<(), ReadError> {
    match reading.look_at.as_deref().copied() {
        Some(look_at) if look_at.kind == TargetKind::Point => {
            let position = reading.translation.unwrap_or_default();
            if position == look_at.target {
                return Err(ReadError::malformed(
                    "the object looks at its own position, which is the origin unless the text sets it",
                ));
            }
            aim(reading, look_at, position)
        }
        _ => Ok(()),
    }
}

/// Aims each reading from the position that it has so far, because it is about to be inverted or multiplied.
pub(super) fn as_operand(mut outcome: Outcome) -> Outcome {
    for reading in outcome::readings_in(&mut outcome) {
        aim_from_position(reading)?;
    }
    outcome
}

fn aim(reading: &mut Reading, look_at: LookAt, position: [f64; 3]) -> Result<(), ReadError> {
    let body = reading.convention.body();
    let front = look_at.front.unwrap_or(body.forward());
    // A maths library's function has y up, whichever convention its numbers are shown in.
    let top = if front.axis() == Axis::Z && look_at.front.is_some() { Direction::Plus(Axis::Y) } else { body.up() };
    let up = look_at.up.unwrap_or(top.vector());
    reading.rotation = Rotation::look_at(front, top, difference(look_at.target, position), up)?;
    reading.notes.retain(|note| !matches!(note, Note::Aimed { .. }));
    reading.notes.push(Note::Aimed { front, from: (look_at.kind == TargetKind::Point).then_some(position) });
    Ok(())
}

fn difference(to: [f64; 3], from: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}
