use std::path::Path;

use trackball_viewer::rotation::{Angle, AngleUnit, Convention, Method};

use super::*;
use crate::state::{Action, Control, Example, KeyAction, Layout, Settings, State, Theme};

const VERSION_1: &str = include_str!("../../tests/data/scene-v1.json");

fn load_text(folder: &Path, text: &str) -> anyhow::Result<SceneFile> {
    std::fs::write(folder.join("in.json"), text).unwrap();
    SceneFile::load(&folder.join("in.json"))
}

#[test]
fn a_version_1_scene_opens_whole_and_is_written_again_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let file = load_text(folder.path(), &format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))).unwrap();
    let scene = &file.scene;
    assert_eq!(file.model, Some(folder.path().join("parts/bracket.stl")));
    assert_eq!((scene.document.pose.rotation().wxyz(), scene.model_axes), ([0.5; 4], Convention::Ros.body()));
    assert_eq!((scene.document.keys[1].time, scene.document.keys[1].rotation.wxyz()), (2.5, [0.6, 0.0, -0.8, 0.0]));
    assert_eq!((scene.settings.convention, scene.settings.unit), (Some(Convention::Ros), AngleUnit::Radians));
    assert_eq!(
        (&scene.timeline.methods[..], scene.timeline.layout),
        (&[Method::Bezier, Method::SlerpLong][..], Layout::SideBySide)
    );

    file.save(&folder.path().join("out.json")).unwrap();
    assert_eq!(std::fs::read_to_string(folder.path().join("out.json")).unwrap(), VERSION_1);
}

#[test]
fn euler_angles_past_the_pole_are_saved_as_they_stand() {
    let (folder, mut state) = (tempfile::tempdir().unwrap(), State::default());
    state.update(Action::SetSettings(Settings { control: Control::Euler, ..Settings::default() }));
    state.update(Action::SetAngles([10.0, 135.0, 20.0].map(Angle::from_degrees)));
    let (file, path) = (SceneFile { scene: state.scene(), model: None }, folder.path().join("a \"scene\""));
    file.save(&path).unwrap();
    assert!(is_scene(&path));
    assert_eq!(SceneFile::load(&path).unwrap(), file);
}

#[test]
fn a_newer_or_damaged_scene_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (from, to, cause) in [
        ("scene\": 1", "scene\": 2", "from a newer Trackball"),
        ("2.5", "0", "key 2 is at 0"),
        ("\"ros\"", "\"rose\"", "line 21"),
    ] {
        let message = format!("{:#}", load_text(folder.path(), &VERSION_1.replace(from, to)).unwrap_err());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn preferences_come_back_and_a_damaged_file_is_set_aside() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/settings.json");
    let mut preferences = Preferences::default();
    (preferences.settings.theme, preferences.window_size) = (Theme::Light, Some([900, 700]));
    preferences.save(&path).unwrap();
    let (loaded, complaint) = Preferences::load(&path);
    assert_eq!((loaded.settings.theme, loaded.window_size, complaint), (Theme::Light, Some([900, 700]), None));

    std::fs::write(&path, "{\"settings\": [").unwrap();
    assert!(matches!(Preferences::load(&path), (loaded, Some(_)) if loaded == Preferences::default()));
    assert_eq!(std::fs::read(path.with_extension("damaged.json")).unwrap(), b"{\"settings\": [");
}

#[test]
fn unsaved_keys_are_left_for_the_next_run_even_if_an_example_replaced_them() {
    let (folder, mut state) = (tempfile::tempdir().unwrap(), State::default());
    let next_run = || {
        Recovery::new(folder.path().into())
            .left_behind()
            .map(|copy| SceneFile::load(&copy).unwrap().scene.document.keys.len())
    };
    let mut recovery = Recovery::new(folder.path().into());
    let mut after = |action: Action, is_saved: bool| {
        state.update(action);
        recovery
            .observe(&state.document.keys, state.timeline.generation, || SceneFile {
                scene: state.scene(),
                model: None,
            })
            .unwrap();
        is_saved.then(|| recovery.forget());
        next_run()
    };
    assert_eq!(after(Action::Key(KeyAction::Add), true), None);
    assert_eq!(after(Action::Key(KeyAction::Add), false), Some(2));
    assert_eq!(after(Action::Example(Some(Example::Spline)), true), Some(2));
}
