//! Saves files from the viewer. The contents are captured immediately, and a background job writes them.

use std::path::{Path, PathBuf};
use std::task::Waker;
use std::time::Duration;

use anyhow::{Context, ensure};
use trackball_io::files::{self, Stamp};
use trackball_io::job::{Job, JobError, Load, Queue};
use trackball_io::text::sentence_case;
use trackball_mesh::Format;
use trackball_mesh::write::{LeftOut, Target};

use super::display::Display;
use super::picture_job::PictureJob;
use crate::headless::{Figure, Film, Framing, HeadlessRenderer};
use crate::state::{ExportOptions, Exported, Keys, Notice, State};
use crate::store::animation::Animation;
use crate::store::scene;
use crate::ui::{Busy, SaveTask, Work};

/// A file that has been written.
pub struct Saved {
    pub path: PathBuf,
    pub contents: Contents,
    /// Warnings about data that the format could not hold, and about referenced files that were not copied.
    losses: Vec<String>,
}

/// What a saved file holds, as far as the session needs to know.
pub enum Contents {
    Scene(Keys),
    /// A lesson, saved as a scene. Its path does not become the target of `Ctrl+S`, which saves the user's own work.
    Lesson,
    Model {
        exported: Exported,
        /// The shown model's path and the file's new version, if the export has replaced that file.
        overwritten: Option<(PathBuf, Stamp)>,
    },
    /// A picture of this size, which went to the clipboard and has no path.
    Clipboard([u32; 2]),
    Other,
}

pub struct Saving {
    queue: Queue<anyhow::Result<Saved>>,
    /// The pictures and GIFs that are being drawn. They are slow, so each has its own cancellable job, which does not
    /// block other saves.
    drawings: Vec<Drawing>,
    waker: Waker,
}

struct Drawing {
    doing: String,
    /// The file that it replaces, or `None` for the clipboard.
    path: Option<PathBuf>,
    /// Whether it is drawn on the window's device.
    shares_device: bool,
    job: Job<anyhow::Result<Saved>>,
}

impl Saving {
    pub fn new(waker: Waker) -> Self {
        Self { queue: Queue::new(Load::Computing, waker.clone()), drawings: Vec::new(), waker }
    }

    pub fn busy(&self) -> Option<Busy> {
        let Drawing { doing, job, .. } = self.drawings.last()?;
        Some(Busy { doing: doing.clone(), work: Work::Drawing, fraction: job.fraction() })
    }

    /// Cancels the drawing whose progress is shown.
    pub fn cancel_drawing(&mut self) {
        self.drawings.pop();
    }

    /// Whether a picture is being drawn on the window's device, and so may be why that has run out of memory.
    pub fn is_using_device(&self) -> bool {
        self.drawings.iter().any(|drawing| drawing.shares_device)
    }

    pub fn copy_picture(&mut self, framing: Framing, state: &State, display: &Display) -> anyhow::Result<()> {
        let picture = PictureJob::new(framing, state, display)?;
        let job = Job::start(Load::Computing, &self.waker, move |worker| {
            let image = picture.draw(worker.progress())?;
            worker.progress().check()?;
            let (width, height) = (image.width() as usize, image.height() as usize);
            // egui's own clipboard would encode the image on the event loop. It stays open, and so keeps this one's.
            let data = arboard::ImageData { width, height, bytes: image.into_raw().into() };
            arboard::Clipboard::new()
                .and_then(|mut clipboard| clipboard.set_image(data))
                .context("cannot copy the picture")?;
            Ok(Saved { path: PathBuf::new(), contents: Contents::Clipboard(framing.size.pixels), losses: Vec::new() })
        });
        self.add_drawing(Drawing { doing: "Copying the picture".to_owned(), path: None, shares_device: true, job });
        Ok(())
    }

    /// Cancels any earlier drawing with the same destination, which could otherwise finish last and replace this one.
    fn add_drawing(&mut self, drawing: Drawing) {
        self.drawings.retain(|earlier| earlier.path != drawing.path);
        self.drawings.push(drawing);
    }

    pub fn is_idle(&self) -> bool {
        self.queue.is_empty()
    }

