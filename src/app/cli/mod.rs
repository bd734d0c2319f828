//! The command line. Results go to standard output, and everything else to standard error.

mod benchmark;
mod comparison;
mod convert;
mod desktop;
mod doctor;
mod explain;
mod export;
mod info;
mod inputs;
mod interpolate;
mod listing;
mod log;
mod options;
mod render;
mod setup;
mod view;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use trackball_io::text::{sentence_case, terminal};

use crate::platform::console;

const USAGE_ERROR_STATUS: u8 = 2;
const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

/// Drag a 3D model, and read its exact orientation as quaternion, matrix and Euler angles
#[derive(Parser)]
#[command(name = "trackball", version, args_conflicts_with_subcommands = true, max_term_width = 110, after_help = ROTATION_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: setup::Arguments,
}

const ROTATION_HELP: &str = "A ROTATION is FORM: numbers, such as \"hpr: 30 -20 0\", \"wxyz: 1 0 0 0\" or \"axis-angle: 1 1 1 80\", or text as another \
tool printed it. The forms are identity, wxyz, xyzw, quaternion, matrix, matrix-columns, hpr, euler, intrinsic-zyx and the other \
23 Euler orders, axis-angle, spherical, rotvec and from-to. Angles are in degrees unless marked.";

#[derive(Subcommand)]
enum Command {
    /// Render the viewer's picture to a file, without opening a window
    #[command(after_help = ROTATION_HELP)]
    Render(Box<render::Arguments>),
    /// Print a model's triangle and vertex counts, its bounding box, its unit and its axes
    Info(info::Arguments),
    /// Print a rotation in every form (quaternion, matrix, Euler angles and more), or convert each line of standard
    /// input
    #[command(after_help = ROTATION_HELP)]
    Convert(convert::Arguments),
    /// Find the mistake that makes some numbers differ from the rotation that you expected
    #[command(after_help = ROTATION_HELP)]
    Explain(explain::Arguments),
    /// Interpolate between rotations, and print samples at even intervals
    #[command(after_help = ROTATION_HELP)]
    Interpolate(interpolate::Arguments),
    /// Write a model with a rotation applied
    #[command(after_help = ROTATION_HELP)]
    Export(export::Arguments),
    /// Summarise, compare or convert an orientation log
    Log(log::Arguments),
    /// Test each graphics adapter, and print the details for a bug report
    Doctor,
    /// Time the graphics card's frames at 1080p and 4K, without opening a window
    Benchmark(benchmark::Arguments),
    /// Install a launcher, a thumbnailer, the man page and shell completions on a freedesktop.org desktop
    InstallDesktop(desktop::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page, in roff format
    Manual,
}

/// An invalid combination of options. Like clap's own errors, it exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UsageError(String);

fn usage_error(message: impl ToString) -> anyhow::Error {
    UsageError(message.to_string()).into()
}

/// The viewer's state after it has started with these arguments and read its files.
#[cfg(test)]
pub fn viewer_state(state: crate::state::State, words: &[&str]) -> anyhow::Result<crate::state::State> {
    let arguments = Arguments::try_parse_from(["trackball"].iter().chain(words))?;
    render::open_all(view::set_up(&arguments.view, state)?, &mut inputs::Inputs::default())
}

/// Runs a subcommand, and returns its standard output.
#[cfg(test)]
pub fn output_of(words: &[&str]) -> anyhow::Result<Vec<u8>> {
    let matches = Arguments::command().try_get_matches_from(["trackball"].iter().chain(words))?;
    let (Some(command), Some((_name, matches))) =
        (Arguments::from_arg_matches(&matches)?.command, matches.subcommand())
    else {
        anyhow::bail!("there is no subcommand");
    };
    let mut out = Vec::new();
    run_command(command, matches, &mut out)?;
    Ok(out)
}

pub fn run() -> ExitCode {
    let Err(error) = parse_and_run() else { return ExitCode::SUCCESS };
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    terminal::say(format_args!("error: {error:#}"));
    if console::is_missing() && std::env::args_os().len() <= 2 {
        // After a double click on the program or a file, there is no console to show the error.
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Trackball");
        dialog.set_description(sentence_case(&format!("{error:#}"))).show();
    }
    if error.is::<UsageError>() { ExitCode::from(USAGE_ERROR_STATUS) } else { ExitCode::FAILURE }
}

fn parse_and_run() -> anyhow::Result<()> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    // Everything after `--` is a value already, and may be a file's name.
    for word in words.iter_mut().take_while(|word| *word != "--") {
        *word = escape_negative_value(std::mem::take(word));
    }
    let matches = Arguments::command().try_get_matches_from(words).unwrap_or_else(|error| exit_with(&error));
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| exit_with(&error));
    let (Some(command), Some((_name, matches))) = (arguments.command, matches.subcommand()) else {
        return view::run(arguments.view);
    };
    let mut out = io::BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout().lock());
    let outcome = run_command(command, matches, &mut out);
    // Flush first, so that output from before a failure is not lost.
    out.flush()?;
    outcome
}

/// Prints clap's help or error, and exits. An error repeats the arguments, so any terminal escape codes in them are
/// sanitised.
fn exit_with(error: &clap::Error) -> ! {
    let is_printable = |word: OsString| terminal::printable(word.display()) == word.to_string_lossy();
    if error.use_stderr() && !std::env::args_os().all(is_printable) {
        terminal::say(error.render().to_string().trim_end());
        std::process::exit(USAGE_ERROR_STATUS.into());
    }
    error.exit()
}

fn run_command(command: Command, matches: &clap::ArgMatches, out: &mut dyn Write) -> anyhow::Result<()> {
    match command {
        Command::Render(arguments) => render::run(&arguments, out),
        Command::Info(arguments) => info::run(&arguments, out),
        Command::Convert(arguments) => convert::run(&arguments, matches, out),
        Command::Explain(arguments) => explain::run(&arguments, out),
        Command::Interpolate(arguments) => interpolate::run(&arguments, out),
        Command::Export(arguments) => export::run(&arguments, out),
        Command::Log(arguments) => log::run(&arguments, out),
        Command::Doctor => doctor::run(out),
        Command::Benchmark(arguments) => benchmark::run(&arguments, out),
        Command::Completions { shell } => Ok(out.write_all(&desktop::completions(shell))?),
        Command::Manual => Ok(out.write_all(&desktop::manual()?)?),
        Command::InstallDesktop(arguments) => desktop::run(&arguments, out),
    }
}

/// Prefixes a space to an argument such as `-0.5 0.5 0.5 0.5` or `-pi/2`, so that clap treats it as a value but still
/// rejects unknown options.
fn escape_negative_value(argument: OsString) -> OsString {
    let is_value = |rest: &str| {
        rest.starts_with(|first: char| first.is_ascii_digit() || ". π".contains(first))
            || rest.starts_with("pi")
            // A ROS message may begin with a line of three dashes.
            || rest.starts_with("--\n")
    };
    match argument.to_str() {
        Some(text) if text.strip_prefix('-').is_some_and(is_value) => format!(" {text}").into(),
        _ => argument,
    }
}
