//! A COLLADA document as a tree of elements. It is stored as a flat list, so deep nesting cannot overflow the stack.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use rayon::prelude::*;
use trackball_io::job::Progress;
use trackball_io::text;

use crate::ModelError;
use crate::read::cursor::Cursor;
use crate::read::threemf::xml::Attributes;

/// A longer list of numbers is parsed in parallel, in pieces of this size.
const PARALLEL_FROM_BYTES: usize = 1 << 18;

/// Number of elements parsed between checks for cancellation.
const ELEMENTS_PER_CHECK: usize = 4096;

/// Limit on the elements recorded under one id, which bounds the cost of a lookup.
const MAX_KINDS_PER_ID: usize = 16;

pub struct Tree<'a> {
    text: &'a str,
    /// The elements, in the order of their start tags.
    entries: Vec<Entry<'a>>,
    ids: HashMap<String, Vec<usize>>,
}

struct Entry<'a> {
    tag: BytesStart<'a>,
    outer: Range<usize>,
    inner: Range<usize>,
    /// Index of the first entry after this element's descendants.
    after: usize,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    tree: &'a Tree<'a>,
    pub index: usize,
}

impl<'a> Tree<'a> {
    pub fn parse(text: &'a str, progress: &Progress) -> Result<Self, ModelError> {
        let mut tree = Self { text, entries: Vec::new(), ids: HashMap::new() };
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().allow_dangling_amp = true;
        let mut open = Vec::new();
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| tree.error_at(start, error))?;
            let end = reader.buffer_position() as usize;
            match event {
                Event::Start(tag) => open.push(tree.add(tag, start..end)),
                Event::Empty(tag) => {
                    tree.add(tag, start..end);
                }
                Event::End(_) => {
                    let after = tree.entries.len();
                    let Some(index) = open.pop() else { continue };
                    let entry: &mut Entry<'_> = &mut tree.entries[index];
                    entry.inner.end = start;
                    entry.outer.end = end;
                    entry.after = after;
                }
                Event::Eof if open.is_empty() && !tree.entries.is_empty() => return Ok(tree),
                Event::Eof => return Err(tree.error_at(text.len(), "the file is cut short")),
                _ => {}
            }
            if tree.entries.len().is_multiple_of(ELEMENTS_PER_CHECK) {
                progress.check()?;
            }
        }
    }

    fn add(&mut self, tag: BytesStart<'a>, range: Range<usize>) -> usize {
        let index = self.entries.len();
        if let [Some(id)] = Attributes::of(&tag).get(["id"]) {
            // Exporters reuse one id for elements with different tags. Keep the first element of each tag.
            let named = self.ids.entry(id.into_owned()).or_default();
            let is_alike = |&other: &usize| self.entries[other].tag.local_name() == tag.local_name();
            if named.len() < MAX_KINDS_PER_ID && !named.iter().any(is_alike) {
                named.push(index);
            }
        }
        self.entries.push(Entry { tag, inner: range.end..range.end, outer: range, after: index + 1 });
        index
    }

    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    pub fn element(&self, index: usize) -> Element<'_> {
        Element { tree: self, index }
    }

    /// Every element with this name.
    pub fn all(&self, name: &str) -> impl Iterator<Item = Element<'_>> {
        (0..self.entries.len()).map(|index| self.element(index)).filter(move |element| element.name() == name)
    }

    /// The element that a URL such as `#wheel` refers to, if it has one of these names.
    pub fn find(&self, url: &str, names: &[&str]) -> Option<Element<'_>> {
        let id = url.trim().trim_start_matches('#');
        let unescaped = || self.ids.get(&*percent_encoding::percent_decode_str(id).decode_utf8_lossy());
        let mut named = self.ids.get(id).or_else(unescaped)?.iter().map(|&index| self.element(index));
        named.find(|element| names.contains(&element.name()))
    }

    fn error_at(&self, offset: usize, cause: impl Display) -> ModelError {
        Cursor::new(self.text.as_bytes(), offset.min(self.text.len())..self.text.len()).error(cause)
    }
}

impl<'a> Element<'a> {
    fn entry(self) -> &'a Entry<'a> {
        &self.tree.entries[self.index]
    }

    pub fn tree(self) -> &'a Tree<'a> {
        self.tree
    }

