//! Streams a JSON document as one line for each item, so that it can be read like any other text log.

use trackball_io::text;

use super::cell_format;

/// Name of the field that is added to each item to hold the key of its list.
const LIST_KEY: &str = "list";

/// Longer keys are truncated.
const MAX_KEY_BYTES: usize = 100;

/// Where a document's items are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// A list of objects, or of rows of numbers.
    List,
    /// A sequence of multi-line objects.
    Objects,
    /// An object with some members that are lists of objects.
    Wrapper,
    /// An object with one list of rows of numbers.
    WrappedRows,
}

pub struct JsonList {
    shape: Shape,
    depth: usize,
    string: InString,
    /// The last string seen directly inside the wrapper. At the start of a list, that is the list's key.
    key: Vec<u8>,
    is_in_list: bool,
    item: Option<Item>,
    /// The key of the list of rows, once that list has started.
    rows_key: Option<Vec<u8>>,
    document_count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum InString {
    No,
    Yes,
    AfterBackslash,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Object,
    /// An array, which loses its brackets and becomes a table row.
    Row,
}

impl JsonList {
    /// Returns `None` unless the text starts a JSON document whose items are not already one to a line.
    pub fn for_start(start: &[u8]) -> Option<Self> {
        let mut start = start.trim_ascii_start();
        while cell_format::comment(text::first_line(start).0).is_some() {
            start = text::first_line(start).1.trim_ascii_start();
        }
        let mut lines = text::lines(start).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
        let (first, second) = (lines.next()?, lines.next());
        let is_whole = |line: &[u8]| {
            serde_json::from_slice::<serde::de::IgnoredAny>(line.strip_suffix(b",").unwrap_or(line)).is_ok()
        };
        let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
        let has_lines = second.is_some_and(|second| {
            is_whole(first) || (second.starts_with(b"{") && is_whole(second) && !first.ends_with(b"["))
        });
        let is_list_of_lines = first == b"[" && second.is_some_and(|line| line.starts_with(b"{") && is_whole(line));
        let shape = match (marks.next()?, marks.next()?) {
            _ if is_list_of_lines => return None,
            (b'[', b'{' | b'[') if !(is_whole(first) && second.is_some()) => Shape::List,
            (b'{', b'"') if !has_lines && Self::new(Shape::Wrapper).finds_items_in(start) => Shape::Wrapper,
            (b'{', b'"') if !has_lines && Self::new(Shape::WrappedRows).finds_items_in(start) => Shape::WrappedRows,
            (b'{', b'"') if first == b"{" => Shape::Objects,
            _ => return None,
        };
        Some(Self::new(shape))
    }

    fn new(shape: Shape) -> Self {
        Self {
            shape,
            depth: 0,
            string: InString::No,
            key: Vec::new(),
            is_in_list: false,
            item: None,
            rows_key: None,
            document_count: 0,
        }
    }

    fn finds_items_in(mut self, start: &[u8]) -> bool {
        let mut lines = Vec::new();
        self.append(start, &mut lines);
        // A single rotation may have a matrix of up to four rows.
        let least_count = if self.shape == Shape::WrappedRows { 5 } else { 1 };
        self.document_count == 1 && text::lines(&lines).count() >= least_count
    }

    /// Converts the document's next bytes, and appends the result to `lines`.
    pub fn append(&mut self, bytes: &[u8], lines: &mut Vec<u8>) {
        let item_depth = match self.shape {
            Shape::Objects => 0,
            Shape::List => 1,
            Shape::Wrapper | Shape::WrappedRows => 2,
        };
        for &byte in bytes {
            if self.string != InString::No || byte == b'"' {
                self.take_string_byte(byte, lines);
                continue;
            }
            match byte {
                b'{' | b'[' if self.item.is_none() && self.depth == item_depth => self.begin_item(byte, lines),
                b'[' | b']' if self.item == Some(Item::Row) => {}
                _ if self.item.is_some() && !byte.is_ascii_whitespace() => lines.push(byte),
                _ => {}
            }
            match byte {
                b'{' | b'[' => {
                    self.document_count += usize::from(self.depth == 0);
                    self.depth += 1;
                    if self.depth == item_depth {
                        self.is_in_list = byte == b'[';
                    }
                }
                b'}' | b']' => {
                    self.depth = self.depth.saturating_sub(1);
                    if self.depth == item_depth && self.item.take().is_some() {
                        lines.push(b'\n');
                    }
                }
                _ => {}
            }
        }
    }

    fn take_string_byte(&mut self, byte: u8, lines: &mut Vec<u8>) {
        if self.item.is_some() {
            lines.push(byte);
        } else if self.depth == 1 && self.string == InString::No {
            self.key.clear();
        } else if self.depth == 1 && self.key.len() < MAX_KEY_BYTES && !b"\"\\".contains(&byte) {
            self.key.push(byte);
        }
        self.string = match (self.string, byte) {
            (InString::Yes, b'"') => InString::No,
            (InString::Yes, b'\\') => InString::AfterBackslash,
            _ => InString::Yes,
        };
    }

    fn begin_item(&mut self, bracket: u8, lines: &mut Vec<u8>) {
        match (self.shape, bracket) {
            (Shape::Wrapper, b'{') if self.is_in_list => {
                self.item = Some(Item::Object);
                lines.extend(format!("{{\"{LIST_KEY}\":\"{}\",", text::decode(&self.key)).bytes());
            }
            (Shape::WrappedRows, b'[') if self.is_in_list => {
                if *self.rows_key.get_or_insert_with(|| self.key.clone()) == self.key {
                    self.item = Some(Item::Row);
                } else {
                    // Emit a bad row, to tell the user what is skipped.
                    lines.extend(format!("a row of another list: {}\n", text::decode(&self.key)).bytes());
                    self.is_in_list = false;
                }
            }
            (Shape::Wrapper | Shape::WrappedRows, _) => {}
            (_, b'{') => {
                self.item = Some(Item::Object);
                lines.push(bracket);
            }
            _ => self.item = Some(Item::Row),
        }
    }
}
