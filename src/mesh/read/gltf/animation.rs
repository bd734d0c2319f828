//! The channels of a document's animations that turn a node.

use std::path::Path;

use super::accessors::Accessors;
use super::budget::Budget;
use super::buffers::Buffers;
use super::schema::{Animation, Channel, Document, entry};
use super::table::Table;
use super::{container, document};
use crate::job::Progress;
use crate::mesh::ModelError;
use crate::mesh::read::source::ModelInput;
use crate::{files, text};

/// How a track goes from one key to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Easing {
    Slerp,
    Steps,
    /// Each key then stands between its two tangents.
    Spline,
}

pub struct Track<'a> {
    pub animation: String,
    pub animation_index: usize,
    pub node: String,
    pub node_index: usize,
    pub easing: Easing,
    pub key_count: usize,
    times: &'a Table,
    values: &'a Table,
}

impl Track<'_> {
    /// A key's time in seconds, and its quaternion as x, y, z and w.
    pub fn key(&self, key: usize) -> (f64, [f64; 4]) {
        let [time_s] = self.times.get(key, 0.0);
        let element = if self.easing == Easing::Spline { 3 * key + 1 } else { key };
        (time_s, self.values.get(element, f64::NAN))
    }
}

fn turned_node(channel: &Channel) -> Option<usize> {
    if channel.target.path == "rotation" { channel.target.node } else { None }
}

pub fn has_rotation_tracks(document: &Document) -> bool {
    document.animations.iter().flat_map(|animation| &animation.channels).any(|channel| turned_node(channel).is_some())
}

pub fn visit_rotation_tracks<E: From<ModelError>>(
    path: &Path,
    progress: &Progress,
    mut visit: impl FnMut(&Track<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let bytes = files::read(path).map_err(ModelError::from)?;
    let (json, binary_chunk) = if bytes.starts_with(b"glTF") {
        let chunks = container::split(&bytes)?;
        (chunks.json, chunks.binary)
    } else {
        (bytes.as_slice(), None)
    };
    let mut source = ModelInput::new(path, progress);
    let document = document::parse(&text::decode(&text::plain_text(json)), &mut source)?;
    let budget = Budget::for_file(bytes.len());
    let buffers = Buffers::new(&document, source.folder(), binary_chunk, &budget);
    let accessors = Accessors::new(&document, &buffers, &budget);
    for (index, animation) in document.animations.iter().enumerate() {
        for channel in &animation.channels {
            let Some(node_index) = turned_node(channel) else { continue };
            let track = track(&accessors, (index, animation), channel, node_index);
            visit(&track.map_err(|error| error.within(format_args!("animation {index}")))?)?;
        }
    }
    Ok(())
}

fn track<'a>(
    accessors: &'a Accessors<'a>,
    (animation_index, animation): (usize, &Animation),
    channel: &Channel,
    node_index: usize,
) -> Result<Track<'a>, ModelError> {
    let name_or = |name: &serde_json::Value, kind: &str, index: usize| match name.as_str() {
        Some(name) if !name.is_empty() => text::short_name(name),
        _ => format!("{kind}{index}"),
    };
    let node = entry(&accessors.document.nodes, node_index, "node")?;
    let sampler = entry(&animation.samplers, channel.sampler, "sampler")?;
    let easing = match sampler.interpolation.as_str() {
        "STEP" => Easing::Steps,
        "CUBICSPLINE" => Easing::Spline,
        _ => Easing::Slerp,
    };
    let (times, values) = (accessors.table(sampler.input)?, accessors.table(sampler.output)?);
    let values_per_key = if easing == Easing::Spline { 3 } else { 1 };
    if values.width != 4 || values.count() != values_per_key * times.count() {
        return Err(ModelError::whole(format_args!("sampler {} lacks a quaternion for each time", channel.sampler)));
    }
    Ok(Track {
        animation: name_or(&animation.name, "animation", animation_index),
        animation_index,
        node: name_or(&node.name, "node", node_index),
        node_index,
        easing,
        key_count: times.count(),
        times,
        values,
    })
}
