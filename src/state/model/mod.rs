//! The model: its file and that file's axes, how each engine places it, and how it is exported.

mod export;
mod file;
mod importers;
mod placement;
mod subject;
mod urdf;

pub use export::{ExportOptions, ExportPlan, ExportSource, Exported, plan_export};
pub use file::{Identity, ModelAction, ModelAxes, ModelFile, ModelSource, NamedAxes, model_frame};
pub use importers::Importer;
pub use placement::{Basis, CameraBody, Placement, PlacementInputs, Purpose, opengl_from, rotation};
pub use subject::{Arrival, NamedBy, PendingNumbers, Sight, Subject};
pub use urdf::{UrdfVisual, VisualError};
