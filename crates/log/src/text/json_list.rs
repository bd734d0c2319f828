//! Turns a JSON document into one line for each of its items, as it is read. Then it is a log like any other.

use trackball_io::text;

use super::table;

/// The key of the list that an item came from is given to it under this name.
const LIST_KEY: &str = "list";

/// So much of a key is kept.
const MAX_KEY_BYTES: usize = 100;

/// Where a document's items are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// It is a list of objects, or of rows of numbers.
    List,
    /// It is objects of several lines each, one after another.
    Objects,
    /// It is an object, some of whose members are lists of objects.
    Wrapper,
    /// It is an object with one list of rows of numbers.
    WrappedRows,
}

pub struct JsonList {
    shape: Shape,
    depth: usize,
    string: InString,
    /// This is the last string of the wrapper's own, which before a list is its key.
    key: Vec<u8>,
    is_in_list: bool,
    item: Option<Item>,
    /// This is the key of the list of rows, once that has begun.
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
    /// It becomes a row of a table, and loses its brackets.
    Row,
}

impl JsonList {
    /// Gives `None` unless the text begins a document whose items are not lines already.
    pub fn for_start(start: &[u8]) -> Option<Self> {
        let mut start = start.trim_ascii_start();
        while table::comment(text::first_line(start).0).is_some() {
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

    /// Takes the document's next bytes.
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
                    // That makes a bad row, which says what is left out.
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
