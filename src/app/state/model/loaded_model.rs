//! The model that is shown, and the file that it came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3};
use serde::{Deserialize, Serialize};
use trackball_mesh::pick::{self, Hit, Ray};
use trackball_mesh::{Certainty, Model};
use trackball_rotation::LengthUnit;

use super::{Exported, ModelAxes, ModelFile, PivotFit};
use crate::state::ViewProjection;

/// Picking tolerance for a point, in trackball radii.
const POINTER_REACH: f64 = 0.015;

/// The reason why a model was loaded, which decides what happens to the pose.
#[derive(Clone, Debug, PartialEq)]
pub enum Arrival {
    /// The user opened the model. A model from a file starts in the pose that the engine's importer gives it.
    Opened(ModelFile),
    /// The model that the command line or a scene named. The pose has been set already.
    Awaited,
    /// A scene's missing model has been found at this path. The model gets the scene's pose and axes.
    Found(PathBuf),
    /// The built-in aircraft is shown because the requested model could not be read.
    Placeholder,
    /// The file was reloaded because another program changed it. The pose is kept.
    Changed,
    /// The file was reloaded because an export overwrote it. The pose is adjusted so that the image does not change.
    Exported(Exported),
}

#[derive(Clone, Default)]
pub struct LoadedModel {
    shown: Option<ShownModel>,
    awaited: Option<Awaited>,
}

/// A model that the command line or a scene has named, but that is not shown yet.
#[derive(Clone)]
struct Awaited {
    file: ModelFile,
    named_by: NamedBy,
    pending: Option<PendingNumbers>,
    /// Whether the model should start in its importer's pose, which is not known exactly until the file has been read.
    starts_as_imported: bool,
}

/// The source of a pose that was given before the model's file had been read. The file may declare other axes than were
/// assumed, so the pose's numbers are converted again once it has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PendingNumbers {
    /// Options such as `--orientation` and `--key`.
    CommandLine,
    /// A scene of version 1 or 2.
    OldScene,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NamedBy {
    CommandLine,
    /// A scene named the model. The path is kept even if the file cannot be read, so that saving the scene again loses
    /// nothing.
    Scene,
}

#[derive(Clone)]
struct ShownModel {
    model: Arc<Model>,
    file: ModelFile,
    ground: Option<Ground>,
    /// Each direction, in model coordinates, that levelling has made point down, oldest first. All are kept because
    /// undo can return to any of them.
    rested_sides: Vec<DVec3>,
    /// The files outside the model's folder that the user has agreed to export with it.
    approved_files: Vec<PathBuf>,
}

/// The cached height of the model's lowest point, with the model rotation that it was computed for.
#[derive(Clone, Copy)]
pub struct Ground {
    room_from_model: DMat3,
    height: f64,
}

impl Ground {
    /// Visits every vertex.
    pub fn under(model: &Model, room_from_model: DMat3) -> Self {
        // The shadow and the estimated height need these points, whose first use visits every triangle.
        model.scattered_points();
        Self { room_from_model, height: pick::extent(model, room_from_model.row(1)).least }
    }
}

impl LoadedModel {
    /// Returns the displayed model, or `None` until the first model has been read.
    pub fn model(&self) -> Option<&Arc<Model>> {
        self.shown.as_ref().map(|shown| &shown.model)
    }

