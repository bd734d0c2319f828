//! Reads and writes a scene as human-readable JSON. The field `trackball_scene` is the format's version. Increase it
//! whenever an older release would misread a new file.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};
use trackball_io::files::PrintablePath;
use trackball_io::{files, text};
use trackball_mesh::{BuiltIn, Format};
use trackball_rotation::{Angle, Convention, Direction, Form, Frame, LengthUnit, Rotation};

use super::paths::{self, Located};
use crate::state::{
    Axes, CameraBody, Document, HeldAngles, Identity, Keyframe, Keys, MAX_KEYS, ModelAxes, ModelFile, ModelSource,
    NamedAxes, PendingNumbers, Placement, PlacementInputs, Scene, Scheme, Settings, TimelineSettings, Transform,
    Translation, by_name, opengl_from,
};

const VERSION: u64 = 3;
const MAX_BYTES: u64 = 16 << 20;

/// Number of bytes at a file's start that are searched for the `trackball_scene` field, which identifies a scene.
const SNIFFED_BYTES: u64 = 1 << 20;

/// The value of `assumed_axes` for numbers that were entered while no engine was selected.
const NO_ENGINE: &str = "none";

/// The JSON layout of a scene. Its pose, reference and keyframes are stored as in the document, independent of the
/// selected engine.
///
/// Versions 1 and 2 stored orientations instead: the selected engine's numbers, converted to OpenGL's axes.
#[derive(Serialize, Deserialize)]
struct Stored {
    trackball_scene: u64,
    /// The model's path, encoded by the `paths` module. `None` for a built-in model.
    #[serde(default)]
    model: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    built_in: Option<BuiltIn>,
    /// The model's up direction. This, `model_forward` and `model_unit` are stored only if they override the file's
    /// own.
    #[serde(with = "by_name::optional", default, skip_serializing_if = "Option::is_none")]
    model_up: Option<Direction>,
    #[serde(with = "by_name::optional", default, skip_serializing_if = "Option::is_none")]
    model_forward: Option<Direction>,
    /// Where `model_up` and `model_forward` came from. Absent if the user set both, or only the front.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    model_axes_from: Option<AxesSource>,
    #[serde(with = "by_name::optional", default, skip_serializing_if = "Option::is_none")]
    model_unit: Option<LengthUnit>,
    #[serde(default)]
    model_identity: Identity,
    /// Marks a pose that must be converted again once the model's axes are known, and says where it came from. Present
    /// only if the scene was saved before its model could be read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pending_numbers: Option<PendingNumbers>,
    #[serde(alias = "orientation_wxyz")]
    attitude_wxyz: [f64; 4],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    translation: Option<[f64; 3]>,
    #[serde(with = "by_name::optional", default, skip_serializing_if = "Option::is_none")]
    translation_unit: Option<LengthUnit>,
    /// If the pose was entered without naming a convention, the engine that was assumed for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    assumed_axes: Option<String>,
    #[serde(default)]
    camera_body: CameraBody,
    /// The Euler angles, in the order that the panel lists them. Stored only if the pose was set as angles.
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

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum AxesSource {
    NamedUp,
    Floor,
    Export,
}

#[derive(Serialize, Deserialize)]
struct StoredKey {
    time_s: f64,
    wxyz: [f64; 4],
    /// The Euler angles as they were typed or dragged, if the keyframe has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    angles: Option<StoredAngles>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct StoredAngles {
    #[serde(with = "by_name")]
    convention: Convention,
    #[serde(with = "by_name")]
    order: Form,
    degrees: [f64; 3],
}

impl StoredKey {
    fn of(key: &Keyframe) -> Self {
        let stored = |HeldAngles { scheme, angles }| StoredAngles {
            convention: scheme.convention,
            order: scheme.form(),
            degrees: angles.map(Angle::degrees),
        };
        Self { time_s: key.time, wxyz: key.rotation.wxyz(), angles: key.angles.map(stored) }
    }

