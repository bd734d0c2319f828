//! Ordinary commands must not destroy a file, leave a temporary one behind, or pass escape codes to the terminal.

use crate::{Desk, PART_OBJ};

const LOG: &str = "t,qw,qx,qy,qz,kept\n0,1,0,0,0,7\n1,1,0,0,0,7\n";

#[track_caller]
fn assert_kept(desk: &Desk, arguments: &[&str], name: &str) {
    let before = desk.read(name);
    let outcome = desk.run(&[arguments, &["-o", name]].concat());
    assert_ne!(outcome.status, 0, "{arguments:?}");
    assert!(outcome.err.contains("--force"), "{arguments:?}: {}", outcome.err);
    assert_eq!(desk.read(name), before);
}

#[test]
fn neither_log_is_replaced_without_force() {
    let desk = Desk::new();
    desk.write("a.csv", LOG);
    desk.write("b.csv", LOG);
    for name in ["a.csv", "./b.csv"] {
        assert_kept(&desk, &["log", "a.csv", "--against", "b.csv"], name);
    }
    desk.text(&["log", "a.csv", "--against", "b.csv", "-o", "b.csv", "--force"]);
    assert!(desk.read("b.csv").starts_with(b"time_s,"));
}

#[test]
fn no_picture_replaces_a_file_that_it_is_made_from() {
    let desk = Desk::new();
    for name in ["skin.png", "bumps.png", "turn-0002.png"] {
        image::RgbImage::new(2, 2).save(desk.path().join(name)).unwrap();
    }
    desk.write("a.mtl", "newmtl a\nmap_Kd skin.png\nmap_Bump -bm 2 bumps.png\nmap_Ks turn-0002.png\n");
    desk.write("a.obj", format!("mtllib a.mtl\nusemtl a\n{PART_OBJ}"));
    desk.write("scene.json", r#"{"trackball_scene": 1, "model": "a.obj", "orientation_wxyz": [1, 0, 0, 0]}"#);
    desk.write("a.csv", LOG);
    desk.write("b.csv", LOG);
    for name in ["skin.png", "bumps.png", "a.mtl", "a.obj", "scene.json", "a.csv", "b.csv"] {
        assert_kept(&desk, &["render", "scene.json", "--play", "a.csv", "--against", "b.csv"], name);
    }
    let frames = desk.run(&["render", "a.obj", "--play", "a.csv", "--frames", "3", "-o", "turn.png"]);
    assert!(frames.err.contains("turn-0002.png is the model's own file"), "{}", frames.err);
    assert!(!desk.path().join("turn-0001.png").exists());
}

#[test]
fn no_escape_code_of_a_file_or_a_name_reaches_the_terminal() {
    let desk = Desk::new();
    desk.write("e.csv", "t,qw\x1b[31m,qx,qy,qz\n0,1,0,0,0\n1,\x1b]0;x\x07\u{9b},0,0,0\n2,1,0,0,0\n");
    desk.write("e.json", r#"{"trackball_scene": 1, "settings": {"control": "\u001b[31m"}}"#);
    desk.write("e.obj", format!("mtllib \x1b[2J.mtl\n{PART_OBJ}"));
    let calls: [&[&str]; 9] = [
        &["log", "e.csv"],
        &["log", "e.csv", "--from", "wxyz"],
        &["log", "e.csv", "--from", "wxyz", "--json"],
        &["log", "e.csv", "--from", "wxyz", "-o", "-"],
        &["render", "e.json", "-o", "e.png"],
        &["info", "e.obj", "--json"],
        &["info", "\x1b[31m.stl"],
        &["info", "e.obj", "\x07\r\u{9b}.stl"],
        &["convert", "hpr: \x1b[31m"],
    ];
    for arguments in calls {
        let outcome = desk.run(arguments);
        let printed = outcome.out + &outcome.err;
        assert!(!printed.is_empty(), "{arguments:?}");
        assert!(printed.chars().all(|letter| letter == '\n' || !letter.is_control()), "{arguments:?}: {printed:?}");
    }
    // JSON escapes the code, and so a script still gets the column's true name.
    let summary = desk.json(&["log", "e.csv", "--from", "wxyz", "--json"]);
    assert!(summary["read_as"].as_str().unwrap().contains("qw\x1b[31m"), "{summary}");
}

#[test]
#[cfg(unix)]
fn an_interrupted_save_leaves_nothing_behind() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    const SIGTERM: i32 = 15;
    let desk = Desk::new();
    desk.write("a.csv", "t,qw,qx,qy,qz\n0,1,0,0,0\n90,0,1,0,0\n");
    let file_count = || desk.path().read_dir().unwrap().count();
    let count_before = file_count();
    // Writing ninety million rows takes far longer than noticing that it has begun.
    let arguments = ["log", "a.csv", "--resample", "1e6", "-o", "b.csv"];
    let mut child = desk.command(crate::PROGRAM).args(arguments).spawn().unwrap();
    crate::eventually("a partial file", || file_count() > count_before);
    // Use SIGTERM, since a test that runs in the background inherits an ignored SIGINT.
    Command::new("kill").arg(child.id().to_string()).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    assert_eq!(file_count(), count_before);
}

#[test]
#[ignore = "needs a graphics driver"]
fn keys_at_a_unix_time_play() {
    let keys = ["--key", "identity", "--key", "hpr: 90 0 0", "--times", "1700000000,1700000002"];
    let still = ["render", "-o", "a.png", "--size", "50x50", "--print", "--time", "1700000001"];
    crate::assert_near(&Desk::new().json(&[&still[..], &keys].concat())["hpr_deg"], &[45.0, 0.0, 0.0], 1e-9);
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_stray_vertex_gets_a_warning_and_the_rest_is_in_the_picture() {
    let desk = Desk::new();
    let grid: String = (0..900).map(|index| format!("v {} {} 0\n", index % 30, index / 30)).collect();
    desk.write("cloud.obj", grid + "v 1e7 1e7 1e7\n");
    let outcome = desk.run(&["render", "cloud.obj", "-o", "a.png", "--size", "200x200", "--transparent", "--no-axes"]);
    assert!(outcome.err.contains("warning: cloud.obj: 1 stray"), "{}", outcome.err);
    let picture = image::load_from_memory(&desk.read("a.png")).unwrap().into_rgba8();
    assert!(picture.pixels().filter(|pixel| pixel[3] > 0).count() > 2000);
}
