//! Scenes and settings that earlier releases stored. Each expected value is what that release printed.

use serde_json::{Value, json};

use crate::{Desk, assert_near};

fn printed_for(scene: &str, options: &[&str]) -> Value {
    let desk = Desk::new();
    std::fs::create_dir(desk.path().join("parts")).unwrap();
    desk.text(&["export", "part.obj", "-o", "parts/bracket.stl"]);
    desk.write("scene.json", scene);
    desk.json(&[&["render", "scene.json", "-o", "a.png", "--size", "64x64", "--print"], options].concat())
}

#[test]
#[ignore = "needs a graphics driver"]
fn scenes_of_versions_1_and_2_give_the_numbers_that_they_gave() {
    let version_2 = include_str!("../data/scene-v2.json");
    for scene in [include_str!("../data/scene-v1.json"), version_2] {
        assert_near(&printed_for(scene, &[])["wxyz"], &[0.5, -0.5, -0.5, 0.5], 1e-12);
        assert_near(&printed_for(scene, &["--time", "2.5"])["wxyz"], &[0.6, 0.0, 0.0, -0.8], 1e-12);
    }
    let printed = printed_for(version_2, &[]);
    assert_near(&printed["translation"], &[-3.0, -0.25, -1.0], 0.0);
    assert_eq!(printed["length_unit"], "cm");
}

#[test]
#[ignore = "needs a graphics driver"]
fn an_old_scene_keeps_its_numbers_under_an_importer_that_leaves_a_rotation() {
    let scene = json!({
        "trackball_scene": 2, "model": "part.obj", "orientation_wxyz": [0.6, 0, 0.8, 0], "settings": {"convention": "blender"},
    });
    assert_near(&printed_for(&scene.to_string(), &[])["wxyz"], &[0.6, 0.0, 0.0, 0.8], 1e-12);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs Xvfb and a graphics driver"]
fn settings_of_version_1_stay_whole_when_the_viewer_saves_them() {
    let screen = crate::screen::Screen::new();
    let stored = include_str!("../data/settings-v1.json");
    std::fs::create_dir(screen.desk.path().join("trackball")).unwrap();
    screen.desk.write("trackball/settings.json", stored);
    let mut viewer = screen.start(&[], &[]);
    screen.xdotool("key a");
    viewer.quit();

    let mut expected: Value = serde_json::from_str(stored).unwrap();
    expected["settings"]["show_axes"] = false.into();
    let saved: Value = serde_json::from_slice(&screen.desk.read("trackball/settings.json")).unwrap();
    for (name, value) in expected["settings"].as_object().unwrap() {
        assert_eq!(saved["settings"][name], *value, "{name}");
    }
    assert_eq!(saved["recent_files"], expected["recent_files"]);
}
