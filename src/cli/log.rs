//! `trackball log`: summarises an orientation log, and rewrites it.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde_json::json;
use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation};

use super::inputs::Inputs;
use super::options::{self, LogColumns, RotationText};
use crate::log::{self, Comparison, CsvFormat, Log, MAX_ROWS, Mark, MarkKind, Stamped};
use crate::text::figures::{fixed, rounded};
use crate::text::terminal;
use crate::{files, open};

/// So many marks of each kind are listed.
const LISTED_AS_TEXT: usize = 5;
const LISTED_AS_JSON: usize = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A ULog, a DataFlash log, a ROS 2 bag, an animated glTF, a table, JSON, or ROS messages as text; - is standard input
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
    /// Let OUT replace either log
    #[arg(long, requires = "output", help_heading = REWRITING)]
    force: bool,
    #[command(flatten)]
    text: RotationText,
    #[command(flatten)]
    columns: LogColumns,
}

const REWRITING: &str = "Rewriting";

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    if let Some(output) = &arguments.output
        && !arguments.force
    {
        inputs(arguments).protect_from(output)?;
    }
    let options = arguments.columns.options(&arguments.text)?;
    let second_path = arguments.columns.second_path(&arguments.file, arguments.against.as_deref());
    if arguments.file == Path::new("-") && second_path == Some(&arguments.file) {
        return Err(super::wrong_call(
            "standard input can be read only once; save it as a file to compare two of its streams",
        ));
    }
    let log = open::log(&arguments.file, &options)?;
    let comparison = second_path.map(|path| compare(&log, path, &options)).transpose()?;
    // Two logs of one sensor agree without its mount, and the option would take it out of the first alone.
    if comparison.is_none() {
        offer_mount(&log);
    }
    if let Some(output) = &arguments.output {
        let rows = rewritten(&log, arguments)?;
        let format = CsvFormat {
            form: arguments.to.unwrap_or(Form::Wxyz),
            unit: arguments.text.unit().unwrap_or_default(),
            convention: arguments.to_convention.or(log.about.convention),
        };
        if output == Path::new("-") {
            log::write_csv(out, rows, format)?;
            terminal::note(format_args!("read as: {}", log.about.description));
            return Ok(());
        }
        files::write_atomically(output, |out| log::write_csv(out, rows, format))?;
    }
    // The summary quotes the log's own text.
    let summary = if arguments.json { as_json(&log, comparison) } else { as_text(&log, comparison) };
    Ok(writeln!(out, "{}", terminal::printable(summary))?)
}

fn inputs(arguments: &Arguments) -> Inputs {
    let mut inputs = Inputs::default();
    let second = arguments.against.iter().map(|path| (path, "the second log"));
    for (path, description) in [(&arguments.file, "the log's own file")].into_iter().chain(second) {
        for file in log::bag_files(path).iter().chain([path]) {
            inputs.add(file, description);
        }
    }
    inputs
}

fn offer_mount(log: &Log) {
    let convention = log.about.convention.unwrap_or_default();
    if let Some(sensor) = log.about.sensor
        && let Some(mount) = sensor.mount(convention)
        && let Some(text) = Form::Xyzw.text(mount, convention, AngleUnit::Degrees)
    {
        let description = sensor.description();
        terminal::note(format_args!("{description}; --mount \"{text}\" gives the attitude of what carries it"));
    }
}

fn compare(log: &Log, path: &Path, options: &log::Options) -> anyhow::Result<Comparison> {
    let other = open::log(path, &options.for_second_log(&log.about))?;
    // A log that names no axes is taken to share the other's.
    let firsts = log.about.convention.or(other.about.convention).unwrap_or_default();
    let seconds = other.about.convention.unwrap_or(firsts);
    match (log.about.convention, other.about.convention) {
        (None, Some(_)) => terminal::note(format_args!(
            "the first log names no axes, so it is taken to share the second's, {firsts}; --convention names them"
        )),
        (Some(_), None) => terminal::note(format_args!(
            "the second log names no axes, so it is taken to share the first's, {firsts}; \
             --against-convention names them"
        )),
        _ if firsts != seconds => terminal::note(format_args!(
            "the second log is in {seconds}'s axes, and is converted to the first's, {firsts}; \
             --against-convention names others"
        )),
        _ => {}
    }
    if let Some(doubt) = log::heading_doubt(firsts, seconds) {
        terminal::note(doubt);
    }
    let comparison = Comparison::new(log, firsts, &other, seconds);
    if !comparison.shares_clock {
        terminal::note("the two logs' times do not overlap, so they are compared from their starts");
    }
    Ok(comparison)
}

