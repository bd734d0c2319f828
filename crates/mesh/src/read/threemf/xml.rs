//! Reads XML as a stream of tags, and their attributes as numbers.

use std::borrow::Cow;
use std::io::{BufReader, Read};
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use trackball_io::job::Progress;
use trackball_io::text;

use crate::ModelError;

/// A part is unpacked this many bytes at a time.
pub const BUFFER_BYTES: usize = 1 << 16;

/// Progress is reported once in this many bytes, so that it costs nothing.
const BYTES_PER_REPORT: u64 = 1 << 20;

/// The start or the end of an element, with its name.
pub enum Tag<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
}

/// An attribute's text, if the element has that attribute.
pub type Value<'a> = Option<Cow<'a, str>>;

#[derive(Clone, Copy)]
pub struct Attributes<'a> {
    tag: &'a BytesStart<'a>,
}

impl<'a> Attributes<'a> {
    pub fn of(tag: &'a BytesStart<'a>) -> Self {
        Self { tag }
    }

    /// Finds the values under these names, whatever their namespace, in one pass.
    pub fn get<const N: usize>(self, names: [&str; N]) -> [Value<'a>; N] {
        let mut values = [const { None }; N];
        for attribute in self.tag.attributes().with_checks(false).flatten() {
            if let Some(place) = names.iter().position(|&name| name == attribute.key.local_name().into_inner()) {
                values[place] = Some(unescaped(attribute.value));
            }
        }
        values
    }
}

/// Replaces escapes such as `&amp;`. A text with a bad one stays as it is.
#[inline]
fn unescaped(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('&')
        && let Ok(plain) = quick_xml::escape::unescape(&text)
    {
        return Cow::Owned(plain.into_owned());
    }
    text
}

/// Parses a number, which may have a decimal comma. `name` is for the error.
pub fn number<T: FromStr>(text: &str, name: &str) -> Result<T, String> {
    let text = text.trim();
    let number = text.parse().or_else(|_| text.replacen(',', ".", 1).parse());
    number.map_err(|_| format!("{name} is {}", text::excerpt(text.as_bytes())))
}

/// The number in an attribute that must be there.
pub fn required<T: FromStr>(value: &Value<'_>, name: &str) -> Result<T, String> {
    let text = value.as_deref().ok_or_else(|| format!("the attribute {name} is missing"))?;
    number(text, name)
}

/// The id or index in an attribute, if it is there and can be read.
pub fn optional(value: &Value<'_>) -> Option<u32> {
    value.as_deref()?.trim().parse().ok()
}

/// Hands each tag to `take`. If that refuses one, the error says at which byte it is.
pub fn visit(
    xml: impl Read,
    progress: &Progress,
    mut take: impl FnMut(Tag<'_>) -> Result<(), String>,
) -> Result<(), ModelError> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(BUFFER_BYTES, xml));
    let mut buffer = Vec::new();
    let mut reported = 0;
    let mut depth = 0_i64;
    loop {
        buffer.clear();
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the XML is cut short".to_owned()),
            Ok(Event::Start(tag)) => {
                depth += 1;
                take(Tag::Start(tag.local_name().into_inner(), Attributes { tag: &tag }))
            }
            Ok(Event::End(tag)) => {
                depth -= 1;
                take(Tag::End(tag.local_name().into_inner()))
            }
            Ok(Event::Empty(tag)) => {
                let name = tag.local_name().into_inner();
                take(Tag::Start(name, Attributes { tag: &tag })).and_then(|()| take(Tag::End(name)))
            }
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        let at = reader.buffer_position();
        outcome.map_err(|cause| ModelError::at_byte(at as usize, cause))?;
        if at > reported + BYTES_PER_REPORT {
            progress.advance((at - reported) as usize)?;
            reported = at;
        }
    }
}
