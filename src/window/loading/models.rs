//! Puts each stage of a model on the screen as its job sends it.
//!
//! The model that is shown stays until the next has a level to draw, so a file that fails costs the user nothing.

use std::sync::Arc;
use std::task::Waker;

use trackball_io::job::{Cancelled, Job, Load, Message};
use trackball_mesh::Model;
use trackball_mesh::lod::{GpuBudget, Piece};

use super::stages::{self, Meanwhile, Stage, Whole};
use super::{News, crashed};
use crate::open::{Opened, Opening};
use crate::render::GpuModel;
use crate::ui::Busy;
use crate::window::display::Display;

type FirstJob = Job<anyhow::Result<Whole>, Stage>;

pub struct Models {
    waker: Waker,
    incoming: Option<Incoming>,
    shown: Option<Displayed>,
}

/// A model that has no level to draw yet.
struct Incoming {
    opening: Opening,
    gpu_budget: GpuBudget,
    job: FirstJob,
    has_preview: bool,
    opened: Option<Box<Opened>>,
    uploaded: Option<GpuModel>,
}

struct Displayed {
    model: Arc<Model>,
    gpu_budget: GpuBudget,
    levels: LodProgress,
}

/// How far the levels of the model on the screen have come.
enum LodProgress {
    MakingWhole(FirstJob),
    /// The whole level is there, and simplifying waits to be allowed.
    Waiting(Whole),
    Simplifying(Job<Result<(), Cancelled>, Piece>),
    Complete,
}

impl Models {
    pub fn new(waker: Waker) -> Self {
        Self { waker, incoming: None, shown: None }
    }

    pub fn start(&mut self, opening: Opening) {
        self.start_within(opening, GpuBudget::FULL);
    }

    fn start_within(&mut self, opening: Opening, gpu_budget: GpuBudget) {
        let meanwhile = if self.shown.is_some() { Meanwhile::ShowsAnother } else { Meanwhile::IsEmpty };
        let own_opening = opening.clone();
        let job = Job::start(Load::Computing, &self.waker, move |worker| {
            stages::open(&own_opening, meanwhile, gpu_budget, worker)
        });
        self.incoming = Some(Incoming { opening, gpu_budget, job, has_preview: false, opened: None, uploaded: None });
    }

    pub fn cancel(&mut self) {
        self.incoming = None;
    }

    pub fn is_empty(&self) -> bool {
        self.shown.is_none() && self.incoming.is_none()
    }

    pub fn incoming(&self) -> Option<&Opening> {
        self.incoming.as_ref().map(|incoming| &incoming.opening)
    }

    pub fn busy(&self) -> Option<Busy> {
        let incoming = self.incoming.as_ref()?;
        super::busy(&incoming.opening, incoming.job.fraction())
    }

    pub fn allow_simplifying(&mut self) {
        if let Some(Displayed { model, levels, .. }) = &mut self.shown
            && let LodProgress::Waiting(whole) = *levels
        {
            let model = model.clone();
            let work = move |worker: &_| stages::simplify(&model, whole, worker);
            *levels = LodProgress::Simplifying(Job::start(Load::Computing, &self.waker, work));
        }
    }