    /// Returns the file of the displayed model or, if there is none yet, of the model that is being loaded.
    pub fn file(&self) -> &ModelFile {
        match (&self.shown, &self.awaited) {
            (Some(shown), _) => &shown.file,
            (None, Some(awaited)) => &awaited.file,
            (None, None) => const { &ModelFile::AIRCRAFT },
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.file().path()
    }

    /// Returns the path of a scene's model, while that model is still loading or could not be read.
    pub fn unshown_scene_path(&self) -> Option<&Path> {
        self.awaited.as_ref().filter(|awaited| awaited.named_by == NamedBy::Scene)?.file.path()
    }

    /// Whether `path` has the same file name as the scene's missing model. The scene's path may contain Windows
    /// backslashes.
    pub fn is_sought_by_scene(&self, path: &Path) -> bool {
        let name = |path: &Path| path.to_string_lossy().rsplit(['/', '\\']).next().map(str::to_owned);
        self.unshown_scene_path().is_some_and(|sought| name(sought) == name(path))
    }

    /// Whether the model that is being loaded is a file that the command line named.
    pub fn is_named_by_command_line(&self) -> bool {
        let is_named_file =
            |awaited: &Awaited| awaited.named_by == NamedBy::CommandLine && awaited.file.path().is_some();
        self.awaited.as_ref().is_some_and(is_named_file)
    }

    /// Returns the file that the pose belongs to, even if that model is still loading or could not be read.
    pub fn intended_file(&self) -> &ModelFile {
        self.awaited.as_ref().map_or(self.file(), |awaited| &awaited.file)
    }

    pub fn length_unit(&self) -> Option<LengthUnit> {
        self.file().length_unit(self.model()?)
    }

    /// Whether the readouts may still change because the first model has not been read yet, and its format can declare
    /// its own axes.
    pub fn awaits_stated_axes(&self) -> bool {
        self.shown.is_none() && self.file().format.states_axes()
    }

    pub(in crate::state) fn pending_numbers(&self) -> Option<PendingNumbers> {
        self.awaited.as_ref()?.pending
    }

    pub(in crate::state) fn starts_as_imported(&self) -> bool {
        self.awaited.as_ref().is_some_and(|awaited| awaited.starts_as_imported)
    }

    pub(in crate::state) fn set_starts_as_imported(&mut self, starts_as_imported: bool) {
        if let Some(awaited) = &mut self.awaited {
            awaited.starts_as_imported = starts_as_imported;
        }
    }

    pub(in crate::state) fn wait_for(&mut self, file: ModelFile, named_by: NamedBy, pending: Option<PendingNumbers>) {
        self.awaited = Some(Awaited { file, named_by, pending, starts_as_imported: false });
    }

    pub(in crate::state) fn edit_axes(&mut self, edit: impl FnOnce(&mut ModelAxes)) {
        if let Some(shown) = &mut self.shown {
            edit(&mut shown.file.axes);
        } else if let Some(awaited) = &mut self.awaited {
            edit(&mut awaited.file.axes);
        }
    }

    pub(in crate::state) fn show(&mut self, model: Arc<Model>, arrival: &Arrival) {
        let mut file = match arrival {
            Arrival::Opened(file) => {
                self.awaited = None;
                file.clone()
            }
            Arrival::Awaited => match self.awaited.take() {
                Some(awaited) => awaited.file,
                None => self.file().clone(),
            },
            Arrival::Found(path) => {
                let axes = self.awaited.take().map(|awaited| awaited.file.axes).unwrap_or_default();
                ModelFile { axes, ..ModelFile::new(path.clone(), model.format) }
            }
            Arrival::Placeholder => {
                self.awaited.take_if(|awaited| awaited.named_by == NamedBy::CommandLine);
                ModelFile::AIRCRAFT
            }
            Arrival::Changed => self.file().clone(),
            Arrival::Exported(exported) => {
                let file = self.file().clone();
                ModelFile { axes: ModelAxes { identity: file.axes.identity, ..exported.axes }, ..file }
            }
        };
        file.format = model.format;
        file.stated = model.stated_axes;
        self.shown =
            Some(ShownModel { model, file, ground: None, rested_sides: Vec::new(), approved_files: Vec::new() });
    }

    pub fn approved_files(&self) -> &[PathBuf] {
        self.shown.as_ref().map_or(&[], |shown| &shown.approved_files)
    }

    pub(in crate::state) fn approve_files(&mut self, files: Vec<PathBuf>) {
        if let Some(shown) = &mut self.shown {
            shown.approved_files = files;
        }
    }

    pub(in crate::state) fn rested_sides(&self) -> &[DVec3] {
        self.shown.as_ref().map_or(&[], |shown| &shown.rested_sides)
    }

    pub(in crate::state) fn note_rested_side(&mut self, down: DVec3) {
        if let Some(shown) = &mut self.shown {
            shown.rested_sides.push(down);
        }
    }

    /// The height of the model's lowest point. For a rotation that has not been measured yet, as in motion, it is
    /// estimated from points on the surface. `None` until the first measurement.
    pub(in crate::state) fn ground_height(&self, room_from_model: DMat3) -> Option<f64> {
        let shown = self.shown.as_ref()?;
        let ground = shown.ground?;
        if ground.room_from_model == room_from_model {
            return Some(ground.height);
        }
        let up = room_from_model.row(1);
        let lowest = shown.model.scattered_points().iter().map(|point| point.dot(up)).reduce(f64::min);
        Some(lowest.unwrap_or(ground.height))
    }

    pub(in crate::state) fn has_ground(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.ground.is_some())
    }

    /// Whether the ground's height is known for this rotation of the model.
    pub(in crate::state) fn has_ground_for(&self, room_from_model: DMat3) -> bool {
        self.shown
            .as_ref()
            .and_then(|shown| shown.ground)
            .is_some_and(|ground| ground.room_from_model == room_from_model)
    }

    pub(in crate::state) fn set_ground(&mut self, ground: Ground) {
        if let Some(shown) = &mut self.shown {
            shown.ground = Some(ground);
        }
    }
}

/// The model and the camera, as needed for picking: finding the part of the model under the pointer.
#[derive(Clone)]
pub struct PickingView {
    pub model: Arc<Model>,
    pub view_projection: ViewProjection,
    pub world_from_model: DMat3,
    pub pivot_fit: PivotFit,
    /// The world's up vector.
    pub up: DVec3,
    pub certainty_of_up: Certainty,
}

impl PickingView {
    /// The picking tolerance in model radii.
    pub fn pointer_reach(&self) -> f64 {
        POINTER_REACH / (self.view_projection.scale * self.pivot_fit.scale)
    }

    /// Returns the point of the model under a screen position, in model coordinates (centred and scaled to radius 1).
    pub fn pick(&self, at: DVec2) -> Option<Hit> {
        let in_world = self.view_projection.ray(at);
        let origin = self.pivot_fit.transform(self.world_from_model).inverse().transform_point3(in_world.origin);
        let ray = Ray { origin, direction: self.world_from_model.transpose() * in_world.direction };
        pick::pick(&self.model, ray, self.pointer_reach())
    }
}
