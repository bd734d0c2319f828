//! `log --against`: its statistics, its alignment, and the files that it writes.

use serde_json::Value;

use crate::{Desk, assert_near};

/// An SVG has to escape this name. Windows allows no angle brackets in one.
const FIRST_LOG: &str = if cfg!(windows) { "a & 1.csv" } else { "a <1>.csv" };
const FIRST_LOG_ESCAPED: &str = if cfg!(windows) { "a &amp; 1.csv" } else { "a &lt;1&gt;.csv" };

/// The second log is the first with its world frame rotated 90° about z, and its clock 2.5 s ahead.
fn desk() -> Desk {
    let desk = Desk::new();
    for (name, yaw_deg, offset_s) in [(FIRST_LOG, 0.0, 0.0), ("b.csv", 90.0, 2.5)] {
        let row = |step: u32| {
            let time_s = f64::from(step) / 20.0;
            let [roll, pitch, yaw] = [0.53, 0.91, 1.37].map(|rate: f64| 40.0 * (rate * time_s).sin());
            format!("{},{roll},{pitch},{}\n", time_s + offset_s, yaw + yaw_deg)
        };
        desk.write(name, "time_s,roll_deg,pitch_deg,yaw_deg\n".to_owned() + &(0..400).map(row).collect::<String>());
    }
    desk
}

fn with<'a>(options: &[&'a str]) -> Vec<&'a str> {
    [&["log", FIRST_LOG, "--against", "b.csv"], options].concat()
}

fn against(desk: &Desk, options: &[&str]) -> Value {
    desk.json(&with(&[options, &["--json"]].concat()))["against"].clone()
}

#[test]
fn what_is_offered_is_fitted_and_its_values_can_be_passed_back() {
    let desk = desk();
    assert!(desk.run(&with(&[])).err.contains("--align world,clock"));
    let fitted = against(&desk, &["--align", "heading,clock"]);
    assert_near(&fitted["world_wxyz"], &[0.5_f64.sqrt(), 0.0, 0.0, 0.5_f64.sqrt()], 1e-5);
    assert_near(&fitted["mount_wxyz"], &[1.0, 0.0, 0.0, 0.0], 0.0);
    assert_near(&fitted["offset_s"], &[2.5], 1e-5);

    let summary = desk.text(&with(&["--align", "world,mount,clock"]));
    let line = summary.lines().find_map(|line| line.strip_prefix("as options: ")).unwrap();
    let words_of = |(index, piece): (usize, &'_ str)| -> Vec<String> {
        if index % 2 == 1 { vec![piece.to_owned()] } else { piece.split_whitespace().map(str::to_owned).collect() }
    };
    let options: Vec<String> = line.split('"').enumerate().flat_map(words_of).collect();
    let again = against(&desk, &Vec::from_iter(options.iter().map(String::as_str)));
    assert_near(&again["max_deg"], &[0.0], 1e-3);
    assert_eq!(desk.run(&with(&["--align", "clock", "--offset", "1"])).status, 2);
}

#[test]
fn the_error_and_its_plot_are_saved_without_a_graphics_driver() {
    let desk = desk();
    desk.text(&with(&["--offset", "2.5", "--errors", "error.csv", "--plot", "error.svg"]));
    let read = |name: &str| std::fs::read_to_string(desk.path().join(name)).unwrap();
    let errors = read("error.csv");
    let angles_deg: Vec<f64> =
        errors.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).collect();
    assert_eq!(angles_deg.len(), 400);
    assert!(angles_deg.iter().all(|angle_deg| (angle_deg - 90.0).abs() < 1e-4), "{errors}");
    assert!(read("error.svg").contains(&format!(">{FIRST_LOG_ESCAPED} against b.csv")));
    assert!(read("error.svg").contains("RMS 90.000°"));

    desk.text(&with(&["--plot", "angles.png", "--plot-of", "angles"]));
    let picture = image::open(desk.path().join("angles.png")).unwrap().into_rgb8();
    let is_red = |pixel: &&image::Rgb<u8>| pixel[0] > 180 && pixel[1] < 80 && pixel[2] < 80;
    assert!(picture.pixels().filter(is_red).count() > 2000, "the roll is not drawn");
    assert_eq!(desk.run(&with(&["--errors", "b.csv"])).status, 1);
}
