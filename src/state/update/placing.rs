//! The actions that change where the model is placed: choosing an engine, naming the file's axes, and showing a side.

use trackball_viewer::rotation::{Convention, Frame, Rotation};

use crate::state::driver::Driver;
use crate::state::model::{Circumstances, Occasion, Restaging};
use crate::state::{
    Axes, Basis, Document, Face, Identity, ModelAction, ModelAxes, Notice, Placement, Pose, State, matrix,
};

impl State {
    pub(super) fn use_model(&mut self, action: ModelAction) {
        match action {
            ModelAction::SetFrame(frame) => self.name_frame(frame),
            ModelAction::SetLengthUnit(unit) => self.subject.edit_axes(|axes| axes.length_unit = unit),
            ModelAction::SetIdentity(identity) => {
                self.keeping_the_picture(|state| state.subject.edit_axes(|axes| axes.identity = identity));
            }
            ModelAction::Place(frame) => self.subject.edit_axes(|axes| {
                axes.frame = Some(frame);
                axes.identity = Identity::Upright;
            }),
            ModelAction::StandUp => self.stand_up(),
            ModelAction::SetCameraBody(body) => self.edit(|state| state.history.present_mut().camera_body = body),
        }
    }

    /// Makes a change that may place the model otherwise, and changes the numbers so that the picture stays.
    ///
    /// A file that is just as it was opened has no picture worth keeping. It is opened anew, at the new identity.
    pub(super) fn keeping_the_picture(&mut self, change: impl FnOnce(&mut Self)) {
        let shown_before = self.intended_placement();
        let own_before = self.own_placement();
        let given_in = self.way_between_engines();
        let was_as_opened = self.is_as_opened();
        let engine_before = self.settings().convention;
        change(self);
        if self.settings().convention != engine_before {
            // The texts of an inquiry were read for the engine before.
            self.tool.end_inquiry();
        }
        let shown = self.intended_placement();
        if shown == shown_before && self.own_placement() == own_before {
            return;
        }
        let by_way_of = if self.settings().convention == engine_before { None } else { given_in };
        let shown_change = shown_before.restaging_by_way_of(by_way_of, shown);
        let own_change = own_before.restaging_by_way_of(by_way_of, self.own_placement());
        self.restage(own_change, shown_change);

        if was_as_opened {
            let has_moved = !self.is_unturned();
            self.history.present_mut().pose = Pose::of(shown.unturned, self.settings());
            if has_moved && !self.camera.is_straight_on() {
                self.camera.look_from(shown.three_quarter_view());
            }
            if has_moved && !shown.stands_at(shown.unturned) {
                self.notice = Some(Notice::info(
                    "The model is shown as it lies at this engine’s identity. The line at the top can stand it up.",
                ));
            }
        }
    }

    /// The keys and all that undo can bring back are the user's own. The pose on the screen may be a log's.
    fn restage(&mut self, own_change: Restaging, shown_change: Restaging) {
        let own_settings = self.layers.settings();
        if let Some(beneath) = self.timeline.beneath_mut() {
            beneath.history.change_every_step(|document| document.restage(own_change, own_settings));
            beneath.camera.change_world(own_change.new_world_from_old);
            return;
        }
        let settings = self.settings();
        let on_screen = shown_change.transform(self.document().transform());
        self.history.renumber(|history| {
            history.change_every_step(|document| document.restage(own_change, settings));
            if shown_change != own_change {
                history.present_mut().set_transform(on_screen, settings);
            }
        });
        self.camera.change_world(shown_change.new_world_from_old);
        if !self.driver.is_timeline() {
            self.driver = Driver::Nobody;
        }
    }

