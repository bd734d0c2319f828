//! Runs the commands in the README and the manual.

use std::path::Path;

use crate::{Desk, Outcome, PROGRAM, finish};

/// The text of each fenced block in this language.
fn blocks(language: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages =
        root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let texts: Vec<String> = pages
        .filter(|path| path.extension().unwrap() == "md")
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    let fenced = texts.iter().flat_map(|text| text.split("```").skip(1).step_by(2));
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(str::to_owned).collect()
}

/// The desk has the files that the examples name.
fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["part.stl", "drone.stl", "scan.ply"] {
        desk.text(&["export", "part.obj", "-o", name]);
    }
    let rows = "0,1,0,0,0\n0.5,0.9950,0,0,0.0998\n1,-0.9801,0,0,-0.1987\n1.5,-0.9553,0,0,-0.2955\n";
    for name in ["flight.csv", "truth.csv"] {
        desk.write(name, format!("t,qw,qx,qy,qz\n{rows}"));
    }
    desk
}

/// Runs a shell command, with both its streams going to standard output.
fn shell(desk: &Desk, line: &str) -> Outcome {
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    finish(desk.command("sh").args(["-c", &format!("exec 2>&1; {line}")]).env("PATH", path), "")
}

#[test]
fn transcripts_show_what_the_program_prints() {
    let desk = desk();
    let transcripts = blocks("console");
    assert!(!transcripts.is_empty());
    for example in transcripts.iter().flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ ")) {
        let (line, shown) = example.trim_end().split_once('\n').unwrap_or((example.trim_end(), ""));
        let printed = shell(&desk, line).out;
        // An ellipsis stands for the rest. Far digits may differ between maths libraries, so examples avoid them.
        let is_shown = shown.strip_suffix('…').map_or(printed.trim_end() == shown, |start| printed.starts_with(start));
        assert!(is_shown, "$ {line}\n{printed}");
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn the_other_commands_work() {
    let desk = desk();
    let blocks = blocks("sh");
    let lines: Vec<&str> = blocks
        .iter()
        .flat_map(|block| block.lines())
        .filter(|line| line.starts_with("trackball ") && !line.contains("--play -"))
        .collect();
    assert!(!lines.is_empty());
    for line in lines {
        // The viewer's options are tried through render, which shares them.
        let is_command = ["render", "export", "log", "install-desktop"]
            .iter()
            .any(|command| line.starts_with(&format!("trackball {command}")));
        let line =
            if is_command { line.to_owned() } else { line.replacen("trackball", "trackball render -o view.png", 1) };
        let outcome = shell(&desk, &line);
        assert_eq!(outcome.status, 0, "$ {line}\n{}", outcome.out);
    }
}
