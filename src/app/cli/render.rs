//! `trackball render`: the viewer's picture as a PNG, a series of PNGs or an animated GIF.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use trackball_io::files;
use trackball_io::job::Progress;
use trackball_io::text::terminal;

use super::inputs::Inputs;
use super::options::{Plotted, open_plot};
use super::setup::{self, Setup};
use super::{options, usage_error};
use crate::headless::{DEFAULT_FRAME_RATE, Figure, FigureFormat, Framing, HeadlessRenderer, write_gif};
use crate::open::{self, Opening};
use crate::picture::{ImageOptions, Paper};
use crate::state::ModelFile;
use crate::state::{Action, Example, OpeningView, State, TimelineAction};
use crate::store::readout;
use trackball_io::files::PrintablePath;
use trackball_mesh as mesh;

const DEFAULT_SIZE: [u32; 2] = [1280, 720];
const MAX_FRAMES: u32 = 10_000;

/// If a picture's shorter side exceeds this, lines and labels are scaled up, as on a HiDPI screen.
const UNSCALED_SIDE_PIXELS: f32 = 900.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .png or .gif file. An animation is written as NAME-0001.png and so on, or as one GIF
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Make the background transparent
    #[arg(long)]
    transparent: bool,
    /// Draw on white, with dark labels
    #[arg(long, conflicts_with = "transparent")]
    white: bool,
    /// Show the quaternion, the matrix and the angles beside the model
    #[arg(long)]
    numbers: bool,
    /// Show the plot of the keyframes or the log under the model
    #[arg(long)]
    plot: bool,
    /// Draw only the plot, on white, as .png or .svg
    #[arg(long, conflicts_with_all = ["transparent", "numbers", "plot", "time", "frames", "fps", "size"])]
    plot_only: bool,
    /// What to plot
    #[arg(long, value_name = "WHAT", value_parser = options::variant::<Plotted>())]
    plot_of: Option<Plotted>,
    /// Hide a lesson's title and text
    #[arg(long)]
    no_caption: bool,
    /// The time to draw, in the keyframes, the lesson or the log
    #[arg(long, value_name = "SECONDS", value_parser = options::number, conflicts_with_all = ["frames", "fps"])]
    time: Option<f64>,
    /// Render the animation as N frames, including its start and its end
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_FRAMES)))]
    frames: Option<u32>,
    /// Render the animation at this frame rate [default for a GIF: 25]
    #[arg(long, value_name = "RATE", value_parser = options::number_in(0.01..=240.0), conflicts_with = "frames")]
    fps: Option<f64>,
    /// Allow OUT to overwrite an input file, such as a texture
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    setup: setup::Arguments,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Png,
    Gif,
}

/// One image to render: a still picture, or one frame of an animation.
struct Shot {
    /// The timeline position to seek to before rendering. With `None`, no seek is done.
    time_s: Option<f64>,
    /// The output file. All the frames of a GIF have the same path.
    path: PathBuf,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let format = if arguments.plot_only {
        FigureFormat::of(&arguments.output).map(|_| Format::Png).map_err(usage_error)?
    } else {
        format_of(&arguments.output)?
    };
    let mut inputs = Inputs::default();
    let mut state = open_all(arguments.setup.set_up(State::default(), OpeningView::Unchanged)?, &mut inputs)?;
    if let Some(path) = arguments.setup.file() {
        inputs.add(path, "the input file");
    }
    let shots = shots(arguments, format, &state)?;
    if !arguments.force {
        for shot in &shots {
            inputs.refuse_to_overwrite(&shot.path).map_err(usage_error)?;
        }
    }

    if arguments.plot_only {
        open_plot(&mut state, arguments.plot_of)?;
        return Figure::of(&state)?.save(&arguments.output);
    }
    let paper = match (arguments.transparent, arguments.white) {
        (true, _) => Paper::ClearForAnyPage,
        (false, true) => Paper::White,
        (false, false) => Paper::Themed,
    };
    let look = ImageOptions {
        paper,
        has_caption: !arguments.no_caption,
        has_numbers: arguments.numbers,
        has_plot: arguments.plot || arguments.plot_of.is_some(),
    };
    if look.has_plot {
        open_plot(&mut state, arguments.plot_of)?;
    }
    let framing = Framing::new(arguments.setup.size.unwrap_or(DEFAULT_SIZE), UNSCALED_SIDE_PIXELS, look);
    let progress = Progress::default();
    let mut headless = HeadlessRenderer::new(arguments.setup.adapters(), framing, &progress);
    let mut render_image = |shot: &Shot| {
        if let Some(time_s) = shot.time_s {
            state.update(Action::Timeline(TimelineAction::Seek(time_s)));
        }
        let image = match format {
            Format::Png => headless.render_image(&state)?,
            Format::Gif => headless.render_gif_frame(&state)?,
        };
        if arguments.setup.print {
            out.write_all(readout::printed(&state).as_bytes())?;
        }
        anyhow::Ok(image)
    };
    if format == Format::Gif {
        let times_s: Vec<f64> = shots.iter().map(|shot| shot.time_s.unwrap_or(0.0)).collect();
        return Ok(files::write_atomically(&arguments.output, |file| {
            write_gif(file, &times_s, |index| render_image(&shots[index])).map_err(io::Error::other)
        })?);
    }
    for shot in &shots {
        files::write_png(&shot.path, &render_image(shot)?, &Progress::default())?;
    }
    Ok(())
}

