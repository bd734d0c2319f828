//! The model: its file and that file's axes, where an engine puts it, and what saving it turned does.

mod export_turn;
mod file;
mod importers;
mod placement;
mod saving;
mod subject;

pub use export_turn::ExportTurn;
pub use file::{Identity, ModelAction, ModelAxes, ModelFile, ModelSource, model_frame};
pub use importers::Importer;
pub use placement::{Basis, CameraBody, Circumstances, Occasion, Placement, Restaging, opengl_from};
pub use saving::{SaveChoices, SavePlan, Unsaved};
pub use subject::{Arrival, NamedBy, Sight, Subject};
