//! Updates the state when a scene is opened or a model has been loaded.

use std::sync::Arc;

use trackball_mesh::Model;
use trackball_rotation::Rotation;

use crate::state::driver::Driver;
use crate::state::model::NamedBy;
use crate::state::{
    Arrival, Axes, Camera, Document, Exported, Identity, Importer, ModelFile, OpeningView, PendingNumbers, Placement,
    PlacementInputs, Scene, State, Transform,
};

impl State {
    pub(super) fn restore(&mut self, scene: Scene) {
        self.end_interaction();
        self.workspace_mut().timeline.open_keys(&scene.document.keys, scene.timeline);
        self.workspace_mut().camera = Camera::from_viewpoint(scene.viewpoint);
        let previous = self.loaded_model.intended_file().clone();
        self.loaded_model.wait_for(scene.model, NamedBy::Scene, scene.pending);
        self.keep_numbers_of_pose(&previous);
        self.override_settings(scene.settings.each().into_iter().filter(|setting| !setting.is_display_preference()));
        self.edit(|state| *state.workspace_mut().history.present_mut() = scene.document);
    }

    pub(super) fn show_model(&mut self, model: Arc<Model>, arrival: Arrival) {
        self.tool.stop_picking();
        let previous = self.loaded_model.intended_file().clone();
        let was_file = self.loaded_model.path().is_some();
        let was_named_by_command_line = self.loaded_model.is_named_by_command_line();
        let pending = self.loaded_model.pending_numbers();
        let starts_as_imported = self.loaded_model.starts_as_imported();
        self.loaded_model.show(model, &arrival);
        match arrival {
            Arrival::Opened(file) => {
                self.keep_numbers_of_pose(&previous);
                for workspace in self.workspaces_mut() {
                    workspace.camera.fit();
                }
                if file.path().is_some() {
                    self.start_as_imported();
                }
                if self.opening_view == OpeningView::ThreeQuarters && (was_file || file.path().is_some()) {
                    self.take_opening_view();
                }
            }
            Arrival::Awaited | Arrival::Found(_) | Arrival::Placeholder => {
                if let Some(pending) = pending {
                    self.read_again(pending, &previous);
                }
                if starts_as_imported {
                    let placement = self.own_placement();
                    self.work.history.present_mut().parent_from_model = placement.attitude(placement.imported).into();
                }
                // A viewpoint from a scene or an option is relative to the world axes that the loaded file really has,
                // so do not adjust it when those axes become known.
                if !was_named_by_command_line || self.opening_view == OpeningView::Unchanged {
                    self.workspace_mut().camera.keep_view_of_world();
                }
            }
            Arrival::Exported(exported) => self.take_out_attitude(exported),
            Arrival::Changed => {}
        }
    }

    /// Adjusts the pose and the reference so that the new model has the same readouts as the `previous` one. If opening the model then
    /// resets the pose, one undo restores the numbers that the user had before.
    fn keep_numbers_of_pose(&mut self, previous: &ModelFile) {
        let mut inputs = self.own_placement_inputs();
        if let Axes::Unnamed { shown_as } = self.work.document().axes {
            inputs.engine = shown_as;
        }
        let [before, after] = [previous, self.loaded_model.intended_file()].map(|file| Placement::of(file, inputs));
        if before != after && !self.workspace().driver.is_timeline() {
            let same_numbers = |pose: Transform| after.stored_pose(before.readout(pose));
            let document = self.work.history.present_mut();
            document.parent_from_model = same_numbers(document.parent_from_model);
            document.reference = document.reference.map(|reference| same_numbers(reference.into()).rotation);
        }
    }

    /// Converts the pose, reference and keyframes again, now that the model's file has been read and its axes are
    /// known. `unread` describes the file as it was assumed to be before it was read.
    fn read_again(&mut self, pending: PendingNumbers, unread: &ModelFile) {
        let inputs = self.own_placement_inputs();
        let [before, after] = [unread, self.loaded_model.intended_file()].map(|file| pending.placement(file, inputs));
        if before != after {
            self.work.history.present_mut().map_poses(|pose| after.stored_pose(before.readout(pose)));
        }
        if pending == PendingNumbers::OldScene && self.loaded_model.pending_numbers().is_none() {
            self.forget_needless_identity(inputs);
        }
    }

    /// Scenes of versions 1 and 2 are migrated to `Identity::RotationApplied`. Resets that to `Identity::Imported` if
    /// the importer adds no rotation, because the two are then equivalent.
    fn forget_needless_identity(&mut self, inputs: PlacementInputs) {
        let file = self.loaded_model.file();
        let importer = inputs.engine.and_then(|engine| Importer::of(engine, file));
        if file.axes.identity == Identity::RotationApplied && !importer.is_some_and(Importer::leaves_rotation) {
            self.loaded_model.edit_axes(|axes| axes.identity = Identity::Imported);
        }
    }

    /// Sets the user's camera to the three-quarter view. An open lesson keeps its own viewpoint.
    fn take_opening_view(&mut self) {
        let placement = if self.lesson.is_some() { self.own_placement() } else { self.placement() };
        let is_file = self.loaded_model.path().is_some();
        self.work.camera.look_from(if is_file { placement.three_quarter_view() } else { Camera::oblique() });
    }

    /// Removes the exported attitude from every pose and reference, including those in the undo history. The attitude
    /// is now baked into the file's vertices, so it would otherwise be applied twice.
    ///
    /// Keyframes and logs are not changed, because a model is usually straightened in order to play them correctly. The
    /// timeline stops driving the model.
    fn take_out_attitude(&mut self, exported: Exported) {
        let take_out = |attitude: Rotation| {
            if attitude == exported.posed { Rotation::IDENTITY } else { attitude * exported.attitude.inverse() }
        };
        let take_out_of = |document: &mut Document| {
            document.parent_from_model.rotation = take_out(document.attitude());
            document.reference = document.reference.map(take_out);
        };
        for workspace in self.workspaces_mut() {
            workspace.history.change_all(take_out_of);
        }
        self.workspace_mut().driver = Driver::Nobody;
    }

    fn start_as_imported(&mut self) {
        self.release_pointer();
        self.workspace_mut().stop_unless_timeline_runs();
        if !self.workspace().driver.is_timeline() {
            self.edit(|state| state.reset_pose_to(state.placement().imported));
        }
        if self.lesson.is_some() {
            let placement = self.own_placement();
            let before = self.work.document().clone();
            let document = self.work.history.present_mut();
            document.parent_from_model = placement.attitude(placement.imported).into();
            document.axes = Axes::Named;
            self.work.history.record(before);
        }
    }
}