    fn keyframe(&self) -> anyhow::Result<Keyframe> {
        let mut angles = None;
        if let Some(StoredAngles { convention, order, degrees }) = self.angles {
            let listing = order.euler_listing(convention).with_context(|| format!("{order} is not an Euler order"))?;
            angles =
                Some(HeldAngles { scheme: Scheme { convention, listing }, angles: degrees.map(Angle::from_degrees) });
        }
        Ok(Keyframe { time: self.time_s, rotation: Rotation::from_wxyz(self.wxyz)?, angles })
    }
}

/// A loaded scene, with a warning if the path of its model had to be guessed.
#[derive(Debug)]
pub struct Loaded {
    pub scene: Scene,
    pub warning: Option<String>,
}

/// Whether a file is a scene, judged by its content and not its name.
pub fn is_scene(path: &Path) -> bool {
    let Ok(start) = files::read_start(path, SNIFFED_BYTES) else { return false };
    memchr::memmem::find(&text::apply_bom(&start), b"\"trackball_scene\"").is_some()
}

pub fn load(path: &Path) -> anyhow::Result<Loaded> {
    let loaded = read(path).and_then(|stored| stored.into_scene(&folder_of(path)));
    loaded.with_context(|| format!("cannot open the scene {}", path.printable()))
}

pub fn save(scene: &Scene, path: &Path) -> anyhow::Result<()> {
    let text = with_numbers_in_rows(&serde_json::to_string_pretty(&Stored::of(scene, &folder_of(path))?)?);
    Ok(files::write_atomically(path, |out| writeln!(out, "{text}"))?)
}

fn folder_of(path: &Path) -> PathBuf {
    let mut folder = std::path::absolute(path).unwrap_or_default();
    folder.pop();
    folder
}

fn read(path: &Path) -> anyhow::Result<Stored> {
    ensure!(files::open(path)?.length <= MAX_BYTES, "it is larger than the limit of {} MiB", MAX_BYTES >> 20);
    let text = text::decode(&files::read(path)?).into_owned();
    // Check the version first, since a newer scene may not parse with this version's fields.
    match serde_json::from_str::<serde_json::Value>(&text)?["trackball_scene"].as_u64() {
        Some(1..=VERSION) => Ok(serde_json::from_str(&text)?),
        Some(newer) if newer > VERSION => {
            bail!("it is of version {newer}, from a newer Trackball; this one reads up to version {VERSION}")
        }
        _ => bail!("\"trackball_scene\" must be the scene format's version, from 1 to {VERSION}"),
    }
}

impl Stored {
    fn of(scene: &Scene, folder: &Path) -> anyhow::Result<Self> {
        let Scene { model, document, pending, settings, timeline, viewpoint } = scene;
        let translation = document.parent_from_model.translation;
        let (model_up, model_forward) = match model.axes.named {
            None => (None, None),
            Some(NamedAxes::Front(front)) => (None, Some(front)),
            Some(_) => (Some(model.frame().up()), Some(model.frame().forward())),
        };
        Ok(Self {
            trackball_scene: VERSION,
            model: model.path().map(|path| paths::relative_text(path, folder)).transpose()?,
            built_in: match model.source {
                ModelSource::BuiltIn(model) => Some(model),
                ModelSource::File(_) => None,
            },
            model_up,
            model_forward,
            model_axes_from: match model.axes.named {
                Some(NamedAxes::Up(_)) => Some(AxesSource::NamedUp),
                Some(NamedAxes::Floor(_)) => Some(AxesSource::Floor),
                Some(NamedAxes::Exported(_)) => Some(AxesSource::Export),
                Some(NamedAxes::Front(_) | NamedAxes::UpAndFront(_)) | None => None,
            },
            model_unit: model.axes.length_unit,
            model_identity: model.axes.identity,
            pending_numbers: *pending,
            attitude_wxyz: document.attitude().wxyz(),
            translation: translation.map(|translation| translation.vector),
            translation_unit: translation.and_then(|translation| translation.unit),
            assumed_axes: match document.axes {
                Axes::Unnamed { shown_as } => Some(shown_as.map_or(NO_ENGINE.to_owned(), |engine| engine.to_string())),
                Axes::Named => None,
            },
            camera_body: document.camera_body,
            angles_deg: match document.held_angles {
                Some(held) if held.scheme == settings.scheme() => Some(held.angles.map(Angle::degrees)),
                _ => None,
            },
            reference_wxyz: document.reference.map(Rotation::wxyz),
            viewpoint_wxyz: Some(viewpoint.wxyz()),
            keys: document.keys.iter().map(StoredKey::of).collect(),
            settings: *settings,
            timeline: timeline.clone(),
        })
    }

    fn into_scene(self, folder: &Path) -> anyhow::Result<Loaded> {
        let attitude_name = if self.trackball_scene < 3 { "orientation_wxyz" } else { "attitude_wxyz" };
        let held = |angles_deg: [f64; 3]| HeldAngles {
            scheme: self.settings.scheme(),
            angles: angles_deg.map(Angle::from_degrees),
        };
        let document = Document {
            keys: self.keys()?,
            parent_from_model: Transform {
                rotation: Rotation::from_wxyz(self.attitude_wxyz).context(attitude_name)?,
                translation: self.translation.map(|vector| Translation { vector, unit: self.translation_unit }),
            },
            held_angles: self.angles_deg.map(held),
            axes: match self.assumed_axes.as_deref() {
                None => Axes::Named,
                Some(NO_ENGINE) => Axes::Unnamed { shown_as: None },
                Some(name) => Axes::Unnamed { shown_as: Some(name.parse::<Convention>().context("assumed_axes")?) },
            },
            camera_body: self.camera_body,
            reference: self.reference_wxyz.map(Rotation::from_wxyz).transpose().context("reference_wxyz")?,
        };
        let viewpoint = self.viewpoint_wxyz.map(Rotation::from_wxyz).transpose().context("viewpoint_wxyz")?;

        let mut warning = None;
        let path = self.model.as_ref().map(|named| match paths::locate(named, folder) {
            Located::AsNamed(path) => path,
            Located::Nearby(path) => {
                warning =
                    Some(format!("the scene's model {named} was not found, so {} is used instead", path.printable()));
                path
            }
        });
        let mut model = match path {
            Some(path) => ModelFile::new(path.clone(), Format::likely(&path)),
            None => ModelFile::built_in(self.built_in.unwrap_or_default()),
        };
        model.axes = self.model_axes(&model)?;
        let mut scene = Scene {
            model,
            document,
            pending: self.pending_numbers,
            settings: self.settings,
            timeline: self.timeline,
            viewpoint: viewpoint.unwrap_or(Rotation::IDENTITY),
        };
        if self.trackball_scene < 3 {
            migrate_to_version_3(&mut scene);
        }
        Ok(Loaded { scene, warning })
    }