    /// Makes a change of file, and perhaps of engine, after which undo still brings back the numbers that the user had.
    pub(super) fn keeping_the_numbers(&mut self, change: impl FnOnce(&mut Self)) {
        let old_file = self.subject.intended_file().clone();
        let old_engine = self.layers.settings().convention;
        change(self);
        let new_file = self.subject.intended_file().clone();
        let settings = self.layers.settings();
        let carry = |document: &mut Document| {
            let camera_body = document.camera_body;
            let placed =
                |file, engine| Placement::of(file, Circumstances { engine, occasion: Occasion::OwnWork, camera_body });
            // The numbers that stay are those of one engine, first for the old file and then for the new.
            let keeping = |engine: Option<Convention>| {
                let out_of_old = placed(&old_file, old_engine).restaging_to(placed(&old_file, engine));
                out_of_old.then(placed(&new_file, engine).restaging_to(placed(&new_file, settings.convention)))
            };
            let poses_change = keeping(match document.axes {
                Axes::Stated(stated) if stated != old_engine.unwrap_or_default() => Some(stated),
                Axes::Assumed(assumed) => assumed,
                Axes::Stated(_) | Axes::Settled => old_engine,
            });
            let pose = poses_change.transform(document.transform());
            document.restage(keeping(old_engine), settings);
            if poses_change != keeping(old_engine) {
                document.set_transform(pose, settings);
            }
        };
        match self.timeline.beneath_mut() {
            Some(beneath) => beneath.history.change_every_step(carry),
            None => self.history.renumber(|history| history.change_every_step(carry)),
        }
    }

    /// The pose that a log leaves behind keeps its picture when the user's own engine comes back.
    pub(super) fn keep_picture_from(&mut self, before: Placement) {
        let change = before.restaging_to(self.intended_placement());
        if !change.changes_nothing() {
            let settings = self.settings();
            let on_screen = change.transform(self.document().transform());
            self.history.renumber(|history| history.present_mut().set_transform(on_screen, settings));
            self.camera.change_world(change.new_world_from_old);
        }
    }

    fn is_as_opened(&self) -> bool {
        let file = self.subject.intended_file();
        let document = self.document();
        let has_own_axes = ModelAxes { length_unit: None, ..file.axes } != ModelAxes::default();
        let has_work = document.translation.is_some() || document.reference.is_some() || !document.keys.is_empty();
        file.path().is_some()
            && !has_own_axes
            && !has_work
            && self.timeline.example().is_none()
            && !self.driver.is_timeline()
            && self.is_unturned()
    }

    fn is_unturned(&self) -> bool {
        self.intended_placement().is_unturned(self.orientation())
    }

    /// The model comes to stand by its new up: with no engine the viewpoint does that, and under an importer the pose.
    fn name_frame(&mut self, frame: Option<Frame>) {
        let before = self.placement();
        let should_stand = before.stands_at(self.orientation()) || self.is_unturned();
        self.subject.edit_axes(|axes| axes.frame = frame);
        let placement = self.placement();
        match placement.basis {
            Basis::NoEngine => self.camera.look_from(placement.three_quarter_view()),
            Basis::Importer(_) | Basis::NoImporter => {
                if should_stand && placement.top() != before.top() && !self.driver.is_timeline() {
                    self.stand_up();
                }
            }
            Basis::Upright | Basis::Lens => {}
        }
    }

    fn stand_up(&mut self) {
        let placement = self.placement();
        let top = matrix(self.orientation()) * placement.top();
        let turn = Rotation::from_to(top.into(), placement.world_up().into()).unwrap_or_default();
        self.turn_by_picture(turn * self.orientation());
    }

    /// The side faces the viewer squarely, so a viewpoint that is off the world's axes moves onto them.
    pub(super) fn show_face(&mut self, face: Face) {
        let view = self.camera.square_view();
        self.camera.look_from(view);
        self.turn_by_picture(self.placement().orientation_for(view.inverse() * face.orientation()));
    }

    /// Sets an orientation that was chosen by how it looks, and so owes nothing to any numbers.
    pub(super) fn turn_by_picture(&mut self, orientation: Rotation) {
        self.edit(|state| {
            state.place_at(orientation);
            if state.document().translation.is_none() {
                state.history.present_mut().axes = Axes::Settled;
            }
        });
    }
}
