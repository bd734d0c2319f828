//! Runs the commands in the README and the manual, and checks their links.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::{Desk, Outcome, PROGRAM};

/// The README and every page under `docs`.
fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().unwrap() == "md").chain([root.join("README.md")]).collect()
}

/// The text of each fenced block in this language.
fn blocks(language: &str) -> Vec<String> {
    let texts: Vec<String> = pages().iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let fenced = texts.iter().flat_map(|text| text.split("```").skip(1).step_by(2));
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(str::to_owned).collect()
}

/// A working folder with the files that the examples name.
fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["part.stl", "drone.stl", "scan.ply"] {
        desk.text(&["export", "part.obj", "--up", "y", "-o", name]);
    }
    let rows = "0,1,0,0,0\n0.5,0.9950,0,0,0.0998\n1,-0.9801,0,0,-0.1987\n1.5,-0.9553,0,0,-0.2955\n";
    for name in ["flight.csv", "truth.csv"] {
        desk.write(name, format!("t,qw,qx,qy,qz\n{rows}"));
    }
    desk
}

/// Runs a line as a shell would, with both streams going to standard output. Windows has no POSIX shell, so this
/// implements what the manual uses: quotes, comments, `printf` before a pipe, and `grep` after one.
fn shell(desk: &Desk, line: &str) -> Outcome {
    let words = shlex::split(line).unwrap();
    let mut outcome = Outcome { status: 0, out: String::new(), err: String::new() };
    for stage in words.split(|word| word == "|") {
        match stage.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["printf", text] => outcome.out = text.replace("\\n", "\n"),
            ["grep", text] => {
                outcome.out = outcome.out.split_inclusive('\n').filter(|line| line.contains(text)).collect();
            }
            ["trackball", ref arguments @ ..] => outcome = run_with_one_stream(desk, arguments, &outcome.out),
            _ => panic!("the manual's tests cannot run {stage:?}"),
        }
    }
    outcome
}

fn run_with_one_stream(desk: &Desk, arguments: &[&str], input: &str) -> Outcome {
    desk.write("input", input);
    let printed = File::create(desk.path().join("printed")).unwrap();
    let mut command = desk.command(PROGRAM);
    command.args(arguments).stdin(File::open(desk.path().join("input")).unwrap());
    let status = command.stdout(printed.try_clone().unwrap()).stderr(printed).status().unwrap().code().unwrap();
    Outcome { status, out: String::from_utf8(desk.read("printed")).unwrap(), err: String::new() }
}

#[test]
fn transcripts_show_what_the_program_prints() {
    let desk = desk();
    let transcripts = blocks("console");
    assert!(!transcripts.is_empty());
    for example in transcripts.iter().flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ ")) {
        let (line, shown) = example.trim_end().split_once('\n').unwrap_or((example.trim_end(), ""));
        let printed = shell(&desk, line).out;
        // An ellipsis matches the rest. The last digits may differ between maths libraries, so examples avoid them.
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
        .filter(|line| line.starts_with("trackball ") && !line.contains("--play -") && !line.contains(" parts/"))
        .filter(|line| cfg!(target_os = "linux") || !line.contains("install-desktop"))
        .collect();
    assert!(!lines.is_empty());
    for line in lines {
        // The viewer's options are tested through `render`, which shares all but a stream and a list of models.
        let is_command = ["render", "export", "log", "doctor", "install-desktop"]
            .iter()
            .any(|command| line.starts_with(&format!("trackball {command}")));
        let line =
            if is_command { line.to_owned() } else { line.replacen("trackball", "trackball render -o view.png", 1) };
        let outcome = shell(&desk, &line);
        assert_eq!(outcome.status, 0, "$ {line}\n{}", outcome.out);
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let text = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    text.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect()
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: no file for {link}", page.display());
            if !fragment.is_empty() {
                let target = std::fs::read_to_string(target).unwrap();
                let has_heading = target.lines().any(|line| line.starts_with('#') && anchor(line) == fragment);
                assert!(has_heading, "{}: no heading for {link}", page.display());
            }
        }
    }
}
