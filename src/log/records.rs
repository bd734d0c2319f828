//! Records that name their own values: JSON lines, ROS's YAML messages, and lines such as `qw: 1 qx: 0 …`.

use serde_json::Value;

use super::names;
use super::preview::Cell;

/// A key has no more parents than this in its name, which bounds the work on a message that is indented without end.
const MAX_YAML_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Notation {
    #[strum(to_string = "JSON lines")]
    Json,
    /// A record is several lines, ended by `---`.
    #[strum(to_string = "ROS messages")]
    Yaml,
    #[strum(to_string = "labelled lines")]
    Labelled,
}

impl Notation {
    /// Reads one record, or gives the cause of its being a bad row.
    pub fn parse(self, text: &str) -> Result<Record, String> {
        match self {
            Self::Json => json(text),
            Self::Yaml => Ok(yaml(text)),
            Self::Labelled => Ok(labelled(text)),
        }
    }
}

/// A record's values, without any nesting.
#[derive(Default)]
pub struct Record {
    entries: Vec<Entry>,
}

struct Entry {
    /// The value's whole path, such as `pose.q[0]`.
    name: String,
    text: String,
}

impl Record {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn names(&self) -> Vec<String> {
        self.entries.iter().map(|entry| entry.name.clone()).collect()
    }

    /// The text of the first value with this name.
    pub fn value(&self, name: &str) -> Option<&[u8]> {
        self.entries.iter().find(|entry| entry.name == name).map(|entry| entry.text.as_bytes())
    }

    pub fn into_cells(self) -> Vec<Cell> {
        self.entries.into_iter().map(|entry| entry.text.into_bytes()).collect()
    }

    fn push(&mut self, name: impl Into<String>, text: impl Into<String>) {
        self.entries.push(Entry { name: name.into(), text: text.into() });
    }
}

fn json(text: &str) -> Result<Record, String> {
    // The line may be one item of a list.
    let text = text.trim().trim_end_matches(',');
    let value = serde_json::from_str(text).map_err(|error| format!("it is not JSON, at column {}", error.column()))?;
    let mut record = Record::default();
    flatten(&value, "", &mut record);
    Ok(record)
}

fn flatten(value: &Value, path: &str, record: &mut Record) {
    match value {
        Value::Object(fields) => {
            let dot = if path.is_empty() { "" } else { "." };
            for (key, field) in fields {
                flatten(field, &format!("{path}{dot}{key}"), record);
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                flatten(item, &format!("{path}[{index}]"), record);
            }
        }
        Value::String(text) => record.push(path, text),
        other => record.push(path, other.to_string()),
    }
}

struct YamlKey<'a> {
    indent: usize,
    name: &'a str,
}

/// Reads only as much YAML as ROS prints: nested keys, and lists with dashes or in brackets.
fn yaml(text: &str) -> Record {
    let path_of = |keys: &[YamlKey<'_>]| keys.iter().map(|key| key.name).collect::<Vec<_>>().join(".");
    let mut record = Record::default();
    // These are the last key and its parents, the outermost first.
    let mut keys: Vec<YamlKey<'_>> = Vec::new();
    let mut item_count = 0;
    for line in text.lines() {
        let content = line.trim_start_matches([' ', '-']);
        if let Some((name, value)) = content.split_once(':') {
            let indent = line.len() - content.len();
            keys.retain(|parent| parent.indent < indent);
            keys.truncate(MAX_YAML_DEPTH);
            keys.push(YamlKey { indent, name: name.trim() });
            item_count = 0;

            let value = value.trim();
            if let Some(list) = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                let path = path_of(&keys);
                for (index, item) in list.split(',').enumerate() {
                    record.push(format!("{path}[{index}]"), item.trim());
                }
            } else if !value.is_empty() {
                record.push(path_of(&keys), value);
            }
        } else if let Some(item) = line.trim().strip_prefix("- ") {
            record.push(format!("{}[{item_count}]", path_of(&keys)), item);
            item_count += 1;
        }
    }
    record
}

/// A word of a labelled line, and the numbers after it.
#[derive(Default)]
struct Run<'a> {
    name: String,
    numbers: Vec<&'a str>,
}

impl Run<'_> {
    /// Whether a word is this run's unit. After its numbers only the usual abbreviations are, since a word
    /// such as `seconds` may as well name the next one.
    fn takes_as_unit(&self, word: &str) -> bool {
        (self.numbers.is_empty() && names::is_unit(word)) || matches!(word, "deg" | "rad" | "s" | "ms" | "us")
    }

    fn add_to(self, record: &mut Record) {
        if let &[only] = self.numbers.as_slice() {
            record.push(self.name, only);
        } else {
            for (index, &number) in self.numbers.iter().enumerate() {
                record.push(format!("{}[{index}]", self.name), number);
            }
        }
    }
}

/// Each word names the numbers after it. A unit before or after them joins that name.
fn labelled(text: &str) -> Record {
    let is_separator = |letter: char| letter.is_whitespace() || ":=,;|()[]{}<>".contains(letter);
    let mut record = Record::default();
    let mut run = Run::default();
    for word in text.split(is_separator).filter(|word| !word.is_empty()) {
        let number = word.trim_end_matches('°');
        if number.parse::<f64>().is_ok() {
            run.numbers.push(number);
            if word.ends_with('°') && !run.name.ends_with(" deg") {
                run.name += " deg";
            }
        } else if run.takes_as_unit(word) {
            run.name += &format!(" {word}");
        } else {
            run.add_to(&mut record);
            run = Run { name: word.to_owned(), numbers: Vec::new() };
        }
    }
    run.add_to(&mut record);
    record
}
