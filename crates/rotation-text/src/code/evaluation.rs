//! Evaluates the expressions in a text, and passes all other tokens through unchanged.

use std::collections::HashMap;

use trackball_rotation::internal::truncated;

use super::call::Arguments;
use super::names::StatedOrder;
use super::objects::Objects;
use super::table::{self, UnaryOp};
use super::tree::{self, Kind, Node, without_blanks};
use super::value::{Numbers, Value};
use crate::context::Context;
use crate::lexer::{Lexed, Token};
use crate::number::{Operator, read_number};
use crate::outcome::{self, Outcome};
use crate::{ReadError, vocabulary};

/// Longest list stored in a variable. No rotation is longer, and the limit keeps repeated use of a variable cheap.
const MAX_NAMED_TOKENS: usize = 32;

/// Limit on products and method calls in one text. Each costs as much as its operands, so this keeps parsing linear.
const MAX_OPERATIONS: usize = 200;

/// Methods that modify their variable. All others return a new value.
const IN_PLACE: [&str; 4] = ["normalize", "Normalize", "invert", "multiply"];

/// Backtracking budget. An expression that fails as a whole is retried in parts; no real text needs this many tries.
const TRIES_PER_TOKEN: usize = 40;

/// A text's tokens after its code has been evaluated.
pub(crate) struct Evaluated<'a> {
    /// Each evaluated rotation is replaced by a [`Token::Evaluated`], and [`Token::Mark`]s are removed.
    pub tokens: Vec<Token<'a>>,
    /// One entry for each [`Token::Evaluated`], or `None` where the rotation was only an intermediate result.
    pub rotations: Vec<Option<Outcome>>,
}

pub(crate) fn evaluate<'a>(text: &'a str, lexed: Lexed<'a>, context: &Context) -> Result<Evaluated<'a>, ReadError> {
    if lexed.spans.is_empty() {
        return Ok(Evaluated { tokens: lexed.tokens, rotations: Vec::new() });
    }
    let evaluated = Evaluated { tokens: Vec::new(), rotations: Vec::new() };
    let tries_left = TRIES_PER_TOKEN * lexed.tokens.len();
    let mut evaluator = Evaluator {
        text,
        context,
        evaluated,
        names: HashMap::new(),
        stated_order: None,
        objects: Objects::default(),
        operations: 0,
        tries_left,
        has_numbers: false,
    };
    let nodes = tree::parse(text, &lexed)?;
    evaluator.stated_order = evaluator.find_stated_order(&nodes)?;
    evaluator.objects = Objects::in_text(&nodes);
    evaluator.process(&nodes)?;
    Ok(evaluator.evaluated)
}

/// A value and the nodes after it, or `None` if no value begins there.
pub(super) type Parsed<'n, 'a> = Result<Option<(Value, &'n [Node<'a>])>, ReadError>;

/// Whether an expression is inside a call's arguments. Only there is a numeric variable such as `x` replaced by its
/// value; elsewhere the word is a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    InCall,
    Outside,
}

pub(super) struct Evaluator<'c, 'a> {
    pub text: &'a str,
    pub context: &'c Context,
    pub evaluated: Evaluated<'a>,
    /// Each variable's value and, for a rotation, its index in [`Evaluated::rotations`].
    pub names: HashMap<&'a str, (Value, Option<usize>)>,
    pub stated_order: Option<StatedOrder<'a>>,
    pub objects: Objects<'a>,
    operations: usize,
    tries_left: usize,
    /// Whether any value has been parsed yet.
    has_numbers: bool,
}

