//! Tests on third-party files. They live beside the project in `../shared`, with expected results in each folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Desk, is_near, numbers};

/// Loads a JSON file of expected results, with its folder. If it is missing the test is skipped, or fails under
/// `CI=true`.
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

fn is_same_rotation(a: &Value, b: &Value, tolerance: f64) -> bool {
    [1.0, -1.0]
        .iter()
        .any(|sign| is_near(a, &numbers(b).iter().map(|each| each * sign).collect::<Vec<f64>>(), tolerance))
}

#[test]
fn models_have_their_counts_and_bounds() {
    for folder in ["models", "more-models"] {
        let Some((folder, answers)) = answers(&format!("{folder}/expected.json")) else { return };
        for (name, expected) in answers.as_object().unwrap() {
            let got = Desk::new().json(&["info", folder.join(name).to_str().unwrap(), "--json"]);
            let [min, max] = ["min", "max"].map(|corner| numbers(&expected[corner]));
            let tolerance = 1e-4 * min.iter().zip(&max).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            assert_eq!(got["triangles"], expected["triangles"].as_u64().unwrap_or(0), "{name}");
            assert_eq!(got["points"], expected["points"], "{name}");
            assert!(is_near(&got["min"], &min, tolerance), "{name}: {got}");
            assert!(is_near(&got["max"], &max, tolerance), "{name}: {got}");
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

/// Whether a log's summary has the expected row count, duration, and first and last rotations.
fn is_right_summary(got: &Value, expected: &Value) -> bool {
    let has_ends = ["first_wxyz", "last_wxyz"].iter().all(|end| is_same_rotation(&got[end], &expected[end], 1e-4));
    let has_duration =
        expected["duration_s"].as_f64().is_none_or(|seconds| is_near(&got["duration_s"], &[seconds], 1e-3));
    got["rows"] == expected["rows"] && has_ends && has_duration
}

#[test]
fn logs_have_their_rows_times_and_ends() {
    for folder in ["logs", "recordings", "reported-logs"] {
        let Some((folder, answers)) = answers(&format!("{folder}/expected.json")) else { return };
        for (name, expected) in answers.as_object().unwrap() {
            let path = folder.join(name.split('#').next().unwrap());
            let run = |answer: Vec<&str>| {
                Desk::new().run(&[vec!["log", path.to_str().unwrap(), "--json"], options(expected), answer].concat())
            };
            let mut outcomes = vec![run(Vec::new())];
            // If the file is ambiguous, one of the suggested interpretations must be right.
            if expected["may_ask"] == true {
                let question = outcomes[0].err.clone();
                let offers = question.lines().filter_map(|line| line.strip_prefix("  ")?.split("  ").next());
                outcomes.extend(offers.map(|offer| run(offer.split(' ').collect())));
            }
            let mut summaries = outcomes.iter().filter_map(|outcome| serde_json::from_str(&outcome.out).ok());
            assert!(
                summaries.any(|got| is_right_summary(&got, expected)),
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
