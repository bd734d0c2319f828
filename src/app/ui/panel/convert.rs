//! The Convert group: pasting a rotation, copying it as code, its other forms, and the format of the numbers.

use egui::{Button, Ui};
use trackball_mesh::BuiltIn;
use trackball_rotation::Convention;

use crate::state::{Action, CameraBody, ModelSource, State};
use crate::ui::style::{row, shared_size, subheading};
use crate::ui::{Context, convention, readouts, text_forms};

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    text_forms::show(ui, context);
    if may_be_camera(context.state) {
        row(ui, "Camera", |ui| optical_frame(ui, context));
    }
    readouts::axis::show(ui, context);
    subheading(ui, "Numbers");
    convention::number_format(ui, context);
}

/// Whether optical frames apply: ROS defines them, and calibration uses them.
fn may_be_camera(state: &State) -> bool {
    matches!(state.convention(), Convention::Ros | Convention::Enu | Convention::OpenCv)
        || state.loaded_model().file().source == ModelSource::BuiltIn(BuiltIn::Camera)
        || state.document().camera_body == CameraBody::Optical
}

fn optical_frame(ui: &mut Ui, context: &mut Context<'_>) {
    let to_optical =
        "Convert from a ROS camera link (x forward, z up) to its optical frame (z forward, y down), as in REP 103";
    let from_optical = "Convert from a camera’s optical frame, which calibration uses, to its ROS link";
    let size = shared_size(ui, 2);
    for (label, tooltip, body) in
        [("To optical", to_optical, CameraBody::Optical), ("From optical", from_optical, CameraBody::Usual)]
    {
        if ui.add_sized(size, Button::new(label)).on_hover_text(tooltip).clicked() {
            context.act(Action::ChangeCameraBody(body));
        }
    }
}
