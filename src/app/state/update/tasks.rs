//! Starts the state's large computations, drops those that have become stale, and applies their results.

use std::mem::discriminant;
use std::sync::Arc;

use glam::DMat3;
use trackball_io::job::Progress;
use trackball_mesh::Model;

use crate::state::model::PickingView;
use crate::state::tasks::{Outcome, Pick};
use crate::state::{Levelling, LogAction, State, Task, TaskAction, Tool, matrix};

impl State {
    pub(super) fn use_task(&mut self, action: TaskAction) {
        match action {
            TaskAction::Schedule(scheduling) => {
                self.tasks.scheduling = scheduling;
                while let Some(task) = self.tasks().iter().find(|task| !self.tasks.is_deferred(task.size())).cloned() {
                    self.tasks.remove(&task);
                    self.do_at_once(&task);
                    self.settle();
                }
            }
            TaskAction::Finish(task, outcome) => {
                if self.tasks.remove(&task) {
                    self.take_outcome(*outcome);
                }
            }
            TaskAction::Cancel(task) => match (self.tasks.remove(&task), &*task) {
                (true, Task::EditLog { base, .. }) => self.work.timeline.take_edited((**base).clone()),
                (true, Task::Pick { .. }) => self.tasks.later_picks.clear(),
                _ => {}
            },
        }
    }

    /// Does a task now if it is small, and otherwise lists it in place of any other of its kind.
    pub(super) fn start(&mut self, task: Task) {
        self.tasks.waiting.retain(|waiting| discriminant(&**waiting) != discriminant(&task));
        if self.tasks.is_deferred(task.size()) {
            self.tasks.waiting.push(Arc::new(task));
        } else {
            self.do_at_once(&task);
        }
    }

    fn do_at_once(&mut self, task: &Task) {
        if let Ok(outcome) = task.run(&Progress::default()) {
            self.take_outcome(outcome);
        }
    }

    pub(super) fn pick(&mut self, pick: Pick) {
        if self.tasks.has(|task| matches!(task, Task::Pick { .. })) {
            self.tasks.later_picks.push_back(pick);
        } else if let Some(view) = self.picking_view() {
            self.start(Task::Pick { pick, view, levelling: self.tool.levelling().cloned() });
        }
    }

    /// Applies an action to the user's log, after any that are still waiting.
    pub(super) fn edit_log(&mut self, action: LogAction) {
        let Some(playback) = self.work.timeline.playback() else { return };
        let (base, earlier) = self.tasks.log_edits().unwrap_or((playback, &[]));
        let edit = (action.clone(), self.work.timeline.cursor_s());
        let task = Task::EditLog { base: Box::new(base.clone()), edits: [earlier, &[edit]].concat() };
        if let LogAction::Align(parts) = action {
            self.work.timeline.want_alignment(parts);
        }
        self.start(task);
    }

    fn take_outcome(&mut self, outcome: Outcome) {
        let is_pick = matches!(outcome, Outcome::Focus(_) | Outcome::Levelled(..) | Outcome::Squared(_));
        match outcome {
            Outcome::EditedLog(playback) => self.work.timeline.take_edited(*playback),
            Outcome::NewComparison(playback) => {
                self.work.timeline.take_edited(*playback);
                self.work.timeline.plot_error();
            }
            Outcome::Plots(plots) => self.work.timeline.take_plots(plots),
            Outcome::Focus(Some(point)) => {
                let focus = self.pivot_fit().transform(DMat3::IDENTITY).transform_point3(point);
                self.workspace_mut().camera.focus_on(focus);
            }
            Outcome::Focus(None) => {}
            Outcome::Levelled(levelling, levelled) => self.take_levelled(levelling, levelled),
            Outcome::Squared(turn) => self.set_orientation_visually(turn * self.orientation()),
            Outcome::Lit(lit) => {
                if let Tool::Level(levelling) = &mut self.tool {
                    levelling.light(lit);
                }
            }
            Outcome::Ground(ground) => self.loaded_model.set_ground(ground),
        }
        if is_pick {
            self.start_later_pick();
        }
    }

    /// Starts the next pick in the queue. Clicks for a levelling tool that has closed meanwhile are skipped.
    fn start_later_pick(&mut self) {
        while let Some(next) = self.tasks.later_picks.pop_front() {
            if self.tool.levelling().is_some() || !next.needs_levelling() {
                return self.pick(next);
            }
        }
    }

    /// Drops the tasks whose inputs have changed, and starts those that the picture needs.
    pub(super) fn refresh_tasks(&mut self) {
        for task in self.tasks().to_vec() {
            if !self.is_current(&task) {
                self.tasks.remove(&task);
                if let Task::Pick { .. } = *task {
                    self.tasks.later_picks.clear();
                }
            }
        }
        let scheme = self.settings().scheme();
        if self.lesson.is_none()
            && !self.tasks.has(|task| matches!(task, Task::Plot(_)))
            && let Some(plot) = self.work.timeline.plot_task(scheme)
        {
            self.work.timeline.await_plots();
            self.start(Task::Plot(plot));
        }
        if self.needs_ground()
            && !self.tasks.has(|task| matches!(task, Task::Ground { .. }))
            && let Some(model) = self.loaded_model.model().cloned()
        {
            self.start(Task::Ground { model, room_from_model: self.room_from_model() });
        }
    }

    fn is_current(&self, task: &Task) -> bool {
        let is_shown = |model: &Arc<Model>| self.loaded_model.model().is_some_and(|shown| Arc::ptr_eq(shown, model));
        let has_not_moved =
            |view: &PickingView| is_shown(&view.model) && view.world_from_model == self.world_from_model();
        let step = self.tool.levelling().map(Levelling::step);
        match task {
            Task::EditLog { base, .. } => self.work.timeline.playback().is_some_and(|open| open.has_log_of(base)),
            Task::Plot(plot) => {
                self.timeline().plot_task(self.settings().scheme()).is_some_and(|due| due.is_same(plot))
            }
            // The point is in model coordinates, so it holds however the model moves.
            Task::Pick { pick: Pick::Focus(_), view, .. } => is_shown(&view.model),
            Task::Pick { pick, view, levelling } => {
                has_not_moved(view) && (!pick.needs_levelling() || step == levelling.as_ref().map(Levelling::step))
            }
            Task::Hover { view, step: hovered_step, .. } => has_not_moved(view) && step == Some(*hovered_step),
            Task::Ground { model, room_from_model } => {
                is_shown(model) && (self.is_moving() || *room_from_model == self.room_from_model())
            }
        }
    }

    /// The grid's height is only estimated during motion, because finding the lowest point visits every vertex.
    fn needs_ground(&self) -> bool {
        let is_outdated = !self.is_moving() && !self.loaded_model.has_ground_for(self.room_from_model());
        self.settings().show_grid && (is_outdated || !self.loaded_model.has_ground())
    }

    pub(in crate::state) fn room_from_model(&self) -> DMat3 {
        matrix(self.placement().room_from_world) * self.world_from_model()
    }
}
