//! Computations that visit every vertex of a model or every row of a log.
//!
//! In the window, a large one is not done by `update`. It is listed in [`State::tasks`](super::State::tasks), run by a
//! background job, and handed back as an action. A task whose inputs have changed meanwhile is taken off the list, and
//! the result of one that is not listed is ignored, so a stale result never replaces a newer one.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3};
use trackball_io::job::{Cancelled, Progress};
use trackball_mesh::Model;
use trackball_rotation::Rotation;

use super::levelling::{Levelled, Miss};
use super::model::{Ground, PickingView};
use super::timeline::{PlotTask, Plots};
use super::{LevelStep, Levelling, Lit, LogAction, Playback};

/// A task on no more triangles, points or rows than this takes a few milliseconds, and is done at once.
const MAX_SIZE_AT_ONCE: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scheduling {
    /// `update` does every task itself, as a command needs.
    #[default]
    AtOnce,
    LargeInBackground,
}

#[derive(Clone, Debug)]
pub enum TaskAction {
    Schedule(Scheduling),
    Finish(Arc<Task>, Box<Outcome>),
    /// Gives up a task that the user asked for, and leaves things as they were.
    Cancel(Arc<Task>),
}

pub enum Task {
    /// Applies actions to a log, each with the time of the cursor when it was asked for.
    EditLog {
        base: Box<Playback>,
        edits: Vec<(LogAction, f64)>,
    },
    Plot(PlotTask),
    Pick {
        pick: Pick,
        view: PickingView,
        levelling: Option<Levelling>,
    },
    Hover {
        at: DVec2,
        view: PickingView,
        step: LevelStep,
    },
    Ground {
        model: Arc<Model>,
        room_from_model: DMat3,
    },
}

/// Something that the user has asked for, whose answer depends on the model's shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pick {
    Focus(DVec2),
    Click(DVec2),
    LayFlat,
    SquareUp,
}

impl Pick {
    pub(super) fn needs_levelling(self) -> bool {
        matches!(self, Self::Click(_) | Self::LayFlat)
    }
}

#[derive(Clone)]
pub enum Outcome {
    EditedLog(Box<Playback>),
    /// An edit that has added a second log.
    NewComparison(Box<Playback>),
    Plots(Plots),
    /// The point to focus on, in model coordinates, if the model was hit.
    Focus(Option<DVec3>),
    Levelled(Levelling, Result<Levelled, Miss>),
    Squared(Rotation),
    Lit(Option<Lit>),
    Ground(Ground),
}

#[derive(Clone, Default)]
pub(super) struct Tasks {
    pub scheduling: Scheduling,
    /// At most one task of each kind.
    pub waiting: Vec<Arc<Task>>,
    /// The picks that were asked for while another was waiting. Each starts from the result of the one before.
    pub later_picks: VecDeque<Pick>,
}

impl Tasks {
    pub fn is_deferred(&self, size: usize) -> bool {
        self.scheduling == Scheduling::LargeInBackground && size > MAX_SIZE_AT_ONCE
    }

    /// Takes a task off the list, and returns whether it was there.
    pub fn remove(&mut self, task: &Arc<Task>) -> bool {
        self.waiting.extract_if(.., |waiting| Arc::ptr_eq(waiting, task)).count() > 0
    }

    pub fn has(&self, is_wanted: impl Fn(&Task) -> bool) -> bool {
        self.waiting.iter().any(|task| is_wanted(task))
    }

    /// The edits of a log that are not applied yet.
    pub fn log_edits(&self) -> Option<(&Playback, &[(LogAction, f64)])> {
        self.waiting.iter().find_map(|task| match &**task {
            Task::EditLog { base, edits } => Some((&**base, edits.as_slice())),
            _ => None,
        })
    }
}

impl Task {
    /// What to tell a user who is waiting for it. `None` for a task that only brings the picture up to date.
    pub fn doing(&self) -> Option<&'static str> {
        match self {
            Self::EditLog { base, edits } if base.compared_rows(edits) > 0 => Some("Comparing the logs"),
            Self::EditLog { .. } => Some("Updating the log"),
            Self::Pick { pick: Pick::LayFlat, .. } => Some("Finding the model’s base"),
            Self::Pick { pick: Pick::SquareUp, .. } => Some("Finding the model’s sides"),
            Self::Pick { .. } => Some("Finding the point under the pointer"),
            Self::Plot(_) | Self::Hover { .. } | Self::Ground { .. } => None,
        }
    }

    /// The number of triangles, points or rows that it visits.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::EditLog { base, edits } => base.log().len() + base.compared_rows(edits),
            Self::Plot(plot) => plot.row_count(),
            Self::Pick { view, .. } | Self::Hover { view, .. } => view.model.mesh.element_count(),
            Self::Ground { model, .. } => model.mesh.positions.len(),
        }
    }

    pub fn run(&self, progress: &Progress) -> Result<Outcome, Cancelled> {
        Ok(match self {
            Self::EditLog { base, edits } => {
                let mut playback = base.clone();
                for (action, cursor_s) in edits {
                    playback.apply(action.clone(), *cursor_s, progress)?;
                }
                let adds_second_log = edits.iter().any(|(action, _)| matches!(action, LogAction::Compare(_)));
                if adds_second_log { Outcome::NewComparison(playback) } else { Outcome::EditedLog(playback) }
            }
            Self::Plot(plot) => Outcome::Plots(plot.run()),
            Self::Pick { pick, view, levelling } => {
                let mut levelling = levelling.clone().unwrap_or(Levelling::new(LevelStep::Face));
                let levelled = match *pick {
                    Pick::Focus(at) => return Ok(Outcome::Focus(view.pick(at).map(|hit| hit.point))),
                    Pick::SquareUp => {
                        return Ok(Outcome::Squared(view.model.axis_alignment(view.world_from_model, view.up)));
                    }
                    Pick::Click(at) => levelling.click(view, at),
                    Pick::LayFlat => levelling.lay_flat(view),
                };
                Outcome::Levelled(levelling, levelled)
            }
            Self::Hover { at, view, step } => Outcome::Lit(Lit::at(view, *step, *at)),
            Self::Ground { model, room_from_model } => Outcome::Ground(Ground::under(model, *room_from_model)),
        })
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Task").field("size", &self.size()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome").finish_non_exhaustive()
    }
}
