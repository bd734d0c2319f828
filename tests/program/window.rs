//! The real window, under Xvfb, driven by xdotool.

use std::io::Write;
use std::process::Stdio;

use crate::pictures::{assert_marks_follow, marked_obj};
use crate::screen::{Running, Screen};
use crate::{PART_OBJ, eventually, numbers};

const BARE: [&str; 5] = ["--no-panel", "--size", "800x800", "--orientation", "identity"];

/// The screen without the menu bar, so that the view begins at its corner.
fn under_the_menus(screen: &Screen) -> image::RgbaImage {
    const BAR_HEIGHT: u32 = 28;
    let picture = screen.picture();
    image::imageops::crop_imm(&picture, 0, BAR_HEIGHT, picture.width(), picture.height()).to_image()
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_drag_turns_the_model_at_any_scale_factor_and_on_gl() {
    let screen = Screen::new();
    for environment in [
        ("WINIT_X11_SCALE_FACTOR", "1"),
        ("WINIT_X11_SCALE_FACTOR", "1.25"),
        ("WINIT_X11_SCALE_FACTOR", "2"),
        ("WGPU_BACKEND", "gl"),
    ] {
        let viewer = screen.start(&BARE, &[environment]);
        viewer.drag(&[(400, 400), (401, 400), (600, 400)]);
        viewer.wait_for_angles([30.0, 0.0, 0.0]);
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn every_pointer_event_counts_and_a_drag_may_end_outside_the_window() {
    let screen = Screen::new();
    let viewer = screen.start(&BARE, &[]);
    // The drag encloses an octant of the ball, faster than frames are drawn. The twist equals the enclosed area.
    screen.without_manager(|| viewer.drag(&[(400, 400), (1200, 400), (400, 0), (400, 400)]));
    viewer.wait_for_angles([0.0, 0.0, 90.0]);
    viewer.drag(&[(799, 400), (1300, 400)]);
    screen.xdotool("mousemove 100 100 mousemove 300 500 key ctrl+z key ctrl+z key Right");
    viewer.wait_for_angles([5.0, 0.0, 0.0]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn keys_switch_control_undo_and_reset() {
    let screen = Screen::new();
    let viewer = screen.start(&BARE, &[]);
    screen.xdotool("key e");
    viewer.drag(&[(400, 100), (500, 700)]);
    viewer.wait_for_angles([22.5, 135.0, 0.0]);
    screen.xdotool("key r");
    viewer.wait_for_angles([0.0; 3]);
    screen.xdotool("key ctrl+z");
    viewer.wait_for_angles([22.5, 135.0, 0.0]);
    screen.xdotool("key e key 5 key v key ctrl+3");
    viewer.wait_for_angles([90.0, 0.0, 0.0]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_window_shows_what_the_matrix_says_also_after_being_minimised_and_resized() {
    let screen = Screen::new();
    screen.desk.write("marks.obj", marked_obj());
    let viewer = screen.start(&["marks.obj", "--size", "1224x928", "--no-axes"], &[]);
    viewer.drag(&[(450, 450), (600, 380), (500, 600)]);
    let check = |view_size| {
        viewer.wait_until_idle();
        assert_marks_follow(&under_the_menus(&screen), &numbers(&viewer.state().unwrap()["matrix"]), view_size);
    };
    check([900, 900]);
    screen.xdotool(&format!("windowminimize --sync {0} windowactivate --sync {0}", viewer.window));
    check([900, 900]);
    screen.xdotool(&format!("windowsize --sync {0} 700 500 windowsize --sync {0} 1324 788", viewer.window));
    check([1000, 760]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_panel_in_motion_looks_as_it_does_at_rest() {
    let screen = Screen::new();
    let viewer = screen.start(&["--size", "1280x720"], &[]);
    let panel = || {
        viewer.wait_until_idle();
        image::imageops::crop_imm(&screen.picture(), 960, 0, 320, 720).to_image()
    };
    viewer.drag(&[(400, 300), (420, 300)]);
    screen.xdotool("mousedown 1 mousemove 430 310 sleep 0.2 mousemove 460 350 sleep 0.2 mousemove 500 360");
    let held = panel();
    screen.xdotool("mouseup 1");
    assert!(held == panel());
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_bad_file_leaves_the_scene_and_a_changed_one_is_reloaded() {
    let screen = Screen::new();
    screen.desk.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    let viewer = screen.start(&["--size", "1224x928", "--no-axes"], &[]);
    viewer.type_path("ctrl+l", "part.obj");
    eventually("the file's name in the title", || viewer.title().starts_with("part.obj"));
    viewer.wait_for_angles([0.0; 3]);
    screen.xdotool("key Right key Right key Down");
    viewer.wait_for_angles([10.0, 5.0, 0.0]);
    viewer.type_path("ctrl+o", "bad.obj");
    eventually("a complaint", || {
        viewer.stderr_lines.lock().unwrap().iter().any(|line| line.contains("bad.obj: line 2"))
    });
    assert!(viewer.title().starts_with("part.obj"));

    screen.desk.write("part.obj", &PART_OBJ[..12]);
    viewer.wait_until_idle();
    screen.desk.write("part.obj", marked_obj());
    viewer.wait_until_idle();
    viewer.wait_for_angles([10.0, 5.0, 0.0]);
    assert_marks_follow(&under_the_menus(&screen), &numbers(&viewer.state().unwrap()["matrix"]), [900, 900]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_clipboard_is_pasted_and_the_model_exported_but_never_over_a_file_unasked() {
    let screen = Screen::new();
    let viewer = screen.start(&["part.obj"], &[]);
    let mut owner = Running(
        screen
            .command("xclip")
            .args(["-quiet", "-selection", "clipboard"])
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    owner.0.stdin.take().unwrap().write_all("90° about z".as_bytes()).unwrap();
    viewer.wait_until_idle();
    screen.xdotool("key ctrl+v");
    viewer.wait_for_angles([0.0, 0.0, 90.0]);

    viewer.type_path("ctrl+e", "turned.ply");
    eventually("the file", || screen.desk.path().join("turned.ply").exists());
    crate::assert_near(&screen.desk.json(&["info", "turned.ply", "--json"])["max"], &[0.0, 2.0, 6.0], 1e-6);
    viewer.type_path("ctrl+p", "view");
    eventually("the screenshot", || screen.desk.path().join("view.png").exists());
    viewer.type_path("ctrl+e", "part.obj");
    screen.xdotool("key Return");
    viewer.wait_until_idle();
    assert_eq!(screen.desk.read("part.obj"), PART_OBJ.as_bytes());
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn damaged_or_saved_settings_neither_stop_the_start_nor_change_what_flags_mean() {
    let screen = Screen::new();
    std::fs::create_dir(screen.desk.path().join("trackball")).unwrap();
    for settings in [
        "{\"settings\": 7",
        r#"{"settings": {"convention": "unreal", "unit": "radians", "mapping": "arcball", "digits": 99}}"#,
    ] {
        screen.desk.write("trackball/settings.json", settings);
        let viewer = screen.start(&["--no-panel", "--size", "800x800", "--orientation", "euler: 10 0 0"], &[]);
        viewer.drag(&[(400, 400), (600, 400)]);
        viewer.wait_for_angles([40.0, 0.0, 0.0]);
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_log_plays_and_a_live_stream_shows_its_newest_sample_and_outlasts_its_end() {
    let screen = Screen::new();
    screen.desk.write("turn.csv", "t,head_deg,pitch_deg,roll_deg\n0,0,0,0\n0.2,10,0,0\n0.4,20,5,0\n");
    screen.start(&["part.obj", "--play", "turn.csv"], &[]).wait_for_angles([20.0, 5.0, 0.0]);

    let mut viewer = screen.start(&["--play", "-"], &[]);
    let burst: String = (0..20_000).map(|i| format!("hpr: {} 0 0\n", i % 90)).collect();
    write!(viewer.process.0.stdin.take().unwrap(), "ready\n0 0\n{burst}hpr: 1 2 3\nhpr: 4").unwrap();
    viewer.wait_for_angles([1.0, 2.0, 3.0]);
    viewer.wait_until_idle();
    screen.xdotool("key 0");
    viewer.wait_for_angles([0.0; 3]);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn no_window_is_too_small() {
    let screen = Screen::new();
    screen.desk.write("log.csv", "t,qw,qx,qy,qz\n0,1,0,0,0\n1,0,1,0,0\n");
    let scenes: [&[&str]; 5] = [
        &["--no-panel"],
        &["--example", "gimbal-lock"],
        &["--example", "spline"],
        &["--example", "twist"],
        &["--play", "log.csv", "--convention", "opengl"],
    ];
    for arguments in scenes {
        // The size on the command line lowers the window's minimum, which some window managers ignore anyway.
        let viewer = screen.start(&[arguments, &["--size", "2x2"]].concat(), &[]);
        for size in ["30 700", "700 30", "340 150", "800 600"] {
            screen.xdotool(&format!("windowsize --sync {} {size} sleep 0.2", viewer.window));
        }
        screen.xdotool("key ctrl+3");
        viewer.wait_for_angles([90.0, 0.0, 0.0]);
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn f11_fills_the_screen_and_neither_that_nor_a_lesson_costs_the_size_of_the_text() {
    let screen = Screen::new();
    let mut viewer = screen.start(&["--example", "build-up"], &[]);
    screen.xdotool("key space key ctrl+plus key F11");
    eventually("a window as large as the screen", || {
        screen.xdotool("getactivewindow getwindowgeometry").contains("1400x1000")
    });
    viewer.quit();
    let stored: serde_json::Value = serde_json::from_slice(&screen.desk.read("trackball/settings.json")).unwrap();
    assert_eq!(stored["settings"]["text_percent"], 125);
    assert_eq!(stored["window_size"], serde_json::Value::Null);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_mistyped_path_stays_to_be_corrected_and_tab_completes_it() {
    let screen = Screen::new();
    let viewer = screen.start(&[], &[]);
    viewer.type_path("ctrl+l", "pars");
    viewer.wait_until_idle();
    screen.xdotool("key BackSpace key Tab");
    viewer.wait_until_idle();
    screen.xdotool("key Return");
    eventually("the file's name in the title", || viewer.title().starts_with("part.obj"));
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_window_cannot_be_made_too_small_for_its_controls() {
    let screen = Screen::new();
    let viewer = screen.start(&[], &[]);
    screen.xdotool(&format!("windowsize --sync {} 100 100", viewer.window));
    eventually("the minimum size", || screen.xdotool("getactivewindow getwindowgeometry").contains("640x480"));
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn keys_constrain_snap_and_type_a_drag_and_the_gizmos_ring_can_be_dragged() {
    let screen = Screen::new();
    let viewer = screen.start(&["--size", "1124x828", "--orientation", "identity"], &[]);
    // The viewport is 800 pixels square, under a menu bar of 28.
    let hold = |keys: &str| screen.xdotool(&format!("mousemove 400 428 mousedown 1 sleep 0.2 {keys}"));
    hold("keydown ctrl keydown x sleep 1 mousemove 430 648 sleep 0.3 mouseup 1 keyup x keyup ctrl");
    viewer.wait_for_angles([0.0, 30.0, 0.0]);
    hold("key y key y type 12.5");
    screen.xdotool("mouseup 1");
    viewer.wait_for_angles([12.5, 30.0, 0.0]);
    screen.xdotool("key r key q");
    viewer.wait_until_idle();
    screen.xdotool("keydown ctrl");
    viewer.drag(&[(400, 68), (40, 428), (400, 788), (760, 428)]);
    screen.xdotool("keyup ctrl");
    viewer.wait_for_angles([0.0, 0.0, -90.0]);
}