    /// Starts writing a file. The user has already agreed to overwrite whatever is at `path`.
    pub fn start(&mut self, task: SaveTask, path: PathBuf, state: &State, display: &Display) -> anyhow::Result<()> {
        let doing = format!("Saving {}", files::name_of(&path));
        let destination = Some(path.clone());
        match task {
            SaveTask::Scene => {
                let scene = state.scene();
                let mut losses = Vec::new();
                if state.timeline().playback().is_some() {
                    losses.push("a scene stores the current pose, but not the log or its alignment".to_owned());
                }
                let is_lesson = state.timeline().example().is_some();
                self.queue.push(move || {
                    scene::save(&scene, &path)?;
                    let contents = if is_lesson { Contents::Lesson } else { Contents::Scene(scene.document.keys) };
                    Ok(Saved { path, contents, losses })
                });
            }
            SaveTask::Model(options) => self.queue.push(export_job(state, options, path)?),
            SaveTask::Animation => {
                let animation = Animation::of(&state.scene())?;
                self.queue.push(move || {
                    files::write_atomically(&path, |out| animation.write_csv(out))?;
                    Ok(Saved { path, contents: Contents::Other, losses: Vec::new() })
                });
            }
            SaveTask::Picture(framing) => {
                ensure!(files::extension_of(&path) == "png", "a picture’s name must end in .png");
                let picture = PictureJob::new(framing, state, display)?;
                let job = Job::start(Load::Computing, &self.waker, move |worker| {
                    files::write_png(&path, &picture.draw(worker.progress())?, worker.progress())?;
                    Ok(Saved { path, contents: Contents::Other, losses: Vec::new() })
                });
                self.add_drawing(Drawing { doing, path: destination, shares_device: true, job });
            }
            SaveTask::Figure(_) => {
                let state = state.clone();
                self.queue.push(move || {
                    Figure::of(&state.settled())?.save(&path)?;
                    Ok(Saved { path, contents: Contents::Other, losses: Vec::new() })
                });
            }
            SaveTask::Errors => {
                let state = state.clone();
                self.queue.push(move || {
                    let state = state.settled();
                    let playback = state.timeline().playback().context("no log is playing")?;
                    let second_log = playback.second_log().context("there is no second log")?;
                    files::write_atomically(&path, |out| {
                        second_log.comparison.write_csv(playback.log(), playback.named_axes(), out)
                    })?;
                    Ok(Saved { path, contents: Contents::Other, losses: Vec::new() })
                });
            }
            SaveTask::Recording => anyhow::bail!("only a live stream can be recorded"),
            SaveTask::Gif(framing) => {
                ensure!(files::extension_of(&path) == "gif", "an animation’s name must end in .gif");
                let film = Film::of(state)?;
                let state = state.clone();
                let adapters = display.adapters().clone();
                let job = Job::start(Load::Computing, &self.waker, move |worker| {
                    film.save(state.settled(), HeadlessRenderer::new(adapters, framing, worker.progress()), &path)?;
                    Ok(Saved { path, contents: Contents::Other, losses: Vec::new() })
                });
                self.add_drawing(Drawing { doing, path: destination, shares_device: false, job });
            }
        }
        Ok(())
    }

    pub fn next_outcome(&mut self) -> Option<anyhow::Result<Saved>> {
        for index in 0..self.drawings.len() {
            if let Some(outcome) = self.drawings[index].job.outcome() {
                self.drawings.remove(index);
                return Some(flattened(outcome));
            }
        }
        self.queue.next_outcome().map(flattened)
    }

    /// Waits for all pending saves.
    pub fn finish(&mut self) -> Vec<anyhow::Result<Saved>> {
        let drawn = self.drawings.drain(..).filter_map(|drawing| drawing.job.wait_for(Duration::MAX));
        self.queue.finish().into_iter().chain(drawn).map(flattened).collect()
    }
}

/// Plans an export of the model as it is now. The returned job writes the file.
pub fn export_job(
    state: &State,
    options: ExportOptions,
    path: PathBuf,
) -> anyhow::Result<impl FnOnce() -> anyhow::Result<Saved> + use<>> {
    let model = state.loaded_model().model().context("the model has not been read yet")?.clone();
    let target = Target::named_by(&path, &model)?;
    let plan = state.export_plan(&model, target, options);
    let approved = state.loaded_model().approved_files().to_vec();
    let shown = state.loaded_model().path().map(Path::to_owned);
    Ok(move || {
        let transformed = plan.apply(&model);
        let left_out = target.save(&transformed, &path, &approved)?;
        let mut losses = target.losses(&transformed);
        losses.extend(left_out.iter().map(LeftOut::to_string));
        let overwritten = shown.filter(|shown| files::is_same_file(shown, &path)).zip(Stamp::of(&path).ok());
        Ok(Saved { path, contents: Contents::Model { exported: plan.exported, overwritten }, losses })
    })
}

fn flattened(outcome: Result<anyhow::Result<Saved>, JobError>) -> anyhow::Result<Saved> {
    outcome.context("cannot save")?
}

impl Saved {
    pub fn notice(&self) -> Notice {
        if let Contents::Clipboard([width, height]) = self.contents {
            Notice::info(format_args!("Copied the picture, {width} × {height}."))
        } else if self.losses.is_empty() {
            Notice::info(format_args!("Saved {}.", self.path.display()))
        } else {
            let losses: Vec<String> = self.losses.iter().map(|loss| sentence_case(loss)).collect();
            Notice::warning(format_args!("Saved {}. {}.", self.path.display(), losses.join(". ")))
        }
    }
}

/// Suggests a path to save to, beside the model or the log.
pub fn suggestion(task: SaveTask, model: &Path, state: &State) -> PathBuf {
    let mut name = model.file_stem().unwrap_or_default().to_owned();
    match task {
        SaveTask::Scene if state.timeline().example().is_some() => name = "lesson.trackball.json".into(),
        SaveTask::Scene => name.push(".trackball.json"),
        SaveTask::Animation => name.push("-animation.csv"),
        SaveTask::Picture(_) => name.push(".png"),
        SaveTask::Gif(_) => name.push(".gif"),
        SaveTask::Figure(format) => name.push(format!("-plot.{}", <&str>::from(format))),
        SaveTask::Errors => name.push("-error.csv"),
        SaveTask::Recording => name = "recording.csv".into(),
        SaveTask::Model(_) => {
            let format = state.loaded_model().model().map_or(Format::Glb, |model| Target::default_format(model));
            name.push(format!("-turned.{}", format.extension()));
        }
    }
    model.with_file_name(name)
}
