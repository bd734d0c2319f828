//! Records that name their own values: JSON lines, ROS's YAML messages, and lines such as `qw: 1 qx: 0 …`.

use serde_json::Value;

/// Each value's path, and its text.
pub type Record = Vec<(String, String)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Json,
    /// Several lines, ended by `---`.
    Yaml,
    Labelled,
}

impl Notation {
    pub fn name(self) -> &'static str {
        ["JSON lines", "ROS messages", "labelled lines"][self as usize]
    }

    pub fn parse(self, text: &str) -> Result<Record, String> {
        let mut record = Record::new();
        match self {
            Self::Json => {
                let value = serde_json::from_str(text.trim().trim_end_matches(','));
                flatten(
                    &value.map_err(|error| format!("it is not JSON, at column {}", error.column()))?,
                    "",
                    &mut record,
                );
            }
            Self::Yaml => yaml(text, &mut record),
            Self::Labelled => labelled(text, &mut record),
        }
        Ok(record)
    }
}

fn flatten(value: &Value, path: &str, record: &mut Record) {
    match value {
        Value::Object(fields) => {
            let dot = if path.is_empty() { "" } else { "." };
            fields.iter().for_each(|(key, field)| flatten(field, &format!("{path}{dot}{key}"), record));
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(i, item)| flatten(item, &format!("{path}[{i}]"), record))
        }
        Value::String(text) => record.push((path.to_owned(), text.clone())),
        other => record.push((path.to_owned(), other.to_string())),
    }
}

/// Only as much YAML as ROS prints: nested keys, and lists with dashes or in brackets.
fn yaml(text: &str, record: &mut Record) {
    let mut parents: Vec<(usize, &str)> = Vec::new();
    let mut index = 0;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let content = line.trim_start_matches([' ', '-']);
        let indent = line.len() - content.len();
        let path = |parents: &[(usize, &str)]| parents.iter().map(|(_, key)| *key).collect::<Vec<_>>().join(".");
        let Some((key, value)) = content.split_once(':') else {
            if let Some(item) = line.trim().strip_prefix("- ") {
                record.push((format!("{}[{index}]", path(&parents)), item.to_owned()));
                index += 1;
            }
            continue;
        };
        parents.retain(|&(depth, _)| depth < indent);
        parents.truncate(32);
        parents.push((indent, key.trim()));
        index = 0;
        match value.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
            Some(list) => record.extend(
                list.split(',')
                    .enumerate()
                    .map(|(i, item)| (format!("{}[{i}]", path(&parents)), item.trim().to_owned())),
            ),
            None if !value.trim().is_empty() => record.push((path(&parents), value.trim().to_owned())),
            None => {}
        }
    }
}

/// Each word names the numbers after it. A unit after them joins that name.
fn labelled(text: &str, record: &mut Record) {
    let mut runs: Vec<(String, Vec<&str>)> = vec![(String::new(), Vec::new())];
    for word in text.split(|c: char| c.is_whitespace() || ":=,;|()[]{}<>".contains(c)).filter(|word| !word.is_empty()) {
        let number = word.trim_end_matches('°');
        let Some((name, values)) = runs.last_mut() else { return };
        if number.parse::<f64>().is_ok() {
            values.push(number);
            if number.len() < word.len() && !name.ends_with(" deg") {
                *name += " deg";
            }
        } else if values.is_empty() && super::names::is_unit(word) || matches!(word, "deg" | "rad" | "s" | "ms" | "us")
        {
            *name += &format!(" {word}");
        } else {
            runs.push((word.to_owned(), Vec::new()));
        }
    }
    for (name, values) in runs {
        let path = |i: usize| if values.len() == 1 { name.clone() } else { format!("{name}[{i}]") };
        record.extend(values.iter().enumerate().map(|(i, value)| (path(i), (*value).to_owned())));
    }
}
