//! The model that is shown, and how its own axes sit in the body's.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3};
use trackball_viewer::rotation::{Axis, Direction, Frame, Rotation};

use super::{Camera, State, matrix};
use crate::mesh::Model;
use crate::mesh::pick::{self, Hit, Ray};
use crate::mesh::write::{Pivot, Turned};

#[derive(Default)]
pub struct Subject {
    /// `None` until the first has loaded.
    pub model: Option<Arc<Model>>,
    /// `None` for the built-in aircraft.
    pub path: Option<PathBuf>,
    /// Named by the user.
    pub chosen_axes: Option<Frame>,
    /// Implied by a convention on the command line. They hold for files only: the aircraft always faces forward.
    pub file_axes: Option<Frame>,
}

impl Subject {
    pub fn axes(&self) -> Frame {
        self.chosen_axes.or(self.file_axes.filter(|_| self.path.is_some())).unwrap_or(Frame::OPENGL)
    }

    pub fn body_from_model(&self) -> DMat3 {
        DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| self.axes().vector_to_opengl(axis.vector())))
    }
}

/// The frame with the up and forward that are given. One that is not follows the other by the shortest turn from `usual`.
pub fn model_frame(up: Option<Direction>, forward: Option<Direction>, usual: Frame) -> Option<Frame> {
    let carried = |from: Direction, to: Direction, along: Direction| {
        let turned = if from.axis() == to.axis() {
            along.vector()
        } else {
            Rotation::from_to(from.vector(), to.vector()).ok()?.apply(along.vector())
        };
        Direction::ALL.into_iter().find(|each| DVec3::from(each.vector()).dot(turned.into()) > 0.5)
    };
    match (up, forward) {
        (Some(up), Some(forward)) => Frame::right_handed(up, forward),
        (Some(up), None) => Frame::right_handed(up, carried(usual.up(), up, usual.forward())?),
        (None, Some(forward)) => Frame::right_handed(carried(usual.forward(), forward, usual.up())?, forward),
        (None, None) => Some(usual),
    }
}

impl State {
    /// `R · body_from_model`.
    pub fn world_from_model(&self) -> DMat3 {
        matrix(self.orientation()) * self.subject.body_from_model()
    }

    /// The model as an export writes it: under the panel's matrix if its axes are the convention's, and otherwise
    /// under the same turn in its own axes.
    pub fn export_turn(&self) -> impl for<'a> Fn(&'a Model, Pivot) -> Turned<'a> + Send + use<> {
        let (axes, convention) = (self.subject.axes(), self.convention());
        let (rotation, up) = if axes == convention.body() {
            (matrix(self.readout()), convention.world().up())
        } else {
            (self.subject.body_from_model().transpose() * self.world_from_model(), axes.up())
        };
        move |model, pivot| Turned::new(model, rotation, pivot, up.vector().into())
    }

    pub(super) fn show_model(&mut self, model: Arc<Model>, path: Option<PathBuf>) {
        // Reloading the same file keeps the view.
        if path != self.subject.path {
            self.camera = Camera { orbit: self.camera.orbit, ..Camera::default() };
        }
        (self.subject.model, self.subject.path) = (Some(model), path);
        (self.levelling, self.ground) = (None, None);
    }

    /// How far, in model radii, something may be from the pointer and still be meant.
    pub(super) fn pointer_reach(&self) -> f64 {
        0.015 / self.lens().scale
    }

    /// The place on the fitted model under a place on the screen.
    pub(super) fn pick(&self, at: DVec2) -> Option<Hit> {
        let (Ray { origin, direction }, model_from_world) = (self.lens().ray(at), self.world_from_model().transpose());
        let ray = Ray { origin: model_from_world * origin, direction: model_from_world * direction };
        pick::pick(self.subject.model.as_ref()?, ray, self.pointer_reach())
    }
}
