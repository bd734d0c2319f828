//! Follows the position and the up vector of each object in code that calls `object.lookAt(point)`, because the
//! rotation depends on what they are at that call.

use std::collections::HashMap;

use trackball_rotation::Axis;

use super::evaluation::{Evaluator, Scope};
use super::table::{self, Parameters};
use super::tree::{Node, without_blanks};
use super::value::Value;
use crate::ReadError;
use crate::lexer::Token;
use crate::look_at::Eye;
use crate::words::is_one_of;

const POSITION_PROPERTIES: &[&str] = &["position", "localPosition", "global_position", "origin"];

/// The objects of a text, by their paths. The script's own object, as in Godot, has an empty path.
#[derive(Default)]
pub(super) struct Objects<'a> {
    /// Whether the text aims at a point. If not, its positions are translations, and are not followed here.
    is_followed: bool,
    by_path: HashMap<Vec<&'a str>, Object>,
}

#[derive(Clone, Default)]
struct Object {
    eye: Eye,
    /// A statement that has changed the position or the up vector in a way that cannot be evaluated.
    unknown_change: Option<String>,
    has_aimed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Property {
    Position,
    Up,
}

impl<'a> Objects<'a> {
    pub fn in_text(nodes: &[Node<'a>]) -> Self {
        Self { is_followed: nodes.iter().filter_map(Node::path).any(|path| aims_at_point(&path)), ..Self::default() }
    }

    /// Returns the position and the up vector of the object that makes the look-at call with this path.
    pub fn eye_for(&mut self, call: &[&'a str]) -> Result<Eye, ReadError> {
        let object = self.by_path.entry(without_self(&call[..call.len() - 1])).or_default();
        object.has_aimed = true;
        match &object.unknown_change {
            Some(statement) => Err(ReadError::malformed(format!(
                "the rotation depends on \"{statement}\", which cannot be evaluated; set it to three numbers"
            ))),
            None => Ok(object.eye),
        }
    }
}

pub(super) fn aims_at_point(path: &[&str]) -> bool {
    table::calls(path).any(|call| matches!(call.parameters, Parameters::Look(look) if look.takes_point()))
}

fn without_self<'a>(owner: &[&'a str]) -> Vec<&'a str> {
    let is_name = |segment: &&str| !is_one_of(segment, &["this", "self", "transform", "global_transform"]);
    owner.iter().copied().filter(is_name).collect()
}

impl<'a> Evaluator<'_, 'a> {
    /// If `nodes` begin with a statement that changes an object's position or up vector, applies it, and returns the
    /// nodes after it.
    pub fn follow_object<'n>(&mut self, nodes: &'n [Node<'a>]) -> Result<Option<&'n [Node<'a>]>, ReadError> {
        let Some(path) = nodes.first().and_then(Node::path) else { return Ok(None) };
        let Some((owner, property, members)) = split_at_property(&path) else { return Ok(None) };
        let mut object = self.objects.by_path.get(&owner).cloned().unwrap_or_default();
        if !self.objects.is_followed || object.has_aimed {
            return Ok(None);
        }
        let length = nodes.iter().position(|node| matches!(node.mark(), Some(';' | '\n'))).unwrap_or(nodes.len());
        let (statement, after) = nodes.split_at(length);
        let present = match property {
            Property::Position => object.eye.position.unwrap_or_default(),
            Property::Up => object.eye.up.unwrap_or([0.0, 1.0, 0.0]),
        };
        match (self.changed_vector(present, members, &statement[1..])?, property) {
            (Some(vector), Property::Position) => object.eye.position = Some(vector),
            (Some(vector), Property::Up) => object.eye.up = Some(vector),
            (None, _) => object.unknown_change = Some(self.quoted_all(statement)),
        }
        self.objects.by_path.insert(owner, object);
        Ok(Some(after))
    }

    /// Evaluates what follows a vector's name: `= vector`, `.set(x, y, z)`, `.copy(vector)`, `.x = 1` or `.x += 1`.
    fn changed_vector(
        &mut self,
        mut vector: [f64; 3],
        members: &[&str],
        rest: &[Node<'a>],
    ) -> Result<Option<[f64; 3]>, ReadError> {
        let (sign, operand) = match (members, rest) {
            (["set" | "copy"], [brackets, comment @ ..]) if without_blanks(comment).is_empty() => {
                return Ok(match self.list(brackets.inside().unwrap_or_default(), Scope::InCall)? {
                    Some(Value::Numbers(numbers)) => numbers.vector(),
                    _ => None,
                });
            }
            (_, [assign, operand @ ..]) if assign.is(Token::Assign) => (None, operand),
            (_, [sign, assign, operand @ ..]) if assign.is(Token::Assign) => (sign.mark(), operand),
            _ => return Ok(None),
        };
        let Some((Value::Numbers(numbers), comment)) = self.product(operand, Scope::InCall)? else { return Ok(None) };
        let components = match (members, numbers.vector(), numbers.scalar()) {
            _ if !without_blanks(comment).is_empty() => return Ok(None),
            ([], Some(all), _) => Vec::from_iter(Axis::ALL.into_iter().zip(all)),
            ([name], _, Some(one)) if let Some(axis) = Axis::ALL.into_iter().find(|axis| axis.name() == *name) => {
                vec![(axis, one.value)]
            }
            _ => return Ok(None),
        };
        for (axis, value) in components {
            let component = &mut vector[axis.index()];
            match sign {
                None => *component = value,
                Some('+') => *component += value,
                Some('-') => *component -= value,
                Some(_) => return Ok(None),
            }
        }
        Ok(Some(vector))
    }
}

/// Splits `camera.position.set` into the object, the property and the members after it. A method that moves the object,
/// such as `camera.translateZ`, counts as a member of its position.
fn split_at_property<'p, 'a>(path: &'p [&'a str]) -> Option<(Vec<&'a str>, Property, &'p [&'a str])> {
    for (index, segment) in path.iter().enumerate() {
        let owner = without_self(&path[..index]);
        if POSITION_PROPERTIES.contains(segment) {
            return Some((owner, Property::Position, &path[index + 1..]));
        }
        // A bare `up` is a variable, and `Vector3.up` is a constant.
        if *segment == "up" && !owner.is_empty() && table::vector_constant(&path[..=index]).is_none() {
            return Some((owner, Property::Up, &path[index + 1..]));
        }
        if segment.to_lowercase().contains("translate") {
            return Some((owner, Property::Position, &path[index..]));
        }
    }
    None
}
