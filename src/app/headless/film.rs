//! Saves animations as GIF files.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use image::RgbaImage;
use rayon::prelude::*;
use trackball_io::files;

use super::HeadlessRenderer;
use crate::picture::time_axis;
use crate::state::{Action, BuildUpAction, Span, State, TimelineAction};

pub const DEFAULT_FRAME_RATE: f64 = 25.0;

/// The duration of the longest GIF that the window exports, in seconds.
const LONGEST_FILM_S: f64 = 60.0;

/// The minimum duration of a GIF frame, in centiseconds. Browsers slow down any frame that is shorter.
const SHORTEST_FRAME_CS: f64 = 2.0;

/// The maximum duration of a GIF frame, in centiseconds.
const LONGEST_FRAME_CS: f64 = 6000.0;

/// The duration of the last frame, in centiseconds. It gives a pause before the animation repeats.
const LAST_FRAME_CS: f64 = 80.0;

/// The GIF encoder's speed setting, from 1 (slowest, with the best colours) to 30 (fastest).
const GIF_SPEED: i32 = 10;

/// Frames are rendered until they have this many pixels, and are then encoded in parallel.
const PIXELS_PER_BATCH: usize = 4_000_000;

/// Writes a looping GIF with one frame for each start time. `render_frame` is called with each frame's index.
pub fn write_gif(
    out: &mut dyn Write,
    start_times_s: &[f64],
    render_frame: impl FnMut(usize) -> anyhow::Result<RgbaImage>,
) -> anyhow::Result<()> {
    let mut images = (0..start_times_s.len()).map(render_frame);
    let first = images.next().context("an animation needs at least one frame")??;
    let size = [u16::try_from(first.width())?, u16::try_from(first.height())?];
    let frames_per_batch = PIXELS_PER_BATCH.div_ceil(first.pixels().len().max(1));
    let mut encoder = gif::Encoder::new(out, size[0], size[1], &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let mut batch = Vec::new();
    for (index, image) in std::iter::once(Ok(first)).chain(images).enumerate() {
        batch.push((image?, delay_cs(start_times_s, index)));
        if batch.len() == frames_per_batch || index + 1 == start_times_s.len() {
            let frames: Vec<_> = batch.par_drain(..).map(|(image, delay_cs)| encoded(image, size, delay_cs)).collect();
            for frame in frames {
                encoder.write_lzw_pre_encoded_frame(&frame)?;
            }
        }
    }
    encoder.into_inner()?;
    Ok(())
}

fn delay_cs(start_times_s: &[f64], index: usize) -> u16 {
    // Round the times, not their differences, so that rounding errors do not accumulate.
    let length_cs = match start_times_s.get(index + 1) {
        Some(next_s) => (100.0 * next_s).round() - (100.0 * start_times_s[index]).round(),
        None => LAST_FRAME_CS,
    };
    length_cs.clamp(SHORTEST_FRAME_CS, LONGEST_FRAME_CS) as u16
}

/// Chooses the image's palette, and compresses it.
fn encoded(mut image: RgbaImage, [width, height]: [u16; 2], delay_cs: u16) -> gif::Frame<'static> {
    let mut frame = gif::Frame::from_rgba_speed(width, height, &mut image, GIF_SPEED);
    frame.delay = delay_cs;
    frame.dispose = gif::DisposalMethod::Background;
    frame.make_lzw_pre_encoded();
    frame
}

/// The animation to save as a GIF. This is the build-up (the animation from the identity to the pose) if one is open,
/// and otherwise the visible time span of the timeline at its playback speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Film {
    span: Span,
    /// Playback duration.
    pub seconds: f64,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum NoFilm {
    #[error("A GIF needs an animation. Open a lesson or a log, add two keyframes, or press Build up.")]
    NothingPlays,
    #[error(
        "A GIF lasts at most {LONGEST_FILM_S} s, and this would take {0:.0} s. Raise the speed, or zoom in on a log’s plot."
    )]
    TooLong(f64),
}

