//! `trackball log`: summarises an orientation log, and rewrites it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde_json::json;
use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation};

use super::options::{self, LogColumns, Text};
use crate::files;
use crate::job::Progress;
use crate::log::{self, Comparison, CsvFormat, Log, MAX_ROWS, Mark, MarkKind};
use crate::text::figures::{fixed, rounded};
use crate::text::terminal;

/// Of each kind of mark, and of bad rows, so many are listed.
const LISTED_AS_TEXT: usize = 5;
const LISTED_AS_JSON: usize = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table of any delimiter, JSON lines, or ROS messages as text
    file: PathBuf,
    /// Print the summary as one line of JSON
    #[arg(long)]
    json: bool,
    /// A second log: also give the RMS and the maximum of the angle between the two
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Write the log again as CSV; - is standard output
    #[arg(short, long, value_name = "OUT", help_heading = REWRITING)]
    output: Option<PathBuf>,
    /// The form to write [default: wxyz]
    #[arg(long, value_name = "FORM", value_parser = options::written_form, requires = "output", help_heading = REWRITING)]
    to: Option<Form>,
    /// The same attitudes, in this engine's numbers
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = options::one_of(Convention::all()), requires = "output", help_heading = REWRITING)]
    to_convention: Option<Convention>,
    /// So many samples a second, evenly, by slerp
    #[arg(long, value_name = "HZ", value_parser = options::number_in(1e-6..=1e6), requires = "output", help_heading = REWRITING)]
    resample: Option<f64>,
    /// Remove sign flips
    #[arg(long, requires = "output", help_heading = REWRITING)]
    continuous: bool,
    /// Let OUT be the log's own file
    #[arg(long, requires = "output", help_heading = REWRITING)]
    force: bool,
    #[command(flatten)]
    text: Text,
    #[command(flatten)]
    columns: LogColumns,
}

const REWRITING: &str = "Rewriting";

/// Reads a log, and reports what was assumed and what was left out.
pub fn load(path: &Path, options: &log::Options) -> anyhow::Result<Log> {
    let log = log::read(path, options, &Progress::default())?;
    let warn = |message: &dyn std::fmt::Display| terminal::warn(format_args!("{}: {message}", path.display()));
    log.about.warnings.iter().for_each(|warning| warn(warning));
    log.bad_rows
        .first
        .iter()
        .take(LISTED_AS_TEXT)
        .for_each(|log::BadRow { line, cause }| warn(&format_args!("line {line} is left out: {cause}")));
    if log.bad_rows.count > LISTED_AS_TEXT {
        warn(&format_args!("{} rows in all are left out", log.bad_rows.count));
    }
    Ok(log)
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let is_own = |output: &PathBuf| !arguments.force && files::is_same_file(&arguments.file, output);
    anyhow::ensure!(
        !arguments.output.as_ref().is_some_and(is_own),
        "{} is the log's own file; --force replaces it",
        arguments.file.display()
    );
    let options = arguments.columns.options(&arguments.text)?;
    let log = load(&arguments.file, &options)?;
    let comparison = arguments.against.as_deref().map(|path| compare(&log, path, &options)).transpose()?;
    if let Some(output) = &arguments.output {
        rewrite(&log, arguments, output, out)?;
        if output == Path::new("-") {
            terminal::note(format_args!("read as: {}", log.about.description));
            return Ok(());
        }
    }
    Ok(if arguments.json { summarise_as_json(&log, comparison, out) } else { summarise(&log, comparison, out) }?)
}

fn compare(log: &Log, path: &Path, options: &log::Options) -> anyhow::Result<Comparison> {
    let other = load(path, &options.for_second_log())?;
    // A log that names no axes is taken to share the other's.
    let shared = log.about.convention.or(other.about.convention).unwrap_or_default();
    let comparison = Comparison::new(log, shared, &other, other.about.convention.unwrap_or(shared));
    if !comparison.shares_clock {
        terminal::note("the two logs' times do not overlap, so they are compared from their starts");
    }
    Ok(comparison)
}

