//! What a name in code stands for: a variable, a constant, or a call with its arguments.

use trackball_rotation::internal::shortened;
use trackball_rotation::{AngleUnit, Form};

use super::call::Given;
use super::evaluation::{Evaluator, Found, Place};
use super::table::{self, Change, Takes};
use super::tree::{self, Argument, Kind, Node};
use super::value::{Numbers, Turn, Value};
use crate::lexer::Token;
use crate::vocabulary::{self, is_one_of};
use crate::{Note, ReadError, number, outcome};

/// These keys only name an argument that could as well stand in its place.
const PLACE_KEYS: &[&str] = &[
    "seq",
    "angles",
    "quat",
    "matrix",
    "rotvec",
    "axes",
    "order",
    "translation",
    "position",
    "location",
    "rotation",
    "columns",
    "vector",
];

/// These keys say how numbers are stored, and not what they are.
const STORAGE_KEYS: &[&str] = &["dtype", "device", "requires_grad", "grad_fn", "copy", "normalize"];

impl<'a> Evaluator<'_, 'a> {
    /// A variable, a constant or a call.
    pub fn named<'n>(&mut self, name: &Node<'a>, rest: &'n [Node<'a>], place: Place) -> Found<'n, 'a> {
        let path = name.path().unwrap_or_default();
        let has_brackets = rest.first().is_some_and(|next| name.touches(next) && self.is_round(next));
        let is_method = |name: &&str| table::method(name).is_some() || *name == "multiply";
        if let Some((value, worked)) = self.names.get(path[0]).cloned()
            && path[1..].iter().all(is_method)
            && (path.len() > 1 || (!has_brackets && (place == Place::InCall || worked.is_some())))
        {
            if let Some(worked) = worked {
                self.worked.rotations[worked] = None;
            }
            return if path.len() > 1 {
                self.methods(value, &path[1..], rest).map(Some)
            } else {
                Ok(Some((value, rest)))
            };
        }
        let after_name = if has_brackets { &rest[1..] } else { rest };
        if let Some(vector) = table::vector_constant(&path) {
            return Ok(Some((Value::Numbers(Numbers::list(vector)), after_name)));
        }
        if place == Place::InCall && path.len() > 1 && is_one_of(path[path.len() - 1], &["identity"]) {
            return Ok(Some((Value::Turn(Turn::plain(self.context.read(None, Form::Identity, &[]))), after_name)));
        }

        let is_known = table::calls(&path).next().is_some();
        let is_braced = |node: &Node<'_>| self.text[node.span.clone()].starts_with('{');
        // An everyday word before a space and a bracket is a heading, as in `Euler (10, 20, 30)`.
        let is_code = is_known && (path.len() > 1 || !vocabulary::is_heading(path[0]));
        let (brackets, after) = match rest {
            [brackets, after @ ..] if has_brackets => (brackets, after),
            [brackets, after @ ..] if is_code && (self.is_round(brackets) || is_braced(brackets)) => (brackets, after),
            // C++ puts a variable's name between the type and its arguments.
            [variable, brackets, after @ ..]
                if is_known
                    && variable.path().is_some_and(|own| own.len() == 1 && !vocabulary::names_form_or_unit(own[0]))
                    && variable.touches(brackets)
                    && (self.is_round(brackets) || is_braced(brackets)) =>
            {
                (brackets, after)
            }
            _ => return Ok(None),
        };
        let value = self.call(&path, brackets.inside().unwrap_or_default())?;
        Ok(value.map(|value| (value, after)))
    }

    /// It is `None` for a call whose numbers have labels, or that is only a heading: those are read as fields.
    fn call(&mut self, path: &[&str], inside: &[Node<'a>]) -> Result<Option<Value>, ReadError> {
        let (name, owners) = (path[path.len() - 1], &path[..path.len() - 1]);
        if name == "set" && owners.iter().any(|owner| vocabulary::heads_other_numbers(owner)) {
            return Ok(None);
        }
        let written = path.join(".");
        let Some(given) = self.arguments(&written, inside)? else { return Ok(None) };
        let mut calls = table::calls(path).peekable();
        let is_known = calls.peek().is_some();
        if let Some(value) = calls.find_map(|call| call.apply(&given, self.context)) {
            return Ok(Some(value));
        }
        if let [only] = given.values.as_slice()
            && let Some(amount) = only.scalar().and_then(|argument| number::call(name, argument))
        {
            return Ok(Some(Value::Numbers(Numbers::one(amount))));
        }
        let has_rotation = given.values.iter().any(|value| matches!(value, Value::Turn(_)));
        let is_heading = vocabulary::heads_other_numbers(name) || (!is_known && vocabulary::is_heading(name));
        let has_keys = tree::arguments(inside).iter().all(|argument| argument.key.is_some());
        if given.values.is_empty() || has_keys || (is_heading && !has_rotation) {
            return Ok(None);
        }
        if is_known {
            return Err(match given.words.first() {
                Some(word) => unknown_argument(&written, word),
                None => ReadError::malformed(format!("these are not the arguments that {} takes", shortened(&written))),
            });
        }
        self.in_users_form(name, &given).map(Some).ok_or_else(|| unknown_call(&written))
    }

    /// The user may say what the numbers of an unknown constructor are.
    fn in_users_form(&self, name: &str, given: &Given<'_>) -> Option<Value> {
        let mut numbers = Numbers(Vec::new());
        for value in &given.values {
            let Value::Numbers(own) = value else { return None };
            numbers.0.extend(&own.0);
        }
        let is_named = self.context.user_form.is_some() && given.words.is_empty();
        let outcome = outcome::with_note(numbers.read(self.context), Note::UnknownCall);
        (is_named && !vocabulary::speaks_of_inverse(name)).then_some(Value::Turn(Turn::plain(outcome)))
    }

    /// It is `None` if they have labels, such as `x=`, or no numbers at all.
    pub fn arguments(&mut self, call: &str, inside: &[Node<'a>]) -> Result<Option<Given<'a>>, ReadError> {
        let mut given = Given::default();
        let mut has_labels = false;
        let mut unknown = None;
        let arguments = tree::arguments(inside);
        for argument @ Argument { key, nodes } in &arguments {
            let switch = self.word(nodes).and_then(|word| word.to_ascii_lowercase().parse::<bool>().ok());
            match (*key, switch) {
                (Some(key), _) if STORAGE_KEYS.contains(&key) => {}
                (Some("degrees") | None, Some(true)) => given.unit = Some(AngleUnit::Degrees),
                (Some("degrees") | None, Some(false)) => given.unit = Some(AngleUnit::Radians),
                (Some("scalar_first"), Some(is_first)) => {
                    given.order = Some(if is_first { Form::Wxyz } else { Form::Xyzw });
                }
                (Some(key), Some(true)) if vocabulary::speaks_of_inverse(key) => {
                    return Err(unknown_argument(call, key));
                }
                (Some("scale"), _)
                    if let Some((Value::Numbers(scale), [])) = self.product(nodes, Place::InCall)?
                        && let Some(scale) = scale.vector() =>
                {
                    given.scale = Some(scale);
                }
                (Some(key), _) if !PLACE_KEYS.contains(&key) => {
                    has_labels = true;
                    unknown = unknown.or(Some(self.argument_text(argument)));
                }
                _ => match (self.product(nodes, Place::InCall)?, self.word(nodes)) {
                    (Some((value, [])), _) => given.values.push(value),
                    (Some((value, [unit])), _) if unit.path().is_some_and(|path| path == ["px"]) => {
                        given.values.push(value)
                    }
                    (_, Some(word)) => given.words.push(word),
                    // Numbers with only spaces between them are one list.
                    _ if let Some(value) = self.spaced_numbers(inside, nodes)? => given.values.push(value),
                    _ => {
                        has_labels |= key.is_some() || nodes.iter().any(|node| node.is(Token::Assign));
                        unknown = unknown.or(Some(self.argument_text(argument)));
                    }
                },
            }
        }
        let has_bare_numbers = arguments.iter().any(|argument| {
            argument.key.is_none()
                && !argument.nodes.iter().any(|node| node.is(Token::Assign))
                && argument.nodes.iter().any(Node::has_numbers)
        });
        match unknown {
            None => Ok(Some(given)),
            Some(_) if !has_bare_numbers => Ok(None),
            Some(_) if !has_labels && self.is_mere_heading(call) => Ok(None),
            Some(argument) => Err(unknown_argument(call, argument)),
        }
    }

    /// Whether a call only holds what is in it, so that labelled numbers there can be read as they stand.
    fn is_mere_heading(&self, call: &str) -> bool {
        let name = call.rsplit('.').next().unwrap_or(call);
        let only_holds =
            table::calls(&[name]).any(|call| matches!(call.takes, Takes::Change(Change::Nothing) | Takes::Pose));
        only_holds || vocabulary::heads_other_numbers(name)
    }

    fn spaced_numbers(&mut self, inside: &[Node<'a>], nodes: &[Node<'a>]) -> Result<Option<Value>, ReadError> {
        let is_only_argument = inside.iter().all(|node| node.mark() != Some(','));
        let are_numbers = nodes.iter().all(|node| matches!(node.kind, Kind::Leaf(_)));
        if is_only_argument && are_numbers && nodes.len() > 2 { self.list(nodes, Place::InCall) } else { Ok(None) }
    }

    fn argument_text(&self, argument: &Argument<'_, 'a>) -> &'a str {
        match (argument.key, argument.nodes) {
            (None, [first, ..]) => &self.text[first.span.start..argument.nodes[argument.nodes.len() - 1].span.end],
            (key, _) => key.unwrap_or_default(),
        }
    }

    /// The last word of an argument that is only a name, with or without quotes.
    fn word(&self, nodes: &[Node<'a>]) -> Option<&'a str> {
        let mut unquoted = nodes.iter().filter(|node| !matches!(node.mark(), Some('\'' | '"' | '‘' | '’' | '“' | '”')));
        match (unquoted.next(), unquoted.next()) {
            (Some(name), None) => name.path()?.last().copied(),
            _ => None,
        }
    }
}

pub(super) fn unknown_call(name: &str) -> ReadError {
    ReadError::malformed(format!(
        "{}(…) is no call that Trackball knows, and it may change the rotation; give what it returns, or name the form \
         of its numbers",
        shortened(name)
    ))
}

fn unknown_argument(call: &str, argument: &str) -> ReadError {
    ReadError::malformed(format!(
        "\"{}\" in {}(…) is neither a number nor an option that Trackball knows",
        shortened(argument),
        shortened(call)
    ))
}
