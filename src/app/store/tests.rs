use std::path::{Path, PathBuf};

use proptest::prelude::*;
use serde_json::{Value, json};
use trackball_mesh::BuiltIn;
use trackball_rotation::{Angle, AngleUnit, Convention, Key, LengthUnit, Method, Rotation};
use trackball_testing::{hpr, mutated, mutations, seeded};

use super::animation::Animation;
use super::preferences::{self, Change, Preferences};
use super::{KeyWatch, Recovery, scene};
use crate::state::{
    Action, Arrangement, Axes, CameraBody, Control, Example, Identity, KeyAction, Keys, ModelFile, Scene, Setting,
    State, Theme, Translation,
};

const SCENE_VERSION_1: &str = include_str!("../../../tests/data/scene-v1.json");
const SCENE_VERSION_2: &str = include_str!("../../../tests/data/scene-v2.json");
const SCENE_VERSION_3: &str = include_str!("../../../tests/data/scene-v3.json");
const SETTINGS_VERSION_1: &str = include_str!("../../../tests/data/settings-v1.json");

fn load_text(folder: &Path, text: &str) -> anyhow::Result<scene::Loaded> {
    std::fs::write(folder.join("in.json"), text).unwrap();
    scene::load(&folder.join("in.json"))
}

fn json_in(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_version_1_scene_opens_whole_and_loses_nothing_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let as_windows_saves_it = format!("\u{feff}{}", SCENE_VERSION_1.replace('\n', "\r\n"));
    let scene = load_text(folder.path(), &as_windows_saves_it).unwrap().scene;
    assert_eq!(scene.model.path().unwrap(), folder.path().join("parts/bracket.stl"));
    assert_eq!(scene.model.frame(), Convention::Ros.body());
    assert_eq!(scene.document.attitude().wxyz(), [0.5; 4]);
    assert_eq!(scene.document.keys[1].time, 2.5);
    assert_eq!(scene.document.keys[1].rotation.wxyz(), [0.6, 0.0, -0.8, 0.0]);
    assert_eq!(scene.settings.convention, Some(Convention::Ros));
    assert_eq!(scene.settings.unit, AngleUnit::Radians);
    assert_eq!(scene.timeline.methods, [Method::Bezier, Method::SlerpLong]);
    assert_eq!(scene.timeline.arrangement, Arrangement::SideBySide);

    scene::save(&scene, &folder.path().join("out.json")).unwrap();
    assert_eq!(scene::load(&folder.path().join("out.json")).unwrap().scene, scene);
}

