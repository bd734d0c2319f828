//! The report that `trackball log --against` prints for two logs.

use std::path::Path;
use std::sync::Arc;

use serde_json::json;
use trackball_io::job::Progress;
use trackball_io::text::figures::rounded;
use trackball_io::text::terminal;
use trackball_log::{
    self as log, Alignment, Comparison, ErrorStats, FrameKind, Log, Part, SENSOR_CONVENTION, StandardInput,
};
use trackball_rotation::{Convention, Rotation};

use crate::open;
use crate::state::{LogFile, SecondLog};

pub struct Compared {
    pub second: SecondLog,
    /// The axis convention that the first log states, or else the one that the second states. `None` if neither does.
    pub named_axes: Option<Convention>,
    /// The axis convention that the first log is read in.
    convention: Convention,
    /// The sensor's orientation on the body, from `--mount`. It has already been removed from the first log.
    given_mount: Rotation,
}

impl Compared {
    /// Reads the second log and compares it with the first. Notes on assumptions, and warnings, go to standard error.
    pub fn new(first: &LogFile, path: &Path, piped: Option<&StandardInput>) -> anyhow::Result<Self> {
        let options = first.options.for_second_log(&first.log.about);
        let log = Arc::new(open::log(path, &options, piped)?);
        // A log that states no axis convention is never converted: it is assumed to use the other log's.
        let named = [first.log.about.convention, log.about.convention];
        let named_axes = named[0].or(named[1]);
        let convention = named_axes.unwrap_or(SENSOR_CONVENTION);
        let conventions = [convention, named[1].unwrap_or(convention)];
        note_axes(named, conventions, &options.alignment_options);

        let file = LogFile { path: path.to_owned(), options, log, choices: Vec::new() };
        let second = SecondLog::new(file, conventions, &first.log, None, &Progress::default())?;
        let Comparison { alignment, advice, figures, .. } = &*second.comparison;
        if alignment.is_aligned_at_starts {
            terminal::note("the two logs' times do not overlap, so their start times are aligned");
        }
        alignment.remarks().iter().for_each(terminal::warn);
        match advice {
            Some(advice) if advice.needs_only_alignment() => {
                terminal::note(format_args!("{}: --align {}", advice.in_words(), Part::list(&advice.parts)));
            }
            Some(advice) => terminal::warn(advice.in_words()),
            None => {}
        }
        if figures.is_none() {
            terminal::warn("no row could be compared");
        }
        Ok(Self { second, named_axes, convention, given_mount: first.options.mount.unwrap_or_default() })
    }

    pub fn lines(&self, log: &Log) -> Vec<String> {
        let Comparison { alignment, figures, left_out, .. } = &*self.second.comparison;
        let mut lines = Vec::new();
        if let &Some(ErrorStats { row_count, rms_deg, median_deg, max_deg, worst_row, axes_rms_deg }) = figures {
            let [rms, median, max, worst_s] = [rms_deg, median_deg, max_deg, log.times_s[worst_row]].map(rounded);
            let [x, y, z] = axes_rms_deg.map(rounded);
            lines.push(format!("against:    RMS {rms}°, maximum {max}°, over {row_count} rows"));
            lines.push(format!("median:     {median}°"));
            lines.push(format!("worst:      {} {} ({worst_s} s)", log.about.numbering, log.lines[worst_row]));
            lines.push(format!("by axis:    RMS {x}° about the first body's x, {y}° about y, {z}° about z"));
        }
        lines.push(format!("left out:   {}", left_out.in_words().unwrap_or("none".to_owned())));
        for &part in &alignment.wanted.parts {
            let words = self.in_words(alignment, part).unwrap_or("not determined, so not applied".to_owned());
            lines.push(format!("{:12}{words}", format!("{}:", part.name())));
        }
        let options = self.second.options_line(self.given_mount);
        if !alignment.wanted.parts.is_empty() && !options.is_empty() {
            lines.push(format!("as options: {options}"));
        }
        lines
    }

    fn in_words(&self, alignment: &Alignment, part: Part) -> Option<String> {
        Some(match part {
            Part::World | Part::Heading => {
                log::describe_rotation(alignment.world()?, FrameKind::World, self.convention)
            }
            Part::Mount => log::describe_rotation(alignment.mount()?, FrameKind::Body, self.convention),
            Part::Clock => log::describe_offset(alignment.offset_s()?),
        })
    }

    pub fn json(&self, log: &Log) -> serde_json::Value {
        let Comparison { alignment, advice, figures, left_out, other_convention, .. } = &*self.second.comparison;
        let names = |parts: &[Part]| parts.iter().map(|part| part.name()).collect::<Vec<_>>();
        let words =
            |parts: &[Part]| self.in_words(alignment, *parts.iter().find(|&&part| alignment.wanted.fits(part))?);
        json!({
            "rms_deg": figures.map(|figures| figures.rms_deg),
            "median_deg": figures.map(|figures| figures.median_deg),
            "max_deg": figures.map(|figures| figures.max_deg),
            "max_time_s": figures.map(|figures| log.times_s[figures.worst_row]),
            "max_line": figures.map(|figures| log.lines[figures.worst_row]),
            "axes_rms_deg": figures.map(|figures| figures.axes_rms_deg),
            "rows": figures.map_or(0, |figures| figures.row_count),
            "rows_left_out": left_out.count(),
            "left_out": {"in_gaps": left_out.in_gaps, "outside": left_out.outside, "out_of_order": left_out.out_of_order},
            "convention": other_convention.to_string(),
            "world_wxyz": alignment.world().map(Rotation::wxyz),
            "mount_wxyz": alignment.mount().map(Rotation::wxyz),
            "offset_s": alignment.offset_s(),
            "world": words(&[Part::World, Part::Heading]),
            "mount": words(&[Part::Mount]),
            "fitted": names(&alignment.fitted()),
            "undetermined": names(&alignment.undetermined),
            "remarks": alignment.remarks(),
            "advice": advice.as_ref().map(|advice| json!({"says": advice.in_words(), "align": names(&advice.parts)})),
        })
    }
}

fn note_axes(
    named: [Option<Convention>; 2],
    [first_axes, second_axes]: [Convention; 2],
    options: &log::AlignmentOptions,
) {
    match named {
        [None, Some(_)] => terminal::note(format_args!(
            "the first log names no axes, so its numbers are compared unchanged, as {first_axes}'s; set its axes with --convention"
        )),
        [Some(_), None] => terminal::note(format_args!(
            "the second log names no axes, so its numbers are compared unchanged, as {first_axes}'s; \
             set its axes with --against-convention"
        )),
        _ if first_axes != second_axes.read_beside(first_axes) => terminal::note(format_args!(
            "the second log is in {second_axes}'s axes, and is converted to the first's, {first_axes}; \
             override its axes with --against-convention"
        )),
        _ => {}
    }
    if let Some(doubt) = log::heading_warning(first_axes, second_axes)
        && !options.fits_world()
    {
        terminal::note(doubt);
    }
}
