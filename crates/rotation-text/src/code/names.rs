//! Resolves a name in code: a variable, a constant, or a call with its arguments.

use trackball_rotation::internal::truncated;
use trackball_rotation::{AngleUnit, Form};

use super::call::Arguments;
use super::evaluation::{Evaluator, Parsed, Scope, unknown_call};
use super::objects::aims_at_point;
use super::table::{self, Parameters, UnaryOp};
use super::tree::{self, Argument, Kind, Node};
use super::value::{Numbers, RotationValue, Value};
use crate::lexer::Token;
use crate::vocabulary::{self};
use crate::words::is_one_of;
use crate::{Note, ReadError, number, outcome};

/// Keywords whose arguments are treated as positional.
const POSITIONAL_KEYS: &[&str] = &[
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
    "forward",
    "worldPosition",
];

/// Keywords for the up vector of a look-at call. They are treated as positional if they come last.
const UP_KEYS: &[&str] = &["upwards", "worldUp"];

/// Keywords that only affect how numbers are stored, and are ignored.
const STORAGE_KEYS: &[&str] = &["dtype", "device", "requires_grad", "grad_fn", "copy", "normalize"];

/// An Euler order that a text sets apart from the angles.
#[derive(PartialEq)]
pub(super) struct StatedOrder<'a> {
    /// The path of the object that has the order.
    owner: Vec<&'a str>,
    letters: &'a str,
}

