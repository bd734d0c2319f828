//! The model: its file and that file's axes, how each engine places it, and how it is exported.

mod basis;
mod export;
mod file;
mod importers;
mod loaded_model;
mod pivot;
mod placement;
mod urdf;

pub use basis::{nearest_direction, opengl_from, rotation};
pub use export::{ExportOptions, ExportPlan, ExportSource, Exported, plan_export};
pub use file::{Identity, ModelAction, ModelAxes, ModelFile, ModelSource, NamedAxes, model_frame};
pub use importers::Importer;
pub use loaded_model::{Arrival, Ground, LoadedModel, NamedBy, PendingNumbers, PickingView};
pub use pivot::PivotFit;
pub use placement::{Basis, CameraBody, Placement, PlacementInputs, Purpose};
pub use urdf::{UrdfVisual, VisualError};
