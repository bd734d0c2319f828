//! Turns that are told in words: `90° about x, then 45° clockwise about the new y`.

use trackball_rotation::internal::shortened;
use trackball_rotation::{Direction, EulerFrame, Form};

use super::context::Context;
use super::field::Number;
use super::lexer::{PRIMES, Token};
use super::outcome::{self, Outcome};
use super::provisos;
use super::reading::{Note, ReadError};
use super::vocabulary::{is_one_of, unit_word};

/// Nobody tells more turns than this.
const MAX_TURNS: usize = 64;

const ABOUT: &[&str] = &["about", "around"];
const THEN: &[&str] = &["then", "followed", "next", "finally", "and", "rotate"];
const REVERSING: &[&str] = &["clockwise", "cw", "negative", "minus"];
const MOVED_AXES: &[&str] = &["new", "body", "local", "own", "moving", "rotated", "current", "resulting", "intrinsic"];
const FIXED_AXES: &[&str] = &["fixed", "world", "global", "original", "space", "static", "extrinsic"];
#[rustfmt::skip]
const FILLERS: &[&str] = &[
    "i", "we", "get", "want", "a", "an", "the", "its", "s", "it", "of", "by", "in", "with", "through", "first", "second", "third",
    "rotated", "rotation", "rotations", "turn", "angle", "axis", "axes", "frame", "vector", "positive", "all",
    "counterclockwise", "counter-clockwise", "anticlockwise", "anti-clockwise", "ccw",
];

#[derive(Default)]
struct Turn {
    angle: Option<Number>,
    axis: Vec<Number>,
    is_reversed: bool,
    frame: Option<EulerFrame>,
    /// Whether a word such as "clockwise" came after both its angle and its axis.
    has_late_word: bool,
}

/// It is `None` for a text that does not tell of turns about axes.
pub(super) fn read(tokens: &[Token<'_>], context: &Context) -> Option<Outcome> {
    if !tokens.iter().any(|token| matches!(token, Token::Word(word) if is_one_of(word, ABOUT))) {
        return None;
    }
    let mut listener = Listener { turns: vec![Turn::default()], awaits_axis: false, unknown: None, is_unclear: false };
    for &token in tokens {
        match token {
            Token::Number(amount) => listener.take_number(Number::from(amount)),
            Token::Word(word) | Token::Prefix(word) => listener.take_word(word),
            Token::Open | Token::Close | Token::Assign | Token::Mark(_) => {}
            Token::Imaginary(..) | Token::Worked => return None,
        }
    }
    let changing = tokens.iter().find_map(|token| match token {
        Token::Word(word) if provisos::changes_a_turn(word) => Some(*word),
        _ => None,
    });
    let Listener { mut turns, unknown, is_unclear, .. } = listener;
    // A last "and" begins no turn.
    turns.pop_if(|last| last.angle.is_none() && last.axis.is_empty() && !last.is_reversed);
    if turns.is_empty() || turns.len() > MAX_TURNS || !turns.iter().all(Turn::is_whole) {
        return None;
    }
    if let Some(word) = changing {
        return Some(Err(provisos::changed_by(word)));
    }
    if is_unclear {
        let cause = "a word such as \"clockwise\" stands between two turns; put \"then\" where the second begins";
        return Some(Err(ReadError::malformed(cause)));
    }
    // A word such as "after" could change the order of several turns.
    Some(match unknown {
        Some(word) if turns.len() > 1 => Err(ReadError::malformed(format!(
            "\"{}\" may change what the turns mean; write them as \"90° about x then 45° about y\"",
            shortened(word)
        ))),
        _ => multiply(&turns, context),
    })
}

struct Listener<'a> {
    turns: Vec<Turn>,
    /// Whether "about" has been said, and its axis not yet.
    awaits_axis: bool,
    unknown: Option<&'a str>,
    /// Whether a word between two turns could belong to either.
    is_unclear: bool,
}

