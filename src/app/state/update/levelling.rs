//! Applies the levelling tool's clicks and buttons to the pose, the ground and the tool's own state.

use glam::DVec3;
use trackball_rotation::Rotation;

use crate::state::driver::Driver;
use crate::state::levelling::{Levelled, Miss, RESTS_WITHIN_RAD};
use crate::state::model::rotation;
use crate::state::tasks::Pick;
use crate::state::{LevelAction, LevelStep, Levelling, Notice, Setting, State, Task, Tool, opengl_from};

impl State {
    pub(super) fn level(&mut self, action: LevelAction) {
        if matches!(action, LevelAction::Begin(_) | LevelAction::LayFlat) {
            self.workspace_mut().driver = Driver::Nobody;
            self.workspace_mut().end_build_up();
            if self.tool.levelling().is_none()
                && (self.loaded_model.model().is_some() || action != LevelAction::LayFlat)
            {
                self.tool = Tool::Level(Levelling::new(LevelStep::Face));
            }
        }
        match (action, &mut self.tool) {
            (LevelAction::Stop, tool) => tool.stop_picking(),
            (LevelAction::SquareUp, _) => {
                self.workspace_mut().driver = Driver::Nobody;
                self.pick(Pick::SquareUp);
            }
            (LevelAction::Begin(step), Tool::Level(levelling)) => levelling.begin(step),
            (LevelAction::Hover(None), Tool::Level(levelling)) => {
                levelling.light(None);
                self.tasks.waiting.retain(|task| !matches!(**task, Task::Hover { .. }));
            }
            (LevelAction::Hover(Some(at)), Tool::Level(levelling)) => {
                let step = levelling.step();
                if let Some(view) = self.picking_view() {
                    self.start(Task::Hover { at, view, step });
                }
            }
            (LevelAction::Click(at), Tool::Level(_)) => self.pick(Pick::Click(at)),
            (LevelAction::LayFlat, Tool::Level(_)) => self.pick(Pick::LayFlat),
            _ => {}
        }
    }

    /// Returns the world's down direction, in model coordinates.
    pub fn down_in_model(&self) -> DVec3 {
        self.world_from_model().transpose() * -self.placement().world_up()
    }

    /// Whether the model currently rests on a face that the levelling tool placed on the ground.
    pub(in crate::state) fn is_levelled(&self) -> bool {
        self.loaded_model.rested_sides().iter().any(|side| side.abs_diff_eq(self.down_in_model(), RESTS_WITHIN_RAD))
    }

    fn rests(&self) -> bool {
        let stands = self.loaded_model.path().is_some() && self.placement().stands_at(self.orientation());
        stands || self.is_levelled()
    }

    /// Whether the model was levelled, but has since been rotated so that it no longer rests on the ground.
    pub fn is_tipped(&self) -> bool {
        !self.loaded_model.rested_sides().is_empty() && !self.rests()
    }

    /// Returns the world's up vector if the ground is shown and the model rests on it, except during a lesson.
    pub(super) fn resting_up(&self) -> Option<DVec3> {
        let is_on_ground = self.settings().show_grid && self.timeline().example().is_none() && self.rests();
        if is_on_ground { Some(self.placement().world_up()) } else { None }
    }

    pub(super) fn take_levelled(&mut self, mut levelling: Levelling, outcome: Result<Levelled, Miss>) {
        match outcome {
            Ok(Levelled::NeedsMorePoints) => {}
            Ok(Levelled::Rested(turn)) => {
                self.rest(turn);
                levelling.begin(LevelStep::Edge);
            }
            Ok(Levelled::Headed(turn)) => {
                self.set_orientation_visually(turn * self.orientation());
                self.tool = Tool::None;
                return;
            }
            Err(miss) => self.notice = Some(Notice::info(miss)),
        }
        self.tool = Tool::Level(levelling);
    }

    fn rest(&mut self, turn: Rotation) {
        self.set_orientation_visually(turn * self.orientation());
        self.let_floor_decide_up();
        self.override_settings([Setting::ShowGrid(true)]);
        let room_from_world = self.placement().room_from_world;
        self.workspace_mut().camera.look_onto_ground(room_from_world);
        self.loaded_model.note_rested_side(self.down_in_model());
    }

    /// If the file's up axis was only a guess, replaces it with the one implied by the floor that the model now rests
    /// on. The pose is adjusted so that the image does not change.
    fn let_floor_decide_up(&mut self) {
        let file = self.loaded_model.file();
        let Some(named) = self.loaded_model.model().and_then(|model| file.axes_by_floor(model, self.down_in_model()))
        else {
            return;
        };
        let guessed = file.frame();
        self.loaded_model.edit_axes(|axes| axes.named = Some(named));
        let old_upright_from_new =
            rotation(opengl_from(guessed) * opengl_from(self.loaded_model.file().frame()).transpose());
        let pose = &mut self.workspace_mut().history.present_mut().parent_from_model;
        pose.rotation = pose.rotation * old_upright_from_new;
    }
}