impl Film {
    pub fn of(state: &State) -> Result<Self, NoFilm> {
        let (span, speed) = match state.workspace().build_up {
            Some(build_up) => (build_up.route.span(), 1.0),
            None if state.workspace().span().is_some_and(|span| span.seconds() > 0.0) => {
                (time_axis::played_span(state), state.timeline().settings().speed)
            }
            None => return Err(NoFilm::NothingPlays),
        };
        let seconds = span.seconds() / speed;
        if seconds > LONGEST_FILM_S { Err(NoFilm::TooLong(seconds)) } else { Ok(Self { span, seconds }) }
    }

    pub fn frame_count(self) -> usize {
        ((self.seconds * DEFAULT_FRAME_RATE).round() as usize + 1).max(2)
    }

    /// Renders every frame and writes the GIF to `path`. Seeking changes `state`, so the caller passes a copy.
    pub fn save(self, mut state: State, mut headless: HeadlessRenderer<'_>, path: &Path) -> anyhow::Result<()> {
        let progress = headless.progress;
        let count = self.frame_count();
        let fraction = |frame: usize| frame as f64 / (count - 1) as f64;
        let start_times_s: Vec<f64> = (0..count).map(|frame| self.seconds * fraction(frame)).collect();
        // The first frame uploads the model, which reports progress itself, so do that before counting frames.
        headless.render_image(&state)?;
        progress.begin(count as u64);
        let render_frame = |frame: usize| {
            let time_s = self.span.time_at(fraction(frame));
            state.update(match state.workspace().build_up {
                Some(_) => Action::BuildUp(BuildUpAction::Seek(time_s)),
                None => Action::Timeline(TimelineAction::Seek(time_s)),
            });
            progress.advance(1)?;
            headless.render_gif_frame(&state)
        };
        Ok(files::write_unless_cancelled(path, progress, |file| {
            write_gif(file, &start_times_s, render_frame).map_err(io::Error::other)
        })?)
    }
}

#[cfg(test)]
mod tests {
    use image::AnimationDecoder;
    use trackball_io::job::Progress;
    use trackball_rotation::EulerFrame;

    use super::*;
    use crate::picture::ImageOptions;
    use crate::state::{Arrival, Example, Route, TimelineSettings};

    fn at_speed(speed: f64) -> State {
        let mut state = State::default();
        let model = trackball_mesh::load_built_in(Default::default()).unwrap().into();
        state.update(Action::ShowModel { model, arrival: Arrival::Placeholder });
        state.update(Action::OpenLesson(Example::Spline));
        let settings = TimelineSettings { speed, ..state.timeline().settings().clone() };
        state.update(Action::Timeline(TimelineAction::SetSettings(settings)));
        state
    }

    #[test]
    fn a_film_is_as_long_as_playing_takes_and_a_build_up_comes_first() {
        assert_eq!(Film::of(&State::default()), Err(NoFilm::NothingPlays));
        assert_eq!(Film::of(&at_speed(2.0)).unwrap().frame_count(), 76);
        let mut slow = at_speed(0.05);
        assert_eq!(Film::of(&slow), Err(NoFilm::TooLong(120.0)));
        let route = Route::ThreeTurns(EulerFrame::Intrinsic);
        slow.update(Action::BuildUp(BuildUpAction::Begin(route)));
        assert_eq!(Film::of(&slow).unwrap().seconds, route.span().seconds());
    }

    #[test]
    #[ignore = "needs a graphics driver"]
    fn a_saved_film_moves_and_a_cancelled_one_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("film.gif");
        let state = at_speed(50.0);
        let film = Film::of(&state).unwrap();
        let framing = crate::headless::Framing::new([160, 90], 90.0, ImageOptions::default());
        let save = |progress: &Progress| {
            film.save(
                state.clone(),
                HeadlessRenderer::new(crate::render::Adapters::new(None), framing, progress),
                &path,
            )
        };
        let cancelled = Progress::default();
        cancelled.cancel();
        assert!(save(&cancelled).is_err());
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);

        save(&Progress::default()).unwrap();
        let decoder = image::codecs::gif::GifDecoder::new(io::Cursor::new(std::fs::read(path).unwrap())).unwrap();
        let frames = decoder.into_frames().collect_frames().unwrap();
        assert_eq!(frames.len(), 4);
        assert_eq!(frames[0].delay().numer_denom_ms(), (40, 1));
        assert!(frames[0].buffer() != frames[1].buffer());
    }
}