/// The rows to write: resampled, converted and made continuous, as far as the options ask.
fn rewritten<'a>(log: &'a Log, arguments: &Arguments) -> anyhow::Result<Box<dyn Iterator<Item = Stamped> + 'a>> {
    let mut rows: Box<dyn Iterator<Item = Stamped>> = match arguments.resample {
        None => {
            let row = |row: usize| Stamped { stamp_ns: log.stamps_ns.get(row).copied(), rotation: log.rotations[row] };
            Box::new((0..log.len()).map(row))
        }
        Some(rate_hz) => {
            let rows =
                log::resampled(log, rate_hz).context("the log has no times to resample; --rate gives it some")?;
            ensure!(rows.len() <= MAX_ROWS, "that would be {} rows, and the limit is {MAX_ROWS}", rows.len());
            Box::new(rows)
        }
    };
    if let Some(target) = arguments.to_convention {
        if log.about.convention.is_none() {
            terminal::note("the log names no axes, so they are taken to be opengl's; --convention names them");
        }
        let source = log.about.convention.unwrap_or_default();
        rows = Box::new(rows.map(move |row| Stamped { rotation: source.convert(row.rotation, target), ..row }));
    }
    if arguments.continuous {
        rows = Box::new(log::without_sign_flips(rows));
    }
    Ok(rows)
}

/// A mark has a time only if its log has times of its own.
fn time_of(log: &Log, mark: Mark) -> Option<f64> {
    log.duration_s().is_some().then(|| log.times_s[mark.first_row()])
}

fn as_text(log: &Log, comparison: Option<Comparison>) -> String {
    let wxyz = |rotation: Option<&Rotation>| match rotation {
        Some(rotation) => rotation.wxyz().map(|value| fixed(value, 6, 0)).join(" "),
        None => String::new(),
    };
    let duration = match log.duration_s() {
        Some(seconds) => {
            format!("{} s, usually {} rows a second", rounded(seconds), fixed(log.usual_step_s().recip(), 1, 0))
        }
        None => "unknown".to_owned(),
    };
    let mut lines = vec![
        format!("read as:    {}", log.about.description),
        format!("rows:       {}", log.len()),
        format!("bad rows:   {}", log.bad_rows.count),
        format!("duration:   {duration}"),
        format!("first wxyz: {}", wxyz(log.rotations.first())),
        format!("last wxyz:  {}", wxyz(log.rotations.last())),
    ];
    if let (Some(name), Some(others)) = (log.about.stream_name(), log.about.other_streams()) {
        lines.insert(1, format!("stream:     {name}; the file also has {others}"));
    }
    if let Some(Comparison { rms, max, rows_compared, .. }) = comparison {
        let [rms, max] = [rms, max].map(|angle| rounded(angle.degrees()));
        lines.push(format!("against:    RMS {rms}°, maximum {max}°, over {rows_compared} rows"));
    }
    lines.push(format!("marks:      {}", log.marks.count()));
    for kind in MarkKind::ALL {
        let count = log.marks.of(kind).len();
        let mut places: Vec<String> =
            log.marks.of(kind).iter().take(LISTED_AS_TEXT).map(|&mark| place_of(log, mark)).collect();
        if count > LISTED_AS_TEXT {
            places.push("…".to_owned());
        }
        if count > 0 {
            lines.push(format!("  {count} × {}: {}", kind.name(), places.join(", ")));
        }
    }
    lines.join("\n")
}

fn place_of(log: &Log, mark: Mark) -> String {
    let first = log.lines[mark.first_row()];
    let last = log.lines[mark.last_row()];
    let unit = log.about.numbering;
    let lines = if first == last { format!("{unit} {first}") } else { format!("{unit}s {first} to {last}") };
    match time_of(log, mark) {
        Some(time_s) => format!("{lines} ({} s)", rounded(time_s)),
        None => lines,
    }
}

fn as_json(log: &Log, comparison: Option<Comparison>) -> String {
    let mut mark_counts = serde_json::Map::new();
    let mut marks = Vec::new();
    for kind in MarkKind::ALL {
        let name = kind.name().replace(' ', "_");
        for &mark in log.marks.of(kind).iter().take(LISTED_AS_JSON) {
            marks.push(json!({
                "kind": name,
                "line": log.lines[mark.first_row()],
                "last_line": log.lines[mark.last_row()],
                "time_s": time_of(log, mark),
            }));
        }
        mark_counts.insert(name, log.marks.of(kind).len().into());
    }
    let bad_rows: Vec<_> = log.bad_rows.first.iter().map(|row| json!({"line": row.line, "cause": row.cause})).collect();
    let mut summary = json!({
        "rows": log.len(),
        "duration_s": log.duration_s(),
        "first_wxyz": log.rotations.first().map(|rotation| rotation.wxyz()),
        "last_wxyz": log.rotations.last().map(|rotation| rotation.wxyz()),
        "read_as": log.about.description,
        "convention": log.about.convention.map(|convention| convention.to_string()),
        "stream": log.about.stream_name(),
        "streams": log.about.streams.iter().map(|stream| &stream.name).collect::<Vec<_>>(),
        "bad_row_count": log.bad_rows.count,
        "bad_rows": bad_rows,
        "mark_counts": mark_counts,
        "marks": marks,
    });
    if let Some(Comparison { rms, max, rows_compared, other_convention, .. }) = comparison {
        summary["against"] = json!({
            "rms_deg": rms.degrees(),
            "max_deg": max.degrees(),
            "rows": rows_compared,
            "convention": other_convention.to_string(),
        });
    }
    summary.to_string()
}
