//! Tests that the window and the command line place an asymmetric model identically, in every format and engine.

use std::path::Path;

use glam::DVec3;
use trackball_mesh::Format;
use trackball_mesh::samples::every_format;
use trackball_rotation::{Angle, AngleUnit, Axis, Form};

use super::*;
use crate::cli::viewer_state;

/// Returns a file's vertex in an engine's coordinates after import, with the object's rotation at the identity. The FBX
/// and COLLADA test files have y up.
///
/// Written independently of the program's own table of importers.
fn imported(engine: Convention, format: Format, [x, y, z]: [f64; 3]) -> [f64; 3] {
    match (engine, format.short_name()) {
        (Convention::Blender, "glTF") => [x, -z, y],
        (Convention::Unity, "glTF" | "OBJ" | "FBX" | "COLLADA") => [-x, y, z],
        (Convention::Unreal, "glTF" | "FBX") => [x, z, y],
        (Convention::Unreal, "OBJ" | "STL" | "3MF") => [x, -y, z],
        // If a left-handed engine has no importer for the format, the model looks the same as it does in OpenGL.
        (Convention::Unity, _) => [x, y, -z],
        (Convention::Unreal, _) => [-z, x, y],
        (Convention::Css, _) => [x, -y, z],
        _ => [x, y, z],
    }
}

fn started_with(path: &Path, options: &[&str]) -> State {
    viewer_state(State::default(), &[&[path.to_str().unwrap()], options].concat()).unwrap()
}

#[track_caller]
fn assert_agree(window: &State, command: &State, case: &str) {
    assert_same(window.readout(), command.readout());
    assert!(window.world_from_model().abs_diff_eq(command.world_from_model(), 1e-9), "{case}");
    let engine = window.convention();
    let vertex = [1.0, 2.0, 3.0];
    let in_engine = window.readout().apply(imported(engine, window.loaded_model().file().format, vertex));
    let drawn = window.world_from_model() * DVec3::from(vertex);
    assert!(drawn.abs_diff_eq(engine.world().vector_to_opengl(in_engine).into(), 1e-9), "{case}");
}

#[test]
fn every_engine_and_format_has_the_same_numbers_by_the_window_and_by_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = window();
    for (name, bytes) in every_format() {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        for engine in Convention::all() {
            let case = format!("{name} in {engine}");
            let convention = engine.to_string();
            let opened = started_with(&path, &["--convention", &convention]);
            let is_left_rotated = engine == Convention::Blender
                && ["OBJ", "FBX", "COLLADA"].contains(&opened.loaded_model().file().format.short_name());
            let roll_deg = if is_left_rotated { 90.0 } else { 0.0 };
            assert_same(opened.readout(), Rotation::about(Axis::X, Angle::from_degrees(roll_deg)));

            for path_on_screen in [&[][..], &[pos2(400.0, 400.0), pos2(520.0, 330.0)]] {
                window.state_mut().state = started_with(&path, &[]);
                if !path_on_screen.is_empty() {
                    drag(&mut window, path_on_screen);
                }
                choose_engine(&mut window, engine);
                let numbers = Form::Wxyz.text(state(&window).readout(), engine, AngleUnit::Degrees).unwrap();
                let command = started_with(&path, &["--convention", &convention, "--orientation", &numbers]);
                assert_agree(state(&window), &command, &case);
            }
        }
    }
}

#[test]
fn the_window_opens_on_the_identity_and_three_open_rings() {
    let state = viewer_state(State::default(), &["--control", "euler"]).unwrap();
    assert_eq!(state.orientation(), Rotation::IDENTITY);
    for ring in state.gimbal().rings {
        assert!(ring.normal.dot(state.view_projection().towards_eye()).abs() > 0.3, "{ring:?}");
    }
}

#[test]
fn scripts_keep_the_straight_view_and_one_click_gives_it_to_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let (name, bytes) = every_format().swap_remove(0);
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    for option in ["--print", "--no-panel"] {
        assert!(started_with(&path, &[option]).camera().is_straight_on());
    }
    let mut window = window_on(started_with(&path, &[]), [640.0, 480.0]);
    click(&mut window, "Look straight on");
    assert!(state(&window).camera().is_straight_on());

    for label in ["The model’s axes", "Up +y"] {
        click(&mut window, label);
    }
    assert_eq!(state(&window).placement().world_up(), DVec3::Y);
    assert_eq!(state(&window).orientation(), Rotation::IDENTITY);
}
