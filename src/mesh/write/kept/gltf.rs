//! glTF and GLB: each scene gets a root node that holds the turn, and all that it had goes under that.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use percent_encoding::utf8_percent_encode;
use serde_json::{Map, Value, json};

use crate::mesh::gltf_codes::glb;
use crate::mesh::read::gltf::container::{self, Chunks};
use crate::mesh::read::gltf::{decode_data_uri, locate_uri};
use crate::mesh::write::gltf::write_container;
use crate::mesh::write::output::ESCAPED_IN_URI;
use crate::mesh::write::{Output, Turned};
use crate::mesh::{Format, ModelError};
use crate::{files, text};

const ROOT_NAME: &str = "Turned";

/// A buffer view with one of these has its packed bytes in a buffer too.
const MESHOPT_EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// These are the marks by which the images that we cannot show begin, at these offsets.
const OTHER_IMAGES: [(&str, usize, &[u8]); 2] = [("image/ktx2", 1, b"KTX 20"), ("image/avif", 4, b"ftypavif")];

type Document = Map<String, Value>;

pub(in crate::mesh) fn rewrite(file: &[u8], turned: &Turned<'_>, output: &mut Output<'_>) -> Result<(), ModelError> {
    let Chunks { json, binary, others } = container::split(file)?;
    let mut document: Document =
        serde_json::from_str(&text::decode(&text::plain_text(json))).map_err(ModelError::whole)?;
    add_roots(&mut document, turned);
    let model = turned.model().path();
    if output.format == Format::Glb {
        let binary = gather(&mut document, binary, files::folder_of(model))?;
        return Ok(output.write_model(|out| write_container(out, &document.into(), &binary, others))?);
    }
    if !others.is_empty() {
        return Err(ModelError::whole("it has chunks of an extension, which only a GLB can hold; save it as .glb"));
    }
    carry_files(&mut document, binary, model, output)?;
    Ok(output.write_model(|out| Ok(serde_json::to_writer_pretty(out, &document)?))?)
}

/// The objects of one of the document's lists.
fn entries<'a>(document: &'a mut Document, list: &str) -> impl Iterator<Item = &'a mut Map<String, Value>> + use<'a> {
    document.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_object_mut)
}

