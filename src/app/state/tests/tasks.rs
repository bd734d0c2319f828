//! Tests of large computations, which wait for a background job.

use trackball_io::job::Progress;
use trackball_log::Part;

use super::*;

const LARGE: u32 = 120_000;

fn in_background(actions: impl IntoIterator<Item = Action>) -> State {
    after([Action::Task(TaskAction::Schedule(Scheduling::LargeInBackground))].into_iter().chain(actions))
}

fn finished(task: &Arc<Task>) -> Action {
    Action::Task(TaskAction::Finish(task.clone(), Box::new(task.run(&Progress::default()).unwrap())))
}

fn finish_all(state: &mut State) {
    while let Some(task) = state.tasks().first() {
        state.update(finished(task));
    }
}

fn tilted_torus() -> [Action; 2] {
    let torus = Arc::new(trackball_mesh::samples::bumpy_torus(LARGE));
    [open_model(torus, file("torus.obj")), Action::SetReadout(hpr([10.0, 30.0, 20.0]))]
}

/// A log that wanders about every axis, in a world that is turned by `world`.
fn large_log(world: Rotation) -> Arc<Log> {
    let mut log = Log::default();
    let attitude = |line| hpr([0.31, 0.83, 1.37].map(|rate| 40.0 * (rate * f64::from(line) / 1000.0).sin()));
    log.append((0..LARGE).map(|line| row(line, world * attitude(line))));
    Arc::new(log)
}

fn open_large_log() -> Action {
    let log = large_log(Rotation::IDENTITY);
    let file = LogFile { path: "a.csv".into(), options: Default::default(), log, choices: Vec::new() };
    Action::Log(LogAction::Open(Box::new(file)))
}

fn worst_error_deg(state: &State) -> Option<f64> {
    Some(state.timeline().playback()?.second_log()?.comparison.figures?.max_deg)
}

#[test]
fn lay_flat_waits_for_its_job_and_then_gives_what_it_gives_at_once() {
    let actions = || tilted_torus().into_iter().chain([LevelAction::LayFlat; 2].map(Action::Level));
    let mut state = in_background(actions());
    assert_same(state.readout(), hpr([10.0, 30.0, 20.0]));
    finish_all(&mut state);
    let at_once = after(actions());
    assert_same(state.readout(), at_once.readout());
    assert_eq!(state.ground_height(), at_once.ground_height());
    assert!(state.ground_height().is_some());
}

#[test]
fn a_result_is_ignored_after_the_user_has_turned_the_model_or_cancelled() {
    for interruption in [Action::SetReadout(head(45.0)), Action::Dismiss] {
        let mut state = in_background(tilted_torus().into_iter().chain([Action::Level(LevelAction::LayFlat)]));
        let late = finished(&state.tasks()[0]);
        state.update(interruption);
        let before = state.readout();
        state.update(late);
        assert_same(state.readout(), before);
        assert!(state.tasks().is_empty());
    }
}

#[test]
fn edits_of_a_large_log_add_up_while_it_plays_on_and_an_older_result_is_ignored() {
    let mut state = in_background([open_large_log(), Action::Log(compare(large_log(head(25.0))))]);
    assert_eq!(worst_error_deg(&state), None);
    let comparing = state.tasks().iter().find(|task| task.doing().is_some()).unwrap();
    let unaligned = finished(comparing);

    apply(&mut state, [Action::Log(LogAction::Align(vec![Part::World])), Action::Timeline(TimelineAction::Seek(7.0))]);
    finish_all(&mut state);
    state.update(unaligned);
    assert!(worst_error_deg(&state).unwrap() < 1e-3);
    assert_eq!(state.timeline().cursor_s(), 7.0);
    assert_eq!(state.timeline().playback().unwrap().series()[0].len(), LARGE as usize);
}

#[test]
fn a_cancelled_alignment_leaves_the_comparison_and_its_controls_as_they_were() {
    let mut state = in_background([open_large_log(), Action::Log(compare(large_log(head(25.0))))]).settled();
    let align = Action::Log(LogAction::Align(vec![Part::World]));
    apply(&mut state, [Action::Task(TaskAction::Schedule(Scheduling::LargeInBackground)), align]);
    let wants_world =
        |state: &State| state.timeline().playback().unwrap().second_log().unwrap().wanted().fits(Part::World);
    assert!(wants_world(&state));
    state.update(Action::Task(TaskAction::Cancel(state.tasks()[0].clone())));
    finish_all(&mut state);
    assert!(!wants_world(&state));
    assert!((worst_error_deg(&state).unwrap() - 25.0).abs() < 1e-3);
}

#[test]
fn an_edit_of_one_log_never_reaches_the_next() {
    let mut state = in_background([open_large_log(), Action::Log(LogAction::SetConvention(Convention::Unity))]);
    let late = finished(state.tasks().iter().find(|task| task.doing().is_some()).unwrap());
    apply(&mut state, [open_log(Some(Convention::Ros)), late]);
    assert_eq!(state.timeline().playback().unwrap().convention(), Convention::Ros);
}

#[test]
fn square_up_and_focus_still_happen_on_a_large_model_that_a_log_is_turning() {
    let playing = || in_background(tilted_torus().into_iter().chain([open_large_log()]));
    let ticks = || [1.0, 2.0].map(|now_s| Action::Tick { now_s });
    let is_picking = |state: &State| state.tasks().iter().any(|task| matches!(**task, Task::Pick { .. }));

    let mut state = playing();
    apply(&mut state, [Action::Level(LevelAction::SquareUp)].into_iter().chain(ticks()));
    assert!(is_picking(&state) && !state.is_moving());

    let mut state = playing();
    apply(&mut state, [Action::Camera(CameraAction::Focus(DVec2::ZERO))].into_iter().chain(ticks()));
    assert!(is_picking(&state) && state.is_moving());
}

#[test]
fn the_ground_stays_under_a_model_that_a_log_is_turning() {
    let grid = Action::Prefer(Setting::ShowGrid(true));
    let mut state = after(tilted_torus().into_iter().chain([grid, open_large_log()]));
    let mut heights = Vec::new();
    for now_s in [0.0, 1.0, 2.0, 3.0] {
        state.update(Action::Tick { now_s });
        assert!(state.is_moving());
        let mut at_rest = state.clone();
        at_rest.update(Action::SetReadout(state.readout()));
        assert!(!at_rest.is_moving());
        let [estimate, exact] = [&state, &at_rest].map(|state| state.ground_height().unwrap());
        assert!((estimate - exact).abs() < 0.03, "{estimate} against {exact}");
        heights.push(exact);
    }
    assert!(heights.iter().any(|height| (height - heights[0]).abs() > 0.06), "{heights:?}");
}
