//! The real window, together with files and with other windows.

use std::io::Write;

use serde_json::{Value, json};

use crate::screen::{Screen, Viewer};
use crate::{PART_OBJ, assert_near, eventually};

const SIZE: [&str; 2] = ["--size", "1280x720"];

/// The y coordinate of the buttons under a one-line notice, in a window of `SIZE`.
const NOTICE_BUTTONS_Y: i32 = 686;

fn json_in(screen: &Screen, name: &str) -> Value {
    let bytes = std::fs::read(screen.desk.path().join(name)).unwrap_or_default();
    serde_json::from_slice(&bytes).unwrap_or_default()
}

fn key_counts_of_copies(screen: &Screen) -> Vec<usize> {
    let entries = screen.desk.path().join("trackball/unsaved").read_dir().into_iter().flatten().flatten();
    let copies = entries.map(|entry| json_in(screen, &format!("trackball/unsaved/{}", entry.file_name().display())));
    let mut counts: Vec<usize> = copies.filter_map(|copy| Some(copy["keys"].as_array()?.len())).collect();
    counts.sort();
    counts
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn flags_lessons_and_other_windows_leave_the_saved_settings() {
    let screen = Screen::new();
    std::fs::create_dir(screen.desk.path().join("trackball")).unwrap();
    let preferences = json!({"convention": "unreal", "unit": "radians", "mapping": "arcball"});
    screen.desk.write("trackball/settings.json", json!({"trackball_settings": 1, "settings": preferences}).to_string());
    screen.desk.write("a.csv", "timestamp,q[0],q[1],q[2],q[3]\n100000000,1,0,0,0\n");
    let saved = || json_in(&screen, "trackball/settings.json")["settings"].clone();

    let mut first = screen.start(&["--play", "a.csv"], &[]);
    let mut second = screen.start(&["--example", "complex"], &[]);
    screen.xdotool("key e key a");
    second.quit();
    first.activate();
    screen.xdotool("key e key o");
    first.quit();
    for (name, value) in preferences.as_object().unwrap() {
        assert_eq!(saved()[name], *value);
    }
    assert_eq!(saved()["show_axes"], false);
    assert_eq!(saved()["projection"], "orthographic");
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_window_that_was_not_resized_leaves_the_size_that_another_stored() {
    let screen = Screen::new();
    let mut untouched = screen.start(&[], &[]);
    let mut resized = screen.start(&[], &[]);
    screen.xdotool("getactivewindow windowsize --sync 900 600");
    resized.wait_until_idle();
    resized.quit();
    untouched.activate();
    untouched.quit();
    assert_eq!(json_in(&screen, "trackball/settings.json")["window_size"], json!([900, 600]));
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn unsaved_keys_survive_a_crash_and_saved_ones_open_again() {
    let screen = Screen::new();
    let mut viewer = screen.start(&["--orientation", "identity"], &[]);
    screen.xdotool("key k key ctrl+3 key k");
    eventually("a copy of both keys", || key_counts_of_copies(&screen) == [2]);
    viewer.process.0.kill().unwrap();
    drop(viewer);

    let copy = screen.desk.path().join("trackball/unsaved").read_dir().unwrap().next().unwrap().unwrap().path();
    let viewer = screen.start(&[copy.to_str().unwrap()], &[]);
    screen.xdotool("key ctrl+4 key period key k");
    eventually("a copy of the edited keys", || key_counts_of_copies(&screen) == [2, 3]);
    viewer.type_path("ctrl+s", "kept");
    eventually("that copy's removal", || key_counts_of_copies(&screen) == [2]);
    assert_eq!(json_in(&screen, "kept.json")["keys"].as_array().unwrap().len(), 3);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn discard_deletes_the_keys_that_were_left_behind_and_not_a_running_windows() {
    let screen = Screen::new();
    let mut ended = screen.start(&SIZE, &[]);
    let running = screen.start(&SIZE, &[]);
    ended.activate();
    screen.xdotool("key k");
    ended.quit();
    running.activate();
    screen.xdotool("key k key k");
    eventually("both copies", || key_counts_of_copies(&screen) == [1, 2]);

    let asked = screen.start(&SIZE, &[]);
    for _ in 0..2 {
        asked.click(410, NOTICE_BUTTONS_Y);
        eventually("the discarding", || key_counts_of_copies(&screen).len() < 2);
    }
    asked.wait_until_idle();
    assert_eq!(key_counts_of_copies(&screen), [2]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_model_saved_over_its_file_is_turned_once_however_often_it_is_saved() {
    let screen = Screen::new();
    let viewer = screen.start(&["part.obj", "--size", "1280x720", "--orientation", "hpr: 0 0 90"], &[]);
    for _ in 0..2 {
        let modified = || screen.desk.path().join("part.obj").metadata().unwrap().modified().unwrap();
        let modified_before = modified();
        viewer.type_path("ctrl+e", "part.obj");
        viewer.wait_until_idle();
        screen.xdotool("key Tab");
        viewer.wait_until_idle();
        screen.xdotool("key Return");
        eventually("the new file", || modified() != modified_before);
        viewer.wait_for_angles([0.0; 3]);
        viewer.wait_until_idle();
        assert_near(&screen.desk.json(&["info", "part.obj", "--json"])["max"], &[0.0, 2.0, 6.0], 1e-6);
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn ctrl_s_saves_an_opened_scene_under_its_own_name() {
    let screen = Screen::new();
    screen.desk.write("mine.json", json!({"trackball_scene": 2, "orientation_wxyz": [1, 0, 0, 0]}).to_string());
    let viewer = screen.start(&["mine.json"], &[]);
    screen.xdotool("key k key ctrl+s");
    eventually("the key in the scene", || {
        json_in(&screen, "mine.json")["keys"].as_array().is_some_and(|keys| keys.len() == 1)
    });

    // Once the opening of another scene is undone, `Ctrl+S` must no longer save to that scene.
    let other = json!({"trackball_scene": 2, "orientation_wxyz": [0, 0, 1, 0]});
    screen.desk.write("other.json", other.to_string());
    viewer.type_path("ctrl+l", "other.json");
    viewer.wait_for_angles([180.0, 0.0, 0.0]);
    screen.xdotool("key ctrl+z");
    viewer.wait_for_angles([0.0; 3]);
    viewer.type_path("ctrl+s", "third.json");
    eventually("the third scene", || !json_in(&screen, "third.json").is_null());
    assert_eq!(json_in(&screen, "other.json"), other);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_saved_lesson_does_not_take_the_place_of_the_users_scene() {
    let screen = Screen::new();
    screen.desk.write("mine.json", json!({"trackball_scene": 2, "orientation_wxyz": [1, 0, 0, 0]}).to_string());
    let viewer = screen.start(&["mine.json", "--example", "spline"], &[]);
    screen.xdotool("key space");
    viewer.type_path("ctrl+s", "lesson.json");
    eventually("the saved lesson", || !json_in(&screen, "lesson.json").is_null());
    let lesson = json_in(&screen, "lesson.json");
    viewer.wait_until_idle();
    screen.xdotool("key Escape key Escape key k key ctrl+s");
    eventually("the key in the user's scene", || {
        json_in(&screen, "mine.json")["keys"].as_array().is_some_and(|keys| keys.len() == 1)
    });
    assert_eq!(json_in(&screen, "lesson.json"), lesson);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_scene_without_its_model_still_names_it_and_the_next_file_has_its_own_axes() {
    let screen = Screen::new();
    screen.desk.write("scene.json", include_str!("../data/scene-v1.json"));
    screen.desk.write("other.obj", PART_OBJ);
    let viewer = screen.start(&["other.obj"], &[]);
    viewer.type_path("ctrl+l", "scene.json");
    eventually("the aircraft", || viewer.title().trim() == "Trackball");
    viewer.type_path("ctrl+shift+s", "again.json");
    eventually("the scene", || !json_in(&screen, "again.json").is_null());
    assert_eq!(json_in(&screen, "again.json")["model"], "parts/bracket.stl");
    assert_eq!(json_in(&screen, "again.json")["model_up"], "+z");

    viewer.type_path("ctrl+l", "part.obj");
    viewer.wait_for_angles([0.0; 3]);
    viewer.type_path("ctrl+s", "part.json");
    eventually("the scene", || !json_in(&screen, "part.json").is_null());
    assert_eq!(json_in(&screen, "part.json")["model"], "part.obj");
    // A file that has its format's axes stores none, so the earlier scene's +z has not carried over.
    assert_eq!(json_in(&screen, "part.json").get("model_up"), None);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_mount_goes_with_its_stream_and_t_only_hides_that() {
    let screen = Screen::new();
    let mut viewer = screen.start(&["--play", "-", "--mount", "hpr: 10 0 0"], &[]);
    let mut stream = viewer.process.0.stdin.take().unwrap();
    screen.xdotool("key t");
    viewer.wait_until_idle();
    stream.write_all("hpr: 30 0 0\n".repeat(9).as_bytes()).unwrap();
    viewer.wait_for_angles([20.0, 0.0, 0.0]);

    screen.desk.write("a.csv", "t,head_deg,pitch_deg,roll_deg\n0,50,0,0\n");
    viewer.type_path("ctrl+l", "a.csv");
    viewer.wait_for_angles([50.0, 0.0, 0.0]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn keys_step_through_a_folder_in_natural_order_and_skip_a_file_that_fails() {
    let screen = Screen::new();
    std::fs::create_dir(screen.desk.path().join("parts")).unwrap();
    for name in ["part1.obj", "Part2.obj", "part10.obj", ".hidden.obj", "notes.md"] {
        screen.desk.write(&format!("parts/{name}"), PART_OBJ);
    }
    screen.desk.write("parts/part3.obj", "v 0 0 0\nf 1 2 3\n");
    let step = |viewer: &Viewer<'_>, key: &str, title: &str| {
        screen.xdotool(&format!("key {key}"));
        eventually(title, || viewer.title().starts_with(title));
    };

    let viewer = screen.start(&["parts"], &[]);
    step(&viewer, "r", "part1.obj (1/4)");
    step(&viewer, "bracketright", "Part2.obj (2/4)");
    step(&viewer, "ctrl+Next", "part10.obj (4/4)");
    assert!(viewer.stderr_lines.lock().unwrap().iter().any(|line| line.contains("part3.obj: line 2")));
    step(&viewer, "bracketleft", "Part2.obj (2/4)");
    drop(viewer);

    let viewer = screen.start(&["parts/part3.obj", "parts/part10.obj", "part.obj"], &[]);
    step(&viewer, "r", "part10.obj (2/3)");
    drop(viewer);

    let viewer = screen.start(&["parts/part10.obj"], &[]);
    step(&viewer, "r", "part10.obj – Trackball");
    step(&viewer, "bracketright", "part1.obj (1/4)");
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn dropped_files_open_and_several_models_or_a_folder_become_a_list() {
    let screen = Screen::new();
    std::fs::create_dir(screen.desk.path().join("parts")).unwrap();
    for name in ["parts/a.obj", "parts/b b.obj", "parts/c.obj"] {
        screen.desk.write(name, PART_OBJ);
    }
    screen.desk.write("turn.csv", "t,head_deg,pitch_deg,roll_deg\n0,0,0,0\n0.2,20,5,0\n");
    let viewer = screen.start(&[], &[]);
    for (names, title) in [
        (&["part.obj"][..], "part.obj – Trackball"),
        (&["parts"], "a.obj (1/3)"),
        (&["parts/b b.obj", "turn.csv", "part.obj"], "b b.obj (1/2)"),
    ] {
        viewer.drop_files(names);
        eventually(title, || viewer.title().starts_with(title));
    }
    viewer.wait_for_angles([20.0, 5.0, 0.0]);
}