#[test]
fn a_version_1_scene_places_its_model_by_its_own_axes_in_every_engine_and_format() {
    let folder = tempfile::tempdir().unwrap();
    let engines = Convention::all().map(|convention| json!(convention.to_string()));
    for engine in engines.chain([Value::Null]) {
        for model in [json!("a.stl"), json!("a.glb"), json!("a.obj"), Value::Null] {
            // Each case has the model's axes, and the column-major matrix from those axes to OpenGL's.
            for ([up, forward], body_from_model) in [
                (["+y", "-z"], [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
                (["+z", "+x"], [0.0, 0.0, -1.0, -1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
            ] {
                let stored = json!({
                    "trackball_scene": 1, "model": model, "model_up": up, "model_forward": forward,
                    "orientation_wxyz": [1, 0, 0, 0], "viewpoint_wxyz": [0.8, 0.6, 0, 0], "settings": {"convention": engine},
                });
                let mut state = State::default();
                state.update(Action::Restore(Box::new(load_text(folder.path(), &stored.to_string()).unwrap().scene)));
                assert_eq!(state.world_from_model().to_cols_array(), body_from_model, "{stored}");
                assert_eq!(state.placement().world_up(), glam::DVec3::Y, "{stored}");
                assert_eq!(state.camera().orbit.wxyz(), [0.8, 0.6, 0.0, 0.0], "{stored}");
            }
        }
    }
}

#[test]
fn a_version_2_scene_opens_whole_and_loses_nothing_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let scene = load_text(folder.path(), SCENE_VERSION_2).unwrap().scene;
    let translation = Translation { vector: [0.25, -1.0, 3.0], unit: Some(LengthUnit::Centimetres) };
    assert_eq!(scene.document.parent_from_model.translation, Some(translation));
    assert_eq!(scene.document.axes, Axes::Unnamed { shown_as: None });
    assert_eq!(scene.document.camera_body, CameraBody::Optical);
    assert_eq!(scene.model.axes.identity, Identity::Upright);
    assert_eq!(scene.model.axes.length_unit, Some(LengthUnit::Inches));
    let path = folder.path().join("out.json");
    scene::save(&scene, &path).unwrap();
    assert_eq!(scene::load(&path).unwrap().scene, scene);
}

#[test]
fn a_version_3_scene_is_written_again_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let scene = load_text(folder.path(), SCENE_VERSION_3).unwrap().scene;
    let path = folder.path().join("out.json");
    scene::save(&scene, &path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), SCENE_VERSION_3);

    let camera = Scene { model: ModelFile::built_in(BuiltIn::Camera), ..scene };
    scene::save(&camera, &path).unwrap();
    assert_eq!(scene::load(&path).unwrap().scene, camera);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_mutation_of_a_stored_file_panics_and_a_scene_that_opens_can_be_saved(
        stored in prop::sample::select(vec![SCENE_VERSION_1, SCENE_VERSION_2, SCENE_VERSION_3, SETTINGS_VERSION_1]),
        mutations in mutations(),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        std::fs::write(&path, mutated(stored.as_bytes(), &mutations)).unwrap();
        if let Ok(loaded) = scene::load(&path) {
            let attitude = loaded.scene.document.attitude();
            prop_assert!((attitude.dot(attitude) - 1.0).abs() < 1e-9);
            scene::save(&loaded.scene, &path).unwrap();
            scene::load(&path).unwrap();
        }
        preferences::load(&path);
    }
}

#[test]
fn euler_angles_past_the_pole_are_saved_as_they_stand() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a 'scene'");
    let mut state = State::default();
    state.update(Action::Prefer(Setting::Control(Control::Euler)));
    state.update(Action::SetAngles([10.0, 135.0, 20.0].map(Angle::from_degrees)));
    scene::save(&state.scene(), &path).unwrap();
    assert!(scene::is_scene(&path));
    assert_eq!(scene::load(&path).unwrap().scene, state.scene());
}

#[test]
fn a_newer_or_damaged_scene_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (from, to, cause) in [
        ("scene\": 1", "scene\": 4", "from a newer Trackball"),
        ("2.5", "0", "key 2 is at 0"),
        ("\"ros\"", "\"rose\"", "line 21"),
    ] {
        let message = format!("{:#}", load_text(folder.path(), &SCENE_VERSION_1.replace(from, to)).unwrap_err());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn any_name_of_a_model_is_found_again_from_a_scene_and_from_the_recent_files() {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    let names: [&[u8]; 4] = [b"caf\xE9 100%.stl", b"back\\slash.stl", b"file:a%41.stl", "größe.stl".as_bytes()];
    for name in names {
        let model = folder.path().join(std::ffi::OsStr::from_bytes(name));
        std::fs::write(&model, "").unwrap();
        let file = ModelFile::new(model.clone(), trackball_mesh::Format::BinaryStl);
        let path = folder.path().join("scene.json");
        scene::save(&Scene { model: file.clone(), ..State::default().scene() }, &path).unwrap();
        assert_eq!(scene::load(&path).unwrap().scene.model, file);

        let path = folder.path().join("settings.json");
        preferences::save(&path, &Change::RecentFile(model.clone())).unwrap();
        assert_eq!(preferences::load(&path).preferences.recent_files[0], model);
    }
}

#[test]
#[cfg(unix)]
fn a_scene_from_windows_finds_its_model_or_keeps_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("parts/bracket.stl");
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    std::fs::write(&model, "").unwrap();
    let naming = |path: &str| load_text(folder.path(), &SCENE_VERSION_1.replace("parts/bracket.stl", path)).unwrap();

    let relative = naming(r"parts\\bracket.stl");
    assert_eq!(relative.scene.model.path().unwrap(), model);
    assert_eq!(relative.warning, None);
    let on_a_drive = naming(r"C:\\Users\\me\\parts\\bracket.stl");
    assert_eq!(on_a_drive.scene.model.path().unwrap(), model);
    assert!(on_a_drive.warning.unwrap().contains("is used instead"));

    let elsewhere = tempfile::tempdir().unwrap();
    let path = elsewhere.path().join("out.json");
    scene::save(&naming(r"D:\\gone.stl").scene, &path).unwrap();
    assert_eq!(json_in(&path)["model"], r"D:\gone.stl");
}

