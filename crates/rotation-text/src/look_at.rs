//! Rotations that are given by where they aim: `look at (3, 1, 2)`, `Quaternion.LookRotation(…)`, `camera.lookAt(…)`.
//!
//! Tools disagree on which axis is the front, on whether the vector is a direction or a point, and on whether the
//! result is the object's pose or a camera's view matrix.

use trackball_rotation::{Axis, Direction, Form, Rotation};

use super::context::Context;
use super::lexer::Token;
use super::outcome::{self, Outcome};
use super::reading::{Note, ReadError};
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
    /// A point for this front axis, as seen from the object's own position.
    Target(Direction),
    /// Like `Target`, in three.js, where the up vector is the object's own. Cameras and lights aim −z, and other objects
    /// +z, so the front is unknown unless the object's name tells.
    ThreeJsTarget(Option<Direction>),
    /// An eye and a target, for this front axis. The result is the rotation alone.
    EyeAndTarget(Direction),
    /// An eye and a target. The result is the view matrix: the inverse of the pose of a camera that looks along −z.
    ViewMatrix,
    /// An eye and a target, for a name that means `EyeAndTarget` in some libraries and `ViewMatrix` in others.
    PoseOrViewMatrix,
}

/// The position and the up vector of the object that looks, where the text has set them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Eye {
    pub position: Option<[f64; 3]>,
    pub up: Option<[f64; 3]>,
}

/// What a text aims along, in the axes of its reading's convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LookAt {
    pub direction: [f64; 3],
    /// The up vector, if the text gives one.
    pub up: Option<[f64; 3]>,
    /// The body axis that is aimed. `None` if the text means the front of whatever model is shown.
    pub front: Option<Direction>,
}

/// Reads `look at (3, 1, 2)`, perhaps with a subject before it and `up (0, 0, 1)` after it. Returns `None` if the text
/// is not of that kind.
pub(super) fn read_prose(tokens: &[Token<'_>], context: &Context) -> Option<Outcome> {
    let words = Vec::from_iter(tokens.iter().map_while(|token| token.word()));
    let length = (1..=words.len()).find(|&length| ends_with_look_at(&words[..length]))?;
    // A sentence such as "the camera looks at the origin, with quaternion …" only mentions a look-at.
    let is_command = length <= 2 && !is_one_of(words[0], &["camera"]);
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
            _ => return is_command.then(|| Err(malformed_prose())),
        }
    }
    let (direction, up) = match Vec::from_iter(vectors.iter().map(Vec::as_slice))[..] {
        [&[x, y, z]] => ([x, y, z], None),
        [&[x, y, z], &[up_x, up_y, up_z]] => ([x, y, z], Some([up_x, up_y, up_z])),
        _ => return is_command.then(|| Err(malformed_prose())),
    };
    Some(read(LookAt { direction, up, front: None }, None, context))
}

fn ends_with_look_at(words: &[&str]) -> bool {
    match words {
        [.., verb, preposition] if is_one_of(verb, VERBS) && is_one_of(preposition, PREPOSITIONS) => true,
        [.., word] => is_one_of(word, &["lookat", "look_at", "look-at"]),
        [] => false,
    }
}

/// Fails if the text labels some numbers as a look-at target, so that they are not taken for three angles. Call this
/// only for a text that states no rotation.
pub(super) fn require_no_target(tokens: &[Token<'_>]) -> Result<(), ReadError> {
    let words = Vec::from_iter(tokens.iter().map(|token| token.word().unwrap_or_default()));
    if (1..=words.len()).any(|length| ends_with_look_at(&words[..length])) { Err(malformed_prose()) } else { Ok(()) }
}

fn malformed_prose() -> ReadError {
    ReadError::malformed(
        "write a direction to look at like \"look at (3, 1, 2)\" or \"look at (3, 1, 2), up (0, 0, 1)\"",
    )
}

impl LookAtCall {
    /// Whether the result depends on the position of the object that makes the call.
    pub(super) fn takes_point(self) -> bool {
        matches!(self, Self::Target(_) | Self::ThreeJsTarget(_))
    }

    /// Evaluates the call, or returns `None` if it takes another number of vectors.
    pub(super) fn read(self, vectors: &[[f64; 3]], eye: Eye, tool: Option<Tool>, context: &Context) -> Option<Outcome> {
        let aimed = |front, direction, rest: &[[f64; 3]]| {
            let look_at = LookAt { direction, up: rest.first().copied(), front: Some(front) };
            (rest.len() <= 1).then(|| read(look_at, tool, context))
        };
        let as_call = |call: Self, vectors: &[[f64; 3]]| call.read(vectors, eye, tool, context);
        let option = |call: Self, detail: &str| Some(outcome::with_detail(as_call(call, vectors)?, detail));
        match (self, vectors) {
            (Self::Direction(front), [direction, rest @ ..]) => aimed(front, *direction, rest),
            (Self::Target(_), [target, ..]) if *target == eye.position.unwrap_or_default() => {
                Some(Err(ReadError::malformed(
                    "the object looks at its own position, which is the origin unless the text sets it",
                )))
            }
            (Self::Target(front), [target, rest @ ..]) => {
                let position = eye.position.unwrap_or_default();
                Some(outcome::changed(aimed(front, difference(*target, position), rest)?, |reading| {
                    reading.notes.retain(|note| !matches!(note, Note::Aimed { .. }));
                    reading.notes.push(Note::Aimed { front, from: Some(position) });
                    if eye.position.is_some() {
                        reading.set_translation(position);
                    }
                }))
            }
            (Self::ThreeJsTarget(Some(front)), [target]) => {
                as_call(Self::Target(front), &Vec::from_iter([*target].into_iter().chain(eye.up)))
            }
            (Self::ThreeJsTarget(None), [_]) => Some(outcome::choose([
                option(Self::ThreeJsTarget(Some(PLUS_Z)), "for a mesh or a group, which aims its +z")?,
                option(Self::ThreeJsTarget(Some(MINUS_Z)), "for a camera or a light, which aims its −z")?,
            ])),
            (Self::EyeAndTarget(front), [from, target, rest @ ..]) => aimed(front, difference(*target, *from), rest),
            (Self::ViewMatrix, [from, _, _]) => {
                let pose = outcome::with_translation(as_call(Self::EyeAndTarget(MINUS_Z), vectors)?, *from);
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
    let body = reading.convention.body();
    let front = look_at.front.unwrap_or(body.forward());
    // A maths library's function has y up, whichever convention its numbers are shown in.
    let top = if front.axis() == Axis::Z && look_at.front.is_some() { Direction::Plus(Axis::Y) } else { body.up() };
    reading.rotation = Rotation::look_at(front, top, look_at.direction, look_at.up.unwrap_or(top.vector()))?;
    reading.form = Form::Matrix;
    reading.look_at = Some(Box::new(look_at));
    reading.notes.push(Note::Aimed { front, from: None });
    Ok(reading)
}

fn difference(to: [f64; 3], from: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}