impl<'a> Evaluator<'_, 'a> {
    fn process(&mut self, mut nodes: &[Node<'a>]) -> Result<(), ReadError> {
        let mut before: [Option<&Node<'a>>; 2] = [None; 2];
        while let [first, rest @ ..] = nodes {
            // In `R, _ = cv2.Rodrigues(…)`, the first name gets the rotation.
            if let [comma, _, assign, call, ..] = rest
                && comma.mark() == Some(',')
                && assign.is(Token::Assign)
                && call.path().is_some_and(|path| path.ends_with(&["Rodrigues"]))
            {
                before = [Some(first), Some(assign)];
                nodes = &rest[3..];
                continue;
            }
            if let Some(after) = self.follow_object(nodes)? {
                before = [None; 2];
                nodes = after;
                continue;
            }
            let is_key = rest.first().is_some_and(|next| next.is(Token::Assign));
            self.reject_mutation(first, rest)?;
            self.forget_if_assigned(first, rest);
            let found = if is_key && first.path().is_some() { None } else { self.product(nodes, Scope::Outside)? };
            if let Some((value, rest)) = found {
                if let [Some(factor), Some(sign)] = before
                    && matches!(value, Value::Rotation(_))
                    && matches!(sign.mark(), Some('*' | '@'))
                    && !matches!(factor.kind, Kind::Leaf(_))
                {
                    return Err(self.unknown_factor(factor));
                }
                if let (Value::Rotation(_), true, Some(factor)) =
                    (&value, value.allows_juxtaposition(), symbolic_factor(before))
                {
                    return Err(self.unknown_factor(factor));
                }
                // In `a = 30 + 15`, the 30 is only part of the right-hand side, so it is not assigned.
                let continues =
                    rest.first().is_some_and(|next| next.has_numbers() || matches!(next.mark(), Some('+' | '-')));
                let name = if continues { None } else { assigned_name(before, nodes) };
                let value = match before {
                    [Some(property), Some(assign)] if assign.is(Token::Assign) => {
                        self.assigned_to_property(property, value)
                    }
                    _ => value,
                };
                self.emit(value, name);
                nodes = rest;
                before = [None; 2];
                continue;
            }
            match &first.kind {
                Kind::Leaf(Token::Mark(_)) => {}
                Kind::Leaf(token) => self.evaluated.tokens.push(*token),
                Kind::Name(words) => {
                    // The `r` of `r.as_quat()` is a variable, not the label for roll.
                    let is_label =
                        |word: &Token<'_>| matches!(word, Token::Word(word) if vocabulary::label(word).is_some());
                    let (owners, last) = words.split_at(words.len() - 1);
                    self.evaluated.tokens.extend(owners.iter().filter(|word| !is_label(word)).chain(last));
                }
                Kind::Brackets(inside) => {
                    if first.has_numbers() {
                        self.reject_operator_after(rest)?;
                    }
                    self.evaluated.tokens.push(Token::Open);
                    self.process(inside)?;
                    self.evaluated.tokens.push(Token::Close);
                }
            }
            before = [before[1], Some(first)];
            nodes = rest;
        }
        Ok(())
    }

    fn emit(&mut self, value: Value, name: Option<&'a str>) {
        self.has_numbers = true;
        let mut rotation_index = None;
        let mut is_short = true;
        match &value {
            Value::Numbers(numbers) => {
                is_short = numbers.0.len() <= MAX_NAMED_TOKENS;
                self.evaluated.tokens.extend(&numbers.0);
            }
            Value::Translation(vector) => {
                self.evaluated.tokens.push(Token::Word("translation"));
                self.evaluated.tokens.extend(Numbers::list(*vector).0);
            }
            Value::Rotation(rotation) => {
                rotation_index = Some(self.evaluated.rotations.len());
                self.evaluated.tokens.push(Token::Evaluated);
                self.evaluated.rotations.push(Some(rotation.outcome.clone()));
            }
        }
        if let (Some(name), true) = (name, is_short) {
            self.names.insert(name, (value, rotation_index));
        }
    }

    /// Forgets a numeric variable that is reassigned, as by `a = a + 15` or `a *= -1`.
    fn forget_if_assigned(&mut self, node: &Node<'a>, after: &[Node<'a>]) {
        let is_assigned = match after {
            [assign, ..] if assign.is(Token::Assign) => true,
            [sign, assign, ..] => sign.mark().is_some() && sign.touches(assign) && assign.is(Token::Assign),
            _ => false,
        };
        if is_assigned
            && let Some(&[name]) = node.path().as_deref()
            && let Some((Value::Numbers(_), _)) = self.names.get(name)
        {
            self.names.remove(name);
        }
    }

    /// Rejects a statement that may modify an earlier rotation, such as `e.order = 'ZYX'` or `R.transposeInPlace()`.
    fn reject_mutation(&self, node: &Node<'a>, after: &[Node<'a>]) -> Result<(), ReadError> {
        let Some(&[variable, .., member]) = node.path().as_deref() else { return Ok(()) };
        let is_assigned = after.first().is_some_and(|next| next.is(Token::Assign));
        let is_called = after.first().is_some_and(|next| node.touches(next) && self.is_parenthesised(next));
        let is_known =
            table::method(member).is_some() || member == "multiply" || table::calls(&[member]).next().is_some();
        let is_getter = member.len() == 1 || member.starts_with("get");
        let changes = match self.names.get(variable) {
            Some((Value::Rotation(_), _)) => is_assigned || (is_called && !is_known && !is_getter),
            Some(_) if is_known => false,
            _ => self.has_numbers && (member == "T" || (is_called && vocabulary::mentions_inverse(member))),
        };
        if changes {
            let cause = format!(
                "\"{}\" may change the rotation after it is defined; give the final value instead",
                self.quoted(node)
            );
            return Err(ReadError::malformed(cause));
        }
        Ok(())
    }

    /// Rejects an inverse or a product of labelled numbers. Labels are read in a later step, so it cannot be evaluated.
    fn reject_operator_after(&self, after: &[Node<'a>]) -> Result<(), ReadError> {
        let change = match after {
            [sign, next, ..] if sign.mark() == Some('.') && sign.touches(next) => {
                let method = next.path().and_then(|path| table::method(path[0]));
                matches!(method, Some(UnaryOp::Invert | UnaryOp::Conjugate | UnaryOp::Transpose)).then_some(next)
            }
            [sign, next, ..] if matches!(sign.mark(), Some('*' | '@' | '^')) => Some(next),
            _ => None,
        };
        match change {
            Some(node) => Err(ReadError::malformed(format!(
                "the numbers are changed by \"{}\", which cannot be applied to labelled numbers; give the result",
                truncated(&self.text[after[0].span.start..node.span.end])
            ))),
            None => Ok(()),
        }
    }

    fn count_operation(&mut self) -> Result<(), ReadError> {
        self.operations += 1;
        if self.operations > MAX_OPERATIONS {
            return Err(ReadError::malformed(format!("the text has more than {MAX_OPERATIONS} operations")));
        }
        Ok(())
    }

    pub fn product<'n>(&mut self, nodes: &'n [Node<'a>], scope: Scope) -> Parsed<'n, 'a> {
        let Some((mut left, mut rest)) = self.factor(nodes, scope)? else { return Ok(None) };
        loop {
            let is_transform = !matches!(left, Value::Numbers(_));
            // Only a product of rotations may continue on a new line: before numbers, a leading `*` is a bullet.
            let ahead = if is_transform { without_blanks(rest) } else { rest };
            let last = &nodes[nodes.len() - rest.len() - 1];
            let (operator, operand) = match ahead {
                [sign, after @ ..] if is_times(sign) && !after.is_empty() => {
                    (Operator::Multiply, without_blanks(after))
                }
                [sign, next, ..] if sign.mark() == Some('/') && next.mark().is_none() => {
                    (Operator::Divide, &ahead[1..])
                }
                // Implicit multiplication, as in `1/sqrt(3)(1, 1, 1)`.
                [next, ..] if left.scalar().is_some() && last.touches(next) && next.inside().is_some() => {
                    (Operator::Multiply, rest)
                }
                [next, ..] if (left.scalar().is_some() || left.is_sum()) && is_bracketed_sum(next) => {
                    (Operator::Multiply, rest)
                }
                _ if left.allows_juxtaposition() => {
                    let Some((right, after)) = self.factor(rest, scope)? else {
                        return match symbolic_factor([rest.first(), rest.get(1)]) {
                            Some(factor) if matches!(left, Value::Rotation(_)) => Err(self.unknown_factor(factor)),
                            _ => Ok(Some((left, rest))),
                        };
                    };
                    if !right.allows_juxtaposition() {
                        return Ok(Some((left, rest)));
                    }
                    self.count_operation()?;
                    left = left.times(right, self.context);
                    rest = after;
                    continue;
                }
                _ => return Ok(Some((left, rest))),
            };
            let right = self.factor(operand, if is_transform { Scope::InCall } else { scope })?;
            match right.and_then(|(right, after)| Some((left.combined(operator, &right, self.context)?, after))) {
                Some((product, after)) => {
                    self.count_operation()?;
                    left = product;
                    rest = after;
                }
                None if left.is_rotation() && operand.first().is_some_and(is_operand) => {
                    return Err(self.unknown_factor(&operand[0]));
                }
                None => return Ok(Some((left, rest))),
            }
        }
    }

    fn unknown_factor(&self, factor: &Node<'_>) -> ReadError {
        ReadError::malformed(format!(
            "the rotation is multiplied with \"{}\", which the text does not define as a rotation",
            self.quoted(factor)
        ))
    }

    fn quoted(&self, node: &Node<'_>) -> String {
        truncated(&self.text[node.span.clone()])
    }

    /// The text of some consecutive nodes, of which there is at least one.
    pub fn quoted_all(&self, nodes: &[Node<'_>]) -> String {
        truncated(&self.text[nodes[0].span.start..nodes[nodes.len() - 1].span.end])
    }

    /// Parses a value, with any sign before it and any methods after it.
    fn factor<'n>(&mut self, nodes: &'n [Node<'a>], scope: Scope) -> Parsed<'n, 'a> {
        self.tries_left =
            self.tries_left.checked_sub(1).ok_or_else(|| ReadError::malformed("the brackets are too deeply nested"))?;
        let is_new = |node: &Node<'_>| &self.text[node.span.clone()] == "new";
        let (is_negated, nodes) = match nodes {
            [sign, next, ..]
                if matches!(sign.mark(), Some('-' | '−')) && (sign.touches(next) || is_bracketed_sum(next)) =>
            {
                (true, &nodes[1..])
            }
            [sign, next, ..] if sign.mark() == Some('&') && sign.touches(next) => (false, &nodes[1..]),
            [word, _, ..] if is_new(word) => (false, &nodes[1..]),
            _ => (false, nodes),
        };
        let Some((mut value, mut rest)) = self.primary(nodes, scope)? else { return Ok(None) };
        while let Some((changed, after)) = self.suffix(&value, &nodes[..nodes.len() - rest.len()], rest)? {
            self.count_operation()?;
            value = changed;
            rest = after;
        }
        Ok(Some((if is_negated { value.negated() } else { value }, rest)))
    }

    /// Applies a method, or a formula's `ᵀ` or `⁻¹`, that follows the value parsed from `value_nodes`.
    fn suffix<'n>(&mut self, value: &Value, value_nodes: &[Node<'a>], rest: &'n [Node<'a>]) -> Parsed<'n, 'a> {
        if value.scalar().is_some() {
            return Ok(None);
        }
        let context = self.context;
        let last = &value_nodes[value_nodes.len() - 1];
        let is_quoted = self.text[..value_nodes[0].span.start].ends_with('\'');
        let written = |node: &Node<'_>| self.text[node.span.clone()].trim_matches(['{', '}', '(', ')']);
        let (change, after) = match without_blanks(rest) {
            [dot, name, after @ ..] if dot.mark() == Some('.') && dot.touches(name) && name.path().is_some() => {
                return self.methods(value.clone(), &name.path().unwrap_or_default(), after).map(Some);
            }
            [index, after @ ..]
                if last.touches(index)
                    && written(index).starts_with('[')
                    && let Some(indexed) = value.indexed(written(index), context) =>
            {
                return Ok(Some((indexed, after)));
            }
            // A `'` is MATLAB's transpose, unless it closes a quoted string.
            [quote, after @ ..] if quote.mark() == Some('\'') && last.touches(quote) => {
                if !value.is_rotation() || is_quoted {
                    return Ok(None);
                }
                (UnaryOp::Transpose, after)
            }
            [first, second, exponent, after @ ..]
                if [first.mark(), second.mark()] == [Some('*'); 2]
                    && let (Value::Rotation(rotation), Ok((exponent, None))) =
                        (value, read_number(written(exponent))) =>
            {
                return Ok(Some((rotation.clone().map(|outcome| outcome::power(outcome, exponent)), after)));
            }
            [first, second, exponent, ..]
                if [first.mark(), second.mark()] == [Some('*'); 2]
                    && value.is_rotation()
                    && is_operand(exponent)
                    && !self.text.starts_with('*') =>
            {
                return Err(unknown_power(written(exponent)));
            }
            [power, ..] if written(power).starts_with(['²', '³', '⁴']) => {
                return Err(unknown_power(written(power)));
            }
            [caret, power, after @ ..] if caret.mark() == Some('^') => match written(power) {
                "T" | "t" | "\\top" => (UnaryOp::Transpose, after),
                "-1" | "−1" | "*" => (UnaryOp::Invert, after),
                other => return Err(unknown_power(other)),
            },
            [word, after @ ..] if written(word) == "ᵀ" => (UnaryOp::Transpose, after),
            [minus, one, after @ ..] if written(minus) == "⁻" && written(one) == "¹" => (UnaryOp::Invert, after),
            _ => return Ok(None),
        };
        Ok(Some((change.apply(value.clone(), context), after)))
    }

    /// Applies a chain of attributes, the last of which may be a method with arguments.
    pub fn methods<'n>(
        &mut self,
        mut value: Value,
        names: &[&str],
        after: &'n [Node<'a>],
    ) -> Result<(Value, &'n [Node<'a>]), ReadError> {
        let (inside, rest) = match after {
            [brackets, rest @ ..] if self.is_parenthesised(brackets) => (brackets.inside().unwrap_or_default(), rest),
            _ => (&[][..], after),
        };
        for &name in names {
            self.count_operation()?;
            let reorders = name == "reshape" && inside.iter().any(|node| node.path().is_some());
            value = match (table::method(name), name) {
                (Some(change), _) if !reorders => change.apply(value, self.context),
                (_, "setPosition" | "multiply") if let Some(args) = self.arguments(name, inside)? => {
                    self.with_operand(value, name, args)?
                }
                _ => return Err(unknown_call(&format!(".{name}"))),
            };
        }
        Ok((value, rest))
    }

    fn with_operand(&self, value: Value, method: &str, args: Arguments<'_>) -> Result<Value, ReadError> {
        let position = table::calls(&["translate"]).find_map(|call| call.apply(&args, self.context));
        match (method, position, args.values.as_slice()) {
            ("setPosition", Some(Value::Translation(position)), _) => {
                Ok(value.into_rotation(self.context).map(|rotation| outcome::with_translation(rotation, position)))
            }
            ("multiply", _, [right @ Value::Rotation(_)]) => Ok(value.times(right.clone(), self.context)),
            _ => Err(unknown_call(&format!(".{method}"))),
        }
    }

    pub fn is_parenthesised(&self, node: &Node<'_>) -> bool {
        node.inside().is_some() && self.text[node.span.clone()].starts_with('(')
    }

    fn primary<'n>(&mut self, nodes: &'n [Node<'a>], scope: Scope) -> Parsed<'n, 'a> {
        let [first, rest @ ..] = nodes else { return Ok(None) };
        let value = match &first.kind {
            Kind::Leaf(Token::Number(quantity)) => Some(Value::Numbers(Numbers::one(*quantity))),
            Kind::Leaf(Token::Imaginary(value, axis)) => {
                Some(Value::Numbers(Numbers(vec![Token::Imaginary(*value, *axis)])))
            }
            Kind::Leaf(_) => None,
            Kind::Brackets(inside) => self.list(inside, scope)?,
            Kind::Name(_) => return self.named(first, rest, scope),
        };
        Ok(value.map(|value| (value, rest)))
    }

    /// Parses the contents of brackets that hold only numbers, or exactly one rotation.
    pub fn list(&mut self, inside: &[Node<'a>], scope: Scope) -> Result<Option<Value>, ReadError> {
        let mut values = Vec::new();
        let mut rest = without_blanks(inside);
        while let [first, after @ ..] = rest {
            if let Some((value, after)) = self.product(rest, scope)? {
                values.push(value);
                rest = without_blanks(after);
            } else if matches!(first.mark(), Some(',' | ';' | '&' | '|')) {
                rest = without_blanks(after);
            } else {
                return Ok(None);
            }
        }
        let mut tokens = vec![Token::Open];
        for value in &values {
            match value {
                Value::Numbers(numbers) => tokens.extend(&numbers.0),
                _ if values.len() == 1 => return Ok(Some(value.clone())),
                _ => return Ok(None),
            }
        }
        tokens.push(Token::Close);
        Ok(if values.is_empty() { None } else { Some(Value::Numbers(Numbers(tokens))) })
    }
}