#[test]
fn preferences_come_back_and_a_damaged_file_is_set_aside() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/settings.json");
    preferences::save(&path, &Change::Setting(Setting::Theme(Theme::Light))).unwrap();
    preferences::save(&path, &Change::WindowSizePoints([900, 700])).unwrap();
    let loaded = preferences::load(&path);
    assert_eq!(loaded.preferences.settings.theme, Theme::Light);
    assert_eq!(loaded.preferences.window_size_points, Some([900, 700]));
    assert_eq!(loaded.warning, None);
    assert_eq!(json_in(&path)["trackball_settings"], 1);

    std::fs::write(&path, "{\"settings\": [").unwrap();
    let loaded = preferences::load(&path);
    assert_eq!(loaded.preferences, Preferences::default());
    assert!(loaded.warning.unwrap().contains("settings.damaged.json"));
    assert_eq!(std::fs::read(path.with_extension("damaged.json")).unwrap(), b"{\"settings\": [");
}

#[test]
fn windows_that_change_preferences_at_once_keep_each_others() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    let settings =
        [Setting::Theme(Theme::Light), Setting::Digits(7), Setting::Unit(AngleUnit::Radians), Setting::Spin(true)];
    std::thread::scope(|scope| {
        for setting in settings {
            let path = &path;
            scope.spawn(move || preferences::save(path, &Change::Setting(setting)).unwrap());
        }
    });
    assert_eq!(preferences::load(&path).preferences.settings, Preferences::default().settings.with(settings));
}

#[test]
fn a_newer_settings_file_is_used_as_far_as_it_can_be_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    let newer =
        json!({"trackball_settings": 2, "settings": {"convention": {"up": "z"}, "digits": 6}, "recent_files": 1});
    std::fs::write(&path, newer.to_string()).unwrap();
    let loaded = preferences::load(&path);
    assert_eq!(loaded.preferences.settings.digits, 6);
    assert!(loaded.warning.unwrap().contains("newer"));
    preferences::save(&path, &Change::Setting(Setting::Digits(3))).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), newer.to_string());
}

#[test]
fn values_that_this_release_does_not_know_stay_in_the_settings_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    let stored =
        json!({"trackball_settings": 1, "settings": {"convention": "maya", "digits": 6, "hue": 3}, "tips": false});
    std::fs::write(&path, stored.to_string()).unwrap();
    assert!(preferences::load(&path).warning.unwrap().contains("\"convention\""));
    preferences::save(&path, &Change::Setting(Setting::Digits(3))).unwrap();
    let saved = json_in(&path);
    assert_eq!(saved["settings"]["digits"], 3);
    assert_eq!(saved["settings"]["convention"], "maya");
    assert_eq!(saved["settings"]["hue"], 3);
    assert_eq!(saved["tips"], false);
}

/// One simulated run of the viewer, with only the parts that autosave keyframes.
struct Run {
    state: State,
    watch: KeyWatch,
    recovery: Recovery,
}