    pub fn name(self) -> &'a str {
        self.entry().tag.local_name().into_inner()
    }

    /// The element's byte range, including its tags.
    pub fn outer_range(self) -> Range<usize> {
        self.entry().outer.clone()
    }

    /// The element's byte range, excluding its tags.
    pub fn inner_range(self) -> Range<usize> {
        self.entry().inner.clone()
    }

    pub fn attribute(self, name: &str) -> Option<Cow<'a, str>> {
        let [value] = Attributes::of(&self.entry().tag).get([name]);
        value
    }

    /// Parses an attribute as an unsigned integer. Returns `absent` if the attribute is missing.
    pub fn count(self, name: &str, absent: usize) -> Result<usize, ModelError> {
        let Some(value) = self.attribute(name) else { return Ok(absent) };
        let count = value.trim().parse::<u32>();
        count
            .map(|count| count as usize)
            .map_err(|_| self.error(format!("{name} has the invalid value {}", text::excerpt(value.as_bytes()))))
    }

    /// Resolves the URL in an attribute. The target element must have one of these names.
    pub fn follow(self, attribute: &str, names: &[&str]) -> Result<Self, ModelError> {
        let url = self.attribute(attribute).unwrap_or_default();
        self.tree.find(&url, names).ok_or_else(|| {
            self.error(format_args!("it uses {}, and the file has no such {}", text::excerpt(url.as_bytes()), names[0]))
        })
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut next = self.index + 1;
        std::iter::from_fn(move || {
            if next >= self.entry().after {
                return None;
            }
            let child = self.tree.element(next);
            next = child.entry().after;
            Some(child)
        })
    }

    pub fn children_named(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children_named(name).next()
    }

    pub fn descendants_named(self, name: &str) -> impl Iterator<Item = Self> {
        let inside = (self.index + 1..self.entry().after).map(move |index| self.tree.element(index));
        inside.filter(move |element| element.name() == name)
    }

    /// The element's text: trimmed, unescaped and without comments.
    pub fn text(self) -> Cow<'a, str> {
        let raw = self.tree.text[self.inner_range()].trim();
        if memchr::memchr2(b'<', b'&', raw.as_bytes()).is_none() {
            return raw.into();
        }
        if let Some(data) = raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
            return data.trim().into();
        }
        let mut parts = raw.split("<!--");
        let mut plain = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            plain.push(' ');
            plain.push_str(part.split_once("-->").map_or("", |(_, after)| after));
        }
        quick_xml::escape::unescape(plain.trim()).map_or_else(|_| plain.clone(), Cow::into_owned).into()
    }

    pub fn numbers(self) -> Result<Vec<f64>, ModelError> {
        self.words(|word| text::number::parse(word.trim_end_matches(',').as_bytes()), "a number")
    }

    /// Parses the element's text as indices. Some exporters write −1 for a missing normal or texture coordinate, which
    /// becomes `u32::MAX`.
    pub fn indices(self) -> Result<Vec<u32>, ModelError> {
        self.words(|word| if word == "-1" { Some(u32::MAX) } else { word.parse().ok() }, "an index")
    }

    pub fn exactly<const N: usize>(self) -> Result<[f64; N], ModelError> {
        self.numbers()?.try_into().map_err(|_| self.error(format_args!("it does not have {N} numbers")))
    }

    fn words<T: Send>(self, parse: impl Fn(&str) -> Option<T> + Sync, kind: &str) -> Result<Vec<T>, ModelError> {
        let refusal = |word: &str| self.error(format_args!("{} is not {kind}", text::excerpt(word.as_bytes())));
        let text = self.text();
        let parse_all =
            |text| str::split_ascii_whitespace(text).map(|word| parse(word).ok_or(word)).collect::<Result<Vec<T>, _>>();
        if text.len() < PARALLEL_FROM_BYTES {
            return parse_all(&text).map_err(refusal);
        }
        let mut pieces = Vec::new();
        let mut rest: &str = &text;
        while !rest.is_empty() {
            let from = rest.len().min(PARALLEL_FROM_BYTES);
            let length =
                rest.as_bytes()[from..].iter().position(u8::is_ascii_whitespace).map_or(rest.len(), |at| from + at);
            let (piece, after) = rest.split_at(length);
            pieces.push(piece);
            rest = after;
        }
        // Pieces are joined a few at a time, so that their memory is used again.
        let mut all = Vec::new();
        for batch in pieces.chunks(4 * rayon::current_num_threads()) {
            for parsed in batch.par_iter().map(|&piece| parse_all(piece)).collect::<Vec<_>>() {
                all.extend(parsed.map_err(refusal)?);
            }
        }
        Ok(all)
    }

    pub fn error(self, cause: impl Display) -> ModelError {
        self.tree.error_at(self.entry().outer.start, format_args!("<{}>: {cause}", text::short_name(self.name())))
    }
}
