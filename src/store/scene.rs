//! A scene as readable JSON. `trackball_scene` is the format's version: raise it when an old reader would misread a new file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};
use trackball_viewer::rotation::{Angle, Curve, Direction, Frame, Key, Method, Rotation};

use crate::files;
use crate::state::{Control, Document, MAX_KEYS, Pose, Scene, Settings, TimelineSettings, by_name};
use crate::text;

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 16 << 20;

/// A scene, and the model that it was saved with: `None` for the built-in one.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneFile {
    pub scene: Scene,
    pub model: Option<PathBuf>,
}

/// Rotations are in the view's axes, whatever convention is shown.
#[derive(Serialize, Deserialize)]
struct Stored {
    trackball_scene: u64,
    /// Relative to the scene file if it lies in or below that folder, so that the two can move together.
    #[serde(default)]
    model: Option<PathBuf>,
    #[serde(with = "by_name", default = "usual_up")]
    model_up: Direction,
    #[serde(with = "by_name", default = "usual_forward")]
    model_forward: Direction,
    orientation_wxyz: [f64; 4],
    /// Under Euler control, as the panel lists them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    angles_deg: Option<[f64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reference_wxyz: Option<[f64; 4]>,
    #[serde(default)]
    viewpoint_wxyz: Option<[f64; 4]>,
    #[serde(default)]
    keys: Vec<StoredKey>,
    #[serde(default)]
    settings: Settings,
    #[serde(default)]
    timeline: TimelineSettings,
}

#[derive(Serialize, Deserialize)]
struct StoredKey {
    time_s: f64,
    wxyz: [f64; 4],
}

fn usual_up() -> Direction {
    Frame::OPENGL.up()
}

fn usual_forward() -> Direction {
    Frame::OPENGL.forward()
}

/// Whether a file is a scene, whatever its name.
pub fn is_scene(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = files::read_start(path, 1 << 20).map(|read| start = read).is_ok();
    let text = text::plain_text(&start);
    is_read
        && text.trim_ascii_start().starts_with(b"{")
        && memchr::memmem::find(&text, b"\"trackball_scene\"").is_some()
}

fn folder_of(path: &Path) -> PathBuf {
    std::path::absolute(path).ok().and_then(|path| Some(path.parent()?.to_owned())).unwrap_or_default()
}

impl SceneFile {
    pub fn load(path: &Path) -> anyhow::Result<Self> {
        Self::read(path).with_context(|| format!("cannot open the scene {}", path.display()))
    }

    fn read(path: &Path) -> anyhow::Result<Self> {
        ensure!(files::open(path)?.length <= MAX_BYTES, "it is larger than the limit of {} MiB", MAX_BYTES >> 20);
        let bytes = files::read(path)?;
        let text = text::decode(&text::plain_text(&bytes)).into_owned();
        match serde_json::from_str::<serde_json::Value>(&text)?["trackball_scene"].as_u64() {
            Some(VERSION) => {}
            Some(newer @ 2..) => {
                bail!("it is of version {newer}, from a newer Trackball; this one reads up to version {VERSION}")
            }
            _ => bail!("\"trackball_scene\" must be its version, {VERSION}"),
        }
        let stored: Stored = serde_json::from_str(&text)?;
        let rotation = |wxyz, what: &str| Rotation::from_wxyz(wxyz).with_context(|| what.to_owned());

        ensure!(stored.keys.len() <= MAX_KEYS, "it has {} keys, and the limit is {MAX_KEYS}", stored.keys.len());
        let key = |(i, key): (usize, &StoredKey)| {
            Ok(Key { time: key.time_s, rotation: rotation(key.wxyz, &format!("key {}", i + 1))? })
        };
        let keys: Vec<Key> = stored.keys.iter().enumerate().map(key).collect::<anyhow::Result<_>>()?;
        if !keys.is_empty() {
            Curve::new(&keys, Method::Slerp)?;
        }
        let orientation = rotation(stored.orientation_wxyz, "orientation_wxyz")?;
        let euler = stored
            .angles_deg
            .map(|angles| Pose::euler(stored.settings.scheme(), angles.map(Angle::from_degrees), orientation));
        // If someone edited one of the two, the quaternion counts.
        let euler = euler.filter(|pose| {
            stored.settings.control == Control::Euler && pose.rotation().angle_to(orientation).degrees() < 1e-6
        });
        let document = Document {
            pose: euler.unwrap_or(Pose::Quaternion(orientation)),
            reference: stored.reference_wxyz.map(|wxyz| rotation(wxyz, "reference_wxyz")).transpose()?,
            keys: Arc::new(keys),
        };
        let scene = Scene {
            document,
            settings: stored.settings,
            timeline: stored.timeline,
            viewpoint: stored.viewpoint_wxyz.map_or(Ok(Rotation::IDENTITY), |wxyz| rotation(wxyz, "viewpoint_wxyz"))?,
            model_axes: Frame::right_handed(stored.model_up, stored.model_forward)
                .context("model_up and model_forward lie on one axis")?,
        };
        Ok(Self { scene, model: stored.model.map(|model| folder_of(path).join(model)) })
    }

    pub fn save(&self, path: &Path) -> anyhow::Result<()> {
        let Scene { document, settings, timeline, viewpoint, model_axes } = &self.scene;
        let model = self.model.as_deref().map(std::path::absolute).transpose()?;
        // JSON holds only Unicode. A path that is not must not keep the keys from being saved.
        let model = model
            .map(|model| model.strip_prefix(folder_of(path)).unwrap_or(&model).to_string_lossy().into_owned().into());
        let stored = Stored {
            trackball_scene: VERSION,
            model,
            model_up: model_axes.up(),
            model_forward: model_axes.forward(),
            orientation_wxyz: document.pose.rotation().wxyz(),
            angles_deg: if let Pose::Euler { angles, .. } = document.pose {
                Some(angles.map(Angle::degrees))
            } else {
                None
            },
            reference_wxyz: document.reference.map(Rotation::wxyz),
            viewpoint_wxyz: Some(viewpoint.wxyz()),
            keys: document.keys.iter().map(|key| StoredKey { time_s: key.time, wxyz: key.rotation.wxyz() }).collect(),
            settings: *settings,
            timeline: timeline.clone(),
        };
        let text = with_numbers_in_rows(&serde_json::to_string_pretty(&stored)?);
        Ok(files::write_atomically(path, |out| writeln!(out, "{text}"))?)
    }
}

/// Puts each list of numbers on one line, where serde_json gives each number its own.
fn with_numbers_in_rows(pretty: &str) -> String {
    let mut text = String::new();
    let mut was_number = false;
    for line in pretty.lines() {
        let is_number = line.trim_start().starts_with(|first: char| first == '-' || first.is_ascii_digit());
        match (was_number, is_number) {
            (true, true) => text += &format!(" {}", line.trim_start()),
            (false, false) => text += &format!("\n{line}"),
            _ => text += line.trim_start(),
        }
        was_number = is_number;
    }
    text.trim_start().to_owned()
}