impl Run {
    fn new(home: &Path) -> Self {
        let state = State::default();
        Self { recovery: Recovery::new(home.join("unsaved")), watch: KeyWatch::new(&state), state }
    }

    fn act(&mut self, action: Action) {
        self.state.update(action);
        if let Some(change) = self.watch.change(&self.state) {
            self.recovery.note_change(change).unwrap();
        }
    }

    fn save(&mut self) {
        self.recovery.note_saved(&self.state.document().keys);
    }
}

/// Returns the number of keyframes in each autosaved copy, oldest first.
fn copies(home: &Path) -> Vec<usize> {
    let mut paths: Vec<PathBuf> = home.join("unsaved").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| scene::load(path).unwrap().scene.document.keys.len()).collect()
}

#[test]
fn unsaved_keys_keep_their_copy_until_they_themselves_are_saved() {
    let home = tempfile::tempdir().unwrap();
    let mut run = Run::new(home.path());
    run.act(Action::Key(KeyAction::Add));
    run.save();
    assert_eq!(copies(home.path()), [0; 0]);

    run.act(Action::Key(KeyAction::Add));
    run.act(Action::OpenLesson(Example::Spline));
    run.save();
    assert_eq!(copies(home.path()), [2]);
    run.act(Action::Key(KeyAction::Delete(0)));
    assert_eq!(copies(home.path()), [2, 4]);

    // Undo can still restore the replaced keyframes, so their copy must not be offered to another window.
    assert_eq!(Run::new(home.path()).recovery.offer(), None);
}

#[test]
fn keys_are_still_copied_after_their_folder_has_been_removed() {
    let home = tempfile::tempdir().unwrap();
    let mut run = Run::new(home.path());
    run.act(Action::Key(KeyAction::Add));
    std::fs::remove_dir_all(home.path().join("unsaved")).unwrap();
    run.act(Action::Key(KeyAction::Add));
    assert_eq!(copies(home.path()), [2]);
}

#[test]
fn a_running_windows_keys_are_neither_offered_nor_discarded() {
    let home = tempfile::tempdir().unwrap();
    let mut ended = Run::new(home.path());
    ended.act(Action::Key(KeyAction::Add));
    drop(ended);
    let mut running = Run::new(home.path());
    running.act(Action::Key(KeyAction::Add));
    running.act(Action::Key(KeyAction::Add));

    let mut asked = Run::new(home.path());
    assert!(asked.recovery.offer().is_some());
    assert_eq!(Run::new(home.path()).recovery.offer(), None);
    asked.recovery.discard_offered();
    assert_eq!(copies(home.path()), [2]);
    assert_eq!(asked.recovery.offer(), None);

    drop(running);
    assert!(asked.recovery.offer().is_some());
}

fn animation(times_s: [f64; 2]) -> anyhow::Result<Animation> {
    let mut scene = State::default().scene();
    let [start_s, end_s] = times_s;
    let keys = vec![
        Key { time: start_s, rotation: Rotation::IDENTITY },
        Key { time: end_s, rotation: hpr([180.0, 0.0, 0.0]) },
    ];
    scene.document.keys = Keys::new(keys).unwrap();
    Animation::of(&scene)
}

#[test]
fn keys_at_a_unix_time_are_exported_with_exact_times_and_a_span_of_years_is_refused() {
    let mut csv = Vec::new();
    animation([1_700_000_000.0, 1_700_000_001.0]).unwrap().write_csv(&mut csv).unwrap();
    let lines: Vec<&str> = str::from_utf8(&csv).unwrap().lines().collect();
    assert_eq!(lines.len(), 32);
    assert!(lines[4].starts_with("1700000000.1,"), "{}", lines[4]);
    assert_eq!(lines[31], "1700000001,0,0,1,0");

    for (times_s, cause) in [([0.0, 1.7e9], "limit of 1,000,000 rows"), ([1.7e12, 1.7e12 + 1.0], "holds times up to")] {
        let message = animation(times_s).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
