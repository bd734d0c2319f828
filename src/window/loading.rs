//! Reads a model and makes its levels on another thread, and puts each stage on the screen as it arrives.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::display::Display;
use super::{Event, Post};
use crate::job::{Cancelled, Progress};
use crate::lod::{self, Levels, Mipmaps, Piece, Rank};
use crate::mesh::{self, LoadError, Model, ModelError};
use crate::render::GpuModel;

/// A model of this many triangles is drawn whole so soon that a rough picture before it would only delay that.
const QUICKLY_WHOLE: usize = 1_500_000;

/// Where a model comes from.
#[derive(Clone)]
pub enum Origin {
    Aircraft,
    File(PathBuf),
    /// Its file changed on disk, and may be half written.
    Changed(PathBuf),
    /// It has been read already, and only has to reach a new device.
    Memory(Arc<Model>, Option<PathBuf>),
}

impl Origin {
    pub fn path(&self) -> Option<&PathBuf> {
        match self {
            Self::Aircraft => None,
            Self::File(path) | Self::Changed(path) => Some(path),
            Self::Memory(_, path) => path.as_ref(),
        }
    }
}

pub enum Stage {
    /// Patches sampled from a large file.
    Glimpse(Vec<Piece>),
    Read(Arc<Model>, Vec<Result<Mipmaps, String>>),
    Piece(Piece),
    Simplified,
    Failed(LoadError),
}

/// What the rest of the program needs to hear of a stage.
pub enum News {
    Nothing,
    Redraw,
    /// It is on the screen, in place of the one before. With it come warnings about its textures.
    Shown(Arc<Model>, Origin, Vec<String>),
    Failed(LoadError, Origin),
}

struct Job {
    number: u64,
    origin: Origin,
    progress: Arc<Progress>,
    /// Lets the worker go on to the reduced levels.
    gate: Option<Sender<()>>,
    /// Read, but with no level to draw yet.
    arriving: Option<(Arc<Model>, GpuModel, Vec<String>)>,
    is_whole: bool,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

pub struct Models {
    post: Post,
    count: u64,
    /// The job of the model on the screen goes on until the next one replaces it.
    shown: Option<Job>,
    pending: Option<Job>,
}

impl Models {
    pub(super) fn new(post: Post) -> Self {
        Self { post, count: 0, shown: None, pending: None }
    }

    pub fn load(&mut self, origin: Origin) {
        self.count += 1;
        let (number, post, progress, (gate, permission)) =
            (self.count, self.post.clone(), Arc::<Progress>::default(), channel());
        // A glimpse cannot be taken back if the file then fails, so it is only for an empty window.
        let wants_glimpse = self.shown.is_none();
        let job =
            self.pending.insert(Job { number, origin, progress, gate: Some(gate), arriving: None, is_whole: false });
        let (origin, progress) = (job.origin.clone(), job.progress.clone());
        std::thread::spawn(move || {
            super::work_in_background();
            work(origin, wants_glimpse, &progress, &permission, &|stage| post.send(Event::Model(number, stage)))
        });
    }

    /// Starts again for a new device.
    pub fn restart(&mut self) {
        let jobs = [self.pending.take(), self.shown.take()];
        if let Some(job) = jobs.iter().flatten().next() {
            self.load(job.origin.clone());
        }
    }

    /// Gives whether the window is left without a model.
    pub fn cancel(&mut self) -> bool {
        self.pending.take().is_some() && self.shown.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.shown.is_none() && self.pending.is_none()
    }

    /// The file that is being read, and the share that is done.
    pub fn progress(&self) -> Option<(&PathBuf, f32)> {
        let job = self.pending.as_ref()?;
        Some((job.origin.path()?, job.progress.fraction()))
    }

    /// Simplifying would slow the first whole picture, so it waits for that, or for a drag.
    pub fn allow_simplifying(&mut self) {
        self.shown.iter_mut().filter(|job| job.is_whole).for_each(|job| job.gate = None);
    }

