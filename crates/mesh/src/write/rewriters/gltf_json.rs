//! Access to the lists of a glTF document, as plain JSON.

use serde_json::{Map, Value, json};

pub(super) type Document = Map<String, Value>;

/// The objects of one of the document's lists.
pub(super) fn entries<'a>(
    document: &'a mut Document,
    list: &str,
) -> impl Iterator<Item = &'a mut Map<String, Value>> + use<'a> {
    document.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_object_mut)
}

/// Adds an entry to one of the document's lists, and returns its index.
pub(super) fn push(document: &mut Document, list: &str, entry: Value) -> usize {
    match document.get_mut(list).and_then(Value::as_array_mut) {
        Some(entries) => {
            entries.push(entry);
            entries.len() - 1
        }
        None => {
            document.insert(list.to_owned(), json!([entry]));
            0
        }
    }
}

/// Reads an integer, which glTF allows to be written as `4.0`.
pub(super) fn index_in(value: Option<&Value>) -> Option<usize> {
    Some(value?.as_f64()? as usize)
}
