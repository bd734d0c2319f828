mod axes;
mod constraints;
mod dragging;
mod engines;
mod euler_keys;
mod levelling;
mod looking;
mod modes;
mod posing;
mod sequences;
mod tasks;
mod timeline;
mod transforms;

use std::sync::Arc;

use glam::DVec3;
use trackball_log::{self as log, Log};
use trackball_mesh::{Format, Model};
use trackball_rotation::{Axis, Frame};
use trackball_testing as testing;
use trackball_testing::{assert_same, hpr};

use super::*;

const EULER: Setting = Setting::Control(Control::Euler);

fn after(actions: impl IntoIterator<Item = Action>) -> State {
    let mut state = State::default();
    apply(&mut state, actions);
    state
}

fn apply(state: &mut State, actions: impl IntoIterator<Item = Action>) {
    for action in actions {
        state.update(action);
    }
}

fn with(settings: impl IntoIterator<Item = Setting>) -> State {
    after(settings.into_iter().map(Action::Prefer))
}

fn press_and_move(state: &mut State, grip: Grip, modifiers: DragModifiers, path: &[[f64; 2]]) {
    state.update(Action::Drag(DragAction::Begin { at: path[0].into(), grip }));
    for &to in &path[1..] {
        state.update(Action::Drag(DragAction::Move { to: to.into(), modifiers }));
    }
}

fn drag_with(state: &mut State, grip: Grip, modifiers: DragModifiers, path: &[[f64; 2]]) {
    press_and_move(state, grip, modifiers, path);
    state.update(Action::Drag(DragAction::End));
}

fn drag(state: &mut State, path: &[[f64; 2]]) {
    drag_with(state, Grip::Model, DragModifiers::default(), path);
}

fn press_axis(state: &mut State, axis: Axis) {
    state.update(Action::Drag(DragAction::Key(DragKey::Axis(axis))));
}

fn degrees(state: &State) -> [f64; 3] {
    state.angles().map(|angle| (angle.degrees() * 1e6).round() / 1e6)
}

fn head(degrees: f64) -> Rotation {
    hpr([degrees, 0.0, 0.0])
}

/// Adds one keyframe for each of these head (yaw) angles.
fn add_keys(state: &mut State, heads_deg: &[f64]) {
    for &head_deg in heads_deg {
        apply(state, [Action::SetReadout(state.to_convention(head(head_deg))), Action::Key(KeyAction::Add)]);
    }
}

fn brick() -> Arc<Model> {
    Arc::new(trackball_mesh::samples::brick(DVec3::new(3.0, 2.0, 1.0), Rotation::IDENTITY))
}

fn file(name: &str) -> ModelFile {
    ModelFile::new(name.into(), brick().format)
}

/// The axes that `--model-up` and `--model-forward` give.
fn placed(frame: Frame) -> ModelAxes {
    ModelAxes { named: Some(NamedAxes::UpAndFront(frame)), length_unit: None, identity: Identity::Upright }
}

fn place_upright(frame: Frame) -> ModelAction {
    ModelAction::Describe { named: Some(NamedAxes::UpAndFront(frame)), identity: Identity::Upright }
}

fn plan_for(state: &State, format: Format) -> ExportPlan {
    let model = state.loaded_model().model().unwrap();
    state.export_plan(model, Target::new(model, format).unwrap(), ExportOptions::default())
}

/// Returns the rotation that exporting the model in its own format would apply to its vertices.
fn saved_from_model(state: &State) -> DMat3 {
    plan_for(state, state.loaded_model().file().format).apply(state.loaded_model().model().unwrap()).rotation
}

fn export_over_source(state: &State) -> Action {
    let exported = plan_for(state, state.loaded_model().file().format).exported;
    Action::ShowModel { model: state.loaded_model().model().unwrap().clone(), arrival: Arrival::Exported(exported) }
}

/// Opens a box with three different side lengths, as if it came from a file of this format.
fn open_as(format: Format) -> Action {
    let model = Model { format, ..trackball_mesh::samples::brick(DVec3::new(3.0, 2.0, 1.0), Rotation::IDENTITY) };
    open_model(Arc::new(model), ModelFile::new("/part".into(), format))
}

fn engine(convention: Convention) -> Action {
    Action::Prefer(Setting::Convention(Some(convention)))
}

fn paste(text: &str, target: PasteTarget) -> Action {
    Action::Paste(PasteAction::Read { text: text.into(), target })
}

/// The matrix that takes the file's vertices to the screen.
fn picture(state: &State) -> DMat3 {
    matrix(state.camera().orbit) * state.world_from_model()
}

fn open_model(model: Arc<Model>, file: ModelFile) -> Action {
    Action::ShowModel { model, arrival: Arrival::Opened(file) }
}

/// Returns a log sample whose timestamp, in milliseconds, equals its line number.
fn row(line: u32, rotation: Rotation) -> log::Row {
    log::Row { line, stamp_ns: Some(i64::from(line) * 1_000_000), rotation, length: 1.0 }
}

/// Returns a two-second log with three samples.
fn log_in(convention: Option<Convention>) -> Arc<Log> {
    let mut log = Log::default();
    log.about.convention = convention;
    log.append([row(0, head(10.0)), row(1000, head(20.0)), row(2000, head(60.0))]);
    Arc::new(log)
}

fn open_log(convention: Option<Convention>) -> Action {
    let file = LogFile {
        path: "a.csv".into(),
        options: log::Options::default(),
        log: log_in(convention),
        choices: Vec::new(),
    };
    Action::Log(LogAction::Open(Box::new(file)))
}

fn compare(log: Arc<Log>) -> LogAction {
    LogAction::Compare(Box::new(LogFile {
        path: "b.csv".into(),
        options: log::Options::default(),
        log,
        choices: Vec::new(),
    }))
}

fn receive(rows: Vec<log::Row>) -> Action {
    Action::Feed(FeedAction::Receive(Box::new(FeedUpdate { rows, ..FeedUpdate::default() })))
}
