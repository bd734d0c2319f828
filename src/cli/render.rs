//! `trackball render`: the viewer's picture as a PNG, a series of PNGs or an animated GIF.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use image::codecs::gif::{GifEncoder, Repeat};

use super::scene::{self, Setup};
use super::{info, log, options, wrong_call};
use crate::job::Progress;
use crate::lod::{self, Levels};
use crate::picture::{self, Purpose};
use crate::render::{Gpu, GpuModel, Renderer, Snapshots, TargetSize};
use crate::state::{Action, ReplayAction, Settings, State, TimelineAction};
use crate::store::readout;
use crate::text::terminal;
use crate::{files, mesh};

const USUAL_SIZE: [u32; 2] = [1280, 720];
const USUAL_FRAME_RATE: f64 = 25.0;
const MAX_FRAMES: u32 = 10_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .png or a .gif. The frames of an animation go to NAME-0001.png and so on, or into the one GIF
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Leave the background clear
    #[arg(long)]
    transparent: bool,
    /// The moment of the keys, the example or the log to draw
    #[arg(long, value_name = "SECONDS", value_parser = options::number, conflicts_with_all = ["frames", "fps"])]
    time: Option<f64>,
    /// Draw the animation in so many frames, its start and its end included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_FRAMES)))]
    frames: Option<u32>,
    /// Draw the animation at so many frames a second [default for a GIF: 25]
    #[arg(long, value_name = "RATE", value_parser = options::number_in(0.01..=240.0), conflicts_with = "frames")]
    fps: Option<f64>,
    #[command(flatten)]
    scene: scene::Arguments,
}

pub fn run(arguments: Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let is_gif = match files::extension_of(&arguments.output).as_str() {
        "gif" => true,
        // File managers give their thumbnails temporary names of any kind.
        "jpg" | "jpeg" | "bmp" | "webp" | "svg" | "pdf" | "tif" | "tiff" | "mp4" => {
            return Err(wrong_call("the picture's name must end in .png or .gif"));
        }
        _ => false,
    };
    let mut state = load(arguments.scene.set_up(Settings::default())?, arguments.scene.against.as_deref())?;
    if state.subject.path.as_ref().is_some_and(|model| files::is_same_file(model, &arguments.output)) {
        return Err(wrong_call("the picture would replace the model's own file"));
    }
    let is_animated = arguments.frames.is_some()
        || arguments.fps.is_some()
        || (is_gif && arguments.time.is_none() && state.span().is_some());
    let times = if is_animated {
        frame_times(&arguments, &state)?
    } else {
        Vec::from_iter(arguments.time.or(state.example.map(|example| example.telling_time())))
    };

    let mut studio = Studio::new(
        &state,
        arguments.scene.size.unwrap_or(USUAL_SIZE),
        if arguments.transparent { Purpose::TransparentFile } else { Purpose::File },
    )?;
    let mut frames = (0..times.len().max(1)).map(|index| {
        times.get(index).into_iter().for_each(|&time| state.update(Action::Timeline(TimelineAction::Seek(time))));
        if arguments.scene.print {
            out.write_all(readout::printed(&state).as_bytes())?;
        }
        studio.shoot(&state)
    });
    if is_gif {
        return write_gif(&arguments.output, frames, &times);
    }
    (1..).zip(&mut frames).try_for_each(|(number, frame)| {
        let stem = arguments.output.file_stem().unwrap_or_default().to_string_lossy();
        let path = if is_animated {
            arguments.output.with_file_name(format!("{stem}-{number:04}.png"))
        } else {
            arguments.output.clone()
        };
        Ok(files::write_png(&path, &frame?)?)
    })
}