impl<'a> Listener<'a> {
    fn turn(&mut self) -> &mut Turn {
        let last = self.turns.len() - 1;
        &mut self.turns[last]
    }

    fn begin_turn_if(&mut self, is_taken: impl Fn(&Turn) -> bool) {
        if is_taken(self.turn()) {
            self.turns.push(Turn::default());
        }
    }

    fn take_number(&mut self, number: Number) {
        if self.awaits_axis && number.unit.is_none() {
            self.turn().axis.push(number);
            self.awaits_axis = self.turn().axis.len() < 3;
        } else {
            self.is_unclear |= self.turn().has_late_word;
            self.begin_turn_if(|turn| turn.angle.is_some());
            self.turn().angle = Some(number);
        }
    }

    fn take_word(&mut self, word: &'a str) {
        let bare = word.trim_end_matches(PRIMES);
        if self.turn().is_whole() && is_one_of(word, REVERSING) {
            self.turn().has_late_word = true;
        }
        if is_one_of(word, ABOUT) {
            self.is_unclear |= self.turn().has_late_word;
            self.begin_turn_if(|turn| !turn.axis.is_empty());
            self.awaits_axis = true;
        } else if self.awaits_axis
            && let Ok(direction) = bare.parse::<Direction>()
        {
            self.turn().axis.extend(direction.vector().map(Number::plain));
            self.awaits_axis = false;
            if bare != word {
                self.turn().frame = Some(EulerFrame::Intrinsic);
            }
        } else if is_one_of(word, THEN) {
            self.begin_turn_if(Turn::is_whole);
        } else if is_one_of(word, REVERSING) {
            self.turn().is_reversed ^= true;
        } else if is_one_of(word, &["counter", "anti"]) {
            // The "clockwise" that follows reverses it again.
            self.turn().is_reversed ^= true;
        } else if is_one_of(word, MOVED_AXES) && (self.awaits_axis || !is_one_of(word, FILLERS)) {
            self.turn().frame = Some(EulerFrame::Intrinsic);
        } else if is_one_of(word, FIXED_AXES) {
            self.turn().frame = Some(EulerFrame::Extrinsic);
        } else if let (Some(unit), Some(angle)) = (unit_word(word), &mut self.turn().angle) {
            angle.unit = angle.unit.or(Some(unit));
        } else if !is_one_of(bare, FILLERS) {
            self.unknown = self.unknown.or(Some(word));
        }
    }
}

impl Turn {
    fn is_whole(&self) -> bool {
        self.angle.is_some() && self.axis.len() == 3
    }

    fn read(&self, context: &Context) -> Outcome {
        let sign = if self.is_reversed { -1.0 } else { 1.0 };
        let angle = self.angle.map(|angle| Number { value: sign * angle.value, ..angle });
        context.read(context.texts_tool(), Form::AxisAngle, &[self.axis.as_slice(), angle.as_slice()].concat())
    }
}

/// A turn that does not say whose axis it is about is like the later ones that do, or else like the first.
fn multiply(turns: &[Turn], context: &Context) -> Outcome {
    let said: Vec<EulerFrame> = turns[1..].iter().filter_map(|turn| turn.frame).collect();
    let usual = said.first().copied().or(turns[0].frame);
    let mut product = turns[0].read(context);
    for turn in &turns[1..] {
        if turn.frame.is_none() && said.iter().any(|&frame| Some(frame) != usual) {
            return Err(ReadError::malformed(
                "some turns are about fixed axes and some about new ones; say which for each of them",
            ));
        }
        product = match turn.frame.or(usual) {
            Some(EulerFrame::Intrinsic) => outcome::product(product, turn.read(context)),
            Some(EulerFrame::Extrinsic) => outcome::product(turn.read(context), product),
            None => outcome::with_note(outcome::product(turn.read(context), product), Note::FixedAxesAssumed),
        };
    }
    product
}