fn rewrite(log: &Log, arguments: &Arguments, output: &Path, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut samples: Box<dyn Iterator<Item = log::Stamped>> = match arguments.resample {
        None => Box::new(
            log.rotations.iter().enumerate().map(|(row, &rotation)| log::Stamped { stamp_ns: log.stamps_ns.get(row).copied(), rotation }),
        ),
        Some(rate) => {
            let samples =
                log::resampled(log, rate).context("the log has no times to resample; --rate gives it some")?;
            let count = samples.len();
            anyhow::ensure!(count <= MAX_ROWS, "that would be {count} rows, and the limit is {MAX_ROWS}");
            Box::new(samples)
        }
    };
    if let Some(target) = arguments.to_convention {
        let source = log.about.convention.unwrap_or_else(|| {
            terminal::note("the log names no axes, so they are taken to be opengl's; --convention names them");
            Convention::default()
        });
        samples = Box::new(samples.map(move |row| log::Stamped { rotation: source.convert(row.rotation, target), ..row }));
    }
    if arguments.continuous {
        samples = Box::new(log::without_sign_flips(samples));
    }
    let unit = arguments.text.unit().unwrap_or(AngleUnit::Degrees);
    let format = CsvFormat {
        form: arguments.to.unwrap_or(Form::Wxyz),
        unit,
        convention: arguments.to_convention.or(log.about.convention),
    };
    Ok(if output == Path::new("-") {
        log::write_csv(out, samples, format)
    } else {
        files::write_atomically(output, |out| log::write_csv(out, samples, format))
    }?)
}

fn marks_of(log: &Log, kind: MarkKind) -> impl Iterator<Item = &Mark> {
    log.marks.iter().filter(move |mark| mark.kind == kind)
}

fn summarise(log: &Log, comparison: Option<Comparison>, out: &mut dyn Write) -> io::Result<()> {
    let wxyz = |rotation: Option<&Rotation>| {
        rotation.map_or(String::new(), |rotation| rotation.wxyz().map(|value| fixed(value, 6, 0)).join(" "))
    };
    let pace =
        |seconds| format!("{} s, usually {} rows a second", rounded(seconds), fixed(log.usual_step_s().recip(), 1, 0));
    writeln!(out, "read as:    {}", log.about.description)?;
    writeln!(out, "rows:       {}", log.len())?;
    writeln!(out, "bad rows:   {}", log.bad_rows.count)?;
    writeln!(out, "duration:   {}", log.duration_s().map_or("unknown".to_owned(), pace))?;
    writeln!(out, "first wxyz: {}\nlast wxyz:  {}", wxyz(log.rotations.first()), wxyz(log.rotations.last()))?;
    if let Some(Comparison { rms, max, rows_compared, .. }) = comparison {
        writeln!(
            out,
            "against:    RMS {}°, maximum {}°, over {rows_compared} rows",
            rounded(rms.degrees()),
            rounded(max.degrees())
        )?;
    }
    writeln!(out, "marks:      {}", log.marks.len())?;
    for kind in MarkKind::ALL {
        let place = |mark: &Mark| {
            let [first, last] = [mark.first_row, mark.last_row].map(|row| log.lines[row]);
            let time =
                log.duration_s().map_or(String::new(), |_| format!(" ({} s)", rounded(log.times_s[mark.first_row])));
            if first == last { format!("line {first}{time}") } else { format!("lines {first} to {last}{time}") }
        };
        let (count, places) =
            (marks_of(log, kind).count(), marks_of(log, kind).take(LISTED_AS_TEXT).map(place).collect::<Vec<_>>());
        if count > 0 {
            writeln!(
                out,
                "  {count} × {}: {}{}",
                kind.name(),
                places.join(", "),
                if count > places.len() { ", …" } else { "" }
            )?;
        }
    }
    Ok(())
}

fn summarise_as_json(log: &Log, comparison: Option<Comparison>, out: &mut dyn Write) -> io::Result<()> {
    let key = |kind: MarkKind| kind.name().replace(' ', "_");
    let mark = |mark: &Mark| {
        let time_s = log.duration_s().map(|_| log.times_s[mark.first_row]);
        json!({"kind": key(mark.kind), "line": log.lines[mark.first_row], "last_line": log.lines[mark.last_row], "time_s": time_s})
    };
    let mut summary = json!({
        "rows": log.len(),
        "duration_s": log.duration_s(),
        "first_wxyz": log.rotations.first().map(|rotation| rotation.wxyz()),
        "last_wxyz": log.rotations.last().map(|rotation| rotation.wxyz()),
        "read_as": log.about.description,
        "convention": log.about.convention.map(|convention| convention.to_string()),
        "bad_row_count": log.bad_rows.count,
        "bad_rows": Vec::from_iter(log.bad_rows.first.iter().map(|log::BadRow { line, cause }| json!({"line": line, "cause": cause}))),
        "mark_counts": serde_json::Map::from_iter(MarkKind::ALL.map(|kind| (key(kind), marks_of(log, kind).count().into()))),
        "marks": Vec::from_iter(MarkKind::ALL.into_iter().flat_map(|kind| marks_of(log, kind).take(LISTED_AS_JSON)).map(mark)),
    });
    if let Some(Comparison { rms, max, rows_compared, .. }) = comparison {
        summary["against"] = json!({"rms_deg": rms.degrees(), "max_deg": max.degrees(), "rows": rows_compared});
    }
    writeln!(out, "{summary}")
}