/// Whether a node can be an operand. Punctuation cannot, so Markdown's `**bold**` is not read as multiplication.
fn is_operand(node: &Node<'_>) -> bool {
    node.mark().is_none()
}

fn unknown_power(exponent: &str) -> ReadError {
    ReadError::malformed(format!("the power \"{}\" cannot be evaluated; give the rotation alone", truncated(exponent)))
}

/// If `nodes` are a name and its brackets, returns the name as a possible factor of a product. Returns `None` for a
/// call that is known not to be a rotation, such as `scale(2)`.
fn symbolic_factor<'n, 'a>(nodes: [Option<&'n Node<'a>>; 2]) -> Option<&'n Node<'a>> {
    let [name, brackets] = [nodes[0]?, nodes[1]?];
    let is_call = name.touches(brackets) && brackets.inside().is_some();
    (is_call && !vocabulary::is_non_rotation_heading(name.path()?.last()?)).then_some(name)
}

fn is_bracketed_sum(node: &Node<'_>) -> bool {
    node.inside().is_some_and(|inside| inside.iter().any(|term| matches!(term.kind, Kind::Leaf(Token::Imaginary(..)))))
}

fn is_times(node: &Node<'_>) -> bool {
    matches!(node.mark(), Some('*' | '@' | '·' | '×' | '⋅' | '∘' | '⊗'))
        || node.path().is_some_and(|path| path == ["cdot"])
}

/// The variable that the value at the start of `nodes` is assigned to: `q = …`, `Quaterniond q(…)` or `q.setRPY(…)`.
fn assigned_name<'a>(before: [Option<&Node<'a>>; 2], nodes: &[Node<'a>]) -> Option<&'a str> {
    let only_word = |node: &Node<'a>| node.path().filter(|path| path.len() == 1).map(|path| path[0]);
    match (before, nodes) {
        ([Some(name), Some(assign)], _) if assign.is(Token::Assign) => only_word(name),
        (_, [first, second, third, ..])
            if first.path().is_some() && second.touches(third) && second.path().is_some() =>
        {
            only_word(second)
        }
        (_, [first, ..]) => match first.path()?.as_slice() {
            &[variable, method] if method.starts_with("set") || IN_PLACE.contains(&method) => Some(variable),
            _ => None,
        },
        (_, []) => None,
    }
}

pub(super) fn unknown_call(name: &str) -> ReadError {
    ReadError::malformed(format!(
        "unknown function {}(…), which may change the rotation; give its result, or name the form \
         of its numbers",
        truncated(name)
    ))
}
