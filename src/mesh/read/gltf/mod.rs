//! glTF 2.0, as JSON or as GLB: the default scene, in its rest pose.

mod compression;
mod data;
mod materials;
mod primitive;
mod scene;
mod schema;

use glam::DVec3;

use self::data::Data;
use self::schema::{Document, Preamble};
use super::Source;
use crate::mesh::{Mesh, ModelError};
use crate::text;

/// Extensions that a file may require: we read them, or they change only how light falls.
const KNOWN_EXTENSIONS: [&str; 9] = [
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_meshopt_compression",
    "EXT_meshopt_compression",
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_lights_punctual",
    "KHR_materials_",
];

/// Without these, only textures are lost.
const TEXTURE_EXTENSIONS: [&str; 2] = ["KHR_texture_basisu", "EXT_texture_avif"];

pub fn read_text(json: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    read(json, None, source)
}

pub fn read_binary(bytes: &[u8], source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let word = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word) as usize);
        word.ok_or_else(|| ModelError::at_byte(bytes.len(), "the file is cut short inside a header"))
    };
    let chunk = |at: usize| {
        let length = word(at)?;
        let cause = || format!("the file is cut short: the chunk at byte {at} counts {length} bytes");
        bytes.get(at + 8..).and_then(|rest| rest.get(..length)).ok_or_else(|| ModelError::at_byte(bytes.len(), cause()))
    };
    match word(4)? {
        2 => {}
        version => return Err(ModelError::at_byte(4, format_args!("it is GLB version {version}, and only 2 is read"))),
    }
    let json = chunk(12)?;
    let next = 20 + json.len();
    let embedded = (bytes.get(next + 4..next + 8) == Some(b"BIN\0")).then(|| chunk(next)).transpose()?;
    let end = json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    read(&text::plain_text(&json[..end]), embedded, source)
}

/// glTF lets a whole number be written as `4.0`. Few files do, so that is the second try.
fn parse_document(json: &str) -> serde_json::Result<Document> {
    fn make_whole(value: &mut serde_json::Value) {
        use serde_json::Value;
        match value {
            Value::Array(items) => items.iter_mut().for_each(make_whole),
            Value::Object(members) => members.values_mut().for_each(make_whole),
            _ => {
                if let Some(whole) = value.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < 1e15) {
                    *value = (whole as i64).into();
                }
            }
        }
    }
    serde_json::from_str(json).or_else(|error| {
        let mut value = serde_json::from_str(json)?;
        make_whole(&mut value);
        // Only the first error has a line and a column.
        serde_json::from_value(value).map_err(|_| error)
    })
}

fn read(json: &[u8], embedded: Option<&[u8]>, source: &mut Source<'_>) -> Result<Mesh<DVec3>, ModelError> {
    let json = text::decode(json);
    let bad_json = |error: serde_json::Error| {
        ModelError::whole(format_args!(
            "its JSON is {}: {error}",
            if error.is_eof() { "cut short" } else { "not valid glTF" }
        ))
    };
    let asset = serde_json::from_str::<Preamble>(&json).map_err(bad_json)?.asset;
    let version =
        asset.ok_or_else(|| ModelError::whole("it is JSON, but not glTF: it has no \"asset\""))?.version.to_string();
    if !version.trim_matches('"').starts_with('2') {
        return Err(ModelError::whole(format_args!("it is glTF version {version:.20}, and only 2 is read")));
    }
    let document: Document = parse_document(&json).map_err(bad_json)?;
    for name in &document.extensions_required {
        if TEXTURE_EXTENSIONS.contains(&name.as_str()) {
            source.warn(format!("its textures need the extension {name}, which is not supported, and are left out"));
        } else if !KNOWN_EXTENSIONS.iter().any(|known| name.starts_with(known)) {
            return Err(ModelError::whole(format_args!(
                "it requires the extension {}, which is not supported",
                text::excerpt(name.as_bytes())
            )));
        }
    }
    let data = Data::new(&document, source.folder(), embedded);
    let mesh = scene::read(&data, source)?;
    Ok(Mesh { materials: materials::read(&data, source), ..mesh })
}
