//! COLLADA: the scene's nodes go under one node that holds the turn. In another folder, its images come along.

use std::ops::Range;

use glam::DMat4;
use percent_encoding::utf8_percent_encode;
use trackball_io::job::Progress;
use trackball_io::{files, text};
use trackball_rotation::Direction;

use super::splice::matrix_entry;
use crate::ModelError;
use crate::read::collada::tree::{Element, Tree};
use crate::read::collada::{materials, scene};
use crate::read::cursor;
use crate::read::source::locate;
use crate::references::Role;
use crate::write::output::ESCAPED_IN_URI;
use crate::write::{Output, TransformedModel};

/// A place in the text, and what takes it.
type Change = (Range<usize>, String);

pub(crate) fn rewrite(file: &[u8], turned: &TransformedModel<'_>, output: &mut Output<'_>) -> Result<(), ModelError> {
    let text = cursor::clean(file);
    let text = text::decode(&text);
    let tree = Tree::parse(&text, &Progress::default())?;
    if scene::shown(&tree).is_none() {
        return Err(ModelError::whole("it has no scene, so nothing can hold the turn; save it as .glb"));
    }
    let mut changes = Vec::from_iter(declare_utf_8(&text));
    let entries = DMat4::from(turned.affine()).transpose().to_cols_array().map(matrix_entry).join(" ");
    for scene in tree.all("visual_scene") {
        if let (Some(first), Some(last)) = (scene.child("node"), scene.children_named("node").last()) {
            let [start, end] = [first.outer_range().start, last.outer_range().end];
            changes.push((start..start, format!("<node name=\"Turned\"><matrix>{entries}</matrix>\n")));
            changes.push((end..end, "\n</node>".to_owned()));
        }
    }
    if let Some(up) = turned.new_up {
        changes.push(name_up(tree.root(), up)?);
    }
    let model = turned.model().path();
    if !output.is_beside(model) {
        for reference in tree.all("image").filter_map(materials::image_reference) {
            if let Ok(image) = locate(files::folder_of(model), &materials::path_in(&reference.text()))
                && let Some(name) = output.carry(&image, Role::Image)?
            {
                changes.push((reference.inner_range(), utf8_percent_encode(&name, ESCAPED_IN_URI).to_string()));
            }
        }
    }
    changes.sort_by_key(|(place, _)| place.start);
    output.write_spliced(text.as_bytes(), |splice| {
        Ok(changes.into_iter().try_for_each(|(place, words)| splice.replace(place, words.as_bytes()))?)
    })
}

/// The text is saved in UTF-8, whatever it was read in.
fn declare_utf_8(text: &str) -> Option<Change> {
    let declaration = &text[..text.strip_prefix("<?xml").and(text.find("?>"))? + "?>".len()];
    let is_right = !declaration.contains("encoding") || declaration.to_lowercase().contains("utf-8");
    if is_right { None } else { Some((0..declaration.len(), r#"<?xml version="1.0" encoding="utf-8"?>"#.to_owned())) }
}

fn name_up(root: Element<'_>, up: Direction) -> Result<Change, ModelError> {
    let Direction::Plus(axis) = up else {
        return Err(ModelError::whole(format_args!("COLLADA cannot name {up} as its up")));
    };
    let element = format!("<up_axis>{axis:?}_UP</up_axis>");
    let asset = root.child("asset").filter(|asset| !asset.inner_range().is_empty());
    Ok(match (asset, asset.and_then(|asset| asset.child("up_axis"))) {
        (_, Some(old)) => (old.outer_range(), element),
        (Some(asset), None) => (asset.inner_range().end..asset.inner_range().end, element),
        (None, None) => {
            let start = root.inner_range().start;
            (root.child("asset").map_or(start..start, Element::outer_range), format!("<asset>{element}</asset>"))
        }
    })
}
