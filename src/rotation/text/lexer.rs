//! Splits text into words, numbers and the little punctuation that matters.

use super::ReadError;
use super::number::{Quantity, Scanner};
use crate::rotation::Axis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    /// A word that begins a line and has a colon straight after it, which is how a form is named.
    Prefix(&'a str),
    Number(Quantity),
    /// A term of `w + xi + yj + zk` other than the first.
    Imaginary(f64, Axis),
    Open,
    Close,
    /// `:` or `=`.
    Assign,
}

pub(super) struct Lexed<'a> {
    pub tokens: Vec<Token<'a>>,
    pub decimal_commas: bool,
}

pub(super) fn lex(text: &str) -> Result<Lexed<'_>, ReadError> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    // One pass spares a stream of bare numbers the three searches below.
    let has_marks = text.bytes().fold(false, |found, byte| found | matches!(byte, b',' | b'/' | b'\n'));
    let scanner = Scanner {
        text,
        decimal_commas: has_marks && has_decimal_commas(text),
        slashes_separate: has_marks && has_slash_list(text),
    };
    let is_list = has_marks && text.lines().filter(|line| line.trim_start().starts_with("- ")).count() > 1;
    let mut lexer = Lexer { scanner, is_list, tokens: Vec::with_capacity(16), has_lone_minus: false };
    let mut at = 0;
    while at < text.len() {
        at = lexer.step(at)?;
    }
    if lexer.has_lone_minus && !lexer.tokens.iter().any(|token| matches!(token, Token::Imaginary(..))) {
        return Err(ReadError::Malformed(
            "a minus stands apart between two numbers: join it to its number, or separate with commas".into(),
        ));
    }
    Ok(Lexed { tokens: lexer.tokens, decimal_commas: scanner.decimal_commas })
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    /// Several lines begin with "- ", so those dashes are bullets.
    is_list: bool,
    tokens: Vec<Token<'a>>,
    /// As in `10 - 20`, which may be a sign, a difference or a separator.
    has_lone_minus: bool,
}

impl<'a> Lexer<'a> {
    /// Takes what starts at `at`, and returns where it ends.
    fn step(&mut self, at: usize) -> Result<usize, ReadError> {
        let rest = self.scanner.rest(at);
        let Some(first) = rest.chars().next() else { return Ok(usize::MAX) };
        match first {
            ' ' | ',' => {}
            '(' | '[' | '{' | '<' => self.tokens.push(Token::Open),
            ')' | ']' | '}' | '>' => self.tokens.push(Token::Close),
            ':' if rest.starts_with("::") => return Ok(at + 2),
            ':' | '=' => self.tokens.push(Token::Assign),
            '∞' => self.tokens.push(Token::Number(Quantity { value: f64::INFINITY, unit: None })),
            '-' if self.is_list && rest.starts_with("- ") && self.begins_line(at) => {}
            _ => {
                if let Some(length) = clock_or_date(rest) {
                    return Ok(at + length);
                } else if let Some(end) = self.term(at)? {
                    return Ok(end);
                } else if is_word_character(first) {
                    return Ok(self.word(at));
                }
            }
        }
        Ok(at + first.len_utf8())
    }

