//! The work of the jobs that make a model ready to draw. It goes in stages, and each is sent on as soon as it is done.

use std::sync::Arc;

use trackball_io::job::{Cancelled, Progress, Worker};
use trackball_mesh::lod::{self, GpuBudget, Level, Levels, Piece, Rank, Survey, Unpacked};
use trackball_mesh::{self as mesh, Model};

use crate::open::{Opened, Opening};

/// A model of this many triangles is drawn whole so soon that a rough picture before it would only delay that.
const QUICKLY_WHOLE: usize = 1_500_000;

pub enum Stage {
    /// A large file has been sampled.
    Preview(Vec<Piece>),
    /// The file has been read.
    Read(Box<Opened>),
    /// The textures have been unpacked.
    Textures(Unpacked),
    /// Part of a level of detail has been made.
    Piece(Piece),
}

/// What the first job leaves for the one that simplifies.
#[derive(Clone, Copy)]
pub struct Whole {
    survey: Survey,
    gpu_budget: GpuBudget,
    has_stand_in: bool,
}

pub type FirstWorker = Worker<anyhow::Result<Whole>, Stage>;

/// Whether the window has a model to show while this one is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meanwhile {
    ShowsAnother,
    IsEmpty,
}

/// Reads a model, and makes its whole level.
pub fn open(
    opening: &Opening,
    meanwhile: Meanwhile,
    gpu_budget: GpuBudget,
    worker: &FirstWorker,
) -> anyhow::Result<Whole> {
    // A preview cannot be taken back if the file then fails, so it is only for an empty window.
    let sample = match (meanwhile, opening.path()) {
        (Meanwhile::IsEmpty, Some(path)) => mesh::sample_large(path, worker.progress()),
        _ => None,
    };
    let mut rough_picture = RoughPicture::IsMissing;
    if let Some(sample) = sample {
        worker.send(Stage::Preview(preview(&sample)?));
        rough_picture = RoughPicture::IsShown;
    }
    let opened = opening.read(worker.progress())?;
    let Some(model) = opened.model().cloned() else { anyhow::bail!("it holds no model") };
    worker.send(Stage::Read(Box::new(opened)));
    prepare(&model, rough_picture, gpu_budget, worker)
}

/// Makes the whole level of a model that has been read before, for a new device.
pub fn open_again(model: &Model, gpu_budget: GpuBudget, worker: &FirstWorker) -> anyhow::Result<Whole> {
    prepare(model, RoughPicture::IsMissing, gpu_budget, worker)
}

#[derive(PartialEq, Eq)]
enum RoughPicture {
    IsShown,
    IsMissing,
}

fn prepare(
    model: &Model,
    rough_picture: RoughPicture,
    gpu_budget: GpuBudget,
    worker: &FirstWorker,
) -> anyhow::Result<Whole> {
    let has_stand_in = rough_picture == RoughPicture::IsMissing && model.mesh.element_count() > QUICKLY_WHOLE;
    worker.send(Stage::Textures(lod::mipmaps(&model.mesh, gpu_budget)));
    let levels = Levels::new(&model.mesh, model.fit, worker.progress()).within(gpu_budget);
    let mut send = |piece| worker.send(Stage::Piece(piece));
    if has_stand_in {
        levels.stand_in(&mut send)?;
    }
    levels.whole(&mut send)?;
    Ok(Whole { survey: levels.survey(), gpu_budget, has_stand_in })
}

/// Makes the levels that are drawn in motion: first a quick stand-in, and then the good ones.
pub fn simplify(
    model: &Arc<Model>,
    whole: Whole,
    worker: &Worker<Result<(), Cancelled>, Piece>,
) -> Result<(), Cancelled> {
    let levels = Levels::with_survey(&model.mesh, model.fit, whole.survey, worker.progress()).within(whole.gpu_budget);
    let mut send = |piece| worker.send(piece);
    if !whole.has_stand_in {
        levels.stand_in(&mut send)?;
    }
    levels.reduced(&mut send)
}

/// A sample of a model is drawn as the roughest of stand-ins.
fn preview(sample: &Model) -> Result<Vec<Piece>, Cancelled> {
    let mut pieces = Vec::new();
    Levels::new(&sample.mesh, sample.fit, &Progress::default()).whole(&mut |piece| {
        pieces.push(match piece {
            Piece::Done(level) => Piece::Done(Level { rank: Rank::StandIn, error: 1.0, ..level }),
            batches => batches,
        });
    })?;
    Ok(pieces)
}