impl<'a> Evaluator<'_, 'a> {
    /// Evaluates a variable, a constant or a call.
    pub fn named<'n>(&mut self, name: &Node<'a>, rest: &'n [Node<'a>], scope: Scope) -> Parsed<'n, 'a> {
        let path = name.path().unwrap_or_default();
        let has_brackets = rest.first().is_some_and(|next| name.touches(next) && self.is_parenthesised(next));
        let is_method = |name: &&str| table::method(name).is_some() || *name == "multiply";
        if let Some((value, rotation_index)) = self.names.get(path[0]).cloned()
            && path[1..].iter().all(is_method)
            && (path.len() > 1 || (!has_brackets && (scope == Scope::InCall || rotation_index.is_some())))
        {
            if let Some(index) = rotation_index {
                self.evaluated.rotations[index] = None;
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
        if scope == Scope::InCall && path.len() > 1 && is_one_of(path[path.len() - 1], &["identity"]) {
            return Ok(Some((
                Value::Rotation(RotationValue::plain(self.context.read(None, Form::Identity, &[]))),
                after_name,
            )));
        }

        let is_known = table::calls(&path).next().is_some();
        let is_braced = |node: &Node<'_>| self.text[node.span.clone()].starts_with('{');
        // An everyday word before a space and a bracket is a heading, as in `Euler (10, 20, 30)`.
        let is_code = is_known && (path.len() > 1 || !vocabulary::is_heading(path[0]));
        let (brackets, after) = match rest {
            [brackets, after @ ..] if has_brackets => (brackets, after),
            [brackets, after @ ..] if is_code && (self.is_parenthesised(brackets) || is_braced(brackets)) => {
                (brackets, after)
            }
            // C++ puts a variable's name between the type and its arguments.
            [variable, brackets, after @ ..]
                if is_known
                    && variable
                        .path()
                        .is_some_and(|path| path.len() == 1 && !vocabulary::names_form_or_unit(path[0]))
                    && variable.touches(brackets)
                    && (self.is_parenthesised(brackets) || is_braced(brackets)) =>
            {
                (brackets, after)
            }
            _ => return Ok(None),
        };
        let value = self.call(&path, brackets.inside().unwrap_or_default())?;
        Ok(value.map(|value| (value, after)))
    }

    /// Returns `None` if the call's numbers have labels, or its name is only a heading. Those are read later as fields.
    fn call(&mut self, path: &[&'a str], inside: &[Node<'a>]) -> Result<Option<Value>, ReadError> {
        let (name, owners) = (path[path.len() - 1], &path[..path.len() - 1]);
        if name == "set" && owners.iter().any(|owner| vocabulary::is_non_rotation_heading(owner)) {
            return Ok(None);
        }
        let written = path.join(".");
        let is_look_at = table::calls(path).any(|call| matches!(call.parameters, Parameters::Look(_)));
        if is_look_at && self.text.contains("BABYLON") {
            return Err(ReadError::malformed("Babylon.js's look-at functions are not supported; give their result"));
        }
        let Some(mut args) = self.arguments(&written, inside)? else {
            return if is_look_at { Err(needs_vectors(&written)) } else { Ok(None) };
        };
        if aims_at_point(path) {
            args.eye = self.objects.eye_for(path)?;
        }
        match (self.order_for(path).filter(|_| name == "set"), args.words.first()) {
            (Some(stated), None) => args.words.push(stated),
            (Some(stated), Some(&own)) if own != stated => return Err(several_orders()),
            _ => {}
        }
        let mut calls = table::calls(path).peekable();
        let is_known = calls.peek().is_some();
        if let Some(value) = calls.find_map(|call| call.apply(&args, self.context)) {
            return Ok(Some(value));
        }
        if let [only] = args.values.as_slice()
            && let Some(quantity) = only.scalar().and_then(|argument| number::call(name, argument))
        {
            return Ok(Some(Value::Numbers(Numbers::one(quantity))));
        }
        let has_rotation = args.values.iter().any(|value| matches!(value, Value::Rotation(_)));
        let is_heading = vocabulary::is_non_rotation_heading(name) || (!is_known && vocabulary::is_heading(name));
        let has_keys = tree::arguments(inside).iter().all(|argument| argument.key.is_some());
        if !is_look_at && (args.values.is_empty() || has_keys || (is_heading && !has_rotation)) {
            return Ok(None);
        }
        if is_known {
            return Err(match args.words.first() {
                Some(word) => unknown_argument(&written, word),
                None => other_arguments(&written),
            });
        }
        self.in_user_form(name, &args).map(Some).ok_or_else(|| unknown_call(&written))
    }

    /// Finds an Euler order that a statement of its own sets, as in `mesh.rotation.order = 'YXZ'`.
    pub fn find_stated_order(&self, nodes: &[Node<'a>]) -> Result<Option<StatedOrder<'a>>, ReadError> {
        let mut orders = nodes.windows(5).filter_map(|statement| {
            let mut owner = statement[0].path()?;
            let is_order = owner.ends_with(&["rotation", "order"]) || owner.ends_with(&["rotation_mode"]);
            let letters = self.word(&statement[2..]).filter(|_| is_order && statement[1].is(Token::Assign))?;
            owner.pop();
            vocabulary::letters(letters).map(|_| StatedOrder { owner, letters })
        });
        let first = orders.next();
        if orders.any(|other| Some(other) != first) {
            return Err(several_orders());
        }
        Ok(first)
    }

    /// The order that the text sets for the object whose property or method has this path.
    fn order_for(&self, path: &[&str]) -> Option<&'a str> {
        let StatedOrder { owner, letters } = self.stated_order.as_ref()?;
        (*owner == path[..path.len() - 1]).then_some(letters)
    }

    /// The rotation that results from assigning numbers to one of Blender's properties, or else the value unchanged.
    pub fn assigned_to_property(&self, property: &Node<'a>, value: Value) -> Value {
        let path = property.path().unwrap_or_default();
        let words = match path.last() {
            Some(&"rotation_euler") => Vec::from_iter(self.order_for(&path)),
            Some(&"rotation_axis_angle") => Vec::new(),
            _ => return value,
        };
        let args = Arguments { values: vec![value.clone()], words, ..Arguments::default() };
        table::calls(&path).find_map(|call| call.apply(&args, self.context)).unwrap_or(value)
    }

    /// Reads the numbers of an unknown constructor in the form that the user chose, if any.
    fn in_user_form(&self, name: &str, args: &Arguments<'_>) -> Option<Value> {
        let mut numbers = Numbers(Vec::new());
        for value in &args.values {
            let Value::Numbers(list) = value else { return None };
            numbers.0.extend(&list.0);
        }
        let is_named = self.context.user_form.is_some() && args.words.is_empty();
        let outcome = outcome::with_note(numbers.read(self.context), Note::UnknownCall);
        (is_named && !vocabulary::mentions_inverse(name)).then_some(Value::Rotation(RotationValue::plain(outcome)))
    }

    /// Evaluates a call's arguments. Returns `None` if they have labels, such as `x=`, or hold no numbers.
    pub fn arguments(&mut self, call: &str, inside: &[Node<'a>]) -> Result<Option<Arguments<'a>>, ReadError> {
        let mut args = Arguments::default();
        let mut has_labels = false;
        let mut unknown = None;
        let arguments = tree::arguments(inside);
        for argument @ Argument { key, nodes } in &arguments {
            let flag = self.word(nodes).and_then(|word| word.to_ascii_lowercase().parse::<bool>().ok());
            match (*key, flag) {
                (Some(key), _) if STORAGE_KEYS.contains(&key) => {}
                (Some("degrees") | None, Some(true)) => args.unit = Some(AngleUnit::Degrees),
                (Some("degrees") | None, Some(false)) => args.unit = Some(AngleUnit::Radians),
                (Some("scalar_first"), Some(is_first)) => {
                    args.order = Some(if is_first { Form::Wxyz } else { Form::Xyzw });
                }
                (Some(key), Some(true)) if vocabulary::mentions_inverse(key) => {
                    return Err(unknown_argument(call, key));
                }
                (Some("scale"), _)
                    if let Some((Value::Numbers(scale), [])) = self.product(nodes, Scope::InCall)?
                        && let Some(scale) = scale.vector() =>
                {
                    args.scale = Some(scale);
                }
                (Some(key), _)
                    if !(POSITIONAL_KEYS.contains(&key) || (UP_KEYS.contains(&key) && args.values.len() == 1)) =>
                {
                    has_labels = true;
                    unknown = unknown.or(Some(self.argument_text(argument)));
                }
                _ => match (self.product(nodes, Scope::InCall)?, self.word(nodes)) {
                    (Some((value, [])), _) => args.values.push(value),
                    (Some((value, [unit])), _) if unit.path().is_some_and(|path| path == ["px"]) => {
                        args.values.push(value)
                    }
                    (_, Some(word)) => args.words.push(word),
                    // Numbers with only spaces between them are one list.
                    _ if let Some(value) = self.spaced_numbers(inside, nodes)? => args.values.push(value),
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
            None => Ok(Some(args)),
            Some(_) if !has_bare_numbers => Ok(None),
            Some(_) if !has_labels && self.is_mere_heading(call) => Ok(None),
            Some(argument) => Err(unknown_argument(call, argument)),
        }
    }

    /// Whether a call only wraps its arguments, so that labelled numbers inside it can be read as written.
    fn is_mere_heading(&self, call: &str) -> bool {
        let name = call.rsplit('.').next().unwrap_or(call);
        let only_wraps = table::calls(&[name])
            .any(|call| matches!(call.parameters, Parameters::UnaryOp(UnaryOp::Nothing) | Parameters::Pose));
        only_wraps || vocabulary::is_non_rotation_heading(name)
    }

    fn spaced_numbers(&mut self, inside: &[Node<'a>], nodes: &[Node<'a>]) -> Result<Option<Value>, ReadError> {
        let is_only_argument = inside.iter().all(|node| node.mark() != Some(','));
        let are_numbers = nodes.iter().all(|node| matches!(node.kind, Kind::Leaf(_)));
        if is_only_argument && are_numbers && nodes.len() > 2 { self.list(nodes, Scope::InCall) } else { Ok(None) }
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

fn unknown_argument(call: &str, argument: &str) -> ReadError {
    ReadError::malformed(format!(
        "\"{}\" in {}(…) is neither a number nor an option that Trackball knows",
        truncated(argument),
        truncated(call)
    ))
}

fn other_arguments(call: &str) -> ReadError {
    ReadError::malformed(format!("these are not the arguments that {} takes", truncated(call)))
}

fn needs_vectors(call: &str) -> ReadError {
    ReadError::malformed(format!(
        "{}(…) needs its vectors as numbers; replace each variable by its value",
        truncated(call)
    ))
}

fn several_orders() -> ReadError {
    ReadError::malformed("the text sets several Euler orders; give one rotation at a time")
}