fn load(
    Setup { mut state, model, is_model_optional, play, log_options }: Setup,
    against: Option<&Path>,
) -> anyhow::Result<State> {
    let (model, path) = match model.as_deref().map(info::load) {
        Some(Ok(loaded)) => (loaded, model),
        Some(Err(error)) if !is_model_optional => return Err(error),
        missing => {
            missing
                .and_then(Result::err)
                .into_iter()
                .for_each(|error| terminal::warn(format_args!("{error}; the aircraft is drawn in its place")));
            (mesh::aircraft()?, None)
        }
    };
    let camera = state.camera;
    state.update(Action::ShowModel { model: Arc::new(model), path });
    state.camera = camera;
    if let Some(path) = play {
        if path == Path::new("-") {
            return Err(wrong_call("render cannot follow a live stream; save it to a file first"));
        }
        let (name, log) = (files::name_of(&path), Arc::new(log::load(&path, &log_options)?));
        state.update(Action::Replay(ReplayAction::Open { name, log, choices: Vec::new(), chosen: 0 }));
    }
    if let Some(path) = against {
        let log = Arc::new(log::load(path, &log_options.for_second_log())?);
        state.update(Action::Replay(ReplayAction::Compare { name: files::name_of(path), log }));
    }
    Ok(state)
}

fn frame_times(arguments: &Arguments, state: &State) -> anyhow::Result<Vec<f64>> {
    let span = state.span().filter(|(start, end)| start < end);
    let (start, end) = span.ok_or_else(|| {
        wrong_call("there is nothing to animate: give a scene with keys, --key twice, --example or --play")
    })?;
    let count = arguments
        .frames
        .unwrap_or((((end - start) * arguments.fps.unwrap_or(USUAL_FRAME_RATE)).round() + 1.0).max(2.0) as u32);
    anyhow::ensure!(
        count <= MAX_FRAMES,
        "that would be {count} frames, and the limit is {MAX_FRAMES}; use --frames or a lower --fps"
    );
    Ok((0..count).map(|frame| start + (end - start) * f64::from(frame) / f64::from(count - 1)).collect())
}

fn write_gif(
    path: &Path,
    frames: impl Iterator<Item = anyhow::Result<image::RgbaImage>>,
    times: &[f64],
) -> anyhow::Result<()> {
    // A GIF counts in hundredths of a second, and browsers slow any frame shorter than two. The last frame lingers.
    let hundredths = |index: usize| match times.get(index..index + 2) {
        Some(&[now, next]) => ((100.0 * next).round() - (100.0 * now).round()).clamp(2.0, 6000.0) as u32,
        _ => 80,
    };
    Ok(files::write_atomically(path, |out| {
        let mut encoder = GifEncoder::new_with_speed(out, 10);
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        for (index, frame) in frames.enumerate() {
            let delay = image::Delay::from_numer_denom_ms(10 * hundredths(index), 1);
            encoder
                .encode_frame(image::Frame::from_parts(frame.map_err(io::Error::other)?, 0, 0, delay))
                .map_err(io::Error::other)?;
        }
        Ok(())
    })?)
}

/// A device with one model on it.
struct Studio {
    renderer: Renderer,
    model: GpuModel,
    snapshots: Snapshots,
    viewport: egui::Rect,
    purpose: Purpose,
}

impl Studio {
    fn new(state: &State, pixels: [u32; 2], purpose: Purpose) -> anyhow::Result<Self> {
        let renderer = Renderer::new(Gpu::headless()?, wgpu::TextureFormat::Rgba8Unorm);
        let source = state.subject.model.as_ref().context("there is no model")?;
        let mut model = renderer.new_model();
        model.set_textures(
            lod::mipmaps(&source.mesh).into_iter().map(|texture| texture.map_err(terminal::warn).ok()).collect(),
        );
        Levels::new(&source.mesh, source.fit, &Progress::default()).whole(&mut |piece| model.add(piece))?;
        // Lines and labels grow with a large picture, as they do on a dense screen.
        let pixels_per_point = (pixels[0].min(pixels[1]) as f32 / 900.0).max(1.0);
        let viewport =
            egui::Rect::from_min_size(egui::Pos2::ZERO, pixels.map(|side| side as f32 / pixels_per_point).into());
        Ok(Self {
            snapshots: Snapshots::new(&renderer, TargetSize { pixels, pixels_per_point })?,
            renderer,
            model,
            viewport,
            purpose,
        })
    }

    fn shoot(&mut self, state: &State) -> anyhow::Result<image::RgbaImage> {
        let picture = picture::compose(state, self.viewport, self.purpose);
        Ok(self.snapshots.take(&mut self.renderer, &picture.list, &picture.marks, &self.model)?)
    }
}
