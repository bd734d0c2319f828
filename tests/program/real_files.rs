//! Other people's files, which are kept beside the project in `../shared`, each folder with its right answers.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Desk, is_near, numbers};

/// A JSON file there and its folder. Without it the test is skipped, but not under `CI=true`.
fn answers(name: &str) -> Option<(PathBuf, Value)> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    let Ok(bytes) = std::fs::read(&path) else {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared/{name} is missing");
        // Written directly, since the harness hides what a passing test prints.
        std::io::stderr().write_all(format!("skipped: ../shared/{name} is missing\n").as_bytes()).unwrap();
        return None;
    };
    Some((path.parent()?.to_owned(), serde_json::from_slice(&bytes).unwrap()))
}

fn options(case: &Value) -> Vec<&str> {
    case["options"].as_array().into_iter().flatten().map(|option| option.as_str().unwrap()).collect()
}

fn is_same_rotation(a: &Value, b: &Value, within: f64) -> bool {
    [1.0, -1.0].iter().any(|sign| is_near(a, &numbers(b).iter().map(|each| each * sign).collect::<Vec<f64>>(), within))
}

#[test]
fn models_have_their_counts_and_bounds() {
    for folder in ["models", "more-models"] {
        let Some((folder, answers)) = answers(&format!("{folder}/expected.json")) else { return };
        for (name, wanted) in answers.as_object().unwrap() {
            let got = Desk::new().json(&["info", folder.join(name).to_str().unwrap(), "--json"]);
            let [min, max] = ["min", "max"].map(|corner| numbers(&wanted[corner]));
            let slack = 1e-4 * min.iter().zip(&max).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            assert_eq!(got["triangles"], wanted["triangles"].as_u64().unwrap_or(0), "{name}");
            assert_eq!(got["points"], wanted["points"], "{name}");
            assert!(is_near(&got["min"], &min, slack), "{name}: {got}");
            assert!(is_near(&got["max"], &max, slack), "{name}: {got}");
        }
    }
}

#[test]
fn tilted_parts_come_back_square_and_on_the_ground() {
    let Some((folder, answers)) = answers("models/expected.json") else { return };
    let desk = Desk::new();
    for name in ["stl/featuretype.STL", "stl/plate_holes.STL"] {
        let height = numbers(&answers[name]["max"])[2] - numbers(&answers[name]["min"])[2];
        for tilt in ["hpr: 31 47 -112", "hpr: -170 5 80", "hpr: 0.4 -0.3 0.2"] {
            let part = folder.join(name);
            let there = desk.json(&["export", part.to_str().unwrap(), "--orientation", tilt, "-o", "a.stl", "--json"]);
            let back = desk.json(&["export", "a.stl", "--level", "-o", "b.stl", "--json"]);
            let [there, back] = [there, back].map(|applied| glam::DMat3::from_cols_slice(&numbers(&applied["matrix"])));
            let whole = (there * back).to_cols_array();
            assert!(whole.iter().all(|entry| (entry - entry.round()).abs() < 1e-5), "{name}, {tilt}: {whole:?}");
            let info = desk.json(&["info", "b.stl", "--json"]);
            assert!(
                is_near(&serde_json::json!([info["min"][2], info["max"][2]]), &[0.0, height], 1e-3),
                "{name}: {info}"
            );
        }
    }
}

/// Whether a log's summary has the rows, the duration and the ends that are `wanted`.
fn is_right_summary(got: &Value, wanted: &Value) -> bool {
    let has_ends = ["first_wxyz", "last_wxyz"].iter().all(|end| is_same_rotation(&got[end], &wanted[end], 1e-4));
    let has_duration =
        wanted["duration_s"].as_f64().is_none_or(|seconds| is_near(&got["duration_s"], &[seconds], 1e-3));
    got["rows"] == wanted["rows"] && has_ends && has_duration
}

#[test]
fn logs_have_their_rows_times_and_ends() {
    for folder in ["logs", "recordings", "reported-logs"] {
        let Some((folder, answers)) = answers(&format!("{folder}/expected.json")) else { return };
        for (name, wanted) in answers.as_object().unwrap() {
            let path = folder.join(name.split('#').next().unwrap());
            let run = |answer: Vec<&str>| {
                Desk::new().run(&[vec!["log", path.to_str().unwrap(), "--json"], options(wanted), answer].concat())
            };
            let mut outcomes = vec![run(Vec::new())];
            // Where the file leaves its reading open, one of the readings that are offered must be right.
            if wanted["may_ask"] == true {
                let question = outcomes[0].err.clone();
                let offers = question.lines().filter_map(|line| line.strip_prefix("  ")?.split("  ").next());
                outcomes.extend(offers.map(|offer| run(offer.split(' ').collect())));
            }
            let mut summaries = outcomes.iter().filter_map(|outcome| serde_json::from_str(&outcome.out).ok());
            assert!(
                summaries.any(|got| is_right_summary(&got, wanted)),
                "{name}: {}{}",
                outcomes[0].out,
                outcomes[0].err
            );
        }
    }
}

#[test]
fn other_tools_texts_are_read_or_refused() {
    let Some((_, cases)) = answers("vectors/pastes.json") else { return };
    for case in cases.as_array().unwrap() {
        let outcome =
            Desk::new().run(&[vec!["convert", case["text"].as_str().unwrap(), "--json"], options(case)].concat());
        let is_right = match serde_json::from_str::<Value>(&outcome.out) {
            Ok(got) => !case["wxyz"].is_null() && is_same_rotation(&got["wxyz"], &case["wxyz"], 2e-3),
            Err(_) => case["wxyz"].is_null() && outcome.status == 1,
        };
        assert!(is_right, "{}: {}{}", case["source"], outcome.out, outcome.err);
    }
}
