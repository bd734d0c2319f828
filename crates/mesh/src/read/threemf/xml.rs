//! Reads XML as a stream of tags, and their attributes as numbers.

use std::borrow::Cow;
use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use trackball_io::job::Progress;
use trackball_io::text;

use crate::ModelError;

/// Number of bytes decompressed at a time.
pub const BUFFER_BYTES: usize = 1 << 16;

/// Number of bytes between progress reports, which keeps their cost negligible.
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
            let position_of =
                |key: &str| names.iter().position(|&name| name.len() == key.len() && name.bytes().eq(key.bytes()));
            // Few attributes have a prefix, and looking for one takes longer than the comparisons.
            let key = attribute.key;
            if let Some(index) = position_of(key.into_inner()).or_else(|| position_of(key.local_name().into_inner())) {
                values[index] = Some(unescaped(attribute.value));
            }
        }
        values
    }
}

/// Replaces entities such as `&amp;`. Text with an invalid one is returned unchanged.
#[inline]
fn unescaped(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte == b'&')
        && let Ok(plain) = quick_xml::escape::unescape(&text)
    {
        return Cow::Owned(plain.into_owned());
    }
    text
}

/// Parses a required attribute as a coordinate.
pub fn coordinate(value: &Value<'_>, name: &str) -> Result<f64, String> {
    parse_with(value, name, |text| text::number::parse(text.as_bytes()))
}

/// Parses a required attribute as an index or an ID.
pub fn index(value: &Value<'_>, name: &str) -> Result<u32, String> {
    parse_with(value, name, |text| text.parse().ok())
}

fn parse_with<T>(value: &Value<'_>, name: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, String> {
    let text = value.as_deref().ok_or_else(|| format!("the attribute {name} is missing"))?;
    parse(text.trim_ascii()).ok_or_else(|| format!("{name} has the invalid value {}", text::excerpt(text.as_bytes())))
}

/// Parses an optional attribute as an id or an index. `None` if it is missing or invalid.
pub fn optional(value: &Value<'_>) -> Option<u32> {
    value.as_deref()?.trim().parse().ok()
}

/// Passes each tag to `take`. If `take` fails, the error gets the byte offset.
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
