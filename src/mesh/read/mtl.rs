//! OBJ's material libraries: the diffuse colour, its texture, and opacity.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Source;
use super::cursor::{self, Cursor};
use super::source::locate;
use crate::files;
use crate::mesh::material::to_byte;
use crate::mesh::{Alpha, Material, ModelError};
use crate::text;

/// A material as its library states it.
#[derive(Default)]
struct Entry {
    diffuse: Option<[f64; 3]>,
    dissolve: Option<f64>,
    transparency: Option<f64>,
    /// The library's folder, and the name in it.
    texture: Option<(PathBuf, String)>,
    has_opacity_map: bool,
}

/// Names are compared as written first, since some libraries tell materials apart by case alone.
type Entries = HashMap<String, Entry>;

/// The materials that an OBJ uses, and which each face has. Both are empty if it uses none.
pub fn assign(
    libraries: &[&[u8]],
    changes: &[(usize, &[u8])],
    face_count: usize,
    source: &mut Source<'_>,
) -> (Vec<Material>, Vec<u32>) {
    let mut entries = Entries::new();
    let mut libraries = libraries.to_vec();
    libraries.sort_unstable();
    libraries.dedup();
    let mut has_all = !libraries.is_empty();
    for names in libraries {
        has_all &= read_libraries(&text::decode(names), &mut entries, source);
    }
    // Scanners write one material, and forget to say that it is used.
    let only_name = entries.keys().next().filter(|_| changes.is_empty() && entries.len() == 1);
    let implied = only_name.map(|name| [(0, name.as_bytes())]);
    let changes = implied.as_ref().map_or(changes, |implied| implied);
    if entries.is_empty() || changes.is_empty() {
        return (Vec::new(), Vec::new());
    }
    let by_lower_case: HashMap<String, &Entry> =
        entries.iter().map(|(name, entry)| (name.to_lowercase(), entry)).collect();

    let mut materials = vec![Material::default()];
    let mut numbers = HashMap::new();
    let mut material_of = Vec::with_capacity(face_count);
    let mut current = 0;
    for &(face, name) in changes {
        material_of.resize(face, current);
        current = *numbers.entry(name).or_insert_with(|| {
            let text = text::decode(name);
            match entries.get(text.as_ref()).or_else(|| by_lower_case.get(&text.to_lowercase()).copied()) {
                Some(entry) => materials.push(entry.material(source)),
                None if has_all => {
                    source.warn(format!("the material {} is not in the library", text::excerpt(name)));
                    return 0;
                }
                None => return 0,
            }
            materials.len() as u32 - 1
        });
    }
    material_of.resize(face_count, current);
    (materials, material_of)
}

/// `mtllib` is followed by one name with spaces, or by several without. Gives whether all were read.
fn read_libraries(names: &str, entries: &mut Entries, source: &mut Source<'_>) -> bool {
    let is_list = locate(source.folder(), names).is_err() && names.to_lowercase().matches(".mtl").count() > 1;
    let mut has_all = true;
    for name in if is_list { names.split_whitespace().collect() } else { vec![names] } {
        // A model that was renamed with its library still names the old one.
        let renamed = Some(source.path.with_extension("mtl")).filter(|path| path.is_file());
        let read = locate(source.folder(), name).or_else(|cause| renamed.ok_or(cause)).and_then(|path| {
            let bytes = files::read(&path).map_err(|error| error.to_string())?;
            parse(&cursor::clean(&bytes), path.parent().unwrap_or(Path::new("")), entries)
                .map_err(|fault| fault.to_string())
        });
        if let Err(cause) = read {
            source.warn(format!("the material library {} is left out: {cause}", text::excerpt(name.as_bytes())));
            has_all = false;
        }
    }
    has_all
}

fn parse(text: &[u8], folder: &Path, entries: &mut Entries) -> Result<(), ModelError> {
    let mut cursor = Cursor::new(text, 0..text.len());
    let mut name = None;
    while cursor.seek_word() {
        let keyword = cursor.word().unwrap_or_default().to_ascii_lowercase();
        if keyword == b"newmtl" {
            name = Some(text::decode(cursor.rest_of_line()).into_owned());
        }
        if let Some(entry) = name.clone().map(|name| entries.entry(name).or_default()) {
            match keyword.as_slice() {
                b"kd" => {
                    entry.diffuse = match cursor.numbers(&mut [0.0; 3]) {
                        Ok(&[red, green, blue]) => Some([red, green, blue]),
                        Ok(&[grey]) => Some([grey; 3]),
                        _ => None,
                    }
                }
                b"d" => entry.dissolve = cursor.optional_number().unwrap_or(None),
                b"tr" => entry.transparency = cursor.optional_number().unwrap_or(None),
                b"map_kd" => entry.texture = Some((folder.to_owned(), map_name(&mut cursor))),
                b"map_d" => entry.has_opacity_map = true,
                _ => {}
            }
        }
        cursor.skip_line();
    }
    if name.is_none() { Err(ModelError::whole("it holds no materials")) } else { Ok(()) }
}

/// The file name after options such as `-s 1 1 1` or `-clamp on`.
fn map_name(cursor: &mut Cursor<'_>) -> String {
    let is_value = |word: &[u8]| fast_float2::parse::<f64, _>(word).is_ok() || matches!(word, b"on" | b"off" | [_]);
    let mut ahead = cursor.clone();
    let mut in_option = false;
    while let Some(word) = ahead.word() {
        in_option = word.starts_with(b"-") || (in_option && is_value(word));
        if !in_option || ahead.clone().at_line_end() {
            break;
        }
        *cursor = ahead.clone();
    }
    text::decode(cursor.rest_of_line()).into_owned()
}

impl Entry {
    fn material(&self, source: &mut Source<'_>) -> Material {
        let texture = self.texture.as_ref().and_then(|(folder, name)| source.texture_file(folder, name));
        // Exporters disagree on which way `Tr` runs, so a wholly clear material is taken as a slip.
        let opacity = self.dissolve.or(self.transparency.map(|clear| 1.0 - clear)).filter(|&opacity| opacity > 0.0);
        // Beside a texture, `Kd` is usually a leftover grey or black.
        let diffuse = if texture.is_some() { Some([1.0; 3]) } else { self.diffuse };
        let [red, green, blue] = diffuse.unwrap_or([0.8; 3]);
        let mut material = Material::coloured([red, green, blue, opacity.unwrap_or(1.0)].map(to_byte));
        if self.has_opacity_map && texture.is_some() {
            material.alpha = Alpha::Blend;
        }
        Material { texture, ..material }
    }
}
