//! A JSON object with a list for each column, as `{"t": [0, 1], "qw": [1, 1], …}`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::value::RawValue;
use tempfile::NamedTempFile;
use trackball_io::{files, text};

use super::groups::names_a_rotation;

/// The document must fit in memory, so a larger one is left to the streaming JSON reader.
const MAX_BYTES: u64 = 256 << 20;

/// The first list must start within this many bytes.
const SNIFFED_BYTES: u64 = 1024;

/// Converts the file to a temporary CSV file, if it holds such an object and its keys name a rotation.
pub fn as_table(path: &Path) -> io::Result<Option<NamedTempFile>> {
    let start = files::read_start(path, SNIFFED_BYTES)?;
    let start = text::plain_text(&start);
    if !start.trim_ascii_start().starts_with(b"{") || !start.contains(&b'[') || path.metadata()?.len() > MAX_BYTES {
        return Ok(None);
    }
    // A log of JSON lines fails here at its second line.
    let file = io::BufReader::new(files::open(path)?.file);
    let Ok(members) = serde_json::from_reader::<_, BTreeMap<String, Box<RawValue>>>(file) else { return Ok(None) };
    let mut names = Vec::new();
    let mut columns: Vec<Vec<&RawValue>> = Vec::new();
    for (name, member) in &members {
        if let Ok(items) = serde_json::from_str(member.get()) {
            names.push(name.replace([',', '"', '\n'], " "));
            columns.push(items);
        }
    }
    let row_count = columns.first().map_or(0, Vec::len);
    if !names_a_rotation(&names) || columns.iter().any(|column| column.len() != row_count) {
        return Ok(None);
    }
    let mut table = io::BufWriter::new(NamedTempFile::new()?);
    writeln!(table, "{}", names.join(","))?;
    for row in 0..row_count {
        let cells: Vec<&str> = columns.iter().map(|column| column[row].get()).collect();
        writeln!(table, "{}", cells.join(","))?;
    }
    Ok(Some(table.into_inner()?))
}