    /// Whether the model on the screen has been reduced to fit the device's memory.
    pub fn is_rationed(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.gpu_budget != GpuBudget::FULL)
    }

    /// Asks less of the next device. It gives `false` if no model is large enough for that to help.
    pub fn make_room(&mut self) -> bool {
        let mut incoming = None;
        if let Some(Incoming { opened: Some(opened), gpu_budget, .. }) = &mut self.incoming {
            incoming = opened.model().map(|model| (model, gpu_budget));
        }
        let (gpu_budget, tighter) = match (&mut self.shown, incoming) {
            (None, None) => return false,
            (Some(Displayed { model, gpu_budget, .. }), None) => {
                let tighter = gpu_budget.tightened(&model.mesh);
                (gpu_budget, tighter)
            }
            // The one that is about to be replaced gives way first.
            (Some(shown), Some(_)) if let Some(least) = shown.gpu_budget.least(&shown.model.mesh) => {
                (&mut shown.gpu_budget, Some(least))
            }
            (_, Some((model, gpu_budget))) => {
                let tighter = gpu_budget.tightened(&model.mesh);
                (gpu_budget, tighter)
            }
        };
        *gpu_budget = tighter.unwrap_or(*gpu_budget);
        tighter.is_some()
    }

    /// A device that has failed keeps its memory for as long as any buffer of its is held.
    pub fn let_go_of_device(&mut self) {
        if let Some(incoming) = &mut self.incoming {
            incoming.uploaded = None;
        }
    }

    /// Another adapter may have room for all of a model.
    pub fn forget_gpu_budgets(&mut self) {
        let shown = self.shown.as_mut().map(|shown| &mut shown.gpu_budget);
        for gpu_budget in shown.into_iter().chain(self.incoming.as_mut().map(|incoming| &mut incoming.gpu_budget)) {
            *gpu_budget = GpuBudget::FULL;
        }
    }

    /// Starts everything again, for a new device.
    pub fn upload_again(&mut self) {
        if let Some(Displayed { model, gpu_budget, levels }) = &mut self.shown {
            let (model, gpu_budget) = (model.clone(), *gpu_budget);
            let work = move |worker: &_| stages::open_again(&model, gpu_budget, worker);
            *levels = LodProgress::MakingWhole(Job::start(Load::Computing, &self.waker, work));
        }
        if let Some(incoming) = self.incoming.take() {
            self.start_within(incoming.opening, incoming.gpu_budget);
        }
    }

    /// Takes the stages that have come, as far as the first that is news. The rest wait for the next call.
    pub fn poll(&mut self, display: &mut Display) -> Option<News> {
        let news = self.poll_incoming(display).or_else(|| self.shown.as_mut()?.poll(display));
        if news.is_some() {
            self.waker.wake_by_ref();
        }
        news
    }

    fn poll_incoming(&mut self, display: &mut Display) -> Option<News> {
        loop {
            let incoming = self.incoming.as_mut()?;
            match incoming.job.next_message()? {
                Message::Update(Stage::Preview(pieces)) => {
                    let mut preview = display.new_model();
                    for piece in pieces {
                        preview.add(piece);
                    }
                    display.set_model(preview);
                    incoming.has_preview = true;
                    return Some(News::Previewed);
                }
                Message::Update(Stage::Read(opened)) => incoming.opened = Some(opened),
                Message::Update(Stage::Textures(unpacked)) => {
                    incoming.opened.as_mut()?.warnings.extend(unpacked.warnings);
                    let uploaded = incoming.uploaded.insert(display.new_model());
                    uploaded.set_textures(unpacked.textures);
                    if incoming.has_preview {
                        uploaded.adopt_stand_in(display.model());
                    }
                }
                Message::Update(Stage::Piece(piece)) => {
                    let completes_level = matches!(piece, Piece::Done(_));
                    incoming.uploaded.as_mut()?.add(piece);
                    if completes_level {
                        return self.show_incoming(display);
                    }
                }
                // A job that succeeds has sent a level before, and is then no longer the incoming one.
                Message::Done(Ok(outcome)) => return Some(News::Failed(self.incoming.take()?.opening, outcome.err()?)),
                Message::Done(Err(error)) => return Some(crashed(self.incoming.take()?.opening, error)),
            }
        }
    }

    fn show_incoming(&mut self, display: &mut Display) -> Option<News> {
        let Incoming { opening, gpu_budget, job, opened, uploaded, .. } = self.incoming.take()?;
        let opened = opened?;
        display.set_model(uploaded?);
        self.shown =
            Some(Displayed { model: opened.model()?.clone(), gpu_budget, levels: LodProgress::MakingWhole(job) });
        Some(News::Opened(opening, opened))
    }
}

impl Displayed {
    fn poll(&mut self, display: &mut Display) -> Option<News> {
        let error = loop {
            match &self.levels {
                LodProgress::MakingWhole(job) => match job.next_message()? {
                    Message::Update(Stage::Textures(unpacked)) => display.model_mut().set_textures(unpacked.textures),
                    Message::Update(Stage::Piece(piece)) => display.add_piece(piece),
                    Message::Update(Stage::Preview(_) | Stage::Read(_)) => {}
                    Message::Done(Ok(Ok(whole))) => self.levels = LodProgress::Waiting(whole),
                    Message::Done(Ok(Err(error))) => break error,
                    Message::Done(Err(error)) => break error.into(),
                },
                LodProgress::Simplifying(job) => match job.next_message()? {
                    Message::Update(piece) => display.add_piece(piece),
                    Message::Done(Ok(_)) => {
                        display.model_mut().drop_stand_in();
                        self.levels = LodProgress::Complete;
                    }
                    Message::Done(Err(error)) => break error.into(),
                },
                LodProgress::Waiting(_) | LodProgress::Complete => return None,
            }
        };
        self.levels = LodProgress::Complete;
        Some(News::Unfinished(error.context("the model is not drawn as well as it could be")))
    }
}
