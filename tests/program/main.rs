//! End-to-end tests of the real executable.

#![cfg(feature = "viewer")]
#![allow(clippy::unwrap_used)]

#[cfg(target_os = "linux")]
mod cards;
mod commands;
mod comparing;
mod defaults;
mod explain;
mod exporting;
mod manual;
mod pictures;
mod readers;
mod real_files;
#[cfg(target_os = "linux")]
mod screen;
mod shading;
mod stored;
mod transforms;
mod traps;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod window_files;
mod xdnd;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_trackball");

/// An asymmetric tetrahedron, with bounds from (0, 0, 0) to (2, 4, 6).
const PART_OBJ: &str = "v 0 0 0\nv 2 0 0\nv 0 4 0\nv 0 0 6\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

/// A temporary working folder that contains `part.obj`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("part.obj", PART_OBJ);
        desk
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    /// A command that has no display, and keeps its settings in this folder.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.envs(
            ["XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"].map(|name| (name, self.path())),
        );
        command
    }

    fn feed(&self, arguments: &[&str], input: &str) -> Outcome {
        finish(self.command(PROGRAM).args(arguments), input)
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.feed(arguments, "")
    }

    /// Runs the program, asserts that it succeeds, and returns its standard output.
    #[track_caller]
    fn text(&self, arguments: &[&str]) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, 0, "{arguments:?}: {}", outcome.err);
        outcome.out
    }

    #[track_caller]
    fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.text(arguments)).unwrap()
    }
}

fn finish(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let input = input.to_owned();
    std::thread::spawn(move || pipe.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { status: output.status.code().unwrap(), out, err }
}

/// Polls until a condition holds. The timeout is only reached by a failing test.
#[cfg(unix)]
#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    use std::time::{Duration, Instant};

    let deadline = Instant::now() + Duration::from_secs(90);
    while !holds() {
        assert!(Instant::now() < deadline, "timed out waiting for: {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

/// All the numbers in a value, however they are nested.
fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(|| vec![value.as_f64().unwrap()], |items| items.iter().flat_map(numbers).collect())
}

fn is_near(value: &Value, expected: &[f64], tolerance: f64) -> bool {
    let got = numbers(value);
    got.len() == expected.len() && got.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance)
}

#[track_caller]
fn assert_near(value: &Value, expected: &[f64], tolerance: f64) {
    assert!(is_near(value, expected, tolerance), "{value} is not {expected:?}");
}