    pub fn receive(&mut self, number: u64, stage: Stage, display: &mut Display) -> News {
        if let Some(job) = self.shown.as_mut().filter(|job| job.number == number) {
            match stage {
                Stage::Piece(piece) => display.model.add(piece),
                _ => display.model.drop_stand_in(),
            }
            job.is_whole = display.model.is_whole();
            return News::Nothing;
        }
        let Some(job) = self.pending.as_mut().filter(|job| job.number == number) else { return News::Nothing };
        let has_new_level = matches!(stage, Stage::Piece(Piece::Done(_)));
        match (stage, &mut job.arriving) {
            (Stage::Glimpse(pieces), _) => {
                let mut glimpse = display.renderer.new_model();
                pieces.into_iter().for_each(|piece| glimpse.add(piece));
                display.set_model(glimpse);
                return News::Redraw;
            }
            (Stage::Read(model, textures), _) => {
                let mut uploaded = display.renderer.new_model();
                let warnings = textures.iter().filter_map(|texture| texture.as_ref().err().cloned()).collect();
                uploaded.set_textures(textures.into_iter().map(Result::ok).collect());
                if self.shown.is_none() {
                    uploaded.adopt_stand_in(&display.model);
                }
                job.arriving = Some((model, uploaded, warnings));
            }
            (Stage::Piece(piece), Some((_, uploaded, _))) => uploaded.add(piece),
            (Stage::Failed(error), _) => {
                return self.pending.take().map_or(News::Nothing, |job| News::Failed(error, job.origin.clone()));
            }
            _ => {}
        }
        let Some((model, uploaded, warnings)) = job.arriving.take_if(|_| has_new_level) else {
            return News::Nothing;
        };
        job.is_whole = uploaded.is_whole();
        display.set_model(uploaded);
        let in_memory = Origin::Memory(model.clone(), job.origin.path().cloned());
        let origin = std::mem::replace(&mut job.origin, in_memory);
        self.shown = self.pending.take();
        News::Shown(model, origin, warnings)
    }
}

fn work(
    origin: Origin,
    wants_glimpse: bool,
    progress: &Progress,
    permission: &Receiver<()>,
    send: &dyn Fn(Stage),
) -> Result<(), Cancelled> {
    let mut has_glimpse = false;
    let read = match origin {
        Origin::Memory(model, _) => Ok(model),
        Origin::Aircraft => {
            mesh::aircraft().map(Arc::new).map_err(|cause| LoadError { path: "the aircraft".into(), cause })
        }
        Origin::File(path) | Origin::Changed(path) => {
            if let Some(sample) = wants_glimpse.then(|| mesh::sample_large_stl(&path)).flatten() {
                send(Stage::Glimpse(glimpse(&sample)?));
                has_glimpse = true;
            }
            mesh::load(&path, progress).map(Arc::new)
        }
    };
    let model = match read {
        Ok(model) => model,
        Err(LoadError { cause: ModelError::Cancelled(cancelled), .. }) => return Err(cancelled),
        Err(error) => {
            send(Stage::Failed(error));
            return Ok(());
        }
    };
    send(Stage::Read(model.clone(), lod::mipmaps(&model.mesh)));
    let (levels, sink) = (Levels::new(&model.mesh, model.fit, progress), &mut |piece| send(Stage::Piece(piece)));
    let needs_stand_in_first = !has_glimpse && model.mesh.element_count() > QUICKLY_WHOLE;
    if needs_stand_in_first {
        levels.stand_in(sink)?;
    }
    levels.whole(sink)?;
    // The gate opens by being dropped.
    let _ = permission.recv();
    progress.check()?;
    if !needs_stand_in_first {
        levels.stand_in(sink)?;
    }
    levels.reduced(sink)?;
    send(Stage::Simplified);
    Ok(())
}

fn glimpse(sample: &Model) -> Result<Vec<Piece>, Cancelled> {
    let mut pieces = Vec::new();
    Levels::new(&sample.mesh, sample.fit, &Progress::default()).whole(&mut |piece| {
        pieces.push(match piece {
            Piece::Done(level) => Piece::Done(lod::Level { rank: Rank::StandIn, error: 1.0, ..level }),
            batches => batches,
        });
    })?;
    Ok(pieces)
}