    fn before(&self, at: usize) -> &'a str {
        self.scanner.text[..at].trim_end_matches([' ', '\t'])
    }

    fn begins_line(&self, at: usize) -> bool {
        self.before(at).is_empty() || self.before(at).ends_with(['\n', '\r'])
    }

    /// A number with its sign, and its i, j or k if it has one.
    fn term(&mut self, at: usize) -> Result<Option<usize>, ReadError> {
        let (sign, after_sign) = self.scanner.sign(at).unwrap_or((1.0, at));
        let start = self.scanner.skip_blanks(after_sign);
        let Some((quantity, end)) = self.scanner.unsigned(start) else {
            let unit = self.imaginary_unit(start).filter(|_| after_sign > at || self.tokens.is_empty());
            self.tokens.extend(unit.map(|(axis, _)| Token::Imaginary(sign, axis)));
            return Ok(unit.map(|(_, end)| end));
        };
        let value = sign * quantity.value;
        let unit_at = self.scanner.skip_blanks(end);
        let unit_at = self.scanner.skip_blanks(unit_at + usize::from(self.scanner.rest(unit_at).starts_with('*')));
        if let Some((axis, end)) = self.imaginary_unit(unit_at) {
            self.tokens.push(Token::Imaginary(value, axis));
            return Ok(Some(end));
        }
        let follower = self.scanner.rest(end);
        if matches!(follower.as_bytes(), [b'.', b'0'..=b'9', ..]) || follower.starts_with(is_word_character) {
            // Sizes, addresses and names are no values: 3x3, 0x7f, 2nd. Anything else is a slip of the finger.
            let length = follower.find(|c| !is_word_character(c) && c != '.').unwrap_or(follower.len());
            let whole = &self.scanner.text[at..end + length];
            return if self.scanner.text[start..end].contains(['.', ',']) {
                Err(ReadError::Malformed(format!("\"{}\" is not a number", whole.chars().take(40).collect::<String>())))
            } else {
                Ok(Some(end + length))
            };
        }
        self.has_lone_minus |= sign < 0.0
            && start > after_sign
            && matches!(self.tokens.last(), Some(Token::Number(_)))
            && !self.before(at).ends_with([',', ';', '&', '\\', '\n', '|']);
        self.tokens.push(Token::Number(Quantity { value, ..quantity }));
        Ok(Some(end))
    }

    fn imaginary_unit(&self, at: usize) -> Option<(Axis, usize)> {
        let axis = match self.scanner.rest(at).bytes().next()?.to_ascii_lowercase() {
            b'i' => Axis::X,
            b'j' => Axis::Y,
            b'k' => Axis::Z,
            _ => return None,
        };
        let is_label = self.scanner.rest(self.scanner.skip_blanks(at + 1)).starts_with([':', '=']);
        (!is_label && !self.scanner.rest(at + 1).starts_with(is_word_character)).then_some((axis, at + 1))
    }

    fn word(&mut self, at: usize) -> usize {
        let rest = self.scanner.rest(at);
        let mut length = rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
        // One hyphen joins the names of forms. In `x-0.5` and `about-z` it is a sign.
        if let Some(second) = rest[length..].strip_prefix('-')
            && let more @ 2.. = second.bytes().take(16).take_while(u8::is_ascii_alphabetic).count()
            && length > 1
        {
            length += 1 + more;
        }
        // An index belongs to its name, as in `q[0] = …`.
        while let [b'[', b'0'..=b'9', b']', ..] = rest.as_bytes()[length..] {
            length += 3;
        }
        let (word, after) = rest.split_at(length);
        let is_prefix = after.starts_with(':')
            && !after.starts_with("::")
            && (at == 0 || self.scanner.text[..at].ends_with(['\n', '\r']));
        self.tokens.push(if is_prefix { Token::Prefix(word) } else { Token::Word(word) });
        at + length
    }
}

fn is_word_character(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && c != 'º'
}

/// The length of a time such as `12:34:56.789`, or of a date such as `2024-01-31T12:34:56Z`, at the start of `text`.
fn clock_or_date(text: &str) -> Option<usize> {
    const DIGITS: std::ops::RangeInclusive<u8> = b'0'..=b'9';
    let fits = |shape: &[u8]| {
        let alike = |(&want, got): (&u8, u8)| if want == b'0' { DIGITS.contains(&got) } else { want == got };
        text.len() >= shape.len() && shape.iter().zip(text.bytes()).all(alike)
    };
    (fits(b"00:00:00") || fits(b"0:00:00") || fits(b"0000-00-00") || fits(b"0000/00/00"))
        .then(|| text.bytes().take_while(|byte| DIGITS.contains(byte) || b":-./TZ+".contains(byte)).count())
}

/// Whether commas between digits are decimal marks: they are unless something shows that they separate.
fn has_decimal_commas(text: &str) -> bool {
    if !text.contains(',') {
        return false;
    }
    let mut tight_commas = 0;
    for run in text.split(|c: char| !c.is_ascii_digit() && c != ',' && c != '.') {
        match run.trim_matches(',').matches(',').count() {
            _ if run.trim_end_matches('.').contains('.') => return false,
            0 => {}
            1 => tight_commas += 1,
            _ => return false,
        }
    }
    // In `10,20, 30` and `10,20,-30` commas separate, and one of them merely has no space after it.
    let gaps = || text.split(|c: char| c.is_ascii_digit()).filter(|gap| !gap.is_empty());
    let inner_gaps = gaps().count() - usize::from(!text.ends_with(|c: char| c.is_ascii_digit()));
    let mut between_numbers =
        gaps().take(inner_gaps).skip(usize::from(!text.starts_with(|c: char| c.is_ascii_digit())));
    let only_commas = between_numbers.all(|gap| gap.contains(',') && !gap.contains(';'));
    let has_comma_before_sign =
        text.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2] == b'-');
    tight_commas > 0 && !has_comma_before_sign && !(only_commas && tight_commas == 1 && !text.contains(['=', '°']))
}

/// Whether three or more plain numbers are joined by slashes.
fn has_slash_list(text: &str) -> bool {
    let is_number =
        |part: &str| super::read_number(part).is_ok_and(|(_, unit)| unit != Some(crate::rotation::AngleUnit::Radians));
    let parts: Vec<&str> = if text.contains('/') { text.split('/').take(20).collect() } else { Vec::new() };
    parts.len() > 2 && parts[1..parts.len() - 1].iter().all(|part| !part.contains(',') && is_number(part))
}