    fn model_axes(&self, model: &ModelFile) -> anyhow::Result<ModelAxes> {
        let frame_or = |usual: Frame| {
            Frame::right_handed(self.model_up.unwrap_or(usual.up()), self.model_forward.unwrap_or(usual.forward()))
                .context("model_up and model_forward lie on one axis")
        };
        if self.trackball_scene == 1 {
            return Ok(version_1_axes(model, frame_or(Frame::OPENGL)?, self.settings.convention));
        }
        let named = match (self.model_up, self.model_forward) {
            (None, None) => None,
            (None, Some(front)) => Some(NamedAxes::Front(front)),
            (Some(_), _) => {
                let frame = frame_or(model.default_frame())?;
                Some(match self.model_axes_from {
                    Some(AxesSource::NamedUp) => NamedAxes::Up(frame),
                    Some(AxesSource::Floor) => NamedAxes::Floor(frame),
                    Some(AxesSource::Export) => NamedAxes::Exported(frame),
                    None => NamedAxes::UpAndFront(frame),
                })
            }
        };
        Ok(ModelAxes { named, length_unit: self.model_unit, identity: self.model_identity })
    }

    fn keys(&self) -> anyhow::Result<Keys> {
        ensure!(self.keys.len() <= MAX_KEYS, "it has {} keys, and the limit is {MAX_KEYS}", self.keys.len());
        let mut keys = Vec::new();
        for (number, stored) in (1..).zip(&self.keys) {
            keys.push(stored.keyframe().with_context(|| format!("key {number}"))?);
        }
        Ok(Keys::new(keys)?)
    }
}

/// Converts the model axes of a version 1 scene. That version placed every model upright according to its axes, which
/// were OpenGL's unless the scene named others.
fn version_1_axes(model: &ModelFile, frame: Frame, engine: Option<Convention>) -> ModelAxes {
    if model.path().is_none() && frame == model.default_frame() {
        return ModelAxes::default();
    }
    let imported = ModelAxes { named: Some(NamedAxes::Up(frame)), ..ModelAxes::default() };
    let file = ModelFile { axes: imported, ..model.clone() }.with_identity(Identity::RotationApplied);
    let placement = Placement::of(&file, PlacementInputs::posing(engine));
    let importer_agrees = model.path().is_some() && placement.body_from_model == opengl_from(frame);
    if importer_agrees { imported } else { ModelAxes { identity: Identity::Upright, ..imported } }
}

/// Converts an old scene's engine-specific orientations to engine-independent attitudes, so that the image and the
/// readouts stay the same.
fn migrate_to_version_3(scene: &mut Scene) {
    let engine = scene.settings.convention;
    if engine.is_some() && scene.model.path().is_some() {
        // Old scenes assumed that the importer's rotation was baked into the mesh. Only for an OBJ in Blender could
        // they also describe the object with that rotation unapplied.
        let is_blenders_obj = engine == Some(Convention::Blender) && scene.model.format == Format::Obj;
        scene.model.axes.identity = match scene.model.axes.identity {
            Identity::ImportedOtherwise if is_blenders_obj => Identity::Imported,
            Identity::Imported => Identity::RotationApplied,
            Identity::ImportedOtherwise if !matches!(engine, Some(Convention::Ros | Convention::Enu)) => {
                Identity::RotationApplied
            }
            other => other,
        };
    }
    let inputs = PlacementInputs { camera_body: scene.document.camera_body, ..PlacementInputs::posing(engine) };
    let placement = PendingNumbers::OldScene.placement(&scene.model, inputs);
    scene.document.map_poses(|pose| placement.stored_pose_of_opengl(pose));
    scene.pending = Some(PendingNumbers::OldScene);
}

/// Reformats pretty-printed JSON so that each array of numbers is on one line. serde_json writes one number per line.
fn with_numbers_in_rows(pretty: &str) -> String {
    let mut text = String::new();
    let mut was_number = false;
    for line in pretty.lines() {
        let is_number = line.trim_start().starts_with(|first: char| first == '-' || first.is_ascii_digit());
        match (was_number, is_number) {
            (true, true) => text += &format!(" {}", line.trim_start()),
            (false, false) => text += &format!("\n{line}"),
            // This is a list's first number, or its closing bracket.
            (false, true) | (true, false) => text += line.trim_start(),
        }
        was_number = is_number;
    }
    text.trim_start().to_owned()
}