/// Chooses the image format from the output's extension. An unknown extension means PNG, since file managers give
/// thumbnails arbitrary temporary names. The extensions of other well-known formats are rejected.
fn format_of(output: &Path) -> anyhow::Result<Format> {
    match files::extension_of(output).as_str() {
        "gif" => Ok(Format::Gif),
        "jpg" | "jpeg" | "bmp" | "webp" | "svg" | "pdf" | "tif" | "tiff" | "mp4" => {
            Err(usage_error("the picture's name must end in .png or .gif"))
        }
        _ => Ok(Format::Png),
    }
}

/// Loads the model and the logs as the window would, but one after another and without background jobs.
pub fn open_all(setup: Setup, inputs: &mut Inputs) -> anyhow::Result<State> {
    let Setup { mut state, openings, live } = setup;
    if live.is_some() {
        return Err(usage_error("render cannot follow a live stream; save it to a file first"));
    }
    let mut waiting = VecDeque::from(openings);
    while let Some(opening) = waiting.pop_front() {
        let opened = match opening.read(&Progress::default()) {
            Ok(opened) => opened,
            // If a scene's model cannot be loaded, its keyframes can still be shown on the built-in aircraft.
            Err(error)
                if opening.path().is_some_and(|path| Some(path) == state.loaded_model().unshown_scene_path()) =>
            {
                terminal::warn(format_args!("{error:#}; the built-in aircraft is drawn instead"));
                waiting.push_front(Opening::placeholder());
                continue;
            }
            // Logs and scans are both saved as `.txt`.
            Err(error)
                if let Some(Opening::FirstRows { path, .. }) = opening.question_after(&error)
                    && mesh::Format::likely(&path) == mesh::Format::Xyz =>
            {
                terminal::note(format_args!("{} holds no rotations, so it is drawn as points", path.printable()));
                waiting.push_front(Opening::opened_model(ModelFile::new(path, mesh::Format::Xyz)));
                continue;
            }
            Err(error) => return Err(error),
        };
        match (opened.model(), opening.path()) {
            (Some(model), _) => inputs.add_model(model),
            (None, Some(path)) => inputs.add(path, "an input log"),
            (None, None) => {}
        }
        open::report(opening.path(), &opened.warnings);
        state.update(opened.action);
        waiting.extend(opened.next);
    }
    Ok(state)
}

fn shots(arguments: &Arguments, format: Format, state: &State) -> anyhow::Result<Vec<Shot>> {
    let output = &arguments.output;
    let is_animated_gif = format == Format::Gif && arguments.time.is_none() && state.workspace().span().is_some();
    if arguments.frames.is_none() && arguments.fps.is_none() && !is_animated_gif {
        let time_s = arguments.time.or(state.timeline().example().map(Example::poster_time_s));
        return Ok(vec![Shot { time_s, path: output.clone() }]);
    }
    let span = state.workspace().span().filter(|span| span.seconds() > 0.0).ok_or_else(|| {
        usage_error("there is nothing to animate: use --play, --example, --key twice or a scene with keyframes")
    })?;
    let count_by_rate = (span.seconds() * arguments.fps.unwrap_or(DEFAULT_FRAME_RATE)).round() + 1.0;
    let count = arguments.frames.unwrap_or(count_by_rate.max(2.0) as u32);
    ensure!(
        count <= MAX_FRAMES,
        "the animation would have {count} frames, but the limit is {MAX_FRAMES}; use --frames or a lower --fps"
    );
    let shot = |frame: u32| Shot {
        time_s: Some(span.start_s + span.seconds() * f64::from(frame) / f64::from(count - 1)),
        path: if format == Format::Gif { output.clone() } else { numbered(output, frame + 1) },
    };
    Ok((0..count).map(shot).collect())
}

fn numbered(output: &Path, number: u32) -> PathBuf {
    let mut name = output.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number:04}.png"));
    output.with_file_name(name)
}