/// Adds an entry to one of the document's lists, and gives its index.
fn push(document: &mut Document, list: &str, entry: Value) -> usize {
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

/// glTF lets a whole number be written as `4.0`.
fn index_in(value: Option<&Value>) -> Option<usize> {
    Some(value?.as_f64()? as usize)
}

fn indices_in(value: Option<&Value>) -> Vec<usize> {
    value.and_then(Value::as_array).into_iter().flatten().filter_map(|item| index_in(Some(item))).collect()
}

fn add_roots(document: &mut Document, turned: &Turned<'_>) {
    if entries(document, "scenes").next().is_none() {
        let nodes = parentless_nodes(document);
        push(document, "scenes", json!({"nodes": nodes}));
    }
    let scenes: Vec<Vec<usize>> = entries(document, "scenes").map(|scene| indices_in(scene.get("nodes"))).collect();
    // A node has one parent. So the nodes that are in just the same scenes share a root, and most files get one in all.
    let mut scenes_of_node: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (scene, nodes) in scenes.iter().enumerate() {
        for &node in nodes {
            scenes_of_node.entry(node).or_default().push(scene);
        }
    }
    let mut nodes_of_scenes: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for (node, scenes) in scenes_of_node {
        nodes_of_scenes.entry(scenes).or_default().push(node);
    }
    let mut roots = vec![Vec::new(); scenes.len()];
    for (scenes, children) in nodes_of_scenes {
        let mut root = json!({
            "name": ROOT_NAME,
            "children": children,
            "rotation": turned.quaternion().to_array(),
            "translation": (turned.translation + 0.0).to_array(),
        });
        if turned.scale != 1.0 {
            root["scale"] = json!([turned.scale, turned.scale, turned.scale]);
        }
        let root = push(document, "nodes", root);
        for scene in scenes {
            roots[scene].push(root);
        }
    }
    for (scene, roots) in entries(document, "scenes").zip(roots).filter(|(_, roots)| !roots.is_empty()) {
        scene.insert("nodes".to_owned(), roots.into());
    }
}

/// The nodes that a document without scenes shows. One without nodes shows its meshes, which are given nodes.
fn parentless_nodes(document: &mut Document) -> Vec<usize> {
    let node_count = entries(document, "nodes").count();
    if node_count == 0 {
        let mesh_count = entries(document, "meshes").count();
        return (0..mesh_count).map(|mesh| push(document, "nodes", json!({"mesh": mesh}))).collect();
    }
    let children: HashSet<usize> =
        entries(document, "nodes").flat_map(|node| indices_in(node.get("children"))).collect();
    (0..node_count).filter(|node| !children.contains(node)).collect()
}

/// The bytes that an entry's URI leads to, if it has one.
fn fetch(entry: &Map<String, Value>, folder: &Path) -> Option<Result<Vec<u8>, String>> {
    let uri = entry.get("uri")?.as_str()?;
    let from_file = || files::read(&locate_uri(folder, uri)?).map_err(|error| error.to_string());
    let bytes = decode_data_uri(uri).unwrap_or_else(from_file);
    Some(bytes.map_err(|cause| format!("{} cannot be read: {cause}", text::excerpt(uri.as_bytes()))))
}

/// Adds bytes to the binary chunk, and gives their offset.
fn append(chunk: &mut Vec<u8>, bytes: &[u8]) -> usize {
    let start = chunk.len();
    chunk.extend(bytes);
    chunk.resize(chunk.len().next_multiple_of(glb::ALIGNMENT), 0);
    start
}

/// Makes one binary chunk of every buffer and image, so that the GLB needs no file beside it.
fn gather(document: &mut Document, old_chunk: Option<&[u8]>, folder: &Path) -> Result<Vec<u8>, ModelError> {
    let mut chunk = Vec::new();
    // Each old buffer's new index and offset. One without data only stands in for what meshopt unpacks.
    let mut new_places = Vec::new();
    let mut buffers = vec![json!({})];
    for (index, buffer) in entries(document, "buffers").enumerate() {
        let fetched = fetch(buffer, folder).transpose().map_err(ModelError::whole)?;
        buffer.remove("uri");
        match fetched.as_deref().or(if index == 0 { old_chunk } else { None }) {
            Some(bytes) => {
                if chunk.is_empty() {
                    buffers[0] = buffer.clone().into();
                }
                new_places.push((0, append(&mut chunk, bytes)));
            }
            None => {
                new_places.push((buffers.len(), 0));
                buffers.push(buffer.clone().into());
            }
        }
    }
    for view in entries(document, "bufferViews") {
        move_view(view, &new_places);
        for name in MESHOPT_EXTENSIONS {
            if let Some(stream) = view.get_mut("extensions").and_then(|all| all.get_mut(name)?.as_object_mut()) {
                move_view(stream, &new_places);
            }
        }
    }
    gather_images(document, folder, &mut chunk);
    buffers[0]["byteLength"] = chunk.len().into();
    document.insert("buffers".to_owned(), buffers.into());
    Ok(chunk)
}

fn move_view(view: &mut Map<String, Value>, new_places: &[(usize, usize)]) {
    let Some(&(buffer, start)) = index_in(view.get("buffer")).and_then(|buffer| new_places.get(buffer)) else { return };
    view.insert("buffer".to_owned(), buffer.into());
    if start > 0 {
        let offset = index_in(view.get("byteOffset")).unwrap_or(0);
        view.insert("byteOffset".to_owned(), start.saturating_add(offset).into());
    }
}

/// An image that is missing, or of no known kind, keeps its URI.
fn gather_images(document: &mut Document, folder: &Path, chunk: &mut Vec<u8>) {
    let first_view = entries(document, "bufferViews").count();
    let mut views = Vec::new();
    for image in entries(document, "images") {
        let Some(Ok(bytes)) = fetch(image, folder) else { continue };
        let Some(media_type) = media_type(&bytes) else { continue };
        image.remove("uri");
        image.insert("bufferView".to_owned(), (first_view + views.len()).into());
        image.insert("mimeType".to_owned(), media_type.into());
        views.push(json!({"buffer": 0, "byteOffset": append(chunk, &bytes), "byteLength": bytes.len()}));
    }
    for view in views {
        push(document, "bufferViews", view);
    }
}

fn media_type(image: &[u8]) -> Option<&'static str> {
    let has_mark = |&(_, at, mark): &(&str, usize, &[u8])| image.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let other = OTHER_IMAGES.into_iter().find(has_mark).map(|(media_type, ..)| media_type);
    other.or_else(|| Some(image::guess_format(image).ok()?.to_mime_type()))
}

/// Sees that every buffer and image is where a `.gltf` at the output's path will look for it.
fn carry_files(
    document: &mut Document,
    chunk: Option<&[u8]>,
    model: &Path,
    output: &mut Output<'_>,
) -> Result<(), ModelError> {
    let as_uri = |name: String| Value::from(utf8_percent_encode(&name, ESCAPED_IN_URI).to_string());
    if !output.is_beside(model) {
        for list in ["buffers", "images"] {
            for uri in entries(document, list).filter_map(|entry| entry.get_mut("uri")) {
                let reference = uri.as_str().unwrap_or_default();
                if !reference.starts_with("data:")
                    && let Ok(path) = locate_uri(files::folder_of(model), reference)
                {
                    *uri = as_uri(output.carry(&path)?);
                }
            }
        }
    }
    if let (Some(chunk), Some(buffer)) = (chunk, entries(document, "buffers").next())
        && !buffer.contains_key("uri")
    {
        buffer.insert("uri".to_owned(), as_uri(output.write_companion("", "bin", chunk)?));
    }
    Ok(())
}
